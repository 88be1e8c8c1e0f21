"""The ground from the user's own files: heights, sea and clutter. Nothing is downloaded."""

import collections
import itertools
import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ..framework import Array, Interval, ValidityWarning
from ..framework.inputs import POSITIVE, read_number
from ..models.profile import (
    CLUTTER_HEIGHTS_M,
    FEWEST_POINTS,
    HIGHEST_M,
    LOWEST_M,
    MOST_POINTS,
    Profile,
    unchecked_profile,
)
from ..support.wording import counted, length, listed
from . import great_circle, srtm
from .downloads import open_elevation, open_rasters
from .great_circle import LATITUDES, LONGITUDES, Position, one_number
from .grids import DegreeGrid, Grid, Places
from .layers import Layer
from .rasters import Raster
from .sources import Files, find_sources
from .surface import ZONE_NAMES, Surface

# The classes of ESA WorldCover. Trees and mangroves (10, 95) and built-up land (50) have the
# heights that Recommendation ITU-R P.1812 gives for trees and for suburbs. The rest is open.
WORLDCOVER_HEIGHTS_M = {**dict.fromkeys(range(10, 101, 10), 0.0), 10: 15.0, 50: 10.0, 95: 15.0}
_WATER_WORDS = ("nodata", "none")
_SEA_LEVELS_M = Interval(LOWEST_M, HIGHEST_M)
_FINEST_STEP_M = 30  # unless a finer one is asked for
_SHORTEST_PATH_M = 0.01
_BATCH_POINTS = 100_000
# Each of these warnings is issued if it applies to this share of the points, or to a path's end.
_DOUBTFUL_SHARE = 0.01
_DOUBTS = {
    "possible_sea": "lie at or below 0 m, and count as inland: if they are sea, give a mask as "
    "water, or zero_is_sea=True for a sea at 0 m. If they are land, give zero_is_sea=False",
    "sea_level": "count as sea at 0 m, though the land round them lies lower: if this is an "
    "inland sea, give its sea_level_m",
    "no_water_mask": "lie outside the water mask or have an unknown value in it, and count as "
    "land. In a mask, 0 is land and 1 is sea",
    "no_land_cover": "have no class of land cover, and count as bare: give clutter_height_m for "
    "them",
}

Elevation: TypeAlias = "Files | Ground"


class GroundWarning(ValidityWarning):
    """The terrain files may not mean what they were taken to mean.

    Attributes
    ----------
    kind : str
        "voids", "possible_sea", "sea_level", "overlap", "classes", "ellipsoid", "no_water_mask"
        or "no_land_cover".
    """

    kind = ""


class NoGround(ValueError):
    """A place lies outside every file, or in a hole that is too large to fill."""


