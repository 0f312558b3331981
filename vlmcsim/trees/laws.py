"""Checks on the transition probabilities p(·|v) and on their floors ε."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Protocol

from ..alphabets import Alphabet, Naturals, Symbol, Word

TOLERANCE = 1e-6
"""How far a sum of probabilities may be from 1: room for float32 rounding."""

FULL = 1 - 1e-14
"""Floors that add up to more than this fill [0, 1), as ten floors of 0.1 should."""

COMBS = (
    "For a renewal chain, or comb, in which the renewal has no floor, Chapter 10 of the book "
    "gives two exact samplers."
)
"""Where to send someone whose tree has too few floors."""

_MOST_TERMS = 10**6


class _Model(Protocol):
    """What these checks read of a ``ContextTree``."""

    @property
    def same_law(self) -> bool: ...

    @property
    def alphabet(self) -> Alphabet | Naturals: ...

    @property
    def epsilon(self) -> dict[Symbol, float]: ...

    def law(self, context: Word) -> Any: ...


def raw_law(tree: _Model, context: Word) -> Any:
    """``tree.law(context)``. An exception in it gets a note that names the context."""
    try:
        return tree.law(context)
    except Exception as error:
        error.add_note(f"This was raised for the probabilities {_where(tree.alphabet, context)}.")
        raise


def checked_law(
    tree: _Model, context: Word, law: Any, floors: Mapping[Symbol, float] | None = None
) -> Iterable[tuple[Symbol, float]]:
    """What ``raw_law`` gave, as the checked pairs (a, p(a|v)) in alphabet order."""
    if floors is None:
        floors = tree.epsilon
    where = None if tree.same_law else context
    if isinstance(tree.alphabet, Naturals):
        return infinite_law(tree.alphabet, floors, law, where)
    return zip(tree.alphabet, finite_law(tree.alphabet, floors, law, where), strict=True)


def law_of(tree: _Model, context: Word) -> Iterable[tuple[Symbol, float]]:
    """The checked pairs (a, p(a|v)) of a context, in alphabet order."""
    return checked_law(tree, context, raw_law(tree, context))


def probability_of(tree: _Model, context: Word, symbol: Symbol) -> float:
    """The checked p(a|v) of one symbol, however small it is."""
    law = raw_law(tree, context)
    for a, p in checked_law(tree, context, law):
        if a == symbol:
            return p
    if isinstance(law, Mapping):
        return 0.0
    # The list of an infinite law ends where its sum stops changing, but its tail goes on.
    return _probability(tree.alphabet, symbol, law(symbol), context)


def checked_floors(alphabet: Alphabet | Naturals, epsilon: Any) -> dict[Symbol, float]:
    """The floors of the regular symbols, in alphabet order."""
    if not isinstance(epsilon, Mapping):
        raise TypeError(
            f"epsilon must map each regular symbol to its floor, as in {{2: 0.2}}, not {epsilon!r}."
        )
    floors = {}
    for code in sorted(map(alphabet.code, epsilon)):
        symbol = alphabet[code]
        floors[symbol] = floor = _number(epsilon[symbol], f"The floor of symbol {symbol!r}")
        if not 0 < floor <= 1 + TOLERANCE:
            raise ValueError(
                f"The floor of symbol {symbol!r} is {floor}, but a floor lies in (0, 1]. "
                "Leave a symbol that is not regular out of epsilon."
            )
    total = math.fsum(floors.values())
    if total > 1 + TOLERANCE:
        raise ValueError(f"The floors in epsilon sum to {total:.9g}, which is more than 1.")
    return floors


def finite_law(
    alphabet: Alphabet, floors: Mapping[Symbol, float], law: Any, context: Word | None
) -> list[float]:
    """p(·|v) as a checked list in alphabet order. A symbol left out has probability 0."""
    if not hasattr(law, "items"):
        raise TypeError(
            f"The probabilities {_where(alphabet, context)} must be a mapping from symbol to "
            f"probability, not {law!r}."
        )
    row = [0.0] * len(alphabet)
    for symbol, p in law.items():
        if not (isinstance(p, float) and p >= 0):
            p = _probability(alphabet, symbol, p, context)
        row[_code(alphabet, symbol, context)] = float(p)
    if not abs(sum(row) - 1) <= TOLERANCE:
        raise _bad_sum(alphabet, sum(row), context)
    for symbol, floor in floors.items():
        p = row[alphabet.code(symbol)]
        if p < floor:
            _check_floor(alphabet, symbol, p, floor, context)
    return row


def infinite_law(
    alphabet: Naturals, floors: Mapping[Symbol, float], law: Any, context: Word | None
) -> Iterator[tuple[int, float]]:
    """The checked pairs (a, p(a|v)) in alphabet order, until the rest is lost in rounding."""
    if isinstance(law, Mapping):
        for symbol in law:
            _code(alphabet, symbol, context)
        listed = Alphabet(sorted({*law, *floors}))
        yield from zip(listed, finite_law(listed, floors, law, context), strict=True)
        return
    if not callable(law):
        raise TypeError(
            f"On an infinite alphabet the probabilities {_where(alphabet, context)} must be a "
            f"function of the symbol or a mapping, not {law!r}."
        )
    total, idle, last_regular = 0.0, 0, max(floors, default=alphabet.first)
    for symbol in itertools.islice(alphabet, _MOST_TERMS):
        try:
            p = law(symbol)
        except Exception as error:
            error.add_note(f"This was raised for the symbol {symbol} {_where(alphabet, context)}.")
            raise
        p = _probability(alphabet, symbol, p, context)
        _check_floor(alphabet, symbol, p, floors.get(symbol, 0.0), context)
        idle = idle + 1 if total + p == total else 0
        total += p
        if total > 1 + TOLERANCE:
            raise _bad_sum(alphabet, total, context)
        yield symbol, p
        if idle >= 50 and total >= 1 - TOLERANCE and symbol >= last_regular:
            return
    if total < 1 - TOLERANCE:
        raise ValueError(
            f"The probabilities of the first {_MOST_TERMS:,} symbols {_where(alphabet, context)} "
            f"sum to {total:.9g}, not 1: mass is missing, or the tail is too heavy to sample."
        )


def _where(alphabet: Alphabet | Naturals, context: Word | None) -> str:
    if context is None:
        return "in every context"
    return f"in context {alphabet.spell(context)}" + (f" = {context}" if len(context) < 13 else "")


def _code(alphabet: Alphabet | Naturals, symbol: Symbol, context: Word | None) -> int:
    try:
        return alphabet.code(symbol)
    except ValueError as error:
        raise ValueError(f"{error} It has a probability {_where(alphabet, context)}.") from None


def _number(value: Any, name: str) -> float:
    if not hasattr(value, "__float__") or isinstance(value, str):
        raise TypeError(f"{name} must be a number, not {value!r}.")
    return float(value)


def _probability(
    alphabet: Alphabet | Naturals, symbol: Symbol, p: Any, context: Word | None
) -> float:
    if hasattr(p, "__float__") and not isinstance(p, str) and p >= 0:
        return float(p)
    name = f"The probability of symbol {symbol!r} {_where(alphabet, context)}"
    p = _number(p, name)
    if math.isnan(p):
        raise ValueError(f"{name} is NaN.")
    if p < -1e-15:  # 1 - 0.9 - 0.1 is a zero
        raise ValueError(f"{name} is negative: {p}.")
    return 0.0


def _check_floor(
    alphabet: Alphabet | Naturals, symbol: Symbol, p: float, floor: float, context: Word | None
) -> None:
    if p < floor - min(TOLERANCE, floor / 1000):
        raise ValueError(
            f"The probability of symbol {symbol!r} {_where(alphabet, context)} is {p:.9g}, under "
            f"its declared floor {floor:.9g}. Lower the floor in epsilon."
        )


def _bad_sum(alphabet: Alphabet | Naturals, total: float, context: Word | None) -> ValueError:
    return ValueError(f"The probabilities {_where(alphabet, context)} sum to {total:.9g}, not 1.")
