"""Models for the tests: generated ones, and a few by hand."""

import itertools
import zlib

import numpy as np
from hypothesis import strategies as st

import vlmcsim as vs
from vlmcsim import paper

seeds = st.integers(0, 2**32)


def on_paper(tree):
    """The same model, for the definitions in ``vlmcsim.paper``."""
    return paper.Model(tree.alphabet, tree.reference, tree.lookback, tree.law, tree.epsilon)


def binary(**changes):
    """The tree with w = 2 and ℓ(k) = k, with any argument replaced."""
    arguments = {
        "alphabet": (1, 2),
        "reference": (2,),
        "lookback": lambda k: k,
        "transition": lambda v: {1: 0.3, 2: 0.7} if v[0] == 2 else {1: 0.6, 2: 0.4},
        "epsilon": {1: 0.2, 2: 0.2},
    }
    return vs.ReferenceStringTree(**(arguments | changes))


def with_reference(reference, lookback=lambda k: k // 2):
    def transition(v):
        return {1: 0.45, 2: 0.55} if v[0] == 2 else {1: 0.55, 2: 0.45}

    return binary(
        reference=reference, lookback=lookback, transition=transition, epsilon={1: 0.45, 2: 0.45}
    )


@st.composite
def reference_trees(draw):
    """Any order of symbols, overlapping w, and lookbacks that go up and down."""
    alphabet = draw(st.sampled_from([(1, 2), (2, 1), ("a", "b", "c"), ("sun", 0, (1, 2), -3.5)]))
    regular = draw(st.lists(st.sampled_from(alphabet), min_size=1, max_size=2, unique=True))
    reference = tuple(draw(st.lists(st.sampled_from(regular), min_size=1, max_size=3)))
    total = draw(st.floats(0.55 if len(reference) == 1 else 0.88, 0.97))
    floors = dict.fromkeys(regular, total / len(regular))
    values, slope = draw(st.lists(st.integers(0, 3), min_size=1, max_size=4)), draw(st.booleans())

    def transition(v):
        digest = zlib.crc32(repr(v).encode())
        weights = [(digest >> 3 * j) % 4 + (j == 0) for j in range(len(alphabet))]
        share = (1 - total) / sum(weights)
        return {a: floors.get(a, 0) + share * x for a, x in zip(alphabet, weights, strict=True)}

    return vs.ReferenceStringTree(
        alphabet,
        reference,
        lambda k: values[k % len(values)] + slope * k // 2,
        transition if draw(st.integers(0, 3)) else transition(()),
        floors,
    )


@st.composite
def finite_trees(draw):
    """Incomplete trees with a fallback row and zeros. The first symbol is always regular."""
    alphabet = draw(st.sampled_from([(0, 1), ("x", "y", "z")]))
    words = st.lists(st.sampled_from(alphabet), max_size=3).map(tuple)
    table = {}
    for context in dict.fromkeys([(), *draw(st.lists(words, max_size=8))]):
        weights = [draw(st.integers(3, 6)), *(draw(st.integers(0, 4)) for _ in alphabet[1:])]
        table[context] = {a: x / sum(weights) for a, x in zip(alphabet, weights, strict=True)}
    return vs.FiniteTree(table, alphabet)


def full_tree(size, depth):
    rng = np.random.default_rng(0)
    contexts = itertools.product(range(size), repeat=depth)
    return vs.FiniteTree({v: dict(enumerate(rng.dirichlet([4] * size))) for v in contexts})


def no_regular_symbol():
    rows = {"a": {"b": 0.7, "c": 0.3}, "b": {"a": 0.4, "c": 0.6}, "c": {"a": 0.8, "b": 0.2}}
    return vs.FiniteTree({**rows, "ab": {"a": 0.9, "c": 0.1}}, "abc")


def deep_tree(depth):
    """A complete binary tree: one long branch, with a leaf at each turning."""
    rng = np.random.default_rng(0)
    branch = tuple(rng.integers(2, size=depth).tolist())
    contexts = [branch, *((1 - branch[k], *branch[k + 1 :]) for k in range(depth))]
    chances = rng.uniform(0.3, 0.7, len(contexts)).tolist()
    return vs.FiniteTree({v: {0: 1 - p, 1: p} for v, p in zip(contexts, chances, strict=True)})