class Ground:
    """Elevation files, with the water and clutter on them, opened once for many paths.

    `profile_between` and `loss_map` take a Ground in place of the files, and take these keywords
    themselves too.

    Parameters
    ----------
    elevation : path, list of paths, or Ground
        Files, folders or zip files of SRTM tiles, GeoTIFF, ESRI ASCII grids or DTED. The masks and
        previews of a download are passed over. Where files overlap, the first that has a height
        counts. Holes up to 1 km wide are filled, with a warning. Another Ground gives its files,
        and every keyword that is not given here.
    step_m : float, optional
        The greatest spacing of a profile's points, in m. The default is the cell of the file under
        the first transmitter, and at least 30 m.
    height_unit : str, optional
        The unit of heights in files that state none: "m" (the default), "dm", "cm" or "ft".
    water : path, list of paths, "nodata" or "none", optional
        Mask rasters in which 1 is sea. Lakes (2) and rivers (3) are land without clutter. "nodata"
        takes the elevation files' missing data as sea. The default is the Copernicus water mask
        beside each tile, if there is one, and "none" turns that off.
    zero_is_sea : bool, optional
        True takes ground at or below sea level as sea, and False as land. By default it is land,
        with a warning if it looks like a sea.
    sea_tiles : list of str, optional
        Squares of open sea for which SRTM has no file, such as "N54W005".
    sea_level_m : float, optional
        The height of the sea's surface, in m. The default is 0, except that an inland sea in a
        water mask keeps the level that the elevation files give it.
    clutter_height_m : float, optional
        The height of the clutter on all land, in m; with `land_cover`, on the land that has no
        class. The default is bare ground.
    land_cover : path or list of paths, optional
        Rasters of land-cover classes, from which each point gets its clutter height.
    land_cover_heights_m : mapping of int to float, optional
        Clutter heights by class, in m. They change or extend the default, which is for ESA
        WorldCover: 15 m for trees and mangroves, 10 m for built-up land, and 0 m for the rest.

    Attributes
    ----------
    cautions : list of GroundWarning
        The warnings issued so far. None is issued twice.

    Notes
    -----
    Coastal land is zone A1 of Recommendation ITU-R P.452: land up to 100 m above the sea that
    adjoins it, within 50 km.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> wooded = pl.Ground.sample(clutter_height_m=15)
    >>> pl.profile_between(wooded, tx_lat=36.59, tx_lon=-84.245, rx_lat=36.6, rx_lon=-84.2)
    <profile of 46 points over 4.17 km>
    """

    def __init__(
        self,
        elevation: "Elevation | Grid",
        *,
        step_m: float | None = None,
        height_unit: str | None = None,
        water: Files | None = None,
        zero_is_sea: bool | None = None,
        sea_tiles: Iterable[str] | None = None,
        sea_level_m: float | None = None,
        clutter_height_m: float | None = None,
        land_cover: Files | None = None,
        land_cover_heights_m: Mapping[int, float] | None = None,
    ) -> None:
        given = _given({name: each for name, each in locals().items() if name in TERRAIN_KEYWORDS})
        self._keywords: dict[str, Any] = given
        self._elevation: Files | Grid
        if isinstance(elevation, Ground):
            self._elevation, self._keywords = elevation._elevation, elevation._keywords | given
        else:
            self._elevation = list(elevation) if isinstance(elevation, Iterator) else elevation
        self._step_m = _optional_number(self._keywords, "step_m", POSITIVE)
        self._surface: Surface
        self.cautions: list[GroundWarning]
        if isinstance(elevation, Ground) and given.keys() <= {"step_m"}:
            self._surface, self.cautions = elevation._surface, elevation.cautions
        else:
            self._surface, self.cautions = _open_surface(self._elevation, self._keywords), []

    @classmethod
    def sample(cls, **keywords: Any) -> "Ground":
        """Open the sample that comes with matplotlib: hills near Jacksboro, Tennessee.

        Parameters
        ----------
        **keywords
            Those of `Ground`.

        Returns
        -------
        Ground
            30 km of ground round 36.59° N, 84.245° W, in cells of 3″.
        """
        from matplotlib import cbook

        path = Path(str(cbook.get_sample_data("jacksboro_fault_dem.npz", asfileobj=False)))
        with np.load(path) as sample:
            height_m, half = sample["elevation"], sample["dx"] / 2
            # These are the cells' outer edges, and the sample's ymin is the northern one.
            south_north = sample["ymax"] + half, sample["ymin"] - half
            west_east = sample["xmin"] + half, sample["xmax"] - half
        name = "the sample ground, which spans 30 km: give elevation files of your own"
        return cls(DegreeGrid(name, path, lambda: height_m, south_north, west_east), **keywords)

    @property
    def files(self) -> tuple[Path, ...]:
        """The files that have been used so far, for heights, water and land cover."""
        surface, paths = self._surface, []
        for grid in (*surface.heights.used, *surface.water.used, *surface.land_cover.used):
            paths.append(grid.path)
            if isinstance(grid, Raster):
                paths += [side_car.path for side_car in grid.side_cars]
        return tuple(dict.fromkeys(paths))

    def heights_m(self, lat: Array, lon: Array) -> Array:
        """Find the height of the ground, or of the sea's surface, at places.

        Parameters
        ----------
        lat, lon : float or array
            The places, in degrees of WGS 84.

        Returns
        -------
        float or array
            Heights above sea level, in m. They are NaN where the files have no ground.
        """
        lat, lon = np.broadcast_arrays(*_positions("", lat, lon))
        height_m, known = np.full(lat.shape, np.nan), np.isfinite(lat + lon)
        height_m[known] = self._surface.at(Places(lat[known], lon[known])).height_m
        return height_m[()]


TERRAIN_KEYWORDS = tuple(Ground.__init__.__kwdefaults__ or ())


def keywords_of(ground: Ground) -> dict[str, Any]:
    """Return the keywords that the ground was given, with their values."""
    return dict(ground._keywords)


