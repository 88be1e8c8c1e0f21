"""What a notebook hands to the report writer: marked cell outputs, and files beside them."""

import base64
import json
import os
import sys
from pathlib import Path
from typing import Any

from IPython.display import display
from matplotlib.figure import Figure

from ..analysis import plots
from ..support.textfiles import save_csv
from .protocol import FOLDER_VARIABLE, KEPT_FOLDER, METADATA_KEY
from .references import linked
from .tables import Table

_SCREEN_DPI = 90


def show(text: str, kind: str = "text", **details: Any) -> None:
    """Show Markdown, with metadata that tells the report writer what kind of part it is."""
    metadata = {METADATA_KEY: {"kind": kind, **details}}
    display({"text/markdown": linked(text)}, metadata=metadata, raw=True)


def show_figure(figure: Figure, stem: str) -> None:
    """Show a figure. Under `pathloss report`, also save it as a 300 dpi PNG and as SVG."""
    if folder := _folder():
        pictures = plots.render_formats(figure, ["png", "svg"])
        for form, content in pictures.items():
            (folder / f"{stem}.{form}").write_bytes(content)
        png = pictures["png"]
    else:
        png = plots.render(figure, "png", _SCREEN_DPI)
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)  # or Jupyter would show it again at the end of the cell
    metadata = {METADATA_KEY: {"kind": "preview"}, "image/png": {"width": 620}}
    display({"image/png": base64.b64encode(png).decode()}, metadata=metadata, raw=True)


def keep_numbers(table: Table, stem: str) -> None:
    """Under `pathloss report`, save a table's unrounded numbers as CSV and JSON."""
    if (folder := _folder()) and table.rows:
        header, rows = table.to_csv()
        cells = [list(header), *map(list, rows)]
        save_csv(folder / f"{stem}.csv", cells[0], cells[1:])
        # Unlike CSV, this tells text such as "007" from a number.
        text = json.dumps(cells, default=lambda v: v.item() if hasattr(v, "item") else str(v))
        (folder / f"{stem}.json").write_text(text, "ascii")


def keep_text(name: str, text: str) -> None:
    """Under `pathloss report`, save a text file, such as a map's outline, with the data."""
    if Path(name).name != name or name.startswith("."):
        raise ValueError(f"{name!r} must be a plain file name")
    if folder := _folder():
        (folder / KEPT_FOLDER).mkdir(exist_ok=True)
        (folder / KEPT_FOLDER / name).write_bytes(text.encode())


def _folder() -> Path | None:
    """Return the folder for this run's files, or None if the notebook is running in Jupyter."""
    return Path(os.environ[FOLDER_VARIABLE]) if os.environ.get(FOLDER_VARIABLE) else None
