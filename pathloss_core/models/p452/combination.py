"""The blend of the mechanisms into one loss: P.452-17 §4.6, which P.1812 shares in its §4.6.

The equation numbers are P.452's.
"""

from typing import NamedTuple

import numpy as np

from ...framework import Array
from ...framework.elementwise import where
from .atmosphere import time_interpolation
from .geometry import Horizons
from .line_of_sight import multipath_db

THETA_MRAD = 0.3  # Θ, the range of angles over which LOS blends into diffraction
_XI = 0.8  # ξ, the slope of that blend
_D_SW_KM = 20  # d_sw, the distance around which diffraction blends into ducting
_KAPPA = 0.5  # κ, the slope of that blend
_ETA = 2.5  # η


class Mechanisms(NamedTuple):
    """The losses to be blended, in dB."""

    l_fsg: Array  # free space, with any gases
    l_d50: Array  # diffraction, for the median Earth radius
    l_dbeta: Array  # diffraction, for the radius that is exceeded for β₀ % of the time
    l_bs: Array  # troposcatter
    l_ba: Array  # ducting


def combine(
    mechanisms: Mechanisms,
    d_km: Array,
    horizons: Horizons,
    obstruction: Array,
    p: Array,
    beta0: Array,
    sea_fraction: Array = 0,
) -> dict[str, Array]:
    """Blend the mechanisms, and return the loss and its terms by name.

    `obstruction` is above 0 where the path counts as trans-horizon. It is S_tim − S_tr from
    P.452-16 on, and the angular distance θ less Θ in P.452-14 and P.1812.
    `p` and `beta0` are percentages of time.
    """
    l_fsg, l_d50, l_dbeta, l_bs, l_ba = mechanisms
    l_b0p = l_fsg + multipath_db(horizons.tx_km + horizons.rx_km, p)  # Eq. (11)
    l_b0beta = l_fsg + multipath_db(horizons.tx_km + horizons.rx_km, beta0)  # Eq. (12)

    f_i = time_interpolation(p, beta0)
    l_dp = l_d50 + f_i * (l_dbeta - l_d50)  # Eq. (42)
    l_bd50 = l_fsg + l_d50  # Eq. (43)
    l_bd = l_b0p + l_dp  # Eq. (44)

    f_j = 1 - 0.5 * (1 + np.tanh(3 * _XI / THETA_MRAD * obstruction))  # Eq. (58)
    f_k = 1 - 0.5 * (1 + np.tanh(3 * _KAPPA / _D_SW_KM * (d_km - _D_SW_KM)))  # Eq. (59)
    over_land_db = (1 - sea_fraction) * l_dp
    l_minb0p = where(  # Eq. (60)
        p < beta0, l_b0p + over_land_db, l_bd50 + f_i * (l_b0beta + over_land_db - l_bd50)
    )
    l_minbap = _ETA * np.logaddexp(l_ba / _ETA, l_b0p / _ETA)  # Eq. (61)
    l_bda = where(l_minbap > l_bd, l_bd, l_minbap + f_k * (l_bd - l_minbap))
    l_bam = l_bda + f_j * (l_minb0p - l_bda)  # Eq. (63)
    # Eq. (64) is -5 log(10^(-0.2 L_bs) + 10^(-0.2 L_bam)). This form of it cannot underflow.
    per_db = -0.2 * np.log(10)

    return {
        "loss_db": np.logaddexp(per_db * l_bs, per_db * l_bam) / per_db,
        "los_db": l_b0p,
        "diffraction_median_db": l_d50,
        "diffraction_db": l_dp,
        "troposcatter_db": l_bs,
        "ducting_db": l_ba,
        "beta0_percent": beta0,
        "tx_horizon_m": 1000 * horizons.tx_km,
        "rx_horizon_m": 1000 * horizons.rx_km,
        "angular_distance_mrad": horizons.angular_distance_mrad,
    }
