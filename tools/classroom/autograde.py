"""Run one rebuilt submission under nbgrader, and say what its score can be trusted for."""

import contextlib
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import psutil
from nbformat import NotebookNode
from nbgrader.api import Gradebook

from .. import ROOT
from .layout import kind, questions, tag
from .rebuild import Rebuilt
from .sets import nbgrader
from .status import Status

FURTHER = "FurtherCheckFailed"
#: The error that stands for a cell which killed its kernel.
CRASH = "PythonStopped"
_WRONG_VALUE = "Your answer was wrong"
_NEWER_PYTHON = re.compile(r"""\br?[ft]r?["']|(def|class) \w+\[|^type |except \w+,""", re.I | re.M)
_ENVIRONMENT = re.compile(r"\b(NameError|ImportError|ModuleNotFoundError|FileNotFoundError)\b")


def gradebook(course: Path) -> Gradebook:
    path = course.resolve() / "gradebook.db"
    if not path.exists():  # making one runs alembic, which may not be on this process's PATH
        nbgrader(course, "db", "student", "list", f"--db=sqlite:///{path}")
    return Gradebook(f"sqlite:///{path}")


def notebook_path(course: Path, stage: str, key: str, name: str) -> Path:
    return course / stage / key / name / f"{name}.ipynb"


def errors(cell: NotebookNode) -> list[NotebookNode]:
    return [output for output in cell.get("outputs", ()) if output.output_type == "error"]


def out_of_memory(error: NotebookNode) -> bool:
    if error.ename == FURTHER:
        return "MemoryError" in error.evalue
    return error.ename.endswith("MemoryError")


def passed(check: NotebookNode) -> bool:
    """A check passes if it ran without an error. nbgrader would also fail it for using stderr."""
    return check.get("execution_count") is not None and not errors(check)


def autograde(
    rebuilt: Rebuilt, course: Path, key: str, name: str, seconds: int, flags: list[str]
) -> tuple[float, Status]:
    """The score for code and the status. ``flags`` are reasons already known to call a person."""
    target = notebook_path(course, "submitted", key, name)
    target.parent.mkdir(parents=True)
    nbformat.write(rebuilt.notebook, target)
    score, timed_out = 0.0, False
    failure = _run(course, key, name, seconds)
    if not failure:
        executed = nbformat.read(notebook_path(course, "autograded", key, name), 4)
        with gradebook(course) as book:
            for cell in executed.cells:
                if kind(cell) == "test":
                    mark = book.find_grade(tag(cell), name, name, key)
                    mark.auto_score = mark.max_score if passed(cell) else 0.0
                    score += mark.auto_score
            book.db.commit()
        flags = [*flags, *_doubts(rebuilt, executed)]
        timed_out = any(e.ename == "CellTimeoutError" for c in executed.cells for e in errors(c))
    return score, Status.of_run(failure, flags, timed_out, rebuilt.repairs)


def _run(course: Path, key: str, name: str, seconds: int) -> str:
    """Run nbgrader in its own process. Return why it failed, if it did."""
    # The quotes keep a key that is all digits from being read as a number.
    arguments = ["autograde", name, f"--student='{key}'", f"--Execute.timeout={seconds}"]
    command = [sys.executable, "-m", "tools.classroom.runner", str(course.resolve()), *arguments]
    with (course / "logs" / f"{key}-{name}.txt").open("w") as log:
        process = psutil.Popen(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        try:
            return "could not be run to the end" if process.wait(20 * seconds + 30) else ""
        except psutil.TimeoutExpired:
            return "timed out"
        finally:
            with contextlib.suppress(psutil.NoSuchProcess):
                for leftover in [*process.children(recursive=True), process]:
                    leftover.kill()


def _doubts(rebuilt: Rebuilt, executed: NotebookNode) -> list[str]:
    """Why marks that were lost may belong to a correct answer."""
    found = []
    for question in questions(executed):
        failures = [e for check in question.tagged("test") for e in errors(check)]
        if not failures:
            continue
        text = " ".join(f"{e.ename} {e.evalue}" for e in failures)
        unread = [c for c in question.cells if "SyntaxError" in [e.ename for e in errors(c)]]
        raised = [e for cell in question.cells for e in errors(cell)]
        if any(map(out_of_memory, raised)):
            why = "it may only need more memory than is allowed here"
        elif any(e.ename == CRASH for e in raised):
            why = "it stopped Python and the cause is unknown"
        elif question.number in rebuilt.doubts:
            why = rebuilt.doubts[question.number]
        elif question.number in rebuilt.passed and any(e.ename != FURTHER for e in failures):
            why = "its check had passed for the student"
        elif _ENVIRONMENT.search(text) and not unread:
            why = "it needs a name, package or file that is missing here"
        elif any(e.ename == FURTHER and not e.evalue.startswith(_WRONG_VALUE) for e in failures):
            why = "a hidden check ended in an error and not in a wrong value"
        elif unread:
            if not any(_NEWER_PYTHON.search(cell.source) for cell in unread):
                continue  # a plain slip, which explains the missing name
            why = "its syntax may need a newer Python"
        else:
            continue
        found.append(f"question {question.number} failed but {why}")
    return found
