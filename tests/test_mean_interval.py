"""An interval covers as often as it says, or warns. Any other warning here is an error."""

import warnings

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import vlmcsim as vs
from vlmcsim import regeneration
from vlmcsim.regeneration import mean_interval

from . import oracles
from .models import binary
from .oracles import LEVEL

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def sticky(age):
    return 0.5 if age else 0.7


STICKY = vs.examples.renewal(sticky, {2: 0.5})


def runs_of_2(x, length):
    return sliding_window_view(np.asarray(x) == 2, length).all(axis=1)


@pytest.mark.slow
def test_mean_interval_covers_the_exact_mean():
    tree, truth = (
        vs.examples.discontinuous_renewal(),
        oracles.renewal_law(oracles.alternating, 1)[2,],
    )
    paths = vs.sample(tree, 1500, size=600, rng=0).symbols
    for level in (0.9, 0.5):
        found = [mean_interval(x == 2, np.flatnonzero(x == 2), level) for x in paths]
        covered = [interval.low < truth < interval.high for interval in found]
        assert oracles.p_value(covered, {True: level, False: 1 - level}) > LEVEL
        assert oracles.p_value(covered, {True: 0.7, False: 0.3}) < 1e-9


@pytest.mark.parametrize("times", [[0, 1], [0, 2, 1], [0, 1, 9], [0.0, 1.5, 2.0]])
def test_mean_interval_refuses_bad_times(times):
    with pytest.raises(ValueError, match="times"):
        mean_interval([1, 2, 3, 4], times)


def test_mean_interval_worked_by_hand():
    """The cycles have sums 4, 1, 7 and sizes 1, 2, 3. So the mean is 2, with residues 2, −3, 1."""
    with pytest.warns(UserWarning, match="only 3 cycles"):
        found = mean_interval([9, 4, 0, 1, 2, 2, 3, 9], [1, 2, 4, 7])
    variance = (4 + 9 + 1) / (3 - 1)
    half = 1.959964 * np.sqrt(variance / 3) / 2
    assert found == pytest.approx((2, 2 - half, 2 + half, 3))


def test_a_span_worked_by_hand():
    """The cuts 1 and 5 come too soon, and no value begins at 10. The residues are −2, −1, 1, 2."""
    with pytest.warns(UserWarning, match="only 4 cycles once they are joined to span=2"):
        found = mean_interval([0, 0, 1, 0, 1, 2, 2, 2, 7], [0, 1, 2, 4, 5, 6, 8, 10], span=2)
    variance = (4 + 1 + 1 + 4 + 2 * (2 - 1 + 2)) / (4 - 1)
    half = 1.959964 * np.sqrt(variance / 4) / 2
    assert found == pytest.approx((1, 1 - half, 1 + half, 4))


def test_a_negative_estimate_of_the_variance_is_not_used():
    values, times = [1, 1, 0, 0] * 3, range(0, 13, 2)
    with pytest.warns(UserWarning, match="only 6 cycles"):
        assert mean_interval(values, times, span=2) == mean_interval(values, times)


@pytest.mark.slow
def test_the_interval_for_a_word_covers_only_with_its_span():
    truth = oracles.renewal_law(sticky, 5)[(2,) * 5]
    paths = vs.sample(STICKY, 5000, size=600, rng=0).symbols
    law = {True: 0.95, False: 0.05}

    def covered(span):
        found = (
            mean_interval(runs_of_2(x, 5), np.flatnonzero(x[:-4] == 2), span=span) for x in paths
        )
        return [interval.low < truth < interval.high for interval in found]

    assert oracles.p_value(covered(5), law) > LEVEL
    with warnings.catch_warnings(record=True, action="always") as seen:
        assert oracles.p_value(covered(1), law) < 1e-9
    assert len(seen) == len(paths)


@pytest.mark.parametrize(("span", "which"), [(1, "Neighbouring cycles"), (2, "Cycles two apart")])
def test_too_small_a_span_is_named(span, which):
    x = vs.sample(STICKY, 100_000, rng=0)
    with pytest.warns(UserWarning, match=f"{which} .* too narrow.*span={span}") as seen:
        mean_interval(runs_of_2(x, 8), np.flatnonzero(x[:-8] == 2), span=span)
    assert seen[0].filename == __file__


