"""Running a notebook with papermill, on this interpreter, leaving no kernel behind."""

import copy
import json
import logging
import re
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..support.bundled import NOTEBOOKS
from ..support.wording import as_utf8
from .kernel_process import KernelProcess, ResetFailed
from .notebooks import INJECTED_TAG
from .speedups import import_papermill
from .unrecorded import EXECUTED_METADATA

# Jupyter's tag for a cell that is meant to raise an error.
_RAISES_TAG = "raises-exception"

# These log, at length, what we report in one line ourselves.
for _logger in ("papermill", "traitlets", "asyncio"):
    logging.getLogger(_logger).setLevel(logging.CRITICAL)


class Execution(NamedTuple):
    """A notebook as far as it ran, or None if nothing was saved, and why it failed, or ''."""

    notebook: Any
    failure: str = ""


class _ExitRequested(Exception):
    """A cell has called exit(), which papermill would take for success."""


class Kernels:
    """Starts kernels from any thread, and can stop them all at once."""

    def __init__(self, cell_timeout_s: int) -> None:
        self._cell_timeout_s = cell_timeout_s
        self._lock = threading.Lock()
        self._running: set[KernelProcess] = set()
        self._idle: list[KernelProcess] = []
        self.stopped = threading.Event()

    def stop(self) -> None:
        """Kill every kernel, and any that another thread starts from now on."""
        self.stopped.set()
        for kernel in list(self._running):
            kernel.kill()

    def close(self) -> None:
        """End the shared kernels that are waiting for another run."""
        while self._idle:
            self._discard(self._idle.pop())

    def execute(
        self,
        path: Path,
        parameters: Mapping[str, Any],
        environment: Mapping[str, str],
        *,
        shared: bool = False,
        on_cell: Callable[[], object] = lambda: None,
    ) -> Execution:
        """Run a notebook. With `shared`, it may reuse the kernel of a run that succeeded."""
        with self._lock:
            if shared:
                kernel = self._idle.pop() if self._idle else self._start(NOTEBOOKS, {})
            else:
                kernel = self._start(path.parent, environment)
            import_papermill()
        reusable = False
        try:
            execution = self._run(
                kernel, path, parameters, environment if shared else None, on_cell
            )
            reusable = shared and not execution.failure
            return execution
        except ResetFailed:
            return self.execute(path, parameters, environment, on_cell=on_cell)
        finally:
            if reusable:
                kernel.disconnect()
                self._idle.append(kernel)
            else:
                self._discard(kernel)

    def _start(self, cwd: Path, environment: Mapping[str, str]) -> KernelProcess:
        kernel = KernelProcess(cwd, environment)
        self._running.add(kernel)
        if self.stopped.is_set():
            kernel.kill()
        return kernel

    def _discard(self, kernel: KernelProcess) -> None:
        self._running.discard(kernel)
        kernel.close()

    def _run(
        self,
        kernel: KernelProcess,
        path: Path,
        parameters: Mapping[str, Any],
        reset_with: Mapping[str, str] | None,
        on_cell: Callable[[], object],
    ) -> Execution:
        """Run the notebook in this kernel, and turn every way of failing into one line.

        For a shared kernel, `reset_with` holds the environment variables of this run.
        """
        import nbformat
        import papermill
        from nbclient.exceptions import CellTimeoutError, DeadKernelError

        notebook = nbformat.reads(path.read_text("utf-8-sig"), as_version=4)
        notebook.cells = [cell for cell in notebook.cells if not _has_tag(cell, INJECTED_TAG)]
        cells: list[Any] = []
        errors: list[str] = []

        async def on_notebook_start(**_: Any) -> None:
            if reset_with is not None:
                await kernel.reset(reset_with)

        def on_cell_start(cell: Any, **_: Any) -> None:
            if not _has_tag(cell, INJECTED_TAG):
                cells.append(cell)
                on_cell()

        def on_cell_executed(cell: Any, execute_reply: Any, **_: Any) -> None:
            # Papermill takes sys.exit() and exit() for success.
            reply = execute_reply["content"]
            if any(each.get("source") == "ask_exit" for each in reply.get("payload", ())):
                raise _ExitRequested
            expected = _has_tag(cell, _RAISES_TAG) and reply.get("ename") != "SystemExit"
            if reply["status"] != "ok" and not expected:
                errors.append(f"{_place(cells)}: {_cause(reply)}")

        output, cause = kernel.folder / "executed.ipynb", ""
        output.unlink(missing_ok=True)
        try:
            papermill.execute_notebook(
                notebook,
                # Papermill takes braces in a path for fields to fill.
                str(output).replace("{", "{{").replace("}", "}}"),
                parameters=json.loads(as_utf8(json.dumps(parameters, ensure_ascii=False))),
                kernel_name="python3",
                language="python",
                progress_bar=False,
                request_save_on_cell_execute=False,
                execution_timeout=self._cell_timeout_s,
                km=kernel.manager,
                on_notebook_start=on_notebook_start,
                on_cell_start=on_cell_start,
                on_cell_executed=on_cell_executed,
                record_timing=False,
            )
        except papermill.PapermillExecutionError as error:
            if not any(_has_tag(c, _RAISES_TAG) and c.source == error.source for c in cells):
                cause = " ".join(f"{error.ename}: {error.evalue}".split())
        except _ExitRequested:
            cause = "it called exit() before the notebook's end"
        except CellTimeoutError:
            cause = f"it ran for more than {self._cell_timeout_s} s (see --timeout)"
        except DeadKernelError:
            cause = "its kernel died; it may have been killed or have run out of memory"
        except (RuntimeError, TimeoutError) as error:
            cause = f"its kernel stopped answering ({error})"
        executed = _without_run_details(nbformat.read(output, 4)) if output.exists() else None
        return Execution(executed, errors[0] if errors else cause and f"{_place(cells)}: {cause}")


