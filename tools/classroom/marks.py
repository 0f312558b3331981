"""Gather each submission's marks from the autograder, by_hand.csv, Formgrader and grades.csv."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader.api import Gradebook, MissingEntry

from . import tables
from .autograde import gradebook, notebook_path
from .layout import Question, add_as_handed_in, kind, questions, tag
from .owners import named_set
from .sets import SOURCES
from .status import Doubt, Status

GRADES, BY_HAND = "grades.csv", "by_hand.csv"
COLUMNS = ["student", "student_id", "problem_set", "question", "max", "mark", "comment"]
COLUMNS += ["answer", "feedback"]
#: How the name of a graded file, and of its feedback page, can end.
ENDINGS = tuple(f"-{name}" for name in [*SOURCES, "unknown"])


def points(values: Iterable[float | None]) -> float:
    """A sum of marks, without the rounding error that would make 14.3 into 14.299999999999999."""
    return round(float(sum(filter(None, values))), 6)


@dataclass
class Mark:
    """One check or one written answer."""

    question: str
    most: float
    written: bool
    cell: NotebookNode | None = None
    automatic: float | None = None
    by_hand: float | None = None
    comment: str = ""
    #: Whether a person must give this mark before it counts.
    needs_person: bool = False
    #: Why by_hand.csv and Formgrader cannot both be right.
    clash: str = ""

    @property
    def value(self) -> float | None:
        if self.by_hand is not None:
            return self.by_hand
        return None if self.needs_person else self.automatic


@dataclass
class Script:
    """One row of grades.csv, as it was typed, and all that follows from it."""

    row: tables.Row
    folder: Path = Path()
    problem_set: str = ""
    #: What the run found.
    status: Status = field(default_factory=Status)
    was_run: bool = False
    original: bytes = b""
    questions: list[Question] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: Its student's name and id, and its feedback page, under the columns of grades.csv.
    owner: tables.Row = field(default_factory=dict)
    #: Why it needs no marking, if another file stands for it.
    set_aside: str = ""
    #: Why its total may not be its student's mark for the set.
    remark: str = ""
    #: The ``work`` of another row, if that is the same notebook and has the same marks.
    copy_of: int | None = None
    #: The student's other files for this set that could be marked instead.
    other_versions: list[str] = field(default_factory=list)

    @property
    def work(self) -> int:
        """A number that the copies of one notebook share, and no other row of the term."""
        return self.copy_of or id(self)

    @property
    def key(self) -> str:
        return self.row["graded_as"]

    @property
    def total(self) -> float | None:
        values = [mark.value for mark in self.marks]
        return points(values) if values and None not in values else None

    @property
    def most(self) -> float:
        return sum(mark.most for mark in self.marks)


def read_rows(path: Path, needed: list[str]) -> list[tables.Row]:
    """The rows of grades.csv or by_hand.csv. Earlier releases wrote fewer columns."""
    rows = tables.read(path, needed)
    for row in rows:
        row.setdefault("student_id", "")
        row["graded_as"] = row.get("graded_as") or Path(row["feedback"]).stem
    return rows


def place(row: tables.Row) -> tuple[str, str, str]:
    """Which mark a row of by_hand.csv holds."""
    return row["graded_as"], row["problem_set"], row["question"]


def read_scripts(out: Path) -> list[Script]:
    """Everything known about a grades folder."""
    course, sheet = out / "course", out / BY_HAND
    if course.is_dir() and not sheet.exists() and not any(out.glob("feedback/*")):
        raise ValueError(f"Grading into {out} did not finish: delete that folder, and grade again.")
    rows = read_rows(out / GRADES, ["student", "problem_set", "status", "feedback"])
    if not course.is_dir():
        raise ValueError(f"{out} has lost its folder course, which holds the notebooks.")
    # Each set as it was when the folder was graded.
    sources = {path.stem: nbformat.read(path, 4) for path in course.glob("source/*/*.ipynb")}
    with gradebook(course) as book:
        only = _only_set(rows, list(sources))
        scripts = [_script(out, book, sources, row, only) for row in rows]
    given: dict[tuple[str, str, str], tables.Row] = {}
    for entry in read_rows(sheet, COLUMNS) if sheet.exists() else ():
        if given.setdefault(place(entry), entry) is not entry:
            raise ValueError(f"{sheet} has two rows for {entry['student']}, {entry['question']}.")
    for script in scripts:
        for mark in script.marks:
            if typed := given.pop((script.key, script.problem_set, mark.question), None):
                _add(mark, typed, sheet)
        _adjust(script)
    listed = {s.key for s in scripts if s.problem_set and not s.key.endswith("-unknown")}
    for (key, _, question), entry in given.items():  # a deleted row leaves its marks behind
        if entry["mark"].strip() and (key in listed or not key.endswith(ENDINGS)):
            raise ValueError(
                f"{sheet} has a mark for {entry['student']}, {question}, that fits no submission. "
                "Its columns problem_set, question and graded_as must stay as they were."
            )
    return scripts


def _graded_set(row: tables.Row) -> str:
    return row["graded_as"].rpartition("-")[2]


def _is_misfiled(row: tables.Row) -> bool:
    return Status.read(row["status"]).has(Doubt.SET)


def _only_set(rows: list[tables.Row], graded: list[str]) -> str:
    """The folder's set, if it has just one. A notebook handed in by mistake adds none."""
    if len(graded) > 1:
        meant = {_graded_set(row) for row in rows if not _is_misfiled(row)}
        graded = [name for name in graded if name in meant]
    return graded[0] if len(graded) == 1 else ""


