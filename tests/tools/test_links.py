"""Mentions become links, in a small book built for the purpose."""

import io
import re

import pytest
from bs4 import BeautifulSoup
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace

from tools.website.links.mentions import mentions

PAGES = {
    "index": "# Book\n\n```{toctree}\n:glob:\nnotebooks/*\nglossary\n```",
    "notebooks/01_first": r"""# 1. First

Cut time into **blocks**.

> **Theorem 1.1 (announced).** Theorem 1.1 is stated twice.

> **The coupling lemma.** It holds.

$$x = 1 \tag{1.1}$$

*Plot 1.1. A picture.*

## Exercises

**1.** Prove Theorem 1.1.
""",
    "notebooks/02_second": """# 2. Second

## Theorem 1.1

> **Theorem 1.1.** In full.
""",
    "glossary": "# Glossary\n\n```{glossary}\nblock (of sites)\n  Some sites. Chapter 1.\n```",
}


def build(folder, text, builder="html"):
    """Build with ``text`` as Chapter 3, and return the warnings."""
    (folder / "notebooks").mkdir()
    for name, source in (PAGES | {"notebooks/03_third": f"# 3. Third\n\n{text}"}).items():
        (folder / f"{name}.md").write_text(source, encoding="utf-8")
    settings = {
        "extensions": ["myst_parser", "tools.website.links"],
        "myst_enable_extensions": ["dollarmath"],
        "project": "book",
    }
    warnings = io.StringIO()
    with docutils_namespace():
        folders = folder, None, folder / "out", folder / "trees"
        Sphinx(*folders, builder, settings, status=None, warning=warnings).build()
    return warnings.getvalue()


def links(folder, name):
    page = BeautifulSoup((folder / f"out/{name}.html").read_text("utf-8"), "html.parser")
    return [(link.text, link["href"]) for link in page.select("a.mention")]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Chapters 7 and 8, or Chapter 10.", ["Chapter 7", "Chapter 8", "Chapter 10"]),
        ("Chapters 1, 2, 4", ["Chapter 1", "Chapter 2", "Chapter 4"]),
        ("In Chapter 5, 3 of them", ["Chapter 5"]),
        ("Plots 8.1 and 8.15.", ["Plot 8.1", "Plot 8.15"]),
        ("Corollaries 5.1 and 5.2", ["Corollary 5.1", "Corollary 5.2"]),
        ("Exercise 2", ["Exercise 2 of Chapter 3"]),
        ("Exercise 2 of Chapter 10", ["Exercise 2 of Chapter 10", "Chapter 10"]),
        ("Chapter 10’s Exercise 2", ["Chapter 10", "Exercise 2 of Chapter 10"]),
        ("By (6.3), but not f(6.3) or (0.5)", ["(6.3)"]),
        ("By (23), but not f(2), (0) or Lalley (1986)", ["(23)"]),
        ("the renewal theorem for the depth", ["renewal theorem for the depth"]),
        ("the renewal theorem, the Borel–Cantelli lemma, the same lemma", []),
        ("their Theorem 4.1", []),
    ],
)
def test_what_counts_as_a_mention(text, names):
    found = mentions(text, ["renewal theorem for the depth"], chapter=3)
    assert [mention.name for mention in found] == names


def test_each_mention_leads_to_its_place(tmp_path):
    text = (
        "Theorem\n1.1, the coupling lemma, (1.1), Plot 1.1, Exercise 1 of [Chapter 1](01_first.md)."
        " Not `Lemma 9.9`, $(9.9)$ or Chapter 3, but Chapter 2.\n\n## Lemma 9.9"
    )
    assert build(tmp_path, text) == ""
    assert links(tmp_path, "notebooks/03_third") == [
        ("Theorem\n1.1", "02_second.html#theorem-1-1-stated"),
        ("coupling lemma", "01_first.html#coupling-lemma"),
        ("(1.1)", "01_first.html#formula-1-1"),
        ("Plot 1.1", "01_first.html#plot-1-1"),
        ("Exercise 1", "01_first.html#exercise-1"),
        ("Chapter 2", "02_second.html"),
    ]
    assert links(tmp_path, "notebooks/01_first") == [("Theorem 1.1", "#theorem-1-1")]
    assert links(tmp_path, "glossary") == [("Chapter 1", "notebooks/01_first.html#term-blocks")]


def test_a_mention_that_leads_nowhere_is_a_warning(tmp_path):
    """``make book`` and ``make pdf`` fail on any warning."""
    names = [
        "Lemma 1.1",
        "Plot 1.2",
        "Chapter 4",
        "(1.2)",
        "block lemma",
        "Exercise 2 of Chapter 1",
    ]
    text = "; ".join(names).replace("block", "the block")
    text += "\n\n```{glossary}\ncycle\n  It is not in bold in Chapter 2.\n```"
    found = re.findall(r"leads nowhere: (.*?), in", build(tmp_path, text))
    assert found == [*names, "the term cycle in Chapter 2"]


def test_the_paper_s_equations_and_subsections_get_anchors_where_they_are_first_named(tmp_path):
    text = (
        "## Blocks\n\n*The paper's §6.3.*\n\nBy (19).\n\nThese are the paper's (19) and (20).\n\n"
        "The paper's (19) again.\n\n$$x \\tag{19}$$\n\n$$y \\tag{20}$$"
    )
    assert build(tmp_path, text) == ""
    html = (tmp_path / "out/notebooks/03_third.html").read_text("utf-8")
    anchored = {p["id"]: p.text for p in BeautifulSoup(html, "html.parser").select("p[id]")}
    assert anchored == {
        "section-6-3": "The paper’s §6.3.",
        "paper-equation-19": "These are the paper’s (19) and (20).",
    }
    assert links(tmp_path, "notebooks/03_third")[0] == ("(19)", "#formula-19")


def test_a_number_used_twice_on_a_page_is_a_warning(tmp_path):
    assert "already a Plot 3.1" in build(tmp_path, "*Plot 3.1. One.*\n\n*Plot 3.1. Two.*")


def test_the_pdf_has_the_links_and_an_index_of_definitions(tmp_path):
    text = "Theorem 1.1, the coupling lemma, (1.1), Plot 1.1, Exercise 1 of Chapter 1."
    assert build(tmp_path, text, "latex") == ""
    tex = (tmp_path / "out/book.tex").read_text("utf-8")
    targets = re.findall(r"\\hyperref\[(.*?)\]", tex)
    assert len(targets) == 8
    assert all(tex.count(rf"\label{{{target}}}") == 1 for target in targets)
    entries = re.findall(r"\\index\{(.*?)@", tex)
    statements = ["Theorem 1.1", "announced (Theorem 1.1)", "coupling lemma", "Theorem 1.1"]
    assert entries == ["block (of sites)", *statements]
    assert r"\sphinxstylestrong{" in tex[: tex.index(r"\index{block")].splitlines()[-1]
