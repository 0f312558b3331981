"""Count what follows each chosen context in the data."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from .places import Codes, Places

_MOST_ENTRIES = 10**8  # probabilities in a table: 800 MB
_MOST_SPELT_OUT = 10**7  # beyond this, contexts that were never seen get no rows of their own


@dataclass(frozen=True)
class Shape:
    """The contexts that a method chose: the leaves, unless ``is_chosen`` says otherwise."""

    is_split: Callable[[Codes], bool]
    is_chosen: Callable[[Codes], bool] | None = None


def laws(shape: Shape, everywhere: Places, smoothing: float) -> dict[Codes, np.ndarray]:
    """The law of the next symbol in each context. One never seen takes that of its suffix."""
    size = everywhere.data.size
    places, split = _places(shape, everywhere)
    if shape.is_chosen is not None:
        chosen = {v: after for v, after in places.items() if not v or shape.is_chosen(v)}
        places = _give_to_the_longest(chosen, len(everywhere.data.codes))
    if len(places) * size > _MOST_ENTRIES:
        raise ValueError(
            f"The fit has {len(places):,} contexts and {size:,} symbols, and the limit on their "
            f"product is {_MOST_ENTRIES:,}. Put the rare symbols in one class, or lower max_depth."
        )
    table = {}
    for context, after in places.items():
        counts = after.counts() + smoothing
        table[context] = counts / counts.sum()

    # A past uses its longest listed suffix, so the table is right as it is. Where there is room,
    # list the leaves instead, so that it is a tree in the sense of Definition 2.1.
    if shape.is_chosen is None and len(split) * size * size <= _MOST_SPELT_OUT:
        for context in split:
            for code in range(size):
                table.setdefault((code, *context), table[context])
        for context in split:
            del table[context]
    return table


def depth_of(shape: Shape, everywhere: Places) -> int:
    """The length of the longest context that occurs."""
    places, _ = _places(shape, everywhere)
    return max(map(len, places))


def best_log_likelihood(shape: Shape, judged: Places) -> float:
    """That of the leaves, each with its own frequencies. Every place must reach its leaf."""
    places, split = _places(shape, judged)
    leaves = places.keys() - split
    rows = (places[context].counts() for context in leaves)
    return float(sum(xlogy(counts, counts / counts.sum()).sum() for counts in rows))


def _places(shape: Shape, everywhere: Places) -> tuple[dict[Codes, Places], list[Codes]]:
    """The places that follow each context seen, and those contexts that have longer ones."""
    places, split = {}, []
    pending: list[tuple[Codes, Places]] = [((), everywhere)]
    while pending:
        context, after = pending.pop()
        places[context] = after
        if not shape.is_split(context):
            continue
        after = after[after.have_past(len(context) + 1)]
        if not len(after):
            continue
        split.append(context)
        older = after.symbols(back=len(context) + 1)
        order = np.argsort(older, kind="stable")
        ends = np.flatnonzero(np.diff(older[order])) + 1
        for group in np.split(order, ends):
            pending.append(((int(older[group[0]]), *context), after[group]))
    return places, split


def _give_to_the_longest(places: dict[Codes, Places], total: int) -> dict[Codes, Places]:
    """Where one context ends another, count a place only in the longer, if that leaves any."""
    taken = np.zeros(total, bool)
    result = {}
    for context in sorted(places, key=len, reverse=True):
        after = places[context]
        own = after[~taken[after.at]]
        taken[after.at] = True
        result[context] = own if len(own) else after
    return result
