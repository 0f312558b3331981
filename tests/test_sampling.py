"""``sample`` on unbounded trees: the same answer as the algorithms, and the right law."""

import itertools

import joblib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmcsim as vs
from vlmcsim import paper

from . import oracles
from .models import binary, finite_trees, on_paper, reference_trees, seeds
from .oracles import LEVEL

RENEWAL = vs.examples.discontinuous_renewal()


def summary(draw):
    return draw.theta, draw.past.tolist(), draw.symbols.tolist()


@given(
    reference_trees() | finite_trees(), seeds, st.integers(-(10**20), 10**20), st.integers(1, 90)
)
def test_the_three_samplers_agree(engine, tree, seed, start, n):
    u = vs.Uniforms(seed)
    fast = summary(vs.sample(tree, n, start=start, rng=u, method="algorithm2"))
    assert fast == summary(vs.algorithm1(tree, start, start + n - 1, u))
    assert fast == summary(vs.algorithm2(tree, start, start + n - 1, u))


@given(reference_trees(), seeds, st.integers(-50, 50), st.integers(1, 30))
def test_a_sample_is_the_definition(engine, tree, seed, start, n):
    u = vs.Uniforms(seed)
    theta, past, symbols = summary(vs.sample(tree, n, start=start, rng=u))
    assert (theta, past + symbols) == paper.algorithm2(on_paper(tree), start, start + n - 1, u)


@given(reference_trees() | finite_trees(), seeds, st.sampled_from([-3, 10**25]))
def test_each_row_of_a_batch_is_a_replicate(engine, tree, seed, start):
    u = vs.Uniforms(seed)
    batch = vs.sample(tree, 3, start=start, size=6, rng=u, method="algorithm2")
    for r in range(6):
        draw = vs.algorithm2(tree, start, start + 2, u.replicate(r))
        assert (batch.theta[r], batch.symbols[r].tolist()) == (draw.theta, draw.symbols.tolist())


@pytest.mark.slow
def test_word_counts_of_a_renewal_chain():
    law = oracles.renewal_law(oracles.alternating, 4)
    assert oracles.p_value(vs.sample(RENEWAL, 4, size=40_000, rng=0).symbols, law) > LEVEL


@pytest.mark.slow
def test_that_test_rejects_a_fixed_past_and_giving_up_on_deep_runs():
    law = oracles.renewal_law(oracles.alternating, 4)
    batch = vs.sample(RENEWAL, 5, size=40_000, rng=0)
    assert oracles.p_value(batch.symbols[batch.symbols[:, 0] == 2, 1:], law) < 1e-9
    assert oracles.p_value(batch.symbols[batch.theta > -3, :4], law) < 1e-9


@pytest.mark.slow
def test_stationary_and_compatible():
    """Definition 2.5 and Corollary 5.1: the law is p(·|v) after v, and is the same at each time."""
    tree = vs.examples.identity_lookback()
    x = vs.sample(tree, 12, size=60_000, rng=1).symbols
    for v in tree.contexts(5):
        following = x[(x[:, : len(v)] == v).all(axis=1), len(v)]
        assert oracles.p_value(following, tree.probabilities(v)) > LEVEL
    after_221 = x[(x[:, :3] == (2, 2, 1)).all(axis=1), 3]
    assert oracles.p_value(after_221, tree.probabilities("121")) < 1e-9
    words = np.concatenate([x[:30_000, :3], x[30_000:, 9:]]) @ [4, 2, 1]
    assert oracles.independence_p_value(words, np.arange(60_000) < 30_000) > LEVEL


@pytest.mark.slow
def test_replicates_are_independent():
    x = vs.sample(RENEWAL, 2, size=40_000, rng=2).symbols
    words = x @ [2, 1]
    assert oracles.independence_p_value(words[::2], words[1::2]) > LEVEL
    assert oracles.independence_p_value(x[:, 0], x[:, 1]) < 1e-9  # overlapping paths would show


@pytest.mark.slow
def test_the_first_symbol_is_unbiased_over_consecutive_seeds():
    first = [vs.sample(RENEWAL, 1, rng=seed).symbols for seed in range(3000)]
    assert oracles.p_value(first, oracles.renewal_law(oracles.alternating, 1)) > LEVEL
    assert oracles.p_value(first, {(1,): 0.7, (2,): 0.3}) < 1e-9


