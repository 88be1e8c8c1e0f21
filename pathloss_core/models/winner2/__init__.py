"""WINNER II path loss: the formula, shadowing deviation and range of each scenario."""

import math
from typing import Any, Literal

from ...framework import (
    NOT_NEGATIVE,
    Array,
    Derived,
    Evidence,
    Interval,
    Options,
    Ranges,
    model,
    require,
)
from ...framework.elementwise import maximum, minimum, where
from . import formulas
from .equations import equations
from .scenarios import (
    ALWAYS_LOS,
    NEVER_LOS,
    Condition,
    Scenario,
    applicable_condition,
    both_conditions,
    los_probability,
)

WallOption = Literal["CR_light", "CR_heavy", "RR_light", "RR_heavy"]

_DISTANCE_RANGE_M = {
    "A1": (3, 100),
    "A2": (3, 1_000),
    "B1": (10, 5_000),
    "B3": (5, 100),
    "B4": (3, 1_000),
    "B5a": (30, 8_000),
    "B5c": (10, 2_000),
    "B5f": (30, 1_500),
    "C1": (30, 5_000),
    "C2": (10, 5_000),
    "D1": (10, 10_000),
    "D2a": (10, 10_000),
}
_MACRO_NLOS = ("B5d", "C1", "C2", "C3", "C4", "D1")
_THROUGH_INNER_WALLS = [{"scenario": ["A1"], "condition": ["NLOS"]}]
_ROUND_A_CORNER = [{"scenario": ["B1"], "condition": ["NLOS"]}, {"scenario": ["B2"]}]
_MAIN_STREET = Derived(
    "the main-street leg of distance_m",
    "m",
    lambda distance_m, side_street_m: formulas.street_legs_m(distance_m, side_street_m)[0],
)
_SIDE_STREET = Derived(
    "the side-street leg of distance_m (side_street_m)",
    "m",
    lambda distance_m, side_street_m: formulas.street_legs_m(distance_m, side_street_m)[1],
)


def _ranges(options: Options) -> Ranges:
    scenario = options.scenario
    nlos = applicable_condition(scenario, options.condition) == "NLOS"
    band = {"frequency_mhz": (2000, 6000)}
    if scenario == "B5b":
        return band
    if nlos and scenario in ("B1", "B2"):
        return {**band, _MAIN_STREET: (10, 5_000), _SIDE_STREET: (0, 2_000)}
    if scenario == "C4" or (nlos and scenario in _MACRO_NLOS):
        return {**band, "distance_m": (50, 5_000)}
    return {**band, "distance_m": _DISTANCE_RANGE_M[scenario]}


def _evidence(options: Options) -> Evidence:
    if options.scenario == "B5b":
        return Evidence.UNCONFIRMED
    no_program = options.scenario in ("A2", "B4", "B5d", "C4")
    return Evidence.DOCUMENTED if no_program else Evidence.VERIFIED


def _link(
    scenario: str, frequency_mhz: Array, distance_m: Array, tx_height_m: Array, rx_height_m: Array
) -> formulas.Link:
    """Decide which antenna is the base station."""
    if scenario in ("C1", "C2", "D1"):  # as SEAMCAT does
        base_m = maximum(tx_height_m, rx_height_m)
        return formulas.Link(frequency_mhz, distance_m, base_m, minimum(tx_height_m, rx_height_m))
    return formulas.Link(frequency_mhz, distance_m, tx_height_m, rx_height_m)


def _environment_height_m(scenario: str, condition: str) -> float:
    """Return the height that the scenario's formula subtracts from both antennas, or 0."""
    if scenario == "B5b":
        return formulas.B5B_ENVIRONMENT_M
    if scenario in ("A2", "B1", "B2", "B4", "B5c"):
        return formulas.B1_LOS.environment_m
    is_urban_los = scenario in ("C2", "C4") and condition == "LOS"
    return formulas.C2_LOS.environment_m if is_urban_los else 0


