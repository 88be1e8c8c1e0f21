"""LOS propagation with its short-term effects: P.452 §4.1, and P.1812 §4.2."""

import numpy as np

from ...framework import Array
from ...framework.elementwise import log10


def free_space_db(constant_db: float, f_ghz: Array, length_km: Array) -> Array:
    """Return the free-space loss, with the constant that the edition has for GHz and km."""
    return constant_db + 20 * log10(f_ghz * length_km)


def edition_free_space_db(
    edition: int, f_ghz: Array, d_km: Array, rise_m: Array, gas_db_per_km: Array
) -> Array:
    """Return L_bfsg, free space with gases. From edition 17 on, it takes the slant distance."""
    if edition >= 17:
        constant_db, ray_km = 92.4, np.hypot(d_km, rise_m / 1000)
    else:
        constant_db, ray_km = 92.5, d_km
    return free_space_db(constant_db, f_ghz, ray_km) + gas_db_per_km * ray_km  # Eqs. (8), (9)


def multipath_db(horizons_km: Array, time_percent: Array) -> Array:
    """Return E_s, the correction for multipath and focusing. `horizons_km` is d_lt + d_lr."""
    return (1 - np.exp(-0.1 * horizons_km)) * (2.6 * log10(time_percent / 50))  # Eq. (10a)
