"""What each erratum of the source documents does to a loss.

The errata are listed in `reference_data/documents/errata.csv`, whose column `effect` names one of
the calculations here. An effect is the loss as printed minus the loss that this package gives.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..framework import Array
from ..models import hata_terms
from ..models.catalogue import MODELS
from ..models.cost231_hata import cost231_basic_db
from ..models.free_space import exact_free_space_db
from ..support.bundled import REFERENCE_DATA
from ..support.wording import listed

Link = dict[str, Array]

_FILE = REFERENCE_DATA / "documents" / "errata.csv"
_CONTRIBUTION = "cost231_hata_802_16m"


def errata(document: str, **link: Array) -> pd.DataFrame:
    """List the errata of a source document, with the effect of each on the loss of your links.

    Parameters
    ----------
    document : {"ecc_pt1", "ieee_contribution", "plugin_note"}
        ECC PT1(12)064, the IEEE 802.16m contribution, or the note on SEAMCAT's plug-ins.
    **link
        `frequency_mhz`, `distance_m`, `tx_height_m` and `rx_height_m`. Arrays broadcast, and
        stand for several links.

    Returns
    -------
    pandas.DataFrame
        One row for each erratum: its `place`, its `kind`, what is `printed`, what it
        `should_be`, and `effect`, a short name that stays the same. `least_db` and `greatest_db`
        give the loss as printed minus the right loss, over all the links. These three are empty
        for an erratum that changes no loss. `attrs["file"]` is the path of the list.
    """
    table = pd.read_csv(_FILE, encoding="utf-8")
    if document not in set(table["document"]):
        known = listed(table["document"].unique(), "or")
        raise ValueError(f"document={document!r} is not allowed: it must be {known}")
    table = table[table["document"] == document].reset_index(drop=True)
    effects_db = table["effect"].dropna().map(lambda name: _EFFECTS[name](link))
    table = table.assign(least_db=effects_db.map(np.min), greatest_db=effects_db.map(np.max))
    table.attrs["file"] = _FILE
    return table


def _loss_db(model: str, link: Link, **options: Any) -> Array:
    return MODELS[model].evaluate(**{**link, **options}).loss_db


def _change_db(model: str, printed: dict[str, Any], link: Link, **options: Any) -> Array:
    """Return what the printed inputs or options add to the model's loss."""
    return _loss_db(model, link, **{**options, **printed}) - _loss_db(model, link, **options)


def _unit_slip_db(model: str, link: Link, **factors: float) -> Array:
    printed = {name: factor * np.asarray(link[name]) for name, factor in factors.items()}
    return _change_db(model, printed, link)


def _f1402_in_km_db(link: Link) -> Array:
    def excess_db(distance_m: Array) -> Array:
        total_db = _loss_db("f1402", link, distance_m=distance_m, tx_height_m=10, rx_height_m=2)
        return total_db - exact_free_space_db(link["frequency_mhz"], distance_m)

    return excess_db(np.divide(link["distance_m"], 1e3)) - excess_db(link["distance_m"])


def _b1_in_hz_db(link: Link) -> Array:
    # So far out that the mistaken frequency does not also move the link across the breakpoint.
    far_link = {**link, "scenario": "B1", "condition": "LOS", "distance_m": 1e20}
    return _unit_slip_db("winner2", far_link, frequency_mhz=1e9)


def _ericsson_terminal_db(link: Link) -> Array:
    """Return 3.2 [log(11.75 h)]² minus 3.2 log[(11.75 h)²]."""
    height_m = np.asarray(link["rx_height_m"])
    squared_log_db = hata_terms.large_city_uhf_gain_db(height_m) + 4.97
    return squared_log_db - 3.2 * np.log10((11.75 * height_m) ** 2)


def _urban_legend_db(environment: str, link: Link) -> Array:
    """The contribution's equation (1) with its legend's R = 3 dB, against its own equation."""
    without_r_db = _loss_db(_CONTRIBUTION, link, environment="urban_small_city")
    return without_r_db - 3 - _loss_db(_CONTRIBUTION, link, environment=environment)


def _rural_legend_db(environment: str, link: Link) -> Array:
    """The same with R = 0 dB. The contribution gives rural terminals no height gain."""
    without_r_db = cost231_basic_db(link["frequency_mhz"], link["distance_m"], link["tx_height_m"])
    return without_r_db - _loss_db(_CONTRIBUTION, link, environment=environment)


def _against_usual_cost231_db(environment: str, link: Link) -> Array:
    usual_db = _loss_db("cost231_hata", link, environment=environment)
    return _loss_db(_CONTRIBUTION, link, environment=environment) - usual_db


def _fixed_breakpoint_db(scenario: str, heights_m: list[float], link: Link) -> Array:
    """The note's breakpoint of 1000 m, at its base station heights and beyond both breakpoints."""
    far_link = {**link, "scenario": scenario, "condition": "LOS", "distance_m": 5000}
    plotted = {"breakpoint_m": 1000}
    return np.array([_change_db("winner1", plotted, far_link, tx_height_m=h) for h in heights_m])


_EFFECTS: dict[str, Callable[[Link], Array]] = {
    "sui_height_ab": partial(_change_db, "sui", {"as_printed": True}, terrain="B"),
    "sui_height_c": partial(_change_db, "sui", {"as_printed": True}, terrain="C"),
    "ecc33_distance": partial(_unit_slip_db, "ecc33", distance_m=1e3),
    "ecc33_frequency": partial(_unit_slip_db, "ecc33", frequency_mhz=1e3),
    "ecc33_both": partial(_unit_slip_db, "ecc33", distance_m=1e3, frequency_mhz=1e3),
    "f1402_distance": _f1402_in_km_db,
    "winner2_b1_frequency": _b1_in_hz_db,
    "winner2_c2_frequency": partial(_unit_slip_db, "winner2", frequency_mhz=1e9),
    "ericsson_terminal": _ericsson_terminal_db,
    "ericsson_rural": partial(_change_db, "ericsson9999", {"environment": "rural"}),
    "legend_large_city": partial(_urban_legend_db, "urban_large_city"),
    "legend_small_city": partial(_urban_legend_db, "urban_small_city"),
    "legend_quasi_open": partial(_rural_legend_db, "rural_quasi_open"),
    "legend_open": partial(_rural_legend_db, "rural_open"),
    "rural_terminal_gain": partial(_against_usual_cost231_db, "rural_open"),
    "suburban_loss": partial(_against_usual_cost231_db, "suburban"),
    "shadow_loss": lambda link: 9.0,  # the example's "shadow loss", if it is added to the median
    "c1_breakpoint": partial(_fixed_breakpoint_db, "C1", [11.7]),
    "d1_breakpoint": partial(_fixed_breakpoint_db, "D1", [19, 25]),
    "winner_phase": lambda link: _loss_db("winner1", link) - _loss_db("winner2", link),
    "water_vapour": partial(
        _change_db, "spherical_diffraction", {"water_vapour_g_m3": 3}, water_vapour_g_m3=7.5
    ),
}
