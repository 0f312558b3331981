"""Turn a download of submissions into a list of files.

Archives are read in memory and never unpacked, so the names inside them reach no file system.
"""

import contextlib
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

MB = 10**6
CLASS_LIMIT, STUDENT_LIMIT, MOST_FILES = 500 * MB, 50 * MB, 20_000

_NOTEBOOK = r"\.ipynb(\.json|\.txt)?$|\.json$"


@dataclass
class File:
    """A file in the download. ``content`` is kept only for notebooks, receipts and faulty zips."""

    parts: tuple[str, ...]
    content: bytes = b""
    fault: str = ""
    problem_set: str = ""
    student: str = ""
    student_id: str = ""
    #: The name and number that a platform put in its path, if one did.
    platform_owner: tuple[str, str] = ("", "")
    #: Why it may not be this student's.
    doubt: str = ""
    #: The folders above its student's own file or folder.
    batch: tuple[str, ...] = ()
    #: The set for which it seems to have been handed in, if that is not its own.
    expected_set: str = ""

    @property
    def is_notebook(self) -> bool:
        name = self.parts[-1].lower()
        named = re.search(_NOTEBOOK, name)
        return bool(named) and (".ipynb" in name or b'"cells"' in self.content)


class _Reader:
    """Reads folders and archives, and counts what they unpack to against one limit."""

    def __init__(self) -> None:
        self.bytes = self.files = 0

    def folder(self, root: Path) -> Iterator[File]:
        entries = [p for p in sorted(root.iterdir()) if not _litter((p.name,))]
        for entry in entries:
            inside = sorted(entry.rglob("*")) if entry.is_dir() else []
            for path in [entry, *inside]:
                parts, limit = path.relative_to(root).parts, STUDENT_LIMIT
                if entries == [path] and path.suffix.lower() == ".zip":
                    limit = CLASS_LIMIT
                size = path.stat().st_size if path.is_file() else 0
                yield from self.file(parts, size, path.read_bytes, limit)

    def file(
        self, parts: tuple[str, ...], size: int, read: Callable[[], bytes], limit: int
    ) -> list[File]:
        if not parts or _litter(parts):
            return []
        name = parts[-1].lower()
        if not size or not re.search(rf"{_NOTEBOOK}|\.(zip|txt)$", name):
            return [File(parts)]
        if size > limit:
            return [File(parts, fault=f"refused: larger than {limit // MB} MB")]
        content = b""
        try:
            content = read()
            if not name.endswith(".zip"):
                return [File(parts, content)]
            if sum(part.lower().endswith(".zip") for part in parts) > 3:
                return [File(parts, content, "refused: archives nested more than three deep")]
            return [File(parts), *self.archive(io.BytesIO(content), parts, limit)]
        except _TooLarge as error:
            return [File(parts, content, f"refused: {error}")]
        except Exception:  # zipfile and zlib raise many kinds
            return [File(parts, content, "could not be opened: damaged, or locked by a password")]

    def archive(self, source: Path | io.BytesIO, above: tuple[str, ...], limit: int) -> list[File]:
        with zipfile.ZipFile(source) as archive:
            members = archive.infolist()
            size = sum(member.file_size for member in members)
            if size > limit:
                raise _TooLarge(f"it unpacks to more than {limit // MB} MB")
            if self.bytes + size > 2 * CLASS_LIMIT or self.files + len(members) > MOST_FILES:
                raise _TooLarge(f"the archives exceed {MOST_FILES:,} files or 1,000 MB in all")
            self.bytes, self.files = self.bytes + size, self.files + len(members)
            found = []
            for member in sorted(members, key=lambda member: member.filename):

                def read(member: zipfile.ZipInfo = member) -> bytes:
                    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                        raise _TooLarge("its compression has no bound; use an ordinary zip")
                    with archive.open(member) as opened:
                        return opened.read(member.file_size + 1)

                found += self.file((*above, *_parts(member)), member.file_size, read, STUDENT_LIMIT)
            return found


class _TooLarge(Exception):
    pass


def _parts(member: zipfile.ZipInfo) -> list[str]:
    name = member.filename
    if not member.flag_bits & 0x800:  # macOS writes UTF-8 without saying so
        with contextlib.suppress(UnicodeError):
            name = name.encode("cp437").decode("utf-8")
    return [part for part in re.split(r"[/\\]", name) if part not in ("", ".", "..")]


def _litter(parts: tuple[str, ...]) -> bool:
    return any(p.startswith((".", "__MACOSX")) or p in ("Thumbs.db", "desktop.ini") for p in parts)


def read_download(source: Path) -> list[File]:
    """Every file and folder in a folder or a zip, with the zips inside it opened."""
    if source.is_dir():
        return list(_Reader().folder(source))
    try:
        return _Reader().archive(source, (), CLASS_LIMIT)
    except _TooLarge as error:
        raise ValueError(f"{source} is refused: {error}. Grade it in parts.") from None
    except (OSError, zipfile.BadZipFile, NotImplementedError):
        raise ValueError(f"{source} is not a folder or a zip with submissions in it.") from None
