"""The banner follows Python through slow starts, failures and restarts.

A start is slow, so each check takes a long route with one browser.
"""

import threading
import zipfile

import pytest
from playwright.sync_api import expect

from tools.website import runtime
from tools.website.lite import WHEEL, add_wheels, take_python_from
from tools.website.server import Handler

from . import DESKTOP
from .conftest import CLASSROOM, PublicHost, serving
from .jupyter import (
    SHOWS,
    START,
    Reader,
    banner,
    choose,
    press,
    publish,
    wait_for_notice,
    wait_for_python,
)
from .test_returning import HOLDS

CHAPTER = "notebooks/01_introduction.ipynb"
SET = "problem-sets/ps3_algorithm2.ipynb"
AN_HOUR_PASSES = "() => { const now = Date.now; Date.now = () => now() + 3_600_000; }"
KERNEL = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
ERROR_OF = f"async (code) => (await {KERNEL}.requestExecute({{ code }}).done).content.evalue ?? ''"
LOADED_BY_PYODIDE = """from importlib.metadata import distribution
assert distribution("{name}").read_text("INSTALLER"), "unpacked by us"
"""
COMPLETIONS = f"""async (code) => {{
  const reply = await {KERNEL}.requestComplete({{ code, cursor_pos: code.length }});
  return reply.content.matches;
}}"""
RUN_AS = """(source) => {
  jupyterapp.shell.currentWidget.model.sharedModel.cells[0].source = source;
  jupyterapp.commands.execute("notebook:run-all-cells");
}"""
SAVING_FAILS = """() => {
  jupyterapp.serviceManager.contents.save = () => Promise.reject(new Error("No room"));
}"""
# Notes how the first cell's output ends when the next save is nearly over.
SAVING_IS_SLOW = """() => {
  const { contents } = jupyterapp.serviceManager;
  contents.save = async (...what) => {
    await new Promise((resolve) => setTimeout(resolve, 1000));
    const { outputs } = jupyterapp.shell.currentWidget.model.cells.get(0).toJSON();
    window.shownWhileSaving ??= outputs.flatMap(({ text }) => text).join("").slice(-10);
    return Object.getPrototypeOf(contents).save.apply(contents, what);
  };
}"""
# This fails for a module that has to be compiled, since its loader is given no compiler.
FROM_BYTECODE = """
import copy, importlib
loader = copy.copy(importlib.import_module("{name}").__spec__.loader)
loader.source_to_code = None
loader.get_code("{name}")
"""


@pytest.fixture
def host(published):
    """Pyodide's host, which answers only while its gate is open, and can lose files."""

    class Unreliable(PublicHost):
        gate, lost = threading.Event(), ()

        def do_GET(self):
            self.gate.wait()
            if self.path.lstrip("/").startswith(self.lost):
                self.send_error(404)
            else:
                super().do_GET()

    Unreliable.gate.set()
    with serving(runtime.MIRROR, Unreliable) as address:
        take_python_from(published.folder / "live", address)
        yield Unreliable
        Unreliable.gate.set()


@pytest.fixture
def reader(published, browser):
    """A reader whose browser has a cache, which Playwright turns off wherever it watches."""
    with browser.new_context(viewport=DESKTOP) as context:
        yield Reader(context, published.folder, published.site)


def wait_for_output(lab, text):
    expect(lab.locator(".jp-OutputArea-output", has_text=text)).to_be_visible(timeout=START)


def test_from_a_slow_start_through_an_endless_loop_to_a_restart(reader, host):
    publish(reader, CHAPTER, "import vlmcsim.plot; print(6 * 7)", "while True: pass")
    host.lost = ("scipy", "jedi")  # a start, and the drawings, need neither
    host.gate.clear()
    lab = reader.open(CHAPTER)
    wait_for_notice(lab, "Please wait while Python starts")
    expect(banner(lab)).to_contain_text("Run All Cells")
    choose(lab, "Run", "Run All Cells")
    wait_for_notice(lab, "Your cells will then run")
    lab.evaluate(AN_HOUR_PASSES)
    wait_for_notice(lab, "slow to start")
    host.gate.set()
    wait_for_output(lab, "42")
    expect(banner(lab)).to_be_empty()

    lab.evaluate(
        "() => jupyterapp.shell.currentWidget.model.sharedModel.cells[1].source += ' # oh'"
    )
    choose(lab, "Kernel", "Interrupt Kernel")
    wait_for_notice(lab, "Restart Kernel will. Your text is safe")
    host.lost = ("",)
    press(lab, "Restart Kernel")
    wait_for_notice(lab, "Python could not be fetched")
    assert lab.evaluate(SHOWS, "# oh")

    host.lost = ("scipy",)
    press(lab, "Try again")
    wait_for_python(lab)
    use_scipy = "from scipy import linalg; assert linalg.det([[2, 0], [0, 3]]) == 6"
    assert "scipy could not be fetched" in lab.evaluate(ERROR_OF, use_scipy)
    host.lost = ()
    assert not lab.evaluate(ERROR_OF, use_scipy)
    assert not lab.evaluate(ERROR_OF, LOADED_BY_PYODIDE.format(name="numpy"))
    assert "by us" in lab.evaluate(ERROR_OF, LOADED_BY_PYODIDE.format(name="scipy"))
    assert "upper" in lab.evaluate(COMPLETIONS, "str(1).upp")
    for name in ("IPython", "numpy", "pandas", "matplotlib.pyplot"):
        assert not lab.evaluate(ERROR_OF, FROM_BYTECODE.format(name=name))
    assert "not callable" in lab.evaluate(ERROR_OF, FROM_BYTECODE.format(name="vlmcsim"))

    choose(lab, "Kernel", "Shut Down Kernel")
    wait_for_notice(lab, "Python is shut down")
    for part in ("pyodide.asm.wasm", "pillow"):
        host.gate.clear()
        host.lost = (part,)
        press(lab, "Start Python" if part.endswith("wasm") else "Try again")
        wait_for_notice(lab, "Please wait")
        host.gate.set()
        wait_for_notice(lab, "Python could not be fetched")


