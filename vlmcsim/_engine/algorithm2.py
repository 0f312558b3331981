"""Algorithm 2 on arrays. Compare ``vlmcsim.algorithm2``, which makes the same symbols and θ."""

from typing import NamedTuple

from .automaton import NO_ROW, NO_STATE, Automaton, look_up, remember, start_path
from .source import INDEX_MASK, Floats, Ints, Source, load_window, reach_back, symbol


class Path(NamedTuple):
    """Room for one run. Time t has the index ``len(b) + t``."""

    x: Ints  # the codes of the symbols
    b: Ints  # the sites of B before the window, in decreasing order: the minimum is last
    known: int  # how many symbols before the window are given: none, except in ``simulate``


def algorithm2(
    model: Automaton, work: Path, out: Ints, source: Source, theta: Ints, first: int
) -> int:
    """Run the paths from ``first`` on, each into a row of ``out`` unless that is empty.

    Returns 0, or the depth that a path needs if there is no room for it.
    """
    origin = len(work.b)
    for path in range(first, len(theta)):
        depth = run(model, work, source, path)
        if depth > origin:
            return depth
        theta[path] = -depth
        for t in range(source.n if len(out) else 0):
            out[path * source.n + t] = work.x[origin + t]
    return 0


def run(model: Automaton, work: Path, source: Source, path: int) -> int:
    """One path. Returns its depth, or a lower bound on it once that passes the room."""
    start_path(model)
    x, b, origin = work.x, work.b, len(work.b)
    cuts, past = model.cuts, source.past
    i = origin - work.known  # the earliest time reached
    waiting, front = 0, origin  # B is b[:waiting], and the window from `front` on
    loaded, base, stop = 0, origin, origin  # U is loaded that far back, and from base to stop
    while True:
        # Forward: write at min B for as long as F can. If it cannot, it needs the past from `back`.
        back = i
        while waiting and back == i:
            t = int(b[waiting - 1])
            u, row = past[origin - 1 - t], NO_ROW
            if u >= cuts.threshold:
                need, row, _ = look_up(model, x, i, t, NO_STATE)
                back = min(i, t - need)
            if back == i:
                x[t] = symbol(cuts, row, u)
                waiting -= 1
        while back == i:
            if front == origin + source.n:
                return origin - i
            if front == stop:
                load_window(source, path, front - origin)
                base, stop = front, min(front + len(source.window), origin + source.n)
            front, back = write_window(model, x, source, i, front, base, stop)

        # Back: add those sites to B. Every start after `back` would meet the same ★.
        if back < 0:
            return origin - back
        loaded = reach_back(source, path, loaded, origin - back)
        while i > back:
            i -= 1
            b[waiting] = i
            waiting += 1
        # So would a start that is not spontaneous, since nothing is known before it.
        while past[origin - 1 - i] >= cuts.threshold:
            if i == 0:
                return origin + 1
            i -= 1
            if origin - i > loaded:
                loaded = reach_back(source, path, loaded, origin - i)
            b[waiting] = i
            waiting += 1


def write_window(
    model: Automaton, x: Ints, source: Source, i: int, t: int, base: int, stop: int
) -> tuple[int, int]:
    """Write from t up to ``stop``. Return where it ended, and the earliest time needed there."""
    state, edge, need = NO_STATE, 0, 0
    while t < stop:
        u, row = source.window[t - base], NO_ROW
        if u >= model.cuts.threshold:
            need, row, state = look_up(model, x, i, t, state)
            if t - need < i:
                return t, t - need
        state = remember(model, x, i, t, state, edge, need, row)
        done, edge = glide(model, state, row, source.window[t - base : stop - base], x[t:stop])
        t, state = t + done, int(model.after[edge])
    return t, i


def glide(model: Automaton, state: int, row: int, u: Floats, x: Ints) -> tuple[int, int]:
    """Write one symbol by this row, and more while the automaton knows the way.

    Returns how many, and the last edge taken.
    """
    cuts, after, row_after = model.cuts, model.after, model.row_after
    size, state, row = model.size & INDEX_MASK, state & INDEX_MASK, row & INDEX_MASK
    edge = 0
    for t in range(len(x)):
        if row == NO_ROW and t and (state == NO_STATE or u[t] >= cuts.threshold):
            return t, edge
        x[t] = a = symbol(cuts, row, u[t])
        edge = state * size + a
        state, row = int(after[edge]), int(row_after[edge])
    return len(x), edge
