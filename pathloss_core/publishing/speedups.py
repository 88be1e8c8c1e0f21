"""The shortcuts that make a report start sooner. Each saves a tenth of its time or more.

No result depends on them: if a library changes so that one stops working, the report is only
slower. `python -m benchmarks.product` gives the time of a report.
"""

import atexit
import contextlib
import functools
import gc
import subprocess
import sys

from ..support.bundled import IN_CHECKOUT, NOTEBOOKS
from .runs import Run

# Importing creates many objects that are never freed. Searching them for garbage takes 0.3 s while
# a kernel starts, and as long again when the command ends, so both searches are left out,
# and those of the notebook's own imports are made rarer.
# The script otherwise does what `python -m ipykernel_launcher` does.
LAUNCH_SCRIPT = """\
import contextlib, gc, runpy
gc.disable()
with contextlib.suppress(Exception):
    import ipykernel.kernelapp
gc.freeze()
gc.set_threshold(50_000)
gc.enable()
runpy.run_module('ipykernel_launcher', run_name='__main__')
"""
# This clears a shared kernel for its next run. If it fails, that run gets a fresh kernel.
# Entering catch_warnings makes Python forget which warnings it has shown.
RESET_CODE = """\
import os, warnings
os.environ.update({environment!a})
with warnings.catch_warnings():
    get_ipython().reset()
"""


@functools.cache
def skip_garbage_collection_at_exit() -> None:
    """Let the operating system free the command's memory. Its files are closed by then."""
    atexit.register(gc.freeze)


def import_papermill() -> None:
    """Import papermill without jsonschema's optional grammar of web addresses, which takes 1 s.

    Notebooks are validated without it. If a later jsonschema insists on it, this import fails
    silently, and the ordinary import that follows loads it.
    """
    if "papermill" in sys.modules or "rfc3987_syntax" in sys.modules:
        return
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    try:
        with contextlib.suppress(ImportError):
            import papermill  # noqa: F401
    finally:
        del sys.modules["rfc3987_syntax"]


def may_share_kernel(run: Run) -> bool:
    """Return whether a run may take turns with others in one kernel.

    Every run after the first then saves the kernel's start and its imports, about 2 s of CPU time.
    A user's notebook or model could leave anything behind in a kernel, so it never shares one.
    """
    if not run.notebook.bundled or any(path.suffix.casefold() == ".py" for path in run.inputs):
        return False
    return not IN_CHECKOUT or run.notebook.path.name in _tracked_notebooks()


@functools.cache
def _tracked_notebooks() -> list[str]:
    """List the files that git tracks in notebooks/, where a user may also keep their own.

    Without git the list is empty, so no notebook shares a kernel.
    """
    try:
        listing = subprocess.run(["git", "ls-files"], cwd=NOTEBOOKS, capture_output=True)
    except OSError:
        return []
    return listing.stdout.decode(errors="replace").splitlines()
