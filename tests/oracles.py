"""Laws found without the library's own code, and tests of counts against them."""

import itertools
from collections import Counter

import numpy as np
from scipy import stats

LEVEL = 1e-3
"""A right sampler's p-value must be above this, and a wrong one's far below."""


def longest_suffix(table, past):
    return next(table[past[k:]] for k in range(len(past) + 1) if past[k:] in table)


def block_law(table, alphabet, length):
    """The stationary law of ``length`` symbols, no fewer than the depth, by dense matrix powers."""
    blocks = list(itertools.product(alphabet, repeat=length))
    matrix = np.zeros((len(blocks), len(blocks)))
    for i, block in enumerate(blocks):
        for a, p in longest_suffix(table, block).items():
            matrix[i, blocks.index(block[1:] + (a,))] += p
    law = np.linalg.matrix_power(matrix, 2**14).mean(axis=0)
    return dict(zip(blocks, law / law.sum(), strict=True))


def renewal_law(p, length, ages=200):
    """The stationary law of words of a renewal chain, through the Markov chain of its age."""
    renew, wait = np.zeros((ages, ages)), np.zeros((ages, ages))
    for age in range(ages):
        renew[age, 0], wait[age, min(age + 1, ages - 1)] = p(age), 1 - p(age)
    law = {(): np.linalg.matrix_power(renew + wait, 1024)[0]}
    for _ in range(length):
        law = {(*v, a): mass @ m for v, mass in law.items() for a, m in ((1, wait), (2, renew))}
    return {word: mass.sum() for word, mass in law.items()}


def alternating(age):
    return 0.8 if age % 2 else 0.3


def p_value(outcomes, law):
    """Pearson's test of counts against a law. An impossible outcome gives 0."""
    counts = Counter(tuple(o) if np.ndim(o) else o for o in np.asarray(outcomes).tolist())
    possible = [outcome for outcome, p in law.items() if p > 1e-12]
    if set(counts) - set(possible):
        return 0.0
    expected = np.array([law[outcome] for outcome in possible]) * counts.total()
    assert expected.min() >= 5
    return stats.chisquare([counts[outcome] for outcome in possible], expected).pvalue


def independence_p_value(first, second):
    return stats.chi2_contingency(stats.contingency.crosstab(first, second).count).pvalue
