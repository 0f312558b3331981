"""Put the totals in a class list, in the form that it came in, and erase no mark that it holds."""

import csv
import io
import re
from collections.abc import Mapping
from typing import Any

from .columns import decimal_point, find_column, mark_in, says
from .roster import IDENTITY, Person, Roster, is_points_possible

TOTAL = "vlmcsim total"
#: The totals that were ever written for a person and a column's title.
Written = Mapping[tuple[Person, str], set[float]]
# By the time of its export, Moodle refuses to import over a newer mark.
_ALWAYS_IMPORTED = IDENTITY | {"lastdownloadedfromthiscourse"}


def with_totals(
    roster: Roster,
    most: Mapping[str, float],
    totals: Mapping[Person, Mapping[str, Any]],
    written: Written | None = None,
) -> tuple[bytes, bytes, list[str]]:
    """The list with a column for each title in ``most``, the part of it to import, and notes."""
    rows = [list(row) for row in roster.rows]
    notes: list[str] = []
    columns = {title: find_column(roster, rows, title, most[title], notes) for title in most}
    point = decimal_point(roster, rows, list(columns.values()))
    for title, column in columns.items():
        for row in filter(is_points_possible, rows):
            if not says(row[column], most[title]):
                row[column] = _text(most[title], point)
        for person, own in totals.items():
            row, total = rows[person.row], own.get(title)
            held = mark_in(row[column])
            earlier = (written or {}).get((person, title), set())
            if total is None:
                if held:
                    notes.append(
                        f"{person.name} has no final total for {title}, so {held} is kept."
                    )
            elif not held:
                row[column] = _text(total, point)
            elif says(held, total):
                continue
            elif any(says(held, value) for value in earlier):
                row[column] = _text(total, point)
                notes.append(f"{person.name}'s {title} changes from {held} to {row[column]}.")
            else:
                notes.append(
                    f"{person.name}'s {title} is {held} in the gradebook and {_text(total, point)} "
                    f"here, and {held} is kept. To take ours, clear that cell and export again."
                )
    return _encoded(roster, rows), _encoded(roster, _to_import(roster, rows, columns)), notes


def _text(value: float, point: str) -> str:
    return f"{value:g}".replace(".", point)


def _to_import(roster: Roster, rows: list[list[str]], columns: dict[str, int]) -> list[list[str]]:
    # Beside the sets, a new column for their sum would count them twice.
    ours = [k for title, k in columns.items() if title != TOTAL or TOTAL in roster.text]
    others = [k for k, heading in enumerate(roster.headings) if heading not in _ALWAYS_IMPORTED]
    wanted = [k for k in range(len(rows[0])) if k in ours or k not in [*others, columns.get(TOTAL)]]
    # A row with no mark could only erase one that was entered after the export.
    return [[row[k] for k in wanted] for row in rows if any(mark_in(row[k]) for k in ours)]


def _encoded(roster: Roster, rows: list[list[str]]) -> bytes:
    all_quoted = re.match(r'("[^"]*"[,;\t]?)+[\r\n]', roster.text)
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=roster.delimiter,
        quoting=csv.QUOTE_ALL if all_quoted else csv.QUOTE_MINIMAL,
        lineterminator="\r\n" if "\r" in roster.text else "\n",
    ).writerows(rows)
    return roster.byte_order_mark + text.getvalue().encode(roster.encoding)
