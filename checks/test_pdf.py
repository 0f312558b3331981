"""The typeset book, read back from the PDF with Poppler's pdftotext."""

import re
import subprocess
import unicodedata

import nbformat
import pytest

from tools import ROOT, SITE

from .places import STATEMENTS

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
FEWEST_LINES = 6  # a page with less is nearly empty, unless it holds a figure
CLEAR_EDGE = 42  # points, or 15 mm: a printer or a binder may lose what is nearer the edge


@pytest.fixture(scope="module")
def pages():
    command = ["pdftotext", "-layout", SITE / "vlmcsim.pdf", "-"]
    text = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    lines = [[" ".join(line.split()) for line in page.splitlines()] for page in text.split("\f")]
    return ["\n".join(filter(None, page)) for page in lines[:-1]]


@pytest.fixture(scope="module")
def numbered(pages):
    """The pages from Chapter 1 on, by their printed numbers."""
    first = next(k for k, page in enumerate(pages) if "\nIntroduction\n" in page)
    return dict(enumerate(pages[first:], start=1))


@pytest.fixture(scope="module")
def sheets():
    """For each page, its words, each with its distances from the left, top, right and bottom."""
    command = ["pdftotext", "-bbox", SITE / "vlmcsim.pdf", "-"]
    html = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    return [list(placed_words(page)) for page in html.split("<page ")[1:]]


def placed_words(page):
    width, height = map(float, re.match(r'width="(.+?)" height="(.+?)"', page).groups())
    for *box, word in re.findall(
        r'xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)">(.*)<', page
    ):
        left, top, right, bottom = map(float, box)
        yield word, (left, top, width - right, height - bottom)


def prose(path):
    cells = nbformat.read(path, as_version=4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def chapter(numbered, title):
    """The text of the pages that open with a title, or have it as their running head."""
    head = rf"(\d+ )?{title}( \d+)?\n"
    return "\n".join(page for page in numbered.values() if re.match(head, page))


def test_the_front_has_a_title_contents_with_sections_and_a_preface(pages):
    assert pages[0].startswith("Perfect simulation")
    assert pages[1].startswith("Contents\n")
    assert re.search(r"^The partition[ .]+\d+$", "\n".join(pages[1:4]), re.MULTILINE)
    assert any(page.startswith("Preface\n") for page in pages)


def test_a_running_head_names_the_chapter(numbered):
    assert numbered[2].startswith("2 Chapter 1. Introduction\n")


def test_nothing_of_the_screen_or_of_python_is_left(pages, numbered):
    assert not re.findall(r"Try it\.|continued from previous|p\. \?\?", "\n".join(pages))
    chapters = chapter(numbered, r"Chapter \d+\. .*")
    results = [line for line in chapters.splitlines() if not re.search(r"[=(]", line)]
    assert not [line for line in results if re.search(r"\d inf\b|\de-\d", line)]


def test_no_page_is_nearly_empty(pages):
    short = [page for page in pages[1:] if page.count("\n") < FEWEST_LINES]
    assert not [page for page in short if "Plot" not in page]


def test_no_text_is_near_the_edge_of_the_paper(sheets):
    for number, sheet in enumerate(sheets, start=1):
        assert sheet
        assert not [word for word, gaps in sheet if min(gaps) < CLEAR_EDGE], f"sheet {number}"


def test_the_page_number_is_at_one_height_wherever_a_chapter_opens(sheets, numbered):
    heights = set()
    for (number, text), sheet in zip(numbered.items(), sheets[-len(numbered) :], strict=True):
        head = text.splitlines()[0].split()
        if text.endswith(f"\n{number}") and str(number) not in (head[0], head[-1]):
            heights.add(round(min(gaps[-1] for word, gaps in sheet if word == str(number))))
    assert len(heights) == 1


def test_no_plot_floats_past_a_heading_or_a_statement(numbered):
    book = unicodedata.normalize("NFKC", "\n".join(numbered.values()))  # undoes ligatures
    landmark = r"^(?:#{2,3} ([\w ,]+)$|> \*\*(\w+ \d+\.\d+))"
    plots = 0
    for path in NOTEBOOKS:
        source = prose(path)
        for plot in re.finditer(r"^\*(Plot \d+\.\d+\. )", source, re.MULTILINE):
            after = re.search(landmark, source[plot.end() :], re.MULTILINE)
            if after:
                plots += 1
                rest = book[book.index(f"\n{plot[1]}") :]
                rest = re.split(r"\nC(?:HAPTER|hapter) \d+\n", rest)[0]
                line = rf"^{after[1]}$" if after[1] else rf"^{after[2]}(\.| \()"
                assert re.search(line, rest, re.MULTILINE), plot[1]
    assert plots


def test_no_sign_is_set_in_a_font_that_disguises_it(pages):
    book = "\n".join(pages)
    assert re.search(r"title:\sstr\s=\s''", book)
    assert "\N{GREEK SMALL LETTER THETA}" not in book  # that of the formulas is another character


def test_each_numbered_formula_prints_its_number(pages):
    tags = {tag for path in NOTEBOOKS for tag in re.findall(r"\\tag\{(.+?)\}", prose(path))}
    printed = set(re.findall(r"\((\d+(?:\.\d+)?)\)$", "\n".join(pages), re.MULTILINE))
    assert tags and tags <= printed


def test_each_exercise_and_its_answer_give_each_other_s_page(numbered):
    answers = [
        (page, number, int(source))
        for page, text in numbered.items()
        if "Answers to the exercises" in text
        for number, source in re.findall(r"^(\d+) \(p\. (\d+)\)\.", text, re.MULTILINE)
    ]
    assert len(answers) == sum(prose(path).count("<summary>Answer<") for path in NOTEBOOKS)
    for page, number, source in answers:
        assert re.search(rf"^{number}\. ", numbered[source], re.MULTILINE)
        assert f"Answer on p. {page}" in numbered[source] + numbered[source + 1]


def test_the_paper_map_and_the_index_give_the_page_of_a_statement(numbered):
    [page] = [k for k, text in numbered.items() if re.search(r"^Lemma 6\.2\. ", text, re.MULTILINE)]
    row = re.search(r"Lemma 6\.2,.*?p\. (\d+)", chapter(numbered, "Paper map"), re.DOTALL)
    assert int(row[1]) == page
    assert f"Lemma 6.2, {page}" in chapter(numbered, "Index")


def test_the_index_has_every_result(numbered):
    index = unicodedata.normalize("NFKC", chapter(numbered, "Index")).lower()
    names = [label.lower().removeprefix("the ") for label in STATEMENTS]
    assert "algorithm 1" in names
    assert not [name for name in names if not re.search(rf"{re.escape(name)}, \d", index)]


def test_the_index_gives_the_page_of_each_function_s_description(numbered):
    entries = re.findall(r"(\w+) \((exact|examples|plot)\), (\d+)", chapter(numbered, "Index"))
    assert entries
    for name, module, page in entries:
        assert f"vlmcsim.{module}.{name}" in numbered[int(page)]
