"""Reading a profile from a table with one point in each row, such as the ITU's for P.452."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from ..framework import Array
from ..framework.quantities import LENGTHS_M, unit_factor
from ..models.profile import HIGHEST_M, LOWEST_M, ZONES, Profile, zone_named
from ..support.numerals import parse_number, split_unit
from ..support.wording import listed
from ..tables.cells import Rows, cell_at, count_numbers
from ..tables.header import find_header
from ..tables.numbers import with_plain_numbers

T = TypeVar("T")

# The first pattern that is found among a heading's words says what the column holds.
_HEADINGS = {
    "": r"\b(antenna|mast|tx height|rx height|fresnel|los|ray|beam|clearance|curvature|bulge)\b",
    "zone": r"\bzones?\b|radio met",
    "classes": r"\b(clutter|cover|coverage)\b.*\b(code|class|type|category)\b|\bland ?(use|cover)$",
    "clutter_height_m": r"\b(clutter|cover|canopy|buildings?|trees?|vegetation|obstacles?)\b|^r$",
    "distance_m": r"\b(dist|distance|range|chainage|distanz|entfernung|distancia|distanza)\b|^d$",
    "height_m": r"\b(height|hgt|elev|elevation|alt|altitude|ground|terrain|amsl|asl|dtm|dem"
    r"|höhe|hoehe|hauteur|altura|altitud|quota)\b|^[hz]$",
}
# A heading with any other word may be of a loss, a share, a class or a height above the sea.
_CLUTTER_HEIGHT = re.compile(
    r"((ground cover|above ground|clutter|cover|canopy|buildings?|trees?|vegetation|obstacles?|r"
    r"|heights?|hgt|h|agl|representative|mean|average|of|in) ?)+"
)
# What brackets may hold without naming a unit.
_DATUM = re.compile(r"(?i)m? ?(a?\.?m?\.?s\.?l\.?|aod|agl)|d[et]m|srtm")
_SEA_LEVEL_WITHIN_M = 10  # the noise of a radar's heights over water
_COMMENT = re.compile(r"%|//|#(?![A-Z][A-Z/0]+[!?]?$)")  # but not a spreadsheet's #N/A
_WHAT = {"distance_m": "distance", "height_m": "height", "clutter_height_m": "clutter height"}


class NoProfile(ValueError):
    """The rows hold something other than a profile, as other sheets of a workbook may."""


class Units(NamedTuple):
    """The units of distance and height that the user gave, each in metres, or None."""

    distance_m: float | None
    height_m: float | None


def length_unit_m(option: str, unit: str | None) -> float | None:
    """Return the length in metres of the unit that an option names, or None if it names none."""
    if unit is None:
        return None
    if not (str(unit).strip() and (factor := unit_factor("distance_m", str(unit)))):
        raise ValueError(f"{option}={unit!r} is not allowed: it must be {listed(LENGTHS_M, 'or')}")
    return factor


def read(rows: Rows, delimiter: str, units: Units) -> Profile:
    """Make a profile from the rows of a table, in the units of its headings or else in `units`."""
    headings, body = _split(rows)
    columns = _named_columns(headings, body[0][1])
    usual_m: dict[str, float] = {}
    if itu_columns := _itu_columns(body):
        usual_m = {"distance_m": 1000}
        columns = {**itu_columns, **columns, "zone": itu_columns["zone"]}
    elif not headings and all(not any(cells[2:]) for _, cells in body):
        columns = {"distance_m": 0, "height_m": 1}
    if missing := [_WHAT[name] for name in ("distance_m", "height_m") if name not in columns]:
        found = f"among {listed(map(repr, filter(None, headings)))}" if headings else "named"
        raise NoProfile(
            f"no column of {listed(missing, 'or')} is {found}: "
            "head the columns distance_m (or distance_km) and height_m"
        )
    body = with_plain_numbers(body, delimiter, {columns["distance_m"], columns["height_m"]})

    lengths_m = {}
    for name in (name for name in _WHAT if name in columns):
        column = columns[name]
        if name == "clutter_height_m" and not any(cell_at(cells, column) for _, cells in body):
            continue
        heading = cell_at(headings, column)
        own_m = _unit_in(heading) or _unit_in(split_unit(cell_at(body[0][1], column))[1])
        if name == "clutter_height_m" and not itu_columns:
            _check_clutter_heading(heading, has_unit=bool(own_m))
        unit_m = _settled_unit_m(name, heading, own_m, units, usual_m.get(name))
        lengths_m[name] = column_m(body, column, _WHAT[name], unit_m)
        # Beside kilometres a bare height is in metres, but beside miles or feet it may be either.
        if name == "distance_m" and unit_m in (1, 1000):
            usual_m["height_m"] = 1
        if name == "height_m":
            usual_m["clutter_height_m"] = unit_m
    zone = each_cell(body, columns["zone"], zone_named) if "zone" in columns else "inland"
    check_points(body, columns, lengths_m, zone)
    return Profile(**lengths_m, zone=zone)  # type: ignore[arg-type]


def each_cell(body: Rows, column: int, read_cell: Callable[[str], T]) -> list[T]:
    """Convert each cell of a column, and name the line if that raises a ValueError."""
    values = []
    for line, cells in body:
        try:
            values.append(read_cell(cell_at(cells, column)))
        except ValueError as error:
            raise ValueError(f"line {line}: {error}") from None
    return values


def column_m(body: Rows, column: int, what: str, unit_m: float) -> Array:
    """Return a column of lengths in metres. A cell without a unit is in units of `unit_m`."""

    def metres(cell: str) -> float:
        digits, unit = split_unit(cell)
        factor = unit_factor("distance_m", unit) if unit else unit_m
        if not digits or factor is None:
            raise ValueError(f"the {what} is " + (f"{cell!r}, no number" if cell else "missing"))
        # Rounding makes 0.07 km the very same number as 70 m.
        return round(parse_number(digits) * factor, 9)

    return np.array(each_cell(body, column, metres))


def check_points(
    body: Rows, columns: Mapping[str, int], lengths_m: Mapping[str, Array], zone: Array
) -> None:
    """Refuse distances that do not rise, and impossible heights, naming the line."""
    steps_m, height_m = np.diff(lengths_m["distance_m"], prepend=-np.inf), lengths_m["height_m"]
    # A sea may lie below 0 m, as the Caspian does, but it is level.
    sunk = (np.asarray(zone) == "sea") & (height_m < 0)
    surface_m = height_m[sunk].max(initial=LOWEST_M)
    for name, faulty, fault in (
        ("distance_m", steps_m == 0, "is repeated"),
        ("distance_m", steps_m < 0, "is less than the one before"),
        (
            "height_m",
            (height_m < LOWEST_M) | (height_m > HIGHEST_M),
            f"is a void, or in another unit: ground lies between {LOWEST_M} and {HIGHEST_M} m",
        ),
        (
            "height_m",
            sunk & (height_m < surface_m - _SEA_LEVEL_WITHIN_M),
            "is that of the sea's bed: give the height of its surface",
        ),
    ):
        if faulty.any():
            line, cells = body[faulty.argmax()]
            raise ValueError(f"line {line}: the {_WHAT[name]} {cells[columns[name]]} {fault}")


def _count_known(cells: Sequence[str]) -> int:
    is_header = not count_numbers(cells) and {"distance_m", "height_m"} <= set(map(_meaning, cells))
    return 2 if is_header else 0


def _split(rows: Rows) -> tuple[list[str], Rows]:
    """Return a table's headings, with any row of units joined to them, and its rows of points."""
    header = find_header(rows, _count_known)
    headings = header.headings_with_units
    body = [row for row in header.body if not _COMMENT.match(row[1][0])]
    while body and not count_numbers(body[0][1]):  # the headings go on in this row
        more = body.pop(0)[1]
        headings = [f"{each} {cell_at(more, i)}".strip() for i, each in enumerate(headings)]
    while body and not count_numbers(body[-1][1]) and sum(map(bool, body[-1][1])) == 1:
        del body[-1]  # a closing remark
    if not body:
        raise NoProfile("it has no rows of numbers")
    for line, cells in body:
        if headings and any(cells[len(headings) :]) and not _itu_columns([(line, cells)]):
            raise ValueError(f"line {line} has more cells than there are headings")
    return headings, body


