"""Sort all pasts into classes by how they end, and split the likely ones that lack a context."""

import heapq
import math
from dataclasses import dataclass

import numpy as np

from ...alphabets import Word
from ...trees import ContextTree, FiniteTree
from ...trees.base import finite_alphabet
from ...trees.laws import law_of

_OUT_OF_REACH = 10**6  # a context that lacks more symbols counts as lacking this many
_LEAST_CHANCE = 1e-300  # so that a class that seems impossible is split last, but is split


@dataclass(frozen=True, slots=True)
class Ending:
    """The pasts that end in ``word``.

    Attributes:
        law: The law of the next symbol, if the word holds a context.
        lacking: How many more symbols the context needs, as far as the word tells.
    """

    word: Word
    law: list[float] | None
    lacking: int = 0


def first_endings(tree: ContextTree) -> list[Ending]:
    """The classes to start from. A stationary chain's past is almost surely in one of them."""
    if tree.same_law:
        return [Ending((), _law(tree, ()))]
    # Splitting cannot tell a past that has no context from one whose context lies further back.
    if isinstance(tree, FiniteTree) and not tree.is_complete():
        return [Ending(context, _law(tree, context)) for context in tree.contexts()]
    return [_ending(tree, ())]


def total_length(endings: list[Ending]) -> int:
    return sum(len(ending.word) for ending in endings)


def split(
    tree: ContextTree, endings: list[Ending], chances: np.ndarray, growth: float
) -> list[Ending]:
    """Read further back, towards the likeliest contexts, until the words are longer in all.

    Args:
        tree: The model.
        endings: The classes so far.
        chances: A rough probability for each. It steers the search, and no bound rests on it.
        growth: The factor by which the total length of the words is to grow.
    """
    alphabet = finite_alphabet(tree, "list pasts")
    log_size = math.log(len(alphabet))
    settled: list[Ending] = []
    waiting: list[tuple[float, int, float, Ending]] = []
    newest_first = 0  # among equals, so that one context is finished before another is begun

    def place(ending: Ending, log_chance: float) -> None:
        nonlocal newest_first
        if ending.law is not None:
            settled.append(ending)
            return
        rarity = ending.lacking * log_size - log_chance  # of a context that ends so
        newest_first -= 1
        heapq.heappush(waiting, (round(rarity, 6), newest_first, log_chance, ending))

    log_chances = np.log(np.maximum(chances, _LEAST_CHANCE))
    for ending, log_chance in zip(endings, log_chances.tolist(), strict=True):
        place(ending, log_chance)

    room = (growth - 1) * total_length(endings)
    while waiting and room >= 0:
        *_, log_chance, ending = heapq.heappop(waiting)
        room += len(ending.word)
        for older in alphabet:
            word = (older, *ending.word)
            place(_ending(tree, word), log_chance - log_size)
            room -= len(word)
    return settled + [entry[-1] for entry in waiting]


def _ending(tree: ContextTree, word: Word) -> Ending:
    length = tree.checked_length(word)
    if length is None:
        return Ending(word, None)
    if length > len(word):
        return Ending(word, None, min(length - len(word), _OUT_OF_REACH))
    return Ending(word, _law(tree, word[len(word) - length :]))


def _law(tree: ContextTree, context: Word) -> list[float]:
    return [p for _, p in law_of(tree, context)]
