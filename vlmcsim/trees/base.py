"""The interface of a model (§2): the length of a context, its law, and the floors."""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .._checks import integer
from ..alphabets import Alphabet, Naturals, Past, Symbol, Word, WordLike
from .laws import TOLERANCE, checked_floors, checked_law, law_of, raw_law

_MOST_WORDS = 10**6  # that ``contexts`` may list at one depth
_MOST_KEPT = 10**4  # contexts whose check is remembered; any other is checked at each use
_LONGEST_KEPT = 100  # a longer context seldom comes again
_FIRST_SHOWN = 16  # symbols of a long past: most contexts are shorter


class ContextTree(ABC):
    r"""A probabilistic context tree $(\tau, p)$, Definition 2.3. Words are oldest symbol first.

    To write a model of your own, pass its alphabet and floors to this constructor, and define
    ``context_length`` and ``law``. The samplers, the likelihood and the drawings need nothing else.

    Args:
        alphabet: The symbols in order, or ``Naturals()``.
        epsilon: The regular symbols, each with a floor under its probability in every context.

    Attributes:
        alphabet: The symbols, as a tuple or a ``Naturals``.
        same_law: Set it to True if ``law`` ignores its argument. It is then called only once.

    Examples:
        >>> class Echo(vs.trees.ContextTree):
        ...     def context_length(self, past):
        ...         return 3
        ...     def law(self, context):
        ...         return {context[0]: 0.8, 1 - context[0]: 0.2}
        >>> vs.sample(Echo((0, 1), {0: 0.2, 1: 0.2}), 9, rng=1)[:]
        array([1, 1, 0, 1, 1, 1, 0, 1, 0])
    """

    alphabet: Alphabet | Naturals
    same_law: bool = False

    def __init__(self, alphabet: Iterable[Symbol], epsilon: Mapping[Symbol, float]) -> None:
        self.alphabet = alphabet if isinstance(alphabet, Naturals) else Alphabet(alphabet)
        self._floors = checked_floors(self.alphabet, epsilon)

    @abstractmethod
    def context_length(self, past: Sequence[Symbol]) -> int | None:
        """The length of the context of any past that ends in ``past``.

        Once it gives a number, it must give that number for every longer past too.

        Args:
            past: A tuple of symbols, oldest first. It may be empty. Of a long past only the end
                is given, and then more of it if that is too short to tell.

        Returns:
            The length, which may exceed ``len(past)``; or None if ``past`` is too short to tell.
        """

    @abstractmethod
    def law(self, context: Word) -> Any:
        r"""The law $p(\cdot \mid v)$ of the next symbol. It must depend on the context alone.

        Args:
            context: The context $v$, as a tuple.

        Returns:
            A mapping from symbol to probability, in which a symbol left out has probability 0. On
            an infinite alphabet it may be a function of the symbol.
        """

    @property
    def epsilon(self) -> dict[Symbol, float]:
        r"""The regular symbols $\mathcal{E}$ in order, each with its floor (Definition 2.4)."""
        return dict(self._floors)

    def context(self, word: WordLike) -> Word | None:
        r"""The context $c_\tau$ of a past that ends in ``word``.

        Returns:
            The context, or None when the word is too short to hold it.

        Examples:
            >>> vs.examples.identity_lookback().context("2121211")
            (2, 1, 2, 1, 1)
        """
        past = self.alphabet.word(word)
        length = self.checked_length(past)
        return None if length is None or length > len(past) else past[len(past) - length :]

    def probabilities(self, word: WordLike) -> dict[Symbol, float]:
        """The law of the next symbol after a past that ends in ``word``.

        Returns:
            The probability of each symbol, checked against the floors.

        Examples:
            >>> vs.examples.identity_lookback().probabilities("12221")
            {1: 0.5, 2: 0.5}
        """
        return dict(law_of(self, self.required_context(word)))

    def context_lengths(self, symbols: WordLike) -> np.ndarray:
        """The lengths $L^X_i$ of §8, wherever the context lies inside the sequence.

        Returns:
            For each position i, the length of the context of ``symbols[:i]``, or -1 if it has none.
        """
        word = self.alphabet.word(symbols)
        lengths = (self.checked_length(Past(word, 0, i)) for i in range(len(word)))
        return np.array([-1 if k is None or k > i else k for i, k in enumerate(lengths)], np.int64)

    def contexts(self, depth: int) -> list[Word]:
        """Every context that a word of at most ``depth`` symbols settles, shortest first."""
        found: dict[Word, None] = {}
        level: list[Word] = [()]
        alphabet, depth = finite_alphabet(self, "list contexts"), integer(depth, "depth", 0)
        for size in range(depth + 1):
            unsettled = []
            for word in level:
                length = self.checked_length(word)
                if length is None or length > size:
                    unsettled.append(word)
                else:
                    found[word[size - length :]] = None
            if size < depth:
                if len(found) + len(unsettled) * len(alphabet) > _MOST_WORDS:
                    raise ValueError(
                        f"Depth {size + 1} has over {_MOST_WORDS:,} words: lower depth."
                    )
                level = [(a, *word) for word in unsettled for a in alphabet]
        return sorted(found, key=len)

    def is_regular(self, word: WordLike, epsilon: float, depth: int) -> bool:
        r"""Whether every symbol of ``word`` is $\epsilon$-regular, up to ``depth``.

        Returns:
            False is final. True speaks only for the contexts of length at most ``depth``.
        """
        if not 0 < epsilon <= 1:
            raise ValueError(f"epsilon must lie in (0, 1], not {epsilon}.")
        symbols, contexts = self.alphabet.word(word), self.contexts(depth)
        if not contexts:
            raise ValueError(f"No context has length at most {depth}: raise depth.")
        laws = (dict(checked_law(self, v, raw_law(self, v), floors={})) for v in contexts)
        return all(law[a] >= epsilon * (1 - TOLERANCE) for law in laws for a in symbols)

    def precedes(self, other: ContextTree, depth: int) -> bool:
        r"""Whether $\tau' \le \tau$ (§4.2) up to ``depth``, where $\tau$ is ``other``.

        Returns:
            Whether each context of ``other`` of at most ``depth`` symbols ends in one of this tree.
        """
        mine, theirs = (set(finite_alphabet(tree, "compare trees")) for tree in (self, other))
        if mine != theirs:
            raise ValueError("Only trees on the same alphabet can be compared.")
        return all(self.context(v) is not None for v in other.contexts(depth))

    def required_context(self, word: WordLike) -> Word:
        """As ``context``, but an error if there is none."""
        context = self.context(word)
        if context is None:
            past = self.alphabet.spell(self.alphabet.word(word))
            raise ValueError(f"The word {past} does not settle a context: give more of the past.")
        return context

    def checked_length(self, past: Sequence[Symbol]) -> int | None:
        """``context_length``, tried also on the context alone and on a few longer pasts."""
        length = self._ask(past) if isinstance(past, tuple) else self._ask_of_ends(past)
        if length is None:
            return None
        if length <= len(past):
            end = tuple(past[len(past) - length :])
        else:
            end = self._settling(past, length, 0)
        if (end, length) not in self._consistent:
            self._try_older_symbols(self._settling(past, length, len(end)), length)
            if len(self._consistent) < _MOST_KEPT and len(end) <= _LONGEST_KEPT:
                self._consistent.add((end, length))
        return length

    def _ask_of_ends(self, past: Sequence[Symbol]) -> int | None:
        """Show the rule twice as much of ``past`` each time, until it holds the context.

        Copying the whole past at each site would make the work on a sequence quadratic.
        """
        shown = _FIRST_SHOWN
        while shown < len(past):
            length = self._ask(tuple(past[len(past) - shown :]))
            if length is not None and (length <= shown or length > len(past)):
                return length
            shown *= 2
        return self._ask(tuple(past[:]))

    def _settling(self, past: Sequence[Symbol], length: int, shown: int) -> Word:
        """A short end of ``past``, of at least ``shown`` symbols, that also gives ``length``.

        A rule may read beyond its context, so the context alone may be too short.
        """
        while shown < len(past):
            end = tuple(past[len(past) - shown :])
            answer = self._ask(end)
            if answer == length:
                return end
            if answer is not None:
                raise self._changed(end, answer, past, length)
            shown = 2 * shown + 1
        return tuple(past)

    def _try_older_symbols(self, known: Word, length: int) -> None:
        """Raise if a short or long run of one symbol, put before ``known``, changes its length."""
        for a, count in itertools.product(itertools.islice(self.alphabet, 3), (1, 64)):
            longer = (a,) * count + known
            answer = self._ask(longer)
            if answer != length:
                raise self._changed(known, length, longer, answer)

    @cached_property
    def _consistent(self) -> set[tuple[Word, int]]:
        return set()

    def _ask(self, past: Sequence[Symbol]) -> int | None:
        try:
            length = self.context_length(past)
            return None if length is None else integer(length, "The length of a context", 0)
        except Exception as error:
            error.add_note(
                f"This was raised by context_length for the past {self.alphabet.spell(past)}. "
                "It must return a length, or None if the past is too short to tell."
            )
            raise

    def _changed(self, short: Word, first: Any, long: Sequence[Symbol], second: Any) -> ValueError:
        return ValueError(
            f"context_length changes its answer when given more past: {first} for "
            f"{self.alphabet.spell(short)}, but {second} for {self.alphabet.spell(long)}. It must "
            "return None until the past is long enough to tell, and the same length from then on."
        )


def finite_alphabet(tree: ContextTree, purpose: str) -> Alphabet:
    """The alphabet of a tree, for a purpose that needs it to be finite."""
    if isinstance(tree.alphabet, Naturals):
        raise ValueError(f"Cannot {purpose} on an infinite alphabet.")
    return tree.alphabet


def overrides(tree: ContextTree, owner: type, name: str) -> bool:
    """Whether the tree's method ``name`` is not the one that the class ``owner`` gives it."""
    return getattr(getattr(tree, name), "__func__", None) is not getattr(owner, name)


def require_tree(tree: Any) -> None:
    """Raise unless ``tree`` is a tree."""
    if not isinstance(tree, ContextTree):
        hint = " Wrap a table in FiniteTree(...)." if isinstance(tree, Mapping) else ""
        raise TypeError(
            "Expected a ReferenceStringTree, a GeneralTree or a FiniteTree, "
            f"not {type(tree).__name__}.{hint}"
        )
    if not hasattr(tree, "epsilon"):
        raise TypeError(f"{type(tree).__name__} must call super().__init__(alphabet, epsilon).")
