"""A log of events has a row for each step, and no counts. It is data to fit, and no tree."""

import pandas as pd

from . import headings, long, numbers
from .layout import Table


def question_log(frame: pd.DataFrame, table: Table, notes: list[str]) -> None:
    """Refuse one or two columns of symbols, if no other column can hold their counts.

    A column with a name such as time can, unless some row's symbols come again.
    """
    if table.source.own or table.is_crosstab or long.is_wide(table):
        return
    frame = long.with_named_index(frame)
    columns = [frame.iloc[:, j] for j in long.named_columns(frame)]
    stamps = [column for column in columns if headings.is_stamp(column.name)]
    rest = [column for column in columns if not headings.is_stamp(column.name)]
    symbols = [column for column in rest if headings.time(column.name) is not None]
    others = [column for column in rest if headings.time(column.name) is None]
    if len(columns) == 2 and _is_dated_series(*columns):
        symbols, others = rest, []
    elif len(columns) == 2 and _may_be_dated(*columns) and not _are_single(columns[0]):
        notes.append(_doubt(columns[0], table))
    if len(symbols) not in (1, 2) or any(map(_may_hold_counts, others)):
        return

    if _may_be_counted(symbols, columns, stamps):
        notes.append(_doubt(stamps[0], table))
        return
    if stamps:
        cause = f"the column {stamps[0].name!r} at {table.header} only dates or labels each row"
    elif len(symbols) == 2 and not others and symbols[0].map(str).duplicated().any():
        cause = f"no column at {table.header} holds counts"
    else:
        return
    raise ValueError(
        f"The table looks like a log of events: {cause}. Pass its column of symbols, in time "
        "order, to fit_tree. If a column does hold counts, name it count."
    )


def _doubt(stamp: pd.Series, table: Table) -> str:
    return (
        f"The table was read as counts, but the name {stamp.name!r} at {table.header} suggests a "
        "log of events. If each row is an event, pass the symbols to fit_tree instead. Otherwise "
        "name the column of counts count."
    )


def _may_be_counted(
    symbols: list[pd.Series], columns: list[pd.Series], stamps: list[pd.Series]
) -> bool:
    """Whether the table makes sense as counts too, whatever the names of its stamps suggest."""
    if not stamps:
        return False
    if len(symbols) == 2:
        pairs = set(zip(*(column.map(str) for column in symbols), strict=True))
        return len(pairs) == len(columns[0]) and any(map(_are_numbers, stamps))
    if len(columns) > 2:
        return False
    words, counts = columns  # as in a list of words
    if not _are_numbers(counts) or words.map(str).duplicated().any():
        return False
    if words is not stamps[0]:
        return True
    return _overlap(words) and headings.time(counts.name) is None


def _are_single(column: pd.Series) -> bool:
    """Whether each cell is one character. The day 3 may be a symbol, but 1950 is no word."""
    return all(len(str(cell)) == 1 for cell in column)


def _overlap(column: pd.Series) -> bool:
    """Whether each cell ends as another begins, as the words of one text do, and dates do not."""
    words = [str(cell) for cell in column]
    return {word[1:] for word in words} <= {word[:-1] for word in words}


def _are_numbers(column: pd.Series) -> bool:
    return all(map(numbers.is_number, column))


def _may_be_dated(first: pd.Series, second: pd.Series) -> bool:
    """Whether times stand beside values that are not called counts."""
    is_time = headings.is_stamp(first.name) and not headings.is_word(str(first.name))
    return is_time and not headings.is_amount(second.name)


def _is_dated_series(first: pd.Series, second: pd.Series) -> bool:
    """Whether those values are few, and keep coming back."""
    return _may_be_dated(first, second) and 2 * second.map(str).nunique() <= len(second)


def _may_hold_counts(column: pd.Series) -> bool:
    return headings.is_amount(column.name) or numbers.is_number(column.iloc[0])
