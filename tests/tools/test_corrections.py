"""A term's corrections, on real grades folders. Only the running of the notebooks is left out."""

import functools
import io
import os
import re
import shlex
import shutil
import sys
import threading
from urllib.request import urlopen

import nbformat
import pytest
from nbformat import v4

from tools import merge as merge_command
from tools.classroom import autograde, grading, tables
from tools.classroom.layout import kind, tag
from tools.classroom.marking import marking_page, serve
from tools.classroom.marks import COLUMNS, read_rows
from tools.classroom.merging import merge
from tools.classroom.sets import create_course
from tools.classroom.sheet import save
from tools.classroom.term import read_term

pytestmark = pytest.mark.filterwarnings("ignore:Object of type <Submitted")  # from nbgrader

NAME, OTHER = "ps2_renewal_sampler", "ps1_context_trees"
ROSTER = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz (3000),Problem set 2 (3002)
    Points Possible,,,,,10.00,20.00
"One, Alpha",101,S1,aone,A,7.00,
"Two, Beta",102,S2,btwo,A,8.00,
"Three, Gamma",103,S3,gthree,A,,
"""
ALPHA, BETA, GAMMA = "One, Alpha", "Two, Beta", "Three, Gamma"
#: In a written answer, it makes the check of question 5 time out, which costs 3 of the 14 marks.
SLOW = "slow"


@pytest.fixture(scope="module")
def courses(tmp_path_factory):
    @functools.cache
    def course_of(*names):
        course = tmp_path_factory.mktemp("course")
        create_course(course, list(names))
        return course

    return course_of


@pytest.fixture
def blank_course(courses):
    return courses(NAME)


def run(course, key, name, _):
    notebook = nbformat.read(autograde.notebook_path(course, "submitted", key, name), 4)
    slow = any(cell.source == SLOW for cell in notebook.cells)
    for cell in notebook.cells:
        if kind(cell) == "test":
            cell.execution_count = 1
        if slow and tag(cell) == "ps2-q5-test":
            cell.outputs = [v4.new_output("error", ename="CellTimeoutError", evalue="")]
    path = autograde.notebook_path(course, "autograded", key, name)
    path.parent.mkdir(parents=True)
    nbformat.write(notebook, path)
    with autograde.gradebook(course) as book:
        book.add_student(key)
        book.add_submission(name, key)
    return ""


@pytest.fixture
def grade(tmp_path, courses, blank_course, monkeypatch):
    """Grade files, each given as its bytes or as the text of its first written answer."""

    def copy_course(course, names):
        shutil.copytree(courses(*names), course, dirs_exist_ok=True)

    monkeypatch.setattr(grading, "create_course", copy_course)
    monkeypatch.setattr(autograde, "_run", run)

    def notebook(answer, title):
        copy = nbformat.read(blank_course / "release" / NAME / f"{NAME}.ipynb", 4)
        copy.cells[0].source = title.format(copy.cells[0].source)
        next(cell for cell in copy.cells if kind(cell) == "written").source = answer
        return nbformat.writes(copy).encode()

    def grade(files, folder="grades", roster=ROSTER, title="{}"):
        download = tmp_path / f"{folder}-download"
        download.mkdir()
        for name, content in files.items():
            is_raw = isinstance(content, bytes)
            (download / name).write_bytes(content if is_raw else notebook(content, title))
        (download / ".roster.csv").write_text(roster, "utf-8")
        grading.grade(download, tmp_path / folder, 60, download / ".roster.csv" if roster else None)
        return tmp_path / folder

    return grade


def edit(path, change):
    rows = tables.read(path, [])
    changed = list(filter(None, map(change, rows)))
    tables.write(path, (changed or rows)[0], changed)


def correct(out, file, **cells):
    edit(out / "grades.csv", lambda row: row | cells if row["file"] == file else row)


def delete(out, file):
    edit(out / "grades.csv", lambda row: row["file"] != file and row)


def mark_all(out, mark="2"):
    edit(out / "by_hand.csv", lambda row: row | {"mark": mark})


def totals(*folders, **options):
    return {row["student"]: row["total"] for row in merge(*folders, **options)}


def status(out, student):
    return next(r["status"] for r in tables.read(out / "totals.csv", []) if r["student"] == student)


def pages(out):
    """The text of each page, by the student's part of its name. grades.csv must list just these."""
    found = sorted(out.glob(f"feedback/*-{NAME}.html"))
    assert found == sorted(out / row["feedback"] for row in tables.read(out / "grades.csv", []))
    return {page.stem.removesuffix(f"-{NAME}"): page.read_text("utf-8") for page in found}


