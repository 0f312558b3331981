"""Grade a download of submitted notebooks into a grades folder."""

from dataclasses import dataclass
from pathlib import Path

import nbformat

from . import tables
from .autograde import autograde, gradebook
from .console import say
from .download import File, read_download
from .layout import identify, read_cells
from .marks import BY_HAND, COLUMNS, GRADES
from .matching import UNASSIGNED, owners_of_file
from .misfiled import find_misfiled
from .owners import name_owners, named_set, printable
from .rebuild import rebuild
from .roster import Roster, keep_roster, read_roster
from .sets import create_course
from .status import FLAG, GRADED, Status, set_flag, versions_flag
from .term import file_name, read_term, refresh

_COLUMNS = ["student", "problem_set", "code_score", "code_max", "written_max", "status", "file"]
_COLUMNS += ["feedback", "student_id", "graded_as"]
_DOCUMENTS = (".pdf", ".docx", ".png", ".jpg", ".jpeg", ".md", ".tex")


@dataclass
class Submission:
    """One row of grades.csv, with its file and all that its student handed in."""

    upload: File
    uploads: list[File]
    student: str
    problem_set: str = ""
    code_score: float = 0.0
    code_max: float = 0.0
    written_max: float = 0.0
    status: str = GRADED
    file: str = ""
    feedback: str = ""
    student_id: str = ""
    graded_as: str = ""


def collect(folder: Path, roster: Path | None = None) -> list[Submission]:
    """A row for each notebook in a folder or zip, and for each student who has none."""
    files = read_download(folder)
    for file in files:
        if file.is_notebook and not file.fault:
            try:
                file.problem_set = identify(read_cells(file.content))
                file.fault = "" if file.problem_set else "not one of the problem sets"
            except ValueError:
                file.fault = "not a readable notebook"
                file.problem_set = named_set(file.parts[-1])
    name_owners(files)
    if roster:
        _assign(files, read_roster(roster))
    find_misfiled(files, folder.resolve().name)
    students: dict[tuple[str, str], list[File]] = {}
    for file in files:
        if file.student:
            students.setdefault((file.student, file.student_id), []).append(file)
    found = []
    for (student, number), own in students.items():
        listed = [file for file in own if file.is_notebook or file.fault]
        handed = {"", *(file.problem_set for file in listed)}
        # A scan may be all that there is of one set.
        scans = {named_set(f.parts[-1]): f for f in own if f.parts[-1].lower().endswith(".pdf")}
        listed += [
            File(scans[name].parts, fault="no notebook") for name in scans if name not in handed
        ]
        for file in listed or [File(own[-1].parts, fault="no notebook")]:
            row = Submission(file, own, student, file.problem_set, status=file.fault or GRADED)
            row.file, row.student_id = printable("/".join(file.parts)), number
            if not file.fault:
                row.status = str(Status(flags=tuple(_doubts(file))))
            found.append(row)
    return found


def _doubts(file: File) -> list[str]:
    """What is in doubt before the notebook runs."""
    flags = [file.doubt] if file.doubt else []
    if file.expected_set:
        flags.append(set_flag(file.problem_set, file.expected_set))
    return flags


def _assign(files: list[File], roster: Roster) -> None:
    """Give each file to the one row that it fits, or leave it for the instructor."""
    matched = [(file, owners_of_file(roster, file)) for file in files]
    # A picture or a receipt that fits nobody needs no row if it lies beside a notebook.
    with_work = {(file.student, file.student_id) for file in files if file.is_notebook}
    for file, people in matched:
        is_work = file.is_notebook or bool(file.fault)
        if len(people) == 1:
            person = people.pop()
            file.student, file.student_id = printable(person.name), printable(person.student_id)
            file.doubt = ""
        elif is_work or (file.student and (file.student, file.student_id) not in with_work):
            file.student = f"{UNASSIGNED}{file.student} {file.student_id}".strip()
            file.student_id = ""
            file.doubt = f"the name fits {len(people) or 'no'} rows of the roster"
        else:
            file.student = ""


def _mark(submission: Submission, course: Path, seconds: int) -> None:
    file, own = submission.upload, submission.uploads
    key, _, name = submission.graded_as.rpartition("-")
    released = nbformat.read(course / "release" / name / f"{name}.ipynb", 4)
    rebuilt = rebuild(read_cells(file.content), released)
    flags = _doubts(file)
    versions = sum(other.problem_set == name for other in own)
    if versions > 1:
        flags.append(versions_flag(versions))
    flags += [f"question {n} shows a picture that is not in the notebook" for n in rebuilt.unseen]
    if rebuilt.stray_text or any(f.parts[-1].lower().endswith(_DOCUMENTS) for f in own):
        flags += [f"the answer to question {n} may be elsewhere" for n in rebuilt.unanswered]
    submission.code_score, status = autograde(rebuilt, course, key, name, seconds, flags)
    submission.status = str(status)


def grade(folder: Path, out: Path, seconds: int, roster: Path | None = None) -> None:
    """Grade everything in ``folder``, or in a zip. One bad submission never stops the others."""
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise ValueError(f"{out} is not empty, and may hold marks given by hand. Choose another.")
    rows = collect(folder, roster)
    if not rows:
        raise ValueError(f"{folder} is not a folder or a zip with submissions in it.")
    course = out.resolve() / "course"
    for made in (course / "logs", out / "feedback", out / "originals"):
        made.mkdir(parents=True)
    if roster:
        keep_roster(out, "roster", roster)
    names = sorted({row.problem_set for row in rows} - {""})
    if names:
        create_course(course, names)

    taken: set[str] = set()
    for row in rows:
        row.graded_as = file_name(row.student, row.student_id, row.problem_set, taken)
        row.feedback = f"feedback/{row.graded_as}.html"
        if row.upload.content:
            (out / "originals" / f"{row.graded_as}.ipynb").write_bytes(row.upload.content)
        if row.problem_set:
            with gradebook(course) as book:
                wanted = book.find_assignment(row.problem_set)
                row.code_max, row.written_max = wanted.max_code_score, wanted.max_written_score
        if not row.upload.fault:
            try:
                _mark(row, course, seconds)
            except Exception as error:  # a file can be damaged in ways that reading it misses
                failure = f"could not be graded: {type(error).__name__}"
                row.status = str(Status(failure, tuple(_doubts(row.upload))))
        if row.upload.expected_set:
            row.problem_set = ""  # it counts for no set until the instructor types one
        say(f"{row.student}, {row.file}: {row.code_score:g}, {row.status}")

    tables.write(out / GRADES, _COLUMNS, map(vars, rows))
    tables.write(out / BY_HAND, COLUMNS, [])  # only a finished folder has one
    refresh(read_term([out]))
    flagged = [row for row in rows if Status.read(row.status).needs_a_look]
    if flagged:
        print(f"{FLAG}: {len(flagged)} of {len(rows)} rows")
    unassigned = [row for row in rows if row.student.startswith(UNASSIGNED)]
    if unassigned:
        print("To assign these, type an id, login or name in the column student of grades.csv:")
    for row in unassigned:
        say(f"  {row.file}")
    misfiled = [row for row in rows if row.upload.expected_set]
    if misfiled:
        print("These may be the wrong notebook. Each counts only if you type its problem_set:")
    for row in misfiled:
        say(f"  {row.file}")
