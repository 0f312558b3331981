"""The critical base and the worst model, against enumeration and against the sampler."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given

import vlmcsim as vs
from vlmcsim import exact
from vlmcsim.examples import exponential_lookback, simulation_study

from . import oracles
from .models import reference_trees, seeds

pytestmark = pytest.mark.slow

CASES = {
    "one symbol": ("a", {"a": 0.3}, lambda k: k),
    "overlapping": ("aa", {"a": 0.5}, lambda k: k),
    "a long overlap": ("aba", {"a": 0.5, "b": 0.3}, lambda k: k // 2),
    "a false start": ("aab", {"a": 0.6, "b": 0.25}, lambda k: 1),
    "unequal floors": ("ab", {"a": 0.15, "b": 0.6}, lambda k: 2 * k),
    "a regular symbol outside w": ("aa", {"a": 0.5, "b": 0.3}, lambda k: k),
    "not monotone": ("ab", {"a": 0.4, "b": 0.4}, lambda k: [1, 0, 3, 0, 2][k % 5]),
    "no lookback": ("ab", {"a": 0.4, "b": 0.4}, lambda k: 0),
}


def worst(w, floors, lookback):
    """A model in which each w is spontaneous. One further symbol will do, if it has no floor."""
    law = floors | {"*": max(1 - sum(floors.values()), 0)}
    return vs.ReferenceStringTree(list(law), w, lookback, law, floors)


def words(floors, length):
    """Each word of spontaneous symbols and stars, with its probability."""
    law = floors | {"*": 1 - sum(floors.values())}
    for letters in itertools.product(law, repeat=length):
        yield "".join(letters), math.prod(law[a] for a in letters)


def works(z, w, lookback):
    """Whether a start at the first site of z gets to its end, with the running maximum of ℓ."""
    for t, letter in enumerate(z):
        begins = z.rfind(w, 0, t)
        distance = t - begins - len(w)
        if letter == "*" and (begins < 0 or max(map(lookback, range(distance + 1))) > begins):
            return False
    return True


@pytest.mark.parametrize("n", [1, 3])
@pytest.mark.parametrize("case", CASES)
def test_the_bound_is_the_law_found_by_enumeration(case, n):
    w, floors, lookback = CASES[case]
    depth = 8 - n
    tail = np.zeros(depth + 1)
    for z, chance in words(floors, depth + n):
        starts = (d for d in range(depth + 1) if works(z[depth - d :], w, lookback))
        tail[: next(starts, depth + 1)] += chance
    assert exact.depth_bound(worst(w, floors, lookback), depth, n) == pytest.approx(tail, abs=1e-12)


@pytest.mark.parametrize("case", CASES)
def test_the_critical_base_is_the_decay_of_the_words_without_w(case):
    w, floors, lookback = CASES[case]
    bare = {"": 1.0}  # the words with no w, merged by their last |w| letters
    for _ in range(300):
        total, longer = sum(bare.values()), {}
        for (old, mass), (letter, chance) in itertools.product(bare.items(), words(floors, 1)):
            new = (old + letter)[-len(w) :]
            if new != w:
                longer[new] = longer.get(new, 0) + mass * chance
        bare = longer
    assert worst(w, floors, lookback).critical_base == pytest.approx(total / sum(bare.values()))


def test_values_found_by_hand():
    assert worst(*CASES["overlapping"]).critical_base == pytest.approx(math.sqrt(5) - 1)
    assert worst(*CASES["no lookback"]).critical_base == pytest.approx(1.25)
    assert simulation_study(0.2).critical_base == pytest.approx(1.25)


@pytest.mark.parametrize(
    ("w", "floors", "mean"), [("aa", {"a": 0.5}, 15.148814), ("ab", {"a": 0.4, "b": 0.4}, 3.672751)]
)
def test_the_mean_by_the_tail_and_by_the_infinite_window(w, floors, mean):
    tree = worst(w, floors, lambda k: k)
    assert exact.depth_bound(tree, 3000).sum() == pytest.approx(mean, abs=1e-6)
    escape = 1 - exact.depth_bound(tree, 0, math.inf)[0]
    assert 1 / escape - 1 == pytest.approx(mean, abs=1e-6)


@pytest.mark.parametrize("n", [1, 40, math.inf])
@pytest.mark.parametrize(
    "tree",
    [
        simulation_study(0.2),
        simulation_study(0.4, lookback=lambda k: k * k),
        simulation_study(0.8, lookback=lambda k: 3),
        exponential_lookback(0.5, 1.9),
        exponential_lookback(0.5, 1.99),
        exponential_lookback(0.5, 2),
        exponential_lookback(0.5, 3),
        exponential_lookback(0.9, 7),
    ],
    ids=repr,
)
def test_for_one_regular_symbol_it_is_the_law_of_the_arrows(tree, n):
    expected = exact.depth_tail(tree, 300, n)
    assert exact.depth_bound(tree, 300, n) == pytest.approx(expected, rel=1e-7, abs=1e-250)


@pytest.mark.parametrize("case", CASES)
def test_the_infinite_window_is_the_limit_of_long_ones(case):
    tree = worst(*CASES[case])
    expected = exact.depth_bound(tree, 50, 3000)
    assert exact.depth_bound(tree, 50, math.inf) == pytest.approx(expected, rel=1e-8, abs=0)


def test_levels_that_are_cut_short_give_the_same_law():
    tree = worst("aba", {"a": 0.5, "b": 0.4}, lambda k: min(math.ceil(1.1**k), 4000))
    expected = exact.depth_bound(tree, 20, 6000)
    assert exact.depth_bound(tree, 20, math.inf) == pytest.approx(expected, rel=1e-9)


def test_a_model_beyond_the_paper_is_sampled_with_this_law():
    tree = worst("aa", {"a": 0.5}, lambda k: math.ceil(1.18**k) - 1)
    assert exact.mean_depth(tree) == math.inf
    edges = [0, 3, 10, 30, 100]
    kinds = np.searchsorted(edges, -vs.sample(tree, 2, size=5000, rng=0).theta)

    def p_value(tail):
        return oracles.p_value(kinds, dict(enumerate(-np.diff([1, *tail[edges], 0]))))

    assert p_value(exact.depth_bound(tree, 100, 2)) > oracles.LEVEL
    assert p_value(exact.depth_bound(tree, 100, 1)) < 1e-9


@given(reference_trees(), seeds)
def test_no_model_goes_deeper_than_the_worst_on_the_same_u(tree, seed):
    rest = 1 - sum(tree.epsilon.values())
    law = dict(tree.epsilon) | {"*": rest}
    highest = lambda k: max(map(tree.lookback, range(k + 1)))
    twin = vs.ReferenceStringTree(list(law), tree.reference, highest, law, tree.epsilon)
    assert vs.sample(twin, 3, rng=seed).theta <= vs.sample(tree, 3, rng=seed).theta
    assert exact.depth_bound(tree, 20, 3) == pytest.approx(exact.depth_bound(twin, 20, 3))


@pytest.mark.parametrize("floors", [{"a": 0.5, "b": 0.5}, {"a": 0.7, "b": 0.2, "c": 0.1}, {"a": 1}])
def test_floors_that_add_up_to_one_need_no_past(floors):
    tree = worst("aa", floors, lambda k: 10**k)
    assert tree.critical_base == math.inf
    for n in (1, 5, math.inf):
        assert exact.depth_bound(tree, 2, n).tolist() == [0, 0, 0]
    assert "stops at once" in repr(tree.growth())


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: worst("ab", {"a": 0.5, "b": 0}, abs), "a floor lies in"),
        (lambda: worst("a*", {"a": 0.5}, abs), "not regular"),
        (lambda: exact.depth_bound(vs.examples.bounded(), 3), "needs a ReferenceStringTree"),
        (lambda: exact.depth_bound(simulation_study(0.5), -1), "depth"),
        (lambda: exact.depth_bound(simulation_study(0.5), 10**6), "too large"),
        (lambda: exact.depth_bound(simulation_study(0.5), 3, 0), "window"),
        (lambda: exact.depth_bound(worst("a" * 30, {"a": 0.5}, abs), 3, math.inf), "only 9.31e-10"),
        (
            lambda: exact.depth_bound(
                simulation_study(0.5, lookback=lambda k: 2**k // (k + 1) ** 2), 3, math.inf
            ),
            "neither settled nor diverged",
        ),
    ],
)
def test_what_cannot_be_answered_is_refused(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()


@pytest.mark.parametrize(
    ("w", "lookback", "verdict"),
    [
        ("aa", lambda k: math.ceil(1.18**k), "seems sure to stop"),
        ("aa", lambda k: math.ceil(10**6 * 1.23**k), "seems sure to stop"),
        ("a" * 16, lambda k: k**3, "seems sure to stop"),
        ("aa", lambda k: math.ceil(1.25**k), "may never stop"),
        ("aa", lambda k: k**40 * math.ceil(1.25**k), "may never stop"),
        ("aa", lambda k: 2**2**k, "may never stop"),
        ("a", lambda k: 3 * 2**k, "too close to call"),
    ],
)
def test_growth_goes_by_the_critical_base_where_the_paper_is_silent(w, lookback, verdict):
    look = worst(w, {"a": 0.5}, lookback).growth()
    assert not look.plausible
    assert verdict in repr(look).splitlines()[0]
