"""Great circles on the sphere of the Recommendations. Angles are in degrees."""

import numpy as np

from ..framework import Array, Interval
from ..framework.inputs import read_number
from ..models.p452.atmosphere import EARTH_RADIUS_KM
from ..models.profile import SETTINGS_ALLOWED

RADIUS_M = 1000 * EARTH_RADIUS_KM
METRES_PER_DEGREE = float(np.radians(RADIUS_M))
LATITUDES = SETTINGS_ALLOWED["latitude_deg"]
LONGITUDES = Interval(-180, 360, low_included=True, high_included=True)

Position = tuple[float, float]  # latitude, longitude


def one_number(name: str, value: Array, allowed: Interval) -> float:
    """Return the keyword's value as a float. Raise unless it is one number in the allowed range."""
    number, _ = read_number(name, value, allowed)
    if number.ndim:
        raise ValueError(f"{name} must be one number")
    return float(number)


def read_position(end: str, lat: Array, lon: Array) -> Position:
    """Check the latitude and longitude of a path's `end`, which is "tx" or "rx"."""
    return (
        one_number(f"{end}_lat", lat, LATITUDES),
        one_number(f"{end}_lon", lon, LONGITUDES),
    )


def course(start: tuple[Array, Array], end: tuple[Array, Array]) -> tuple[Array, Array]:
    """Return the distance in metres, and the bearing at the start, clockwise from north."""
    lat_1, lat_2, lon = np.radians(start[0]), np.radians(end[0]), np.radians(end[1] - start[1])
    east = np.cos(lat_2) * np.sin(lon)
    north = np.cos(lat_1) * np.sin(lat_2) - np.sin(lat_1) * np.cos(lat_2) * np.cos(lon)
    up = np.sin(lat_1) * np.sin(lat_2) + np.cos(lat_1) * np.cos(lat_2) * np.cos(lon)
    angle = np.arctan2(np.hypot(east, north), up)
    return RADIUS_M * angle, np.degrees(np.arctan2(east, north)) % 360


def along(start: tuple[Array, Array], bearing_deg: Array, distance_m: Array) -> tuple[Array, Array]:
    """Return the latitudes and longitudes reached. Longitudes run on past ±180° without a jump."""
    lat_1, bearing, angle = np.radians(start[0]), np.radians(bearing_deg), distance_m / RADIUS_M
    sin_lat = np.sin(lat_1) * np.cos(angle) + np.cos(lat_1) * np.sin(angle) * np.cos(bearing)
    lon = np.arctan2(
        np.cos(lat_1) * np.sin(angle) * np.sin(bearing), np.cos(angle) - np.sin(lat_1) * sin_lat
    )
    return np.degrees(np.arcsin(np.clip(sin_lat, -1, 1))), start[1] + np.degrees(lon)


def within_180(angle_deg: Array) -> Array:
    """Return the same longitude or angle between -180° and 180°."""
    return angle_deg - 360 * np.floor((angle_deg + 180) / 360)


def in_words(lat: float, lon: float) -> str:
    """Return a position as in '46.50000°N 7.50000°E'."""
    lon = within_180(lon)
    return f"{abs(lat):.5f}°{'NS'[int(lat < 0)]} {abs(lon):.5f}°{'EW'[int(lon < 0)]}"
