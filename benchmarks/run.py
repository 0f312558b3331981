"""Print a table of speeds, some of which the book repeats. Every ratio comes from this one run."""

import itertools
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import quantecon

import vlmcsim as vs

from .fitting import counting, fitting

N = 10**7
Row = tuple[str, str, str]


def seconds(work: Callable[[int], object], repeats: int = 5) -> float:
    """The median time of a warm call. Each call gets a new seed."""
    work(0)
    times = []
    for seed in range(1, repeats + 1):
        began = time.perf_counter()
        work(seed)
        times.append(time.perf_counter() - began)
    return float(np.median(times))


def in_turn(
    first: Callable[[int], object], second: Callable[[int], object], turns: int = 7
) -> np.ndarray:
    """The median times of two jobs and the median of their ratio. They take turns."""
    pairs = np.array([(seconds(first, 1), seconds(second, 1)) for _ in range(turns)])
    return np.median([*pairs.T, pairs[:, 1] / pairs[:, 0]], axis=1)


def growth(small: Callable[[int], object], large: Callable[[int], object]) -> tuple[str, str]:
    _, taken, ratio = in_turn(small, large)
    return f"{taken:.2f} s", f"{ratio:.1f}× the time for a tenth of it"


def draw(tree: Any, n: int, seed: Any, **options: Any) -> np.ndarray:
    return vs.sample(tree, n, rng=seed, progress=False, **options).symbols


def rate(time_taken: float) -> str:
    return f"{N / time_taken / 1e6:.0f} M/s"


def full_tree(size: int, depth: int) -> tuple[vs.FiniteTree, quantecon.MarkovChain]:
    """A complete tree with random probabilities, and the same chain on words of its depth."""
    states = size**depth
    laws = np.random.default_rng(0).dirichlet([4] * size, states)
    matrix = np.zeros((states, states))
    for state, law in enumerate(laws):
        matrix[state, (state * size + np.arange(size)) % states] = law
    contexts = itertools.product(range(size), repeat=depth)
    table = {v: dict(enumerate(law)) for v, law in zip(contexts, laws, strict=True)}
    return vs.FiniteTree(table), quantecon.MarkovChain(matrix)


def unbounded(two: Callable[[tuple[int, ...]], float]) -> vs.ReferenceStringTree:
    def transition(v: tuple[int, ...]) -> dict[int, float]:
        p = two(v)
        return {1: 1 - p, 2: p}

    return vs.ReferenceStringTree((1, 2), (2,), lambda k: k, transition, {1: 0.3, 2: 0.3})


def simulate(chain: quantecon.MarkovChain, seed: int) -> np.ndarray:
    return chain.simulate(N, random_state=np.random.default_rng(seed))


def throughput() -> Iterator[Row]:
    ceiling = seconds(lambda seed: np.random.default_rng(seed).random(N))
    yield "`Generator.random`, the ceiling", rate(ceiling), ""
    peers = {}
    for name, size, depth in [("two symbols, depth 5", 2, 5), ("four symbols, depth 4", 4, 4)]:
        tree, chain = full_tree(size, depth)
        peers[size] = partial(simulate, chain)
        ours, theirs, ratio = in_turn(partial(draw, tree, N), peers[size])
        ratios = f"{ratio:.1f}× quantecon ({rate(theirs)})"
        yield (
            f"Finite tree, {name}",
            rate(ours),
            f"{ratios}; {ours / ceiling:.2f}× the ceiling's time",
        )
    transitions: dict[str, Callable[[tuple[int, ...]], float]] = {
        "0.7 or 0.4 by the oldest symbol": lambda v: 0.7 if v[0] == 2 else 0.4,
        "0.3 + 0.4 × the context's share of 2s": lambda v: 0.3 + 0.4 * v.count(2) / len(v),
        "always 0.3 (the most long contexts)": lambda v: 0.3,
    }
    for name, two in transitions.items():
        ours, _, ratio = in_turn(partial(draw, unbounded(two), N), peers[2])
        yield (
            f"Unbounded tree, {name}",
            rate(ours),
            f"{ratio:.2f}× quantecon, two symbols",
        )


