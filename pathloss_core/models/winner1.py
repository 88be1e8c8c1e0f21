"""WINNER phase I, scenarios C1, C2 and D1."""

from typing import Any, Literal, NamedTuple

from ..framework import Array, Evidence, Options, Ranges, model
from ..framework.elementwise import log10, where

Scenario = Literal["C1", "C2", "D1"]
Condition = Literal["LOS", "NLOS"]


class _Row(NamedTuple):
    """One row of the table: L = slope_db·log d + intercept_db, up to any breakpoint."""

    slope_db: float
    intercept_db: float
    sigma_db: float
    range_m: tuple[float, float]


# Table 1 of the note on SEAMCAT's plug-ins
_ROWS = {
    ("C1", "LOS"): _Row(slope_db=23.8, intercept_db=41.6, sigma_db=4.0, range_m=(30, 5_000)),
    ("C1", "NLOS"): _Row(slope_db=40.2, intercept_db=27.7, sigma_db=8.0, range_m=(50, 5_000)),
    ("C2", "NLOS"): _Row(slope_db=35.0, intercept_db=38.4, sigma_db=8.0, range_m=(50, 5_000)),
    ("D1", "LOS"): _Row(slope_db=21.5, intercept_db=44.6, sigma_db=3.5, range_m=(30, 10_000)),
    ("D1", "NLOS"): _Row(slope_db=25.1, intercept_db=55.8, sigma_db=8.0, range_m=(30, 10_000)),
}
_FAR_SIGMA_DB = 6.0  # LOS, beyond the breakpoint


def _row(scenario: Scenario, condition: Condition) -> _Row:
    """Look up the coefficients, and refuse the one case that the table lacks."""
    if (scenario, condition) not in _ROWS:
        raise ValueError("condition='LOS' is not allowed: WINNER phase I has only NLOS for C2")
    return _ROWS[scenario, condition]


def true_breakpoint_m(frequency_mhz: Array, tx_height_m: Array, rx_height_m: Array) -> Array:
    """Return the breakpoint distance 4·h_b·h_m/λ, with WINNER's speed of light of 3·10⁸ m/s."""
    return 4 * tx_height_m * rx_height_m * frequency_mhz / 300


def _breakpoint_m(given: Options) -> Array:
    """Return the breakpoint distance that the user gave, or else that of the antenna heights."""
    if given.breakpoint_m is not None:
        return given.breakpoint_m
    return true_breakpoint_m(given.frequency_mhz, given.tx_height_m, given.rx_height_m)


def _sigma_db(**keywords: Any) -> Array:
    given = Options(**keywords)
    row = _row(given.scenario, given.condition)
    if given.condition == "NLOS":
        return row.sigma_db
    return where(given.distance_m < _breakpoint_m(given), row.sigma_db, _FAR_SIGMA_DB)


def _terms(**keywords: Any) -> dict[str, Array]:
    """Return the loss, and the breakpoint distance that applies under LOS."""
    breakpoint_m = _breakpoint_m(Options(**keywords))
    return {"loss_db": winner1.kernel(**keywords), "breakpoint_m": breakpoint_m}


def _ranges(options: Options) -> Ranges:
    row = _row(options.scenario, options.condition)
    return {"frequency_mhz": (5000, 6000), "distance_m": row.range_m}


def _equations(options: Options) -> list[str]:
    a, b, *_ = _row(options.scenario, options.condition)
    name = rf"L_{{\text{{{options.scenario} {options.condition}}}}}"
    if options.condition == "NLOS":
        return [rf"{name} = {a:.1f}\log d + {b}"]
    return [
        rf"{name} = \begin{{cases}} {a}\log d + {b} & \text{{if }} d < d_{{BP}} \\"
        rf" 40\log\left(d/d_{{BP}}\right) + {b} + {a}\log d_{{BP}} & \text{{if }} d \ge d_{{BP}}"
        r" \end{cases}",
        r"d_{BP} = \frac{4 h_b h_m}{\lambda}",
    ]


@model(
    title="WINNER I",
    source="WINNER deliverable D5.4 v1.4, page 26, as printed in the note on SEAMCAT's WINNER "
    "and P.452 plug-ins",
    evidence=Evidence.DOCUMENTED,
    basis="The formulas are printed in the plug-in note. No program was found to compare with, "
    "and D5.4 itself was not seen.",
    valid=_ranges,
    includes_clutter=True,
    environments={
        "urban": [{"scenario": "C2", "condition": "NLOS"}],
        "suburban": [{"scenario": "C1", "condition": each} for each in ("NLOS", "LOS")],
        "rural": [{"scenario": "D1", "condition": each} for each in ("NLOS", "LOS")],
    },
    used_only_in={"breakpoint_m": [{"condition": ["LOS"]}]},
    sigma=_sigma_db,
    terms=_terms,
    equations=_equations,
)
def winner1(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    scenario: Scenario = "C2",
    condition: Condition = "NLOS",
    breakpoint_m: Array = None,
) -> Array:
    """The median macrocell loss at 5 GHz by WINNER phase I.

    There is no frequency term and no C2 LOS. Frequency and heights only set the LOS breakpoint.

    Measurements confirm C1 NLOS only to 1 km, C2 only to 2 km, and the LOS formulas only to the
    breakpoint, with base station heights of 11.7 m (C1 LOS) and 19 to 25 m (D1). Beyond 114 m the
    suburban NLOS formula gives more loss than the urban one.

    Parameters
    ----------
    scenario
        Suburban (C1), urban (C2) or rural (D1).
    breakpoint_m
        The distance from which the LOS loss rises by 40 dB a decade. By default it is 4·h_b·h_m/λ.
    """
    row = _row(scenario, condition)
    log_d = log10(distance_m)
    near_db = row.slope_db * log_d + row.intercept_db
    if condition == "NLOS":
        return near_db
    if breakpoint_m is None:
        breakpoint_m = true_breakpoint_m(frequency_mhz, tx_height_m, rx_height_m)
    log_bp = log10(breakpoint_m)
    far_db = 40 * (log_d - log_bp) + (row.intercept_db + row.slope_db * log_bp)
    return where(distance_m < breakpoint_m, near_db, far_db)
