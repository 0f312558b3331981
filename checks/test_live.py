"""The notebooks in JupyterLite, on the route that is published, rehearsed on loopback.

`make checks` runs two chapters, the appendix and a problem set, and `make live` runs them all.
"""

import os
import re
import time

import nbformat
import pytest
from playwright.sync_api import expect

from tools import ROOT, SITE
from tools.classroom.sets import SOURCES, STUDENT_COPIES

from . import DESKTOP
from .jupyter import download, wait_for_python
from .submissions import grade, solved

EVERYTHING = bool(os.environ.get("ALL_NOTEBOOKS"))
ALWAYS = ["08_visible_regeneration", "12_your_own_data", "paper_in_code"]
CHAPTERS = sorted(p for p in ROOT.glob("notebooks/*.ipynb") if EVERYTHING or p.stem in ALWAYS)
SETS = list(SOURCES) if EVERYTHING else ["ps3_algorithm2"]

SLOWEST = 1.3  # how many times as long as Chapter 6 a chapter may take

RUN = """async (sources) => {
  const panel = jupyterapp.shell.currentWidget;
  sources.forEach((source, k) => panel.model.cells.get(k).sharedModel.setSource(source));
  await jupyterapp.commands.execute("notebook:clear-all-cell-outputs");
  await jupyterapp.commands.execute("notebook:run-all-cells");
  await panel.context.save();
}"""


@pytest.fixture(scope="module")
def timings():
    """The seconds that each chapter took. `make live` reports them against Chapter 6's."""
    seconds = {}
    yield seconds
    if unit := seconds.get("06_proof_in_pictures"):
        print(f"\nTime against Chapter 6's, which should be at most {SLOWEST}:")
        for name, taken in seconds.items():
            ratio = taken / unit
            print(f"{name:30} {ratio:.2f}", "TOO SLOW" if ratio > SLOWEST else "")


def start(page, button):
    """Press the button, and wait for Python."""
    with page.expect_popup() as opened:
        button.click()
    lab, began = opened.value, time.monotonic()
    wait_for_python(lab)
    print(f"started in {time.monotonic() - began:.0f} s")
    assert not lab.get_by_role("menuitem", name="Nbgrader").count()
    return lab


def run_and_download(lab, sources=()):
    """Run every cell, and take the notebook away as a student would."""
    started = time.monotonic()
    lab.evaluate(RUN, list(sources))
    seconds = time.monotonic() - started
    print(f"ran in {seconds:.0f} s")
    return nbformat.read(download(lab).path(), 4), seconds


def text(cell):
    """What a cell printed or showed. Figures are only counted."""
    outputs = cell.get("outputs", [])
    printed = "".join(o.text for o in outputs if o.output_type == "stream")
    shown = [
        "a figure" if "image/png" in o.data else o.data.get("text/plain")
        for o in outputs
        if o.get("data")
    ]
    errors = [f"{o.ename}: {o.evalue}" for o in outputs if o.output_type == "error"]
    return printed, shown, errors


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_gives_its_stored_text(published, timings, path):
    page = published.visit(f"notebooks/{path.stem}.html")
    button = page.get_by_role("link", name="Run in your browser")
    ran, timings[path.stem] = run_and_download(start(page, button))
    for cell in ran.cells:
        if cell.get("outputs") and "hide-cell" in cell.metadata.get("tags", ()):
            assert cell.metadata.jupyter.outputs_hidden
    assert [*map(text, ran.cells)] == [*map(text, nbformat.read(path, 4).cells)]


@pytest.mark.parametrize("name", SETS)
def test_a_problem_set_done_in_the_browser_is_graded(published, tmp_path, name):
    page = published.visit("book/problem-sets.html")
    answers = solved(STUDENT_COPIES / f"{name}.ipynb")
    lab = start(page, page.locator(f"a.run-in-browser[href*={name}]"))
    lab.evaluate(RUN, [])  # with nothing answered, the first check fails
    failure = lab.locator("[data-mime-type='application/vnd.jupyter.stderr']")
    expect(failure).to_have_text(re.compile(r"^Write \w+ first, and run its cell\.$"))
    done, _ = run_and_download(lab, [cell.source for cell in answers.cells])
    for cell in done.cells:
        printed, _, errors = text(cell)
        assert not errors and ("Passed." in printed) == ('print("Passed.")' in cell.source)
    (row,) = grade(tmp_path, {"student": done}).values()
    assert (row["code_score"], row["status"]) == (row["code_max"], "graded")


def test_a_page_opened_as_a_file_says_so_at_the_button(browser):
    page = browser.new_page(viewport=DESKTOP)
    page.goto((SITE / "notebooks/01_introduction.html").as_uri())
    expect(page.locator("p.run")).to_contain_text("make serve")
    page.close()
