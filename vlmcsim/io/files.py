"""Files as lines of text, and back: size, encodings and workbooks."""

import codecs
import csv
import io
import os
import re
import shutil
import unicodedata
import warnings
import zipfile
from pathlib import Path

import pandas as pd

SIZE_LIMIT = 64 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OWNER_ONLY = 0o600


def read_lines(path: Path, encoding: str | None) -> list[str]:
    """The text of a file, or of a workbook's first sheet, without invisible characters."""
    with path.open("rb") as file:
        data = file.read(SIZE_LIMIT + 1)
    if len(data) > SIZE_LIMIT:
        raise ValueError(f"{path} is over the size limit of {SIZE_LIMIT >> 20} MB.")
    content = _sheet(data) if data.startswith(b"PK\x03\x04") else _decode(data, encoding)
    content = unicodedata.normalize("NFC", re.sub("[\ufeff\u200b\x1a]", "", content))
    return io.StringIO(content, newline=None).readlines()


def _sheet(data: bytes) -> str:
    """The first sheet of a workbook as CSV, with its text in quotes."""
    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).filelist
        if sum(part.file_size for part in parts) > 4 * SIZE_LIMIT:
            raise ValueError("it unpacks to over four times the size limit")
        sheet = pd.read_excel(io.BytesIO(data), header=None, dtype=object, keep_default_na=False)
    except ImportError as error:
        raise ImportError(
            "A workbook needs the extra 'excel': run pip install openpyxl."
        ) from error
    except Exception as error:
        raise ValueError(f"Cannot read this workbook or archive: {error}.") from None
    return sheet.to_csv(header=False, index=False, quoting=csv.QUOTE_NONNUMERIC)


def write(path: Path, content: str) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    data = content.encode("utf-8" if content.isascii() else "utf-8-sig")  # the mark tells Excel
    if len(data) > SIZE_LIMIT:
        raise ValueError(f"The table is over the size limit of {SIZE_LIMIT >> 20} MB.")
    path = path.resolve()
    if not path.parent.is_dir():
        raise FileNotFoundError(f"There is no folder {path.parent} to write in.")
    scratch = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        if path.exists():
            scratch.touch(_OWNER_ONLY)  # the old file may be private
            scratch.write_bytes(data)
            shutil.copymode(path, scratch)
        else:
            scratch.write_bytes(data)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def _decode(data: bytes, encoding: str | None) -> str:
    if data.startswith((b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise ValueError("This is an old workbook or an archive: save the table as CSV or .xlsx.")
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:200]:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        guess = data.decode("cp1252", errors="replace")
        if encoding or "\ufffd" in guess or data.startswith(codecs.BOM_UTF8):
            raise ValueError(
                f"The text at line {line} is not {encoding or 'UTF-8'}: pass the right encoding=."
            ) from None
    warnings.warn(
        f"The text at line {line} is not UTF-8, so the file was read as Windows-1252. "
        "If the symbols look wrong, pass encoding=.",
        stacklevel=4,
    )
    return guess
