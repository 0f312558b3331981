"""Read a notebook however it was saved, and find the questions in a problem set."""

import contextlib
import functools
import json
import re
from dataclasses import dataclass, field
from typing import Any

import nbformat
from nbformat import NotebookNode

from .sets import SOURCES
from .source import defines

PLACEHOLDER = "YOUR ANSWER HERE"
HEADING = re.compile(r"#+ *(\d+)\. *([^(\n]*[^(\n ])")


@dataclass
class Question:
    """A heading and the cells under it. Question 0 is what comes before the first heading."""

    number: int
    title: str = ""
    cells: list[NotebookNode] = field(default_factory=list)

    def tagged(self, *kinds: str) -> list[NotebookNode]:
        return [cell for cell in self.cells if kind(cell) in kinds]

    @property
    def functions(self) -> list[str]:
        """The functions that the student must write: those whose body is to be filled in."""
        source = "\n".join(cell.source for cell in self.tagged("solution"))
        return re.findall(r"^def (\w+)\(.*\n +#+ (?:BEGIN SOLUTION|YOUR CODE HERE)", source, re.M)


def tag(cell: NotebookNode) -> str:
    """The cell's grade id, such as ``ps1-q2-test``, or nothing."""
    return str(cell.metadata.get("nbgrader", {}).get("grade_id", ""))


def kind(cell: NotebookNode) -> str:
    """One of setup, given, solution, test, scratch and written, or nothing."""
    return tag(cell).rpartition("-")[2].rstrip("0123456789")


def questions(notebook: NotebookNode) -> list[Question]:
    """Split a problem set, or a submission that was rebuilt on one."""
    found = [Question(0)]
    for cell in notebook.cells:
        heading = cell.cell_type == "markdown" and not tag(cell) and HEADING.match(cell.source)
        if heading and int(heading[1]) == len(found) and not cell.metadata.get("added"):
            found.append(Question(len(found), heading[2]))
        found[-1].cells.append(cell)
    return found


@functools.cache
def source_questions(name: str) -> list[Question]:
    return questions(nbformat.read(SOURCES[name], 4))


def set_title(name: str) -> str:
    title = source_questions(name)[0].cells[0].source if name else "Feedback"
    return title.split("\n")[0].lstrip("# ")


def read_cells(content: bytes) -> list[NotebookNode]:
    """The cells of a notebook, with only the fields that grading needs, each of the right type.

    Raises:
        ValueError: If the file has no list of cells.
    """
    try:
        try:
            parsed = json.loads(content, strict=False)
        except UnicodeDecodeError:
            parsed = json.loads(content.decode("cp1252", "replace"), strict=False)
        return [_cell(raw) for raw in parsed["cells"]]
    except (LookupError, TypeError, AttributeError, RecursionError) as error:
        raise ValueError("not a notebook") from error


def _cell(raw: dict[str, Any]) -> NotebookNode:
    metadata = _mapping(raw.get("metadata"))
    printed = "".join(_text(_mapping(o).get("text")) for o in raw.get("outputs") or ())
    pictures = {
        _text(name): {_text(mime): _text(data) for mime, data in _mapping(bundle).items()}
        for name, bundle in _mapping(raw.get("attachments")).items()
    }
    return nbformat.from_dict(
        {
            "cell_type": "code" if raw.get("cell_type") == "code" else "markdown",
            "source": _text(raw.get("source")).replace("\r\n", "\n"),
            "metadata": {"nbgrader": _mapping(metadata.get("nbgrader"))},
            "attachments": pictures,
            "passed": "Passed." in printed,
            "saved": [_output(_mapping(output)) for output in raw.get("outputs") or ()],
        }
    )


def _output(raw: dict[str, Any]) -> dict[str, Any]:
    """An output that the student saved. Whatever in it is not text is left out."""
    output: dict[str, Any] = {"output_type": "", "ename": "", "evalue": ""} | _texts(raw)
    output["data"] = _texts(_mapping(raw.get("data")))
    return output


def _texts(fields: dict[str, Any]) -> dict[str, str]:
    found = {}
    for name, value in fields.items():
        with contextlib.suppress(TypeError):
            found[name] = _text(value)
    return found


def _mapping(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _text(value: Any) -> str:
    return "".join(value or "").encode("utf-8", "replace").decode()


def add_as_handed_in(rebuilt: list[Question], original: bytes) -> None:
    """Give each code cell its ``saved`` outputs, and put back what was typed in the title cell."""
    try:
        handed_in = read_cells(original)
    except ValueError:
        return
    saved: dict[str, list[list[NotebookNode]]] = {}
    for cell in handed_in:
        if cell.cell_type == "code":
            saved.setdefault(_as_typed(cell.source), []).append(cell.saved)
    for cell in (cell for question in rebuilt for cell in question.cells):
        if cell.cell_type == "code" and (copies := saved.get(_as_typed(cell.source))):
            cell.saved = copies.pop(0)
    if rebuilt:
        _add_title_remarks(rebuilt[0].cells, [c for c in handed_in if c.cell_type == "markdown"])


def _add_title_remarks(opening: list[NotebookNode], texts: list[NotebookNode]) -> None:
    """Below our title cell, leave only the lines that are the student's own."""
    ours = opening[0].source.replace(PLACEHOLDER, "").splitlines()
    opening[1:1] = [cell for cell in texts if cell.source.startswith("# Problem set")][:1]
    for cell in opening[1:]:
        if cell.cell_type == "markdown":
            typed = cell.source.replace(PLACEHOLDER, "").splitlines()
            lines = [line for line in typed if not line or line not in ours]
            cell.source = "\n".join(lines).strip().removeprefix("# ")


def _as_typed(source: str) -> str:
    """The code as it was before rebuilding turned its install commands into comments."""
    return re.sub(r"pass  # (?=[%!])", "", source).strip()


def identify(cells: list[NotebookNode]) -> str:
    """Which set this is, by its tags, headings and functions. File names are not to be trusted."""

    def evidence(name: str) -> int:
        asked = source_questions(name)[1:]
        text = "\n".join(cell.source for cell in cells)
        tags = {tag(cell) for cell in cells if tag(cell).startswith(f"{name[:3]}-")}
        headings = sum(f"{q.number}. {q.title}" in text for q in asked)
        functions = sum(defines(text, function) for q in asked for function in q.functions)
        return len(tags) + headings + functions + (f"# Problem set {name[2]}" in text)

    best = max(SOURCES, key=evidence)
    return best if evidence(best) >= 2 else ""
