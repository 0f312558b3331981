"""The law of the first return ζ, one time after another. ``blocks`` gives the formula."""

import math
import operator

import numpy as np

MOST_STEPS = 2**22
"""The furthest time to step to: a few seconds of work."""

_SAFE_SHARE = 1 / 4  # of s · P(alive): taking away a larger chance would amplify rounding


def first_returns(s: float, lookbacks: list[int], n: int) -> tuple[np.ndarray, np.ndarray]:
    """P(ζ = t) and P(ζ > t) for t = 0, …, n, given ℓ̄(0), ℓ̄(1), … as far as they matter."""
    q = 1 - s
    f = [0.0, q]
    survival = [1.0, s]
    powers = [1.0]  # of q, up to q^κ
    first = 1  # the first site i of the level κ
    for kappa, last in enumerate(lookbacks):
        if len(f) > n:
            break
        stars = q ** (kappa + 1)
        alive = survival[-1]
        for i in range(first, min(last, n - kappa - 1) + 1):  # a return at t = i + κ + 1
            chance = survival[i - 1] * s * stars
            if chance <= s * alive * _SAFE_SHARE:
                alive -= chance
            else:  # add up the ways to be alive: a spontaneous site, then up to κ stars
                alive = s * math.fsum(map(operator.mul, powers, reversed(survival)))
            f.append(chance)
            survival.append(alive)
        f.append(0.0)  # the next level needs one more star, so a step passes with no return
        survival.append(alive)
        powers.append(stars)
        first = last + 1

    idle = max(n + 1 - len(f), 0)  # after the last level there are no returns
    f += [0.0] * idle
    survival += [survival[-1]] * idle
    return np.array(f[: n + 1]), np.array(survival[: n + 1])