def general() -> Iterator[Row]:
    tree = vs.examples.persistent_walk()
    ours = seconds(partial(draw, tree, N))
    plain = 100 * seconds(lambda seed: vs.algorithm2(tree, 0, N // 100 - 1, seed), 1)
    yield "`GeneralTree`, the persistent walk", rate(ours), f"{plain / ours:.0f}× `algorithm2`"


def deep_tree(depth: int = 200, contexts: int = 2935) -> dict[tuple[int, ...], dict[int, float]]:
    """A complete binary tree: a few long branches, with a leaf at each turning."""
    rng = np.random.default_rng(0)
    leaves: set[tuple[int, ...]] = {(0,), (1,)}
    word: tuple[int, ...] = (0,)
    while len(leaves) < contexts:
        if len(word) == depth:
            word = min(leaves, key=lambda v: (abs(len(v) - 5), v))
        leaves ^= {word, (0, *word), (1, *word)}
        word = (int(rng.integers(2)), *word)
    chances = rng.uniform(0.3, 0.7, contexts).tolist()
    return {v: {0: 1 - p, 1: p} for v, p in zip(sorted(leaves), chances, strict=True)}


def cliffs() -> Iterator[Row]:
    for p in (1e-3, 1e-4):
        calls: list[int] = []
        tree = vs.examples.renewal(lambda i, p=p, calls=calls: calls.append(i) or p, {2: p})  # type: ignore
        calls.clear()
        began = time.perf_counter()
        draw(tree, 10**5, 0)
        taken, ratio = time.perf_counter() - began, len(calls) / len(set(calls))
        yield (
            f"Renewal chain, p = {p:g}, 10⁵ symbols",
            f"{taken:.2f} s",
            f"{ratio:.2f} calls a context",
        )

    table = deep_tree()
    ours = seconds(lambda seed: draw(vs.FiniteTree(table), 10, seed))
    plain = seconds(lambda seed: vs.algorithm2(vs.FiniteTree(table), 0, 9, seed))
    work = "Build a tree of depth 200, and draw 10 symbols"
    yield work, f"{ours:.3f} s", f"{ours / plain:.1f}× the time with `algorithm2`"

    code = """import timeit
jobs = lambda: vs.sample(tree, 10, rng=0), lambda: vs.algorithm2(tree, 0, 9, 0)
def small():  # in units of algorithm2, since the machine's own speed drifts
    pairs = [[timeit.timeit(job, number=20) for job in jobs] for _ in range(51)]
    return sorted(ours / plain for ours, plain in pairs)[25], min(pairs)[0] / 20
before = small()[0]
vs.sample(tree, 10**6)
print(before, *small())"""
    before, after, taken = map(float, python(code).split())
    yield (
        "10 symbols, after a large call",
        f"{taken * 1000:.2f} ms",
        f"{after / before:.2f}× the time before it",
    )


def study() -> Iterator[Row]:
    trees = [vs.examples.simulation_study(e) for e in np.linspace(0.2, 1, 17)]

    def batches(size: int, seed: int) -> object:
        return [draw(tree, 1, seed, size=size) for tree in trees]

    ours, u, began = seconds(partial(batches, 10_000)), vs.Uniforms(1), time.perf_counter()
    for tree, r in itertools.product(trees, range(10_000)):
        vs.algorithm2(tree, 0, 0, u.replicate(r))
    ratio = f"{(time.perf_counter() - began) / ours:.0f}× a loop over `algorithm2`"
    yield "Simulation study, 17 × 10⁴ draws", f"{ours:.3f} s", ratio
    yield "Simulation study, 17 × 10⁶ draws", f"{seconds(partial(batches, 10**6), 1):.1f} s", ""


def deep_run(depth: int) -> Callable[[int], object]:
    """A job for a window whose last context reaches ``depth`` sites back."""
    values = np.random.default_rng(0).random(depth + 1000)
    values[::4] = 0.1  # no run of eight ones, except the one at the end
    values[-10:] = [0.1] + [0.9] * 9
    u = vs.Uniforms.from_values(values, start=10 - len(values))
    tree = vs.examples.simulation_study(0.5, lookback=lambda k: depth if k == 8 else k // 2)
    return lambda seed: draw(tree, 10, u, max_depth=2 * depth)


def scaling() -> Iterator[Row]:
    tree = unbounded(lambda v: 0.7 if v[0] == 2 else 0.4)
    yield "A window of 10⁸", *growth(partial(draw, tree, N), partial(draw, tree, 10 * N))
    yield "A depth of 10⁷", *growth(deep_run(10**6), deep_run(10**7))


def bounds() -> Iterator[Row]:
    tree = vs.examples.reference_12()
    blocks = lambda seed: vs.exact.depth_tail(tree, 10**4)
    sites = lambda seed: vs.exact.depth_bound(tree, 10**4)
    _, taken, ratio = in_turn(blocks, sites)
    yield "`depth_bound` to depth 10⁴, w = 12", f"{taken:.2f} s", f"{ratio:.1f}× `depth_tail`"


def certified() -> Iterator[Row]:
    """Beside the time that ``sample`` needs for the same width, at three standard errors each way.

    That is the time for N symbols, scaled to the number that the variance between runs calls for.
    """
    tree, width, run = vs.examples.identity_lookback(), 1e-4, 10**4
    shares = (draw(tree, N, 0) == 2).reshape(-1, run).mean(axis=1)
    needed = run * (6 * shares.std(ddof=1) / width) ** 2
    enclose = lambda seed: vs.exact.word_bounds(tree, "2", width)
    taken, _, ratio = in_turn(enclose, partial(draw, tree, N))
    peak = peak_megabytes(f"vs.exact.word_bounds(tree, '2', {width})")
    yield (
        "`word_bounds`, a 2 in the running example, to a width of 10⁻⁴",
        f"{taken:.2f} s, {peak:.0f} MB",
        f"{ratio * needed / N:.0f}× `sample`, which needs {needed / 1e9:.1f} × 10⁹ symbols",
    )


def regeneration() -> Iterator[Row]:
    tree = vs.examples.identity_lookback()
    x = draw(tree, 10**6, 0)
    finders: dict[str, Callable[[int, int], object]] = {
        "hidden_times": lambda n, seed: vs.regeneration.hidden_times(tree, 0, n - 1, seed),
        "visible_times": lambda n, seed: vs.regeneration.visible_times(tree, x[:n]),
    }
    for name, find in finders.items():
        yield f"`{name}` on 10⁶ sites", *growth(partial(find, 10**5), partial(find, 10**6))


def reading() -> Iterator[Row]:
    words = list(itertools.product(range(10), repeat=5))
    laws = np.random.default_rng(0).dirichlet([4] * 10, len(words)).tolist()
    wide = {v: dict(enumerate(law)) for v, law in zip(words, laws, strict=True)}
    chances = np.random.default_rng(0).random(10**5).tolist()
    leaves = list(itertools.product((0, 1), repeat=16))
    split = len(chances) - len(leaves)
    leaves[:split] = [(a, *v) for v in leaves[:split] for a in (0, 1)]
    binary = {v: {0: p, 1: 1 - p} for v, p in zip(leaves, chances, strict=True)}
    with tempfile.TemporaryDirectory() as folder:
        for name, table in (("two", binary), ("ten", wide)):
            vs.write_tree(vs.FiniteTree(table), path := Path(folder) / "tree.csv")
            build = partial(lambda table, seed: vs.FiniteTree(table), table)
            _, taken, ratio = in_turn(build, lambda seed: vs.read_tree(path), 3)
            work = f"`read_tree`, 10⁵ contexts on {name} symbols"
            yield work, f"{taken:.1f} s", f"{ratio:.1f}× building it from a dictionary"


def python(code: str) -> str:
    setup = "import vlmcsim as vs; tree = vs.examples.identity_lookback()\n"
    return subprocess.check_output([sys.executable, "-c", setup + code], text=True)


def peak_megabytes(code: str) -> float:
    """The most memory that a new process holds for this work. Only Linux tells."""
    status = Path("/proc/self/status")
    if not status.exists():
        return np.nan
    report = python(f"{code}; print(open('{status}').read())")
    return int(re.findall(r"VmHWM:\s*(\d+)", report)[0]) * 1024 / 1e6


def fresh_processes() -> Iterator[Row]:
    for name, tree in [("unbounded", "tree"), ("finite", "vs.examples.bounded()")]:
        code = f"vs.sample({tree}, 1000).symbols"
        taken = seconds(partial(lambda code, seed: python(code), code))
        yield f"New process, import and 1,000 symbols, {name} tree", f"{taken:.2f} s", ""
    before, after = (peak_megabytes(f"vs.sample(tree, {n}).symbols") for n in (10**6, 10**8))
    yield (
        "Peak memory for 10⁸ symbols, above that for 10⁶",
        f"{after - before:.0f} MB",
        f"{(after - before) / 100:.2f} bytes a symbol",
    )


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", info.read_text()) if info.exists() else []
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "quantecon"))
    machine = f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores"
    return f"{machine}, {platform.system()}; Python {platform.python_version()}, {packages}."


if __name__ == "__main__":
    print(hardware(), "", "| Work | Measured | Ratio |", "|---|---|---|", sep="\n")
    for section in (
        throughput,
        general,
        cliffs,
        study,
        scaling,
        bounds,
        certified,
        regeneration,
        reading,
        fitting,
        counting,
        fresh_processes,
    ):
        for row in section():
            print("|", " | ".join(row), "|", flush=True)
