"""Tropospheric scatter."""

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
    """L_bs. `gains_dbi` is the sum of both antennas' gains."""
    frequency_db = 25 * log10(f_ghz) - 2.5 * log10(f_ghz / 2) ** 2
    coupling_db = 0.051 * np.exp(0.055 * gains_dbi)
    time_db = 10.1 * log10(50 / time_percent) ** 0.7
    path_db = 20 * log10(d_km) + 0.573 * angular_distance_mrad + gas_db_per_km * d_km
    return 190 + frequency_db - 0.15 * n0 + coupling_db - time_db + path_db
