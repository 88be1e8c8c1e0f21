"""Reading the files of WebPlotDigitizer and Engauge Digitizer, and plain tables of points."""

import json
import math
import re
import tarfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..framework import Array
from ..measurements.reader.names import read_name
from ..support.numerals import parse_number
from ..support.textfiles import read_text, require_file
from ..tables.cells import as_text, cell_at, is_numeral
from ..tables.delimiters import SPACES
from ..tables.header import NO_VALUE, find_header
from ..tables.numbers import with_plain_numbers
from ..tables.sheets import Sheet, sheets_in
from ..tables.units import read_unit
from ..tables.workbooks import is_workbook

_LARGEST_PROJECT_BYTES = 50_000_000
_COMMENT = re.compile(r"#+(\s+|$)")
_DECIBELS = re.compile(r"(?<![a-z])(db|loss)(?![a-z])", re.IGNORECASE)
_IN_DECIBELS = re.compile(r"([\s_/(\[]|\sin)+db[)\]]?$", re.IGNORECASE)
_BRACKETED = re.compile(r"[(\[]((?!log|lin)[^()\[\]]+)[)\]]$", re.IGNORECASE)


class DataSet(NamedTuple):
    """The points of one digitised curve.

    Attributes
    ----------
    name : str
        The curve's name, or '' if the file gives none.
    x, y : array
        The points in order of x. The y values are losses in dB.
    x_unit : str
        The unit that the heading of x states, or ''.
    fault : str
        Why the data set cannot be used, or ''. It then has no points.
    """

    name: str
    x: Array
    y: Array
    x_unit: str = ""
    fault: str = ""


class _Columns(NamedTuple):
    """The columns of a table that hold one curve, counted from 0."""

    name: str
    x: int
    y: int
    x_unit: str = ""


def read_digitised(path: Path, keep_faulty: bool = False) -> list[DataSet]:
    """Read every data set that has points, in one of the layouts of docs/digitised.md.

    Parameters
    ----------
    path : Path
        A table, a workbook, or a project of WebPlotDigitizer.
    keep_faulty : bool, default False
        Whether a project's data set that cannot be used, such as one on other axes, is returned
        with its `fault`. Otherwise it raises a ValueError.

    Returns
    -------
    list of DataSet
    """
    require_file(path)
    if path.suffix.casefold() == ".dig":
        raise ValueError(f"{path.name}: this is an Engauge document. Export its curves as CSV")
    is_archive = path.suffix.casefold() == ".tar"
    text = "" if is_archive or is_workbook(path) else read_text(path)
    try:
        if is_archive or text.lstrip().startswith("{"):
            found = list(_from_project(text or _project_in(path)))
        else:
            sheets = [sheet for sheet in sheets_in(path) if not sheet.hidden]
            found = [data for sheet in sheets for data in _from_table(sheet)]
        data_sets = [each for each in found if each.x.size or each.fault]
        if not keep_faulty and (faults := [each.fault for each in found if each.fault]):
            raise ValueError(f"{faults[0]}. A key of the form FIGURE--CURVE picks one data set")
    except ValueError as error:
        after_name = ", " if str(error).startswith("line ") else ": "
        raise ValueError(f"{path.name}{after_name}{error}") from None
    if not data_sets:
        raise ValueError(f"{path.name}: no data set has any points")
    return data_sets


def _data_set(name: str, points: list[tuple[float, float]], x_unit: str = "") -> DataSet:
    x, y = np.array(sorted(points), float).reshape(-1, 2).T
    return DataSet(name, x, y, x_unit)


def _project_in(archive: Path) -> bytes:
    """Return the project in a tar file of WebPlotDigitizer, without unpacking it to disk."""
    try:
        with tarfile.open(archive, "r:") as members:
            for member in members:
                wanted = Path(member.name).name == "wpd.json" and member.isfile()
                if wanted and (file := members.extractfile(member)):
                    return file.read(_LARGEST_PROJECT_BYTES)
    except tarfile.TarError:
        raise ValueError("this is not a whole tar archive") from None
    raise ValueError("the archive holds no wpd.json")


def _from_project(text: str | bytes) -> Iterator[DataSet]:
    try:
        project = json.loads(text, parse_int=float)
        earlier = project.get("wpd", {})  # version 3
        kinds = {axes["name"]: axes["type"] for axes in project.get("axesColl", ())}
        for each in earlier["dataSeries"] if earlier else project["datasetColl"]:
            name, kind = str(each.get("name", "")), kinds.get(each.get("axesName"))
            yield _project_data_set(name, each["data"], earlier.get("axesType", kind))
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}: this is not valid JSON ({error.msg})") from None
    except (KeyError, TypeError, AttributeError, RecursionError):
        raise ValueError("this is not a project of WebPlotDigitizer") from None


def _project_data_set(name: str, points: list[dict[str, Any]], axes: str | None) -> DataSet:
    try:
        if points and axes not in ("XYAxes", None):
            raise ValueError(f"{name!r} is on {axes}, where X-Y axes are expected")
        return _data_set(name, [_point(name, point) for point in points])
    except ValueError as error:  # it matters only if this data set is wanted
        return _data_set(name, [])._replace(fault=str(error))


def _point(name: str, point: dict[str, Any]) -> tuple[float, float]:
    value = point.get("value")  # its x and y are pixels
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError(f"a point of {name!r} has no X and Y value. Calibrate the axes")
    x, y = (parse_number(each) if isinstance(each, str) else each for each in value)
    if not all(type(each) is float and math.isfinite(each) for each in (x, y)):
        raise ValueError(f"a point of {name!r} is not a pair of numbers")
    return x, y


