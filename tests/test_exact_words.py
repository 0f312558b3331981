import math

import pytest
from hypothesis import given

import vlmcsim as vs
from vlmcsim import exact
from vlmcsim.examples import simulation_study

from . import oracles
from .models import binary, finite_trees, full_tree, no_regular_symbol


@given(finite_trees())
def test_word_probability_of_finite_trees(tree):
    law = oracles.block_law(tree.table, tree.alphabet, 3)
    assert {v: exact.word_probability(tree, v) for v in law} == pytest.approx(law, abs=1e-10)


def test_equal_trees_listed_in_another_order_have_one_law():
    tree = vs.examples.bounded()
    shuffled = vs.FiniteTree(dict(reversed(tree.table.items())), tree.alphabet)
    assert exact.word_probability(shuffled, "21") == pytest.approx(
        exact.word_probability(tree, "21")
    )


def test_word_probability_of_a_large_tree_is_consistent():
    tree = full_tree(2, 12)
    word = "010011100101"
    older = sum(exact.word_probability(tree, a + word) for a in "01")
    assert older == pytest.approx(exact.word_probability(tree, word), rel=1e-9)


def test_word_probability_of_unbounded_trees():
    law, tree = oracles.renewal_law(oracles.alternating, 5), vs.examples.discontinuous_renewal()
    assert {v: exact.word_probability(tree, v) for v in law} == pytest.approx(law)
    assert exact.word_probability(tree, "") == 1
    assert exact.word_probability(simulation_study(0.2), "121") == pytest.approx(0.128)
    with pytest.raises(ValueError, match="renewal tree"):
        exact.word_probability(binary(), "2")


def test_log_likelihood():
    found = exact.log_likelihood(binary(), "122121")
    assert (found.start, float(found)) == (2, pytest.approx(math.log(0.7 * 0.3 * 0.7 * 0.3)))
    assert exact.log_likelihood(binary(), "122121", start=5).value == pytest.approx(math.log(0.3))
    assert exact.log_likelihood(no_regular_symbol(), "abac") == (pytest.approx(math.log(0.189)), 1)
    assert exact.log_likelihood(no_regular_symbol(), "abb").value == -math.inf
    assert exact.log_likelihood(vs.examples.geometric_tail(), [1, 2]).value == pytest.approx(
        math.log(0.24)
    )
    with pytest.raises(ValueError, match="at least 2"):
        exact.log_likelihood(binary(), "122121", start=0)
    with pytest.raises(ValueError, match="too short"):
        exact.log_likelihood(binary(), "111")


@pytest.mark.parametrize("depth", [0, 1, 2, 3])
def test_a_full_tree_scores_from_its_depth_on(depth):
    tree, word = full_tree(2, depth), (0, 1, 1, 0, 1, 0)
    chances = [tree.table[word[i - depth : i]][word[i]] for i in range(depth, len(word))]
    assert exact.log_likelihood(tree, word) == (pytest.approx(math.log(math.prod(chances))), depth)


def test_a_past_with_no_context_is_not_skipped():
    tree = vs.FiniteTree({"a": {"a": 0.5, "b": 0.5}})
    with pytest.raises(ValueError, match="no context for the past of position 1"):
        exact.log_likelihood(tree, "baa")


@pytest.mark.parametrize("far", [100, 1000])
def test_a_symbol_far_in_an_infinite_tail_keeps_its_probability(far):
    tree = vs.ReferenceStringTree(
        vs.Naturals(), [1], lambda k: 0, lambda v: lambda a: 0.5**a, {1: 0.5}
    )
    assert vs.exact.log_likelihood(tree, [1, 1, far]).value == pytest.approx(
        (1 + far) * math.log(0.5)
    )


def test_the_tail_of_the_geometric_example():
    score = vs.exact.log_likelihood(vs.examples.geometric_tail(), [1, 1, 100])
    assert score.value == pytest.approx(-91.73, abs=0.005)
