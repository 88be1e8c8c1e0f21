"""The simplified extended Sakagami model."""

from ..framework import Array, Evidence, model
from ..framework.elementwise import log10


@model(
    title="Simplified Sakagami",
    source="K. Kitao and S. Ichitsubo, IEICE Trans. Commun. E91-B(6), 2008",
    evidence=Evidence.UNCONFIRMED,
    basis="No source was available to confirm the constants. ECC PT1(12)064 confirms only the "
    "variables, their units and the ranges.",
    valid={
        "frequency_mhz": (800, 8000),
        "distance_m": (100, 3_000),
        "tx_height_m": (10, 100),
        "rx_height_m": (1.5, 5),
        "building_height_m": (10, 30),
        "street_width_m": (5, 50),
    },
    includes_clutter=True,
    environments={"urban": [{}]},
    equations=[
        r"L = 54 + 40\log d - 30\log h_b + 21\log F + a",
        r"a = 11\log\frac{H}{20} - 7.1\log\frac{W}{20} - 5\log\frac{h_m}{1.5}",
    ],
)
def sakagami(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    building_height_m: Array = 20.0,
    street_width_m: Array = 20.0,
) -> Array:
    """The median NLOS loss in a city, from the height of its buildings and the width of streets."""
    corrections_db = (
        11 * log10(building_height_m / 20)
        - 7.1 * log10(street_width_m / 20)
        - 5 * log10(rx_height_m / 1.5)
    )
    at_1_m_db = 54 - 30 * log10(tx_height_m) + 21 * log10(frequency_mhz / 1000)
    return at_1_m_db + corrections_db + 40 * log10(distance_m)
