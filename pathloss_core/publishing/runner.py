"""Carrying out a plan: running notebooks in parallel, and writing each report when it is ready."""

import hashlib
import re
import shutil
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from pathlib import Path

from .. import __version__
from ..authoring.protocol import CHANGED_VARIABLE, FOLDER_VARIABLE, KEPT_FOLDER, sha256
from ..support.wording import describe_error
from . import assembly
from .finished import Finished
from .formats import Writer
from .index import index_files
from .kernels import Kernels
from .ownership import OutputFolder
from .pandoc import find_pandoc, source_date
from .progress import Progress
from .publish import check_writable
from .runs import COMBINED_NAME, Plan, Run, data_folder
from .speedups import may_share_kernel, skip_garbage_collection_at_exit

# These parameters only add digitised curves, so a run that sets them keeps the default settings.
_OVERLAY_PARAMETERS = {"digitised", "digitising_tolerance_db"}
# Writing a report's documents takes about as long as this many of its cells.
_WRITING_STEPS = 6


def write_reports(
    plan: Plan,
    folder: Path,
    *,
    jobs: int,
    cell_timeout_s: int,
    say: Callable[[str], None],
    force: bool = False,
) -> list[str]:
    """Write the plan's reports and an index, and return one line for each that failed."""
    skip_garbage_collection_at_exit()
    source_date()
    find_pandoc()
    output = OutputFolder(folder, plan.inputs, force=force)
    output.check(plan)
    check_writable(folder)
    with ExitStack() as cleanup:
        work = Path(tempfile.mkdtemp(prefix="pathloss-"))
        # On Windows a virus scanner may hold a file, which is no reason to fail.
        cleanup.callback(shutil.rmtree, work, ignore_errors=True)
        kernels = Kernels(cell_timeout_s)
        cleanup.callback(kernels.close)
        steps = {run.name: run.notebook.cells + _WRITING_STEPS for run in plan.runs}
        if plan.combined:
            steps[COMBINED_NAME] = _WRITING_STEPS * len(plan.runs)
        progress = Progress(steps, say)
        cleanup.callback(progress.close)
        return _Batch(plan, output, work, kernels, progress, jobs).run()


