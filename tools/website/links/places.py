"""Give an anchor to whatever can be mentioned, and remember where it is."""

import re
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.domains import Domain
from sphinx.transforms import SphinxTransform
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import logging

from .mentions import EQUATION, KINDS, NUMBER
from .paper import parts_of_the_paper, subsection_lines

_LOG = logging.getLogger(__name__)


class Places(Domain):
    """For each page, the anchor of each name on it, its headwords, and its descriptions."""

    name = "places"
    label = "Places in the book"
    initial_data = {"anchors": {}, "headwords": {}, "statements": {}, "plots": {}, "nicknames": {}}
    data_version = 1

    def clear_doc(self, docname: str) -> None:
        for table in self.initial_data:
            self.data[table].pop(docname, None)

    def merge_domaindata(self, docnames: Any, otherdata: dict[str, Any]) -> None:
        for table in self.initial_data:
            self.data[table] |= {p: v for p, v in otherdata[table].items() if p in docnames}

    def resolve_any_xref(self, *arguments: Any, **options: Any) -> list[Any]:
        return []

    def named_results(self) -> set[str]:
        names = {name for anchors in self.data["anchors"].values() for name in anchors}
        return {name for name in names if re.search(r" (lemma|theorem)\b", name)}

    def find(self, name: str, page: str) -> tuple[str, str] | None:
        """The page and anchor of a name, as seen from ``page``.

        A result that is announced in one chapter is stated in full in a later one. So the last
        statement is chosen, unless the page has its own.
        """
        pages = [other for other, anchors in self.data["anchors"].items() if name in anchors]
        if not pages:
            return None
        chosen = page if page in pages else max(pages)
        return chosen, self.data["anchors"][chosen][name]


def chapter_of(page: str) -> int | None:
    found = re.match(r"notebooks/(\d+)_", page)
    return int(found[1]) if found else None


def _opening(node: nodes.Node, kind: type[nodes.Element]) -> str:
    """The text of the bold or italic run that opens a paragraph, if there is one."""
    if isinstance(node, nodes.paragraph):
        parts = [part for part in node.children if part.astext()]
        if parts and isinstance(parts[0], kind):
            return " ".join(parts[0].astext().split())
    return ""


def statement_label(quote: nodes.block_quote) -> str:
    """Such as "Theorem 5.1 (perfect simulation)" or "The coupling lemma". Empty for a quotation."""
    label = _opening(quote[0], nodes.strong) if quote.children else ""
    return label.removesuffix(".")


def statement_name(label: str) -> str:
    """What mentions call a statement: "Theorem 5.1", or "coupling lemma"."""
    name = label.split(" (")[0]
    return name if name.startswith((*KINDS, "Algorithm")) else name.lower().removeprefix("the ")


def term_key(term: nodes.Element) -> str:
    """What a bold term and its headword share: no formula, bracket, capital or final s."""
    words = "".join(part.astext() for part in term if not isinstance(part, nodes.math))
    words = " ".join(words.split(" (")[0].lower().split())
    return words.strip("- ").removesuffix("s")


def term_name(term: nodes.Element, chapter: int | str | None) -> str:
    return f"the term {term_key(term)} in Chapter {chapter}"


def _statements(document: nodes.document) -> Iterator[tuple[str, str, nodes.Element]]:
    for quote in document.findall(nodes.block_quote):
        if label := statement_label(quote):
            name = statement_name(label)
            yield name, name, quote


def _formulas(document: nodes.document) -> Iterator[tuple[str, str, nodes.Element]]:
    for formula in document.findall(nodes.math_block):
        for number in re.findall(rf"\\tag\{{({NUMBER}|{EQUATION})\}}", formula.astext()):
            yield f"({number})", f"formula {number}", formula


