"""Report ITU-R M.2135-1, Table A1-2, and the formulas that 3GPP TR 38.901 takes over from it."""

from typing import Any, Literal

import numpy as np

from ..framework import Array, Evidence, Formula, Options, Ranges, model, require
from ..framework.elementwise import log10, minimum, where
from .hata_terms import large_city_uhf_gain_db
from .winner1 import true_breakpoint_m
from .winner2.scenarios import Condition, both_conditions, urban_los_probability

Scenario = Literal["UMa", "UMi", "SMa", "RMa"]

BUILDING_HEIGHT_M = {"UMa": 20.0, "UMi": 20.0, "SMa": 10.0, "RMa": 5.0}
MACRO_GEOMETRY = {"tx_height_m": (10, 150), "rx_height_m": (1, 10)}

RURAL_LOS_EQUATIONS = [
    r"Q\left(x\right) = 20\log\frac{40\pi x F}{3} + \min\left(0.03 H^{1.72}, 10\right)\log x - Q_0"
    r" + 0.002 x\log H",
    r"Q_0 = \min\left(0.044 H^{1.72}, 14.77\right), \quad d_B = \frac{2\pi h_b h_m f}{300}",
]
MACRO_NLOS_EQUATIONS = [
    r"N\left(x\right) = N_0 + \left(43.42 - 3.1\log h_b\right)\left(\log x - 3\right) + 20\log F"
    r" - 3.2\left(\log\left(11.75 h_m\right)\right)^2 + 4.97",
    r"N_0 = 161.04 - 7.1\log W + 7.5\log H"
    r" - \left(24.37 - 3.7\left(\frac{H}{h_b}\right)^2\right)\log h_b",
]


def urban_breakpoint_m(
    frequency_mhz: Array, tx_height_m: Array, rx_height_m: Array, environment_m: Array = 1
) -> Array:
    """Return the breakpoint distance for antenna heights counted from the environment height."""
    above = "above the environment height of the breakpoint formula"
    require(tx_height_m > environment_m, "tx_height_m", tx_height_m, above)
    require(rx_height_m > environment_m, "rx_height_m", rx_height_m, above)
    return true_breakpoint_m(
        frequency_mhz, tx_height_m - environment_m, rx_height_m - environment_m
    )


def rural_breakpoint_m(frequency_mhz: Array, tx_height_m: Array, rx_height_m: Array) -> Array:
    """Return d_B, the breakpoint distance of the suburban and rural LOS formula."""
    return 2 * np.pi * tx_height_m * rx_height_m * frequency_mhz / 300


def rural_los_db(
    f_ghz: Array, length_m: Array, before_breakpoint: Array, breakpoint_m: Array, building_m: Array
) -> Array:
    """Return the suburban and rural LOS loss: Q up to the breakpoint, then 40 dB a decade."""

    def q_db(x_m: Array, log_x: Array) -> Array:
        fixed_db = 20 * log10(40 * np.pi * f_ghz / 3) - minimum(0.044 * building_m**1.72, 14.77)
        slope_db = 20 + minimum(0.03 * building_m**1.72, 10)
        return fixed_db + slope_db * log_x + 0.002 * log10(building_m) * x_m

    log_d, log_bp = log10(length_m), log10(breakpoint_m)
    return where(
        before_breakpoint, q_db(length_m, log_d), q_db(breakpoint_m, log_bp) + 40 * (log_d - log_bp)
    )


def macro_nlos_db(
    f_ghz: Array, length_m: Array, tx_m: Array, rx_m: Array, street_m: Array, building_m: Array
) -> Array:
    """Return N, the NLOS loss of the urban, suburban and rural macrocells."""
    log_h = log10(tx_m)
    at_1_km_db = (
        161.04
        - 7.1 * log10(street_m)
        + 7.5 * log10(building_m)
        - (24.37 - 3.7 * (building_m / tx_m) ** 2) * log_h
        + 20 * log10(f_ghz)
        - large_city_uhf_gain_db(rx_m)
    )
    return at_1_km_db + (43.42 - 3.1 * log_h) * (log10(length_m) - 3)


def open_los_probability(distance_m: Array, decay_m: float) -> Array:
    """Return the suburban and rural LOS probability, which decays exponentially beyond 10 m."""
    return minimum(1, np.exp(-(distance_m - 10) / decay_m))


@Formula
def los_probability(*, distance_m: Array, scenario: Scenario = "UMa") -> Array:
    """Compute the probability of LOS by Report ITU-R M.2135-1, Table A1-3.

    Parameters
    ----------
    distance_m : float or array
        The horizontal distance between the antennas, in m.
    scenario : {"UMa", "UMi", "SMa", "RMa"}, default "UMa"
        The scenario, as in `m2135`.

    Returns
    -------
    float or array
        The probability, from 0 to 1.
    """
    decay_m = {"UMa": 63, "UMi": 36, "SMa": 200, "RMa": 1000}[scenario]
    if scenario in ("UMa", "UMi"):
        return urban_los_probability(distance_m, decay_m)
    return open_los_probability(distance_m, decay_m)


