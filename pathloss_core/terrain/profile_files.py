"""Reading a profile from a text file or a workbook."""

import itertools
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..measurements.reader.text_rows import TextRows
from ..measurements.reader.workbooks import is_workbook, workbook_sheets
from ..models.profile import MOST_POINTS, Profile
from ..support.textfiles import require_file
from ..support.wording import listed
from . import data_bank, profile_tables
from .profile_tables import NoProfile, Rows, Units, length_unit_m

_MOST_ROWS = MOST_POINTS + 10_000  # with room for a data bank's other blocks


def read_profile(
    path: str | os.PathLike[str],
    *,
    distance_unit: str | None = None,
    height_unit: str | None = None,
    sheet: str | None = None,
) -> Profile:
    """Read a table of distances and heights, a P.452 validation profile or an SG3 data bank file.

    A table may also have the columns `clutter_height_m` and `zone`. Units come from its headings,
    such as "Distance (km)". Where they are silent, give `distance_unit` and `height_unit`: m, km,
    ft or mi. `sheet` chooses among several profiles in a workbook.
    """
    path = Path(path).expanduser()
    require_file(path)
    units = Units(
        length_unit_m("distance_unit", distance_unit), length_unit_m("height_unit", height_unit)
    )
    try:
        if is_workbook(path):
            profile = _from_workbook(path, sheet, units)
        elif sheet is not None:
            raise ValueError("it is no workbook, and has no sheets")
        else:
            rows = TextRows(path, None)
            profile = _from_rows(rows, rows.delimiter, units)
    except ValueError as error:
        raise ValueError(f"{path.name}: {str(error).removeprefix(f'{path.name}: ')}") from None
    return replace(profile, files=(path,))


def _from_workbook(path: Path, chosen: str | None, units: Units) -> Profile:
    sheets = {name: rows for name, hidden, rows in workbook_sheets(path) if chosen or not hidden}
    if chosen is not None:
        if chosen not in sheets:
            raise ValueError(f"it has no sheet {chosen!r}, only {listed(sheets)}")
        sheets = {chosen: sheets[chosen]}
    profiles, faults = {}, []
    for name, rows in sheets.items():
        try:
            profiles[name] = _from_rows(rows(), ",", units)
        except NoProfile as error:
            faults.append(f"sheet {name}: {error}")
        except ValueError as error:
            raise ValueError(f"sheet {name}: {error}") from None
    if len(profiles) > 1:
        raise ValueError(
            f"the sheets {listed(profiles)} each hold a profile: choose one with sheet"
        )
    if not profiles:
        raise ValueError("; ".join(faults) or "it has no visible sheet")
    return profiles.popitem()[1]


def _from_rows(found: Iterable[tuple[int, list[Any]]], delimiter: str, units: Units) -> Profile:
    trimmed = ((line, [str(cell).strip() for cell in cells]) for line, cells in found)
    filled = ((line, cells) for line, cells in trimmed if any(cells))
    rows: Rows = list(itertools.islice(filled, _MOST_ROWS + 1))
    if len(rows) > _MOST_ROWS:
        raise ValueError(f"a profile has at most {MOST_POINTS:,} points, and this one has more")
    margin = min((next(i for i, c in enumerate(cells) if c) for _, cells in rows), default=0)
    rows = [(line, cells[margin:]) for line, cells in rows]
    reader = data_bank.read if data_bank.is_data_bank(rows) else profile_tables.read
    return reader(rows, delimiter, units)
