"""Making the content of a report's files from its executed notebook. `ownership` writes them."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ..support.markdown import as_plain, escape
from ..support.textfiles import save_csv
from . import index
from .finished import Finished
from .flatten import Part
from .formats import Document, Writer
from .outline import CONTENTS, as_markdown, heading, next_annex
from .provenance import PARAMETER_HEADER, parameter_rows
from .runs import COMBINED_NAME, Plan, data_folder
from .workbook import Sheet, workbook

# Each file's content, by its path in the output folder.
Files = dict[str, bytes]


def report_files(done: Finished, plan: Plan, writer: Writer) -> Files:
    """Return one run's documents, its data folder and its executed notebook."""
    name = done.run.name
    save_csv(done.scratch / "parameters.csv", PARAMETER_HEADER, parameter_rows(done.run))
    files = _formats(name, _document(done, plan), lambda: _sheets(done), plan, writer, done.scratch)
    return files | {f"{name}.ipynb": done.as_ipynb()}


def failure_files(done: Finished, failure: str, plan: Plan, writer: Writer) -> Files:
    """Return a page and a notebook with what a failed run did produce.

    They are named NAME.failed.*, so that an earlier report of that name stays whole.
    """
    banner = f"::: failed\n**This run FAILED, and is no report.** {escape(failure)}\n:::\n\n"
    document = _document(done, plan)
    document = document._replace(body=banner + document.body, cover={})
    return {
        f"{done.run.name}.failed.html": writer.convert(document, "html", done.scratch),
        f"{done.run.name}.failed.ipynb": done.as_ipynb(),
    }


def combined_files(runs: Sequence[Finished], plan: Plan, writer: Writer, scratch: Path) -> Files:
    """Return the documents and the data folder that combine all the runs of a study."""
    from .combined import Combined  # it draws, and so needs matplotlib

    combined = Combined(runs, plan, scratch)
    document = Document(
        plan.cover.get("subject", "Combined study"),
        as_markdown(combined.parts),
        cover=plan.cover,
        resources=list(dict.fromkeys(run.notebook.path.parent for run in plan.runs)),
        question=" ".join(["All runs in one document.", *plan.cover.get("summary", "").split()]),
    )
    return _formats(COMBINED_NAME, document, combined.sheets, plan, writer, scratch)


def _document(done: Finished, plan: Plan) -> Document:
    """Put a run's report together: page 1, the contents, the body and the provenance."""
    run = done.run
    first_page, rest = done.first_page_and_rest(plan)
    tables = max((part.number for part in done.items if part.kind == "table"), default=0)
    last_annex = heading(f"Annex {next_annex(rest)}. Provenance")
    closing = Part("provenance", done.provenance(plan, tables + 1))
    body = as_markdown([*first_page, CONTENTS, *rest, last_annex, closing])
    resources, finding = [run.notebook.path.parent], done.first_finding
    return Document(run.title, body, run.subtitle, plan.cover, resources, done.question, finding)


def _sheets(done: Finished) -> Iterator[Sheet]:
    """Yield a workbook sheet for each figure and table with numbers, and one of the parameters."""
    for item in done.items:
        if rows := done.numbers(item):
            yield Sheet(item.label, f"{item.label}. {as_plain(item.caption)}", rows)
    parameters = [PARAMETER_HEADER, *done.parameter_cells()]
    yield Sheet("Parameters", "The parameters of this run.", parameters)


def _formats(
    name: str,
    document: Document,
    sheets: Callable[[], Iterator[Sheet]],
    plan: Plan,
    writer: Writer,
    scratch: Path,
) -> Files:
    """Return the document in each of the plan's formats, and the files of its data folder."""

    def convert(form: str) -> bytes:
        if form == "xlsx":
            return workbook(document.full_title, list(sheets()))
        return writer.convert(document, form, scratch)

    with ThreadPoolExecutor() as pool:  # pandoc and Typst work outside Python
        contents = pool.map(convert, plan.formats)
        files = dict(zip((f"{name}.{form}" for form in plan.formats), contents, strict=True))
    data = data_folder(name)
    for path in sorted(p for p in scratch.iterdir() if p.suffix in (".csv", ".png", ".svg")):
        files[f"{data}/{path.name}"] = content = path.read_bytes()
        if path.suffix == ".svg" and b"LastResort" in content:  # matplotlib's font of boxes
            writer.warn(f"{name}: {path.stem} has a character that its font lacks, and shows a box")
    entry = index.Entry(document.full_title, plan.formats, document.question, document.finding)
    return files | {f"{data}/{index.RECORD_NAME}": index.record(entry)}
