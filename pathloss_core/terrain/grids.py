"""Heights on a regular grid, and the SRTM tiles that hold them."""

import functools
import gzip
import math
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

import numpy as np

from ..framework import Array
from ..models.profile import HIGHEST_M, LOWEST_M
from .great_circle import RADIUS_M

METRES_PER_DEGREE = math.radians(RADIUS_M)
TILE_NAME = re.compile(r"([NS])(\d\d)([EW])(\d\d\d)(?!\d)", re.IGNORECASE)
_SAMPLES_BY_BYTES = {2 * n * n: n for n in (1201, 3601)}
_ROUNDING = 1e-7  # of a cell


class Grid(Protocol):
    """Ground heights from one file."""

    name: str
    path: Path

    @property
    def cell_m(self) -> float: ...

    def heights_m(self, lat: Array, lon: Array) -> tuple[Array, Array]:
        """Which of the places it covers, and their heights: NaN at a void."""


def interpolated_m(
    read_m: Callable[[Array, Array], Array], row: Array, column: Array, shape: tuple[int, int]
) -> Array:
    """Bilinear between the four samples round each place. A void among them gives NaN."""
    ends = []
    for place, count in zip((row, column), shape, strict=True):
        place = np.clip(place, 0, count - 1)
        # A place on a sample owes nothing to the next one, which may be a void.
        place = np.where(np.abs(place - np.rint(place)) < _ROUNDING, np.rint(place), place)
        ends.append((np.floor(place).astype(int), np.ceil(place).astype(int), place % 1))
    (top, bottom, down), (left, right, across) = ends
    corners_m = read_m(np.array([top, top, bottom, bottom]), np.array([left, right, left, right]))
    a, b, c, d = np.where((corners_m >= LOWEST_M) & (corners_m <= HIGHEST_M), corners_m, np.nan)
    upper_m, lower_m = a + across * (b - a), c + across * (d - c)
    return upper_m + down * (lower_m - upper_m)


class DegreeGrid:
    """Samples in rows from north to south, the outermost of them on the edges given."""

    def __init__(
        self,
        name: str,
        path: Path,
        load: Callable[[], Array],
        south_north: tuple[float, float],
        west_east: tuple[float, float],
    ) -> None:
        self.name, self.path, self._load = name, path, load
        self._north, self._tall = south_north[1], south_north[1] - south_north[0]
        self._west, self._wide = west_east[0], west_east[1] - west_east[0]

    @functools.cached_property
    def _samples(self) -> Array:
        return self._load()

    @property
    def cell_m(self) -> float:
        return METRES_PER_DEGREE * self._tall / (len(self._samples) - 1)

    def heights_m(self, lat: Array, lon: Array) -> tuple[Array, Array]:
        down = (self._north - lat) / self._tall
        across = ((lon - self._west + 180) % 360 - 180) / self._wide
        covered = np.maximum(np.abs(down - 0.5), np.abs(across - 0.5)) <= 0.5 + 1e-11
        if not covered.any():  # and the file is never opened
            return covered, np.empty(0)
        rows, columns = shape = self._samples.shape
        row, column = down[covered] * (rows - 1), across[covered] * (columns - 1)
        return covered, interpolated_m(lambda r, c: self._samples[r, c], row, column, shape)


def tile_name(lat: float, lon: float) -> str:
    """Of the SRTM tile that holds a place."""
    south, west = math.floor(lat), math.floor((lon + 180) % 360 - 180)
    return f"{'NS'[south < 0]}{abs(south):02d}{'EW'[west < 0]}{abs(west):03d}"


def tile(name: str, path: Path, load: Callable[[], Array]) -> DegreeGrid:
    """The square degree whose south-west corner the name gives."""
    if not (found := TILE_NAME.search(name)):
        raise ValueError(f"{name}: a tile's name must give its south-west corner, as N46E007 does")
    south = int(found[2]) * (-1 if found[1] in "Ss" else 1)
    west = int(found[4]) * (-1 if found[3] in "Ww" else 1)
    return DegreeGrid(name, path, load, (south, south + 1), (west, west + 1))


def srtm_tiles(path: Path) -> list[DegreeGrid]:
    """The tile of a .hgt or .hgt.gz file, or all of those in a .zip."""
    if path.suffix.casefold() != ".zip":
        return [tile(path.name, path, functools.partial(_samples, path))]
    try:
        with zipfile.ZipFile(path) as archive:
            members = [Path(name) for name in archive.namelist()]
    except zipfile.BadZipFile:
        raise ValueError(f"{path.name}: it is a damaged zip file, or none at all") from None
    return [
        tile(member.name, path, functools.partial(_samples, path, member.as_posix()))
        for member in members
        if member.suffix.casefold() == ".hgt" and not member.name.startswith(".")
    ]


def _samples(path: Path, member: str = "") -> Array:
    too_many_bytes = max(_SAMPLES_BY_BYTES) + 1
    try:
        if member:
            with zipfile.ZipFile(path) as archive, archive.open(member) as packed:
                content = packed.read(too_many_bytes)
        else:
            with gzip.open(path) if path.suffix.casefold() == ".gz" else path.open("rb") as file:
                content = file.read(too_many_bytes)
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError):
        raise ValueError(f"{path.name}: it is damaged, or protected by a password") from None
    if len(content) not in _SAMPLES_BY_BYTES:
        found = f"{len(content):,}" if len(content) < too_many_bytes else "more"
        sizes = " or ".join(f"{size:,}" for size in _SAMPLES_BY_BYTES)
        raise ValueError(f"{path.name}: an SRTM tile has {sizes} bytes, and this one has {found}")
    return np.frombuffer(content, ">i2").reshape(_SAMPLES_BY_BYTES[len(content)], -1)
