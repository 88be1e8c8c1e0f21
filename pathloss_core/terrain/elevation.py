"""Profiles cut from the user's own elevation files. Nothing is downloaded."""

import math
import os
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np

from ..framework import Array, ValidityWarning
from ..framework.inputs import POSITIVE
from ..models.profile import FEWEST_POINTS, MOST_POINTS, Profile
from ..support.wording import length, listed, number
from . import great_circle, grids
from .geotiff import GeoTiff
from .great_circle import Position, one_number
from .grids import Grid
from .profile_tables import length_unit_m

_SRTM, _GEOTIFF = (".hgt", ".hgt.gz", ".zip"), (".tif", ".tiff")
_FINEST_STEP_M = 30  # unless a finer one is asked for
_SUSPECT_SHARE = 0.1  # of the points at or below 0 m, from which they look like a sea

File: TypeAlias = str | os.PathLike[str]
Elevation: TypeAlias = "File | Iterable[File] | Ground"


def profile_between(
    elevation: Elevation,
    *,
    tx_lat: float,
    tx_lon: float,
    rx_lat: float,
    rx_lon: float,
    step_m: float | None = None,
    height_unit: str | None = None,
    zero_is_sea: bool | None = None,
    sea_tiles: Iterable[str] = (),
) -> Profile:
    """The ground along the great circle between two places, in degrees of WGS 84.

    `elevation` is a file, a folder or a list of them: SRTM `.hgt` (also zipped) or GeoTIFF. Where
    they overlap, the first that has a height counts. Points are evenly spaced, at most `step_m`
    apart; by default that is the files' cell, and no less than 30 m. `height_unit` is for a GeoTIFF
    that does not state its own.

    The files know no clutter or zones, so every point is bare and inland. With `zero_is_sea`,
    ground at or below 0 m is sea; if it is left out, much such ground brings a warning. `sea_tiles`
    names squares of open sea, such as "N54W005", for which SRTM has no file. Any other gap, and any
    void, raises ValueError.
    """
    start = great_circle.read_position("tx", tx_lat, tx_lon)
    end = great_circle.read_position("rx", rx_lat, rx_lon)
    length_m, bearing_deg = great_circle.course(start, end)
    if length_m < 0.01:
        raise ValueError("the transmitter and the receiver are in the same place")
    ground = Ground.of(elevation, height_unit, zero_is_sea, sea_tiles)
    distance_m = ground.distances_m(start, length_m, step_m)
    (profile,) = ground.profiles(start, np.array([bearing_deg]), distance_m)
    return profile


class NoGround(ValueError):
    """A place lies in a void, or outside every file."""


