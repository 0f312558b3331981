"""Long tables, which have a row for each context and next symbol."""

import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, permutations
from typing import Any

import numpy as np
import pandas as pd

from ..trees.states import LARGEST_TABLE
from . import headings, labels, numbers
from .layout import SAMPLE, Table

_RISE_BY_CHANCE = 3  # so few counts are often in order
_RENAME = "Name the columns context, next and count."


def widen(frame: pd.DataFrame, table: Table, notes: list[str]) -> Table | None:
    """A column for each symbol if the frame is long. ``table`` is its reading as a wide one."""
    if table.source.own or table.is_crosstab or is_wide(table):
        return None
    frame = with_named_index(frame)
    pair = _find_pair(frame)
    if pair is None:
        return None
    context, following = pair
    others = [j for j in named_columns(frame) if j not in pair]
    _refuse_further_symbols(frame, following, others, table.header)
    amount = _find_amount(frame, others, table.header, notes)
    if not _direction_is_known(frame, context, following):
        notes.append(
            f"The names at {table.header} do not say which column comes first in time, so "
            f"{frame.columns[context]!r} was taken as the context and "
            f"{frame.columns[following]!r} as the next symbol. {_RENAME}"
        )
    _note_misspelling(frame, context, following, table, notes)
    entries = replace(
        table,
        contexts=frame.iloc[:, context].tolist(),
        body=frame.iloc[:, [amount]],
        heading=str(frame.columns[context]),
        was_long=True,
    )
    return pivot(entries, frame.iloc[:, following].tolist())


def pivot(entries: Table, following: list[Any]) -> Table:
    """Gather entries, each a context, a next symbol and a number, into a row for each context."""
    contexts = [tuple(v) if isinstance(v, list) else v for v in entries.contexts]
    row_of = _numbered(contexts)
    column_of = _numbered(following)
    if len(row_of) * len(column_of) > LARGEST_TABLE:
        raise ValueError(
            f"The table is too large: it has {len(row_of):,} contexts and {len(column_of):,} "
            f"symbols, and the limit on their product is {LARGEST_TABLE:,}. A tree stores every "
            "pair, even those of probability 0. Merge the rare symbols into one."
        )
    entries, kind = _with_numbers(entries)
    amounts: dict[tuple[int, int], Any] = {}
    places: dict[Any, Any] = {}  # of each context's first entry
    cells = zip(contexts, following, entries.body.iloc[:, 0].items(), strict=True)
    for entry, (v, a, (place, amount)) in enumerate(cells):
        pair = row_of[v], column_of[a]
        if pair in amounts:
            raise ValueError(
                f"The entry at {entries.place(entry)} is given twice. Keep one. If each row is an "
                "event, pass the symbols to fit_tree instead."
            )
        numbers.check_amount(amount, entries, entry)
        amounts[pair] = amount
        places.setdefault(v, place)
    grid: np.ndarray = np.zeros((len(row_of), len(column_of)), kind)
    for pair, amount in amounts.items():
        grid[pair] = amount
    body = pd.DataFrame(grid, list(places.values()), list(column_of), dtype=kind, copy=False)
    return replace(entries, contexts=list(row_of), body=body)


def _with_numbers(entries: Table) -> tuple[Table, type]:
    """Read the numbers now, while they are few, unless that needs a decimal mark or an error."""
    values, *others = numbers.readings(entries.body, None)
    if others or not (values >= 0).all(axis=None):
        return entries, object
    return replace(entries, body=values), float


def _numbered(cells: list[Any]) -> dict[Any, int]:
    """Each different cell, with its place among them."""
    return {cell: k for k, cell in enumerate(dict.fromkeys(cells))}


def _spelling(contexts: list[Any], names: Iterable[Any]) -> tuple[set[str], set[str]]:
    """The parts of the first contexts that are among these names, and those that are not."""
    known = {str(name).lower() for name in names}
    split = labels.Splitter(known)
    cells = {str(cell).lower() for cell in contexts[:SAMPLE]}
    parts = {part for cell in cells for part in split(cell)}
    return parts & known, parts - known


def _repeats(cells: list[Any]) -> bool:
    return len(set(map(str, cells))) < len(cells)


def is_wide(table: Table) -> bool:
    """Whether the header holds the symbols, even if they are words such as next and previous."""
    _, unknown = _spelling(table.contexts, table.body.columns)
    return not unknown and not _repeats(table.contexts)


def with_named_index(frame: pd.DataFrame) -> pd.DataFrame:
    """The frame with the named levels of its index as columns, as after a groupby."""
    frame = frame.set_axis(frame.columns.get_level_values(-1), axis=1)
    index = frame.index
    if None in index.names and index.dtype.kind == "i":
        return frame
    names = [name or f"level_{k}" for k, name in enumerate(index.names)]
    return frame.reset_index(names=names, allow_duplicates=True).set_axis(index.to_flat_index())


def named_columns(frame: pd.DataFrame) -> list[int]:
    return [j for j, name in enumerate(frame.columns) if not labels.UNNAMED.fullmatch(str(name))]


