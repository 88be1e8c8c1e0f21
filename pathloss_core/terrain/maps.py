"""The loss round a site, from radials, and the zone in which a required loss is not reached."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.variants import Variant
from ..framework import ANY, Array, Interval, Model
from ..framework.inputs import POSITIVE
from . import great_circle
from .elevation import Elevation, Ground
from .great_circle import RADIUS_M, Position, one_number

MOST_RECEIVERS = 4_000_000
_RADIALS = Interval(4, 3600, low_included=True, high_included=True, whole=True)
_RADII_M = Interval(0, 3_000_000, high_included=True)
_OUTLINE_CELLS = 1200  # across the map


@dataclass(frozen=True)
class LossMap:
    """Receivers on radials from a site. The arrays have a row for each bearing.

    Each receiver stands for the ground that is nearer to it, in bearing and in distance, than to
    the next. `valid` is False where the model is out of range.
    """

    site: Position
    bearing_deg: Array
    distance_m: Array
    height_m: Array
    loss_db: Array
    valid: Array
    files: Sequence[Path]

    def area_km2(self, required_loss_db: float) -> float:
        """Of the zone in which the loss is less than required, as far as the map reaches."""
        caps_m2 = cap_area_m2(self.borders_m)
        rings = self._short(required_loss_db).mean(axis=0)
        return float(rings @ np.diff(caps_m2)) / 1e6

    def reach_m(self, required_loss_db: float) -> Array:
        """On each radial, the farthest receiver in that zone; 0 if there is none."""
        return (self._short(required_loss_db) * self.distance_m).max(axis=1)

    def to_geojson(self, required_loss_db: float, circle_m: float | None = None) -> str:
        """The zone and the site, and for comparison a circle of that radius, as GeoJSON text."""
        cut_off = bool((self.reach_m(required_loss_db) == self.distance_m[-1]).any())
        features = [
            _feature(
                "MultiPolygon",
                [
                    [self._degrees(ring) for ring in each]
                    for each in self._outline(required_loss_db)
                ],
                name="required loss not reached",
                required_loss_db=float(required_loss_db),
                area_km2=round(self.area_km2(required_loss_db), 3),
                map_radius_m=float(self.distance_m[-1]),
                reaches_edge_of_map=cut_off,
            ),
            _feature("Point", self._degrees(np.zeros((1, 2)))[0], name="site"),
        ]
        if circle_m is not None:
            circle_m = one_number("circle_m", circle_m, POSITIVE)
            turn = np.radians(np.arange(361) % 360)
            ring = self._degrees(circle_m * np.column_stack([np.cos(turn), np.sin(turn)]))
            size = {"radius_m": round(circle_m), "area_km2": round(cap_area_m2(circle_m) / 1e6, 3)}
            features.append(_feature("Polygon", [ring], name="smooth-Earth circle", **size))
        return json.dumps(
            {"type": "FeatureCollection", "features": features}, separators=(",", ":")
        )

    def _short(self, required_loss_db: float) -> Array:
        return self.loss_db < one_number("required_loss_db", required_loss_db, ANY)

    @property
    def borders_m(self) -> Array:
        """The distances at which one receiver's ground ends and the next one's begins."""
        middles_m = (self.distance_m[:-1] + self.distance_m[1:]) / 2
        return np.concatenate([[0], middles_m, self.distance_m[-1:]])

    def _outline(self, required_loss_db: float) -> list[list[Array]]:
        """Each polygon's rings, in metres east and north: its edge, and then its holes."""
        from contourpy import contour_generator

        short, radials = self._short(required_loss_db), self.bearing_deg.size
        # A square grid has no seam at north, and no point at which all the radials meet.
        reach_m = max(self.reach_m(required_loss_db).max(), self.distance_m[0]) + self.distance_m[0]
        axis_m = np.linspace(-1.01 * reach_m, 1.01 * reach_m, _OUTLINE_CELLS)
        east_m, north_m = axis_m, axis_m[:, np.newaxis]
        radial = np.rint(np.arctan2(east_m, north_m) * radials / (2 * np.pi)).astype(int) % radials
        ring = np.searchsorted(self.borders_m[1:], np.hypot(east_m, north_m))
        inside = np.pad(short, ((0, 0), (0, 1)))[radial, ring]
        found: Any = contour_generator(axis_m, axis_m, 1.0 * inside, fill_type="OuterOffset")
        return [
            [_corners(each) for each in np.split(points, offsets[1:-1])]
            for points, offsets in zip(*found.filled(0.5, 2), strict=True)
        ]

    def _degrees(self, points_m: Array) -> list[list[float]]:
        east_m, north_m = points_m.T
        bearing_deg = np.degrees(np.arctan2(east_m, north_m))
        site = self.site[0], (self.site[1] + 180) % 360 - 180
        lat, lon = great_circle.along(site, bearing_deg, np.hypot(east_m, north_m))
        return np.column_stack([lon, lat]).round(7).tolist()


