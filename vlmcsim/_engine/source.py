"""What every kernel shares: where U comes from, how Python is called, and how F picks a symbol."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from numpy import float64, integer
from numpy.typing import NDArray

# An interpreted kernel gets memoryviews of these, and a compiled one a callback's address.
Ints: TypeAlias = NDArray[integer]
Floats: TypeAlias = NDArray[float64]
Callback: TypeAlias = Callable[[int, int], int]

INDEX_MASK = 2**27 - 1
"""``k & INDEX_MASK`` is k, and shows the compiler that k is not negative.

It then leaves out the test for an index that counts from the end, in the innermost loops. A larger
k would be changed without a word, so each number that is masked has a limit elsewhere:

- the size of an alphabet, and so the width of a row of cuts: ``alphabets``;
- the states and rows of an automaton: ``memory.MOST_ENTRIES``;
- a place in a chain's table of jumps: ``chain.JUMP_ENTRIES``, or else ``states.LARGEST_TABLE``.

``tests/test_engine.py`` fails if one of those limits outgrows the mask.
"""

_LEAST_LOADED, _MOST_LOADED = 8, 4096  # values of the past at a time, unless more are needed


class Source(NamedTuple):
    """U for each path of a job. Times count from the start of the window."""

    past: Floats  # U at times −1, −2, …, as far as there is room
    window: Floats  # U on a stretch of the window
    load_past: Callback  # (loaded, stop), on the path last given to pause
    load_window: Callback  # (path, first)
    pause: Callback  # (path, time): lets Python see Ctrl-C, and show progress
    cursor: Ints  # for compiled code, which makes U itself: see ``compiled``
    n: int  # the length of the window


def call(function: Callback, first: int, second: int) -> int:
    """Call back to Python. ``compiled`` has its own form of this, and of the next three."""
    return function(first, second)


def load_past(source: Source, path: int, loaded: int, stop: int) -> None:
    """Extend ``source.past`` from ``loaded`` values to ``stop``."""
    source.pause(path, 0)
    source.load_past(loaded, stop)


def load_window(source: Source, path: int, first: int) -> None:
    """Fill ``source.window`` from the time ``first`` on."""
    source.load_window(path, first)


def cell(ends: Sequence[float], first: int, width: int, u: float) -> int:
    """How many of the ``width`` numbers from ``ends[first]`` on are at most u."""
    return bisect_right(ends, u, first, first + width) - first


def reach_back(source: Source, path: int, loaded: int, depth: int) -> int:
    """Load the past to at least ``depth``, and return how far it is loaded."""
    if depth <= loaded:
        return loaded
    more = min(max(loaded, _LEAST_LOADED), _MOST_LOADED)  # as much again, so that loads are few
    stop = min(max(depth, loaded + more), len(source.past))
    load_past(source, path, loaded, stop)
    return stop


class Cuts(NamedTuple):
    """Partitions of [0, 1), one to a row."""

    ends: Floats  # the right ends of the intervals
    symbols: Ints  # the code of each interval's symbol
    width: int
    threshold: float  # the total of the floors


def symbol(cuts: Cuts, row: int, u: float) -> int:
    """F, once the context's row is known."""
    first = row * (cuts.width & INDEX_MASK)
    return cuts.symbols[cell(cuts.ends, first, cuts.width, u)]  # type: ignore[arg-type]
