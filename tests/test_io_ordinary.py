"""The tables that pandas and a site's log give: openers, saved crosstabs, melts and sparse ones."""

import io
import tracemalloc
import warnings

import pandas as pd
import pytest

import vlmcsim as vs

VISITS = "from,to,n\nstart,home,10\nhome,cart,5\nhome,home,3\ncart,home,2\n"
RATINGS = "from,to,n\nAA,A,10\nA,B,5\nA,A,3\nB,A,2\n"


@pytest.fixture(autouse=True)
def warnings_are_errors():
    with warnings.catch_warnings(action="error"):
        yield


def frame_of(content):
    return pd.read_csv(io.StringIO(content))


def crosstab_of(content):
    steps = frame_of(content)
    return pd.crosstab(steps["from"], steps["to"], steps["n"], aggfunc="sum").fillna(0)


def steps_of(tree):
    return {(*v, a): p for v, law in tree.table.items() for a, p in law.items() if p}


@pytest.mark.parametrize(
    ("start", "home", "cart"),
    [("start", "home", "cart"), ("start", "a", "t"), ("first visit", "a", "b"), (9, 1, 2)],
)
def test_a_state_that_only_opens_the_data(read, start, home, cart):
    content = f"from,to,n\n{start},{home},10\n{home},{cart},5\n{home},{home},3\n{cart},{home},2\n"
    steps = {(start, home): 1, (home, cart): 5 / 8, (home, home): 3 / 8, (cart, home): 1}
    for options in ({}, {"alphabet": (start, cart, home)}):
        assert steps_of(read(content, **options)) == steps
        for frame in (frame_of(content), crosstab_of(content)):
            assert steps_of(vs.tree_from_pandas(frame, **options)) == steps


def test_the_advice_on_an_unknown_symbol_works(read):
    wide = crosstab_of(VISITS)
    with pytest.raises(ValueError, match="'start'.*column of zeros"):
        read(wide.to_csv())
    assert steps_of(read(wide.assign(start=0).to_csv())) == steps_of(read(VISITS))

    longer = "context,next,n\nstart a,b,1\na b,a,2\nb a,b,2\n"
    with pytest.raises(ValueError, match="Unknown symbol.*alphabet="):
        read(longer)
    assert ("start", "a") in read(longer, alphabet=["a", "b", "start"]).table
    with pytest.raises(ValueError, match="'c' has no column"):
        read(longer, alphabet=["a", "b", "start", "c"])


def test_an_opener_that_is_nearly_another_symbol(read):
    with pytest.raises(UserWarning, match="'Home' at line 2 was kept apart from 'home'"):
        read(VISITS.replace("start", "Home"))


def test_an_opener_that_the_other_states_spell(read):
    with pytest.raises(UserWarning, match="'AA' at line 2.*alphabet="):
        read(RATINGS)
    with pytest.raises(UserWarning, match="'AA'.*column of zeros"):
        read(crosstab_of(RATINGS).to_csv())
    with pytest.raises(UserWarning, match="'AA'.*alphabet="):
        vs.tree_from_pandas(crosstab_of(RATINGS))
    assert ("AA",) in read(RATINGS, alphabet=["AA", "A", "B"]).table
    assert ("A", "A") in read(RATINGS.replace("from", "context")).table
    assert ("A", "A") in read(RATINGS.replace("AA", "A A")).table


@pytest.mark.parametrize("contexts", ["B AA BA", "A B AA AB BA BB"])
def test_longer_contexts_are_no_cause_for_doubt(read, contexts):
    rows = "".join(f"{v},{a},1\n" for v in contexts.split() for a in "AB")
    assert read("from,to,n\n" + rows).depth == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    "symbols", [(1, 2, 3), (0, 1, 2), (-1, 0, 10), ("dry", "wet", "light rain")]
)
@pytest.mark.parametrize("lags", [(1,), (2, 1), (1, 2), (3, 2, 1)])
@pytest.mark.parametrize("margins", [False, True])
def test_a_saved_crosstab_gives_the_tree_of_its_frame(read, symbols, lags, margins):
    cycle = vs.FiniteTree([[0.2, 0.7, 0.1], [0.1, 0.2, 0.7], [0.6, 0.1, 0.3]], symbols)
    s = pd.Series(vs.sample(cycle, 3000, rng=0).symbols.tolist(), name="symbol")
    table = pd.crosstab([s.shift(k) for k in lags], s, margins=margins)
    tree = read(table.to_csv())
    assert tree == vs.tree_from_pandas(table)
    assert [type(a) for a in tree.alphabet] == [type(symbols[0])] * 3
    assert vs.tree_from_pandas(frame_of(table.to_csv())) == tree
    indexed = pd.read_csv(io.StringIO(table.to_csv()), index_col=list(range(len(lags))))
    assert vs.tree_from_pandas(indexed) == tree


COIN = pd.Series([0, 0, 0, 0, 1, 1, 1, 0, 0, 1, 1, 1, 1, 0, 1, 0, 0, 0, 1, 1] * 9)