def _open_surface(elevation: Files | Grid, given: Mapping[str, Any]) -> Surface:
    """Open the files of heights, water and land cover, and check the keywords that go with them."""
    if given.get("zero_is_sea") not in (None, True, False):
        raise ValueError(f"zero_is_sea={given['zero_is_sea']!r} must be True or False")
    if "land_cover_heights_m" in given and "land_cover" not in given:
        raise ValueError("land_cover_heights_m needs the classes: give land_cover as well")
    water_word = _water_word(given.get("water"))
    masks = find_sources("water", given["water"]) if "water" in given and not water_word else []
    cover = find_sources("land_cover", given["land_cover"]) if "land_cover" in given else []
    if not isinstance(elevation, Grid):
        sources = find_sources("elevation", elevation)
        heights, masks_beside = open_elevation(sources, given.get("height_unit"), masks + cover)
    elif "height_unit" in given:
        raise ValueError("height_unit is for your own elevation files, and none is given")
    else:
        heights, masks_beside = [elevation], []
    tiles = given.get("sea_tiles", [])
    tiles = [tiles] if isinstance(tiles, str) else tiles
    return Surface(
        heights=Layer(heights),
        water=Layer(open_rasters(masks) if "water" in given else masks_beside),
        land_cover=Layer(open_rasters(cover)),
        open_sea=Layer([srtm.open_sea_tile(name) for name in tiles]),
        nodata_is_sea=water_word == "nodata",
        zero_is_sea=given.get("zero_is_sea"),
        sea_level_m=_optional_number(given, "sea_level_m", _SEA_LEVELS_M),
        clutter_height_m=_optional_number(given, "clutter_height_m", CLUTTER_HEIGHTS_M),
        class_heights_m=_class_heights_m(given.get("land_cover_heights_m", {})),
    )


def path_profiles(ground: Ground, ends: Array) -> Iterator[Profile | None]:
    """Yield the profile of each path, and warn once for all of them, after the last.

    The rows of `ends` are tx_lat, tx_lon, rx_lat and rx_lon. A path gives None if a position is
    NaN, if its ends are in the same place, or if it leaves the files.
    """
    tx_lat, tx_lon, rx_lat, rx_lon = *_positions("tx_", *ends[:2]), *_positions("rx_", *ends[2:])
    length_m, bearing_deg = great_circle.course((tx_lat, tx_lon), (rx_lat, rx_lon))
    return _cut(ground, tx_lat, tx_lon, bearing_deg, length_m)


def radial_points(ground: Ground, site: Position, radius_m: float) -> int:
    """Return how many points `radial_profiles` puts on a radial, the site included."""
    return int(_point_counts(ground, *np.array([*site, radius_m])[:, np.newaxis])[0])


def radial_profiles(
    ground: Ground, site: Position, bearing_deg: Array, radius_m: float
) -> list[Profile]:
    """Return the profile on each bearing. Raise NoGround if the files lack a part of one."""
    if radius_m < _SHORTEST_PATH_M:
        raise ValueError("the transmitter and the receiver are in the same place")
    profiles = []
    for profile in _cut(ground, *np.broadcast_arrays(*site, bearing_deg, radius_m)):
        if profile is None:
            raise NoGround(describe_gap(ground, site, radius_m, bearing_deg))
        profiles.append(profile)
    return profiles


def describe_gap(ground: Ground, site: Position, radius_m: float, bearing_deg: Array) -> str:
    """Say where the files lack ground on these radials. Every missing tile is named at once."""
    distance_m = np.linspace(0, radius_m, radial_points(ground, site, radius_m))
    bearings, away_m = (each.ravel() for each in np.meshgrid(bearing_deg, distance_m))
    places = Places(*great_circle.along(site, bearings, away_m))
    gaps = np.isnan(ground._surface.at(places).height_m)
    if not gaps.any():  # The points of the profile itself fell a little differently.
        return "the path touches a void, or the edge of the files"
    return ground._surface.describe_gap(places[gaps], away_m[gaps])


def _point_counts(ground: Ground, lat: Array, lon: Array, length_m: Array) -> Array:
    """Return how many points each path gets; 0 for one that has no length."""
    is_path = length_m >= _SHORTEST_PATH_M
    if (step_m := ground._step_m) is None:
        starts, heights = Places(lat[is_path], lon[is_path]), ground._surface.heights
        grid = heights.grid_at(starts[:1]) or heights.grid_at(starts)
        step_m = max(_FINEST_STEP_M, grid.spacing_m[0] if grid else 0)
    steps = np.ceil(length_m / step_m - 1e-9)
    return np.where(is_path, np.maximum(FEWEST_POINTS, steps + 1), 0)


