"""A nondecreasing lookback as levels, read until the series Σ ℓ(k) q^k shows what it does.

Level k is the ℓ(k) − ℓ(k − 1) sites i with κ(i) = k. Each of them causes a return with about the
same chance, the level's rate, which falls as q^k. The level's weight is the total of those chances.
Deep levels are too long to step through, but returns there are so rare that they come at a constant
hazard. For the paper's blocks q is 1 − s, and for the worst model it is λ.
"""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from ...arrows import block_lookback
from ...trees import ReferenceStringTree

UNDERFLOW = 750
"""exp(-750) is 0 as a float, so no chain survives levels with this much weight."""

LONGEST_LEVEL = 10**300
"""A count of sites is cut down to this where it must fit in a float."""

# Each of these is a number x for which q^k has fallen to e^-x.
_FALL_TO_JUDGE = 30  # sooner than this, small weights do not show that the series has settled
_FALL_IN_REACH = 50  # the most lookbacks must get this far, or reading them is no use
_FALL_TO_TRUST = 2000  # a lookback of unknown growth is read this far: it may change its habits
_FALL_TO_GIVE_UP = 15_000  # a series that is still undecided here is left so

_FEWEST_LOOKBACKS = 200  # so that the last quarter of those read shows a trend
_MOST_LOOKBACKS = 10**6  # a few seconds of reading
_SETTLED = 1e-11  # the most that the last quarter may add to a series that has settled
_LOG_HUGE = 20_000  # a level of over e^20,000 sites ends the reading: the next may not fit
_LOG_HEAVIEST = 10  # e^10 is past UNDERFLOW already, and a larger weight could overflow


def second_order(rates: np.ndarray) -> np.ndarray:
    """For each level, the share by which −log(1 − hazard) exceeds the rate.

    A return needs the chain alive k + 1 steps earlier, which is likelier by k + 1 times the rate.
    The logarithm adds half the rate more.
    """
    k = np.arange(len(rates))
    return (k + 1.5) * rates


def last_quarter(count: int) -> slice:
    """The levels by which the trend of a series is judged."""
    return slice(count * 3 // 4, count)


def lookbacks_up_to(source: Iterator[int], time: int) -> list[int]:
    """The first lookbacks, as far as they can matter up to this time."""
    lookbacks = []
    for value in itertools.islice(source, time):
        lookbacks.append(value)
        if value >= time:
            break
    return lookbacks


class Levels:
    """The levels of a lookback. The lists have an entry for each level read so far.

    Args:
        source: ℓ(0), ℓ(1), …
        log_q: The log of q, which is under 1.
        log_rates: For a count, it gives the logs of the rates of that many levels.
        known_growth: Whether ℓ is sure to keep its habits, so that a short reading can settle it.
    """

    def __init__(
        self,
        source: Iterator[int],
        log_q: float,
        log_rates: Callable[[int], np.ndarray],
        known_growth: bool = False,
    ) -> None:
        self._source = source
        self._known_growth = known_growth
        self.log_q = log_q
        self.log_rates = log_rates
        self.lookbacks: list[int] = []
        self.log_counts: list[float] = []  # of the sites in each level
        self.weights: list[float] = []

    def out_of_reach(self) -> bool:
        """Whether q^k falls too slowly for any reading to tell."""
        return self._fall(_MOST_LOOKBACKS) < _FALL_IN_REACH

    def read(self, give_up: float) -> bool:
        """Read ℓ until the weights die away (True), pass ``give_up`` in all, or will not tell."""
        trusted = int(_FALL_TO_TRUST / -self.log_q)
        trusted = min(max(trusted, _FEWEST_LOOKBACKS), _MOST_LOOKBACKS)
        furthest = min(_FALL_TO_GIVE_UP / -self.log_q, _MOST_LOOKBACKS)
        horizon = trusted
        if self._known_growth:
            horizon = _FEWEST_LOOKBACKS

        total = 0.0
        while True:
            overflowed = False
            try:
                for log_rate in self.log_rates(horizon)[len(self.weights) :].tolist():
                    total += self._read_level(log_rate)
                    if total > give_up or self.log_counts[-1] > _LOG_HUGE:
                        return False
            except OverflowError:  # a lookback computed in floats ends here
                overflowed = True

            count = len(self.weights)
            recent = sum(self.weights[last_quarter(count)])
            if self._fall(count) >= _FALL_TO_JUDGE and recent < _SETTLED:
                return True
            if overflowed:
                return False
            if horizon < trusted:
                # Level k lasts about q^-k steps at most, and is reached with a chance of about
                # exp(-weight before it). Once their product underflows, no later level counts.
                if total - recent > UNDERFLOW + self._fall(count):
                    return False
                horizon = min(2 * horizon, trusted)
            else:
                if recent > UNDERFLOW or horizon >= furthest:
                    return False
                horizon = min(2 * horizon, _MOST_LOOKBACKS)

    def _read_level(self, log_rate: float) -> float:
        """Read one more level, and return its weight."""
        k = len(self.lookbacks)
        lookback = next(self._source)
        count = lookback
        if k > 0:
            count -= self.lookbacks[-1]
        log_count = -math.inf
        if count > 0:
            log_count = math.log(count)
        weight = math.exp(min(log_count + log_rate, _LOG_HEAVIEST))

        self.lookbacks.append(lookback)
        self.log_counts.append(log_count)
        self.weights.append(weight)
        return weight

    def _fall(self, k: int) -> float:
        """−log q^k."""
        return -self.log_q * k


def block_levels(tree: ReferenceStringTree) -> Levels:
    """The levels of ℓ̄, for a tree with s < 1. The rate of level k is s q^(k+1)."""
    s = tree.reference_probability
    log_q = math.log1p(-s)

    def log_rates(count: int) -> np.ndarray:
        return math.log(s) + np.arange(1, count + 1) * log_q

    return Levels(block_lookback(tree), log_q, log_rates, tree.known_growth)
