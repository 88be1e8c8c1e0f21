"""Curves that a user has digitised from a source document's figure."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..analysis.charts import Chart, Curve
from ..framework import Array
from ..support.bundled import REFERENCE_DATA
from ..support.textfiles import is_number, parse_number, read_rows
from ..support.wording import fixed, listed, number

# A point picked at the very end of a curve may fall just beyond it.
_OVERSHOOT = 0.02
_METRES = re.compile(r"(_m|[(\[]m[)\]]| m)$", re.IGNORECASE)
_GAP = re.compile(r"\W*(n/?a|nan|null|none|inf)?\W*|#\S+[!?]|.*\d.*", re.IGNORECASE)
_DECIBELS = re.compile(r"(?<![a-z])(db|loss)(?![a-z])", re.IGNORECASE)


class DataSet(NamedTuple):
    """Points in the units of the figure's axes. `name` is empty if the file gives none."""

    name: str
    x: Array
    y: Array
    x_in_metres: bool = False


class Overlay(NamedTuple):
    """A digitised curve on a chart, and how far it lies from the curve of the same name."""

    curve: Curve
    compared: int
    worst_db: float | None  # None for a measured curve, which has no computed counterpart
    remark: str


def read_digitised(path: Path) -> list[DataSet]:
    """Read WebPlotDigitizer's export of one data set or of several, or any two-column table."""
    rows = read_rows(path)
    first = next((i for i, (_, cells) in enumerate(rows) if _is_data(cells)), None)
    if first is None:
        raise ValueError(f"{path.name}: no line holds a pair of numbers")
    while first and _is_damaged_point(rows[first - 1][1]):
        first -= 1
    headers = [cells for _, cells in rows[:first]]
    width = max(len(cells) for _, cells in rows[first:])
    last_header = [cell.casefold() for cell in headers[-1]] if headers else []
    wide = len(headers) >= 2 and last_header == ["x", "y"] * (len(last_header) // 2)
    if width > (len(last_header) if wide else 2):
        raise ValueError(
            f"{path.name}: {width} columns, where two are expected, or WebPlotDigitizer's wide "
            "layout (a line of names above a line of X and Y)"
        )
    if [bool(_DECIBELS.search(cell)) for cell in last_header] == [True, False]:
        raise ValueError(f"{path.name}: the loss comes first, but must be the second column")
    names = [*headers[-2], *[""] * width][: len(last_header) : 2] if wide else [""]
    in_metres = any(
        _METRES.search(cells[0]) for cells in headers[-2:] if len(cells) == 2 and not wide
    )
    found = (_data_set(path, rows[first:], 2 * i, name) for i, name in enumerate(names))
    return [each._replace(x_in_metres=in_metres) for each in found if each.x.size]


def _is_data(cells: Sequence[str]) -> bool:
    return len(cells) >= 2 and any(
        is_number(a) and is_number(b) for a, b in zip(cells[::2], cells[1::2], strict=False)
    )


def _is_damaged_point(cells: Sequence[str]) -> bool:
    """Half a point, which must not pass for a title such as 'Figure, 3'."""
    return len(cells) == 2 and (
        is_number(cells[0]) or (is_number(cells[1]) and _GAP.fullmatch(cells[0]) is not None)
    )


def _data_set(path: Path, rows: Sequence[tuple[int, list[str]]], column: int, name: str) -> DataSet:
    points = []
    for line, cells in rows:
        pair = [*cells[column : column + 2], "", ""][:2]
        if any(pair):
            try:
                points.append([parse_number(cell) for cell in pair])
            except ValueError as error:
                raise ValueError(f"{path.name}, line {line}: {error}") from None
    x, y = np.array(sorted(points)).reshape(-1, 2).T
    return DataSet(name, x, y)


def bundled_curves(notebook: str) -> dict[str, str]:
    """The curves kept with the reference data, keyed like the `digitised` parameter."""
    folder = REFERENCE_DATA / "digitised" / notebook
    return {path.stem: str(path) for path in sorted(folder.glob("*.csv"))}


def files_for(figure: str, supplied: Mapping[str, str]) -> list[tuple[str, Path]]:
    """The curve name (if any) and file of each key of the form FIGURE or FIGURE--CURVE."""
    parts = ((key.partition("--"), Path(file)) for key, file in supplied.items())
    return [(curve, path) for (name, _, curve), path in parts if name == figure]


def overlay(chart: Chart, data: DataSet, file_name: str) -> Overlay:
    """Place a data set on the chart, and compare it with the curve that it is named after."""
    x = data.x if data.x_in_metres else data.x * chart.axis.scale
    points = Curve(f"Digitised: {data.name}", x, data.y, style="digitised")
    if _folded(data.name).startswith("measure"):
        return Overlay(points, 0, None, "a measured curve: shown, not checked")

    lines = [curve for curve in chart.curves if curve.style == "line"]
    named = [curve for curve in lines if _folded(curve.label) == _folded(data.name)]
    if not named and len(lines) > 1:
        raise ValueError(
            f"{file_name}: {repr(data.name) if data.name else 'an unnamed data set'} is none of "
            "the figure's curves. Name it "
            f"{listed([c.label for c in lines] + ['measured'], 'or')}, "
            "in the file or with a key of the form FIGURE--CURVE"
        )
    (curve, *_) = named or lines
    low, high = curve.x[0], curve.x[-1]
    within = (x >= low * (1 - _OVERSHOOT)) & (x <= high * (1 + _OVERSHOOT))
    if 2 * within.sum() < x.size:
        raise ValueError(
            f"{file_name}: most points lie outside the figure's axis, "
            f"{number(low / chart.axis.scale)} to {number(high / chart.axis.scale)} "
            f"{chart.axis.unit}. Is the first column in {chart.axis.unit}?"
        )
    errors_db = curve.at(x[within]) - data.y[within]
    worst = np.abs(errors_db).argmax()
    remark = f"worst at {fixed(x[within][worst] / chart.axis.scale, 3)} {chart.axis.unit}"
    if not within.all():
        remark += f"; {np.count_nonzero(~within)} beyond the axis left out"
    shown = Curve(f"Digitised: {curve.label}", x[within], data.y[within], style="digitised")
    return Overlay(shown, int(within.sum()), float(errors_db[worst]), remark)


def _folded(label: str) -> str:
    return "".join(filter(str.isalnum, label.casefold()))
