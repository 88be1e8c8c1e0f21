"""The index of an output folder. It lists the earlier reports there as well as the new ones."""

import html
import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, unquote

from ..support.markdown import as_plain, escape
from . import ownership
from .formats import ASSETS, GENERATOR
from .runs import COMBINED_NAME, data_folder

RECORD_NAME = "report.json"
_MARK = f"Written by {GENERATOR}."
_LINK_TEXTS = {"pdf": "PDF", "docx": "Word", "html": "HTML", "xlsx": "Excel", "ipynb": "Notebook"}
_OWN = "Your own runs"
_GROUPS = {
    "The whole study": (COMBINED_NAME,),
    "Main reports": ("shootout", "separation"),
    "The source documents, examined": (
        *("winner_phase1", "winner_phase2", "p452_plugin", "p452_full"),
        *("cost231_erceg_ecc33", "channel"),
    ),
    "Paths over terrain": ("terrain",),
    "Tools": ("comparison", "measurements", "verification"),
    _OWN: (),
}


class Entry(NamedTuple):
    """What the index says of a report, in plain text. It is kept with the report's CSV files."""

    title: str
    formats: Sequence[str]
    question: str = ""
    finding: str = ""


def record(entry: Entry) -> bytes:
    return json.dumps({"version": 1, **entry._asdict()}, indent=1).encode()


def index_files(folder: Path) -> dict[str, bytes]:
    """index.md has the PDFs alone, for a folder that is kept under version control."""
    entries = _entries(folder)
    pdfs = {
        name: _described_by(folder / f"{name}.pdf") or each
        for name, each in entries.items()
        if "pdf" in each.formats
    }
    page, text = "\n".join(_html(entries, folder)), "\n\n".join(_markdown(pdfs))
    return {"index.html": page.encode(errors="replace"), "index.md": f"{text}\n".encode()}


def _entries(folder: Path) -> dict[str, Entry]:
    """Each with those files of its latest run that are there. Others may hold other numbers."""
    found = {}
    for path in folder.glob(f"{data_folder('*')}/{RECORD_NAME}"):
        try:
            saved = json.loads(path.read_bytes())
            texts = (str(saved.get(key, "")) for key in ("question", "finding"))
            entry = Entry(str(saved["title"]), [*saved["formats"], "ipynb", *_kept(path)], *texts)
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            continue  # someone else's file
        found[path.parent.name.removesuffix(data_folder(""))] = entry
    # A fresh clone has the PDFs but not their records.
    listed = _listed_before(folder)
    for name in {*listed, *(name for names in _GROUPS.values() for name in names)} - set(found):
        if described := _described_by(folder / f"{name}.pdf") or listed.get(name):
            found[name] = described
    present = {
        name: [form for form in _LINK_TEXTS if form in each.formats and _has(folder, name, form)]
        for name, each in found.items()
    }
    return {name: found[name]._replace(formats=forms) for name, forms in present.items() if forms}


def _kept(record: Path) -> list[str]:
    """The formats that an earlier command wrote of the very same run."""
    path = record.with_name(ownership.RECORD_NAME)
    return [name[1:] for name in json.loads(path.read_bytes())["files"]] if path.is_file() else []


def _has(folder: Path, name: str, form: str) -> bool:
    return (folder / f"{name}.{form}").is_file()


def _listed_before(folder: Path) -> dict[str, Entry]:
    path = folder / "index.md"
    text = path.read_text("utf-8", "replace") if path.is_file() else ""
    links = re.findall(r"^(?:-|###) \[(.*)\]\(([^/\s]+)\.pdf\)$", text, re.MULTILINE)
    return {
        unquote(name): Entry(as_plain(title), ["pdf"]) for title, name in links if _MARK in text
    }


def _described_by(pdf: Path) -> Entry | None:
    """Our PDFs have their question and first finding among their properties."""
    content = pdf.read_bytes() if pdf.is_file() else b""
    properties = content[max(0, content.rfind(b"<x:xmpmeta")) :].decode(errors="replace")
    if f"<pdf:Keywords>{GENERATOR}<" not in properties:
        return None
    title, description = (
        html.unescape(found[1]) if (found := re.search(pattern, properties, re.DOTALL)) else ""
        for pattern in (rf"<dc:{n}>.*?<rdf:li[^>]*>(.*?)<" for n in ("title", "description"))
    )
    question, _, finding = description.partition("\n")
    return Entry(title, ["pdf"], question, finding)


def _grouped(entries: dict[str, Entry]) -> dict[str, list[str]]:
    groups = {
        title: [name for name in names if name in entries] for title, names in _GROUPS.items()
    }
    others = entries.keys() - {name for names in groups.values() for name in names}
    groups[_OWN] = sorted(others, key=lambda n: re.sub(r"\d+", lambda d: d[0].zfill(12), n) + n)
    return {title: names for title, names in groups.items() if names}


def _markdown(entries: dict[str, Entry]) -> Iterator[str]:
    yield "# Reports as PDF"
    for title, names in _grouped(entries).items():
        yield f"## {title}"
        for name, entry in ((name, entries[name]) for name in names):
            yield f"### [{escape(entry.title)}]({quote(name)}.pdf)"
            yield from [escape(entry.question)] * bool(entry.question)
            yield from [f"**First finding.** {escape(entry.finding)}"] * bool(entry.finding)
    yield _MARK


def _html(entries: dict[str, Entry], folder: Path) -> Iterator[str]:
    def link(text: str, path: str) -> str:
        return f'<a href="{quote(path, errors="surrogateescape")}">{html.escape(text)}</a>'

    yield '<!DOCTYPE html>\n<html lang="en-GB">\n<head>\n<meta charset="utf-8">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"<title>Reports</title>\n<style>\n{(ASSETS / 'report.css').read_text('utf-8')}</style>"
    yield "</head>\n<body>\n<h1>Reports</h1>"
    for title, names in _grouped(entries).items():
        yield f"<h2>{title}</h2>"
        for name, entry in ((name, entries[name]) for name in names):
            first = "html" if "html" in entry.formats else entry.formats[0]
            yield f'<section class="report">\n<h3>{link(entry.title, f"{name}.{first}")}</h3>'
            if entry.question:
                yield f"<p>{html.escape(entry.question)}</p>"
            if entry.finding:
                yield f"<p><strong>First finding.</strong> {html.escape(entry.finding)}</p>"
            yield f"<p>{' · '.join(link(_LINK_TEXTS[f], f'{name}.{f}') for f in entry.formats)}</p>"
            data = sorted(p.name for p in (folder / data_folder(name)).glob("[!.]*.*"))
            data = [each for each in data if each not in (RECORD_NAME, ownership.RECORD_NAME)]
            if links := [link(each, f"{data_folder(name)}/{each}") for each in data]:
                yield f"<details><summary>Figures and numbers</summary>{', '.join(links)}</details>"
            yield "</section>"
    yield f'<p class="note">{_MARK}</p>\n</body>\n</html>\n'
