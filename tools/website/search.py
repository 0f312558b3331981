"""A Sphinx extension: the search page's scripts, and the places that it finds by name."""

import html
import json
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from .links.descriptions import figures, nicknames, parts, plots, results
from .links.paper import SECTIONS_OF_THE_PAPER
from .links.places import Places, chapter_of

_SHORT_FORMS = {"coupling from the past": ["CFTP"], "variable length memory chain": ["VLMC"]}


class Entry(NamedTuple):
    """The first of the names is the formal one, such as "Theorem 5.1"."""

    title: str
    page: str
    anchor: str
    names: list[str]


def _statements(env: Any) -> Iterator[Entry]:
    for result in results(env):
        title = f"{result.label} ({result.bracket})" if result.bracket else result.label
        kind = result.name.split()[0]
        names = [result.name, title]
        for nickname in (result.bracket, nicknames(env).get(result.name)):
            if nickname and "§" not in nickname:
                names += [nickname, f"{nickname} {kind}"]
        where = f"Chapter {chapter_of(result.page)}"
        yield Entry(f"{title}, in {where}", result.page, result.anchor, names)


def _figures(env: Any) -> Iterator[Entry]:
    for name, whole, plot in figures(env):
        names = [name, whole, nicknames(env).get(whole, whole)]
        title = f"The paper’s {name}, rebuilt as {plot.name}"
        yield Entry(title, plot.page, plot.anchor, names)


def _plots(env: Any) -> Iterator[Entry]:
    for plot in plots(env):
        names = [plot.name, plot.name.replace("Plot", "Figure"), plot.sentence]
        yield Entry(plot.name, plot.page, plot.anchor, names)


def _parts(env: Any) -> Iterator[Entry]:
    for name, page, anchor in parts(env):
        title = f"The paper’s {name.lower()}, in Chapter {chapter_of(page)}"
        yield Entry(title, page, anchor, [name])


def _chapters_and_formulas(env: Any) -> Iterator[Entry]:
    for page, anchors in sorted(env.get_domain(Places.name).data["anchors"].items()):
        for name, anchor in anchors.items():
            chapter, title = chapter_of(page), env.titles[page].astext()
            if chapter and name == f"Chapter {chapter}":
                section = [f"Section {chapter}"] if chapter <= SECTIONS_OF_THE_PAPER else []
                yield Entry(title, page, anchor, [name, *section])
            elif name.startswith("("):
                words = f"Formula {name}" if chapter else f"{title}: equation {name}"
                yield Entry(words, page, anchor, [f"Formula {name}"])


def _terms(env: Any) -> Iterator[Entry]:
    """The headwords of the glossary, with their plurals and short forms."""
    for term, _, kind, page, anchor, _ in env.get_domain("std").get_objects():
        if kind == "term":
            names = [term, _plural(term), *_SHORT_FORMS.get(term, ())]
            yield Entry(f"{term}, in the glossary", page, anchor, names)


def _plural(term: str) -> str:
    if re.search(r"[^aeiou]y$", term):
        return f"{term[:-1]}ies"
    return f"{term}es" if term.endswith(("s", "x")) else f"{term}s"


def _functions(env: Any) -> Iterator[Entry]:
    """What the API pages describe, shortest name first: ``sample`` before CFF's method."""
    objects = env.get_domain("py").get_objects()
    for name, _, _, page, anchor, _ in sorted(objects, key=lambda found: found[0].count(".")):
        yield Entry(name, page, anchor, [name])


def _listed(entries: Iterable[Entry]) -> str:
    """For ``lookup.js``. Sphinx puts a result's title in the page as HTML."""
    escaped = [entry._replace(title=html.escape(entry.title))._asdict() for entry in entries]
    return json.dumps(escaped).replace("<", r"\u003c")


def _places(env: Any) -> Iterator[Entry]:
    for kind in _statements, _figures, _plots, _parts, _chapters_and_formulas:
        yield from kind(env)


def _add_scripts(app: Any, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if page == "search":
        for name, entries in {"PLACES": _places, "TERMS": _terms, "FUNCTIONS": _functions}.items():
            app.add_js_file(None, body=f"const {name} = {_listed(entries(app.env))};")
        app.add_js_file(app.config.mathjax_path, defer="defer")
        app.add_js_file("spelling.js", defer="defer")
        app.add_js_file("lookup.js", defer="defer")
        app.add_js_file("search.js", defer="defer")


def setup(app: Any) -> dict[str, bool]:
    app.setup_extension("tools.website.links")
    app.connect("html-page-context", _add_scripts)
    return {"parallel_read_safe": True}