def _sigma_db(**keywords: Any) -> Array:
    given = Options(**keywords)
    if given.condition == "NLOS":
        return {"UMa": 6, "UMi": 4, "SMa": 8, "RMa": 8}[given.scenario]
    if given.scenario in ("UMa", "UMi"):
        return 4 if given.scenario == "UMa" else 3
    breakpoint_m = rural_breakpoint_m(given.frequency_mhz, given.tx_height_m, given.rx_height_m)
    return where(given.distance_m < breakpoint_m, 4, 6)


def street_and_building_ranges(options: Options) -> Ranges:
    """Return the ranges of the street width and, if it is given, the building height."""
    given = {} if options.building_height_m is None else {"building_height_m": (5, 50)}
    return {"street_width_m": (5, 50), **given}


def _ranges(options: Options) -> Ranges:
    case = options.scenario, options.condition
    ranges = {
        "frequency_mhz": (450 if options.scenario == "RMa" else 2000, 6000),
        "distance_m": (10, {("RMa", "LOS"): 10_000, ("UMi", "NLOS"): 2_000}.get(case, 5_000)),
    }
    if options.scenario == "UMi":
        return {**ranges, "tx_height_m": (10, 10), "rx_height_m": (1, 2.5)}
    return {**ranges, **MACRO_GEOMETRY, **street_and_building_ranges(options)}


def _equations(options: Options) -> list[str]:
    name = rf"L_{{\text{{{options.scenario} {options.condition}}}}}"
    match options.scenario, options.condition:
        case "UMi", "NLOS":
            return [rf"{name} = 22.7 + 36.7\log d + 26\log F"]
        case _, "NLOS":
            return [rf"{name} = N\left(d\right)", *MACRO_NLOS_EQUATIONS]
        case "UMa" | "UMi", _:
            return [
                rf"{name} = \begin{{cases}} 28 + 22\log d + 20\log F & \text{{if }} d < 4Pf/300 \\"
                r" 7.8 + 40\log d - 18\log P + 2\log F & \text{otherwise} \end{cases}, \quad"
                r" P = \left(h_b - 1\right)\left(h_m - 1\right)"
            ]
    return [
        rf"{name} = \begin{{cases}} Q\left(d\right) & \text{{if }} d < d_B \\"
        r" Q\left(d_B\right) + 40\log\left(d/d_B\right) & \text{otherwise} \end{cases}",
        *RURAL_LOS_EQUATIONS,
    ]


@model(
    title="ITU-R M.2135",
    source="Report ITU-R M.2135-1 (2009), Tables A1-2 and A1-3",
    evidence=Evidence.VERIFIED,
    basis="Matches Swiss OFCOM's Java code and IMTAphy. The Report was checked only through them.",
    valid=_ranges,
    includes_clutter=True,
    environments={
        "urban": both_conditions("UMa", "UMi"),
        "suburban": both_conditions("SMa"),
        "rural": both_conditions("RMa"),
        "microcell": both_conditions("UMi"),
    },
    used_only_in={
        "street_width_m": [{"scenario": ["UMa", "SMa", "RMa"], "condition": ["NLOS"]}],
        "building_height_m": [
            {"scenario": ["SMa", "RMa"]},
            {"scenario": ["UMa"], "condition": ["NLOS"]},
        ],
    },
    sigma=_sigma_db,
    los_probability=los_probability,
    equations=_equations,
)
def m2135(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    scenario: Scenario = "UMa",
    condition: Condition = "NLOS",
    street_width_m: Array = 20.0,
    building_height_m: Array = None,
) -> Array:
    """The median loss of the IMT-Advanced evaluation scenarios, with outdoor terminals.

    UMi NLOS is that of the hexagonal layout. The NLOS loss may be below the LOS loss, as published.

    Parameters
    ----------
    scenario
        Urban macrocell (UMa), urban microcell (UMi), suburban macrocell (SMa) or rural macrocell
        (RMa).
    building_height_m
        The mean height of the buildings. By default it is the Report's: 20 m in UMa, 10 m in SMa
        and 5 m in RMa.
    """
    f_ghz = frequency_mhz / 1000
    building_m = BUILDING_HEIGHT_M[scenario] if building_height_m is None else building_height_m
    if condition == "NLOS":
        if scenario == "UMi":
            return 22.7 + 26 * log10(f_ghz) + 36.7 * log10(distance_m)
        return macro_nlos_db(
            f_ghz, distance_m, tx_height_m, rx_height_m, street_width_m, building_m
        )
    if scenario in ("SMa", "RMa"):
        breakpoint_m = rural_breakpoint_m(frequency_mhz, tx_height_m, rx_height_m)
        return rural_los_db(f_ghz, distance_m, distance_m < breakpoint_m, breakpoint_m, building_m)

    breakpoint_m = urban_breakpoint_m(frequency_mhz, tx_height_m, rx_height_m)
    log_d, log_f = log10(distance_m), log10(f_ghz)
    height_gain_db = 18 * log10((tx_height_m - 1) * (rx_height_m - 1))
    far_db = 7.8 - height_gain_db + 2 * log_f + 40 * log_d
    return where(distance_m < breakpoint_m, 28 + 20 * log_f + 22 * log_d, far_db)