def _from_table(sheet: Sheet) -> Iterator[DataSet]:
    delimiter, header = sheet.delimiter, find_header(as_text(sheet.rows()), is_data=_is_data)
    rows = list(header.body)
    if not any(_is_data(cells) for _, cells in rows):
        if sheet.text:
            raise ValueError("no line holds a pair of numbers")
        return  # a workbook may have sheets of notes
    headers = [_uncommented(cells) for _, cells in header.above]
    if header.headings:
        headers.append(_uncommented(header.headings_with_units))
    blocks: list[tuple[list[list[str]], list[tuple[int, list[str]]]]] = [(headers, [])]
    x_label = cell_at(_uncommented(header.headings), 0).casefold() if header.headings else None
    for line, cells in rows:
        # With one curve on each line, Engauge begins every curve with a header like the first.
        if len(heading := _uncommented(cells)) > 1 and heading[0].casefold() == x_label:
            blocks.append(([heading], []))
        elif not _COMMENT.match(cells[0]):
            blocks[-1][1].append((line, cells))

    laid_out = []
    for headers, body in (block for block in blocks if block[1]):
        width = max(len(cells) for _, cells in body)
        curves = _curves(headers, width, delimiter)
        for line, cells in body if delimiter == SPACES else ():
            if len(curves) > 1 and sum(map(bool, cells)) <= curves[-1].y:
                raise ValueError(f"line {line}: blanks do not show which cell is empty. Use commas")
        laid_out.append((curves, body))
    x_columns = {curve.x for curves, _ in laid_out for curve in curves}
    plain = dict(with_plain_numbers([r for _, body in blocks for r in body], delimiter, x_columns))
    for curves, body in laid_out:
        shared_x = len(curves) > 1 and curves[1].x == 0
        for curve in curves:
            points = (_pair(line, plain[line], curve, shared_x) for line, _ in body)
            yield _data_set(curve.name, list(filter(None, points)), curve.x_unit)


def _pair(line: int, cells: list[str], at: _Columns, shared_x: bool) -> tuple[float, float] | None:
    """Return a row's point on one curve, or None if its cells for that curve are empty."""
    x, y = cell_at(cells, at.x), cell_at(cells, at.y)
    if not y and (shared_x or not x):
        return None
    try:
        return parse_number(x), parse_number(y, may_be_large=False)
    except ValueError as error:
        raise ValueError(f"line {line}: {error}") from None


def _curves(headers: Sequence[list[str]], width: int, delimiter: str) -> list[_Columns]:
    """Return the columns of each curve, from the rows above the data and the data's width."""
    *_, above, header = [_rejoined(h) if delimiter == SPACES else h for h in ([], [], *headers)]
    if header and [c.casefold() for c in header] == ["x", "y"] * (len(header) // 2):
        names = [*above, *[""] * len(header)]  # WebPlotDigitizer's wide layout
        pairs = range(0, len(header), 2)
        if width <= len(header):
            return [_Columns(names[i], i, i + 1, _x_unit(names[i], names[i + 1])) for i in pairs]
    if [bool(_DECIBELS.search(cell)) for cell in header] == [True, False]:
        raise ValueError("the loss comes first, but must be the second column")
    x_name = read_name(header[0] if header else "")
    has_x_heading = x_name.role or x_name.unit or re.match(r"x\b", x_name.text, re.IGNORECASE)
    if width <= 2 and (len(header) < 2 or not has_x_heading):
        return [_Columns("", 0, 1, _x_unit(*header[:1]) if len(header) == 2 else "")]
    if width > len(header) or not header[0]:
        raise ValueError(f"{width} columns need a header, with the X label and each curve's name")
    if len(header) % 2 == 0 and set(header[::2]) == {header[0]}:
        places = [(i, i + 1) for i in range(0, len(header), 2)]
    else:
        places = [(0, i) for i in range(1, len(header))]
    return [_Columns(_curve_name(header[y]), x, y, _x_unit(header[x])) for x, y in places]


def _x_unit(heading: str, beside: str | None = None) -> str:
    """Return the unit in the heading of x, or ''.

    In WebPlotDigitizer's wide layout, a heading with an empty cell `beside` it is a curve's name,
    which has no unit.
    """
    if beside == "":
        return ""
    bracketed = _BRACKETED.search(heading)
    return read_name(heading).unit or read_unit(heading) or (bracketed[1] if bracketed else "")


def _curve_name(heading: str) -> str:
    """Return a heading without its unit, or '' if it says no more than 'Loss (dB)'."""
    name = read_name(heading)
    if name.unit in ("dbm", "dbw", "dbuvm", "dbuv"):
        raise ValueError(f"{heading!r} is a level, where a loss in dB is expected")
    if name.role == "loss_db" and not name.doubtful:
        return "measured" if name.measured else ""
    plain = _IN_DECIBELS.sub("", heading)
    return "" if plain.casefold() in ("y", "db") else plain


def _uncommented(cells: list[str]) -> list[str]:
    """Remove the # with which Engauge begins a header for Gnuplot."""
    if not _COMMENT.match(cells[0]):
        return cells
    return [*filter(None, [_COMMENT.sub("", cells[0], 1)]), *cells[1:]]


def _rejoined(words: list[str]) -> list[str]:
    """Join headings that were split at their blanks. A unit in brackets ends a heading."""
    text = " ".join(words)
    return re.split(r"(?<=[)\]]) ", text) if re.search(r"[)\]] ", text) else words


def _is_data(cells: Sequence[str]) -> bool:
    """Return whether a row holds points, unlike a header such as 'x,900,1800'."""
    numerals = [is_numeral(cell) for cell in cells if cell]
    starts_like_data = NO_VALUE.fullmatch(cells[0]) or re.search(r"\d", cells[0])
    return sum(numerals) >= 2 and bool(starts_like_data)
