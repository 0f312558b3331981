"""Trees with no reference string: GeneralTree, and a subclass of one's own."""

import functools
import itertools
import math

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given

import vlmcsim as vs
from vlmcsim._engine import memory

from . import oracles
from .models import binary, finite_trees, reference_trees, seeds

FAIR, FLOORS = {1: 0.5, 2: 0.5}, {1: 0.2, 2: 0.2}


class Wrapped(vs.trees.ContextTree):
    """Another tree, seen only through the documented interface."""

    def __init__(self, inner):
        super().__init__(inner.alphabet, inner.epsilon)
        self.inner = inner

    def context_length(self, past):
        return self.inner.context_length(past)

    def law(self, context):
        return self.inner.law(context)


def assert_same(first, second):
    assert first.theta == second.theta
    assert np.array_equal(first, second) and np.array_equal(first.past, second.past)


@pytest.mark.slow
@given(reference_trees() | finite_trees(), seeds)
def test_the_interface_is_all_that_the_library_needs(engine, inner, seed):
    tree, truth = Wrapped(inner), vs.algorithm2(inner, 0, 149, seed)
    assert_same(vs.sample(tree, 150, rng=seed), truth)
    assert_same(vs.algorithm2(tree, 0, 149, seed), truth)
    assert_same(vs.algorithm1(tree, 0, 3, seed), vs.algorithm1(inner, 0, 3, seed))
    times = vs.regeneration.hidden_times
    assert np.array_equal(times(tree, 0, 40, seed), times(inner, 0, 40, seed))
    assert np.array_equal(tree.context_lengths(truth), inner.context_lengths(truth))


@pytest.mark.slow
@pytest.mark.parametrize("room", [16, 2**22])
def test_a_long_persistent_walk(engine, monkeypatch, room):
    monkeypatch.setattr(memory, "MOST_ENTRIES", room)
    tree = vs.examples.persistent_walk()
    assert_same(vs.sample(tree, 10_000, rng=0), vs.algorithm2(tree, 0, 9999, 0))


def walk_law(turn, length, ages=150):
    """The stationary law of words, through the Markov chain of the direction and its age."""
    moves = {a: np.zeros((2 * ages, 2 * ages)) for a in (1, 2)}
    for a, k in itertools.product((1, 2), range(ages)):
        moves[3 - a][(a - 1) * ages + k, (2 - a) * ages] = turn(a, k + 1)
        moves[a][(a - 1) * ages + k, (a - 1) * ages + min(k + 1, ages - 1)] = 1 - turn(a, k + 1)
    law = {(): np.linalg.matrix_power(moves[1] + moves[2], 1024)[0]}
    for _ in range(length):
        law = {(*v, a): mass @ moves[a] for v, mass in law.items() for a in moves}
    return {word: mass.sum() for word, mass in law.items()}


@pytest.mark.slow
def test_the_persistent_walk_has_its_exact_law():
    law = walk_law(lambda a, k: 0.2 + 0.2 * a / k, 4)
    draw = vs.sample(vs.examples.persistent_walk(), 6, size=30_000, rng=0)
    assert oracles.p_value(draw[:, :4], law) > oracles.LEVEL
    just_turned = draw[:, 0] != draw[:, 1]  # as if started from an invented past
    assert oracles.p_value(draw[just_turned, 2:], law) < 1e-9


def test_the_persistent_walk_among_other_trees():
    walk = vs.examples.persistent_walk()
    assert walk.contexts(3) == [(2, 1), (1, 2), (2, 1, 1), (1, 2, 2)]
    assert walk.precedes(binary(reference="12", lookback=lambda k: 0), 9)
    assert not walk.precedes(binary(), 9)
    found = vs.exact.log_likelihood(walk, "112211")
    assert (found.start, found) == (3, pytest.approx(math.log(0.4 * 0.4 * 0.6)))
    with pytest.raises(vs.DepthExceeded):
        vs.sample(vs.examples.persistent_walk(epsilon={2: 0.2}), 50, rng=0, max_depth=1000)
    with pytest.raises(ValueError, match="known only"):
        vs.exact.word_probability(walk, "1")


def test_drawings():
    walk = vs.examples.persistent_walk()
    assert "122" in [text.get_text() for text in vs.plot.tree(walk).texts]
    for ax in (
        vs.plot.run(walk, 0, 2, 1),
        vs.plot.partition(walk, ["12"]),
        vs.plot.path(walk, "121"),
    ):
        assert ax.patches
    assert "too short to settle" in vs.plot.stepper(walk, 0, 2, 1).html
    plt.close("all")


def test_a_context_may_be_empty_or_longer_than_the_past(engine):
    for length in (0, 5):
        tree = vs.GeneralTree((1, 2), lambda past, k=length: k, lambda v: FAIR, {1: 0.4, 2: 0.4})
        assert_same(vs.sample(tree, 20, rng=0), vs.algorithm2(tree, 0, 19, 0))
        assert tree.contexts(5)[0] == (1,) * length


