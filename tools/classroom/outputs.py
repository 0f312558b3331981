"""Write a merge's files, and never over one that a person has edited."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path

from . import tables
from .marks import BY_HAND

TOTALS = "totals.csv"
_DIGESTS = "merged.json"


def records(out: Path) -> Path:
    """Where a merge keeps what it must remember. A combined folder has no course."""
    return out / "course" if (out / "course").is_dir() else out


def is_as_written(out: Path, name: str) -> bool:
    return (out / name).exists() and _digest(out / name) == _digests(out).get(name)


def refuse_if_edited(out: Path, names: Iterable[str]) -> None:
    for name in [*_digests(out), *names]:
        if (out / name).exists() and not is_as_written(out, name):
            raise ValueError(
                f"{out / name} has been edited, and merging would overwrite it. "
                f"Put the marks in {BY_HAND}, and rename or delete {name}."
            )


def replace_outputs(out: Path, files: dict[str, bytes]) -> None:
    """Replace all that the last merge wrote."""
    written = _digests(out)
    for name in written.keys() - files.keys():
        (out / name).unlink(missing_ok=True)
    for name, content in files.items():
        tables.replace(out / name, content)
        written[name] = _digest(out / name)
        (records(out) / _DIGESTS).write_text(json.dumps(written))


def _digests(out: Path) -> dict[str, str]:
    path = records(out) / _DIGESTS
    return json.loads(path.read_text()) if path.exists() else {}


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
