"""What the marking and feedback pages show of a notebook: formulas, pictures and outputs."""

import base64
import json
import re
import shutil
import subprocess
import sys
import time
from html import unescape
from html.parser import HTMLParser
from unicodedata import normalize

import nbformat
import pytest
from nbformat import v4

from tools import ROOT
from tools.classroom import marks, render, tables
from tools.classroom.autograde import gradebook, notebook_path
from tools.classroom.feedback import feedback_page, reason
from tools.classroom.layout import tag
from tools.classroom.marking import marking_page
from tools.classroom.prose import markdown
from tools.classroom.sets import SOURCES
from tools.classroom.term import read_term

NAME = "ps2_renewal_sampler"
SAVED, RAN = "Saved by the student", "From the grader's run"
SVG = '<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>'
ENCODED = base64.b64encode(SVG.encode()).decode()
ALIGNED = "a &= b % a comment\n- c \\\\[2pt]\n\n    d &= e \\nonumber"
BODIES = dict.fromkeys(["align", "align*", "aligned", "cases"], ALIGNED) | {
    "gather": "a = b\n- c \\\\\nd = e",
    "equation": "a = b\n- c \\label{first}\n= de",
}


def text_of(html):
    return re.sub(r"<[^>]*>|\s", "", html)


def drawn(html):
    """The characters that each formula's picture draws, with italics made plain."""
    found = []
    for picture in re.findall(r"svg\+xml;base64,([^\"]*)", html):
        codes = re.findall(r'<use data-c="(\w+)"', base64.b64decode(picture).decode())
        found.append(normalize("NFKC", "".join(chr(int(code, 16)) for code in codes)))
    return found


@pytest.mark.parametrize("name", BODIES)
@pytest.mark.parametrize("around", ["{}", "$${}$$", "$$\n{}\n$$", "\\[{}\\]"])
def test_an_environment_is_a_formula(name, around):
    tex = f"\\begin{{{name}}}\n{BODIES[name]}\n\\end{{{name}}}"
    html = markdown(f"So\n{around.format(tex)} and *so on*.")
    (formula,) = drawn(html)
    assert re.search("a=b−c(d=e|=de)", formula)
    assert "<em>so on</em>" in html and text_of(html) == "Soandsoon."


@pytest.mark.parametrize(
    ("text", "display"),
    [
        (r"\(a_1 * b_1 * c\)", False),
        (r"\\(a_1 * b_1 * c\\)", False),
        ("\\[\na_1\n* b_1 * c\n\\]", True),
        (r"\\[a_1 * b_1 * c\\]", True),
        ("> \\[\n> a_1 * b_1 * c\n> \\]", True),
    ],
)
def test_brackets_make_a_formula(text, display):
    html = markdown(text)
    assert ('class="display"' in html) == display
    assert drawn(html) == ["a1∗b1∗c"]


@pytest.mark.parametrize(
    "text", [r"`\(a\)`", "```\n\\[\na\n\\]\n```", "    $a$", r"\(a", r"\$5 or \$6"]
)
def test_code_and_unclosed_formulas_stay_text(text):
    assert not drawn(markdown(text)) and "@" not in markdown(text)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (r"\[f \tag{3}\]", ["f(3)"]),
        (r"$a \not= b$", ["a≠b"]),
        (r"$\newcommand{\p}[1]{P(#1)}$ so $\p{A}$", ["", "P(A)"]),
        ("| a | b |\n|---|---|\n| $P(X = 2 | Y) = 0.37$ | $c$ |", ["P(X=2|Y)=0.37", "c"]),
    ],
)
def test_formulas_are_read_as_jupyter_reads_them(text, wanted):
    assert drawn(markdown(text)) == wanted


def test_one_students_macro_does_not_reach_another():
    assert drawn(markdown(r"$\def\le{>}$ $a \le b$"))[1] == "a>b"
    assert drawn(markdown(r"$a \le b$")) == ["a≤b"]


def test_a_broken_formula_is_shown_as_typed():
    assert r"<code>\frac{a</code>" in markdown(r"$\frac{a$")


def test_harmless_html_is_rendered():
    attached = {"a.png": {"image/png": "AAAA"}}
    html = markdown('a<br>b <b>c</b> <img src="attachment:a.png" width="30">', attached)
    assert html == '<p>a<br>b <b>c</b> <img src="data:image/png;base64,AAAA" width="30"></p>\n'


