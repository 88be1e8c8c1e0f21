"""Ground heights from a GeoTIFF, in any coordinate system, through rasterio."""

import contextlib
import math
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..framework import Array
from ..framework.quantities import unit_factor
from .grids import METRES_PER_DEGREE, interpolated_m

_WINDOW = 512  # cells a side that are read at once: a national model does not fit in memory
_US_FOOT_M = 1200 / 3937


class GeoTiff:
    """`unit_m` is the length of the heights' unit, for a file that does not say."""

    def __init__(self, path: Path, unit_m: float | None) -> None:
        self.name, self.path = path.name, path
        with self._opened() as raster:
            if raster.crs is None or raster.transform.is_identity:
                raise ValueError(f"{self.name}: it does not say where on the Earth it lies")
            if raster.count != 1:
                raise ValueError(f"{self.name}: it has {raster.count} bands, and heights have one")
            self._crs, self._transform, self._shape = raster.crs, raster.transform, raster.shape
            self._middle_x = (raster.bounds.left + raster.bounds.right) / 2
            across_m = METRES_PER_DEGREE if raster.crs.is_geographic else raster.crs.units_factor[1]
            self.cell_m: float = raster.res[1] * across_m
            self._unit_m = self._height_unit_m(raster.units[0] or "", across_m, unit_m)

    def _height_unit_m(self, stated: str, across_m: float, given_m: float | None) -> float:
        own_m = _US_FOOT_M if "survey" in stated else stated and unit_factor("height_m", stated)
        if own_m and given_m and not math.isclose(own_m, given_m, rel_tol=1e-3):
            raise ValueError(f"{self.name}: its heights are in {stated}, not in height_unit")
        if not (own_m or given_m) and (stated or across_m < 1):
            doubt = f"{stated!r} is no known unit" if stated else "its grid is in feet"
            raise ValueError(
                f"{self.name}: the unit of its heights is ambiguous, as {doubt}. "
                "Give height_unit, m or ft"
            )
        return own_m or given_m or 1

    @contextlib.contextmanager
    def _opened(self) -> Iterator[Any]:
        try:
            import rasterio
        except ImportError:
            raise ValueError(
                f"{self.name}: GeoTIFF files need rasterio: pip install it, or the extra [geotiff]"
            ) from None
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                # With its other drivers, GDAL would follow a file's references to the network.
                with rasterio.open(self.path.absolute(), driver="GTiff") as raster:
                    yield raster
        except rasterio.errors.RasterioError:
            raise ValueError(f"{self.name}: it is a damaged GeoTIFF, or none at all") from None

    def heights_m(self, lat: Array, lon: Array) -> tuple[Array, Array]:
        from pyproj import Transformer
        from pyproj.exceptions import ProjError

        try:
            to_grid = Transformer.from_crs("EPSG:4326", self._crs.to_wkt(), always_xy=True)
        except ProjError:
            raise ValueError(f"{self.name}: its coordinates are not tied to the Earth") from None
        # Given an array of one element, pyproj would treat it as a scalar.
        x, y = np.array(to_grid.transform(((lon + 180) % 360 - 180).tolist(), lat.tolist()))
        with np.errstate(invalid="ignore"):  # places that the projection cannot reach are infinite
            if self._crs.is_geographic:
                x = self._middle_x + (x - self._middle_x + 180) % 360 - 180
            a, b, c, d, e, f = (~self._transform)[:6]
            column, row = a * x + b * y + c, d * x + e * y + f
        rows, columns = self._shape
        covered = (abs(row / rows - 0.5) <= 0.5 + 1e-11) & (
            abs(column / columns - 0.5) <= 0.5 + 1e-11
        )
        if not covered.any():
            return covered, np.empty(0)
        # The transform counts from the outer corner of a cell, and a sample is at its middle.
        places = row[covered] - 0.5, column[covered] - 0.5
        return covered, interpolated_m(self._read_m, *places, self._shape)

    def _read_m(self, row: Array, column: Array) -> Array:
        heights_m = np.empty(row.shape)
        window = row // _WINDOW * self._shape[1] + column // _WINDOW
        with self._opened() as raster:
            for inside in (window == each for each in np.unique(window)):
                r, c = row[inside], column[inside]
                extent = (r.min(), r.max() + 1), (c.min(), c.max() + 1)
                cells = raster.read(1, window=extent, masked=True).astype(float).filled(np.nan)
                heights_m[inside] = cells[r - r.min(), c - c.min()]
            return self._unit_m * (heights_m * raster.scales[0] + raster.offsets[0])
