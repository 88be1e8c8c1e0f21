"""Several files as one layer of heights or classes. Where they overlap, the first counts."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..framework import Array
from .grids import Grid, Places, bilinear, possible_heights_m

_COMPARED_PLACES = 200
_DISAGREEMENT_M = 15  # Sound elevation models differ by less, even where one includes the trees.
_MOST_CLASSES = 20


class Layer:
    """Grids in order of precedence. `used` collects those that have given a value."""

    def __init__(self, grids: Sequence[Grid]) -> None:
        self.grids = grids
        self.used: dict[Grid, None] = {}
        self.filled_voids: dict[Grid, set[tuple[int, int]]] = {}

    def _covering(
        self, places: Places, values: Array
    ) -> Iterator[tuple[Grid, Array, Array, Array]]:
        """Yield each grid, and the indices, rows and columns of its places that are still NaN."""
        for grid in self.grids:
            if not np.isnan(values).any():
                return
            covered, row, column = grid.locate(places)
            if (wanted := np.isnan(values[covered])).any():
                self.used[grid] = None
                yield grid, covered[wanted], row[wanted], column[wanted]

    def grid_at(self, place: Places) -> Grid | None:
        """Return the first grid that covers any of the places."""
        return next((grid for grid in self.grids if grid.locate(place)[0].size), None)

    def nearest(self, places: Places) -> tuple[Array, Array]:
        """Return each place's nearest sample or NaN, and whether any grid covers the place."""
        values, covered = np.full(places.lat.size, np.nan), np.zeros(places.lat.size, bool)
        for grid, index, row, column in self._covering(places, values):
            values[index], covered[index] = grid.nearest(row, column), True
        return values, covered

    def heights_m(self, places: Places, lowest_m: float, nodata_m: float | None = None) -> Array:
        """Interpolate the heights. They are NaN off the grids, and in holes too large to fill.

        Samples below `lowest_m` are voids. A void is taken from a later grid if it can be. If not,
        it has the height `nodata_m`, or without that it is filled from its surroundings.
        """
        height_m = np.full(places.lat.size, np.nan)
        for grid, index, row, column in self._covering(places, height_m):
            rows, columns, offsets = grid.corners(row, column)
            corners_m = possible_heights_m(grid.samples(rows, columns), lowest_m)
            height_m[index] = bilinear(corners_m, offsets)
        for grid, index, row, column in self._covering(places, height_m):
            rows, columns, offsets = grid.corners(row, column)
            corners_m = possible_heights_m(grid.samples(rows, columns), lowest_m)
            void = np.isnan(corners_m)
            if nodata_m is None:
                corners_m[void] = grid.samples(rows[void], columns[void], fill_above_m=lowest_m)
                filled = void & np.isfinite(corners_m)
                cells = zip(rows[filled].tolist(), columns[filled].tolist(), strict=True)
                self.filled_voids.setdefault(grid, set()).update(cells)
            else:
                corners_m[void] = nodata_m
            height_m[index] = bilinear(corners_m, offsets)
        return height_m

    def doubts(self, places: Places, lowest_m: float) -> Iterator[tuple[str, str]]:
        """Yield the kind and text of each doubt about the heights, judged at some of the places."""
        spread = np.linspace(0, places.lat.size - 1, min(places.lat.size, _COMPARED_PLACES))
        places = places[spread.astype(int)]
        earlier: dict[Grid, Array] = {}
        for grid in self.grids:
            covered, row, column = grid.locate(places)
            if not covered.size:
                continue
            rows, columns, offsets = grid.corners(row, column)
            corners_m = possible_heights_m(grid.samples(rows, columns), lowest_m)
            height_m = np.full(places.lat.size, np.nan)
            height_m[covered] = bilinear(corners_m, offsets)
            for other, other_m in earlier.items():
                apart_m = abs(height_m - other_m)[np.isfinite(height_m - other_m)]
                if apart_m.size >= 3 and np.median(apart_m) > _DISAGREEMENT_M:
                    yield "overlap", (
                        f"{other.name} and {grid.name} overlap, and their heights differ by more "
                        f"than {_DISAGREEMENT_M} m at most points. {other.name} is used there"
                    )  # fmt: skip
            earlier[grid] = height_m
            if grid in self.used and grid.is_ellipsoidal:
                yield "ellipsoid", (
                    f"{grid.name} gives heights above the ellipsoid, which are taken as heights "
                    "above sea level. The two differ by up to 100 m, which matters near the sea"
                )  # fmt: skip
            if grid in self.used and _looks_like_classes(grid, corners_m):
                yield "classes", (
                    f"{grid.name} looks like a mask or land-cover classes, and not like heights"
                )  # fmt: skip


def _looks_like_classes(grid: Grid, samples: Array) -> bool:
    """Whether the samples are a few values of one byte, or jump between multiples of ten."""
    values = np.unique(samples[np.isfinite(samples)])
    if grid.holds_bytes:
        return 0 < values.size <= _MOST_CLASSES
    return values.size >= 3 and set(values.tolist()) <= {*range(0, 101, 10), 95}
