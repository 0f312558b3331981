"""Which symbol each column and each part of a context stands for."""

from dataclasses import replace
from itertools import chain
from typing import Any

from ..alphabets import Alphabet
from . import labels
from .draft import Draft
from .openers import find_openers, note_run_together
from .order import balanced

_MOST_SHOWN = 12  # labels in a message


def settle_symbols(
    draft: Draft, given: Alphabet | None, levels: bool | None
) -> tuple[Draft, Alphabet]:
    """The draft with its contexts spelt in symbols, and the alphabet."""
    names = draft.values.columns.tolist()
    used = set().union(*draft.contexts)
    positions = {str(k): name for k, name in enumerate(names, 1)}
    by_level = {part: positions[str(part)] for part in used if str(part) in positions}
    if levels is None:
        levels = _are_levels(draft, used, by_level)

    openers: set[Any] = set()
    if given is None and not levels:
        note_run_together(draft)
        draft, openers = find_openers(draft)
        used = set().union(*draft.contexts)

    column_of = by_level if levels else {name: name for name in names}
    spelling_of = {name: name for name in names}
    in_order = dict.fromkeys(chain.from_iterable(draft.contexts))
    for part in [part for part in in_order if part not in column_of]:
        twin = _twin_in_another_case(part, names, used)
        is_free = twin is not None and spelling_of[twin] == twin
        if is_free and not levels and not draft.table.typed:
            column_of[part] = twin
            spelling_of[twin] = part
        elif part in openers:
            column_of[part] = part
            spelling_of[part] = _like_the_labels(part, names)
        else:
            raise _unknown(draft, part)
    _note_unsure_spellings(draft, spelling_of, used)

    symbols = given or _alphabet(draft, list(spelling_of.values()))
    symbol_of = dict(zip(spelling_of, symbols, strict=False))
    meaning = {part: symbol_of.get(name, name) for part, name in column_of.items()}
    contexts = [tuple(map(meaning.__getitem__, v)) for v in draft.contexts]
    return replace(draft, contexts=contexts), symbols


def _are_levels(draft: Draft, used: set[Any], by_level: dict[Any, Any]) -> bool:
    """Whether the number k in a context means the k-th column, as it does for an R factor."""
    table = draft.table
    names = draft.values.columns.tolist()
    if table.source.own or table.is_crosstab or len(by_level) < len(used):
        return False
    if all(part == name for part, name in by_level.items()):
        return False  # both readings are the same
    if not used <= set(names):
        return table.is_from_r() or not any(labels.INTEGER.fullmatch(str(a)) for a in names)
    if not table.is_from_r():
        return False

    as_levels = [tuple(by_level[part] for part in v) for v in draft.contexts]
    better = balanced([draft.contexts, as_levels], draft.values.to_numpy(), names)
    if better is None:
        draft.notes.append(
            "The numbers in the contexts were taken as symbols, but for an R factor they "
            "are positions among the columns. Pass levels=True for that, or levels=False."
        )
    return better == 1


def _twin_in_another_case(part: Any, names: list[Any], used: set[Any]) -> Any:
    """The one label that differs from this part only in case, and that no context uses."""
    twins = [a for a in names if str(a).lower() == str(part).lower() and a not in used]
    return twins[0] if len(twins) == 1 else None


def _like_the_labels(opener: Any, names: list[Any]) -> Any:
    """Among the integers 1 and 2, the opener 0.0 is 0."""
    text = labels.without_point(opener)
    if not all(labels.INTEGER.fullmatch(str(name)) for name in [text, *names]):
        return opener
    return text if isinstance(names[0], str) else int(text)


def _unknown(draft: Draft, part: Any) -> ValueError:
    table = draft.table
    row = next(row for row, v in enumerate(draft.contexts) if part in v)
    names = ", ".join(map(str, draft.values.columns.tolist()[:_MOST_SHOWN]))
    if table.was_long:
        fault = f"the next symbols are {names}"
        advice = "If a symbol never comes next, list it with the others in alphabet=."
    elif table.of_words:
        fault = f"the words end in {names}"
        advice = "If a symbol ends no word, add a word that ends in it, with the count 0."
    else:
        fault = f"the columns name {names}"
        advice = (
            "If a symbol never comes next, give it a column of zeros. If some column is not a "
            "symbol, pass alphabet=. A file needs a header that names the symbols."
        )
    return ValueError(
        f"Unknown symbol {part!r} in the context {table.contexts[row]!r} at {table.place(row)}: "
        f"{fault}. Put spaces between word symbols. {advice}"
    )


def _note_unsure_spellings(draft: Draft, spelling_of: dict[Any, Any], used: set[Any]) -> None:
    kept = [name for name, spelling in spelling_of.items() if name == spelling]
    unsure = [str(name) for name in kept if name not in used]
    if unsure and len(kept) < len(spelling_of):
        draft.notes.append(
            f"The header at {draft.table.header} and the contexts differ in letter case, and no "
            f"context shows how to spell {', '.join(unsure)}: the header's spelling was kept."
        )


def _alphabet(draft: Draft, spellings: list[Any]) -> Alphabet:
    try:
        return Alphabet(spellings if draft.table.typed else labels.symbols(spellings))
    except ValueError as error:
        raise ValueError(f"{error} See the header, at {draft.table.header}.") from None
