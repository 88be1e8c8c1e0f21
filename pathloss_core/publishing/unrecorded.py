"""Recognising the files that pathloss wrote by their content, where no written.json lists them.

That is so in the folders of release 0.1.0, in a fresh clone, for the index, and for the files of a
failed run.
"""

import codecs
import html
import json
import re
import zipfile
from pathlib import Path
from urllib.parse import quote

from .runs import data_folder

_INDEX_MARK = b"Written by pathloss-core."
_REPORT_MARK = b"Made with pathloss-core"
_FAILURE_MARK = b"This run FAILED"
_NUMBERED_FILE = re.compile(r"(figure|table)-(\d{2,3})\.(?:csv|png|svg)")
# A viewer that saves a PDF appends to it, or writes it anew with a second line of its own.
_TYPST_HEADER = re.compile(rb"%PDF-\d\.\d\n%\x80{4}\n")
# The metadata of a notebook as pathloss writes it. Jupyter adds more whenever it saves one.
EXECUTED_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def is_our_index(path: Path) -> bool:
    """Return whether pathloss wrote this index.html or index.md."""
    return _INDEX_MARK in _content(path)


def is_our_failure(path: Path) -> bool:
    """Return whether pathloss wrote this NAME.failed.html or NAME.failed.ipynb."""
    page = _content(path.with_suffix(".html"))
    return _FAILURE_MARK in page and (path.suffix == ".html" or _is_as_executed(path))


def is_our_pdf(folder: Path, name: str) -> bool:
    """Return whether pathloss wrote NAME.pdf, and no other program has saved it since.

    It must come straight from Typst, and have the title that report.json or index.md gives it.
    """
    content = _content(folder / f"{name}.pdf")
    found = re.search(rb"<dc:title>.*?<rdf:li[^>]*>([^<]+)", content, re.DOTALL)
    saved_once = _TYPST_HEADER.match(content) and content.count(b"%%EOF") == 1
    if not (found and saved_once and b"<xmp:CreatorTool>Typst" in content):
        return False
    lines = _content(folder / "index.md").decode(errors="replace").splitlines()
    listed = [line for line in lines if f"({quote(name)}.pdf)" in line]
    titles = [_listed_title(folder, name), *(listed if is_our_index(folder / "index.md") else [])]
    own = _letters(html.unescape(found[1].decode(errors="replace")))
    return any(title and own in _letters(title) for title in titles)


def is_our_report_file(folder: Path, name: str, path: Path) -> bool:
    """Return whether pathloss wrote this file of the report `name`. PDFs have `is_our_pdf`."""
    if path.parent != folder:
        return bool(_listed_title(folder, name)) and _is_our_data(folder, name, path)
    if path.suffix == ".ipynb":
        return bool(_listed_title(folder, name)) and _is_as_executed(path)
    if path.suffix == ".docx":
        return _is_unedited_docx(path)
    return path.suffix == ".html" and _REPORT_MARK in _content(path)


def is_shown_in(notebook: bytes, file_name: str) -> bool:
    """Return whether a notebook's outputs hold the figure or table of a file like table-02.csv."""
    found = _NUMBERED_FILE.fullmatch(file_name)
    return found is not None and f"**{found[1].title()} {int(found[2])}.**".encode() in notebook


def _is_our_data(folder: Path, name: str, path: Path) -> bool:
    if path.name == "report.json":
        return True
    content, notebook = _content(path), _content(folder / f"{name}.ipynb")
    # A spreadsheet that saves the file again ends its lines with CR LF.
    as_written = content.startswith(codecs.BOM_UTF8) and b"\r\n" not in content
    if _NUMBERED_FILE.fullmatch(path.name) and path.suffix == ".csv":
        return as_written and (not notebook or is_shown_in(notebook, path.name))
    return as_written and path.name == "parameters.csv"


def _is_as_executed(path: Path) -> bool:
    """Return whether a notebook is as pathloss wrote it, and was not saved again in Jupyter."""
    try:
        return json.loads(_content(path))["metadata"] == EXECUTED_METADATA
    except (ValueError, KeyError, TypeError, RecursionError):
        return False


def _is_unedited_docx(path: Path) -> bool:
    """Return whether pathloss wrote this Word report, and no other program has saved it since.

    Any program that saves it changes the fixed dates in its properties.
    """
    try:
        with zipfile.ZipFile(path) as archive:
            dates = re.findall(rb'W3CDTF">([^<]+)', archive.read("docProps/core.xml"))
            text = archive.getinfo("word/document.xml")
            return (
                len(set(dates)) == 1
                and int(dates[0][:4]) == text.date_time[0]
                and _REPORT_MARK in archive.read(text)
            )
    except (OSError, KeyError, ValueError, zipfile.BadZipFile):
        return False


def _listed_title(folder: Path, name: str) -> str:
    """Return the title in the report's report.json, or '' if there is no such record."""
    try:
        entry = json.loads(_content(folder / data_folder(name) / "report.json"))
        return str(entry["title"]) if {"version", "formats"} <= entry.keys() else ""
    except (ValueError, KeyError, AttributeError, RecursionError):
        return ""


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text))


def _content(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""
