"""Reading a profile from a text file or a workbook."""

import itertools
import os
from dataclasses import replace
from pathlib import Path

from ..models.profile import MOST_POINTS, Profile
from ..support.textfiles import errors_located_in, require_file
from ..support.wording import listed
from ..tables.cells import Rows, as_text
from ..tables.sheets import Sheet, sheets_in
from . import data_bank, profile_tables
from .profile_tables import NoProfile, Units, length_unit_m

_MOST_ROWS = MOST_POINTS + 10_000  # with room for a data bank's other blocks


def read_profile(
    path: str | os.PathLike[str],
    *,
    distance_unit: str | None = None,
    height_unit: str | None = None,
    sheet: str | None = None,
    delimiter: str | None = None,
) -> Profile:
    """Read a terrain profile from a text file or a workbook.

    The file is a table of distances and heights, a validation profile of ITU-R P.452, or a file of
    the ITU-R Study Group 3 data bank. A table may also have the columns `clutter_height_m` and
    `zone`. Units come from its headings, such as "Distance (km)".

    Parameters
    ----------
    path : str or path
        The file.
    distance_unit, height_unit : {'m', 'km', 'ft', 'mi'}, optional
        The units, where the headings state none.
    sheet : str, optional
        The sheet to read, if a workbook holds several profiles.
    delimiter : {'comma', 'semicolon', 'tab', 'bar', 'space'}, optional
        What separates the columns of a text file. By default it is found from the file.

    Returns
    -------
    Profile
        The profile in metres, from the transmitter to the receiver.

    Examples
    --------
    >>> from pathlib import Path
    >>> import pathloss_core as pl
    >>> _ = Path("hill.csv").write_text("d (km);h (m)\\n0;10\\n0,5;42\\n1;18\\n1,5;9\\n")
    >>> pl.read_profile("hill.csv").distance_m.tolist()
    [0.0, 500.0, 1000.0, 1500.0]
    """
    path = Path(path).expanduser()
    require_file(path)
    units = Units(
        length_unit_m("distance_unit", distance_unit), length_unit_m("height_unit", height_unit)
    )
    with errors_located_in(path.name):
        sheets = sheets_in(path, delimiter=delimiter, only=sheet)
        if sheets and sheets[0].text:
            profile = _from_sheet(sheets[0], units)
        elif delimiter:
            raise ValueError("a workbook has no delimiter: leave that option out")
        else:
            profile = _from_workbook([each for each in sheets if not each.hidden], units)
    return replace(profile, files=(path,))


def _from_workbook(sheets: list[Sheet], units: Units) -> Profile:
    profiles, faults = {}, []
    for sheet in sheets:
        try:
            profiles[sheet.name] = _from_sheet(sheet, units)
        except NoProfile as error:
            faults.append(f"sheet {sheet.name}: {error}")
        except ValueError as error:
            raise ValueError(f"sheet {sheet.name}: {error}") from None
    if len(profiles) > 1:
        raise ValueError(
            f"the sheets {listed(profiles)} each hold a profile: choose one with sheet"
        )
    if not profiles:
        raise ValueError("; ".join(faults) or "it has no visible sheet")
    return profiles.popitem()[1]


def _from_sheet(sheet: Sheet, units: Units) -> Profile:
    rows: Rows = list(itertools.islice(as_text(sheet.rows()), _MOST_ROWS + 1))
    if len(rows) > _MOST_ROWS:
        raise ValueError(f"a profile has at most {MOST_POINTS:,} points, and this one has more")
    margin = min((next(i for i, c in enumerate(cells) if c) for _, cells in rows), default=0)
    rows = [(line, cells[margin:]) for line, cells in rows]
    reader = data_bank.read if data_bank.is_data_bank(rows) else profile_tables.read
    return reader(rows, sheet.delimiter, units)
