"""The tables in which an automaton keeps what it learns, sized for the job."""

from collections.abc import Callable

import numpy as np

from ..partition import Partition
from ..trees import ContextTree, ReferenceStringTree
from ..trees.base import finite_alphabet
from ..trees.laws import raw_law
from ..trees.reference import has_own_rule
from .answers import Answers, LawRows
from .automaton import ROOT, Automaton
from .cuts import CutTable

MOST_ENTRIES = 2**22
"""Cap on each table of the automaton: 90 MB in all, but only what is used is touched."""

_LEAST_ENTRIES = 2**14  # even one symbol may need a long run before it
_ENTRIES_A_SYMBOL = 32  # a new context takes a state for each symbol that it adds to a known one
_STATES_A_ROW = 4  # most states are on the way to a context, and need no row of their own
_FEWEST = 4  # states, or rows: the first two of each are reserved

# A short state has the span's length. The automaton makes one whether a context needs it or not.
_MOST_SHORT_STATES = 2**12
_VISITS_A_STATE = 64  # a short state repays its making once it is met about this often


class Memory:
    """What is known of a tree, at first nothing.

    It lasts one call of ``sample``, so it is never stale. It outlasts a path that is started again.
    """

    def __init__(self, tree: ContextTree, n: int, paths: int) -> None:
        self._tree = tree
        self._size = size = len(finite_alphabet(tree, "compile"))
        self._span = _span(size, n, paths)
        self._reference = _reference(tree)

        entries = min(_LEAST_ENTRIES + _ENTRIES_A_SYMBOL * n * paths, MOST_ENTRIES)
        states = max(entries // size, _FEWEST)
        self._older = np.zeros(states * size, np.uint32)
        self._after = np.zeros(states * size, np.uint32)
        self._row_after = np.zeros(states * size, np.uint32)
        self._depths = np.zeros(states, np.uint32)
        self._rows = np.zeros(states, np.uint32)
        self._lengths = np.zeros(states, np.int64)
        self._newest_state = np.array([ROOT], np.int64)

        rows = max(states // _STATES_A_ROW, _FEWEST)
        self._laws = LawRows(CutTable(Partition(tree), rows))
        if tree.same_law:
            self._laws.add(raw_law(tree, ()), ())  # it takes FIRST_ROW

    def automaton(self, x: np.ndarray, tick: Callable[[], object]) -> Automaton:
        """An automaton on these tables, for a kernel that writes its codes in ``x``.

        ``tick`` is called before each long context.
        """
        answers = Answers(self._tree, self._laws, x.data, tick)
        return Automaton(
            older=self._older,
            after=self._after,
            row_after=self._row_after,
            depths=self._depths,
            rows=self._rows,
            lengths=self._lengths,
            newest_state=self._newest_state,
            without_w=np.zeros(2, np.int64),
            reference=self._reference,
            cuts=self._laws.table.cuts,
            size=self._size,
            span=self._span,
            same_law=bool(self._tree.same_law),
            ask_length=answers.length_at_distance if len(self._reference) else answers.length,
            ask_row=answers.row,
        )


def _span(size: int, n: int, paths: int) -> int:
    """The greatest length at which the job can afford a state for every word."""
    repaid = n * paths // _VISITS_A_STATE
    affordable = min(repaid, n**2, _MOST_SHORT_STATES)  # a short window has no use for long states
    span = 0
    while max(size, 2) ** (span + 1) <= affordable:
        span += 1
    return span


def _reference(tree: ContextTree) -> np.ndarray:
    """The codes of w, or none if the tree does not find its contexts by a reference string."""
    codes: list[int] = []
    if isinstance(tree, ReferenceStringTree) and not has_own_rule(tree):
        codes = tree.alphabet.encode(tree.reference)
    return np.array(codes, np.uint32)
