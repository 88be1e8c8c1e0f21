"""GeoTIFF, ESRI ASCII and DTED files, in any coordinate system, read through rasterio.

A file must not make us open another file or a network address. So GDAL gets one driver, and sees no
file but the raster. PROJ gets no coordinate system that names a file, and no network.
"""

import contextlib
import functools
import math
import re
import warnings
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

import numpy as np

from ..framework import Array
from ..framework.units import unit_factor
from .great_circle import METRES_PER_DEGREE, within_180
from .grids import Grid, Places
from .side_cars import read_side_cars, refuse_named_files, without_byte_order_mark
from .sources import DRIVERS, Source

_FORMATS = {"GTiff": "GeoTIFF", "AAIGrid": "ESRI ASCII grid", "DTED": "DTED file"}
_ONE_FILE_ONLY = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO"}
_GEOID_FILE = re.compile(r'PARAMETERFILE\["Geoid[^"]*"')
_HEADER_LINES = re.compile(rb"(\s*[a-zA-Z_]{2,}[ \t]+\S+)*")
_IN_NUMBERS = b"0123456789+-.,eE \t\r\n\x1a"
_UNIT_TAGS = ("units", "unit", "unittype", "vertical_units")
_OTHER_UNITS_M = {
    r"cm|centimet(er|re)s?": 0.01,
    r"dm|decimet(er|re)s?": 0.1,
    r"mm|millimet(er|re)s?": 0.001,
    r"(us[ _-]?)?survey[ _]f(oo|ee)?t|us[ _-]?ft|ft[ _-]?us|foot_us": 1200 / 3937,
}


def height_unit_m(unit: str) -> float | None:
    """Return the length in metres of a unit of height, or None if the unit is not known."""
    word = unit.strip().casefold()
    other_m = (each_m for names, each_m in _OTHER_UNITS_M.items() if re.fullmatch(names, word))
    return next(other_m, unit_factor("height_m", word) if word else None)


class NotAGrid(ValueError):
    """The file is something else that comes with a download, such as a preview or a signature."""