def open_page(*folders):
    return marking_page(read_term(list(folders)))


def as_released(out, version):
    """Take from a folder what the release that wrote this version of it did not have."""
    later = {"graded_as", "student_id"} if version == 1 else {"graded_as"}
    for name in ("grades.csv", "by_hand.csv"):
        edit(out / name, lambda row: {column: row[column] for column in row if column not in later})
    if version < 3:
        shutil.rmtree(out / "originals")
    if version == 1:
        (out / "by_hand.csv").unlink()
        open_page(out)


@pytest.mark.parametrize("version", [1, 2, 3, None])
@pytest.mark.parametrize("derive", [merge, open_page])
def test_a_moved_file_takes_its_marks_and_its_page_along(grade, version, derive):
    out = grade({"aone.ipynb": "first", "btwo.ipynb": "second"})
    if version:
        as_released(out, version)
    mark_all(out)
    (out / "feedback/notes.html").write_text("the instructor's own")
    correct(out, "aone.ipynb", student="103")
    if version != 1:
        correct(out, "aone.ipynb", student_id="")
    derive(out)
    assert list(pages(out)) == ["Three__Gamma_103", "Two__Beta_102"]
    page = pages(out)["Three__Gamma_103"]
    assert f"<h1>{GAMMA}" in page and "<p>first</p>" in page and "Total: 18 / 20" in page
    assert totals(out) == {ALPHA: None, BETA: 18, GAMMA: 18}
    for name in ("by_hand.csv", "marks.csv"):
        assert {row["student"] for row in tables.read(out / name, [])} == {BETA, GAMMA}
    assert (out / "feedback/notes.html").exists()


def test_two_students_files_can_be_swapped(grade):
    out = grade({"aone.ipynb": "first", "btwo.ipynb": "second"})
    edit(out / "by_hand.csv", lambda row: row | {"mark": "1" if row["student"] == ALPHA else "3"})
    correct(out, "aone.ipynb", student="btwo", student_id="")
    correct(out, "btwo.ipynb", student="aone", student_id="")
    for _ in range(2):
        assert totals(out) == {ALPHA: 20, BETA: 16, GAMMA: None}
        assert "<p>second</p>" in pages(out)["One__Alpha_101"]


def test_an_assigned_file_loses_its_doubt(grade):
    out = grade({"nobody.ipynb": "text"})
    assert "fits no" in pages(out)["nobody"]
    correct(out, "nobody.ipynb", student="103")
    for page in (open_page(out), pages(out)["Three__Gamma_103"]):
        assert GAMMA in page and "fits no" not in page and "check by hand" not in page


def test_a_stray_file_assigned_to_a_marked_student_is_a_second_version(grade):
    out = grade({"aone.ipynb": "first", "nobody.ipynb": "second"})
    edit(out / "by_hand.csv", lambda row: row | {"mark": "2" * (row["student"] == ALPHA)})
    assert totals(out)[ALPHA] == 18
    correct(out, "nobody.ipynb", student="101")
    assert totals(out)[ALPHA] is None and "2 versions" in status(out, ALPHA)
    assert not any("Total:" in page for page in pages(out).values())
    mark_all(out, "3")
    delete(out, "aone.ipynb")
    assert totals(out)[ALPHA] == 20 and status(out, ALPHA) == "complete"
    (page,) = pages(out).values()
    assert "<p>second</p>" in page and "version" not in page


def test_a_deleted_row_can_be_put_back_with_its_marks(grade):
    out = grade({"aone.ipynb": "first", "btwo.ipynb": "second"})
    mark_all(out)
    before = (out / "grades.csv").read_bytes()
    delete(out, "aone.ipynb")
    assert totals(out)[ALPHA] is None and list(pages(out)) == ["Two__Beta_102"]
    (out / "grades.csv").write_bytes(before)
    assert totals(out)[ALPHA] == 18


