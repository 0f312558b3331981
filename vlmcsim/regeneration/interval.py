"""A confidence interval for a stationary mean, from the cycles of one sequence (§8)."""

from __future__ import annotations

import math
import warnings
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._checks import integer, refuse_masked
from .window_times import WindowTimes

# A correlation between cycles is plain if it passes both of these.
_LEAST_CORRELATION = 0.05  # a smaller one changes the interval's width by under 5%
_LEAST_SCORE = 4  # standard errors

# The normal law needs many cycles, and needs several of them to share the variance.
_FEWEST_CYCLES = 30
_FEWEST_CARRIERS = 5

_ROUNDING = 1e-12  # means that differ by less than this share of their size are equal


class MeanInterval(NamedTuple):
    """An estimate of a stationary mean, and its confidence interval.

    The field ``blocks`` is the number of cycles used.
    """

    estimate: float
    low: float
    high: float
    blocks: int


def mean_interval(
    values: ArrayLike, times: ArrayLike, level: float = 0.95, span: int = 1
) -> MeanInterval:
    """A regenerative confidence interval for the stationary mean of ``values``.

    It is the central limit interval for a ratio of cycle sums to cycle lengths. So it needs many
    cycles, independent and with one law, of finite variance. On data with seasons or a trend it
    can be too wide or too narrow. Values before the first time, or from the last on, are not used.

    A value that reads several sites, such as the indicator of a word, ties its cycle to the next:
    give ``span``. Cycles are then joined until each has that many sites, so that only neighbours
    are dependent, and twice their covariance is added to the variance.

    Args:
        values: A number for each position i, which depends on the sites i to i + ``span`` − 1.
        times: Increasing **positions in** ``values`` at which the sequence regenerates.
            ``visible_times`` gives positions. ``hidden_times`` gives times: subtract the time of
            the first value, which is the sample's ``start``.
        level: The confidence level.
        span: How many sites a value reads.

    Returns:
        The estimate, the ends of its interval, and the number of cycles.

    Warns:
        UserWarning: If there are under 30 cycles, or under 5 of them carry the variance. Also if
            cycles that should be independent are plainly correlated, if the interval has no
            width, or if ``times`` comes unshifted from a window that does not start at 0.
            A short sample can hide a correlation, so do not wait for the warning to give ``span``.

    See Also:
        Chapter 8 of the book derives this interval, and measures how often it covers the mean.

    Examples:
        >>> tree = vs.examples.identity_lookback()
        >>> x = vs.sample(tree, 10_000, rng=0)
        >>> times = vs.regeneration.visible_times(tree, x, margin=100)
        >>> np.round(vs.regeneration.mean_interval(x == 2, times)[:3], 3)
        array([0.612, 0.599, 0.624])
        >>> pairs = (x[:-1] == 2) & (x[1:] == 2)
        >>> np.round(vs.regeneration.mean_interval(pairs, times, span=2)[:3], 3)
        array([0.43 , 0.415, 0.445])
    """
    refuse_masked(values, "values", "A cycle needs all of its values: use a stretch with no gap.")
    refuse_masked(times, "times", "To leave those out, pass times.compressed().")
    values = np.asarray(values, dtype=float)
    if values.ndim != 1 or not np.isfinite(values).all():
        raise ValueError("values must be one sequence of finite numbers.")
    if not 0 < level < 1:
        raise ValueError(f"level must lie strictly between 0 and 1, not {level}.")
    span = integer(span, "span", 1)
    cuts = _cuts(times, len(values), span)
    _warn_of_unshifted(times, len(values), span)

    sizes = np.diff(cuts)
    sums = np.add.reduceat(values[: cuts[-1]], cuts[:-1])
    estimate = float(sums.sum() / sizes.sum())
    residues = sums - estimate * sizes
    if _all_equal(sums / sizes):
        doubt: str | None = _no_width(values[cuts[0] : cuts[-1]])
    else:
        scaled = residues / np.abs(residues).max()  # so that fourth powers stay in range
        doubt = _correlation(scaled, span) or _too_few(scaled, span)
    if doubt:
        warnings.warn(doubt, stacklevel=2)

    error = math.sqrt(_variance(residues, span) / len(sizes)) / sizes.mean()
    half = float(NormalDist().inv_cdf((1 + level) / 2) * error)
    return MeanInterval(estimate, estimate - half, estimate + half, len(sizes))


