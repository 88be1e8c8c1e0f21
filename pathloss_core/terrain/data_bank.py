"""Reading the profile in a file of the ITU-R Study Group 3 data bank, such as P.1812's examples."""

import re
from dataclasses import replace

from ..models.profile import Profile
from ..support.numerals import parse_number
from ..support.wording import listed
from ..tables.cells import Rows, cell_at
from ..tables.numbers import with_plain_numbers
from . import great_circle
from .profile_tables import Units, check_points, column_m, each_cell

_BEGIN, _END = "{beginofprofile}", "{endofprofile}"
_ZONES = {1: "sea", 3: "coastal", 4: "inland"}
# Water, open ground, suburban, urban or forest, and dense urban.
_CLUTTER_M_BY_COVERAGE = {1: 0, 2: 0, 3: 10, 4: 15, 5: 20}
_SETTINGS = {
    "delta_n": "averageannualvaluesdn",
    "n0": "averageannualsea-levelsurfacerefractivityno",
}


def _key(cells: list[str]) -> str:
    """Return a row's first cell without case, blanks, unit or colon."""
    return re.sub(r"\s|\(.*|:$", "", cells[0]).casefold()


def is_data_bank(rows: Rows) -> bool:
    """Return whether the rows have the line {Begin of Profile}."""
    return any(cells[0].startswith("{") and _key(cells) == _BEGIN for _, cells in rows)


def read(rows: Rows, delimiter: str, units: Units) -> Profile:
    """Return the file's profile from the transmitter to the receiver.

    Its settings have ΔN, N0 and the latitude of the path's centre, as far as the file gives them.
    """
    if units.distance_m not in (None, 1000) or units.height_m not in (None, 1):
        raise ValueError("a data bank file is in km and m: leave out distance_unit and height_unit")
    keys = [_key(cells) for _, cells in rows]
    if keys.count(_BEGIN) > 1 or _END not in keys:
        raise ValueError("it must have one profile, from {Begin of Profile} to {End of Profile}")
    stated = {key: row for key, row in zip(keys, rows, strict=True) if cell_at(row[1], 1)}

    def stated_number(key: str) -> float:
        return each_cell([stated[key]], 1, lambda cell: parse_number(cell, may_be_large=False))[0]

    block = range(keys.index(_BEGIN) + 1, keys.index(_END))
    body: Rows = [rows[i] for i in block if not keys[i].startswith(("#", "numberofpoints"))]
    if "numberofpoints" in stated:
        count = stated["numberofpoints"][1][1]
        if re.sub(r"\.0$|\D", "", count) != str(len(body)):
            raise ValueError(f"it announces {count} points, and has {len(body)}")
    profile = _points(with_plain_numbers(body, delimiter, {0, 1}))

    first = stated["firstpointtxorrx"][1][1].upper() if "firstpointtxorrx" in stated else "T"
    if first not in ("T", "TX", "R", "RX"):
        raise ValueError(f"its first point is {first!r}, and must be T or R")
    if first.startswith("R"):
        profile = Profile(
            distance_m=(profile.length_m - profile.distance_m[::-1]).round(9),
            height_m=profile.height_m[::-1],
            clutter_height_m=profile.clutter_height_m[::-1],
            zone=profile.zone[::-1],
        )

    settings = {name: stated_number(key) for name, key in _SETTINGS.items() if key in stated}
    if {"txlat", "txlon", "rxlat", "rxlon"} <= stated.keys():
        tx, rx = (
            great_circle.read_position(end, stated_number(f"{end}lat"), stated_number(f"{end}lon"))
            for end in ("tx", "rx")
        )
        # Halfway along the profile, even where the coordinates imply another length.
        _, bearing_deg = great_circle.course(tx, rx)
        settings["latitude_deg"], _ = great_circle.along(tx, bearing_deg, profile.length_m / 2)
    return replace(profile, settings=settings)


def _points(body: Rows) -> Profile:
    """Make a profile from rows of km, m, a coverage code, a clutter height and a zone's code."""
    distance_m, height_m = column_m(body, 0, "distance", 1000), column_m(body, 1, "height", 1)
    lengths_m = {"distance_m": distance_m, "height_m": height_m}
    zone = each_cell(body, 4, _zone)
    check_points(body, {"distance_m": 0, "height_m": 1}, lengths_m, zone)
    clutter_m = [
        column_m([row], 3, "clutter height", 1)[0]
        if cell_at(row[1], 3)
        else each_cell([row], 2, _usual_clutter_m)[0]
        for row in body
    ]
    return Profile(distance_m=distance_m, height_m=height_m, clutter_height_m=clutter_m, zone=zone)


def _usual_clutter_m(cell: str) -> float:
    if (code := parse_number(cell or "2")) not in _CLUTTER_M_BY_COVERAGE:
        raise ValueError(f"the clutter height is missing, and the coverage {cell} is not 1 to 5")
    return _CLUTTER_M_BY_COVERAGE[int(code)]


def _zone(cell: str) -> str:
    if (code := parse_number(cell or "4")) not in _ZONES:
        codes = listed((f"{code} ({zone})" for code, zone in _ZONES.items()), "or")
        raise ValueError(f"the zone {cell} is not {codes}")
    return _ZONES[int(code)]
