"""Line-of-sight propagation, with its short-term effects."""

import numpy as np

from ...framework import Array
from ...framework.elementwise import log10


def free_space_db(constant_db: float, f_ghz: Array, length_km: Array) -> Array:
    return constant_db + 20 * log10(f_ghz * length_km)


def multipath_db(horizons_km: Array, time_percent: Array) -> Array:
    """E_s: multipath and focusing. `horizons_km` is d_lt + d_lr."""
    return (1 - np.exp(-0.1 * horizons_km)) * (2.6 * log10(time_percent / 50))