def _words(heading: str) -> list[str]:
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading)
    return re.findall(r"[^\W\d_]+", parted.casefold())


def _unit_in(heading: str) -> float | None:
    """Return the length in metres of the unit in a heading, or None if it has none."""
    words = _words(re.sub(r"(?i)a\.m\.s\.l", "", heading))
    return next(filter(None, (unit_factor("distance_m", word) for word in words)), None)


def _without_unit(heading: str) -> str:
    return " ".join(word for word in _words(heading) if not unit_factor("distance_m", word))


def _meaning(heading: str) -> str:
    """Return what a heading says that its column holds, as a key of `_HEADINGS`."""
    words = _without_unit(heading)
    found = (name for name, pattern in _HEADINGS.items() if re.search(pattern, words))
    return "distance_m" if not words and _unit_in(heading) == 1000 else next(found, "")


def _check_clutter_heading(heading: str, has_unit: bool) -> None:
    words = _without_unit(heading)
    may_be_classes = not has_unit and re.search(r"clutter|cover", words)
    if not _CLUTTER_HEIGHT.fullmatch(words) or (may_be_classes and not re.search(r"\bh", words)):
        raise ValueError(
            f"the column {heading!r} is ambiguous: if it is the clutter's height above the "
            "ground, head it clutter_height_m or clutter_height_ft, and otherwise remove it"
        )


