"""The rural model of Recommendation ITU-R F.1402."""

from ..framework import Array, Evidence, model
from ..framework.elementwise import log10
from .free_space import exact_free_space_db


@model(
    title="ITU-R F.1402",
    source="Recommendation ITU-R F.1402 (1999)",
    evidence=Evidence.UNCONFIRMED,
    basis="No source was available to confirm the constants. ECC PT1(12)064 confirms only the "
    "variables and the ranges.",
    valid={
        "frequency_mhz": (1900, 1900),
        "distance_m": (100, 5_000),
        "tx_height_m": (10, 20),
        "rx_height_m": (2, 10),
    },
    includes_clutter=True,
    environments={"rural": [{}]},
    equations=[
        r"L = 20\log\frac{4\pi d}{\lambda} + L_a",
        r"L_a = \left(52.53 - 36.45\log\left(h_b + h_m\right)\right)\log d"
        r" + 61.93\log\left(h_b + h_m\right) - 89.24",
    ],
)
def f1402(
    *, frequency_mhz: Array, distance_m: Array, tx_height_m: Array, rx_height_m: Array
) -> Array:
    """The free-space loss plus a rural excess loss, derived at 1900 MHz.

    The excess is negative once the heights add up to more than 27.6 m. It is not clamped.
    """
    log_s = log10(tx_height_m + rx_height_m)
    excess_db = 61.93 * log_s - 89.24 + (52.53 - 36.45 * log_s) * log10(distance_m)
    return exact_free_space_db(frequency_mhz, distance_m) + excess_db
