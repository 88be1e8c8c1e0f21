"""Specific gaseous attenuation up to 54 GHz: the approximate method of ITU-R P.676, Annex 2."""

from typing import NamedTuple

import numpy as np

from ...framework import Array


class _Line(NamedTuple):
    """One term of the sum for water vapour."""

    centre_ghz: float
    strength: float
    temperature_exponent: float
    width_factor: float = 0
    image_ghz: float | None = None  # of the shape factor g, in the terms that have one


_WATER_LINES = (
    _Line(22.235, strength=3.98, temperature_exponent=2.23, width_factor=9.42, image_ghz=22),
    _Line(183.31, strength=11.96, temperature_exponent=0.7, width_factor=11.14),
    _Line(321.226, strength=0.081, temperature_exponent=6.44, width_factor=6.29),
    _Line(325.153, strength=3.66, temperature_exponent=1.6, width_factor=9.22),
    _Line(380, strength=25.37, temperature_exponent=1.09),
    _Line(448, strength=17.4, temperature_exponent=1.46),
    _Line(557, strength=844.6, temperature_exponent=0.17, image_ghz=557),
    _Line(752, strength=290, temperature_exponent=0.41, image_ghz=752),
    _Line(1780, strength=83328, temperature_exponent=0.99, image_ghz=1780),
)


def attenuation_db_per_km(
    f_ghz: Array, water_vapour_g_m3: Array, pressure_hpa: Array, temperature_c: Array
) -> Array:
    """Return γ_o + γ_w, the specific attenuation of dry air and water vapour, in dB/km."""
    r_p, r_t = pressure_hpa / 1013, 288 / (273 + temperature_c)
    return _dry_air(f_ghz, r_p, r_t) + _water_vapour(f_ghz, water_vapour_g_m3, r_p, r_t)


def _dry_air(f: Array, r_p: Array, r_t: Array) -> Array:
    """Return γ_o for f in GHz, and the pressure and temperature ratios r_p and r_t."""

    def phi(a: float, b: float, c: float, e: float) -> Array:
        return r_p**a * r_t**b * np.exp(c * (1 - r_p) + e * (1 - r_t))

    xi_1 = phi(0.0717, -1.8132, 0.0156, -1.6515)
    xi_2 = phi(0.5146, -4.6368, -0.1921, -5.7416)
    xi_3 = phi(0.3414, -6.5851, 0.2130, -8.5854)
    continuum = 7.2 * r_t**2.8 / (f**2 + 0.34 * r_p**2 * r_t**1.6)
    band = 0.62 * xi_3 / ((54 - f) ** (1.16 * xi_1) + 0.83 * xi_2)
    return 1e-3 * f**2 * r_p**2 * (continuum + band)


def _water_vapour(f: Array, rho: Array, r_p: Array, r_t: Array) -> Array:
    """Return γ_w for f in GHz and the vapour density ρ in g/m³."""
    eta_1 = 0.955 * r_p * r_t**0.68 + 0.006 * rho
    eta_2 = 0.735 * r_p * r_t**0.5 + 0.0353 * r_t**4 * rho
    total = 0
    for centre, strength, exponent, width, image in _WATER_LINES:
        eta = eta_2 if centre == 1780 else eta_1
        g = 1 if image is None else 1 + ((f - image) / (f + image)) ** 2
        shape = g / ((f - centre) ** 2 + width * eta**2)
        total = total + strength * eta * np.exp(exponent * (1 - r_t)) * shape
    return 1e-4 * f**2 * r_t**2.5 * rho * total
