"""The small files beside a raster that say where it lies and what its values mean.

We read them ourselves, because GDAL would also follow the files and addresses that they can name.
"""

import codecs
import re
from dataclasses import dataclass, field
from pathlib import PurePath
from xml.etree import ElementTree

from .sources import Source

_NAMES_A_FILE = re.compile(r"PARAMETERFILE|\b(nadgrids|grids|init|file|model)\s*=(?!@null)", re.I)
_WORLD_FILES = (".tfw", ".tifw", ".tiffw", ".wld")


@dataclass
class SideCars:
    """What a raster's side-car files state. A transform is GDAL's six numbers."""

    files: list[Source] = field(default_factory=list)
    crs: str = ""
    transform: list[float] = field(default_factory=list)
    band: dict[str, float] = field(default_factory=dict)  # NoDataValue, Scale and Offset
    unit: str = ""
    mask: Source | None = None


def read_side_cars(raster: Source, lacks_crs: bool, lacks_transform: bool) -> SideCars:
    """Read the .aux.xml, and the .prj and world file if the raster lacks what they state."""
    found, stem = SideCars(), PurePath(raster.name).stem

    def beside(name: str, *endings: str) -> Source | None:
        spellings = (name + each for ending in endings for each in (ending, ending.upper()))
        if source := next(filter(None, map(raster.beside, spellings)), None):
            found.files.append(source)
        return source

    try:
        if lacks_crs and (prj := beside(stem, ".prj")):
            found.crs = _text(prj)
        if lacks_transform and (world := beside(stem, *_WORLD_FILES)):
            # It gives the middle of the first cell, and a transform counts from the corner.
            a, d, b, e, x, y = map(float, _text(world).replace(",", ".").split())
            found.transform = [x - (a + b) / 2, a, b, y - (d + e) / 2, d, e]
        if auxiliary := beside(raster.name, ".aux.xml"):
            _read_auxiliary(ElementTree.fromstring(_text(auxiliary)), found)
    except (ValueError, ElementTree.ParseError):
        raise ValueError(f"{found.files[-1].name}: it is damaged") from None
    found.mask = beside(raster.name, ".msk")
    return found


def _read_auxiliary(root: ElementTree.Element, found: SideCars) -> None:
    found.crs = root.findtext("SRS") or found.crs
    if numbers := root.findtext("GeoTransform"):
        x, a, b, y, d, e = map(float, numbers.split(","))
        found.transform = [x, a, b, y, d, e]
    for name in ("NoDataValue", "Scale", "Offset"):
        if text := root.findtext(f"PAMRasterBand/{name}"):
            found.band[name] = float(text)
    found.unit = root.findtext("PAMRasterBand/UnitType") or ""


def _text(source: Source) -> str:
    return without_byte_order_mark(source.content()).decode("utf-8", "replace").strip()


def without_byte_order_mark(content: bytes) -> bytes:
    """Return text that Windows saved as Unicode in plain UTF-8."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace").encode()
    return content.removeprefix(codecs.BOM_UTF8)


def refuse_named_files(name: str, coordinate_system: str) -> None:
    """Raise if the coordinate system names a file, which PROJ would open."""
    if _NAMES_A_FILE.search(coordinate_system):
        raise ValueError(
            f"{name}: its coordinate system refers to another file. Give it an EPSG code instead"
        )