def _sigma_db(*, scenario: str, condition: str, wall_option: str, **inputs: Any) -> Array:
    geometry = ("frequency_mhz", "distance_m", "tx_height_m", "rx_height_m")
    link = _link(scenario, *(inputs[name] for name in geometry))
    condition = applicable_condition(scenario, condition)
    match scenario, condition:
        case "A1", "NLOS":
            return formulas.WALLS[wall_option].formula.sigma_db
        case "A2" | "B4", _:
            return 7
        case "C4", _:
            return 10  # Table 4-4; Table 4-5 has 7
        case "B5b", _:
            return where(link.distance_m <= formulas.b5b_breakpoint_m(link), 3, 7)
        case "B1" | "B2", "NLOS":
            return 4
    if (scenario, condition) in formulas.ONE_SLOPE:
        return formulas.ONE_SLOPE[scenario, condition].sigma_db
    return formulas.TWO_SLOPE[scenario].sigma_db(link) if condition == "LOS" else 8


def _outdoor_db(link: formulas.Link, scenario: str, condition: str) -> Array:
    """Return the loss of a scenario that has no walls and no street corner."""
    if (scenario, condition) in formulas.ONE_SLOPE:
        return formulas.ONE_SLOPE[scenario, condition].loss_db(link)
    if condition == "LOS":
        return formulas.TWO_SLOPE[scenario].loss_db(link)
    if scenario == "D1":
        return formulas.rural_nlos_db(link)
    return formulas.macro_nlos_db(link, formulas.MACRO_NLOS_INTERCEPT_DB[scenario])


def _shortest_m(options: Options) -> Array:
    """Return the part of the path that an option fixes, which the distance must exceed."""
    if options.scenario in ("A2", "B4", "C4"):
        return options.indoor_distance_m
    nlos = applicable_condition(options.scenario, options.condition) == "NLOS"
    round_a_corner = nlos and options.scenario in ("B1", "B2") and options.side_street_m is not None
    return options.side_street_m if round_a_corner else 0


