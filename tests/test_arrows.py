import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmcsim as vs
from vlmcsim import paper
from vlmcsim.arrows import Arrows, block_lookback

from .models import on_paper, reference_trees, seeds, with_reference


@given(reference_trees(), seeds, st.integers(-20, 20))
def test_the_arrows_of_sites_are_the_definitions(tree, seed, i):
    model, u = on_paper(tree), vs.Uniforms(seed)
    arrows = Arrows(tree, u)
    for t in (i + 5, i - 3, i, i + 4):
        assert str(arrows.symbol(t)) == str(paper.Z(model, t, u))
        assert arrows.distance(t) == paper.m_i(model, t, u)
        assert arrows.length(t) == paper.L(model, t, u)


@pytest.mark.slow
@given(reference_trees(), seeds, st.integers(-20, 20))
def test_the_arrows_of_blocks_and_their_chains_are_the_definitions(tree, seed, n):
    model, u = on_paper(tree), vs.Uniforms(seed)
    arrows = Arrows(tree, u, blocks=True)
    assert arrows.chain(n, n + 9).tolist() == [paper.D(model, n, n + i, u) for i in range(10)]
    for i in (n + 5, n - 3, n, n + 4):
        assert str(arrows.symbol(i)) == str(paper.Z_bar(model, i, u))
        assert arrows.distance(i) == paper.m_bar(model, i, u)
        assert arrows.length(i) == paper.L_bar(model, i, u)


@given(reference_trees(), seeds)
def test_the_chain_of_sites_follows_their_arrows(tree, seed):
    model, u = on_paper(tree), vs.Uniforms(seed)
    d = {0: 0}
    for i in range(1, 15):
        d[i] = max(i - max(j for j in d if d[j] == 0) - paper.L(model, i, u), 0)
    assert Arrows(tree, u).chain(0, 14).tolist() == list(d.values())


@given(st.sampled_from(["2", "12", "22"]), seeds, st.integers(0, 4))
def test_theta_is_the_definition(w, seed, n):
    tree, u = with_reference(w, lambda k: (2, 0, 1)[k % 3]), vs.Uniforms(seed)
    assert Arrows(tree, u).theta(0, n) == paper.theta_1(on_paper(tree), n, u)
    assert Arrows(tree, u, blocks=True).theta(0, n) == paper.theta_bar(on_paper(tree), n, u)


@pytest.mark.parametrize("w", ["2", "12", "22", "112", "121", "222"])
def test_lemma_6_1(w):
    tree, size, slack = with_reference(w, lambda k: k // 4), len(w), []
    for seed, n in itertools.product(range(25), (0, 2)):
        u = vs.Uniforms(seed)
        theta, bar = vs.algorithm2(tree, 0, n * size, u).theta, Arrows(tree, u, blocks=True)
        slack.append(theta - (size * (bar.theta(0, n) - 1) + 1))
        assert theta >= Arrows(tree, u).theta(0, n * size)
    assert min(slack) >= 0


def spelling(z, start):
    values = {"a": 0.1, "b": 0.4, "c": 0.7, "*": 0.95}
    return vs.Uniforms.from_values([values[a] for a in z.replace(" ", "")], start)


def test_figure_5():
    law = dict.fromkeys("abc", 1 / 3)
    tree = vs.ReferenceStringTree("abc", "abcacb", lambda k: 0, law, dict.fromkeys("abc", 0.3))
    u = spelling("abcacb b**ca* c*babc acb*a* ba*c*a", start=7)
    assert [Arrows(tree, u).distance(j) for j in (33, 15)] == [5, 2]
    assert [Arrows(tree, u, blocks=True).distance(i) for i in (6, 3)] == [3, 0]


def test_figure_6():
    tree = vs.examples.three_letter_reference()
    u = spelling("abc abc b*a abc *ca abc c*b abc *ab c*a abc abc *ab c*b c*a", start=-38)
    assert list(itertools.islice(block_lookback(tree), 3)) == [1, 2, 4]
    assert (Arrows(tree, u, blocks=True).theta(0, 2), Arrows(tree, u).theta(0, 6)) == (-12, -5)


@given(seeds)
def test_chains_are_monotone_and_coalesce(seed):
    arrows = Arrows(vs.examples.simulation_study(0.5), seed, blocks=True)
    chains = np.array([np.pad(arrows.chain(n, 25), (n, 0)) for n in range(8)])
    assert (np.diff(chains, axis=0) <= 0).all()
    for n, i in np.argwhere(chains == 0):
        assert (chains[n : i + 1, i:] == chains[n, i:]).all()


@pytest.mark.slow
def test_lemma_6_2_and_the_event_behind_it():
    tree = vs.examples.simulation_study(0.5)
    for seed, (n, depth) in itertools.product(range(40), [(0, 0), (0, 3), (3, 2)]):
        arrows = Arrows(tree, seed, blocks=True)
        touches = (arrows.chain(-depth - 1, n)[depth + 1 :] == 0).any()
        assert (arrows.theta(0, n) < -depth) == touches
    u, theta = vs.exact.return_probabilities(tree, 20), vs.sample(tree, 4, size=20_000, rng=0).theta
    assert all(u[k + 1] < np.mean(theta < -k) < u[k + 1 : k + 5].sum() for k in range(10))


def test_searches_are_bounded():
    with pytest.raises(vs.DepthExceeded):
        Arrows(vs.examples.exponential_lookback(0.5, 9), 0).theta(0, 200)
    with pytest.raises(vs.DepthExceeded, match="rarely"):
        Arrows(with_reference("2" * 40), 0, max_depth=500).distance(0)
    with pytest.raises(TypeError, match="ReferenceStringTree"):
        Arrows(vs.examples.bounded(), 0)
