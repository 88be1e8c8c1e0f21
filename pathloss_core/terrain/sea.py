"""What follows from the sea round a place: the level of its surface, and the coastal zone.

Both need more than the points of a path, since the sea may lie beside it. They are found on a
lattice that covers the place's square degree and 50 km round it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..framework import Array
from .great_circle import METRES_PER_DEGREE
from .grids import Places

# Zone A1 of Recommendation ITU-R P.452: low land that adjoins the sea.
_COASTAL_HEIGHT_M, _COASTAL_REACH_M = 100, 50_000
_LATTICE_M = 500
_BESIDE_M = 2 * _LATTICE_M
_LEVEL_WITHIN_M = 0.5


class Coast(NamedTuple):
    """Arrays with a value for each place."""

    beside_sea: Array
    sea_level_m: Array  # of the nearest sea
    highest_coastal_m: Array  # Land up to this height is coastal. It is -inf where none is.
    level_is_doubtful: Array


class Coasts:
    """The coasts of one ground, each square degree worked out when it is first needed.

    `survey` returns the files' own heights at places, and which of the places are sea.
    `sea_level_m` is the level of every sea, or None to find each one's level from the files.
    """

    def __init__(
        self, survey: Callable[[Places], tuple[Array, Array]], sea_level_m: float | None
    ) -> None:
        self._survey, self._sea_level_m = survey, sea_level_m
        self._squares: dict[int, tuple[Array, Array, Array]] = {}

    def at(self, places: Places) -> Coast:
        """Return what the nearest node of the lattice says of each place."""
        found = np.empty((len(Coast._fields), places.lat.size))
        square = ((np.floor(places.lat) + 90) * 360 + np.floor(places.lon) + 180).astype(int)
        for each in np.flatnonzero(np.bincount(square)).tolist():
            if each not in self._squares:
                self._squares[each] = self._lattice(each // 360 - 90, each % 360 - 180)
            lat, lon, nodes = self._squares[each]
            inside = square == each
            row = np.rint((places.lat[inside] - lat[0]) / (lat[1] - lat[0])).astype(int)
            column = np.rint((places.lon[inside] - lon[0]) / (lon[1] - lon[0])).astype(int)
            found[:, inside] = nodes[:, row, column]
        return Coast(found[0] > 0, found[1], found[2], found[3] > 0)

    def _lattice(self, south: int, west: int) -> tuple[Array, Array, Array]:
        """Return the latitudes and longitudes of the nodes, and the fields of `Coast` at each."""
        from scipy import ndimage

        step_deg, reach_deg = _LATTICE_M / METRES_PER_DEGREE, _COASTAL_REACH_M / METRES_PER_DEGREE
        narrowing = math.cos(math.radians(min(south, 89) + 0.5))
        lat = south + np.arange(-reach_deg, 1 + reach_deg, step_deg)
        lon = west + np.arange(-reach_deg, narrowing + reach_deg, step_deg) / narrowing
        nodes = Places(np.clip(lat, -90, 90).repeat(lon.size), np.tile(lon, lat.size))
        height_m, sea = (each.reshape(lat.size, lon.size) for each in self._survey(nodes))
        if not sea.any():
            no_coast = np.array([False, self._sea_level_m or 0, -np.inf, False]).reshape(-1, 1, 1)
            return lat, lon, np.broadcast_to(no_coast, (len(no_coast), *sea.shape))

        away_m, nearest = ndimage.distance_transform_edt(~sea, _LATTICE_M, return_indices=True)
        neighbours = np.ones((3, 3))
        seas, count = ndimage.label(sea, neighbours)
        nearest_sea = seas[tuple(nearest)]
        levels = np.tile([self._sea_level_m or 0.0, False], (count + 1, 1))
        if self._sea_level_m is None:
            on_shore = ~sea & (away_m < _BESIDE_M)
            shore_of, shore_m = nearest_sea[on_shore], height_m[on_shore]
            for label, nodes_of_sea in ndimage.value_indices(seas, ignore_value=0).items():
                levels[label] = _sea_level_m(height_m[nodes_of_sea], shore_m[shore_of == label])
        level_m, doubtful = levels[nearest_sea].transpose(2, 0, 1)

        highest_m = level_m + _COASTAL_HEIGHT_M
        low = (height_m <= highest_m) & (away_m <= _COASTAL_REACH_M)
        adjoining = ndimage.binary_propagation(sea, neighbours, mask=sea | low)
        # Low land between the nodes counts too, such as a beach below a cliff.
        adjoining = ndimage.binary_dilation(adjoining, neighbours) & (away_m <= _COASTAL_REACH_M)
        highest_m[~adjoining] = -np.inf
        return lat, lon, np.array([away_m <= _BESIDE_M, level_m, highest_m, doubtful], "float32")


def _sea_level_m(water_m: Array, shore_m: Array) -> tuple[float, bool]:
    """Return a sea's level, from the heights on it and on its shore, and whether it is in doubt.

    Heights below 0 m are the bed of an open sea, unless they are level and the shore too lies
    below 0 m: then they are the surface of an inland sea, such as the Caspian.
    """
    water_m, shore_m = water_m[np.isfinite(water_m)], shore_m[np.isfinite(shore_m)]
    median_m = float(np.median(water_m)) if water_m.size else 0.0
    if median_m >= 0:
        return median_m, False
    if shore_m.size and np.percentile(shore_m, 25) >= 0:
        return 0, False
    if np.mean(abs(water_m - median_m) <= _LEVEL_WITHIN_M) > 0.5:
        return median_m, False
    return 0, bool(shore_m.size)
