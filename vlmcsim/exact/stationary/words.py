"""The probability of a word under the stationary chain, and the likelihood of a sequence."""

from __future__ import annotations

import functools
import math

import numpy as np

from ...alphabets import Alphabet, Word, WordLike
from ...fitting.counts import count_steps
from ...trees import ContextTree, FiniteTree, ReferenceStringTree
from ...trees.base import require_tree
from ...trees.laws import probability_of
from ...trees.reference import require_reference
from .score import LogLikelihood

_OLDEST_AGE = 20_000
_NOT_KNOWN = (
    "The stationary law is known only for a finite tree, a constant transition, and a renewal tree "
    "(two symbols, a reference string of one, and a lookback that is always 0). For any other tree "
    "on a finite alphabet, exact.word_bounds(tree, word) encloses the probability."
)


def word_probability(tree: ContextTree, word: WordLike) -> float:
    """The stationary probability that given consecutive sites spell ``word``.

    Known for finite trees, for renewal trees on two symbols, and for a constant ``transition``.
    A finite tree is solved without subtraction, so a slowly mixing chain loses no accuracy. One too
    large for that is solved by iteration, and raises ``ValueError`` unless six digits are certain.

    Returns:
        The probability.

    See Also:
        ``word_bounds`` encloses it for any other tree on a finite alphabet.

    Examples:
        >>> round(vs.exact.word_probability(vs.examples.bounded(), "12"), 6)
        0.120004
    """
    require_tree(tree)
    word = tree.alphabet.word(word)
    if isinstance(tree, FiniteTree) and tree.depth == 0:  # which needs no table of states
        only_law = tree.probabilities(())
        total = math.fsum(only_law.values())
        return math.prod((only_law[a] / total for a in word), start=1.0)
    if isinstance(tree, FiniteTree):
        states = tree.states
        state, (law, error), totals = states.recurrent, states.stationary, states.table.sum(axis=1)
        chance = np.ones(len(state))  # of the word, after each state
        for code in tree.alphabet.encode(word):
            chance = chance * states.table[states.row[state], code] / totals[states.row[state]]
            state = states.after[state, code]
        if error * np.ptp(chance) > 1e-6 * (law @ chance):
            raise states.unvouched()
        return float(law @ chance)
    if tree.same_law:
        return math.prod(probability_of(tree, (), a) for a in word)
    if not isinstance(tree, ReferenceStringTree):
        raise ValueError(_NOT_KNOWN)
    return _renewal_word(tree, word)


def log_likelihood(tree: ContextTree, symbols: WordLike, start: int | None = None) -> LogLikelihood:
    r"""The log-likelihood of a sequence under any tree, given its first few symbols.

    Args:
        tree: The model.
        symbols: The sequence, oldest first.
        start: The first position to score. By default, the first from which every context lies
            within the sequence. To compare trees, give them all the same one.

    Returns:
        The sum of $\log p(x_i \mid v_i)$ from position ``start`` on, where $v_i$ is the context.

    See Also:
        Chapter 12 of the book compares trees by it.

    Examples:
        >>> score = vs.exact.log_likelihood(vs.examples.identity_lookback(), "122121")
        >>> round(-2 * score, 3), score.start
        (6.916, 2)
    """
    require_tree(tree)
    steps = count_steps(tree, symbols, start)
    terms = [(n, probability_of(tree, step[:-1], step[-1])) for step, n in steps.counts.items()]
    if any(p == 0 for _, p in terms):
        return LogLikelihood(-math.inf, steps.start)
    steps.require_contexts()
    return LogLikelihood(math.fsum(n * math.log(p) for n, p in terms), steps.start)


def _renewal_chance(tree: ReferenceStringTree, age: int) -> float:
    require_reference(tree)
    two_symbols = isinstance(tree.alphabet, Alphabet) and len(tree.alphabet) == 2
    if not two_symbols or len(tree.reference) > 1 or tree.lookback(age) > 0:
        raise ValueError(_NOT_KNOWN)
    return tree.renewal_probability(age)


def _renewal_word(tree: ReferenceStringTree, word: Word) -> float:
    """With S_k = P(gap > k), the last renewal is k sites back with probability S_k / Σ S."""
    renewal = tree.reference[0]
    p = functools.cache(functools.partial(_renewal_chance, tree))
    lead = word.index(renewal) if renewal in word else len(word)
    survival, floor = [1.0, 1 - p(0)], tree.epsilon[renewal]
    # Each later term is at most 1 − ε times the one before, which bounds what is left out.
    while len(survival) <= lead or survival[-1] > 1e-17 * floor * survival[lead]:
        if len(survival) > _OLDEST_AGE + lead:
            raise ValueError(f"Gaps longer than {_OLDEST_AGE:,} are too likely for this sum.")
        survival.append(survival[-1] * (1 - p(len(survival) - 1)))
    if lead == len(word):
        return math.fsum(survival[lead:]) / math.fsum(survival)
    mass, age = survival[lead] / math.fsum(survival), 0
    for symbol in word[lead + 1 :]:
        mass, age = (mass * p(age), 0) if symbol == renewal else (mass * (1 - p(age)), age + 1)
    return mass
