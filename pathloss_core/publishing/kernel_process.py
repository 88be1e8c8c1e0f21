"""One kernel on this interpreter. It starts up while the command goes on with its own imports."""

import contextlib
import math
import os
import queue
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.utils import run_sync  # type: ignore[attr-defined]

_LONGEST_SOCKET_PATH = 90
# The notebooks run side by side, so more threads in each would only wait for each other.
_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1"}
if sys.getfilesystemencoding() == "ascii":  # the kernel could not open a file with accents
    _ENVIRONMENT["PYTHONUTF8"] = "1"

# As ipykernel_launcher, but with no debugger, and no search for garbage among the imports.
_LAUNCH = """\
import gc, sys
gc.disable()
if not sys.flags.safe_path:
    del sys.path[0]
sys.modules['debugpy'] = None
import ipykernel.debugger, ipykernel.kernelapp
del sys.modules['debugpy']
{preload}
gc.freeze()
gc.enable()
ipykernel.kernelapp.launch_new_instance()
"""
# What every bundled notebook loads. A failure here will show, with its cause, in the first cell.
_PRELOAD = """\
import contextlib, os
if not os.environ.get('MPLBACKEND'):
    os.environ['MPLBACKEND'] = 'module://matplotlib_inline.backend_inline'
with contextlib.suppress(Exception):
    import pathloss_core.authoring.report, pathloss_core.authoring.parameters
gc.set_threshold(50_000)
"""
# Entering catch_warnings makes Python forget which warnings it has shown.
_RESET = """\
import os, warnings
os.environ.update({environment!a})
with warnings.catch_warnings():
    get_ipython().reset()
"""


class _Client(AsyncKernelClient):
    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """Until the kernel's output reaches us. Jupyter's own then idles for 0.2 s more."""
        deadline = time.monotonic() + (timeout or math.inf)
        while await self.is_alive() and time.monotonic() < deadline:
            self.kernel_info()
            with contextlib.suppress(queue.Empty):
                await self.get_iopub_msg(timeout=0.2)
                return
        raise RuntimeError("it did not start")


class _Manager(AsyncKernelManager):
    """Papermill leaves its connection to a kernel open, unless it started that kernel itself."""

    connection: Any = None

    def client(self, **keywords: Any) -> Any:
        self.client_factory = _Client
        self.connection = super().client(**keywords)
        return self.connection

    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        return [sys.executable, *(extra_arguments or ()), "-f", self.connection_file]


class KernelProcess:
    """`preload` is for the bundled notebooks. Any other finds nothing of ours imported."""

    def __init__(self, cwd: Path, environment: Mapping[str, str], *, preload: bool) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="pathloss-"))
        transport = {"transport": "ipc", "ip": str(self.folder / "k")}
        if os.name == "nt" or len(os.fsencode(self.folder)) > _LONGEST_SOCKET_PATH:
            transport = {"ip": "127.0.0.1", "transport_encryption": "required"}
        self.manager = _Manager(
            kernel_name="python3",
            # With no folders to search, no stale kernel of that name is found.
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=str(self.folder / "kernel.json"),
            **transport,
        )
        script = self.folder / "launch.py"
        try:
            script.write_text(_LAUNCH.format(preload=_PRELOAD if preload else ""), "ascii")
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
        """Forget the last notebook, and take the next one's environment variables."""
        code = _RESET.format(environment=dict(environment))
        reply = await self.manager.connection.execute(code, silent=True, reply=True, timeout=60)
        if reply["content"]["status"] != "ok":
            raise RuntimeError("it could not be reset")

    def disconnect(self) -> None:
        if self.manager.connection:
            self.manager.connection.stop_channels()
            self.manager.connection = None

    def kill(self) -> None:
        """Any thread may call this."""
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
