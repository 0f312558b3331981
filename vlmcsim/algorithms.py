"""Algorithms 1 and 2 (§5 and §9), written to be read beside the paper's pseudo-code.

They are plain Python. ``vlmcsim.sample`` returns the same answer much faster.
"""

from __future__ import annotations

from ._checks import LARGEST_PLAIN_WINDOW, integer, window
from .alphabets import Naturals, Past, Symbol
from .partition import STAR, Partition
from .results import MAX_DEPTH, Move, Sample, check_depth, from_path, likely_cause
from .trees import ContextTree, FiniteTree
from .trees.laws import COMBS
from .uniforms import Seed, Uniforms, as_uniforms


def constructible(tree: ContextTree, m: int, n: int, u: Seed) -> bool:
    r"""Whether the start $m$ works up to $n$: the paper's $\mathcal{L}(U_m^n)$ (§5).

    Args:
        tree: The model.
        m: The time at which to start, with no past.
        n: The last time to build.
        u: The sequence U, or a seed for it.

    Returns:
        Whether $F$ builds $X_m, \dots, X_n$ from $U_m, \dots, U_n$ alone.

    See Also:
        Chapter 5 of the book works an example by hand, and proves the coupling lemma.

    Examples:
        >>> u = vs.Uniforms.from_values([0.1, 0.3, 0.45, 0.95], start=-3)
        >>> tree = vs.examples.identity_lookback()
        >>> [vs.constructible(tree, m, 0, u) for m in (-2, -3)]
        [False, True]
    """
    m, n = window(m, n, LARGEST_PLAIN_WINDOW)
    return len(_forward(Partition(tree), as_uniforms(u), m, n)[0]) == n - m + 1


def algorithm1(tree: ContextTree, m: int, n: int, u: Seed, *, max_depth: int = MAX_DEPTH) -> Sample:
    r"""Algorithm 1 (§5): try ever earlier starts, each afresh, until one works.

    Args:
        tree: The model (τ, p).
        m: The first time of the window.
        n: Its last time.
        u: The sequence U, or a seed for it.
        max_depth: Raise ``DepthExceeded`` if θ[m, n] < m − ``max_depth``.

    Returns:
        The window, with $\theta[m, n]$, the latest $k \le m$ such that $\mathcal{L}(U_k^n) = 1$.

    See Also:
        Chapter 5 of the book builds it, and Chapter 6 proves that it stops.

    Examples:
        >>> u = vs.Uniforms.from_values([0.1, 0.3, 0.45, 0.95], start=-3)
        >>> vs.algorithm1(vs.examples.identity_lookback(), 0, 0, u)
        <Sample: times 0 to 0; method algorithm1; θ -3; symbols 2>
    """
    partition, m, n, u, max_depth = _prepare(tree, m, n, u, max_depth)
    cause = likely_cause(tree)
    i = m  # line 3, without its 𝓛 ← 0, which would rule out θ = m
    while True:
        x, needed = _forward(partition, u, i, n)  # lines 4 and 8–10: testing 𝓛 builds X
        if len(x) == n - i + 1:
            return from_path(tree.alphabet, x, i, m, "algorithm1", u=u)  # lines 7 and 11
        i = min(i - 1, needed)  # line 5, passing over starts that would meet the same ★
        check_depth(m - i, max_depth, u, cause)


