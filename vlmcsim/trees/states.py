"""A finite tree as a Markov chain on its own states.

A state is the longest suffix of the past that begins some context (the automaton of Aho and
Corasick). It fixes the context now and, with the next symbol, the next state. There are at most
as many states as there are symbols in the table, however deep the tree.
"""

import itertools
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..alphabets import Alphabet, Word

LARGEST_TABLE = 10**8


class _Level(NamedTuple):
    """The states of one length, in order, and the contexts of that length."""

    parents: np.ndarray  # each state without its last symbol
    codes: np.ndarray  # and that symbol
    rows: np.ndarray  # the contexts, by their rows in the table
    listed: np.ndarray  # and by their states


def _levels(alphabet: Alphabet, contexts: Sequence[Word]) -> list[_Level]:
    """Number the prefixes of the contexts from 1: by length, then by the first row that has them.

    Samples that start from the stationary law depend on this order.
    """
    size = len(alphabet)
    lengths = np.array([len(context) for context in contexts])
    starts = lengths.cumsum() - lengths
    symbols = itertools.chain.from_iterable(contexts)
    text = np.fromiter(map(alphabet.code, symbols), alphabet.code_type)

    # Every single symbol is a state, so that a state also tells the last symbol written.
    rows = np.flatnonzero(lengths)  # the contexts that are still being read
    reached = 1 + text[starts[rows]].astype(np.int64)  # and the state that each has come to
    edges = np.arange(size)  # parent · size + code, for each new state
    levels: list[_Level] = []
    count = 1
    while len(edges):
        count += len(edges)
        length = len(levels) + 1
        whole = lengths[rows] == length
        parents, codes = np.divmod(edges, size)
        codes = codes.astype(alphabet.code_type)
        levels.append(_Level(parents.astype(np.uint32), codes, rows[whole], reached[whole]))

        rows = rows[~whole]
        taken = reached[~whole] * size + text[starts[rows] + length]
        edges, first, which = np.unique(taken, return_index=True, return_inverse=True)
        order = first.argsort()
        edges = edges[order]
        reached = count + order.argsort()[which]
    return levels


class States:
    """The chain of states.

    State 0 is the empty word. ``after[s, a]`` is the state after the symbol with code a, and
    ``row[s]`` is the row of ``table`` that s uses, or -1. No state is stored as a word.
    """

    def __init__(self, alphabet: Alphabet, contexts: Sequence[Word], table: np.ndarray) -> None:
        self._alphabet, self.table = alphabet, table
        levels = _levels(alphabet, contexts)
        self._parents = np.concatenate([np.zeros(1, np.uint32), *(v.parents for v in levels)])
        count = len(self._parents)
        if count * len(alphabet) > LARGEST_TABLE:
            raise ValueError(
                f"This tree has {count:,} states and {len(alphabet):,} symbols, and the "
                f"limit on their product is {LARGEST_TABLE:,}. Each symbol is a state, and so is "
                "each beginning of a context. Prune the tree, or put the rare symbols in one class."
            )

        self.after = np.zeros((count, len(alphabet)), dtype=np.uint32)
        self.row = np.full(count, -1)
        if () in contexts:
            self.row[0] = contexts.index(())
        first = 1
        for level in levels:
            states = np.arange(first, first + len(level.parents))
            first += len(states)
            # So far each edge leads to the longest proper suffix of its new state that is a state.
            shorter = self.after[level.parents, level.codes]
            self.after[level.parents, level.codes] = states
            self.after[states] = self.after[shorter]
            self.row[states] = self.row[shorter]
            self.row[level.listed] = level.rows

    @cached_property
    def last(self) -> np.ndarray:
        """The code of each state's last symbol, and 0 for the empty word."""
        last = np.zeros(len(self.after), np.uint32)
        last[self.after] = np.arange(len(self._alphabet))
        return last

    def word(self, state: int) -> Word:
        """The symbols of a state."""
        symbols = []
        while state:
            symbols.append(self._alphabet[self.last[state]])
            state = self._parents[state]
        return tuple(reversed(symbols))

    def matrix(self) -> Any:
        """The sparse transition matrix. A state with no context has an empty row."""
        from scipy.sparse import csr_array

        laws = self.table / self.table.sum(axis=1, keepdims=True)
        possible = (self.table > 0)[self.row] & (self.row >= 0)[:, None]
        starts = np.zeros(len(self.row) + 1, np.int32)
        starts[1:] = possible.sum(axis=1).cumsum()
        p = csr_array(laws)[self.row[self.row >= 0]].data
        targets = self.after[possible].astype(np.int32)
        matrix = csr_array((p, targets, starts), shape=(len(self.row),) * 2)
        matrix.sort_indices()
        return matrix

    @cached_property
    def recurrent(self) -> np.ndarray:
        """The states that the stationary chain visits.

        Raises if the chain splits into classes, or can run out of contexts.
        """
        from scipy.sparse.csgraph import connected_components, dijkstra

        graph = self.matrix()
        source, target = graph.nonzero()
        _, label = connected_components(graph, connection="strong")
        inside = label[source] == label[target]

        # A chain that has run for ever has passed through a cycle. With no cycle, all paths die.
        starts = np.zeros(len(label), bool)
        starts[source[inside] if inside.any() else source] = True
        reached = starts
        leads_out = starts[source] & ~starts[target]
        if leads_out.any():
            steps = dijkstra(graph, indices=np.flatnonzero(starts), unweighted=True, min_only=True)
            reached = np.isfinite(steps)
        for state in np.flatnonzero(reached & (self.row < 0))[::-1]:
            before = source[(target == state) & reached[source]][-1]
            past = self._alphabet.spell(self.word(before) + self.word(state)[-1:])
            raise ValueError(
                f"The chain can reach a past ending in {past}, which has no context. "
                "Add a row for it, or a row for the empty context as a fallback."
            )

        closed = np.setdiff1d(label[starts], label[source[~inside]])
        if len(closed) > 1:
            first, second = (self._spell(int(np.argmax(label == c))) for c in closed[:2])
            raise ValueError(
                f"The chain has {len(closed)} closed classes, so more than one stationary law: "
                f"pasts ending in {first} and in {second} never lead to each other. "
                "Keep one class, or give the missing transitions a small probability."
            )
        return np.flatnonzero(label == closed[0])

    @cached_property
    def period(self) -> int:
        """The period of the chain on its recurrent states."""
        from scipy.sparse.csgraph import dijkstra

        graph = self.matrix()[self.recurrent][:, self.recurrent]
        level, (source, target) = dijkstra(graph, indices=0, unweighted=True), graph.nonzero()
        return int(np.gcd.reduce((level[source] + 1 - level[target]).astype(int)))

    @cached_property
    def stationary(self) -> tuple[np.ndarray, float]:
        """The law on the recurrent states, and a bound on the sum of its errors beyond rounding."""
        from .stationary import stationary_law

        return stationary_law(self.matrix()[self.recurrent][:, self.recurrent])

    def require_aperiodic(self) -> None:
        if self.period > 1:
            raise ValueError(
                f"The chain is periodic, with period {self.period}, so its pasts never merge. "
                'Use sample(..., method="stationary").'
            )

    def unvouched(self) -> ValueError:
        return ValueError(
            f"The stationary law cannot be vouched for: with {len(self.recurrent):,} states the "
            "chain is too large to solve by elimination, and it mixes too slowly for iteration to "
            "be trusted. Prune the tree."
        )

    def _spell(self, state: int) -> str:
        return self._alphabet.spell(self.word(state))
