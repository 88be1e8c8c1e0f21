"""The WINNER II scenarios, and their LOS probability (D1.1.2, Table 4-7)."""

from typing import Literal

import numpy as np

from ...framework import Array, Formula
from ...framework.elementwise import log10, minimum, where

Scenario = Literal[
    "A1", "A2", "B1", "B2", "B3", "B4", "B5a", "B5b", "B5c", "B5d", "B5f",
    "C1", "C2", "C3", "C4", "D1", "D2a",
]  # fmt: skip
Condition = Literal["LOS", "NLOS"]

NEVER_LOS = ("A2", "B2", "B4", "B5d", "B5f", "C3", "C4")
ALWAYS_LOS = ("B5a", "B5b", "B5c", "D2a")


def both_conditions(*scenarios: str) -> list[dict[str, str]]:
    """List each scenario under NLOS and under LOS, for a declaration's `environments`."""
    return [{"scenario": s, "condition": c} for s in scenarios for c in ("NLOS", "LOS")]


def applicable_condition(scenario: str, condition: str) -> str:
    """Return the condition whose formula is used, since most scenarios have only one."""
    if scenario in ALWAYS_LOS:
        return "LOS"
    # In C4 the whole link is never LOS, but its outdoor part can be.
    return "NLOS" if scenario in NEVER_LOS and scenario != "C4" else condition


def urban_los_probability(distance_m: Array, decay_m: float) -> Array:
    """Return the urban LOS probability, which M.2135 and TR 38.901 also use."""
    decay = np.exp(-distance_m / decay_m)
    return minimum(18 / distance_m, 1) * (1 - decay) + decay


@Formula
def los_probability(*, distance_m: Array, scenario: Scenario = "C2") -> Array:
    """Compute the probability of LOS by WINNER II D1.1.2, Table 4-7.

    Parameters
    ----------
    distance_m : float or array
        The horizontal distance between the antennas, in m.
    scenario : str, default "C2"
        The scenario, as in `winner2`. One that has a single condition gives 0 or 1.

    Returns
    -------
    float or array
        The probability, from 0 to 1.
    """
    match scenario:
        case "A1":
            blocked = 0.9 * np.cbrt(1 - (1.24 - 0.61 * log10(distance_m)) ** 3)
            return where(distance_m <= 2.5, 1, np.clip(1 - blocked, 0, 1))
        case "B1":
            return urban_los_probability(distance_m, 36)
        case "B3":
            return minimum(1, np.exp(-(distance_m - 10) / 45))
        case "C1":
            return np.exp(-distance_m / 200)
        case "C2":
            return urban_los_probability(distance_m, 63)
        case "D1":
            return np.exp(-distance_m / 1000)
    return float(scenario in ALWAYS_LOS)


LOS_PROBABILITY_EQUATIONS = {
    "A1": r"1 - 0.9\left(1 - \left(1.24 - 0.61\log d\right)^3\right)^{1/3}",
    "B1": r"\min\left(18/d, 1\right)\left(1 - e^{-d/36}\right) + e^{-d/36}",
    "B3": r"\min\left(1, e^{-\left(d - 10\right)/45}\right)",
    "C1": r"e^{-d/200}",
    "C2": r"\min\left(18/d, 1\right)\left(1 - e^{-d/63}\right) + e^{-d/63}",
    "D1": r"e^{-d/1000}",
}
