"""Antenna patterns: attenuation from the peak, from an MSI (Planet) file or from beamwidths."""

import functools
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..framework import Array
from ..support.textfiles import is_number, parse_number, read_text, require_file
from ..support.wording import number

FRONT_TO_BACK_DB = 25.0
_SIDE_LOBES_DB = 20.0  # the floor of the vertical cut, from beamwidths
_OMNIDIRECTIONAL_DB = 3.0
_STEP_DEG = 0.1
# Horizontally clockwise from the boresight, and vertically downwards from the horizon.
_ANGLES_DEG = np.linspace(-180, 180, round(360 / _STEP_DEG) + 1)
_LARGEST_BYTES = 10**7
_BLOCK_ROWS = 8192  # few enough to stay in the cache


class Pattern(NamedTuple):
    """Both cuts in dB at `_ANGLES_DEG`. Their sum, up to `deepest_db`, is the attenuation."""

    title: str
    horizontal_db: Array
    vertical_db: Array
    deepest_db: float = np.inf
    # A file holds its antenna's electrical tilt, so that any further tilt is mechanical.
    tilts_mechanically: bool = True

    @property
    def is_directional(self) -> bool:
        return bool(self.horizontal_db.max() > _OMNIDIRECTIONAL_DB)


def from_beamwidths(
    horizontal_deg: float | None, vertical_deg: float | None, front_to_back_db: float
) -> Pattern:
    """Parabolic cuts, 3 dB down at half the beamwidth. A cut with none, or with 360°, is flat."""

    def cut_db(beamwidth_deg: float | None, floor_db: float) -> Array:
        if beamwidth_deg in (None, 360):
            return np.zeros(_ANGLES_DEG.size)
        return np.minimum(12 * (_ANGLES_DEG / beamwidth_deg) ** 2, floor_db)

    cuts = {"horizontal": horizontal_deg, "vertical": vertical_deg}
    words = [f"{name} beamwidth {number(each)}°" for name, each in cuts.items() if each]
    return Pattern(
        ", ".join([*words, f"front-to-back ratio {number(front_to_back_db)} dB"]),
        cut_db(horizontal_deg, front_to_back_db),
        cut_db(vertical_deg, _SIDE_LOBES_DB),
        front_to_back_db,
        tilts_mechanically=False,
    )


def read_msi(path: Path) -> Pattern:
    """The file's gain is not read: it is part of the EIRP."""
    require_file(path)
    if path.stat().st_size > _LARGEST_BYTES:
        raise ValueError(f"{path.name}: it is too large for an antenna pattern")
    lines = read_text(path).split("\n")
    rows = [line.replace(";", " ").replace('"', "").split() for line in lines]
    if not any(len(cells) > 1 and is_number(cells[0]) for cells in rows):
        rows = [" ".join(cells).replace(",", " ").split() for cells in rows]  # saved as CSV
    try:
        horizontal_db, vertical_db = (_cut_db(rows, name) for name in ("HORIZONTAL", "VERTICAL"))
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}") from None
    # A horizontal cut that misses the tilted peak holds a loss that the vertical cut has too.
    return Pattern(path.name, horizontal_db - horizontal_db.min(), vertical_db)


_number = functools.lru_cache(maxsize=10_000)(parse_number)  # all files have the same angles


def _cut_db(rows: Sequence[list[str]], name: str) -> Array:
    starts = [i for i, cells in enumerate(rows) if cells and cells[0].upper() == name]
    if len(starts) != 1:
        raise ValueError(f"it is no MSI (Planet) pattern, which has one line like '{name} 360'")
    points = []
    for line, cells in enumerate(rows[starts[0] + 1 :], starts[0] + 2):
        if cells and cells[0][0].isalpha():
            break
        if cells and not cells[0].startswith("#"):
            try:
                angle_deg, value_db = map(_number, cells)
            except ValueError:
                raise ValueError(f"line {line} is not an angle and an attenuation") from None
            points.append((angle_deg, value_db))
    stated = "".join(rows[starts[0]][1:2])
    if len(points) < (int(stated) if stated.isdecimal() else 0) or len(points) < 4:
        raise ValueError(f"it is truncated: {name} {stated} is followed by {len(points)} values")
    angles_deg, cut_db = np.array(points).T
    if cut_db.max() <= 0:  # written as gain below the peak
        cut_db = -cut_db
    if cut_db.min() < -0.5:
        raise ValueError(f"{name} has values of both signs: they must be attenuation from the peak")
    return np.interp(_ANGLES_DEG, angles_deg, cut_db, period=360)


def attenuation_db(
    patterns: Sequence[Pattern], which: Array, across_deg: Array, down_deg: Array, tilt_deg: Array
) -> Array:
    """What `patterns[which]` takes from a ray this far clockwise of its azimuth, and downwards.

    Behind the antenna the front half of the vertical cut applies, since the horizontal cut
    already holds the front-to-back ratio.
    """
    mechanical = np.array([each.tilts_mechanically for each in patterns])
    deepest_db = np.array([each.deepest_db for each in patterns])
    horizontal_db = np.concatenate([each.horizontal_db for each in patterns])
    vertical_db = np.concatenate([each.vertical_db for each in patterns])

    def of_block(own: Array, across: Array, down: Array, tilt: Array) -> Array:
        if np.any(turn := tilt * mechanical[own]):
            across, down = _in_tilted_axes(across, down, turn)
        total_db = _look_up(horizontal_db, own, across)
        total_db += _look_up(vertical_db, own, down - (tilt - turn))
        return np.minimum(total_db, deepest_db[own])

    columns = np.broadcast_arrays(which, across_deg, down_deg, tilt_deg)
    starts = range(0, len(across_deg), _BLOCK_ROWS)
    return np.concatenate([of_block(*(c[i : i + _BLOCK_ROWS] for c in columns)) for i in starts])


def _in_tilted_axes(across_deg: Array, down_deg: Array, tilt_deg: Array) -> tuple[Array, Array]:
    across, down, tilt = map(np.radians, (across_deg, down_deg, tilt_deg))
    level, below = np.cos(down), np.sin(down)
    ahead, cos_tilt, sin_tilt = level * np.cos(across), np.cos(tilt), np.sin(tilt)
    across = np.arctan2(level * np.sin(across), ahead * cos_tilt + below * sin_tilt)
    down = np.arcsin(np.clip(below * cos_tilt - ahead * sin_tilt, -1, 1))
    return np.degrees(across), np.degrees(down)


def _look_up(table_db: Array, which: Array, angle_deg: Array) -> Array:
    """`table_db` holds the patterns' cuts end to end."""
    place = (angle_deg + 180) / _STEP_DEG
    below = np.clip(np.nan_to_num(place), 0, _ANGLES_DEG.size - 2).astype(int)
    index = which * _ANGLES_DEG.size + below
    return table_db[index] + (place - below) * (table_db[index + 1] - table_db[index])
