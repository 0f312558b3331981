"""How fast fitting and counting are. ``python -m benchmarks.fitting`` prints these rows."""

import itertools
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import vlmc

import vlmcsim as vs

N = 10**6
DEPTH = 10
TURNS = 3


def _data(size: int) -> np.ndarray:
    """Ten times N symbols of a chain of order 2, with random probabilities."""
    contexts = list(itertools.product(range(size), repeat=2))
    laws = np.random.default_rng(0).dirichlet([4] * size, len(contexts))
    tree = vs.FiniteTree({v: dict(enumerate(p)) for v, p in zip(contexts, laws, strict=True)})
    return vs.sample(tree, 10 * N, rng=0, progress=False).symbols


def _peer(symbols: list[int], size: int, method: str) -> None:
    vlmc.VLMC(size, DEPTH, method=method).fit([symbols])


def _seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def fitting() -> Iterator[tuple[str, str, str]]:
    """Median processor times and ratios. Ours is the whole call, and vlmc's only its fit."""
    for size, method in [(4, "bct"), (4, "bic"), (20, "bct")]:
        data = _data(size)
        fit = partial(vs.fit_tree, max_depth=DEPTH, method=method)
        fit(data[: N // 10])
        jobs: list[Callable[[], object]] = [
            partial(fit, data[:N]),
            partial(_peer, data[:N].tolist(), size, method),
            partial(fit, data),
        ]
        ours, theirs, large = np.array([[_seconds(job) for job in jobs] for _ in range(TURNS)]).T
        lead, growth = np.median(theirs / ours), np.median(large / ours)
        yield (
            f'`fit_tree` by `"{method}"`, 10⁶ symbols of {size} kinds, depth {DEPTH}',
            f"{np.median(ours):.2f} s",
            f"{lead:.1f}× vlmc; 10⁷ symbols take {growth:.1f}× the time",
        )


def counting() -> Iterator[tuple[str, str, str]]:
    """The table of counts, beside the likelihood that is computed from the same counts."""
    tree = vs.examples.identity_lookback()
    x = vs.sample(tree, N, rng=0, progress=False)
    jobs = partial(vs.context_counts, tree, x), partial(vs.exact.log_likelihood, tree, x)
    counts, score = np.array([[_seconds(job) for job in jobs] for _ in range(TURNS)]).T
    yield (
        "`context_counts`, 10⁶ symbols of the running example",
        f"{np.median(counts):.2f} s",
        f"{np.median(counts / score):.2f}× the time of `log_likelihood`",
    )


if __name__ == "__main__":
    for row in (*fitting(), *counting()):
        print("|", " | ".join(row), "|", flush=True)
