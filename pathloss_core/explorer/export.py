"""Keeping what the explorer shows: the figures, their numbers, and a study file."""

import itertools
import shutil
from pathlib import Path
from typing import Any

import yaml

from ..analysis import plots
from ..authoring.tables import Table, all_points
from ..publishing.study import STUDY_VERSION
from ..studies.comparison import View
from ..support.textfiles import save_csv


def export_view(view: View, parameters: dict[str, Any], parent: Path) -> Path:
    """Write into a new folder, so that nothing is overwritten, and return it."""
    folder = next(
        f for n in itertools.count(1) if not (f := parent / f"explorer-view-{n}").exists()
    )
    folder.mkdir()
    for name, chart in (("losses", view.losses), ("differences", view.differences)):
        figure = plots.draw(chart)
        for form in ("png", "svg"):
            (folder / f"{name}.{form}").write_bytes(plots.render(figure, form))
        save_csv(folder / f"{name}.csv", *all_points(chart).to_csv())
    if view.score_rows:
        save_csv(folder / "scores.csv", *Table(view.score_rows).to_csv())

    kept = {name: value for name, value in parameters.items() if value is not None}
    if uploaded := kept.get("measurements"):
        (folder / "data").mkdir()
        copy = Path(shutil.copy(uploaded["file"], folder / "data"))
        kept["measurements"] = {**uploaded, "file": f"data/{copy.name}"}
    study = {"version": STUDY_VERSION, "runs": [{"notebook": "comparison", "parameters": kept}]}
    text = yaml.safe_dump(study, sort_keys=False, allow_unicode=True)
    (folder / "study.yaml").write_text(f"# pathloss report --study study.yaml\n{text}", "utf-8")
    return folder