def cap_area_m2(radius_m: Array) -> Array:
    """Within this distance of a place on the sphere."""
    return np.pi * (2 * RADIUS_M * np.sin(radius_m / (2 * RADIUS_M))) ** 2


def _corners(ring: Array) -> Array:
    """A closed ring without the points that lie on a straight stretch."""
    steps = np.diff(ring, axis=0)
    turning = ~np.isclose(steps, np.roll(steps, 1, axis=0)).all(axis=1)
    corners = ring[:-1][turning]
    return np.vstack([corners, corners[:1]])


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
    progress: bool | None = None,
    **keywords: Any,
) -> LossMap:
    """The loss from a site to every point on evenly spread radials.

    The ground is cut as by `profile_between`, and the other keywords are the model's. A progress
    bar is shown if `progress` is True, and by default in a terminal. A link that is out of the
    model's range even at the map's edge brings its ValidityWarning.
    """
    from tqdm import tqdm

    variant = Variant(model)
    if "profile" not in variant.model.keywords:
        raise ValueError(f"{variant.model.name} takes no profile: use p452_terrain or p1812")
    keywords = variant.with_keywords(keywords)
    if taken := keywords.keys() & {"profile", "distance_m"}:
        raise TypeError(f"loss_map sets {taken.pop()} itself, and does not take it")
    site = great_circle.read_position("tx", tx_lat, tx_lon)
    radials = int(one_number("radials", radials, _RADIALS))
    ground = Ground.of(elevation, height_unit, zero_is_sea, sea_tiles)
    points_m = ground.distances_m(site, one_number("radius_m", radius_m, _RADII_M), step_m)
    if radials * points_m.size > MOST_RECEIVERS:
        raise ValueError(
            f"{radials:,} radials of {points_m.size:,} points are more than the {MOST_RECEIVERS:,} "
            "that a map may have: give fewer radials, or a longer step_m"
        )
    bearing_deg = 360 * np.arange(radials) / radials
    profiles = ground.profiles(site, bearing_deg, points_m)
    hidden = None if progress is None else not progress
    rows: list[tuple[Array, ...]] = []
    files: dict[Path, None] = {}
    for profile in tqdm(profiles, "Radials", radials, leave=False, disable=hidden):
        # Called, a model warns of its ranges. Every map has receivers that are too near for them.
        if not rows and np.ndim(variant.model(**keywords, profile=profile)):
            raise ValueError(
                "a map is of one link: each of the model's keywords must be one number"
            )
        found = variant.model.evaluate(**keywords, profile=profile, distance_m=points_m[1:])
        rows.append((profile.height_m[1:], *found))
        files |= dict.fromkeys(profile.files)
    height_m, loss_db, valid = (np.array(each) for each in zip(*rows, strict=True))
    return LossMap(site, bearing_deg, points_m[1:], height_m, loss_db, valid, tuple(files))
