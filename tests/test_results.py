"""Samples as arrays, log-likelihoods as numbers, and the U behind a result."""

import json
import operator
import pickle

import numpy as np
import pytest

import vlmcsim as vs

from .models import binary


def test_a_sample_serves_as_an_array_that_does_not_overflow():
    draw = vs.sample(binary(), 500, rng=0)
    wide = draw.symbols.astype(np.int64)
    assert (draw.symbols.dtype, np.asarray(draw).dtype) == (np.int8, np.int64)
    for found in (draw * 100, 100 * draw[:], draw.to_pandas() * 100, [100 * a for a in draw]):
        assert np.array_equal(found, wide * 100)
    assert np.array_equal(draw == 2, wide == 2) and np.array_equal(draw != 2, wide == 1)
    assert (len(draw), draw[3] * 100, np.mean(draw)) == (500, wide[3] * 100, wide.mean())
    assert vs.exact.log_likelihood(binary(), draw) == vs.exact.log_likelihood(binary(), wide)
    assert (vs.sample(binary(), 3, size=4, rng=0).to_pandas().dtypes == np.int64).all()
    with pytest.raises(TypeError, match="cannot be changed"):
        draw += 1


def test_samples_of_words_and_samples_as_objects():
    tree = vs.FiniteTree({(): {"rain": 0.5, "sun": 0.5}})
    draw, again = (vs.sample(tree, 9, rng=0) for _ in range(2))
    assert (draw == "sun").tolist() == (draw.codes == 1).tolist()
    assert draw != again and draw in [again, draw] and len({draw, again}) == 2


def test_symbols_are_signed():
    draw = vs.sample(vs.FiniteTree({(): dict.fromkeys(range(200), 0.005)}), 99, rng=0)
    assert np.array_equal(np.diff(draw.symbols), np.diff(draw.codes.astype(int)))


def test_a_log_likelihood_is_a_number_and_a_pair():
    found = vs.exact.log_likelihood(binary(), "122121")
    value, start = pickle.loads(pickle.dumps(found))
    assert (-2 * found, np.exp(found), found[1]) == (-2 * value, np.exp(value), start)
    assert found == (value, start) == (found.value, found.start) and found < 0


@pytest.mark.parametrize("size", [None, 3])
def test_a_run_with_no_seed_can_be_repeated(size):
    draw = vs.sample(binary(), 50, size=size)
    assert np.array_equal(vs.sample(binary(), 50, size=size, rng=draw.u), draw)
    slow = binary(lookback=lambda k: 9, epsilon={1: 0.3, 2: 0.4})
    with pytest.raises(vs.DepthExceeded, match="error.u") as caught:
        for _ in range(20):  # now and then a fresh U needs no past
            vs.sample(slow, 999, size=size and 50, max_depth=0)
    u = pickle.loads(pickle.dumps(caught.value)).u
    assert np.min(vs.sample(slow, 999, size=size and 50, rng=u).theta) < 0


def test_every_kind_of_seed():
    same = vs.Uniforms(np.random.SeedSequence([1, 2]))[0]
    assert all(vs.Uniforms(seed)[0] == same for seed in ([1, 2], (1, 2), np.array([1, 2])))
    assert vs.Uniforms(np.random.PCG64(0))[0] == vs.Uniforms(np.random.default_rng(0))[0]
    assert 0 <= vs.Uniforms(np.random.RandomState(0))[0] < 1
    with pytest.raises(ValueError, match="part of a seed"):
        vs.Uniforms([1, -2])


def test_a_sample_serves_as_a_keyword_argument():
    draw = vs.sample(vs.FiniteTree({(): {False: 0.5, True: 0.5}}), 20, rng=0)
    x, mask = np.arange(20), np.array(draw)
    assert np.sum(x, where=draw) == x[mask].sum()
    assert np.mean(x, where=draw) == x[mask].mean()
    assert np.sum(draw, where=draw) == mask.sum()
    assert np.array_equal(np.add(x, 1, where=draw, out=x.copy()), x + mask)
    with pytest.raises(TypeError, match="bool"):  # as for an array of integers
        np.sum(x, where=vs.sample(binary(), 20, rng=0))


def test_numpy_cannot_write_to_a_sample():
    draw, other = (vs.sample(binary(), 5, rng=seed) for seed in range(2))
    for write in (
        lambda: np.add(np.ones(5, int), 1, out=draw),
        lambda: np.add(other, 1, out=draw),
        lambda: np.divmod(other, 2, out=(None, draw)),
        lambda: np.add.at(draw, [0], 1),
    ):
        with pytest.raises(TypeError, match="cannot be changed"):
            write()
    counts = np.zeros(3, int)
    np.add.at(counts, draw, 1)
    assert counts.tolist() == np.bincount(draw, minlength=3).tolist()


@pytest.mark.parametrize("compare", [operator.lt, operator.le, operator.gt, operator.ge])
def test_a_log_likelihood_is_ordered_as_a_pair_among_pairs_and_as_a_number_among_numbers(compare):
    score = vs.exact.LogLikelihood(-1.5, 2)
    for pair in [(-2.0, 9), (-1.5, 1), (-1.5, 2), (-1.5, 3), (0.0, 0)]:
        assert compare(score, pair) == compare((-1.5, 2), pair)
        assert compare(pair, score) == compare(pair, (-1.5, 2))
        for number in (pair[0], np.float64(pair[0]), vs.exact.LogLikelihood(*pair)):
            assert compare(score, number) == compare(-1.5, pair[0])
            assert compare(number, score) == compare(pair[0], -1.5)


def test_a_log_likelihood_has_the_methods_of_a_pair():
    score = vs.exact.LogLikelihood._make([-1.5, 2])
    assert (score.count(2), score.count(0), score.index(2), score.index(-1.5, 0, 1)) == (1, 0, 1, 0)
    assert (score + ("a",), ("a",) + score) == ((-1.5, 2, "a"), ("a", -1.5, 2))
    assert {(-1.5, 2): "found"}[tuple(score)] == "found"


def test_a_log_likelihood_is_a_number_where_the_two_clash():
    score = vs.exact.LogLikelihood(-1.5, 2)
    assert np.array([score, score]).tolist() == [-1.5, -1.5]
    assert (json.dumps(score), "%.1f" % score) == ("-1.5", "-1.5")  # noqa: UP031
    assert (score + score, 1 + score, score + 1, score * 2) == (-3, -0.5, -0.5, -3)
    assert (score + np.ones(2)).tolist() == [-0.5, -0.5]
    assert {-1.5: "found"}[score] == "found"


@pytest.mark.parametrize("alphabet", [(0, 1), "ab", (0.5, 1.5), (False, True), ("a", 2)])
@pytest.mark.parametrize("size", [None, 3])
def test_what_is_taken_from_a_sample_is_a_copy(alphabet, size):
    draw = vs.sample(vs.FiniteTree({(): dict.fromkeys(alphabet, 0.5)}), 20, size=size, rng=0)
    before = draw.symbols.copy()
    rows = list(draw) if size else []
    for taken in draw[:], draw[1:], np.asarray(draw), *rows:
        taken[...] = alphabet[0]
    assert np.array_equal(draw.symbols, before)
