"""Gallo's paper (arXiv:0907.2150) as code, in its order and with its letters.

This is the definition, and not the tool. It checks nothing, it is slow, and a
search that has no answer never ends. To draw samples, use ``vlmcsim.sample``,
which is tested against it.

The file needs only the standard library, so a lone copy runs. A word is a
tuple, oldest symbol first. U and X are anything that is indexed by time, such
as ``collections.defaultdict(random.random)``. A number in brackets is one of
the paper's equations.

Examples:
    >>> from vlmcsim import paper
    >>> def transition(v):
    ...     return {1: 0.3, 2: 0.7} if v[0] == 2 else {1: 0.6, 2: 0.4}
    >>> floors = {1: 0.2, 2: 0.2}
    >>> model = paper.Model((1, 2), (2,), lambda k: k, transition, floors)
    >>> U = {-3: 0.1, -2: 0.3, -1: 0.45, 0: 0.95}
    >>> paper.algorithm2(model, 0, 0, U)
    (-3, [1, 2, 1, 2])
"""

from collections.abc import Callable, Iterable
from itertools import chain, count, islice, product, takewhile
from math import ceil, log, prod
from typing import Any

Symbol = Any
Word = tuple[Symbol, ...]
Path = Any  # indexed by time
Interval = tuple[float, float]  # with its left end, and without its right
Run = tuple[int, list[Symbol]]  # θ, and the symbols from θ to n

EMPTY: Word = ()  # ∅
STAR = "★"


# §2. Basic definitions


class Model:
    """A probabilistic context tree (τ, p) with a reference string w.

    The arguments are those of ``vlmcsim.ReferenceStringTree``, but
    ``transition`` is always a function of the context. The paper has one floor
    ε, and here each regular symbol may have its own.
    """

    def __init__(
        self,
        alphabet: Iterable[Symbol],
        reference: Iterable[Symbol],
        lookback: Callable[[int], int],
        transition: Callable[[Word], Any],
        epsilon: dict[Symbol, float],
    ) -> None:
        self.A = alphabet
        self.lookback = lookback
        self.transition = transition
        self.epsilon = epsilon
        regular = (a for a in alphabet if a in epsilon)
        self.E = list(islice(regular, len(epsilon)))  # A may be infinite
        spelt = {str(a): a for a in self.E}  # so that "12" is (1, 2)
        self.w = tuple(a if a in self.E else spelt[a] for a in reference)


def word(X: Path, m: int, n: int) -> Word:
    """The word X_m … X_n, which is empty if n = m − 1."""
    return tuple(X[i] for i in range(m, n + 1))


def c_tau(model: Model, x: Word) -> Word:
    """The context in which x ends, or ∅ if x is too short (§2.1)."""
    k = m_w(model, x)
    if k is None or context_length(model, k) > len(x):
        return EMPTY
    return x[-context_length(model, k) :]


def p(model: Model, a: Symbol, v: Word) -> float:
    """p(a|v), the chance of the symbol a in the context v (§2.1)."""
    law = model.transition(v)
    return law(a) if callable(law) else law.get(a, 0)


def is_regular(model: Model, a: Symbol, eps: float, tau: list[Word]) -> bool:
    """(1), with the infimum over the listed contexts."""
    return min(p(model, a, v) for v in tau) >= eps > 0


# §3. Discussion and examples


def beta(model: Model, k: int, pasts: list[Word]) -> float:
    """β_k (§3.1), with the supremum over the listed pasts."""
    return max(
        abs(p(model, a, c_tau(model, x)) - p(model, a, c_tau(model, y)))
        for a, x, y in product(model.A, pasts, pasts)
        if x[len(x) - k :] == y[len(y) - k :]
    )


def theta_CFF(a: Callable[[int], float], n: int, U: Path) -> int:
    """The time from which CFF build [0, n], with thresholds a(k) (§3.1)."""
    k = 0
    while not all(U[i] < a(i - k) for i in range(k, n + 1)):
        k -= 1
    return k


def example_tree(A: list[Symbol], i: int) -> list[Word]:
    """(3): the contexts of the example tree that end in i ones."""
    # The union over i is complete only with the infinite context …111.
    return [c + (2,) + (1,) * i for c in product(A, repeat=i)]


# §4. The form of the trees


def m_w(model: Model, v: Word) -> int | None:
    """(4): how many symbols follow the last w in v. None stands for +∞."""
    for j in range(len(v) - len(model.w) + 1):
        end = len(v) - j
        if v[end - len(model.w) : end] == model.w:
            return j
    return None


def context_length(model: Model, k: int) -> int:
    """(12), first stated in §4: the length of a context v with m_w(v) = k."""
    return k + len(model.w) + model.lookback(k)


# §5. The algorithm


def floors(model: Model) -> float:
    """#𝓔ε, the total of the floors. A smaller u needs no past."""
    return sum(model.epsilon[a] for a in model.E)


