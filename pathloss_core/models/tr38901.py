"""The path loss and LOS probability of 3GPP TR 38.901, Tables 7.4.1-1 and 7.4.2-1."""

from typing import Any, Literal, NamedTuple

import numpy as np

from ..framework import Array, Derived, Evidence, Formula, Options, Ranges, model
from ..framework.elementwise import log10, maximum, minimum, where
from .free_space import slant_distance_m
from .m2135 import (
    BUILDING_HEIGHT_M,
    MACRO_GEOMETRY,
    MACRO_NLOS_EQUATIONS,
    RURAL_LOS_EQUATIONS,
    macro_nlos_db,
    open_los_probability,
    rural_breakpoint_m,
    rural_los_db,
    street_and_building_ranges,
    urban_breakpoint_m,
)
from .winner2.scenarios import Condition, both_conditions, urban_los_probability

# The two kinds of office differ only in their LOS probability.
Scenario = Literal["UMa", "UMi", "RMa", "InH", "InH_mixed", "InH_open"]


class _Coefficients(NamedTuple):
    """The coefficients of one formula, for the slant distance r in m and F in GHz.

    L = intercept + slope·log r + frequency_slope·log F − height_slope·(h_m − 1.5)
    """

    intercept: float
    slope: float
    frequency_slope: float
    sigma_db: float
    height_slope: float = 0

    def loss_db(self, log_r: Array, log_f: Array, rx_height_m: Array) -> Array:
        at_1_m_db = self.intercept + self.frequency_slope * log_f
        return at_1_m_db - self.height_slope * (rx_height_m - 1.5) + self.slope * log_r

    def __str__(self) -> str:
        height = rf" - {self.height_slope}\left(h_m - 1.5\right)" if self.height_slope else ""
        return (
            rf"{self.intercept:g} + {self.slope:g}\log r + {self.frequency_slope:g}\log F{height}"
        )


# Table 7.4.1-1
_LOS = {
    "UMa": _Coefficients(intercept=28, slope=22, frequency_slope=20, sigma_db=4),
    "UMi": _Coefficients(intercept=32.4, slope=21, frequency_slope=20, sigma_db=4),
    "InH": _Coefficients(intercept=32.4, slope=17.3, frequency_slope=20, sigma_db=3),
}
_BREAKPOINT_WEIGHT = {"UMa": 9, "UMi": 9.5}  # of the term that joins the two LOS slopes
_NLOS = {
    "UMa": _Coefficients(
        intercept=13.54, slope=39.08, frequency_slope=20, height_slope=0.6, sigma_db=6
    ),
    "UMi": _Coefficients(
        intercept=22.4, slope=35.3, frequency_slope=21.3, height_slope=0.3, sigma_db=7.82
    ),
    "InH": _Coefficients(intercept=17.3, slope=38.3, frequency_slope=24.9, sigma_db=8.03),
}
_OPTIONAL_NLOS = {
    "UMa": _Coefficients(intercept=32.4, slope=30, frequency_slope=20, sigma_db=7.8),
    "UMi": _Coefficients(intercept=32.4, slope=31.9, frequency_slope=20, sigma_db=8.2),
    "InH": _Coefficients(intercept=32.4, slope=31.9, frequency_slope=20, sigma_db=8.29),
}
_SLANT = Derived("the slant length of distance_m", "m", slant_distance_m)


