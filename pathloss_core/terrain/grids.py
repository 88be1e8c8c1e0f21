"""Values on a regular grid, read block by block: heights, a water mask or land-cover classes."""

import functools
import math
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from ..framework import Array
from ..models.profile import HIGHEST_M
from .great_circle import METRES_PER_DEGREE, within_180
from .voids import fill_voids, margin_cells

_VOID_CODE = -9999  # usual in files that do not declare it, and otherwise a possible sea bed
_ROUNDING = 1e-7  # of a cell
_BLOCK_CELLS = 512  # along a side. A national elevation model does not fit in memory at once.
_BLOCKS_KEPT = 96  # of all files together, at 2 MB each


class Places:
    """Latitudes and longitudes. Files that share a coordinate system share one conversion."""

    def __init__(self, lat: Array, lon: Array) -> None:
        self.lat, self.lon = lat, within_180(lon)
        self.projected: dict[str, tuple[Array, Array]] = {}

    def __getitem__(self, chosen: Array) -> "Places":
        return Places(self.lat[chosen], self.lon[chosen])


class Grid:
    """The samples of one file. A subclass says where they lie, and reads them.

    Rows and columns count from the first sample, and are fractional between samples.
    """

    name: str
    path: Path
    shape: tuple[int, int]
    spacing_m: tuple[float, float]  # between rows, and between columns
    is_ellipsoidal = False
    holds_bytes = False

    def locate(self, places: Places) -> tuple[Array, Array, Array]:
        """Return the indices of the places that the grid covers, and their rows and columns."""
        raise NotImplementedError

    def read(self, rows: slice, columns: slice) -> Array:
        """Return a window of samples as floats, with NaN where the file has no data."""
        raise NotImplementedError

    def samples(self, row: Array, column: Array, fill_above_m: float | None = None) -> Array:
        """Return the samples at whole rows and columns.

        With `fill_above_m`, the samples are heights. Lower ones are voids, and voids are filled.
        """
        values = np.empty(row.shape)
        for top, left, inside in self._blocks_holding(row, column):
            block = _block(self, top, left, fill_above_m)
            values[inside] = block[row[inside] - top, column[inside] - left]
        return values

    def nearest(self, row: Array, column: Array) -> Array:
        """Return the sample that is nearest to each place."""
        row = np.clip(np.rint(row), 0, self.shape[0] - 1).astype(int)
        column = np.clip(np.rint(column), 0, self.shape[1] - 1).astype(int)
        return self.samples(row, column)

    def corners(self, row: Array, column: Array) -> tuple[Array, Array, Array]:
        """Return the rows and columns of the four samples round each place, and its offsets.

        The offsets are how far down and across it lies between them, from 0 to 1.
        """
        ends = []
        for place, count in zip((row, column), self.shape, strict=True):
            place = np.clip(place, 0, count - 1)
            # A place that lies on a sample must not depend on the next one, which may be a void.
            before = (place + _ROUNDING).astype(int)
            offset = place - before
            offset[offset < _ROUNDING] = 0
            ends.append((before, before + (offset > 0), offset))
        (top, bottom, down), (left, right, across) = ends
        rows, columns = np.array([top, top, bottom, bottom]), np.array([left, right, left, right])
        return rows, columns, (down, across)

    def _blocks_holding(self, row: Array, column: Array) -> Iterator[tuple[int, int, Array]]:
        """Yield each block's first row and column, and which of the samples lie in it."""
        blocks_across = self.shape[1] // _BLOCK_CELLS + 1
        block = row // _BLOCK_CELLS * blocks_across + column // _BLOCK_CELLS
        for each in np.flatnonzero(np.bincount(block.ravel())).tolist():
            down, across = divmod(each, blocks_across)
            yield down * _BLOCK_CELLS, across * _BLOCK_CELLS, block == each


@functools.lru_cache(_BLOCKS_KEPT)
def _block(grid: Grid, top: int, left: int, fill_above_m: float | None) -> Array:
    margin = 0 if fill_above_m is None else margin_cells(min(grid.spacing_m))
    rows = slice(max(0, top - margin), min(grid.shape[0], top + _BLOCK_CELLS + margin))
    columns = slice(max(0, left - margin), min(grid.shape[1], left + _BLOCK_CELLS + margin))
    values = grid.read(rows, columns)
    if fill_above_m is not None:
        values = fill_voids(possible_heights_m(values, fill_above_m), grid.spacing_m)
    return values[top - rows.start :, left - columns.start :][:_BLOCK_CELLS, :_BLOCK_CELLS].copy()


def possible_heights_m(values: Array, lowest_m: float) -> Array:
    """Return the values with NaN in place of those that cannot be heights."""
    possible = (values >= lowest_m) & (values <= HIGHEST_M) & (values != _VOID_CODE)
    return np.where(possible, values, np.nan)


def bilinear(corners: Array, offsets: tuple[Array, Array]) -> Array:
    """Interpolate between the values at `Grid.corners`. A NaN among them gives NaN."""
    (top_left, top_right, bottom_left, bottom_right), (down, across) = corners, offsets
    upper = top_left + across * (top_right - top_left)
    lower = bottom_left + across * (bottom_right - bottom_left)
    return upper + down * (lower - upper)


class DegreeGrid(Grid):
    """Samples in rows from north to south, the outermost of them on the edges given.

    `load` returns them all, and is not called until a place lies on the grid.
    """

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
        samples = self._load()
        rows, columns = self.shape = samples.shape
        narrowing = math.cos(math.radians(self._north - self._tall / 2))
        self.spacing_m = (
            METRES_PER_DEGREE * self._tall / (rows - 1),
            METRES_PER_DEGREE * self._wide / (columns - 1) * narrowing,
        )
        return samples

    def locate(self, places: Places) -> tuple[Array, Array, Array]:
        down = (self._north - places.lat) / self._tall
        across = within_180(places.lon - self._west) / self._wide
        covered = np.flatnonzero(np.maximum(abs(down - 0.5), abs(across - 0.5)) <= 0.5 + 1e-11)
        rows, columns = self._samples.shape if covered.size else (0, 0)
        return covered, down[covered] * (rows - 1), across[covered] * (columns - 1)

    def read(self, rows: slice, columns: slice) -> Array:
        samples = self._samples[rows, columns]
        return np.where(samples == np.iinfo(np.int16).min, np.nan, samples)
