"""One sheet, or one text file, as a table in our units."""

import contextlib
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.variants import ALL_ENVIRONMENTS
from ...framework import Array
from ...support.wording import number
from ..options import ReadOptions
from . import quantities
from .body import Body
from .columns import choose_columns
from .layout import Layout
from .ledger import Ledger
from .names import LOSS_SOURCES, Name
from .settings import Settings
from .text_rows import TextRows

_GREATEST_LOSS_DB = 400  # anything more is a logger's code for "no value"
_ENVIRONMENTS = {
    **{name: name for name in ALL_ENVIRONMENTS},
    "denseurban": "urban",
    "open": "rural",
}
_YES = ("1", "true", "yes", "y", "x", "1.0", "wahr", "vrai")


def read_sheet(
    layout: Layout,
    options: ReadOptions,
    ledger: Ledger,
    on_rows: Callable[[int], None],
    text: TextRows | None = None,
) -> tuple[pd.DataFrame, int]:
    """The usable rows, and how many data rows the sheet has in all."""
    delimiter = text.delimiter if text else ""
    chosen = choose_columns(layout.names, options)
    body = Body(layout, chosen, delimiter, ledger)
    body.read(on_rows)
    if text and text.ends_abruptly:
        body.check_ending()

    settings = Settings(options, body, chosen, layout.preamble, delimiter, ledger)
    source = next(role for role in LOSS_SOURCES if role in chosen)
    columns = {"distance_m": quantities.distance_m(settings, ledger)}
    columns["loss_db"], budget_db = quantities.loss_db(source, settings, ledger)
    for role in ("frequency_mhz", "tx_height_m", "rx_height_m"):
        columns[role] = settings.get(role)
    columns["noise_floor_db"] = _noise_floor_db(options, settings, budget_db, ledger)
    columns["rx_lat"], columns["rx_lon"] = quantities.positions(settings)
    columns |= body.labels()
    for role in ("environment", "site", "cell"):
        if role in chosen:
            ledger.note(f"{role}: column {chosen[role].name.text!r}")
        elif stated := settings.stated(role):
            columns[role] = _stated_label(stated, len(columns["line"]), ledger)
    if "environment" in columns:
        columns["environment"] = pd.Categorical(
            columns["environment"].map(_environment, na_action=None)
        )
    for flag in ("censored", "saturated"):
        if flag in columns:
            columns[flag] = np.asarray(
                columns[flag].map(lambda text: text.casefold() in _YES, na_action=None), bool
            )

    data = pd.DataFrame({k: v for k, v in columns.items() if v is not None}, copy=False)
    return _usable(data, "distance" if "distance_m" in chosen else "position", ledger), body.count


def _environment(text: str) -> str:
    return _ENVIRONMENTS.get(
        "".join(filter(str.isalpha, unicodedata.normalize("NFKC", text).casefold())), text
    )


def _stated_label(stated: Sequence[tuple[Name, str]], rows: int, ledger: Ledger) -> Any:
    name, text = stated[0]
    ledger.note(f"{name.role}: {text}, from {name.text!r} above the table")
    return pd.Categorical.from_codes(np.zeros(rows, np.int8), [text])


def _noise_floor_db(
    options: ReadOptions, settings: Settings, budget_db: Array, ledger: Ledger
) -> Array:
    if options.noise_floor_db is not None:
        return settings.get("noise_floor_db")
    for name, text in settings.stated("noise_floor"):
        with contextlib.suppress(ValueError):
            if budget_db is not None:
                floor_db = budget_db - settings.stated_number(name, text)
                shown = number(np.nanmin(floor_db))
                ledger.note(f"noise_floor_db: {shown}, from the budget and {name.text!r}")
                return floor_db
        ledger.warn(f"{name.text!r} is not used: give the floor as a loss, with noise_floor_db")
    return None


def _usable(data: pd.DataFrame, located_by: str, ledger: Ledger) -> pd.DataFrame:
    faults = {
        f"the {located_by} is missing or not a number": data.distance_m.isna(),
        "the distance is not above 0": data.distance_m <= 0,
        "the loss, level or budget is missing or not a number": data.loss_db.isna(),
        "the loss is not above 0 dB, as a path gain would be": data.loss_db <= 0,
        f"the loss is above {_GREATEST_LOSS_DB} dB": data.loss_db > _GREATEST_LOSS_DB,
    }
    for role in ("frequency_mhz", "tx_height_m", "rx_height_m"):
        if role in data:
            faults[f"{role} is missing or not above 0"] = ~(data[role] > 0)
    keep = np.ones(len(data), bool)
    for reason, faulty in faults.items():
        ledger.drop(reason, data.line.to_numpy()[faulty & keep])
        keep &= ~faulty.to_numpy()
    return data if keep.all() else data[keep]
