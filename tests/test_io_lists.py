"""Lists of words, long tables and MEME background files."""

import warnings
from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest

import vlmcsim as vs

PAIRS = vs.FiniteTree({"A": {"A": 0.8, "C": 0.2}, "C": {"A": 0.2, "C": 0.8}})
WEATHER = vs.FiniteTree({("lo",): {"lo": 0.75, "hi": 0.25}, ("hi",): {"lo": 0.4, "hi": 0.6}})
STEPS = [("lo", "lo", 3), ("lo", "hi", 1), ("hi", "lo", 2), ("hi", "hi", 3)]
BITS = [(0, 0, 3), (0, 1, 1), (1, 0, 2), (1, 1, 3)]
MEME = "# order 0\nA .6\nC .4\n# order 1\nAA .45\nAC .15\nCA .15\nCC .25\n"


@pytest.fixture(autouse=True)
def warnings_are_errors():
    with warnings.catch_warnings(action="error"):
        yield


def csv(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("gap", [" ", "   ", "\t", ";"])
@pytest.mark.parametrize(
    ("large", "small"),
    [
        ("40.0", "10.0"),
        ("4e+05", "100000"),
        ("4,000", "1,000"),
        ("2,000", "500"),
        ("4,000,000", "1e6"),
        ("4.000", "1.000"),
        ("4'000", "1000"),
        ("4\xa0000", "1000"),
        ("+4", "1"),
        (".4", ".1"),
        ("0,4", "0,1"),
        ("40%", "10%"),
        ('"4,000"', '"1,000"'),
    ],
)
def test_the_first_count_is_kept_however_it_is_spelt(read, gap, large, small):
    assert read(f"AA{gap}{large}\nAC{gap}{small}\nCA{gap}{small}\nCC{gap}{large}\n") == PAIRS


@pytest.mark.parametrize(
    "above", ["kmer count\n", "kmer 0\n", "Pairs\n", "Counts of pairs\n\n", "# k = 2, all\n# 1.5\n"]
)
def test_what_stands_above_a_list_is_not_data(read, above):
    assert read(above + "AA 40.0\nAC 10\nCA 1,000.0\nCC 4,000.0\n") == PAIRS


@pytest.mark.parametrize(
    ("content", "context", "law"),
    [
        ("0 0,300\n0 1,100\n1 0,200\n", [0], {0: 0.75, 1: 0.25}),
        ("00 3,000\n01 1,000\n10 10,000\n", [0], {0: 0.75, 1: 0.25}),
        ("#a 3.0\n## 1\na# 2\n", "#", {"a": 0.75, "#": 0.25}),
        ("word,n\nan,3\naa,1\nna,2\n", "a", {"n": 0.75, "a": 0.25}),
        ("A 1\nC 1\nN 2\n", "", {"A": 0.25, "C": 0.25, "N": 0.5}),
        ("AA .333\nAC .333\nCA .333\n", "A", {"A": 0.5, "C": 0.5}),
        ('"0" "1"\n"0" 3 1\n"1" 1 1\n', [0], {0: 0.75, 1: 0.25}),
        ("context,size,count\na,a,3\na,b,1\nb,a,1\n", "a", {"a": 0.75, "b": 0.25}),
        ("#,3\na,1\n", "", {"#": 0.75, "a": 0.25}),
        (",w,a,b\n1,,3,1\n", "", {"a": 0.75, "b": 0.25}),
        ("0,0,1\n00,3,1\n01,1,1\n10,1,1\n11,1,1\n", [0, 0], {0: 0.75, 1: 0.25}),
        ("0,0,1\n0,3,1\n1,1,1\n", [0], {0: 0.75, 1: 0.25}),
        ("from,to,n\nn,n,3\nn,to,1\nto,n,1\n", ["n"], {"n": 0.75, "to": 0.25}),
        ("to,from,n\nb,a,5\nc,b,5\na,c,5\n", "a", {"a": 0, "b": 1, "c": 0}),
        ("n,next,context\n3,a,\n1,b,\n", "", {"a": 0.75, "b": 0.25}),
        (
            "w,prev,next,n\nprev,1,1,2\nnext,1,2,1\nn,2,1,1\n",
            ["n"],
            {"prev": 0.5, "next": 0.25, "n": 0.25},
        ),
        (
            "next,n,context (newest first)\na,1,a\na,1,ba\nb,3,ba\na,1,bb\n",
            "ab",
            {"a": 0.25, "b": 0.75},
        ),
    ],
)
def test_tables_that_resemble_another_layout(read, content, context, law):
    assert read(content).probabilities(context) == pytest.approx(law)


@pytest.mark.slow
@pytest.mark.parametrize(
    "names",
    [
        ("from", "to", "n"),
        ("context", "next", "count"),
        ("Source", "Target", "Weight"),
        ("state", "next_state", "freq"),
        ("previous", "state", "value"),
        ("state", "symbol", "n"),
        ("FromPage", "ToPage", "visits"),
        ("page", "next page", "N"),
    ],
    ids="-".join,
)
@pytest.mark.parametrize("order", list(permutations(range(3))), ids=str)
def test_a_long_table_goes_by_its_names(read, names, order):
    for steps, (low, high) in ((STEPS, ("lo", "hi")), (BITS, (0, 1))):
        frame = pd.DataFrame(steps, columns=names).iloc[:, list(order)]
        trees = [read(frame.to_csv(index=False)), read(frame.to_csv()), vs.tree_from_pandas(frame)]
        for tree in trees:
            assert tree.probabilities([low]) == {low: 0.75, high: 0.25}


def test_other_columns_and_titles_of_a_long_table(read):
    frame = pd.DataFrame(STEPS, columns=["from", "to", "n"])
    wider = frame.assign(source="survey", country="UK", count_from=[4, 4, 5, 5])
    assert read(wider.iloc[:, ::-1].to_csv(index=False)) == WEATHER
    assert read("Weather, 2024\n" + frame.iloc[:, ::-1].to_csv(index=False)) == WEATHER
    assert vs.tree_from_pandas(frame.set_index(["to", "from"])) == WEATHER
    assert vs.tree_from_pandas(frame.set_index("to")) == WEATHER


def test_names_that_do_not_tell_are_read_in_order_with_a_warning(read):
    assert read(csv(("Var1", "Var2", "Freq"), *STEPS)) == WEATHER
    assert read(csv(("w", "symbol", "n"), *STEPS)) == WEATHER
    for names in (("x", "y", "n"), ("Var2", "Var1", "n"), ("lag1", "lag2", "n")):
        with pytest.warns(UserWarning, match=f"'{names[0]}' was taken as the context"):
            assert vs.tree_from_pandas(pd.DataFrame(STEPS, columns=names)) == WEATHER
    with pytest.raises(UserWarning, match="line 1.*'men' was taken"):
        read(csv(("from", "to", "men", "women"), *((*step, 1) for step in STEPS)))


def test_a_symbol_spelt_in_two_ways_is_pointed_out(read):
    with pytest.raises(UserWarning, match="'LO' at line 6.*'lo'"):
        read(csv(("from", "to", "n"), *STEPS, ("hi", "LO", 1)))


def test_a_meme_file_of_order_1(read):
    for content in (
        MEME,
        MEME.replace("AC .15", " AC\t1.5e-01  # rare, 2"),
        MEME.split("\n", 1)[1],
    ):
        tree = read(content)
        assert tree.probabilities("A") == pytest.approx({"A": 0.75, "C": 0.25})
        assert tree.probabilities("C") == pytest.approx({"A": 0.375, "C": 0.625})


@pytest.mark.parametrize(
    ("letters", "order"), [("ACDEFGHIKLMNPQRSTVWY", 0), ("acgt", 1), ("ACGT", 2)]
)
def test_a_meme_file_as_fasta_get_markov_prints_it(read, letters, order):
    shape = [len(letters)] * (order + 1)
    joint = np.random.default_rng(0).dirichlet(np.ones(np.prod(shape))).reshape(shape)
    lines = [f"# {order}-order Markov frequencies from file a,b.fa", "# seqs: 3    min: 40"]
    for k in range(order + 1):
        shares = joint.sum(axis=tuple(range(order - k))).ravel()
        words = map("".join, product(letters, repeat=k + 1))
        lines += [f"# order {k}", *(f"{v} {x:.3e}" for v, x in zip(words, shares, strict=True))]
    tree = read("\n".join(lines))
    assert tree.alphabet == tuple(letters)
    rows = joint.reshape(-1, len(letters))
    for v, row in zip(product(letters, repeat=order), rows, strict=True):
        assert list(tree.probabilities(v).values()) == pytest.approx(row / row.sum(), rel=2e-3)


def test_a_meme_context_that_never_occurs_takes_the_law_of_its_suffix(read):
    words = ["".join(v) for length in (1, 2, 3) for v in product("ACG", repeat=length)]
    cycle = read("".join(f"{v} {1 / 3 if v in 'ACGAC' else 0}\n" for v in words))
    assert cycle.probabilities("AG") == {"A": 1, "C": 0, "G": 0}


def test_a_meme_file_may_be_off_by_its_rounding_only(read):
    assert read(MEME.replace(".45", ".455")).probabilities("C")["A"] == pytest.approx(0.375)
    with pytest.raises(ValueError, match="sum to 1.03"):
        read(MEME.replace(".45", ".48"))


def test_the_first_of_several_usual_number_columns_is_taken(read):
    assert read(csv(("from", "to", "n", "prob"), *((*step, 0.5) for step in STEPS))) == WEATHER


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("AA NA\nAC 1\nCA 1\n", "'AA' at line 1 has no count"),
        ("AA,4O\nAC,1\nCA,1\n", "'AA' at line 1 has no count"),
        ("AA,about 4\nAC,1\nCA,1\n", "'AA' at line 1 has no count"),
        ("AA,n/a\nAC,1\nCA,1\n", "'AA' at line 1 has no count"),
        ("AA,\nAC,1\nCA,1\n", "'AA' at line 1 has no count"),
        ("AA 4\nAC,1\nCA,1\n", "'AA' at line 1 has no count"),
        ("AA -4\nAC 1\nCA 1\n", "line 1 is negative"),
        ("AA 4\nAC x\nCA 1\n", "line 2 is not a number"),
        ("AA 4.000\nAC 500\nCA 1\n", "line 1 are ambiguous.*decimal="),
        ("AA 4 000\nAC 1000\nCA 1000\n", "line 1 looks like data.*thousands"),
        ("AAA 4.0\nAC 1\nCA 1\n", "'AAA' at line 1, and 'AC' at line 2"),
        (csv(*STEPS), "line 1 looks like data"),
        (csv(*BITS), "line 1 looks like data"),
        ("a,c,3\na,a,1\na,b,1\nb,a,1\n", "line 1 looks like data"),
        ("0,0,1\n1,1,0\n", "line 1 looks like data"),
        ("from,to,n\na,a,1\na,b,\nb,a,1\n", "line 3 is empty"),
        ("prev,state,next,n\na,a,b,1\na,b,a,1\nb,a,a,1\n", "'state' at line 1 is a third"),
        (MEME.replace("CC .25\n", ""), "'CC' is missing.*line 5"),
        (MEME.replace(".45", ".95"), "length 2, from line 5, sum to 1.5"),
        (MEME.replace("A .6", "A .2"), "length 1, from line 2, sum to 0.6"),
        (MEME.replace("CC", "CG"), "'CG' at line 8"),
        (MEME + "AA .45\n", "line 9 is given twice"),
    ],
)
def test_a_refusal_names_the_line(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)
