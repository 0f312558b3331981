"""Trees given by a finite table (Figure 1a), such as those fitted to data."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _display
from .._checks import integer, refuse_masked
from .._rounding import to_digits
from ..alphabets import Alphabet, Symbol, Word, WordLike
from .base import ContextTree, overrides
from .laws import finite_law, raw_law
from .states import States
from .suffixes import Suffixes

_EXPECTED = (
    "The table must map each context to a mapping from symbol to probability, or be a square "
    "matrix. For any other DataFrame use vlmcsim.tree_from_pandas."
)


class FiniteTree(ContextTree):
    """A bounded probabilistic context tree (§2.1).

    A past uses its longest listed suffix, so a context may also be the suffix of a longer one,
    and the empty context is a fallback. The floor of a symbol is its least probability.

    A subclass may override ``law``, and a floor is then lowered if the new law needs it. The
    contexts are always those of the table: for another rule, subclass ``ContextTree``.

    Args:
        table: Maps each context, oldest symbol first, to a mapping from symbol to probability.
            A symbol left out of a row has probability 0. Or a square transition matrix, whose
            rows sum to 1.
        alphabet: The symbols in order. By default, in the order that the rows first name them; for
            a matrix, 0, 1, 2, … or the labels of a DataFrame.

    See Also:
        Chapter 2 of the book defines these trees, and Chapter 12 fits one to data.

    Examples:
        >>> laws = {"a": (0.5, 0.5), "ab": (0.9, 0.1), "bb": (0.2, 0.8)}
        >>> tree = vs.FiniteTree({v: dict(zip("ab", p)) for v, p in laws.items()})
        >>> tree.context("aab"), tree.epsilon
        (('a', 'b'), {'a': 0.2, 'b': 0.1})
    """

    alphabet: Alphabet
    _overrides_read = False
    _own_laws: np.ndarray | None = None  # what a subclass's ``law`` gives, row for row

    def __init__(
        self,
        table: Mapping[Any, Mapping[Symbol, float]] | ArrayLike,
        alphabet: Iterable[Symbol] | None = None,
    ) -> None:
        if not isinstance(table, Mapping):
            table, alphabet = _from_matrix(table, alphabet), None
        if not all(hasattr(r, "items") for r in table.values()):
            raise TypeError(_EXPECTED)
        if not table:
            raise ValueError("The table is empty: a tree needs at least one context.")
        if alphabet is None:
            alphabet = dict.fromkeys(a for law in table.values() for a, _ in law.items())
        self.alphabet = Alphabet(alphabet)  # the floors follow from the table
        self._rows: dict[Word, int] = {}
        self._table = np.empty((len(table), len(self.alphabet)))
        for row, (key, law) in enumerate(table.items()):
            try:
                context = self.alphabet.word(key)
            except ValueError as error:
                raise ValueError(f"{error} It occurs in the context {key!r}.") from None
            if self._rows.setdefault(context, row) != row:
                raise ValueError(f"The context {self.alphabet.spell(context)} is listed twice.")
            self._table[row] = finite_law(self.alphabet, {}, law, context)
        self._floors = _least(self.alphabet, self._table)

    @classmethod
    def unchecked(cls, contexts: list[Word], laws: np.ndarray, alphabet: Alphabet) -> FiniteTree:
        """For a reader that has checked that the contexts differ, and that each row is a law."""
        tree = cls.__new__(cls)
        tree.alphabet, tree._table = alphabet, laws  # noqa: SLF001
        tree._rows = {context: row for row, context in enumerate(contexts)}  # noqa: SLF001
        tree._floors = _least(alphabet, laws)  # noqa: SLF001
        return tree

    def _read_overrides(self) -> None:
        """Take in a subclass's methods. This waits for first use, when its constructor is done."""
        if self._overrides_read:
            return
        self._overrides_read = True  # already, since those methods may use this tree
        try:
            if overrides(self, FiniteTree, "context_length"):
                self._require_listed_contexts()
            if overrides(self, FiniteTree, "law"):
                self._own_laws = np.array([self._checked_row(v) for v in self._rows])
                self._floors = _least(self.alphabet, np.minimum(self._table, self._own_laws))
        except BaseException:
            self._overrides_read = False
            raise

    def _require_listed_contexts(self) -> None:
        """Raise unless ``context_length`` agrees with the table, at each end of the tree."""
        older = self.alphabet[:1] * self.depth
        for end in self._suffixes.ends(self.alphabet):
            for past in (end, older + end):
                if self.context_length(past) != self._suffixes.longest(past):
                    raise TypeError(
                        f"{type(self).__name__} overrides context_length, and departs from its "
                        f"table for the past {self.alphabet.spell(past)}. The contexts of a "
                        "FiniteTree are those listed. For another rule, subclass ContextTree."
                    )

    def _checked_row(self, context: Word) -> list[float]:
        return finite_law(self.alphabet, {}, raw_law(self, context), context)

    @property
    def _laws(self) -> np.ndarray:
        """What ``law`` gives, with a row for each context."""
        self._read_overrides()
        return self._table if self._own_laws is None else self._own_laws

    @cached_property
    def _suffixes(self) -> Suffixes:
        return Suffixes(self._rows)

    @property
    def epsilon(self) -> dict[Symbol, float]:
        self._read_overrides()
        return super().epsilon

    @cached_property
    def depth(self) -> int:
        """The length of the longest context."""
        return max(map(len, self._rows))

    @cached_property
    def total_length(self) -> int:
        """The symbols in all the contexts, which bounds the number of ``states``."""
        return sum(map(len, self._rows))

    @property
    def is_deep(self) -> bool:
        """Whether there may be far more states than contexts, so that listing them is dear."""
        return self.total_length > max(10_000, 20 * len(self._rows))

    @property
    def table(self) -> dict[Word, dict[Symbol, float]]:
        """Each context with its probabilities, in the order given."""
        self._read_overrides()
        if self._own_laws is None:
            return {context: self.law(context) for context in self._rows}
        return {v: dict(zip(self.alphabet, self._checked_row(v), strict=True)) for v in self._rows}

    def contexts(self, depth: int | None = None) -> list[Word]:
        """The listed contexts of length at most ``depth`` (all by default), shortest first."""
        self._read_overrides()
        depth = self.depth if depth is None else integer(depth, "depth", 0)
        return sorted((v for v in self._rows if len(v) <= depth), key=len)

    def has_suffix_property(self) -> bool:
        """Whether no context is a suffix of another (Definition 2.1)."""
        self._read_overrides()
        return self._suffixes.lists_only_leaves()

    def is_complete(self) -> bool:
        """Whether every infinite past has a listed suffix (Definition 2.2)."""
        self._read_overrides()
        return self._complete

    @cached_property
    def _complete(self) -> bool:
        """Kept, since the samplers ask at every call."""
        return self._suffixes.covers(self.alphabet)

    def required_context(self, word: WordLike) -> Word:
        listed = self.alphabet.word(word)  # a listed context names its own row, inner or not
        return listed if listed in self._rows else super().required_context(listed)

    def context_length(self, past: Sequence[Symbol]) -> int | None:
        return self._suffixes.longest(past)

    def checked_length(self, past: Sequence[Symbol]) -> int | None:
        self._read_overrides()
        return self._suffixes.longest(past)

    def law(self, context: Word) -> dict[Symbol, float]:
        return dict(zip(self.alphabet, self._table[self._rows[context]].tolist(), strict=True))

    @cached_property
    def states(self) -> States:
        """The tree as a Markov chain."""
        return States(self.alphabet, list(self._rows), self._laws)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, FiniteTree)
            and self.alphabet == other.alphabet
            and self.table == other.table
        )

    def __hash__(self) -> int:
        return hash((self.alphabet, len(self._rows)))

    def __repr__(self) -> str:
        size = f"{len(self._rows)} contexts, depth {self.depth}, {len(self.alphabet)} symbols"
        return f"<FiniteTree: {size}>"

    def _repr_html_(self) -> str:
        shown = self.alphabet[:8]
        more = ["…"] if len(self.alphabet) > 8 else []
        rows = [
            [self.alphabet.spell(v), *(to_digits(p, 4) for p in self._laws[row, :8]), *more]
            for v, row in list(self._rows.items())[:20]
        ]
        if len(self._rows) > 20:
            rows.append(["…"])
        header = ["context", *(f"p({a})" for a in shown), *more]
        return _display.table(repr(self)[1:-1], rows, header)


