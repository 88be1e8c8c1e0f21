"""Geometry and diffraction terms of a smooth Earth that several ITU-R methods share."""

import numpy as np

from ..framework import Array
from ..framework.elementwise import log10, where


def horizon_km(height_m: Array, radius_km: Array) -> Array:
    """The distance from an antenna to its horizon."""
    return np.sqrt(radius_km * height_m / 500)


def least_clearance_km(d_km: Array, tx_m: Array, rx_m: Array, radius_km: Array) -> Array:
    """How far from the transmitter the ground comes nearest to the ray, in Fresnel radii."""
    c = (tx_m - rx_m) / (tx_m + rx_m)
    m = d_km * d_km * (250 / (radius_km * (tx_m + rx_m)))
    scale = np.sqrt(3 * m / (m + 1))
    # Published as cos(π/3 + arccos(x)/3). This equal form keeps its digits on short paths.
    b = 2 / scale * np.sin(np.arcsin(1.5 * c * scale / (m + 1)) / 3)
    return 0.5 * d_km * (1 + b)


def clearance_m(x_km: Array, d_km: Array, tx_m: Array, rx_m: Array, radius_km: Array) -> Array:
    """The height of the ray above the bulging ground, x from the transmitter."""
    rest_km = d_km - x_km
    return (tx_m * rest_km + rx_m * x_km) / d_km - x_km * rest_km * (500 / radius_km)


def diffraction_parameter(edge_m: Array, x_km: Array, d_km: Array, wavelength_m: Array) -> Array:
    """ν of an edge that stands this high above the ray, x from the transmitter."""
    return edge_m * np.sqrt(0.002 * d_km / (wavelength_m * x_km * (d_km - x_km)))


def far_distance_term_db(x: Array) -> Array:
    """F(X) of the first term of the residue series."""
    return 11 + 10 * log10(x) - 17.6 * x


def height_gain_db(y: Array) -> Array:
    """G(Y) of the first term of the residue series, before any limit set by the ground."""
    high_db = 17.6 * np.sqrt(y - 1.1) - 5 * log10(y - 1.1) - 8
    return where(y > 2, high_db, 20 * log10(y + 0.1 * y * y * y))


def knife_edge_db(nu: Array, lowest_nu: float = -0.78) -> Array:
    """J(ν)."""
    shifted = nu - 0.1
    loss_db = 6.9 + 20 * log10(np.sqrt(shifted * shifted + 1) + shifted)
    return where(nu > lowest_nu, loss_db, 0)
