"""``sample``, the answer of Algorithm 2, fast; and ``simulate``, from a given past."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ._checks import LARGEST_PLAIN_WINDOW, LARGEST_SAMPLE, LARGEST_WINDOW, integer, shifted
from ._engine.driver import Job
from ._engine.launch import run_algorithm2, run_draw_states, run_propp_wilson, run_walk
from ._progress import progress_bar
from .algorithms import algorithm2
from .alphabets import Naturals, Past, Word, WordLike
from .methods import choose
from .partition import STAR, Partition
from .results import MAX_DEPTH, DepthExceeded, Sample, likely_cause, too_deep
from .trees import ContextTree, FiniteTree
from .trees.base import require_tree
from .uniforms import Seed, Uniforms, as_uniforms

_MOST_ROWS = LARGEST_SAMPLE // 16  # beside its symbols, a row takes 16 bytes: its θ and its state

# When a finite tree is quicker to walk by its states than to run through Algorithm 2.
_WALK_DEPTHS = 4  # the window must be this many times the head, which Algorithm 2 builds anyway
_WALK_START_UP = 1000  # a second kernel takes as long to start as this many symbols
_DEEP_TABLE_COST = 100  # in symbols drawn, the cost of tabulating one symbol of a deep context


class _Rows(NamedTuple):
    """What a method finds."""

    codes: np.ndarray  # a row for each path
    offsets: np.ndarray | None = None  # θ − start for each path, if the method finds a θ
    past: np.ndarray | None = None  # the symbols from θ up to the last path, if it builds them


def sample(
    tree: ContextTree,
    n: int,
    *,
    start: int = 0,
    size: int | None = None,
    rng: Seed = None,
    max_depth: int = MAX_DEPTH,
    method: str = "auto",
    progress: bool | None = None,
) -> Sample:
    """Draw ``n`` consecutive symbols exactly from the stationary chain (Corollary 5.1).

    The symbols are a function of U alone. With one seed, a longer window extends a shorter one.
    Under the two methods that couple from the past, windows computed apart also join up.

    For a finite tree that is too slow to couple, ``"auto"`` chooses ``"stationary"``.

    Args:
        tree: The model (τ, p).
        n: The number of symbols.
        start: The time of the first symbol: any integer.
        size: The number of independent replicates. Row r is built from ``u.replicate(r)``.
        rng: A ``Uniforms``, or whatever ``numpy.random.default_rng`` takes.
        max_depth: Raise ``DepthExceeded`` if θ < ``start`` − ``max_depth``. For a tree with a
            reference string, ``exact.depth_bound`` bounds the chance of that.
        method: ``"algorithm2"``; ``"propp-wilson"``, which follows all pasts of a finite tree at
            once; ``"stationary"``, which starts a finite tree from its computed stationary law and
            finds no θ; or ``"auto"``, which chooses from the tree alone.
        progress: Whether to show a bar. By default one appears after two seconds, in a terminal
            or a live notebook, and is erased at the end.

    Returns:
        The window, or with ``size`` a batch of windows, one to a row.

    Raises:
        DepthExceeded: If the run goes back more than ``max_depth``.

    See Also:
        Chapter 5 of the book shows why the sample is exact, and Chapter 11 how far back it goes.

    Examples:
        >>> tree = vs.examples.identity_lookback()
        >>> vs.sample(tree, 10, rng=0)
        <Sample: times 0 to 9; method algorithm2; θ -15; symbols 2212212222>
        >>> np.shape(vs.sample(tree, 10, size=500, rng=0))
        (500, 10)
    """
    n, paths, u = _prepare(tree, n, size, rng)
    start = integer(start, "start")
    max_depth = integer(max_depth, "max_depth", 0)
    method = choose(tree, method)
    _check_size(tree, n, paths, method)

    with progress_bar(n * paths, progress) as report:
        job = Job(u, start, paths, max_depth, report)
        codes, offsets, past = _draw(job, tree, n, method)

    theta: np.ndarray | int | None = None
    if size is not None:
        if offsets is not None:
            theta = shifted(offsets, start)
        return Sample(tree.alphabet, codes, start, theta, method, u=u)
    if offsets is not None:
        theta = start + int(offsets[0])
    return Sample(tree.alphabet, codes[0], start, theta, method, past=past, u=u)


def _draw(job: Job, tree: ContextTree, n: int, method: str) -> _Rows:
    if isinstance(tree.alphabet, Naturals):
        return _draw_naturals(job, tree, n)
    if isinstance(tree, FiniteTree):
        if method == "stationary":
            states = run_draw_states(job, tree)
            return _Rows(run_walk(job, tree, n, states))
        if method == "propp-wilson":
            states, offsets = run_propp_wilson(job, tree, n)
            return _Rows(run_walk(job, tree, n, states), offsets)
        if _worth_walking(tree, n, job.paths):
            return _draw_head_then_walk(job, tree, n)
    codes, offsets, before = run_algorithm2(job, tree, n)
    return _Rows(codes, offsets, tree.alphabet.decode(before))


def _draw_naturals(job: Job, tree: ContextTree, n: int) -> _Rows:
    """The engine needs a finite alphabet, so each row comes from the plain Algorithm 2."""
    codes = np.empty((job.paths, n), np.int64)
    offsets = np.empty(job.paths, np.int64)
    last = job.start + n - 1
    for r in range(job.paths):
        job.report(r * n)
        try:
            draw = algorithm2(tree, job.start, last, job.u.replicate(r), max_depth=job.max_depth)
        except DepthExceeded:
            # With the U of the call, and not of a row.
            raise too_deep(job.max_depth, job.u, likely_cause(tree)) from None
        codes[r] = draw.codes
        offsets[r] = draw.theta - job.start
    return _Rows(codes, offsets, draw.past)


def _worth_walking(tree: FiniteTree, n: int, paths: int) -> bool:
    """Whether there are enough symbols to repay making the table of the tree's states."""
    if n <= _WALK_DEPTHS * (tree.depth + 1):
        return False
    table_cost = tree.total_length
    if tree.is_deep:
        table_cost *= _DEEP_TABLE_COST
    return n * paths > _WALK_START_UP + table_cost and _has_states(tree)


