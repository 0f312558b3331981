"""The start of Python in a browser: ``python -m benchmarks.browser [OTHER_SITE]``.

It times the built book beside a bare kernel, and beside another build of the book if one is given.
Each run is a new browser's first visit, on loopback. The sites take turns, so that they share the
machine's load. Run ``make checks`` first.
"""

import argparse
import contextlib
import os
import shutil
import statistics
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import nbformat
import psutil
from playwright.sync_api import BrowserType, sync_playwright

from tools import SITE
from tools.website.browser.copies import write_copy
from tools.website.lite import configure, take_python_from
from tools.website.runtime import MIRROR
from tools.website.server import server

FIRST = "notebooks/01_introduction.ipynb"
STAGES = "ready", "first output", "last output", "Run All"
_TIMEOUT = 900_000  # milliseconds
_OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
_RUN_ALL = """async () => {
  await jupyterapp.commands.execute("notebook:clear-all-cell-outputs");
  jupyterapp.commands.execute("notebook:run-all-cells").then(() => (window.finished = true));
}"""
_OUTPUTS = (
    "[...jupyterapp.shell.currentWidget.model.cells].flatMap((c) => c.outputs?.toJSON() ?? [])"
)


def _clocks() -> tuple[float, float]:
    """The time, and the processor time that the browser has used."""
    used = 0.0
    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.NoSuchProcess):
            used += sum(process.cpu_times()[:4])  # with its children that have ended
    return time.monotonic(), used


def _visit(chromium: BrowserType, address: str) -> dict[str, list[float]]:
    """For each stage, its seconds by both clocks. All but the last count from the click."""
    path = os.environ.get("CHROMIUM") or shutil.which("chromium")
    with chromium.launch(executable_path=path, args=_OFFLINE) as browser:
        page = browser.new_page()
        page.set_default_timeout(_TIMEOUT)
        click = _clocks()
        page.goto(address)
        ready_text = "document.body.querySelector('#vlmcsim-banner')?.textContent"
        page.wait_for_function(f"{ready_text}.includes('Python is ready')", polling=100)
        ready = _clocks()
        page.evaluate(_RUN_ALL)
        page.wait_for_function(f"{_OUTPUTS}.length", polling=100)
        output = _clocks()
        page.wait_for_function("window.finished", polling=100)
        end = _clocks()
        if errors := page.evaluate(f"{_OUTPUTS}.filter((output) => output.ename)"):
            raise RuntimeError(f"{address} failed: {errors}")
    spans = (click, ready), (click, output), (click, end), (ready, end)
    return {
        stage: [after - before for before, after in zip(*span, strict=True)]
        for stage, span in zip(STAGES, spans, strict=True)
    }


def _lay_out(root: Path, other: Path | None, notebook: str) -> list[str]:
    """Copy each JupyterLite under ``root``, beside one Pyodide. Returns their folders' names."""
    shutil.copytree(MIRROR, root / "pyodide")
    sites = {"other": other} if other else {}
    for name, site in (sites | {"this": SITE, "bare": SITE}).items():
        live = shutil.copytree(site / "live", root / name)
        if (live / "reader/kernel.js").exists():
            take_python_from(live, "../pyodide/")
        else:  # a build that loads every package at the start
            configure(live, pyodideUrl="/pyodide/pyodide.mjs")
    bare = root / "bare"
    comm = next(bare.glob("wheels/comm-*.whl")).name  # without it the kernel does not start
    options = {"indexURL": "../pyodide/", "packages": [f"/bare/wheels/{comm}"]}
    configure(bare, pyodideUrl="/pyodide/pyodide.mjs", loadPyodideOptions=options)
    short = nbformat.read(bare / "files" / notebook, 4)
    short.cells = [nbformat.v4.new_code_cell("print(1)")]
    nbformat.write(short, bare / "files" / notebook)
    write_copy(bare / "files" / notebook, bare / "files", notebook)
    return [*sites, "bare", "this"]  # the ratios are to the first


@contextlib.contextmanager
def _browsing(root: Path) -> Iterator[tuple[BrowserType, str]]:
    with server(root, 0) as running, sync_playwright() as playwright:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield playwright.chromium, f"http://127.0.0.1:{running.server_port}"
        running.shutdown()


def _report(runs: dict[str, list[dict[str, list[float]]]]) -> None:
    base = next(iter(runs))
    print(f"\nMedian seconds, and the median and range of the ratio to {base!r} within a round.")
    print("| Site | Stage | Elapsed | Ratio | Processor | Ratio |\n|---|---|---|---|---|---|")
    for name, visits in runs.items():
        for stage in STAGES:
            row = [name, stage]
            for clock in (0, 1):
                seconds = [visit[stage][clock] for visit in visits]
                ratios = [s / b[stage][clock] for s, b in zip(seconds, runs[base], strict=True)]
                spread = f"{statistics.median(ratios):.2f} ({min(ratios):.2f}-{max(ratios):.2f})"
                row += [f"{statistics.median(seconds):.1f}", spread]
            print("|", " | ".join(row), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", nargs="?", type=Path, help="another build's _build/html")
    parser.add_argument("--notebook", default=FIRST)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as root, _browsing(Path(root)) as (chromium, address):
        names = _lay_out(Path(root), options.other, options.notebook)
        runs: dict[str, list[dict[str, list[float]]]] = {name: [] for name in names}
        for number in range(options.rounds):
            for name in reversed(names) if number % 2 else names:
                visit = _visit(chromium, f"{address}/{name}/lab/index.html?path={options.notebook}")
                runs[name].append(visit)
                print(name, {stage: [round(s, 1) for s in visit[stage]] for stage in STAGES})
    _report(runs)


if __name__ == "__main__":
    main()
