"""The states of a finite tree: their order, and their cost when the tree is deep."""

import itertools
import tracemalloc

import numpy as np
import pytest
from hypothesis import given

import vlmcsim as vs
from vlmcsim.trees import stationary

from .models import finite_trees

pytestmark = pytest.mark.slow


def spine(depth):
    """The complete tree that branches along one random word. It has about depth² / 2 states."""
    rng = np.random.default_rng(0)
    word = tuple(rng.integers(0, 2, depth).tolist())
    contexts = [(1 - word[-k - 1], *word[depth - k :]) for k in range(depth)] + [word]
    chances = rng.uniform(0.3, 0.7, len(contexts))
    return vs.FiniteTree({v: {0: p, 1: 1 - p} for v, p in zip(contexts, chances, strict=True)})


def peak_bytes(run):
    tracemalloc.start()
    try:
        run()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@given(finite_trees())
def test_states_are_numbered_by_length_and_then_by_row(tree):
    """Samples that start from the stationary law depend on this order."""
    contexts, states = list(tree.table), tree.states
    prefixes = [v[:k] for v in contexts for k in range(len(v) + 1)]
    words = sorted(dict.fromkeys([*((a,) for a in tree.alphabet), *prefixes]), key=len)
    assert [states.word(s) for s in range(len(states.row))] == words

    def longest_end(word, among):
        return next(among.index(word[k:]) for k in range(len(word) + 1) if word[k:] in among)

    assert states.row.tolist() == [longest_end(v, contexts) for v in words]
    after = [[longest_end((*v, a), words) for a in tree.alphabet] for v in words]
    assert states.after.tolist() == after


def test_the_memory_of_a_state_does_not_grow_with_its_length():
    vs.exact.word_probability(spine(30), "0")  # loads SciPy
    tree = spine(300)
    peak = peak_bytes(lambda: vs.exact.word_probability(tree, "01"))
    assert peak < 400 * len(tree.states.row)  # the mean state has 100 symbols, of 8 bytes each


def test_no_suffix_of_a_long_context_is_stored():
    word = tuple(np.random.default_rng(0).integers(0, 2, 2000).tolist())

    def run():
        tree = vs.FiniteTree({(): {0: 0.5, 1: 0.5}, word: {0: 0.9, 1: 0.1}})
        assert tree.context(word) == word and tree.is_complete()
        assert len(tree.states.row) == 2002

    assert peak_bytes(run) < 3e6  # the suffixes alone would take 16 MB


def test_a_spine_of_depth_2000():
    tree = spine(2000)
    assert np.array_equal(vs.sample(tree, 50, rng=0), vs.algorithm2(tree, 0, 49, 0))
    assert peak_bytes(lambda: tree.states) < 50 * len(tree.states.row)


def test_a_thin_tree_is_solved_exactly_however_many_entries_it_has(monkeypatch):
    words = list(itertools.product((0, 1), repeat=2))
    tree = spine(100)
    truth = [vs.exact.word_probability(tree, v) for v in words]
    monkeypatch.setattr(stationary, "_MOST_ENTRIES", 5000)
    monkeypatch.setattr(stationary, "_DENSE", 1000)
    tree = spine(100)
    assert tree.states.matrix().nnz > 5000 and tree.states.stationary[1] == 0
    assert [vs.exact.word_probability(tree, v) for v in words] == pytest.approx(truth, rel=1e-12)
