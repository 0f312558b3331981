import base64
import itertools
import re

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from matplotlib.text import Text

import vlmcsim as vs
from vlmcsim import plot
from vlmcsim.arrows import Arrows

from .models import binary

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def texts(ax):
    return [text.get_text() for text in ax.texts]


def test_a_large_tree_with_word_symbols_has_no_overlapping_text():
    words = ("drizzle", "fog", "rain", "sun")
    contexts = [v for v in itertools.product(words, repeat=3) if v[-1] != "fog"] + [("fog",), ()]
    ax = plot.tree(vs.FiniteTree(dict.fromkeys(contexts, dict.fromkeys(words, 0.25))))
    ax.figure.canvas.draw()
    assert {" ".join(v) for v in contexts[:-1]} <= set(texts(ax))
    boxes = [text.get_window_extent() for text in ax.texts]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_an_unbounded_tree_is_cut_and_a_huge_one_refused():
    assert {"2", "121", "221", "…111"} <= set(texts(plot.tree(binary(), 3)))
    with pytest.raises(ValueError, match="lower depth"):
        plot.tree(binary(), 14)


def test_symbols_stay_text():
    odd = ("$\\bad{$", "</script><img src=x>")
    tree = vs.FiniteTree({(a,): dict.fromkeys(odd, 0.5) for a in odd})
    drawings = (
        plot.tree(tree),
        plot.partition(tree, [odd]),
        plot.path(tree, odd),
        plot.run(tree, 0, 2, 0),
    )
    for ax in drawings:
        ax.figure.canvas.draw()  # would raise if the symbol were parsed as a formula
    html = plot.stepper(tree, 0, 9, 0).html
    assert "<img" not in html and "&lt;img" in html


def test_partition_draws_the_intervals():
    ax = plot.panels()
    assert plot.partition(binary(), ["2"], ax=ax) is ax
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([0.2, 0.2, 0.1, 0.5])


def test_run_marks_each_uniform():
    values = [0.1, 0.3, 0.45, 0.9]
    ax = plot.run(binary(), 0, 0, vs.Uniforms.from_values(values, start=-3))
    assert sorted(line.get_ydata()[0] for line in ax.lines[:4]) == values


def test_arrows_end_where_the_lengths_say():
    arrows = Arrows(binary(), vs.Uniforms.from_values([0.3, 0.3, 0.9, 0.9]))
    assert [text.xy[0] for text in plot.arrows(arrows, 0, 3).texts if not text.get_text()] == [1, 0]
    assert plot.chains(arrows, [-1], 3).lines[0].get_ydata().tolist() == [0, 1, 2, 2, 1]


def test_error_bars_are_two_standard_errors():
    ax = plot.curves(pd.DataFrame([plot.estimate("mean", [0, 2])]), "y")
    assert ax.collections[0].get_segments()[0][:, 1].tolist() == [-1, 3]


def test_pasts_are_framed_from_where_they_agree():
    u = vs.Uniforms.from_values([0.6, 0.1, 0.3, 0.45, 0.95], start=-4)
    ax = plot.pasts(binary(), ["22222", "11121"], -4, 0, u)
    assert (ax.patches[-1].get_x(), ax.patches[-1].get_width()) == (-3.5, 4)
    with pytest.raises(ValueError, match="past 21 is too short"):
        plot.pasts(binary(), ["21"], -4, 0, u)


def test_a_tree_marks_the_last_w_and_the_lookback():
    ax = plot.tree(binary(reference="12", lookback=lambda k: 1), 3, probabilities=False)
    widths = {box.get_facecolor()[3]: box.get_width() for box in ax.patches}
    assert widths[0] == pytest.approx(2 * widths[1])  # the open box holds w, the filled one ℓ


def test_a_series_keeps_a_given_colour():
    ax = plot.curves(pd.DataFrame({"a": [1, 2], "b": [2, 1]}), "y", colours={"b": "red"})
    assert ax.lines[1].get_color() == "red"


