"""One profile, cut from the user's own elevation files."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..models.profile import Profile
from . import great_circle
from .ground import Elevation, Ground, radial_profiles


def profile_between(
    elevation: Elevation,
    *,
    tx_lat: float,
    tx_lon: float,
    rx_lat: float,
    rx_lon: float,
    step_m: float | None = None,
    height_unit: str | None = None,
    zero_is_sea: bool | None = None,
    sea_tiles: Iterable[str] = (),
    **terrain: Any,
) -> Profile:
    """Cut the profile along the great circle between two places.

    Parameters
    ----------
    elevation : path, list of paths, or Ground
        Files, folders or zip files of SRTM tiles, GeoTIFF, ESRI ASCII grids or DTED.
    tx_lat, tx_lon, rx_lat, rx_lon : float
        The transmitter and the receiver, in degrees of WGS 84.
    step_m, height_unit, zero_is_sea, sea_tiles, **terrain
        The keywords of `Ground`, which also has `water`, `sea_level_m`, `clutter_height_m`,
        `land_cover` and `land_cover_heights_m`. Without them all ground is bare and inland.

    Returns
    -------
    Profile
        Evenly spaced points. Its `files` are those that were used.

    Raises
    ------
    ValueError
        If the path leaves the files, or crosses a hole that is too large to fill.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> ends = {"tx_lat": 36.59, "tx_lon": -84.245, "rx_lat": 36.6, "rx_lon": -84.2}
    >>> pl.profile_between(pl.Ground.sample(), **ends, step_m=50, clutter_height_m=15)
    <profile of 85 points over 4.17 km>
    """
    start = great_circle.read_position("tx", tx_lat, tx_lon)
    end = great_circle.read_position("rx", rx_lat, rx_lon)
    terrain |= {"step_m": step_m, "height_unit": height_unit, "zero_is_sea": zero_is_sea}
    ground = Ground(elevation, sea_tiles=sea_tiles, **terrain)
    length_m, bearing_deg = great_circle.course(start, end)
    (profile,) = radial_profiles(ground, start, np.array([bearing_deg]), length_m)
    return profile
