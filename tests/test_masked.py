"""What lies under a mask is never read as data."""

import numpy as np
import pytest

import vlmcsim as vs
from vlmcsim.regeneration import mean_interval, visible_times

TREE = vs.examples.identity_lookback()
X = vs.sample(TREE, 2000, rng=0)[:]
TIMES = visible_times(TREE, X, margin=50)
CALLS = {
    "values": (X, lambda x: mean_interval(x, TIMES)),
    "times": (TIMES, lambda times: mean_interval(X, times)),
    "likelihood": (X, lambda x: vs.exact.log_likelihood(TREE, x)),
    "counts": (X, lambda x: vs.context_counts(TREE, x).to_numpy()),
    "visible": (X, lambda x: visible_times(TREE, x)),
    "past": (X, lambda x: vs.simulate(TREE, 5, past=x, rng=0)[:]),
    "matrix": (np.full((2, 2), 0.5), lambda matrix: vs.FiniteTree(matrix).law((0,))[0]),
}


@pytest.mark.parametrize(("data", "call"), CALLS.values(), ids=CALLS)
def test_a_masked_value_is_refused_and_an_empty_mask_is_not(data, call):
    masked = np.ma.array(data, mask=False)
    assert np.array_equal(call(masked), call(data))
    masked[1] = np.ma.masked
    with pytest.raises(ValueError, match="masked"):
        call(masked)
