"""A bundled notebook's cells, run in this process and without drawing: quick enough to vary."""

import json
import os
from pathlib import Path
from unittest import mock

from pathloss_core.analysis import plots
from pathloss_core.authoring import outputs
from pathloss_core.authoring.protocol import CHANGED_VARIABLE, METADATA_KEY
from pathloss_core.publishing.notebooks import find_notebook


def edited_cells(path, edits):
    """The code cells as (source, tags), after each text in `edits` has been replaced."""
    cells = [cell for cell in json.loads(path.read_bytes())["cells"] if cell["cell_type"] == "code"]
    sources = ["".join(cell["source"]) for cell in cells]
    for old, new in edits.items():
        assert any(old in source for source in sources), f"no cell holds {old!r}"
        sources = [source.replace(old, new) for source in sources]
    return zip(sources, (cell["metadata"].get("tags", ()) for cell in cells), strict=True)


def run_cells(name, edits=None, **typed):
    """The variables that the notebook leaves, and the kind and Markdown of each of its outputs.

    `edits` maps text in the cells to what a user might write in its place.
    """
    notebook, names, shown = find_notebook(name, Path()), {"display": lambda *_: None}, []
    given = {key: notebook.value(key, value, Path()) for key, value in typed.items()}

    def display(data, metadata, raw):
        shown.append((metadata[METADATA_KEY]["kind"], data.get("text/markdown", "")))

    with (
        mock.patch.object(outputs, "display", display),
        mock.patch.object(outputs, "show_figure"),
        mock.patch.object(plots, "draw"),
        mock.patch.object(plots, "draw_panels"),
        mock.patch.dict(os.environ, {CHANGED_VARIABLE: "1" if typed else ""}),
    ):
        for source, tags in edited_cells(notebook.path, edits or {}):
            exec(source, names)
            if "parameters" in tags:
                names |= given
    return names, shown


def results(name, **typed):
    """The findings and every table's body but the settings', which would only echo a parameter."""
    return [
        text.partition("\n\n")[2]
        for kind, text in run_cells(name, **typed)[1]
        if kind in ("table", "values", "findings") and "** Settings" not in text
    ]


def ignored_parameters(name, changes, **others):
    """Those of the notebook's parameters that `changes` lacks, or whose change changes nothing."""
    before = results(name, **others)
    return [
        key
        for key in find_notebook(name, Path()).parameters
        if key not in changes or results(name, **{**others, key: changes[key]}) == before
    ]
