"""Matrices with no row labels, logs of events, and other files that resemble a tree's table."""

import io

import numpy as np
import pandas as pd
import pytest

import vlmcsim as vs

WEATHER = vs.FiniteTree([[0.9, 0.1], [0.3, 0.7]], ["dry", "wet"])


def frame_of(content):
    return pd.read_csv(io.StringIO(content))


@pytest.mark.parametrize(
    "content",
    [
        "dry,wet\n0.9,0.1\n0.3,0.7\n",
        "dry;wet\n0,9;0,1\n0,3;0,7\n",
        "dry wet\n.9 .1\n.3 .7\n",
        "Weather\n\ndry,wet\n90%,10%\n30%,70%\n\n",
    ],
)
def test_a_matrix_needs_no_row_labels(read, content):
    assert read(content) == WEATHER


@pytest.mark.parametrize("symbols", [[0, 1, 2], [1, 2, 3], ["y", "n", "p"], ["start", "on", "end"]])
@pytest.mark.parametrize(
    "matrix",
    [[[0.5, 0.25, 0.25], [0.5, 0.5, 0], [0, 0.25, 0.75]], [[0, 1, 0], [0, 0, 1], [1, 0, 0]]],
)
def test_the_rows_of_a_matrix_come_in_the_order_of_its_columns(read, symbols, matrix):
    frame = pd.DataFrame(matrix, columns=symbols)
    tree = vs.FiniteTree(matrix, symbols)
    assert read(frame.to_csv(index=False)) == vs.tree_from_pandas(frame) == tree


@pytest.mark.parametrize(
    "symbols",
    [[1, 2], [10, 20], ["dry", "wet"], ["y", "n"], [1, 2, 3], ["S1", "S2"], ["present", "absent"]],
)
def test_a_matrix_of_counts_is_ambiguous_until_its_symbols_are_given(read, symbols):
    size = len(symbols)
    counts = np.array([[8, 32, 0], [4, 36, 24], [5, 5, 10]])[:size, :size]
    content = pd.DataFrame(counts, columns=symbols).to_csv(index=False)
    with pytest.raises((UserWarning, ValueError), match="ambiguous: line 1") as error:
        read(content)
    assert f"alphabet={symbols}" in str(error.value)
    tree = vs.FiniteTree(counts / counts.sum(axis=1, keepdims=True), symbols)
    assert read(content, alphabet=iter(symbols)) == tree