def interactive():
    u = vs.Uniforms.from_values([0.1, 0.3, 0.45, 0.95], start=-3)
    return {
        "<td[^>]*>21211<": plot.context_finder(),
        r"θ\[0, 0\] = -3": plot.coupling(binary(), ["2" * 5], 0, 0, u, before=3),
        r"θ̄\[0, 0\] = -7": plot.arrow_board(binary(), "2*22**2***", -9),
        "distance 1, so it needs 3 symbols and has 2": plot.stepper(binary(), 0, 0, u),
        "never: 0.126": plot.depth_explorer([0.4, 0.5], [1.5, 4]),
    }


def test_an_interactive_figure_has_a_true_table_and_a_picture():
    for fact, figure in interactive().items():
        assert re.search(fact, re.search("<table.*</table>|<strong>.*</table>", figure.html)[0])
        assert base64.b64decode(figure._repr_png_()).startswith(b"\x89PNG")
    assert not plt.get_fignums()


def all_text(figure):
    return " ".join(text.get_text() for text in figure.still().figure.findobj(Text))


def test_a_still_picture_shows_what_its_figure_is_about():
    facts = [
        ["lookback ℓ(2) = 2", "its branch of the tree"],
        ["θ[0, 0] = −3", "built with no past", "all agree"],
        ["θ̄[0, 0] = −7", "an arrow that sends D to 0", "window"],
        ["needs 3 symbols", "? is not drawn yet"],
        ["the chance of never stopping", "c = 1/(1 − ε) = 2"],
    ]
    for wanted, figure in zip(facts, interactive().values(), strict=True):
        shown = all_text(figure)
        assert [fact for fact in wanted if fact not in shown] == []
        table = re.search('class="still">(.*)<script>', figure.html, re.DOTALL)[1]
        assert not re.search(r"\b(click|tap|drag|press|button)", shown + table, re.IGNORECASE)


