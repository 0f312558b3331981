"""A chain seen through finitely many states, some of which know only the floors of their law."""

from dataclasses import dataclass

import numpy as np

from ...alphabets import Alphabet, Word
from ...trees import ContextTree
from ...trees.laws import FULL
from ...trees.states import States
from .listed_endings import Ending

STRIDE = 0.8
"""An iteration takes this share of each step, so that it settles on a periodic chain too."""


@dataclass(frozen=True)
class Outline:
    """The states that a stationary chain may visit. Tables have a row for each symbol.

    Attributes:
        after: The state that each symbol leads to from each state.
        laws: The law of the next symbol in each state. In an open state it is a guess.
        open_states: The states that hold no context. Their law is any that is above the floors.
        floors: The floor of each symbol, as a column.
        spare: What the floors leave of 1.
        spells_word: Whether each state ends in the word that was asked for.
        ending: Which class of pasts each state is in.
        depth: The length of the longest state.
    """

    after: np.ndarray
    laws: np.ndarray
    open_states: np.ndarray
    floors: np.ndarray
    spare: float
    spells_word: np.ndarray
    ending: np.ndarray
    depth: int

    def __len__(self) -> int:
        return len(self.ending)

    def rough_chances(self, steps: int, classes: int) -> np.ndarray:
        """The probability of each class of pasts, so many steps after an arbitrary start."""
        chance = np.full(len(self), 1 / len(self))
        for _ in range(steps):
            moved = np.bincount(self.after.ravel(), (self.laws * chance).ravel(), len(self))
            chance += STRIDE * (moved - chance)
        return np.bincount(self.ending, chance, classes)


def outline_of(tree: ContextTree, alphabet: Alphabet, endings: list[Ending], word: Word) -> Outline:
    """The states are the beginnings of ``word``, and of the words of the classes."""
    floors = np.array([tree.epsilon.get(a, 0.0) for a in alphabet])
    spare = 0.0 if floors.sum() > FULL else 1 - float(floors.sum())
    guess = (floors + spare / len(alphabet)).tolist()
    laws = np.array([ending.law or guess for ending in endings])
    laws /= laws.sum(axis=1, keepdims=True)
    is_open = np.array([ending.law is None and spare > 0 for ending in endings])

    words = [ending.word for ending in endings]
    states = States(alphabet, [*words, word], laws)
    ending = np.where(states.row == len(words), _longest_suffix(word, words), states.row)
    after = states.after.astype(np.intp)

    spells_word = np.ones(len(after), bool)
    for code in alphabet.encode(word):
        reached = after[spells_word, code]
        spells_word = np.zeros(len(after), bool)
        spells_word[reached] = True

    kept = _lasting(after, ending >= 0, laws[ending] > 0)
    # No chain steps to a state that is left out, so such a step may as well lead to the first.
    renumbered = np.where(kept, kept.cumsum() - 1, 0).astype(np.intp)
    ending = ending[kept].astype(np.intp)
    return Outline(
        after=np.ascontiguousarray(renumbered[after[kept]].T),
        laws=np.ascontiguousarray(laws[ending].T),
        open_states=np.flatnonzero(is_open[ending]),
        floors=floors[:, None],
        spare=spare,
        spells_word=spells_word[kept],
        ending=ending,
        depth=max(map(len, [*words, word])),
    )


def _longest_suffix(word: Word, words: list[Word]) -> int:
    """Where the longest suffix of ``word`` is in the list, or -1."""
    suffixes = [k for k, v in enumerate(words) if len(v) <= len(word) and _ends_in(word, v)]
    return max(suffixes, key=lambda k: len(words[k]), default=-1)


def _ends_in(word: Word, suffix: Word) -> bool:
    return word[len(word) - len(suffix) :] == suffix


def _lasting(after: np.ndarray, has_class: np.ndarray, possible: np.ndarray) -> np.ndarray:
    """Whether each state is in a class, and cannot lead to a state that is in none."""
    kept = has_class.copy()
    lost = ~has_class
    while lost.any():
        lost = kept & (lost[after] & possible).any(axis=1)
        kept &= ~lost
    if not kept.any():
        raise ValueError(
            "This tree has no stationary chain: every past can lead to one that has no context. "
            "Add a row for the empty context as a fallback."
        )
    return kept