@pytest.mark.parametrize(
    ("content", "context", "law"),
    [
        ("word,count\n1,2\n8,4\n4,2\n", [], {1: 0.25, 8: 0.5, 4: 0.25}),
        ("0,30\n1,20\n2,50\n", [], {0: 0.3, 1: 0.2, 2: 0.5}),
        ("00,3\n01,1\n10,2\n", [0], {0: 0.75, 1: 0.25}),
        ("state,visits\n3,30\n5,10\n", [], {3: 0.75, 5: 0.25}),
        ("day,visits\n1,30\n2,10\n3,10\n", [], {1: 0.6, 2: 0.2, 3: 0.2}),
        ("face,count\n3,30\n5,10\n", [], {3: 0.75, 5: 0.25}),
        ("w,0,1\n1,4,6\n00,9,1\n10,1,1\n", [0, 0], {0: 0.9, 1: 0.1}),
        ("visits,from,to\n3,0,0\n1,0,1\n2,1,0\n", [0], {0: 0.75, 1: 0.25}),
        ("p,from,to\n0.75,0,0\n0.25,0,1\n1,1,0\n", [0], {0: 0.75, 1: 0.25}),
    ],
)
def test_other_square_tables_of_numbers(read, content, context, law):
    assert read(content).probabilities(context) == law


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("dry,wet\n0.9,0.2\n0.3,0.7\n", "line 2 sums to 1.1"),
        ("0.9,0.1\n0.3,0.7\n", "no header: line 1"),
        ("0.5,0.25,0.25\n0,1,0\n1,0,0\n", "no header: line 1"),
        ("dry,wet\n0.9,0.1\n0.3,0.7\n0.5,0.5\n", "not one for each of the 2 symbols"),
        ("dry,wet\n0.9,0.3\n0.1,0.7\n", "columns sum to 1, but line 2 sums to 1.2"),
        (",dry,wet\ndry,90%,30%\nwet,10%,70%\n", "columns sum to 1.*transpose"),
        (",a,b\na,1,1\nb,0,0\n", "columns sum to 1"),
        (",aa,ba,b\na,.9,.5,.2\nb,.1,.5,.8\n", "columns sum to 1"),
        ("from,to,p\na,a,.9\na,b,.3\nb,a,.1\nb,b,.7\n", "columns sum to 1.*swap"),
    ],
)
def test_a_faulty_matrix_is_told_its_fault(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


@pytest.mark.parametrize(
    "content",
    [
        "Time,From,To\n1,a,b\n2,b,b\n3,b,a\n9,a,b\n",
        "from,to,event_id\na,b,1\nb,a,2\na,b,3\n",
        "Date,User,From,To\n2024-01-01,x,a,b\n2024-01-02,x,b,a\n",
        "from,to\na,b\nb,b\nb,a\n",
        "step,state\n1,1\n2,2\n3,2\n",
        "Time (s),From,To\n1,a,b\n2,b,b\n3,b,a\n9,a,b\n",
        "year,rain\n1950,0\n1951,1\n1952,1\n1953,0\n",
        "day,rain\n11,1\n12,0\n13,1\n14,0\n",
        "day,weather\n1,dry\n2,wet\n3,wet\n4,dry\n",
    ],
)
def test_a_log_of_events_is_sent_to_fit_tree(read, content):
    with pytest.raises(ValueError, match="log of events.*line 1.*fit_tree"):
        read(content)
    with pytest.raises(ValueError, match="log of events"):
        vs.tree_from_pandas(frame_of(content))


@pytest.mark.parametrize(
    ("content", "doubt", "context", "law"),
    [
        ("from,to,time\na,a,30\na,b,10\nb,a,12\nb,b,8\n", "'time'", "a", {"a": 0.75, "b": 0.25}),
        ("id,from,to\n30,a,a\n10,a,b\n12,b,a\n", "'id'", "a", {"a": 0.75, "b": 0.25}),
        ("symbol,step\na,30\nb,10\n", "'step'", "", {"a": 0.75, "b": 0.25}),
        ("day,visits\n1,3\n2,3\n3,1\n4,1\n", "'day'", "", {1: 3 / 8, 2: 3 / 8, 3: 1 / 8, 4: 1 / 8}),
        ("day,seen\nDD,9\nDW,3\nWD,3\nWW,9\n", "'day'", "D", {"D": 0.75, "W": 0.25}),
        ("step,seen\n00,9\n01,3\n10,3\n11,9\n", "'step'", [0], {0: 0.75, 1: 0.25}),
        ("hour,rain\n11,30\n12,10\n21,5\n", "'hour'", "1", {1: 0.75, 2: 0.25}),
        ("face,rolls\n3,30\n5,10\n", "ambiguous", "", {3: 0.75, 5: 0.25}),
        ("11,30\n12,10\n21,5\n", "ambiguous", "1", {1: 0.75, 2: 0.25}),
    ],
)
def test_what_version_0_3_read_as_counts_is_read_with_a_warning(
    tmp_path, content, doubt, context, law
):
    (tmp_path / "tree.csv").write_text(content)
    with pytest.warns(UserWarning, match=doubt) as caught:
        tree = vs.read_tree(tmp_path / "tree.csv")
    assert tree.probabilities(context) == law
    assert [warning.filename for warning in caught] == [__file__]


def test_a_matrix_that_is_no_list_of_words_is_refused_as_a_matrix(read):
    with pytest.raises(ValueError, match=r"alphabet=\['dry', 'wet'\].*lengths differ"):
        read("dry,wet\n8,32\n40,36\n")
    with pytest.raises(ValueError, match=r"alphabet=\[1, 2\]"):
        vs.tree_from_pandas(pd.DataFrame([[8, 32], [4, 36]], columns=[1, 2]))


@pytest.mark.parametrize("header", ["From,To,Elapsed", "from,to,tick", "Var1,Var2,Time"])
def test_rising_numbers_under_an_unusual_name_may_be_times(read, header):
    rows = "\na,b,1\nb,b,2\nb,a,3\na,a,9\n"
    with pytest.raises(UserWarning, match="rises from row to row.*fit_tree"):
        read(header + rows)
    with pytest.raises(ValueError, match="given twice.*fit_tree"):
        read(header + rows + "a,a,10\n")
    assert read("from,to,count" + rows).probabilities("a")["a"] == 0.9


def test_a_date_beside_the_counts_is_not_counted(read):
    rows = "2020,a,a,3\n2020,a,b,1\n2020,b,a,1\n"
    law = {"a": 0.75, "b": 0.25}
    assert read("year,from,to,n\n" + rows).probabilities("a") == law
    with pytest.warns(UserWarning, match="'visits_per_day' was taken"):
        tree = vs.tree_from_pandas(frame_of("year,from,to,visits_per_day\n" + rows))
    assert tree.probabilities("a") == law
    assert read("state,day,week\nday,3,1\nweek,1,1\n").probabilities(["day"])["day"] == 0.75


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("; order 0\nA .6\nC .4\n", 1),
        ("context,a,b\n;; fair\na,.5,.5\nb,.1,.9\n", 2),
        ("AA 4\nAC 1 ; rare\nCA 1\nCC 4\n", 2),
        ("context;a;b\na;1;3\n; a remark\nb;1;1\n", 3),
    ],
)
def test_a_semicolon_comment_is_named(read, content, line):
    with pytest.raises(ValueError, match=f"comments that start with ';', as at line {line}"):
        read(content)


def test_a_semicolon_that_is_no_comment(read):
    assert read("; 3\na 1\n").probabilities("") == {";": 0.75, "a": 0.25}
    with pytest.raises(ValueError, match="^The value '-1' at line 3 is negative"):
        read(";count\nAA;4\nAC;-1\n")


def test_a_frame_with_no_columns():
    with pytest.raises(ValueError, match="no columns"):
        vs.tree_from_pandas(pd.DataFrame(index=["a;1;3", "b;1;1"]))


def test_a_guessed_encoding_is_reported_at_the_caller(tmp_path):
    (tmp_path / "tree.csv").write_text("context,été,hiver\n,3,1\n", encoding="cp1252")
    with pytest.warns(UserWarning, match="Windows-1252") as caught:
        vs.read_tree(tmp_path / "tree.csv")
    assert caught[0].filename == __file__
