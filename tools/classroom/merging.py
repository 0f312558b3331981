"""Merge the marks of grades folders into tables of marks and totals."""

from dataclasses import dataclass
from pathlib import Path

from . import tables
from .console import say
from .feedback import standing
from .history import by_person, keep_history, read_history
from .importing import TOTAL, Written, with_totals
from .marks import Script
from .outputs import TOTALS, refuse_if_edited, replace_outputs
from .status import Doubt
from .term import Term, read_term, refresh

COMBINED = "grades-combined"
_WHO = ["student", "student_id"]


@dataclass
class _Merged:
    """What a merge has to write in one folder, and to say about it."""

    files: dict[str, bytes]
    totals: list[dict[str, object]]
    notes: list[str]


def merge(
    out: Path, *more: Path, roster: Path | None = None, into: Path | None = None
) -> list[dict[str, object]]:
    """Write the merged files, print what needs a look, and return the totals."""
    term = read_term([out, *more], roster)
    if clashes := [mark.clash for script in term.scripts for mark in script.marks if mark.clash]:
        raise ValueError(f"{' '.join(clashes)} Clear one.")
    refresh(term)
    into = into or destination(list(term.folders))
    scripts = {path: own for path, own in term.folders.items() if path.resolve() != into.resolve()}
    scripts[into] = term.scripts
    history = {entry for folder in scripts for entry in read_history(folder)}
    written = by_person(history, term)
    merged = {folder: _merged(term, own, written) for folder, own in scripts.items()}
    for folder in merged:
        refuse_if_edited(folder, merged[folder].files)
    into.mkdir(parents=True, exist_ok=True)
    for folder in merged:
        keep_history(folder, history)  # first, since the old totals.csv may be the only record
        replace_outputs(folder, merged[folder].files)
        history |= read_history(folder)
    for folder in merged:
        keep_history(folder, history)
    for note in _warnings(term) + merged[into].notes:
        say(f"note: {note}")
    return merged[into].totals


def destination(folders: list[Path]) -> Path:
    return folders[0] if len(folders) == 1 else folders[0].resolve().parent / COMBINED


def _warnings(term: Term) -> list[str]:
    """The scripts' own warnings, and all the work that reaches no row of the file to import."""
    found = [warning for script in term.scripts for warning in script.warnings]
    found += [standing(script) for script in term.scripts if script.status.has(Doubt.SET)]
    for student in term.students:
        if term.roster and not student.person:
            who = f"{student.name} {student.student_id}".strip()
            advice = student.doubt or "their totals are in totals.csv, but not in the import"
            found.append(f"{who} has work but fits no single row of the roster: {advice}.")
    return found


def _merged(term: Term, scripts: list[Script], written: Written) -> _Merged:
    """The marks of these scripts, and the whole term's totals for their sets."""
    most = dict(sorted({s.problem_set: s.most for s in scripts if s.marks}.items()))
    names, points = list(most), sum(most.values())
    totals, cells = [], {}
    for student in term.students:
        summary = student.summary(names)
        if student.person:
            cells[student.person] = student.scores | {TOTAL: summary["total"]}
        if student.person or any(s.problem_set in ("", *names) for s in student.scripts):
            who = {"student": student.name, "student_id": student.student_id}
            totals.append(who | summary | {"max": points})
    files = {
        "marks.csv": _marks(scripts),
        TOTALS: tables.encode([*_WHO, *names, "total", "max", "status"], totals),
    }
    notes: list[str] = []
    if term.roster:
        columns = most | {TOTAL: points} if len(most) > 1 else most
        whole, ours, notes = with_totals(term.roster, columns, cells, written)
        files[f"roster_totals{term.roster.suffix}"] = whole
        files[f"roster_import{term.roster.suffix}"] = ours
    return _Merged(files, totals, notes)


def _marks(scripts: list[Script]) -> bytes:
    rows = [
        script.row
        | script.owner
        | {"problem_set": script.problem_set, "folder": script.folder, "question": mark.question}
        | {"mark": mark.value, "max": mark.most, "comment": mark.comment}
        | {"by": "" if mark.value is None else "checks" if mark.by_hand is None else "hand"}
        for script in _each_once(scripts)
        for mark in script.marks
    ]
    columns = [*_WHO, "problem_set", "question", "mark", "max", "by", "comment", "file"]
    several = len({script.folder for script in scripts}) > 1
    return tables.encode([*columns, "folder"] if several else columns, rows)


def _each_once(scripts: list[Script]) -> list[Script]:
    """Of the copies of one notebook, the one that holds the marks."""
    listed: dict[int, Script] = {}
    for script in scripts:
        if script.work not in listed or not script.copy_of:
            listed[script.work] = script
    return list(listed.values())
