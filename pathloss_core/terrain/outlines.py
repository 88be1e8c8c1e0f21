"""Outlines of areas round a site, as the polygons of GeoJSON (RFC 7946)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..framework import Array
from . import great_circle
from .great_circle import RADIUS_M, Position

_CELLS = 1200  # across the square on which an outline is traced

Ring = list[list[float]]


def trace(
    site: Position, reach_m: float, inside: Callable[[Array, Array], Array]
) -> list[list[Ring]]:
    """Return the polygons of an area. Each is its edge and then its holes, cut at 180°.

    `inside` takes bearings and distances from the site, and is above 0 within the area, which ends
    before `reach_m`.
    """
    from contourpy import contour_generator

    # A square grid has no seam at north, and no point at which all the radials meet.
    axis_m = np.linspace(-1.01 * reach_m, 1.01 * reach_m, _CELLS)
    polar = _polar(axis_m, axis_m[:, np.newaxis])
    field = inside(*polar)
    sides = {0: field}
    if crosses_180(site, axis_m[-1]):
        # Cutting along the whole great circle of 0° and 180° serves an area round a pole too.
        lat, lon = np.radians(great_circle.along(site, *polar))
        cells_east = RADIUS_M * np.cos(lat) * np.sin(lon) / (axis_m[1] - axis_m[0])
        # Within a cell of the cut this is less than the field, so the outline falls on the cut.
        sides = {side: np.minimum(field, side * cells_east / 4) for side in (1, -1)}

    polygons = []
    for side, own_field in sides.items():
        found: Any = contour_generator(axis_m, axis_m, own_field, fill_type="OuterOffset")
        for points_m, offsets in zip(*found.filled(0, np.inf), strict=True):
            rings_m = np.split(points_m, offsets[1:-1])
            polygons.append([in_degrees(site, _corners(ring_m), side) for ring_m in rings_m])
    return polygons


def crosses_180(site: Position, radius_m: float) -> bool:
    """Return whether a circle round the site reaches the 180th meridian."""
    nearest_deg = min(90, 180 - abs(great_circle.within_180(site[1])))
    away = np.arcsin(np.cos(np.radians(site[0])) * np.sin(np.radians(nearest_deg)))
    return bool(RADIUS_M * away < radius_m)


def in_degrees(site: Position, points_m: Array, side: int = 0) -> Ring:
    """Return the longitude and latitude of points that are given in metres east and north.

    A `side` of 1 puts them all at eastern longitudes, and -1 at western ones.
    """
    lat, lon = great_circle.along(site, *_polar(*points_m.T))
    lon = great_circle.within_180(lon)
    if side:
        lon = side * np.where(abs(lon) > 180 - 1e-5, 180, abs(lon))
    return np.column_stack([lon, lat]).round(7).tolist()


def _polar(east_m: Array, north_m: Array) -> tuple[Array, Array]:
    return np.degrees(np.arctan2(east_m, north_m)), np.hypot(east_m, north_m)


def _corners(ring: Array) -> Array:
    """Return a closed ring without the points that lie on a straight stretch."""
    steps = np.diff(ring, axis=0)
    turning = ~np.isclose(steps, np.roll(steps, 1, axis=0)).all(axis=1)
    corners = ring[:-1][turning]
    return np.vstack([corners, corners[:1]])
