"""The index of an output folder. It lists the earlier reports there as well as the new ones."""

import html
import json
import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, unquote

from ..support.bundled import NOTEBOOKS
from ..support.markdown import as_plain, escape
from . import ownership
from .formats import ASSETS, GENERATOR
from .runs import COMBINED_NAME, data_folder

RECORD_NAME = "report.json"
_MARK = f"Written by {GENERATOR}."
_LINK_TEXTS = {"pdf": "PDF", "docx": "Word", "html": "HTML", "xlsx": "Excel", "ipynb": "Notebook"}
_OTHERS = "Other reports"
# Only the order of the index. A report that is not named here is listed last.
_GROUPS = {
    "The whole study": (COMBINED_NAME,),
    "Main reports": ("shootout", "separation"),
    "The source documents, examined": (
        *("winner_phase1", "winner_phase2", "p452_plugin", "p452_full"),
        *("cost231_erceg_ecc33", "channel"),
    ),
    "Paths over terrain": ("terrain",),
    "Tools": ("comparison", "measurements", "crosscheck", "verification"),
}


class Entry(NamedTuple):
    """What the index says of a report, in plain text. It is kept with the report's CSV files.

    If the finding opens with a message, a line break follows that message.
    """

    title: str
    formats: Sequence[str]
    question: str = ""
    finding: str = ""


def _bold_and_rest(finding: str) -> tuple[str, str]:
    """Split a finding into the words to print in bold, and the rest."""
    message, line_break, evidence = finding.partition("\n")
    return (message, evidence) if line_break else ("First finding.", finding)


def record(entry: Entry) -> bytes:
    """Return the content of report.json, which keeps a report's entry for later indexes."""
    return json.dumps({"version": 1, **entry._asdict()}, indent=1).encode()


def index_files(folder: Path) -> dict[str, bytes]:
    """Return index.html, and index.md, which lists only PDFs and so suits version control."""
    recorded, listed = _recorded(folder), _listed_before(folder)
    pdfs = {}
    # A fresh clone has the PDFs of the bundled reports, but no records.
    for name in {*recorded, *listed, *(path.stem for path in NOTEBOOKS.glob("*.ipynb"))}:
        path, latest = folder / f"{name}.pdf", recorded.get(name)
        # The PDFs of release 0.1.0 do not describe themselves.
        fallback = latest if latest and "pdf" in latest.formats else listed.get(name)
        if path.is_file() and (entry := _described_by(path) or fallback):
            pdfs[name] = entry
    page, text = "\n".join(_html(pdfs | recorded, pdfs, folder)), "\n\n".join(_markdown(pdfs))
    return {"index.html": page.encode(errors="replace"), "index.md": f"{text}\n".encode()}


def _recorded(folder: Path) -> dict[str, Entry]:
    """Return the reports that were made in this folder, each with its up-to-date formats."""
    found = {}
    for path in folder.glob(f"{data_folder('*')}/{RECORD_NAME}"):
        name = path.parent.name.removesuffix(data_folder(""))
        try:
            saved = json.loads(path.read_bytes())
            written = [*saved["formats"], "ipynb", *_kept_formats(path)]
            forms = [f for f in _LINK_TEXTS if f in written and (folder / f"{name}.{f}").is_file()]
            texts = (str(saved.get(key, "")) for key in ("question", "finding"))
            if forms:
                found[name] = Entry(str(saved["title"]), forms, *texts)
        except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
            continue  # someone else's file
    return found


def _kept_formats(record: Path) -> list[str]:
    """Return the formats that an earlier command wrote with the same numbers and cover."""
    path = record.with_name(ownership.RECORD_NAME)
    return [name[1:] for name in json.loads(path.read_bytes())["files"]] if path.is_file() else []


def _listed_before(folder: Path) -> dict[str, Entry]:
    """Return the PDFs that the folder's present index.md lists, if pathloss wrote it."""
    path = folder / "index.md"
    text = path.read_text("utf-8", "replace") if path.is_file() else ""
    links = re.findall(r"^(?:-|###) \[(.*)\]\(([^/\s]+)\.pdf\)$", text, re.MULTILINE)
    return {
        unquote(name): Entry(as_plain(title), ["pdf"]) for title, name in links if _MARK in text
    }


def _described_by(pdf: Path) -> Entry | None:
    """Read a report's title, question and first finding from its PDF, if pathloss wrote that."""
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
    """Return the names of the reports under each heading of the index, in their order."""
    groups = {
        title: [name for name in names if name in entries] for title, names in _GROUPS.items()
    }
    others = entries.keys() - {name for names in groups.values() for name in names}
    groups[_OTHERS] = sorted(others, key=lambda n: re.sub(r"\d+", lambda d: d[0].zfill(12), n) + n)
    return {title: names for title, names in groups.items() if names}


def _markdown(entries: dict[str, Entry]) -> Iterator[str]:
    yield "# Reports as PDF"
    for title, names in _grouped(entries).items():
        yield f"## {title}"
        for name, entry in ((name, entries[name]) for name in names):
            yield f"### [{escape(entry.title)}]({quote(name)}.pdf)"
            if entry.question:
                yield escape(entry.question)
            if entry.finding:
                yield "**{}** {}".format(*map(escape, _bold_and_rest(entry.finding))).rstrip()
    yield _MARK


def _html(entries: dict[str, Entry], pdfs: Collection[str], folder: Path) -> Iterator[str]:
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
                bold, rest = map(html.escape, _bold_and_rest(entry.finding))
                yield f"<p><strong>{bold}</strong> {rest}</p>"
            links = [link(_LINK_TEXTS[form], f"{name}.{form}") for form in entry.formats]
            if name in pdfs and "pdf" not in entry.formats:
                links.append(link("PDF of an earlier run", f"{name}.pdf"))
            yield f"<p>{' · '.join(links)}</p>"
            data = sorted(p.name for p in (folder / data_folder(name)).glob("[!.]*.*"))
            data = [each for each in data if each not in (RECORD_NAME, ownership.RECORD_NAME)]
            if links := [link(each, f"{data_folder(name)}/{each}") for each in data]:
                yield f"<details><summary>Figures and numbers</summary>{', '.join(links)}</details>"
            yield "</section>"
    yield f'<p class="note">{_MARK}</p>\n</body>\n</html>\n'
