"""The alphabet A of §2: symbols, words, and the integer codes that stand for them in arrays."""

import itertools
import numbers
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ._checks import integer, refuse_masked

Symbol = Any
Word = tuple[Symbol, ...]
WordLike = Any
"""A sequence of symbols, a ``Sample``, a string of one-character symbols, or a lone symbol."""

_LARGEST = 2**16
_WITHOUT_GAPS = "Pass each stretch that has no gap on its own."


class Past(Sequence[Symbol]):
    """A read-only view of ``x[start]``, …, ``x[stop - 1]``. A slice of it is a tuple."""

    def __init__(self, x: Any, start: int, stop: int) -> None:
        self._x, self._times = x, range(start, stop)

    def __len__(self) -> int:
        return len(self._times)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return tuple([self._x[t] for t in self._times[at]])
        return self._x[self._times[at]]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, tuple) and len(other) != len(self):
            return False  # without copying a long past
        return self[:] == other


class _Words:
    """What finite and infinite alphabets share."""

    _letters: dict[str, Symbol] = {}

    def code(self, symbol: Symbol) -> int:
        """The position of ``symbol`` in the alphabet, counted from 0."""
        raise NotImplementedError

    def __getitem__(self, code: Any) -> Symbol:
        raise NotImplementedError

    def word(self, word: Any) -> Word:
        """Turn a sequence, a string such as ``"121"`` or a lone symbol into a checked tuple."""
        return tuple(map(self.__getitem__, self.encode(word)))

    def encode(self, word: Any) -> list[int]:
        """The codes of the symbols of a word, given in any form that ``word`` accepts."""
        refuse_masked(word, "symbols", _WITHOUT_GAPS)
        if hasattr(word, "__array__") and not isinstance(word, str):
            word = np.asarray(word).tolist()
        if isinstance(word, list | tuple) and word and isinstance(word[0], list | np.ndarray):
            raise ValueError(
                f"Expected one sequence of symbols, not a batch of {len(word):,} rows. "
                "Pass one row, such as np.asarray(batch)[0], or loop over the rows. "
                "If the sequence is a column of a table, pass that column."
            )
        if isinstance(word, set | frozenset):
            raise TypeError(f"A word is ordered, so it cannot be the set {word!r}.")
        if isinstance(word, str) and self._letters:
            word = [self._letters.get(letter, letter) for letter in word]
        elif isinstance(word, str):
            word = [word] if word else []
        elif not isinstance(word, Iterable):
            word = [word]
        return list(map(self.code, word))

    def codes(self, word: Any) -> np.ndarray:
        """``encode`` as an array, and quickly for a long array of numbers or text."""
        refuse_masked(word, "symbols", _WITHOUT_GAPS)
        if (
            hasattr(word, "__array__")
            and np.ndim(word) == 1
            and np.asarray(word).dtype.kind in "iuU"
        ):
            symbols, places = np.unique(np.asarray(word), return_inverse=True)
            return np.array(self.encode(symbols), np.intp)[places]
        return np.array(self.encode(word), np.intp)

    def spell(self, word: Iterable[Symbol]) -> str:
        """A word as text, oldest symbol first, with the middle of a very long one left out."""
        parts = [str(symbol) for symbol in word]
        if len(parts) > 60:
            parts[28:-28] = ["…"]
        return ("" if self._letters else " ").join(parts) if parts else "∅"


