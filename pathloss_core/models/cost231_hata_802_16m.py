"""COST-231 Hata with the seven environments of the IEEE 802.16m contribution."""

from typing import Literal

from ..framework import Array, Evidence, Options, model
from . import hata_terms as hata
from .cost231_hata import COST231_RANGES, cost231_basic_db


def _evidence(options: Options) -> Evidence:
    """Grade as documented the environments whose offset only the contribution gives."""
    by_offset = ("urban_indoor_large_city", "rural_indoor_quasi_open", "rural_quasi_open")
    return Evidence.DOCUMENTED if options.environment in by_offset else Evidence.VERIFIED


@model(
    title="COST-231 Hata (802.16m)",
    source="Jan et al., Comparison of Propagation Path Loss Models, IEEE 802.16 TGm, July 2007, §2",
    evidence=_evidence,
    basis="Four environments match LLAMAComm. The two indoor ones and rural quasi-open add fixed "
    "offsets that only the contribution gives, so they are graded documented.",
    valid=COST231_RANGES,
    includes_clutter=True,
    # Its outdoor urban and suburban cases repeat cost231_hata's medium city and metropolitan.
    environments={
        "suburban": [{"environment": "suburban"}],
        "rural": [{"environment": "rural_quasi_open"}, {"environment": "rural_open"}],
    },
    equations=[
        r"L = 46.3 + 33.9\log f + G - a - R",
        hata.BASE_STATION_EQUATION,
        r"a = \begin{cases} a_M - 15 & \text{if urban indoor} \\"
        r" a_M & \text{if urban or suburban} \\ 0 & \text{if rural} \end{cases}",
        r"R = \begin{cases} -3 & \text{if large city} \\ 0 & \text{if small city or suburban} \\"
        r" K_o - 15 & \text{if rural indoor} \\ K_o - 5 & \text{if rural, quasi-open} \\"
        r" K_o & \text{if rural, open} \end{cases}",
        hata.MEDIUM_CITY_EQUATION,
        hata.OPEN_AREA_EQUATION,
    ],
)
def cost231_hata_802_16m(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    environment: Literal[
        "urban_indoor_large_city",
        "urban_large_city",
        "urban_small_city",
        "suburban",
        "rural_indoor_quasi_open",
        "rural_quasi_open",
        "rural_open",
    ] = "urban_small_city",
) -> Array:
    """The median loss by COST-231 Hata, in the seven environments of an IEEE 802.16m contribution.

    Its `suburban` has no correction, and its rural cases have no terminal height gain.
    """
    a_m = hata.medium_city_gain_db(frequency_mhz, rx_height_m)
    k_o = hata.open_area_correction_db(frequency_mhz)
    # Each environment has a terminal height gain a and a correction R. Both are subtracted.
    a, r = {
        "urban_indoor_large_city": (a_m - 15, -3),  # Eq. (2)
        "urban_large_city": (a_m, -3),  # Eq. (3)
        "urban_small_city": (a_m, 0),  # Eq. (4)
        "suburban": (a_m, 0),  # Eq. (5)
        "rural_indoor_quasi_open": (0, k_o - 15),
        "rural_quasi_open": (0, k_o - 5),
        "rural_open": (0, k_o),
    }[environment]
    return cost231_basic_db(frequency_mhz, distance_m, tx_height_m) - (a + r)  # Eq. (1)