def _plots(document: nodes.document) -> Iterator[tuple[str, str, nodes.Element]]:
    for paragraph in document.findall(nodes.paragraph):
        if found := re.match(rf"(Plot {NUMBER})\. ", _opening(paragraph, nodes.emphasis)):
            yield found[1], found[1], paragraph


def _exercises(document: nodes.document, chapter: int) -> Iterator[tuple[str, str, nodes.Element]]:
    for section in document.findall(nodes.section):
        if section[0].astext() == "Exercises":
            for paragraph in section.children:
                if found := re.match(r"(\d+)(\.| \()", _opening(paragraph, nodes.strong)):
                    name = f"Exercise {found[1]}"
                    yield f"{name} of Chapter {chapter}", name, paragraph


def _terms(document: nodes.document, chapter: int) -> dict[str, nodes.strong]:
    """The first time that each term is in bold. A bold run with a full stop is a label."""
    first: dict[str, nodes.strong] = {}
    for bold in document.findall(nodes.strong):
        if term_key(bold) and not bold.astext().endswith((".", "?", ":")):
            first.setdefault(term_name(bold, chapter), bold)
    return first


def _headwords(document: nodes.document) -> dict[str, str]:
    """For each term and each chapter that its entry names, the headword."""
    found: dict[str, str] = {}
    for glossary in document.findall(addnodes.glossary):
        for entry in glossary.findall(nodes.definition_list_item):
            chapters = re.findall(r"Chapter\s(\d+)", entry[-1].astext())
            for term in entry.findall(nodes.term):
                found |= {term_name(term, chapter): term.astext() for chapter in chapters}
    return found


class MarkPlaces(SphinxTransform):
    """Put each anchor on the node itself, and its name in the node's ``place``."""

    default_priority = 800  # after the quotation marks are curled, as they are in the mentions

    def apply(self, **options: Any) -> None:
        page, document = self.env.docname, self.document
        chapter = chapter_of(page)
        places = [*_statements(document), *_formulas(document)]
        anchors = {}
        if chapter:
            anchors[f"Chapter {chapter}"] = ""
            places += [*_plots(document), *_exercises(document, chapter)]
            for name, bold in _terms(document, chapter).items():
                places.append((name, f"term {bold.astext()}", bold))
            places += parts_of_the_paper(document)
            for line in subsection_lines(document):
                line["classes"].append("subsection-line")
        for name, words, node in places:
            if name in anchors:
                _LOG.warning("There is already a %s on this page.", name, location=node)
            if "place" in node:  # one paragraph may name several parts of the paper
                anchors[name] = anchors[node["place"]]
                continue
            anchors[name] = self._free_anchor(words)
            node["ids"].append(anchors[name])
            node["place"] = name
            document.ids[anchors[name]] = node
            # MyST lets a Markdown link lead only to the anchors in this table.
            slugs = self.env.metadata[page].setdefault("myst_slugs", {})
            slugs.setdefault(anchors[name], (node.line, anchors[name], name))
        data = self.env.get_domain(Places.name).data
        data["anchors"][page] = anchors
        data["headwords"][page] = _headwords(document)

    def _free_anchor(self, words: str) -> str:
        """A heading such as "Lemma 6.2" may have taken the obvious one."""
        anchor = nodes.make_id(words)
        while anchor in self.document.ids:
            anchor += "-stated"
        return anchor


class AnchorPictures(SphinxPostTransform):
    """On a screen, a link to a plot should show the picture, which is above the caption."""

    default_priority = 110  # after MyST-NB has chosen which form of each output to show
    formats = ("html",)

    def run(self, **options: Any) -> None:
        for _, _, caption in _plots(self.document):
            cell = caption.previous_sibling()
            if isinstance(cell, nodes.Element) and (picture := cell.next_node(nodes.image)):
                # Not on the picture itself: Sphinx would repeat the anchor on the link around it.
                frame = nodes.container(ids=caption["ids"], classes=["plot"])
                picture.parent.replace(picture, frame)
                frame += picture
                caption["ids"] = []
