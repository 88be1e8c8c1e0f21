"""Diffraction from edition 16 on. On smooth ground it is the greater of its two parts."""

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

# Relative permittivity, and conductivity in S/m.
_LAND = (22, 0.003)
_SEA = (80, 5)


def delta_bullington_db(path: Path, f_ghz: Array, wavelength_m: Array, polarization: str) -> Array:
    """L_d over smooth land."""
    clearance = clearance_m(path.worst_km, path.d_km, path.tx_m, path.rx_m, path.radius_km)
    return maximum(
        _bullington_db(path, clearance, wavelength_m),
        spherical_earth_db(path, clearance, f_ghz, wavelength_m, polarization),
    )


def _bullington_db(path: Path, clearance: Array, wavelength_m: Array) -> Array:
    """L_bull of smooth ground, in the limit of an infinitely fine profile."""
    d, in_sight = path.d_km, path.d_km < path.los_limit_km
    s_t, s_r = path.ground_slope(path.tx_m), path.ground_slope(path.rx_m)
    crossing_km = (path.rx_m - path.tx_m + s_r * d) / (s_t + s_r)
    # At the very horizon the two horizon rays are one line, and have no crossing to find.
    at_worst_point = in_sight | (d < path.los_limit_km * (1 + 1e-7))
    x = where(at_worst_point, path.worst_km, crossing_km)
    edge_m = where(at_worst_point, -clearance, (s_t - path.ray_slope) * x)
    return bullington_edge_db(diffraction_parameter(edge_m, x, d, wavelength_m), d)


def bullington_edge_db(nu: Array, d_km: Array) -> Array:
    """L_bull, from the diffraction parameter of the Bullington point."""
    edge_db = knife_edge_db(nu)
    return edge_db + (1 - np.exp(-edge_db / 6)) * (10 + 0.02 * d_km)


def spherical_earth_db(
    path: Path,
    clearance: Array,
    f_ghz: Array,
    wavelength_m: Array,
    polarization: str,
    sea_fraction: Array = None,
) -> Array:
    """L_sph."""
    d, x, in_sight = path.d_km, path.worst_km, path.d_km < path.los_limit_km
    grazing_radius_km = 500 * (d / (np.sqrt(path.tx_m) + np.sqrt(path.rx_m))) ** 2
    radius_km = where(in_sight, grazing_radius_km, path.radius_km)
    first_term_db = _first_term_db(path, radius_km, f_ghz, polarization, *_LAND)
    if sea_fraction is not None:
        over_sea_db = _first_term_db(path, radius_km, f_ghz, polarization, *_SEA)
        first_term_db = sea_fraction * over_sea_db + (1 - sea_fraction) * first_term_db
    needed_m = 17.456 * np.sqrt(wavelength_m * x * (d - x) / d)
    within_db = maximum(0, 1 - clearance / needed_m) * maximum(0, first_term_db)
    return where(in_sight, within_db, first_term_db)


def _first_term_db(
    path: Path, a: Array, f: Array, polarization: str, permittivity: float, conductivity_s_m: float
) -> Array:
    """L_ft for the Earth radius a."""
    conduction = (18 * conductivity_s_m / f) ** 2
    k = 0.036 / np.cbrt(a * f) * ((permittivity - 1) ** 2 + conduction) ** -0.25
    if polarization == "vertical":
        k = k * np.sqrt(permittivity**2 + conduction)
    k2 = k * k
    beta = (1 + 1.6 * k2 + 0.67 * k2 * k2) / (1 + 4.5 * k2 + 1.53 * k2 * k2)

    x = 21.88 * beta * np.cbrt(f / a**2) * path.d_km
    distance_db = where(x >= 1.6, far_distance_term_db(x), -20 * log10(x) - 5.6488 * x**1.425)
    b_per_m = 0.9575 * beta**2 * np.cbrt(f**2 / a)
    least_gain_db = 2 + 20 * log10(k)
    tx_db = maximum(height_gain_db(b_per_m * path.tx_m), least_gain_db)
    rx_db = maximum(height_gain_db(b_per_m * path.rx_m), least_gain_db)
    return -distance_db - tx_db - rx_db