@Formula
def los_probability(
    *,
    distance_m: Array,
    scenario: Literal["UMa", "UMi", "RMa", "InH_mixed", "InH_open"] = "UMa",
    rx_height_m: Array = 1.5,
) -> Array:
    """Compute the probability of LOS by 3GPP TR 38.901, Table 7.4.2-1.

    Parameters
    ----------
    distance_m : float or array
        The horizontal distance between the antennas, in m.
    scenario : {"UMa", "UMi", "RMa", "InH_mixed", "InH_open"}, default "UMa"
        The scenario, as in `tr38901`. An office must be named as mixed or open.
    rx_height_m : float or array, default 1.5
        The terminal's height in m. It matters only in UMa, above 13 m.

    Returns
    -------
    float or array
        The probability, from 0 to 1.
    """
    d = distance_m
    match scenario:
        case "RMa":
            return open_los_probability(d, 1000)
        case "UMi":
            return urban_los_probability(d, 36)
        case "InH_mixed":
            near = minimum(1, np.exp(-(d - 1.2) / 4.7))
            return where(d < 6.5, near, 0.32 * np.exp(-(d - 6.5) / 32.6))
        case "InH_open":
            near = minimum(1, np.exp(-(d - 5) / 70.8))
            return where(d <= 49, near, 0.54 * np.exp(-(d - 49) / 211.7))
    c = (maximum(rx_height_m - 13, 0) / 10) ** 1.5 * 1.25 * (d / 100) ** 3 * np.exp(-d / 150)
    # As published it reaches 1.006 for the highest terminals.
    return minimum(1, urban_los_probability(d, 63) * (1 + c))


def _sigma_db(*, scenario: str, condition: Condition, optional_nlos: bool, **link: Any) -> Array:
    if scenario != "RMa":
        table = _LOS if condition == "LOS" else _OPTIONAL_NLOS if optional_nlos else _NLOS
        return table[scenario[:3]].sigma_db
    breakpoint_m = rural_breakpoint_m(
        link["frequency_mhz"], link["tx_height_m"], link["rx_height_m"]
    )
    return 8 if condition == "NLOS" else where(link["distance_m"] <= breakpoint_m, 4, 6)


def _evidence(options: Options) -> Evidence:
    is_optional_formula = options.optional_nlos and options.condition == "NLOS"
    return Evidence.DOCUMENTED if is_optional_formula else Evidence.VERIFIED


def _ranges(options: Options) -> Ranges:
    if options.scenario == "RMa":
        distance_m = (10, 10_000 if options.condition == "LOS" else 5_000)
        return {
            "frequency_mhz": (500, 30_000),
            "distance_m": distance_m,
            **MACRO_GEOMETRY,
            **street_and_building_ranges(options),
        }
    band = {"frequency_mhz": (500, 100_000)}
    if options.scenario.startswith("InH"):
        return {**band, _SLANT: (1, 150)}
    base_station_m = 25 if options.scenario == "UMa" else 10
    return {
        **band,
        "distance_m": (10, 5_000),
        "tx_height_m": (base_station_m, base_station_m),
        "rx_height_m": (1.5, 22.5),
    }


def _equations(options: Options) -> list[str]:
    scenario = options.scenario[:3]
    los, nlos = (rf"L_{{\text{{{scenario} {condition}}}}}" for condition in ("LOS", "NLOS"))
    found = [r"r = \sqrt{d^2 + \left(h_b - h_m\right)^2}"]
    if options.condition == "NLOS" and options.optional_nlos and scenario != "RMa":
        return [*found, f"{nlos} = {_OPTIONAL_NLOS[scenario]}"]
    if scenario == "RMa":
        found += [
            rf"{los} = \begin{{cases}} Q\left(r\right) & \text{{if }} d \le d_B \\"
            r" Q\left(d_B\right) + 40\log\left(r/d_B\right) & \text{otherwise} \end{cases}",
            *RURAL_LOS_EQUATIONS,
        ]
    elif scenario == "InH":
        found.append(f"{los} = {_LOS[scenario]}")
    else:
        found += [
            rf"{los} = \begin{{cases}} {_LOS[scenario]} & \text{{if }} d \le d_P \\"
            rf" {_LOS[scenario]._replace(slope=40)} - {_BREAKPOINT_WEIGHT[scenario]}\log R"
            r" & \text{otherwise} \end{cases}",
            r"d_P = 4\left(h_b - h_E\right)\left(h_m - h_E\right)f/300, \quad"
            r" R = d_P^2 + \left(h_b - h_m\right)^2",
        ]
    if options.condition == "LOS":
        return found
    if scenario == "RMa":
        return [*found, rf"{nlos} = \max\left({los}, N\left(r\right)\right)", *MACRO_NLOS_EQUATIONS]
    return [*found, rf"{nlos} = \max\left({los}, {_NLOS[scenario]}\right)"]


