"""From the cells of a table to numbers, and from those to laws."""

import math
import re
from typing import Any

import numpy as np
import pandas as pd

from ..trees.laws import TOLERANCE
from .layout import Table


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{group} '’\xa0\u202f]\d{{3}})+|\d*"
    return re.compile(rf"([+-]?)({whole})(?:[{decimal}](\d*))?([eE][+-]?\d{{1,3}})?\s*(%?)", re.A)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_PLAIN = re.compile(r"[0-9.,e-]*")
_MOST_ROUNDING = 0.2  # of a row's sum, however many columns it has
_FREQUENCY_SLACK = 0.01  # well above the error of frequencies printed to three significant digits


def is_number(cell: Any) -> bool:
    """Whether it is one under either decimal mark."""
    return any(not math.isnan(_number(cell, mark)) for mark in _PATTERNS)


def check_amount(cell: Any, table: Table, row: int) -> None:
    """Refuse what can be neither a count nor a probability."""
    if any(_number(cell, mark) >= 0 for mark in _PATTERNS):
        return
    fault = "not a number: write a count or a probability"
    if is_number(cell):
        fault = "negative"
    elif cell == "":
        fault = "empty: write 0"
    raise ValueError(f"The value {str(cell)!r} at {table.place(row)} is {fault}.")


def are_frequencies(values: np.ndarray) -> bool:
    """Whether they sum to 1 all together, up to rounding."""
    return abs(values.sum() - 1) <= _FREQUENCY_SLACK or bool(sum_to_one(values.reshape(1, -1))[0])


def readings(body: pd.DataFrame, decimal: str | None) -> list[pd.DataFrame]:
    """The cells as numbers or NaN, under each decimal mark that reads the most of them."""
    if decimal not in (None, *_PATTERNS):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}.")
    cells = body.to_numpy().ravel()
    if cells.dtype.kind in "iuf":
        return [_shaped(np.where(np.isfinite(cells), cells, np.nan), body)]
    plain = None if decimal == "," else _plain_numbers(cells)
    if plain is not None:
        return [_shaped(plain, body)]

    which, distinct = _distinct(cells)  # a sparse table has few
    marks = [decimal] if decimal else list(_PATTERNS)
    found = [np.array([_number(cell, mark) for cell in distinct], float) for mark in marks]
    if np.array_equal(found[0], found[-1], equal_nan=True):
        return [_shaped(found[0][which], body)]
    tables = [values[which] for values in found]
    unread = [np.isnan(values).sum() for values in tables]
    best = [values for values, count in zip(tables, unread, strict=True) if count == min(unread)]
    return [_shaped(values, body) for values in best]


def _plain_numbers(cells: np.ndarray) -> np.ndarray | None:
    """The quick way, for text whose points are plainly decimal points."""
    try:
        text = ",".join(cells.tolist())
        if _PLAIN.fullmatch(text) and (",0." in text or "." not in text):
            return np.asarray_chkfinite(cells.astype(float))
    except (TypeError, ValueError):
        pass
    return None


def _distinct(cells: np.ndarray) -> tuple[np.ndarray, list[Any]]:
    """Which of the different cells each one is, and those cells."""
    try:
        which, distinct = pd.factorize(cells, use_na_sentinel=False)
    except TypeError:  # some hold lists
        return np.arange(len(cells)), list(cells)
    return which, list(distinct)


def _shaped(values: np.ndarray, body: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(values.reshape(body.shape), body.index, body.columns, copy=False)


def _number(cell: Any, mark: str) -> float:
    if not isinstance(cell, str):
        number = isinstance(cell, int | float | np.number) or hasattr(cell, "as_integer_ratio")
        return float(cell) if number and math.isfinite(cell) else math.nan
    match = _PATTERNS[mark].fullmatch(cell.strip().replace("−", "-").replace("\xa0%", "%"))
    if not match or not (match[2] or match[3]):
        return math.nan
    sign, whole, fraction, exponent, percent = match.groups(default="")
    power = int(exponent[1:] or 0) - 2 * len(percent)
    value = float(f"{sign}{re.sub(r'[^0-9]', '', whole) or 0}.{fraction}e{power}")
    return value if math.isfinite(value) else math.nan


def are_whole(values: np.ndarray) -> bool:
    return bool((np.floor(values) == values).all())


def sum_to_one(values: np.ndarray) -> np.ndarray:
    """For each row, whether it sums to 1, given the rounding that the table shows."""
    shown = values[values != 0]
    digits = next((d for d in range(2, 9) if (abs(shown.round(d) - shown) < 1e-15).all()), 9)
    rounding = 0.5 * 10.0**-digits * values.shape[1]
    return abs(values.sum(axis=1) - 1) <= min(rounding, _MOST_ROUNDING) + TOLERANCE


def laws(table: Table, frame: pd.DataFrame, notes: list[str]) -> np.ndarray:
    """A law for each row, from counts, probabilities, or joint probabilities."""
    values = frame.to_numpy(copy=True)
    _refuse_bad_cells(table, frame)
    _refuse_transpose(table, values)
    totals = values.sum(axis=1)
    if not totals.all():
        raise ValueError(
            f"The row at {table.place(totals.argmin())} is all zero, so it gives no law. Remove it "
            "to fall back on a shorter context, or fill it in."
        )
    if are_whole(values) or (len(values) > 1 and abs(totals.sum() - 1) < 1e-9):
        return values / totals[:, None]
    if table.of_words and abs(totals.sum() - 1) > TOLERANCE and are_frequencies(values):
        return values / totals[:, None]
    i = _first_non_law(values)
    if i is not None:
        raise ValueError(
            f"The row at {table.place(i)} sums to {totals[i]:.6g}. Either every row holds "
            "probabilities that sum to 1, up to rounding, or every row holds whole counts."
        )
    rounded = np.flatnonzero(abs(totals - 1) > TOLERANCE * (1 if table.source.own else 0.999))
    if len(rounded):
        values[rounded] /= totals[rounded, None]
        notes.append(
            f"Rounded probabilities were renormalised in {len(rounded)} of {len(values)} rows; the "
            f"first, at {table.place(rounded[0])}, sums to {totals[rounded[0]]:.6g}."
        )
    return values


def _first_non_law(values: np.ndarray) -> int | None:
    """The first row that does not sum to 1, if there is one."""
    are_laws = sum_to_one(values)
    return None if are_laws.all() else int(are_laws.argmin())


def _refuse_transpose(table: Table, values: np.ndarray) -> None:
    if min(values.shape) < 2 or not sum_to_one(values.T).all():
        return
    if are_whole(values) and len(values) != values.shape[1]:
        return  # counts, of symbols that each occur once
    i = _first_non_law(values)
    if i is not None:
        raise ValueError(
            f"The columns sum to 1, but {table.place(i)} sums to {values[i].sum():.6g}. Each row "
            "must be the law of the next symbol: transpose the matrix, or in a long table swap the "
            "contexts and the next symbols."
        )


def _refuse_bad_cells(table: Table, frame: pd.DataFrame) -> None:
    values = frame.to_numpy()
    is_good = values >= 0
    if is_good.all():
        return
    row, column = divmod(int(is_good.argmin()), values.shape[1])
    name = frame.columns[column]
    cell = str(table.body[name].iloc[row])
    fault = "not a number"
    if values[row, column] < 0:
        fault = "negative"
    elif not cell:
        fault = "empty: write 0"
    elif cell == "nan":
        fault = "not a number: if it never occurred, write 0, as fillna(0) does"
    raise ValueError(f"The value {cell!r} of {name!r} at {table.place(row)} is {fault}.")
