"""Run the bundled notebooks (or the named ones) and store their outputs, which nbval compares."""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat

from pathloss_core.publishing.kernels import Kernels
from pathloss_core.support.bundled import NOTEBOOKS


def refresh(path: Path) -> str:
    notebook, failure = Kernels(cell_timeout_s=600).execute(path, {}, {})
    if failure:
        return f"{path.name} failed {failure}"
    # A stored widget has no kernel behind it, and would open as an error.
    for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
        output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    path.write_text(nbformat.writes(notebook) + "\n", "utf-8", newline="\n")
    return ""


if __name__ == "__main__":
    paths = [NOTEBOOKS / f"{name}.ipynb" for name in sys.argv[1:]] or sorted(
        NOTEBOOKS.glob("*.ipynb")
    )
    with ThreadPoolExecutor(2) as pool:
        sys.exit("\n".join(filter(None, pool.map(refresh, paths))) or 0)
