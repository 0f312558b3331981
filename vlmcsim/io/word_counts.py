"""Lists of words, each with a count or a frequency. A word's last symbol follows the others."""

import re
from dataclasses import replace

from . import labels, long, meme, numbers
from .layout import Table

_GROUPED = re.compile(r"\d+|[1-9]\d{0,2}(,\d{3})+")


def _value_columns(table: Table) -> list[int]:
    return [j for j, name in enumerate(table.body) if not labels.UNNAMED.fullmatch(str(name))]


def is_list(table: Table) -> bool:
    """Whether it has one column of numbers, whose name is not the only symbol."""
    columns = _value_columns(table)
    if (
        table.source.own
        or table.is_crosstab
        or labels.is_context_header(table.heading)
        or len(columns) != 1
    ):
        return False
    if table.body.index.nlevels > 1:
        return False
    name = str(table.body.columns[columns[0]])
    split = labels.Splitter({name})
    return any(part != name for cell in table.contexts for part in split(str(cell)))


def decimal_mark(table: Table) -> str | None:
    """A point if all are whole counts: among those, 4,000 is not a way to write 4."""
    cells = table.body.iloc[:, _value_columns(table)[0]]
    if all(_GROUPED.fullmatch(str(cell)) for cell in cells):
        return "."
    return None


def widen(table: Table, decimal: str | None) -> Table:
    """A row for each context, and a column for each last symbol."""
    body = table.body.iloc[:, _value_columns(table)]
    table = replace(table, body=body, heading="oldest first", of_words=True)
    cells = [str(cell) for cell in table.contexts]
    if any(" " in cell for cell in cells):
        words = [tuple(cell.split()) for cell in cells]
    else:
        words = [tuple(cell) for cell in cells]
    for row, word in enumerate(words):
        if not word:
            raise ValueError(f"The word at {table.place(row)} is missing. Fill it in.")
        numbers.check_amount(body.iat[row, 0], table, row)
    odd = [row for row, word in enumerate(words) if len(word) != len(words[0])]
    if not odd:
        return long.pivot(replace(table, contexts=[v[:-1] for v in words]), [v[-1] for v in words])
    values = numbers.readings(body, decimal)[0].to_numpy().ravel()
    if min(map(len, words)) == 1 and values.max() <= 1:
        return meme.transitions(table, words, values)
    raise ValueError(
        f"The table looks like counts of words, but their lengths differ: {cells[0]!r} at "
        f"{table.place(0)}, and {cells[odd[0]]!r} at {table.place(odd[0])}. Keep the words of one "
        "length, and restore any leading zeros."
    )
