"""Tables as other software lays them out. Each must give the right tree, or name its doubt."""

import warnings

import numpy as np
import pandas as pd
import pytest

import vlmcsim as vs

ORDER1 = {("lo",): {"lo": 0.75, "hi": 0.25}, ("hi",): {"lo": 0.4, "hi": 0.6}}
NESTED = {(1,): {0: 0.4, 1: 0.6}, (0, 0): {0: 0.9, 1: 0.1}, (1, 0): {0: 0.5, 1: 0.5}}
SKEW = vs.FiniteTree(
    {
        v: dict(zip("abc", p, strict=True))
        for v, p in zip(
            [a + b for a in "abc" for b in "abc"],
            np.random.default_rng(0).dirichlet([2, 2, 2], 9),
            strict=True,
        )
    }
)


@pytest.fixture(autouse=True)
def warnings_are_errors():
    with warnings.catch_warnings(action="error"):
        yield


@pytest.mark.parametrize(
    ("content", "table"),
    [
        ("context,lo,hi,All\nlo,30,10,40\nhi,8,12,20\nAll,38,22,60\n", ORDER1),
        ('"","lo","hi","Sum"\n"lo",30,10,40\n"hi",8,12,20\n"Sum",38,22,60\n', ORDER1),
        ("from,lo,hi\nlo,30,10\nhi,8,12\nTotal,38,22\n", ORDER1),
        ("context,n,lo,hi\nlo,40,30,10\nhi,20,8,12\n", ORDER1),
        ("context,lo,hi,seen,comment\nlo,0.75,0.25,40,fine\nhi,0.4,0.6,20,odd\n", ORDER1),
        ('"","lo","hi"\n"lo",0.75,0.25\n"hi",0.4,0.6\n', ORDER1),
        ('"lo" "hi"\n"lo" 0.75 0.25\n"hi" 0.4 0.6\n', ORDER1),
        ("Weather\n\n;lo;hi\nlo;0,75;0,25\nhi;0,4;0,6\n", ORDER1),
        ("context,symbol,probability\nlo,lo,.75\nlo,hi,.25\nhi,lo,.4\nhi,hi,.6\n", ORDER1),
        (
            '"","from","to","Freq"\n"1","lo","lo",3\n"2","hi","lo",2\n"3","lo","hi",1\n"4","hi","hi",3\n',
            ORDER1,
        ),
        ('"","context","freq","lo","hi"\n"1",1,40,30,10\n"2",2,20,8,12\n', ORDER1),
        ("lo lo\t3\nlo hi\t1\nhi lo\t2\nhi hi\t3\n", ORDER1),
        ('"","context","freq","0","1"\n"1",2,10,4,6\n"2",c(1, 1),10,9,1\n"3",2:1,2,1,1\n', NESTED),
        ('"context","0","1","[n]"\n"1",0.4,0.6,5\n"0-0",0.9,0.1,7\n"1-0",0.5,0.5,9\n', NESTED),
        ("context,0,1\n[1],4,6\n[0 0],9,1\n[1. 0.],1,1\n", NESTED),
        ('w,p(0|w),P(1 | w)\n"1",0.4,0.6\n"00",0.9,0.1\n"10",0.5,0.5\n', NESTED),
        ("context,next,n\n1,0,4\n1,1,6\n00,0,9\n00,1,1\n10,0,1\n10,1,1\n", NESTED),
        ("AC 3\nAA 1\nCA 2\n", {"A": {"C": 0.75, "A": 0.25}, "C": {"A": 1.0}}),
        (",1,2\n1,0.5,0.5\n2,1,0\n", {"1": {1: 0.5, 2: 0.5}, "2": {1: 1.0}}),
        ("context,y,n\n,3,1\n", {"": {"y": 0.75, "n": 0.25}}),
        ("context,a,index\n,0.75,0.25\n", {"": {"a": 0.75, "index": 0.25}}),
        ("context,a,id,b,n\n,1,1,2,4\n", {"": {"a": 0.25, "id": 0.25, "b": 0.5}}),
        (
            "context,a,b,depth\n,1,1,0\na,1,3,1\n",
            {"": {"a": 0.5, "b": 0.5}, "a": {"a": 0.25, "b": 0.75}},
        ),
    ],
)
def test_layouts(read, content, table):
    assert read(content) == vs.FiniteTree(table)


FACTOR = '"","context","freq","2","1"\n"1",1,{},{},10\n"2",2,30,10,20\n'


def test_level_numbers_are_told_from_symbols_by_the_counts(read):
    assert read(FACTOR.format(100, 90)).probabilities([2]) == {2: 0.9, 1: 0.1}
    with pytest.raises(UserWarning, match="levels=True"):
        read(FACTOR.format(30, 20))
    assert read(FACTOR.format(30, 20), levels=True).probabilities([2])[2] == pytest.approx(2 / 3)
    assert read(FACTOR.format(30, 20), levels=False).probabilities([2])[2] == pytest.approx(1 / 3)


