"""Running a notebook with papermill, on this interpreter, leaving no kernel behind."""

import contextlib
import json
import logging
import os
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from papermill.exceptions import PapermillExecutionError

from ..support.wording import as_utf8

_LONGEST_SOCKET_PATH = 90
# The notebooks run side by side, so more threads in each would only wait for each other.
_KERNEL_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1"}
if sys.getfilesystemencoding() == "ascii":  # the kernel could not open a file with accents
    _KERNEL_ENVIRONMENT["PYTHONUTF8"] = "1"

# These log, at length, what we report in one line ourselves.
for _logger in ("papermill", "traitlets", "asyncio"):
    logging.getLogger(_logger).setLevel(logging.CRITICAL)


class Execution(NamedTuple):
    """The notebook as far as it ran (None if nothing could be saved), and why it stopped."""

    notebook: Any
    failure: str = ""


class Kernels:
    """Starts kernels from any thread, and can stop them all at once."""

    def __init__(self, cell_timeout_s: int) -> None:
        self._cell_timeout_s = cell_timeout_s
        self._processes: list[subprocess.Popen[bytes]] = []
        self.stopped = threading.Event()

    def stop(self) -> None:
        self.stopped.set()
        for process in self._processes:
            _kill(process)

    def execute(
        self,
        path: Path,
        parameters: Mapping[str, Any],
        environment: Mapping[str, str],
    ) -> Execution:
        notebook = nbformat.reads(path.read_text("utf-8-sig"), as_version=4)
        started: list[subprocess.Popen[bytes]] = []
        cells: list[Any] = []

        def on_cell_start(cell: Any, **_: Any) -> None:
            if "injected-parameters" not in cell.metadata.get("tags", ()):
                cells.append(cell)

        with tempfile.TemporaryDirectory(prefix="pathloss-") as folder:
            output, cause = Path(folder) / "executed.ipynb", ""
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
                    kernel_manager_class=self._manager(Path(folder), path, environment, started),
                    on_cell_start=on_cell_start,
                    record_timing=False,
                    shutdown_kernel="immediate",
                )
            except PapermillExecutionError as error:
                cause = " ".join(f"{error.ename}: {error.evalue}".split())
            except CellTimeoutError:
                cause = f"it ran for more than {self._cell_timeout_s} s (see --timeout)"
            except DeadKernelError:
                cause = "its kernel died; it may have been killed or have run out of memory"
            except RuntimeError as error:
                cause = f"its kernel stopped answering ({error})"
            finally:
                for process in started:
                    _kill(process)
            executed = _without_run_details(nbformat.read(output, 4)) if output.exists() else None
        return Execution(executed, cause and f"{_place(cells)}: {cause}")

    def _manager(
        self,
        folder: Path,
        notebook: Path,
        environment: Mapping[str, str],
        started: list[subprocess.Popen[bytes]],
    ) -> type[AsyncKernelManager]:
        owner = self
        connection = {"transport": "ipc", "ip": str(folder / "k")}
        if os.name == "nt" or len(os.fsencode(folder)) > _LONGEST_SOCKET_PATH:
            connection = {"ip": "127.0.0.1", "transport_encryption": "required"}

        class Manager(AsyncKernelManager):
            def __init__(self, **keywords: Any) -> None:
                # With no folders to search, "python3" is the running interpreter.
                specs = KernelSpecManager(kernel_dirs=[])
                file = str(folder / "kernel.json")
                super().__init__(
                    kernel_spec_manager=specs, connection_file=file, **connection, **keywords
                )

            async def start_kernel(self, **keywords: Any) -> None:  # type: ignore[override]
                keywords |= {
                    "cwd": str(notebook.parent),
                    "env": {
                        **os.environ,
                        **_KERNEL_ENVIRONMENT,
                        "IPYTHONDIR": str(folder),
                        **environment,
                    },
                    "stdout": subprocess.DEVNULL,
                    "stderr": subprocess.DEVNULL,
                }
                await super().start_kernel(**keywords)
                process = self.provisioner.process  # type: ignore[union-attr]
                started.append(process)
                owner._processes.append(process)
                if owner.stopped.is_set():
                    _kill(process)

        return Manager


def _kill(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(OSError):
        process.kill()
    process.wait()


def _place(cells: list[Any]) -> str:
    """The cell that was running, by number and by the heading above it."""
    if not cells:
        return "before its first cell"
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    headings = re.findall(r"^#+ (.+)$", text, re.MULTILINE)
    return f"in cell {len(cells)}" + (f" ({headings[-1]})" if headings else "")


def _without_run_details(notebook: Any) -> Any:
    """Drop papermill's timings, paths and error banners, and what names this machine."""
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    banner = "papermill-error-cell-tag"
    notebook.cells = [c for c in notebook.cells if banner not in c.metadata.get("tags", ())]
    for cell in notebook.cells:
        tags = cell.metadata.get("tags")
        cell.metadata = {"tags": tags} if tags else {}
        if tags and "injected-parameters" in tags and "id" in cell:
            cell.id = "injected-parameters"
    return notebook
