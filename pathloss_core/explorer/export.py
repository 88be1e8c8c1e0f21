"""Exporting the explorer's view: the figures, their numbers, and a study file with its inputs."""

import contextlib
import itertools
import modulefinder
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from ..analysis import plots
from ..analysis.calibrated import CalibratedModel
from ..analysis.naming import as_variant
from ..analysis.variants import Variant
from ..authoring.tables import Table, all_points
from ..publishing.study import STUDY_VERSION
from ..support.textfiles import save_csv
from ..support.wording import listed
from .view import View


def export_view(view: View, parameters: dict[str, Any], parent: Path) -> tuple[Path, list[str]]:
    """Write the view into a new folder under `parent`. Return the folder and any warnings.

    `parameters` are those of the comparison report, apart from the models and the baseline.
    """
    folder, styles = _new_folder(parent, "explorer-view"), plots.PlotStyles()
    for name, chart in (("losses", view.losses), ("differences", view.differences)):
        figure = plots.draw(chart, styles)
        for form in ("png", "svg"):
            (folder / f"{name}.{form}").write_bytes(plots.render(figure, form))
        save_csv(folder / f"{name}.csv", *all_points(chart).to_csv())
    if view.measured:
        save_csv(folder / "scores.csv", *Table.of(view.scores).to_csv())

    link = {**view.link, "distance_m": view.differences.curves[0].x}
    copies: dict[Path, Path] = {}
    texts = {v: _model_text(v, link, folder, copies) for v in (*view.variants, view.baseline)}
    lacking = dict.fromkeys(variant.label for variant, text in texts.items() if not text)
    remarks = []
    if lacking:
        remarks.append(
            f"A study file cannot name {listed(lacking)}. Save such a model in a file that runs "
            "by itself, and add it as FILE.py:NAME."
        )
    if models := [texts[each] for each in view.variants if texts[each]]:
        kept = {**parameters, "models": models, "baseline": texts[view.baseline]}
        if kept.get("measurements"):
            kept["measurements"] = _copy_measurements(kept["measurements"], view.files, folder)
        run = {"notebook": "comparison", "parameters": {k: v for k, v in kept.items() if v}}
        study = {"version": STUDY_VERSION, "runs": [_plain(run)]}
        lines = ["pathloss report --study study.yaml", *(" ".join(r.split()) for r in remarks)]
        text = yaml.safe_dump(study, sort_keys=False, allow_unicode=True)
        (folder / "study.yaml").write_text("".join(f"# {x}\n" for x in lines) + text, "utf-8")
    return folder, remarks


def _new_folder(parent: Path, stem: str) -> Path:
    parent.mkdir(parents=True, exist_ok=True)
    for number in itertools.count(1):
        # Try to make it without looking first, as another kernel may be exporting too.
        with contextlib.suppress(FileExistsError):
            (folder := parent / f"{stem}-{number}").mkdir()
            break
    return folder


def _plain(value: Any) -> Any:
    """Turn subclasses of str, which YAML refuses to write, into plain strings."""
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    return "".join(value) if isinstance(value, str) else value


def _copy(file: Path, target: Path) -> None:
    if target.exists() and target.read_bytes() != file.read_bytes():
        raise FileExistsError(f"two different files are called {file.name}: rename one")
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(file, target)


def _copy_measurements(options: dict[str, Any], files: Sequence[Path], folder: Path) -> Any:
    """Copy the files into the folder, and return the reading options with the copies' names.

    Antenna files keep their place relative to the cells table, which names them.
    """
    site = Path(options["cells"]).parent if "cells" in options else None
    names = {}
    for file in files:
        if file == Path(options["file"]):
            place = Path("data", file.name)
        elif site and file.is_relative_to(site) and ".." not in file.relative_to(site).parts:
            place = "site" / file.relative_to(site)
        else:
            place = Path("site", file.name)
        _copy(file, folder / place)
        names[str(file)] = place.as_posix()
    return {key: names.get(value, value) for key, value in options.items()}


def _model_text(
    variant: Variant, link: dict[str, Any], folder: Path, copies: dict[Path, Path]
) -> str | None:
    """Copy a model's files into the folder, and return its name for the study file.

    Return None if that name would not give the same losses.
    `copies` maps each of the user's folders to the one that has the copies of its files.
    """
    text, model = str(variant), variant.model
    if isinstance(model, CalibratedModel) and text == model.name:  # it was not named by its file
        saved = _new_folder(folder, "models") / "calibrated.json"
        model.save(saved)
        text = saved.relative_to(folder).as_posix()
    elif variant.files:
        if not text.startswith(
            str(variant.files[0])
        ):  # the model was imported, not named by its file
            text = f"{variant.files[0]}:{text}"
        for file in variant.files:
            if file.parent not in copies:
                copies[file.parent] = _new_folder(folder, "models")
            for each in (file, *_imported_from_beside(file)):
                _copy(each, copies[file.parent] / each.relative_to(file.parent))
            copy = copies[file.parent] / file.name
            text = text.replace(str(file), copy.relative_to(folder).as_posix())
    try:
        loss_db = as_variant(text, folder).evaluate(**link).loss_db
    except (ValueError, OSError):
        return None
    return text if np.array_equal(loss_db, variant.evaluate(**link).loss_db) else None


def _imported_from_beside(file: Path) -> list[Path]:
    """Return the Python files that this one imports from its own folder."""
    if file.suffix.casefold() != ".py":
        return []
    finder = modulefinder.ModuleFinder([str(file.parent)], excludes=["pathloss_core"])
    with contextlib.suppress(SyntaxError, ImportError):  # loading the copy then fails, and says so
        finder.run_script(str(file))
    paths = (getattr(module, "__file__", None) for module in finder.modules.values())
    return [Path(each) for each in paths if each and Path(each).is_relative_to(file.parent)]
