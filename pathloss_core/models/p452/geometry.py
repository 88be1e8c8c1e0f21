"""The path-profile analysis of P.452, Attachment 2, which on level ground has a closed form."""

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
    los_limit_km: Array  # d_los, the length of the longest LOS path
    worst_km: Array  # from the transmitter to the point of least clearance

    def ground_slope(self, height_m: Array) -> Array:
        """Return S_tim or S_rim, the steepest slope from an antenna to the ground, in m/km."""
        y_km = minimum(horizon_km(height_m, self.radius_km), self.d_km)
        return 500 * (self.d_km - y_km) / self.radius_km - height_m / y_km  # Eqs. (14), (18)

    @property
    def ray_slope(self) -> Array:
        """S_tr, the slope of the straight line between the antennas, in m/km."""
        return (self.rx_m - self.tx_m) / self.d_km  # Eq. (15)


class Horizons(NamedTuple):
    """Each antenna's horizon, and the angle between the two horizon rays."""

    tx_km: Array  # d_lt, the distance from the transmitter to its horizon
    rx_km: Array  # d_lr
    tx_mrad: Array  # θ_t, the elevation angle of the transmitter's horizon
    rx_mrad: Array  # θ_r
    angular_distance_mrad: Array  # θ


def smooth_path(d_km: Array, tx_m: Array, rx_m: Array, radius_km: Array) -> Path:
    """Describe a path between antennas of these heights above a smooth Earth."""
    los_limit_km = horizon_km(tx_m, radius_km) + horizon_km(rx_m, radius_km)  # Eq. (23)
    worst_km = least_clearance_km(d_km, tx_m, rx_m, radius_km)
    return Path(d_km, tx_m, rx_m, radius_km, los_limit_km, worst_km)


def horizons(path: Path) -> Horizons:
    """Find the horizons. On a LOS path, both are put at the point of least clearance."""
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
    """Complete the horizons from their distances and the tangents of their elevation angles."""
    theta_t, theta_r = 1000 * np.arctan(tx_tangent), 1000 * np.arctan(rx_tangent)
    return Horizons(d_lt, d_lr, theta_t, theta_r, 1000 * d / a_e + theta_t + theta_r)  # Eq. (159)