@model(
    title="WINNER II",
    source="IST-4-027756 WINNER II D1.1.2 V1.2 (2008), Part I, Tables 4-4 and 4-7",
    evidence=_evidence,
    basis="C1, C2 and D1 match Swiss OFCOM's Java code, and most other scenarios the consortium's "
    "WIM2 program. A2, B4, B5d and C4 follow the report alone (documented). For B5b no source "
    "was available to confirm the constants (unconfirmed). The report gives nominal heights but "
    "no height range.",
    valid=_ranges,
    includes_clutter=True,
    environments={
        "urban": both_conditions("C2", "B1"),
        "suburban": both_conditions("C1"),
        "rural": both_conditions("D1"),
        "microcell": both_conditions("B1"),
        "indoor": both_conditions("A1", "B3"),
    },
    allowed={
        "walls": Interval(1, math.inf, low_included=True, whole=True),
        "floors": Interval(0, math.inf, low_included=True, whole=True),
        "indoor_distance_m": NOT_NEGATIVE,
        "wall_angle_deg": Interval(0, 90, low_included=True, high_included=True),
    },
    used_only_in={
        "condition": [
            {"scenario": ["A1", "B1", "B3", "C1", "C2", "C4", "D1"]},
            {"scenario": ALWAYS_LOS, "condition": ["LOS"]},
            {"scenario": NEVER_LOS, "condition": ["NLOS"]},
        ],
        "wall_option": _THROUGH_INNER_WALLS,
        "walls": _THROUGH_INNER_WALLS,
        "floors": [{"scenario": ["A1"]}],
        "side_street_m": _ROUND_A_CORNER,
        "street_width_m": _ROUND_A_CORNER,
        "indoor_distance_m": [{"scenario": ["A2", "B4", "C4"]}],
        "wall_angle_deg": [{"scenario": ["A2", "B4"]}],
    },
    shortest_m=_shortest_m,
    sigma=_sigma_db,
    los_probability=los_probability,
    equations=equations,
)
def winner2(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    scenario: Scenario = "C2",
    condition: Condition = "NLOS",
    wall_option: WallOption = "CR_light",
    walls: Array = 1,
    floors: Array = 0,
    side_street_m: Array = None,
    street_width_m: Array = 20.0,
    indoor_distance_m: Array = 0.0,
    wall_angle_deg: Array = 0.0,
) -> Array:
    """The median loss of the WINNER II indoor, microcell, macrocell and rural scenarios.

    In C1, C2 and D1 the higher antenna is the base station; elsewhere `tx` is.

    B1 NLOS and B2 have a step near the corner: the LOS formula holds until the terminal is half a
    street's width into the side street. At 3500 MHz, with antennas of 10 m and 1.5 m and the
    default streets, the loss jumps by 9.2 dB at 14.1 m. With `side_street_m` the jump comes where
    that leg reaches 10 m, and is 2.4 to 14.9 dB, depending on the leg along the main street.

    No height is marked out of range, as none is published. The nominal base station height is 25 m
    in C1 and C2, 32 m in D1 and 10 m in B1, and the nominal terminal height 1.5 m.

    Parameters
    ----------
    scenario
        A1 indoor office; A2 indoor to outdoor; B1 urban microcell; B2 bad urban microcell; B3 large
        indoor hall; B4 outdoor to indoor, microcell; B5a to B5f fixed feeder links; C1 suburban
        macrocell; C2 urban macrocell; C3 bad urban macrocell; C4 outdoor to indoor, macrocell; D1
        rural macrocell; D2a base station to train.
    condition
        Whether the path is LOS or NLOS. In C4 it describes the outdoor part. B5a, B5b, B5c and D2a
        are always LOS, and A2, B2, B4, B5d, B5f and C3 always NLOS.
    wall_option
        Corridor to room (CR) or room to room (RR), through light or heavy walls.
    walls
        The number of walls between the antennas.
    floors
        The number of floors between the antennas.
    side_street_m
        The leg of the path along the side street. By default it equals that along the main street.
    indoor_distance_m
        The indoor part of `distance_m`. At 0 the terminal is just behind the outer wall.
    wall_angle_deg
        The angle between the outdoor path and the normal of the outer wall.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> link = dict(frequency_mhz=3500, distance_m=500, tx_height_m=25, rx_height_m=1.5)
    >>> round(pl.winner2(**link, scenario="C2", condition="NLOS"), 1)
    135.5
    """
    condition_used = applicable_condition(scenario, condition)
    if environment_m := _environment_height_m(scenario, condition_used):
        above = f"above the environment height of {scenario}, {environment_m} m"
        require(tx_height_m > environment_m, "tx_height_m", tx_height_m, above)
        require(rx_height_m > environment_m, "rx_height_m", rx_height_m, above)
    if scenario in ("A2", "B4", "C4"):
        inside = indoor_distance_m < distance_m
        require(inside, "indoor_distance_m", indoor_distance_m, "less than distance_m")

    link = _link(scenario, frequency_mhz, distance_m, tx_height_m, rx_height_m)
    match scenario, condition_used:
        case "A1", "LOS":
            return formulas.ONE_SLOPE["A1", "LOS"].loss_db(link) + formulas.floor_loss_db(floors)
        case "A1", "NLOS":
            kind = formulas.WALLS[wall_option]
            walls_db = kind.per_wall_db * (walls - kind.walls_included)
            return kind.formula.loss_db(link) + (walls_db + formulas.floor_loss_db(floors))
        case "A2" | "B4", _:
            # The report does not say which B1 formula it means; this takes the LOS one.
            return formulas.B1_LOS.loss_db(link) + formulas.micro_wall_db(
                indoor_distance_m, wall_angle_deg
            )
        case "C4", _:
            return _outdoor_db(link, "C2", condition_used) + formulas.macro_wall_db(
                link, indoor_distance_m
            )
        case "B1" | "B2", "NLOS":
            return formulas.street_grid_db(link, side_street_m, street_width_m)
        case "B5b", _:
            return formulas.b5b_db(link)
    return _outdoor_db(link, scenario, condition_used)
