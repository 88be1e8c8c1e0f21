"""IEEE 802.11 model C, as in SEAMCAT."""

from typing import Any

from ..framework import Array, Evidence, model
from ..framework.elementwise import log10, minimum, where
from .free_space import slant_free_space_db


def _sigma_db(*, distance_m: Array, breakpoint_m: Array, **_: Any) -> Array:
    return where(distance_m <= breakpoint_m, 3.0, 5.0)


@model(
    title="IEEE 802.11 C",
    source="IEEE 802.11 model C as used in ECC Report 131, in the form of SEAMCAT 5",
    evidence=Evidence.VERIFIED,
    basis="Matches SEAMCAT 5, through which alone the Report was checked. The deviations, 3 and "
    "5 dB, are SEAMCAT's; its manual gives the Report's as 3 and 4 dB. No range is published.",
    valid={},
    includes_clutter=True,
    environments={"microcell": [{}], "indoor": [{}]},
    sigma=_sigma_db,
    equations=[
        r"L = \begin{cases} S\left(d\right) & \text{if } d \le d_{BP} \\"
        r" S\left(d_{BP}\right) + 35\log\left(d/d_{BP}\right) & \text{if } d > d_{BP} \end{cases}",
        r"S\left(d\right) = 32.44 + 20\log f"
        r" + 10\log\left(d^2 + \left(h_b - h_m\right)^2\right) - 60",
    ],
)
def ieee80211_c(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    breakpoint_m: Array = 5.0,
) -> Array:
    """The loss between two terminals: free space up to a breakpoint, then an exponent of 3.5.

    The slant distance enters only up to the breakpoint, so unequal heights add a loss that persists
    at every greater distance: 5.9 dB for 10 m and 1.5 m.

    Parameters
    ----------
    breakpoint_m
        The distance at which the exponent changes from 2 to 3.5.
    """
    near_m = minimum(distance_m, breakpoint_m)
    near_db = slant_free_space_db(32.44, frequency_mhz, near_m, tx_height_m - rx_height_m)
    return near_db + 35 * log10(distance_m / near_m)
