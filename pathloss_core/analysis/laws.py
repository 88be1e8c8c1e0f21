"""The formulas that `calibrate` can fit, which its keyword `law` names.

Each is a fixed part plus a sum of terms, with one fitted coefficient for each term.
"""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np

from ..framework import Array
from ..models.free_space import exact_free_space_db
from .variants import Variant

Law = Literal["log_distance", "close_in", "dual_slope", "offset", "offset_slope"]

CORRECTIONS = ("offset", "offset_slope")
# Each formula's title, and the names of the coefficients of its terms.
LAWS = {
    "log_distance": ("Log-distance law", ("loss_at_1_km_db", "exponent")),
    "close_in": ("Close-in law", ("exponent",)),
    "dual_slope": ("Dual-slope law", ("loss_at_breakpoint_db", "near_exponent", "far_exponent")),
    "offset": ("with an offset", ("offset_db",)),
    "offset_slope": ("with offset and slope", ("offset_at_1_km_db", "slope_db_per_decade")),
}


def fixed_part_db(
    law: str, base: Variant | None, reference_mhz: float | None, link: Mapping[str, Array]
) -> Array:
    """Return the part of the loss that is not fitted, in dB.

    It is the corrected model `base` if there is one, and otherwise the dependence on frequency.
    """
    if base is not None:
        return base.evaluate(**link).loss_db
    if law == "close_in":
        return exact_free_space_db(link["frequency_mhz"], 1)
    # Away from the measured frequency, the loss is taken to change as in free space.
    return 20 * np.log10(link["frequency_mhz"] / reference_mhz) if reference_mhz else 0.0


def terms(law: str, distance_m: Array, breakpoint_m: float | None = None) -> list[Array]:
    """Return the term that each coefficient of the formula multiplies, in the order of `LAWS`."""
    decades = np.log10(distance_m / {"close_in": 1, "dual_slope": breakpoint_m}.get(law, 1000))
    one = np.ones_like(decades)
    if law == "dual_slope":
        return [one, 10 * np.minimum(decades, 0), 10 * np.maximum(decades, 0)]
    return {
        "log_distance": [one, 10 * decades],
        "close_in": [10 * decades],
        "offset": [one],
        "offset_slope": [one, decades],
    }[law]


def equation(law: str, p: Mapping[str, Any], reference_mhz: float | None) -> str:
    """Return the formula with its fitted parameters `p`, as LaTeX."""
    scaling = rf" + 20\log\frac{{f}}{{{reference_mhz:g}}}" if reference_mhz else ""
    match law:
        case "log_distance":
            return rf"L = {p['loss_at_1_km_db']:.2f} {10 * p['exponent']:+.2f}\log D{scaling}"
        case "close_in":
            return rf"L = 20\log\frac{{4\pi}}{{\lambda}} {10 * p['exponent']:+.2f}\log d"
        case "dual_slope":
            ratio = rf"\log\frac{{d}}{{{p['breakpoint_m']:.0f}}}"
            near = rf"{10 * p['near_exponent']:+.2f}\min\left(0, {ratio}\right)"
            far = rf"{10 * p['far_exponent']:+.2f}\max\left(0, {ratio}\right)"
            return f"L = {p['loss_at_breakpoint_db']:.2f} {near} {far}{scaling}"
        case "offset":
            return rf"L = L_{{\text{{model}}}} {p['offset_db']:+.2f}"
    slope = rf"{p['slope_db_per_decade']:+.2f}\log D"
    return rf"L = L_{{\text{{model}}}} {p['offset_at_1_km_db']:+.2f} {slope}"