def test_a_second_download_needs_only_its_new_work_marked(grade):
    first = grade({"aone.ipynb": "first"})
    mark_all(first)
    merge(first)
    late = grade({"aone.ipynb": "first", "btwo.ipynb": "second"}, "late")
    shown = re.findall("<h3>(.*?)</h3>", open_page(first, late))
    assert shown == [f"{ALPHA} 101", f"{BETA} 102"] * 2
    edit(late / "by_hand.csv", lambda row: row | {"mark": "3" * (row["student"] == BETA)})
    assert totals(first, late) == {ALPHA: 18, BETA: 20, GAMMA: None}
    assert "Total: 18 / 20" in pages(late)["One__Alpha_101"]
    combined = (first.parent / "grades-combined/totals.csv").read_bytes()
    assert (first / "totals.csv").read_bytes() == (late / "totals.csv").read_bytes() == combined


def test_a_copy_shows_its_marks_while_a_stray_file_holds_back_the_total(grade):
    first = grade({"aone.ipynb": "first"})
    mark_all(first)
    late = grade({"aone.ipynb": "first", "aone and btwo.ipynb": "second"}, "late")
    assert totals(first, late)[ALPHA] is None
    assert "Not final: 18 / 20" in pages(late)["One__Alpha_101"]


def test_a_merge_removes_the_copies_of_a_roster_that_it_no_longer_has(grade, tmp_path):
    out = grade({"aone.ipynb": "first"})
    merge(out)
    (tmp_path / "fresh.txt").write_text(ROSTER)
    merge(out, roster=tmp_path / "fresh.txt")
    assert sorted(p.name for p in out.glob("roster*")) == ["roster_import.txt", "roster_totals.txt"]


class Canvas:
    """A gradebook that reads a file by Canvas's rules: a blank cell is a change like any other."""

    def __init__(self, path):
        self.path = path
        path.write_text(ROSTER)
        self.rows = tables.read(path, [])

    def export(self):
        tables.write(self.path, self.rows[0], self.rows)
        return self.path

    def upload(self, out):
        for row in tables.read(out / "roster_import.csv", []):
            assert list(row) == [*list(self.rows[0])[:5], "Problem set 2 (3002)"]
            mark = row["Problem set 2 (3002)"]
            own = next(own for own in self.rows if own["ID"] == row["ID"])
            own["Problem set 2 (3002)"] = mark and f"{float(mark):.2f}"
        return [row["Problem set 2 (3002)"] for row in self.rows[1:]]


def test_the_circle_of_export_import_late_work_and_import(grade, tmp_path, capsys):
    canvas = Canvas(tmp_path / "export.csv")
    first = grade({"aone.ipynb": "first"})
    mark_all(first)
    merge(first)
    canvas.rows[3]["Problem set 2 (3002)"] = "12.00"  # entered after the export
    assert canvas.upload(first) == ["18.00", "", "12.00"]

    late = grade({"aone.ipynb": "again", "btwo.ipynb": "second"}, "late")
    mark_all(late, "3")
    merge(first, late, roster=canvas.export())
    assert f"{ALPHA} has no final total for {NAME}, so 18.00 is kept." in capsys.readouterr().out
    assert canvas.upload(tmp_path / "grades-combined") == ["18.00", "20.00", "12.00"]

    delete(first, "aone.ipynb")
    merge(first, late, roster=canvas.export())
    assert f"{ALPHA}'s {NAME} changes from 18.00 to 20." in capsys.readouterr().out
    assert canvas.upload(tmp_path / "grades-combined") == ["20.00", "20.00", "12.00"]


def test_an_unfinished_folder_is_refused(grade, tmp_path, monkeypatch):
    def interrupted(course, key, *others):
        if key.startswith("Two"):
            raise KeyboardInterrupt
        return run(course, key, *others)

    monkeypatch.setattr(autograde, "_run", interrupted)
    with pytest.raises(KeyboardInterrupt):
        grade({"aone.ipynb": "first", "btwo.ipynb": "second"})
    out = tmp_path / "grades"
    for derive in (merge, open_page):
        with pytest.raises(ValueError, match="did not finish"):
            derive(out)
    # Earlier releases wrote each row as it was graded.
    (out / "grades.csv").write_text(f"student,problem_set,status,feedback\na,{NAME},graded,a\n")
    with pytest.raises(ValueError, match="did not finish"):
        merge(out)


