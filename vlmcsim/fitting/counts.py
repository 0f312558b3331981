"""Count what follows each context of a given tree, along one sequence."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .._checks import integer
from ..alphabets import Word, WordLike
from ..trees import ContextTree, FiniteTree
from ..trees.base import finite_alphabet, require_tree

if TYPE_CHECKING:
    import pandas as pd

_MOST_ENTRIES = 10**8  # counts in a table: 800 MB


@dataclass(frozen=True)
class Steps:
    """The steps of a sequence, from the position ``start`` on.

    Attributes:
        counts: How often each step occurs. A step is a context with its next symbol, as one word.
        lost: The positions whose past has no context, which only an incomplete table allows.
    """

    counts: Counter[Word]
    start: int
    lost: np.ndarray

    def require_contexts(self) -> None:
        if len(self.lost):
            raise ValueError(f"The tree has no context for the past of position {self.lost[0]}.")


def count_steps(tree: ContextTree, symbols: WordLike, start: int | None) -> Steps:
    """What ``context_counts`` tabulates, and ``log_likelihood`` scores."""
    word = tree.alphabet.word(symbols)
    lengths = tree.context_lengths(word)
    start = _checked_start(tree, lengths, start)

    sites = np.flatnonzero(lengths[start:] >= 0) + start
    firsts, stops = sites - lengths[sites], sites + 1
    counts = Counter(word[i:j] for i, j in zip(firsts.tolist(), stops.tolist(), strict=True))
    return Steps(counts, start, lost=np.flatnonzero(lengths[start:] < 0) + start)


def _checked_start(tree: ContextTree, lengths: np.ndarray, start: int | None) -> int:
    # Further in than its depth, a finite tree lacks a context only after an impossible past.
    unsettled = np.flatnonzero(lengths[: tree.depth if isinstance(tree, FiniteTree) else None] < 0)
    first = int(unsettled[-1]) + 1 if len(unsettled) else 0
    start = first if start is None else integer(start, "start", 0)
    if start < first:
        raise ValueError(
            f"The context of position {first - 1} reaches before the sequence: "
            f"start must be at least {first}."
        )
    if start >= len(lengths):
        raise ValueError("The sequence is too short: no position with a known context is left.")
    return start


def context_counts(tree: ContextTree, symbols: WordLike, start: int | None = None) -> pd.DataFrame:
    """How often each symbol follows each context of a tree, in one sequence.

    The counts depend on the tree's contexts, and not on its probabilities. They are all that a
    likelihood needs, so they serve to fit any family of laws on those contexts.

    Args:
        tree: Any tree on a finite alphabet.
        symbols: The sequence, oldest first.
        start: The first position to count. By default, the first from which every context lies
            within the sequence. To compare trees, give them all the same one.

    Returns:
        A table of integers, with a column for each symbol. It has a row for each context that
        occurs, labelled by its tuple, shortest first. The sites are those that
        ``exact.log_likelihood`` scores.

    See Also:
        Chapter 12 of the book fits an unbounded tree from these counts.

    Examples:
        >>> counts = vs.context_counts(vs.examples.identity_lookback(), "2212211221")
        >>> counts  # doctest: +NORMALIZE_WHITESPACE
                         1  2
        (2,)             3  3
        (2, 2, 1)        1  1
        (1, 2, 2, 1, 1)  0  1
        >>> counts.groupby(len).sum()[2].to_dict()
        {1: 3, 3: 1, 5: 1}
    """
    import pandas as pd

    require_tree(tree)
    alphabet = finite_alphabet(tree, "give each symbol a column")
    steps = count_steps(tree, symbols, start)
    steps.require_contexts()

    seen = {step[:-1] for step in steps.counts}
    contexts = sorted(seen, key=lambda v: (len(v), *map(alphabet.code, v)))
    if len(contexts) * len(alphabet) > _MOST_ENTRIES:
        raise ValueError(
            f"The sequence has {len(contexts):,} contexts and {len(alphabet):,} symbols, and the "
            f"limit on their product is {_MOST_ENTRIES:,}. Put the rare symbols in one class."
        )
    row_of = {context: row for row, context in enumerate(contexts)}
    table = np.zeros((len(contexts), len(alphabet)), np.int64)
    for step, count in steps.counts.items():
        table[row_of[step[:-1]], alphabet.code(step[-1])] = count
    index = pd.Index(contexts, tupleize_cols=False)
    return pd.DataFrame(table, index, pd.Index(list(alphabet), tupleize_cols=False))
