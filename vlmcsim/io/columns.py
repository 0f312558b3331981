"""Which columns are symbols. A name is only a hint: the numbers and the contexts decide."""

import re
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from . import labels
from .numbers import sum_to_one

TOTAL = re.compile(r"all|sum|(row |grand )?totals?|freq|count|size|n|\[n\]", re.IGNORECASE)
_SETTLE = "Pass alphabet= to say which columns are symbols."

Names = list[Any]


def pick(values: pd.DataFrame, names: Names) -> pd.DataFrame:
    """These columns, even if their labels are booleans or tuples."""
    if names == values.columns.tolist():
        return values
    place = {name: j for j, name in enumerate(values.columns)}
    return values.iloc[:, [place[name] for name in names]]


def is_margin(values: pd.DataFrame, label: Any, spells_a_context: bool) -> bool:
    """Whether the last row, under this label, only adds up the others."""
    if len(values) < 2:
        return False
    names_a_total = is_total(label)
    if label != values.columns[-1]:
        return names_a_total and not spells_a_context
    if not names_a_total and values.shape[1] <= 2:
        return False  # two equal counts would pass for one and its total
    cells = values.to_numpy()
    return _last_row_is_sum(cells) and _last_row_is_sum(cells.T)


def symbols(
    values: pd.DataFrame, used: Collection[Any], lengths: list[int], notes: list[str]
) -> Names:
    """The columns that are symbols, given those that contexts use and the contexts' lengths."""
    if all(name in used for name in values):
        return list(values)
    possible = _possible(values, used)
    likely = _likely(values, possible, used)
    guesses = [likely, possible, *_narrower_guesses(values, possible, used)]

    if _may_be_probabilities(pick(values, likely).to_numpy()):
        for guess in guesses:
            if guess and sum_to_one(pick(values, guess).to_numpy()).all():
                return guess
        return _without_total(values, likely)  # the whole table may sum to 1

    unused = [name for name in possible if name not in used]
    sums = [pick(values, guess).sum(axis=1).to_numpy() for guess in guesses]
    for name in reversed(unused):
        parts = _parts_of(values[name], guesses, sums)
        if parts is None:
            continue
        if not is_total(name):
            note = f"The column {name!r} is the sum of the others, so it was left out."
            notes.append(f"{note} {_SETTLE}")
        return parts

    for name in unused:
        _note_doubt(values[name], name in likely, lengths, notes)
    return likely


def may_be_added(name: Any) -> bool:
    """Whether other software adds a column of this name."""
    return is_total(name) or _is_extra(name, used=())


def is_total(name: Any) -> bool:
    return TOTAL.fullmatch(str(name)) is not None


def _is_extra(name: Any, used: Collection[Any]) -> bool:
    """Whether other software adds a column of this name, and no context shows it to be a symbol."""
    if name in used or not isinstance(name, str):
        return False
    return labels.IGNORED.fullmatch(name) is not None


def _last_row_is_sum(cells: np.ndarray) -> bool:
    return np.allclose(cells[-1], cells[:-1].sum(axis=0))


def _possible(values: pd.DataFrame, used: Collection[Any]) -> Names:
    """Every column, except an extra one with a cell that is no number."""
    is_full = values.notna().all()
    return [name for name, full in is_full.items() if full or not _is_extra(name, used)]


def _likely(values: pd.DataFrame, possible: Names, used: Collection[Any]) -> Names:
    """Those that are not extra, and not all text. One row cannot tell text from a slip."""
    has_number = dict(values.notna().any().items())
    plain = [name for name in possible if not _is_extra(name, used)]
    return [name for name in plain if name in used or has_number[name] or len(values) == 1]


def _narrower_guesses(values: pd.DataFrame, possible: Names, used: Collection[Any]) -> list[Names]:
    """Those that could hold probabilities; the same without the extra ones; and those in use."""
    largest = dict(values.max().items())
    small = [name for name in possible if name in used or largest[name] <= 1]
    small_and_plain = [name for name in small if not _is_extra(name, used)]
    in_use = [name for name in possible if name in used]
    return [small, small_and_plain, in_use]


def _may_be_probabilities(cells: np.ndarray) -> bool:
    """Whether there are fractions, or only 0s and 1s beside cells that are not numbers."""
    if (np.floor(cells) < cells).any():
        return True
    return bool(np.isnan(cells).any()) and not (cells > 1).any()


def _without_total(values: pd.DataFrame, names: Names) -> Names:
    if len(names) < 3 or not is_total(names[-1]):
        return names
    last_is_sum = _last_row_is_sum(pick(values, names).to_numpy().T)
    return names[:-1] if last_is_sum else names


def _parts_of(total: pd.Series, guesses: list[Names], sums: list[np.ndarray]) -> Names | None:
    """The first guess whose other columns add up to this one. ``sums`` are the guesses' own."""
    if len(total) == 1 and not is_total(total.name):
        return None  # in one row, that may well be chance
    counts = total.to_numpy()
    for guess, whole in zip(guesses, sums, strict=True):
        rest = whole - counts if total.name in guess else whole
        if np.array_equal(rest, counts):
            parts = [name for name in guess if name != total.name]
            if len(parts) > 1:
                return parts
    return None


def _note_doubt(column: pd.Series, is_kept: bool, lengths: list[int], notes: list[str]) -> None:
    """Point out a column of counts that no context uses, if it may have been taken wrongly."""
    counts_up = bool((column.diff().iloc[1:] == 1).all())
    is_numbering = counts_up or column.tolist() == lengths
    if is_kept:
        if is_numbering and len(column) > 2:
            note = f"The column {column.name!r} was kept, but it may just number the rows."
            notes.append(f"{note} {_SETTLE}")
        return
    has_fallback = 0 in lengths  # only then can a symbol be in no context
    has_fractions = (column % 1).any()
    if has_fallback and not is_numbering and not has_fractions:
        note = f"The column {column.name!r} was left out, but it may be a symbol."
        notes.append(f"{note} {_SETTLE}")
