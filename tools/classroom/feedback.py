"""The page that a student gets back. It says what went wrong, and never shows a hidden test."""

import re
from html import escape

from . import render
from .autograde import FURTHER, errors, passed
from .layout import set_title
from .marks import Mark, Script
from .prose import definitions, markdown

# NumPy prints the number 0.5 as np.float64(0.5).
_NUMPY_SCALAR = re.compile(r"\bnp\.(?:(?:float\d+|u?int\d+|str_)\(([^()]*)\)|(True|False)_)")


def feedback_page(script: Script) -> str:
    body = f"<p>{escape(standing(script))}</p>"
    if script.marks:
        lines = "".join(f"<tr><td>{m.question}<td>{_score(m)}" for m in script.marks)
        total = "There is no total until everything has been marked."
        if script.total is not None:
            label = "Not final" if script.remark else "Total"
            total = f"{label}: {script.total:g} / {script.most:g}"
        body = f"<p><b>{total}</b></p>{body}<table><tr><th>Question<th>Mark{lines}</table>"
    defined = macros(script)
    for question in script.questions:
        shown = question.cells if question.number else question.cells[1:]
        body += "".join(render.cell(cell, defined) for cell in shown)
        body += "".join(verdict(m) for m in script.marks if any(m.cell is c for c in shown))
    body += "".join(verdict(m) for m in script.marks if m.comment and m.cell is None)
    return render.page(f"{script.owner['student']} · {set_title(script.problem_set)}", body)


def standing(script: Script) -> str:
    """The file, what its run found, and why it may not count."""
    said = "; ".join(filter(None, [str(script.status), script.remark]))
    return f"{script.row.get('file', '')}: {said}."


def macros(script: Script) -> tuple[str, ...]:
    texts = [c.source for q in script.questions for c in q.cells if c.cell_type == "markdown"]
    return tuple(tex for text in texts for tex in definitions(text))


def _score(mark: Mark) -> str:
    if mark.value is None:
        return f"not marked yet (out of {mark.most:g})"
    return f"{mark.value:g} / {mark.most:g}" if mark.most else f"{mark.value:+g}"


def verdict(mark: Mark) -> str:
    lost = " lost" * (mark.value is not None and mark.value < mark.most)
    said = f"<p><b>Mark for {mark.question}: {_score(mark)}.</b> {escape(reason(mark))}</p>"
    return f'<div class="verdict{lost}">{said}{markdown(mark.comment)}</div>'


def reason(mark: Mark) -> str:
    """What the checks of a code question found."""
    if mark.written or mark.cell is None:
        return ""
    if passed(mark.cell):
        return "Every check passed."
    if not errors(mark.cell):
        return "The checks could not be run."
    error = errors(mark.cell)[-1]
    if error.ename in ("CellTimeoutError", "KeyboardInterrupt"):
        return "The checks took too long, and were stopped."
    if error.ename == "NotImplementedError":
        return "The answer was not filled in."
    if error.ename == "SystemExit":
        return "Your code called exit(), which stopped the checks."
    if error.ename == FURTHER:
        return f"The checks that you could see passed. {error.evalue}"
    # In a check without further_checks, the message may quote a hidden test.
    if "further_checks" not in mark.cell.source or not error.evalue:
        return f"A check failed, with {error.ename}."
    name = "" if error.ename == "AssertionError" else f"{error.ename}: "
    message = _NUMPY_SCALAR.sub(r"\1\2", error.evalue[:5000])
    return f"A check failed. {name}{message[:1000]}"