@pytest.mark.parametrize(
    ("content", "doubt", "settled"),
    [
        (
            "context,a,index,b\n,2,5,3\na,1,9,1\n",
            "'index'.*alphabet=",
            {"alphabet": ["a", "index", "b"]},
        ),
        ("context,a,b,seen\na,1,2,3\nb,2,2,4\n", "'seen' is the sum", {"alphabet": "ab"}),
        ("context,a,b\n,1,1\na,1,2\nb,3,1\nab,1,5\n", None, {}),
        ("context,a,b\n,1,1\na,1,2\nab,1,5\n", "order=", {"order": "newest-first"}),
        (
            'context,a,b\n"a",1,2\n"b",2,1\nc("a", "b"),1,5\nc("a", "b", "b"),1,1\n',
            "order=",
            {"order": "newest-first"},
        ),
    ],
)
def test_a_doubt_names_the_argument_that_settles_it(read, content, doubt, settled):
    if doubt:
        with pytest.raises((UserWarning, ValueError), match=doubt):
            read(content)
    assert read(content, **settled).is_complete()


def test_counts_show_that_a_full_table_is_newest_first(read):
    s = vs.sample(SKEW, 5000, rng=0).to_pandas()
    content = pd.crosstab(s.shift(1) + s.shift(2), s).rename_axis("context").to_csv()
    with pytest.raises(UserWarning, match="newest first"):
        read(content)


@pytest.mark.slow
@pytest.mark.parametrize(
    "symbols",
    [
        ("light rain", "sun"),
        (0, 10),
        (False, True),
        ("context", "x"),
        ("1", "2"),
        ("n_a", "total"),
        (0.5, 1.5),
    ],
)
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"normalize": "index"},
        {"normalize": True},
        {"margins": True},
        {"margins": True, "normalize": "index"},
    ],
)
def test_a_crosstab_keeps_its_labels(symbols, options):
    a, b = symbols
    s = pd.Series([a, a, a, a, b, b, a, b, b, b, a])
    tree = vs.tree_from_pandas(pd.crosstab(s.shift(), s, **options))
    assert tree.alphabet == symbols and [*map(type, tree.alphabet)] == [type(a)] * 2
    assert [tree.probabilities([v])[a] for v in symbols] == pytest.approx([0.6, 0.4])


def test_several_shifted_columns_in_either_order():
    s = vs.sample(SKEW, 50_000, rng=0).to_pandas()
    old, new = ([s.shift(k) for k in lags] for lags in ((2, 1), (1, 2)))
    trees = [vs.tree_from_pandas(pd.crosstab(index, s)) for index in (old, new)]
    trees.append(vs.tree_from_pandas(pd.crosstab(new, s, margins=True)))
    assert trees[0] == trees[1] == trees[2]
    for v, law in SKEW.table.items():
        assert trees[0].probabilities(v) == pytest.approx(law, abs=0.03)
    with pytest.warns(UserWarning, match="order="):
        vs.tree_from_pandas(shares := pd.crosstab(new, s, normalize="index"))
    found = vs.tree_from_pandas(shares, order="newest-first")
    assert found.probabilities("ab") == pytest.approx(trees[0].probabilities("ab"))


def test_a_symbol_that_only_opens_the_sequence():
    s = pd.Series(list("zabaabb"))
    tree = vs.tree_from_pandas(pd.crosstab(s.shift(), s))
    assert vs.exact.word_probability(tree, "z") == 0 < vs.exact.word_probability(tree, "a")


def test_a_workbook(tmp_path):
    tree = vs.FiniteTree(NESTED)
    vs.tree_to_pandas(tree).to_excel(tmp_path / "tree.xlsx", startrow=2)
    assert vs.read_tree(tmp_path / "tree.xlsx") == tree


def test_a_transition_matrix():
    matrix, tree = [[0.75, 0.25], [0.4, 0.6]], vs.FiniteTree(ORDER1)
    frame = pd.DataFrame(matrix, ["lo", "hi"], ["lo", "hi"])
    assert vs.FiniteTree(matrix, ["lo", "hi"]) == vs.FiniteTree(frame[::-1]) == tree
    assert vs.FiniteTree(np.array(matrix)) == vs.tree_from_pandas(pd.DataFrame(matrix))
    for bad, cause in (([[0.5, 0.5]], "square"), (np.transpose(matrix), "pass the transpose")):
        with pytest.raises(ValueError, match=cause):
            vs.FiniteTree(bad)


@pytest.mark.parametrize(
    "text",
    ['context,a,b,source\n"",3,1,survey\n', 'context,a,b,c\n"",3,1,\n"b",2,1,5\n'],
    ids=["text beside one row", "an empty cell"],
)
def test_a_column_of_ones_among_counts_is_not_taken_for_the_whole_law(tmp_path, text):
    (tmp_path / "tree.csv").write_text(text)
    with pytest.raises(ValueError, match="at line 2 is (not a number|empty)"):
        vs.read_tree(tmp_path / "tree.csv")
