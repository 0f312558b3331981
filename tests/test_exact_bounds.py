import itertools
import math
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats

import vlmcsim as vs
from vlmcsim.exact import entropy_bounds, word_bounds
from vlmcsim.examples import identity_lookback

from . import oracles
from .models import binary, finite_trees, no_regular_symbol, reference_trees

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error")]
ORACLE_ERROR = 1e-10


def holds(bounds, value, width=1e-3):
    low, high = bounds
    return low - ORACLE_ERROR <= value <= high + ORACLE_ERROR and 0 <= high - low <= width


def out_of_reach(enclose, *arguments, **options):
    with pytest.warns(UserWarning, match="The bounds hold, but") as caught:
        bounds = enclose(*arguments, **options)
    assert [warning.filename for warning in caught] == [__file__]
    return bounds


@given(finite_trees())
def test_a_finite_tree_is_enclosed(tree):
    law = oracles.block_law(tree.table, tree.alphabet, 3)
    for word in list(law)[::5]:
        assert holds(word_bounds(tree, word, 1e-6), law[word], 1e-6)
    rows = {v: list(oracles.longest_suffix(tree.table, v).values()) for v in law}
    entropy = sum(law[v] * stats.entropy(row) for v, row in rows.items())
    assert holds(entropy_bounds(tree, 1e-6), entropy, 1e-6)


def test_a_renewal_chain_is_enclosed():
    tree = vs.examples.discontinuous_renewal()
    for word, chance in oracles.renewal_law(oracles.alternating, 4).items():
        assert holds(word_bounds(tree, word, 1e-8), chance, 1e-8)
    ages = np.arange(100)
    p = np.array([oracles.alternating(age) for age in ages])
    survival = np.cumprod([1, *(1 - p[:-1])])
    entropy = survival @ stats.entropy([p, 1 - p]) / survival.sum()
    assert holds(entropy_bounds(tree, 1e-8), entropy, 1e-8)


def test_a_general_tree_is_enclosed():
    """Runs of the two symbols alternate, so each has a share in proportion to its mean run."""

    def mean_run(a):
        return sum(np.cumprod([1, *(0.8 - 0.2 * a / k for k in range(1, 300))]))

    share = mean_run(2) / (mean_run(1) + mean_run(2))
    assert holds(word_bounds(vs.examples.persistent_walk(), "2", 1e-7), share, 1e-7)


@pytest.mark.parametrize(
    ("word", "low", "high"),
    [("2", 0.6125971, 0.6126171), ("22", 0.4288179, 0.4288320), ("121", 0.0551336, 0.0551356)],
)
def test_the_running_example_meets_the_bounds_from_all_contexts_up_to_29(word, low, high):
    found = word_bounds(identity_lookback(), word, 1e-4)
    assert found[0] <= high and low <= found[1] <= found[0] + 1e-4


def test_the_entropy_rate_of_the_running_example():
    low, high = entropy_bounds(identity_lookback(), 1e-4)
    assert low <= 0.6329143 and 0.6329057 <= high <= low + 1e-4


@settings(max_examples=15)
@given(reference_trees())
def test_bounds_are_those_of_one_law(tree):
    def bounds(word):
        with warnings.catch_warnings(action="ignore"):
            return np.array(word_bounds(tree, word, 1e-3, 300))

    low, high = sum(bounds([a]) for a in tree.alphabet)
    assert low <= 1 <= high
    first = tree.alphabet[0]
    low, high = sum(bounds([a, first]) for a in tree.alphabet)
    assert low <= bounds([first])[1] and bounds([first])[0] <= high


def test_the_smallest_cases_are_those_worked_by_hand():
    tree = identity_lookback()
    assert out_of_reach(word_bounds, tree, "2", 1e-6, 1) == pytest.approx((0.2, 0.8), abs=1e-6)
    assert out_of_reach(word_bounds, tree, "2", 1e-6, 4) == pytest.approx((0.4, 8 / 11), abs=1e-6)
    least = stats.entropy([0.2, 0.8])
    assert out_of_reach(entropy_bounds, tree, 1e-6, 1) == pytest.approx((least, math.log(2)))


def test_more_states_never_lose_the_value():
    for states in (2, 10, 100, 1000):
        low, high = out_of_reach(word_bounds, identity_lookback(), "2", 1e-6, states)
        assert low < 0.6125971 and high > 0.6126171


def test_two_stationary_chains_stay_inside():
    """One chain has no +. In another, + has the chance that the sampler never stops."""
    tree = vs.ReferenceStringTree(
        "2+-", "2", lambda k: 3**k - 1, lambda v: {"2": 0.5, "-+"["+" in v]: 0.5}, {"2": 0.5}
    )
    low, high = out_of_reach(word_bounds, tree, "+", max_states=2000)
    assert low == 0 and high >= vs.exact.never_stops(tree) > 0.06
    low, high = out_of_reach(word_bounds, tree, "-", max_states=2000)
    assert low <= 0.5 - vs.exact.never_stops(tree) and high >= 0.5


def test_chains_that_are_periodic_sticky_or_reducible():
    cycle = vs.FiniteTree({"a": {"b": 1}, "b": {"c": 1}, "c": {"a": 1}})
    assert holds(word_bounds(cycle, "ab"), 1 / 3)
    sticky = vs.FiniteTree({"a": {"a": 1 - 1e-6, "b": 1e-6}, "b": {"a": 3e-6, "b": 1 - 3e-6}})
    assert holds(word_bounds(sticky, "a"), 0.75)
    tree = no_regular_symbol()
    assert holds(word_bounds(tree, "ab"), vs.exact.word_probability(tree, "ab"))
    stuck = vs.FiniteTree({"a": {"a": 1}, "b": {"b": 1}})
    assert out_of_reach(word_bounds, stuck, "a") == (0, 1)


