"""Work that is not where the book's button leads, or not saved at all, still reaches its reader."""

import nbformat
import pytest
from playwright.sync_api import expect

from .jupyter import (
    SHOWS,
    banner,
    choose,
    download,
    press,
    publish,
    reload,
    wait_for_notice,
    wait_until_open,
)
from .test_returning import ADD, CHAPTER, HOLDS, LATER, SET, STORED, WORK, unsaved, write

STORAGE_IS_FULL = """() => {
  IDBObjectStore.prototype.put = () => { throw new DOMException("", "QuotaExceededError"); };
}"""
# As another tab's save would, this makes the stored notebook newer than the open one.
SAVE_ELSEWHERE = """async ([path, source]) => {
  const { contents } = jupyterapp.serviceManager;
  const file = await contents.get(path, { content: true });
  file.content.cells[0].source = source;
  await contents.save(path, file);
}"""
DUPLICATE = "(path) => jupyterapp.serviceManager.contents.copy(path, 'problem-sets')"
IS_WHOLE = "(name) => name.scrollWidth <= name.clientWidth"


def text_of(downloaded):
    return "\n".join(cell.source for cell in nbformat.read(downloaded.path(), 4).cells)


def listed(lab, name):
    return lab.locator(".jp-DirListing-itemText", has_text=name)


def download_from_the_list(lab, name):
    listed(lab, name).click(button="right")
    with lab.expect_download() as started:
        lab.locator(".lm-Menu").get_by_text("Download", exact=True).click()
    return started.value


def test_with_storage_full_each_download_gives_what_is_on_the_screen(reader):
    publish(reader, SET, "x = 1")
    lab = reader.open(SET)
    write(lab, WORK)
    lab.evaluate(STORAGE_IS_FULL)
    lab.evaluate(ADD, LATER)
    wait_for_notice(lab, "could not be saved")
    lab.locator(".jp-Dialog .jp-mod-reject").click()
    with lab.expect_download() as started:
        press(lab, "Download")
    for downloaded in started.value, download(lab), download_from_the_list(lab, "ps3_"):
        assert text_of(downloaded) == f"x = 1\n{LATER}\n{WORK}"
    assert "renewal" in text_of(download_from_the_list(lab, "ps2_"))  # which is not open


def test_a_conflict_keeps_both_sides_in_one_copy_and_the_next_visit_leads_to_it(reader):
    copy = CHAPTER.replace(".ipynb", " (your copy).ipynb")
    publish(reader, CHAPTER, "x = 1")
    lab = reader.open(CHAPTER)
    wait_for_notice(lab, "Python")
    lab.evaluate(SAVE_ELSEWHERE, [CHAPTER, WORK])
    lab.evaluate(ADD, LATER)
    wait_for_notice(lab, "changed in another tab")
    assert LATER in text_of(download(lab))
    banner(lab).get_by_role("button", name="Keep them in a copy").dblclick(delay=30)
    wait_until_open(lab, copy)
    expect(listed(lab, "(your copy)")).to_have_count(1)
    assert listed(lab, "(your copy)").evaluate(IS_WHOLE)
    lab.evaluate(SAVE_ELSEWHERE, [CHAPTER, f"{WORK}, continued"])
    lab.close()

    lab = reader.open(CHAPTER)
    wait_for_notice(lab, "other work on this notebook in “10_final_comments (your copy).ipynb”")
    assert sorted(lab.evaluate(STORED)) == [copy, CHAPTER]
    assert lab.evaluate(SHOWS, WORK)
    press(lab, "Open that work")
    wait_until_open(lab, copy)
    assert lab.evaluate(SHOWS, LATER)


def test_an_upload_with_other_work_is_told_of_and_a_backup_is_not(reader, tmp_path):
    publish(reader, SET, "x = 1")
    lab = reader.open(SET)
    write(lab, WORK)
    lab.evaluate(DUPLICATE, SET)
    write(lab, "# after the backup")
    notebook = nbformat.read(download(lab).path(), 4)
    nbformat.write(notebook, tmp_path / "same.ipynb")
    notebook.cells[0].source = LATER
    nbformat.write(notebook, tmp_path / "home.ipynb")
    lab.evaluate("() => jupyterapp.commands.execute('filebrowser:go-to-path', { path: '/' })")
    for name in "same.ipynb", "home.ipynb":
        with lab.expect_file_chooser() as asked:
            lab.get_by_title("Upload Files").first.click()
        asked.value.set_files(tmp_path / name)
        expect(listed(lab, name)).to_be_visible()
    lab.close()

    lab = reader.open(SET)
    wait_for_notice(lab, "You have other work on this notebook in “home.ipynb”.")
    press(lab, "Open that work")
    wait_until_open(lab, "home.ipynb")
    assert lab.evaluate(SHOWS, LATER)


def test_run_all_with_no_python_leaves_an_edited_chapter_its_plots(reader):
    plots = "jupyterapp.shell.currentWidget.model.toString().split('image/png').length - 1"
    lab = reader.open(CHAPTER)
    published = lab.evaluate(plots)
    assert published
    lab.evaluate(ADD, WORK)
    choose(lab, "Run", "Run All Cells")
    wait_for_notice(lab, "could not be fetched")
    choose(lab, "Run", "Run All Cells")
    expect(unsaved(lab)).to_have_count(0)
    assert lab.evaluate(HOLDS, [CHAPTER, WORK])
    reload(lab, CHAPTER)
    assert lab.evaluate(plots) == published


@pytest.mark.parametrize(
    ("script", "part"),
    [
        ("python.js", "_kernelAPIClient"),
        ("saving.js", "defaultDrive"),
        ("migration.js", "defaultDrive"),
        ("plugins.js", "@jupyterlab/mainmenu"),
    ],
)
def test_a_part_that_jupyterlite_renames_does_not_silence_the_warning(reader, script, part):
    path = reader.folder / "live/reader" / script
    code = path.read_text("utf-8")
    assert part in code
    path.write_text(code.replace(part, f"{part}Renamed"), "utf-8")
    publish(reader, SET, "x = 1")
    lab = reader.open(SET)
    write(lab, WORK)  # so the opening is over: storage that fills during it fails the load
    lab.evaluate(STORAGE_IS_FULL)
    lab.evaluate(ADD, LATER)
    wait_for_notice(lab, "could not be saved")
