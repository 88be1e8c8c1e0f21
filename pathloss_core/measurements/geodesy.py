"""Distances and local coordinates on the WGS 84 ellipsoid."""

import functools
from typing import Any

import numpy as np
import pandas as pd

from ..framework import Array


@functools.cache
def wgs84() -> Any:
    """Return pyproj's calculator for geodesics on the WGS 84 ellipsoid."""
    from pyproj import Geod  # slow to import, and many files have no positions

    return Geod(ellps="WGS84")


def distance_and_bearing(
    from_lat: Array, from_lon: Array, to_lat: Array, to_lon: Array
) -> tuple[Array, Array]:
    """Return the geodesic distance in metres, and the bearing in degrees clockwise from north."""
    ends = np.array(np.broadcast_arrays(from_lon, from_lat, to_lon, to_lat), float)
    # Given an array of one element, pyproj would treat it as a scalar.
    bearing_deg, _, distance_m = wgs84().inv(*(ends.tolist() if ends[0].size == 1 else ends))
    return np.asarray(distance_m), np.asarray(bearing_deg)


def has_positions(data: pd.DataFrame) -> bool:
    """Return whether any row has the receiver's position."""
    return "rx_lat" in data and "rx_lon" in data and bool(data["rx_lat"].notna().any())


def east_and_north_m(data: pd.DataFrame) -> tuple[Array, Array]:
    """Return each row's metres east and north of the route's middle, or NaN without a position."""
    lat, lon = data["rx_lat"].to_numpy(), data["rx_lon"].to_numpy()
    middle_lat, middle_lon = (np.nanquantile(each, 0.5, method="lower") for each in (lat, lon))
    distance_m, bearing_deg = distance_and_bearing(middle_lat, middle_lon, lat, lon)
    bearing_rad = np.radians(bearing_deg)
    return distance_m * np.sin(bearing_rad), distance_m * np.cos(bearing_rad)
