"""What the list of results, the paper map and the search say about each statement and plot."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from docutils import nodes
from sphinx.transforms import SphinxTransform

from .paper import is_of_the_paper
from .places import Places, chapter_of, statement_label

PAPER_MAP = "book/paper-map"
_LINE = re.compile(r"<!--\s*In a line:(.*)-->", re.DOTALL)
_FIGURES = re.compile(r"paper[’']s Figures? (\d\w*(?:(?:,| and) \d\w*)*)")


class Statement(NamedTuple):
    name: str  # "Theorem 5.1", or "coupling lemma"
    label: str  # "Theorem 5.1", or "The coupling lemma"
    bracket: str  # "perfect simulation", "§4", or nothing
    line: str  # in Markdown
    page: str
    anchor: str


class Plot(NamedTuple):
    name: str
    sentence: str  # the first of its caption
    page: str
    anchor: str


class Part(NamedTuple):
    """An equation or a subsection of the paper, and where a chapter gives it."""

    name: str  # "Equation (23)", or "§6.4"
    page: str
    anchor: str


class Figure(NamedTuple):
    """A figure of the paper, or a part of one, and the plot that rebuilds it."""

    name: str  # "Figure 3b"
    whole: str  # "Figure 3"
    plot: Plot


def _take_line(quote: nodes.block_quote) -> str:
    for comment in quote.findall(nodes.raw):
        if found := _LINE.search(comment.astext()):
            comment.parent.remove(comment)
            return " ".join(found[1].split())
    return ""


def _statements(document: nodes.document, page: str) -> Iterator[Statement]:
    for quote in list(document.findall(nodes.block_quote)):
        if "place" in quote:
            label, _, bracket = statement_label(quote).removesuffix(")").partition(" (")
            line = _take_line(quote)
            yield Statement(quote["place"], label, bracket, line, page, quote["ids"][-1])


def _plots(document: nodes.document, page: str) -> Iterator[Plot]:
    for caption in document.findall(nodes.paragraph):
        if caption.get("place", "").startswith("Plot "):
            words = " ".join(caption.astext().split())
            sentence = words.split(". ")[1]
            yield Plot(caption["place"], sentence, page, caption["ids"][-1])


def _nicknames(document: nodes.document) -> Iterator[tuple[str, str]]:
    """A row of the paper map opens like "Lemma 6.1, blocks bound θ"."""
    for row in document.findall(nodes.row):
        if found := re.match(r"(\w+ [\d.]+), (?:rebuilt: )?([^,]+)", row[0].astext()):
            yield found[1], found[2]


class DescribePlaces(SphinxTransform):
    default_priority = 810  # after the places are marked

    def apply(self, **options: Any) -> None:
        page = self.env.docname
        data = self.env.get_domain(Places.name).data
        if chapter_of(page):
            data["statements"][page] = list(_statements(self.document, page))
            data["plots"][page] = list(_plots(self.document, page))
        elif page == PAPER_MAP:
            data["nicknames"][page] = dict(_nicknames(self.document))


def _in_order(env: Any, table: str) -> list[Any]:
    pages = env.get_domain(Places.name).data[table]
    return [item for page in sorted(pages) for item in pages[page]]


def results(env: Any) -> list[Statement]:
    """Each result once, in the order in which the book first states them.

    One that is stated twice has its later place, as in a mention, and a bracket and a line from
    whichever statement gives them.
    """
    found: dict[str, Statement] = {}
    for later in _in_order(env, "statements"):
        earlier = found.get(later.name, later)
        bracket = later.bracket or earlier.bracket
        found[later.name] = later._replace(bracket=bracket, line=later.line or earlier.line)
    return list(found.values())


def plots(env: Any) -> list[Plot]:
    return _in_order(env, "plots")


def figures(env: Any) -> list[Figure]:
    """Each has the first plot whose caption names it in its first sentence."""
    found: dict[str, Figure] = {}
    for plot in plots(env):
        numbers = " ".join(_FIGURES.findall(plot.sentence))
        for number, part in re.findall(r"(\d+)(\w*)", numbers):
            whole = f"Figure {number}"
            found.setdefault(whole + part, Figure(whole + part, whole, plot))
    return list(found.values())


def parts(env: Any) -> list[Part]:
    """Each has the first chapter that names it."""
    found: dict[str, Part] = {}
    for page, anchors in sorted(env.get_domain(Places.name).data["anchors"].items()):
        for name in filter(is_of_the_paper, anchors):
            found.setdefault(name, Part(name, page, anchors[name]))
    return list(found.values())


def nicknames(env: Any) -> dict[str, str]:
    """What the paper map calls each statement, algorithm and figure of the paper."""
    return env.get_domain(Places.name).data["nicknames"].get(PAPER_MAP, {})
