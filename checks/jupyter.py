"""Open notebooks in JupyterLab or JupyterLite, and read what is on the screen."""

from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import v4
from playwright.sync_api import BrowserContext, expect

from tools import ROOT
from tools.website.browser.copies import write_copy

CHAPTERS = sorted(f"notebooks/{path.name}" for path in ROOT.glob("notebooks/*.ipynb"))
START = 300_000  # milliseconds that are ample for Python to start, on a busy machine too

# Each formula, as the characters that MathJax drew.
FORMULAS = """(root) => [...root.querySelectorAll("mjx-assistive-mml")]
  .map((formula) => formula.textContent.replace(/[\\s\\u2061-\\u2064]/g, ""))"""

# Open a notebook with no kernel, and bring each cell into view, since only then is it drawn.
READ = """async (path) => {
  await jupyterapp.restored;
  const panel = await jupyterapp.commands.execute("docmanager:open", {
    path, kernelPreference: { shouldStart: false, canStart: false },
  });
  await panel.context.ready;
  await panel.revealed;
  const undrawn = (cell) => {
    if (cell.isPlaceholder()) return true;
    if (cell.model.type !== "markdown") return false;
    const text = cell.node.querySelector(".jp-RenderedMarkdown")?.textContent;
    return !text || text.includes("$");
  };
  const seen = { formulas: [], unrendered: [], commas: 0, folded: [] };
  for (const [index, cell] of panel.content.widgets.entries()) {
    for (let tries = 0; tries < 100 && undrawn(cell); tries++) {
      panel.content.scrollToItem(index).catch(() => {});
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    if (undrawn(cell)) seen.unrendered.push(index);
    seen.formulas.push(...(FORMULAS)(cell.node));
    for (const output of cell.node.querySelectorAll(".jp-RenderedHTML")) {
      if (/,\\s*,/.test(output.textContent)) seen.commas++;
    }
    seen.folded.push([cell.inputHidden, Boolean(cell.outputHidden)]);
  }
  panel.dispose();
  return seen;
}""".replace("FORMULAS", FORMULAS)

# saving.js wraps `save` as it starts to watch a notebook, and sees only later edits.
OPENED = """(path) => {
  const context = window.jupyterapp?.shell.currentWidget?.context;
  return context?.isReady && context.path === path && Object.hasOwn(context, "save");
}"""


SHOWS = "(text) => jupyterapp.shell.currentWidget.model.toString().includes(text)"


@dataclass
class Reader:
    """One browser, which keeps its storage, and the copy of the site that it visits."""

    context: BrowserContext
    folder: Path
    site: str

    def visit(self, name):
        page = self.context.new_page()
        page.goto(self.site + name)
        return page

    def open(self, path):
        """A notebook in JupyterLite, as its button opens it."""
        lab = self.visit(f"live/lab/index.html?path={path}")
        wait_until_open(lab, path)
        return lab


def wait_until_open(lab, path):
    lab.wait_for_function(OPENED, arg=path, timeout=120_000)


def reload(lab, path):
    """Reload, and wait for the same notebook to be open again."""
    lab.wait_for_function("(path) => new URL(location).searchParams.get('path') === path", arg=path)
    lab.reload()
    wait_until_open(lab, path)


def publish(reader, path, *cells):
    """Put in the reader's site, in place of a notebook, a short one with this code."""
    metadata = nbformat.read(ROOT / CHAPTERS[0], 4).metadata
    notebook = v4.new_notebook(cells=[*map(v4.new_code_cell, cells)], metadata=metadata)
    files = reader.folder / "live/files"
    nbformat.write(notebook, files / path)
    write_copy(files / path, files, path)


def choose(lab, menu, item):
    lab.get_by_role("menuitem", name=menu, exact=True).click()
    lab.locator(".lm-Menu").get_by_text(item, exact=True).click()


def download(lab):
    with lab.expect_download() as started:
        choose(lab, "File", "Download")
    return started.value


def banner(lab):
    return lab.locator("#vlmcsim-banner")


def wait_for_notice(lab, words):
    expect(banner(lab)).to_contain_text(words, timeout=START)


def press(lab, button):
    banner(lab).get_by_role("button", name=button).click()


def wait_for_python(lab):
    wait_for_notice(lab, "Python is ready")


def read(lab, path):
    """What Jupyter shows of a stored notebook."""
    lab.wait_for_function("() => Boolean(window.jupyterapp)", timeout=120_000)
    return lab.wait_for_function(READ, arg=path, timeout=START).json_value()


def assert_reads_as_in_the_book(seen, path, visit):
    page = visit(path.replace(".ipynb", ".html"))
    assert seen["formulas"] == page.eval_on_selector("article.bd-article", FORMULAS), path
    page.close()
    assert (seen["unrendered"], seen["commas"]) == ([], 0), path
    cells = nbformat.read(ROOT / path, 4).cells
    for cell, (no_input, no_output) in zip(cells, seen["folded"], strict=True):
        tags = cell.metadata.get("tags", ())
        assert no_input == ("hide-input" in tags or "hide-cell" in tags), cell.source
        assert no_output == ("hide-cell" in tags and bool(cell.outputs)), cell.source
