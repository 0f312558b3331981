import itertools
import math
from decimal import Decimal
from fractions import Fraction
from unittest.mock import Mock

import numpy as np
import pytest

import vlmcsim as vs
from vlmcsim import exact, paper
from vlmcsim.examples import exponential_lookback, simulation_study

from . import oracles
from .models import binary, on_paper

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("lookback", [lambda k: k, lambda k: 0, lambda k: 2, lambda k: 3**k - 1])
@pytest.mark.parametrize("p", [0.1, 0.6])
def test_return_probabilities_by_enumeration(lookback, p):
    expected = np.zeros(11)
    for z in itertools.product((0, 1), repeat=10):
        weight, zero, one = p ** sum(z) * (1 - p) ** (10 - sum(z)), 0, -99
        expected[0] += weight
        for i, spontaneous in enumerate(z, 1):
            if spontaneous:
                one = i
            elif i - zero - (i - one + lookback(min(i - one - 1, 20))) <= 0:
                zero = i
                expected[i] += weight
    tree = simulation_study(p, lookback=lookback)
    assert exact.return_probabilities(tree, 10) == pytest.approx(expected)


def test_first_returns():
    f = exact.first_return_probabilities(simulation_study(0.4), 5)
    assert f == pytest.approx([0, 0.6, 0, 0.144, 0, 0.03456])
    assert exact.return_probabilities(simulation_study(0.4), 0).tolist() == [1]


def test_proposition_6_1():
    exponential = exact.return_probabilities(simulation_study(0.5), 400)
    assert exponential[400] / exponential[300] == pytest.approx(exponential[300] / exponential[200])
    assert exponential[400] < 1e-12
    summable = exponential_lookback(0.5, 1.3)
    total = exact.return_probabilities(summable, 20_000).sum()
    assert total == pytest.approx(1 + exact.mean_depth(summable), rel=1e-6)
    stuck = exact.return_probabilities(exponential_lookback(0.5, 4), 20_000)[-1]
    assert stuck == pytest.approx(0.1256, abs=1e-4)


@pytest.mark.parametrize(
    ("epsilon", "mean"),
    [(0.1, 1180.782946), (0.2, 52.215643), (0.5, 2.157720), (0.9, 0.123469), (1, 0)],
)
def test_mean_depth(epsilon, mean):
    assert exact.mean_depth(simulation_study(epsilon)) == pytest.approx(mean, abs=1e-6)


def test_mean_depth_keeps_its_digits_at_a_small_floor():
    p, survival = Fraction(1, 50), [Fraction(1), Fraction(1, 50)]
    for t in range(2, 3000):  # with ℓ(k) = k the returns come at the odd times 2i + 1
        i = t // 2
        survival.append(survival[-1] - t % 2 * survival[i - 1] * p * (1 - p) ** (i + 1))
    assert exact.mean_depth(simulation_study(0.02)) == pytest.approx(float(1 / survival[-1] - 1))


def test_mean_depth_of_a_renewal_tree_is_geometric():
    assert exact.mean_depth(vs.examples.discontinuous_renewal()) == pytest.approx(0.7 / 0.3)
    assert exact.mean_depth(binary(reference="12", lookback=lambda k: 0)) == pytest.approx(24)


