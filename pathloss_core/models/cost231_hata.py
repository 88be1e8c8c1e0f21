"""COST-231 Hata in its usual form."""

from typing import Literal

from ..framework import Array, Evidence, model
from ..framework.elementwise import log10
from . import hata_terms as hata

COST231_RANGES = {"frequency_mhz": (1500, 2000), **hata.HATA_GEOMETRY}


def cost231_basic_db(frequency_mhz: Array, distance_m: Array, tx_height_m: Array) -> Array:
    """Return the loss before the terminal's height gain and the environment's correction."""
    base_station_db = hata.base_station_db(tx_height_m, log10(distance_m) - 3)
    return 46.3 + 33.9 * log10(frequency_mhz) + base_station_db


@model(
    title="COST-231 Hata",
    source="COST 231 Final Report, EUR 18957, 1999, chapter 4",
    evidence=Evidence.VERIFIED,
    basis="Matches LLAMAComm and deep-EE-opt. The Report was checked only through them and the "
    "IEEE 802.16m contribution.",
    valid=COST231_RANGES,
    includes_clutter=True,
    environments={
        "urban": [{"environment": "medium_city"}, {"environment": "metropolitan"}],
        "suburban": [{"environment": "suburban"}],
        "rural": [{"environment": "rural_quasi_open"}, {"environment": "rural_open"}],
    },
    equations=[
        r"L = 46.3 + 33.9\log f + G - a_M + C",
        hata.BASE_STATION_EQUATION,
        hata.MEDIUM_CITY_EQUATION,
        r"C = \begin{cases} 0 & \text{if medium city} \\ 3 & \text{if metropolitan} \\"
        r" -K_s & \text{if suburban} \\ 5 - K_o & \text{if rural, quasi-open} \\"
        r" -K_o & \text{if rural, open} \end{cases}",
        hata.SUBURBAN_EQUATION,
        hata.OPEN_AREA_EQUATION,
    ],
)
def cost231_hata(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    environment: Literal[
        "medium_city", "metropolitan", "suburban", "rural_quasi_open", "rural_open"
    ] = "medium_city",
) -> Array:
    """The median loss by Hata's formula extended to 2 GHz, for a base station above the roofs.

    Parameters
    ----------
    environment
        The kind of area. Only `medium_city` and `metropolitan` are COST 231's own. The others
        borrow Hata's corrections.
    """
    match environment:
        case "medium_city":
            correction_db: Array = 0
        case "metropolitan":
            correction_db = 3
        case "suburban":
            correction_db = -hata.suburban_correction_db(frequency_mhz)
        case "rural_quasi_open":
            correction_db = 5 - hata.open_area_correction_db(frequency_mhz)
        case "rural_open":
            correction_db = -hata.open_area_correction_db(frequency_mhz)
    gain_db = hata.medium_city_gain_db(frequency_mhz, rx_height_m)
    return cost231_basic_db(frequency_mhz, distance_m, tx_height_m) + (correction_db - gain_db)