@pytest.mark.parametrize(
    "text",
    [
        r"\(\text{<script>}\) \[\frac{<script>\] $\href{javascript:a}{b}$",
        "<script>a</script> <form><input name=mark></form> <style>p {}</style>",
        '<img src="x" onerror="a"> <a href="javascript:a">b</a> <p style="position:fixed">',
        '<a title="$" onclick="a" x="$">b</a>',
    ],
)
def test_other_markup_is_text_or_is_dropped(text):
    class Tags(HTMLParser):
        def handle_starttag(self, tag, attributes):
            assert tag in ("p", "a", "img", "span", "code")
            assert dict(attributes).keys() <= {"alt", "src", "style", "class", "rel", "title"}
            assert dict(attributes).get("src", "data:").startswith("data:")

    Tags().feed(markdown(text))
    assert "position" not in markdown(text)


def test_a_tag_that_is_not_rendered_stays_in_view():
    assert unescape(markdown("so <script>a</script> if x<y and z>0")).count("<script>a") == 1
    assert "x&lt;y and z&gt;0" in markdown("if x<y and z>0")


@pytest.mark.parametrize(
    "text",
    [
        "you need k<i and j>0, and 2*p*q",
        "if a<b and c>d, or a<b>c, or 0<p and q>1, or k<i and j=1>0",
        "p**2 + q**2 and (1-p)*(1-q)*r, or 2*ε*θ, or a*-1*b",
        "E[X](t) and P[a](b)",
        "[a]: b",
    ],
)
def test_plain_mathematics_reaches_the_student_as_typed(text):
    assert unescape(markdown(text)) == f"<p>{text}</p>\n"


def test_markup_beside_plain_mathematics_is_still_rendered():
    html = markdown(
        "*so* **k<i and j>0**, <i>as</i> in [this](https://example.org), 这是**重点**了"
    )
    assert "<em>so</em> <strong>k&lt;i and j&gt;0</strong>, <i>as</i>" in html
    assert 'href="https://example.org"' in html and "<strong>重点</strong>" in html


@pytest.mark.parametrize(
    ("name", "message", "wanted"),
    [
        ("AssertionError", "Got [np.float64(0.5), np.True_].", "A check failed. Got [0.5, True]."),
        ("AssertionError", "Try np.cumsum(p).", "A check failed. Try np.cumsum(p)."),
        ("SystemExit", "", "Your code called exit(), which stopped the checks."),
    ],
)
def test_a_failed_check_is_explained_in_plain_words(name, message, wanted):
    error = v4.new_output("error", ename=name, evalue=message)
    check = v4.new_code_cell("@further_checks", outputs=[error])
    assert reason(marks.Mark("q2", 3, False, check)) == wanted


@pytest.mark.parametrize("opening", [r"\(", r"\[", r"\\(", r"\begin{align}"])
def test_unclosed_formulas_do_not_hang(opening):
    start = time.process_time()
    markdown(f"{opening} a " * 20_000)
    assert time.process_time() - start < 10  # a search to the end from each would take minutes


@pytest.mark.parametrize("content", [SVG, ENCODED])
def test_an_attached_svg_is_an_image_and_never_a_link(content):
    text = "![plot](attachment:a plot.svg) [link](attachment:a plot.svg)"
    attachments = {"a plot.svg": {"image/svg+xml": content}}
    html = render.cell(v4.new_markdown_cell(text, attachments=attachments))
    assert f'<img src="data:image/svg+xml;base64,{ENCODED}"' in html
    assert html.count("data:") == 1


@pytest.fixture(scope="module")
def empty_course(tmp_path_factory):
    """Made once, since a new gradebook takes seconds."""
    course = tmp_path_factory.mktemp("course")
    gradebook(course).close()
    return course


@pytest.fixture
def out(tmp_path, empty_course):
    shutil.copytree(empty_course, tmp_path / "course")
    return tmp_path


def printed(text):
    return v4.new_output("stream", text=text)


def failed(name):
    return v4.new_output("error", ename=name, evalue="why", traceback=[])


