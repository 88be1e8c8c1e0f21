"""Antenna patterns: attenuation from the peak, from an MSI (Planet) file or from beamwidths."""

import functools
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..framework import Array
from ..support.numerals import parse_number
from ..support.textfiles import errors_located_in, is_number, read_text, require_file
from ..support.wording import number

FRONT_TO_BACK_DB = 25.0
_SIDE_LOBES_DB = 20.0  # the floor of the vertical cut, from beamwidths
_OMNIDIRECTIONAL_DB = 3.0
_STEP_DEG = 0.1
# Horizontally clockwise from the boresight, and vertically downwards from the horizon.
_ANGLES_DEG = np.linspace(-180, 180, round(360 / _STEP_DEG) + 1)
_LARGEST_BYTES = 10**7
_SAME_BAND = 1.25  # the ratio of frequencies up to which a file's pattern is taken to hold
_BLOCK_ROWS = 8192  # few enough to stay in the cache


class Pattern(NamedTuple):
    """An antenna's attenuation from its peak, as a horizontal and a vertical cut.

    Attributes
    ----------
    title : str
        The file's name, or the beamwidths in words.
    horizontal_db, vertical_db : array
        The two cuts, from -180° to 180° in steps of 0.1°. The attenuation is their sum.
    deepest_db : float
        The most that the sum may reach.
    tilts_mechanically : bool
        Whether a tilt of unstated kind is mechanical. That is so for a file, whose vertical cut
        already holds the electrical tilt.
    band_mhz : pair of float, or None
        The lowest and the highest frequency that the file states.
    """

    title: str
    horizontal_db: Array
    vertical_db: Array
    deepest_db: float = np.inf
    tilts_mechanically: bool = True
    band_mhz: tuple[float, float] | None = None

    @property
    def is_directional(self) -> bool:
        """Whether the horizontal cut varies by more than 3 dB, so that the azimuth matters."""
        return bool(self.horizontal_db.max() > _OMNIDIRECTIONAL_DB)

    @property
    def built_in_tilt_deg(self) -> float:
        """How far below the horizon the vertical cut has its peak, in front of the antenna."""
        in_front = np.abs(_ANGLES_DEG) <= 90
        cut_db = self.vertical_db[in_front]
        return float(np.median(_ANGLES_DEG[in_front][cut_db == cut_db.min()]).round(1))

    def is_for_another_band(self, frequency_mhz: Array) -> Array:
        """Return where a frequency lies outside the file's band by a ratio of more than 1.25."""
        low_mhz, high_mhz = self.band_mhz or (0, np.inf)
        return (frequency_mhz < low_mhz / _SAME_BAND) | (frequency_mhz > high_mhz * _SAME_BAND)


def band_warning(pattern: Pattern, frequency_mhz: Array) -> str:
    """Return a warning if a pattern's file is for another band than these frequencies, else ''."""
    used_mhz = np.atleast_1d(frequency_mhz)
    outside = pattern.is_for_another_band(used_mhz)
    if not (pattern.band_mhz and outside.any()):
        return ""
    band = " to ".join(map(number, dict.fromkeys(pattern.band_mhz)))
    return (
        f"{pattern.title} is a pattern for {band} MHz, but is used at "
        f"{number(used_mhz[outside][0])} MHz: give that band's file, or the beamwidths"
    )


def from_beamwidths(
    horizontal_deg: float | None, vertical_deg: float | None, front_to_back_db: float
) -> Pattern:
    """Make a pattern of parabolic cuts, 12 (angle / beamwidth)² dB each.

    Parameters
    ----------
    horizontal_deg, vertical_deg : float or None
        The half-power beamwidths in degrees. None or 360 gives a flat cut.
    front_to_back_db : float
        The most attenuation in any direction. The vertical cut alone stops at 20 dB.

    Returns
    -------
    Pattern
    """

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
    """Read an antenna pattern from an MSI (Planet) file.

    The file's gain is not read, because it is part of the EIRP.

    Parameters
    ----------
    path : Path
        The file, with one HORIZONTAL and one VERTICAL block.

    Returns
    -------
    Pattern
    """
    require_file(path)
    if path.stat().st_size > _LARGEST_BYTES:
        raise ValueError(f"{path.name}: it is too large for an antenna pattern")
    lines = read_text(path).split("\n")
    rows = [line.replace(";", " ").replace('"', "").split() for line in lines]
    if not any(len(cells) > 1 and is_number(cells[0]) for cells in rows):
        rows = [" ".join(cells).replace(",", " ").split() for cells in rows]  # saved as CSV
    with errors_located_in(path.name):
        horizontal_db, vertical_db = (_cut_db(rows, name) for name in ("HORIZONTAL", "VERTICAL"))
    # A horizontal cut that misses the tilted peak holds a loss that the vertical cut has too.
    horizontal_db -= horizontal_db.min()
    return Pattern(path.name, horizontal_db, vertical_db, band_mhz=_stated_band_mhz(rows))


