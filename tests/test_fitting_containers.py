"""The same data give the same fit, whatever holds them."""

import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import vlmcsim as vs

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ROWS = [list("aaaaaaaa"), list("bbbbbbbb")] * 50
TABLE = pl.DataFrame(ROWS, orient="row")
SEVERAL = {
    "pandas table": pd.DataFrame(ROWS),
    "Polars table": TABLE,
    "lazy table": TABLE.lazy(),
    "Arrow table": TABLE.to_arrow(),
    "Arrow batch": TABLE.to_arrow().to_batches()[0],
    "Polars lists": pl.Series(ROWS),
    "Arrow lists": pa.array(ROWS),
    "one column of lists": pl.DataFrame({"visit": ROWS}),
    "Polars columns": [pl.Series(row) for row in ROWS],
    "Arrow columns": [pa.array(row) for row in ROWS],
    "arrays of one column": [np.array(row).reshape(-1, 1) for row in ROWS],
}
COLUMNS = {
    "Arrow": pa.array,
    "dictionary": lambda x: pa.array(x).dictionary_encode(),
    "chunks": lambda x: pa.chunked_array([x[:7], x[7:]]),
    "chunks of a dictionary": lambda x: pa.chunked_array([x[:7], x[7:]]).dictionary_encode(),
    "Arrow scalars": lambda x: list(pa.array(x)),
    "Arrow table": lambda x: pa.table({"x": x}),
    "Polars": pl.Series,
    "Polars table": lambda x: pl.DataFrame({"x": x}),
    "lists of one": lambda x: [[a] for a in x],
    "tuples of one": lambda x: [(a,) for a in x],
}


@pytest.mark.parametrize("name", SEVERAL)
def test_each_row_is_a_sequence(name):
    tree = vs.fit_tree(SEVERAL[name])
    assert tree.probabilities("a")["a"] == pytest.approx(350.5 / 351)


@pytest.mark.parametrize("name", COLUMNS)
@pytest.mark.parametrize(("a", "b"), [("a", "b"), (1, 2), (False, True)])
def test_a_column_gives_plain_symbols_and_keeps_its_gaps(name, a, b):
    hold = COLUMNS[name]
    tree = vs.fit_tree(hold([a, b] * 100))
    assert tree.probabilities([a])[b] == pytest.approx(100.5 / 101)
    assert [type(symbol) for symbol in tree.alphabet] == [type(a)] * 2

    gapped = hold([a, b, a, b, None] * 50)
    with pytest.raises(ValueError, match="missing value at position 4"):
        vs.fit_tree(gapped)
    assert vs.fit_tree(gapped, missing="split") == vs.fit_tree([[a, b, a, b]] * 50)


def test_only_a_declared_order_of_categories_is_kept():
    x = ["b", "a"] * 50
    assert vs.fit_tree(pl.Series(x, dtype=pl.Enum(["z", "b", "a"]))).alphabet == ("b", "a")
    assert vs.fit_tree(pa.array(pd.Categorical(x, ["b", "a"], ordered=True))).alphabet == ("b", "a")
    assert vs.fit_tree(pl.Series(x, dtype=pl.Categorical)).alphabet == ("a", "b")
    assert vs.fit_tree(pa.array(x).dictionary_encode()).alphabet == ("a", "b")


def test_groups_in_polars():
    log = pl.DataFrame({"user": np.repeat(range(100), 8), "page": np.ravel(ROWS)})
    with pytest.raises(TypeError, match="Choose a column"):
        vs.fit_tree(log.group_by("user"))
    assert vs.fit_tree(log.group_by("user").agg("page")["page"]) == vs.fit_tree(ROWS)
    with pytest.warns(UserWarning, match="'user' shares no value"):
        vs.fit_tree(log.with_columns(pl.col("user") % 3), max_depth=0)


@pytest.mark.parametrize("hold", [list, pd.Series, pl.Series, pa.array, pd.DataFrame])
def test_short_strings_that_look_like_sequences_are_pointed_out(hold):
    words = ["abbc", "abc", "abbbc", "abc"] * 10
    with pytest.warns(UserWarning, match="taken as one symbol.*alphabet="):
        tree = vs.fit_tree(hold(words))
    assert tree == vs.fit_tree(hold(words), alphabet=["abbbc", "abbc", "abc"])
    with pytest.warns(UserWarning, match="frequency"):  # every word runs from a to c
        assert vs.fit_tree(hold(words), alphabet="abc").probabilities("ca")["b"] > 0.9


@pytest.mark.parametrize(
    "names", [("dry", "light", "heavy"), ("on", "off"), ("apple", "banana"), ("L1", "L2", "L3")]
)
def test_names_are_symbols_with_no_warning(names):
    assert set(vs.fit_tree(list(names) * 50).alphabet) == set(names)


@pytest.mark.slow
def test_a_fit_needs_neither_polars_nor_arrow():
    code = "import sys; sys.modules.update(polars=None, pyarrow=None); import vlmcsim as vs; "
    code += "print(len(vs.fit_tree(iter('aab' * 50)).table))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "3"


@pytest.mark.parametrize("hold", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize("ids", [range(1, 201), range(200, 0, -1), range(4), [1, 2, 3, 4, 5] * 9])
def test_a_column_of_ids_is_named_even_if_some_are_symbols(hold, ids):
    days = np.random.default_rng(0).integers(1, 3, (30, len(ids)))
    table = {f"day{k}": day for k, day in enumerate(days)}
    with pytest.warns(UserWarning) as caught:
        vs.fit_tree(hold({"id": list(ids), **table}), max_depth=1)
    assert "the column 'id'" in str(caught[0].message)
    with warnings.catch_warnings(action="error"):
        assert vs.fit_tree(hold(table), max_depth=1).alphabet == (1, 2)


def test_a_column_of_ids_is_named_in_the_error_that_it_causes():
    with pytest.raises(ValueError, match="too few data.*the column 'id'"):
        vs.fit_tree(pd.DataFrame({"id": range(100), "day": [1, 200] * 50}))


def test_the_name_of_a_file_is_not_its_content(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings(action="error"):
        letters = vs.fit_tree("g.fasta", smoothing=0, max_depth=0)
    (tmp_path / "g.fasta").write_text(">g\nACGT\n")
    with pytest.warns(UserWarning, match="'g.fasta' names a file.*Read the file first"):
        assert vs.fit_tree("g.fasta", smoothing=0, max_depth=0) == letters
    with pytest.raises(ValueError, match="Read the file first"):
        vs.fit_tree("g.fasta", alphabet="ACGT")
    with pytest.raises(TypeError, match="Read the file first"):
        vs.fit_tree(tmp_path / "g.fasta")


def test_a_saved_index_does_not_hide_the_ids_that_equal_it():
    table = pd.DataFrame([list("abba")] * 40).assign(id=range(40)).reset_index()
    with pytest.warns(UserWarning) as caught:
        vs.fit_tree(table, max_depth=0)
    assert "the column 'index' counts up" in str(caught[0].message)
