"""Finite chains that are slow, periodic or never couple; and continuing a given past."""

import itertools

import numpy as np
import pytest
from hypothesis import given

import vlmcsim as vs
from vlmcsim.trees import stationary

from . import oracles
from .models import finite_trees, full_tree, no_regular_symbol, reference_trees, seeds

pytestmark = pytest.mark.slow


def majority(depth, after_zeros, after_ones):
    laws = {0: 1 - after_zeros, 1: after_zeros}, {0: after_ones, 1: 1 - after_ones}
    words = itertools.product((0, 1), repeat=depth)
    return vs.FiniteTree({v: laws[2 * sum(v) > depth] for v in words})


def test_slowly_mixing_chains():
    assert vs.exact.word_probability(majority(9, 1e-4, 1e-4), "1") == pytest.approx(0.5, rel=1e-12)
    found = vs.exact.word_probability(majority(11, 0.001, 0.002), "1")
    assert found == pytest.approx(0.0164295, abs=1e-7)


def test_a_chain_too_large_to_eliminate_is_vouched_for_or_refused(monkeypatch):
    expected = vs.exact.word_probability(full_tree(2, 10), "0110")
    monkeypatch.setattr(stationary, "_MOST_ENTRIES", 0)
    monkeypatch.setattr(stationary, "_DENSE", 0)
    assert vs.exact.word_probability(full_tree(2, 10), "0110") == pytest.approx(expected, rel=1e-9)
    slow = majority(9, 1e-4, 1e-4)
    for ask in (
        lambda: vs.exact.word_probability(slow, "1"),
        lambda: vs.sample(slow, 1, method="stationary"),
    ):
        with pytest.raises(ValueError, match="cannot be vouched for"):
            ask()


def test_states_too_rare_for_a_float_are_refused():
    with pytest.raises(ValueError, match="cannot be vouched for"):
        vs.exact.word_probability(majority(5, 1e-200, 1e-200), "1")


PERIODIC = {
    "c": {"a": 0.3, "b": 0.7},
    "a": {"d": 1.0},
    "b": {"d": 0.5, "e": 0.5},
    "d": {"c": 1.0},
    "e": {"c": 1.0},
}
APART = {
    v: dict.fromkeys(after, 0.5) for v, after in zip("abcd", ("ac", "bd", "bd", "ac"), strict=True)
}


@pytest.mark.parametrize(
    ("table", "law"),
    [
        (
            PERIODIC,
            {"ca": 2, "cb": 14 / 3, "ad": 2, "bd": 7 / 3, "be": 7 / 3, "dc": 13 / 3, "ec": 7 / 3},
        ),
        (APART, {v + a: 2.5 for v in APART for a in APART[v]}),
    ],
)
def test_chains_that_cannot_couple_get_exact_samples(engine, table, law):
    tree, law = vs.FiniteTree(table, sorted(table)), {tuple(v): p / 20 for v, p in law.items()}
    draw = vs.sample(tree, 2, size=5000, rng=0)
    assert (draw.method, draw.theta) == ("stationary", None) and "stationary" in repr(draw)
    assert oracles.p_value(draw.symbols, law) > oracles.LEVEL
    assert oracles.p_value(vs.simulate(tree, 9, past="c", size=5000, rng=0)[:, :2], law) < 1e-9
    assert np.array_equal(vs.sample(tree, 400, rng=draw.u.replicate(7))[:2], draw[7])


def test_a_chain_too_slow_to_couple_gets_exact_samples():
    draw = vs.sample(majority(5, 1e-5, 1e-5), 1, size=4000, rng=0)
    assert draw.method == "stationary"
    assert oracles.p_value(draw[:, 0], {0: 0.5, 1: 0.5}) > oracles.LEVEL


@given(finite_trees())
def test_the_stationary_start_has_the_law_of_coupling(tree):
    u = (np.arange(200) + 0.5) / 200  # a grid for the start, and no randomness after it
    law, _ = tree.states.stationary
    firsts = [
        vs.sample(tree, 1, rng=vs.Uniforms.from_values([x, 0.7], -1), method="stationary")[0]
        for x in u
    ]
    F, blocks = vs.Partition(tree).update, oracles.block_law(tree.table, tree.alphabet, 3)
    expected = sum(p for v, p in blocks.items() if F(0.7, v) == tree.alphabet[0])
    assert np.mean(np.array(firsts) == tree.alphabet[0]) == pytest.approx(
        expected, abs=len(law) / 200
    )


@given(reference_trees() | finite_trees(), seeds)
def test_simulate_continues_the_stationary_path(engine, tree, seed):
    depth = 30 - vs.sample(tree, 200, rng=seed).theta
    while tree.context(past := vs.sample(tree, depth, start=-depth, rng=seed)) is None:
        depth *= 2
    assert np.array_equal(
        vs.simulate(tree, 200, past=past, rng=seed), vs.sample(tree, 200, rng=seed)
    )


def test_simulate_has_the_conditional_law_and_says_so():
    draw = vs.simulate(no_regular_symbol(), 1, past="ab", size=4000, rng=0)
    assert oracles.p_value(draw[:, 0], {"a": 0.9, "c": 0.1}) > oracles.LEVEL
    assert oracles.p_value(draw[:, 0], {"a": 0.4, "c": 0.6}) < 1e-9
    assert "not stationary" in repr(draw) and "Exact" not in draw._repr_html_()
    naturals = vs.examples.geometric_tail()
    past = vs.sample(naturals, 60, start=-60, rng=0)
    assert np.array_equal(vs.simulate(naturals, 9, past=past, rng=0), vs.sample(naturals, 9, rng=0))
    for past in ("", "2"):
        with pytest.raises(ValueError, match="too short"):
            vs.simulate(vs.examples.identity_lookback(), 9, past=past, size=50, rng=0)
