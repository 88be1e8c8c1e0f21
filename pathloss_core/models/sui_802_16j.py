"""The SUI model as modified by IEEE 802.16j."""

from ..framework import Array, Evidence, model
from ..framework.elementwise import log10, where
from .free_space import exact_free_space_db
from .sui import (
    SUI_ENVIRONMENTS,
    SUI_RANGES,
    Terrain,
    distance_exponent,
    exponent_equation,
    sui_sigma_db,
)


@model(
    title="SUI (802.16j)",
    source="IEEE 802.16j's form of SUI, after Cho, Kim, Yang and Kang, MIMO-OFDM Wireless "
    "Communications with MATLAB, Wiley 2010",
    evidence=Evidence.VERIFIED,
    basis="Matches the code of Cho et al., the only implementation found. No IEEE text was seen.",
    valid={**SUI_RANGES, "distance_m": (0, 8_000)},
    includes_clutter=True,
    environments=SUI_ENVIRONMENTS,
    sigma=sui_sigma_db,
    equations=lambda options: [
        r"L = \begin{cases} 20\log\left(4\pi d/\lambda\right) & \text{if } d \le d_0 \\"
        r" 20\log\left(4\pi d_0/\lambda\right) + 10\gamma\log\left(d/100\right) + X"
        r" & \text{if } d > d_0 \end{cases}",
        r"d_0 = 100 \cdot 10^{-X/\left(10\gamma\right)}",
        r"X = 6\log\frac{f}{2000} - m\log\frac{h_m}{3}",
        r"m = \begin{cases} 10 & \text{if } h_m \le 3 \\ 20 & \text{if } h_m > 3 \end{cases}",
        exponent_equation(options.terrain),
    ],
)
def sui_802_16j(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    terrain: Terrain = "B",
) -> Array:
    """The SUI loss, with the reference distance moved to join free space without a step."""
    gamma = distance_exponent(terrain, tx_height_m)
    height_slope_db = where(rx_height_m <= 3, 10, 20)
    corrections_db = 6 * log10(frequency_mhz / 2000) - height_slope_db * log10(rx_height_m / 3)
    reference_m = 100 * 10 ** (-corrections_db / (10 * gamma))
    log_d = log10(distance_m / 100)
    near_db = exact_free_space_db(frequency_mhz, 100) + 20 * log_d
    far_db = exact_free_space_db(frequency_mhz, reference_m) + corrections_db + 10 * gamma * log_d
    return where(distance_m <= reference_m, near_db, far_db)
