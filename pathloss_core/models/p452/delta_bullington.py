"""Diffraction by the delta-Bullington method of P.452-16 and later, §4.2."""

from typing import NamedTuple

import numpy as np

from ...framework import Array
from ...framework.elementwise import log10, maximum, where
from ..smooth_earth import (
    clearance_m,
    diffraction_parameter,
    far_distance_term_db,
    height_gain_db,
    knife_edge_db,
)
from .geometry import Path


class _Ground(NamedTuple):
    relative_permittivity: float
    conductivity_s_m: float


_LAND = _Ground(relative_permittivity=22, conductivity_s_m=0.003)
_SEA = _Ground(relative_permittivity=80, conductivity_s_m=5)


def delta_bullington_db(path: Path, f_ghz: Array, wavelength_m: Array, polarization: str) -> Array:
    """Return L_d, the diffraction loss over smooth land (§4.2.3).

    The actual and the smoothed profile are the same here, so Eq. (40) reduces to the greater of
    the Bullington loss and the spherical-Earth loss.
    """
    clearance = clearance_m(path.worst_km, path.d_km, path.tx_m, path.rx_m, path.radius_km)
    return maximum(
        _bullington_db(path, clearance, wavelength_m),
        spherical_earth_db(path, clearance, f_ghz, wavelength_m, polarization),
    )


def _bullington_db(path: Path, clearance: Array, wavelength_m: Array) -> Array:
    """Return L_bull of smooth ground (§4.2.1), in the limit of an infinitely fine profile."""
    d, is_los = path.d_km, path.d_km < path.los_limit_km
    s_t, s_r = path.ground_slope(path.tx_m), path.ground_slope(path.rx_m)
    crossing_km = (path.rx_m - path.tx_m + s_r * d) / (s_t + s_r)  # Eq. (19)
    # Exactly at the horizon the two horizon rays coincide, so their crossing is undefined.
    at_worst_point = is_los | (d < path.los_limit_km * (1 + 1e-7))
    x = where(at_worst_point, path.worst_km, crossing_km)
    edge_m = where(at_worst_point, -clearance, (s_t - path.ray_slope) * x)
    return bullington_edge_db(diffraction_parameter(edge_m, x, d, wavelength_m), d)


def bullington_edge_db(nu: Array, d_km: Array) -> Array:
    """Return L_bull, the Bullington loss, from the diffraction parameter of its one edge."""
    edge_db = knife_edge_db(nu)
    return edge_db + (1 - np.exp(-edge_db / 6)) * (10 + 0.02 * d_km)  # Eq. (22)


def spherical_earth_db(
    path: Path,
    clearance: Array,
    f_ghz: Array,
    wavelength_m: Array,
    polarization: str,
    sea_fraction: Array = None,
) -> Array:
    """Return L_dsph, the spherical-Earth diffraction loss (§4.2.2). `clearance` is h_se, in m."""
    d, x, is_los = path.d_km, path.worst_km, path.d_km < path.los_limit_km
    grazing_radius_km = 500 * (d / (np.sqrt(path.tx_m) + np.sqrt(path.rx_m))) ** 2  # Eq. (27)
    radius_km = where(is_los, grazing_radius_km, path.radius_km)
    first_term_db = _first_term_db(path, radius_km, f_ghz, polarization, _LAND)
    if sea_fraction is not None:
        over_sea_db = _first_term_db(path, radius_km, f_ghz, polarization, _SEA)
        first_term_db = sea_fraction * over_sea_db + (1 - sea_fraction) * first_term_db  # Eq. (29)
    needed_m = 17.456 * np.sqrt(wavelength_m * x * (d - x) / d)  # Eq. (26)
    within_db = maximum(0, 1 - clearance / needed_m) * maximum(0, first_term_db)  # Eq. (28)
    return where(is_los, within_db, first_term_db)


def _first_term_db(path: Path, a: Array, f: Array, polarization: str, ground: _Ground) -> Array:
    """Return L_dft, the first-term loss (§4.2.2.1), for the Earth radius a in km and f in GHz."""
    epsilon, conduction = ground.relative_permittivity, (18 * ground.conductivity_s_m / f) ** 2
    k = 0.036 / np.cbrt(a * f) * ((epsilon - 1) ** 2 + conduction) ** -0.25  # Eq. (30a)
    if polarization == "vertical":
        k = k * np.sqrt(epsilon**2 + conduction)  # Eq. (30b)
    k2 = k * k
    beta = (1 + 1.6 * k2 + 0.67 * k2 * k2) / (1 + 4.5 * k2 + 1.53 * k2 * k2)  # Eq. (31)

    x = 21.88 * beta * np.cbrt(f / a**2) * path.d_km  # Eq. (32)
    near_db = -20 * log10(x) - 5.6488 * x**1.425
    distance_db = where(x >= 1.6, far_distance_term_db(x), near_db)  # Eq. (34)
    y_per_m = 0.9575 * beta * np.cbrt(f**2 / a)  # Eqs. (33a), (33b)
    b_per_m = beta * y_per_m  # Eq. (36b)
    least_gain_db = 2 + 20 * log10(k)
    tx_db = maximum(height_gain_db(b_per_m * path.tx_m), least_gain_db)
    rx_db = maximum(height_gain_db(b_per_m * path.rx_m), least_gain_db)
    return -distance_db - tx_db - rx_db  # Eq. (37)