def _has_tag(cell: Any, tag: str) -> bool:
    return tag in cell.metadata.get("tags", ())


def _cause(reply: Mapping[str, Any]) -> str:
    """Describe in one line the error that a kernel reports for a cell."""
    name, value = reply.get("ename", reply["status"]), reply.get("evalue", "")
    if name == "SystemExit":
        name, value = f"it called sys.exit({value}) before the notebook's end", ""
    return " ".join((f"{name}: {value}" if value else name).split())


def _place(cells: list[Any]) -> str:
    """Say which cell was running, by its number and the heading above it."""
    if not cells:
        return "before its first cell"
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    headings = re.findall(r"^#+ (.+)$", text, re.MULTILINE)
    return f"in cell {len(cells)}" + (f" ({headings[-1]})" if headings else "")


def _without_run_details(notebook: Any) -> Any:
    """Drop papermill's timings, paths and error banners, and what names this machine."""
    notebook.metadata = copy.deepcopy(EXECUTED_METADATA)
    notebook.cells = [c for c in notebook.cells if not _has_tag(c, "papermill-error-cell-tag")]
    for cell in notebook.cells:
        tags = cell.metadata.get("tags")
        cell.metadata = {"tags": tags} if tags else {}
        if _has_tag(cell, INJECTED_TAG) and "id" in cell:
            cell.id = INJECTED_TAG
        if "outputs" in cell:
            cell.outputs = _with_repeatable_text(cell.outputs)
    return notebook


def _with_repeatable_text(outputs: list[Any]) -> list[Any]:
    """Make printed output the same in every run.

    The kernel cuts text into pieces by chance, so they are joined. The path before a warning holds
    the kernel's process number, so it is replaced.
    """
    joined: list[Any] = []
    for output in outputs:
        if "name" in output and joined and joined[-1].get("name") == output.name:
            joined[-1].text += output.text
        else:
            joined.append(output)
    for output in (each for each in joined if each.get("name") == "stderr"):
        output.text = re.sub(r"(?m)^.*ipykernel_\d+[/\\]\d+\.py:", "<cell>:", output.text)
    return joined
