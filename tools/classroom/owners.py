"""Tell whose each file is, from the names in a download."""

import os
import re
import unicodedata
from collections import Counter

from .download import File
from .sets import SOURCES

MOODLE = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_")
BLACKBOARD = re.compile(r"(.+_.+)_attempt_\d{4}(-\d\d){5}")
CANVAS = re.compile(
    r"(?!(ps\d|ps|hw|homework|assignment)_)(?P<name>.*?)_(late_)?(?P<id>\d+)_\d{3,}_.", re.I
)
_BRIGHTSPACE = re.compile(r"(?P<id>\d+)-\d+ - (?P<name>.+?) ?- ")
_RECEIPT = re.compile(r"^Name: *(?P<name>.*?) *\((?P<id>[^()]+)\)\s*$", re.M)
_TITLES = "|".join(name.replace("_", "[-_ ]") for name in SOURCES)
_NUMBERED = r"(ps|pset|hw|homework|assignment|problem[-_ ]?set)[-_ ]?\d\d?"
_SET = re.compile(rf"(^|[-_ ]+)({_TITLES}|{_NUMBERED})([-_ ]+|$)", re.I)
# Words that describe a piece of work or a batch of them, and not a person.
_BATCH = r"(re)?submissions|late|homework|assignments?|downloads?|graded|students|extensions"
_WORK = re.compile(
    rf"{_BATCH}|problem|set|ps|hw|answers?|solutions?|untitled|copy|draft|final|old|new|version|v"
    r"|week|trees|renewal|sampler|algorithm|arrows|regeneration|my|of|and|work|notebooks?|fixed"
    r"|(re)?submission|attempt|done|completed?|solved|updated|main|master|context|echo|chain",
    re.I,
)
# The first word of a folder that holds a class, whatever follows it.
_CLASS = re.compile(r"(submissions|class|downloads?|gradebook|section|week)(?![a-z])", re.I)


def name_owners(files: list[File], level: int = 0) -> None:
    """Fill in each file's student, from the first level of its path that names a person."""
    if level == 0:
        _read_platform_names(files)
    groups: dict[str, list[File]] = {}
    for file in files:
        if len(file.parts) > level:
            groups.setdefault(file.parts[level], []).append(file)
    holding = [top for top, group in groups.items() if any(f.is_notebook for f in group)]
    folders = {f.parts[level] for f in files if f.is_notebook and f.parts[level + 1 :]}
    for top, group in groups.items():
        if _holds_a_class(top, group, level + 1, alone=holding == [top]):
            name_owners(group, level + 1)
            if _names_a_set_and_more(top) and holding != [top]:
                for file in group:
                    file.doubt = "the folder and a file in it may name different students"
            continue
        if _from_a_platform(top):
            name, number = group[0].platform_owner
            doubt = ""
        else:
            name, number = _person(top), ""
            doubt = _doubt(top, group, level + 1, only_folder=folders == {top})
        for file in group:
            file.student, file.student_id = printable(name or number or top), printable(number)
            file.doubt = doubt
            file.batch = file.parts[:level]


def stem(name: str) -> str:
    """A name without its extension, or the number of a second download."""
    return re.sub(
        r"( ?\(\d+\))?(\.ipynb)?\.(ipynb|json|txt|zip|pdf|docx|html|py)$", "", name, flags=re.I
    )


def without_set(name: str, gap: str = "_") -> str:
    return _SET.sub(gap, name).strip(gap)


def named_set(text: str) -> str:
    """The set that a path or a title names, if it names just one."""
    numbers = set(re.findall(r"(?<![a-z])(?:ps|pset|problem[-_ ]?set)[-_ ]?(\d+)", text.lower()))
    return next((name for name in SOURCES if numbers == {name[2]}), "")


def describes_work(name: str) -> bool:
    """Whether a name has no word that could be a person's. A bare number could be an id."""
    name = without_set(stem(name))
    if name and not _words(name):
        return bool(re.fullmatch(r"\d+([-_ ]\d+){2,}", name))  # a date
    return all(_WORK.fullmatch(word) for word in _words(name))


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", name.casefold())


def _person(name: str) -> str:
    """A name without its extension or the name of the set, if that leaves a person's."""
    return stem(name) if describes_work(name) else without_set(stem(name))


