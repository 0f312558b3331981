"""Refuse duplicate contexts, and bare numbers that look as if they have lost their zeros."""

from ..alphabets import Alphabet, Word
from . import labels
from .draft import Draft
from .layout import Table

_EATEN = (
    "A spreadsheet may have eaten leading zeros, turning 001 into 1. Restore them, and put "
    "contexts in quotes or spaces between their symbols."
)


def check(draft: Draft, symbols: Alphabet, is_newest_first: bool) -> None:
    if _may_have_lost_zeros(draft.table, symbols):
        _refuse_duplicates(draft, symbols, advice=_EATEN)
        _question_nesting(draft, as_written=draft.mirrored if is_newest_first else draft.contexts)
    else:
        _refuse_duplicates(draft, symbols, advice="Keep one of the two rows.")


def _may_have_lost_zeros(table: Table, symbols: Alphabet) -> bool:
    """Whether the contexts are digits run together, which nothing marks as text."""
    names = [str(a) for a in symbols]
    if table.is_crosstab or "0" not in names or labels.separator(names):
        return False
    cells = [cell for cell in table.contexts if cell != ""]
    if table.source.quoted and not any(isinstance(cell, int) for cell in cells):
        return False
    return all(labels.INTEGER.fullmatch(str(cell)) for cell in cells)


def _refuse_duplicates(draft: Draft, symbols: Alphabet, advice: str) -> None:
    first_row: dict[Word, int] = {}
    for row, v in enumerate(draft.contexts):
        if v in first_row:
            raise ValueError(
                f"Duplicate context {symbols.spell(v)} at {draft.table.place(row)}, already given "
                f"at {draft.table.place(first_row[v])}. {advice}"
            )
        first_row[v] = row


def _question_nesting(draft: Draft, as_written: list[Word]) -> None:
    """Without its zeros, a context is the end of another, where a proper tree has no such pair."""
    ends = {v[k:] for v in as_written for k in range(1, len(v))}
    nested = [row for row, v in enumerate(as_written) if v in ends]
    if not nested:
        return
    place = draft.table.place(nested[0])
    message = f"The context at {place} is the end of a longer one. {_EATEN}"
    if () not in as_written:
        raise ValueError(message)
    draft.notes.append(message)  # with a fallback row, the table may be meant to be nested