class _Batch:
    """The runs of one command, which share its kernels, document writer and output folder."""

    def __init__(
        self,
        plan: Plan,
        output: OutputFolder,
        work: Path,
        kernels: Kernels,
        progress: Progress,
        jobs: int,
    ) -> None:
        self._plan, self._output, self._kernels, self._progress = plan, output, kernels, progress
        self._jobs, self._free_jobs = jobs, threading.Semaphore(jobs)
        self._finished: list[str] = []
        self._writer = Writer(work, plan.formats, plan.template, progress.say)
        self._done: dict[int, tuple[Finished, str]] = {}

    def run(self) -> list[str]:
        """Make every report and then the index. Return one line for each run that failed."""
        self._output.path.mkdir(parents=True, exist_ok=True)
        # The size of a notebook's stored outputs is a fair guess at its running time.
        numbered = enumerate(self._plan.runs, 1)
        longest_first = sorted(numbered, key=lambda each: -each[1].notebook.path.stat().st_size)
        # A kernel takes the next notebook while the last one's documents are being written.
        with ThreadPoolExecutor(2 * self._jobs) as pool:
            try:
                futures = [pool.submit(self._attempt, *each) for each in longest_first]
                # On Windows only a timed wait sees Ctrl-C.
                while wait(futures, timeout=0.2).not_done:
                    self._progress.redraw()
            except BaseException:
                self._kernels.stop()
                raise
        failures = [failure for future in futures if (failure := future.result())]
        try:
            if self._plan.combined and not failures:
                self._combine()
            else:
                self._warn_of_outdated_combined()
        finally:
            self._output.write(index_files(self._output.path))
        return failures

    def _combine(self) -> None:
        self._progress.say("writing the combined document")
        runs, editions = zip(*(each for _, each in sorted(self._done.items())), strict=True)
        scratch = self._scratch(COMBINED_NAME)
        files = assembly.combined_files(runs, self._plan, self._writer, scratch)
        self._publish(COMBINED_NAME, files, self._edition(editions))

    def _warn_of_outdated_combined(self) -> None:
        if self._plan.combined:
            self._progress.say("the combined document is not written, since a run failed")
        for path in self._output.outdated_combined():
            self._writer.warn(f"{path} is from an earlier run, and does not hold these results")

    def _scratch(self, name: str) -> Path:
        (self._writer.folder / name).mkdir()
        return self._writer.folder / name

    def _attempt(self, number: int, run: Run) -> str:
        """Make one report, and return why it failed or "". A failure does not stop the others."""
        scratch, start = self._scratch(f"run-{number}"), time.monotonic()
        try:
            with self._free_jobs:
                if self._kernels.stopped.is_set():
                    return ""
                self._progress.say(f"running {run.name}")
                start = time.monotonic()
                done, failure = self._execute(run, scratch)
            if self._kernels.stopped.is_set():
                return ""
            if failure:
                failure = self._keep_failure(done, failure)
            else:
                self._write(number, done)
        except Exception as error:
            failure = f"{run.name} failed: {describe_error(error)}"
        if not self._plan.combined:
            shutil.rmtree(scratch, ignore_errors=True)
        self._finished.append(run.name)
        if not self._kernels.stopped.is_set():
            outcome = "stopped" if failure else "written"
            count = f"[{len(self._finished)}/{len(self._plan.runs)}]"
            self._progress.advance(run.name, finished=True)
            seconds = time.monotonic() - start
            self._progress.say(f"{count} {run.name} {outcome} after {seconds:.1f} s")
        return failure

    def _execute(self, run: Run, scratch: Path) -> tuple[Finished, str]:
        """Run the notebook and repeat its warnings. Return the run, and why it failed or ""."""
        changed = "1" if run.changed.keys() - _OVERLAY_PARAMETERS else ""
        notebook, failure = self._kernels.execute(
            run.notebook.path,
            run.parameters,
            {FOLDER_VARIABLE: str(scratch), CHANGED_VARIABLE: changed},
            shared=may_share_kernel(run),
            on_cell=lambda: self._progress.advance(run.name),
        )
        for cell in notebook.cells if notebook else ():
            printed = (each.get("text", "") for each in cell.get("outputs", ()))
            for remark in re.findall(r"(?:Percent|UnusedOption)Warning: (.*)", "".join(printed)):
                if remark not in self._plan.warnings:  # the command has printed those
                    self._writer.warn(remark)
        return Finished(run, notebook, scratch), f"{run.name} failed {failure}" if failure else ""

    def _keep_failure(self, done: Finished, failure: str) -> str:
        """Write what a failed run did produce, and add to its message where that is."""
        if done.notebook is None:
            return failure
        try:
            files = assembly.failure_files(done, failure, self._plan, self._writer)
            self._output.write(files, done.run.name)
        except (ValueError, OSError) as error:
            return f"{failure} (what did run is not kept: {describe_error(error)})"
        return f"{failure} (see {done.run.name}.failed.html)"

    def _write(self, number: int, done: Finished) -> None:
        """Write the files of a run that succeeded."""
        run = done.run
        files = assembly.report_files(done, self._plan, self._writer)
        for kept in sorted(done.scratch.glob(f"{KEPT_FOLDER}/*")):
            if (name := f"{data_folder(run.name)}/{kept.name}") in files:
                raise ValueError(f"it keeps a file {kept.name}, a name that the report needs")
            files[name] = kept.read_bytes()
        numbers = [v for k, v in sorted(files.items()) if k.endswith((".ipynb", ".csv"))]
        edition = self._edition([done.title, *(hashlib.sha256(v).hexdigest() for v in numbers)])
        if not self._kernels.stopped.is_set():
            self._publish(run.name, files, edition)
        if self._plan.combined:
            self._done[number] = done, edition

    def _edition(self, parts: Sequence[str]) -> str:
        """Return a checksum of the numbers, the cover and the settings that a document shows."""
        plan = self._plan
        study = plan.study_file and sha256(plan.study_file)
        made_from = (__version__, parts, dict(plan.cover), plan.figure_values, study)
        return hashlib.sha256(ascii(made_from).encode()).hexdigest()

    def _publish(self, name: str, files: dict[str, bytes], edition: str) -> None:
        for path in self._output.write_report(name, files, edition):
            self._progress.say(f"removed {path}, which was from an earlier run")
