import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmcsim as vs
from vlmcsim import paper

from . import oracles
from .models import binary, on_paper, seeds


def decreasing(age):
    return 0.2 + 0.6 * 0.5**age


def wavy(age):
    return 0.5 + 0.4 * (-0.6) ** age


@given(seeds, st.integers(-3, 3), st.integers(0, 8), st.floats(0.1, 0.7))
def test_regeneration_time_is_the_definition(seed, m, length, rate):
    a, u, n = lambda k: 1 - 0.6 * rate**k, vs.Uniforms(seed), m + length
    shifted = {i: u[m + i] for i in range(-500, length + 1)}
    assert vs.cff.regeneration_time(a, m, n, u) == m + paper.theta_CFF(a, length, shifted)


def test_thresholds_are_the_definition():
    kernel = vs.cff.RenewalKernel(vs.examples.renewal(wavy, {2: 0.2}))
    pasts = [(2,) + (1,) * age for age in range(80)]
    for k in range(6):
        groups = {}
        for age, past in enumerate(pasts):
            groups.setdefault(((1,) * k + past)[len(past) :], []).append(wavy(age))
        assert kernel.threshold(k) == pytest.approx(
            min(min(p) + 1 - max(p) for p in groups.values())
        )
        padded = [(1,) * k + past for past in pasts[:50]]
        assert kernel.beta(k) == pytest.approx(paper.beta(on_paper(kernel.tree), k, padded))


def test_beta_of_the_discontinuous_chain_stays_put():
    tree = vs.examples.discontinuous_renewal()
    assert vs.cff.RenewalKernel(tree).beta(10**6) == pytest.approx(0.5)
    assert vs.cff.RenewalKernel(tree, limit=0.1).beta(5) == pytest.approx(0.7)


@pytest.mark.slow
@pytest.mark.parametrize("p", [decreasing, wavy])
def test_the_sampler_has_the_renewal_law(p):
    kernel, u = vs.cff.RenewalKernel(vs.examples.renewal(p, {2: 0.2})), vs.Uniforms(0)
    draws = [kernel.sample(0, 2, u.replicate(r)) for r in range(6000)]
    law = oracles.renewal_law(p, 3)
    assert oracles.p_value([d.symbols for d in draws], law) > oracles.LEVEL
    assert oracles.p_value([d.symbols for d in draws if d.theta == 0], law) < 1e-9
    assert np.array_equal(kernel.sample(1, 9, u).symbols[:2], draws[0].symbols[1:])


def test_errors():
    with pytest.raises(vs.DepthExceeded, match="thresholds"):
        vs.cff.RenewalKernel(vs.examples.discontinuous_renewal()).sample(0, 50, 0, max_depth=1000)
    with pytest.raises(ValueError, match="nondecreasing"):
        vs.cff.regeneration_time(lambda k: 0.5 / (k + 1), 0, 50, 0)
    with pytest.raises(ValueError, match="renewal tree"):
        vs.cff.RenewalKernel(binary())


def test_slow_continuity_is_followed_beyond_the_horizon():
    p = lambda i: 0.2 + 0.3 / (i + 1) ** 1.2
    kernel = vs.cff.RenewalKernel(vs.examples.renewal(p, {2: 0.2}), limit=0.2)
    for k in (499, 500, 999, 1000, 5000):
        assert kernel.beta(k) == pytest.approx(p(k) - 0.2)
    assert kernel.sample(0, 10_000, 0).theta == -2


@pytest.mark.parametrize("level", [255, 256, 257, 511, 512, 513, 3000])
def test_a_far_level_is_found_exactly(level):
    a = lambda k: 1 - 0.5 / (k + 1)
    u = vs.Uniforms.from_values([0.1] * 4000 + [a(level - 1)], start=-4000)
    assert vs.cff.regeneration_time(a, 0, 0, u, max_depth=level) == -level
    with pytest.raises(vs.DepthExceeded):
        vs.cff.regeneration_time(a, 0, 0, u, max_depth=level - 1)