class Alphabet(tuple[Symbol, ...], _Words):
    """A finite alphabet: a tuple of distinct hashable symbols."""

    def __new__(cls, symbols: Iterable[Symbol]) -> "Alphabet":
        if isinstance(symbols, set | frozenset) or not isinstance(symbols, Iterable):
            raise TypeError(
                f"The alphabet must be an ordered collection such as (1, 2), not {symbols!r}: "
                "its order fixes the partition of [0, 1)."
            )
        listed = itertools.islice(symbols, _LARGEST + 1)
        return super().__new__(cls, (a.item() if isinstance(a, np.generic) else a for a in listed))

    def __init__(self, symbols: Iterable[Symbol]) -> None:
        if not self:
            raise ValueError("The alphabet is empty.")
        if len(self) > _LARGEST:
            raise ValueError(
                f"The alphabet has more than {_LARGEST:,} symbols. "
                "For the infinite alphabet 1, 2, 3, … pass vlmcsim.Naturals()."
            )
        self._codes: dict[Symbol, int] = {}
        for code, symbol in enumerate(self):
            if not isinstance(symbol, Hashable):
                raise TypeError(f"The symbol {symbol!r} is not hashable.")
            if isinstance(symbol, float) and symbol != symbol:
                raise ValueError("NaN cannot be a symbol: it does not equal itself.")
            if self._codes.setdefault(symbol, code) != code:
                raise ValueError(f"The symbol {symbol!r} is repeated in the alphabet.")
        letters = {str(symbol): symbol for symbol in self}
        if len(letters) == len(self) and all(len(letter) == 1 for letter in letters):
            self._letters = letters
        self.code_type = np.min_scalar_type(len(self) - 1)

    def code(self, symbol: Symbol) -> int:
        """The position of ``symbol`` in the alphabet, counted from 0."""
        try:
            return self._codes[symbol]
        except (KeyError, TypeError):
            shown = ", ".join(map(repr, self[:10])) + (", …" if len(self) > 10 else "")
            raise ValueError(f"Unknown symbol {symbol!r}: the alphabet is ({shown}).") from None

    @cached_property
    def _array(self) -> np.ndarray:
        """The symbols in the smallest signed NumPy type that changes none of them."""
        kinds = {type(symbol) for symbol in self}
        if kinds == {int}:
            for dtype in (np.int8, np.int16, np.int32, np.int64):
                if np.iinfo(dtype).min <= min(self) and max(self) <= np.iinfo(dtype).max:
                    return np.array(self, dtype=dtype)
        elif kinds in ({str}, {bool}, {float}) and tuple(np.array(self).tolist()) == self:
            return np.array(self)
        return np.fromiter(self, dtype=object, count=len(self))

    def decode(self, codes: np.ndarray) -> np.ndarray:
        """The symbols that an array of codes stands for."""
        table = self._array
        if table.dtype.kind in "iu" and self == tuple(range(self[0], self[0] + len(self))):
            if self[0] == 0 and codes.itemsize == table.itemsize:
                return codes.view(table.dtype)
            return np.add(codes, table[0], dtype=table.dtype, casting="unsafe")
        symbols = np.empty(codes.size, dtype=table.dtype)
        flat, block = codes.reshape(-1), 2**16  # take() widens its indices to eight bytes
        for at in range(0, codes.size, block):
            table.take(flat[at : at + block], out=symbols[at : at + block], mode="clip")
        return symbols.reshape(codes.shape)


@dataclass(frozen=True)
class Naturals(_Words):
    """The infinite alphabet ``first``, ``first + 1``, …: the paper's A = {1, 2, …} (§5).

    Args:
        first: The least symbol.
    """

    first: int = 1
    code_type = np.dtype(np.int64)

    def __post_init__(self) -> None:
        object.__setattr__(self, "first", integer(self.first, "first"))

    def __iter__(self) -> Iterator[int]:
        return itertools.count(self.first)

    def __contains__(self, symbol: Symbol) -> bool:
        return isinstance(symbol, numbers.Integral) and int(symbol) >= self.first

    def __getitem__(self, code: Any) -> int:
        return self.first + code

    def code(self, symbol: Symbol) -> int:
        """The position of ``symbol`` in the alphabet, counted from 0."""
        if symbol not in self:
            raise ValueError(
                f"Unknown symbol {symbol!r}: the alphabet is the integers from {self.first} on."
            )
        return int(symbol) - self.first

    def decode(self, codes: np.ndarray) -> np.ndarray:
        """The symbols that an array of codes stands for."""
        return codes + self.first
