"""A reader who comes back to JupyterLite finds their work, and the newest edition."""

import json

import nbformat
import pytest
from playwright.sync_api import expect

from tools.website.browser.copies import write_copy

from . import DESKTOP
from .conftest import chromium
from .jupyter import (
    SHOWS,
    Reader,
    banner,
    choose,
    download,
    press,
    publish,
    reload,
    wait_for_notice,
    wait_until_open,
)

CHAPTER, SET = "notebooks/10_final_comments.ipynb", "problem-sets/ps3_algorithm2.ipynb"
NEW_COPY = "problem-sets/ps3_algorithm2 (new copy).ipynb"
NEWS, WORK, LATER = "A sentence of the new edition.", "# my own work, with a θ", "# later work"

ADD = """(source) => {
  jupyterapp.shell.currentWidget.model.sharedModel.insertCell(1, { cell_type: "code", source });
}"""
SAVE = """() => {
  window.saved = false;
  jupyterapp.commands.execute("docmanager:save").then(() => (window.saved = true));
}"""
STORED = """async () => {
  const storage = await jupyterapp.serviceManager.contents.defaultDrive.storage;
  return storage.keys();
}"""
HOLDS = """async ([path, text]) => {
  const file = await jupyterapp.serviceManager.contents.get(path, { content: true });
  return JSON.stringify(file.content).includes(text);
}"""
DRAWN = "jupyterapp.shell.currentWidget.content.widgets.every((cell) => !cell.isPlaceholder())"
STORE = """async ([path, content]) => {
  const { contents } = jupyterapp.serviceManager;
  const made = await contents.newUntitled({ path: "problem-sets", type: "directory" });
  await contents.rename(made.path, path.slice(0, path.lastIndexOf("/")));
  await contents.save(path, { type: "notebook", format: "json", content });
}"""


def unsaved(lab):
    return lab.locator(".lm-TabBar-tab.jp-mod-dirty")


def write(lab, work):
    """Add a cell and save, as Ctrl-S does. A save that meets a conflict opens a dialog."""
    lab.evaluate(ADD, work)
    lab.evaluate(SAVE)
    lab.wait_for_function("window.saved || document.querySelector('.jp-Dialog')", timeout=120_000)
    assert not lab.locator(".jp-Dialog").all_inner_texts()


def type_in(lab, text):
    lab.locator(".jp-CodeCell .cm-content:visible").first.click()
    lab.keyboard.press("End")
    lab.keyboard.insert_text(text)


def leave_a_copy(reader, path, work=""):
    lab = reader.open(path)
    write(lab, work)
    lab.close()


def republish(reader, path, news=NEWS):
    files = reader.folder / "live/files"
    notebook = nbformat.read(files / path, 4)
    notebook.cells[0].source += f"\n\n{news}"
    nbformat.write(notebook, files / path)
    write_copy(files / path, files, path)


def test_an_edit_outlasts_a_reload_with_no_ctrl_s(reader):
    publish(reader, CHAPTER, "x = 1")
    lab = reader.open(CHAPTER)
    wait_for_notice(lab, "Python")
    type_in(lab, WORK)
    expect(unsaved(lab)).to_have_count(1)
    expect(unsaved(lab)).to_have_count(0)
    reload(lab, CHAPTER)
    assert lab.evaluate(SHOWS, WORK)

    # With the delayed save out of the way, only the running of the cell can save this.
    wait_for_notice(lab, "Python")
    lab.evaluate("""() => {
      const usual = setTimeout;
      window.setTimeout = (action, delay) => (delay >= 1000 ? 1 : usual(action, delay));
    }""")
    type_in(lab, LATER)
    lab.keyboard.press("Control+Enter")
    expect(unsaved(lab)).to_have_count(0)
    reload(lab, CHAPTER)
    assert lab.evaluate(SHOWS, LATER)
    expect(banner(lab)).not_to_contain_text("revised")


def test_ctrl_s_during_a_slow_save_is_not_taken_for_a_change_on_disk(reader):
    publish(reader, CHAPTER, "x = 1")
    lab = reader.open(CHAPTER)
    wait_for_notice(lab, "Python")
    lab.evaluate("""() => {
      const { contents } = jupyterapp.serviceManager, usual = contents.save.bind(contents);
      contents.save = async (...what) => {
        const model = await usual(...what);
        window.written = true;
        await new Promise((resolve) => setTimeout(resolve, 3000));
        return model;
      };
    }""")
    lab.evaluate(ADD, WORK)
    lab.wait_for_function("window.written")
    write(lab, LATER)
    assert lab.evaluate(HOLDS, [CHAPTER, LATER])


