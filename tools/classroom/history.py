"""Every total that a merge has written. Any other mark in a gradebook is the instructor's own."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from . import tables
from .importing import TOTAL, Written
from .matching import UNASSIGNED, once_known_as
from .outputs import TOTALS, is_as_written, records
from .roster import Person
from .term import Term

_HISTORY = "totals_written.csv"
_NOT_SETS = ("student", "student_id", "total", "max", "status")


class Entry(NamedTuple):
    """One total, under the name and id that its student had when it was written."""

    student: str
    student_id: str
    problem_set: str
    total: float


def read_history(out: Path) -> set[Entry]:
    """The folder's record, and its totals.csv, which is all that earlier releases left."""
    entries: set[Entry] = set()
    path = records(out) / _HISTORY
    for row in tables.read(path, Entry._fields) if path.exists() else ():
        entries |= _entries(row, {row["problem_set"]: row["total"]}, path)
    if is_as_written(out, TOTALS):  # an edited one may hold the instructor's own marks
        for row in tables.read(out / TOTALS, []):
            cells = {name: row[name] for name in row if name not in _NOT_SETS}
            if len(cells) > 1:
                cells[TOTAL] = row["total"]
            entries |= _entries(row, cells, out / TOTALS)
    return entries


def _entries(row: tables.Row, cells: dict[str, str], path: Path) -> set[Entry]:
    if row["student"].startswith(UNASSIGNED):
        return set()
    try:
        totals = {name: float(cell) for name, cell in cells.items() if cell}
    except ValueError:
        raise ValueError(f"In {path}, a total of {row['student']} is not a number.") from None
    return {Entry(row["student"], row["student_id"], *total) for total in totals.items()}


def keep_history(out: Path, entries: Iterable[Entry]) -> None:
    rows = [dict(zip(Entry._fields, entry, strict=True)) for entry in sorted(entries)]
    tables.write(records(out) / _HISTORY, Entry._fields, rows)


def by_person(entries: set[Entry], term: Term) -> Written:
    """The totals of each person on today's roster, whatever they were called at the time."""
    names = {(entry.student, entry.student_id) for entry in entries}
    people = {who: _person(term, who) for who in names}
    written: dict[tuple[Person, str], set[float]] = {}
    for entry in entries:
        if person := people[entry.student, entry.student_id]:
            written.setdefault((person, entry.problem_set), set()).add(entry.total)
    return written


def _person(term: Term, who: tuple[str, str]) -> Person | None:
    for student in term.students:
        if who == (student.name, student.student_id):
            return student.person
    for student in term.students:
        if any(who == (s.row["student"], s.row["student_id"]) for s in student.scripts):
            return student.person
    fits = once_known_as(term.roster, *who) if term.roster else set()
    return fits.pop() if len(fits) == 1 else None
