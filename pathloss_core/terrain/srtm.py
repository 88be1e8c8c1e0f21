"""SRTM tiles: squares of one degree, named after their south-west corners."""

import functools
import math
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..framework import Array
from .great_circle import within_180
from .grids import DegreeGrid
from .sources import Source

_TILE_NAME = re.compile(r"([NS])(\d\d)([EW])(\d\d\d)(?!\d)", re.IGNORECASE)
_SAMPLES_BY_BYTES = {2 * n * n: n for n in (1201, 3601)}


def tile_name(lat: float, lon: float) -> str:
    """Return the name of the tile that holds a place, such as N46E007."""
    south, west = math.floor(lat), math.floor(within_180(lon))
    return f"{'NS'[south < 0]}{abs(south):02d}{'EW'[west < 0]}{abs(west):03d}"


def open_tile(source: Source) -> DegreeGrid:
    """Return the heights of a .hgt file, which is read when they are first needed."""
    return _square(source.name, source.path, functools.partial(_samples, source))


def open_sea_tile(name: str) -> DegreeGrid:
    """Return a square of open sea, for which SRTM has no file."""
    return _square(name, Path(), lambda: np.zeros((2, 2)))


def _square(name: str, path: Path, load: Callable[[], Array]) -> DegreeGrid:
    if not (found := _TILE_NAME.search(name)):
        raise ValueError(f"{name}: a tile's name must give its south-west corner, as N46E007 does")
    south = int(found[2]) * (-1 if found[1] in "Ss" else 1)
    west = int(found[4]) * (-1 if found[3] in "Ww" else 1)
    return DegreeGrid(name, path, load, (south, south + 1), (west, west + 1))


def _samples(source: Source) -> Array:
    content = source.content()
    if len(content) not in _SAMPLES_BY_BYTES:
        sizes = " or ".join(f"{size:,}" for size in _SAMPLES_BY_BYTES)
        raise ValueError(
            f"{source.path.name}: an SRTM tile has {sizes} bytes, and this one has {len(content):,}"
        )
    return np.frombuffer(content, ">i2").reshape(_SAMPLES_BY_BYTES[len(content)], -1)