def test_a_run_that_never_ended_costs_a_chapter_no_plot(reader):
    plots = "jupyterapp.shell.currentWidget.model.toString().split('image/png').length - 1"
    lab = reader.open(CHAPTER)
    wait_for_notice(lab, "could not be fetched")
    published = lab.evaluate(plots)
    assert published
    lab.evaluate("() => void jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
    choose(lab, "Run", "Run All Cells")
    write(lab, "")
    assert not lab.evaluate(HOLDS, [CHAPTER, "image/png"])
    reload(lab, CHAPTER)
    lab.wait_for_function(f"{plots} === {published}")


def test_a_reload_keeps_the_readers_place(reader):
    path = "notebooks/09_algorithm2_and_simulation.ipynb"
    lab = reader.open(path)
    wait_for_notice(lab, "could not be fetched")  # this notice moves the notebook down
    lab.wait_for_function(DRAWN, timeout=120_000)  # until then, it may be too short to scroll
    heading = lab.locator(".jp-Notebook h2", has_text="Step through it")
    title = lab.locator(".jp-Notebook h1")
    heading.evaluate("heading => heading.scrollIntoView()")
    reload(lab, path)
    reload(lab, path)  # at once, while the notebook is still on its way to the place
    lab.wait_for_function(DRAWN, timeout=120_000)
    expect(heading).to_be_in_viewport(timeout=60_000)
    expect(title).not_to_be_in_viewport()

    lab.mouse.move(DESKTOP["width"] / 2, DESKTOP["height"] / 2)
    lab.mouse.wheel(0, -100_000)
    expect(title).to_be_in_viewport(timeout=60_000)
    reload(lab, path)
    lab.wait_for_function(DRAWN, timeout=120_000)
    expect(title).to_be_in_viewport()


def test_a_deleted_copy_gives_way_to_a_clean_one_at_a_reload(reader):
    lab = reader.open(CHAPTER)
    write(lab, WORK)
    lab.locator(".jp-DirListing-item", has_text="10_final").click(button="right")
    lab.locator(".lm-Menu [data-command='filebrowser:delete']").click()
    lab.locator(".jp-Dialog .jp-mod-accept").click()
    expect(lab.locator(".jp-NotebookPanel")).to_have_count(0)
    reload(lab, CHAPTER)
    assert not lab.evaluate(SHOWS, WORK)


def test_a_second_tab_overwrites_nothing(reader):
    publish(reader, CHAPTER, "x = 1")
    first, second = reader.open(CHAPTER), reader.open(CHAPTER)
    wait_for_notice(second, "Python")
    write(first, WORK)
    second.evaluate("() => dispatchEvent(new Event('focus'))")  # a headless tab never loses it
    second.wait_for_function(SHOWS, arg=WORK)

    write(first, LATER)
    second.evaluate(ADD, "# meanwhile")
    wait_for_notice(second, "changed in another tab")
    assert second.evaluate(HOLDS, [CHAPTER, LATER])
    press(second, "Keep them in a copy")
    wait_until_open(second, CHAPTER.replace(".ipynb", " (your copy).ipynb"))
    assert second.evaluate(SHOWS, "# meanwhile") and second.evaluate(HOLDS, [CHAPTER, LATER])


def test_with_storage_blocked_the_reader_is_told_and_can_download(reader, browser, tmp_path):
    profile = tmp_path / "profile"
    (profile / "Default").mkdir(parents=True)
    blocked = {"profile": {"default_content_setting_values": {"cookies": 2}}}
    (profile / "Default/Preferences").write_text(json.dumps(blocked))
    launch = browser.browser_type.launch_persistent_context
    with launch(profile, viewport=DESKTOP, **chromium()) as context:
        lab = Reader(context, reader.folder, reader.site).open(SET)
        wait_for_notice(lab, "nothing will be kept")
        lab.evaluate(ADD, LATER)
        with lab.expect_download() as started:
            press(lab, "Download")
        assert LATER in started.value.path().read_text("utf-8")
        wait_for_notice(lab, "Python is ready")
        expect(banner(lab)).not_to_contain_text("is kept")
        lab.goto(f"{reader.site}search.html?q=coupling lemma")
        expect(lab.locator("ul.search a").first).to_contain_text("coupling lemma", timeout=60_000)


@pytest.mark.parametrize("path", [CHAPTER, SET])
def test_a_copy_that_was_not_written_in_gives_way_to_the_new_edition(reader, path):
    lab = reader.open(path)
    wait_for_notice(lab, "Python")
    lab.wait_for_timeout(3000)  # longer than a change waits to be saved
    assert not unsaved(lab).count() and not lab.evaluate(STORED)
    write(lab, "")
    republish(reader, path)
    reload(lab, path)
    lab.wait_for_function(SHOWS, arg=NEWS)
    expect(unsaved(lab)).to_have_count(0)
    assert lab.evaluate(STORED) == [path]
    if path == SET:
        wait_for_notice(lab, "has been revised")


def test_an_edited_chapter_is_kept_beside_the_new_edition(reader):
    leave_a_copy(reader, CHAPTER, WORK)
    republish(reader, CHAPTER)
    lab = reader.open(CHAPTER)
    lab.wait_for_function(SHOWS, arg=NEWS)
    press(lab, "Open your copy")
    kept = CHAPTER.replace(".ipynb", " (your copy).ipynb")
    wait_until_open(lab, kept)
    reload(lab, kept)
    assert lab.evaluate(SHOWS, WORK) and not lab.evaluate(SHOWS, NEWS)


@pytest.mark.parametrize("stamped", [True, False], ids=["stamped", "from an earlier release"])
def test_each_copy_of_a_revised_problem_set_leads_to_the_other(reader, stamped):
    published = reader.folder / "live/files" / SET
    if not stamped:
        notebook = json.loads(published.read_text("utf-8"))
        del notebook["metadata"]["vlmcsim"]
        published.write_text(json.dumps(notebook), "utf-8")
    leave_a_copy(reader, SET, WORK)
    republish(reader, SET)
    lab = reader.open(SET)
    wait_for_notice(lab, "been revised")
    assert lab.evaluate(SHOWS, WORK) and not lab.evaluate(SHOWS, NEWS)
    press(lab, "Open the new copy")
    wait_until_open(lab, NEW_COPY)
    write(lab, LATER)
    tab = lab.locator(".lm-TabBar-tabLabel", has_text="(new copy)")
    assert tab.evaluate("label => label.scrollWidth <= label.clientWidth")
    assert download(lab).suggested_filename.endswith("ps3_algorithm2 (new copy).ipynb")
    press(lab, "Open the earlier copy")
    wait_for_notice(lab, "Your newer work is in")
    lab.close()

    republish(reader, SET, "And a third edition.")
    lab = reader.open(SET)  # as the book's button does
    wait_for_notice(lab, "Your newer work is in “ps3_algorithm2 (new copy).ipynb”")
    assert download(lab).suggested_filename.endswith("ps3_algorithm2.ipynb")
    press(lab, "Open your newer work")
    wait_until_open(lab, NEW_COPY)
    assert lab.evaluate(SHOWS, LATER) and lab.evaluate(SHOWS, NEWS)
    press(lab, "Open the new copy")
    wait_until_open(lab, NEW_COPY.replace("copy", "copy 2"))
    assert lab.evaluate(HOLDS, [SET, WORK]) and lab.evaluate(HOLDS, [NEW_COPY, LATER])


def test_a_renamed_copy_of_the_old_edition_is_never_called_the_newer_work(reader):
    renamed = "problem-sets/mine.ipynb"
    lab = reader.open(SET)
    write(lab, WORK)
    lab.evaluate("(paths) => jupyterapp.serviceManager.contents.rename(...paths)", [SET, renamed])
    lab.close()
    republish(reader, SET)
    leave_a_copy(reader, SET, LATER)
    lab = reader.open(SET)
    wait_for_notice(lab, "You have also worked in an earlier one, “mine.ipynb”")
    press(lab, "Open the earlier copy")
    wait_for_notice(lab, "Your newer work is in “ps3_algorithm2.ipynb”")
    write(lab, "# back in the old copy")
    reload(lab, renamed)
    wait_for_notice(lab, "You have also worked in a newer one")


def test_work_in_a_released_folder_of_revisions_is_found_whole(reader):
    lab = reader.open(SET)
    write(lab, WORK)
    republish(reader, SET)
    notebook = json.loads((reader.folder / "live/files" / SET).read_text("utf-8"))
    notebook["cells"][-1]["source"] += LATER
    folder = f"problem-sets/revised-{notebook['metadata']['vlmcsim']['edition']}"
    lab.evaluate(STORE, [SET.replace("problem-sets", folder), notebook])
    reload(lab, SET)
    press(lab, "Open your newer work")
    wait_until_open(lab, NEW_COPY)
    found = nbformat.read(download(lab).path(), 4).cells
    assert [cell.source for cell in found] == [cell["source"] for cell in notebook["cells"]]
    assert sorted(lab.evaluate(STORED)) == sorted([SET, NEW_COPY])
