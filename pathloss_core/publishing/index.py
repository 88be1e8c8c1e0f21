"""The index of an output folder. It lists the earlier reports there as well as the new ones."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from ..support.markdown import escape
from .formats import GENERATOR, Document
from .notebooks import bundled_reports
from .runs import COMBINED_NAME, FORMATS

RECORD_NAME = "report.json"
_MARK = f"Written by {GENERATOR}."
_LINK_TEXTS = {"html": "HTML", "docx": "Word", "pdf": "PDF", "ipynb": "Notebook"}


class Entry(NamedTuple):
    """What the index needs to know of a report. It is kept with the report's CSV files."""

    title: str
    formats: Sequence[str]


def data_folder(name: str) -> str:
    return f"{name}_data"


def record(entry: Entry) -> bytes:
    return json.dumps({"version": 1, **entry._asdict()}, indent=1).encode()


def refuse_foreign_index(folder: Path) -> None:
    for path in (folder / "index.html", folder / "index.md"):
        if path.is_file() and _MARK.encode() not in path.read_bytes():
            raise ValueError(f"{path} is not ours and would be overwritten: choose another --out")


def _entries(folder: Path) -> dict[str, Entry]:
    # A fresh clone has the PDFs of the bundled reports but not their records.
    found = {name: Entry(each.title, FORMATS) for name, each in bundled_reports().items()}
    for path in folder.glob(f"{data_folder('*')}/{RECORD_NAME}"):
        try:
            saved = json.loads(path.read_bytes())
            name = path.parent.name.removesuffix(data_folder(""))
            found[name] = Entry(saved["title"], saved["formats"])
        except (ValueError, KeyError, TypeError):
            continue  # someone else's file
    return dict(sorted(found.items(), key=lambda item: (item[0] != COMBINED_NAME, item[0])))


def html_index(folder: Path) -> Document:
    """Links to the files of each report's latest run. Older formats may hold other numbers."""
    lines = []
    for name, entry in _entries(folder).items():
        files = {_LINK_TEXTS[form]: f"{name}.{form}" for form in (*entry.formats, "ipynb")}
        links = [
            f"[{text}]({quote(file)})" for text, file in files.items() if (folder / file).exists()
        ]
        tables = sorted((folder / data_folder(name)).glob("*.csv"))
        csv = (f"[{escape(t.stem)}]({quote(data_folder(name))}/{quote(t.name)})" for t in tables)
        if links:
            lines += [f"## {escape(entry.title)}", " · ".join(links)]
        if links and tables:
            lines.append(f"::: note\nNumbers as CSV: {', '.join(csv)}\n:::")
    return Document("Reports", "\n\n".join([*lines, f"::: note\n{_MARK}\n:::"]))


def markdown_index(folder: Path) -> bytes:
    """The PDFs alone, for a folder that is kept under version control."""
    links = [
        f"- [{escape(entry.title)}]({quote(name)}.pdf)"
        for name, entry in _entries(folder).items()
        if (folder / f"{name}.pdf").exists()
    ]
    return "\n".join(["# Reports as PDF", "", *links, "", _MARK, ""]).encode()
