"""The path-profile analysis, which on level ground has a closed form."""

from typing import NamedTuple

import numpy as np

from ...framework import Array
from ...framework.elementwise import minimum, where
from ..smooth_earth import horizon_km, least_clearance_km


class Path(NamedTuple):
    """A path over a smooth Earth of one effective radius."""

    d_km: Array
    tx_m: Array
    rx_m: Array
    radius_km: Array
    los_limit_km: Array  # the longest path that has line of sight
    worst_km: Array  # x*, from the transmitter

    def ground_slope(self, height_m: Array) -> Array:
        """S: the steepest slope from an antenna to the bulging ground, in m/km."""
        y_km = minimum(horizon_km(height_m, self.radius_km), self.d_km)
        return 500 * (self.d_km - y_km) / self.radius_km - height_m / y_km

    @property
    def ray_slope(self) -> Array:
        """S_tr, in m/km."""
        return (self.rx_m - self.tx_m) / self.d_km


class Horizons(NamedTuple):
    """d_lt, d_lr, θ_t, θ_r and θ."""

    tx_km: Array
    rx_km: Array
    tx_mrad: Array
    rx_mrad: Array
    angular_distance_mrad: Array


def smooth_path(d_km: Array, tx_m: Array, rx_m: Array, radius_km: Array) -> Path:
    los_limit_km = horizon_km(tx_m, radius_km) + horizon_km(rx_m, radius_km)
    worst_km = least_clearance_km(d_km, tx_m, rx_m, radius_km)
    return Path(d_km, tx_m, rx_m, radius_km, los_limit_km, worst_km)


def horizons(path: Path) -> Horizons:
    d, a_e = path.d_km, path.radius_km
    beyond = d > path.los_limit_km
    d_lt: Array = where(beyond, horizon_km(path.tx_m, a_e), path.worst_km)
    d_lr: Array = where(beyond, horizon_km(path.rx_m, a_e), d - path.worst_km)
    rise, dip = path.ray_slope / 1000, d / (2 * a_e)
    tx_tangent = where(beyond, -d_lt / a_e, rise - dip)
    rx_tangent = where(beyond, -d_lr / a_e, -rise - dip)
    return horizons_at(d_lt, d_lr, tx_tangent, rx_tangent, d, a_e)


def horizons_at(
    d_lt: Array, d_lr: Array, tx_tangent: Array, rx_tangent: Array, d: Array, a_e: Array
) -> Horizons:
    """From the horizons' distances, and the tangents of their elevations."""
    theta_t, theta_r = 1000 * np.arctan(tx_tangent), 1000 * np.arctan(rx_tangent)
    return Horizons(d_lt, d_lr, theta_t, theta_r, 1000 * d / a_e + theta_t + theta_r)
