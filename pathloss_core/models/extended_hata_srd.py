"""Extended Hata for short-range devices, as in SEAMCAT."""

from ..framework import Array, Evidence, model
from ..framework.elementwise import maximum, minimum, where
from .extended_hata import (
    TERMINAL_GAIN_EQUATION,
    Environment,
    Roof,
    extended_hata_sigma_db,
    terminal_gain_db,
    unfloored_db,
)
from .free_space import slant_free_space_db


@model(
    title="Extended Hata SRD",
    source="CEPT SE24's variant of Report ITU-R SM.2028, in the form of SEAMCAT 5",
    evidence=Evidence.VERIFIED,
    basis="Matches SEAMCAT 5, through which alone the variant was checked.",
    valid={
        "frequency_mhz": (30, 3000),
        "distance_m": (0, 300),
        "tx_height_m": (0, 3),
        "rx_height_m": (0, 3),
    },
    includes_clutter=True,
    sigma=extended_hata_sigma_db,
    equations=[
        r"\text{As Extended Hata, with } b = a\left(h_b\right) \text{ and } h_m \ge 1",
        TERMINAL_GAIN_EQUATION,
    ],
)
def extended_hata_srd(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    environment: Environment = "urban",
    roof: Roof = "above",
) -> Array:
    """The median loss by Extended Hata between two low antennas, such as short-range devices.

    Both antennas get the terminal's height gain. The lower one counts as at least 1 m high, and
    free space is the lower limit only beyond 40 m.

    Parameters
    ----------
    environment
        The kind of area. SEAMCAT calls `open` rural.
    roof
        Whether the path runs above or below the roofs. It changes only the shadowing deviation.
    """
    base_m = maximum(tx_height_m, rx_height_m)
    mobile_m = maximum(1, minimum(tx_height_m, rx_height_m))
    base_gain_db = terminal_gain_db(frequency_mhz, base_m)
    loss_db = unfloored_db(frequency_mhz, distance_m, base_m, mobile_m, base_gain_db, environment)
    floor_db = slant_free_space_db(32.4, frequency_mhz, distance_m, tx_height_m - rx_height_m)
    return where((floor_db > loss_db) & (distance_m > 40), floor_db, loss_db)
