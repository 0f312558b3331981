"""Trees given by any rule for the length of a context (Definition 2.3)."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from .._rounding import to_digits
from ..alphabets import Symbol, Word
from .base import ContextTree, overrides
from .laws import law_of


class TransitionTree(ContextTree):
    """A tree whose laws come from a function of the context, or from one mapping for all."""

    def __init__(
        self,
        alphabet: Iterable[Symbol],
        transition: Callable[[Word], Any] | Mapping[Symbol, float],
        epsilon: Mapping[Symbol, float],
    ) -> None:
        if not callable(transition) and not isinstance(transition, Mapping):
            raise TypeError(f"transition must be a function or a mapping, not {transition!r}.")
        super().__init__(alphabet, epsilon)
        self.transition = transition if callable(transition) else dict(transition)

    @property
    def same_law(self) -> bool:  # type: ignore[override]
        return not callable(self.transition) and not overrides(self, TransitionTree, "law")

    def law(self, context: Word) -> Any:
        return self.transition(context) if callable(self.transition) else self.transition

    def try_laws(self, contexts: Iterable[Word]) -> None:
        """Fail early: a sampler never looks at p(·|v) where the symbol is spontaneous."""
        few = None if isinstance(self.alphabet, tuple) else 2
        for context in [()] if self.same_law else list(contexts)[:few]:
            try:
                list(law_of(self, context))
            except LookupError:  # a worked example may list only a few contexts
                continue


class GeneralTree(TransitionTree):
    """A tree with any rule for the length of a context. It needs no reference string.

    The samplers are exact if they are sure to stop. They are if the tree precedes one that meets
    the condition of Theorem 14.1 (Observation 5.1). Otherwise they may raise ``DepthExceeded``.

    Args:
        alphabet: The symbols in order, or ``Naturals()``.
        context_length: A function of the past, a tuple with the oldest symbol first. It returns
            the length of the context, which may exceed that of the past, or None if the past is
            too short to tell. More past must never change a length that it has given.
        transition: A function from the context, a tuple, to a mapping from symbol to probability;
            or one mapping for all contexts.
        epsilon: The regular symbols, each with a floor under its probability in every context.

    Raises:
        ValueError: If a law is invalid, or ``context_length`` is seen to change its answer. Short
            pasts are tried at once, and other contexts when they are first used.

    See Also:
        Chapter 4 of the book samples a tree that has no reference string.

    Examples:
        Go back to the second latest 1.

        >>> def two_ones(past):
        ...     ones = (k for k, a in enumerate(reversed(past), 1) if a == 1)
        ...     return next(ones, None) and next(ones, None)
        >>> def transition(v):
        ...     return {0: 0.7, 1: 0.3} if len(v) % 2 else {0: 0.4, 1: 0.6}
        >>> tree = vs.GeneralTree((0, 1), two_ones, transition, {1: 0.3})
        >>> tree.context("0110010")
        (1, 0, 0, 1, 0)
    """

    def __init__(
        self,
        alphabet: Iterable[Symbol],
        context_length: Callable[[Sequence[Symbol]], int | None],
        transition: Callable[[Word], Any] | Mapping[Symbol, float],
        epsilon: Mapping[Symbol, float],
    ) -> None:
        if not callable(context_length):
            raise TypeError(
                f"context_length must be a function of the past, not {context_length!r}."
            )
        super().__init__(alphabet, transition, epsilon)
        self._rule, letters = context_length, list(itertools.islice(self.alphabet, 4))
        words = (v for size in range(8) for v in itertools.product(letters, repeat=size))
        found = dict.fromkeys(map(self.context, itertools.islice(words, 255)))
        self.try_laws([v for v in found if v is not None][:16])

    def context_length(self, past: Sequence[Symbol]) -> int | None:
        return self._rule(past)

    def __repr__(self) -> str:
        floors = ", ".join(f"{a}: {to_digits(floor, 4)}" for a, floor in self.epsilon.items())
        return f"<GeneralTree: rule {getattr(self._rule, '__name__', '?')}; floors {floors}>"
