"""``growth`` gives the true verdict, or says that it cannot tell."""

import math

import pytest

import vlmcsim as vs
from vlmcsim.examples import exponential_lookback, simulation_study

from .models import binary

STOPS, MAY_NOT, UNCLEAR = "seems sure to stop", "may never stop", "cannot tell"


def verdict(tree, **options):
    return repr(tree.growth(**options)).splitlines()[0]


def test_an_exponential_behind_a_polynomial_is_found():
    tree = simulation_study(0.0005, lookback=lambda k: k**3 + math.floor(1.001**k))
    look = tree.growth()
    assert MAY_NOT in verdict(tree) and not look.plausible
    assert look.base == pytest.approx(1.001, abs=1e-5)
    assert UNCLEAR in verdict(tree, up_to=20_000)


def test_a_stretched_exponential_is_not_taken_for_a_fast_one():
    tree = binary(reference="1212", lookback=lambda k: math.floor(math.exp(math.sqrt(k))))
    assert STOPS in verdict(tree)
    assert UNCLEAR in verdict(tree, up_to=20_000)


@pytest.mark.parametrize("lookback", [lambda k: 2**k - 1, lambda k: 2**k // (k + 1)])
def test_the_papers_condition_does_not_hold_at_the_critical_base(lookback):
    look = simulation_study(0.5, lookback=lookback).growth()
    assert not look.plausible and "seems to hold" not in repr(look)


def lookbacks(critical):
    """Each with whether the sampler is sure to stop."""
    under, over = critical**0.8, critical**1.25
    return {
        "0": (lambda k: 0, True),
        "k": (lambda k: k, True),
        "k^10": (lambda k: k**10, True),
        "k^log k": (lambda k: int((k + 1) ** math.log(k + 1)), True),
        "under": (lambda k: int(under**k), True),
        "k^3 + under": (lambda k: k**3 + int(under**k), True),
        "k^5 under": (lambda k: k**5 * int(under**k), True),
        "over": (lambda k: int(over**k), False),
        "k^6 + over": (lambda k: k**6 + int(over**k), False),
        "10^9 + over": (lambda k: 10**9 + int(over**k), False),
        "over / k^2": (lambda k: int(over**k) // (k + 1) ** 2, False),
    }


@pytest.mark.slow
@pytest.mark.parametrize("floor", [0.9, 0.5, 0.05, 0.0005])
@pytest.mark.parametrize("name", lookbacks(2))
def test_the_verdict_is_true(floor, name):
    lookback, stops = lookbacks(1 / (1 - floor))[name]
    assert (STOPS if stops else MAY_NOT) in verdict(simulation_study(floor, lookback=lookback))


@pytest.mark.parametrize("floor", [0.9, 0.5, 0.05, 0.0005])
@pytest.mark.parametrize("period", [2, 7])
def test_a_lookback_that_is_too_fast_now_and_then_is_not_passed(floor, period):
    lookback = lambda k: 0 if k % period else int((1 - floor) ** (-1.25 * k))
    assert STOPS not in verdict(simulation_study(floor, lookback=lookback))


def test_a_floor_too_small_for_any_look_gets_no_verdict():
    tree = simulation_study(1e-9)
    assert UNCLEAR in verdict(tree) and math.isnan(tree.growth().base)


def test_a_lookback_read_from_a_table_ends_the_look():
    table = [k**3 for k in range(30_000)]
    assert UNCLEAR in verdict(simulation_study(0.0005, lookback=table.__getitem__))


def test_an_easy_case_is_not_read_far():
    for tree in (exponential_lookback(0.5, 1.5), vs.examples.identity_lookback()):
        assert tree.growth().up_to < 1000
