"""Which method ``sample`` chooses for a finite tree. The choice decides what a seed gives."""

import pytest

import vlmcsim as vs
from vlmcsim import methods


def sticky(move):
    """Three states that seldom move, and no regular symbol. Pasts merge at about this rate."""
    following = {"a": "b", "b": "c", "c": "a"}
    return vs.FiniteTree({v: {v: 1 - move, w: move} for v, w in following.items()}, "abc")


def two_rooms(door):
    """The chain passes from {a, b} to {c, d, e} only if U is within 10^-12 of ``door``."""
    leaving = {"a": door - 1e-12, "c": 2e-12, "b": 1 - door - 1e-12}
    table = {
        "a": leaving,
        "b": leaving,
        "c": {"a": 1e-10, "c": 0.3, "d": 0.7 - 1e-10},
        "d": {"c": 0.5, "d": 0.2, "e": 0.3},
        "e": {"d": 0.4, "e": 0.6},
    }
    return vs.FiniteTree(table, "acdeb")


@pytest.mark.slow
def test_a_slow_chain_is_given_long_trials():
    draw = vs.sample(sticky(1e-4), 1, rng=0)
    assert draw.method == "propp-wilson" and draw.theta < -1000


@pytest.mark.slow
@pytest.mark.parametrize(("lucky", "method"), [(7, "propp-wilson"), (8, "stationary")])
def test_any_of_eight_trials_is_enough(lucky, method):
    door = vs.Uniforms(9072150).replicate(lucky)[-2000]
    assert methods.choose(two_rooms(door), "auto") == method


def test_pasts_that_are_kept_apart_get_no_long_trials(monkeypatch):
    depths = []
    monkeypatch.setattr(methods, "_merges", lambda tree, u, depth: depths.append(depth))
    rows = {"a": "ac", "b": "bd", "c": "bd", "d": "ac"}
    tree = vs.FiniteTree({v: dict.fromkeys(row, 0.5) for v, row in rows.items()}, "abcd")
    assert methods.choose(tree, "auto") == "stationary" and depths == [1000]


@pytest.mark.parametrize(("floor", "method"), [(0.0161, "algorithm2"), (0.016, "propp-wilson")])
def test_algorithm2_is_chosen_up_to_a_mean_wait_of_1000(floor, method):
    """Two spontaneous symbols in a row take 1/p + 1/p² steps, with p = 2 · floor: 996 and 1,008."""
    stay = lambda a: {a: 1 - floor, 1 - a: floor}
    tree = vs.FiniteTree({(b, a): stay(a) for a in (0, 1) for b in (0, 1)})
    assert methods.choose(tree, "auto") == method


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "symbols", "theta"),
    [
        (0, "eedcdcdcddeeedcdcdedeeed", -40),
        (1, "ccddcdcdcdcdcdeeeedccddc", -40),
        (2, "deddcddcdcdddddddcddcccd", -40),
    ],
)
def test_propp_wilson_gives_what_version_0_1_gave_a_chain_too_slow_to_couple(seed, symbols, theta):
    """The door is put where this seed passes through it, though hardly any other does."""
    tree = two_rooms(vs.Uniforms(seed)[-40])
    draw = vs.sample(tree, 24, rng=seed, method="propp-wilson")
    assert ("".join(draw), draw.theta) == (symbols, theta)
    default = vs.sample(tree, 24, rng=seed)
    assert default.method == "stationary" and "".join(default) != symbols


def test_a_deep_tree_whose_trial_fails_is_not_given_to_algorithm2():
    """Its one regular symbol is spontaneous once in a million steps."""
    table = {(1,) + (0,) * age: {0: 0.5, 1: 0.5} for age in range(150)}
    tree = vs.FiniteTree({**table, (0,) * 150: {1: 1.0}, (1,): {0: 1 - 1e-6, 1: 1e-6}})
    assert tree.is_deep and tree.is_complete()
    assert methods.choose(tree, "auto") == "propp-wilson"