def _named_columns(headings: Sequence[str], first_row: Sequence[str]) -> dict[str, int]:
    """Return the index of each recognised column, and raise if two could be the same one."""
    meanings, columns = [_meaning(each) for each in headings], {}
    for name in filter(None, dict.fromkeys(meanings)):
        rivals = [i for i, meaning in enumerate(meanings) if meaning == name]
        rivals = [i for i in rivals if headings[i].casefold() == name] or rivals
        if len(rivals) > 1 and name in _WHAT:
            raise ValueError(
                f"{listed(repr(headings[i]) for i in rivals)} could each be the {_WHAT[name]}: "
                f"remove the others, or head the right one {name}"
            )
        # Where zones are given both ways, the letters are the safer.
        columns[name] = min(rivals, key=lambda i: cell_at(first_row, i).isdecimal())
    if "classes" in columns and "clutter_height_m" not in columns:
        raise ValueError(
            f"{headings[columns['classes']]!r} holds classes of clutter, and the models need "
            "heights: add a column clutter_height_m, or remove it"
        )
    return columns


def _itu_columns(body: Rows) -> dict[str, int]:
    """Return the columns of one of the ITU's P.452 profiles, or {} if the table is not one.

    Such a profile has the distance in km, the height in m, the clutter's height (in edition 18),
    and the zone as a letter and as a number. Its headings vary, and some explain the numbers
    wrongly, so the zone is read from the letter.
    """
    cells = body[0][1]
    for letter, names in ((2, ()), (3, ("clutter_height_m",))):
        is_letter = cell_at(cells, letter).upper() in ZONES.values()
        if (
            is_letter
            and cell_at(cells, letter + 1)[:1].isdecimal()
            and not any(cells[letter + 2 :])
        ):
            return {name: i for i, name in enumerate(("distance_m", "height_m", *names, "zone"))}
    return {}


def _settled_unit_m(
    name: str, heading: str, own_m: float | None, units: Units, usual_m: float | None
) -> float:
    """Return a column's unit in metres: the file's own, else the user's, else the usual one."""
    option = "distance_unit" if name == "distance_m" else "height_unit"
    given_m = getattr(units, name, None)
    column = f"the column {heading!r}" if heading else f"the column of {_WHAT[name]}s"
    if own_m and given_m and own_m != given_m:
        raise ValueError(f"{column} has a unit of its own, which {option} contradicts")
    if not all(map(_DATUM.fullmatch, re.findall(r"[(\[]\s*(.+?)\s*[)\]]", heading))):
        usual_m = None  # the brackets may hold a unit that we do not know
    bracketed = re.search(
        r"(?i)[(\[]\s*(cm|dm|mm|nm|nmi|yd|yards?|deg|°|%)\s*[)\]]|_(cm|nm)$", heading
    )
    if bracketed or not (unit_m := own_m or given_m or usual_m):
        raise ValueError(
            f"the unit of {column} is ambiguous: give {listed(LENGTHS_M, 'or')} in its heading"
            + ("" if bracketed or name not in Units._fields else f", or as {option}")
        )
    return unit_m
