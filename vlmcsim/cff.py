"""The sampler of Comets, Fernández and Ferrari (2002), which §3.1 compares with Gallo's."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from ._checks import integer, window
from .results import MAX_DEPTH, Sample, check_depth, from_path
from .trees.reference import ReferenceStringTree, require_reference
from .uniforms import Seed, as_uniforms

_EVERY_K = 256
_ROUNDING = 1e-12  # a threshold may be out of order by so much
_SLOW_THRESHOLDS = "The thresholds a_k may tend to 1 slowly, or not at all."


def regeneration_time(
    a: Callable[[int], float], m: int, n: int, u: Seed, *, max_depth: int = MAX_DEPTH
) -> int:
    r"""The time from which CFF build the window (§3.1).

    Args:
        a: The function $k ↦ a_k$, nondecreasing with values in [0, 1].
        m: The first time of the window.
        n: Its last time.
        u: The sequence U, or a seed for it.
        max_depth: Raise ``DepthExceeded`` if the time is before m − ``max_depth``.

    Returns:
        The latest $k \le m$ such that $U_i < a_{i-k}$ for $i = k, \dots, n$.

    See Also:
        Chapter 3 of the book compares this time with the paper's.

    Examples:
        >>> u = vs.Uniforms.from_values([0.3, 0.1, 0.8], start=-1)
        >>> vs.cff.regeneration_time(lambda k: 1 - 0.6 / 2**k, 0, 1, u)
        -1
    """
    if not callable(a):
        raise TypeError(f"a must be the function k ↦ a_k, not {a!r}.")
    m, n = window(m, n)
    u = as_uniforms(u)
    max_depth = integer(max_depth, "max_depth", 0)
    thresholds = _Thresholds(a)
    start = m
    i = n
    while i >= start:
        # The site i reads `level` symbols, so the start must be at least so far before it.
        level = thresholds.level(u[i], harmless=i - start, furthest=i - m + max_depth)
        if i - level < start:
            start = i - level
            check_depth(m - start, max_depth, u, _SLOW_THRESHOLDS)
        i -= 1
    return start


class _Thresholds:
    """The a_k, computed when they are first needed.

    A far one can be dear. So they are kept for every k up to 256, and then for 512, 1024 and so on.
    """

    def __init__(self, a: Callable[[int], float]) -> None:
        self._a = a
        self._ks = [0]
        self._values = [self._checked(0, least=0.0)]

    def level(self, u: float, harmless: int, furthest: int) -> int:
        """The least k with u < a_k.

        The caller needs it exactly only between ``harmless`` and ``furthest``. If it is outside
        them, the answer may be another number on the same side.
        """
        ks, values = self._ks, self._values
        while values[-1] <= u and ks[-1] < furthest:
            self._keep_one_more()
        above = bisect_right(values, u)  # the place of the first value that is over u
        if above == len(ks):
            return ks[-1] + 1
        if ks[above] <= _EVERY_K or ks[above] <= harmless:
            return ks[above]
        # It is one of the k that were passed over.
        a_k = partial(self._checked, least=values[above - 1], most=values[above])
        return bisect_right(range(ks[above]), u, lo=ks[above - 1], key=a_k)

    def _keep_one_more(self) -> None:
        last = self._ks[-1]
        k = last + 1 if last < _EVERY_K else 2 * last
        self._values.append(self._checked(k, least=self._values[-1]))
        self._ks.append(k)

    def _checked(self, k: int, least: float, most: float = 1.0) -> float:
        value = self._a(k)
        if not least - _ROUNDING <= value <= most + _ROUNDING:
            raise ValueError(f"a({k}) = {value}, but a must be nondecreasing within [0, 1].")
        return min(max(value, least), most)


class RenewalKernel:
    """A renewal tree as CFF see it: a kernel, with what the last k symbols guarantee of it.

    The infimum and supremum of $p_i$ over i ≥ k are taken over ``limit`` and the i up to
    ``horizon`` or k + ``horizon`` / 2, whichever is later. They are exact, and so is the sampler,
    if no later $p_i$ leaves that range. So give ``limit`` when they converge slowly.

    Args:
        tree: A renewal tree on two symbols (Figure 1b).
        limit: $p_∞$, for the past with no renewal symbol. By default it adds no new value.
        horizon: How many $p_i$ to look at.

    See Also:
        Chapter 3 of the book computes these thresholds, and shows where they fail.

    Examples:
        >>> kernel = vs.cff.RenewalKernel(vs.examples.continuous_renewal())
        >>> round(kernel.beta(2), 3), kernel.sample(0, 5, u=0).symbols
        (0.15, array([2, 2, 2, 1, 1, 2], dtype=int8))
    """

    def __init__(
        self, tree: ReferenceStringTree, *, limit: float | None = None, horizon: int = 1000
    ) -> None:
        require_reference(tree)
        self.tree, horizon = tree, integer(horizon, "horizon", 2)
        self._p, self._limit = cache(tree.renewal_probability), [] if limit is None else [limit]
        p = [*map(self._p, range(horizon)), *self._limit]
        if limit is not None and not 0 <= limit <= 1:
            raise ValueError(f"limit is a probability, so it cannot be {limit}.")
        self._low = np.minimum.accumulate(p[::-1])[::-1][: horizon // 2].tolist()
        self._high = np.maximum.accumulate(p[::-1])[::-1][: horizon // 2].tolist()

    def beta(self, k: int) -> float:
        """$β_k$: how far p(a|·) can differ between two pasts that share their last k symbols."""
        low, high = self._range(k)
        return high - low

    def threshold(self, k: int) -> float:
        """$a_k = 1 - β_k$: the probability that any last k symbols are sure to settle."""
        return 1 - self.beta(k)

    def sample(self, m: int, n: int, u: Seed, *, max_depth: int = MAX_DEPTH) -> Sample:
        """$X_m, …, X_n$ by the CFF algorithm. The arguments are those of ``regeneration_time``.

        [0, 1) is cut into levels. Level k holds the probability that the k-th symbol back adds
        to what is guaranteed: first for the renewal symbol, then for the other.
        """
        (m, n), u = window(m, n), as_uniforms(u)
        theta = regeneration_time(self.threshold, m, n, u, max_depth=max_depth)
        (renewal,) = self.tree.reference
        other = next(a for a in self.tree.alphabet if a != renewal)
        path, age = [], None  # the age is unknown until the first renewal symbol
        for t in range(theta, n + 1):
            value, start, given, level = u[t], 0.0, 0.0, 0
            while True:
                if age is not None and age < level:
                    low = high = self._p(age)
                else:
                    low, high = self._range(level)
                if value < (end := 1 - (high - low)):
                    break
                start, given, level = end, low, level + 1
            path.append(renewal if value - start < low - given else other)
            age = 0 if path[-1] == renewal else None if age is None else age + 1
        return from_path(self.tree.alphabet, path, theta, m, "cff", u=u)

    def _range(self, k: int) -> tuple[float, float]:
        if (k := integer(k, "k", 0)) < len(self._low):
            return self._low[k], self._high[k]
        low, high = min(self._limit, default=1.0), max(self._limit, default=0.0)
        for i in range(k, k + len(self._low)):
            low, high = min(low, self._p(i)), max(high, self._p(i))
            if (low, high) == (self._low[-1], self._high[-1]):  # it has not narrowed at all
                break
        return low, high
