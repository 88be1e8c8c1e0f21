"""EPM-73, high-antenna branch."""

import numpy as np

from ..framework import Array, Derived, Evidence, model, require
from ..framework.elementwise import except_where, log10, maximum, minimum, where
from .free_space import exact_free_space_db

_HORIZON = Derived(
    "the radio horizon of tx_height_m and rx_height_m",
    "km",
    lambda tx_height_m, rx_height_m: np.sqrt(17 * tx_height_m) + np.sqrt(17 * rx_height_m),
)


@model(
    title="EPM-73",
    source="M. N. Lustgarten and J. A. Madison, IEEE Trans. EMC-19(3), 1977",
    evidence=Evidence.UNCONFIRMED,
    basis="No source was available to confirm the constants. "
    "The ranges are those of ECC PT1(12)064, §2.1.",
    valid={
        "frequency_mhz": (40, 10_000),
        "distance_m": (100, 1_000_000),
        "tx_height_m": (10, 3000),
        "rx_height_m": (1, 300),
        _HORIZON: (0, 89),  # beyond it the two forms of D1 no longer meet
    },
    includes_clutter=False,
    environments={"rural": [{}]},
    equations=[
        r"L = 20\log\frac{4\pi d}{\lambda} + \begin{cases} 5 & \text{if } D \le D_1 \\"
        r" 5 + 50\left(D - D_1\right)/\left(D_2 - D_1\right) & \text{if } D_1 < D \le D_2 \\"
        r" 55 + 20\log\left(D/D_2\right) & \text{if } D > D_2 \end{cases}",
        r"D_{los} = \sqrt{17 h_b} + \sqrt{17 h_m}, \quad x = h_b h_m f, \quad"
        r" A = \frac{2.08 \cdot 10^8 D_{los}}{1000 - 3.75 D_{los}}",
        r"D_1 = \begin{cases} 1.1 x/347000 & \text{if } x \le A \\"
        r" 1.1 D_{los}\min\left(0.6 + 1.08 \cdot 10^{-8} x, 0.9\right) & \text{if } x > A"
        r" \end{cases}",
        r"D_2 = D_{los} + \begin{cases} 163 - 48.3\log f & \text{if } f \le 160 \\"
        r" 91.8 - 16.1\log f & \text{if } f > 160 \end{cases}",
    ],
)
def epm73(
    *, frequency_mhz: Array, distance_m: Array, tx_height_m: Array, rx_height_m: Array
) -> Array:
    """The mean loss in the reflection, diffraction and troposcatter regions.

    The paper's sub-model for antennas that are low in wavelengths is not included.
    """
    d_km = distance_m / 1000
    los_km = _HORIZON.function(tx_height_m, rx_height_m)
    require(3.75 * los_km < 1000, _HORIZON.name, los_km, "below 266.7 km")
    # The reflection region ends at D1, and the diffraction region at D2.
    x = tx_height_m * rx_height_m * frequency_mhz
    a = 2.08e8 * los_km / (1000 - 3.75 * los_km)
    p = minimum(0.6 + 1.08e-8 * x, 0.9)
    d1_km = where(x <= a, 1.1 * x / 3.47e5, 1.1 * p * los_km)
    log_f = log10(frequency_mhz)
    d2_km = los_km + where(frequency_mhz <= 160, 163 - 48.3 * log_f, 91.8 - 16.1 * log_f)
    require(d2_km > d1_km, "frequency_mhz", frequency_mhz, "low enough for D2 to lie beyond D1")

    diffraction_db = 50 * (minimum(maximum(d_km, d1_km), d2_km) - d1_km) / (d2_km - d1_km)
    troposcatter_db = except_where(0, d_km > d2_km, lambda d, d2: 20 * log10(d / d2), d_km, d2_km)
    return exact_free_space_db(frequency_mhz, distance_m) + 5 + diffraction_db + troposcatter_db
