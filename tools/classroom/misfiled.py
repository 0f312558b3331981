"""Find the notebooks of one set that seem to have been handed in for another."""

import re
from collections import Counter

from .download import File
from .owners import BLACKBOARD, named_set, platform_part

# A folder with such a name is gathered by hand, from any set.
_MIXED = re.compile(r"(?<![a-z])(late|resubmissions?|extensions?)(?![a-z])", re.I)
# A set is rare in a batch if one student has it, or if the usual set is this many times as common.
_RARE = 5
# How many students make a set the usual one. A platform's download is of a single assignment.
_FEWEST_ON_A_PLATFORM, _FEWEST_ELSEWHERE = 2, 3


def find_misfiled(files: list[File], download: str) -> None:
    """Fill in ``expected_set`` where a notebook's names, or those beside it, say another set."""
    batches: dict[tuple[str, ...], list[File]] = {}
    for file in files:
        if file.student and file.problem_set and not file.fault:
            batches.setdefault((*file.batch, _assignment(file)), []).append(file)
    for batch in batches.values():
        handed: dict[tuple[str, str], set[str]] = {}
        for file in batch:
            handed.setdefault((file.student, file.student_id), set()).add(file.problem_set)
        counts = Counter(name for own in handed.values() for name in own)
        for file in batch:
            expected = _usual(file, download, counts, len(handed))
            # If others agree with it, the course may just number its sets differently.
            if not expected and counts[file.problem_set] == 1:
                expected = _named(file, download)
            own = handed[file.student, file.student_id]
            keeps_several_sets = expected in own and not platform_part(file.parts)
            if expected != file.problem_set and not keeps_several_sets:
                file.expected_set = expected


def _assignment(file: File) -> str:
    """The set in Blackboard's title, or in a student's own folder or file, such as ps2-login."""
    part = platform_part(file.parts)
    if not part:
        return named_set(file.parts[len(file.batch)])
    title = BLACKBOARD.match(part)
    return named_set(title[1]) if title else ""


def _usual(file: File, download: str, counts: Counter[str], students: int) -> str:
    """The set of most students in the batch, if this file's set is rare there."""
    if _MIXED.search(" ".join([download, *file.batch])):
        return ""
    ((usual, count),) = counts.most_common(1)
    fewest = _FEWEST_ON_A_PLATFORM if platform_part(file.parts) else _FEWEST_ELSEWHERE
    is_usual = count >= fewest and 2 * count > students
    is_rare = counts[file.problem_set] <= max(1, count // _RARE)
    return usual if is_usual and is_rare else ""


def _named(file: File, download: str) -> str:
    """The set that the file's place names. A student's name for it is the last resort."""
    folders = [named_set(part) for part in reversed([download, *file.batch])]
    names = [_assignment(file), *folders, named_set("/".join(file.parts))]
    return next(filter(None, names), "")
