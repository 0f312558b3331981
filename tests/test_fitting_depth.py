"""The default depth warns only when it cuts off a memory that matters."""

import pytest

import vlmcsim as vs

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
LATE = vs.examples.renewal(lambda age: 0.02 if age < 14 else 0.8, {2: 0.02})


@pytest.mark.slow
@pytest.mark.parametrize("method", ["bct", "bic"])
@pytest.mark.parametrize("size", [None, 500])
def test_a_memory_past_the_default_depth_is_named(method, size):
    x = vs.sample(LATE, 10**5 // (size or 1), size=size, rng=0).symbols
    with pytest.warns(UserWarning, match="depth 1[45] improves.*max_depth=20") as seen:
        tree = vs.fit_tree(x, method=method)
    assert [warning.filename for warning in seen] == [__file__]
    assert tree == vs.fit_tree(x, method=method, max_depth=10)


@pytest.mark.slow
def test_a_memory_that_fades_reaches_the_depth_in_silence():
    fading = vs.examples.renewal(lambda age: 0.02 + 0.5 / (1 + age), {2: 0.02})
    x = vs.sample(fading, 300_000, rng=0)
    assert vs.fit_tree(x).depth == 10 < vs.fit_tree(x, max_depth=20).depth


@pytest.mark.slow
def test_sequences_that_allow_no_deeper_tree_are_fitted_in_silence():
    tenth = vs.examples.renewal(lambda age: 0.02 if age < 10 else 0.8, {2: 0.02})
    assert vs.fit_tree(vs.sample(tenth, 11, size=10_000, rng=0).symbols).depth == 10