@pytest.mark.parametrize("file", ["aone.pdf", "aone.ipynb", "aone.zip"])
def test_a_file_that_cannot_be_run_is_marked_by_hand_or_sent_again(grade, file):
    out = grade({file: b"%PDF", "btwo.ipynb": "second"})
    assert open_page(out).count(f"<h3>{ALPHA}") == 6
    assert totals(out)[ALPHA] is None
    late = grade({"aone.ipynb": "again"}, "late")
    mark_all(late)
    assert totals(out, late)[ALPHA] == 18
    assert open_page(out, late).count(f"<h3>{ALPHA}") == 2
    open_page(out)
    edit(out / "by_hand.csv", lambda row: row | {"mark": row["max"]})
    assert totals(out)[ALPHA] == 20 and "Total: 20 / 20" in pages(out)["One__Alpha_101"]


def test_a_scan_alone_is_marked_once_its_set_is_typed(grade):
    out = grade({"aone.pdf": b"%PDF"})
    assert totals(out)[ALPHA] is None and "type its problem_set" in status(out, ALPHA)
    correct(out, "aone.pdf", problem_set="ps2", code_score="10")
    assert open_page(out).count("<form") == 2
    mark_all(out)
    assert totals(out)[ALPHA] == 14


def test_a_code_score_above_the_most_is_counted_and_named(grade, capsys):
    out = grade({"aone.ipynb": "first"})
    mark_all(out, "3")
    correct(out, "aone.ipynb", code_score="20")
    warning = f"{ALPHA}, aone.ipynb: code_score is 20, out of 14."
    assert totals(out)[ALPHA] == 26
    assert warning in capsys.readouterr().out and warning in open_page(out)


def type_in(out, question, column, text):
    (row,) = (r for r in read_rows(out / "by_hand.csv", COLUMNS) if r["question"] == question)
    save(out, row | {"column": column, "was": row[column], "now": text})


def test_an_overruled_code_score_outranks_a_confirmed_mark(grade, capsys):
    out = grade({"aone.ipynb": SLOW})
    mark_all(out)
    correct(out, "aone.ipynb", code_score="12")
    type_in(out, "q5", "mark", "0")
    assert "code_score 12 overrules" in open_page(out)
    assert totals(out)[ALPHA] == 16 and "code_score 12 overrules" in capsys.readouterr().out


def test_a_mark_that_disagrees_with_formgrader_leaves_the_page_open(grade):
    out = grade({"aone.ipynb": "first"})
    with autograde.gradebook(out / "course") as book:
        book.find_grade("ps2-q1-written", NAME, NAME, "One__Alpha_101").manual_score = 1
        book.db.commit()
    type_in(out, "q1", "mark", "3")
    assert "3 in by_hand.csv and 1 in Formgrader" in open_page(out)
    with pytest.raises(ValueError, match="3 in by_hand.csv and 1 in Formgrader"):
        merge(out)


@pytest.mark.parametrize("title", ["{}\n\nWith Delta", "With Delta\n\n{}", "# Problem set 2 Delta"])
def test_what_was_typed_in_the_title_cell_is_shown(grade, blank_course, title):
    out = grade({"aone.ipynb": "first"}, title=title)
    ours = nbformat.read(blank_course / "release" / NAME / f"{NAME}.ipynb", 4).cells[0].source
    last_words = re.findall(r"[a-z ]{20,}", ours)[-1].strip()
    for page in (open_page(out), pages(out)["One__Alpha_101"]):
        assert "Delta</p>" in page and last_words not in page


@pytest.mark.parametrize("text", ["'-1' is not a symbol", "- a list", "=1+1", "'=1", "-f'(x)", "'"])
def test_a_comment_is_kept_as_typed_and_is_never_a_formula(tmp_path, text):
    tables.write(tmp_path / "sheet.csv", ["comment"], [{"comment": text}])
    assert tables.read(tmp_path / "sheet.csv", []) == [{"comment": text}]
    assert (tmp_path / "sheet.csv").read_text("utf-8-sig").splitlines()[1].startswith("'")


def test_a_quotation_typed_in_the_sheet_keeps_its_apostrophe(tmp_path):
    (tmp_path / "sheet.csv").write_text("comment\n'-1' is not a symbol\n")
    assert tables.read(tmp_path / "sheet.csv", []) == [{"comment": "'-1' is not a symbol"}]


def test_a_roster_that_was_given_stays_in_force(grade, tmp_path):
    out = grade({"dfour.ipynb": "enrolled late", "aone.ipynb": "first"})
    mark_all(out)
    correct(out, "dfour.ipynb", student="104")
    export = tmp_path / "export.csv"
    export.write_text(ROSTER.replace("8.00,", "8.00,17.00") + '"Four, Delta",104,S4,dfour,A,,\n')
    merge(out, roster=export)
    before = pages(out), (out / "roster_import.csv").read_text()
    export.write_text("")
    with pytest.raises(ValueError, match="empty"):
        merge(out, roster=export)
    open_page(out)
    assert totals(out)["Four, Delta"] == 18
    assert (pages(out), (out / "roster_import.csv").read_text()) == before


