"""The labels of a table's columns, and its contexts spelt with those labels."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

import pandas as pd

from ..alphabets import Alphabet, Word
from . import labels
from .layout import Table


def name_columns(table: Table) -> Table:
    """Give each column a label of its own, and drop those that only pad the table."""
    body = table.body
    if not table.typed:
        body = body.rename(columns=labels.stripped)
        body = _without_prefixes(body, table.contexts)
        body = _without_points(body, table)
    for j, name in enumerate(body.columns):
        if name == "" and j > 0 and body.iloc[:, j].astype(bool).any():
            raise ValueError(f"Column {j + 2} has values but no name at {table.header}.")
    if not table.typed:
        body = body.loc[:, [name != "" for name in body]]
    repeated = list(body.columns[body.columns.duplicated()])
    if repeated:
        raise ValueError(f"The column {repeated[0]!r} is repeated at {table.header}.")
    return replace(table, body=body)


def _without_prefixes(body: pd.DataFrame, cells: list[Any]) -> pd.DataFrame:
    """Given columns n_a, p_a or p(a|w), keep only those. Counts win, since they are not rounded."""
    matches = {name: labels.PREFIXED.fullmatch(str(name)) for name in body}
    prefixed = {name: match for name, match in matches.items() if match}
    if not prefixed or not prefixed.keys().isdisjoint(map(str, cells)):
        return body
    prefixes = {name: match[1].lower() for name, match in prefixed.items()}
    best = "n" if "n" in prefixes.values() else "p"
    kept = [name for name, prefix in prefixes.items() if prefix == best]
    symbols = {name: match[2] or match[3] for name, match in prefixed.items()}
    return body[kept].rename(columns=symbols)


def _without_points(body: pd.DataFrame, table: Table) -> pd.DataFrame:
    """Take the labels 1.0 and 2.0 for 1 and 2, if the contexts write them so."""
    cells = chain.from_iterable(table.contexts) if table.has_levels else table.contexts
    written = set(map(str, cells))
    as_text = {name: labels.without_point(name) for name in body if isinstance(name, str)}
    if written.isdisjoint(map(str, body.columns)) and not written.isdisjoint(as_text.values()):
        return body.rename(columns=as_text)
    return body


def with_openers(table: Table, given: Alphabet | None) -> Table:
    """Add a column of zeros for each given symbol that is in some context, but never came next.

    Only a crosstab or a long table leaves such a column out.
    """
    if given is None or not (table.is_crosstab or table.was_long):
        return table
    names = set(map(str, table.body.columns))
    written = "\n".join(map(str, table.contexts))
    absent = [a for a in given if a not in table.body and str(a) not in names]
    openers = [a for a in absent if str(a) in written]
    if not openers:
        return table
    zeros = pd.DataFrame(0, table.body.index, openers)
    return replace(table, body=pd.concat([table.body, zeros], axis=1))


def contexts(table: Table) -> list[Word]:
    """Each context as the labels of columns. A part that is no label stays as it is."""
    speller = _Speller(table)
    return [speller.word(row, cell) for row, cell in enumerate(table.contexts)]


class _Speller:
    def __init__(self, table: Table) -> None:
        names = table.body.columns.tolist()
        self._table = table
        self._label: dict[Any, Any] = {str(a): a for a in names} | {a: a for a in names}
        self._split = labels.Splitter(set(map(str, names)))
        self._labels_are_text = all(type(a) is str for a in names)

    def word(self, row: int, cell: Any) -> Word:
        if isinstance(cell, str):
            return self._from_text(cell)
        if isinstance(cell, Iterable):
            return self._from_items(cell)
        if pd.isna(cell):
            raise ValueError(
                f"The context is missing at {self._table.place(row)}. pandas reads '' and 'NA' as "
                "missing: use read_tree, or read_csv(..., dtype=str, keep_default_na=False). "
                "If the row counts missing data, drop it."
            )
        if self._table.typed:
            return (self._label.get(cell, cell),)
        return self._from_text(cell)

    def _from_items(self, cell: Any) -> Word:
        label = self._label
        if self._table.typed and not self._table.has_levels and cell in label:
            return (cell,)  # one symbol, which is a tuple
        return tuple(map(self._from_item, cell))

    def _from_item(self, item: Any) -> Any:
        for form in (item, str(item)):
            if form in self._label:
                return self._label[form]
        return self._label.get(labels.without_point(item), item)

    def _from_text(self, cell: Any) -> Word:
        """From text, or from a number that was text until pandas or a spreadsheet read it."""
        label = self._label
        if cell in label:
            return (label[cell],)
        if cell == "e" and "[n]" in label:
            return ()  # the root, as R's package PST writes it
        parts = self._split(str(cell).strip())
        if self._table.typed and not all(a in label for a in parts):
            return (cell,)
        if self._labels_are_text:
            return parts
        return tuple(label.get(a, a) for a in parts)
