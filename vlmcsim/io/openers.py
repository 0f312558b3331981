"""States that only open the data, such as start. Nothing leads to one, so it has no column."""

from dataclasses import replace
from typing import Any

from . import labels
from .draft import Draft

_ONCE = 1.5  # a row whose total is below this was counted once, or holds probabilities


def find_openers(draft: Draft) -> tuple[Draft, set[Any]]:
    """The draft with each such state as one symbol, and those symbols."""
    if draft.table.is_crosstab:
        return draft, _of_crosstab(draft)
    if draft.table.was_long:
        return _of_long_table(draft)
    return draft, set()


def _of_crosstab(draft: Draft) -> set[Any]:
    """An index with no name may only number the rows, so there a state must be counted once."""
    table = draft.table
    is_named = table.has_levels or table.body.index.name is not None
    totals = draft.values.sum(axis=1)
    rows = [v for v, total in zip(draft.contexts, totals, strict=True) if is_named or total < _ONCE]
    return set().union(*rows) - set(draft.values.columns)


def _of_long_table(draft: Draft) -> tuple[Draft, set[Any]]:
    """Where every context that the next symbols spell is one symbol, so is each of the others."""
    known = {str(name).lower() for name in draft.values.columns}
    spelt = [all(str(a).lower() in known for a in v) for v in draft.contexts]
    lengths = {len(v) for v, is_spelt in zip(draft.contexts, spelt, strict=True) if is_spelt}
    if lengths != {1}:
        return draft, set()
    contexts = [
        v if is_spelt else (labels.stripped(cell),)
        for v, is_spelt, cell in zip(draft.contexts, spelt, draft.table.contexts, strict=True)
    ]
    openers = set().union(*contexts) - set(draft.values.columns)
    return replace(draft, contexts=contexts), openers


def note_run_together(draft: Draft) -> None:
    """Among the states A and B, AA may be a third one, and not the context A A."""
    table = draft.table
    if table.of_words or labels.is_context_header(table.heading) or () in draft.contexts:
        return
    states = {v for v in draft.contexts if len(v) == 1}
    if 2 * len(states) < len(draft.contexts):
        return
    names = set(draft.values.columns)
    for row, (v, cell) in enumerate(zip(draft.contexts, table.contexts, strict=True)):
        is_run_together = len(v) > 1 and str(cell) == "".join(map(str, v))
        if is_run_together and names.issuperset(v) and v[-1:] in states:
            remedy = "give it a column of zeros"
            if table.was_long or table.is_crosstab:
                remedy = "list it with the others in alphabet="
            draft.notes.append(
                f"{str(cell)!r} at {table.place(row)} was read as a context of {len(v)} symbols. "
                f"If it is one state that never comes next, {remedy}. If it is a context, give "
                "the contexts the heading context."
            )
            return
