"""Open the interactive explorer in JupyterLab."""

import argparse
import importlib.util
from pathlib import Path

from ..support.bundled import IN_CHECKOUT, NOTEBOOKS
from ..support.wording import counted
from .output import say, whole_number

_WORKING_FOLDER = Path("pathloss-notebooks")
_NEEDED = ("jupyterlab", "ipywidgets")


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `pathloss lab`."""
    parser.add_argument(
        "--dir",
        type=Path,
        help=f"work on copies of the notebooks in this folder (default: {_WORKING_FOLDER}; "
        "in a checkout, the notebooks themselves)",
    )
    parser.add_argument(
        "--port", type=whole_number(1), help="default: the first free one from 8888"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def run(arguments: argparse.Namespace) -> int:
    """Copy the notebooks if need be, run JupyterLab, and return the exit status."""
    if missing := [name for name in _NEEDED if not importlib.util.find_spec(name)]:
        raise ValueError(f"the explorer needs more packages: pip install {' '.join(missing)}")
    from ..explorer import lab

    folder = NOTEBOOKS
    if arguments.dir or not (IN_CHECKOUT and Path.cwd().is_relative_to(NOTEBOOKS.parent)):
        folder = arguments.dir or _WORKING_FOLDER
        copied = lab.copy_notebooks(folder)
        say(f"{counted(len(copied), 'notebook')} copied to {folder}; none overwritten")
    lab.launch(folder, arguments.port, open_browser=not arguments.no_browser)
    return 0