def _has_states(tree: FiniteTree) -> bool:
    """Whether that table fits in memory. Algorithm 2 can do without it."""
    try:
        return len(tree.states.row) > 0
    except ValueError:
        return False


def _draw_head_then_walk(job: Job, tree: FiniteTree, n: int) -> _Rows:
    """Past its depth, a finite tree cannot look behind the window, and its states are quicker."""
    head, offsets, before = run_algorithm2(job, tree, max(tree.depth, 1))
    states: np.ndarray = np.zeros(job.paths, np.intp)  # the state of the empty word
    for column in head.T:
        states = tree.states.after[states, column]
    codes = run_walk(job, tree, n, states, head)
    return _Rows(codes, offsets, tree.alphabet.decode(before))


def simulate(
    tree: ContextTree, n: int, *, past: WordLike = (), size: int | None = None, rng: Seed = None
) -> Sample:
    """Continue a given past for ``n`` symbols. The result is **not** stationary.

    It has the law of the chain given that past, which is what a forecast needs. For the stationary
    chain use ``sample``.

    Args:
        tree: The model. It needs no regular symbol.
        n: The number of symbols, which get the times 0 to n − 1. On ``Naturals``, at most $10^8$.
        past: The symbols before time 0, oldest first. They must hold every context that is met.
        size: The number of independent continuations.
        rng: A ``Uniforms``, or whatever ``numpy.random.default_rng`` takes.

    Returns:
        The new symbols, or with ``size`` a batch of them. Their ``theta`` is None.

    See Also:
        Chapter 5 of the book measures the error of starting from an invented past.

    Examples:
        >>> vs.simulate(vs.examples.bounded(), 10, past="122", rng=0)
        <Sample: times 0 to 9; not stationary: continues a given past; symbols 3113213232>
    """
    n, paths, u = _prepare(tree, n, size, rng)
    _check_size(tree, n, paths, "forward")
    word = tree.alphabet.word(past)
    if tree.context(word) is None:
        raise _too_short(tree, word)

    with progress_bar(n * paths, None) as report:
        job = Job(u, 0, paths, max_depth=0, report=report)
        if isinstance(tree.alphabet, Naturals):
            codes = _continue_naturals(job, tree, word, n)
        else:
            try:
                codes, _, _ = run_algorithm2(job, tree, n, known=tree.alphabet.encode(word))
            except DepthExceeded:
                raise _too_short(tree, word) from None

    if size is None:
        codes = codes[0]
    return Sample(tree.alphabet, codes, 0, None, "forward", u=u)


