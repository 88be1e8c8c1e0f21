"""The receiver's noise floor, and the rows whose losses are therefore only lower bounds."""

import contextlib

import numpy as np
import pandas as pd

from ...framework import Array
from ...support.wording import number
from ..censoring import floors_db
from ..options import option
from . import levels
from .import_log import DOUBT, ImportLog
from .labels import where_label
from .names import Name
from .settings import Settings

# Noise raises a reading that is this far above it by 1.3 dB, and a weaker one by more.
_NOISE_MARGIN_DB = 6
BIAS = "the weakest signals biases the losses and the exponent downwards"
_NOT_RECEIVED = "it is marked as not received, or as a bound"


def stated_noise_doubt(loss_db: Array, floor_db: Array, not_received: Array) -> dict[str, Array]:
    """Mark the rows more than 6 dB below the file's noise level, which they contradict."""
    loss_at_noise_db = floor_db + _NOISE_MARGIN_DB
    text = (
        f"more than {_NOISE_MARGIN_DB} dB below the noise level that the file states, which may be "
        "for another bandwidth and then censors good rows: give the greatest loss that the "
        f"receiver can measure as {option('noise_floor_db')}"
    )
    return {DOUBT + text: (loss_db > loss_at_noise_db + _NOISE_MARGIN_DB) & ~not_received}


def unstated_floor_doubt(role: str, settings: Settings, loss_db: Array) -> dict[str, Array]:
    """Mark the rows whose levels gather on the lowest value, which may be the receiver's floor.

    The levels are examined, since the cells' patterns and powers blur a floor in the losses.
    """
    floored = levels.on_a_floor(settings.get(role), role) & ~np.isnan(loss_db)
    if not floored.any():
        return {}
    floor_db = np.floor(10 * loss_db[floored].min() - 0.5) / 10  # just below, so that all reach it
    text = (
        f"at the lowest level, {number(settings.get(role)[floored][0])} dBm, which looks like the "
        f"receiver's floor: give {option('noise_floor_db')} as "
        f"{number(floor_db)} to score them as lower bounds"
    )
    return {DOUBT + text: floored}


def read_marks_and_bounds(name: Name, words: pd.Categorical, settings: Settings) -> Array:
    """Return where a row has a mark such as 'no signal', or a bound such as '<-110'.

    `words` has the text of the cells that are no numbers in the column `name`. Each bound's number
    is written into that column's values.
    """
    values = settings.get(name.role)
    not_received = where_label(words, lambda text: levels.is_not_received(text, name.role))
    for code, text in enumerate(words.categories):
        if bound := levels.bound_in(text, name.role):
            with contextlib.suppress(ValueError):
                values[words.codes == code] = settings.stated_number(name, bound)
                not_received |= words.codes == code
    return not_received


def noise_floor_db(settings: Settings, budget_db: Array) -> Array:
    """Return the loss from which rows are censored: the user's, or from the file's noise level."""
    log = settings.log
    if settings.get("noise_floor_db") is not None:
        return settings.get("noise_floor_db")
    noise_dbm = None
    with contextlib.suppress(ValueError):  # the warning below names the way forward
        noise_dbm = None if budget_db is None else settings.in_file("noise_floor")
    if noise_dbm is None or not (is_level := levels.may_be_noise(noise_dbm)).any():
        for name, _ in settings.stated("noise_floor"):
            log.warn(
                f"{name.text!r} is not used: give it as a loss, with {option('noise_floor_db')}"
            )
        return None
    noise_dbm = np.where(is_level, noise_dbm, np.median(np.extract(is_level, noise_dbm)))
    floor_db = budget_db - noise_dbm - _NOISE_MARGIN_DB
    log.note(
        f"noise_floor_db: {number(np.nanmin(floor_db))}, since levels within {_NOISE_MARGIN_DB} dB "
        "of the stated noise are censored: their losses are only lower bounds"
    )
    return floor_db


def censor(data: pd.DataFrame, not_received: Array, log: ImportLog) -> dict[str, Array]:
    """Make lower bounds of the rows that were not received, and take the pattern off the losses.

    `data` is changed in place. The pattern comes off here because the floor is a loss on the
    antenna's beam. Without a floor, those rows must be dropped, and the result is {reason: mask};
    otherwise it is empty.
    """
    if "censored" in data:
        not_received = not_received | (data["censored"] & data["loss_db"].isna()).to_numpy()
    has_floor = "noise_floor_db" in data
    if has_floor and not_received.any():
        lacks_bound = not_received & data["loss_db"].isna()
        data["loss_db"] = data["loss_db"].mask(lacks_bound, data["noise_floor_db"])
        data["censored"] = not_received | data.get("censored", False)
    if "pattern_db" in data:
        data["loss_db"] -= data["pattern_db"].fillna(0)
    if has_floor:
        data["noise_floor_db"] = floors_db(data, data["noise_floor_db"].to_numpy())
        return {}
    remedy = f"give {option('noise_floor_db')} to keep them as lower bounds"
    log.advice[_NOT_RECEIVED] = f"dropping {BIAS}: {remedy}"
    return {_NOT_RECEIVED: not_received}
