"""The statuses that released folders hold, and the states that they are read into."""

import pytest

from tools.classroom.status import Doubt, Status

VERSIONS = "check by hand: 2 versions from this student"
ANSWER = "question 6 failed but no cell defines safe_depth"
# Each status, what is left of it once the owner is settled, and whether its score then stands.
RELEASED = [
    ("graded", "graded", True),
    ("graded; no detailed feedback", "graded; no detailed feedback", True),
    ("graded; a cell timed out", "graded; a cell timed out", False),
    ("graded, and seen by me", "graded, and seen by me", True),
    ("no notebook", "no notebook", False),
    ("could not be opened: damaged, or locked by a password", None, False),
    ("could not be graded: KeyError", None, False),
    (VERSIONS, "graded", True),
    (f"{VERSIONS}; a cell timed out", "graded; a cell timed out", False),
    (f"{VERSIONS}; repaired: restored the set-up", "graded; repaired: restored the set-up", True),
    (f"{VERSIONS}, this folder may hold the work of several students", "graded", True),
    (f"{VERSIONS}, {ANSWER}", f"check by hand: {ANSWER}", False),
    (f"timed out; {VERSIONS}", "timed out", False),
    ("check by hand: the name fits no rows of the roster", "graded", True),
    ("check by hand: the folder and a file in it may name different students", "graded", True),
]


@pytest.mark.parametrize(("text", "left", "is_trusted"), RELEASED)
def test_a_released_status_keeps_its_text_and_its_meaning(text, left, is_trusted):
    status = Status.read(text)
    assert str(status) == text
    assert status.has(Doubt.VERSIONS) == (VERSIONS in text)
    settled = status.without(Doubt.OWNER, Doubt.VERSIONS)
    assert (str(settled), settled.is_trusted) == (left or text, is_trusted)
