"""``fit_tree``, and the conversion of a tree that ``vlmc`` has fitted."""

from __future__ import annotations

import math
import numbers
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._checks import integer
from .._progress import status_line
from ..alphabets import Alphabet, Symbol
from ..trees import FiniteTree
from .options import checked_method

_DEFAULT_DEPTH = 10
_SLOW = 10**5  # symbols: a fit of more may take over a second or two


def fit_tree(
    sequence: Any,
    *,
    max_depth: int | None = None,
    alphabet: Iterable[Symbol] | None = None,
    missing: str = "error",
    smoothing: float = 0.5,
    method: str = "bct",
    beta: float | None = None,
    penalty: float | None = None,
    boundary: str = "condition",
) -> FiniteTree:
    """Fit a context tree to data.

    Every symbol whose context is known is counted in that context. A context that was never seen
    takes the law of its longest suffix that was.

    Args:
        sequence: Text, whose characters are the symbols; a list, array or column of symbols; a
            list of several such sequences; a table with one to a row; or the groups of a column.
            Columns and tables may be those of pandas, Polars or Arrow.
        max_depth: The longest context to consider. By default 10, or less if the data are under 40
            symbols or no sequence is longer than 10.
        alphabet: The symbols in order. It settles whether strings and tuples are symbols or
            sequences. By default those seen, sorted, or a categorical's own order.
        missing: ``"error"``, or ``"split"`` to cut the sequence at each None, NaN, empty string or
            value outside ``alphabet``.
        smoothing: The count added to each symbol in each context. If it is positive, every symbol
            is regular. With 0, the tree takes only steps that the data took, as surrogates should.
        method: How the contexts are chosen: ``"bct"``, the Bayesian method of Kontoyiannis and
            others; ``"bic"``; or ``"peres_shield"``, which needs the extra ``fit``.
        beta: For ``"bct"``, the prior chance that a context is not split, from 0.5 to under 1. By
            default $1 - 2^{1-m}$ for $m$ symbols.
        penalty: For ``"bic"``, a factor on the usual penalty. By default 1.
        boundary: Only ``"condition"``: no past is assumed before the start of a sequence.

    Returns:
        The fitted tree.

    Warns:
        UserWarning: If the tree's symbol frequencies are far from the data's, if the default
            ``max_depth`` cuts off a memory that matters, or if the form of the data was guessed.

    See Also:
        Chapter 12 of the book fits a tree to real weather and tests it. The guide "Fitting a tree"
        gives the forms of data and the methods in full.

    Examples:
        >>> tree = vs.fit_tree("aab" * 200)
        >>> tree.contexts()
        [('b',), ('a', 'a'), ('b', 'a')]
        >>> vs.fit_tree("aab" * 200, smoothing=0).probabilities("aa")
        {'a': 0.0, 'b': 1.0}
    """
    # These load pandas and SciPy, which a plain import of the library does not.
    from .contexts import laws
    from .doubts import misfit, special_starts, too_shallow
    from .places import distinct_places
    from .selection import choose
    from .sequences import read

    settings = checked_method(method, beta, penalty, boundary)
    if not isinstance(smoothing, numbers.Real) or not 0 <= float(smoothing) < math.inf:
        raise ValueError(f"smoothing must be a finite number, 0 or more, not {smoothing!r}.")
    guesses: list[str] = []
    try:
        symbols, data = read(sequence, alphabet, missing, guesses)
    except ValueError as error:
        if not guesses:
            raise
        raise ValueError(" ".join([str(error), *guesses])) from None  # one may be the cause
    for guess in guesses:
        warnings.warn(guess, stacklevel=2)
    total = len(data.codes)
    depth = _depth(max_depth, total, data.longest)
    if len(symbols) == 1:
        return FiniteTree({(): {symbols[0]: 1.0}})

    with status_line(total > _SLOW) as say:
        say(f"Fitting {total:,} symbols. Step 1 of 3: choosing the contexts")
        places = distinct_places(data, depth)
        shape = choose(places, depth, settings)
        say("Step 2 of 3: counting in each context")
        table = laws(shape, places, float(smoothing))
        listed = sorted(table, key=lambda codes: (len(codes), codes))
        contexts = [tuple(symbols[code] for code in codes) for codes in listed]
        tree = FiniteTree.unchecked(contexts, np.array([table[v] for v in listed]), symbols)
        say("Step 3 of 3: comparing the fit with the data")
        doubts = [misfit(tree, places.counts(), smoothing) or special_starts(tree, places, depth)]
        if max_depth is None and tree.depth == _DEFAULT_DEPTH:
            doubts.append(too_shallow(data, shape, depth, settings))
    for doubt in filter(None, doubts):
        warnings.warn(doubt, stacklevel=2)
    return tree


def _depth(max_depth: int | None, total: int, longest: int) -> int:
    if max_depth is None:
        return min(_DEFAULT_DEPTH, max(total // 4, 1), longest - 1)
    depth = integer(max_depth, "max_depth", 0)
    if depth >= longest:
        raise ValueError(f"No sequence is longer than max_depth={depth}, so nothing can be fitted.")
    return depth


def tree_from_vlmc(model: Any, alphabet: Iterable[Symbol] | None = None) -> FiniteTree:
    """Convert a model fitted by PyPI's ``vlmc``, keeping its smoothed probabilities.

    Args:
        model: A fitted ``vlmc.VLMC``.
        alphabet: The symbols that the codes 0, 1, … stand for. By default the codes themselves.

    Returns:
        The same model as a tree.

    See Also:
        ``fit_tree`` fits a tree directly. The guide "Fitting a tree" says how the two differ.
    """
    if not hasattr(model, "get_distribution"):
        raise TypeError(f"Expected a fitted vlmc.VLMC, not {type(model).__name__}.")
    laws = {tuple(v): model.get_distribution(v) for v in model.get_contexts()}
    if not laws:
        raise ValueError("The model has no contexts: call its fit method first.")
    size = len(next(iter(laws.values())))
    symbols = Alphabet(range(size) if alphabet is None else alphabet)
    if len(symbols) != size:
        raise ValueError(f"The model has {size} symbols, but the alphabet has {len(symbols)}.")
    table = {
        tuple(symbols[code] for code in context): dict(zip(symbols, law, strict=True))
        for context, law in laws.items()
    }
    return FiniteTree(table, symbols)
