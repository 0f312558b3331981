import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmcsim as vs
from vlmcsim import paper

from . import oracles
from .models import binary, finite_trees, on_paper, reference_trees

FAIR = {0: 0.5, 1: 0.5}


def shape(*contexts):
    return vs.FiniteTree(dict.fromkeys(contexts, FAIR))


def test_suffix_property():
    assert shape("1", "00", "10").has_suffix_property()
    assert not shape("1", "0", "10").has_suffix_property()
    assert not shape("", "1").has_suffix_property()


def test_completeness():
    assert shape("1", "00", "10").is_complete()
    assert shape("", "10").is_complete()
    assert not shape("1", "00").is_complete()
    assert not shape("0", "10", "11").is_complete()


@given(finite_trees(), st.data())
def test_a_finite_context_is_the_longest_suffix_on_which_all_pasts_agree(tree, data):
    word = tuple(data.draw(st.lists(st.sampled_from(tree.alphabet), max_size=4)))
    pasts = (older + word for older in itertools.product(tree.alphabet, repeat=tree.depth))
    found = {oracles.longest_suffix({v: v for v in tree.table}, past) for past in pasts}
    settled = len(found) == 1 and len(next(iter(found))) <= len(word)
    assert tree.context(word) == (found.pop() if settled else None)


@given(reference_trees(), st.data())
def test_reference_contexts_follow_the_definition(tree, data):
    word = data.draw(st.lists(st.sampled_from(tree.alphabet + tree.reference), max_size=14))
    expected = [paper.c_tau(on_paper(tree), tuple(word[:i])) for i in range(len(word) + 1)]
    assert tree.context(word) == (expected[-1] or None)
    assert tree.context_lengths(word).tolist() == [len(v) if v else -1 for v in expected[:-1]]


def test_context_and_distance():
    tree = binary()
    assert tree.context((1, 1, 2, 1)) == tree.context("1121") == (1, 2, 1)
    assert tree.context("21") is tree.context("111") is tree.distance("111") is None
    assert binary(reference="121").distance("1212111") == 2
    assert binary(lookback=lambda k: 10**400).context("1112") is None
    assert tree.contexts(3) == [(2,), (1, 2, 1), (2, 2, 1)]


def test_regularity():
    tree = binary()
    assert tree.is_regular("2", 0.4, depth=5)
    assert not tree.is_regular("21", 0.4, depth=5)
    fading = vs.examples.renewal(lambda i: 1 / (i + 2), {2: 0.05})
    assert fading.is_regular("2", 0.05, depth=10) and not fading.is_regular("2", 0.05, depth=30)
    assert shape("0", "1").epsilon == FAIR
    assert vs.FiniteTree({"0": {0: 1}, "1": FAIR}).epsilon == {0: 0.5}


def test_order():
    trees = [binary(lookback=f) for f in (lambda k: 0, lambda k: k, lambda k: 1 + k * k)]
    for i, j in itertools.product(range(3), repeat=2):
        assert trees[i].precedes(trees[j], depth=8) == (i <= j)


def test_growth_says_that_it_is_no_proof():
    for c in (1.5, 3):
        look = vs.examples.exponential_lookback(0.5, c).growth()
        assert look.ratio == pytest.approx(math.log2(c))
        assert look.plausible == (c < 2)
        assert "not a proof" in repr(look)
    assert not binary(lookback=lambda k: 2**2**k).growth().plausible
    assert vs.examples.reference_12().growth().plausible


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"transition": {1: -0.1, 2: 1.1}}, "negative"),
        ({"transition": {1: math.nan, 2: 0.5}}, "NaN"),
        ({"transition": {1: 0.5, 2: 0.6}}, "sum to 1.1"),
        ({"transition": {1: "0.5", 2: 0.5}}, "must be a number"),
        ({"transition": lambda v: [0.5, 0.5]}, "must be a mapping"),
        ({"transition": {1: 0.5, 3: 0.5}}, "Unknown symbol 3"),
        ({"transition": lambda v: {1: 0.9, 2: 0.1} if v[1:] else {1: 0.5, 2: 0.5}}, "121.*floor"),
        ({"transition": {1: 1.0}, "epsilon": {2: 1e-9}}, "floor"),
        ({"epsilon": {1: 0.6, 2: 0.6}}, "more than 1"),
        ({"epsilon": {2: 0}}, "floor of symbol 2"),
        ({"epsilon": {1: 0.2}}, "2 of the reference string is not regular"),
        ({"epsilon": 0.2}, "must map"),
        ({"reference": (3,)}, "Unknown symbol 3"),
        ({"reference": ()}, "empty"),
        ({"lookback": lambda k: -1}, r"lookback\(0\) must be at least 0"),
        ({"lookback": lambda k: k / 2}, r"lookback\(1\) must be a finite whole"),
        ({"lookback": lambda k: math.inf}, "finite"),
        ({"lookback": 3}, "must be a function"),
    ],
)
def test_bad_models_name_the_cause(changes, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        binary(**changes)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({}, "empty"),
        ({"0": FAIR, (0,): FAIR}, "listed twice"),
        ({"2": FAIR}, "context '2'"),
        ({"01": {0: 0.5, 1: 0.4}}, "context 01.*sum to 0.9"),
        ({"0": [0.5, 0.5]}, "must map"),
    ],
)
def test_bad_tables_name_the_cause(table, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        vs.FiniteTree(table)


def test_float32_rounding_is_accepted():
    law = {1: np.float32(0.3), 2: np.float32(0.7)}
    assert binary(transition=law, epsilon={1: 0.3, 2: 0.7}).probabilities("2")[2] < 0.7


def test_displays_keep_symbols_as_text():
    tag = "<b>"
    trees = (
        vs.FiniteTree({(): {tag: 1.0}}),
        vs.ReferenceStringTree([tag], [tag], lambda k: 0, {tag: 1.0}, {tag: 1.0}),
    )
    for shown in (*trees, vs.sample(trees[0], 3), vs.sample(trees[1], 3, size=2)):
        assert tag not in shown._repr_html_()
        assert "&lt;b&gt;" in shown._repr_html_()


def test_a_matrix_whose_columns_sum_to_1_is_told_so():
    with pytest.raises(ValueError, match="columns .* sum to 1.*transpose"):
        vs.FiniteTree([[0.9, 0.3], [0.1, 0.7]])
