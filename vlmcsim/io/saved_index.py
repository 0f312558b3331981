"""The index of a crosstab, once ``to_csv`` or ``reset_index`` has made columns of its levels."""

import re
from typing import Any

import pandas as pd

from . import labels


def count_levels(frame: pd.DataFrame) -> int:
    """How many leading columns were the index.

    They are the fewest that tell the rows apart, and any more that are named like the first.
    """
    levels = _leading_symbols(frame)
    for count in range(len(levels), 0, -1):
        if not _tell_rows_apart(levels[:count]):
            return 0
        is_needed = not _tell_rows_apart(levels[: count - 1])
        stem = _stem(frame.columns[count - 1])
        is_named_alike = stem != "" and stem == _stem(frame.columns[0])
        if is_needed or is_named_alike:
            return count
    return 0


def contexts(frame: pd.DataFrame, levels: int) -> list[tuple[str, ...]]:
    """The first cells of each row, spelt as the later columns spell them."""
    names = set(map(str, frame.columns[levels:]))

    def label(cell: Any) -> str:
        return str(cell) if str(cell) in names else labels.without_point(cell)

    columns = [_unmerged(frame.iloc[:, j]) for j in range(levels)]
    return [tuple(map(label, cells)) for cells in zip(*columns, strict=True)]


def _unmerged(column: pd.Series) -> list[Any]:
    """A workbook gives a merged cell's value in its first row alone. One blank is a context."""
    cells = column.tolist()
    blanks = [row for row, cell in enumerate(cells) if isinstance(cell, str) and not cell]
    if len(blanks) > 1 and blanks[0] > 0:
        for row in blanks:
            cells[row] = cells[row - 1]
    return cells


def _leading_symbols(frame: pd.DataFrame) -> list[list[str]]:
    """The cells of the first columns, for as long as most of them name later columns."""
    names = [labels.without_point(name) for name in frame.columns]
    levels: list[list[str]] = []
    for j, name in enumerate(names):
        is_symbol = labels.INTEGER.fullmatch(name) or any(name in cells for cells in levels)
        is_extra = labels.IGNORED.fullmatch(name) and not labels.UNNAMED.fullmatch(name)
        if is_symbol or is_extra:
            break
        cells = [labels.without_point(cell) for cell in _unmerged(frame.iloc[:, j])]
        later = set(names[j + 1 :])
        if 2 * sum(cell in later for cell in cells) <= len(cells):
            break
        levels.append(cells)
    return levels


def _tell_rows_apart(levels: list[list[str]]) -> bool:
    rows = list(zip(*levels, strict=True))
    return bool(rows) and len(set(rows)) == len(rows)


def _stem(name: Any) -> str:
    """The name without its number, as in row_1 or symbol.1."""
    return re.sub(r"[._]?\d+$", "", str(name))