@pytest.mark.parametrize("s", [COIN, COIN == 1, COIN.map({0: "dry", 1: "wet"})])
def test_a_crosstab_that_is_square_once_saved_is_no_matrix(read, tmp_path, s):
    table = pd.crosstab([s.shift(2), s.shift(1)], s)
    options = {"order": "oldest-first"}  # on two symbols the counts fit either order
    tree = vs.tree_from_pandas(table, **options)
    assert vs.tree_from_pandas(table.reset_index(), **options) == tree
    table.to_excel(tmp_path / "merged.xlsx")
    for copy in read(table.to_csv(), **options), vs.read_tree(tmp_path / "merged.xlsx", **options):
        assert str(copy.table).replace("'", "") == str(tree.table).replace("'", "")


@pytest.mark.parametrize("s", [COIN, COIN.map({0: "dry", 1: "wet"})])
def test_the_sizes_of_groups_need_no_name(read, s):
    steps = pd.DataFrame({"prev": s[:-1].tolist(), "next": s[1:].tolist()})
    tree = vs.tree_from_pandas(pd.crosstab(steps["prev"], steps["next"]))
    sizes = steps.groupby(["prev", "next"]).size()
    assert vs.tree_from_pandas(sizes.to_frame()) == tree
    assert vs.tree_from_pandas(sizes.reset_index()) == read(sizes.to_csv()) == tree


def test_joint_probabilities_with_margins():
    shares = pd.crosstab(COIN.shift(), COIN, normalize=True, margins=True)
    tree = vs.tree_from_pandas(pd.crosstab(COIN.shift(), COIN))
    assert steps_of(vs.tree_from_pandas(shares)) == pytest.approx(steps_of(tree))


def test_an_opener_among_integers_is_one(read):
    content = "prev,next,n\n0.0,1,9\n1.0,1,3\n1.0,2,4\n2.0,1,5\n"
    for tree in read(content), vs.tree_from_pandas(frame_of(content)):
        assert repr(tuple(tree.alphabet)) == "(1, 2, 0)"


@pytest.mark.parametrize(
    "content",
    [
        "from,id,1,2\n1,1,3,1\n2,2,1,1\n",
        "w,seen,1,2\n1,1,0.75,0.25\n2,1,0.5,0.5\n",
    ],
)
def test_a_column_of_small_numbers_is_no_level(read, content):
    assert read(content) == vs.FiniteTree([[0.75, 0.25], [0.5, 0.5]], [1, 2])


def test_whole_floats_in_either_place(read):
    s = pd.Series([0, 0, 1, 0, 0, 1, 1, 0])
    tree = vs.tree_from_pandas(pd.crosstab(s.shift(), s))
    assert read(pd.crosstab(s, s.shift(-1)).to_csv()) == tree
    assert (
        read(pd.DataFrame({"from": s.shift(), "to": s}).value_counts(sort=False).to_csv()) == tree
    )
    assert read("context,1.0,2.0\n1.0,1,1\n2.0,1,3\n").alphabet == ("1.0", "2.0")


@pytest.mark.parametrize(
    "tree",
    [
        vs.examples.bounded(),
        vs.FiniteTree([[0.75, 0.25], [0.5, 0.5]], ["dry", "light rain"]),
        vs.FiniteTree([[0, 1], [1, 0]], ["1", "total"]),
        vs.FiniteTree({"": {"a": 0.75, "b": 0.25}}),
    ],
)
def test_a_frame_of_ours_can_be_melted(tree):
    frame = vs.tree_to_pandas(tree)
    melted = frame.melt("context")
    assert vs.tree_from_pandas(melted) == tree
    assert steps_of(vs.tree_from_pandas(melted[melted["value"] > 0])) == steps_of(tree)
    named = frame.melt("context", var_name="next", value_name="p")
    assert vs.tree_from_pandas(named) == tree
    assert vs.tree_from_pandas(named.pivot(index="context", columns="next", values="p")).table == (
        tree.table
    )


def ring(states):
    rows = (f"s{k},s{(k + step) % states},{step}\n" for k in range(states) for step in (1, 3))
    return "from,to,n\n" + "".join(rows)


def test_a_sparse_table_is_read_entry_by_entry(read, monkeypatch):
    from vlmcsim.io import numbers

    parsed, parse = [], numbers._number
    monkeypatch.setattr(numbers, "_number", lambda *given: parsed.append(1) or parse(*given))
    tree = read(ring(500) + "s0,exit,4\n")
    assert len(parsed) < 10 * 500
    law = tree.probabilities(["s0"])
    assert (law["s1"], law["s3"], law["exit"]) == (1 / 8, 3 / 8, 4 / 8)


@pytest.mark.slow
def test_a_table_too_large_to_store_is_refused_before_it_is_made(read):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="12,000 contexts and 12,000 symbols"):
            read(ring(12_000))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 100 * 2**20
