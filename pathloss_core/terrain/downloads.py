"""Telling the elevation files of a download from the masks and previews that come with them."""

import re
from collections.abc import Collection, Sequence
from pathlib import PurePath

from ..support.wording import listed
from .grids import Grid
from .rasters import NotAGrid, Raster, height_unit_m
from .sources import SRTM_ENDINGS, Source
from .srtm import open_tile

# The auxiliary layers of Copernicus DEM, TanDEM-X, ALOS World 3D and ASTER GDEM, and land cover.
_NOT_HEIGHTS = re.compile(
    r"_(EDM|FLM|HEM|WBM)\.|WorldCover"
    r"|^(Copernicus|TDM1|ALPSML|ASTGTM).*_(ACM|SRC|WAM|AMP|AM2|COM|COV|LSM|MSK|STK|NUM|QL)[_.]",
    re.IGNORECASE,
)
_WATER_MASK_FOLDERS = (".", "AUXFILES", "../AUXFILES")


def open_rasters(sources: Sequence[Source]) -> list[Grid]:
    """Open the files, and pass over those that are no grids. Raise if there is nothing else."""
    grids: list[Grid] = []
    others = []
    for source in sources:
        is_srtm = source.name.casefold().endswith(SRTM_ENDINGS)
        try:
            grids.append(open_tile(source) if is_srtm else Raster(source))
        except NotAGrid as error:
            others.append(error)
    if others and not grids:
        raise others[0]
    return grids


def open_elevation(
    sources: Sequence[Source], height_unit: str | None, other_layers: Collection[Source]
) -> tuple[list[Grid], list[Grid]]:
    """Return the grids of heights, and the Copernicus water masks that lie beside them.

    `other_layers` are the files that the user gave as water or land cover.
    """
    chosen = [each for each in sources if not _NOT_HEIGHTS.search(each.name)]
    chosen = [each for each in chosen if each not in other_layers]
    if not chosen:
        names = listed(each.name for each in sources[:3])
        raise ValueError(f"{names}: this is a mask or land cover, and elevation must give heights")
    unit_m = None if height_unit is None else height_unit_m(str(height_unit))
    if height_unit is not None and unit_m is None:
        raise ValueError(f"height_unit={height_unit!r} is not allowed: it must be m, dm, cm or ft")

    # A file of bytes is more likely a mask than heights, so it counts only where no other does.
    grids = sorted(open_rasters(chosen), key=lambda grid: grid.holds_bytes)
    grids[1:] = [g for g in grids[1:] if not (g.holds_bytes and "mask" in g.name.casefold())]
    rasters = [grid for grid in grids if isinstance(grid, Raster)]
    if unit_m not in (None, 1) and not rasters:
        raise ValueError(f"height_unit={height_unit!r} is not allowed: SRTM tiles hold metres")
    for raster in rasters:
        raster.convert_to_metres(unit_m)
    return grids, open_rasters([mask for each in chosen if (mask := _water_mask_beside(each))])


def _water_mask_beside(source: Source) -> Source | None:
    name = PurePath(source.name)
    if not name.stem.endswith("_DEM"):
        return None
    mask_name = f"{name.stem.removesuffix('_DEM')}_WBM{name.suffix}"
    found = (source.beside(f"{folder}/{mask_name}") for folder in _WATER_MASK_FOLDERS)
    return next(filter(None, found), None)
