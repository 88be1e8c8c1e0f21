"""Specific gaseous attenuation up to 54 GHz: the approximate method of ITU-R P.676, Annex 2."""

import numpy as np

from ...framework import Array

# Strength A, temperature exponent B, centre F (GHz), width factor W, image frequency G (GHz).
_WATER_LINES = (
    (3.98, 2.23, 22.235, 9.42, 22),
    (11.96, 0.7, 183.31, 11.14, None),
    (0.081, 6.44, 321.226, 6.29, None),
    (3.66, 1.6, 325.153, 9.22, None),
    (25.37, 1.09, 380, 0, None),
    (17.4, 1.46, 448, 0, None),
    (844.6, 0.17, 557, 0, 557),
    (290, 0.41, 752, 0, 752),
    (83328, 0.99, 1780, 0, 1780),
)


def attenuation_db_per_km(
    f_ghz: Array, water_vapour_g_m3: Array, pressure_hpa: Array, temperature_c: Array
) -> Array:
    """γ_o + γ_w."""
    r_p, r_t = pressure_hpa / 1013, 288 / (273 + temperature_c)
    return _dry_air(f_ghz, r_p, r_t) + _water_vapour(f_ghz, water_vapour_g_m3, r_p, r_t)


def _dry_air(f: Array, r_p: Array, r_t: Array) -> Array:
    def phi(a: float, b: float, c: float, e: float) -> Array:
        return r_p**a * r_t**b * np.exp(c * (1 - r_p) + e * (1 - r_t))

    xi_1 = phi(0.0717, -1.8132, 0.0156, -1.6515)
    xi_2 = phi(0.5146, -4.6368, -0.1921, -5.7416)
    xi_3 = phi(0.3414, -6.5851, 0.2130, -8.5854)
    continuum = 7.2 * r_t**2.8 / (f**2 + 0.34 * r_p**2 * r_t**1.6)
    band = 0.62 * xi_3 / ((54 - f) ** (1.16 * xi_1) + 0.83 * xi_2)
    return 1e-3 * f**2 * r_p**2 * (continuum + band)


def _water_vapour(f: Array, rho: Array, r_p: Array, r_t: Array) -> Array:
    eta_1 = 0.955 * r_p * r_t**0.68 + 0.006 * rho
    eta_2 = 0.735 * r_p * r_t**0.5 + 0.0353 * r_t**4 * rho
    total = 0
    for strength, exponent, centre, width, image in _WATER_LINES:
        eta = eta_2 if centre == 1780 else eta_1
        g = 1 if image is None else 1 + ((f - image) / (f + image)) ** 2
        shape = g / ((f - centre) ** 2 + width * eta**2)
        total = total + strength * eta * np.exp(exponent * (1 - r_t)) * shape
    return 1e-4 * f**2 * r_t**2.5 * rho * total