def test_a_cancelled_run_leaves_the_offer_to_run(reader, host):
    publish(reader, CHAPTER, "print(6 * 7)")
    host.gate.clear()
    lab = reader.open(CHAPTER)
    wait_for_notice(lab, "Please wait")
    choose(lab, "Run", "Run All Cells")
    wait_for_notice(lab, "Your cells will then run")
    choose(lab, "Kernel", "Interrupt Kernel")
    wait_for_notice(lab, "Please wait")
    host.gate.set()
    wait_for_python(lab)
    choose(lab, "Kernel", "Restart Kernel and Run All Cells…")
    lab.locator(".jp-Dialog .jp-mod-reject").click()
    press(lab, "Run All Cells")
    wait_for_output(lab, "42")
    expect(banner(lab)).to_be_empty()


class Untyped(Handler):
    """Knows no type for .mjs, like Debian 12's nginx, nor for .wasm, like an older one."""

    gate = threading.Event()
    extensions_map = Handler.extensions_map | dict.fromkeys(
        [".mjs", ".wasm"], "application/octet-stream"
    )

    def do_GET(self):
        if self.path.endswith(".wasm"):
            self.gate.wait()
        super().do_GET()


def run_as(lab, source):
    """Change the first cell, and run it at once."""
    lab.evaluate(RUN_AS, source)


def test_on_a_classroom_server_from_an_early_check_to_a_loop_that_prints_for_ever(reader):
    runtime.install(reader.folder / "live")
    publish(reader, SET, "%%check\npass")
    with serving(reader.folder, Untyped) as address:
        reader.site = address.replace("127.0.0.1", CLASSROOM)
        try:
            lab = reader.open(SET)
            wait_for_notice(lab, "cannot see uploaded files")
            wait_for_notice(lab, "plain HTTP")
            choose(lab, "Run", "Run All Cells")
            wait_for_notice(lab, "Your cells will then run")
        finally:
            Untyped.gate.set()
        wait_for_output(lab, "Run the folded cell at the top first")

        lab.evaluate(SAVING_FAILS)
        run_as(lab, "for i in range(5000): print(i + 1)")
        lab.locator(".jp-Dialog .jp-mod-reject").click()
        wait_for_output(lab, "4999 5000")
        wait_for_notice(lab, "could not be saved")

        lab.evaluate(SAVING_IS_SLOW)
        run_as(lab, "while True: print('again')")
        wait_for_output(lab, "too long to show")
        assert lab.evaluate("window.shownWhileSaving") == "4999\n5000\n"
        choose(lab, "Kernel", "Restart Kernel…")
        lab.locator(".jp-Dialog .jp-mod-accept").click()
        wait_for_notice(lab, "Please wait")
        assert lab.evaluate(HOLDS, [SET, "while True"])


class Pages(Handler):
    """Lets a browser keep each file for a while without asking again, as GitHub Pages does."""

    def send_header(self, name, value):
        super().send_header(name, "max-age=3600" if name == "Cache-Control" else value)


def test_a_republished_chapter_gets_the_new_library_of_the_same_version(reader, tmp_path):
    live = reader.folder / "live"
    runtime.install(live)  # so this also runs with no host but the site's
    asked = []
    reader.context.on("request", lambda request: asked.append(request.url))
    with serving(reader.folder, Pages) as reader.site:
        publish(reader, CHAPTER, "import vlmcsim; print(6 * 7)")
        lab = reader.open(CHAPTER)
        wait_for_python(lab)
        assert not lab.locator(".jp-mod-dirty.lm-TabBar-tab").count()
        press(lab, "Run All Cells")
        wait_for_output(lab, "42")
        lab.close()

        wheel = tmp_path / WHEEL.name
        wheel.write_bytes(WHEEL.read_bytes())
        with zipfile.ZipFile(wheel, "a") as archive:
            archive.writestr("vlmcsim/added.py", "NEWS = 'from the new wheel'")
        add_wheels(live, wheel)
        publish(reader, CHAPTER, "from vlmcsim import added; print(added.NEWS)")
        lab = reader.open(CHAPTER)
        wait_for_python(lab)
        press(lab, "Run All Cells")
        wait_for_output(lab, "from the new wheel")
    assert any(url.endswith("pyodide.mjs") for url in asked)
    assert all(url.removeprefix("blob:").startswith(reader.site) for url in asked)
