"""The files of a report, made from its executed notebook. Nothing here writes them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import nbformat

from ..support.markdown import escape
from ..support.textfiles import save_csv
from . import index
from .flatten import cover_sheet, findings_of, flatten
from .formats import Document, Writer
from .provenance import PARAMETER_HEADER, parameter_rows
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
    numbered = list(enumerate(runs, 1))
    summaries = (
        f"## Annex {number}. {escape(done.title)}\n\n{findings_of(done.notebook)}"
        for number, done in numbered
    )
    annexes = (flatten(each.notebook, each.run, plan, each.scratch, n) for n, each in numbered)
    body = "\n\n".join([cover_sheet(plan.cover), "# Summary of findings", *summaries, *annexes])
    title = plan.cover.get("subject", "Combined study")
    resources = list(dict.fromkeys(run.notebook.path.parent for run in plan.runs))
    document = Document(title, body, "", plan.cover.get("document_number", ""), resources)
    listed_as = f"{title} (all runs in one document)"
    return _formats(COMBINED_NAME, listed_as, document, plan, writer, scratch)


def index_files(folder: Path, writer: Writer, scratch: Path) -> Files:
    page = writer.convert(index.html_index(folder), "html", scratch)
    return {"index.html": page, "index.md": index.markdown_index(folder)}


def _document(done: Finished, plan: Plan, opening: str) -> Document:
    run = done.run
    body = opening + flatten(done.notebook, run, plan, done.scratch)
    footer = plan.cover.get("document_number", "")
    return Document(run.title, body, run.subtitle, footer, [run.notebook.path.parent])


def _formats(
    name: str, title: str, document: Document, plan: Plan, writer: Writer, scratch: Path
) -> Files:
    files = {f"{name}.{form}": writer.convert(document, form, scratch) for form in plan.formats}
    record = index.record(index.Entry(title, plan.formats))
    return files | {f"{index.data_folder(name)}/{index.RECORD_NAME}": record}