def _cut(
    ground: Ground, lat: Array, lon: Array, bearing_deg: Array, length_m: Array
) -> Iterator[Profile | None]:
    """Yield the profile of each path that starts at a place on a bearing, or None."""
    counts = _point_counts(ground, lat, lon, length_m)
    if counts.max(initial=0) > MOST_POINTS:
        raise ValueError(
            f"{length(length_m[counts.argmax()])} needs more than the {MOST_POINTS:,} points "
            "that a profile may have: give a longer step_m"
        )
    counts = counts.astype(int)
    surface, doubts = ground._surface, _Doubts(ground._surface)
    centre_deg, _ = great_circle.along((lat, lon), bearing_deg, length_m / 2)
    batch_starts = np.flatnonzero(np.diff(counts.cumsum() // _BATCH_POINTS)) + 1
    for batch in np.split(np.arange(counts.size), batch_starts):
        # The points of all paths in a batch lie end to end in one array.
        path, borders = batch.repeat(counts[batch]), np.append(0, counts[batch].cumsum())
        point = np.arange(path.size) - borders[:-1].repeat(counts[batch])
        share = point / (counts[path] - 1)
        distance_m = share * length_m[path]
        start = lat[path], lon[path]
        places = Places(*great_circle.along(start, bearing_deg[path], distance_m))
        height_m, clutter_m, zone, doubtful = surface.at(places)
        doubts.add(places, doubtful, is_end=(share == 0) | (share == 1))

        broken, files = set(np.unique(path[np.isnan(height_m)]).tolist()), ground.files
        columns = {
            "distance_m": distance_m,
            "height_m": height_m,
            "clutter_height_m": clutter_m,
            "zone": ZONE_NAMES[zone],
        }
        for column in columns.values():
            column.flags.writeable = False
        spans = itertools.starmap(slice, itertools.pairwise(borders.tolist()))
        for i, span in zip(batch.tolist(), spans, strict=True):
            if i in broken or not counts[i]:
                yield None
                continue
            own = {name: column[span] for name, column in columns.items()}
            settings = {"latitude_deg": float(centre_deg[i])}
            yield unchecked_profile(**own, settings=settings, files=files)
    for kind, text in doubts.all():
        if text not in map(str, ground.cautions):
            ground.cautions.append(caution := GroundWarning(text))
            caution.kind = kind
            warnings.warn(caution, stacklevel=4)


class _Doubts:
    """What is to be warned of, gathered over the batches of one set of paths."""

    def __init__(self, surface: Surface) -> None:
        self._surface, self._points = surface, 0
        self._doubtful_points: collections.Counter[str] = collections.Counter()
        self._at_an_end: set[str] = set()
        self._of_files: dict[tuple[str, str], None] = {}
        surface.heights.filled_voids.clear()

    def add(self, places: Places, doubtful: Mapping[str, Array], is_end: Array) -> None:
        self._points += is_end.size
        self._doubtful_points.update({kind: int(each.sum()) for kind, each in doubtful.items()})
        self._at_an_end |= {kind for kind, each in doubtful.items() if each[is_end].any()}
        surface = self._surface
        self._of_files |= dict.fromkeys(surface.heights.doubts(places, surface.lowest_m))

    def all(self) -> Iterator[tuple[str, str]]:
        """Yield the kind and the text of each warning."""
        yield from self._of_files
        filled = self._surface.heights.filled_voids
        counts = [
            f"{counted(len(n), 'void sample')} in {grid.name}" for grid, n in filled.items() if n
        ]
        if counts:
            yield "voids", f"the surrounding heights were used to fill {listed(counts)}"
        for kind, count in self._doubtful_points.items():
            if kind in self._at_an_end or count > _DOUBTFUL_SHARE * self._points:
                percent = 100 * count / self._points
                share = f"{percent:.0f} %" if percent >= 1 else f"{count:,}"
                yield kind, f"{share} of the points {_DOUBTS[kind]}"


def _given(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Return the keywords that are neither None nor empty. Iterators become lists."""
    listed_out = {k: list(v) if isinstance(v, Iterator) else v for k, v in keywords.items()}
    return {
        name: value
        for name, value in listed_out.items()
        if value is not None and not (isinstance(value, list | tuple | dict) and not value)
    }


def _optional_number(given: Mapping[str, Any], keyword: str, allowed: Interval) -> float | None:
    return one_number(keyword, given[keyword], allowed) if keyword in given else None


def _water_word(water: Any) -> str | None:
    """Return "nodata" or "none" if `water` is one of those words, or a list of just that."""
    only = water[0] if isinstance(water, list | tuple) and len(water) == 1 else water
    return only.casefold() if isinstance(only, str) and only.casefold() in _WATER_WORDS else None


def _class_heights_m(changes: Mapping[Any, float]) -> dict[float, float]:
    if not isinstance(changes, Mapping) or not all(str(each).isdecimal() for each in changes):
        raise ValueError(
            "land_cover_heights_m must map classes to heights, as {10: 20, 50: 15} does"
        )
    own_m = {
        int(each): one_number("land_cover_heights_m", height_m, CLUTTER_HEIGHTS_M)
        for each, height_m in changes.items()
    }
    return {float(each): height_m for each, height_m in (WORLDCOVER_HEIGHTS_M | own_m).items()}


def _positions(prefix: str, lat: Array, lon: Array) -> Iterator[Array]:
    """Yield the latitudes and the longitudes as checked arrays, in which NaN is allowed."""
    for name, given, allowed in (("lat", lat, LATITUDES), ("lon", lon, LONGITUDES)):
        degrees = np.asarray(given, float)
        read_number(prefix + name, np.where(np.isnan(degrees), 0, degrees), allowed)
        yield degrees
