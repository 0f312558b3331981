import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmcsim as vs
from vlmcsim import paper

from . import oracles
from .models import binary, no_regular_symbol, on_paper, reference_trees, seeds

ALGORITHMS = (vs.algorithm1, vs.algorithm2)


@given(reference_trees(), seeds, st.integers(-5, 5), st.integers(0, 12))
def test_both_compute_the_definition(tree, seed, m, length):
    u, n = vs.Uniforms(seed), m + length
    model = on_paper(tree)
    theta, x = paper.algorithm1(model, m, n, u)
    assert vs.constructible(tree, theta, n, u)
    assert vs.constructible(tree, m, n, u) == paper.script_L(model, m, n, u)
    for algorithm in ALGORITHMS:
        draw = algorithm(tree, m, n, u)
        assert draw.theta == theta
        assert draw.past.tolist() + draw.symbols.tolist() == x


def test_algorithm1_can_return_the_start_of_the_window():
    assert vs.algorithm1(binary(), 0, 1, vs.Uniforms.from_values([0.3, 0.9])).theta == 0


def test_trace_of_a_run_worked_by_hand():
    u = vs.Uniforms.from_values([0.1, 0.3, 0.45, 0.9], start=-3)
    draw = vs.algorithm2(binary(), 0, 0, u, trace=True)
    assert [(move.kind, move.line, move.time, move.context) for move in draw.trace] == [
        ("stuck", 4, 0, None),
        ("draw", 13, -1, None),
        ("draw", 17, -2, None),
        ("write", 19, -2, None),
        ("write", 23, -1, (2,)),
        ("stuck", 22, 0, None),
        ("draw", 13, -3, None),
        ("write", 19, -3, None),
        ("write", 23, 0, (1, 2, 1)),
    ]
    assert (draw.theta, draw.past.tolist(), draw.symbols.tolist()) == (-3, [1, 2, 1], [2])


@given(reference_trees(), seeds, st.integers(0, 9))
def test_step_count(tree, seed, n):
    draw = vs.algorithm2(tree, 0, n, seed, trace=True)
    assert draw.steps == paper.N(on_paper(tree), 0, n, vs.Uniforms(seed))
    assert draw.steps == sum(move.kind != "stuck" for move in draw.trace)


@pytest.mark.slow
def test_an_infinite_alphabet_has_the_right_law():
    """With ℓ = 0 and w = 1, X is a renewal chain: P(X = 1) is known, and the rest is geometric."""

    def transition(v):
        one = 0.7 if len(v) == 1 else 0.4
        return lambda a: one if a == 1 else (1 - one) * 0.5 ** (a - 1)

    tree = vs.ReferenceStringTree(vs.Naturals(), [1], lambda k: 0, transition, {1: 0.4})
    draws = vs.sample(tree, 1, size=3000, rng=0).symbols[:, 0].clip(max=4)
    law = lambda one: {1: one, 2: (1 - one) / 2, 3: (1 - one) / 4, 4: (1 - one) / 4}
    assert oracles.p_value(draws, law(0.4 / 0.7)) > oracles.LEVEL
    assert oracles.p_value(draws, law(0.7)) < 1e-9
    first, second = (f(vs.examples.geometric_tail(), 0, 50, 1) for f in ALGORITHMS)
    assert (first.theta, first.symbols.tolist()) == (second.theta, second.symbols.tolist())


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_bad_requests(algorithm):
    with pytest.raises(ValueError, match="empty"):
        algorithm(binary(), 1, 0, 0)
    with pytest.raises(ValueError, match="too large"):
        algorithm(binary(), 0, 10**15, 0)
    with pytest.raises(ValueError, match="No symbol is regular"):
        algorithm(no_regular_symbol(), 0, 0, 0)
    with pytest.raises(vs.DepthExceeded):
        algorithm(binary(lookback=lambda k: 30 * 10**k), 0, 20, 0, max_depth=20_000)
    with pytest.raises(vs.DepthExceeded, match="biases the law"):
        algorithm(binary(lookback=lambda k: 10**100 + k), 0, 20, 0)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("values", "depth"), [([0.3], 0), ([0.3, 0.9], 1), ([0.1, 0.3, 0.45, 0.9], 3)]
)
def test_a_run_may_go_back_exactly_max_depth(algorithm, values, depth):
    u = vs.Uniforms.from_values(values, start=-depth)
    assert algorithm(binary(), 0, 0, u, max_depth=depth).theta == -depth
    if depth > 0:
        with pytest.raises(vs.DepthExceeded):
            algorithm(binary(), 0, 0, u, max_depth=depth - 1)