class Ground:
    """Several grids as one surface."""

    def __init__(
        self, grids: Sequence[Grid], zero_is_sea: bool | None = False, open_sea: Sequence[Grid] = ()
    ) -> None:
        self._grids, self._zero_is_sea, self._open_sea = grids, zero_is_sea, open_sea

    @classmethod
    def of(
        cls,
        elevation: Elevation,
        height_unit: str | None = None,
        zero_is_sea: bool | None = False,
        sea_tiles: Iterable[str] = (),
    ) -> "Ground":
        if isinstance(elevation, Ground):
            return elevation
        unit_m = length_unit_m("height_unit", height_unit)
        named = [elevation] if isinstance(elevation, str | os.PathLike) else list(elevation)
        found = [grid for each in named for path in _files(each) for grid in _grids(path, unit_m)]
        if not found:
            names = listed(Path(each).name for each in named) if named else "elevation"
            raise ValueError(f"{names}: there is no SRTM tile or GeoTIFF in it")
        if unit_m not in (None, 1) and not any(isinstance(grid, GeoTiff) for grid in found):
            raise ValueError(f"height_unit={height_unit!r} is not allowed: SRTM tiles hold metres")
        names_of_sea = [sea_tiles] if isinstance(sea_tiles, str) else sea_tiles
        open_sea = [grids.tile(name, Path(), lambda: np.zeros((2, 2))) for name in names_of_sea]
        return cls(found, zero_is_sea, open_sea)

    def distances_m(self, start: Position, length_m: float, step_m: float | None) -> Array:
        """Evenly spaced points from the start."""
        if step_m is None:
            lat, lon = np.array(start)[:, np.newaxis]
            cells_m = (grid.cell_m for grid in self._grids if grid.heights_m(lat, lon)[0].any())
            step_m = max(_FINEST_STEP_M, next(cells_m, 0))
        step_m = one_number("step_m", step_m, POSITIVE)
        if (steps := length_m / step_m - 1e-9) > MOST_POINTS - 1:
            raise ValueError(
                f"{length(length_m)} in steps of {number(step_m)} m is more than the "
                f"{MOST_POINTS:,} points that a profile may have: give a longer step_m"
            )
        return np.linspace(0, length_m, max(FEWEST_POINTS, math.ceil(steps) + 1))

    def profiles(self, start: Position, bearing_deg: Array, distance_m: Array) -> Iterable[Profile]:
        """One for each bearing. All of their ground is read, and any gap found, at once."""
        lat, lon = great_circle.along(start, bearing_deg[:, np.newaxis], distance_m)
        height_m, source = self._sample(lat.ravel(), lon.ravel())
        if np.isnan(height_m).any():
            away_m = np.broadcast_to(distance_m, lat.shape).ravel()
            raise NoGround(self._gap(np.isnan(height_m), source, lat.ravel(), lon.ravel(), away_m))
        height_m, source = height_m.reshape(lat.shape), source.reshape(lat.shape)
        at_sea, low = source >= len(self._grids), height_m <= 0
        if self._zero_is_sea:
            at_sea |= low
        elif self._zero_is_sea is None and (share := np.mean(low & ~at_sea)) >= _SUSPECT_SHARE:
            warnings.warn(
                f"{100 * share:.0f} % of the points lie at or below 0 m, and count as inland: give "
                "zero_is_sea=True if they are sea, or False if they are land",
                ValidityWarning,
                stacklevel=3,
            )
        centre_deg, _ = great_circle.along(start, bearing_deg, distance_m[-1] / 2)
        return (
            Profile(
                distance_m=distance_m,
                height_m=np.where(at_sea[i], 0, height_m[i]),
                zone=np.where(at_sea[i], "sea", "inland"),
                settings={"latitude_deg": centre_deg[i]},
                files=self._paths(source[i]),
            )
            for i in range(bearing_deg.size)
        )

    def _paths(self, source: Array) -> tuple[Path, ...]:
        used = np.unique(source[source < len(self._grids)])
        return tuple(dict.fromkeys(self._grids[i].path for i in used))

    def _sample(self, lat: Array, lon: Array) -> tuple[Array, Array]:
        """The heights, and the number of the grid that gave each, or a void; -1 if none did."""
        height_m, source = np.full(lat.size, np.nan), np.full(lat.size, -1)
        for position, grid in enumerate([*self._grids, *self._open_sea]):
            # Another file may fill a void, but the sea may not.
            wanted = np.flatnonzero(np.isnan(height_m) if grid in self._grids else source < 0)
            if wanted.size:
                covered, found_m = grid.heights_m(lat[wanted], lon[wanted])
                height_m[wanted[covered]], source[wanted[covered]] = found_m, position
        return height_m, source

    def _gap(self, bad: Array, source: Array, lat: Array, lon: Array, away_m: Array) -> str:
        outside = source < 0
        faulty = np.flatnonzero(outside if outside.any() else bad)
        i = faulty[away_m[faulty].argmin()]
        place = f"{great_circle.in_words(lat[i], lon[i])}, {length(away_m[i])} from the transmitter"
        if not outside.any():
            return (
                f"{self._grids[source[i]].name} has a void at {place} (it affects "
                f"{faulty.size:,} of the points). Use a void-filled file, or name another as well"
            )
        if not any(grid.name.casefold().endswith(_SRTM) for grid in self._grids):
            names = (
                listed(grid.name for grid in self._grids) if len(self._grids) < 4 else "the files"
            )
            return f"{place}, lies outside {names}"
        corners = np.unique(np.floor([lat[outside], lon[outside]]), axis=1).T
        tiles = [f"{grids.tile_name(*corner)}.hgt" for corner in corners]
        shown = [*tiles[:8], f"{len(tiles) - 8} more"] if len(tiles) > 9 else tiles
        return (
            f"there is no ground at {place}: add {listed(shown)}. "
            "A square of open sea has no file: name it in sea_tiles"
        )


def _files(named: File) -> list[Path]:
    if "://" in str(named) or str(named).startswith("/vsi"):
        raise ValueError(f"{named}: elevation files must be local, and nothing is downloaded")
    path = Path(named).expanduser()
    if path.is_dir():
        visible = (each for each in sorted(path.rglob("*")) if not each.name.startswith("."))
        return [p for p in visible if p.name.casefold().endswith(_SRTM + _GEOTIFF) and p.is_file()]
    if not path.is_file():
        raise ValueError(f"{path}: no such file or folder")
    return [path]


def _grids(path: Path, unit_m: float | None) -> Sequence[Grid]:
    if path.name.casefold().endswith(_SRTM):
        return grids.srtm_tiles(path)
    if path.name.casefold().endswith(_GEOTIFF):
        return [GeoTiff(path, unit_m)]
    raise ValueError(f"{path.name}: an elevation file ends in {listed(_SRTM + _GEOTIFF, 'or')}")
