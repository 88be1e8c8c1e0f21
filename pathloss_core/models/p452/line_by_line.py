"""Specific gaseous attenuation by the line-by-line method of ITU-R P.676-11, Annex 1.

The Recommendation was checked only through other implementations. The equation numbers are those
that Py452 cites. The two CSV files beside this one hold the spectral lines, one in each row.
"""

import functools
from pathlib import Path

import numpy as np

from ...framework import Array, blocks

# Each point is evaluated at all spectral lines at once, so only a few points are taken at a time.
_POINTS_AT_ONCE = 256


def attenuation_db_per_km(
    f_ghz: Array, water_vapour_g_m3: Array, pressure_hpa: Array, temperature_c: Array
) -> Array:
    """Return γ_o + γ_w, the specific attenuation of dry air and water vapour, in dB/km.

    As in the ITU-R programs for P.452, `pressure_hpa` is taken as that of the dry air alone.
    """
    inputs = {
        "f_ghz": _scalar_if_constant(f_ghz),
        "water_vapour_g_m3": _scalar_if_constant(water_vapour_g_m3),
        "pressure_hpa": _scalar_if_constant(pressure_hpa),
        "temperature_c": _scalar_if_constant(temperature_c),
    }
    if not any(isinstance(value, np.ndarray) for value in inputs.values()):
        return _at_one_point(**inputs)
    shape = np.broadcast_shapes(*map(np.shape, inputs.values()))
    result = np.empty(shape)
    for block in blocks.split(shape, _POINTS_AT_ONCE):
        result[block] = _sum_of_lines(**blocks.part(inputs, shape, block))
    return result


def _scalar_if_constant(value: Array) -> Array:
    """Reduce an array of equal values, such as the humidity of inland paths, to one number."""
    if isinstance(value, np.ndarray) and value.size and value.min() == value.max():
        return value.flat[0]
    return value


def _sum_of_lines(
    f_ghz: Array, water_vapour_g_m3: Array, pressure_hpa: Array, temperature_c: Array
) -> Array:
    """Return γ in dB/km. A last axis is added for the spectral lines, and summed away."""
    f, rho, p, temperature_k = (
        np.expand_dims(value, -1)
        for value in (f_ghz, water_vapour_g_m3, pressure_hpa, temperature_c + 273.15)
    )
    theta = 300 / temperature_k
    e = rho * temperature_k / 216.7  # the vapour pressure in hPa, Eq. (4)
    dry_air = _oxygen(f, p, e, theta) + _dry_continuum(f, p, e, theta)
    return (0.182 * f * (dry_air + _water_vapour(f, p, e, theta)))[..., 0][()]  # Eqs. (1), (2)


_at_one_point = functools.lru_cache(maxsize=256)(_sum_of_lines)


def _oxygen(f: Array, p: Array, e: Array, theta: Array) -> Array:
    """Return the sum of S·F over the oxygen lines."""
    centre_ghz, a1, a2, a3, a4, a5, a6 = _spectral_lines("oxygen")
    strength = a1 * 1e-7 * p * theta**3 * np.exp(a2 * (1 - theta))  # Eq. (3)
    width = a3 * 1e-4 * (p * theta ** (0.8 - a4) + 1.1 * e * theta)  # Eq. (6a)
    width = np.sqrt(width**2 + 2.25e-6)  # Eq. (6b)
    delta = (a5 + a6 * theta) * 1e-4 * (p + e) * theta**0.8  # Eq. (7)
    return np.sum(strength * _line_shape(f, centre_ghz, width, delta), axis=-1, keepdims=True)


def _water_vapour(f: Array, p: Array, e: Array, theta: Array) -> Array:
    """Return the sum of S·F over the water-vapour lines."""
    centre_ghz, b1, b2, b3, b4, b5, b6 = _spectral_lines("water_vapour")
    strength = b1 * 0.1 * e * theta**3.5 * np.exp(b2 * (1 - theta))  # Eq. (3)
    width = b3 * 1e-4 * (p * theta**b4 + b5 * e * theta**b6)  # Eq. (6a)
    doppler = 2.1316e-12 * centre_ghz**2 / theta
    width = 0.535 * width + np.sqrt(0.217 * width**2 + doppler)  # Eq. (6b)
    return np.sum(strength * _line_shape(f, centre_ghz, width, 0), axis=-1, keepdims=True)


def _line_shape(f: Array, centre_ghz: Array, width: Array, delta: Array) -> Array:
    """Return the line-shape factor F of Eq. (5)."""
    below, above = centre_ghz - f, centre_ghz + f
    resonance = (width - delta * below) / (below**2 + width**2)
    image = (width - delta * above) / (above**2 + width**2)
    return f / centre_ghz * (resonance + image)


def _dry_continuum(f: Array, p: Array, e: Array, theta: Array) -> Array:
    """Return the continuum of dry air, Eq. (8)."""
    d = 5.6e-4 * (p + e) * theta**0.8  # Eq. (9)
    debye = 6.14e-5 * d / (d**2 + f**2)
    nitrogen = 1.4e-12 * p * theta**1.5 / (1 + 1.9e-5 * f**1.5)
    return f * p * theta**2 * (debye + nitrogen)


@functools.cache
def _spectral_lines(gas: str) -> Array:
    """Return the columns of a gas's table: the lines' frequencies and their six coefficients."""
    path = Path(__file__).with_name(f"{gas}_lines.csv")
    return np.loadtxt(path, delimiter=",", skiprows=1, unpack=True, encoding="utf-8").copy()
