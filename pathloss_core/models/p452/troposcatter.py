"""Tropospheric scatter: P.452 §4.3, and P.1812 §4.4."""

import numpy as np

from ...framework import Array
from ...framework.elementwise import log10


def troposcatter_db(
    f_ghz: Array,
    d_km: Array,
    angular_distance_mrad: Array,
    time_percent: Array,
    n0: Array,
    gains_dbi: Array,
    gas_db_per_km: Array,
) -> Array:
    """Return P.452's L_bs. `gains_dbi` is the sum of both antennas' gains."""
    coupling_db = 0.051 * np.exp(0.055 * gains_dbi)  # Eq. (45b)
    return scatter_db(
        f_ghz,
        d_km,
        angular_distance_mrad,
        time_percent,
        n0,
        constant_db=190 + coupling_db,
        time_factor_db=10.1,
        gas_db_per_km=gas_db_per_km,
    )


def scatter_db(
    f_ghz: Array,
    d_km: Array,
    angular_distance_mrad: Array,
    time_percent: Array,
    n0: Array,
    constant_db: Array,
    time_factor_db: float,
    gas_db_per_km: Array = 0,
) -> Array:
    """Return L_bs by P.452's Eq. (45) or P.1812's Eq. (44), which differ in their constants."""
    frequency_db = 25 * log10(f_ghz) - 2.5 * log10(f_ghz / 2) ** 2  # P.452 Eq. (45a)
    time_db = time_factor_db * log10(50 / time_percent) ** 0.7
    path_db = 20 * log10(d_km) + 0.573 * angular_distance_mrad + gas_db_per_km * d_km
    return constant_db + frequency_db - 0.15 * n0 - time_db + path_db
