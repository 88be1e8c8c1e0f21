"""The model of ECC Report 33."""

from typing import Literal

from ..framework import Array, Evidence, model
from ..framework.elementwise import log10


@model(
    title="ECC-33",
    source="ECC Report 33 (2003)",
    evidence=Evidence.VERIFIED,
    basis="Matches Signal-Server. The Report was checked only through other implementations and "
    "the IEEE 802.16m contribution; the ranges are those of ECC PT1(12)064.",
    valid={
        "frequency_mhz": (700, 3500),
        "distance_m": (1_000, 10_000),
        "tx_height_m": (20, 200),
        "rx_height_m": (5, 10),
    },
    includes_clutter=True,
    environments={"urban": [{"environment": "medium_city"}, {"environment": "large_city"}]},
    equations=[
        r"L = A_{fs} + A_{bm} - G_b - G_r",
        r"A_{fs} = 92.4 + 20\log D + 20\log F",
        r"A_{bm} = 20.41 + 9.83\log D + 7.894\log F + 9.56\left(\log F\right)^2",
        r"G_b = \left(13.958 + 5.8\left(\log D\right)^2\right)\log\frac{h_b}{200}",
        r"G_r = \begin{cases} \left(42.57 + 13.7\log F\right)\left(\log h_m - 0.585\right)"
        r" & \text{if medium city} \\ 0.759 h_m - 1.862 & \text{if large city} \end{cases}",
    ],
)
def ecc33(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    environment: Literal["medium_city", "large_city"] = "medium_city",
) -> Array:
    """The median urban loss by Okumura's curves, extrapolated for fixed wireless access.

    The medium-city height gain is very steep: below its 5 m limit it soon adds tens of dB.
    """
    log_f = log10(frequency_mhz) - 3  # GHz
    log_d = log10(distance_m) - 3  # km
    # The terms are as §4 of the IEEE 802.16m contribution prints them, but for the large city.
    a_fs = 92.4 + 20 * log_f + 20 * log_d  # free space
    a_bm = 20.41 + 7.894 * log_f + 9.56 * log_f**2 + 9.83 * log_d  # the basic median loss
    g_b = log10(tx_height_m / 200) * (13.958 + 5.8 * log_d**2)  # the base station's height gain
    if environment == "medium_city":
        g_r = (42.57 + 13.7 * log_f) * (log10(rx_height_m) - 0.585)  # the terminal's gain
    else:
        g_r = 0.759 * rx_height_m - 1.862
    return a_fs + a_bm - g_b - g_r
