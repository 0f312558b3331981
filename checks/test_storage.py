"""Each site on a host has its own store, which begins as a copy of the one that all once shared."""

import contextlib
import json

import pytest
from playwright.sync_api import expect

from . import DESKTOP
from .jupyter import SHOWS, Reader, banner, press, publish, reload, wait_for_notice
from .test_returning import HOLDS, LATER, SET, STORED, WORK, write

DATA = "data.csv"
SAVE_DATA = f"""() => jupyterapp.serviceManager.contents.save(
  "{DATA}", {{ type: "file", format: "base64", content: btoa("wet,dry") }},
)"""
NEW_NOTEBOOK = """async () => {
  return (await jupyterapp.serviceManager.contents.newUntitled({ type: "notebook" })).path;
}"""
DELETE = "(path) => jupyterapp.serviceManager.contents.delete(path)"
OLD_STORE = """async () => {
  const storage = await jupyterapp.serviceManager.contents.defaultDrive.storage;
  const old = storage.createInstance({ name: "vlmcsim", storeName: "files" });
  return Promise.all((await old.keys()).map((key) => old.getItem(key)));
}"""
NO_ROOM_FOR_OLD_WORK = f"""{{
  const put = IDBObjectStore.prototype.put;
  IDBObjectStore.prototype.put = function (value, key) {{
    const isRefused = !localStorage.room && JSON.stringify(value).includes("{WORK}");
    if (isRefused) throw new DOMException("", "QuotaExceededError");
    return put.call(this, value, key);
  }};
}}"""


@pytest.fixture
def sites(published, browser, pyodide_host):
    """One browser, as a reader of two sites on one host. Python's host is cut off."""
    publish(published, SET, "x = 1")
    published.folder.with_name("spring").symlink_to(published.folder)
    addresses = published.site, published.site.replace("/vlmcsim/", "/spring/")
    with browser.new_context(viewport=DESKTOP) as context:
        context.route(f"{pyodide_host}**", lambda route: route.abort())
        yield [Reader(context, published.folder, address) for address in addresses]


@contextlib.contextmanager
def as_released(reader):
    """The site with the store that its earlier releases named."""
    path = reader.folder / "live/jupyter-lite.json"
    today = path.read_text("utf-8")
    config = json.loads(today)
    config["jupyter-config-data"]["contentsStorageName"] = "vlmcsim"
    config["jupyter-config-data"]["disabledExtensions"].append("vlmcsim:migration")
    path.write_text(json.dumps(config), "utf-8")
    yield
    path.write_text(today, "utf-8")


def test_old_work_reaches_both_sites_once_and_nothing_else_crosses(sites):
    autumn, spring = sites
    with as_released(autumn):
        lab = autumn.open(SET)
        write(lab, WORK)
        lab.evaluate(SAVE_DATA)
        untitled = lab.evaluate(NEW_NOTEBOOK)
        before = lab.evaluate(OLD_STORE)
        lab.close()

    first = autumn.open(SET)
    assert first.evaluate(SHOWS, WORK)
    assert first.evaluate(OLD_STORE.replace('"vlmcsim"', 'storage.config("name")')) == before
    assert first.evaluate(NEW_NOTEBOOK) != untitled
    write(first, LATER)

    second = spring.open(SET)
    assert second.evaluate(SHOWS, WORK) and not second.evaluate(SHOWS, LATER)
    second.evaluate(DELETE, SET)
    reload(second, SET)
    assert not second.evaluate(SHOWS, WORK)
    wait_for_notice(second, "Python")
    expect(banner(second)).not_to_contain_text("earlier visits")
    assert first.evaluate(HOLDS, [SET, LATER])
    assert first.evaluate(OLD_STORE) == before


def test_a_copy_that_fails_is_told_and_tried_again_and_overwrites_nothing(sites):
    reader = sites[0]
    with as_released(reader):
        lab = reader.open(SET)
        lab.evaluate(SAVE_DATA)
        write(lab, WORK)
        lab.close()
    reader.context.add_init_script(NO_ROOM_FOR_OLD_WORK)
    lab = reader.open(SET)
    wait_for_notice(lab, "could not all be copied")
    assert lab.evaluate(STORED) == [DATA]
    lab.evaluate(DELETE, DATA)
    write(lab, LATER)

    lab.evaluate("localStorage.room = true")
    press(lab, "Reload and copy again")
    wait_for_notice(lab, "other work on this notebook in “ps3_algorithm2 (earlier copy).ipynb”")
    expect(banner(lab)).not_to_contain_text("could not all be copied")
    earlier = SET.replace(".ipynb", " (earlier copy).ipynb")
    assert sorted(lab.evaluate(STORED)) == [earlier, SET]
    assert lab.evaluate(SHOWS, LATER) and lab.evaluate(HOLDS, [earlier, WORK])
