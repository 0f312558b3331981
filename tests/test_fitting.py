import collections
import itertools
import sys
import warnings
from pydoc_data.topics import topics

import numpy as np
import pandas as pd
import pytest

import vlmcsim as vs

from .models import full_tree

TREE = vs.FiniteTree(
    {"b": {"a": 0.4, "b": 0.6}, "aa": {"a": 0.9, "b": 0.1}, "ba": {"a": 0.5, "b": 0.5}}
)
TEXT = "".join(vs.sample(TREE, 20_000, rng=0))
PROSE = " ".join(" ".join(topics[name] for name in sorted(topics)).split())[:100_000]
RAIN = "the rain in spain stays mainly in the plain " * 20

far_is_expected = pytest.mark.usefixtures("allow_a_far_fit")


@pytest.fixture(autouse=True)
def no_warning_unless_expected():
    with warnings.catch_warnings(action="error", category=UserWarning):
        yield


@pytest.fixture
def allow_a_far_fit(no_warning_unless_expected):
    warnings.filterwarnings("ignore", "The fitted chain gives")


def visits():
    """Many short visits, and a few long ones. All begin home, search."""
    clicks = np.random.default_rng(0).choice(["search", "item", "pay"], (100, 40)).tolist()
    return [["home", "search", "item", "pay"]] * 500 + [["home", "search", *c] for c in clicks]


def dna(size, seed=0):
    return "".join("ACGT"[code] for code in vs.sample(full_tree(4, 3), size, rng=seed))


def test_the_tree_is_recovered_from_any_kind_of_sequence():
    fitted = vs.fit_tree(TEXT)
    assert set(fitted.table) == set(TREE.table)
    assert fitted.probabilities("aa")["a"] == pytest.approx(0.9, abs=0.01)
    letters = list(TEXT)
    for data in (letters, np.array(letters), pd.Series(letters), [letters], iter(letters)):
        assert vs.fit_tree(data) == fitted
    assert vs.fit_tree(pd.Series(pd.Categorical(letters, ["z", "b", "a"]))).alphabet == ("b", "a")


def test_several_sequences_are_not_joined():
    for data in (["a" * 50, "b" * 50] * 20, np.repeat([["a"], ["b"]] * 20, 50, axis=1)):
        tree = vs.fit_tree(data, max_depth=1, alphabet="ab")
        assert tree.probabilities("a")["b"] == pytest.approx(0.5 / 981)


@pytest.mark.parametrize("gap", [None, np.nan, pd.NA, pd.NaT, ""])
def test_a_missing_value_is_never_a_symbol(gap):
    data = [1] * 40 + [gap] + [2] * 40
    with pytest.raises(ValueError, match="position 40.*split"):
        vs.fit_tree(data)
    tree = vs.fit_tree(pd.Series(data), missing="split")
    assert tree == vs.fit_tree([[1] * 40, [2] * 40]) and type(tree.alphabet[0]) is int


