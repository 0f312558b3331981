import numpy as np
import pytest
from hypothesis import given

import vlmcsim as vs

from .models import binary, finite_trees, reference_trees

ALMOST_ONE = 1 - 2**-53


@given(reference_trees() | finite_trees())
def test_intervals_tile_and_have_the_right_lengths(tree):
    partition = vs.Partition(tree)
    for v in tree.contexts(5)[:5]:
        cells = partition.intervals(v)
        assert [0, *(c.end for c in cells)] == [*(c.start for c in cells), 1]
        for a, p in tree.probabilities(v).items():
            assert sum(c.end - c.start for c in partition.intervals(v, a)) == pytest.approx(p)


def test_regular_symbols_come_first():
    law = {"a": 0.25, "b": 0.375, "c": 0.375}
    tree = vs.ReferenceStringTree("abc", "c", lambda k: 0, law, {"c": 0.25, "b": 0.125})
    cells = [(c.symbol, c.end) for c in vs.Partition(tree).intervals("c")]
    assert cells == [("b", 0.125), ("c", 0.375), ("b", 0.625), ("c", 0.75), ("a", 1)]


def test_update_function():
    f = vs.Partition(binary()).update
    assert [f(0.0), f(0.2), f(0.4), f(0.9, "21")] == [1, 2, vs.STAR, vs.STAR]
    assert [f(0.45, "2"), f(0.55, "2"), f(0.55, "121")] == [1, 2, 1]
    with pytest.raises(ValueError, match="must lie"):
        f(1.0)


@pytest.mark.parametrize("floors", [{2: 0.2}, {1: np.float32(0.1), 2: 0.9 - 1e-7}])
def test_the_last_uniform_never_gives_an_impossible_symbol(engine, floors):
    law = {1: np.float32(0.1), 2: 0.9 - 1e-7, 3: 0.0}
    tree = binary(alphabet=(1, 2, 3), transition=lambda v: law, epsilon=floors)
    u = vs.Uniforms.from_values([0.15, ALMOST_ONE])
    finite = vs.FiniteTree({"": law})
    for model in (tree, finite):
        assert vs.algorithm2(model, 0, 1, u).symbols[1] != 3
        assert vs.sample(model, 2, rng=u).symbols[1] == vs.algorithm2(model, 0, 1, u).symbols[1]


def test_floors_that_sum_to_one_leave_no_sliver():
    law = dict.fromkeys(range(10), 0.1)
    tree = vs.ReferenceStringTree(range(10), [0], lambda k: k, law, law)
    assert vs.Partition(tree).update(ALMOST_ONE) == 9


def test_infinite_tail():
    f = vs.Partition(vs.examples.geometric_tail()).update
    assert [f(u, [1]) for u in (0.3, 0.5, 0.7, 0.9)] == [1, 1, 2, 3]
    assert 35 < f(ALMOST_ONE, [1]) < 45


@pytest.mark.slow
@pytest.mark.parametrize(("scale", "cause"), [(2, "sum to 1.5"), (0.9, "mass is missing")])
def test_infinite_laws_must_sum_to_one(scale, cause):
    with pytest.raises(ValueError, match=cause):
        vs.ReferenceStringTree(
            vs.Naturals(), [1], lambda k: 0, lambda v: lambda a: scale * 0.5**a, {1: 0.4}
        )