def _continue_naturals(job: Job, tree: ContextTree, word: Word, n: int) -> np.ndarray:
    """The codes that follow the word, a row for each path, by F in plain Python."""
    partition = Partition(tree)
    codes = np.empty((job.paths, n), np.int64)
    for r in range(job.paths):
        x = list(word)
        for t, value in enumerate(job.u.replicate(r).window(0, n - 1)):
            job.report(r * n + t)
            symbol, _ = partition.decide(float(value), Past(x, 0, len(x)))
            if symbol is STAR:
                raise _too_short(tree, word)
            x.append(symbol)
        codes[r] = tree.alphabet.encode(x[len(word) :])
    return codes


def _too_short(tree: ContextTree, word: Word) -> ValueError:
    return ValueError(
        f"The past {tree.alphabet.spell(word)} is too short for a context that the chain needs, or "
        "leads to a word that has none. Give more of it, and keep the same seed."
    )


def _prepare(tree: ContextTree, n: int, size: int | None, rng: Seed) -> tuple[int, int, Uniforms]:
    """The length of the window, the number of paths, and U."""
    require_tree(tree)
    n = integer(n, "n, the length of the window,", 1)
    paths = 1
    if size is not None:
        paths = integer(size, "size", 1)
    u = as_uniforms(rng)
    u.replicate(paths - 1)  # given values cannot serve a batch: say so before any work
    return n, paths, u


def _check_size(tree: ContextTree, n: int, paths: int, method: str) -> None:
    """Refuse a call that is too large, and say how to divide it."""
    if not isinstance(tree.alphabet, Naturals):
        longest = LARGEST_SAMPLE
    elif method == "forward":
        longest = LARGEST_WINDOW  # a row holds all of its U at once
    else:
        longest = LARGEST_PLAIN_WINDOW  # a row comes from the plain Algorithm 2
    if n > longest:
        raise ValueError(
            f"The window is too large: for this tree one call returns at most {longest:,} symbols "
            f"in a row. {_how_to_join(method)}"
        )
    if n * paths > LARGEST_SAMPLE or paths > _MOST_ROWS:
        raise ValueError(
            f"The batch is too large: one call returns at most {LARGEST_SAMPLE:,} symbols, in at "
            f"most {_MOST_ROWS:,} rows. Draw fewer rows at a time: "
            "rng=Uniforms(seed).replicate(r) gives the rows from r on."
        )


def _how_to_join(method: str) -> str:
    """How to make one long path from several calls. ``simulate`` always reads U from time 0."""
    if method == "forward":
        return "Draw it in pieces: give each the symbols before it as past=, and a seed of its own."
    if method == "stationary":
        return (
            'Under the method "stationary", windows drawn apart do not join up. Draw a first '
            "piece, and continue it with simulate: give each later piece the symbols before it as "
            "past=, and a seed of its own."
        )
    return "Draw it in pieces, with start= and one integer seed."
