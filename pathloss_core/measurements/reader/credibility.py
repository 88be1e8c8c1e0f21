"""Warnings about measurements that can hardly be basic transmission loss."""

import numpy as np
import pandas as pd

from ...framework import Array
from ...models.free_space import exact_free_space_db
from ...support.wording import counted, fixed, length
from .ledger import Ledger, line_ranges

# One ground reflection can gain 6 dB on free space, and a street canyon a little more.
_BELOW_DB = 10
_ABOVE_DB, _SHORT_RANGE_M = 60, 50
# Where the frequency is not known, the ends that give the data the benefit of the doubt.
_LOWEST_MHZ, _HIGHEST_MHZ = 30, 30_000


def check_credibility(data: pd.DataFrame, ledger: Ledger) -> None:
    distance_m, loss_db = data["distance_m"].to_numpy(), data["loss_db"].to_numpy()

    def excess_db(otherwise_mhz: float) -> Array:
        return loss_db - exact_free_space_db(
            np.asarray(data.get("frequency_mhz", otherwise_mhz)), distance_m
        )

    def warn(where: Array, severity: Array, text: str) -> None:
        if where.any():
            worst = np.where(where, severity, -np.inf).argmax()
            sheet = data["sheet"].iloc[worst] if "sheet" in data else None
            shown = where & (data["sheet"] == sheet).to_numpy() if sheet else where
            place = (f"sheet {sheet!r}, " if sheet else "") + line_ranges(
                data["line"].to_numpy()[shown]
            )
            ledger.warn(
                f"{counted(np.count_nonzero(where), 'row')} {text}; the worst has "
                f"{fixed(loss_db[worst])} dB at {length(distance_m[worst])} ({place})"
            )

    below_db, above_db = -excess_db(_LOWEST_MHZ), excess_db(_HIGHEST_MHZ)
    advice = "not credible as basic loss: check the units, the antenna patterns and the link budget"
    warn(below_db > _BELOW_DB, below_db, f"more than {_BELOW_DB} dB below free space, {advice}")
    warn(
        (above_db > _ABOVE_DB) & (distance_m <= _SHORT_RANGE_M),
        above_db,
        f"more than {_ABOVE_DB} dB above free space within {_SHORT_RANGE_M} m, {advice}",
    )
    if "saturated" in data:
        text = (
            "marked as saturated and kept, with a loss that is too high: min_distance_m can leave "
            "such rows out"
        )
        warn(data["saturated"].to_numpy(), distance_m, text)
    if "rx_lat" in data and (unplaced := data["rx_lat"].isna().sum()):
        ledger.warn(
            f"{counted(unplaced, 'row')} without a usable position, kept but left off the map"
        )
    for label in ("site", "cell"):
        if label in data and (count := data[label].nunique()) > 1:
            ledger.note(
                f"{count:,} {label}s are taken together; the option {label} selects among them"
            )
