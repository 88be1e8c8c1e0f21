"""The terrestrial clutter loss of Recommendation ITU-R P.2108: an added loss, not a path loss."""

import math

import numpy as np

from ..framework import Array, Evidence, model
from ..framework.elementwise import log10, minimum, normal_quantile

_LONG_SIGMA_DB, _SHORT_SIGMA_DB = 4, 6  # the deviations of L_l and L_s


@model(
    title="ITU-R P.2108 clutter",
    source="Recommendation ITU-R P.2108-1, §3.2",
    evidence=Evidence.VERIFIED,
    basis="Matches NTIA's proplib-p2108, through which alone the Recommendation was checked.",
    valid={"frequency_mhz": (500, 67_000), "distance_m": (250, math.inf)},
    includes_clutter=True,
    equations=[
        r"L_c = \min\left(T\left(D\right), T\left(2\right)\right), \quad"
        r" T = -5\log\left(u + v\right) + \Phi^{-1}\left(\frac{p}{100}\right)"
        r"\sqrt{\frac{16 u + 36 v}{u + v}}",
        r"u = 10^{-0.2 L_l}, \quad L_l = -2\log\left(10^{-5\log F - 12.5} + 10^{-16.5}\right)",
        r"v = 10^{-0.2 L_s}, \quad L_s = 32.98 + 23.9\log D + 3\log F",
    ],
    percentile="location_percent",
)
def p2108_clutter(
    *, frequency_mhz: Array, distance_m: Array, location_percent: Array = 50.0
) -> Array:
    """The loss that urban or suburban clutter adds at one end of a path.

    It is not exceeded at `location_percent` of the locations. `with_clutter` adds it to a model.
    """
    log_f = log10(frequency_mhz / 1000)
    long_db = -2 * log10(10 ** (-5 * log_f - 12.5) + 10**-16.5)  # L_l, for long paths
    u, deviate = 10 ** (-0.2 * long_db), normal_quantile(location_percent)

    def clutter_db(d_km: Array) -> Array:
        short_db = 32.98 + 3 * log_f + 23.9 * log10(d_km)  # L_s, for short paths
        v = np.exp(-0.2 * np.log(10) * short_db)  # 10^(-0.2 L_s)
        sigma_db = np.sqrt((_LONG_SIGMA_DB**2 * u + _SHORT_SIGMA_DB**2 * v) / (u + v))
        return -5 * log10(u + v) + deviate * sigma_db

    return minimum(clutter_db(distance_m / 1000), clutter_db(2))  # at most the loss at 2 km
