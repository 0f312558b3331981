"""The page on which an instructor marks the written answers, and its server."""

import json
import secrets
import threading
from html import escape
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from . import render, tables
from .console import make_command
from .feedback import feedback_page, macros, reason, standing
from .layout import set_title, source_questions
from .marks import BY_HAND, COLUMNS, Mark, Script, place, read_rows
from .prose import markdown
from .sheet import save
from .term import Term, distinct, read_term, refresh

_SCRIPT = Path(__file__).with_name("mark.js")


def marking_page(term: Term) -> str:
    """Every mark that needs a person, question by question, under its marking scheme."""
    refresh(term)
    body = "<p><strong id=progress></strong> Each change is saved when you leave its box. "
    merge = make_command("merge", list(term.folders))
    body += f"When you have finished, run <code>{escape(merge)}</code>.</p>"
    groups: dict[tuple[str, int], list[str]] = {}
    for folder, (out, scripts) in enumerate(term.folders.items()):
        typed = {place(row): row for row in read_rows(out / BY_HAND, COLUMNS)}
        for script in scripts:
            warnings = [*script.warnings, *(mark.clash for mark in script.marks if mark.clash)]
            if script.set_aside or not script.marks:
                why = f"{standing(script)} {script.set_aside}"
                warnings.append(f"Nothing to mark for {_who(script)}. {why}")
            body += "".join(f"<p class=warning>{escape(warning)}</p>" for warning in warnings)
            for mark in [] if script.set_aside else script.marks:
                if row := typed.get((script.key, script.problem_set, mark.question)):
                    number = int(mark.question.strip("qb"))
                    form = _form(script, mark, number, row, folder)
                    groups.setdefault((script.problem_set, number), []).append(form)
    for (name, number), forms in sorted(groups.items()):
        question = source_questions(name)[number]
        body += markdown(question.cells[0].source.replace("## ", f"## Set {name[2]}, question ", 1))
        for scheme in question.tagged("written"):
            body += f"<div class=scheme>{markdown('**Scheme.** ' + scheme.source)}</div>"
        body += "".join(forms)
    nonce = secrets.token_urlsafe()
    body += f'<script nonce="{nonce}">{_SCRIPT.read_text(encoding="utf-8")}</script>'
    names = {name for name, _ in groups}
    title = f"Marking: {set_title(names.pop())}" if len(names) == 1 else "Marking"
    return render.page(title, body, f"script-src 'nonce-{nonce}'; connect-src 'self'")


def _who(script: Script) -> str:
    return f"{script.owner['student']} {script.owner['student_id']}".strip()


def _versions(script: Script) -> str:
    if not script.other_versions:
        return ""
    said = f"This student also handed in {' and '.join(script.other_versions)}. "
    said += "Mark the version that counts, and delete any other's row from grades.csv."
    return f'<p class="warning version">{escape(said)}</p>'


def _form(script: Script, mark: Mark, number: int, row: tables.Row, folder: int) -> str:
    asked = source_questions(script.problem_set)[number].cells[0].source
    cells = [c for q in script.questions[:1] for c in q.cells[1:] if c.cell_type == "markdown"]
    cells += [c for q in script.questions if q.number == number for c in q.cells]
    if mark.cell is not None and not any(cell is mark.cell for cell in cells):
        cells.append(mark.cell)
    defined = macros(script)
    work = "".join(render.cell(cell, defined) for cell in cells if cell.source != asked)
    if mark.cell is None:
        work += "<p>Open this file in your download to mark it.</p>"
    elif not mark.written:
        work += f"<p><b>The checks gave {mark.automatic or 0:g}.</b> {escape(reason(mark))}"
    elsewhere = "" if row["mark"].strip() or mark.value is None else f"{mark.value:g}"
    return f"""
<form data-folder="{folder}" data-graded_as="{escape(script.key)}" data-question="{mark.question}"
data-problem_set="{script.problem_set}" data-student="{escape(_who(script))}"
data-work="{script.work}" autocomplete="off">
<h3>{escape(_who(script))}</h3>{_versions(script)}
<small>{escape(standing(script))}
<a href="{folder}/{quote(script.key)}" target="_blank">The whole notebook</a></small>{work}
<label>Mark out of {mark.most:g}
<input name="mark" inputmode="decimal" value="{escape(row["mark"])}" placeholder="{elsewhere}">
<output aria-live="polite"></output></label>
<label>Comment <output aria-live="polite"></output>
<textarea name="comment" rows="2">\n{escape(row["comment"])}</textarea></label>
</form>"""


def serve(
    folders: list[Path], port: int, roster: Path | None = None
) -> tuple[ThreadingHTTPServer, str]:
    """A server on this machine alone, and its address, which other pages cannot guess."""
    secret, lock, folders = f"/{secrets.token_urlsafe()}/", threading.Lock(), distinct(folders)
    if roster:  # only now, since a merge may give a newer one while the page is open
        read_term(folders, roster)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            status, kind, text = 200, "text/html", ""
            try:
                with lock:
                    text = self.answer()
            except (ValueError, LookupError, TypeError, OSError) as error:
                status, kind, text = 400, "text/plain", str(error)
            self.send_response(status)
            self.send_header("Content-Type", f"{kind}; charset=utf-8")
            self.send_header("Referrer-Policy", "no-referrer")
            self.send_header("Cache-Control", "no-store")
            self.end_headers()
            self.wfile.write(text.encode("utf-8", "replace"))

        do_POST = do_GET

        def answer(self) -> str:
            if not self.path.startswith(secret):
                raise ValueError("Use the address that `make mark` printed.")
            if self.command == "POST":
                change = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                save(folders[int(change["folder"])], change)
                return ""
            term = read_term(folders)
            if self.path == secret:
                return marking_page(term)
            folder, _, key = unquote(self.path.removeprefix(secret)).partition("/")
            for script in term.folders[folders[int(folder)]]:
                if script.key == key:
                    return feedback_page(script)
            raise ValueError("This file's row is no longer in grades.csv. Reload the marking page.")

        def log_message(self, *_: Any) -> None:
            pass

    server = ThreadingHTTPServer(("127.0.0.1", port), Handler)
    return server, f"http://127.0.0.1:{server.server_port}{secret}"