@pytest.mark.parametrize("start", [0, -(10**12), 2**63 - 50])
def test_windows_join_up(engine, start):
    whole = vs.sample(binary(), 300, start=start, rng=5).symbols
    parts = [vs.sample(binary(), 100, start=start + k, rng=5).symbols for k in (0, 100, 200)]
    assert np.concatenate(parts).tolist() == whole.tolist()


@pytest.mark.slow
def test_separate_processes_join_into_the_single_process_result():
    tree, u = binary(), vs.Uniforms(9)
    job = joblib.delayed(vs.sample)
    with joblib.Parallel(n_jobs=2) as parallel:
        windows = parallel(job(tree, 500, start=k, rng=u) for k in (0, 500))
        batches = parallel(job(tree, 4, size=50, rng=u.replicate(k)) for k in (0, 50))
    assert np.array_equal(
        np.hstack([w.symbols for w in windows]), vs.sample(tree, 1000, rng=u).symbols
    )
    whole = vs.sample(tree, 4, size=100, rng=u)
    assert np.array_equal(np.vstack([b.symbols for b in batches]), whole.symbols)
    assert np.array_equal(np.hstack([b.theta for b in batches]), whole.theta)


def test_max_depth_is_the_same_sharp_limit_everywhere(engine):
    tree = vs.examples.simulation_study(0.2)
    samplers = (
        lambda seed, depth: vs.sample(tree, 1, rng=seed, max_depth=depth),
        lambda seed, depth: vs.algorithm1(tree, 0, 0, seed, max_depth=depth),
        lambda seed, depth: vs.algorithm2(tree, 0, 0, seed, max_depth=depth),
    )
    for seed, sampler in itertools.product(range(10), samplers):
        depth = -vs.sample(tree, 1, rng=seed).theta
        assert sampler(seed, depth).theta == -depth
        if depth:
            with pytest.raises(vs.DepthExceeded, match="max_depth"):
                sampler(seed, depth - 1)


@pytest.mark.slow
@pytest.mark.parametrize("lookback", [lambda k: 10**400, lambda k: 4**k, lambda k: 2**2**k])
def test_an_explosive_lookback_ends_in_an_error(engine, lookback):
    with pytest.raises(vs.DepthExceeded, match="grow too fast"):
        vs.sample(binary(lookback=lookback), 1000, rng=0)


def test_a_smaller_tree_regenerates_no_later():
    """Observation 5.1, on one U, for trees that give the same symbols."""
    small, large = (
        vs.sample(vs.examples.simulation_study(0.4, lookback=f), 5, size=500, rng=0).theta
        for f in (lambda k: k // 2, lambda k: k)
    )
    assert (small >= large).all() and (small > large).any()


def test_a_fault_in_a_long_context_is_named(engine):
    tree = binary(transition=lambda v: {1: 0.9, 2: 0.1} if len(v) == 9 else {1: 0.5, 2: 0.5})
    with pytest.raises(ValueError, match=r"context \d{4}21111.*floor"):
        vs.sample(tree, 5000, rng=0)


def test_given_values_that_run_out_are_not_called_a_deep_run(engine):
    u = vs.Uniforms.from_values([0.9, 0.9, 0.9], start=-2)
    with pytest.raises(ValueError, match="time -3 is needed"):
        vs.sample(binary(), 1, rng=u)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"n": 0}, "at least 1"),
        ({"n": 2.5}, "whole"),
        ({"n": 10**15}, "too large"),
        ({"n": 10**6, "size": 10**6}, "too large"),
        ({"n": 1, "size": 0}, "size"),
        ({"n": 1, "max_depth": -1}, "max_depth"),
        ({"n": 1, "method": "fast"}, "Unknown method"),
        ({"n": 1, "method": "propp-wilson"}, "FiniteTree"),
    ],
)
def test_bad_requests(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        vs.sample(binary(), **arguments)


def test_to_pandas():
    draw, batch = (vs.sample(binary(), 3, start=-1, size=size, rng=0) for size in (None, 2))
    assert draw.to_pandas().to_dict() == dict(zip((-1, 0, 1), draw.symbols, strict=True))
    assert batch.to_pandas().loc[0].tolist() == draw.symbols.tolist()
    assert draw.symbols.itemsize == 1


def test_a_deep_row_on_the_naturals_reports_the_u_of_the_whole_batch():
    tree, u = vs.examples.geometric_tail(), vs.Uniforms(0)
    depths = -vs.sample(tree, 1, size=50, rng=u).theta
    with pytest.raises(vs.DepthExceeded) as error:
        vs.sample(tree, 1, size=50, rng=u, max_depth=depths[0])  # so a later row fails
    assert error.value.u[0] == u[0]
