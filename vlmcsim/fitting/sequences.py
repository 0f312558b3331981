"""Data in the forms that people keep them, as sequences of codes."""

import collections
import contextlib
import itertools
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..alphabets import Alphabet, Symbol
from . import containers, nesting
from .containers import is_missing, listed
from .places import Sequences

Row = list[Any] | str | np.ndarray  # one sequence; an array holds only integers or booleans

_FEW_SYMBOLS = 20  # so many different symbols are allowed, however short the data
_LEAST_RUN = 4  # rows, before a column that counts up is taken to number them
_GAP = -1  # the code of a missing value
_LONGEST_PATH = 4096
_READ_IT = 'Read the file first, and pass its symbols. The guide "Fitting a tree" shows how.'


def read(
    data: Any, alphabet: Iterable[Symbol] | None, missing: str, doubts: list[str]
) -> tuple[Alphabet, Sequences]:
    """The alphabet, and the stretches with no missing value. A guess is noted in ``doubts``."""
    if missing not in ("error", "split"):
        raise ValueError(f"missing must be 'error' or 'split', not {missing!r}.")
    given = None if alphabet is None else Alphabet(alphabet)
    table = containers.as_table(data)
    rows = _rows(data, given, doubts) if table is None else _table_rows(table, given, doubts)
    values, which = _distinct_values(rows)

    present = [value for value in values if not is_missing(value)]
    symbols = given or _alphabet_of(present, data, len(which))
    is_padded = table is not None and table.isna().any(axis=None)
    has_gaps = is_padded or len(present) < len(values)
    if given is None and has_gaps and all(map(_is_whole, symbols)):
        symbols = Alphabet(map(int, symbols))  # only the NaNs had made them floats

    codes = _codes(values, symbols, missing)[which]
    lengths = np.array([len(row) for row in rows], np.intp)
    if missing == "error":
        _refuse_gaps(codes, lengths)
    sequences = _cut(codes, lengths, symbols)
    if sequences.longest == 1 and len(sequences.codes) > 1:
        doubts.append("No sequence has more than one symbol, so no memory could be looked for.")
    return symbols, sequences


def _rows(data: Any, alphabet: Alphabet | None, doubts: list[str]) -> list[Row]:
    """Each sequence in data that are not a table."""
    if isinstance(data, str):
        if _names_a_file(data):
            doubts.append(f"{data!r} names a file, but its own letters were the data. {_READ_IT}")
        return [data]
    if isinstance(data, os.PathLike):
        raise TypeError(f"{os.fspath(data)!r} is a path, and not the data. {_READ_IT}")
    if isinstance(data, pd.api.typing.SeriesGroupBy):
        return [group.tolist() for _, group in data]
    if containers.is_table_of_groups(data):
        raise TypeError(
            'Choose a column of the groups, as in df.groupby("user")["page"], or with Polars '
            'df.group_by("user").agg("page")["page"].'
        )
    if isinstance(data, set | frozenset | Mapping) or not isinstance(data, Iterable):
        kind = type(data).__name__
        raise TypeError(f"Pass one sequence, such as a column, or a list of them, not a {kind}.")
    numbers = containers.whole_numbers(data)
    if numbers is not None:
        return [numbers]
    items = listed(data)
    if containers.is_categorical(data) or not nesting.are_sequences(items, alphabet, doubts):
        return [items]
    return _nested_rows(items, alphabet, doubts)


def _names_a_file(text: str) -> bool:
    if len(text) > _LONGEST_PATH or not text.isprintable():
        return False
    return os.path.isfile(os.path.expanduser(text))


def _nested_rows(items: list[Any], alphabet: Alphabet | None, doubts: list[str]) -> list[Row]:
    """The items as sequences. If each has one entry they are a column, as their array would be."""
    rows = [None if is_missing(item) else _entries(item) for item in items]
    present: list[Row] = [row for row in rows if row is not None]
    if len(rows) > 1 and all(len(row) == 1 for row in present):
        return _column_rows([None if row is None else row[0] for row in rows], alphabet, doubts)
    return present


def _entries(item: Any) -> list[Any]:
    """One of several sequences, which may be stored as a table with one column."""
    table = containers.as_table(item)
    if table is not None:
        item = table.to_numpy(object)
    if isinstance(item, np.ndarray) and item.shape[1:] == (1,):
        item = item.ravel()
    return listed(item)


def _column_rows(cells: list[Any], alphabet: Alphabet | None, doubts: list[str]) -> list[Row]:
    if not nesting.are_sequences(cells, alphabet, doubts, cells=True):
        return [cells]
    return [listed(cell) for cell in cells if not is_missing(cell)]