def test_the_empty_word_is_certain():
    assert holds(word_bounds(binary(), ""), 1)


def test_the_sampler_has_the_certified_law_and_an_impatient_one_has_not():
    tree, runs = identity_lookback(), 50_000
    law = {}
    for word in itertools.product((1, 2), repeat=3):
        # The midpoint is within a quarter of the standard error of the rarest word.
        law[word] = np.mean(word_bounds(tree, word, 5e-4))
    law = {word: p / sum(law.values()) for word, p in law.items()}
    draws = vs.sample(tree, 3, size=runs, rng=0)
    assert oracles.p_value(draws.symbols, law) > oracles.LEVEL
    assert oracles.p_value(draws.symbols[draws.theta > -20], law) < 1e-6


def test_long_work_shows_its_progress(capsys, monkeypatch):
    monkeypatch.setattr("vlmcsim._progress._watched", lambda: True)
    monkeypatch.setattr("vlmcsim.exact.stationary.bounds._QUIET", math.inf)
    word_bounds(identity_lookback(), "2", 0.01)
    assert not capsys.readouterr().err
    monkeypatch.setattr("vlmcsim.exact.stationary.bounds._QUIET", -1)
    word_bounds(identity_lookback(), "2", 0.01)
    assert "aiming for 0.01" in capsys.readouterr().err


@pytest.mark.parametrize(
    "tree",
    [
        identity_lookback(),
        vs.examples.reference_12(),
        vs.examples.persistent_walk(),
        binary(lookback=lambda k: k // 5),
    ],
)
def test_the_refusal_of_word_probability_points_here(tree):
    with pytest.raises(ValueError, match="word_bounds"):
        vs.exact.word_probability(tree, "2")


@pytest.mark.parametrize(
    ("change", "error", "cause"),
    [
        ({"width": 0}, ValueError, "width must be positive"),
        ({"width": math.nan}, ValueError, "width must be positive"),
        ({"width": "0.1"}, TypeError, "width must be a number"),
        ({"max_states": 0}, ValueError, "max_states"),
        ({"word": "3"}, ValueError, "'3'"),
        ({"tree": {"2": {2: 1}}}, TypeError, "Wrap a table"),
        ({"tree": vs.examples.geometric_tail(), "word": [1]}, ValueError, "finite"),
        ({"tree": vs.FiniteTree({"1": {1: 0.5, 2: 0.5}})}, ValueError, "no stationary chain"),
    ],
)
def test_bad_input_is_named(change, error, cause):
    with pytest.raises(error, match=cause):
        word_bounds(**{"tree": binary(), "word": "2"} | change)


def test_a_floor_that_a_listed_context_breaks_is_refused():
    def transition(v):
        return {1: 0.9, 2: 0.1} if len(v) == 7 else {1: 0.5, 2: 0.5}

    with pytest.raises(ValueError, match="floor|epsilon"):
        word_bounds(binary(transition=transition), "2")


def counted(law):
    """A transition, and the list of the contexts that it has been asked for."""
    asked = []
    return (lambda v: asked.append(v) or law(v)), asked


def by_length(v):
    return {1: 0.3, 2: 0.7} if len(v) % 2 else {1: 0.7, 2: 0.3}


@pytest.mark.parametrize(("size", "reference"), [(26, [1]), (2, [1, 1, 1])])
def test_a_width_that_is_plainly_out_of_reach_is_given_up_early(size, reference):
    floors = dict.fromkeys(range(1, size + 1), 0.52 / size)
    transition, asked = counted(lambda v: floors | {1 + len(v) % 2: 0.52 / size + 0.48})
    tree = vs.ReferenceStringTree(floors, reference, lambda k: 0, transition, floors)
    with pytest.warns(UserWarning, match="contexts that cannot be listed") as seen:
        low, high = word_bounds(tree, [2])
    assert len(asked) < 5000 and "stationary" not in str(seen[0].message)
    assert low < (vs.sample(tree, 10**4, rng=0) == 2).mean() < high


@pytest.mark.parametrize("floor", [1e-12, 1e-200])
def test_a_tiny_floor_is_named_early(floor):
    transition, asked = counted(by_length)
    tree = vs.ReferenceStringTree((1, 2), "2", lambda k: 0, transition, {2: floor})
    with pytest.warns(UserWarning, match="floors are too small.*word_probability"):
        low, high = word_bounds(tree, "2")
    assert len(asked) < 500
    assert low <= oracles.renewal_law(lambda age: 0.3 if age % 2 else 0.7, 1)[2,] <= high


@pytest.mark.parametrize(
    ("rule", "floors"),
    [
        (lambda past: 13 if len(past) >= 13 else None, {1: 0.3, 2: 0.3}),
        (
            lambda past: next((k for k, a in enumerate(past[::-1], 1) if a == 2 or k == 300), None),
            {},
        ),
    ],
    ids=["all contexts lie deep", "a long comb with no floor"],
)
def test_a_search_that_stalls_before_it_succeeds_is_not_given_up(rule, floors):
    tree = vs.GeneralTree((1, 2), rule, lambda v: {v[0]: 0.7, 3 - v[0]: 0.3}, floors)
    low, high = word_bounds(tree, "2")
    assert high - low <= 1e-3


def test_a_finite_tree_is_told_how_it_can_be_solved():
    with pytest.warns(UserWarning, match="word_probability") as seen:
        word_bounds(vs.examples.bounded(), "2", 1e-9, max_states=2)
    assert "stationary" not in str(seen[0].message)
    with pytest.warns(UserWarning, match="more than one stationary law"):
        word_bounds(vs.FiniteTree({"a": {"a": 1}, "b": {"b": 1}}), "a")
