"""Naming the formats that the reader does not take, and what to export instead."""

import codecs
import re
import zipfile
from pathlib import Path

_BYTES_EXAMINED = 8000
_FROM_THE_APP = "export the log as CSV or text from the program that wrote it"
_UNPACK = "unpack it, and give the table in it"
_MATLAB = "a MATLAB (.mat) file", "export a table with writetable(table(...), 'drive.csv')"
_KML = "a KML or KMZ map file", _FROM_THE_APP
_JSON = "JSON", "export it as CSV, with one row for each measurement"

_BY_START = {
    rb"MATLAB \d": _MATLAB,
    rb"\x1f\x8b|7z\xbc\xaf|Rar!|BZh\d1AY|\xfd7zXZ": ("a compressed archive", _UNPACK),
    rb"SQLite format": ("an SQLite database", "export its table of measurements as CSV"),
    rb"PAR1|\x89HDF|\x93NUMPY": ("a Parquet, HDF5 or NumPy file", "export its table as CSV"),
    rb"%PDF-": ("a PDF document", "ask for its table as CSV or as a workbook"),
    rb"(?is)<.*<kml[\s>]|<kml[\s>]": _KML,
    rb"(?is)<.*<gpx[\s>]|<gpx[\s>]": ("a GPX track", _FROM_THE_APP),
    rb"(?i)<\?xml|<!doctype|<html|<table": ("XML or HTML", "save its table as CSV or XLSX"),
    rb'\{\s*"|\[\s*[{\[]': _JSON,
}
_BY_SUFFIX = {
    ".mat": _MATLAB,
    ".kmz": _KML,
    ".json": _JSON,
    ".shp": ("a shapefile", "export its table as CSV, with the coordinates"),
    ".docx": ("a Word document", "copy its table into a workbook"),
}


def first_bytes(path: Path) -> bytes:
    """Return the start of a file without a byte-order mark, and as UTF-8 if it was UTF-16."""
    with path.open("rb") as file:
        head = file.read(_BYTES_EXAMINED)
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        head = head.decode("utf-16", "ignore").encode()
    return head.removeprefix(codecs.BOM_UTF8).lstrip()


def format_error(kind: str, advice: str) -> ValueError:
    """Return the error that names a file's format and says what to do."""
    return ValueError(f"this is {kind}, which the reader does not take: {advice}")


def refuse_other_formats(path: Path) -> None:
    """Raise a ValueError with advice if the file is of a known format that holds no plain table."""
    head = first_bytes(path)
    found = next((kind for start, kind in _BY_START.items() if re.match(start, head)), None)
    found = found or _BY_SUFFIX.get(path.suffix.casefold())
    if not found and head.startswith(b"PK") and _is_plain_archive(path):
        found = "a zip archive", _UNPACK
    if found:
        raise format_error(*found)


def _is_plain_archive(path: Path) -> bool:
    """Return whether a zip file is an ordinary archive, and not an XLSX or ODS workbook."""
    try:
        with zipfile.ZipFile(path) as archive:
            return not any(re.match(r"xl[/\\]|content\.xml", name) for name in archive.namelist())
    except zipfile.BadZipFile:
        return False  # the workbook reader says what is wrong with it