def _table_rows(table: pd.DataFrame, alphabet: Alphabet | None, doubts: list[str]) -> list[Row]:
    """One sequence to a row. Missing values at its ends only pad it to the table's width."""
    if table.shape[1] == 1:
        return _column_rows(np.asarray(table).ravel().tolist(), alphabet, doubts)
    _note_a_column_apart(table, doubts)
    rows: list[Row] = []
    for row, filled in zip(table.to_numpy(object), table.notna().to_numpy(), strict=True):
        places = np.flatnonzero(filled)
        if len(places):
            rows.append(row[places[0] : places[-1] + 1].tolist())
    return rows


def _note_a_column_apart(table: pd.DataFrame, doubts: list[str]) -> None:
    try:
        columns = [set(column.dropna()) for _, column in table.items()]
    except TypeError:
        raise ValueError("The table's cells hold sequences: pass that column alone.") from None
    spread = collections.Counter(itertools.chain.from_iterable(columns))
    for j, values in enumerate(columns):
        own = {value for value in values if spread[value] == 1}
        outnumber_the_rest = len(own) > len(spread) - len(own)
        is_numbering = _counts_up(table.iloc[:, j].tolist())
        if own and own == values:
            sign = "shares no value with the others"
        elif is_numbering and (own or len(values) > _FEW_SYMBOLS):
            sign = "counts up from row to row"
        elif outnumber_the_rest:
            sign = "has more values of its own than the others have in all"
        else:
            continue
        doubts.append(
            f"Each row was taken as one sequence, but the column {table.columns[j]!r} {sign}. "
            "If it names the rows, drop it or make it the index. If a row is one event, pass "
            'groups such as df.groupby("user")["page"].'
        )
        return


def _counts_up(cells: list[Any]) -> bool:
    """Whether these are 1, 2, 3, … from any start, for too long to be chance."""
    if len(cells) < _LEAST_RUN or type(cells[0]) is not int:
        return False
    return list(map(str, cells)) == [str(cells[0] + k) for k in range(len(cells))]


def _distinct_values(rows: list[Row]) -> tuple[list[Any], np.ndarray]:
    """The different values as they first occur, and which of them each entry is."""
    first = rows[0] if rows else []
    if isinstance(first, str):
        points = np.frombuffer(first.encode("utf-32-le", "surrogatepass"), "<u4")
        which, letters = pd.factorize(points)
        return list(map(chr, letters.tolist())), which
    if isinstance(first, np.ndarray):
        which, numbers = pd.factorize(first)
        return numbers.tolist(), which

    number: dict[Any, int] = collections.defaultdict(itertools.count().__next__)
    entries = itertools.chain.from_iterable(rows)
    try:
        which = np.fromiter(map(number.__getitem__, entries), np.intp)
    except TypeError as error:
        raise ValueError(f"The data are nested too deeply to be symbols: {error}.") from None
    return list(number), which


def _alphabet_of(present: list[Symbol], data: Any, size: int) -> Alphabet:
    """The symbols seen: in a categorical's own order, or else sorted if they can be."""
    if not present or len(present) > max(size / 2, _FEW_SYMBOLS):
        raise ValueError(
            f"There are {len(present)} different symbols among {size}, which is too few data to "
            "fit. Put measurements in a few classes first. For several texts, give alphabet=."
        )
    seen = set(present)
    ordered = [a for a in containers.categories(data) if a in seen]
    if ordered:
        return Alphabet(ordered)
    with contextlib.suppress(TypeError):  # symbols that cannot be sorted
        present = sorted(present)
    return Alphabet(present)


def _is_whole(value: Any) -> bool:
    return isinstance(value, float) and value.is_integer()


def _codes(values: list[Any], symbols: Alphabet, missing: str) -> np.ndarray:
    known = set(symbols)
    codes = np.full(len(values), _GAP, np.int32)
    for k, value in enumerate(values):
        if not is_missing(value) and (missing == "error" or value in known):
            codes[k] = symbols.code(value)
    return codes


def _refuse_gaps(codes: np.ndarray, lengths: np.ndarray) -> None:
    gaps = np.flatnonzero(codes == _GAP)
    if len(gaps):
        row = np.searchsorted(lengths.cumsum(), gaps[0], side="right")
        raise ValueError(
            f"Sequence {row + 1} has a missing value at position {gaps[0] - lengths[:row].sum()}. "
            "Pass missing='split' to cut it there."
        )


def _cut(codes: np.ndarray, lengths: np.ndarray, symbols: Alphabet) -> Sequences:
    """Leave out the gaps. A sequence starts with each row, and after each gap."""
    filled = codes != _GAP
    if not filled.any():
        raise ValueError("No value in the data is in the alphabet, which is too few data to fit.")
    is_start = np.concatenate([[True], ~filled])
    is_start[lengths.cumsum()] = True
    is_start = is_start[:-1][filled]

    starts = np.flatnonzero(is_start)
    known = np.arange(len(is_start))
    known -= np.repeat(starts, np.diff(starts, append=len(known)))
    return Sequences(codes[filled].astype(symbols.code_type), known, len(symbols))
