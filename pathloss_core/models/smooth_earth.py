"""Geometry and diffraction terms of a smooth Earth that several ITU-R methods share.

The equation numbers are those of P.452-17.
"""

import numpy as np

from ..framework import Array
from ..framework.elementwise import log10, where


def horizon_km(height_m: Array, radius_km: Array) -> Array:
    """Return the distance from an antenna to its horizon."""
    return np.sqrt(radius_km * height_m / 500)


def least_clearance_km(d_km: Array, tx_m: Array, rx_m: Array, radius_km: Array) -> Array:
    """Return how far from the transmitter the clearance, in Fresnel radii, is least."""
    c = (tx_m - rx_m) / (tx_m + rx_m)  # Eq. (25d)
    m = d_km * d_km * (250 / (radius_km * (tx_m + rx_m)))  # Eq. (25e)
    scale = np.sqrt(3 * m / (m + 1))
    # Eq. (25c) has cos(π/3 + arccos(x)/3). This equal form keeps its precision on short paths.
    b = 2 / scale * np.sin(np.arcsin(1.5 * c * scale / (m + 1)) / 3)
    return 0.5 * d_km * (1 + b)  # Eq. (25a)


def clearance_m(x_km: Array, d_km: Array, tx_m: Array, rx_m: Array, radius_km: Array) -> Array:
    """Return the height of the ray above the curved ground, at x from the transmitter."""
    rest_km = d_km - x_km
    return (tx_m * rest_km + rx_m * x_km) / d_km - x_km * rest_km * (500 / radius_km)  # Eq. (24)


def diffraction_parameter(edge_m: Array, x_km: Array, d_km: Array, wavelength_m: Array) -> Array:
    """Return ν of an edge that stands this high above the ray, at x from the transmitter."""
    return edge_m * np.sqrt(0.002 * d_km / (wavelength_m * x_km * (d_km - x_km)))  # Eq. (16)


def far_distance_term_db(x: Array) -> Array:
    """Return F(X), the distance term of the first-term diffraction loss, for large X."""
    return 11 + 10 * log10(x) - 17.6 * x  # Eq. (34)


def height_gain_db(y: Array) -> Array:
    """Return G(Y), the height gain of the first-term diffraction loss, without its lower limit."""
    high_db = 17.6 * np.sqrt(y - 1.1) - 5 * log10(y - 1.1) - 8
    return where(y > 2, high_db, 20 * log10(y + 0.1 * y * y * y))


def knife_edge_db(nu: Array, lowest_nu: float = -0.78) -> Array:
    """Return J(ν), the loss of a single knife edge. It is 0 up to `lowest_nu`."""
    shifted = nu - 0.1
    loss_db = 6.9 + 20 * log10(np.sqrt(shifted * shifted + 1) + shifted)  # Eq. (13)
    return where(nu > lowest_nu, loss_db, 0)
