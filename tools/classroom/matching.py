"""Find the rows of a class list that a file, or a row of grades.csv, fits.

Each function returns all that fit. Only a single row is a match: none or several need a person.
"""

import functools
import itertools
import re
import unicodedata
from collections import Counter

from .download import File
from .owners import BLACKBOARD, CANVAS, describes_work, platform_part, stem, without_set
from .roster import Person, Roster

#: What the name of a student begins with in grades.csv, until the instructor assigns the file.
UNASSIGNED = "? "
# A shorter number among other words may be a year, a time or a count.
_DIGITS_AMONG_WORDS = 5
# A shorter number that is a file's whole name may count attempts or weeks.
_DIGITS_ALONE = 3
# A longer name has too many orders to list. Its words are only rotated.
_MOST_WORDS_PERMUTED = 5
# Letters whose accent Unicode does not take apart, and apostrophes.
_PLAIN = str.maketrans("łøđðı", "loddi", "'’") | str.maketrans({"æ": "ae", "œ": "oe", "þ": "th"})
_COUNTER = re.compile(r"\(\d+\)|(submission|attempt|version|try)[-_ #]*\d+", re.I)
# Initials and a number, even if the initials spell a word such as "my".
_LOGIN = re.compile(r"[a-z]+\d{3,}")
_BETWEEN_PHRASES = re.compile(r" - |__|[()\[\]+&]")


def words(text: str) -> list[str]:
    """The words of a name, without case, accents or signs."""
    text = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN)
    text = re.sub("[\u0300-\u036f]", "", text)
    return "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in text).split()


@functools.cache
def _spellings(name: str) -> set[str]:
    """The words of a name run together, in every order."""
    parts = words(name)
    if len(parts) > _MOST_WORDS_PERMUTED:
        return {"".join(parts[i:] + parts[:i]) for i in range(len(parts))}
    return {"".join(order) for order in itertools.permutations(parts)} - {""}


@functools.cache
def _keys(person: Person) -> set[str]:
    """A person's ids and logins. An address counts with and without its domain."""
    keys = [key for _, key in person.keys]
    keys += [key.partition("@")[0] for key in keys]
    return {"".join(words(key)) for key in keys} - {""}


def _named(roster: Roster, name: str) -> set[Person]:
    joined = "".join(words(name))
    return {person for person in roster.people if joined in _spellings(person.name)}


def _keyed(roster: Roster, key: str) -> set[Person]:
    joined = "".join(words(key))
    return {person for person in roster.people if joined in _keys(person)}


def _agreed(*clues: set[Person]) -> set[Person]:
    """Those whom every clue fits, or, if the clues disagree, all whom any fits."""
    telling = [clue for clue in clues if clue]
    if not telling:
        return set()
    return set.intersection(*telling) or set.union(*telling)


def mentioned(roster: Roster, text: str) -> list[set[Person]]:
    """Who fits each name, login or id in a name that a student chose."""
    text = without_set(_COUNTER.sub(" - ", stem(text)), " - ")
    clues = []
    for phrase in _BETWEEN_PHRASES.split(text):
        clues += _in_phrase(roster, words(phrase))
    return clues


def _in_phrase(roster: Roster, phrase: list[str]) -> list[set[Person]]:
    """A name with an unknown word beside it may be someone else's longer name, and fits nobody."""
    clues = []
    start = 0
    while start < len(phrase):
        end, people = _longest_fit(roster, phrase, start)
        if people:
            clues.append(people)
        elif not (describes_work(phrase[start]) or phrase[start].isdigit()):
            return []
        start = end
    return clues


def _longest_fit(roster: Roster, phrase: list[str], start: int) -> tuple[int, set[Person]]:
    for end in range(len(phrase), start, -1):
        run = " ".join(phrase[start:end])
        if run.replace(" ", "").isdigit():
            if " " in run or len(run) < _DIGITS_AMONG_WORDS:
                continue
        elif describes_work(run) and not _LOGIN.fullmatch(run):
            continue
        people = _named(roster, run) | _keyed(roster, run)
        if people:
            return end, people
    return start + 1, set()


def _from_platform(roster: Roster, part: str, name: str, number: str) -> set[Person]:
    """Who fits the name and the number that a platform gave to a file."""
    named = _named(roster, name)
    blackboard = BLACKBOARD.match(part)
    if blackboard:
        # Without a receipt, the login may reach further back into the title than was thought.
        pieces = blackboard[1].split("_")
        endings = ["_".join(pieces[i:]) for i in range(1, len(pieces))]
        logins = [ending for ending in endings if ending.endswith(f"_{number}")]
        fits = [_keyed(roster, login) for login in [*logins, number]]
        return _agreed(next(filter(None, fits), set()), named)
    if CANVAS.match(part) and number:
        numbered = {person for person in roster.people if ("id", number) in person.keys}
        if roster.is_canvas:  # an id that Canvas's own list lacks is not a namesake's
            return _agreed(numbered, named) if numbered else set()
        return named & _keyed(roster, number) or named
    return named  # the numbers of Moodle and Brightspace are not the ones in their gradebooks