def J(model: Model, a: Symbol, v: Word) -> Interval:
    """J(a|v), or J(a|∅), which is empty unless a is regular."""
    others = (b for b in model.A if b not in model.E)
    numbering = chain(model.E, others)  # the regular symbols come first
    before = list(takewhile(lambda b: b != a, numbering))

    def length(b: Symbol) -> float:
        floor = model.epsilon.get(b, 0)
        return floor if v == EMPTY else p(model, b, v) - floor

    start = 0 if v == EMPTY else floors(model)
    left = start + sum(map(length, before))
    right = start + sum(map(length, [*before, a]))
    return left, right


def K(model: Model, a: Symbol, v: Word) -> set[Interval]:
    """K(a|v), the union of J(a|∅) and J(a|v). By (5), its length is p(a|v)."""
    return {J(model, a, EMPTY), J(model, a, v)}


def F(model: Model, u: float, x: Word) -> Symbol:
    """(6): the symbol that u gives after the word x, or ★."""
    v = c_tau(model, x)
    if u >= floors(model) and v == EMPTY:
        return STAR
    for a in model.A:
        if any(left <= u < right for left, right in K(model, a, v)):
            return a


def script_L(model: Model, m: int, n: int, U: Path) -> bool:
    """𝓛(U_m … U_n): whether F builds the times m to n with no past."""
    x = EMPTY
    for i in range(m, n + 1):
        a = F(model, U[i], x)
        if a == STAR:
            return False
        x += (a,)
    return True


def theta(model: Model, m: int, n: int, U: Path) -> int:
    """(8): θ[m, n], the regeneration time of the window."""
    return next(k for k in count(m, -1) if script_L(model, k, n, U))


def algorithm1(model: Model, m: int, n: int, U: Path) -> Run:
    """Algorithm 1. Reading U[i] for the first time is what samples it."""
    i = m  # line 3, without the slip 𝓛 ← 0, which rules out θ = m
    X: dict[int, Symbol] = {}
    while not script_L(model, i, n, U):  # line 4
        i -= 1  # line 5
    start = i  # line 7
    while n not in X:  # line 8
        X[i] = F(model, U[i], word(X, start, i - 1))  # line 9
        i += 1
    return start, list(word(X, start, n))  # line 11


def C_epsilon(model: Model) -> float:
    """(9): the lookback must grow at a rate under this one."""
    s = prod(model.epsilon[a] for a in model.w)  # ε^|w|
    return -log(1 - s) / len(model.w)


def xi(model: Model, j: int, n: int, U: Path) -> bool:
    """ξ_j: whether j is a regeneration time, with n in place of +∞."""
    return theta(model, j, n, U) == j


# §6. The proof of Theorem 5.1


def ell(model: Model, k: int) -> int:
    """The lookback from §6.1 on, which must not decrease: its maximum to k."""
    return max(model.lookback(j) for j in range(k + 1))


def Z(model: Model, i: int, U: Path) -> Symbol:
    """Z_i: the symbol that U_i gives with no past, or ★."""
    return F(model, U[i], EMPTY)


def Z_word(model: Model, m: int, n: int, U: Path) -> Word:
    """The word Z_m … Z_n."""
    return tuple(Z(model, i, U) for i in range(m, n + 1))


def m_i(model: Model, i: int, U: Path) -> int:
    """m_i: the distance from i to the last w in Z."""
    k = 0
    while Z_word(model, i - k - len(model.w), i - k - 1, U) != model.w:
        k += 1
    return k


def L(model: Model, i: int, U: Path) -> int:
    """(11): L_i, the length of the arrow from i."""
    if U[i] < floors(model):  # mends a slip: the paper has #𝓔 for #𝓔ε
        return 0
    k = m_i(model, i, U)
    return k + len(model.w) + ell(model, k)


def theta_1(model: Model, n: int, U: Path) -> int:
    """(13): the latest j ≤ 0 that no arrow from [j, n] passes."""
    j = 0
    while not all(L(model, i, U) <= i - j for i in range(j, n + 1)):
        j -= 1
    return j


def Z_bar(model: Model, m: int, U: Path) -> Symbol:
    """(15): 1 if Z spells w on block m, and ★ if not."""
    # Mends a slip: the paper's i runs from 0 to |w| − 1, for 1 to |w|.
    size = len(model.w)
    block = Z_word(model, (m - 1) * size + 1, m * size, U)
    return 1 if block == model.w else STAR


def ell_bar(model: Model, i: int) -> int:
    """(16): the lookback, in blocks."""
    size = len(model.w)
    return ceil(ell(model, (i + 1) * size - 1) / size)


def m_bar(model: Model, i: int, U: Path) -> int:
    """The distance from block i to the last block that spells w."""
    return next(k for k in count() if Z_bar(model, i - k - 1, U) == 1)


def L_bar(model: Model, i: int, U: Path) -> int:
    """(17): the length of the arrow from block i."""
    if Z_bar(model, i, U) == 1:
        return 0
    k = m_bar(model, i, U)
    return k + 1 + ell_bar(model, k)


