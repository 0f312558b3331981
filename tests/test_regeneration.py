import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmcsim as vs
from vlmcsim import paper, regeneration

from . import oracles
from .models import binary, finite_trees, on_paper, reference_trees, seeds, with_reference
from .oracles import LEVEL


@given(reference_trees(), seeds, st.integers(-9, 9), st.integers(0, 30))
def test_hidden_times_are_the_definition(tree, seed, m, length):
    u, n = vs.Uniforms(seed), m + length
    expected = [k for k in range(m, n + 1) if paper.script_L(on_paper(tree), k, n, u)]
    for source in (u, vs.Uniforms.from_values(u.window(m, n), start=m)):
        assert regeneration.hidden_times(tree, m, n, source).tolist() == expected


@pytest.mark.slow
@given(finite_trees(), seeds)
def test_hidden_times_of_a_finite_tree(tree, seed):
    expected = [k for k in range(21) if vs.algorithm2(tree, k, 20, seed).theta == k]
    assert regeneration.hidden_times(tree, 0, 20, seed).tolist() == expected


def test_hidden_times_need_no_past():
    tree, u = binary(lookback=lambda k: 10**50), vs.Uniforms(3)
    expected = [k for k in range(41) if paper.script_L(on_paper(tree), k, 40, u)]
    assert regeneration.hidden_times(tree, 0, 40, u).tolist() == expected


@given(reference_trees(), st.data())
def test_visible_times_are_the_definition(tree, data):
    pieces = st.sampled_from([tree.reference * 4, tree.reference, *((a,) for a in tree.alphabet)])
    x = sum(data.draw(st.lists(pieces, max_size=10)), ())
    model = on_paper(tree)
    assert regeneration.repeats(tree) == paper.sigma(model)
    opening = tree.reference * paper.sigma(model)
    X = dict(enumerate(opening * 40 + x, start=-40 * len(opening)))  # where any search ends
    starts = range(len(x) - len(opening) + 1)
    expected = [k for k in starts if paper.xi_X(model, k, len(x) - 1, X)]
    assert regeneration.visible_times(tree, x).tolist() == expected


def test_sigma_uses_the_running_maximum():
    assert regeneration.repeats(binary()) == 1
    assert regeneration.repeats(with_reference("12", lambda k: 3 * (k == 0))) == 3


def test_the_end_of_a_sample_is_provisional():
    visible = lambda word, **options: regeneration.visible_times(binary(), word, **options).tolist()
    assert visible("222") == [0, 1, 2]
    assert visible("222111") == [0]
    assert visible("222", margin=2) == [0]


@given(reference_trees(), seeds)
def test_spontaneous_times_are_visible_and_hidden(tree, seed):
    sure = set(regeneration.spontaneous_times(tree, 0, 400, seed))
    assert sure <= set(regeneration.visible_times(tree, vs.sample(tree, 401, rng=seed).symbols))
    assert sure <= set(regeneration.hidden_times(tree, 0, 400, seed))


@pytest.mark.slow
@given(st.sampled_from(["2", "12", "22"]), seeds, st.integers(6, 30))
def test_spontaneous_times_are_the_definition(w, seed, n):
    tree, u = with_reference(w, lambda k: (1, 0, 2)[k % 3]), vs.Uniforms(seed)
    theta = paper.theta_prime(on_paper(tree), n, u)
    times = regeneration.spontaneous_times(tree, theta, n, u)
    assert times[times <= 0].tolist() == [theta]


@given(seeds)
def test_every_spontaneous_time_is_found(seed):
    tree, u = vs.examples.simulation_study(0.6), vs.Uniforms(seed)
    z = [2 if value < 0.6 else 1 for value in u.window(0, 30)]
    expected = [k for k in range(31) if paper.H_infinity(on_paper(tree), k, 29, z)]
    assert regeneration.spontaneous_times(tree, 0, 30, u).tolist() == expected


def test_hidden_gaps_have_the_exact_law():
    tree = vs.examples.simulation_study(0.5)
    gaps = np.diff(regeneration.hidden_times(tree, 0, 100_000, 0, margin=500)).clip(max=5)
    law = {1: 1 / 2, 2: 1 / 4, 4: 1 / 16, 5: 3 / 16}
    assert oracles.p_value(gaps, law) > LEVEL
    assert oracles.p_value(gaps, {1: 1 / 2, 2: 1 / 4, 4: 1 / 8, 5: 1 / 8}) < 1e-9


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["hidden", "visible", "every 2"])
def test_blocks_are_independent(kind):
    tree = binary(epsilon={1: 0.3, 2: 0.4})
    x = vs.sample(tree, 300_000, rng=0).symbols
    times = {
        "hidden": lambda: regeneration.hidden_times(tree, 0, len(x) - 1, 0, margin=500),
        "visible": lambda: regeneration.visible_times(tree, x, margin=500),
        "every 2": lambda: np.flatnonzero(x == 2),
    }[kind]()
    kinds = 10 * np.diff(times).clip(max=4) + x[times[1:] - 1]
    kinds = kinds[: len(kinds) // 2 * 2]
    p = oracles.independence_p_value(kinds[::2], kinds[1::2])
    assert p < 1e-9 if kind == "every 2" else p > LEVEL


def test_a_batch_is_told_to_pass_one_row():
    batch = vs.sample(binary(), 20, size=3, rng=0)
    for rows in (batch, batch.symbols, batch.symbols.tolist(), list(batch), batch.to_pandas()):
        with pytest.raises(ValueError, match="batch of 3 rows. Pass one row"):
            regeneration.visible_times(binary(), rows)


def test_times_of_any_window_serve_as_a_plain_array():
    times = regeneration.hidden_times(binary(), 5, 60, 0)
    plain = np.array(times.tolist())
    assert (repr(times), str(times)) == (repr(plain), str(plain))
    for use in (np.max, np.sum, np.mean, np.median, np.diff, lambda t: t[0], lambda t: t - 5):
        assert type(use(times)) is type(use(plain)) and np.array_equal(use(times), use(plain))
    assert np.array_equal(pickle.loads(pickle.dumps(times)), plain)
