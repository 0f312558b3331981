"""Would listing more contexts narrow the bounds? These guesses end a search, and prove nothing."""

import math

import numpy as np

from ...alphabets import Word
from ...trees import ContextTree
from ...trees.base import finite_alphabet
from .finite_view import Outline
from .listed_endings import Ending

_NEGLIGIBLE = 1e-20  # rounding hides such a probability, even when it is divided by a width
_PLAINLY_LEFT = 0.1  # a smaller share of the probes may be bad luck
_PROBES = 100
_FURTHEST = 10_000  # symbols: no search lists a run of contexts that goes further back
_LONGEST_PROBE = 300  # symbols added: a longer one is judged by the chance that it has so far


def held_by_the_floors(
    tree: ContextTree, endings: list[Ending], outline: Outline, steps: int
) -> bool:
    """Whether the pasts with no context are all but impossible, and yet never run out.

    Listing more of them cannot help. The floors allow a chain to stay among them for too long.
    """
    chances = outline.rough_chances(steps, len(endings))
    if _open_chances(endings, chances).sum() > _NEGLIGIBLE:
        return False
    word = max((ending.word for ending in endings if ending.law is None), key=len)
    return tree.context(word * (_FURTHEST // len(word) + 1)) is None


def falls_short(
    tree: ContextTree, endings: list[Ending], chances: np.ndarray, room: int, factor: float
) -> bool:
    """Whether ``room`` more contexts plainly cannot multiply the width by so small a ``factor``."""
    if _open_chances(endings, chances).sum() <= _NEGLIGIBLE:
        return False  # it is not their probability that keeps the bounds apart
    left = 1 - _share_within_reach(tree, endings, chances, room)
    return left > max(2 * factor, _PLAINLY_LEFT)


def _open_chances(endings: list[Ending], chances: np.ndarray) -> np.ndarray:
    """The chance of each class that holds no context, and 0 for the others."""
    return np.where([ending.law is None for ending in endings], chances, 0.0)


def _share_within_reach(
    tree: ContextTree, endings: list[Ending], chances: np.ndarray, room: int
) -> float:
    """The share of the probability with no context that ``room`` more contexts could settle.

    Each probe reads a random past back to its context. If that context has the chance c, the
    probe stands for as many contexts as c goes into the probe's own share of the probability.
    """
    alphabet = finite_alphabet(tree, "list pasts")
    last_symbols = [alphabet.code(ending.word[-1]) for ending in endings]
    frequencies = np.bincount(last_symbols, chances, len(alphabet)) / chances.sum()
    unsettled = _open_chances(endings, chances)
    rng = np.random.default_rng(0)

    contexts = []
    for k in rng.choice(len(endings), _PROBES, p=unsettled / unsettled.sum()):
        older = rng.choice(len(alphabet), _LONGEST_PROBE, p=frequencies)
        past = (*(alphabet[code] for code in older), *endings[k].word)
        added = _symbols_added(tree, past)
        chance = chances[k] * math.prod(frequencies[older[::-1][:added]].tolist())
        contexts.append(unsettled.sum() / _PROBES / max(chance, _NEGLIGIBLE))
    return float(np.mean(np.cumsum(sorted(contexts)) <= room))


def _symbols_added(tree: ContextTree, past: Word) -> int:
    """How many of a probe's older symbols its context takes in."""
    length = tree.checked_length(past)
    if length is None:
        return _LONGEST_PROBE
    known = len(past) - _LONGEST_PROBE
    return min(max(length - known, 1), _LONGEST_PROBE)
