"""Which column and which cells of an export take our totals, and whose row is whose."""

import pytest

from tools.classroom.importing import with_totals
from tools.classroom.matching import owners_of_row
from tools.classroom.roster import read_roster

NAME = "ps2_renewal_sampler"


@pytest.fixture
def roster(tmp_path):
    def read(text):
        (tmp_path / "roster.csv").write_text(text, "utf-8")
        return read_roster(tmp_path / "roster.csv")

    return read


def imported(roster, earlier=()):
    """The lines of the file to import when the first student has 19.5, and the notes."""
    first = roster.people[0]
    written = {(first, NAME): set(earlier)}
    _, ours, notes = with_totals(roster, {NAME: 20}, {first: {NAME: 19.5}}, written)
    return ours.decode().splitlines(), " ".join(notes)


@pytest.mark.parametrize("cell", ["", "-", "Needs Grading", "18.00", "13.13", "13.12", " 18 "])
def test_a_blank_or_one_of_our_totals_is_replaced(roster, cell):
    lines, _ = imported(roster(f"Name,PS2\nA,{cell}\n"), [18, 13.125])
    assert lines[1] == "A,19.5"


@pytest.mark.parametrize("cell", ["17.5", "EX", "0.00", "18.01", "-18", "90%"])
def test_any_other_mark_is_kept_and_named(roster, cell):
    lines, notes = imported(roster(f"Name,PS2\nA,{cell}\n"), [18])
    assert lines[1] == f"A,{cell}" and f"is {cell} in the gradebook and 19.5 here" in notes


@pytest.mark.parametrize(
    "heading",
    [
        '"Problem set 2: the renewal sampler, and how to break it (3002)"',
        "Assignment: Problem Set 2 - Renewal Sampler (Real)",
        "Pset 2",
    ],
)
def test_a_column_may_have_the_sets_title(roster, heading):
    lines, notes = imported(roster(f"Name,{heading}\nA,\n"))
    assert lines == [f"Name,{heading}", "A,19.5"] and "new one" not in notes


@pytest.mark.parametrize(
    "heading", ["Problem set 2 late penalty", "Problem set 2 Final Score", "PS 20", "Homework 2"]
)
def test_a_new_column_in_a_gradebook_is_announced(roster, heading):
    lines, notes = imported(roster(f"Name,{heading}\nA,\n"))
    assert lines[0] == f"Name,{NAME}" and f"a new one, {NAME}" in notes


def test_a_plain_list_gets_its_column_without_a_note(roster):
    assert imported(roster("Name,ID\nA,1\n")) == ([f"Name,ID,{NAME}", "A,1,19.5"], "")


@pytest.mark.parametrize(
    ("export", "total"),
    [
        ('Name,Groups,PS2\nA,"1,2",\n', "19.5"),
        ("Name;Groups;PS2\nA;1,12;\n", "19.5"),
        ('Name,Labs,PS2\nA,"1,2",\n', "19.5"),
        ('Name,Labs,Quiz (8),PS2\nA,"1,12",7.00,\n', "19.5"),
        ('Name,Quiz (8),PS2\nA,"7,5",\n', "19,5"),
        ("Name;Version;PS2\nA;1.2;\nB;1.2;17,00\n", "19,5"),
    ],
)
def test_only_marks_decide_the_decimal_sign(roster, export, total):
    lines, _ = imported(roster(export))
    assert lines[1].strip('"').endswith(total)


CANVAS = """Student,ID,SIS User ID,Section
"One, Alpha",101,0701,A
"Two, Beta",102,0702,A
"Same, Name",103,0703,A
"Same, Name",104,0704,A
"""
OWN = "Name,ID\nAlpha One,701\nBeta Two,702\n"


@pytest.mark.parametrize(
    ("own", "wanted"),
    [
        (f"{OWN}Name Same,704\n", ["104"]),
        (f"{OWN}Nickname Same,703\n", ["103"]),
        (f"{OWN}Name Same,799\n", []),  # a namesake who left
        (f"{OWN}Delta Four,101\n", []),  # Canvas's number for someone else
        ("Name,ID\nAlpha One,9001\n", ["101"]),  # ids that the export lacks
        ("Name,ID\nAlpha One,101\nNickname Two,102\n", ["102"]),  # Canvas's own
    ],
)
def test_a_column_headed_id_may_hold_either_kind(roster, own, wanted):
    own, export = roster(own), roster(CANVAS)
    row = {"student": own.people[-1].name, "student_id": own.people[-1].student_id}
    assert [person.student_id for person in owners_of_row(export, row, own)] == wanted
