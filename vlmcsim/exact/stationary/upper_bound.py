"""The most that a stationary chain can earn a step: the enclosure lemma of Chapter 13.

For any function h of the state, the mean pay is at most the largest gain, where a state's gain is
its pay plus the mean rise of h, under the best law that it allows. So the search for a good h
decides how tight the ceiling is, and never whether it is true.
"""

import math
from dataclasses import dataclass

import numpy as np

from .finite_view import STRIDE, Outline

_MOST_SWEEPS = 10_000
_PATIENCE = 200  # sweeps between two looks at whether the ceiling still falls
_MOST_SOLVED = 500  # states for which a linear system is quicker than waiting
_ROUNDINGS = 16  # errors of one unit in the last place that each term of a gain may hold


@dataclass(frozen=True)
class Pay:
    """What a step pays: for a state that ends in the word, and for each nat of its law."""

    word: float = 0.0
    entropy: float = 0.0

    def __neg__(self) -> "Pay":
        return Pay(-self.word, -self.entropy)


def ceiling(outline: Outline, pay: Pay, tolerance: float) -> tuple[float, int]:
    """A number above the mean pay of every stationary chain, and the sweeps that it took.

    This is relative value iteration. It ends within ``tolerance`` of the best ceiling that these
    states can give, or when it stops falling.
    """
    opened = outline.open_states
    for_word = pay.word * outline.spells_word
    laws = outline.laws.copy()
    paid = for_word + pay.entropy * _entropy(laws)
    h = np.zeros(len(outline))
    patience = max(_PATIENCE, 2 * outline.depth)
    best = best_before = math.inf
    for sweep in range(1, _MOST_SWEEPS + 1):
        ahead = h[outline.after]
        chosen = _best_laws(outline, pay.entropy, ahead[:, opened])
        laws[:, opened] = chosen
        if pay.entropy:
            paid[opened] = for_word[opened] + pay.entropy * _entropy(chosen)
        gains = paid + np.einsum("as,as->s", laws, ahead) - h
        best = min(best, float(gains.max()) + _rounding_error(h, len(laws)))
        if np.ptp(gains) <= tolerance:
            break
        h += STRIDE * (gains - gains[0])
        if sweep % patience == 0:
            if best_before - best <= tolerance / 10:
                break
            best_before = best
            if len(outline) <= _MOST_SOLVED:
                h = _solved(outline, laws, paid)
    return best, sweep


def _best_laws(outline: Outline, entropy_pay: float, ahead: np.ndarray) -> np.ndarray:
    """For each column of values of h, the law above the floors that gains most."""
    if entropy_pay > 0:
        return _spread(outline.floors, ahead / entropy_pay)
    # The gain is convex in the law, so it is largest where one symbol takes all that is spare.
    corners = outline.floors + outline.spare * np.eye(len(ahead))
    worth = outline.spare * ahead + entropy_pay * _entropy(corners)[:, None]
    return corners[:, worth.argmax(axis=0)]


def _spread(floors: np.ndarray, ahead: np.ndarray) -> np.ndarray:
    """The laws max(floor, t·exp(h)), with t such that each adds up to 1."""
    held = np.zeros(ahead.shape, bool)  # at its floor
    while True:
        free = np.where(held, -np.inf, ahead)
        weights = np.exp(free - free.max(axis=0))
        left = 1 - (floors * held).sum(axis=0)
        laws = np.where(held, floors, left * weights / weights.sum(axis=0))
        too_low = laws < floors
        if not too_low.any():
            return laws
        held |= too_low


def _entropy(laws: np.ndarray) -> np.ndarray:
    """The entropy of each column, in nats."""
    return -(laws * np.log(np.where(laws > 0, laws, 1))).sum(axis=0)


def _solved(outline: Outline, laws: np.ndarray, paid: np.ndarray) -> np.ndarray:
    """The h that makes all gains equal under these laws. A slow chain iterates to it slowly."""
    system = np.eye(len(outline))
    np.subtract.at(system, (np.arange(len(outline)), outline.after), laws)
    system[:, 0] = 1  # h is 0 in the first state, so that column is free for the common gain
    h = np.linalg.lstsq(system, paid, rcond=None)[0]
    h[0] = 0
    return h


def _rounding_error(h: np.ndarray, symbols: int) -> float:
    largest_term = float(np.abs(h).max()) + 1 + math.log(symbols)
    return _ROUNDINGS * symbols * math.ulp(largest_term)