@pytest.mark.parametrize(
    "rule",
    [
        lambda past: min(len(past), 3),
        lambda past: 1 if len(past) < 30 else 2,
        lambda past: 2 if len(past) < 10 else None,
        lambda past: None if not past else past[0],
    ],
)
def test_a_rule_that_changes_its_answer_is_named(engine, rule):
    with pytest.raises(ValueError, match="context_length changes its answer"):
        vs.GeneralTree((1, 2), rule, FAIR, FLOORS)
    tree = Wrapped(binary())
    tree.context_length = rule
    for run in (lambda: vs.sample(tree, 99, rng=0), lambda: vs.algorithm2(tree, 0, 99, 0)):
        with pytest.raises(ValueError, match="context_length changes its answer"):
            run()


def test_a_fault_that_only_a_long_context_shows(engine):
    def rule(past):
        return None if len(past) < 9 else len(past) if past[-9:] == (1,) * 9 else 1

    tree = vs.GeneralTree((1, 2), rule, FAIR, {1: 0.4, 2: 0.4})
    with pytest.raises(ValueError, match="changes its answer"):
        vs.sample(tree, 50_000, rng=0)


def test_bad_rules_name_the_cause():
    for rule, error in (
        (3, TypeError),
        (lambda past: -1, ValueError),
        (lambda past: "2", TypeError),
    ):
        with pytest.raises(error, match="context"):
            vs.GeneralTree((1, 2), rule, FAIR, FLOORS)
    with pytest.raises(IndexError, match="context_length for the past ∅"):
        vs.GeneralTree((1, 2), lambda past: past[-1], FAIR, FLOORS)
    with pytest.raises(ValueError, match="No symbol is regular"):
        vs.sample(vs.GeneralTree((1, 2), lambda past: 1, FAIR, {}), 3)


def test_an_exception_in_a_users_function_names_its_argument(engine):
    tree = binary(transition=lambda v: FAIR if len(v) < 11 else 1 / 0)
    with pytest.raises(ZeroDivisionError, match=r"in context \d{5}211111 "):
        vs.sample(tree, 10_000, rng=0)
    with pytest.raises(IndexError, match=r"lookback\([5-9]\)"):
        vs.sample(binary(lookback=[0, 0, 0, 0, 0].__getitem__), 10_000, rng=0)


@pytest.mark.parametrize("length", [120, 10**9])
def test_the_work_on_a_sequence_is_linear(length):
    """The rule reads 121 symbols: one past its context, or far too few to hold it."""
    copied = []

    def rule(past):
        if isinstance(past, tuple):
            copied.append(len(past))
        return length if len(past) > 120 else None

    tree = vs.GeneralTree((1, 2), rule, FAIR, FLOORS)
    lengths = tree.context_lengths(np.random.default_rng(0).integers(1, 3, 700))
    assert lengths[-1] == (120 if length == 120 else -1)
    assert max(copied) < 350  # a few times what the rule reads, wherever it is in the sequence


def test_a_rule_that_reads_past_its_context_is_still_checked():
    def rule(past):
        if len(past) < 12:
            return None
        return 1 if len(past) < 30 else 2

    with pytest.raises(ValueError, match="changes its answer"):
        vs.GeneralTree((1, 2), rule, FAIR, FLOORS).context((1, 2) * 20)


def test_a_cached_rule_works_everywhere():
    shown = []

    @functools.cache
    def rule(past):
        shown.append(len(past))
        return next((k for k, a in enumerate(reversed(past), 1) if a == 2), None)

    tree = vs.GeneralTree((1, 2), rule, lambda v: {1: 0.6, 2: 0.4}, {2: 0.2})
    x = vs.sample(tree, 2000, rng=0)
    for algorithm in vs.algorithm1, vs.algorithm2:
        assert np.array_equal(algorithm(tree, 0, 1999, 0), x)
    assert vs.context_counts(tree, x, 50).to_numpy().sum() == 1950
    assert len(vs.regeneration.hidden_times(tree, 0, 1999, 0)) > 100
    assert max(shown) < 200  # the cache is never filled with whole pasts


def since_the_last_2(past):
    return next((k for k, a in enumerate(reversed(past), 1) if a == 2), None)


def heavy_comb(v):
    return {1: 1 - 3 / (len(v) + 3), 2: 3 / (len(v) + 3)}


@pytest.mark.parametrize(
    "draw",
    [
        lambda tree: vs.sample(tree, 30, rng=0, max_depth=100),
        lambda tree: vs.algorithm1(tree, 0, 29, 0, max_depth=100),
        lambda tree: vs.algorithm2(tree, 0, 29, 0, max_depth=100),
    ],
)
@pytest.mark.parametrize(("floors", "error"), [({}, ValueError), ({1: 0.25}, vs.DepthExceeded)])
def test_a_comb_with_no_floor_is_sent_to_chapter_10(draw, floors, error):
    with pytest.raises(error, match="comb.*Chapter 10") as raised:
        draw(vs.GeneralTree((1, 2), since_the_last_2, heavy_comb, floors))
    assert "growth" not in str(raised.value)


def test_a_reference_string_with_no_floor_is_sent_there_too():
    with pytest.raises(ValueError, match="not regular.*comb.*Chapter 10"):
        vs.ReferenceStringTree((1, 2), "2", lambda k: 0, heavy_comb, {1: 0.25})
