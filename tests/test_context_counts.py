import math
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import vlmcsim as vs
from vlmcsim.examples import identity_lookback

from .models import finite_trees, reference_trees

pytestmark = pytest.mark.filterwarnings("error")


def cells(counts):
    return {(v, a): n for v, row in counts.iterrows() for a, n in row.items() if n}


def test_counts_worked_by_hand():
    counts = vs.context_counts(identity_lookback(), "2212211221")
    assert list(counts.index) == [(2,), (2, 2, 1), (1, 2, 2, 1, 1)]
    assert list(counts.columns) == [1, 2] and (counts.dtypes == np.int64).all()
    assert counts.to_numpy().tolist() == [[3, 3], [1, 1], [0, 1]]
    assert counts.groupby(len).sum().index.tolist() == [1, 3, 5]


@pytest.mark.slow
@given(finite_trees() | reference_trees())
def test_the_sites_are_those_of_the_likelihood(tree):
    x = tuple(vs.sample(tree, 400, rng=0).symbols.tolist())
    try:
        score = vs.exact.log_likelihood(tree, x)
    except ValueError:  # no context has come into view yet
        with pytest.raises(ValueError, match="too short"):
            vs.context_counts(tree, x)
        return
    found = cells(vs.context_counts(tree, x))
    assert found == Counter((tree.context(x[:i]), x[i]) for i in range(score.start, len(x)))
    assert sum(n * math.log(tree.law(v)[a]) for (v, a), n in found.items()) == pytest.approx(
        score.value
    )


def test_a_general_tree_is_counted_from_a_given_start():
    tree = vs.examples.persistent_walk()
    x = tuple(vs.sample(tree, 300, rng=0).symbols.tolist())
    expected = Counter((tree.context(x[:i]), x[i]) for i in range(50, 300))
    assert cells(vs.context_counts(tree, x, start=50)) == expected


def test_they_are_the_counts_behind_a_fitted_tree():
    x = "abb" + "".join(np.random.default_rng(0).choice(["ab", "abb", "aab"], 500))
    tree = vs.fit_tree(x, max_depth=1, smoothing=0)
    counts = vs.context_counts(tree, x)
    for context, row in counts.iterrows():
        assert (row / row.sum()).to_dict() == pytest.approx(tree.law(context))


@pytest.mark.parametrize("alphabet", [("a", "b"), ((0, 1), (1, 0))])
@pytest.mark.parametrize("depth", [0, 1])
def test_labels_stay_tuples_and_tables_add_up(alphabet, depth):
    law = dict.fromkeys(alphabet, 0.5)
    tree = vs.FiniteTree({(a,) * depth: law for a in alphabet})
    counts = vs.context_counts(tree, list(alphabet) * 3)
    assert not isinstance(counts.index, pd.MultiIndex)
    assert list(counts.index) == tree.contexts() and list(counts.columns) == list(alphabet)
    both = pd.concat([counts, counts]).groupby(level=0).sum()
    assert both.to_numpy().sum() == 2 * (6 - depth)


@pytest.mark.parametrize(
    ("tree", "symbols", "start", "cause"),
    [
        (vs.examples.geometric_tail(), [1, 1], None, "infinite alphabet"),
        (identity_lookback(), "111", None, "too short"),
        (identity_lookback(), "2122", 1, "start must be at least 3"),
        (identity_lookback(), "223", None, "Unknown symbol"),
        (vs.FiniteTree({"a": {"a": 1}}, "ab"), "aaba", None, "no context .* position 3"),
    ],
)
def test_bad_input_is_named(tree, symbols, start, cause):
    with pytest.raises(ValueError, match=cause):
        vs.context_counts(tree, symbols, start)
