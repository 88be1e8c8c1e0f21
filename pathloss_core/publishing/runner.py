"""Carrying out a plan: run the notebooks side by side, and write each report as it finishes."""

import shutil
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

import nbformat

from ..authoring.protocol import CHANGED_VARIABLE, FOLDER_VARIABLE
from ..support.markdown import escape
from ..support.textfiles import save_csv
from ..support.wording import describe_error
from . import index
from .flatten import cover_sheet, findings_of, flatten
from .formats import Document, Writer
from .kernels import Execution, Kernels
from .pandoc import source_date
from .provenance import PARAMETER_HEADER, parameter_rows
from .publish import prepare_folder, publish
from .runs import COMBINED_NAME, Plan, Run

# These change what is laid over the figures, not the settings that the figures are drawn at.
_OVERLAY_PARAMETERS = {"digitised", "digitising_tolerance_db"}


def write_reports(
    plan: Plan, folder: Path, *, jobs: int, cell_timeout_s: int, say: Callable[[str], None]
) -> list[str]:
    """Write the plan's reports and an index, and return one line for each that failed."""
    source_date()
    with tempfile.TemporaryDirectory(prefix="pathloss-") as work:
        writer = Writer(Path(work), plan.formats, plan.template)
        prepare_folder(folder)
        index.refuse_foreign_index(folder)
        return _Batch(plan, folder, writer, Kernels(cell_timeout_s), say).run(jobs)


class _Batch:
    def __init__(
        self, plan: Plan, folder: Path, writer: Writer, kernels: Kernels, say: Callable[[str], None]
    ) -> None:
        self._plan, self._folder, self._writer = plan, folder, writer
        self._kernels, self._say = kernels, say
        self._finished: list[str] = []
        self._annexes: dict[int, tuple[str, str]] = {}

    def run(self, jobs: int) -> list[str]:
        # The size of a notebook's stored outputs is a fair guess at its running time.
        numbered = enumerate(self._plan.runs, 1)
        longest_first = sorted(numbered, key=lambda each: -each[1].notebook.path.stat().st_size)
        with ThreadPoolExecutor(jobs) as pool:
            try:
                futures = [pool.submit(self._attempt, *each) for each in longest_first]
                while wait(
                    futures, timeout=0.2
                ).not_done:  # on Windows only a timed wait sees Ctrl-C
                    pass
            except BaseException:
                self._kernels.stop()
                raise
        failures = [failure for future in futures if (failure := future.result())]
        if self._plan.combined and not failures:
            self._write_combined()
        page = self._writer.convert(index.html_index(self._folder), "html", self._scratch("index"))
        publish(self._folder, {"index.html": page, "index.md": index.markdown_index(self._folder)})
        return failures

    def _scratch(self, name: str) -> Path:
        (self._writer.folder / name).mkdir()
        return self._writer.folder / name

    def _attempt(self, number: int, run: Run) -> str:
        """Make one report. Whatever goes wrong, the others go on."""
        if self._kernels.stopped.is_set():
            return ""
        self._say(f"running {run.name}")
        start, scratch = time.monotonic(), self._scratch(f"run-{number}")
        try:
            failure = self._make(number, run, scratch)
        except Exception as error:
            failure = f"{run.name} failed: {describe_error(error)}"
        if not self._plan.combined:
            shutil.rmtree(scratch)
        self._finished.append(run.name)
        if not self._kernels.stopped.is_set():
            outcome = "stopped" if failure else "written"
            count = f"[{len(self._finished)}/{len(self._plan.runs)}]"
            self._say(f"{count} {run.name} {outcome} after {time.monotonic() - start:.1f} s")
        return failure

    def _make(self, number: int, run: Run, scratch: Path) -> str:
        changed = "1" if run.changed.keys() - _OVERLAY_PARAMETERS else ""
        environment = {FOLDER_VARIABLE: str(scratch), CHANGED_VARIABLE: changed}
        execution = self._kernels.execute(run.notebook.path, run.parameters, environment)
        if self._kernels.stopped.is_set():
            return ""
        if execution.failure:
            return self._keep_failure(run, execution, scratch)

        notebook = execution.notebook
        document = self._document(run, notebook, scratch, cover_sheet(self._plan.cover))
        save_csv(scratch / "parameters.csv", PARAMETER_HEADER, parameter_rows(run))
        data = index.data_folder(run.name)
        files = {f"{data}/{path.name}": path.read_bytes() for path in sorted(scratch.glob("*.csv"))}
        files[f"{run.name}.ipynb"] = nbformat.writes(notebook).encode()
        obsolete = [self._folder / f"{run.name}.failed.{form}" for form in ("html", "ipynb")]
        for kind in ("figure", "table"):
            obsolete += (self._folder / data).glob(f"{kind}-[0-9]*.csv")
        title = run.title + (f" ({run.subtitle})" if run.subtitle else "")
        self._publish(run.name, title, document, scratch, files, obsolete)
        if self._plan.combined:
            summary = f"## Annex {number}. {escape(title)}\n\n{findings_of(notebook)}"
            self._annexes[number] = (summary, flatten(notebook, run, self._plan, scratch, number))
        return ""

    def _document(self, run: Run, notebook: Any, scratch: Path, opening: str) -> Document:
        body = opening + flatten(notebook, run, self._plan, scratch)
        footer = self._plan.cover.get("document_number", "")
        return Document(run.title, body, run.subtitle, footer, [run.notebook.path.parent])

    def _publish(
        self,
        name: str,
        title: str,
        document: Document,
        scratch: Path,
        files: dict[str, bytes],
        obsolete: list[Path],
    ) -> None:
        for form in self._plan.formats:
            files[f"{name}.{form}"] = self._writer.convert(document, form, scratch)
        entry = index.Entry(title, self._plan.formats)
        files[f"{index.data_folder(name)}/{index.RECORD_NAME}"] = index.record(entry)
        if not self._kernels.stopped.is_set():
            publish(self._folder, files, obsolete)

    def _keep_failure(self, run: Run, execution: Execution, scratch: Path) -> str:
        """Keep what did run under another name, so that an earlier report stays whole."""
        failure = f"{run.name} failed {execution.failure}"
        if execution.notebook is None:
            return failure
        banner = f"::: failed\n**This run FAILED, and is no report.** {escape(failure)}\n:::\n\n"
        document = self._document(run, execution.notebook, scratch, banner)
        files = {
            f"{run.name}.failed.html": self._writer.convert(document, "html", scratch),
            f"{run.name}.failed.ipynb": nbformat.writes(execution.notebook).encode(),
        }
        publish(self._folder, files)
        return f"{failure} (see {run.name}.failed.html)"

    def _write_combined(self) -> None:
        self._say("writing the combined document")
        cover = self._plan.cover
        summaries, annexes = zip(*(pair for _, pair in sorted(self._annexes.items())), strict=True)
        body = "\n\n".join([cover_sheet(cover), "# Summary of findings", *summaries, *annexes])
        title = cover.get("subject", "Combined study")
        resources = list(dict.fromkeys(run.notebook.path.parent for run in self._plan.runs))
        document = Document(title, body, "", cover.get("document_number", ""), resources)
        scratch = self._scratch(COMBINED_NAME)
        self._publish(
            COMBINED_NAME, f"{title} (all runs in one document)", document, scratch, {}, []
        )
