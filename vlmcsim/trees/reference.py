"""Unbounded trees built on a reference string (§4)."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from .. import _display
from .._checks import integer
from .._rounding import to_digits
from ..alphabets import Past, Symbol, Word, WordLike
from .base import overrides
from .general import TransitionTree
from .growth import Growth, look
from .laws import COMBS, law_of
from .lookbacks import Exponential
from .search import Search


class ReferenceStringTree(TransitionTree):
    r"""A tree built on a reference string $w$ (§4).

    When $k$ symbols follow the last $w$, the context has $k + |w| + \ell(k)$ symbols. A few short
    contexts are checked at once, and every other when it is first used.

    A subclass may override ``law``. If it overrides ``context_length``, the samplers and the
    likelihood follow it, and whatever rests on the formula above raises ``TypeError``.

    Args:
        alphabet: The symbols in order, or ``Naturals()``.
        reference: The reference string w. Each of its symbols must be regular.
        lookback: The function $\ell$, from 0, 1, 2, … to the same.
        transition: A function from the context, a tuple, to a mapping from symbol to
            probability; or one mapping for all contexts. On an infinite alphabet it may return
            a function of the symbol in place of the mapping. It must depend on nothing else.
        epsilon: The regular symbols, each with a floor under its probability in every context.

    See Also:
        Chapter 1 of the book introduces these trees, and Chapter 4 defines them.

    Examples:
        >>> tree = vs.ReferenceStringTree(
        ...     alphabet=(1, 2),
        ...     reference="12",
        ...     lookback=lambda k: k + 1,
        ...     transition=lambda v: {v[0]: 0.7, 3 - v[0]: 0.3},
        ...     epsilon={1: 0.3, 2: 0.3},
        ... )
        >>> tree.distance("22121221"), tree.context("22121221")
        (2, (2, 1, 2, 1, 2, 2, 1))
    """

    def __init__(
        self,
        alphabet: Iterable[Symbol],
        reference: WordLike,
        lookback: Callable[[int], Any],
        transition: Callable[[Word], Any] | Mapping[Symbol, float],
        epsilon: Mapping[Symbol, float],
    ) -> None:
        super().__init__(alphabet, transition, epsilon)
        self.reference = self.alphabet.word(reference)
        if not self.reference:
            raise ValueError("The reference string is empty: it needs at least one symbol.")
        if not callable(lookback):
            raise TypeError(f"lookback must be a function such as lambda k: k, not {lookback!r}.")
        self._lookback = lookback
        own_lookback = overrides(self, ReferenceStringTree, "lookback")
        self.known_growth = type(lookback) is Exponential and not own_lookback
        for symbol in self.reference:
            if symbol not in self.epsilon:
                raise ValueError(
                    f"The symbol {symbol!r} of the reference string is not regular: "
                    f"give it a floor in epsilon, if it has one. {COMBS}"
                )
        self.try_laws(list(self._short_contexts()))

    def context_length(self, past: Sequence[Symbol]) -> int | None:
        k = self._distance(past)
        return None if k is None else k + len(self.reference) + self.lookback(k)

    def checked_length(self, past: Sequence[Symbol]) -> int | None:
        if has_own_rule(self):
            return super().checked_length(past)
        return self.context_length(past)  # which is consistent, whatever the lookback

    @property
    def reference_probability(self) -> float:
        r"""The chance that given sites spell $w$ spontaneously, the paper's $\epsilon^{|w|}$."""
        return min(1.0, math.prod(self.epsilon[a] for a in self.reference))

    @property
    def critical_base(self) -> float:
        r"""The base $1/\lambda$ beyond which a lookback $c^k$ is too fast (Chapter 14).

        The chance that $k$ sites hold no spontaneous $w$ falls like $\lambda^k$. The sampler stops,
        on any window, if $\sum \ell(k) \lambda^k$ is finite. If the floors add up to 1, no site
        needs a past and the base is ``inf``.

        Examples:
            >>> vs.examples.reference_12().critical_base
            1.25
        """
        search = Search(self.reference, self.epsilon)
        return 1 / search.decay if search.star else math.inf

    def lookback(self, k: int) -> int:
        r"""$\ell(k)$: how far a context reaches beyond a $w$ that $k$ symbols follow (§4)."""
        try:
            value = self._lookback(k)
        except Exception as error:
            error.add_note(f"This was raised by lookback({k}).")
            raise
        return value if type(value) is int and value >= 0 else integer(value, f"lookback({k})", 0)

    def distance(self, word: WordLike) -> int | None:
        """$m^w$: how many symbols follow the last $w$ in ``word``; None if it has none (§4)."""
        return self._distance(self.alphabet.word(word))

    def context_lengths(self, symbols: WordLike) -> np.ndarray:
        if has_own_rule(self):
            return super().context_lengths(symbols)
        return self.lengths_along(self.alphabet.codes(symbols))

    def growth(self, up_to: int | None = None) -> Growth:
        r"""Look at how fast $\ell(k)$ grows.

        It is compared with ``critical_base``, and with the paper's condition in Theorem 5.1. Every
        $k$ is read up to 20,000, and about 20 in each doubling after that. The look ends early once
        ℓ(k) has thousands of digits or overflows a float.

        Args:
            up_to: The last $k$ to read. By default the look goes on until the growth is clear, or
                to $10^8$. Small floors need a long look.

        Returns:
            What was seen, which may be too little to tell. No finite look proves that the sampler
            stops.

        See Also:
            Chapter 14 of the book finds the critical base.

        Examples:
            >>> look = vs.examples.exponential_lookback(0.5, 1.5).growth()
            >>> look.base, look.critical_base
            (1.5, 2.0)
        """
        require_reference(self)
        p = self.reference_probability
        rate = -math.log1p(-p) / len(self.reference) if p < 1 else math.inf
        rate = max(rate, 1e-300)
        if up_to is not None:
            up_to = integer(up_to, "up_to", 1)
        return look(self.lookback, up_to, rate, self.critical_base)

    def _distance(self, past: Sequence[Symbol]) -> int | None:
        w, size = self.reference, len(past)
        for end in range(size, len(w) - 1, -1):
            if past[end - 1] == w[-1] and all(past[end - j] == w[-j] for j in range(2, len(w) + 1)):
                return size - end
        return None

    def occurrences(self, codes: np.ndarray) -> np.ndarray:
        """For each position, whether w starts there."""
        starts = max(len(codes) - len(self.reference) + 1, 0)
        found = np.arange(len(codes)) < starts
        for j, code in enumerate(self.alphabet.encode(self.reference)):
            found[:starts] &= codes[j : j + starts] == code
        return found

    def lengths_along(
        self, codes: np.ndarray, lookbacks: Iterator[int] | None = None
    ) -> np.ndarray:
        """How many symbols settle the context of each position, or -1 if too few precede it.

        The sequence is an array of codes. Other values for ℓ are used if they are given.
        """
        if lookbacks is None and has_own_rule(self):
            word = self.alphabet.word(self.alphabet.decode(codes))
            return np.array([self._symbols_read(word, i) for i in range(len(word))], np.int64)
        lookbacks = lookbacks or map(self.lookback, itertools.count())
        size, times = len(self.reference), np.arange(len(codes))
        ends = np.flatnonzero(self.occurrences(codes)) + size
        last = np.concatenate(([-1], ends))[np.searchsorted(ends, times, side="right")]
        distance = np.where(last >= 0, times - last, 0)
        extra = [min(next(lookbacks), len(codes)) for _ in range(distance.max(initial=0) + 1)]
        lengths = distance + size + np.array(extra)[distance]
        return np.where((last >= 0) & (lengths <= times), lengths, -1)

    def _symbols_read(self, word: Word, position: int) -> int:
        """A subclass's rule may read beyond a context, so this can exceed the context's length."""
        length = self.checked_length(Past(word, 0, position))
        if length is None or length > position:
            return -1
        while self.checked_length(Past(word, position - length, position)) is None:
            length += 1
        return length

    def renewal_probability(self, age: int) -> float:
        """p_i of Figure 1b, for i = ``age``. Raises if this is not such a renewal tree."""
        require_reference(self)
        others = [a for a in itertools.islice(self.alphabet, 3) if (a,) != self.reference]
        if len(self.reference) != 1 or len(others) != 1 or self.lookback(age) != 0:
            raise ValueError(
                "Among unbounded trees this is known only for a renewal tree: two symbols, a "
                "reference string of one symbol, and a lookback that is always 0."
            )
        return dict(law_of(self, self.reference + (others[0],) * age))[self.reference[0]]

    def _short_contexts(self) -> Iterator[Word]:
        letters = list(itertools.islice(self.alphabet, 4))
        for k in range(4):
            extra = self.lookback(k)
            if extra > 100:
                return
            for newer in itertools.islice(itertools.product(letters, repeat=k), 8):
                if self._distance(self.reference + newer) == k:
                    for older in dict.fromkeys((a,) * extra for a in letters):
                        yield older + self.reference + newer

    def _summary(self) -> dict[str, str]:
        values = itertools.takewhile(lambda v: v < 10**6, map(self.lookback, range(6)))
        symbols = list(itertools.islice(self.alphabet, 9))
        if len(symbols) > 8:
            symbols[8] = "…"
        return {
            "alphabet": ", ".join(map(str, symbols)),
            "reference": self.alphabet.spell(self.reference),
            "lookback": ", ".join([*map(str, values), "…"]),
            "floors": ", ".join(f"{a}: {to_digits(floor, 4)}" for a, floor in self.epsilon.items()),
        }

    def __repr__(self) -> str:
        facts = "; ".join(f"{name} {value}" for name, value in self._summary().items())
        return f"<ReferenceStringTree: {facts}>"

    def _repr_html_(self) -> str:
        return _display.table("ReferenceStringTree", self._summary().items())


def has_own_rule(tree: ReferenceStringTree) -> bool:
    """Whether a subclass has replaced the rule k + |w| + ℓ(k) for the length of a context."""
    return overrides(tree, ReferenceStringTree, "context_length")


def require_reference(tree: Any) -> None:
    """Raise unless the contexts of ``tree`` follow from a reference string and a lookback."""
    if not isinstance(tree, ReferenceStringTree):
        raise TypeError(f"This needs a ReferenceStringTree, not a {type(tree).__name__}.")
    if has_own_rule(tree):
        raise TypeError(
            f"{type(tree).__name__} overrides context_length, but this needs contexts that follow "
            "from the reference string and the lookback. Put the change in lookback, or treat the "
            "model as a plain ContextTree, which can be sampled and scored."
        )
