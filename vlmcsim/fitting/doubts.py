"""Compare a fitted tree with its data. Each check returns what to tell the user, or None."""

import numpy as np

from .._rounding import to_digits
from ..trees import FiniteTree
from .contexts import Shape, best_log_likelihood, depth_of
from .options import Method
from .places import Places, Sequences, distinct_places
from .selection import choose

# A fit is far from its data if one symbol's share is off by the first, or if the shares of all the
# symbols that it overrates are off by the second in total.
_FAR_FOR_ONE, _FAR_IN_ALL = 0.04, 0.06
_SPECIAL_STARTS = 0.2  # how far first symbols may move a law without memory, in total variation
_LEAST_GAIN = 0.01  # of the log-likelihood: a long memory that fades gains far less by going deeper
_MOST_REFITTED = 10**6  # symbols: enough to show such a gain, and a deeper fit is slow


def _frequencies(tree: FiniteTree) -> np.ndarray:
    """The stationary probability of each symbol."""
    if tree.depth == 0:  # which needs no table of states
        return np.array(list(tree.law(()).values()))
    states = tree.states
    rows = states.row[states.recurrent]
    weights, _ = states.stationary
    return np.bincount(rows, weights, len(states.table)) @ states.table


def misfit(tree: FiniteTree, counts: np.ndarray, smoothing: float) -> str | None:
    """What to tell the user, if the tree's symbol frequencies are far from the data's."""
    try:
        fitted = _frequencies(tree)
    except ValueError as error:
        return (
            f"The fitted tree could not be compared with the data. {error} "
            "A positive smoothing gives one stationary law, and a lower max_depth a smaller tree."
        )
    observed = counts / counts.sum()
    gaps = np.abs(fitted - observed)
    if gaps.max() < _FAR_FOR_ONE and gaps.sum() / 2 < _FAR_IN_ALL:
        return None
    worst = int(gaps.argmax())
    sentences = [
        f"The fitted chain gives {tree.alphabet[worst]!r} the frequency "
        f"{to_digits(fitted[worst], 3)}, against {to_digits(observed[worst], 3)} in the data."
    ]
    if smoothing:
        sentences.append("Smoothing adds steps that the data never took: try smoothing=0.")
    sentences.append(
        "If a symbol only marks a gap, leave it out of alphabet= and pass missing='split'. "
        "Data that drift, or whose starts and ends are special, fit no stationary chain."
    )
    return " ".join(sentences)


def special_starts(tree: FiniteTree, places: Places, depth: int) -> str | None:
    """What to tell the user, if no memory was found but first symbols are unlike the rest."""
    if len(tree.table) > 1 or depth == 0 or len(places.data.starts) == 1:
        return None
    every = places.counts()
    later = places[places.have_past(1)].counts()
    gaps = np.abs(every / every.sum() - later / later.sum())
    if gaps.sum() / 2 < _SPECIAL_STARTS:
        return None
    return (
        "No memory was found, but the first symbols of the sequences are unlike the others, and "
        "the one law that was fitted mixes the two. Sequences this short may not tell memory from "
        "special starts. For a plain table of steps, give tree_from_pandas their counts."
    )


def too_shallow(data: Sequences, shape: Shape, depth: int, method: Method) -> str | None:
    """What to tell the user, if a tree that reached this depth does much better by going on."""
    data = Sequences(data.codes[:_MOST_REFITTED], data.known[:_MOST_REFITTED], data.size)
    limit = min(2 * depth, data.longest - 1)
    places = distinct_places(data, limit)
    deeper = choose(places, limit, method)
    reached = depth_of(deeper, places)
    if reached <= depth:
        return None
    judged = places[places.have_past(reached)]
    before = best_log_likelihood(shape, judged)
    gain = best_log_likelihood(deeper, judged) - before
    if gain <= _LEAST_GAIN * abs(before):
        return None
    return (
        f"The tree stops at the default max_depth={depth}, but the data have a longer memory. A "
        f"tree of depth {reached} improves the log-likelihood by {gain / abs(before):.0%}. Pass "
        f"max_depth={limit} or more, or max_depth={depth} to keep this tree with no warning."
    )