def _least(alphabet: Alphabet, laws: np.ndarray) -> dict[Symbol, float]:
    """The least probability of each symbol, where that is positive."""
    least = laws.min(axis=0).tolist()
    return {a: p for a, p in zip(alphabet, least, strict=True) if p > 0}


def _from_matrix(matrix: Any, alphabet: Iterable[Symbol] | None) -> dict[Word, dict[Symbol, float]]:
    refuse_masked(matrix, "probabilities", "If they are zeros, pass matrix.filled(0).")
    if hasattr(matrix, "columns"):  # a DataFrame, whose rows need not be in its columns' order
        alphabet = Alphabet(matrix.columns if alphabet is None else alphabet)
        if not set(matrix.index) == set(matrix.columns) == set(alphabet):
            raise TypeError(_EXPECTED)
        matrix = matrix.reindex(index=list(alphabet), columns=list(alphabet))
    try:
        rows = np.asarray(matrix.toarray() if hasattr(matrix, "toarray") else matrix, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(_EXPECTED) from None
    if rows.ndim != 2:
        raise TypeError(_EXPECTED)
    symbols = Alphabet(range(len(rows)) if alphabet is None else alphabet)
    if rows.shape != (len(symbols),) * 2:
        raise ValueError(f"The matrix must be square, with {len(symbols)} rows, not {rows.shape}.")
    if np.allclose(rows.sum(axis=0), 1) and not np.allclose(rows.sum(axis=1), 1):
        raise ValueError(
            "The columns of the matrix sum to 1, but its rows do not. Each row must be the law of "
            "the next symbol: pass the transpose."
        )
    laws = (dict(zip(symbols, row, strict=True)) for row in rows.tolist())
    return {(a,): law for a, law in zip(symbols, laws, strict=True)}
