"""The height, zone and clutter at any place, from the layers of heights, water and land cover."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..framework import Array
from ..models.profile import LOWEST_M
from ..support.wording import length, listed, number
from .great_circle import in_words
from .grids import Places, possible_heights_m
from .layers import Layer
from .sea import Coasts
from .sources import SRTM_ENDINGS
from .srtm import tile_name
from .voids import WIDEST_HOLE_CELLS, WIDEST_HOLE_M

ZONE_NAMES = np.array(["inland", "coastal", "sea"])
_INLAND, _COASTAL, _AT_SEA = range(3)
_SEA, _LAKE, _RIVER = 1, 2, 3  # in a water mask, as in that of Copernicus DEM
_DEEPEST_BED_M = -11_000
_DEEPEST_POLDER_M = 10  # below the sea beside it


class Points(NamedTuple):
    """The ground at a row of places."""

    height_m: Array  # NaN where there is none
    clutter_height_m: Array
    zone: Array  # as an index into ZONE_NAMES
    doubtful: dict[str, Array]  # the places to which each kind of warning applies


@dataclass
class Surface:
    """The opened files, and the checked keywords of `Ground` that say how to take them."""

    heights: Layer
    water: Layer
    land_cover: Layer
    open_sea: Layer
    nodata_is_sea: bool
    zero_is_sea: bool | None
    sea_level_m: float | None
    clutter_height_m: float | None
    class_heights_m: Mapping[float, float]

    def __post_init__(self) -> None:
        may_have_bed = bool(self.water.grids or self.zero_is_sea)
        self._has_sea = may_have_bed or self.nodata_is_sea or bool(self.open_sea.grids)
        if self.sea_level_m is not None and not self._has_sea:
            raise ValueError("sea_level_m needs a sea: give water or zero_is_sea=True as well")
        self.lowest_m = _DEEPEST_BED_M if may_have_bed else LOWEST_M
        self._level_m = self.sea_level_m or 0.0
        # Only a mask can show a sea whose level is neither given nor 0 m.
        self._coasts = Coasts(self._survey, self.sea_level_m if self.water.grids else self._level_m)

    def at(self, places: Places) -> Points:
        """Return the ground at the places."""
        mask, in_mask = self.water.nearest(places)
        in_mask &= ~(mask > _RIVER)  # Such a value, often 255, could mean anything.
        height_m, off_sea = np.full(mask.size, np.nan), mask != _SEA
        nodata_m = self._level_m if self.nodata_is_sea else None
        height_m[off_sea] = self.heights.heights_m(places[off_sea], self.lowest_m, nodata_m)
        zone, doubtful = np.full(mask.size, _INLAND), {}
        if self._has_sea:
            doubtful["sea_level"] = self._add_sea(places, mask == _SEA, height_m, zone)
        height_m[height_m < LOWEST_M] = np.nan

        is_land = (zone != _AT_SEA) & np.isfinite(height_m)
        if self.water.grids:
            doubtful["no_water_mask"] = is_land & ~in_mask
        if self.zero_is_sea is None and not self.nodata_is_sea:
            doubtful["possible_sea"] = is_land & ~in_mask & (height_m <= 0)
        is_dry = is_land & (mask != _LAKE) & (mask != _RIVER)
        clutter_m = self._clutter_by_class_m(places, is_dry)
        if self.land_cover.grids and self.clutter_height_m is None:
            doubtful["no_land_cover"] = np.isnan(clutter_m)
        clutter_m[np.isnan(clutter_m)] = self.clutter_height_m or 0
        return Points(height_m, clutter_m, zone, doubtful)

    def _survey(self, places: Places) -> tuple[Array, Array]:
        """Return the files' nearest heights as they stand, and which of the places are sea."""
        sample_m, sea = self._samples(places)
        sea |= self.water.nearest(places)[0] == _SEA
        if self.zero_is_sea:
            sea |= sample_m <= self._level_m
        return sample_m, sea

    def _samples(self, places: Places) -> tuple[Array, Array]:
        """Return the nearest heights, and the places that are sea because they have no height."""
        sample_m, covered = self.heights.nearest(places)
        sample_m = possible_heights_m(sample_m, self.lowest_m)
        sea = ~covered & self.open_sea.nearest(places)[1]
        if self.nodata_is_sea:
            sea |= covered & np.isnan(sample_m)
        return sample_m, sea

    def _add_sea(self, places: Places, masked: Array, height_m: Array, zone: Array) -> Array:
        """Write the sea and its coast into `height_m` and `zone`.

        `masked` marks the sea of the water mask. Return where the sea's level is in doubt.
        """
        sample_m, sea = self._samples(places)
        coast = self._coasts.at(places)
        sea |= masked
        if self.zero_is_sea:
            sea |= height_m <= self._level_m
        # Ground that is all below the sea's level may be an inland sea and its low shore.
        doubtful = coast.level_is_doubtful & sea
        if self.zero_is_sea and self.sea_level_m is None and not (sample_m >= 0).any():
            doubtful |= sea & ~masked & (sample_m < 0)

        # Interpolation towards the bed drags the shore below the water. A polder is really there.
        below_m = coast.sea_level_m - sample_m
        is_polder = (below_m > 0) & (below_m < _DEEPEST_POLDER_M)
        dragged_down = coast.beside_sea & (height_m < coast.sea_level_m) & ~is_polder
        height_m[sea] = self._level_m
        if self.sea_level_m is None:  # A pool too small for `Coasts` keeps its own height.
            height_m[masked] = np.fmax(sample_m[masked], 0)
        levelled = (masked & coast.beside_sea) | (dragged_down & ~sea)
        height_m[levelled] = coast.sea_level_m[levelled]
        zone[height_m <= coast.highest_coastal_m] = _COASTAL
        zone[sea] = _AT_SEA
        return doubtful

    def _clutter_by_class_m(self, places: Places, is_dry: Array) -> Array:
        """Return the clutter heights: 0 on water, and NaN on land that has no class."""
        clutter_m = np.where(is_dry, np.nan, 0)
        if not self.land_cover.grids:
            return clutter_m
        classes = self.land_cover.nearest(places)[0]
        for each in np.unique(classes[is_dry & np.isfinite(classes)]).tolist():
            here = is_dry & (classes == each)
            if each in self.class_heights_m:
                clutter_m[here] = self.class_heights_m[each]
            elif each != 0:  # 0 stands for no data
                grid = self.land_cover.grid_at(places[here])
                raise ValueError(
                    f"{grid and grid.name}: its class {number(each)} is not one of ESA WorldCover. "
                    "Give the height of each class in land_cover_heights_m"
                )
        return clutter_m

    def describe_gap(self, places: Places, away_m: Array) -> str:
        """Say why there is no ground at these places, which lie so far from their transmitter."""
        covered = self.heights.nearest(places)[1]
        faulty = np.flatnonzero(covered if covered.all() else ~covered)
        i = faulty[away_m[faulty].argmin()]
        place = (
            f"{in_words(places.lat[i], places.lon[i])}, {length(away_m[i])} from the transmitter"
        )
        if grid := self.heights.grid_at(places[i : i + 1]):
            widest_m = min(WIDEST_HOLE_M, WIDEST_HOLE_CELLS * min(grid.spacing_m))
            return (
                f"{grid.name} has a void at {place}, that is wider than the {length(widest_m)} "
                'that can be filled. Name another file as well. If it is sea, give water="nodata", '
                f"or for a sea bed below {LOWEST_M} m a water mask or zero_is_sea=True"
            )
        names = [grid.name for grid in self.heights.grids]
        if not any(name.casefold().endswith(SRTM_ENDINGS) for name in names):
            return f"{place}, lies outside {listed(names) if len(names) < 4 else 'the files'}"
        corners = np.unique(np.floor([places.lat[faulty], places.lon[faulty]]), axis=1).T
        tiles = [f"{tile_name(*corner)}.hgt" for corner in corners]
        shown = [*tiles[:8], f"{len(tiles) - 8} more"] if len(tiles) > 9 else tiles
        return (
            f"there is no ground at {place}: add {listed(shown)}. "
            "A square of open sea has no file: name it in sea_tiles"
        )