def _doubt(top: str, group: list[File], level: int, only_folder: bool) -> str:
    """Why a file or folder may not be named after the one student whose work it holds."""
    notebooks = [file for file in group if file.is_notebook]
    if len(_people_below(group, level)) > 1:
        return "this folder may hold the work of several students"
    is_file = stem(top) != top
    if describes_work(top) or (is_file and any(map(_WORK.fullmatch, _words(_person(top))))):
        return "the name may not be a student's"
    # With no other folder to show that folders are people, either name could be the student's.
    lone = only_folder and len(notebooks) == 1
    for part in {part for file in notebooks for part in file.parts[level:]}:
        signed = _names_someone(part) or (lone and not describes_work(part))
        if signed and set(_words(_person(part))).isdisjoint(_words(_person(top))):
            return "the folder and a file in it may name different students"
    return ""


def _names_someone(part: str) -> bool:
    """Whether a name has the look of a signed one: a platform's, ps1_NAME, or First Last."""
    if describes_work(part):
        return False
    full_name = len(_words(stem(part))) > 1 and (stem(part).istitle() or stem(part).isupper())
    return _from_a_platform(part) or bool(_SET.search(stem(part))) or full_name


def _read_platform_names(files: list[File]) -> None:
    groups: dict[str, list[File]] = {}
    for file in files:
        groups.setdefault(platform_part(file.parts), []).append(file)
    blackboard = _blackboard(groups)
    for part, group in groups.items():
        found = MOODLE.match(part) or _BRIGHTSPACE.match(part) or CANVAS.match(part)
        for file in group:
            if part in blackboard:
                file.platform_owner = blackboard[part]
            elif found:
                file.platform_owner = found["name"], found["id"]


def _blackboard(groups: dict[str, list[File]]) -> dict[str, tuple[str, str]]:
    """Names and ids, from the receipts. Without one, the id is what follows the shared title."""
    found = {match.string: match for match in map(BLACKBOARD.match, groups) if match}
    stems, people = {match[1] for match in found.values()}, {}
    for start in stems:
        alike = [other for other in stems if other.split("_")[0] == start.split("_")[0]]
        user = start[os.path.commonprefix(alike).rfind("_") + 1 :]
        people[start] = user, user
    for top, match in found.items():
        text = groups[top][0].content.decode("utf-8-sig", "replace")
        person = _RECEIPT.search(text)
        if person and top == f"{match[0]}.txt":
            people[match[1]] = person["name"], person["id"]
    return {top: people[match[1]] for top, match in found.items()}


def _people_below(group: list[File], level: int) -> set[str]:
    """The folders at this level that hold notebooks, and that could be named after people."""
    folders = {f.parts[level] for f in group if f.is_notebook and f.parts[level + 1 :]}
    return {name for name in folders if not describes_work(name)}


def _holds_a_class(top: str, group: list[File], level: int, alone: bool) -> bool:
    """Whether this folder is only a wrapper round the students' own files or folders."""
    inside = {(f.parts[level], f.problem_set) for f in group if f.is_notebook and f.parts[level:]}
    below = {name for name, _ in inside}
    if _from_a_platform(top):
        return False
    batch = describes_work(top) and bool(_SET.search(stem(top)) or re.search(_BATCH, top, re.I))
    batch = batch or bool(_CLASS.match(top))
    if sum(map(_from_a_platform, below)) >= (1 if alone or batch else 2):
        return True
    deeper = {part for file in group if file.is_notebook for part in file.parts[level:]}
    if batch:
        return not all(map(describes_work, deeper))
    if alone and len(below) == 1:
        return _holds_a_class(below.pop(), [f for f in group if f.parts[level:]], level + 1, alone)
    people = Counter(problem_set for name, problem_set in inside if not describes_work(name))
    several = max(people.values(), default=0) > 1 or len(_people_below(group, level)) > 1
    return several and (alone or _names_a_set_and_more(top))


def _names_a_set_and_more(folder: str) -> bool:
    """Whether this is a folder such as ps1_spring, which may as well be a student's ps1_NAME."""
    plain = stem(folder) == folder and not _CLASS.match(folder)
    return plain and bool(_SET.match(folder)) and not describes_work(folder)


def _from_a_platform(name: str) -> bool:
    return any(pattern.match(name) for pattern in (BLACKBOARD, MOODLE, _BRIGHTSPACE, CANVAS))


def platform_part(parts: tuple[str, ...]) -> str:
    """The first level of a path that a platform named, or an empty string."""
    return next(filter(_from_a_platform, parts), "")


def printable(text: str) -> str:
    """A name that can be written to a file or a terminal."""
    return "".join(c if c.isprintable() else "?" for c in unicodedata.normalize("NFC", text))
