"""Carrying out a plan: run the notebooks side by side, and write each report as it finishes."""

import shutil
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

from ..authoring.protocol import CHANGED_VARIABLE, FOLDER_VARIABLE, KEPT_FOLDER
from ..support.wording import describe_error
from . import assembly, index
from .formats import Writer
from .kernels import Kernels
from .pandoc import source_date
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
        self._done: dict[int, assembly.Finished] = {}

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
            self._say("writing the combined document")
            runs, scratch = (
                [each for _, each in sorted(self._done.items())],
                self._scratch(COMBINED_NAME),
            )
            publish(self._folder, assembly.combined_files(runs, self._plan, self._writer, scratch))
        publish(
            self._folder, assembly.index_files(self._folder, self._writer, self._scratch("index"))
        )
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
        done = assembly.Finished(run, execution.notebook, scratch)
        if execution.failure:
            failure = f"{run.name} failed {execution.failure}"
            if execution.notebook is None:
                return failure
            publish(self._folder, assembly.failure_files(done, failure, self._plan, self._writer))
            return f"{failure} (see {run.name}.failed.html)"

        files = assembly.report_files(done, self._plan, self._writer)
        for kept in sorted(scratch.glob(f"{KEPT_FOLDER}/*")):
            files.setdefault(f"{index.data_folder(run.name)}/{kept.name}", kept.read_bytes())
        obsolete = [self._folder / f"{run.name}.failed.{form}" for form in ("html", "ipynb")]
        for kind in ("figure", "table"):
            obsolete += (self._folder / index.data_folder(run.name)).glob(f"{kind}-[0-9]*.csv")
        if not self._kernels.stopped.is_set():
            publish(self._folder, files, obsolete)
        self._done[number] = done
        return ""
