"""Choosing the columns to read, and refusing to guess between two."""

from collections.abc import Sequence
from typing import NamedTuple

from ...support.wording import listed, suggestion
from ..options import ReadOptions, option
from .names import LOSS_SOURCES, ROLES, UNITS, Name

_COLUMN_OPTIONS = {
    "distance_m": "distance_column",
    "loss_db": "loss_column",
    "gain_db": "gain_column",
    "level_dbm": "level_column",
    "rsrp_dbm": "level_column",
    "field_dbuv_m": "field_column",
}
_UNIT_OPTIONS = {"distance_m": "distance_unit", "frequency_mhz": "frequency_unit"}
_BUDGET = ("eirp_dbm", "rs_eirp_dbm", "rx_gain_db", "rx_antenna_gain_db")
_SETTINGS = ("frequency_mhz", "tx_height_m", "rx_height_m", "tx_lat", "tx_lon", "rx_lat", "rx_lon")
_LABELS = ("environment", "site", "cell", "censored", "saturated")


class Column(NamedTuple):
    position: int
    name: Name


def asked_for(options: ReadOptions) -> list[str]:
    return [name for each in _COLUMN_OPTIONS.values() if (name := getattr(options, each))]


def choose_columns(names: Sequence[Name], options: ReadOptions) -> dict[str, Column]:
    """The column of each role. Every doubt goes into the one error, so one retry settles all."""
    columns = [Column(*each) for each in enumerate(names)]
    chosen: dict[str, Column] = {}
    doubts = []

    def pick(role: str) -> None:
        try:
            if column := _one_for(role, columns, options):
                chosen[role] = column._replace(
                    name=with_unit(column.name._replace(role=role), options)
                )
        except ValueError as error:
            doubts.append(str(error))

    source = _loss_source(columns, options)
    for role in ("distance_m", source):
        pick(role)
    for role in (*_SETTINGS, *(() if source in ("loss_db", "gain_db") else _BUDGET), *_LABELS):
        if role in _LABELS or getattr(options, role, None) is None:
            pick(role)
    headings = listed(repr(name.text) for name in names[:20])
    if not doubts and source not in chosen:
        doubts.append(
            f"none of the columns {headings} is a path loss, path gain, received level or field "
            f"strength: give {option('loss_column')}, or gain_column, level_column or field_column"
        )
    if not doubts and "distance_m" not in chosen and not {"rx_lat", "rx_lon"} <= chosen.keys():
        doubts.append(
            f"none of the columns {headings} is a distance, and there are no coordinates: give "
            f"{option('distance_column')}"
        )
    if doubts:
        raise ValueError("; ".join(doubts))
    return chosen


def _loss_source(columns: Sequence[Column], options: ReadOptions) -> str:
    for role in LOSS_SOURCES:
        if asked := getattr(options, _COLUMN_OPTIONS[role]):
            is_rsrp = role == "level_dbm" and "rsrp" in _named(asked, columns).name.text.casefold()
            return "rsrp_dbm" if is_rsrp else role
    roles = {column.name.role for column in columns}
    return next((role for role in LOSS_SOURCES if role in roles), "loss_db")


def _named(asked: str, columns: Sequence[Column]) -> Column:
    found = [c for c in columns if c.name.text.casefold() == " ".join(asked.casefold().split())]
    if len(found) > 1:
        raise ValueError(f"{len(found)} columns are named {asked!r}: give the column's number")
    if not found and asked.isdecimal() and 1 <= int(asked) <= len(columns):
        return columns[int(asked) - 1]
    if not found:
        headings = [column.name.text for column in columns]
        hint = suggestion(asked, headings) or f" There are {listed(headings[:20])}."
        raise ValueError(f"there is no column {asked!r}.{hint}")
    return found[0]


def _one_for(role: str, columns: Sequence[Column], options: ReadOptions) -> Column | None:
    if asked := getattr(options, _COLUMN_OPTIONS.get(role, ""), None):
        return _named(asked, columns)
    found = [column for column in columns if column.name.role == role]
    measured = [column for column in found if column.name.measured]
    found = measured if len(measured) == 1 else found
    if role in _LABELS or role in ("rx_lat", "rx_lon"):  # the reading says which was taken
        found = found[:1]
    if len(found) > 1 or (found and found[0].name.doubtful):
        headings = listed((repr(column.name.text) for column in found), "or")
        raise ValueError(
            f"{role} could be {headings}: give {option(_COLUMN_OPTIONS.get(role, role))}"
        )
    return found[0] if found else None


def with_unit(name: Name, options: ReadOptions) -> Name:
    """The name with the unit that applies. Distance and frequency have no usual one."""
    kind, unit_option = ROLES[name.role][0], _UNIT_OPTIONS.get(name.role, "")
    given = (getattr(options, unit_option, None) or "").casefold()
    if given and name.unit and given != name.unit:
        raise ValueError(f"{name.text!r} is in {name.unit}, but {unit_option} says {given}")
    unit = given or name.unit
    if unit_option and not unit:
        choices = "m or km" if kind == "length" else "MHz, GHz or Hz"
        raise ValueError(f"{name.text!r} has no unit: give {option(unit_option)}, {choices}")
    if unit and kind in UNITS and unit not in UNITS[kind]:
        raise ValueError(f"{name.text!r} is in {unit}, which cannot be read as {name.role}")
    return name._replace(unit=unit)
