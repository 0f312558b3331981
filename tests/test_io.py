import warnings

import pandas as pd
import pytest
import vlmc
from hypothesis import given
from hypothesis import strategies as st

import vlmcsim as vs

from .models import binary

CLEAN = "context,0,1\n1,0.4,0.6\n00,0.9,0.1\n10,0.5,0.5\n"
TREE = vs.FiniteTree({"1": {0: 0.4, 1: 0.6}, "00": {0: 0.9, 1: 0.1}, "10": {0: 0.5, 1: 0.5}})


@st.composite
def any_trees(draw):
    awkward = st.sampled_from(
        ["NA", "001", "0", "1", "freq", "n_x", "context", "a b", "=1", "py:1", "A", "a"]
    )
    symbols = (
        awkward | st.text(max_size=3) | st.integers(-2, 11) | st.sampled_from([None, 0.5, (1, "a")])
    )
    alphabet = draw(st.just([0, 1]) | st.lists(symbols, min_size=1, max_size=4, unique=True))
    words = st.lists(st.sampled_from(alphabet), max_size=3).map(tuple)
    table = {}
    for context in draw(st.lists(words, min_size=1, max_size=5, unique=True)):
        weights = [draw(st.floats(0.01, 1)), *(draw(st.floats(0, 1)) for _ in alphabet[1:])]
        table[context] = {a: x / sum(weights) for a, x in zip(alphabet, weights, strict=True)}
    return vs.FiniteTree(table, alphabet)


@pytest.mark.slow
@given(any_trees())
def test_round_trips_are_exact(tmp_path, tree):
    vs.write_tree(tree, tmp_path / "tree.csv")
    with warnings.catch_warnings(action="error"):
        copies = vs.read_tree(tmp_path / "tree.csv"), vs.tree_from_pandas(vs.tree_to_pandas(tree))
    for copy in copies:
        assert copy == tree
        assert list(map(type, copy.alphabet)) == list(map(type, tree.alphabet))


def test_the_written_format(tmp_path, read):
    """A file in the released format. It must stay readable."""
    written = 'context,sun,light rain,py:\'%3D1\'\n"",0.5,0.5,0.0\n"sun|light rain",0.25,0.25,0.5\n'
    rows = {(): {"sun": 0.5, "light rain": 0.5}}
    rows["sun", "light rain"] = {"sun": 0.25, "light rain": 0.25, "=1": 0.5}
    vs.write_tree(vs.FiniteTree(rows), tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text() == written
    assert read(written) == vs.FiniteTree(rows)


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t"),
        "Fitted context tree, 2024\n\n" + CLEAN.replace("\n", ",,\n,,\n"),
        CLEAN.replace(",", " , ").replace("context", " CONTEXT"),
        "0,Context,1\n40%,1,60%\n90%,0 0,10%\n5e-1,1 0,.5\n",
        '"context","kind","n_0","n_1"\n"1","leaf",4,6\n"00","leaf","9,000","1,000"\n"10","x",500,500\n',
        '"","context","freq","0","1"\n"1",1,10,4,6\n"2",c(0, 0),10,9,1\n"3",1:0,2,1,1\n',
        '"context" "0" "1"\n"1" "1" 4 6\n"2" "00" 9 1\n"3" "10" 1 1\n',
        ',context,0,1\n0,"(1,)",4,6\n1,"(0, 0)",9,1\n2,"[1, 0]",1,1\n',
    ],
)
def test_files_as_people_save_them(read, content):
    assert read(content) == TREE


def test_symbols_stay_as_written(read):
    assert read("context,001,NA\n001 NA,1,1\n,1,3\n").contexts() == [(), ("001", "NA")]
    assert read("context,RAIN,SUN\nrain,1,1\nsun,1,3\n").alphabet == ("rain", "sun")
    assert read("context,a,b,c\na,2,1,1\nb,4,3,1\n").alphabet == ("a", "b", "c")
    assert read(CLEAN, alphabet="10").alphabet == ("1", "0")
    assert read("context,rank,0,1\n1,7,4,6\n00,8,9,1\n10,9,1,1\n", alphabet=(0, 1)) == TREE


def test_newest_first(read):
    mirrored = CLEAN.replace("\n10,", "\n01,")
    assert read(mirrored, order="newest-first") == TREE
    assert (0, 1) in read(mirrored, order="oldest-first").table
    with pytest.raises(ValueError, match="line 4.*newest first"):
        read(mirrored)


