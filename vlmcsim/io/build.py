"""The one path from a DataFrame to a tree. Each doubt names the argument that settles it."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

from ..alphabets import Alphabet
from ..trees import FiniteTree
from . import direction, events, long, numbers, rows, spelling, word_counts
from .draft import Draft
from .layout import Source, Table, find_contexts
from .symbols import settle_symbols
from .trimming import trimmed_draft

_SAME_LAW = 1e-12  # probabilities this close differ only by rounding


def build_tree(
    frame: pd.DataFrame,
    source: Source,
    order: str | None,
    given: Alphabet | None,
    decimal: str | None,
    levels: bool | None,
) -> FiniteTree:
    """Settle in turn the layout, the decimal mark, the symbols and the order of the contexts."""
    direction.check_name(order)
    notes: list[str] = []
    table, decimal = _settle_layout(frame, source, decimal, notes)
    table = spelling.name_columns(table)
    table = spelling.with_openers(table, given)
    order = direction.stated_order(table, order)

    draft = _settle_decimal_mark(table, decimal, given, notes)
    is_newest_first = order == direction.NEWEST_FIRST
    if is_newest_first:
        draft = replace(draft, contexts=draft.mirrored)
    draft, symbols = settle_symbols(draft, given, levels)
    if order is None:
        draft = direction.settle_index_levels(draft, symbols)
    rows.check(draft, symbols, is_newest_first)

    tree = _tree(draft, symbols)
    if order is None:
        direction.question_oldest_first(draft, tree)
    for note in draft.notes:
        warnings.warn(note, stacklevel=3)
    return tree


def _settle_layout(
    frame: pd.DataFrame, source: Source, decimal: str | None, notes: list[str]
) -> tuple[Table, str | None]:
    """A row for each context and a column for each symbol, and the decimal mark if it is known."""
    table = find_contexts(frame, source)
    if not table.contexts:
        raise ValueError(f"The table has no rows below {table.header}.")
    events.question_log(frame, table, notes)
    if word_counts.is_list(table):
        decimal = decimal or word_counts.decimal_mark(table)
        return word_counts.widen(table, decimal), decimal
    return long.widen(frame, table, notes) or table, decimal


def _settle_decimal_mark(
    table: Table, decimal: str | None, given: Alphabet | None, notes: list[str]
) -> Draft:
    """Try each mark that reads the numbers. If both give laws, they must give the same ones."""
    contexts = spelling.contexts(table)
    drafts, errors = [], []
    for values in numbers.readings(table.body, decimal):
        try:
            drafts.append(trimmed_draft(table, contexts, values, given, list(notes)))
        except ValueError as error:
            errors.append(error)
    if not drafts:
        raise errors[0]

    first, last = drafts[0], drafts[-1]
    row = _row_in_dispute(first.laws, last.laws)
    if row is not None:
        raise ValueError(
            f"The numbers at {first.table.place(row)} are ambiguous: a mark may be a decimal point "
            "or may group thousands. Pass decimal='.' or decimal=','."
        )
    return first


def _row_in_dispute(laws: np.ndarray, others: np.ndarray) -> int | None:
    """The row on which two readings differ most, if they differ."""
    if laws is others:
        return None
    if laws.shape != others.shape:
        return 0
    gaps = abs(laws - others).max(axis=1)
    return int(gaps.argmax()) if gaps.max() > _SAME_LAW else None


def _tree(draft: Draft, symbols: Alphabet) -> FiniteTree:
    """A symbol that has no column occurs only in contexts, so its probability is 0."""
    without_column = len(symbols) - draft.laws.shape[1]
    laws = np.pad(draft.laws, [(0, 0), (0, without_column)])
    return FiniteTree.unchecked(draft.contexts, laws, symbols)
