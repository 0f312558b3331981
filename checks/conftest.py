"""The built book, served on loopback and opened in Chromium. Run `make book` first."""

import contextlib
import os
import shutil
import threading

import pytest
from playwright.sync_api import expect, sync_playwright

from tools import SITE
from tools.classroom.sets import write_student_copies
from tools.website.lite import take_python_from
from tools.website.runtime import MIRROR
from tools.website.server import Handler, server

from . import DESKTOP
from .jupyter import Reader

CLASSROOM = "classroom.test"  # a name for loopback that the browser does not take for secure

expect.set_options(timeout=30_000)  # the default of five seconds is too short on a busy machine


@contextlib.contextmanager
def serving(folder, handler=Handler):
    with server(folder, 0, handler) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}/"
        running.shutdown()


def watch(context, allowed, bad):
    """Note missing files in ``bad``. Block requests to other places, and note those too."""

    def block(route):
        bad.append(route.request.url)
        route.abort()

    def note(response):
        # JupyterLite asks the site about each folder that a reader makes, and expects no answer.
        if response.status >= 400 and "/live/api/contents/" not in response.url:
            bad.append(response.url)

    context.route(lambda url: not url.startswith(allowed), block)
    context.on("response", note)


class PublicHost(Handler):
    """Pyodide's host lets any site use its files."""

    def end_headers(self):
        self.send_header("Access-Control-Allow-Origin", "*")
        super().end_headers()


@pytest.fixture(scope="module")
def site():
    """The book sits in a folder of the server, as it does when published."""
    with serving(SITE.parent) as address:
        yield f"{address}{SITE.name}/"


@pytest.fixture(scope="module")
def pyodide_host():
    """A second port, which stands in for Pyodide's public host."""
    assert MIRROR.is_dir(), "Run: python -m tools.runtime --bytecode-only"
    with serving(MIRROR, PublicHost) as address:
        yield address


@pytest.fixture
def published(tmp_path, browser, pyodide_host, bad):
    """A reader of the book as it is published. Only the address of Pyodide's host is changed."""
    folder = shutil.copytree(SITE, tmp_path / "pages" / "vlmcsim")
    take_python_from(folder / "live", pyodide_host)
    with serving(folder.parent) as address, browser.new_context(viewport=DESKTOP) as context:
        reader = Reader(context, folder, f"{address}{folder.name}/")
        watch(context, (reader.site, pyodide_host), bad)
        yield reader
    shutil.rmtree(folder)


@pytest.fixture
def reader(published, pyodide_host):
    """A reader for the checks that need no Python, whose host is cut off."""
    published.context.route(f"{pyodide_host}**", lambda route: route.abort())
    return published


def chromium():
    """The options that launch it."""
    path = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert path, "Put Chromium on PATH, or name it in CHROMIUM."
    # Requests from workers can pass the routes below, so no other name resolves either.
    rules = f"MAP {CLASSROOM} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    options = ["--disable-quic", f"--host-resolver-rules={rules}"]
    return {"executable_path": path, "args": options}


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(**chromium())


@pytest.fixture
def bad():
    """What went wrong on the pages visited. The test fails unless it ends empty."""
    found = []
    yield found
    assert not found


@pytest.fixture
def visit(browser, site, bad):
    """Open pages, noting script errors, missing files and requests to other hosts (blocked)."""
    contexts = []

    def visit(name, viewport=DESKTOP, **options):
        contexts.append(browser.new_context(viewport=viewport, **options))
        page = contexts[-1].new_page()
        watch(contexts[-1], site, bad)
        page.on("pageerror", lambda error: bad.append(error.message))
        page.goto(site + name)
        if options.get("java_script_enabled", True):
            page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        return page

    yield visit
    for context in contexts:
        context.close()


@pytest.fixture(scope="session")
def copies(tmp_path_factory):
    """The student copy of each problem set."""
    return {path.stem: path for path in write_student_copies(tmp_path_factory.mktemp("copies"))}
