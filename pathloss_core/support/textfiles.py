"""Reading text files however they were saved, and writing CSV that is safe to open."""

import codecs
import contextlib
import csv
import numbers
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TextIO

from .numerals import parse_number as parse_number
from .wording import as_utf8

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CHUNK_BYTES = 1 << 20
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
DASHES = str.maketrans("−–", "--")


@contextlib.contextmanager
def errors_located_in(place: str) -> Iterator[None]:
    """Begin the message of any ValueError in the block with `place`, such as the file's name."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {str(error).removeprefix(f'{place}: ')}") from None


def require_file(path: Path) -> None:
    """Raise a ValueError unless the path is an existing file."""
    if not path.is_file():
        raise ValueError(
            f"{path}: {'is a folder, not a file' if path.is_dir() else 'no such file'}"
        )


def detect_encoding(path: Path) -> str:
    """Return a file's encoding: by its byte-order mark, else UTF-8 if it fits, else Windows-1252.

    Statistical detectors misread short headers, and digits are the same in every code page.
    """
    require_file(path)
    with path.open("rb") as file:
        head = file.read(_CHUNK_BYTES)
        encoding = next((name for mark, name in _MARKS if head.startswith(mark)), None)
        even_zeros, odd_zeros = head[:2000:2].count(0), head[1:2000:2].count(0)
        if encoding is None and abs(even_zeros - odd_zeros) > len(head[:2000]) / 4:
            encoding = "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
        text = head.decode(encoding or "latin-1", "replace")
        if not text.strip():
            raise ValueError(f"{path.name}: the file is empty")
        if len(_CONTROL.findall(text[:4000])) > len(text[:4000]) / 50:
            raise ValueError(f"{path.name}: this is a binary file, not text")
        if encoding:
            return encoding
        decoder, faults, accents = codecs.getincrementaldecoder("utf-8")("replace"), 0, 0
        while head:
            if not (text := decoder.decode(head)).isascii():
                faults += text.count("\ufffd")
                accents += len(text) - len(text.encode("ascii", "ignore"))
            head = file.read(_CHUNK_BYTES)
    return "cp1252" if 2 * faults > accents else "utf-8"


def read_text(path: Path) -> str:
    """Return all of a small file, with any kind of line end turned into a newline."""
    return path.read_text(detect_encoding(path), "replace").rstrip("\x1a")


def read_prose(path: Path) -> str:
    """Return all of a small text file, and raise a ValueError if its letters come out garbled."""
    text = read_text(path)
    # Cyrillic, Greek or CJK read as Windows-1252 becomes runs of accented letters.
    garbled = r"\ufffd|[^\x00-\x7f]{4}" if detect_encoding(path) == "cp1252" else r"\ufffd"
    if found := re.search(garbled, text):
        line = text.count("\n", 0, found.start()) + 1
        raise ValueError(f"{path.name}, line {line}: unreadable characters. Save the file as UTF-8")
    return text


def is_number(cell: str) -> bool:
    """Return whether a cell is a plain number, with at most one point or comma."""
    return _NUMBER.fullmatch(cell.translate(DASHES)) is not None


def _csv_cell(value: Any) -> str:
    if isinstance(value, str):
        value = as_utf8(value)
        # A spreadsheet would run such text as a formula.
        risky = value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))
        return f"'{value}" if risky else value
    if value is None or value != value:
        return ""
    exact = isinstance(value, numbers.Integral) or not isinstance(value, numbers.Real)
    return str(value) if exact else f"{value:.10g}"


def write_csv(file: TextIO, header: Iterable[Any], rows: Iterable[Iterable[Any]]) -> None:
    """Write CSV to an open file, with any text that looks like a formula made harmless."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)


def save_csv(path: Path, header: Iterable[Any], rows: Iterable[Iterable[Any]]) -> None:
    """Save a CSV file that Excel opens as UTF-8, with any formulas in its text made harmless."""
    # Excel needs the byte-order mark to read UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        write_csv(file, header, rows)
