"""Files go to the one row of the roster that they fit, and totals go back in the roster's form."""

import pytest

from tools.classroom.grading import collect
from tools.classroom.importing import with_totals
from tools.classroom.roster import read_roster

from .test_download import PS1, STAMP, zipped

CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section
    Points Possible,,,,
"Óne, Álpha",1,70001,aone,A
"Two, Beta",2,70002,b_two@example.edu,A
"Same, Name",3,1003,same3,A
"Same, Name",4,70004,same4,A
"""
FILES = {
    "onealpha_1_1003_ps1.ipynb": "1",
    "late/samename_LATE_4_1003_ps1.ipynb": "4",
    "nickname_2_9001_Alpha One.ipynb": "2",
    "twobeta_1_9001_x.ipynb": None,
    "twobeta_99_9001_x.ipynb": None,
    "Alpha One_2_assignsubmission_file/x.ipynb": "1",
    "Name Same_3_assignsubmission_file/x.ipynb": None,
    f"Set_1_b_two_{STAMP}_x.ipynb": "2",
    "2-70002 - Alpha One - Mar 1, 2026 1020 AM/x.ipynb": "1",
    "Homework 2/ONE ALPHA - ps1.ipynb": "1",
    "ps1-submissions/ps1-aone/ps1_context_trees.ipynb": "1",
    "ps1-submissions/ps1-aone-other/ps1_context_trees.ipynb": None,
    "tuesday/beta_two_final (1).ipynb": "2",
    "Name Same 70004.ipynb": "4",
    "1003.ipynb": "3",
    "Name Same.ipynb": None,
    "Name Same 3.ipynb": None,
    "submission_70001/x.ipynb": None,
    "Gamma Alpha One.ipynb": None,
    "Alpha One and Beta Two.ipynb": None,
    "Alpha One/Beta Two.ipynb": None,
}


@pytest.mark.parametrize(("path", "expected"), FILES.items())
def test_a_file_is_matched_or_left_for_the_instructor(tmp_path, path, expected):
    (tmp_path / "roster.csv").write_text(CANVAS, "utf-8")
    (tmp_path / "class.zip").write_bytes(zipped({path: PS1}))
    (row,) = collect(tmp_path / "class.zip", tmp_path / "roster.csv")
    if expected:
        assert (row.student_id, row.status) == (expected, "graded")
    else:
        assert row.student.startswith("? ") and row.status.startswith("check by hand")


def test_canvas_may_export_the_names_apart(tmp_path):
    roster = "LastName,FirstName,ID,SIS Login ID,Section\nSame,Name,3,s3,A\nSame,Name,4,s4,A\n"
    (tmp_path / "roster.csv").write_text(roster)
    files = {"samename_4_1003_x.ipynb": PS1, "samename_5_1004_x.ipynb": PS1}
    (tmp_path / "class.zip").write_bytes(zipped(files))
    rows = collect(tmp_path / "class.zip", tmp_path / "roster.csv")
    assert [(r.student, r.student_id) for r in rows] == [("Name Same", "4"), ("? samename 5", "")]


WHO, POINTS = "Student,ID,SIS Login ID,Section", "    Points Possible,,,"
EXPORTS = {
    "Canvas": (
        "utf-8",
        f'{WHO}\n{POINTS}\n"Óne, A",1,a,S\n"Two, B",2,b,S\n',
        f'{WHO},ps1_x\n{POINTS},20\n"Óne, A",1,a,S,7.5\n"Two, B",2,b,S,\n',
    ),
    "Canvas, with a column waiting": (
        "utf-8",
        f"{WHO},Problem set 1 (9)\n{POINTS},20\nA,1,a,S,\n",
        f"{WHO},Problem set 1 (9)\n{POINTS},20\nA,1,a,S,7.5\n",
    ),
    "Canvas, with a filled column": (
        "utf-8",
        f"{WHO},Problem set 1 (9)\n{POINTS},20.00\nA,1,a,S,3.00\nB,2,b,S,17.00\n",
        f"{WHO},Problem set 1 (9)\n{POINTS},20.00\nA,1,a,S,7.5\nB,2,b,S,17.00\n",
    ),
    "Canvas, with our column from an earlier import": (
        "utf-8",
        f"{WHO},PS1 (8),ps1_x (9)\n{POINTS},20,20\nA,1,a,S,,3\n",
        f"{WHO},PS1 (8),ps1_x (9)\n{POINTS},20,20\nA,1,a,S,,7.5\n",
    ),
    "spaces round a heading": ("utf-8", "Name, PS1\nA,\n", "Name, PS1\nA,7.5\n"),
    "Canvas, with a column out of 100": (
        "utf-8",
        f"{WHO},PS1 (9)\n{POINTS},100\nA,1,a,S,\n",
        f"{WHO},PS1 (9),ps1_x\n{POINTS},100,20\nA,1,a,S,,7.5\n",
    ),
    "Moodle, with the set's column": (
        "utf-8",
        "First name,Last name,Assignment: Problem set 1 (Real)\nA,One,-\nB,Two,17.00\n",
        "First name,Last name,Assignment: Problem set 1 (Real)\nA,One,7.5\nB,Two,17.00\n",
    ),
    "Moodle": (
        "cp1252",
        "First name;Surname;Quiz\r\nA;Óne;1,50\r\n",
        "First name;Surname;Quiz;ps1_x\r\nA;Óne;1,50;7,5\r\n",
    ),
    "Blackboard": (
        "utf-16",
        '"Last Name"\t"Username"\r\n"Óne"\t"a"\r\n',
        '"Last Name"\t"Username"\t"ps1_x"\r\n"Óne"\t"a"\t"7.5"\r\n',
    ),
    "Brightspace": (
        "utf-8-sig",
        "OrgDefinedId,Username,End-of-Line Indicator\n#007,#a,#\n",
        "OrgDefinedId,Username,ps1_x Points Grade,End-of-Line Indicator\n#007,#a,7.5,#\n",
    ),
    "no header": ("utf-8", "A One\nB Two\n", "A One,7.5\nB Two,\n"),
    "surnames first": ("utf-8", "Student, A\nStudent, B\n", "Student, A,7.5\nStudent, B,\n"),
}


@pytest.mark.parametrize(("encoding", "before", "after"), EXPORTS.values(), ids=EXPORTS)
def test_the_copy_keeps_the_form_of_the_export(tmp_path, encoding, before, after):
    (tmp_path / "roster.xls").write_bytes(before.encode(encoding))
    roster = read_roster(tmp_path / "roster.xls")
    totals = {person: {"ps1_x": None} for person in roster.people}
    totals[roster.people[0]] = {"ps1_x": 7.5}
    copy, _, _ = with_totals(roster, {"ps1_x": 20}, totals, {(roster.people[0], "ps1_x"): {3}})
    assert copy == after.encode(encoding)


IMPORTS = {
    "Canvas": (
        "LastName,FirstName,ID,SIS Login ID,Section,Quiz (8),Final Score\n"
        ",,,,,Manual Posting,\n    Points Possible,,,,,10,(read only)\nOne,A,1,a,S,3,30\n",
        "LastName,FirstName,ID,SIS Login ID,Section,ps1_x\n"
        "    Points Possible,,,,,20\nOne,A,1,a,S,7.5\n",
    ),
    "Moodle": (
        "First name,Last name,Department,Email address,Quiz: Q (Real),Assignment: PS1 (Real)\n"
        "A,One,D,a@example.edu,3.00,-\nB,Two,D,b@example.edu,4.00,-\n",
        "First name,Last name,Email address,Assignment: PS1 (Real)\nA,One,a@example.edu,7.5\n",
    ),
    "Moodle, with the time of its export": (
        "First name,Last name,Assignment: PS1 (Real),Last downloaded from this course\n"
        "A,One,-,1772360430\n",
        "First name,Last name,Assignment: PS1 (Real),Last downloaded from this course\n"
        "A,One,7.5,1772360430\n",
    ),
    "Brightspace": (
        "OrgDefinedId,Quiz Points Grade,End-of-Line Indicator\n#007,3,#\n",
        "OrgDefinedId,ps1_x Points Grade,End-of-Line Indicator\n#007,7.5,#\n",
    ),
}


@pytest.mark.parametrize(("export", "wanted"), IMPORTS.values(), ids=IMPORTS)
def test_the_file_to_import_has_no_other_assignment(tmp_path, export, wanted):
    (tmp_path / "roster.csv").write_text(export)
    roster = read_roster(tmp_path / "roster.csv")
    _, ours, _ = with_totals(roster, {"ps1_x": 20}, {roster.people[0]: {"ps1_x": 7.5}})
    assert ours.decode() == wanted


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"Name\n", "no students"),
        (b"PK\x03\x04", "Export it as CSV"),
        (b"a,b,c,d\n", "no column is headed"),
        (b"Name,ID\nOne, A,1\n", "more cells"),
        (b'Name\n"A One\nB Two\n', "unexpected end"),
    ],
)
def test_an_unusable_roster_is_refused(tmp_path, content, cause):
    (tmp_path / "roster.csv").write_bytes(content)
    with pytest.raises(ValueError, match=cause):
        read_roster(tmp_path / "roster.csv")
