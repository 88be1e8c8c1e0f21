"""Doubts whether a log's level is the quantity that the link budget assumes."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ...framework import Array
from ..options import ReadOptions, option
from . import technologies
from .columns import ColumnChoice, is_whole_carrier
from .import_log import DOUBT, REFUSAL, ImportLog
from .labels import where_label
from .layout import Layout
from .names import Name, is_of_something_else
from .settings import Settings

_NEGATIVE = re.compile(r"[-−][0.,]*[1-9]")
_GIVE_RS_EIRP = f"give {option('rs_eirp_dbm')}, the EIRP of one reference-signal element"


def warn_of_unused_technologies(sample: pd.DataFrame, log: ImportLog) -> None:
    """Warn of a column of technologies that was overlooked because its first rows are blank."""
    for heading, column in sample.items():
        if not is_of_something_else(str(heading)) and technologies.count_technologies(column):
            log.warn(
                f"column {heading!r} holds radio technologies further down, and is not used: head "
                "it technology, since a level on LTE or NR is usually RSRP"
            )


def report_phone_estimate(choice: ColumnChoice, settings: Settings) -> None:
    """Warn if a log has RSRP but its column of path loss is read, or note that it is not read."""
    log = settings.log
    if settings.options.loss_column or not (estimate := choice.loss_beside_rsrp):
        return
    doubt = (
        f"{estimate.name.text!r} may be the phone's own estimate, which lacks the antenna's gain"
    )
    if choice.source == "loss_db":
        log.warn(
            f"{doubt}: give {option('rs_eirp_dbm')} to read RSRP instead, or "
            f"{option('loss_column')} to confirm it"
        )
    else:
        log.note(f"{doubt}, so it is read only if {option('loss_column')} names it")


def level_doubts(
    name: Name, layout: Layout, labels: dict[str, Any], options: ReadOptions
) -> dict[str, Array]:
    """Mark the rows whose level, in the column `name`, may not fit the EIRP that was given.

    RSRP needs the power of one resource element, and any other level that of the whole carrier.
    """
    technology, logged_as_rsrp = labels.get("technology"), "rsrp" in name.text.casefold()
    if name.role == "rsrp_dbm" and technology is not None and not logged_as_rsrp:
        text = (
            f"on a technology that is not recognised as LTE or NR, yet {name.text!r} is read as "
            f"RSRP there: remove such rows, or give {option('technology')} if all are LTE or NR"
        )
        return {DOUBT + text: technologies.is_unrecognised(technology)}
    if name.role != "level_dbm":
        return {}
    has_rsrp = any(each.role == "rsrp_dbm" and not each.empty for each in layout.names)
    on_4g_5g = has_rsrp if technology is None else technologies.is_lte_or_nr(technology)
    if is_whole_carrier(name):
        return _rssi_doubts(name, on_4g_5g, has_rsrp, labels.get("snr"))
    text = (
        f"on LTE or NR, where {name.text!r} is usually RSRP, and the carrier's EIRP makes the loss "
        f"some 30 dB too high: {_GIVE_RS_EIRP}"
    )
    if options.level_column:
        return {DOUBT + text: on_4g_5g}
    return {f"{REFUSAL}{text}; or {option('level_column')} if it is the carrier's level": on_4g_5g}


def _rssi_doubts(
    name: Name, on_4g_5g: Array, has_rsrp: bool, snr: pd.Categorical | None
) -> dict[str, Array]:
    """Mark the rows whose RSSI includes other cells (LTE and NR), or is mostly noise (LoRa)."""
    remedy = _GIVE_RS_EIRP if has_rsrp else f"export it from the logger, and {_GIVE_RS_EIRP}"
    text = (
        f"on LTE or NR, where {name.text!r} holds other cells' power and varies with the traffic: "
        f"to read RSRP, {remedy}"
    )
    doubts = {DOUBT + text: on_4g_5g}
    if snr is not None:
        text = (
            f"below the noise (a negative SNR), where {name.text!r} is mostly noise and the loss "
            "comes out too low: add a column with the sum of the two, and name it as "
            f"{option('level_column')}"
        )
        doubts[DOUBT + text] = np.where(on_4g_5g, False, where_label(snr, _NEGATIVE.match))
    return doubts
