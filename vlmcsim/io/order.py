"""Evidence on how the contexts of a table are meant: in which order, and by which numbers."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ..alphabets import Word
from ..trees import FiniteTree


def imbalance(words: Sequence[Word], counts: np.ndarray, symbols: Sequence[Any]) -> float:
    """A sequence leaves each context as often as it enters it. How far off are these counts?

    Contexts of several lengths are compared by their last symbols.
    """
    size = max(map(len, words)) if len(set(map(len, words))) == 1 else 1
    flow: Counter[Word] = Counter()
    listed = set(words) - {()}
    for v, row in zip(words, counts.tolist(), strict=True):
        if v and listed.isdisjoint(
            v[k:] for k in range(1, len(v))
        ):  # the rest are counted in these
            for a, count in zip(symbols, row, strict=True):
                flow[v[-size:]] -= count
                flow[(*v, a)[-size:]] += count
    return sum(map(abs, flow.values()))


def balanced(readings: Sequence[Sequence[Word]], counts: np.ndarray, symbols: Any) -> int | None:
    """Which of two readings of the contexts the counts clearly fit, if either."""
    gaps = [imbalance(words, counts, symbols) for words in readings]
    clear = max(gaps) > 5 * min(gaps) + 2 and min(gaps) <= 2 + counts.sum() / 50
    return int(np.argmin(gaps)) if clear and (counts % 1 == 0).all() else None


def well_formed(words: Collection[Word], size: int) -> bool:
    """Whether each end of a context is listed or has every branch, as in a tree that was fitted."""
    nodes: set[Word] = set()
    for v in words:
        while v and v not in nodes:
            nodes.add(v)
            v = v[1:]
    branches = Counter(v[1:] for v in nodes)
    return all(count == size or v in words for v, count in branches.items())


def runs_only_reversed(tree: FiniteTree, periodic: bool = False) -> bool:
    """Whether the contexts cover the pasts only when read newest first."""
    if tree.depth < 2 or tree.is_complete() or _period(tree):
        return False
    table = tree.table
    laws = np.array([list(law.values()) for law in table.values()])
    mirror = FiniteTree.unchecked([v[::-1] for v in table], laws, tree.alphabet)
    if mirror.is_complete():
        return True
    period = _period(mirror)
    return period == 1 or (periodic and period > 1)


def _period(tree: FiniteTree) -> int:
    try:
        return tree.states.period
    except ValueError:
        return 0
