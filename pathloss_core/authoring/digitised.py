"""Curves that a user has digitised from a source document's figure."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..analysis.charts import Axis, Chart, Curve
from ..framework import Array
from ..framework.units import unit_factor
from ..support.bundled import REFERENCE_DATA
from ..support.wording import fixed, listed, number
from .digitised_files import DataSet as DataSet
from .digitised_files import read_digitised as read_digitised

# A point picked at the very end of a curve may fall just beyond it.
_OVERSHOOT = 0.02
# Notes and the figure itself may be kept beside the curves. Any other file must be one.
_NOT_CURVES = (".md", ".pdf", ".png", ".jpg", ".jpeg", ".svg", ".db", ".ini")


class Overlay(NamedTuple):
    """A digitised curve on a chart, and how far it lies from the curve of the same name."""

    curve: Curve
    compared: int
    worst_db: float | None  # None for a measured curve, which has no computed counterpart
    remark: str


def bundled_curves(notebook: str) -> dict[str, str]:
    """Return the files of the curves that come with a notebook, by FIGURE or FIGURE--CURVE."""
    found: dict[str, str] = {}
    for path in sorted((REFERENCE_DATA / "digitised" / notebook).glob("[!.]*")):
        if not path.is_file() or path.suffix.casefold() in _NOT_CURVES:
            continue
        if path.stem in found:
            raise ValueError(f"{path.name} and {Path(found[path.stem]).name}: keep one of the two")
        found[path.stem] = str(path)
    return found


def files_for(figure: str, supplied: Mapping[str, str]) -> list[tuple[str, Path]]:
    """Return a (curve's name, file) pair for each supplied file of one figure.

    The keys of `supplied` are FIGURE--CURVE, or just FIGURE, for which the name is ''.
    """
    parts = ((key.partition("--"), Path(file)) for key, file in supplied.items())
    return [(curve, path) for (name, _, curve), path in parts if name.lower() == figure.lower()]


def named_by_key(chart: Chart, data_sets: list[DataSet], name: str, file_name: str) -> DataSet:
    """Return the data set that a key FIGURE--CURVE selects, under the curve's `name`.

    It is the file's only data set, or else the one that has this name.
    """
    if not _is_measured(name) and not _lines(chart, name):
        raise ValueError(f"{file_name}: {_none_of_the_curves(chart, repr(name))} in the key")
    chosen = [each for each in data_sets if _folded(each.name) == _folded(name)]
    if len(data_sets) > 1 and len(chosen) != 1:
        names = listed(repr(each.name) for each in data_sets)
        raise ValueError(f"{file_name}: the key asks for one data set {name!r}, and it has {names}")
    data = (chosen or data_sets)[0]
    if data.fault:
        raise ValueError(f"{file_name}: {data.fault}")
    return data._replace(name=name)


def overlay(chart: Chart, data: DataSet, file_name: str) -> Overlay:
    """Place a data set on the chart, and compare it with the curve that it is named after."""
    x, axis = _on_axis(chart.axis, data, file_name), chart.axis
    named, lines = _lines(chart, data.name), _lines(chart)
    measured = _is_measured(data.name) and not named
    if not (measured or named or len(lines) == 1):
        what = repr(data.name) if data.name else "an unnamed data set"
        raise ValueError(
            f"{file_name}: {_none_of_the_curves(chart, what)}, "
            "in the file or with a key of the form FIGURE--CURVE"
        )
    (curve, *_) = named or lines or chart.curves
    low, high = np.min(curve.x), np.max(curve.x)
    within = (x >= low * (1 - _OVERSHOOT)) & (x <= high * (1 + _OVERSHOOT))
    if not within.any() or (2 * within.sum() < x.size and not measured):
        raise ValueError(
            f"{file_name}: most points lie outside the figure's axis, {number(low / axis.scale)} "
            f"to {number(high / axis.scale)} {axis.unit}. "
            f"Is the first column in {data.x_unit or axis.unit}?"
        )
    if measured:
        points = Curve(f"Digitised: {data.name}", x, data.y, style="digitised")
        return Overlay(points, 0, None, "a measured curve: shown, not checked")

    errors_db = curve.at(x[within]) - data.y[within]
    worst = np.abs(errors_db).argmax()
    remark = f"worst at {fixed(x[within][worst] / axis.scale, 3)} {axis.unit}"
    if not within.all():
        remark += f"; {np.count_nonzero(~within)} beyond the axis left out"
    shown = Curve(f"Digitised: {curve.label}", x[within], data.y[within], style="digitised")
    return Overlay(shown, int(within.sum()), float(errors_db[worst]), remark)


def _on_axis(axis: Axis, data: DataSet, file_name: str) -> Array:
    """Convert a data set's x values to the unit of the chart's curves."""
    if data.x_unit.casefold() in ("", axis.unit.casefold()):
        return data.x * axis.scale
    factor = unit_factor(f"x_{axis.unit.casefold().replace('%', 'percent')}", data.x_unit)
    if factor is None:
        raise ValueError(
            f"{file_name}: the first column is in {data.x_unit}, which does not fit the figure's "
            f"axis, {axis.label}"
        )
    return data.x * (factor * axis.scale)


def _lines(chart: Chart, name: str | None = None) -> list[Curve]:
    lines = [curve for curve in chart.curves if curve.style == "line"]
    return [curve for curve in lines if name is None or _folded(curve.label) == _folded(name)]


def _none_of_the_curves(chart: Chart, what: str) -> str:
    names = [*(curve.label for curve in _lines(chart)), "measured"]
    return f"{what} is none of the figure's curves. Name it {listed(names, 'or')}"


def _is_measured(name: str) -> bool:
    return _folded(name).startswith("measure")


def _folded(label: str) -> str:
    return "".join(filter(str.isalnum, label.casefold()))
