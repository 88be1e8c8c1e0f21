"""Inputs that a formula can compute but no radio link has: most often a slip of the unit.

The bounds are this package's own, and generous. They hold where a model publishes no limit.
"""

import math
import re
from collections.abc import Mapping
from typing import Any

from ..support.wording import number
from .user_warnings import warn_at_users_line

_HALF_THE_EQUATOR_M = 20_040_000
# The least and greatest plausible value, by the end of a keyword. The first match counts.
_BOUNDS = {
    "_frequency_mhz": (-3_000_000, 3_000_000),  # an offset, say
    "frequency_mhz": (0.003, 3_000_000),  # radio waves: 3 kHz to 3 THz
    "clutter_distance_m": (0, 10_000),
    "indoor_distance_m": (0, 1000),
    "_distance_m": (0, _HALF_THE_EQUATOR_M),  # to the coast, say
    "distance_m": (0.5, _HALF_THE_EQUATOR_M),
    "tx_height_m": (0.01, 100_000),  # up to the edge of space
    "rx_height_m": (0.01, 100_000),
    "effective_height_m": (-10_000, 100_000),  # an antenna may be below the land around it
    "clutter_height_m": (0, 1000),
    "building_height_m": (0, 1000),
    "environment_height_m": (0, 1000),
    "street_width_m": (0.5, 1000),
    "side_street_m": (0, _HALF_THE_EQUATOR_M),
    "breakpoint_m": (0.5, _HALF_THE_EQUATOR_M),
    "corner_m": (0.5, 100_000),
    "transition_m": (0, 100_000),
    "walls": (0, 100),
    "floors": (0, 200),
    "sigma_db": (0, 100),
    "gain_dbi": (-60, 100),
    "pressure_hpa": (100, 1200),
    "temperature_c": (-100, 70),
    "water_vapour_g_m3": (0, 100),
    "db_per_km": (0, 1000),
    "delta_n": (-500, 500),
    "n0": (100, 550),
    "admittance_k": (0, 1000),
}
# For a model that also holds between the Earth and space, out to beyond the farthest probe.
IN_SPACE = dict.fromkeys(("distance_m", "tx_height_m", "rx_height_m"), (0, 100000000000000.0))

# Shares of time, and probabilities of ducting or of outage, are often below 1 %.
_SELDOM_BELOW_1_PERCENT = re.compile(
    r"(.*_)?(locations?|clutter|coverage|confidence|reliability|availability|humidity)"
    r"(_.*)?_percents?"
)


class PercentWarning(UserWarning):
    """A percentage is below 1 where that is rare, so it may have been meant as a fraction.

    The value is used as given: `location_percent=0.95` is 0.95 %, and not 95 %.
    """


def usual_bounds(defaults: Mapping[str, Any]) -> dict[str, tuple[float, float]]:
    """Return the physical bounds of a model's numeric keywords, given each one's default."""
    found = {}
    for keyword, default in defaults.items():
        ends = (ends for name, ends in _BOUNDS.items() if _ends_in(keyword, name))
        low, high = next(ends, (-math.inf, math.inf))
        # A default beyond them shows that the name means something else in this model.
        if high < math.inf and (not isinstance(default, int | float) or low <= default <= high):
            found[keyword] = low, high
    return found


def _ends_in(keyword: str, words: str) -> bool:
    return keyword == words or keyword.endswith(f"_{words.lstrip('_')}")


def fraction_remark(keyword: str, value: float) -> str:
    """Return a warning's text if this percentage looks like a fraction, and else ''."""
    if not (0 < value < 1 and _SELDOM_BELOW_1_PERCENT.fullmatch(keyword)):
        return ""
    return (
        f"{keyword}={number(value)} is a percentage, and is taken as {number(value)} %. "
        f"For {number(100 * value)} %, give {number(100 * value)}"
    )


def warn_of_fraction(keyword: str, greatest: float) -> None:
    """Issue a PercentWarning if even the greatest of the percentages looks like a fraction."""
    if remark := fraction_remark(keyword, greatest):
        warn_at_users_line(remark, PercentWarning)
