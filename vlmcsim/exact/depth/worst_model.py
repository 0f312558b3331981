"""The law of the depth in the worst model, which bounds every other (Chapter 11).

A start at time 0 fails at the first star whose context reaches before 0. Take a spontaneous w that
begins at time j, and let κ be the least k with ℓ(k) > j. That w *shelters* the κ sites after it.
From then until the next w the run is *exposed*, and any star ends it. Level k is the j with κ = k.
"""

import itertools
import math
from bisect import bisect_right
from functools import partial

import numpy as np

from ...arrows import running_lookback
from ...trees import ReferenceStringTree
from ...trees.reference import require_reference
from ...trees.search import Search
from .lookback_levels import LONGEST_LEVEL, Levels, lookbacks_up_to
from .renewal_equation import MOST_TERMS, window_tail

_FORGOTTEN = 25  # once λ^k is under e^-25, a change k sites ago does not show in ten digits
_CERTAIN = 100  # with this many failures expected, escape has no chance that a float would show
_NOISE = 1e-13  # a chance of survival under this is lost in the rounding of 1 − Σ f
_MOST_STEPS = 2**20  # some ten seconds of work
_TINY = 1e-300  # arithmetic on smaller floats is slow


def depth_bound(tree: ReferenceStringTree, depth: int, n: float = 1) -> np.ndarray:
    r"""A bound on the chance that ``sample(tree, n)`` goes back more than $d$ sites.

    It uses only $w$, the floors and the running maximum of $\ell$. It is the exact law in the worst
    model that has these, where every $w$ is spontaneous. Use it to choose ``max_depth``.

    Args:
        tree: The model.
        depth: The largest $d$, in sites. At most 200,000.
        n: The number of sites in the window, or ``math.inf`` to cover every window. For that,
            $\ell$ is read at least until $\lambda^k < e^{-2000}$, and is taken to keep its habits
            beyond.

    Returns:
        $\mathbb{P}(\theta[0, n - 1] < -d)$ in the worst model, for $d$ from 0 to ``depth``.

    Raises:
        ValueError: If the window is infinite or over 200,000 sites, and its law cannot be settled.

    See Also:
        Chapter 11 of the book derives it, and turns it into a budget.

    Examples:
        >>> vs.exact.depth_bound(vs.examples.simulation_study(0.5), 3)
        array([0.5   , 0.25  , 0.25  , 0.1875])
        >>> bound = vs.exact.depth_bound(vs.examples.reference_12(), 1000, n=50)
        >>> int(np.flatnonzero(bound <= 1e-6)[0])  # a max_depth that fails one run in a million
        368
    """
    require_reference(tree)
    search = Search(tree.reference, tree.epsilon)
    first, whole = partial(_up_to, tree, search), partial(_for_ever, tree, search)
    return window_tail(first, whole, depth, n, "sites")


def _up_to(tree: ReferenceStringTree, search: Search, last: int) -> np.ndarray:
    """P(ζ = t) for t = 0, …, last."""
    if not search.star:
        return np.zeros(last + 1)
    return _failures(search, lookbacks_up_to(running_lookback(tree), last), last)


def _failures(search: Search, lookbacks: list[int], last: int) -> np.ndarray:
    """P(ζ = t) for t = 0, …, last. A w that begins beyond the last lookback is never exposed."""
    size = len(search.completes)
    waiting = search.waiting(last) * search.decay ** np.arange(last)[:, None]
    waiting[waiting < _TINY] = 0
    # Read from the right: the chance that the next w ends 1, 2, 3, … sites after the last.
    gaps = np.trim_zeros(waiting @ search.completes, "b")[::-1].copy()

    f = np.zeros(last + 1)
    ends = np.zeros(last + 1)  # ends[t]: the run is alive, and its first t sites end in w
    exposed = np.eye(1, size)[0]  # by state. With no w yet, the run is exposed.
    oldest = size  # the earliest t whose w still gives shelter
    for t in range(last):
        kappa = bisect_right(lookbacks, oldest - size)
        if kappa < len(lookbacks) and t == oldest + kappa:
            exposed += ends[oldest] * waiting[kappa]
            oldest += 1
        f[t + 1] = search.star * exposed.sum()
        sheltered = ends[max(oldest, t + 1 - len(gaps)) : t + 1]
        ends[t + 1] = exposed @ search.completes + sheltered @ gaps[len(gaps) - len(sheltered) :]
        exposed = exposed @ search.spontaneous
    return f


def _for_ever(
    tree: ReferenceStringTree, search: Search, depth: int
) -> tuple[np.ndarray, float] | None:
    """P(ζ = t) up to t = depth, and P(depth < ζ < ∞). None if P(ζ = ∞) is too small to matter.

    Levels can be far too long to step through. But within one the risk of failure soon becomes the
    same at each step, so its middle is cut out and counted at that risk. In the deep levels
    failures are so rare that their number is Poisson.
    """
    if not search.star:
        return np.zeros(depth + 1), 0.0
    levels = _read_levels(tree, search)
    if levels is None:
        return None
    lookbacks, weights = levels.lookbacks, levels.weights
    memory = math.ceil(_FORGOTTEN / -levels.log_q) + len(tree.reference)
    stepped = bisect_right(lookbacks, depth) + memory

    shortened: list[int] = []
    left_out: dict[int, int] = {}  # for the last time in a level, the steps cut out of it
    last, end = depth, 0
    for k, (low, high) in enumerate(itertools.pairwise([0, *lookbacks[:stepped]])):
        # A failure is felt k sites later, so allow for a few such delays too.
        kept = min(high - low, max(depth - low, 0) + memory + 4 * k)
        end += kept
        shortened.append(end)
        if kept:
            time = end + len(tree.reference) + k
            left_out[time] = high - low - kept
            last = max(last, time)
    last += memory
    if last > _MOST_STEPS:
        raise _cannot_tell("failures stay frequent for too long to follow")

    f = _failures(search, shortened, last)
    survival = 1 - np.cumsum(f)
    if survival[-1] < _NOISE:
        return None
    log_escapes = np.log1p(-f[1:] / survival[:-1])  # entry t − 1 is for the step to time t
    log_escape = log_escapes[depth:].sum() - math.fsum(weights[stepped:])
    for time, count in left_out.items():
        log_escape += min(count, LONGEST_LEVEL) * log_escapes[time - 1]
    return f[: depth + 1], -survival[depth] * math.expm1(log_escape)


def _read_levels(tree: ReferenceStringTree, search: Search) -> Levels | None:
    """The levels, weighed by the failures expected in each. None if there are very many."""
    log_decay = math.log(search.decay)

    def log_rates(count: int) -> np.ndarray:
        # The chance that a w begins at a given time, and that a star finds it exposed, over λ^k.
        risks = tree.reference_probability * search.waiting(count) @ search.star_first()
        return np.log(risks) + np.arange(count) * log_decay

    levels = Levels(running_lookback(tree), log_decay, log_rates)
    if levels.out_of_reach():
        chance = tree.reference_probability
        raise _cannot_tell(f"the reference string has probability only {chance:.3g}")
    settled = levels.read(give_up=_CERTAIN)
    if sum(levels.weights) > _CERTAIN:
        return None
    if not settled:
        read = len(levels.weights)
        raise _cannot_tell(f"the series Σ ℓ(k) λ^k has neither settled nor diverged at k = {read}")
    return levels


def _cannot_tell(reason: str) -> ValueError:
    return ValueError(
        f"Cannot compute the bound for so long a window: {reason}. "
        f"Give n, the length of the window, as at most {MOST_TERMS:,}."
    )
