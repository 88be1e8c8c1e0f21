"""Constants that the source documents print, recovered from what the models return.

Working back from the outputs checks the formula that uses a constant as well as the constant.
"""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ..framework import Model, ValidityWarning


def _winner1(model: Model[...], keywords: dict[str, Any]) -> dict[str, float]:
    if keywords.get("condition") == "LOS":
        keywords = {**keywords, "breakpoint_m": 1000}

    def at(distance_m: float, function: Callable[..., Any] = model) -> float:
        return function(**{**keywords, "distance_m": distance_m})

    shortest_m, longest_m = model.describe(**keywords).ranges["distance_m"]
    return {
        "intercept_db": at(1),
        "slope_db": at(10) - at(1),
        "far_slope_db": at(10_000) - at(1000),
        "far_intercept_db": at(1000) - 3 * (at(10) - at(1)),
        "sigma_db": at(100, model.sigma),
        "far_sigma_db": at(2000, model.sigma),
        "min_distance_m": shortest_m,
        "max_distance_m": longest_m,
    }


def _clutter(model: Model[...], keywords: dict[str, Any]) -> dict[str, float]:
    def screened_db(height_m: float) -> float:
        return model.terms(**{**keywords, "rx_height_m": height_m})["rx_clutter_db"] + 0.33

    # At the ground the clutter's height drops out, which leaves its distance.
    scale_db = screened_db(1e-9) / (1 + math.tanh(6 * 0.625))
    return {
        "clutter_distance_km": math.log(10.25 / scale_db),
        "clutter_height_m": 4 / (math.atanh(1 - screened_db(4) / scale_db) / 6 + 0.625),
    }


def _sui(model: Model[...], keywords: dict[str, Any]) -> dict[str, float]:
    def at(**changes: Any) -> Any:
        return model(**{**keywords, **changes})

    h = np.array([10.0, 30.0, 80.0])
    gamma = (at(distance_m=1000, tx_height_m=h) - at(distance_m=100, tx_height_m=h)) / 10
    a, b, c = np.linalg.solve(np.column_stack([np.ones(3), -h, 1 / h]), gamma)
    height_slope_db = at(rx_height_m=1) - at(rx_height_m=10)
    return {"a": a, "b_per_m": b, "c_m": c, "height_slope_db": height_slope_db}


def _ericsson(model: Model[...], keywords: dict[str, Any]) -> dict[str, float]:
    def at(distance_m: float, tx_height_m: float) -> float:
        # At 1 MHz and this terminal height, the terms without a tabulated constant vanish.
        neutral = {"frequency_mhz": 1, "rx_height_m": 1 / 11.75}
        return model(
            **{**keywords, **neutral, "distance_m": distance_m, "tx_height_m": tx_height_m}
        )

    a0 = at(1000, 1)
    a1, a2 = at(10_000, 1) - a0, at(1000, 10) - a0
    return {"a0": a0, "a1": a1, "a2": a2, "a3": at(10_000, 10) - a0 - a1 - a2}


_RECOVERY = {
    "winner1": _winner1,
    "p452_simplified": _clutter,
    "sui": _sui,
    "ericsson9999": _ericsson,
}


def recover_constant(model: Model[...], *, quantity: str, **options: Any) -> float:
    if model.name not in _RECOVERY:
        raise ValueError(f"no printed constants are known for {model.name}")
    link = {"frequency_mhz": 5000, "distance_m": 1000, "tx_height_m": 25, "rx_height_m": 1.5}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        constants = _RECOVERY[model.name](model, {**link, **options})
    if quantity not in constants:
        raise ValueError(f"{model.name} has no printed constant {quantity!r}")
    return float(constants[quantity])
