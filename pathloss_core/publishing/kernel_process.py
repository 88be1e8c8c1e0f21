"""Starting and ending one Jupyter kernel, on the Python that runs the command."""

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.utils import run_sync  # type: ignore[attr-defined]

from . import speedups

_LONGEST_SOCKET_PATH = 90
# The notebooks run side by side, so more threads in each would only wait for each other.
_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1"}
if sys.getfilesystemencoding() == "ascii":  # the kernel could not open a file with accents
    _ENVIRONMENT["PYTHONUTF8"] = "1"


class ResetFailed(Exception):
    """A shared kernel could not be cleared for the next notebook."""


class _Manager(AsyncKernelManager):
    """Keeps the connection that papermill opens, because papermill does not close it."""

    connection: Any = None

    def client(self, **keywords: Any) -> Any:
        self.connection = super().client(**keywords)
        return self.connection

    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        return [sys.executable, *(extra_arguments or ()), "-f", self.connection_file]


class KernelProcess:
    """A running kernel, with a temporary folder for its connection file and its output."""

    def __init__(self, cwd: Path, environment: Mapping[str, str]) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="pathloss-"))
        transport = {"transport": "ipc", "ip": str(self.folder / "k")}
        if os.name == "nt" or len(os.fsencode(self.folder)) > _LONGEST_SOCKET_PATH:
            transport = {"ip": "127.0.0.1", "transport_encryption": "required"}
        self.manager = _Manager(
            kernel_name="python3",
            # Without folders to search, another installation's kernel cannot be found.
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=str(self.folder / "kernel.json"),
            **transport,
        )
        script = self.folder / "start-kernel.py"
        try:
            script.write_text(speedups.LAUNCH_SCRIPT, "ascii")
            run_sync(self.manager.start_kernel)(
                extra_arguments=[str(script), "--HistoryManager.enabled=False"],
                cwd=str(cwd),
                env={**os.environ, **_ENVIRONMENT, "IPYTHONDIR": str(self.folder), **environment},
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
        except BaseException:
            self.close()
            raise

    async def reset(self, environment: Mapping[str, str]) -> None:
        """Clear the last notebook's variables, and set the next one's environment variables."""
        code = speedups.RESET_CODE.format(environment=dict(environment))
        reply = await self.manager.connection.execute(code, silent=True, reply=True, timeout=60)
        if reply["content"]["status"] != "ok":
            raise ResetFailed

    def disconnect(self) -> None:
        if self.manager.connection:
            self.manager.connection.stop_channels()
            self.manager.connection = None

    def kill(self) -> None:
        """End the kernel's process. Any thread may call this."""
        if process := getattr(self.manager.provisioner, "process", None):
            with contextlib.suppress(OSError):
                if os.name == "nt":
                    process.kill()
                elif process.poll() is None:  # with whatever the notebook has started
                    os.killpg(process.pid, 9)
            process.wait()

    def close(self) -> None:
        self.kill()
        self.disconnect()
        run_sync(self.manager.cleanup_resources)()
        # On Windows a virus scanner may still hold a file.
        shutil.rmtree(self.folder, ignore_errors=True)