class Raster(Grid):
    """One band of a file that GDAL reads. `side_cars` lists the other files that it depends on."""

    def __init__(self, source: Source) -> None:
        self.name, self.path, self._source = source.name, source.path, source
        self._driver = DRIVERS[PurePath(self.name).suffix.casefold()]
        if self._driver == "AAIGrid" and b"ncols" not in _header(source):
            raise NotAGrid(f"{self.name}: it is no ESRI ASCII grid, whose header gives ncols")
        with self._opened(source) as raster:
            if raster.count != 1:
                raise NotAGrid(f"{self.name}: it has {raster.count} bands, and must have one")
            self.shape, self._transform = raster.shape, raster.transform
            self.holds_bytes = raster.dtypes[0] in ("uint8", "int8")
            own_crs = raster.crs.to_wkt(version="WKT2_2019") if raster.crs else ""
            stated = read_side_cars(source, not own_crs, self._transform.is_identity)
            self._scale = stated.band.get("Scale", raster.scales[0])
            self._offset = stated.band.get("Offset", raster.offsets[0])
            tags = {k.casefold(): v for k, v in (raster.tags() | raster.tags(1)).items()}
            units = [stated.unit, raster.units[0], *map(tags.get, _UNIT_TAGS)]
        self.side_cars, self._mask = stated.files, stated.mask
        self._stated_nodata = stated.band.get("NoDataValue")
        if stated.transform:
            self._transform = self._transform.from_gdal(*stated.transform)
        self._read_coordinate_system(stated.crs or own_crs)
        self._unit = next(filter(None, [*units, self._vertical_unit]), "")

    def _read_coordinate_system(self, stated: str) -> None:
        from pyproj import CRS
        from pyproj.exceptions import CRSError

        a, b, left, d, e, top = self._transform[:6]
        rows, columns = self.shape
        right, bottom = left + a * columns + b * rows, top + d * columns + e * rows
        fits_degrees = max(abs(left), abs(right)) <= 361 and max(abs(top), abs(bottom)) <= 91
        if not stated and self._driver == "AAIGrid" and fits_degrees:
            stated = "EPSG:4326"  # An ASCII grid has no coordinate system of its own.
        if not stated or self._transform.is_identity or self._transform.is_degenerate:
            advice = ". Put its .prj file beside it" if self._driver == "AAIGrid" else ""
            raise ValueError(f"{self.name}: it does not say where on the Earth it lies{advice}")
        # A geoid's file may be named, since only the horizontal part of the system is used.
        refuse_named_files(self.name, _GEOID_FILE.sub("", stated))
        try:
            crs = CRS(stated)
        except CRSError:
            raise ValueError(f"{self.name}: its coordinate system is not understood") from None
        vertical = crs.axis_info[2:]
        self._vertical_unit = vertical[0].unit_name if vertical else ""
        self.is_ellipsoidal = any("ellipsoid" in axis.name.casefold() for axis in vertical)
        self._crs = (crs.sub_crs_list[0] if crs.is_compound else crs).to_2d().to_wkt()
        refuse_named_files(self.name, self._crs)

        self._is_in_degrees, self._middle_x = crs.is_geographic, (left + right) / 2
        self._grid_unit_m, narrowing = crs.axis_info[0].unit_conversion_factor, 1.0
        if crs.is_geographic:
            self._grid_unit_m = METRES_PER_DEGREE
            narrowing = math.cos(math.radians((top + bottom) / 2))
        self.spacing_m = (
            self._grid_unit_m * math.hypot(b, e),
            self._grid_unit_m * math.hypot(a, d) * narrowing,
        )

    def convert_to_metres(self, given_unit_m: float | None) -> None:
        """Read the values as heights, in the file's own unit or else in the one given."""
        own_m = height_unit_m(self._unit)
        if own_m and given_unit_m and not math.isclose(own_m, given_unit_m, rel_tol=1e-3):
            raise ValueError(f"{self.name}: its heights are in {self._unit}, not in height_unit")
        if not (own_m or given_unit_m) and (self._unit or self._grid_unit_m < 1):
            doubt = f"{self._unit!r} is no known unit" if self._unit else "its grid is in feet"
            raise ValueError(
                f"{self.name}: the unit of its heights is ambiguous, as {doubt}. "
                "Give height_unit, such as m or ft"
            )
        unit_m = own_m or given_unit_m or 1
        self._scale, self._offset = unit_m * self._scale, unit_m * self._offset

    def locate(self, places: Places) -> tuple[Array, Array, Array]:
        if self._crs not in places.projected:
            places.projected[self._crs] = self._project(places)
        x, y = places.projected[self._crs]
        with np.errstate(invalid="ignore"):  # Places that the projection cannot reach are infinite.
            if self._is_in_degrees:
                x = self._middle_x + within_180(x - self._middle_x)
            a, b, c, d, e, f = (~self._transform)[:6]
            column, row = a * x + b * y + c, d * x + e * y + f
        off_middle = np.maximum(abs(row / self.shape[0] - 0.5), abs(column / self.shape[1] - 0.5))
        covered = np.flatnonzero(off_middle <= 0.5 + 1e-11)
        # The transform counts from the outer corner of a cell, and a sample is at its middle.
        return covered, row[covered] - 0.5, column[covered] - 0.5

    def _project(self, places: Places) -> tuple[Array, Array]:
        import pyproj
        from pyproj.exceptions import ProjError

        network: Any = pyproj.network
        was_enabled = network.is_network_enabled()
        network.set_network_enabled(False)
        try:
            # Given an array of one element, pyproj would treat it as a scalar.
            x, y = _transformer(self._crs).transform(
                np.append(places.lon, 0), np.append(places.lat, 0)
            )
        except ProjError:
            raise ValueError(f"{self.name}: its coordinates are not tied to the Earth") from None
        finally:
            network.set_network_enabled(was_enabled)
        return x[:-1], y[:-1]

    def read(self, rows: slice, columns: slice) -> Array:
        if self._driver == "AAIGrid":
            return self._whole_text_grid[rows, columns]
        return self._read(((rows.start, rows.stop), (columns.start, columns.stop)))

    @functools.cached_property
    def _whole_text_grid(self) -> Array:
        """A window of a text file cannot be found without reading all that comes before it."""
        values = self._read(None)
        body = _HEADER_LINES.sub(b"", without_byte_order_mark(self._source.content()), count=1)
        # GDAL would read a word as 0.
        if body.replace(b"nan", b"").replace(b"NaN", b"").translate(None, _IN_NUMBERS):
            raise ValueError(f"{self.name}: it has text among its numbers")
        return values

    def _read(self, window: Any) -> Array:
        with self._opened(self._source) as raster:
            cells = raster.read(1, window=window, masked=True)
        values = cells.astype(float).filled(np.nan)
        if self._stated_nodata is not None:
            values[cells.data == self._stated_nodata] = np.nan
        if self._mask:
            with self._opened(self._mask) as mask:
                values[mask.read(1, window=window, out_shape=values.shape) == 0] = np.nan
        return values * self._scale + self._offset

    @contextlib.contextmanager
    def _opened(self, source: Source) -> Iterator[Any]:
        driver = self._driver if source is self._source else "GTiff"
        try:
            import rasterio
        except ImportError:
            raise ValueError(
                f"{self.name}: {_FORMATS[driver]}s need rasterio: pip install it, "
                "or the extra [geotiff]"
            ) from None
        try:
            with contextlib.ExitStack() as stack:
                stack.enter_context(rasterio.Env(**_ONE_FILE_ONLY))
                unplaced = rasterio.errors.NotGeoreferencedWarning
                stack.enter_context(warnings.catch_warnings(action="ignore", category=unplaced))
                file = source.path
                # GDAL looks for the .prj of an ASCII grid whatever it is told, so it gets a copy.
                if source.member or driver != "GTiff":
                    content = without_byte_order_mark(source.content())
                    file = stack.enter_context(rasterio.MemoryFile(content)).name
                raster = stack.enter_context(rasterio.open(file, driver=driver))
                if raster.tags(ns="OVERVIEWS"):
                    raise ValueError(f"{source.name}: it refers to another file for its overviews")
                yield raster
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError):
            raise ValueError(
                f"{source.name}: it is a damaged {_FORMATS[driver]}, or none at all"
            ) from None


def _header(source: Source) -> bytes:
    return without_byte_order_mark(source.content()[:1000]).lower()


@functools.lru_cache(16)
def _transformer(crs: str) -> Any:
    from pyproj import Transformer

    return Transformer.from_crs("EPSG:4326", crs, always_xy=True)