def theta_bar(model: Model, n: int, U: Path) -> int:
    """(18): the latest block j ≤ 0 that no arrow from [j, n] passes."""
    j = 0
    while not all(L_bar(model, i, U) <= i - j for i in range(j, n + 1)):
        j -= 1
    return j


def D(model: Model, n: int, i: int, U: Path) -> int:
    """(23): the value at block i of the chain that is 0 up to block n."""
    value = 0
    last_zero = n
    for j in range(n + 1, i + 1):
        value = max(j - last_zero - L_bar(model, j, U), 0)
        if value == 0:
            last_zero = j
    return value


def ell_bar_inverse(model: Model, i: int) -> int:
    """(28). It is +∞ if the lookback never gets so far, and this never ends."""
    return next(k for k in count(1) if ell_bar(model, k) > i)


# §8. Visible regeneration. (§7 defines nothing new.)


def sigma(model: Model) -> int:
    """σ: how many copies of w open a visible cycle."""
    size = len(model.w)
    return ceil(ell(model, size - 1) / size) + 1


def L_X(model: Model, i: int, X: Path) -> int:
    """The length of the context that X uses at time i."""
    k = 0
    while word(X, i - k - len(model.w), i - k - 1) != model.w:
        k += 1
    return context_length(model, k)


def theta_X(model: Model, m: int, n: int, X: Path) -> int:
    """(33): the visible regeneration time of the window [m, n]."""
    v = model.w * sigma(model)

    def is_visible(k: int) -> bool:
        opens = word(X, k, k + len(v) - 1) == v
        later = range(k + len(v), n + 1)
        return opens and all(L_X(model, i, X) <= i - k for i in later)

    # Mends a slip: the paper has k ≤ t for k ≤ m.
    return next(k for k in count(m, -1) if is_visible(k))


def xi_X(model: Model, t: int, n: int, X: Path) -> bool:
    """Whether t is a visible regeneration time, with n in place of +∞."""
    return theta_X(model, t, n, X) == t


def L_prime(model: Model, i: int, U: Path) -> int:
    """L′_i: an arrow as in (11), but from every site."""
    k = m_i(model, i, U)
    return k + len(model.w) + ell(model, k)


def theta_prime(model: Model, n: int, U: Path) -> int:
    """(35): the latest k ≤ 0 that Z alone shows to be visible up to n."""
    v = model.w * sigma(model)

    def is_sure(k: int) -> bool:
        opens = Z_word(model, k, k + len(v) - 1, U) == v
        later = range(k + len(v), n + 1)
        return opens and all(L_prime(model, i, U) <= i - k for i in later)

    return next(k for k in count(0, -1) if is_sure(k))


def h(model: Model, m: int, n: int, X: Path) -> bool:
    """h[m, n]: one more w can follow X_m … X_n, with no look before m."""
    # Mends a slip, as does H: the paper bounds |c_τ|, which lets ∅ pass.
    x = word(X, m, n)
    longer = (x + model.w[: i + 1] for i in range(len(model.w)))
    return all(c_tau(model, y) != EMPTY for y in longer)


def H_infinity(model: Model, m: int, n: int, X: Path) -> bool:
    """H[m, +∞], as far as the symbols up to time n can tell."""
    v = model.w * sigma(model)
    opens = word(X, m, m + len(v) - 1) == v
    longer = (word(X, m, i) for i in range(m + len(v), n + 1))
    return opens and all(c_tau(model, y) != EMPTY for y in longer)


def H(model: Model, m: int, n: int, X: Path) -> bool:
    """H[m, n], the event of (37): X_m … X_n could lead to a visible time."""
    return H_infinity(model, m, n, X) and h(model, m, n, X)


# §9. The complete algorithm


def algorithm2(model: Model, m: int, n: int, U: Path) -> Run:
    """Algorithm 2. Reading U[i] for the first time is what samples it."""
    i = m  # line 3
    B = set(range(m, n + 1))
    X: dict[int, Symbol] = {}

    def build_forward() -> None:
        while B:  # mends a slip: the paper evaluates F before this test
            t = min(B)
            a = F(model, U[t], word(X, i, t - 1))
            if a == STAR:
                return
            X[t] = a
            B.remove(t)

    build_forward()  # lines 4 to 9
    while B:  # line 10
        i -= 1  # lines 11 to 13
        B.add(i)
        while U[i] >= floors(model):  # line 14
            i -= 1  # lines 15 to 17
            B.add(i)
        X[i] = F(model, U[i], EMPTY)  # line 19
        B.remove(i)  # line 20
        build_forward()  # lines 21 to 26
    return i, list(word(X, i, n))  # lines 28 and 29


def N(model: Model, m: int, n: int, U: Path) -> int:
    """N[m, n]: the number of steps that Algorithm 2 takes (§9.2)."""
    return (n - m + 1) + 2 * (m - theta(model, m, n, U))