def _stated_band_mhz(rows: Sequence[list[str]]) -> tuple[float, float] | None:
    """Read a line such as 'FREQUENCY 1710-1880' or 'FREQUENCY 3.5 GHz'."""
    text = next((" ".join(row) for row in rows if row and row[0].upper() == "FREQUENCY"), "")
    values = [float(each.replace(",", ".")) for each in re.findall(r"\d+(?:[.,]\d+)?", text)]
    if not values or min(values) == 0:
        return None
    in_ghz = "ghz" in text.casefold() or ("mhz" not in text.casefold() and max(values) < 30)
    factor = 1000 if in_ghz else 1
    return factor * min(values), factor * max(values)


_number = functools.lru_cache(maxsize=10_000)(parse_number)  # all files have the same angles


def _cut_db(rows: Sequence[list[str]], name: str) -> Array:
    """Read the block HORIZONTAL or VERTICAL of an MSI file, interpolated to steps of 0.1°."""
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
    patterns: Sequence[Pattern],
    which: Array,
    across_deg: Array,
    down_deg: Array,
    tilt_deg: Array,
    electrical_tilt_deg: Array = np.nan,
) -> Array:
    """Compute the attenuation from the peak of the beam, in the direction of each ray.

    Behind the antenna the front half of the vertical cut applies, since the horizontal cut
    already holds the front-to-back ratio.

    Parameters
    ----------
    patterns : sequence of Pattern
        The antennas.
    which : int or array of int
        Each ray's index into `patterns`.
    across_deg : array
        Each ray's angle clockwise from the antenna's azimuth, from -180 to 180.
    down_deg : float or array
        Each ray's angle below the horizon.
    tilt_deg : float or array
        The downtilt. It is mechanical for a file, and wherever an electrical tilt is given too.
        Otherwise it is electrical, which is the same in every direction.
    electrical_tilt_deg : float or array, optional
        The electrical downtilt, to which the peak of the vertical cut is moved. By default, and
        where it is NaN, the cut stays as it is.

    Returns
    -------
    array
        The attenuation of each ray in dB.
    """
    built_in_deg = np.array([each.built_in_tilt_deg for each in patterns])
    mechanical = np.array([each.tilts_mechanically for each in patterns])
    deepest_db = np.array([each.deepest_db for each in patterns])
    horizontal_db = np.concatenate([each.horizontal_db for each in patterns])
    vertical_db = np.concatenate([each.vertical_db for each in patterns])

    def of_block(own: Array, across: Array, down: Array, tilt: Array, electrical: Array) -> Array:
        has_electrical = ~np.isnan(electrical)
        rotation = np.where(mechanical[own] | has_electrical, tilt, 0)
        shift = np.where(has_electrical, electrical - built_in_deg[own], tilt - rotation)
        if np.any(rotation):
            across, down = _in_tilted_axes(across, down, rotation)
        total_db = _look_up(horizontal_db, own, across) + _look_up(vertical_db, own, down - shift)
        return np.minimum(total_db, deepest_db[own])

    columns = np.broadcast_arrays(which, across_deg, down_deg, tilt_deg, electrical_tilt_deg)
    starts = range(0, len(across_deg), _BLOCK_ROWS)
    return np.concatenate([of_block(*(c[i : i + _BLOCK_ROWS] for c in columns)) for i in starts])


def _in_tilted_axes(across_deg: Array, down_deg: Array, tilt_deg: Array) -> tuple[Array, Array]:
    """Return a ray's two angles as a mechanically tilted antenna sees them."""
    across, down, tilt = map(np.radians, (across_deg, down_deg, tilt_deg))
    level, below = np.cos(down), np.sin(down)
    ahead, cos_tilt, sin_tilt = level * np.cos(across), np.cos(tilt), np.sin(tilt)
    across = np.arctan2(level * np.sin(across), ahead * cos_tilt + below * sin_tilt)
    down = np.arcsin(np.clip(below * cos_tilt - ahead * sin_tilt, -1, 1))
    return np.degrees(across), np.degrees(down)


def _look_up(table_db: Array, which: Array, angle_deg: Array) -> Array:
    """Interpolate the cut of pattern `which` at each angle. `table_db` has all cuts end to end."""
    place = (angle_deg + 180) / _STEP_DEG
    below = np.clip(np.nan_to_num(place), 0, _ANGLES_DEG.size - 2).astype(int)
    index = which * _ANGLES_DEG.size + below
    return table_db[index] + (place - below) * (table_db[index + 1] - table_db[index])