@model(
    title="3GPP TR 38.901",
    source="3GPP TR 38.901 v19.4.0, Tables 7.4.1-1 and 7.4.2-1",
    evidence=_evidence,
    basis="Matches ns-3. The Report was checked only through other implementations, and no source "
    "was available to confirm its frequency limits. The optional NLOS formulas have no reference "
    "values (documented).",
    valid=_ranges,
    includes_clutter=True,
    environments={
        "urban": both_conditions("UMa", "UMi"),
        "rural": both_conditions("RMa"),
        "microcell": both_conditions("UMi"),
        "indoor": both_conditions("InH"),
    },
    used_only_in={
        "street_width_m": [{"scenario": ["RMa"], "condition": ["NLOS"]}],
        "building_height_m": [{"scenario": ["RMa"]}],
        "environment_height_m": [
            {"scenario": ["UMa", "UMi"], "condition": ["LOS"]},
            {"scenario": ["UMa", "UMi"], "optional_nlos": [False]},
        ],
        "optional_nlos": [{"condition": ["NLOS"]}],
    },
    sigma=_sigma_db,
    los_probability=los_probability,
    equations=_equations,
)
def tr38901(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    scenario: Scenario = "UMa",
    condition: Condition = "NLOS",
    street_width_m: Array = 20.0,
    building_height_m: Array = None,
    environment_height_m: Array = 1.0,
    optional_nlos: bool = False,
) -> Array:
    """The median loss of the 3GPP evaluation scenarios, from 0.5 to 100 GHz.

    Parameters
    ----------
    scenario
        Urban macrocell (UMa), urban microcell (UMi), rural macrocell (RMa) or indoor office (InH).
        The mixed and the open office differ only in their LOS probability.
    building_height_m
        The mean height of the buildings, by default 5 m.
    environment_height_m
        The height that is subtracted from both antennas to find the breakpoint. For UMa terminals
        above 13 m the Report draws it at random; here it is this value.
    optional_nlos
        Whether to use the Report's optional single-slope NLOS formulas, which RMa does not have.
    """
    f_ghz, kind = frequency_mhz / 1000, scenario[:3]
    slant_m = slant_distance_m(distance_m, tx_height_m, rx_height_m)
    if kind == "RMa":
        if optional_nlos:
            raise ValueError("optional_nlos=True is not allowed: RMa has no optional NLOS formula")
        building_m = BUILDING_HEIGHT_M[kind] if building_height_m is None else building_height_m
        breakpoint_m = rural_breakpoint_m(frequency_mhz, tx_height_m, rx_height_m)
        los_db = rural_los_db(f_ghz, slant_m, distance_m <= breakpoint_m, breakpoint_m, building_m)
        if condition == "LOS":
            return los_db
        nlos_db = macro_nlos_db(
            f_ghz, slant_m, tx_height_m, rx_height_m, street_width_m, building_m
        )
        return maximum(los_db, nlos_db)

    link = log10(slant_m), log10(f_ghz), rx_height_m
    if condition == "NLOS" and optional_nlos:
        return _OPTIONAL_NLOS[kind].loss_db(*link)
    los_db = _LOS[kind].loss_db(*link)
    if kind != "InH":
        breakpoint_m = urban_breakpoint_m(
            frequency_mhz, tx_height_m, rx_height_m, environment_height_m
        )
        joint_db = _BREAKPOINT_WEIGHT[kind] * log10(
            breakpoint_m**2 + (tx_height_m - rx_height_m) ** 2
        )
        far_db = _LOS[kind]._replace(slope=40).loss_db(*link) - joint_db
        los_db = where(distance_m <= breakpoint_m, los_db, far_db)
    return los_db if condition == "LOS" else maximum(los_db, _NLOS[kind].loss_db(*link))
