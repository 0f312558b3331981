"""The problem sets' sources, and the student copies that nbgrader makes of them."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import nbformat

from .. import BUILD, ROOT

SOURCES = {path.stem: path for path in sorted((ROOT / "assignments").glob("*.ipynb"))}
STUDENT_COPIES = BUILD / "assignments"
_HELPERS_IMPORT = re.compile(r"from helpers import .*\n")
# Copies that are already handed out import these, so an answer may rely on them.
_ALSO_IMPORTED = [
    "import builtins",
    "import contextlib",
    "import sys",
    "import types",
    "import warnings",
    "from collections.abc import Callable, Iterator",
    "from typing import Any",
]


def nbgrader(course: Path, *arguments: str) -> None:
    # nbgrader looks for the program alembic on PATH, which lacks it unless the venv is activated.
    path = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    environment = os.environ | {"PATH": path}
    command = [sys.executable, "-m", "nbgrader", *arguments]
    done = subprocess.run(command, cwd=course, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"nbgrader {' '.join(arguments)} failed:\n{done.stderr}")


def _setup(source: str, has_given: bool) -> str:
    """The first cell, with the helpers' code in place of their import, and out of harm's reach."""
    comment, imports = _HELPERS_IMPORT.sub("", source).split("\n", 1)
    helpers = (ROOT / "assignments" / "helpers.py").read_text(encoding="utf-8")
    private = f"{helpers}\n\n{imports}\n\nkeep_checks_apart(_shell, {has_given=})\n"
    run = f"builtins.exec(r'''\n{private}''', {{'__name__': 'checks', '_shell': get_ipython()}})"
    more = [line for line in _ALSO_IMPORTED if line not in imports]
    return "\n".join([comment, *more, imports, "", run])


def _with_helpers(source: Path) -> nbformat.NotebookNode:
    """A problem set that stands alone, and whose checks no name of the student's can disturb."""
    notebook = nbformat.read(source, 4)
    grade_ids = [cell.metadata.get("nbgrader", {}).get("grade_id", "") for cell in notebook.cells]
    has_given = any("-given" in grade_id for grade_id in grade_ids)
    for cell, grade_id in zip(notebook.cells, grade_ids, strict=True):
        if _HELPERS_IMPORT.search(cell.source):
            cell.source = _setup(cell.source, has_given)
        elif "-test" in grade_id:
            cell.source = f"%%check\n{cell.source}"
        elif "-given" in grade_id:
            cell.source = f"%%given\n{cell.source}"
        # The blank lines round the hidden tests would be left behind as a gap.
        cell.source = re.sub(r"\n+(### (BEGIN|END) HIDDEN TESTS)", r"\n\1", cell.source)
    return notebook


def create_course(course: Path, names: list[str]) -> None:
    """Lay out an nbgrader course with these problem sets, and generate their release versions."""
    shutil.copy(ROOT / "assignments" / "nbgrader_config.py", course)
    for name in names:
        (course / "source" / name).mkdir(parents=True)
        nbformat.write(_with_helpers(SOURCES[name]), course / "source" / name / f"{name}.ipynb")
    nbgrader(course, "generate_assignment", "--assignment=*")


def write_student_copies(folder: Path = STUDENT_COPIES) -> list[Path]:
    """One notebook for each problem set, without solutions or hidden tests."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as course:
        create_course(Path(course), list(SOURCES))
        return [
            Path(shutil.copy(p, folder)) for p in sorted(Path(course).glob("release/*/*.ipynb"))
        ]
