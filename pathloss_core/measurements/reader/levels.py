"""What a logger writes in place of a level: no-service codes, 'not received' and bounds."""

import re

import numpy as np

from ...framework import Array

# RSRP: what LTE and NR terminals can report. A level: from the thermal noise in 1 Hz up to 1 W.
REPORTING_RANGES = {"rsrp_dbm": (-156, -31), "level_dbm": (-174, 30), "field_dbuv_m": (-60, 180)}
_CODE_DBM = -164
_FAR_BELOW_ZERO_DBM = -20
_FEWEST_ON_A_FLOOR, _ABOVE_A_FLOOR_DB = 10, 2

_NOT_RECEIVED = re.compile(
    r"n[./ ]?[prds]\.?|(no|not|out of)[ _-]?(signal|service|coverage|rx|rece\w+|detect\w+|present)"
    r"|lost|timeout|(below|under)[ _-]?(noise|floor|sensitivity|threshold|range)\b.*|noise( floor)?"
)


def is_reported(values: Array, role: str) -> Array:
    """Return where a value lies in the range that a receiver can report for this quantity."""
    low, high = REPORTING_RANGES[role]
    return np.logical_and(values >= low, values <= high) & (values != _CODE_DBM)


def may_be_noise(values_dbm: Array) -> Array:
    """Return where a value can be a noise level, unlike a noise figure or a logger's 0."""
    return is_reported(values_dbm, "level_dbm") & (values_dbm < _FAR_BELOW_ZERO_DBM)


def no_service(values: Array, role: str) -> Array:
    """Return where a number is a logger's code for no service, and not a measurement."""
    if role not in REPORTING_RANGES:
        return np.zeros(len(values), bool)
    codes = ~is_reported(values, role) & ~np.isnan(values)
    if role == "level_dbm" and (values == 0).any():  # 0 is a code if all others are far below
        others = values[~codes & (values != 0)]
        codes |= (values == 0) & (others < 0).any() & ~(others > _FAR_BELOW_ZERO_DBM).any()
    return codes


def on_a_floor(values: Array, role: str) -> Array:
    """Return the rows at the lowest level, if so many lie there that it seems to be a floor.

    That takes at least ten more rows than lie in the 2 dB above it. Otherwise the mask is all
    False.
    """
    lowest = np.min(values, where=is_reported(values, role), initial=np.inf)
    on_it = values == lowest
    just_above = np.count_nonzero((values > lowest) & (values <= lowest + _ABOVE_A_FLOOR_DB))
    return on_it & (_FEWEST_ON_A_FLOOR + just_above <= on_it.sum())


def is_not_received(text: str, role: str) -> bool:
    """Return whether a text in place of a value, such as 'no signal', says that none was heard."""
    endless = r"\+?(inf(inity)?|∞)" if role == "loss_db" else r"[-−](inf(inity)?|∞)"
    return bool(_NOT_RECEIVED.fullmatch(text.casefold()) or re.fullmatch(endless, text.casefold()))


def bound_in(text: str, role: str) -> str:
    """Return the number in a level such as '< -110' or a loss such as '> 150', or else ''."""
    found = re.fullmatch(r"(?:>=?|≥)(.+)" if role == "loss_db" else r"(?:<=?|≤)(.+)", text)
    return found[1].strip() if found else ""
