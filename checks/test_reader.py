"""What a reader sees in JupyterLite before running anything."""

import nbformat
from playwright.sync_api import expect

from tools import ROOT
from tools.classroom.sets import SOURCES, STUDENT_COPIES

from .jupyter import CHAPTERS, assert_reads_as_in_the_book, banner, read, reload, wait_until_open

FOCUS_FAILS = """
  window.usualFocus = HTMLElement.prototype.focus;
  HTMLElement.prototype.focus = () => {};
"""


def test_each_notebook_reads_as_in_the_book(reader, visit):
    lab = reader.visit("live/lab/index.html")
    for path in CHAPTERS:
        assert_reads_as_in_the_book(read(lab, path), path, visit)
    for name in SOURCES:
        seen = read(lab, f"problem-sets/{name}.ipynb")
        assert seen["formulas"] and not seen["unrendered"]
        assert "def own_work" in nbformat.read(STUDENT_COPIES / f"{name}.ipynb", 4).cells[1].source
        assert seen["folded"][1] == [True, False]


def test_the_check_sees_commas_above_a_table(reader):
    path = "notebooks/04_form_of_the_trees.ipynb"
    (reader.folder / "live/files" / path).write_bytes((ROOT / path).read_bytes())
    assert read(reader.visit("live/lab/index.html"), path)["commas"]


def test_no_button_or_link_leads_astray(reader):
    lab = reader.open("notebooks/12_your_own_data.ipynb")
    expect(lab.locator(".jp-NotebookPanel-toolbar").get_by_text("Notebook")).to_have_count(0)
    with lab.expect_popup() as opened:
        lab.get_by_role("link", name="start from its computed stationary law").click()
    expect(opened.value.locator("article h1")).to_contain_text("Sampling")
    opened.value.close()
    lab.get_by_role("link", name="Chapter 8").first.click()
    heading = lab.locator("h2", has_text="A confidence interval for a stationary mean")
    expect(heading).to_be_in_viewport(timeout=60_000)
    reload(lab, "notebooks/08_visible_regeneration.ipynb")  # the address follows the reader


def test_a_notebook_that_opens_without_the_focus_has_its_banner_and_its_address(reader):
    reader.context.add_init_script(FOCUS_FAILS)
    lab = reader.visit(f"live/lab/index.html?path={CHAPTERS[0]}")
    expect(lab.locator(".jp-Notebook h1")).to_be_visible(timeout=120_000)
    assert lab.evaluate("jupyterapp.shell.currentWidget") is None
    lab.evaluate("() => { HTMLElement.prototype.focus = window.usualFocus; }")
    expect(banner(lab)).to_contain_text("Python")
    expect(lab).to_have_url(f"{reader.site}live/lab/index.html?path={CHAPTERS[0]}")


def test_on_a_phone_the_notebook_has_the_screen(reader):
    def assert_room_for(path):
        wait_until_open(lab, path)
        expect(lab.locator("#filebrowser")).to_be_hidden()
        lab.wait_for_timeout(1000)  # JupyterLite shows the file in the list a little later
        assert lab.locator(".jp-NotebookPanel:visible").bounding_box()["width"] > 300

    lab = reader.context.new_page()
    lab.set_viewport_size({"width": 390, "height": 740})
    lab.goto(f"{reader.site}live/lab/index.html?path={CHAPTERS[0]}")
    assert_room_for(CHAPTERS[0])
    assert banner(lab).bounding_box()["height"] < 740 / 4

    lab.locator(".jp-SideBar [data-id=filebrowser]").click()
    lab.locator(".jp-DirListing-item", has_text="02_").dblclick()
    assert_room_for(CHAPTERS[1])
