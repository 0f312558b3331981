"""Where a DataFrame keeps its contexts."""

import re
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from . import labels, saved_index

_R_VECTOR = re.compile(r"c\(.*|\d+:\d+")
SAMPLE = 1000  # contexts: enough to show how they are written


@dataclass(frozen=True)
class Source:
    """What is known of a table beyond its cells."""

    line: int | None = None  # of the header, if the table is from a file
    quoted: bool = True  # whether the contexts were marked as text, and so kept their zeros
    own: bool = False  # whether this library wrote it


@dataclass(frozen=True)
class Table:
    """A context for each row of ``body``, whose columns are still to be sorted out."""

    contexts: list[Any]
    body: pd.DataFrame
    heading: str  # of the contexts
    source: Source
    typed: bool = False  # whether the labels are the symbols themselves, as in a crosstab
    has_levels: bool = False  # whether it is a crosstab with a level for each symbol of a context
    was_long: bool = False  # whether it had a row for each context and next symbol
    of_words: bool = False  # whether it was a list of words, so that every column is a symbol

    @property
    def header(self) -> str:
        """Where the header is, for a message."""
        return "the header" if self.source.line is None else f"line {self.source.line}"

    @property
    def is_crosstab(self) -> bool:
        return self.typed or self.has_levels

    def place(self, row: int) -> str:
        label = self.body.index[row : row + 1].tolist()[0]
        return f"{'row' if self.source.line is None else 'line'} {label!r}"

    def is_from_r(self) -> bool:
        """Whether it looks like the output of R's mixvlmc."""
        if any(_R_VECTOR.fullmatch(str(cell)) for cell in self.contexts[:SAMPLE]):
            return True
        return "freq" in self.body and str(self.contexts[0]).isdigit()


def find_contexts(frame: pd.DataFrame, source: Source) -> Table:
    """Take the contexts from a column of that name, the index, or else the first columns."""
    if frame.columns.empty:
        raise ValueError("The table has no columns: it needs one for each symbol.")
    frame = frame.set_axis(frame.columns.get_level_values(-1), axis=1)
    names, index = frame.columns.tolist(), frame.index
    named = [j for j, name in enumerate(names) if labels.is_context_header(name)]
    rows_are_numbered = source.line is not None or _is_default(index)
    levels = saved_index.count_levels(frame) if rows_are_numbered and not named else 0
    if levels > 1:
        contexts = saved_index.contexts(frame, levels)
        return Table(contexts, frame.iloc[:, levels:], "", source, has_levels=True)
    if source.line is None and not levels:
        parts = {a for level in range(index.nlevels) for a in index.get_level_values(level)}
        numeric = all(map(pd.api.types.is_numeric_dtype, frame.dtypes))
        fits = names[named[0]] in parts if named else numeric or index.dtype.kind != "i"
        if fits or labels.is_context_header(index.name):
            return _from_index(frame, parts, source)
    if len(names) < 2:
        raise ValueError(f"The table needs contexts and a column for each symbol, not {names}.")
    if named:
        j = named[0]
    elif _starts_with_row_names(frame):
        j = 1
    else:
        j = 0
    others = frame.iloc[:, [k for k in range(len(names)) if k != j]]
    return Table(frame.iloc[:, j].tolist(), others, str(names[j]), source)


def _from_index(frame: pd.DataFrame, parts: set[Any], source: Source) -> Table:
    """The table whose index holds its contexts. It is a crosstab if their parts label columns."""
    index = frame.index
    table = Table(index.tolist(), frame, str(index.name), source)
    if labels.is_context_header(index.name) or _is_size_of_groups(frame):
        return table
    shared = parts.intersection(frame.columns)
    # After read_csv the labels are text, and the index may be numbers.
    as_text = {labels.without_point(part) for part in parts - shared}.intersection(frame.columns)
    has_levels = index.nlevels > 1 and bool(shared or as_text)
    return replace(table, typed=bool(shared) and not as_text, has_levels=has_levels)


def _is_size_of_groups(frame: pd.DataFrame) -> bool:
    """Whether it is ``groupby(...).size()`` as a frame, where the label 0 is no symbol."""
    names = frame.columns.tolist()
    if names == [0]:
        return frame.index.nlevels > 1 and frame.columns.name is None
    *keys, last = names
    return last == 0 and _is_default(frame.index) and all(isinstance(key, str) for key in keys)


def _is_default(index: pd.Index) -> bool:
    return index.name is None and index.equals(pd.RangeIndex(len(index)))


def _starts_with_row_names(frame: pd.DataFrame) -> bool:
    """An unnamed first column holds row names if text, or the empty context alone, is beside it."""
    if not labels.UNNAMED.fullmatch(str(frame.columns[0])):
        return False
    beside = frame.iloc[:, 1].astype(str)
    if beside.tolist() == [""] and str(frame.iat[0, 0]) in ("0", "1"):
        return True
    return not beside.str.fullmatch(r"[-+\d.,eE%]*").all()
