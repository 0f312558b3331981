"""Drop the rows that are no contexts and the columns that are no symbols."""

from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from ..alphabets import Alphabet, Symbol, Word
from . import columns, labels, numbers
from .draft import Draft
from .layout import Table


def trimmed_draft(
    table: Table,
    contexts: list[Word],
    values: pd.DataFrame,
    given: Alphabet | None,
    notes: list[str],
) -> Draft:
    """What is left of the table when its cells are read as these values, with each row's law."""
    keep = np.ones(len(contexts), bool)
    keep[-1] = not _ends_in_margin(table, contexts[-1], values, given)
    if table.is_crosstab:
        keep &= values.sum(axis=1).to_numpy() != 0  # pasts that were never seen
    if not keep.all():
        cells = list(compress(table.contexts, keep))
        table = replace(table, contexts=cells, body=table.body[keep])
        contexts = list(compress(contexts, keep))
        values = values[keep]

    if given is not None:
        names = [_column_of(symbol, values, table.header) for symbol in given]
    elif _has_only_symbols(table, values, has_margin=not keep[-1]):
        names = list(values)
    else:
        lengths = [len(v) for v in contexts]
        names = columns.symbols(values, _used_columns(contexts, values), lengths, notes)
    if not names:
        raise ValueError(f"No column at {table.header} names a symbol.")
    values = columns.pick(values, names)
    return Draft(table, contexts, values, numbers.laws(table, values, notes), notes)


def _ends_in_margin(table: Table, last: Word, values: pd.DataFrame, given: Alphabet | None) -> bool:
    """Whether the last row holds totals, and ``last`` is no context."""
    label = table.contexts[-1]
    if table.has_levels:
        label = label[0]
    if table.source.own or np.ndim(label) > 0:
        return False
    if given is not None and str(label) in map(str, given):
        return False
    return columns.is_margin(values, label, spells_a_context=set(last) <= set(values))


def _column_of(symbol: Symbol, values: pd.DataFrame, header: str) -> Any:
    for name in values:
        if name == symbol or str(name) == str(symbol):
            return name
    escaped = labels.escape(symbol)
    if escaped not in values:
        raise ValueError(f"The symbol {symbol!r} has no column at {header}.")
    return escaped


def _has_only_symbols(table: Table, values: pd.DataFrame, has_margin: bool) -> bool:
    """Whether the table's origin shows that every column is a symbol."""
    if table.of_words:
        return True
    if table.source.own and numbers.sum_to_one(values.to_numpy()).all():
        return True
    if table.was_long:  # unless it is a wide table, melted with its other columns
        return not any(map(columns.may_be_added, values))
    has_total = columns.is_total(values.columns[-1])
    return table.is_crosstab and not has_total and not has_margin


def _used_columns(contexts: list[Word], values: pd.DataFrame) -> set[Any]:
    """The columns of numbers whose labels occur in the contexts, in any letter case."""
    parts = {str(a).lower() for a in set().union(*contexts)}
    has_numbers = values.notna().any().items()
    return {a for a, filled in has_numbers if filled and str(a).lower() in parts}
