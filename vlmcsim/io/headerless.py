"""Files that may have no header. A line of data is never taken for a header or a title."""

import re

from . import headings, labels
from .numbers import is_number

_DELIMITER = re.compile(r"[,;|]")
_BLANKS = re.compile(r"[ \t]+")
_COMMENT = re.compile(r"(^|[ \t])#.*")


def with_tabs(lines: list[str]) -> list[str]:
    """If blanks part words from their numbers, put a tab between them and empty the comments.

    Then no comma, in a comment or in 4,000, can pass for the delimiter.
    """
    rows = []
    for line in lines:
        rows.append(_fields(_COMMENT.sub("", line)))
        if rows[-1] and (line.startswith("\t") or _DELIMITER.search(rows[-1][0])):
            return lines
    start = next((k for k, row in enumerate(rows) if _is_entry(row)), None)
    if start is None:
        return lines
    entries = [row for row in rows[start:] if row]
    if any(len(row) > 2 for row in entries) or _commas_delimit(entries):
        return lines
    above = rows[:start]
    if above and (len(above[-1]) > 2 or _DELIMITER.search("".join(above[-1]))):
        return lines  # the header of some other table
    lengths = {len(row[0]) for row in entries}
    for k, line in enumerate(lines):
        fields = _fields(line)
        if _is_entry(fields) and {len(fields[0])} == lengths:
            rows[k] = fields  # where # is a symbol
        elif k < start and len(rows[k]) > 2:
            rows[k] = []  # a title
    return ["\t".join(row) + "\n" for row in rows]


def _fields(line: str) -> list[str]:
    return [field for field in _BLANKS.split(line.strip()) if field]


def _is_entry(cells: list[str]) -> bool:
    return len(cells) == 2 and is_number(cells[1].strip('"'))


def _commas_delimit(entries: list[list[str]]) -> bool:
    """Whether a line such as '0 1,300' holds the word '0 1' and the count 300."""
    if not all("," in row[-1] for row in entries):
        return False
    last_symbols = {row[-1].split(",")[0] for row in entries}
    return all(row[0] in last_symbols for row in entries)


def starts_with_count(rows: list[list[str]]) -> bool:
    """Whether the first row is a word and its number, and so no header."""
    top, below = rows[0], rows[1:]
    if not _is_entry(top) or not top[0] or labels.is_context_header(top[0]):
        return False
    if below and all(len(cells) == 3 for cells in below):
        return False  # R's write.table gives the row names no header cell
    if headings.is_word(top[0]) and below:
        return _is_like(top[0], below)
    return True


def _is_like(word: str, rows: list[list[str]]) -> bool:
    """Whether it is as long as the first cell of some row, and spelt with the same symbols."""
    cut = str.split if " " in word else list
    words = [cut(cells[0]) for cells in rows]
    symbols = {a for other in words for a in other}
    return len(cut(word)) in map(len, words) and set(cut(word)) <= symbols


def refuse_lost_line(titles: list[str], rows: dict[int, list[str]], delimiter: str) -> None:
    """Refuse what would be taken for a title or a header, if it looks like the rows below it."""
    first = next(iter(rows))
    top, *below = rows.values()
    if not below or any(map(labels.is_context_header, top)):
        return
    if all(len(cells) <= 2 for cells in below):
        if starts_with_count([top, *below]):
            above = [_title_cells(title, delimiter) for title in titles]
            _refuse_broken_count(dict(enumerate(above, 1)), [top, *below])
        elif len(top) == 2 and not is_number(top[1]):
            _refuse_broken_count({first: top}, below)
    if len(top) > 2 and _is_data(top, below):
        raise ValueError(
            f"There is no header: line {first} looks like data. Add a line above it that names "
            "the columns, such as context,next,count, or context and then the symbols. If it is a "
            "word and its count, take the thousands marks out of the count."
        )


def _title_cells(title: str, delimiter: str) -> list[str]:
    """The word and the rest of a line that the delimiter of the other lines did not split."""
    title = title.strip().rstrip(delimiter)
    word, *rest = re.split(r"[\s,;|]+", title, maxsplit=1)
    return [word.strip('"'), "".join(rest)]


def _names_counts(cell: str) -> bool:
    is_missing = cell.lower().strip("#") == "n/a"
    return not is_missing and (headings.is_amount(cell) or cell.lower() == "value")


def _refuse_broken_count(suspects: dict[int, list[str]], rows: list[list[str]]) -> None:
    for line, (word, count) in suspects.items():
        if not word or headings.is_word(word):
            continue
        if not _names_counts(count) and _is_like(word, rows):
            raise ValueError(
                f"The word {word!r} at line {line} has no count that can be read. Write one "
                "as on the other lines, or remove the line if it is a title or a header."
            )


def _is_data(top: list[str], below: list[list[str]]) -> bool:
    """Whether a first row of three or more cells belongs with the rest."""
    if not top[0] or not is_number(top[-1]) or any(len(cells) > len(top) for cells in below):
        return False
    if len(top) == 3 and all(len(cells) == 3 for cells in below):
        contexts = [cells[0] for cells in below]
        if headings.lead(top[0], top[1]) != 0 and top[2] == "0" and top[0] not in contexts:
            return False  # from,to,0 is how pandas heads the sizes of groups
        # In a long table the contexts repeat, or the next symbols are text.
        if top[0] in contexts and len(set(contexts)) < len(contexts):
            return True
        if not any(is_number(cells[1]) for cells in [top, *below]):
            return True
    if not all(map(is_number, top[1:])) or any(cells[0] == top[0] for cells in below):
        return False
    if top[0] in top[1:]:
        return any(len(cells[0]) == len(top[0]) for cells in below)
    return _is_like(top[0], below)
