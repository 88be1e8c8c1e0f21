"""The Okumura-Hata model."""

from typing import Literal

from ..framework import Array, Evidence, model
from ..framework.elementwise import log10, where
from . import hata_terms as hata


@model(
    title="Okumura-Hata",
    source="M. Hata, IEEE Trans. Veh. Technol. VT-29(3), 1980",
    evidence=Evidence.VERIFIED,
    basis="Matches ns-3. The paper was checked only through other implementations.",
    valid={"frequency_mhz": (150, 1500), **hata.HATA_GEOMETRY},
    includes_clutter=True,
    environments={
        "urban": [{"city_size": "medium"}, {"city_size": "large"}],
        "suburban": [{"environment": "suburban"}],
        "rural": [{"environment": "open"}],
    },
    equations=[
        r"L = 69.55 + 26.16\log f + G - a - K",
        hata.BASE_STATION_EQUATION,
        hata.MEDIUM_CITY_EQUATION,
        r"a = \begin{cases} a_M & \text{if medium city} \\"
        r" 8.29\left(\log\left(1.54 h_m\right)\right)^2 - 1.1 & \text{if large city, } f \le 200 \\"
        r" 3.2\left(\log\left(11.75 h_m\right)\right)^2 - 4.97 & \text{if large city, } f > 200"
        r" \end{cases}",
        r"K = \begin{cases} 0 & \text{if urban} \\ K_s & \text{if suburban} \\"
        r" K_o & \text{if open} \end{cases}",
        hata.SUBURBAN_EQUATION,
        hata.OPEN_AREA_EQUATION,
    ],
)
def okumura_hata(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    environment: Literal["urban", "suburban", "open"] = "urban",
    city_size: Literal["medium", "large"] = "medium",
) -> Array:
    """The median macrocell loss by Hata's fit to Okumura's measurements in Tokyo.

    The paper gives no large-city gain from 200 to 400 MHz. As in other implementations, the
    400 MHz form is used there.

    Parameters
    ----------
    city_size
        It selects the terminal's height gain. `medium` also stands for a small city.
    """
    if city_size == "medium":
        gain_db = hata.medium_city_gain_db(frequency_mhz, rx_height_m)
    else:
        vhf_gain_db = 8.29 * log10(1.54 * rx_height_m) ** 2 - 1.1
        gain_db = where(frequency_mhz <= 200, vhf_gain_db, hata.large_city_uhf_gain_db(rx_height_m))
    urban_db = (
        69.55
        + 26.16 * log10(frequency_mhz)
        - gain_db
        + hata.base_station_db(tx_height_m, log10(distance_m) - 3)
    )
    if environment == "suburban":
        return urban_db - hata.suburban_correction_db(frequency_mhz)
    if environment == "open":
        return urban_db - hata.open_area_correction_db(frequency_mhz)
    return urban_db
