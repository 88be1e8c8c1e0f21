"""WINNER phase I, scenarios C1, C2 and D1."""

from typing import Any, Literal, NamedTuple

from ..framework import Array, Evidence, Options, Ranges, model
from ..framework.elementwise import log10, where

Scenario = Literal["C1", "C2", "D1"]
Condition = Literal["LOS", "NLOS"]


class _Law(NamedTuple):
    slope_db: float
    intercept_db: float
    sigma_db: float
    distance_m: tuple[float, float]


_LAWS = {
    ("C1", "LOS"): _Law(23.8, 41.6, 4.0, (30, 5_000)),
    ("C1", "NLOS"): _Law(40.2, 27.7, 8.0, (50, 5_000)),
    ("C2", "NLOS"): _Law(35.0, 38.4, 8.0, (50, 5_000)),
    ("D1", "LOS"): _Law(21.5, 44.6, 3.5, (30, 10_000)),
    ("D1", "NLOS"): _Law(25.1, 55.8, 8.0, (30, 10_000)),
}
_FAR_SIGMA_DB = 6.0


def _law(scenario: Scenario, condition: Condition) -> _Law:
    if (scenario, condition) not in _LAWS:
        raise ValueError("condition='LOS' is not allowed: WINNER phase I has only NLOS for C2")
    return _LAWS[scenario, condition]


def true_breakpoint_m(frequency_mhz: Array, tx_height_m: Array, rx_height_m: Array) -> Array:
    """4 h_b h_m / λ, with WINNER's rounded speed of light, 3·10⁸ m/s."""
    return 4 * tx_height_m * rx_height_m * frequency_mhz / 300


def _sigma_db(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    scenario: Scenario,
    condition: Condition,
    breakpoint_m: Array,
    **_: Any,
) -> Array:
    law = _law(scenario, condition)
    if condition == "NLOS":
        return law.sigma_db
    if breakpoint_m is None:
        breakpoint_m = true_breakpoint_m(frequency_mhz, tx_height_m, rx_height_m)
    return where(distance_m < breakpoint_m, law.sigma_db, _FAR_SIGMA_DB)


def _terms(**keywords: Any) -> dict[str, Array]:
    given = Options(**keywords)
    breakpoint_m = given.breakpoint_m
    if breakpoint_m is None:
        breakpoint_m = true_breakpoint_m(given.frequency_mhz, given.tx_height_m, given.rx_height_m)
    return {"loss_db": winner1.kernel(**keywords), "breakpoint_m": breakpoint_m}


def _ranges(options: Options) -> Ranges:
    law = _law(options.scenario, options.condition)
    return {"frequency_mhz": (5000, 6000), "distance_m": law.distance_m}


def _equations(options: Options) -> list[str]:
    a, b, *_ = _law(options.scenario, options.condition)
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
    """Suburban (C1), urban (C2) and rural (D1) macro-cells at 5 GHz.

    There is no frequency term and no C2 LOS. Frequency and heights only set the LOS breakpoint,
    unless `breakpoint_m` gives it.

    Measurements confirm C1 NLOS only to 1 km, C2 only to 2 km, and the LOS laws only to the
    breakpoint, with base stations of 11.7 m (C1 LOS) and 19 to 25 m (D1). Beyond 114 m the
    suburban NLOS law gives more loss than the urban one.
    """
    law = _law(scenario, condition)
    log_d = log10(distance_m)
    near_db = law.slope_db * log_d + law.intercept_db
    if condition == "NLOS":
        return near_db
    if breakpoint_m is None:
        breakpoint_m = true_breakpoint_m(frequency_mhz, tx_height_m, rx_height_m)
    log_bp = log10(breakpoint_m)
    far_db = 40 * (log_d - log_bp) + (law.intercept_db + law.slope_db * log_bp)
    return where(distance_m < breakpoint_m, near_db, far_db)