def _cuts(times: ArrayLike, count: int, span: int) -> np.ndarray:
    """The positions that cut ``count`` values into cycles of at least ``span`` sites."""
    times = np.asarray(times)
    if times.ndim != 1 or len(times) < 3:
        raise ValueError("An interval needs two cycles, so three times: use a longer sample.")
    if times.min() < 0 or times.max() > count + span - 1:
        raise ValueError(
            f"times must be positions within the {count:,} values, but they run from {times.min()} "
            f"to {times.max()}. If the sample does not start at time 0, subtract its start from "
            "them. If each value reads several sites, give span=."
        )
    if times.dtype.kind not in "iu" or (times[1:] <= times[:-1]).any():
        raise ValueError("times must be increasing integer positions within values.")
    cuts = times[times <= count].astype(np.intp)  # the last few sites begin no value
    if span > 1:
        cuts = _thinned(cuts, span)
    if len(cuts) < 3:
        raise ValueError(
            f"An interval needs two cycles of {span} sites or more: use a longer sample."
        )
    return cuts


def _thinned(cuts: np.ndarray, span: int) -> np.ndarray:
    """Drop each cut that comes less than ``span`` sites after the last one kept."""
    kept: list[int] = []
    for cut in cuts.tolist():
        if not kept or cut - kept[-1] >= span:
            kept.append(cut)
    return np.array(kept, np.intp)


def _variance(residues: np.ndarray, span: int) -> float:
    """What one cycle adds to the variance of a long sum."""
    squares = residues @ residues
    with_neighbours = squares + 2 * (residues[:-1] @ residues[1:])
    if span > 1 and with_neighbours > 0:  # if it is not, leaving them out errs on the wide side
        squares = with_neighbours
    return float(squares) / (len(residues) - 1)


def _all_equal(numbers: np.ndarray) -> bool:
    return bool(np.ptp(numbers) <= _ROUNDING * np.abs(numbers).max())


def _warn_of_unshifted(times: ArrayLike, count: int, span: int) -> None:
    """Warn if the values are those of a window, and the times still count from time 0."""
    if not isinstance(times, WindowTimes) or times.window is None:
        return
    fit_the_window = count <= len(times.window) < count + span
    stop_short = count + span <= times.window.stop  # values from time 0 would reach its end
    if fit_the_window or stop_short:
        warnings.warn(
            f"These times are those of a window that starts at {times.window.start}, but they are "
            "read as positions in values, which count from 0. So the cycles are cut in the wrong "
            "places: subtract the start from the times.",
            stacklevel=3,
        )


def _no_width(values: np.ndarray) -> str:
    cause = "Every cycle has the same mean"
    if _all_equal(values):
        cause = "No value differs from another"
    return (
        f"{cause}, so the interval has no width. That does not make the estimate exact: the "
        "sample may be too short to show a rare event."
    )


def _correlation(residues: np.ndarray, span: int) -> str | None:
    """Look at the nearest cycles that the interval takes to be independent."""
    lag = 1 if span == 1 else 2
    squares = residues @ residues
    products = residues[:-lag] * residues[lag:]
    correlation = products.sum() / squares
    # The usual standard error is too small where a few cycles outweigh the rest.
    error = max(1 / math.sqrt(len(residues)), math.sqrt(products @ products) / squares)
    if abs(correlation) <= max(_LEAST_CORRELATION, _LEAST_SCORE * error):
        return None
    which = "Neighbouring cycles" if lag == 1 else "Cycles two apart"
    return (
        f"{which} are correlated ({correlation:.2f}), so the interval is likely too "
        f"{'narrow' if correlation > 0 else 'wide'}. If each value reads more sites than "
        f"span={span}, raise span. Otherwise the sequence does not regenerate at these "
        "positions."
    )


def _too_few(residues: np.ndarray, span: int) -> str | None:
    """Look for too few cycles, or too few that carry the variance."""
    advice = "so the interval cannot be trusted. Use a longer sample."
    if len(residues) < _FEWEST_CYCLES:
        joined = f" once they are joined to span={span}" if span > 1 else ""
        return f"There are only {len(residues)} cycles{joined}, {advice}"
    carriers = np.sum(residues**2) ** 2 / np.sum(residues**4)  # k, if k are equal and the rest 0
    if carriers < _FEWEST_CARRIERS:
        return f"About {carriers:.1f} of the {len(residues):,} cycles carry the variance, {advice}"
    return None