@far_is_expected
def test_sparse_and_constant_data_give_trees_that_can_be_sampled():
    for data in ("abcabcabd" * 9, "aaaaaaaa", "ab"):
        tree = vs.fit_tree(data)
        assert tree.is_complete() and set(vs.sample(tree, 50, rng=0)) <= set(data)


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        ("", {}, "too few"),
        (np.linspace(0, 1, 99), {}, "few classes"),
        ("abab", {"max_depth": 4}, "longer than max_depth"),
        ("abc" * 9, {"alphabet": "ab"}, "Unknown symbol 'c'"),
        ([[1, 2], 1], {}, "mix"),
        (pd.DataFrame({"x": [1, 2]}).groupby("x"), {}, "Choose a column"),
        ({"a", "b"}, {}, "not a set"),
        ([[[1], [2]]], {}, "nested too deeply"),
        ("NNN", {"alphabet": "AC", "missing": "split"}, "No value"),
        ("abab", {"smoothing": -1}, "smoothing"),
        ("abab", {"smoothing": np.nan}, "smoothing"),
        ("abab", {"method": "aic"}, "method must be"),
        ("abab", {"beta": 0.4}, "at least 0.5"),
        ("abab", {"beta": 0.9, "method": "bic"}, "only for method='bct'"),
        ("abab", {"penalty": 2}, "only for method='bic'"),
        ("abab", {"penalty": 0, "method": "bic"}, "positive"),
        ("abab", {"boundary": "pad"}, "only be 'condition'"),
    ],
)
def test_bad_data_name_the_cause(data, options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        vs.fit_tree(data, **options)


def test_only_peres_shield_needs_vlmc(monkeypatch):
    monkeypatch.setitem(sys.modules, "vlmc", None)
    for method in ("bct", "bic"):
        assert set(vs.fit_tree(TEXT, method=method).table) == set(TREE.table)
    with pytest.raises(ImportError, match="pip install vlmc"):
        vs.fit_tree(TEXT, method="peres_shield")


@pytest.mark.slow
@pytest.mark.parametrize("method", ["bct", "bic", "peres_shield"])
@pytest.mark.parametrize("size", [54, 55, 300])
def test_a_large_alphabet_is_fitted_by_every_method(size, method):
    cycle = list(range(size))
    for data in (cycle * 400, [cycle * 200] * 2):
        tree = vs.fit_tree(data, method=method, max_depth=2, smoothing=0)
        assert tree.is_complete() and len(tree.alphabet) == size
        if method != "peres_shield":  # which keeps only large departures
            assert all(tree.probabilities([a - 1, a])[a + 1] == 1 for a in cycle[1:-1])


def test_a_table_too_large_to_spell_out_falls_back_on_suffixes(monkeypatch):
    spelt_out = vs.fit_tree(RAIN, smoothing=0)
    monkeypatch.setattr("vlmcsim.fitting.contexts._MOST_SPELT_OUT", 0)
    compact = vs.fit_tree(RAIN, smoothing=0)
    assert spelt_out.has_suffix_property() and len(compact.table) < len(spelt_out.table) / 3
    for context in spelt_out.table:
        past = ("t",) * 10 + context
        assert compact.probabilities(past) == spelt_out.probabilities(past)
    monkeypatch.setattr("vlmcsim.fitting.contexts._MOST_ENTRIES", 100)
    with pytest.raises(ValueError, match="limit on their product"):
        vs.fit_tree(RAIN)


@far_is_expected
def test_the_starts_of_sequences_count():
    assert vs.fit_tree(visits()).probabilities(["home"])["search"] == pytest.approx(600.5 / 602)
    assert vs.fit_tree([[0, 1, 2]] * 50, smoothing=0).probabilities([1])[2] == 1


@pytest.mark.slow
@far_is_expected
@pytest.mark.parametrize("smoothing", [0, 0.5, 2])
def test_each_row_is_the_count_after_its_longest_seen_suffix(smoothing):
    texts = [RAIN, RAIN[9:300], "th"]
    tree = vs.fit_tree(list(map(list, texts)), smoothing=smoothing)
    unseen = 0
    for context, law in tree.table.items():
        for cut in range(len(context) + 1):
            v = "".join(context[cut:])
            after = [x[i] for x in texts for i in range(len(x)) if x[:i].endswith(v)]
            if after:
                break
        unseen += bool(cut)
        total = len(after) + smoothing * len(law)
        assert law == pytest.approx({a: (after.count(a) + smoothing) / total for a in law})
    assert unseen


def test_surrogates_take_only_steps_that_the_data_took():
    surrogates = vs.sample(vs.fit_tree(RAIN, smoothing=0), len(RAIN), size=20, rng=0)
    pairs = {pair for row in surrogates.symbols.tolist() for pair in itertools.pairwise(row)}
    assert pairs == set(itertools.pairwise(RAIN))


def test_prose_keeps_its_frequencies_without_smoothing_and_warns_with_it():
    tree = vs.fit_tree(PROSE, smoothing=0, max_depth=4)
    for letter, count in collections.Counter(PROSE).most_common(3):
        assert vs.exact.word_probability(tree, letter) == pytest.approx(count / 1e5, abs=0.002)
    with pytest.warns(UserWarning, match="frequency.*smoothing=0"):
        vs.fit_tree(PROSE[:20_000], max_depth=4)


def test_one_long_gap_is_warned_of_and_can_be_cut_out():
    genome = dna(20_000) + "N" * 5000 + dna(20_000, 1)
    with pytest.warns(UserWarning, match="'N' the frequency.*against 0.111.*smoothing=0"):
        vs.fit_tree(genome)
    assert vs.exact.word_probability(vs.fit_tree(genome, smoothing=0), "N") == pytest.approx(
        1 / 9, abs=0.001
    )
    cut = vs.fit_tree(genome, alphabet="ACGT", missing="split")
    assert cut == vs.fit_tree(genome.split("N"), alphabet="ACGT")
    with pytest.warns(UserWarning, match="Each string .* a sequence"):
        assert vs.fit_tree(genome.split("N")) == cut


def test_a_fit_with_several_stationary_laws_says_so():
    with pytest.warns(UserWarning, match="closed classes.*positive smoothing"):
        vs.fit_tree([[0] * 50, [1] * 50], smoothing=0)


def test_a_column_is_one_sequence():
    column = np.array([0, 1] * 500).reshape(-1, 1)
    for data in (column, pd.DataFrame(column)):
        assert vs.fit_tree(data) == vs.fit_tree([0, 1] * 500)


def test_long_strings_are_symbols_in_a_categorical_or_an_alphabet():
    urls = [f"https://example.org/a/rather/long/path/to/page/{k}" for k in range(3)]
    for tree in (
        vs.fit_tree(pd.Series(urls * 100, dtype="category")),
        vs.fit_tree(urls * 100, alphabet=urls),
    ):
        assert tree.alphabet == tuple(urls) and tree.probabilities(urls[:1])[urls[1]] > 0.98


@far_is_expected
def test_tuples_are_guessed_aloud_and_settled_by_the_alphabet():
    notes = [(60, 1), (62, 2)]
    with pytest.warns(UserWarning, match="Each tuple .* one symbol"):
        assert vs.fit_tree(notes * 300) == vs.fit_tree(notes * 300, alphabet=notes)
    assert vs.fit_tree(notes * 300, alphabet=[1, 2, 60, 62]).probabilities([60])[1] > 0.99
    with pytest.warns(UserWarning, match="Each tuple .* a sequence"):
        assert vs.fit_tree(list(map(tuple, visits()))) == vs.fit_tree(visits())


def test_the_alphabet_settles_short_strings_too():
    reads = ["ACGT" * 3, "A", "", "GTAC" * 2] * 30
    as_lists = [list(read) for read in reads]
    assert vs.fit_tree(reads, alphabet="ACGT") == vs.fit_tree(as_lists)
    days = ["dry", "wet", "fog", "dry", "wet"] * 40
    assert vs.fit_tree(days, alphabet=["dry", "wet"], missing="split").alphabet == ("dry", "wet")


@far_is_expected
def test_tables_and_groups_hold_several_sequences():
    rows = np.random.default_rng(0).integers(0, 3, (40, 12)).tolist()
    rows[3] = rows[3][:5]
    long = pd.DataFrame([(k, a) for k, row in enumerate(rows) for a in row])
    for data in (pd.DataFrame(map(pd.Series, rows)), long.groupby(0)[1]):
        tree = vs.fit_tree(data)
        assert tree == vs.fit_tree(rows) and type(tree.alphabet[0]) is int
    named = pd.DataFrame(rows[:3]).assign(person=["x", "y", "z"])
    with pytest.warns(UserWarning, match="'person' shares no value"):
        vs.fit_tree(named)


def test_a_long_fit_tells_a_person_what_it_is_doing(monkeypatch, capsys):
    vs.fit_tree(TEXT * 6, max_depth=2)
    assert not capsys.readouterr().err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    vs.fit_tree(TEXT * 6, max_depth=2)
    assert "Fitting 120,000 symbols" in capsys.readouterr().err