def graded(out, ran, handed_in, students=("placeholder",)):
    """A grades folder. ``ran`` and ``handed_in`` list the code and outputs of the experiment."""
    notebook = nbformat.read(SOURCES[NAME], 4)
    source = out / "course" / "source" / NAME / f"{NAME}.ipynb"
    source.parent.mkdir(parents=True)
    nbformat.write(notebook, source)
    check = next(cell for cell in notebook.cells if tag(cell) == "ps2-q2-test")
    check.outputs = [printed("hidden data")]
    notebook.cells += [v4.new_code_cell(code, outputs=o, execution_count=1) for code, o in ran]
    rows = []
    for student in students:
        path = notebook_path(out / "course", "autograded", student, NAME)
        path.parent.mkdir(parents=True)
        nbformat.write(notebook, path)
        row = {"student": student, "problem_set": NAME, "status": "graded"}
        rows.append(row | {"feedback": f"feedback/{student}-{NAME}.html"})
    tables.write(out / "grades.csv", rows[0], rows)
    tables.write(out / "by_hand.csv", marks.COLUMNS, [])
    if handed_in is not None:
        cells = [{"cell_type": "code", "source": code, "outputs": o} for code, o in handed_in]
        (out / "originals").mkdir()
        original = out / "originals" / f"{students[0]}-{NAME}.ipynb"
        original.write_text(json.dumps({"cells": [check, *cells]}))


def pages(out):
    term = read_term([out])
    return marking_page(term), feedback_page(term.scripts[0])


@pytest.mark.parametrize(
    ("saved", "ran", "wanted"),
    [
        ([printed("theirs")], [printed("ours")], [SAVED, "theirs"]),
        ([printed("theirs")], [failed("ImportError")], [SAVED, "theirs", RAN, "ImportError: why"]),
        ([failed("KeyError")], [printed("ours")], [SAVED, "KeyError: why", RAN, "ours"]),
        ([failed("KeyError")], [], [SAVED, "KeyError: why", RAN, "No error, and no output."]),
        ([failed("KeyError")], [failed("KeyError")], [SAVED, "KeyError: why"]),
        ([], [printed("ours")], [RAN, "ours"]),
        (None, [printed("ours")], [RAN, "ours"]),  # a folder without originals
        ([printed("<b>theirs")], [], [SAVED, "&lt;b&gt;theirs"]),
        ([7, {"data": {"image/png": 7, "text/plain": ["the", "irs"]}}], [], [SAVED, "theirs"]),
    ],
)
def test_both_pages_show_the_saved_outputs(out, saved, ran, wanted):
    graded(out, [("run()", ran)], None if saved is None else [("run()", saved)])
    for page in pages(out):
        shown = "".join(re.findall(r"<figure.*?</figure>", page, re.S))
        assert re.findall(r">([^<]+)<", shown) == wanted
        assert "hidden data" not in page and "HIDDEN" not in page


def test_each_output_stays_with_its_cell(out):
    plot = {"output_type": "display_data", "data": {"image/svg+xml": [SVG], "text/plain": "Figure"}}
    handed_in = [("run()", [printed("first")]), ("%pip install absent\nplot()", [plot])]
    handed_in.append(("run()", [printed("second")]))
    ran = [("run()", []), ("pass  # %pip install absent\nplot()", []), ("run()", [])]
    graded(out, ran, handed_in)
    for page in pages(out):
        picture = page.index(f'src="data:image/svg+xml;base64,{ENCODED}"')
        assert page.index("<pre>first") < picture < page.index("<pre>second")
        assert "<svg" not in page


def test_an_unreadable_original_leaves_the_graders_run(out):
    graded(out, [("run()", [printed("ours")])], [])
    next((out / "originals").iterdir()).write_text("{")
    assert all(RAN in page and SAVED not in page for page in pages(out))


def test_a_set_is_read_once_for_the_whole_class(out, monkeypatch):
    graded(out, [], None, students=("first", "second"))
    paths, read = [], nbformat.read
    monkeypatch.setattr(nbformat, "read", lambda path, v: paths.append(path) or read(path, v))
    marks.read_scripts(out)
    assert paths.count(out / "course" / "source" / NAME / f"{NAME}.ipynb") == 1


def test_a_process_that_drew_a_formula_ends():
    """A JavaScript engine that is left open hangs most exits, but not all."""
    code = "from tools.classroom.prose import markdown; assert '<img' in markdown('$x$')"
    for _ in range(5):
        subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True, timeout=120)
