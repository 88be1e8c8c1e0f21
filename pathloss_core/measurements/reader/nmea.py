"""Positions as a GPS receiver writes them (NMEA 0183): 4807.038,N,01131.000,E."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ...tables.cells import Row, text_of

_ANGLE = re.compile(r"(-?\d{1,5}[.,]\d+)\s*°?\s*([NSEW])")
_HEMISPHERE = re.compile(r"[\d° ][NS]\b")
_SENTENCE = re.compile(r"\$G[A-Z]{4}")
_CHECKSUM = re.compile(r"\*[0-9A-Fa-f]{2}[\s;]+")


class PositionColumns(NamedTuple):
    """The columns of latitude and longitude, from 0, and whether they are degrees and minutes."""

    lat: int
    lon: int
    has_minutes: bool


def find_positions(rows: Sequence[Row]) -> list[PositionColumns]:
    """Find each latitude and longitude that are followed by the letters of their hemispheres."""
    found: dict[int, PositionColumns] = {}
    for _, cells in rows:
        if not _HEMISPHERE.search(" ".join(map(str, cells))):
            continue
        for lat in range(len(cells) - 1):
            north = _angle_at(cells, lat)
            if not north or north[2] not in "NS":
                continue
            for lon in (lat + 1, lat + 2):
                if (east := _angle_at(cells, lon)) and east[2] in "EW":
                    has_minutes = bool(re.match(r"\d{3}", north[1]))
                    found.setdefault(lat, PositionColumns(lat, lon, has_minutes))
        if found and _SENTENCE.fullmatch(text_of(cells[0])):
            break  # sentences of another type have their position in other fields
    return list(found.values())


def in_decimal_degrees(rows: Iterable[Row], positions: Sequence[PositionColumns]) -> Iterator[Row]:
    """Yield the rows with their positions in signed decimal degrees, or blank without a fix.

    If a logger has appended values after a sentence's checksum, they become the row's last cells.
    """
    sentence_type = None
    for line, written in rows:
        cells, first = list(written), text_of(written[0]) if written else ""
        if _SENTENCE.fullmatch(first):
            if sentence_type is None and _angle_at(cells, positions[0].lat):
                sentence_type = first[3:]
            if first[3:] != sentence_type:  # another type has other fields, so it is left blank
                yield line, [first]
                continue
            *_, last = _CHECKSUM.split(text_of(cells[-1]))
            cells[-1:] = re.split(r"[\s;]+", last)
        has_fix = not _reports_no_fix(first, cells)
        for lat, lon, has_minutes in positions:
            for column in (each for each in (lat, lon) if each < len(cells)):
                angle = _angle_at(written, column)
                cells[column] = _degrees(angle, has_minutes) if angle and has_fix else ""
        yield line, cells


def _reports_no_fix(sentence: str, cells: Sequence[Any]) -> bool:
    """Return whether a sentence says that there is no fix, although it may hold a position."""
    if sentence.endswith("GGA"):
        return cells[6:7] in (["0"], [0])
    return sentence.endswith(("RMC", "GLL")) and "V" in cells[1:7]


def _angle_at(cells: Sequence[Any], column: int) -> re.Match[str] | None:
    """Match an angle in this column and its N, S, E or W, which may be in the next column."""
    cell, following, *_ = [*map(str, cells[column : column + 2]), "", ""]
    return _ANGLE.fullmatch(cell.strip()) or _ANGLE.fullmatch(cell.strip() + following.strip())


def _degrees(angle: re.Match[str], has_minutes: bool) -> float:
    value = float(angle[1].replace(",", "."))
    if has_minutes:
        degrees, minutes = divmod(value, 100)
        value = degrees + minutes / 60 if minutes < 60 else float("nan")
    return -abs(value) if angle[2] in "SW" else value
