"""Find the mentions in a piece of prose."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

KINDS = ("Definition", "Lemma", "Theorem", "Corollary", "Proposition", "Observation")
NUMBER = r"[1-9]\d?\.\d+"
EQUATION = r"[1-9]\d?"  # the paper numbers its own straight through

# "The ... lemma" must be stated in the book, unless it is classical or the word is not a name.
_CLASSICAL = {"ergodic", "renewal", "extension", "convergence"}
_NOT_NAMES = {
    *("first", "second", "third", "last", "next", "previous", "following"),
    *("same", "other", "main", "whole", "printed", "general"),
}


class Mention(NamedTuple):
    """Where a mention lies in the text, and the name of what it refers to."""

    start: int
    end: int
    name: str


def _pattern(kinds: Iterable[str], number: str) -> str:
    """One item, as in "Plot 8.1", or several, as in "Plots 8.1, 8.2 and 8.5"."""
    number += r"(?!\w|\.\d)"
    singular = "|".join(kinds)
    plural = "|".join(f"{kind}s".replace("ys", "ies") for kind in kinds)
    more = rf"(?:(?:,?\s(?:and|or|to)\s|,\s|–){number})*"
    return rf"\b(?P<items>(?:{singular})\s{number}|(?:{plural})\s{number}{more})"


_NUMBERED = _pattern([*KINDS, "Plot"], NUMBER)
_CHAPTERS = _pattern(["Chapter"], r"\d+")
_EXERCISES = (
    r"(?:Chapter\s(?P<before>\d+)(?:['’]s|,)\s)?"
    + _pattern(["Exercise"], r"\d+")
    + r"(?:\s(?:of|in)\sChapter\s(?P<after>\d+))?"
)
_FORMULA = rf"(?<![\w)])\((?:{NUMBER}|{EQUATION})\)"
_ANY_NAME = r"\b[Tt]he\s(?P<name>(?P<word>[a-z]+)\s(?:lemma|theorem))\b"


def _items(found: re.Match[str]) -> Iterator[Mention]:
    """Each item of a list is a link. The first takes the word before it along."""
    word = found["items"].split()[0]
    kind = word.replace("ies", "y").removesuffix("s")
    offset = found.start("items")
    for position, number in enumerate(re.finditer(r"\d+(\.\d+)?", found["items"])):
        start = number.start() if position else 0
        yield Mention(offset + start, offset + number.end(), f"{kind} {number[0]}")


def _numbered(text: str) -> Iterator[Mention]:
    for found in re.finditer(_NUMBERED, text):
        in_another_work = re.search(r"\b[Tt]heir\s$", text[: found.start()])
        if not in_another_work:
            yield from _items(found)
    for found in re.finditer(_CHAPTERS, text):
        yield from _items(found)
    for found in re.finditer(_FORMULA, text):
        yield Mention(*found.span(), found[0])


def _exercises(text: str, chapter: int | None) -> Iterator[Mention]:
    for found in re.finditer(_EXERCISES, text):
        home = found["after"] or found["before"] or chapter
        for item in _items(found):
            yield item._replace(name=f"{item.name} of Chapter {home}") if home else item


def _named(text: str, names: Iterable[str]) -> Iterator[Mention]:
    for name in names:
        words = r"\s".join(map(re.escape, name.split()))
        for found in re.finditer(rf"\b{words}\b", text, re.IGNORECASE):
            yield Mention(*found.span(), name)
    for found in re.finditer(_ANY_NAME, text):
        if found["word"] not in _CLASSICAL | _NOT_NAMES:
            yield Mention(*found.span("name"), " ".join(found["name"].split()))


def mentions(text: str, names: Iterable[str] = (), chapter: int | None = None) -> list[Mention]:
    """The mentions from left to right, given the named results and the chapter of the text.

    Of two that overlap, the one that starts first is kept, and then the longer.
    """
    found = [*_numbered(text), *_exercises(text, chapter), *_named(text, names)]
    kept: list[Mention] = []
    for mention in sorted(found, key=lambda mention: (mention.start, -mention.end)):
        if not kept or mention.start >= kept[-1].end:
            kept.append(mention)
    return kept
