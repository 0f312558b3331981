"""Where a path regenerates: by U (§7), or by its symbols alone (§8)."""

from __future__ import annotations

import contextlib

import numpy as np

from .._checks import integer, window
from ..alphabets import Past, Symbol, WordLike
from ..arrows import block_lookback, running_lookback
from ..partition import STAR, Partition
from ..results import DepthExceeded
from ..sampling import sample
from ..trees import ContextTree
from ..trees.reference import ReferenceStringTree, require_reference
from ..uniforms import Seed, Uniforms, as_uniforms
from .window_times import in_window


def hidden_times(tree: ContextTree, m: int, n: int, u: Seed, *, margin: int = 0) -> np.ndarray:
    r"""The regeneration times of Corollary 5.2, as far as U up to time n can tell.

    Returns:
        Every $k$ from ``m`` to ``n - margin`` with $\theta[k, n] = k$. These are **times**, where
        ``visible_times`` gives positions. To index a sample that starts at ``m``, or to pass them
        to ``mean_interval``, subtract ``m``.

    See Also:
        Chapter 7 of the book shows that these times cut the chain into independent cycles.

    Examples:
        >>> tree = vs.examples.identity_lookback()
        >>> vs.regeneration.hidden_times(tree, 0, 30, u=0)
        array([ 2,  3, 19, 23, 24, 25, 30])
    """
    (m, n), u, partition = window(m, n), as_uniforms(u), Partition(tree)
    needed = None
    if isinstance(tree, ReferenceStringTree) and u.given is None:
        with contextlib.suppress(DepthExceeded):  # the past before m is a shortcut, not a need
            needed = _needs_from_sample(tree, partition, m, n, u)
    if needed is None:
        needed = _needs_step_by_step(partition, m, n, u)
    return in_window(_within(_earliest(needed) >= np.arange(len(needed)), margin), m, n)


def repeats(tree: ReferenceStringTree) -> int:
    r"""How many copies of $w$ open a visible cycle (§8).

    Returns:
        $\sigma = \lceil \max_{j < |w|} \ell(j) / |w| \rceil + 1$.

    Examples:
        >>> vs.regeneration.repeats(vs.examples.reference_12())
        2
    """
    return next(block_lookback(tree)) + 1


def visible_times(tree: ReferenceStringTree, symbols: WordLike, *, margin: int = 0) -> np.ndarray:
    r"""The visible regeneration times of a sequence (§8).

    $θ^X[m, n]$ is the last of them at or before m, for a sequence that ends at n. The last
    ``margin`` positions are left out.

    Returns:
        The positions $k$ where $w^\sigma$ starts and no later context reaches before $k$. These
        are **positions**, counted from 0, where ``hidden_times`` gives times. For the times of a
        sample, add its ``start``.

    See Also:
        Chapter 8 of the book shows that these positions cut the chain into independent cycles.

    Examples:
        >>> tree = vs.examples.identity_lookback()
        >>> vs.regeneration.visible_times(tree, "222112212")
        array([0, 5, 8])
    """
    require_reference(tree)
    codes = tree.alphabet.codes(symbols)
    return _within(_opens_cycle(tree, codes, tree.lengths_along(codes)), margin)


def spontaneous_times(tree: ReferenceStringTree, m: int, n: int, u: Seed) -> np.ndarray:
    """The visible times in [m, n] that Z alone guarantees. θ′ of §8 is the last one up to 0.

    Returns:
        The times, in increasing order. For positions in the window, subtract ``m``.

    Examples:
        >>> study = vs.examples.simulation_study(0.5)
        >>> vs.regeneration.spontaneous_times(study, 0, 30, u=0)
        array([ 2, 13, 23, 24, 25, 30])
    """
    require_reference(tree)
    (m, n), partition = window(m, n), Partition(tree)
    z = map(partition.spontaneous, as_uniforms(u).window(m, n).tolist())
    codes = np.array([-1 if a is STAR else tree.alphabet.code(a) for a in z])
    lengths = tree.lengths_along(codes, running_lookback(tree))
    return in_window(_within(_opens_cycle(tree, codes, lengths), 0), m, n)


def _needs_from_sample(
    tree: ReferenceStringTree, partition: Partition, m: int, n: int, u: Uniforms
) -> np.ndarray:
    """For each site, how many earlier symbols F reads there; -1 if more than there are."""
    draw = sample(tree, n - m + 1, start=m, rng=u, max_depth=n - m + 1)
    lengths = tree.lengths_along(draw.codes)
    return np.where(u.window(m, n) < partition.threshold, 0, lengths)


def _needs_step_by_step(partition: Partition, m: int, n: int, u: Uniforms) -> np.ndarray:
    """As above, from U_m, …, U_n alone. No time before a ★ can qualify, so start afresh there."""
    past: list[Symbol] = []
    needed = []
    for value in u.window(m, n).tolist():
        symbol, length = partition.decide(value, Past(past, 0, len(past)))
        if symbol is STAR or length is None:
            past.clear()
            needed.append(-1)
            continue
        # A tree may read beyond a context, to rule out a longer one.
        while (
            value >= partition.threshold
            and partition.tree.checked_length(Past(past, len(past) - length, len(past))) is None
        ):
            length += 1
        past.append(symbol)
        needed.append(length)
    return np.array(needed)


def _earliest(lengths: np.ndarray) -> np.ndarray:
    """For each position, the earliest one that it or any later one reads; -1 if before all."""
    reach = np.where(lengths < 0, -1, np.arange(len(lengths)) - lengths)
    return np.minimum.accumulate(reach[::-1])[::-1]


def _opens_cycle(tree: ReferenceStringTree, codes: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Whether w^σ starts at each position, with no context after it reaching further back."""
    copies = repeats(tree)
    span = copies * len(tree.reference)
    opens = np.zeros(len(codes), dtype=bool)
    if span > len(codes):
        return opens
    k = np.arange(len(codes) - span + 1)  # the positions that leave room for w^σ
    before = _copies_before(tree, codes)
    is_repeated = before[k + span] - before[k] == copies
    earliest = np.append(_earliest(lengths), len(codes))  # past the end, nothing is read
    opens[k] = is_repeated & (earliest[k + span] >= k)
    return opens


def _copies_before(tree: ReferenceStringTree, codes: np.ndarray) -> np.ndarray:
    """For each k, at how many of k − |w|, k − 2|w|, … a copy of w starts."""
    size = len(tree.reference)
    starts = tree.occurrences(codes)
    before = np.zeros(len(codes) + size, dtype=np.int64)
    for first in range(size):
        before[first + size :: size] = starts[first::size].cumsum()
    return before


def _within(flags: np.ndarray, margin: int) -> np.ndarray:
    return np.flatnonzero(flags[: max(len(flags) - integer(margin, "margin", 0), 0)])
