"""Errata of the source documents. An effect is the loss as printed minus that of the package."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...analysis.variants import GEOMETRY
from ...authoring.wording import span
from ...verification.errata import errata

__all__ = ["ecc_pt1", "ieee_contribution", "plugin_note"]

Rows = list[dict[str, Any]]
# The lowest and the highest value of each keyword that is varied.
Varied = Mapping[str, Sequence[float]] | None


def _in_words(*effects_db: float) -> str:
    if np.isnan(effects_db[0]):
        return "none on the loss"
    text = span(effects_db, sign=True)
    return "under 0.05 dB" if text == "0.0 dB" else text


def _rows(document: str, geometry: Sequence[Any], varied: Varied) -> Rows:
    link, varied = dict(zip(GEOMETRY, geometry, strict=True)), varied or {}
    axes = np.meshgrid(*(np.geomspace(low, high, 9) for low, high in varied.values()))
    widely = errata(document, **{**link, **dict(zip(varied, axes, strict=True))})
    rows = []
    for one, wide in zip(errata(document, **link).itertuples(), widely.itertuples(), strict=True):
        row = {"Place": one.place, "Kind": one.kind, "Printed": one.printed}
        row |= {"Should be": one.should_be, "Effect": _in_words(one.least_db, one.greatest_db)}
        if varied and not np.isnan(one.least_db):
            row["Range"] = _in_words(one.least_db, one.greatest_db, wide.least_db, wide.greatest_db)
        rows.append(row)
    return rows


def ecc_pt1(
    frequency_mhz: float,
    distance_m: float,
    tx_height_m: float,
    rx_height_m: float,
    *,
    varied: Varied = None,
) -> Rows:
    """Errata of ECC PT1(12)064, with their effect on this link and its range over `varied`."""
    return _rows("ecc_pt1", (frequency_mhz, distance_m, tx_height_m, rx_height_m), varied)


def ieee_contribution(*, varied: Varied = None) -> Rows:
    """Errata of the 802.16m contribution, at its own example: 1500-2000 MHz, 1 km, 50 m, 2 m."""
    return _rows("ieee_contribution", (np.array([1500.0, 2000.0]), 1000, 50, 2), varied)


def plugin_note(*, varied: Varied = None) -> Rows:
    """Errata of the plug-in note, at its 5000 MHz. Assumed: 5 km, 25 m and a 1.5 m terminal."""
    return _rows("plugin_note", (5000, 5000, 25, 1.5), varied)