def test_a_platforms_file_is_assigned_when_the_roster_comes_after_grading(grade, tmp_path):
    stray = "someone_999_5001_ps2.ipynb"
    out = grade({stray: "first", "twobeta_102_5002_ps2.ipynb": "second"}, roster="")
    mark_all(out)
    (tmp_path / "export.csv").write_text(ROSTER)
    assert totals(out, roster=tmp_path / "export.csv")[ALPHA] is None
    correct(out, stray, student="101")
    assert totals(out) == {ALPHA: 18, BETA: 18, GAMMA: None}


def test_with_no_roster_a_moved_file_gives_nobody_two_totals(grade):
    moved = "onealpha_101_5001_ps2.ipynb"
    out = grade({moved: "first", "twobeta_102_5002_ps2.ipynb": "second"}, roster="")
    mark_all(out)
    correct(out, moved, student="twobeta", student_id="")
    assert [row["total"] for row in merge(out)] == [None, None]


def test_the_set_of_a_marked_scan_can_be_corrected(grade):
    out = grade({"aone.pdf": b"%PDF", "btwo.ipynb": "second"})
    mark_all(out)
    correct(out, "aone.pdf", problem_set="ps1")
    assert totals(out)[ALPHA] is None and "ps1: q1" in status(out, ALPHA)


def test_a_scan_with_only_a_code_score_gives_way_to_a_notebook(grade):
    out = grade({"aone.pdf": b"%PDF", "btwo.ipynb": "second"})
    correct(out, "aone.pdf", code_score="10")
    late = grade({"aone.ipynb": "again"}, "late")
    mark_all(late)
    assert totals(out, late)[ALPHA] == 18


def test_decimal_marks_add_up_as_on_paper(grade):
    out = grade({"aone.ipynb": "first"})
    mark_all(out, "0.1")
    correct(out, "aone.ipynb", code_score="13.7")
    assert totals(out)[ALPHA] == 13.9
    assert "-0.3" in [row["mark"] for row in tables.read(out / "marks.csv", [])]


COLUMN = "Problem set 2 (3002)"


def test_an_import_keeps_the_instructors_changes_and_takes_a_regrade(grade, tmp_path, capsys):
    canvas = Canvas(tmp_path / "export.csv")
    out = grade({"aone.ipynb": "first", "btwo.ipynb": "second", "gthree.ipynb": "third"})
    mark_all(out)
    merge(out)
    assert canvas.upload(out) == ["18.00"] * 3
    canvas.rows[1][COLUMN] = "16.00"  # for lateness
    mark_all(out, "2.5")
    merge(out)  # never imported
    mark_all(out, "3")
    for _ in range(2):
        merge(out, roster=canvas.export())
        said = capsys.readouterr().out
        assert "is 16.00 in the gradebook and 20 here" in said and "clear that cell" in said
        assert canvas.upload(out) == ["16.00", "20.00", "20.00"]
    canvas.rows[1][COLUMN] = ""
    merge(out, roster=canvas.export())
    assert canvas.upload(out) == ["20.00"] * 3 and not capsys.readouterr().out


def test_a_released_folders_totals_are_known_to_be_ours(grade, tmp_path):
    out = grade({"aone.ipynb": "first"}, roster="")
    mark_all(out)
    merge(out)
    (out / "course/totals_written.csv").unlink()
    mark_all(out, "3")
    merge(out)
    (tmp_path / "export.csv").write_text(ROSTER.replace("7.00,", "7.00,18.00"))
    merge(out, roster=tmp_path / "export.csv")
    assert tables.read(out / "roster_import.csv", [])[1][COLUMN] == "20"


def test_a_list_of_university_ids_meets_canvass_export(grade, tmp_path, capsys):
    own = "Name,ID\nAlpha One,S1\nBeta Two,S2\nDelta Four,S4\n"
    files = {"Alpha One.ipynb": "first", "Delta Four.ipynb": "left", "nobody.ipynb": "stray"}
    out = grade(files, roster=own)
    mark_all(out)
    assert totals(out, roster=Canvas(tmp_path / "export.csv").path)[ALPHA] == 18
    said = capsys.readouterr().out
    assert re.findall("note: (.*) has work but", said) == ["Delta Four S4", "? nobody"]