def test_a_still_picture_says_when_there_is_nothing_to_mark():
    high, low = (vs.Uniforms.from_values([u] * 3, start=-2) for u in (0.9, 0.1))
    assert "θ[0, 0] < −2" in all_text(plot.coupling(binary(), ["2" * 5], 0, 0, high, before=2))
    assert "θ̄[0, 0] < −2" in all_text(plot.arrow_board(binary(), "***", -2))
    assert "starts further back" in all_text(plot.context_finder("111"))
    assert "U is spontaneous" in all_text(plot.stepper(binary(), 0, 0, low))
    assert "moves ↓" in all_text(plot.stepper(binary(), 0, 30, 1))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: plot.context_finder("1" * 15), "1 to 14 sites"),
        (lambda: plot.context_finder(references=[]), "at least one"),
        (lambda: plot.coupling(binary(), ["22"], 0, 2, 0), "past 22 is too short"),
        (lambda: plot.coupling(binary(), ["22"], 0, 20, 0), "too many"),
        (lambda: plot.coupling(binary(), [], 0, 2, 0), "1 to 6 pasts"),
        (lambda: plot.arrow_board(binary(), "22*", 1), "cover time 0"),
        (lambda: plot.depth_explorer([0.5]), "from 2 to 25"),
    ],
)
def test_an_interactive_figure_names_bad_input(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.parametrize("make", [plot.context_finder, plot.depth_explorer])
def test_a_figure_that_takes_no_tree_says_what_to_pass(make):
    with pytest.raises(TypeError, match=rf"not a tree.*{make.__name__}\("):
        make(binary())


TABLE = pd.DataFrame({"exact": [1, 2], "$ or $": [2, 1], "$ or $ s.e.": [0.1, 0.1]}, ["a", "b"])


def width(text):
    text.figure.canvas.draw()
    return text.get_window_extent().width


@pytest.mark.parametrize(
    "draw",
    [
        lambda: plot.curves(TABLE.rename_axis("x"), "y", title="title"),
        lambda: plot.partition(binary(), ["2"]),
        lambda: plot.path(binary(), "2212", marks={"mark": [1]}),
        lambda: plot.tree(binary(), 2, title="title"),
    ],
)
def test_the_users_own_formulas_are_set_as_in_any_axes(draw):
    def widths(ax):
        formula, size = r"$\alpha_{n}$", {"fontsize": 10}
        ticks = [axis.set_ticks([0], [formula], **size)[0].label1 for axis in (ax.xaxis, ax.yaxis)]
        labels = [ax.set_xlabel(formula, **size), ax.set_ylabel(formula, rotation=0, **size)]
        return [*map(width, [*ticks, *labels, ax.set_title(formula, loc="left", **size)])]

    assert widths(draw()) == pytest.approx(widths(plot.panels()))


def test_the_names_in_a_chart_stay_text():
    odd = r"$\bad{$"
    table = pd.DataFrame({odd: [1, 2], "b": [2, 1]}, pd.Index([odd, "b"], name=odd))
    ax = plot.curves(table, odd, title=odd)
    assert width(ax.xaxis.label) == width(ax.text(0, 0, odd, parse_math=False))


def test_a_charts_legend_follows_the_users_settings_and_calls():
    with plt.rc_context({"legend.fontsize": 15}):
        ax = plot.curves(TABLE, "y")
    assert {text.get_fontsize() for text in ax.get_legend().get_texts()} == {15}
    ax.plot([0, 1], label="mine")
    shown = ax.legend(fontsize=20).get_texts()
    assert {text.get_text() for text in shown} == {"exact", r"\$ or \$", "mine"}


def test_a_chart_keeps_the_labels_and_scales_of_the_axes_that_it_is_given():
    ax = plot.panels()
    ax.set(xlabel="mine", yscale="log")
    plot.curves(TABLE, "y", ax=ax)
    assert (ax.get_xlabel(), ax.get_yscale()) == ("mine", "log")


def test_any_run_that_can_be_stepped_through_can_be_drawn():
    tree = vs.examples.identity_lookback()
    assert plot.stepper(tree, 0, 2, 11).still().get_xlim()[0] < -60
    tree = binary(lookback=lambda k: 0)
    u = vs.Uniforms.from_values([0.3] + [0.45] * 200, start=-199)
    assert plot.stepper(tree, 0, 0, u).still().get_xlim()[0] < -199
    for make in (plot.run, plot.stepper):
        with pytest.raises(ValueError, match="over 200 sites"):
            make(tree, 0, 1, u)


def tenths(k):
    """After any past, by hand: 1 under 0.1, 2 under 0.3, 1 under (k + 2)/10, and then 2."""
    law = {1: k / 10, 2: (10 - k) / 10}
    return binary(lookback=lambda k: 0, transition=law, epsilon={1: 0.1, 2: 0.2})


@pytest.mark.parametrize("k", range(2, 8))
def test_a_value_on_an_end_is_drawn_in_the_interval_above(k):
    tree, by_hand = tenths(k), {1: "2", 3: "1", k + 2: "2"}
    for end, symbol in by_hand.items():
        u = vs.Uniforms.from_values([0.25, end / 10], start=-1)
        assert texts(plot.run(tree, -1, 0, u))[1] == symbol
        said = re.search(r"<td[^>]*>0<.*?writes? (\d)", plot.stepper(tree, -1, 0, u).html, re.S)
        assert said[1] == symbol
        figure = plot.coupling(tree, ["2"], 0, 0, u, before=1)
        assert re.findall(r">(\d)</td>", figure.html)[-1] == symbol
        assert f"θ[0, 0] = {0 if end < 3 else -1}" in figure.html
        for ax in (figure.still(), plot.pasts(tree, ["2"], -1, 0, u)):
            column = {text.get_text() for text in ax.texts if text.get_position()[0] == 0}
            assert column & {"1", "2"} == {symbol}
        plt.close("all")


def test_the_samplers_read_an_end_as_it_is_stored():
    """The floors add up to 0.30000000000000004. Rounding that would change a sample."""
    assert vs.sample(tenths(5), 1, rng=vs.Uniforms.from_values([0.3]))[0] == 2


@pytest.mark.parametrize(
    ("p", "labels"),
    [(0.2 + 0.6 / 8, {".275", ".725"}), (0.2375, {".24", ".76"}), (0.35, {".35", ".65"})],
)
def test_the_two_chances_of_a_row_add_up_to_one(p, labels):
    ax = plot.tree(vs.FiniteTree({"1": {1: p, 2: 1 - p}, "2": {1: p, 2: 1 - p}}))
    assert {text for text in texts(ax) if text.startswith(".")} == labels
