"""The field strength at the clutter's height, interpolated from the nominal curves."""

from collections.abc import Callable

import numpy as np

from ...framework import Array
from ...framework.elementwise import maximum, minimum, where
from ..smooth_earth import knife_edge_db
from .curves import NOMINAL_HEIGHTS_M, NOMINAL_KM, NOMINAL_MHZ, NOMINAL_PERCENT, tabulated_field

_K_NU = np.array([1.35, 3.31, 6.0])  # K_ν at 100, 600 and 2000 MHz


def edge_db(nu: Array) -> Array:
    """Return J(ν), the knife-edge loss, with this Recommendation's lower limit of ν."""
    return knife_edge_db(nu, lowest_nu=-0.7806)


def normal_deviate(percent: Array) -> Array:
    """Return Q_i, the approximate value that a normal variable exceeds in this share of cases."""
    u = np.sqrt(-2 * np.log(minimum(percent, 100 - percent) / 100))
    numerator = 2.515517 + u * (0.802853 + u * 0.010328)
    deviate = u - numerator / (1 + u * (1.432788 + u * (0.189269 + u * 0.001308)))
    return where(percent <= 50, deviate, -deviate)


def _bracket(nominal: Array, value: Array, scale: Callable[[Array], Array]) -> tuple[Array, Array]:
    """Return the index of the nominal point below the value, and the weight of the next point.

    The weight is linear in `scale` of the value. Beyond the first and last point it extrapolates.
    """
    index = np.searchsorted(nominal[1:-1], value, side="right")
    scaled = scale(nominal)
    return index, (scale(value) - scaled[index]) / np.diff(scaled)[index]


def _between(at: Callable[[Array], Array], bracket: tuple[Array, Array]) -> Array:
    """Interpolate between `at(index)` and `at(index + 1)`."""
    index, weight = bracket
    lower = at(index)
    return lower + weight * (at(index + 1) - lower)


def field_at_clutter_height(
    frequency_mhz: Array, d_km: Array, h1_m: Array, time_percent: Array, max_field: Array
) -> Array:
    """Interpolate the curves in distance, height, frequency and time, in that order."""
    table = tabulated_field()
    by_distance = _bracket(NOMINAL_KM, d_km, np.log10)
    by_height = _bracket(NOMINAL_HEIGHTS_M, maximum(h1_m, 10), np.log10)
    by_frequency = _bracket(NOMINAL_MHZ, frequency_mhz, np.log10)

    def at_nominal_frequency(i_f: Array, i_t: Array) -> Array:
        def at_nominal_height(i_h: Array) -> Array:
            return _between(lambda i_d: table[i_f, i_t, i_d, i_h], by_distance)

        field = minimum(_between(at_nominal_height, by_height), max_field)
        if np.all(h1_m >= 10):
            return field
        low = _below_10_m(at_nominal_height(0), at_nominal_height(1), h1_m, _K_NU[i_f])
        return where(h1_m >= 10, field, low)

    def at_nominal_time(i_t: Array) -> Array:
        field = _between(lambda i_f: at_nominal_frequency(i_f, i_t), by_frequency)
        return where(frequency_mhz > 2000, minimum(field, max_field), field)

    return _between(at_nominal_time, _bracket(NOMINAL_PERCENT, time_percent, normal_deviate))


def _below_10_m(e_10: Array, e_20: Array, h1_m: Array, k_nu: Array) -> Array:
    """Return the field for h₁ below 10 m, from the fields for 10 m and 20 m."""

    def negative_height_db(height_m: Array) -> Array:
        """Return the correction for a negative h₁, an antenna below the surrounding terrain."""
        return 6.03 - edge_db(k_nu * np.degrees(np.arctan(-height_m / 9000)))

    e_zero = e_10 + 0.5 * (e_10 - e_20 + negative_height_db(-10))
    return where(
        h1_m >= 0, e_zero + 0.1 * h1_m * (e_10 - e_zero), e_zero + negative_height_db(h1_m)
    )
