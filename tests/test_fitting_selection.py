"""Which contexts a fit chooses: those of vlmc for one sequence, and the same however it is cut."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
import vlmc

import vlmcsim as vs

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:The fitted (chain|tree)")]

CHANCES = {"00": 0.15, "10": 0.6, "01": 0.8, "011": 0.2, "111": 0.6}
FIVE = vs.FiniteTree({v: {0: 1 - p, 1: p} for v, p in CHANCES.items()})


def chain(rng, size, length):
    """Data of order 2, with laws that may be nearly certain."""
    ends = rng.dirichlet([rng.choice([0.1, 1])] * size, (size, size)).cumsum(axis=2)
    x = [0, 0]
    for u in rng.random(length):
        x.append(int((ends[x[-2], x[-1], :-1] < u).sum()))
    return x[2:]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"beta": 0.5},
        {"beta": 0.95},
        {"method": "bic"},
        {"method": "BIC", "penalty": 0.1, "boundary": "condition"},
    ],
    ids=str,
)
def test_one_sequence_gives_the_contexts_of_vlmc(options):
    rng = np.random.default_rng(0)
    sizes = set()
    for size, length, depth in itertools.product([2, 3, 6], [40, 1500], [0, 1, 2, 5, 35]):
        x = chain(rng, size, length)
        model = vlmc.VLMC(size, depth, **options)
        model.fit([x])
        tree = vs.fit_tree(x, alphabet=range(size), max_depth=depth, **options)
        assert set(tree.table) == set(map(tuple, model.get_contexts()))
        sizes.add(len(tree.table))
    assert len(sizes) > 4


def best_by_bic(rows, size, depth, penalty, v=()):
    """The gain and the leaves of the best subtree, straight from the definition."""

    def score(context, past):
        after = Counter(
            x[i] for x in rows for i in range(past, len(x)) if x[i - len(context) : i] == context
        )
        return sum(n * math.log(n / after.total()) for n in after.values())

    if len(v) == depth:
        return 0, {v}
    places = sum(len(x) - 1 for x in rows)
    gain = -score(v, len(v) + 1) - penalty * (size - 1) ** 2 * math.log(places) / 2
    leaves = set()
    for a in range(size):
        below, more = best_by_bic(rows, size, depth, penalty, (a, *v))
        gain += score((a, *v), len(v) + 1) + below
        leaves |= more
    return (gain, leaves) if gain > 0 else (0, {v})


@pytest.mark.parametrize("seed", range(6))
def test_several_sequences_give_the_tree_of_the_definition(seed):
    rng = np.random.default_rng(seed)
    x = chain(rng, 3, 600)
    cuts = [0, *np.sort(rng.choice(np.arange(1, 600), 120, replace=False)), 600]
    rows = [tuple(x[a:b]) for a, b in itertools.pairwise(cuts)]
    tree = vs.fit_tree(rows, alphabet=range(3), max_depth=4, method="bic", penalty=0.2)
    assert set(tree.table) == best_by_bic(rows, 3, 4, 0.2)[1]


@pytest.mark.parametrize("options", [{}, {"method": "bic", "penalty": 0.2}], ids=str)
@pytest.mark.parametrize("pieces", [1, 300])
def test_subtrees_chosen_in_batches_give_the_same_tree(monkeypatch, options, pieces):
    rows = np.reshape(chain(np.random.default_rng(1), 5, 6000), (pieces, -1))
    whole = vs.fit_tree(rows.tolist(), **options)
    assert whole.depth > 1
    for batch in (2500, 10):
        monkeypatch.setattr("vlmcsim.fitting.selection._BATCH", batch)
        assert vs.fit_tree(rows.tolist(), **options) == whole


@pytest.mark.parametrize("method", ["bct", "bic"])
@pytest.mark.parametrize("pieces", [1, 2, 20, 200])
def test_the_true_tree_is_found_however_the_data_are_cut(method, pieces):
    runs = vs.sample(FIVE, 4000, size=20, rng=0).symbols
    fits = [vs.fit_tree(x.reshape(pieces, -1), method=method) for x in runs]
    assert sum(set(tree.table) == set(FIVE.table) for tree in fits) >= 16


@pytest.mark.parametrize(
    ("method", "rows"), [("bct", 2000), ("bic", 2000), ("peres_shield", 10**5)]
)
def test_a_common_first_symbol_is_not_taken_for_memory(method, rows):
    coins = np.random.default_rng(0).integers(0, 2, (rows, 5))
    coins[:, 0] = 1
    assert vs.fit_tree(coins, method=method).contexts() == [()]


def test_starts_that_may_hide_memory_are_pointed_out():
    with pytest.warns(UserWarning, match="first symbols of the sequences are unlike"):
        vs.fit_tree([["a", "b"]] * 100)


@pytest.mark.parametrize("method", ["bct", "bic", "peres_shield"])
def test_short_sequences_show_their_memory(method):
    rows = [list(word) for word in ("aabbaab", "abbaabb", "bbaabba", "baabbaa")] * 500
    assert vs.fit_tree(rows, method=method).probabilities("aa")["b"] > 0.99


def test_peres_shield_uses_pairs_beside_one_longer_sequence():
    rows = [[0, 1], [1, 0]] * 2000 + [[0, 1, 0, 1]]
    assert vs.fit_tree(rows, method="peres_shield").probabilities([0])[1] > 0.99


@pytest.mark.parametrize("depth", [26, 27, 31, 32, 56, 57, 63, 64, 70])
def test_words_whose_codes_pass_32_or_64_bits_stay_apart(depth):
    """Only the oldest symbol that is allowed tells when the next 1 comes."""
    tree = vs.fit_tree(([1] + [0] * depth) * 600, max_depth=depth, smoothing=0)
    assert tree.probabilities([1] + [0] * (depth - 1)) == {0: 1, 1: 0}
    assert tree.probabilities([0] * depth) == {0: 0, 1: 1}


def test_the_default_prior_has_no_limit_on_the_alphabet():
    """For 1,200 symbols the chance of a split, 2^−1199, is below the smallest float."""
    cycle = list(range(1200))
    assert vs.fit_tree(cycle * 5, max_depth=1, smoothing=0).probabilities([7])[8] == 1
