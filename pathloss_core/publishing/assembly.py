"""The files of a report, made from its executed notebook. Nothing here writes them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import nbformat

from ..support.markdown import escape
from ..support.textfiles import save_csv
from . import index
from .cover import cover_sheet
from .flatten import Part, flatten, reported
from .formats import Document, Writer
from .outline import CONTENTS, as_markdown, first_page_and_rest, heading, next_annex
from .provenance import PARAMETER_HEADER, parameter_rows, provenance
from .runs import COMBINED_NAME, Plan, Run

# Each file's content, by its path in the output folder.
Files = dict[str, bytes]


class Finished(NamedTuple):
    """A run, its executed notebook, and the folder in which its kernel left figures and numbers."""

    run: Run
    notebook: Any
    scratch: Path

    @property
    def title(self) -> str:
        return self.run.title + (f" ({self.run.subtitle})" if self.run.subtitle else "")


def report_files(done: Finished, plan: Plan, writer: Writer) -> Files:
    run, notebook, scratch = done
    save_csv(scratch / "parameters.csv", PARAMETER_HEADER, parameter_rows(run))
    data = index.data_folder(run.name)
    files = {f"{data}/{path.name}": path.read_bytes() for path in sorted(scratch.glob("*.csv"))}
    files[f"{run.name}.ipynb"] = nbformat.writes(notebook).encode()
    document = _document(done, plan, cover_sheet(plan.cover))
    return files | _formats(run.name, done.title, document, plan, writer, scratch)


def failure_files(done: Finished, failure: str, plan: Plan, writer: Writer) -> Files:
    """What did run, under another name, so that an earlier report stays whole."""
    banner = f"::: failed\n**This run FAILED, and is no report.** {escape(failure)}\n:::\n\n"
    page = writer.convert(_document(done, plan, banner), "html", done.scratch)
    return {
        f"{done.run.name}.failed.html": page,
        f"{done.run.name}.failed.ipynb": nbformat.writes(done.notebook).encode(),
    }


def combined_files(runs: Sequence[Finished], plan: Plan, writer: Writer, scratch: Path) -> Files:
    parts = []
    for number, done in enumerate(runs, 1):
        parts.append(heading(f"Annex {number}. {escape(done.title)}"))
        parts += (
            replace(p, level=p.level + 1, target=f"run{number}-{p.target}")
            for p in _parts(done, plan)
            if p is not CONTENTS
        )
    body = cover_sheet(plan.cover) + as_markdown(parts)
    title = plan.cover.get("subject", "Combined study")
    resources = list(dict.fromkeys(run.notebook.path.parent for run in plan.runs))
    document = Document(title, body, "", plan.cover.get("document_number", ""), resources)
    listed_as = f"{title} (all runs in one document)"
    return _formats(COMBINED_NAME, listed_as, document, plan, writer, scratch)


def index_files(folder: Path, writer: Writer, scratch: Path) -> Files:
    page = writer.convert(index.html_index(folder), "html", scratch)
    return {"index.html": page, "index.md": index.markdown_index(folder)}


def _parts(done: Finished, plan: Plan) -> list[Part]:
    shown = flatten(done.notebook, done.scratch)
    if not getattr(plan, "figure_values", False):
        shown = [part for part in shown if part.kind != "values"]
    first_page, rest = first_page_and_rest(shown)
    checks = reported(done.notebook, "checks")
    data = [pair for _, details in checks for pair in details["data"]]
    number = 1 + max((part.number for part in shown if part.kind == "table"), default=0)
    caption = f"[Table {number}]{{.label}}."
    closing = provenance(done.run, plan, checks[-1][0] if checks else "", data, caption)
    last_annex = heading(f"Annex {next_annex(rest)}. Provenance")
    return [*first_page, CONTENTS, *rest, last_annex, Part("provenance", closing)]


def _document(done: Finished, plan: Plan, opening: str) -> Document:
    run = done.run
    body = opening + as_markdown(_parts(done, plan))
    footer = plan.cover.get("document_number", "")
    return Document(run.title, body, run.subtitle, footer, [run.notebook.path.parent])


def _formats(
    name: str, title: str, document: Document, plan: Plan, writer: Writer, scratch: Path
) -> Files:
    files = {f"{name}.{form}": writer.convert(document, form, scratch) for form in plan.formats}
    record = index.record(index.Entry(title, plan.formats))
    return files | {f"{index.data_folder(name)}/{index.RECORD_NAME}": record}
