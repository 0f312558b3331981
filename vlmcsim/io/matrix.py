"""Transition matrices whose rows have no labels, and so come in the order of the columns."""

import contextlib
import re
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..alphabets import Alphabet
from . import headings, labels, numbers, saved_index

_LEADING_ZERO = re.compile(r"0\d+")


@contextlib.contextmanager
def doubts_told() -> Iterator[list[str]]:
    """Collects the doubt that a table may be a matrix. It joins an error, or else is a warning."""
    doubts: list[str] = []
    try:
        yield doubts
    except ValueError as error:
        if not doubts:
            raise
        raise ValueError(f"{doubts[0]} If it is no matrix, the fault is: {error}") from None
    for doubt in doubts:
        warnings.warn(f"{doubt} It was not read as a matrix.", stacklevel=4)


def with_row_labels(frame: pd.DataFrame, given: Alphabet | None, doubts: list[str]) -> pd.DataFrame:
    """The frame with its columns' labels on its rows, if it is a matrix that only numbers them."""
    names, index = frame.columns, frame.index
    if not isinstance(index, pd.RangeIndex) or index.name is not None or names.nlevels > 1:
        return frame
    if len(index) != len(names) or set(map(str, index)) == set(map(str, names)):
        return frame
    rows = frame.to_numpy(object).tolist()
    if not lacks_row_labels(names.tolist(), rows, given, "the header", doubts):
        return frame
    return frame.set_axis(names.rename("context"))


def lacks_row_labels(
    top: list[Any], rows: list[list[Any]], given: Alphabet | None, header: str, doubts: list[str]
) -> bool:
    """Whether these rows are a matrix, and ``top`` its symbols. Note what may or may not be."""
    names = [str(name) for name in top]
    rows = rows[: len(names) + 1]  # enough to show that there are too many
    if not _are_bare_numbers(names, rows):
        return False
    is_square = len(rows) == len(names)
    if is_square and len(set(names)) < len(names):
        return False
    if is_square and given is not None and set(names) == set(map(str, given)):
        return True

    first_column = [str(cells[0]).strip() for cells in rows]
    if _spell_contexts(first_column, names[1:]) or headings.is_long_header(names):
        return False
    if saved_index.count_levels(pd.DataFrame(rows, columns=names, dtype=object)) > 1:
        return False
    if not is_square:
        _refuse_other_shapes(top, rows, header)
        return False
    if _sum_to_one(rows):
        return True
    if _name_other_parts(names):
        return False
    if not _are_whole(first_column):
        return True  # these are no contexts, and the check of the rows will find their fault
    if given is not None or _are_plainly_words(names, first_column):
        return False
    other_header = "the header word,count" if len(names) == 2 else "a header with context in it"
    doubts.append(
        f"The table is ambiguous: {header} may name the symbols of a matrix of counts with no row "
        f"labels, or the first column may hold words. For the matrix, pass "
        f"alphabet={labels.symbols(names)!r}. Otherwise give the table {other_header}."
    )
    return False


def _are_bare_numbers(names: list[str], rows: list[list[Any]]) -> bool:
    """Whether there are only numbers, under labels that could all be symbols."""
    if len(names) < 2 or not rows or any(len(cells) != len(names) for cells in rows):
        return False
    if labels.UNNAMED.fullmatch(names[0]) or any(map(labels.is_context_header, names)):
        return False
    return all(numbers.is_number(cell) for cells in rows for cell in cells)


def _readings(rows: list[list[Any]]) -> list[np.ndarray]:
    cells = pd.DataFrame(rows, dtype=object)
    return [values.to_numpy() for values in numbers.readings(cells, None)]


def _sum_to_one(rows: list[list[Any]]) -> bool:
    return any(numbers.sum_to_one(values).all() for values in _readings(rows))


def _are_whole(cells: list[Any]) -> bool:
    return any(map(numbers.are_whole, _readings([cells])))


def _spell_contexts(cells: list[str], names: list[str]) -> bool:
    """Whether the cells differ, and are spelt with these labels or with their level numbers."""
    if len(set(cells)) < len(cells) or (len(names) == 1 and len(cells) > 1):
        return False
    levels = {str(k) for k in range(1, len(names) + 1)}
    for known in (set(names), levels):
        split = labels.Splitter(known)
        if all(known.issuperset(split(cell)) for cell in cells):
            return True
    return False


def _name_other_parts(names: list[str]) -> bool:
    """Whether the labels are those of a list of words, a long table or a wide one."""
    if not numbers.is_number(names[0]) and all(map(numbers.is_number, names[1:])):
        return True
    if headings.is_word(names[0]) or names[0].lower() in ("state", "symbol"):
        return True
    if sum(headings.time(name) is not None for name in names) > 1:
        return True
    are_letters = all(len(name) == 1 for name in names)  # as in y,n
    return not are_letters and any(map(headings.is_amount, names))


def _are_plainly_words(names: list[str], cells: list[str]) -> bool:
    """Whether the first column holds 00, 01, …, or else 1, 2, 3, … where the header does not."""
    if any(map(_LEADING_ZERO.fullmatch, [names[0], *cells])):
        return True
    return _count_up([names[0], *cells]) and not _count_up(names)


def _count_up(cells: list[str]) -> bool:
    if not all(map(labels.INTEGER.fullmatch, cells)):
        return False
    return bool((np.diff([int(cell) for cell in cells]) == 1).all())


def _refuse_other_shapes(top: list[Any], rows: list[list[Any]], header: str) -> None:
    """Whole rows of probabilities leave no column for the contexts."""
    if _are_whole([cells[0] for cells in [top, *rows] if numbers.is_number(cells[0])]):
        return
    if len(rows) + 1 == len(top) and _sum_to_one([top, *rows]):
        raise ValueError(
            f"The matrix has no header: {header} holds probabilities. Add a line above it that "
            "names the symbols."
        )
    if _sum_to_one(rows):
        raise ValueError(
            f"The rows have no labels, and there is not one for each of the {len(top)} symbols at "
            f"{header}. Add a first column named context."
        )
