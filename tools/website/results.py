"""A Sphinx extension: fill the list of results, and the paper map's links, from the chapters."""

import re
from typing import Any

from sphinx.util import logging

from .links.descriptions import PAPER_MAP, Part, Plot, Statement, figures, nicknames, parts, results
from .links.paper import SECTIONS_OF_THE_PAPER
from .links.places import chapter_of

_LOG = logging.getLogger(__name__)
_LIST = "book/results"
_ROW_OF_THE_MAP = re.compile(r"^(?P<start>\| \*\*(?P<name>.+?)\*\*.*)@PLACE@", re.MULTILINE)


def _read_them_last(app: Any, env: Any, pages: list[str]) -> None:
    """A change to any chapter may change both pages, and the list takes names from the map."""
    if pages:
        last = [PAPER_MAP, _LIST]
        pages[:] = [page for page in pages if page not in last] + last


def _link(words: str, place: Statement | Plot | Part) -> str:
    return f"[{words}](../{place.page}.ipynb#{place.anchor})"


def _chapter(result: Statement | Part) -> str:
    return f"Ch.&nbsp;{chapter_of(result.page)}"


def _marker(result: Statement, in_the_map: dict[str, str]) -> str:
    """The word that stands in the list's source for the table to which a result belongs."""
    if result.name in in_the_map or "§" in result.bracket:
        return "@PAPER@"
    chapter = chapter_of(result.page) or 0
    has_proofs = chapter < SECTIONS_OF_THE_PAPER  # the paper's last section only comments
    return "@STEPS@" if has_proofs else "@BEYOND@"


def _row(result: Statement, in_the_map: dict[str, str]) -> list[str]:
    heading = _link(f"**{result.label}**", result)
    if nickname := result.bracket or in_the_map.get(result.name):
        heading += f"<br>{nickname}"
    return [heading, result.line, _chapter(result)]


def _table(rows: list[list[str]]) -> str:
    """A directive, because in a Markdown table the bars of a formula would end its cell."""
    lines = ["```{list-table}", ":header-rows: 1", ":class: results", ""]
    for row in [["Result", "In a line", "Where"], *rows]:
        lines.append("* - " + "\n  - ".join(row))
    return "\n".join([*lines, "```"])


def _fill_the_list(app: Any, page: str, source: list[str]) -> None:
    if page != _LIST:
        return
    in_the_map = nicknames(app.env)
    tables: dict[str, list[list[str]]] = {}
    for result in results(app.env):
        tables.setdefault(_marker(result, in_the_map), []).append(_row(result, in_the_map))
    for marker, rows in tables.items():
        source[0] = source[0].replace(marker, _table(rows))


def _fill_the_map(app: Any, page: str, source: list[str]) -> None:
    if page != PAPER_MAP:
        return
    places: list[Statement | Part] = [*results(app.env), *parts(app.env)]
    links = {place.name: [_link(_chapter(place), place)] for place in places}
    for figure in figures(app.env):
        link = _link(figure.plot.name.replace(" ", "&nbsp;"), figure.plot)
        links.setdefault(figure.whole, []).append(link)

    def fill(row: re.Match[str]) -> str:
        if row["name"] not in links:
            _LOG.warning("No chapter names the paper's %s.", row["name"], location=page)
        return row["start"] + "<br>".join(dict.fromkeys(links.get(row["name"], [])))

    source[0] = _ROW_OF_THE_MAP.sub(fill, source[0])


def setup(app: Any) -> dict[str, bool]:
    app.setup_extension("tools.website.links")
    app.connect("env-before-read-docs", _read_them_last)
    app.connect("source-read", _fill_the_map)
    app.connect("source-read", _fill_the_list)
    return {"parallel_read_safe": False}
