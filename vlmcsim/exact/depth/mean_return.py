"""Eζ, the sum of P(ζ > t) over t, level by level. It can be vast, so all sums are kept as logs."""

import itertools
import math

import numpy as np

from ...trees.reference import ReferenceStringTree, require_reference
from .first_return import MOST_STEPS, first_returns
from .lookback_levels import LONGEST_LEVEL, block_levels, last_quarter, second_order

_NEGLIGIBLE = 40  # e^-40 is lost in rounding beside 1
_SETTLED = 25  # terms that are e^-25 of a sum do not show in its first ten digits
_LOG_ENDLESS = 35  # a mean of over e^35, which is past 10^15, counts as infinite
_RARE = 1e-6  # where the second order is smaller than this, the third does not show
_STRIDE = 4  # each attempt starts afresh, so it steps through this many times as many levels
_TINY = 1e-300  # stands in for a chance that underflows, so that it has a log

# Work is counted in the terms that ``first_returns`` adds up.
_STEP_WORK = 10  # any step costs about as much as this many
_SUMMING_LEVELS = 3  # while k s is under about this, a step in level k adds up k terms too
_MOST_WORK = 3 * _STEP_WORK * MOST_STEPS  # some seconds


def log_mean_return(tree: ReferenceStringTree) -> float:
    """log Eζ; ``inf`` also for an Eζ over 10^15."""
    from scipy.special import exprel  # here, so that a browser can draw without loading SciPy

    require_reference(tree)
    s = tree.reference_probability
    if s == 1:
        return math.inf
    levels = block_levels(tree)
    if levels.out_of_reach():
        raise _cannot_tell(f"the reference string has probability only {s:.3g}")
    can_escape = levels.read(give_up=math.inf)
    if can_escape:
        return math.inf

    log_rates = levels.log_rates(len(levels.weights))
    excess = second_order(np.exp(log_rates))
    hazards = np.array(levels.weights) * (1 + excess)  # −log P(getting through the level)

    # A level lasts for its count of steps and one idle step, unless a return comes first.
    log_until_return = -log_rates - np.log1p(excess)
    log_until_either = np.array(levels.log_counts) + np.log(exprel(-hazards))
    log_steps = np.where(hazards > _NEGLIGIBLE, log_until_return, log_until_either)
    log_stays = np.logaddexp(0, log_steps)
    hazards_before = np.cumsum(hazards) - hazards
    log_terms = log_stays - hazards_before  # the mean time spent in each level

    # Those terms are rough where returns are frequent. Step through such levels instead, until
    # what is left cannot matter.
    last_frequent = int(np.flatnonzero(excess > _RARE).max(initial=0))
    stepped = 1
    while True:
        log_early, log_survival = _step_through(s, levels.lookbacks[:stepped])
        log_late_if_alive = np.logaddexp.reduce(log_terms[stepped:]) + hazards[:stepped].sum()
        log_late = log_late_if_alive + log_survival
        if stepped > last_frequent or log_late < -_NEGLIGIBLE:
            break
        stepped = min(_STRIDE * stepped, last_frequent + 1)
    log_total = float(np.logaddexp(log_early, log_late))

    if _has_settled(log_terms, log_total):
        return log_total
    if log_total > _LOG_ENDLESS:
        return math.inf
    raise _cannot_tell(f"the mean return time has not settled at k = {len(levels.weights)}")


def _has_settled(log_terms: np.ndarray, log_total: float) -> bool:
    """Whether the last terms of a series are falling, and too small to show in its total."""
    recent = log_terms[last_quarter(len(log_terms))]
    if len(recent) < 2:
        return False
    first_half, second_half = map(np.logaddexp.reduce, np.array_split(recent, 2))
    return second_half < first_half < log_total - _SETTLED


def _step_through(s: float, lookbacks: list[int]) -> tuple[float, float]:
    """The logs of the sum of P(ζ > t) over these levels, and of its last term.

    P(ζ > t) soon falls geometrically within a level. So each level is cut short, and the steps
    left out are added as a geometric series.
    """
    lengths = [high - low for low, high in itertools.pairwise([0, *lookbacks])]
    memory = int(_NEGLIGIBLE / s)  # the steps in which q^t becomes negligible
    # A return is felt k steps later, so allow for two such delays too.
    kept_lengths = [min(length, memory + 2 * k) for k, length in enumerate(lengths)]
    if _work(s, kept_lengths) > _MOST_WORK:
        raise _cannot_tell("returns to 0 stay frequent for too long to follow")
    steps = sum(kept_lengths) + len(lookbacks)  # each level has its idle step
    f, survival = first_returns(s, np.cumsum(kept_lengths).tolist(), steps)
    survival = np.maximum(survival, _TINY)

    t = 0
    log_total = 0.0  # P(ζ > 0) is 1
    log_passed = 0.0  # the chance of surviving the steps left out so far
    for length, kept in zip(lengths, kept_lengths, strict=True):
        stepped_sum = survival[t + 1 : t + kept + 2].sum()
        log_total = np.logaddexp(log_total, log_passed + math.log(stepped_sum))
        t += kept + 1
        if length > kept and f[t] > 0:
            hazard = f[t] / survival[t - 1]
            left_out = min(length - kept, LONGEST_LEVEL)
            log_fall = left_out * math.log1p(-hazard)
            series = survival[t] * (1 - hazard) * -math.expm1(log_fall) / hazard
            log_total = np.logaddexp(log_total, log_passed + math.log(series))
            log_passed += log_fall
    return log_total, log_passed + math.log(survival[t])


def _work(s: float, lengths: list[int]) -> int:
    """What ``first_returns`` costs on levels of these lengths, each with its idle step."""
    work = 0
    for k, length in enumerate(lengths):
        each_step = _STEP_WORK
        if k * s < _SUMMING_LEVELS:
            each_step += k
        work += (length + 1) * each_step
    return work


def _cannot_tell(reason: str) -> ValueError:
    return ValueError(
        f"Cannot tell the chance of never stopping: {reason}. "
        "Each value of depth_tail is an upper bound on it."
    )
