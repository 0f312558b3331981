"""The paper in one file. The library is held to it in the tests of each module."""

import inspect
import math
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmcsim as vs
from vlmcsim import paper

from .models import binary, on_paper, reference_trees, seeds

ALONE = """
import collections, random, paper
law = lambda v: {1: 0.3, 2: 0.7} if v[0] == 2 else {1: 0.6, 2: 0.4}
model = paper.Model((1, 2), "2", lambda k: k, law, {1: 0.2, 2: 0.2})
print(paper.algorithm1(model, 0, 0, {-3: 0.1, -2: 0.3, -1: 0.45, 0: 0.95}))
U = collections.defaultdict(random.Random(0).random)
print(paper.algorithm1(model, 0, 9, U) == paper.algorithm2(model, 0, 9, U))
"""


def test_a_lone_copy_runs_on_the_standard_library(tmp_path):
    shutil.copy(paper.__file__, tmp_path)
    command = [sys.executable, "-S", "-c", ALONE]  # -S leaves out every installed package
    printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert printed.splitlines() == ["(-3, [1, 2, 1, 2])", "True"]


def test_every_line_fits_the_book_s_column():
    assert max(map(len, inspect.getsource(paper).splitlines())) <= 80


def test_the_appendix_shows_every_function():
    appendix = (Path(__file__).parents[1] / "notebooks/paper_in_code.ipynb").read_text("utf-8")
    for name, function in inspect.getmembers(paper, inspect.isfunction):
        assert function.__module__ != paper.__name__ or f"def {name}(" in appendix, name


@given(reference_trees(), seeds, st.integers(-5, 5), st.integers(0, 12))
def test_both_algorithms_find_theta_and_the_same_symbols(tree, seed, m, length):
    window = on_paper(tree), m, m + length, vs.Uniforms(seed)
    theta, x = paper.algorithm1(*window)
    assert theta == paper.theta(*window)
    assert (theta, x) == paper.algorithm2(*window)
    assert paper.xi(*window) == (theta == m)


@given(reference_trees(), st.data())
def test_the_library_s_partition_is_the_definition(tree, data):
    model = on_paper(tree)
    older = data.draw(st.lists(st.sampled_from(tree.alphabet), min_size=3, max_size=3))
    v = paper.c_tau(model, (*older, *tree.reference))
    for cell in vs.Partition(tree).intervals(v):
        expected = paper.J(model, cell.symbol, paper.EMPTY if cell.spontaneous else v)
        assert (cell.start, cell.end) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_an_infinite_alphabet(seed):
    tree, u = vs.examples.geometric_tail(), vs.Uniforms(seed)
    draw = vs.sample(tree, 20, rng=u)
    assert paper.algorithm2(on_paper(tree), 0, 19, u) == (draw.theta, [*draw.past, *draw.symbols])


def test_the_example_tree_its_floor_and_its_rate():
    tree = binary()
    contexts = [v for i in range(4) for v in paper.example_tree([1, 2], i)]
    assert sorted(contexts) == sorted(tree.contexts(7))
    assert [paper.is_regular(on_paper(tree), 1, eps, contexts) for eps in (0.3, 0.31)] == [1, 0]
    assert paper.C_epsilon(on_paper(tree)) == pytest.approx(-math.log(0.8))
    assert paper.C_epsilon(on_paper(binary(reference="12"))) == pytest.approx(-math.log(0.96) / 2)


def test_the_block_lookback_of_the_paper_s_example_and_its_inverse():
    model = on_paper(vs.examples.three_letter_reference())
    assert [paper.ell_bar(model, i) for i in range(3)] == [1, 2, 4]
    assert [paper.ell_bar_inverse(model, i) for i in range(4)] == [1, 1, 2, 2]
