"""The law of θ̄, through the first return ζ of the chain D to 0 (§6.6).

With s = ε^|w| and q = 1 − s, let κ(i) be the least k with ℓ̄(k) ≥ i. Then ζ = 1 with probability
q, and ζ = i + κ(i) + 1 with probability P(ζ > i − 1) s q^(κ(i)+1). Chapter 11 derives the rest.
"""

import math
from functools import partial

import numpy as np

from ...arrows import block_lookback
from ...trees import ReferenceStringTree
from .first_return import first_returns
from .lookback_levels import lookbacks_up_to
from .mean_return import log_mean_return
from .no_return import escape_of
from .renewal_equation import renew, terms, window_tail


def first_return_probabilities(tree: ReferenceStringTree, n: int) -> np.ndarray:
    r"""The law of the first return $\zeta$ of $D$ to 0 (proof of Proposition 6.1).

    Returns:
        $f_0, \dots, f_n$, where $f_k = \mathbb{P}(\zeta = k)$ and $f_0 = 0$.

    Examples:
        >>> study = vs.examples.simulation_study(0.5)
        >>> vs.exact.first_return_probabilities(study, 3)
        array([0.   , 0.5  , 0.   , 0.125])
    """
    return _first_returns(tree, terms(n, "n"))


def return_probabilities(tree: ReferenceStringTree, n: int) -> np.ndarray:
    r"""The chances $u_k = \mathbb{P}(D_k = 0)$ of Proposition 6.1.

    Returns:
        $u_0, \dots, u_n$.

    Examples:
        >>> study = vs.examples.simulation_study(0.5)
        >>> vs.exact.return_probabilities(study, 3)
        array([1.  , 0.5 , 0.25, 0.25])
    """
    f = first_return_probabilities(tree, n)
    return renew(f, np.eye(1, len(f))[0])


def depth_tail(tree: ReferenceStringTree, depth: int, n: float = 1) -> np.ndarray:
    r"""The tail of the paper's bound $\bar\theta$ on the depth, for a window of ``n`` blocks.

    To choose ``max_depth``, use ``depth_bound``. It counts in sites, and is far lower when $w$ has
    several symbols or other symbols are regular.

    Both ``depth`` and ``n`` count blocks of |w| sites, and ``n`` may be ``math.inf``. A window of
    over 200,000 blocks is computed only where it cannot be told from the infinite one.

    Returns:
        $\mathbb{P}(\bar\theta[0, n - 1] < -d)$ for $d$ from 0 to ``depth``.

    See Also:
        Chapter 11 of the book derives it.

    Examples:
        >>> study = vs.examples.simulation_study(0.5)
        >>> vs.exact.depth_tail(study, 3, n=3)
        array([0.625   , 0.4375  , 0.375   , 0.296875])
    """
    return window_tail(partial(_first_returns, tree), partial(_for_ever, tree), depth, n, "blocks")


def mean_depth(tree: ReferenceStringTree) -> float:
    r"""The mean depth $\mathbb{E}|\bar\theta[0]| = 1 / \mathbb{P}(\zeta = \infty) - 1$.

    It equals E|θ[0]| when |w| = 1, ℓ is nondecreasing, w alone is regular, and p(w|v) is its
    floor in every context. Otherwise it bounds the depth through Lemma 6.1, often very loosely,
    and may be infinite where the true mean is small. ``depth_bound`` gives the best bound.

    It reads $\bar\ell(k)$ at least until $q^k < e^{-2000}$ (or ℓ overflows), and takes it that ℓ
    keeps its habits beyond. If $\sum \bar\ell(k) q^k$ has not settled by then, it raises
    ``ValueError`` with a lower bound. The growth of ``exponential_lookback`` is known, so that is
    read only as far as it matters.

    Returns:
        The mean in blocks of $|w|$ sites, to about eight digits; ``inf`` if it is infinite or too
        large for a float.

    See Also:
        Chapter 11 of the book derives it.

    Examples:
        >>> round(vs.exact.mean_depth(vs.examples.simulation_study(0.2)), 4)
        52.2156
    """
    escape = escape_of(tree)
    if escape is None:
        return math.inf
    return 1 / escape.probability - 1


def never_stops(tree: ReferenceStringTree) -> float:
    r"""The chance $\mathbb{P}(\bar\theta[0] = -\infty) = 1 / \mathbb{E}\zeta$.

    It is the chance that the sampler never stops where θ = θ̄ (see ``mean_depth``), and otherwise
    an upper bound: under ``tree.critical_base`` the sampler always stops. It reads ℓ̄ as
    ``mean_depth`` does, and raises ``ValueError`` where it cannot tell.

    Returns:
        The chance, to about eight digits. One under $10^{-15}$ may come back as 0.

    See Also:
        Chapter 11 of the book derives it.

    Examples:
        >>> round(vs.exact.never_stops(vs.examples.exponential_lookback(0.5, 3)), 6)
        0.060479
    """
    return math.exp(-log_mean_return(tree))


def _for_ever(tree: ReferenceStringTree, depth: int) -> tuple[np.ndarray, float] | None:
    escape = escape_of(tree, after=depth)
    if escape is None:
        return None
    return escape.f, escape.later


def _first_returns(tree: ReferenceStringTree, n: int) -> np.ndarray:
    lookbacks = lookbacks_up_to(block_lookback(tree), n)
    return first_returns(tree.reference_probability, lookbacks, n)[0]
