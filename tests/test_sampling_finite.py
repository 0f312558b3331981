"""``sample`` on finite trees, by Algorithm 2 and by following all pasts."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmcsim as vs

from . import oracles
from .models import finite_trees, no_regular_symbol, seeds


def pick(u, floors, law):
    """The symbol whose interval holds u. ``paper.F`` needs a reference string."""
    pieces = list(floors.items())
    pieces += [(a, law.get(a, 0) - floors[a]) for a in floors]
    pieces += [(a, p) for a, p in law.items() if a not in floors]
    ends = itertools.accumulate(length for _, length in pieces)
    return next(a for (a, _), end in zip(pieces, ends, strict=True) if u < end)


def follow(tree, past, times, u):
    table = tree.table
    for t in times:
        past += (pick(u[t], tree.epsilon, oracles.longest_suffix(table, past)),)
    return past


@given(finite_trees(), seeds, st.sampled_from([1, 2, 7, 700]))
def test_both_methods_give_the_same_symbols(engine, tree, seed, n):
    ours, theirs = (vs.sample(tree, n, rng=seed, method=m) for m in ("algorithm2", "propp-wilson"))
    assert (ours.method, theirs.method) == ("algorithm2", "propp-wilson")
    assert ours.symbols.tolist() == theirs.symbols.tolist()
    assert ours.theta <= theirs.theta


@given(finite_trees() | st.just(no_regular_symbol()), seeds, st.integers(1, 5))
def test_theta_is_the_latest_start_from_which_all_pasts_agree(engine, tree, seed, n):
    u = vs.Uniforms(seed)
    pasts = [v for v, p in oracles.block_law(tree.table, tree.alphabet, 3).items() if p > 1e-12]
    for k in itertools.count(0, -1):
        if len(windows := {follow(tree, past, range(k, n), u)[-n:] for past in pasts}) == 1:
            break
    draw = vs.sample(tree, n, rng=u, method="propp-wilson")
    assert (draw.theta, tuple(draw.symbols.tolist())) == (k, windows.pop())


@pytest.mark.slow
def test_a_tree_with_no_regular_symbol_has_the_right_law():
    tree = no_regular_symbol()
    law, draw = oracles.block_law(tree.table, "abc", 3), vs.sample(tree, 3, size=30_000, rng=0)
    assert draw.method == "propp-wilson"
    assert oracles.p_value(draw.symbols, law) > oracles.LEVEL
    assert oracles.p_value(draw.symbols[draw.theta > -4], law) < 1e-9


def test_the_method_is_chosen_by_the_tree():
    sticky = {v: {0: 0.01, 1: 0.99} if v[-1] else {0: 0.99, 1: 0.01} for v in np.ndindex(2, 2, 2)}
    assert vs.sample(vs.FiniteTree(sticky), 1).method == "propp-wilson"
    assert vs.sample(vs.examples.bounded(), 1).method == "algorithm2"


@pytest.mark.slow
def test_a_sparse_tree_of_depth_30():
    p = lambda age: 0.05 if age < 20 else 0.5
    table = {"2" + "1" * age: {1: 1 - p(age), 2: p(age)} for age in range(30)}
    tree = vs.FiniteTree({**table, "1" * 30: {1: 0.5, 2: 0.5}})
    draws = vs.sample(tree, 2, size=20_000, rng=0).symbols
    assert oracles.p_value(draws, oracles.renewal_law(p, 2)) > oracles.LEVEL
    assert oracles.p_value(draws, oracles.renewal_law(lambda age: 0.05, 2)) < 1e-9


@pytest.mark.slow
def test_300_symbols(engine):
    rng = np.random.default_rng(0)
    table = {
        (a,): dict(zip(rng.choice(300, 20, False), rng.dirichlet([1] * 20), strict=True))
        for a in range(300)
    }
    tree, u = vs.FiniteTree(table, range(300)), vs.Uniforms(0)
    x = tuple(vs.sample(tree, 600, rng=u).symbols.tolist())
    assert x == follow(tree, x[:1], range(1, 600), u)
    assert x[300:] == tuple(vs.sample(tree, 300, start=300, rng=u).symbols.tolist())


def test_pasts_that_cannot_occur_need_no_context():
    tree = vs.FiniteTree({"0": {0: 0.5, 1: 0.5}, "01": {0: 1.0}})
    assert not tree.is_complete()
    for method in ("algorithm2", "propp-wilson"):
        assert "11" not in "".join(map(str, vs.sample(tree, 500, rng=0, method=method).symbols))


def test_equal_trees_listed_in_another_order_give_the_same_samples():
    rows = {"00": {0: 0.5, 1: 0.5}, "10": {0: 0.9, 1: 0.1}, "01": {0: 1.0}, "11": {0: 1.0}}
    trees = [
        vs.FiniteTree({v: rows[v] for v in order}, (0, 1)) for order in itertools.permutations(rows)
    ]
    first, *others = (vs.sample(t, 2, size=50, rng=0, method="propp-wilson") for t in trees)
    for draw in others:
        assert draw.symbols.tolist() == first.symbols.tolist()
        assert draw.theta.tolist() == first.theta.tolist()


def test_transient_states_are_left_out():
    tree = vs.FiniteTree({"a": {"a": 1 - 1e-9, "b": 1e-9}, "b": {"b": 1.0}})
    assert vs.sample(tree, 2, rng=0).symbols.tolist() == ["b", "b"]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"0": {0: 1.0}, "1": {1: 1.0}}, "2 closed classes"),
        ({"0": {0: 0.5, 1: 0.5}, "01": {0: 0.5, 1: 0.5}}, "ending in 011, which has no context"),
        ({"0": {1: 1.0}}, "ending in 01, which has no context"),
    ],
)
def test_chains_without_one_stationary_law(table, cause):
    for method in ("auto", "algorithm2", "propp-wilson", "stationary"):
        with pytest.raises(ValueError, match=cause):
            vs.sample(vs.FiniteTree(table, (0, 1)), 5, method=method)


def test_pasts_that_never_meet_end_in_an_error(engine):
    rows = {"a": "ac", "b": "bd", "c": "bd", "d": "ac"}
    table = {v: dict.fromkeys(following, 0.5) for v, following in rows.items()}
    with pytest.raises(vs.DepthExceeded, match="stationary"):
        vs.sample(vs.FiniteTree(table, "abcd"), 1, rng=0, max_depth=5000, method="propp-wilson")
    for method in ("algorithm2", "propp-wilson"):
        with pytest.raises(ValueError, match="periodic, with period 2"):
            vs.sample(vs.FiniteTree([[0, 1], [1, 0]]), 5, method=method)
    assert vs.sample(vs.FiniteTree(table, "cabd"), 1, rng=0, max_depth=5000).theta > -5000


def test_the_largest_u_picks_the_last_state_though_the_law_adds_up_to_less_than_one(engine):
    u = vs.Uniforms.from_values([np.nextafter(1, 0), 0.5], start=-1)
    for size in range(2, 15):  # several of these round down
        cycle = vs.FiniteTree({(a,): {(a + 1) % size: 1.0} for a in range(size)}, range(size))
        assert vs.sample(cycle, 1, rng=u, method="stationary")[0] == 0
