"""A finite tree as a Markov chain in arrays, for the kernels that follow its states."""

import weakref
from typing import NamedTuple

import numpy as np

from ..partition import Partition
from ..trees import FiniteTree
from ..trees.states import States
from .cuts import CutTable
from .source import INDEX_MASK, Cuts, Ints, symbol

JUMP_ENTRIES = 2**21
_LEAST_SLICES, _SLICES_A_SYMBOL = 256, 16  # enough that few slices have a cut in them


class Chain(NamedTuple):
    """The states are those of ``FiniteTree.states``."""

    after: Ints  # the next state: [state · size + symbol]
    jump: Ints  # the same by slice of [0, 1): [slice · states + state]; 0 where a cut falls in it
    rows: Ints  # each state's row of cuts
    last: Ints  # and its last symbol
    cuts: Cuts
    size: int  # of the alphabet
    slices: float  # a power of two, so that u · slices is exact


def step(chain: Chain, state: int, u: float) -> int:
    """The next state: one look-up, unless a cut falls close to u."""
    place = int(u * chain.slices) * len(chain.rows) + state
    following = int(chain.jump[place & INDEX_MASK])
    if following == 0:
        a = symbol(chain.cuts, int(chain.rows[state]), u)
        following = int(chain.after[state * chain.size + a])
    return following


# Keyed by the states, not the tree: equal trees with rows in another order number them differently.
_kept: "weakref.WeakKeyDictionary[States, Chain]" = weakref.WeakKeyDictionary()


def chain_of(tree: FiniteTree) -> Chain:
    """The tables of a tree. The kernels only read them, so they are kept while it lives."""
    alphabet, states, partition = tree.alphabet, tree.states, Partition(tree)
    if states in _kept:
        return _kept[states]
    table = CutTable(partition, len(states.table) + 1)
    for row, (context, law) in enumerate(tree.table.items(), 1):
        table.write(row, law, context)
    cuts = table.cuts

    wanted = max(_LEAST_SLICES, _SLICES_A_SYMBOL * len(alphabet))
    room = max(JUMP_ENTRIES // len(states.row), 1)
    slices = 1 << (min(wanted, room).bit_length() - 1)
    jump = _jumps(states, cuts, slices)
    rows = (states.row + 1).astype(np.uint32)
    tables = states.after.ravel(), jump.ravel(), rows, states.last
    _kept[states] = Chain(*tables, cuts, len(alphabet), float(slices))
    return _kept[states]


def _jumps(states: States, cuts: Cuts, slices: int) -> np.ndarray:
    """The next state for each slice of [0, 1) and each state, or 0 where that is not enough."""
    ends = cuts.ends.reshape(-1, cuts.width)
    edges = np.arange(slices + 1) / slices
    cell = np.zeros((len(states.table), slices), np.intp)  # that holds the start of the slice
    for row, mine in enumerate(ends[1:]):
        cell[row] = mine.searchsorted(edges[:-1], side="right")
    uncut = np.take_along_axis(ends[1:], cell, axis=1) >= edges[1:]
    codes = cuts.symbols[cell]

    following = np.take_along_axis(states.after, codes[states.row], axis=1)
    following[~uncut[states.row]] = 0
    following[states.row < 0] = 0
    return following.T
