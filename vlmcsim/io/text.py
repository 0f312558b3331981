"""From the lines of a file to a DataFrame of text: delimiters, titles and R's vectors."""

import csv
import re
from typing import NamedTuple

import pandas as pd

from ..alphabets import Alphabet
from . import headerless, matrix
from .headings import is_long_header
from .labels import is_context_header
from .layout import Source

_DELIMITERS = "\t;,| "  # in order of preference
_HEADER_WITHIN = 100  # lines
_LONGEST_LINE = 100_000  # characters that are read of each line, in the search for the header
_WRITTEN = re.compile(r'"[^"]*"(?:,[0-9][.e][0-9.e-]+)+\n')  # a row of write_tree's


class _Header(NamedTuple):
    lines_above: int
    delimiter: str


def to_frame(
    lines: list[str], given: Alphabet | None, doubts: list[str]
) -> tuple[pd.DataFrame, Source]:
    """The rows below the header, indexed by line, without blank rows and padding."""
    lines = headerless.with_tabs(lines)
    skipped, delimiter = _find_header(lines)
    reader = csv.reader(lines[skipped:], delimiter=delimiter, skipinitialspace=True)
    try:
        numbered = ((skipped + reader.line_num, _tidy(raw)) for raw in reader)
        rows = {line: cells for line, cells in numbered if cells}
    except csv.Error as error:
        raise ValueError(f"Cannot read line {skipped + reader.line_num}: {error}.") from None
    first = next(iter(rows))
    top, *below = rows.values()
    if matrix.lacks_row_labels(top, below, given, f"line {first}", doubts):
        labelled = [[label, *cells] for label, cells in zip(top, below, strict=True)]
        return pd.DataFrame(labelled, [*rows][1:], ["context", *top], dtype=object), Source(first)

    headerless.refuse_lost_line(lines[:skipped], rows, delimiter)
    if headerless.starts_with_count(list(rows.values())):
        header = ["word", "count"]
    else:
        header = rows.pop(first)
    column = next((j for j, name in enumerate(header) if is_context_header(name)), None)
    # R's write.table gives the row names no header cell.
    if all(len(cells) == len(header) + 1 for cells in rows.values()) and (
        column is None or all(cells[0] == str(k) for k, cells in enumerate(rows.values(), 1))
    ):
        header, column = ["", *header], 0 if column is None else column + 1
    for line, cells in rows.items():
        if len(cells) > len(header):
            raise ValueError(
                f"The row at line {line} has {len(cells)} cells, but the header has "
                f"{len(header)}. Put quotes around a cell that holds the delimiter."
            )
        cells += [""] * (len(header) - len(cells))
    frame = pd.DataFrame([*rows.values()], [*rows], header, dtype=object)
    quoted = any(f'"{cells[column or 0]}"' in lines[k - 1] for k, cells in rows.items())
    own = lines[0].startswith("context") and all(map(_WRITTEN.fullmatch, lines[1:]))
    return frame, Source(first, quoted, own)


def _find_header(lines: list[str]) -> _Header:
    """The first line with a cell 'context' beside another. Or else the top of the widest rows."""
    lines = lines[:_HEADER_WITHIN]
    rows_by = {mark: [_cells(line, mark) for line in lines] for mark in _DELIMITERS}
    for number, line in enumerate(lines):
        for delimiter, rows in rows_by.items():
            may_be_title = delimiter == " " and '"context"' not in line  # it can use the word too
            if _names_contexts(rows[number]) and not may_be_title:
                return _Header(number, delimiter)
    for delimiter, rows in rows_by.items():
        top = _top_of_table(rows)
        if top is not None:
            return _Header(top, delimiter)
    raise ValueError(
        f"No header in the first {_HEADER_WITHIN} lines: it needs a column of contexts and "
        "one for each symbol, separated by commas, semicolons or tabs."
    )


def _cells(line: str, delimiter: str) -> list[str]:
    reader = csv.reader([line[:_LONGEST_LINE]], delimiter=delimiter, skipinitialspace=True)
    return _tidy(next(reader, []))


def _names_contexts(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) > 1 and any(map(is_context_header, filled))


def _top_of_table(rows: list[list[str]]) -> int | None:
    """The first row that is about as wide as the last. None if the last has one cell."""
    width = next((len(cells) for cells in reversed(rows) if cells), 0)
    if width < 2:
        return None
    # A title may be as wide as a long table, so look for that table's own header first.
    for number, cells in reversed(list(enumerate(rows))):
        if len(cells) == width and is_long_header(cells):
            return number
    least = max(width - 1, 2)  # R gives its row names no header cell
    return next(number for number, cells in enumerate(rows) if len(cells) >= least)


def _tidy(cells: list[str]) -> list[str]:
    """Trim a row. R's write.csv leaves c(1, 0, 0) unquoted, so join what its commas have split."""
    cells = [*map(str.strip, cells)]
    if "c(" in "".join(cells):
        for j in range(len(cells)):
            while j + 1 < len(cells) and cells[j].startswith("c(") and not cells[j].endswith(")"):
                cells[j] += f", {cells.pop(j + 1)}"
    while cells and not cells[-1]:
        cells.pop()
    return cells
