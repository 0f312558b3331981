"""Where a chapter says that it gives an equation of the paper, or follows a subsection."""

import re
from collections.abc import Iterator

from docutils import nodes

from .mentions import EQUATION

SECTIONS_OF_THE_PAPER = 10
_ONE = rf"\({EQUATION}\)"
_EQUATIONS = re.compile(rf"paper’s\s({_ONE}(?:(?:,|\sand)\s{_ONE})*)")
_LINE = re.compile(r"The paper’s §[\d.]+(?:(?:,| and) §[\d.]+)*\.")


def is_of_the_paper(name: str) -> bool:
    return name.startswith(("Equation (", "§"))


def subsection_lines(document: nodes.document) -> list[nodes.paragraph]:
    """The lines under headings that read like "The paper's §6.1 and §6.2"."""
    paragraphs = document.findall(nodes.paragraph)
    return [paragraph for paragraph in paragraphs if _LINE.fullmatch(paragraph.astext())]


def _named(document: nodes.document) -> Iterator[tuple[str, str, nodes.Element]]:
    for line in subsection_lines(document):
        for number in re.findall(r"\d+\.\d+", line.astext()):
            yield f"§{number}", f"section {number}", line
    for paragraph in document.findall(nodes.paragraph):
        for number in re.findall(r"\d+", " ".join(_EQUATIONS.findall(paragraph.astext()))):
            # Sphinx writes no LaTeX label for an anchor that begins with "equation".
            yield f"Equation ({number})", f"paper equation {number}", paragraph


def parts_of_the_paper(document: nodes.document) -> list[tuple[str, str, nodes.Element]]:
    """Each has a name, the words of its anchor, and the first paragraph that names it."""
    first: dict[str, tuple[str, str, nodes.Element]] = {}
    for name, words, paragraph in _named(document):
        first.setdefault(name, (name, words, paragraph))
    return list(first.values())
