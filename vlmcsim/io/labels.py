"""Symbols as column labels, and contexts as the text of one cell."""

import ast
import re
import unicodedata
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote, unquote

import numpy as np

from ..alphabets import Alphabet, Symbol

INTEGER = re.compile(r"0|-?[1-9][0-9]*")
PREFIXED = re.compile(r"([np])(?:_(.+)|r?\s*\(\s*(.+?)\s*\|.*\))", re.IGNORECASE)
UNNAMED = re.compile(r"|unnamed: \d+|\.\.\.\d+", re.IGNORECASE)
IGNORED = re.compile(
    r"|kind|freq|total|depth|cutoff|accuracy|auc|index|id|notes|remarks|unnamed: \d+|\.\.\.\d+",
    re.IGNORECASE,
)
"""Columns that other software adds. Such a name is taken as a symbol only on evidence."""

_WITH_POINT = re.compile(rf"({INTEGER.pattern})\.0")
_ESCAPE = "py:"
_PLAIN = re.compile(r"\w([\w. /-]*[\w.])?")
_EMPTY = re.compile(r"∅|\[\]|(character|integer|numeric|factor|logical)\(0\)")
_VECTOR = re.compile(r"c?\((.*)\)|\[(.*)\]")
_ITEM = re.compile(r"'[^']*'|\"[^\"]*\"|[^\s;]+")
_MARKS = {",": ",", "|": r"\|", ";": ";", " ": r"\s", "-": r"(?<=\S)-(?=\S)"}
_RANGE = re.compile(r"(0|[1-9]\d{0,4}):(0|[1-9]\d{0,4})")


def is_context_header(cell: object) -> bool:
    return bool(re.fullmatch(r"contexts?( \((oldest|newest) first\))?", str(cell).strip().lower()))


def stripped(label: Any) -> Any:
    return label.strip() if isinstance(label, str) else label


def without_point(cell: Any) -> str:
    """The cell as text, with 1.0 as 1. One missing value makes pandas turn integers into floats."""
    text = str(cell).strip()
    match = _WITH_POINT.fullmatch(text)
    return match[1] if match else text


def escape(symbol: Symbol) -> str:
    """A label for a symbol that plain text would change: its Python literal, percent-encoded."""
    symbol = symbol.item() if isinstance(symbol, np.generic) else symbol
    label = _ESCAPE + quote(repr(symbol), safe="'")
    try:
        if symbols([label]) == [symbol]:
            return label
    except ValueError:
        pass
    raise TypeError(f"The symbol {symbol!r} cannot go in a table: use numbers, text or tuples.")


def for_alphabet(alphabet: Alphabet) -> dict[Symbol, str]:
    """A label for each symbol, such that ``symbols`` gives back the same values and types."""
    if all(type(a) is int for a in alphabet):
        return {a: str(a) for a in alphabet}
    numeric = all(isinstance(a, str) and INTEGER.fullmatch(a) for a in alphabet)

    def plain(a: Symbol) -> bool:
        if numeric or not isinstance(a, str) or not _PLAIN.fullmatch(a) or "  " in a:
            return False
        reserved = IGNORED.fullmatch(a) or PREFIXED.fullmatch(a) or a.lower().startswith("context")
        return not reserved and unicodedata.is_normalized("NFC", a)

    return {a: a if plain(a) else escape(a) for a in alphabet}


def symbols(labels: Sequence[Any]) -> list[Symbol]:
    """Integers if every label is written as one, and otherwise text. So 001 and NA stay text."""
    if all(INTEGER.fullmatch(str(label)) for label in labels):
        return list(map(int, labels))
    return [_unescape(label) if str(label).startswith(_ESCAPE) else label for label in labels]


def separator(labels: Sequence[str]) -> str:
    """What goes between the symbols of a context when it is written."""
    if all(len(label) == 1 for label in labels):
        return ""
    return "|" if any(" " in label for label in labels) else " "


class Splitter:
    """Splits the text of a context into labels. It never cuts through one that is written out."""

    def __init__(self, labels: set[str]) -> None:
        self._labels, self._letters = labels, {label for label in labels if len(label) == 1}
        self._long = [label for label in labels if len(label) > 1]
        self._plain = not any(map(self._letters.issuperset, self._long))

    def __call__(self, cell: str) -> tuple[str, ...]:
        if self._plain and self._letters.issuperset(cell):
            return tuple(cell)
        if cell in self._labels:
            return (cell,)
        if without_point(cell) in self._labels:
            return (without_point(cell),)
        if _EMPTY.fullmatch(cell):
            return ()
        if ends := _RANGE.fullmatch(cell):
            first, last = int(ends[1]), int(ends[2])
            step = 1 if first <= last else -1
            return tuple(map(str, range(first, last + step, step)))
        if vector := _VECTOR.fullmatch(cell):
            inside = vector[vector.lastindex or 1].strip()
            parts = (
                inside.split(",")
                if "," in inside or inside in self._labels
                else _ITEM.findall(inside)
            )
            tidy = lambda a: a if a in self._labels else a.strip("\"'").removesuffix(".")
            return tuple(map(tidy, filter(None, map(str.strip, parts))))
        whole = "".join(label for label in self._long if label in cell)
        marks = [
            form for mark, form in _MARKS.items() if mark not in whole + "".join(self._letters)
        ]
        parts = [*filter(None, map(str.strip, re.split("|".join(marks) or "\t", cell)))]
        return tuple(
            "".join(parts) if self._letters and not whole and not self._words(parts) else parts
        )

    def _words(self, parts: list[str]) -> bool:
        return any(part.lower() == label.lower() for part in parts for label in self._long)


def _unescape(label: str) -> Symbol:
    try:
        return ast.literal_eval(unquote(label.removeprefix(_ESCAPE)))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        raise ValueError(f"The label {label!r} is not '{_ESCAPE}' and a Python literal.") from None