@pytest.mark.slow
def test_a_rare_event_is_not_taken_for_a_correlation():
    rng = np.random.default_rng(0)
    for chance in np.geomspace(1e-3, 0.1, 300):
        values = rng.random(20_000) < chance
        found = mean_interval(values, np.arange(len(values) + 1))
        assert found.estimate == values.mean()


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ([0] * 12, "No value differs"),
        ([0.1] * 11 + [5], "No value differs"),
        ([0, 1] * 6, "Every cycle has the same mean"),
    ],
)
def test_an_interval_with_no_width_warns(values, cause):
    with pytest.warns(UserWarning, match=cause):
        found = mean_interval(values, [0, 2, 8, 10])
    assert found.low == pytest.approx(found.high)


@pytest.mark.parametrize("span", [1, 3])
@pytest.mark.parametrize("start", [1, 40, -3])
def test_times_are_not_taken_for_positions(start, span):
    tree, u = binary(), vs.Uniforms(0)
    values = runs_of_2(vs.sample(tree, 5000, start=start, rng=u), span)
    times = regeneration.hidden_times(tree, start, start + 4999, u, margin=100)
    times = times[times >= 0]
    with pytest.warns(UserWarning, match=f"starts at {start}.*subtract"):
        mean_interval(values, times, span=span)
    right = mean_interval(values, times - start, span=span)
    times -= start
    assert mean_interval(values, times, span=span) == right


@pytest.mark.parametrize("start", [-500, 500, 10**30])
def test_times_outside_the_values_are_told_to_subtract_the_start(start):
    x = vs.sample(binary(), 1000, start=start, rng=0)
    with pytest.raises(ValueError, match="subtract its start"):
        mean_interval(x == 2, regeneration.hidden_times(binary(), start, start + 999, 0))


def test_times_are_not_taken_for_positions_in_trimmed_values():
    x = vs.sample(binary(), 5000, start=50, rng=0)
    times = regeneration.hidden_times(binary(), 50, 5049, 0, margin=300)
    with pytest.warns(UserWarning, match="starts at 50.*subtract"):
        mean_interval((x == 2)[:-100], times)


def test_times_from_a_later_window_are_positions_in_a_sample_from_0():
    x = vs.sample(binary(), 1000, rng=0)
    times = regeneration.hidden_times(binary(), 200, 999, 0, margin=50)
    assert mean_interval(x == 2, times) == mean_interval(x == 2, times.tolist())


@pytest.mark.parametrize(("span", "cause"), [(0, "span must be"), (3, "two cycles of 3 sites")])
def test_a_bad_span_is_refused(span, cause):
    with pytest.raises(ValueError, match=cause):
        mean_interval([1, 2, 3, 4], [0, 1, 2, 4], span=span)


def coin_cycles(n, seed):
    tree = vs.ReferenceStringTree((0, 1), "01", lambda k: k + 1, {0: 0.5, 1: 0.5}, {0: 0.5, 1: 0.5})
    x = vs.sample(tree, n, rng=seed)
    return x == 1, regeneration.visible_times(tree, x, margin=50)


def test_few_cycles_warn_and_many_do_not():
    with pytest.warns(UserWarning, match=r"only \d+ cycles") as seen:
        mean_interval(*coin_cycles(1000, 0))
    assert [warning.filename for warning in seen] == [__file__]
    assert mean_interval(*coin_cycles(50_000, 0)).blocks > 300


@pytest.mark.parametrize(("events", "warns"), [(4, True), (6, False)])
def test_a_few_cycles_that_carry_the_variance_warn(events, warns):
    values = np.zeros(1000)
    values[: 100 * events : 100] = 1
    with warnings.catch_warnings(record=True, action="always") as seen:
        mean_interval(values, np.arange(1001))
    assert ["carry the variance" in str(warning.message) for warning in seen] == [True] * warns


def test_an_interval_for_a_rare_word_seldom_misses_in_silence():
    truth, silent_misses, misses = oracles.renewal_law(sticky, 1)[2,] * 0.7**13, 0, 0
    for x in vs.sample(STICKY, 400, size=400, rng=0).symbols:
        with warnings.catch_warnings(record=True, action="always") as seen:
            found = mean_interval(runs_of_2(x, 14), np.flatnonzero(x == 2), span=14)
        missed = not found.low < truth < found.high
        misses += missed
        silent_misses += missed and not seen
    assert misses > 0.15 * 400 and silent_misses < 0.05 * 400