def _problem_set(out: Path, row: tables.Row, graded: list[str], only: str) -> str:
    """A file with no cells to tell by is for the set typed, or named, or the folder's only one."""
    typed, name = row["problem_set"], _graded_set(row)
    if name == "unknown" and not typed:
        return named_set(row.get("file", "")) or only
    if _is_misfiled(row) and not typed:
        return ""
    if not named_set(typed) or name not in ("unknown", named_set(typed)):
        raise ValueError(f"In {out / GRADES}, “{typed}” cannot be {row['student']}'s problem_set.")
    if name != "unknown" and name not in graded:
        raise ValueError(f"{out / 'course' / 'source'} has lost its copy of {name}.")
    return named_set(typed)


def _script(
    out: Path, book: Gradebook, sources: dict[str, NotebookNode], row: tables.Row, only: str
) -> Script:
    name = _problem_set(out, row, list(sources), only)
    # A correction can outdate what was said of the file's owner, and a typed set settles its own.
    status = Status.read(row["status"]).without(Doubt.OWNER, Doubt.VERSIONS)
    if not name:
        return Script(row, out, name, status)
    script = Script(row, out, name, status.without(Doubt.SET))
    source = sources.get(name) or nbformat.read(SOURCES[name], 4)
    key = script.key.removesuffix(f"-{name}")
    ran = notebook_path(out / "course", "autograded", key, name)
    script.was_run = ran.exists()
    for path in (ran, notebook_path(out / "course", "submitted", key, name)):
        if path.exists() and path.stat().st_size:
            script.questions = questions(nbformat.read(path, 4))
            break
    original = out / "originals" / f"{script.key}.ipynb"
    if original.exists():
        script.original = original.read_bytes()
        add_as_handed_in(script.questions, script.original)
    cells = {tag(cell): cell for q in script.questions for cell in q.cells}
    trusted = script.status.is_trusted
    for cell in (cell for cell in source.cells if kind(cell) in ("test", "written")):
        written = kind(cell) == "written"
        label = tag(cell).split("-")[1] + "b" * tag(cell).endswith("test2")  # such as q4 or q4b
        mark = Mark(label, cell.metadata.nbgrader.points, written, cells.get(tag(cell)))
        try:
            grade = book.find_grade(tag(cell), name, name, key)
            mark.by_hand = grade.manual_score
            if grade.extra_credit:
                base = grade.auto_score if mark.by_hand is None else mark.by_hand
                mark.by_hand = (base or 0) + grade.extra_credit
            mark.automatic = grade.auto_score if script.was_run and not written else None
            answer = tag(cell) if written else f"{tag(cell).rpartition('-')[0]}-solution"
            mark.comment = book.find_comment(answer, name, name, key).manual_comment or ""
        except MissingEntry:
            pass
        mark.needs_person = mark.automatic is None or (not trusted and mark.automatic < mark.most)
        script.marks.append(mark)
    return script


def _add(mark: Mark, typed: tables.Row, sheet: Path) -> None:
    where = f"{typed['student']}, {typed['problem_set']}, {mark.question}"
    value = tables.number(typed["mark"], mark.most, f"{sheet}, {where}")
    if value is not None and mark.by_hand not in (None, value):
        mark.clash = f"{where} has {value:g} in {BY_HAND} and {mark.by_hand:g} in Formgrader."
        mark.by_hand = None
    elif value is not None:
        mark.by_hand = value
    mark.comment = "\n\n".join(filter(None, dict.fromkeys([mark.comment, typed["comment"]])))


def _adjust(script: Script) -> None:
    """A code_score that was changed in grades.csv overrules every other mark for code."""
    code = [mark for mark in script.marks if not mark.written]
    where = f"{script.folder / GRADES}, {script.row['student']}, {script.row.get('file')}"
    typed = tables.number(script.row.get("code_score", ""), script.most, where) if code else None
    if typed is None or typed == sum(mark.automatic or 0 for mark in code):
        return
    for mark in code:
        mark.automatic, mark.needs_person = mark.automatic or 0, False
    change = points([typed, -points(mark.value for mark in code)])
    most = sum(mark.most for mark in code)
    if typed > most:
        script.warnings.append(f"{where}: code_score is {typed:g}, out of {most:g}. A bonus?")
    if change and any(mark.by_hand is not None for mark in code):
        script.warnings.append(f"{where}: code_score {typed:g} overrules your marks for code.")
    script.marks.append(Mark("adjustment", 0, False, by_hand=change))
