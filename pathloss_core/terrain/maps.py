"""The loss round a site, from radials, and the zone in which a required loss is not reached."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..analysis.variants import Variant
from ..framework import ANY, Array, Interval, Model
from ..framework.inputs import POSITIVE
from . import great_circle, outlines
from .great_circle import RADIUS_M, Position, one_number
from .ground import TERRAIN_KEYWORDS, Elevation, Ground, radial_points, radial_profiles
from .map_antenna import MapAntenna
from .sources import File

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_RECEIVERS = 4_000_000
_RADIALS = Interval(4, 3600, low_included=True, high_included=True, whole=True)
_RADII_M = Interval(0, 3_000_000, high_included=True)


@dataclass(frozen=True)
class LossMap:
    """Receivers on radials from a site, as `loss_map` returns them.

    Each receiver stands for the ground that is nearer to it, in bearing and in distance, than to
    the next. The arrays of the receivers have a row for each bearing and a column for each
    distance.

    Attributes
    ----------
    site : tuple of float
        The transmitter's latitude and longitude, in degrees.
    bearing_deg, distance_m : array
        The radials, clockwise from north, and the distances of the receivers on each.
    height_m, clutter_height_m, zone : array
        The ground at each receiver, as in a `Profile`.
    loss_db : array
        The model's loss plus `pattern_db`, in dB.
    pattern_db : array
        The attenuation of the transmitter's antenna from its peak, in dB; 0 without a pattern.
    valid : array
        False where the model is out of its range.
    files : sequence of Path
        The files that were used.
    """

    site: Position
    bearing_deg: Array
    distance_m: Array
    height_m: Array
    loss_db: Array
    valid: Array
    files: Sequence[Path]
    zone: Array = "inland"
    clutter_height_m: Array = 0.0
    pattern_db: Array = 0.0

    @property
    def positions(self) -> tuple[Array, Array]:
        """The latitude and the longitude of each receiver, in degrees."""
        lat, lon = great_circle.along(self.site, self.bearing_deg[:, np.newaxis], self.distance_m)
        return lat, great_circle.within_180(lon)

    @property
    def borders_m(self) -> Array:
        """The distances at which one receiver's ground ends and the next one's begins."""
        middles_m = (self.distance_m[:-1] + self.distance_m[1:]) / 2
        return np.concatenate([[0], middles_m, self.distance_m[-1:]])

    def area_km2(self, required_loss_db: float) -> float:
        """Measure the zone in which the loss is less than required, as far as the map reaches.

        Parameters
        ----------
        required_loss_db : float
            The loss that protects a receiver, in dB.

        Returns
        -------
        float
            The area on the sphere, in km².
        """
        caps_m2 = cap_area_m2(self.borders_m)
        return float(self._in_zone(required_loss_db).mean(axis=0) @ np.diff(caps_m2)) / 1e6

    def reach_m(self, required_loss_db: float) -> Array:
        """Find the farthest receiver on each radial whose loss is less than required.

        Parameters
        ----------
        required_loss_db : float
            The loss that protects a receiver, in dB.

        Returns
        -------
        array
            Its distance in m for each bearing, or 0 if there is none.
        """
        return (self._in_zone(required_loss_db) * self.distance_m).max(axis=1)

    def to_geojson(self, required_loss_db: float, circle_m: float | None = None) -> str:
        """Outline the zone in which the loss is less than required.

        Parameters
        ----------
        required_loss_db : float
            The loss that protects a receiver, in dB.
        circle_m : float, optional
            The radius in m of a circle to add for comparison.

        Returns
        -------
        str
            GeoJSON with the zone, the site and the circle. Shapes are cut at 180° of longitude.
        """
        reach_m = self.reach_m(required_loss_db).max()
        in_zone = np.pad(self._in_zone(required_loss_db), ((0, 0), (0, 1)))

        def inside(bearing_deg: Array, distance_m: Array) -> Array:
            radial = np.rint(bearing_deg * len(in_zone) / 360).astype(int) % len(in_zone)
            return in_zone[radial, np.searchsorted(self.borders_m[1:], distance_m)] - 0.5

        step_m = self.distance_m[0]
        features = [
            _feature(
                "MultiPolygon",
                outlines.trace(self.site, max(reach_m, step_m) + step_m, inside),
                name="required loss not reached",
                required_loss_db=float(required_loss_db),
                area_km2=round(self.area_km2(required_loss_db), 3),
                map_radius_m=float(self.distance_m[-1]),
                reaches_edge_of_map=bool(reach_m == self.distance_m[-1]),
            ),
            _feature("Point", outlines.in_degrees(self.site, np.zeros((1, 2)))[0], name="site"),
        ]
        if circle_m is not None:
            features.append(_circle(self.site, one_number("circle_m", circle_m, POSITIVE)))
        return json.dumps(
            {"type": "FeatureCollection", "features": features}, separators=(",", ":")
        )

    def plot(self, required_loss_db: float, circle_m: float | None = None) -> "Figure":
        """Draw the ground, the coast and the zone in which the loss is less than required.

        Parameters
        ----------
        required_loss_db : float
            The loss that protects a receiver, in dB.
        circle_m : float, optional
            The separation distance on a smooth Earth, in m, to draw for comparison. A circle that
            lies far outside the map is left out.

        Returns
        -------
        matplotlib.figure.Figure
            The map, over latitude and longitude.
        """
        from .figures import plot_map  # matplotlib is slow to import

        return plot_map(self, one_number("required_loss_db", required_loss_db, ANY), circle_m)

    def _in_zone(self, required_loss_db: float) -> Array:
        return self.loss_db < one_number("required_loss_db", required_loss_db, ANY)


def cap_area_m2(radius_m: Array) -> Array:
    """Return the area within this distance of a place on the sphere."""
    return np.pi * (2 * RADIUS_M * np.sin(radius_m / (2 * RADIUS_M))) ** 2


def _circle(site: Position, radius_m: float) -> dict[str, Any]:
    size = {"radius_m": round(radius_m), "area_km2": round(cap_area_m2(radius_m) / 1e6, 3)}
    if outlines.crosses_180(site, radius_m):
        halves = outlines.trace(site, radius_m, lambda _, distance_m: radius_m - distance_m)
        return _feature("MultiPolygon", halves, name="smooth-Earth circle", **size)
    turn = np.radians(np.arange(361) % 360)
    ring = outlines.in_degrees(site, radius_m * np.column_stack([np.cos(turn), np.sin(turn)]))
    return _feature("Polygon", [ring], name="smooth-Earth circle", **size)


def _feature(kind: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def loss_map(
    model: Model[...] | Variant,
    elevation: Elevation,
    *,
    tx_lat: float,
    tx_lon: float,
    radius_m: float,
    radials: int = 360,
    step_m: float | None = None,
    height_unit: str | None = None,
    zero_is_sea: bool | None = None,
    sea_tiles: Iterable[str] = (),
    antenna: File | None = None,
    azimuth_deg: float | None = None,
    tilt_deg: float | None = None,
    beamwidth_deg: float | None = None,
    vertical_beamwidth_deg: float | None = None,
    front_to_back_db: float | None = None,
    progress: bool | None = None,
    **keywords: Any,
) -> LossMap:
    """Calculate the loss from a site to every point on evenly spread radials.

    A link that is out of the model's range even at the map's edge brings its ValidityWarning.

    Parameters
    ----------
    model : Model or Variant
        A model that takes a profile: `p452_terrain` or `p1812`.
    elevation : path, list of paths, or Ground
        Files, folders or zip files of SRTM tiles, GeoTIFF, ESRI ASCII grids or DTED.
    tx_lat, tx_lon : float
        The site, in degrees of WGS 84.
    radius_m : float
        The length of the radials, in m.
    radials : int, default 360
        Their number.
    step_m, height_unit, zero_is_sea, sea_tiles
        As in `Ground`.
    antenna : path, optional
        The transmitter's pattern, as an MSI (Planet) file. By default the antenna is isotropic.
    azimuth_deg : float, optional
        The antenna's bearing, clockwise from north. A directional pattern needs it.
    tilt_deg : float, default 0
        Its downtilt: mechanical for a file, and electrical for beamwidths.
    beamwidth_deg, vertical_beamwidth_deg : float, optional
        Its half-power beamwidths, in place of a file.
    front_to_back_db : float, default 25
        The greatest attenuation of a pattern from beamwidths, in dB.
    progress : bool, optional
        Whether to show a progress bar. By default a terminal gets one.
    **keywords
        The model's keywords, each one number, and the other keywords of `Ground`: `water`,
        `sea_level_m`, `clutter_height_m`, `land_cover` and `land_cover_heights_m`.

    Returns
    -------
    LossMap
        The loss at each receiver. It includes the antenna's attenuation from its peak, but not
        the peak gain, which belongs in the required loss.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> site = {"tx_lat": 36.59, "tx_lon": -84.245, "radius_m": 5000, "radials": 36}
    >>> link = {"frequency_mhz": 3500, "tx_height_m": 30, "rx_height_m": 10}
    >>> around = pl.loss_map(pl.p1812, pl.Ground.sample(), **site, **link, clutter_height_m=10)
    >>> around.loss_db.shape
    (36, 54)
    """
    from tqdm import tqdm

    variant = Variant(model)
    if "profile" not in variant.model.keywords:
        raise ValueError(f"{variant.model.name} takes no profile: use p452_terrain or p1812")
    terrain = {name: keywords.pop(name) for name in TERRAIN_KEYWORDS if name in keywords}
    terrain |= {"step_m": step_m, "height_unit": height_unit, "zero_is_sea": zero_is_sea}
    keywords = variant.with_keywords(keywords)
    if taken := keywords.keys() & {"profile", "distance_m"}:
        raise TypeError(f"loss_map sets {taken.pop()} itself, and does not take it")
    site = great_circle.read_position("tx", tx_lat, tx_lon)
    radials = int(one_number("radials", radials, _RADIALS))
    radius_m = one_number("radius_m", radius_m, _RADII_M)
    transmitter = MapAntenna(
        antenna,
        azimuth_deg=azimuth_deg,
        tilt_deg=tilt_deg,
        beamwidth_deg=beamwidth_deg,
        vertical_beamwidth_deg=vertical_beamwidth_deg,
        front_to_back_db=front_to_back_db,
    )
    ground = Ground(elevation, sea_tiles=sea_tiles, **terrain)
    if radials * (points := radial_points(ground, site, radius_m)) > MOST_RECEIVERS:
        raise ValueError(
            f"{radials:,} radials of {points:,} points are more than the {MOST_RECEIVERS:,} "
            "that a map may have: give fewer radials, or a longer step_m"
        )
    bearing_deg = 360 * np.arange(radials) / radials
    # All the ground is read first, so that a gap is found before the long calculation.
    profiles = radial_profiles(ground, site, bearing_deg, radius_m)
    distance_m = profiles[0].distance_m[1:]
    # Only the whole radial may warn: every map has receivers that are too near for the ranges.
    if np.ndim(variant.model(**keywords, profile=profiles[0])):
        raise ValueError("a map is of one link: each of the model's keywords must be one number")
    hidden = None if progress is None else not progress
    rows = [
        variant.model.evaluate(**keywords, profile=profile, distance_m=distance_m)
        for profile in tqdm(profiles, "Radials", leave=False, disable=hidden)
    ]
    loss_db, valid = (np.array(each) for each in zip(*rows, strict=True))
    under_receivers = {
        name: np.array([getattr(profile, name)[1:] for profile in profiles])
        for name in ("height_m", "clutter_height_m", "zone")
    }
    tx_m, rx_m, frequency_mhz = (
        one_number(name, keywords[name], ANY)
        for name in ("tx_height_m", "rx_height_m", "frequency_mhz")
    )
    transmitter.warn_of_another_band(frequency_mhz)
    rise_m = under_receivers["height_m"] - (profiles[0].height_m[0] + tx_m)
    pattern_db = transmitter.pattern_db(bearing_deg, distance_m, rise_m, rx_m)
    return LossMap(
        site=site,
        bearing_deg=bearing_deg,
        distance_m=distance_m.copy(),
        loss_db=loss_db + pattern_db,
        valid=valid,
        files=(*ground.files, *transmitter.files),
        pattern_db=pattern_db,
        **under_receivers,
    )
