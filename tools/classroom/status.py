"""The column status of grades.csv. This file alone writes its grammar, and reads it into states.

Released folders keep their text, so a wording that is recognised here must stay recognised.
"""

import re
from dataclasses import dataclass, replace
from enum import Enum, auto

GRADED = "graded"
FLAG = "check by hand"
_TIMED_OUT = "a cell timed out"


class Doubt(Enum):
    """What a flag is about."""

    OWNER = auto()
    VERSIONS = auto()
    SET = auto()
    ANSWER = auto()


_WORDINGS = {
    Doubt.OWNER: re.compile(r"(the name|th(is|e) folder) "),
    Doubt.VERSIONS: re.compile(r"\d+ versions from "),
    Doubt.SET: re.compile(r"this notebook of set \d+ "),
}


def versions_flag(count: int) -> str:
    return f"{count} versions from this student"


def set_flag(found: str, expected: str) -> str:
    return f"this notebook of set {found[2]} may have been handed in for set {expected[2]}"


def _doubt(flag: str) -> Doubt:
    fits = (doubt for doubt, wording in _WORDINGS.items() if wording.match(flag))
    return next(fits, Doubt.ANSWER)


@dataclass(frozen=True)
class Status:
    """What grading found about one file."""

    #: That it was graded, or why it was not.
    outcome: str = GRADED
    #: The reasons to call a person.
    flags: tuple[str, ...] = ()
    #: Whatever else was said, such as the repairs.
    notes: tuple[str, ...] = ()

    @classmethod
    def of_run(
        cls, failure: str, flags: list[str], timed_out: bool, repairs: list[str]
    ) -> "Status":
        notes = [_TIMED_OUT] if timed_out else []
        if repairs:
            notes.append(f"repaired: {', '.join(repairs)}")
        return cls(failure or GRADED, tuple(flags), tuple(notes))

    @classmethod
    def read(cls, text: str) -> "Status":
        """A status as any release wrote it. Words that an instructor added are kept."""
        parts = text.split("; ")
        outcome = GRADED if parts[0].startswith(f"{FLAG}:") else parts.pop(0)
        flags, notes = [], []
        for part in parts:
            if part.startswith(f"{FLAG}:"):
                flags += part.removeprefix(f"{FLAG}:").strip().split(", ")
            else:
                notes.append(part)
        return cls(outcome, tuple(filter(None, flags)), tuple(notes))

    def __str__(self) -> str:
        parts = [] if self.flags and self.outcome == GRADED else [self.outcome]
        if self.flags:
            parts.append(f"{FLAG}: {', '.join(self.flags)}")
        return "; ".join([*parts, *self.notes])

    @property
    def needs_a_look(self) -> bool:
        return bool(self.flags) or not self.outcome.startswith(GRADED)

    @property
    def timed_out(self) -> bool:
        return any(note.startswith(_TIMED_OUT) for note in self.notes)

    @property
    def is_trusted(self) -> bool:
        """Whether the marks that the checks took away stand without a person's word."""
        return not self.needs_a_look and not self.timed_out

    def has(self, doubt: Doubt) -> bool:
        return doubt in map(_doubt, self.flags)

    def without(self, *doubts: Doubt) -> "Status":
        return replace(self, flags=tuple(f for f in self.flags if _doubt(f) not in doubts))