def owners_of_file(roster: Roster, file: File) -> set[Person]:
    """Who fits a file's path. What a platform wrote there outranks what a student did."""
    part = platform_part(file.parts)
    if part:
        return _from_platform(roster, part, *file.platform_owner)
    clues = [clue for part in file.parts for clue in mentioned(roster, part)]
    if file.student.isdigit() and len(file.student) >= _DIGITS_ALONE:
        clues.append(_keyed(roster, file.student))
    return _agreed(*clues)


def owners_of_row(roster: Roster, row: dict[str, str], own: Roster | None) -> set[Person]:
    """Who fits a row of grades.csv, as it now stands. ``own`` is the list it was graded with."""
    name, number = row["student"], row["student_id"]
    if own is not None:
        people = typed(own, name, number)
        if len(people) == 1:
            return _same_person(roster, people.pop(), own)
        return typed(roster, name, number)
    part = platform_part(tuple(row.get("file", "").split("/")))
    # A corrected name outranks the platform's id. Blackboard's names come from its receipts.
    uncorrected = name in part or (BLACKBOARD.match(part) and not typed(roster, name, ""))
    if part and number and number in part and uncorrected:
        return _from_platform(roster, part, name, number)
    return typed(roster, name, number) or _agreed(*mentioned(roster, name))


def typed(roster: Roster, name: str, number: str) -> set[Person]:
    """Who fits a name, id or login that the grader or the instructor took from the list."""
    if name.startswith(UNASSIGNED):
        name = ""
    exact = {person for person in roster.people if name == person.name}
    named = exact or _named(roster, name) | _keyed(roster, name)
    numbered = {person for person in roster.people if number and number == person.student_id}
    if name and not named:  # a mistyped correction must not fall back on the old id
        return set()
    return _agreed(named, numbered or _keyed(roster, number))


def once_known_as(roster: Roster, name: str, number: str) -> set[Person]:
    """Who fits the name and id that a student had under an earlier list, or under none."""
    named = _named(roster, name) or _keyed(roster, name)
    numbered = _keyed(roster, number)
    return named & numbered or named or numbered


def _same_person(roster: Roster, person: Person, own: Roster) -> set[Person]:
    """The row of a person from the list ``own``. A namesake with another id is someone else."""
    pairs = set(_columns_that_agree(tuple(own.people), tuple(roster.people)))
    pairs |= {(heading, heading) for heading, _ in person.keys if heading != "id"}
    if own.is_canvas == roster.is_canvas:  # Canvas's ID is its own, and not the university's
        pairs.add(("id", "id"))

    def comparable(other: Person) -> dict[tuple[str, str], bool]:
        return {pair: same for pair, same in _compared(person, other).items() if pair in pairs}

    keyed = {other for other in roster.people if any(comparable(other).values())}
    named = {other for other in roster.people if other.name == person.name}
    named = named or _named(roster, person.name)
    if keyed:
        return keyed & named or keyed
    return {
        other
        for other in named
        if not any(ours == theirs or "id" in (ours, theirs) for ours, theirs in comparable(other))
    }


def _compared(person: Person, other: Person) -> dict[tuple[str, str], bool]:
    """For each two headings, whether the ids agree. A spreadsheet drops their leading zeros."""
    found: dict[tuple[str, str], bool] = {}
    for (ours, key), (theirs, other_key) in itertools.product(person.keys, other.keys):
        same = key.lstrip("0") == other_key.lstrip("0")
        found[ours, theirs] = same or found.get((ours, theirs), False)
    return found


@functools.cache
def _columns_that_agree(
    before: tuple[Person, ...], after: tuple[Person, ...]
) -> set[tuple[str, str]]:
    """The headings in two lists under which people of one name mostly have the same id."""
    named: dict[tuple[str, ...], list[Person]] = {}
    for other in after:
        named.setdefault(tuple(sorted(words(other.name))), []).append(other)
    votes: Counter[tuple[str, str]] = Counter()
    for person in before:
        namesakes = named.get(tuple(sorted(words(person.name))), [])
        compared = [_compared(person, other) for other in namesakes]
        for pair in {pair for found in compared for pair in found}:
            votes[pair] += 1 if any(found.get(pair) for found in compared) else -1
    return {pair for pair, vote in votes.items() if vote > 0}
