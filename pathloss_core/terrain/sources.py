"""Finding raster files in what a user names: files, folders and zip archives."""

import functools
import gzip
import os
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import TypeAlias

from ..support.wording import listed

File: TypeAlias = str | os.PathLike[str]
Files: TypeAlias = File | Iterable[File]

SRTM_ENDINGS = (".hgt", ".hgt.gz")
# GDAL's drivers for formats that hold their own data. Others, such as VRT, can name any file or
# network address.
DRIVERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid"}
DRIVERS |= dict.fromkeys((".dt0", ".dt1", ".dt2"), "DTED")
_ENDINGS = (*SRTM_ENDINGS, *DRIVERS)
_MOST_UNPACKED_BYTES = 500_000_000
_DAMAGED = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError)


@dataclass(frozen=True)
class Source:
    """A file, or a member of a zip file."""

    path: Path
    member: str = ""

    @property
    def name(self) -> str:
        """The name of the file or member, without its folder."""
        return PurePosixPath(self.member).name or self.path.name

    def beside(self, name: str) -> "Source | None":
        """Return the file or member of this name, relative to this one, if there is one."""
        if not self.member:
            path = Path(os.path.normpath(self.path.parent / name))
            return Source(path) if path.is_file() else None
        member = Path(os.path.normpath(PurePosixPath(self.member).parent / name)).as_posix()
        return Source(self.path, member) if member in _members(self.path) else None

    def content(self) -> bytes:
        """Return all of its bytes, unpacked."""
        return _content(self, self.path.stat().st_mtime_ns)


def find_sources(keyword: str, named: Files) -> list[Source]:
    """Return the rasters in the files, folders and zip files that a keyword names, in order."""
    files = [named] if isinstance(named, str | os.PathLike) else named
    if not isinstance(files, Iterable):
        raise ValueError(f"{keyword} must name a file or a folder, or be a list of them")
    names = [str(each) for each in files]
    found = [source for name in names for path in _paths(name) for source in _sources(path)]
    if not found:
        raise ValueError(
            f"{listed(Path(name).name for name in names) if names else keyword}: there is no "
            "SRTM tile or GeoTIFF in it, and no ESRI ASCII grid or DTED file"
        )
    return list(dict.fromkeys(found))


def _paths(name: str) -> list[Path]:
    if "://" in name or name.startswith("/vsi"):
        raise ValueError(f"{name}: terrain files must be local, and nothing is downloaded")
    path, endings = Path(name).expanduser().absolute(), (*_ENDINGS, ".zip")
    if path.is_dir():
        inside = sorted(path.rglob("*"))
        return [each for each in inside if _is_wanted(each.name, endings) and each.is_file()]
    if not path.is_file():
        raise ValueError(f"{name}: no such file or folder")
    if not path.name.casefold().endswith(endings):
        raise ValueError(
            f"{path.name}: an elevation file ends in {listed(endings, 'or')}. "
            "Convert another format to GeoTIFF with gdal_translate"
        )
    return [path]


def _is_wanted(name: str, endings: tuple[str, ...]) -> bool:
    return name.casefold().endswith(endings) and not name.startswith(".")


def _sources(path: Path) -> list[Source]:
    if path.suffix.casefold() != ".zip":
        return [Source(path)]
    members = (Source(path, member) for member in sorted(_members(path)))
    return [each for each in members if _is_wanted(each.name, _ENDINGS)]


def _members(path: Path) -> list[str]:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.namelist()
    except zipfile.BadZipFile:
        raise ValueError(f"{path.name}: it is a damaged zip file, or none at all") from None


@functools.lru_cache(1)  # A zipped raster is opened again for each block that is read from it.
def _content(source: Source, modified_ns: int) -> bytes:
    try:
        with zipfile.ZipFile(source.path) if source.member else source.path.open("rb") as outer:
            file = outer.open(source.member) if isinstance(outer, zipfile.ZipFile) else outer
            is_gzip = source.name.casefold().endswith(".gz")
            content = (gzip.open(file) if is_gzip else file).read(_MOST_UNPACKED_BYTES + 1)  # noqa: SIM115
    except _DAMAGED:
        raise ValueError(f"{source.path.name}: it is damaged, or protected by a password") from None
    if len(content) > _MOST_UNPACKED_BYTES:
        raise ValueError(
            f"{source.name}: it is too large to read at once. Use an unzipped GeoTIFF of it"
        )
    return content