def test_mean_depth_is_never_a_truncated_sum():
    for c in (2, 2.01, 3):
        assert exact.mean_depth(exponential_lookback(0.5, c)) == math.inf
    assert exact.mean_depth(simulation_study(0.5, lookback=lambda k: 4**k * (k > 500))) == math.inf
    floats = simulation_study(0.5, lookback=lambda k: math.ceil(1.9**k) - 1)
    assert exact.mean_depth(floats) == pytest.approx(
        exact.mean_depth(exponential_lookback(0.5, 1.9))
    )
    for tree in (simulation_study(0.5, lookback=lambda k: 2**k // (k + 1)), simulation_study(1e-9)):
        with pytest.raises(ValueError, match="converge"):
            exact.mean_depth(tree)


def test_the_depth_has_the_exact_law():
    """Theorem 5.1 and Figure 8, on counts."""
    tail = exact.return_probabilities(simulation_study(0.3), 30)
    law = dict(enumerate([*-np.diff(tail), tail[-1]]))
    for both, right in ((False, True), (True, False)):
        theta = vs.sample(simulation_study(0.3, both_regular=both), 1, size=50_000, rng=0).theta
        p = oracles.p_value((-theta).clip(max=30), law)
        assert p > oracles.LEVEL if right else p < 1e-9


def test_an_unsettled_mean_is_reported_with_what_is_known():
    tree = simulation_study(0.5, lookback=lambda k: 2**k // (k + 1) ** 2)
    with pytest.raises(ValueError, match=r"mean depth of 3\.07") as error:
        exact.mean_depth(tree)
    assert "huge" not in str(error.value)


@pytest.mark.parametrize("lookback", [lambda k: k, lambda k: 0, lambda k: 2, lambda k: 3**k - 1])
@pytest.mark.parametrize("n", [1, 2, 5])
def test_depth_tail_by_enumeration(lookback, n):
    """Try every start in [−5, 0] on every pattern of spontaneous sites, with the sampler's F."""
    tree, expected = simulation_study(0.4, lookback=lookback), np.zeros(6)
    model = on_paper(tree)
    for values in itertools.product((0.1, 0.9), repeat=5 + n):
        u = dict(enumerate(values, -5))
        weight = math.prod(0.4 if value < 0.4 else 0.6 for value in values)
        depth = next((d for d in range(6) if paper.script_L(model, -d, n - 1, u)), 6)
        expected[:depth] += weight
    assert exact.depth_tail(tree, 5, n) == pytest.approx(expected)


def test_depth_tail_of_an_infinite_window():
    tree = simulation_study(0.2)
    tail = exact.depth_tail(tree, 6000, math.inf)
    assert tail.sum() == pytest.approx(86.884575)
    assert 0 < tail[-1] < 1e-25
    assert tail == pytest.approx(exact.depth_tail(tree, 6000, 5000), rel=1e-9, abs=0)
    assert tail[:9] == pytest.approx(exact.depth_tail(tree, 8, 10**12))
    assert exact.depth_tail(exponential_lookback(0.5, 3), 2, math.inf).tolist() == [1, 1, 1]
    assert exact.depth_tail(simulation_study(1), 1, math.inf).tolist() == [0, 0]


def test_depth_tail_matches_the_sampler_on_a_window():
    tail = exact.depth_tail(simulation_study(0.4), 20, n=6)
    law = dict(enumerate(-np.diff([1, *tail, 0])))
    for n, right in ((6, True), (3, False)):
        theta = vs.sample(simulation_study(0.4), n, size=50_000, rng=0).theta
        p = oracles.p_value((-theta).clip(max=21), law)
        assert p > oracles.LEVEL if right else p < 1e-9


def test_depth_tail_refuses_what_it_cannot_compute():
    with pytest.raises(ValueError, match="lower bound"):
        exact.depth_tail(exponential_lookback(0.5, 1.9), 3, 10**9)
    for depth, n in ((-1, 1), (3, 0), (3, 2.5), (10**6, 1), (3, math.nan)):
        with pytest.raises(ValueError, match="depth|window"):
            exact.depth_tail(simulation_study(0.5), depth, n)


def mean_return_by_ages(s, lookback, steps):
    """Σ P(ζ > t), following the law of the number of stars since the last 1."""
    reach = np.array([min(lookback(k), steps) for k in range(60)])
    alive, total = np.eye(1, 61)[0] * s, 1.0
    for t in range(2, steps):
        total += alive.sum()
        alive = np.append(s * alive.sum(), (1 - s) * alive[:-1] * (reach < t - 1 - np.arange(60)))
    assert alive.sum() < 1e-11
    return total


@pytest.mark.parametrize(("epsilon", "c"), [(0.5, 3.5), (0.5, 4), (0.2, 1.9), (0.8, 30), (0.1, 3)])
def test_never_stops_by_following_every_step(epsilon, c):
    tree = exponential_lookback(epsilon, c)
    expected = 1 / mean_return_by_ages(epsilon, tree.lookback, 30_000)
    assert exact.never_stops(tree) == pytest.approx(expected, rel=1e-8)


def test_never_stops_on_both_sides_of_the_boundary():
    assert exact.never_stops(exponential_lookback(0.5, 3)) == pytest.approx(0.0604789, abs=1e-7)
    near = [exact.never_stops(exponential_lookback(0.5, c)) for c in (1.9, 2, 2.1, 2.2, 2.3)]
    assert 0 == near[0] == near[1] < near[2] < near[3] < near[4]
    for lookback in (lambda k: k, lambda k: 10**6, lambda k: 2**k // (k + 1) ** 2):
        assert exact.never_stops(simulation_study(0.5, lookback=lookback)) == 0
    assert exact.never_stops(simulation_study(1)) == 0
    # On the boundary the constant decides.
    assert exact.never_stops(simulation_study(0.5, lookback=lambda k: 4 * 2**k)) == 0
    assert exact.never_stops(simulation_study(0.5, lookback=lambda k: 8 * 2**k)) > 0.1


@pytest.mark.parametrize("lookback", [lambda k: 2**2**k, lambda k: math.ceil(50.0**k)])
def test_never_stops_with_a_lookback_that_cannot_be_read_far(lookback):
    tree = simulation_study(0.5, lookback=lookback)
    assert exact.never_stops(tree) == pytest.approx(exact.depth_tail(tree, 5000)[-1])


def test_never_stops_raises_where_it_cannot_tell():
    critical = simulation_study(0.5, lookback=lambda k: 5545 * 2**k // 1000)
    for tree in (critical, simulation_study(1e-9)):
        with pytest.raises(ValueError, match="Cannot tell"):
            exact.never_stops(tree)


@pytest.mark.parametrize(
    ("epsilon", "c"), [(0.3, 1.001), (0.5, 1.95), (0.5, 2), (0.5, 2.1), (0.2, 3), (0.8, 5.4)]
)
def test_known_growth_gives_the_values_of_reading_far(epsilon, c):
    known = exponential_lookback(epsilon, c)
    unknown = simulation_study(epsilon, lookback=known.lookback)
    for law in (exact.mean_depth, exact.never_stops):
        assert law(known) == pytest.approx(law(unknown), rel=1e-11, abs=0)


@pytest.mark.parametrize("c", [1.1, 3])
def test_known_growth_is_not_read_far(c, monkeypatch):
    tree = exponential_lookback(0.2, c)
    spy = Mock(wraps=tree.lookback)
    monkeypatch.setattr(tree, "lookback", spy)
    exact.never_stops(tree)
    assert 0 < spy.call_count < 1000  # reading until q^k < e^-2000 takes 8,962


def alive_after_one_level(k, length):
    """For s = 1/2 and ℓ̄ = 0, …, 0, ``length`` from k on: the first ``length`` + k + 1 steps.

    Site 1 must be spontaneous, and then k + 1 stars in a row are a return. Entry j is the chance of
    no return, with j stars at the end.
    """
    step = np.full((k + 1, k + 1), Decimal(0))
    step[:, 0] = Decimal("0.5")
    step[range(k), range(1, k + 1)] = Decimal("0.5")
    return np.linalg.matrix_power(step, length + k)[0].astype(float) / 2


def test_mean_depth_with_a_level_too_long_to_step_through():
    """The rate of returns alone is wrong here in the fifth digit."""
    tree = simulation_study(0.5, lookback=lambda k: 0 if k < 18 else 10**6)
    escape = alive_after_one_level(18, 10**6).sum()
    assert exact.mean_depth(tree) == pytest.approx(1 / escape - 1, rel=1e-8)


def test_never_stops_with_levels_too_long_to_step_through():
    """After the level 23 comes one that never ends, in which 25 stars in a row are a return."""
    lookback = lambda k: {23: 2**25}.get(k, 0) if k < 24 else 10**30 * 4**k
    alive = alive_after_one_level(23, 2**25)
    wait = lambda stars: 2 * (2.0**stars - 2.0 ** np.arange(24))  # for so many in a row, given j
    mean = 1 + wait(24)[0] / 2 + alive @ (wait(25) - wait(24))
    tree = simulation_study(0.5, lookback=lookback)
    assert exact.never_stops(tree) == pytest.approx(1 / mean, rel=1e-7, abs=0)


@pytest.mark.parametrize("k", [10, 40])
def test_the_worst_model_counts_every_site_of_a_long_level(k):
    """Here the bound is exact. Level 10 is cut short, and level 40 is counted by its weight."""
    tree = simulation_study(0.5, lookback=lambda j: 1 if j < k else 2**k)
    escape = alive_after_one_level(k, 2**k - 1).sum() / 2  # site 2 must be spontaneous too
    assert exact.depth_bound(tree, 0, math.inf)[0] == pytest.approx(1 - escape, rel=1e-8)
