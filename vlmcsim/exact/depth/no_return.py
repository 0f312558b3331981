"""P(ζ = ∞): step while returns are frequent, and count the later ones at their levels' rates."""

import math
from typing import NamedTuple

import numpy as np

from ...trees.reference import ReferenceStringTree, require_reference
from .first_return import MOST_STEPS, first_returns
from .lookback_levels import LONGEST_LEVEL, UNDERFLOW, Levels, block_levels, second_order

_FEWEST_STEPS = 2**8  # fewer would save no time
_CHEAP_STEPS = 2**12  # a millisecond or so
_CHEAP_ERROR = 1e-13  # while steps are cheap, take them until little but rounding is left
_MOST_ERROR = 1e-9  # after that, settle for the eight digits that ``mean_depth`` promises
_LEAST_CHANCE = 1e-308  # the reciprocal of a smaller one may overflow


class Escape(NamedTuple):
    """f_0, …, f_n for some n; P(n < ζ < ∞); and P(ζ = ∞)."""

    f: np.ndarray
    later: float
    probability: float


def escape_of(tree: ReferenceStringTree, after: int = 0) -> Escape | None:
    """The law of ζ, exactly up to a time past ``after``. None if P(ζ = ∞) is 0 as a float."""
    require_reference(tree)
    s = tree.reference_probability
    if s == 1:
        return Escape(np.zeros(after + 1), 0.0, 1.0)
    levels = block_levels(tree)
    if levels.out_of_reach():
        raise ValueError(
            f"The reference string is spontaneous with probability only {s:.3g}, so the "
            "series cannot be made to converge. "
            f"The mean depth is at least {1 / s - 1:.3g}."
        )
    settled = levels.read(give_up=UNDERFLOW)
    if sum(levels.weights) > UNDERFLOW:
        return None

    n, later_hazard = _split(levels, after)
    f, survival = first_returns(s, levels.lookbacks, n)
    probability = float(survival[n]) * math.exp(-later_hazard)
    if probability < _LEAST_CHANCE:
        return None
    if not settled:
        raise ValueError(
            "The series Σ ℓ̄(k) q^k has neither settled nor diverged at "
            f"k = {len(levels.weights)}, so it cannot be made to converge. The lookbacks up to "
            f"there give a mean depth of {1 / probability - 1:.3g}, and later ones can only raise "
            "it. depth_tail gives the law for a finite window."
        )
    later = -survival[n] * math.expm1(-later_hazard)
    return Escape(f, later, probability)


def _split(levels: Levels, after: int) -> tuple[int, float]:
    """A time n past ``after`` beyond which returns are rare, and −log P(ζ = ∞ | ζ > n)."""
    k = np.arange(len(levels.weights))
    rates = np.exp(levels.log_rates(len(k)))
    excess = second_order(rates)
    last_sites = np.array([min(site, LONGEST_LEVEL) for site in levels.lookbacks], dtype=float)
    counts = np.diff(last_sites, prepend=0.0)
    sites_before = last_sites - counts

    n = _FEWEST_STEPS
    while n <= after:
        n *= 2
    while n <= MOST_STEPS:
        # The site i returns at time i + k + 1. Those that are later than n are left to the rates.
        stepped = np.clip(n - k - 1 - sites_before, 0, counts)
        weights_left = np.where(stepped > 0, (counts - stepped) * rates, levels.weights)

        # The second order is wrong in the first k steps of a level, and the third is left out.
        error_at_start = np.minimum(weights_left, excess) * excess
        third_order = weights_left * excess**2
        tolerance = _CHEAP_ERROR if n < _CHEAP_STEPS else _MOST_ERROR
        if np.sum(error_at_start + third_order) < tolerance:
            return n, float(np.sum(weights_left * (1 + excess)))
        n *= 2
    raise ValueError(
        f"Returns to 0 are still frequent after {MOST_STEPS:,} steps, so the series "
        "cannot be made to converge. depth_tail gives the law for a finite window."
    )
