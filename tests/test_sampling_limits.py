"""A call that is too large is refused, with advice that works."""

import warnings

import numpy as np
import pytest

import vlmcsim as vs

from .models import binary, no_regular_symbol

pytestmark = pytest.mark.slow

CYCLE = vs.FiniteTree([[0, 1, 0], [0, 0, 1], [1, 0, 0]])
NATURALS = vs.examples.geometric_tail()


def refusal(function, *arguments, **options):
    with pytest.raises(ValueError, match="too large") as error:
        function(*arguments, **options)
    return str(error.value)


@pytest.mark.parametrize(
    ("tree", "n"), [(binary(), 2**32 + 1), (no_regular_symbol(), 10**15), (NATURALS, 10**7 + 1)]
)
def test_windows_that_couple_are_drawn_in_pieces(tree, n):
    advice = refusal(vs.sample, tree, n)
    assert "start=" in advice and "vlmcsim.sample" not in advice
    pieces = [vs.sample(tree, 10, start=start, rng=0) for start in (0, 10, 20)]
    assert np.array_equal(np.concatenate(pieces), vs.sample(tree, 30, rng=0))


@pytest.mark.parametrize("method", ["auto", "stationary"])
def test_a_stationary_window_is_continued_with_simulate(method):
    advice = refusal(vs.sample, CYCLE, 10**15, method=method)
    assert "simulate" in advice and "past=" in advice and "start=" not in advice
    pieces = [vs.sample(CYCLE, 10, rng=0, method=method)]
    for seed in range(1, 100):
        pieces.append(vs.simulate(CYCLE, 10, past=pieces[-1], rng=seed))
    assert set(np.diff(np.concatenate(pieces)) % 3) == {1}


@pytest.mark.parametrize(("tree", "n"), [(binary(), 10**15), (NATURALS, 10**8 + 1)])
def test_simulate_is_continued_from_its_past(tree, n):
    advice = refusal(vs.simulate, tree, n, past=[1, 2, 2])
    assert "past=" in advice and "seed of its own" in advice
    assert "start=" not in advice and "sample" not in advice


@pytest.mark.parametrize(("n", "size"), [(1, 2**28 + 1), (2**16, 2**16 + 1)])
@pytest.mark.parametrize(
    ("function", "options"),
    [(vs.sample, {}), (vs.sample, {"method": "stationary"}), (vs.simulate, {"past": "122"})],
)
def test_a_batch_is_drawn_a_few_rows_at_a_time(function, options, n, size):
    tree = vs.examples.bounded()
    assert "Uniforms(seed).replicate(r)" in refusal(function, tree, n, size=size, **options)
    later = function(tree, 9, size=4, rng=vs.Uniforms(5).replicate(3), **options)
    assert np.array_equal(later, function(tree, 9, size=7, rng=5, **options)[3:])


@pytest.mark.parametrize("algorithm", [vs.algorithm1, vs.algorithm2])
def test_sample_is_advised_only_where_it_goes_further(algorithm):
    assert "vlmcsim.sample" in refusal(algorithm, binary(), 0, 10**7, 0)
    assert "sample" not in refusal(algorithm, NATURALS, 0, 10**7, 0)
    assert "sample" not in refusal(vs.Uniforms(0).window, 0, 10**8)


@pytest.mark.parametrize("more", [{}, {(0,): {0: 0.5, 1: 0.5}}])
def test_a_large_alphabet_needs_no_table_of_states(more):
    size = 20_000
    law = dict.fromkeys(range(size), 1 / size)
    table = {(): law} | {
        v: {a: (p + row.get(a, 0)) / 2 for a, p in law.items()} for v, row in more.items()
    }
    tree = vs.FiniteTree(table)
    x = vs.sample(tree, 10**5, rng=0)
    assert np.array_equal(x[:50], vs.algorithm2(tree, 0, 49, 0))


def test_one_context_on_a_large_alphabet_is_fitted_and_solved():
    with warnings.catch_warnings(action="error"):
        tree = vs.fit_tree(np.arange(40_000) % 20_000, max_depth=0)
    assert vs.exact.word_probability(tree, [3, 4]) == pytest.approx(1 / 20_000**2, abs=0)