def test_warnings(tmp_path):
    path = tmp_path / "tree.csv"
    path.write_bytes("context,été,hiver,x\n,0.33,0.33,0.33\n".encode("cp1252"))
    with pytest.warns(UserWarning) as caught:
        tree = vs.read_tree(path)
    assert tree.probabilities(()) == pytest.approx(dict.fromkeys(["été", "hiver", "x"], 1 / 3))
    assert "Windows-1252" in str(caught[0].message) and "renormalised" in str(caught[1].message)
    path.write_bytes("context,да,нет\n,1,1\n".encode("cp1251"))
    assert vs.read_tree(path, encoding="cp1251").alphabet == ("да", "нет")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN + "00,0.5,0.5\n", "Duplicate context 00 at line 5, already given at line 3"),
        (CLEAN.replace("0.9,0.1", "0,0"), "line 3 is all zero"),
        (CLEAN.replace("00,", "0,"), "line 3.*leading zeros"),
        ("context,0,1\n0,1,1\n1,1,1\n1,1,2\n", "line 4.*leading zeros"),
        (CLEAN.replace("0.9,", "0.8,"), "line 3 sums to 0.9"),
        (CLEAN.replace("0.9,0.1", "9,1"), "line 3 sums to 10"),
        (CLEAN.replace("0.9,0.1", "1.1,-0.1"), "line 3 is negative"),
        (CLEAN.replace("0.9", "NA"), "line 3 is not a number"),
        (CLEAN.replace("0.9", ""), "line 3 is empty"),
        (CLEAN.replace("0.9", "0,9"), "line 3 has 4 cells"),
        (CLEAN.replace("00,", "02,"), "Unknown symbol '2'.*line 3"),
        (CLEAN.replace("context,0", "context,1"), "repeated at line 1"),
        ("context;a;b\na;1.000;500\nb;1;1\n", "line 2 are ambiguous"),
        ("context,to,n\na,a,1\na,b,1\na,a,2\n", "line 4 is given twice"),
        ("context,0,1\n", "no rows"),
        ("", "No header"),
        (b"PK\x03\x04", "workbook"),
        (b"context,a\n\x81,1\n", "line 2 is not UTF-8"),
    ],
)
def test_what_is_ambiguous_names_the_line_and_the_cause(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_size_limit(read, monkeypatch):
    monkeypatch.setattr("vlmcsim.io.files.SIZE_LIMIT", 20)
    with pytest.raises(ValueError, match="size limit"):
        read(CLEAN)


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (path := tmp_path / "tree.csv").write_text(CLEAN)
    for tree in (binary(), vs.FiniteTree({(): {object(): 1.0}})):
        with pytest.raises(TypeError):
            vs.write_tree(tree, path)
    assert path.read_text() == CLEAN


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_a_file_that_is_written_again_keeps_its_permissions(tmp_path, mode):
    (path := tmp_path / "tree.csv").write_text("old")
    path.chmod(mode)
    before = path.stat().st_mode
    vs.write_tree(TREE, path)
    assert path.stat().st_mode == before
    assert vs.read_tree(path) == TREE


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    vs.write_tree(TREE, "~/tree.csv")
    assert vs.read_tree(tmp_path / "tree.csv") == vs.read_tree("~/tree.csv") == TREE


@pytest.mark.parametrize("name", ["tree.xlsx", "TREE.XLS"])
def test_csv_under_the_name_of_a_workbook(tmp_path, name):
    with pytest.warns(UserWarning, match="written as CSV.*to_excel"):
        vs.write_tree(TREE, tmp_path / name)
    assert vs.read_tree(tmp_path / name) == TREE


def test_dataframes():
    frame = pd.DataFrame({"context": [(1,), (0, 0), (1, 0)], 0: [4, 9, 1], 1: [6, 1, 1]})
    assert vs.tree_from_pandas(frame) == TREE
    assert vs.tree_from_pandas(vs.tree_to_pandas(TREE).set_index("context")) == TREE
    with pytest.raises(ValueError, match="row 1.*leading zeros"):
        vs.tree_from_pandas(frame.assign(context=[1, 0, 10]))
    with pytest.raises(ValueError, match="missing at row 2"):
        vs.tree_from_pandas(frame.assign(context=["1", "00", None]))


def test_a_fitted_model_recovers_the_tree_in_time_order():
    model = vlmc.VLMC(alphabet_size=2, max_depth=4)
    model.fit([vs.sample(TREE, 50_000, rng=0).symbols.tolist()])
    fitted = vs.tree_from_vlmc(model, "ab")
    assert set(fitted.table) == {("b",), ("a", "a"), ("b", "a")}
    assert fitted.probabilities("aa")["a"] == pytest.approx(0.9, abs=0.01)
    with pytest.raises(ValueError, match="2 symbols"):
        vs.tree_from_vlmc(model, "abc")
