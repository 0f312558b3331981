"""The preface, the parts, the chapters' numbers, and which paragraphs are indented."""

import re

from docutils import nodes
from sphinx import addnodes

from .markup import enclose, of_class, opening, page_of, tex


def arrange(book: nodes.document, parts: list[str]) -> None:
    """Make the first page a preface, and the pages that it lists chapters."""
    root = book.next_node(nodes.section)
    lists = [node for node in of_class(book, "toctree-wrapper") if page_of(node) == book["docname"]]
    for node in lists:
        node.parent.remove(node)
    preface = nodes.section("", nodes.title(text="Preface"), *root[1:])
    root[1:] = [preface, tex("\n\\mainmatter\n")]
    for caption, chapters in zip(parts, lists, strict=True):
        root += tex("\n\\bookpart{", [nodes.Text(caption)], "}\n")
        root += chapters
        for chapter in chapters.children:
            _number(chapter)
    for glossary in list(book.findall(addnodes.glossary)):
        enclose([glossary], "terms")


def _number(chapter: addnodes.start_of_file) -> None:
    """Hand the number in a chapter's title to TeX."""
    title = chapter.next_node(nodes.title)
    found = re.match(r"(\d+)\. (.*)", title[0].astext())
    if found:
        title[0] = nodes.Text(found[2])
        chapter["number"] = found[1]
        chapter.insert(0, tex(f"\\numbered{{{found[1]}}}"))
    else:
        chapter.insert(0, tex(r"\unnumbered"))


def continue_paragraphs(book: nodes.document) -> None:
    """Indent a paragraph only after another, and keep one that ends in a colon with its sequel."""
    for paragraph in list(book.findall(nodes.paragraph)):
        if isinstance(paragraph.parent, nodes.entry | nodes.list_item | nodes.field_body):
            continue
        earlier = paragraph.parent[: paragraph.parent.index(paragraph)]
        shown = [node for node in earlier if _is_in_the_flow(node)]
        if shown and not _indents_the_next(shown[-1]) and not isinstance(shown[-1], nodes.title):
            paragraph.parent.insert(len(earlier), tex(r"\continued"))
        elif shown and isinstance(shown[-1], nodes.paragraph) and _has_heading(paragraph):
            paragraph.parent.insert(len(earlier), tex(r"\runin"))
        if paragraph.astext().endswith(":") or "subsection-line" in paragraph["classes"]:
            paragraph += tex(r"\leadsin ")


def _indents_the_next(node: nodes.Element) -> bool:
    return isinstance(node, nodes.paragraph) and "subsection-line" not in node["classes"]


def _has_heading(paragraph: nodes.paragraph) -> bool:
    bold = opening(paragraph)
    return bold is not None and bold.astext().endswith((".", "?"))


def _is_in_the_flow(node: nodes.Element) -> bool:
    """Whether a node prints where it stands. A statement's title is only an argument."""
    if isinstance(node, nodes.Invisible) or node.get("before") == "{":
        return False
    return bool(node.astext())