def algorithm2(
    tree: ContextTree, m: int, n: int, u: Seed, *, max_depth: int = MAX_DEPTH, trace: bool = False
) -> Sample:
    """Algorithm 2 (§9.1): go back only when stuck, and never rebuild a symbol.

    Args:
        tree: The model (τ, p).
        m: The first time of the window.
        n: Its last time.
        u: The sequence U, or a seed for it.
        max_depth: Raise ``DepthExceeded`` if θ[m, n] < m − ``max_depth``.
        trace: Whether to keep the list of moves.

    Returns:
        The same sample as ``algorithm1``, with its ``steps`` and, if asked for, its ``trace``.

    See Also:
        Chapter 9 of the book steps through it, and counts its steps.

    Examples:
        >>> u = vs.Uniforms.from_values([0.3, 0.9], start=-1)
        >>> draw = vs.algorithm2(vs.examples.identity_lookback(), 0, 0, u, trace=True)
        >>> [(move.kind, move.time) for move in draw.trace]
        [('stuck', 0), ('draw', -1), ('write', -1), ('write', 0)]
    """
    partition, m, n, u, max_depth = _prepare(tree, m, n, u, max_depth)
    moves: list[Move] = []
    steps = 0
    cause = likely_cause(tree)
    i = m  # line 3
    b = list(range(n, m - 1, -1))  # the set B, in decreasing order: its minimum is last
    x: dict[int, Symbol] = {}

    def record(kind: str, line: int, t: int, symbol: Symbol = STAR, length: int = 0) -> None:
        nonlocal steps
        if kind != "stuck":
            steps += 1
        if trace:
            used = kind == "write" and u[t] >= partition.threshold
            context = tuple(x[s] for s in range(t - length, t)) if used else None
            moves.append(Move(kind, line, t, u[t], symbol, context))

    def build(test_line: int, write_line: int) -> None:
        """Write at min B for as long as F can. B ≠ ∅ is tested first."""
        while b:
            t = b[-1]
            symbol, length = partition.decide(u[t], Past(x, i, t))
            if symbol is STAR:
                check_depth(m - t + (length or 0), max_depth, u, cause)
                return record("stuck", test_line, t)
            x[t] = symbol
            b.pop()
            record("write", write_line, t, symbol, length or 0)

    def step_back(line: int) -> None:
        nonlocal i
        i -= 1
        check_depth(m - i, max_depth, u, cause)
        b.append(i)
        record("draw", line, i)

    build(4, 5)  # lines 4–8
    while b:  # line 10
        step_back(13)  # lines 11–13
        while u[i] >= partition.threshold:  # line 14
            step_back(17)  # lines 15–17
        x[i] = partition.spontaneous(u[i])  # line 19
        b.pop()  # line 20
        record("write", 19, i, x[i])
        build(22, 23)  # lines 21–26
    path = [x[t] for t in range(i, n + 1)]  # lines 28–29
    kept = tuple(moves) if trace else None
    return from_path(tree.alphabet, path, i, m, "algorithm2", steps=steps, trace=kept, u=u)


def require_regular_symbol(tree: ContextTree) -> None:
    """Raise unless the paper's algorithms can run on this tree."""
    # A complete tree with a regular symbol always forgets its start. Any other must be checked.
    if isinstance(tree, FiniteTree) and not (tree.epsilon and tree.is_complete()):
        tree.states.require_aperiodic()
    if not tree.epsilon:
        advice = "A finite tree can use sample's default method."
        if not isinstance(tree, FiniteTree):
            advice = f"If a symbol has a floor, declare it in epsilon. {COMBS}"
        raise ValueError(
            f"No symbol is regular, so Algorithms 1 and 2 have nowhere to start. {advice}"
        )


def _forward(partition: Partition, u: Uniforms, m: int, n: int) -> tuple[list[Symbol], int]:
    """Build from m, with no past, up to n or the first ★. Also say how far back that ★ looks."""
    x: list[Symbol] = []
    for t in range(m, n + 1):
        symbol, length = partition.decide(u[t], Past(x, 0, len(x)))
        if symbol is STAR:
            return x, t - (length or 0)
        x.append(symbol)
    return x, m


def _prepare(
    tree: ContextTree, m: int, n: int, u: Seed, max_depth: int
) -> tuple[Partition, int, int, Uniforms, int]:
    partition = Partition(tree)
    require_regular_symbol(tree)
    advice = "Use shorter windows, or vlmcsim.sample for a long path."
    if isinstance(tree.alphabet, Naturals):  # there sample has the same limit
        advice = "Use shorter windows: with one integer seed they join up."
    m, n = window(m, n, LARGEST_PLAIN_WINDOW, advice)
    return partition, m, n, as_uniforms(u), integer(max_depth, "max_depth", 0)
