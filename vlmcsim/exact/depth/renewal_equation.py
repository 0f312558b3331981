"""From the law of ζ, the time that a start survives, to the law of the depth (Chapter 11)."""

import math
from collections.abc import Callable

import numpy as np

from ..._checks import integer

MOST_TERMS = 200_000


def terms(count: int, name: str) -> int:
    """``count``, if so many terms can be computed."""
    count = integer(count, name, 0)
    if count > MOST_TERMS:
        raise ValueError(f"{name} is too large: at most {MOST_TERMS:,} terms are computed.")
    return count


def renew(f: np.ndarray, g: np.ndarray) -> np.ndarray:
    """The solution of the renewal equation x_k = g_k + f_1 x_{k−1} + … + f_k x_0."""
    backwards = f[: len(g)][::-1].copy()
    x = g.copy()
    for k in range(1, len(x)):
        x[k] += backwards[-k - 1 : -1] @ x[:k]
    return np.minimum(x, 1)


def window_tail(
    first: Callable[[int], np.ndarray],
    whole: Callable[[int], tuple[np.ndarray, float] | None],
    depth: int,
    n: float,
    unit: str,
) -> np.ndarray:
    """The chance that a window of length n goes back more than d, for d from 0 to ``depth``.

    Args:
        first: For a time t, it gives f_0, …, f_t, where f_k = P(ζ = k).
        whole: For a time, it gives f_0, …, f_t for some t that is no earlier, and P(t < ζ < ∞).
            It gives None if P(ζ = ∞) is too small to matter.
        depth: The last d.
        n: The length of the window, or ``math.inf``.
        unit: What n counts, for an error message.
    """
    depth = terms(depth, "depth")
    if n == math.inf:
        law = whole(depth)
        if law is None:
            return np.ones(depth + 1)
        f, later = law
        return renew(f, later + _sums_after(f)[: depth + 1])
    n = integer(n, "n, the length of the window,", 1)
    span = min(n, MOST_TERMS)
    f = first(depth + span)
    after = _sums_after(f)
    tail = renew(f, after[: depth + 1] - after[span:])
    if n > span:
        endless = window_tail(first, whole, depth, math.inf, unit)
        if not np.allclose(tail, endless, rtol=1e-8, atol=0):
            raise ValueError(
                f"The tail still changes beyond a window of {span:,} {unit}, the longest that is "
                "computed. That window gives a lower bound, and n=math.inf an upper bound."
            )
    return tail


def _sums_after(f: np.ndarray) -> np.ndarray:
    """f_{j+1} + f_{j+2} + … for each j, added from the small end."""
    return np.append(np.cumsum(f[:0:-1])[::-1], 0.0)
