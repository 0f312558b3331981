"""The tree's answers to an automaton's questions: how long is a context, and what is its law?"""

import operator
from collections.abc import Callable
from typing import Any

from ..alphabets import Word
from ..trees import ContextTree, ReferenceStringTree
from ..trees.base import finite_alphabet
from ..trees.laws import raw_law
from .automaton import FIRST_ROW, SPARE_ROW, TOO_SHORT
from .cuts import CutTable

_FAR = 2**61  # a longer context is out of any run's reach, and would not fit in 64 bits
_SLOW_CONTEXT = 100  # symbols: a longer one may take the tree a while, so progress is shown first
_MOST_LAWS = 2**14  # that are remembered, so that other contexts can share their rows
_BYTE_VALUES = 256
_LARGE_ALPHABET = 256  # then the automaton has room for few states, and a law is slow to read


class LawRows:
    """Gives each law a row in a table of cuts. Contexts with one law share a row, checked once."""

    def __init__(self, table: CutTable) -> None:
        self.table = table
        self._next_row = FIRST_ROW
        self._row_of_law: dict[Any, int] = {}

    def find(self, law: Any, context: Word) -> int:
        """The row that has this law, which is added if it is new."""
        try:
            key = tuple(law.items())
            row = self._row_of_law.get(key)
        except (AttributeError, TypeError):  # not a mapping, or not hashable: the check will say
            return self.add(law, context)
        if row is None:
            row = self.add(law, context)
            if row != SPARE_ROW and len(self._row_of_law) < _MOST_LAWS:
                self._row_of_law[key] = row
        return row

    def add(self, law: Any, context: Word) -> int:
        """Write a law in the next row. Once the table is full, each overwrites the spare row."""
        row = SPARE_ROW
        if self._next_row < self.table.rows:
            row = self._next_row
            self._next_row += 1
        self.table.write(row, law, context)
        return row


class Answers:
    """Reads contexts from the codes that a kernel is writing, and asks the tree about them.

    Args:
        tree: The model.
        laws: Where the laws are kept.
        x: The kernel's codes. Each ``t`` below is an index into them.
        tick: Called before each long context.
    """

    def __init__(
        self, tree: ContextTree, laws: LawRows, x: memoryview, tick: Callable[[], object]
    ) -> None:
        self._tree = tree
        self._laws = laws
        self._x = x
        self._tick = tick
        symbols = tuple(finite_alphabet(tree, "compile"))
        self._decode = _decoder(symbols)
        self._keeps_contexts = len(symbols) > _LARGE_ALPHABET
        self._row_of_context: dict[Word, int] = {}

    def length(self, t: int, shown: int) -> int:
        """The length of the context at t, going by the ``shown`` symbols before it."""
        past = self._decode(self._x[t - shown : t])
        length = self._tree.checked_length(past)
        if length is None:
            return TOO_SHORT
        return min(length, _FAR)

    def length_at_distance(self, t: int, k: int) -> int:
        """The length of a context whose last w is at distance k."""
        tree = self._tree
        assert isinstance(tree, ReferenceStringTree)
        return min(k + len(tree.reference) + tree.lookback(k), _FAR)

    def row(self, t: int, length: int) -> int:
        """The row of cuts for the context of this length at t."""
        if length > _SLOW_CONTEXT:
            self._tick()
        context = self._decode(self._x[t - length : t])
        if self._keeps_contexts and context in self._row_of_context:
            return self._row_of_context[context]
        row = self._laws.find(raw_law(self._tree, context), context)
        if self._keeps_contexts and row != SPARE_ROW and len(self._row_of_context) < _MOST_LAWS:
            self._row_of_context[context] = row
        return row


def _decoder(symbols: Word) -> Callable[[memoryview], Word]:
    """The quickest way to turn codes into a word of these symbols."""
    if all(type(a) is int and 0 <= a < _BYTE_VALUES for a in symbols):
        translation = bytes(symbols).ljust(_BYTE_VALUES)
        return lambda codes: tuple(codes.tobytes().translate(translation))

    def look_up(codes: memoryview) -> Word:
        if len(codes) < 2:  # itemgetter gives a tuple only for two items or more
            return tuple([symbols[code] for code in codes])
        return operator.itemgetter(*codes.tolist())(symbols)

    return look_up
