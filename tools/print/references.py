"""Page numbers for the links that paper cannot follow, and the entries of the index."""

import re

from docutils import nodes
from sphinx import addnodes

from .markup import following, page_of, swap, tex

_LISTS = ("book/paper-map", "book/results")
_GLOSSARY = "book/glossary"


def add_pages(book: nodes.document) -> None:
    """A link to a heading gets its page. So does one to a chapter that it does not number."""
    sections = {
        f"{page_of(section)}:{name}"
        for section in book.findall(nodes.section)
        for name in section["ids"]
    }
    for link in list(book.findall(nodes.reference)):
        label = _label(link)
        if label is None or isinstance(link.parent, nodes.title):
            continue
        if _is_listed(link, label):
            _append(link, ", ", label, "")
        elif _needs_page(link, label, label in sections):
            after = "".join(node.astext() for node in following(link))
            if after.startswith(")"):
                _append(link, ", ", label, "")
            else:
                _append(link, " (", label, ")")


def _label(link: nodes.reference) -> str | None:
    """What Sphinx calls the link's target in TeX, if it is in the book."""
    address = link.get("refuri", f"#{link.get('refid')}")
    if address.startswith("#"):
        return f"{page_of(link)}:{address[1:]}"
    if address.startswith("%"):
        return address[1:].replace("#", ":") if "#" in address else f"{address[1:]}::doc"
    return None


def _is_listed(link: nodes.reference, label: str) -> bool:
    """Whether the link is a row's own, in the paper map or the list of results."""
    is_mention = "mention" in link["classes"]
    return page_of(link) in _LISTS and label.startswith("notebooks/") and not is_mention


def _needs_page(link: nodes.reference, label: str, to_heading: bool) -> bool:
    if label.endswith("::doc"):
        return not re.search(r"\d", link.astext())
    return to_heading or (page_of(link) == _GLOSSARY and not label.startswith(_GLOSSARY))


def _append(link: nodes.reference, before: str, label: str, after: str) -> None:
    page = tex(f"{before}\\onpage{{\\detokenize{{{label}}}}}{after}")
    link.parent.insert(link.parent.index(link) + 1, page)


def tie_numbers(book: nodes.document) -> None:
    """No line ends between "Chapter" and its number."""
    for link in book.findall(nodes.reference):
        if re.fullmatch(r"[A-Z]\w+\s[\d.]+", link.astext()):
            link[:] = [nodes.Text(re.sub(r"\s", "\N{NO-BREAK SPACE}", link.astext()))]


def tidy_index(book: nodes.document) -> None:
    for entry in list(book.findall(addnodes.index)):
        texts = [text for _, text, *_ in entry["entries"]]
        if any(text.startswith("module; ") for text in texts):
            entry.parent.remove(entry)  # the index lists functions and classes
        elif page_of(entry).startswith("book/api/"):
            # The page may turn between the entry and its function, so it goes in the description.
            description = following(entry)[0].next_node(nodes.paragraph)
            description.insert(0, tex("".join(map(_library_entry, texts))))
            entry.parent.remove(entry)
        elif len(texts) == 1 and re.fullmatch(r"\w+ [\d.]+", texts[0]):
            # Theorem 5.1 sorts before Theorem 14.1.
            key = re.sub(r"\d+", lambda number: number[0].zfill(2), texts[0])
            swap([entry], tex(rf"\index{{{key}@{texts[0]}}}"))


def _library_entry(text: str) -> str:
    """A function or a class, with its module if that is not the top one. Members are left out."""
    found = re.fullmatch(r"(\w+)(?:\(\))? \((?:class in|in module) vlmcsim\.?(.*)\)", text)
    if not found:
        return ""
    name = found[1].replace("_", r"\_")
    module = rf" (\texttt{{{found[2]}}})" if found[2] else ""
    return rf"\index{{{name}@\texttt{{{name}}}{module}}}"