def _find_pair(frame: pd.DataFrame) -> tuple[int, int] | None:
    """The columns of contexts and of next symbols: by their names, or else the first two."""
    names, named = frame.columns.tolist(), named_columns(frame)
    if len(named) < 3:
        return None
    free = [j for j in named if not headings.is_amount(names[j])]
    timed = [j for j in free if headings.time(names[j]) is not None]
    untimed = [j for j in free if j not in timed and not labels.IGNORED.fullmatch(str(names[j]))]
    candidates = timed + untimed[:2]
    lead = lambda pair: headings.lead(names[pair[0]], names[pair[1]])
    pairs = [pair for pair in permutations(candidates, 2) if lead(pair) > 0]
    pairs.sort(key=lambda pair: (len(set(pair) & set(timed)), lead(pair)), reverse=True)
    for columns in (sorted(candidates), named):
        if len(columns) > 1 and lead(columns) >= 0:
            pairs.append((columns[0], columns[1]))
    stated = [j for j in named if labels.is_context_header(names[j])]
    if stated:
        pairs = [pair for pair in pairs if pair[0] in stated]
    for context, following in pairs:
        if _fits(frame, context, following):
            return context, following
    # Contexts may share no spelling with the symbols, as when they are R's level numbers.
    for context, following in pairs[:1]:
        if following in timed and _repeats(frame.iloc[:, context].tolist()):
            return context, following
    return None


def _fits(frame: pd.DataFrame, context: int, following: int) -> bool:
    """Whether the cells bear out that these columns hold contexts and next symbols."""
    contexts = frame.iloc[:, context].tolist()
    symbols = frame.iloc[:, following].tolist()
    shared, unknown = _spelling(contexts, symbols)
    is_named = headings.time(frame.columns[following]) is not None
    if not _repeats(contexts):  # as in a cycle, or in any wide table
        if shared and not all(map(numbers.is_number, symbols)):
            return True
        has_amount = any(map(headings.is_amount, frame.columns))
        return is_named and has_amount and bool(shared or not unknown)
    if not shared and not unknown:  # the empty context alone
        return not _repeats(symbols)
    _, not_in_header = _spelling(contexts, frame.columns)
    return bool(shared) and (is_named or bool(not_in_header))


def _direction_is_known(frame: pd.DataFrame, context: int, following: int) -> bool:
    """Whether the names show which column holds the contexts, or contexts of several symbols do."""
    first, second = frame.columns[context], frame.columns[following]
    if headings.lead(first, second) > 0 or headings.in_sequence(first, second):
        return True
    if headings.time(second) is headings.Time.SYMBOL:
        return True
    contexts = frame.iloc[:, context].map(str).tolist()
    symbols = set(frame.iloc[:, following].map(str))
    _, unknown = _spelling(contexts, symbols)
    return not unknown and not symbols.issuperset(contexts)


def _refuse_further_symbols(
    frame: pd.DataFrame, following: int, others: list[int], header: str
) -> None:
    """A context that is spread over several columns must not be cut down to one of them."""
    symbols = set(frame.iloc[:, following].map(str))
    for j in others:
        name = frame.columns[j]
        in_sequence = headings.in_sequence(frame.columns[following], name)
        is_named = headings.time(name) is not None or in_sequence
        if is_named and set(frame.iloc[:, j].map(str)) <= symbols:
            raise ValueError(
                f"The column {name!r} at {header} is a third one of symbols. Join each context "
                f"in one column, oldest symbol first. {_RENAME}"
            )


def _note_misspelling(
    frame: pd.DataFrame, context: int, following: int, table: Table, notes: list[str]
) -> None:
    """Point out a symbol in one column alone that is nearly another, as Rain is to rain."""
    fold = lambda text: unicodedata.normalize("NFKC", text).lower().rstrip(".")
    contexts = frame.iloc[:, context].map(str).tolist()
    symbols = frame.iloc[:, following].map(str).tolist()
    used = set(contexts) & set(symbols)
    usual = {fold(a): a for a in used}
    for row, a in chain(enumerate(symbols), enumerate(contexts)):
        if a not in used and fold(a) in usual:
            notes.append(
                f"The symbol {a!r} at {table.place(row)} was kept apart from "
                f"{usual[fold(a)]!r}. If they are the same, spell them alike."
            )
            return


def _find_amount(frame: pd.DataFrame, others: list[int], header: str, notes: list[str]) -> int:
    """The column of counts or probabilities."""
    names = frame.columns.tolist()
    counts = [j for j in others if headings.is_count(names[j])]
    if counts:
        return counts[0]
    numeric = [j for j in others if numbers.is_number(frame.iloc[0, j])]
    amounts = [j for j in numeric if headings.is_amount(names[j])]
    candidates = sorted(amounts or numeric or others, key=lambda j: headings.is_stamp(names[j]))
    if len(candidates) > 1:
        notes.append(
            f"Several columns at {header} may hold the numbers, and {names[candidates[0]]!r} was "
            "taken. Name the right one count or probability."
        )
    elif not amounts and _rises(frame.iloc[:, candidates[0]]):
        notes.append(
            f"The column {names[candidates[0]]!r} at {header} was taken for counts, but it rises "
            "from row to row as times do. If it holds counts, name it count. If each row is an "
            "event, pass the symbols to fit_tree instead."
        )
    return candidates[0]


def _rises(column: pd.Series) -> bool:
    values = pd.to_numeric(column, errors="coerce")
    return len(values) > _RISE_BY_CHANCE and bool((values.diff().iloc[1:] > 0).all())
