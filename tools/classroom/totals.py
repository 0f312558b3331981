"""Tell whose each script is, and add up each student's marks, over one grades folder or several."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from .marks import GRADES, Script, points
from .matching import UNASSIGNED, mentioned, owners_of_row, typed, words
from .owners import MOODLE
from .roster import Person, Roster
from .status import Doubt, Status


class Score(NamedTuple):
    """The total of one set, if it is final, and what to say about it."""

    total: float | None
    remark: str
    #: Whether all that it waits for is a mark.
    is_unmarked: bool = False


@dataclass
class Student:
    """One row of totals.csv."""

    name: str
    student_id: str
    scripts: list[Script] = field(default_factory=list)
    person: Person | None = None
    #: The total of each set that was, or may have been, handed in. None until it is final.
    scores: dict[str, float | None] = field(default_factory=dict)
    #: For a set, why its total is not final, or what else to know about it.
    remarks: dict[str, str] = field(default_factory=dict)
    #: Why the work may be someone else's.
    doubt: str = ""
    departed: bool = False

    def summary(self, names: list[str]) -> dict[str, object]:
        """The scores of these sets, their total if it is final, and the status."""
        scores = {name: self.scores[name] for name in names if name in self.scores}
        waiting = [self.doubt] if self.doubt else []
        if len(scores) < len(names) or not names:  # a file that could not be read may be the rest
            unknown = [script for script in self.scripts if not script.problem_set]
            waiting += [f"{s.row.get('file')}: {s.status}; {s.remark}" for s in unknown]
        notes = [f"{name[:3]}: {self.remarks[name]}" for name in names if self.remarks[name]]
        notes += ["no longer on the roster"] * self.departed
        final = scores and not waiting and None not in scores.values()
        total = points(scores.values()) if final else None
        return {**scores, "total": total, "status": "; ".join(waiting + notes) or "complete"}


def by_name(scripts: list[Script]) -> dict[tuple[str, str], list[Script]]:
    """The scripts of each name and id.

    Moodle's number can change from one assignment to the next. So there a name is one person,
    unless two numbers have handed in the same set under it, in one download.
    """
    namesakes: dict[str, list[Script]] = {}
    for script in scripts:
        namesakes.setdefault(script.row["student"], []).append(script)
    students: dict[tuple[str, str], list[Script]] = {}
    for name, own in namesakes.items():
        handed = {((s.problem_set, s.folder), s.row["student_id"]) for s in own}
        moodle = all(MOODLE.search(script.row.get("file", "")) for script in own)
        if moodle and len(handed) == len(dict(handed)):
            students[name, " ".join(dict.fromkeys(number for _, number in sorted(handed)))] = own
            continue
        for script in own:
            students.setdefault((name, script.row["student_id"]), []).append(script)
    return students


def without_roster(scripts: list[Script]) -> list[Student]:
    """The students, told apart by the names and ids in grades.csv."""
    students = [Student(*who, own) for who, own in by_name(scripts).items()]
    alike: dict[str, list[Student]] = {}
    for student in students:
        alike.setdefault("".join(sorted(words(student.name))), []).append(student)
    for group in alike.values():
        for student in group:
            if any(_may_be_one(student, other) for other in group):
                student.doubt = "another row spells this name or id differently"
    return students


def _may_be_one(student: Student, other: Student) -> bool:
    """Whether, of two rows with like names, only one has an id, or folders alone part them."""
    if student.student_id != other.student_id:
        return not (student.student_id and other.student_id)
    return {s.folder for s in student.scripts}.isdisjoint(s.folder for s in other.scripts)


def with_roster(
    scripts: list[Script], names: list[str], roster: Roster, kept: dict[Path, Roster | None]
) -> list[Student]:
    """The students in the roster's order, then the rest. ``kept`` has each folder's own roster."""
    listed = {p: Student(p.name, p.student_id, person=p) for p in roster.people}
    departed: dict[tuple[str, str], Student] = {}
    strays = []
    for script in scripts:
        row, own = script.row, kept[script.folder]
        people = owners_of_row(roster, row, own)
        before = typed(own, row["student"], row["student_id"]) if own else set()
        if len(people) == 1:
            listed[people.pop()].scripts.append(script)
        elif not people and len(before) == 1:
            (who,) = ((person.name, person.student_id) for person in before)
            departed.setdefault(who, Student(*who, departed=True)).scripts.append(script)
        else:
            name = UNASSIGNED + row["student"].removeprefix(UNASSIGNED)
            advice = f"assign {row.get('file', '')} in {script.folder / GRADES}"
            fits = people.union(*mentioned(roster, name))
            strays.append((Student(name, row["student_id"], [script], doubt=advice), fits))
    # A file that is not assigned may be the work of anyone whom it fits, or who lacks its set.
    for person, student in listed.items():
        handed = {script.problem_set for script in student.scripts}
        for stray, fits in strays:
            known = stray.scripts[0].problem_set
            for name in [known] if known else names:
                if person in fits or name not in handed:
                    student.scores[name] = None
                    student.remarks[name] = "a file that is not assigned may be theirs"
    return [*listed.values(), *departed.values(), *(stray for stray, _ in strays)]


def add_up(student: Student, names: list[str]) -> None:
    """Give the student a score and a remark for each set, and tell each script where it stands."""
    unmarked = set()
    for name in names:
        versions = [script for script in student.scripts if script.problem_set == name]
        if versions:
            score = _score(versions)
            if name not in student.scores:  # unless a stray file holds it back
                student.scores[name] = score.total
                student.remarks[name] = score.remark
                if score.is_unmarked:
                    unmarked.add(name)
        student.remarks.setdefault(name, "not handed in")
    for script in student.scripts:
        if not script.problem_set:
            script.remark = f"type its problem_set in {GRADES}, or delete its row"
        elif student.name.startswith(UNASSIGNED):
            script.remark = "the name fits no single row of the roster"
        elif student.scores[script.problem_set] is None:
            said_by_marks = script.problem_set in unmarked
            script.remark = "" if said_by_marks else student.remarks[script.problem_set]


def _score(handed: list[Script]) -> Score:
    _share_marks(handed)
    # A file that could not be run gives way to one that could, unless it has been marked.
    versions = [s for s in handed if s.was_run or s.total is not None] or handed
    for script in handed:
        if script not in versions:
            script.set_aside = "To mark it instead, delete the other version's row."
    _point_out(versions)
    files = {script.original or id(script) for script in versions}
    finished = [script for script in versions if script.total is not None]
    if len(files) > 1 and not _graded_together(versions):
        folders = " and ".join(sorted({str(script.folder) for script in versions}))
        return Score(None, f"{len(files)} versions, in {folders}; keep the row of only one")
    if not finished:
        left = min(([m.question for m in v.marks if m.value is None] for v in versions), key=len)
        return Score(None, f"{', '.join(left)} not marked", is_unmarked=True)
    if len({(script.original or id(script), script.total) for script in finished}) > 1:
        return Score(None, "more than one version is marked")
    counts = finished[0]
    others = [s for s in handed if s.total is None]
    for other in others:
        other.remark = f"another version counts, {counts.row.get('file')}"
    said = f"{len(others) + 1} versions, of which {counts.row.get('file')} counts"
    return Score(counts.total, said if others else "")


def _point_out(versions: list[Script]) -> None:
    """Tell each version of the others. A copy of the same notebook is not another version."""
    for script in versions:
        for other in versions:
            if other.work != script.work and not other.copy_of:
                where = "" if other.folder == script.folder else f" in {other.folder}"
                script.other_versions.append(f"{other.row.get('file')}{where}")


def _graded_together(versions: list[Script]) -> bool:
    """Whether whoever marked one version knew of the others, because grading flagged them all."""
    files: dict[Path, set[object]] = {}
    for script in versions:
        files.setdefault(script.folder, set()).add(script.original or id(script))
    flagged = all(Status.read(script.row["status"]).has(Doubt.VERSIONS) for script in versions)
    return flagged and len(set(map(frozenset, files.values()))) == 1


def _share_marks(versions: list[Script]) -> None:
    """A file that was downloaded twice needs marking once. The copy furthest on stands for both."""
    furthest = {script.original: script for script in sorted(versions, key=_progress)}
    for script in versions:
        best = furthest[script.original]
        if script.original and _progress(best) > _progress(script):
            if any(_progress(script)):
                script.warnings.append(f"{script.key}: only its marks in {best.folder} count.")
            script.questions, script.marks = best.questions, best.marks
            script.set_aside = f"The same file is marked in {best.folder}."
        if script.original and script is not best and script.total == best.total:
            script.copy_of = best.work


def _progress(script: Script) -> tuple[bool, bool]:
    begun = any(mark.by_hand is not None or mark.comment for mark in script.marks)
    return script.total is not None, begun
