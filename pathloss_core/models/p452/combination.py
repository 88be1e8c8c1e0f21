"""The blend of the mechanisms into one loss, which P.452 and P.1812 share."""

from typing import NamedTuple

import numpy as np

from ...framework import Array
from ...framework.elementwise import where
from .atmosphere import time_interpolation
from .geometry import Horizons
from .line_of_sight import multipath_db


class Mechanisms(NamedTuple):
    """The losses to be blended, in dB."""

    l_fsg: Array  # free space, with any gases
    l_d50: Array  # diffraction, for the median Earth radius
    l_dbeta: Array  # and for the radius exceeded during β₀
    l_bs: Array  # troposcatter
    l_ba: Array  # ducting


def combine(
    mechanisms: Mechanisms,
    d_km: Array,
    horizons: Horizons,
    grazing: Array,
    p: Array,
    beta0: Array,
    sea_fraction: Array = 0,
) -> dict[str, Array]:
    """The loss and its terms. `grazing` is above 0 where the path counts as obstructed."""
    l_fsg, l_d50, l_dbeta, l_bs, l_ba = mechanisms
    l_0p = l_fsg + multipath_db(horizons.tx_km + horizons.rx_km, p)
    l_0beta = l_fsg + multipath_db(horizons.tx_km + horizons.rx_km, beta0)

    f_i = time_interpolation(p, beta0)
    l_dp = l_d50 + f_i * (l_dbeta - l_d50)
    l_bd50, l_bd = l_fsg + l_d50, l_0p + l_dp

    f_j = 0.5 * (1 - np.tanh(8 * grazing))
    f_k = 0.5 * (1 - np.tanh(0.075 * (d_km - 20)))
    over_land_db = (1 - sea_fraction) * l_dp
    l_minb0p = where(
        p < beta0, l_0p + over_land_db, l_bd50 + f_i * (l_0beta + over_land_db - l_bd50)
    )
    l_minbap = 2.5 * np.logaddexp(l_ba / 2.5, l_0p / 2.5)
    l_bda = where(l_minbap > l_bd, l_bd, l_minbap + f_k * (l_bd - l_minbap))
    l_bam = l_bda + f_j * (l_minb0p - l_bda)
    # -5 log(10^(-0.2 L_bs) + 10^(-0.2 L_bam)), in a form that cannot underflow.
    per_db = -0.2 * np.log(10)

    return {
        "loss_db": np.logaddexp(per_db * l_bs, per_db * l_bam) / per_db,
        "los_db": l_0p,
        "diffraction_median_db": l_d50,
        "diffraction_db": l_dp,
        "troposcatter_db": l_bs,
        "ducting_db": l_ba,
        "beta0_percent": beta0,
        "tx_horizon_m": 1000 * horizons.tx_km,
        "rx_horizon_m": 1000 * horizons.rx_km,
        "angular_distance_mrad": horizons.angular_distance_mrad,
    }
