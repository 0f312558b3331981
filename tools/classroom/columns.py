"""Find a set's column in an exported gradebook, and read its cells."""

import re

from .layout import set_title
from .matching import words
from .owners import named_set
from .roster import END_OF_LINE, IDENTITY, Roster, is_points_possible

# What a platform adds to the title of a column when it exports it.
_DECORATION = re.compile(r"^Assignment: | \(\d+\)$| \[Total Pts.*| Points Grade.*| \(Real\)$")
_NUMBERED = re.compile(r"(?:ps|pset|problem set) ?0?(\d)(?: (.*))?")
# Moodle writes a dash for no mark, and Blackboard the state of the attempt.
_NO_MARK = ("", "-", "needs grading", "needs marking", "in progress")
# In such a column, 1,2 is a list.
_LISTS = re.compile(r"group|section|team|cohort", re.I)


def mark_in(cell: str) -> str:
    """The mark in a cell, which may be a word such as EX, or nothing."""
    return "" if cell.strip().lower() in _NO_MARK else cell.strip()


def says(cell: str, value: float) -> bool:
    """Whether a cell holds this number, to the two decimals that a gradebook exports."""
    if not re.fullmatch(r"\d+([.,]\d*)?", cell.strip()):
        return False
    return round(abs(float(cell.replace(",", ".")) - value), 6) <= 0.005


def find_column(
    roster: Roster, rows: list[list[str]], title: str, points: float, notes: list[str]
) -> int:
    """Where this title's totals go: the gradebook's column for the set, ours, or a new one."""
    titles = [_DECORATION.sub("", cell.strip()) for cell in rows[0]]
    theirs = [k for k, other in enumerate(titles) if other != title and _is_for(other, title)]
    for column in sorted(theirs, key=lambda k: len(words(titles[k])) > 3):  # a bare title first
        heading = rows[0][column]
        marks = [row[column] for row in rows[1:] if not is_points_possible(row)]
        if title in titles and not re.search(r"\d", "".join(marks)):
            continue  # the marks have gone to our own column so far
        stated = re.findall(r"(?:Total Pts: |MaxPoints:)(\d+[.,]?\d*)", heading)
        stated += [row[column] for row in rows if is_points_possible(row) and row[column]]
        if not stated:
            notes.append(f"the totals go in “{heading}”. Make sure that it is out of {points:g}.")
        if not stated or says(stated[0], points):
            return column
        notes.append(f"“{heading}” is not out of {points:g}, so the totals go in {title}.")
    if title in titles:
        return titles.index(title)
    is_gradebook = not IDENTITY.issuperset(roster.headings)
    if is_gradebook and named_set(title) and not theirs:
        notes.append(
            f"no column is headed “Problem set {title[2]}”, so the totals go in a new one, {title}."
        )
    return _add_column(roster, rows, title)


def _is_for(heading: str, title: str) -> bool:
    """Whether a heading is the set's number, with no word after it that the set's title lacks."""
    name = named_set(title)
    numbered = _NUMBERED.fullmatch(" ".join(words(heading)))
    if not name or not numbered or numbered[1] != name[2]:
        return False
    known = words(f"{name} {set_title(name)}".replace("θ", "θ theta"))
    return set(words(numbered[2] or "")).issubset(known)


def _add_column(roster: Roster, rows: list[list[str]], title: str) -> int:
    column = len(rows[0])
    if END_OF_LINE in roster.headings[-1:]:  # Brightspace's, which must stay last
        column -= 1
        title += " Points Grade"
    for row in rows:
        row.insert(column, "")
    if roster.headings:
        rows[0][column] = title
    return column


def decimal_point(roster: Roster, rows: list[list[str]], ours: list[int]) -> str:
    """The sign that the sets' own columns use, or else the other columns of marks."""
    exported = [k for k, heading in enumerate(rows[0]) if _DECORATION.search(heading.strip())]
    others = [k for k, heading in enumerate(rows[0]) if not _LISTS.search(heading)]
    # Between commas, only a number such as 1,50 in an unknown column is likely to be a mark.
    decimals = "2" if roster.delimiter == "," else "1,2"
    for columns, digits in ((ours, "1,"), (exported, "1,"), (others, decimals)):
        cells = [row[k].strip() for row in rows for k in columns]
        for point in ".,":
            if any(re.fullmatch(rf"\d+[{point}]\d{{{digits}}}", cell) for cell in cells):
                return point
    return "."
