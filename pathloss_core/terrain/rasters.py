"""GeoTIFF, ESRI ASCII and DTED files, in any coordinate system, read through rasterio.

A file must not make us open another file or a network address. So GDAL gets one driver, and sees
only the raster and the side-car files that say where it lies. PROJ gets no coordinate system that
names a file, and no network.
"""

import codecs
import contextlib
import functools
import io
import math
import re
import warnings
from collections.abc import Iterator
from pathlib import PurePath
from typing import IO, Any

import numpy as np

from ..framework import Array
from ..framework.units import unit_factor
from .great_circle import METRES_PER_DEGREE, within_180
from .grids import Grid, Places
from .sources import DRIVERS, Source

_FORMATS = {"GTiff": "GeoTIFF", "AAIGrid": "ESRI ASCII grid", "DTED": "DTED file"}
_SIDE_CARS = (".prj", ".tfw", ".tifw", ".tiffw", ".wld", ".aux.xml")
_NAMES_A_FILE = re.compile(r"PARAMETERFILE|\b(nadgrids|grids|init|file|model)\s*=(?!@null)", re.I)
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


class NotOneBand(ValueError):
    """The file is a picture, such as the preview in a download."""


class Raster(Grid):
    """One band of a file that GDAL reads. `side_cars` lists the other files that it depends on."""

    def __init__(self, source: Source) -> None:
        self.name, self.path, self._source = source.name, source.path, source
        self._driver = DRIVERS[PurePath(self.name).suffix.casefold()]
        self.side_cars: dict[Source, None] = {}
        with self._opened(source) as raster:
            if raster.count != 1:
                raise NotOneBand(f"{self.name}: it has {raster.count} bands, and must have one")
            self.shape, self._transform = raster.shape, raster.transform
            self._scale, self._offset = raster.scales[0], raster.offsets[0]
            self.holds_bytes = raster.dtypes[0] in ("uint8", "int8")
            tags = {k.casefold(): v for k, v in (raster.tags() | raster.tags(1)).items()}
            units = [raster.units[0], *map(tags.get, _UNIT_TAGS)]
            self._read_coordinate_system(raster)
        self._unit = next(filter(None, [*units, self._vertical_unit]), "")
        # GDAL would open a mask file with any driver, so it is not shown one, and we read it.
        self._mask = source.beside(f"{self.name}.msk")
        if self._mask:
            self.side_cars[self._mask] = None

    def _read_coordinate_system(self, raster: Any) -> None:
        from pyproj import CRS

        west, south, east, north = raster.bounds
        fits_degrees = max(abs(west), abs(east)) <= 361 and max(abs(south), abs(north)) <= 91
        # An ASCII grid has no coordinate system of its own.
        assumed = "EPSG:4326" if self._driver == "AAIGrid" and fits_degrees else None
        stated = raster.crs.to_wkt(version="WKT2_2019") if raster.crs else assumed
        if stated is None or raster.transform.is_identity:
            advice = ". Put its .prj file beside it" if self._driver == "AAIGrid" else ""
            raise ValueError(f"{self.name}: it does not say where on the Earth it lies{advice}")
        crs = CRS(stated)
        vertical = crs.axis_info[2:]
        self._vertical_unit = vertical[0].unit_name if vertical else ""
        self.is_ellipsoidal = any("ellipsoid" in axis.name.casefold() for axis in vertical)
        self._crs = (crs.sub_crs_list[0] if crs.is_compound else crs).to_2d().to_wkt()
        _refuse_named_files(self.name, self._crs)

        self._is_in_degrees, self._middle_x = crs.is_geographic, (west + east) / 2
        self._grid_unit_m = crs.axis_info[0].unit_conversion_factor
        narrowing = 1.0
        if crs.is_geographic:
            self._grid_unit_m = METRES_PER_DEGREE
            narrowing = math.cos(math.radians((south + north) / 2))
        across_m, down_m = (self._grid_unit_m * each for each in raster.res)
        self.spacing_m = down_m, across_m * narrowing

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
        return self._read(None)

    def _read(self, window: Any) -> Array:
        with self._opened(self._source) as raster:
            values = raster.read(1, window=window, masked=True).astype(float).filled(np.nan)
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
        # GDAL sees the file under a plain name, in which it can find none of its own syntax.
        alias = "raster" + PurePath(source.name).suffix
        refusals: list[Exception] = []

        def opener(name: str, mode: str = "rb") -> IO[bytes]:
            try:
                return self._shown_to_gdal(source, alias, name, mode)
            except (ValueError, PermissionError) as error:  # GDAL would swallow it.
                refusals.append(error)
                raise FileNotFoundError(name) from None

        try:
            with warnings.catch_warnings(), rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="TRUE"):
                warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                with rasterio.open(alias, driver=driver, opener=opener) as raster:
                    if raster.tags(ns="OVERVIEWS"):
                        raise ValueError(f"{source.name}: it refers to another file for overviews")
                    if not refusals:
                        yield raster
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError):
            damaged = f"{source.name}: it is a damaged {_FORMATS[driver]}, or none at all"
            refusals.append(ValueError(damaged))
        if refusals:
            raise refusals[0]

    def _shown_to_gdal(self, source: Source, alias: str, name: str, mode: str) -> IO[bytes]:
        """Open the raster or one of its side-car files. No other file exists for GDAL."""
        if name == alias and "w" not in mode:
            if source.member or self._driver == "AAIGrid":
                return io.BytesIO(_without_byte_order_mark(source.content()))
            return source.path.open("rb")
        ending = name.removeprefix("raster")
        if ending.casefold().removeprefix(alias.removeprefix("raster").casefold()) in _SIDE_CARS:
            side_car = source.beside(PurePath(source.name).stem + ending)
            if side_car and "w" not in mode:
                content = _without_byte_order_mark(side_car.content())
                _refuse_named_files(side_car.name, content.decode("latin-1"))
                self.side_cars[side_car] = None
                return io.BytesIO(content)
        raise FileNotFoundError(name)


def _without_byte_order_mark(content: bytes) -> bytes:
    """Return text that Windows saved as Unicode in the plain form that GDAL reads."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace").encode()
    return content.removeprefix(codecs.BOM_UTF8)


def _refuse_named_files(name: str, coordinate_system: str) -> None:
    if _NAMES_A_FILE.search(coordinate_system):
        raise ValueError(
            f"{name}: its coordinate system refers to another file. Give it an EPSG code instead"
        )


@functools.lru_cache(16)
def _transformer(crs: str) -> Any:
    from pyproj import Transformer

    return Transformer.from_crs("EPSG:4326", crs, always_xy=True)
