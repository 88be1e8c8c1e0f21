"""ITU-R P.1411, §4.3.1: between two terminals near the ground."""

from typing import Literal

import numpy as np

from ...framework import Array, Evidence, model
from ...framework.elementwise import log10, normal_quantile, where

_SIGMA_DB = 7
_URBAN_DB = {"suburban": 0, "urban": 6.8, "dense_urban": 2.3}  # L_urban, as published


@model(
    title="ITU-R P.1411 street level",
    source="Recommendation ITU-R P.1411-13, §4.3.1",
    evidence=Evidence.VERIFIED,
    basis="Read in the Recommendation. Matches OFCOM's p1411, which has edition 11 and the same "
    "formulas.",
    valid={
        "frequency_mhz": (300, 3000),
        "distance_m": (0, 3000),
        "tx_height_m": (1.9, 3),
        "rx_height_m": (1.9, 3),
        "location_percent": (0.1, 100),
    },
    includes_clutter=True,
    equations=[
        r"V = 32.45 + 20\log f + 20\log D + 1.5624 \cdot 7\left(\sqrt{-2\ln\left(1 - q\right)}"
        r" - 1.1774\right), \quad q = \frac{p}{100}",
        r"N = 9.5 + 45\log f + 40\log D + L_{\text{urban}} + 7\,\Phi^{-1}\left(q\right)",
        r"c = \begin{cases} 212\left(\log q\right)^2 - 64\log q & \text{if } p < 45 \\"
        r" 79.2 - 70 q & \text{otherwise} \end{cases}",
        r"L = \begin{cases} V\left(d\right) & \text{if } d < c \\"
        r" N\left(d\right) & \text{if } d > c + w \\"
        r" V\left(c\right) + \left(N\left(c + w\right) - V\left(c\right)\right)\frac{d - c}{w}"
        r" & \text{otherwise} \end{cases}",
    ],
    percentile="location_percent",
)
def p1411_street_level(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    environment: Literal["urban", "suburban", "dense_urban"] = "urban",
    location_percent: Array = 50.0,
    transition_m: Array = 20.0,
    corner_m: Array = None,
) -> Array:
    """The site-general loss between two terminals at street level.

    The path is LOS up to a corner, and NLOS from `transition_m` beyond it. The heights do not
    enter. The range ends at 3000 MHz, so the 3.4-3.8 GHz band lies outside it.

    Parameters
    ----------
    transition_m
        The length over which the loss passes from LOS to NLOS.
    corner_m
        The distance to the corner. By default it follows from `location_percent`.
    """
    q, log_f = location_percent / 100, log10(frequency_mhz)

    def los_db(d_m: Array) -> Array:
        location_db = 1.5624 * _SIGMA_DB * (np.sqrt(-2 * np.log1p(-q)) - 1.1774)
        return 32.45 + 20 * log_f + location_db + 20 * log10(d_m / 1000)

    def nlos_db(d_m: Array) -> Array:
        location_db = _SIGMA_DB * normal_quantile(location_percent)
        return 9.5 + 45 * log_f + _URBAN_DB[environment] + location_db + 40 * log10(d_m / 1000)

    if corner_m is None:
        corner_m = where(location_percent < 45, 212 * log10(q) ** 2 - 64 * log10(q), 79.2 - 70 * q)
    start_db, end_db = los_db(corner_m), nlos_db(corner_m + transition_m)
    between_db = start_db + (end_db - start_db) * (distance_m - corner_m) / transition_m
    beyond_db = where(distance_m > corner_m + transition_m, nlos_db(distance_m), between_db)
    return where(distance_m < corner_m, los_db(distance_m), beyond_db)
