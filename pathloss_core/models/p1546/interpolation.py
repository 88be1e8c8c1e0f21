"""Field strength at the clutter's height: from the nominal curves to any path."""

from collections.abc import Callable

import numpy as np

from ...framework import Array
from ...framework.elementwise import maximum, minimum, where
from ..smooth_earth import knife_edge_db
from .curves import NOMINAL_HEIGHTS_M, NOMINAL_KM, NOMINAL_MHZ, NOMINAL_PERCENT, tabulated_field

_K_NU = np.array([1.35, 3.31, 6.0])  # at the nominal frequencies


def edge_db(nu: Array) -> Array:
    """J(ν)."""
    return knife_edge_db(nu, lowest_nu=-0.7806)


def normal_deviate(percent: Array) -> Array:
    """Q_i(x), in the Recommendation's approximation."""
    u = np.sqrt(-2 * np.log(minimum(percent, 100 - percent) / 100))
    numerator = 2.515517 + u * (0.802853 + u * 0.010328)
    deviate = u - numerator / (1 + u * (1.432788 + u * (0.189269 + u * 0.001308)))
    return where(percent <= 50, deviate, -deviate)


def _bracket(nominal: Array, value: Array, scale: Callable[[Array], Array]) -> tuple[Array, Array]:
    """The nominal point below the value, and the weight of the next. The end segments extend."""
    index = np.searchsorted(nominal[1:-1], value, side="right")
    scaled = scale(nominal)
    return index, (scale(value) - scaled[index]) / np.diff(scaled)[index]


def _between(at: Callable[[Array], Array], bracket: tuple[Array, Array]) -> Array:
    index, weight = bracket
    lower = at(index)
    return lower + weight * (at(index + 1) - lower)


def field_at_clutter_height(
    frequency_mhz: Array, d_km: Array, h1_m: Array, time_percent: Array, ceiling: Array
) -> Array:
    """Interpolate in distance, height, frequency and time, in that order."""
    table = tabulated_field()
    by_distance = _bracket(NOMINAL_KM, d_km, np.log10)
    by_height = _bracket(NOMINAL_HEIGHTS_M, maximum(h1_m, 10), np.log10)
    by_frequency = _bracket(NOMINAL_MHZ, frequency_mhz, np.log10)

    def at_nominal_frequency(i_f: Array, i_t: Array) -> Array:
        def at_nominal_height(i_h: Array) -> Array:
            return _between(lambda i_d: table[i_f, i_t, i_d, i_h], by_distance)

        field = minimum(_between(at_nominal_height, by_height), ceiling)
        if np.all(h1_m >= 10):
            return field
        low = _below_10_m(at_nominal_height(0), at_nominal_height(1), h1_m, _K_NU[i_f])
        return where(h1_m >= 10, field, low)

    def at_nominal_time(i_t: Array) -> Array:
        field = _between(lambda i_f: at_nominal_frequency(i_f, i_t), by_frequency)
        return where(frequency_mhz > 2000, minimum(field, ceiling), field)

    return _between(at_nominal_time, _bracket(NOMINAL_PERCENT, time_percent, normal_deviate))


def _below_10_m(e_10: Array, e_20: Array, h1_m: Array, k_nu: Array) -> Array:
    def buried_db(height_m: Array) -> Array:
        return 6.03 - edge_db(k_nu * np.degrees(np.arctan(-height_m / 9000)))

    e_zero = e_10 + 0.5 * (e_10 - e_20 + buried_db(-10))
    return where(h1_m >= 0, e_zero + 0.1 * h1_m * (e_10 - e_zero), e_zero + buried_db(h1_m))