def test_a_notebook_of_another_set_counts_only_once_its_set_is_typed(grade, courses, capsys):
    wrong = "onealpha_101_5001_x.ipynb"
    notebook = (courses(OTHER, NAME) / "release" / OTHER / f"{OTHER}.ipynb").read_bytes()
    files = {wrong: notebook, "twobeta_102_5002_x.ipynb": "b", "threegamma_103_5003_x.ipynb": "c"}
    out = grade(files)
    mark_all(out)
    capsys.readouterr()
    assert totals(out) == {ALPHA: None, BETA: 18, GAMMA: 18}
    assert OTHER not in (out / "roster_import.csv").read_text()
    for said in (capsys.readouterr().out, open_page(out), status(out, ALPHA)):
        assert "notebook of set 1 may have been handed in for set 2" in said
    correct(out, wrong, problem_set="ps1")
    assert "may have been" not in open_page(out)
    mark_all(out)
    assert merge(out)[0][OTHER] is not None
    correct(out, wrong, problem_set="")
    late = grade({"aone.ipynb": "the right one"}, "late")
    mark_all(late)
    assert totals(out, late)[ALPHA] == 18


def test_a_notice_is_printed_in_an_encoding_that_lacks_the_name(grade, monkeypatch):
    out = grade({"aone.ipynb": "first"}, roster=ROSTER.replace("Alpha", "Łalpha"))
    mark_all(out)
    export = out.parent / "export.csv"
    export.write_text(ROSTER.replace("Alpha", "Łalpha").replace("7.00,", "7.00,EX"), "utf-8")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    merge(out, roster=export)
    assert rb"One, \u0141alpha's ps2_renewal_sampler is EX" in sys.stdout.buffer.getvalue()


def test_reloading_the_marking_page_leaves_the_newer_roster_in_force(grade, tmp_path):
    out = grade({"aone.ipynb": "first"}, roster="")
    old, new = tmp_path / "old.csv", tmp_path / "new.csv"
    old.write_text(ROSTER)
    new.write_text(ROSTER.replace("Alpha", "Renamed"))
    server, address = serve([out], 0, old)
    threading.Thread(target=server.serve_forever, daemon=True).start()

    def load():
        with urlopen(address) as reply:
            return reply.read().decode()

    with server:
        first = load()
        merge(out, roster=new)
        second = load()
        server.shutdown()
    assert ALPHA in first and "One, Renamed" in second and "One, Renamed" in totals(out)


def test_each_of_two_versions_names_the_other(grade):
    out = grade({"aone.ipynb": "first", "aone (1).ipynb": "again", "btwo.ipynb": "second"})
    others = re.findall(r"also handed in (.*?\.ipynb)", open_page(out))
    assert others == ["aone.ipynb", "aone (1).ipynb"] * 2
    delete(out, "aone.ipynb")
    assert "also handed in" not in open_page(out)


def test_a_repeated_notebook_is_listed_once_and_is_no_other_version(grade):
    first = grade({"aone.ipynb": "first"})
    late = grade({"aone.ipynb": "first", "aone (1).ipynb": "first"}, "late")
    for mark in ("", "2"):
        mark_all(first, mark)
        merge(first, late)
        assert "also handed in" not in open_page(first, late)
        for out in (late, first.parent / "grades-combined"):
            assert len(tables.read(out / "marks.csv", [])) == 6
    assert {row["folder"] for row in tables.read(out / "marks.csv", [])} == {str(first)}


def test_the_next_steps_name_the_folders(grade, tmp_path, monkeypatch, capsys):
    grade({"aone.ipynb": "first"}, "set two")
    grade({"btwo.ipynb": "second"}, "late")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["merge", "set two", "late", "--out", "term"])
    merge_command.main()
    step = shlex.split(capsys.readouterr().out.partition("fresh export: ")[2])
    assert step == ["make", "merge", "OUT='set two' late", "INTO=term", "ROSTER=export.csv"]
    assert f"make merge OUT={tmp_path / 'late'}" in open_page(tmp_path / "late")


def test_scans_alone_are_graded_outside_the_venv(grade, monkeypatch):
    monkeypatch.setenv("PATH", os.defpath)
    assert (grade({"aone.pdf": b"%PDF"}) / "by_hand.csv").exists()
