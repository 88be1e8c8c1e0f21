"""ITU-R P.1411, §4.1.1 and §4.2.1: one law, fitted for stations below and across the roofs."""

from typing import Any, Literal, NamedTuple

import numpy as np

from ...framework import Array, Derived, Evidence, Options, Ranges, model
from ...framework.elementwise import log10, normal_quantile
from ..free_space import exact_free_space_db

Condition = Literal["LOS", "NLOS"]


class _Row(NamedTuple):
    alpha: float
    beta: float
    gamma: float
    sigma_db: float
    frequency_ghz: tuple[float, float]
    distance_m: tuple[float, float]
    # Above each frequency in GHz, the shorter reach in m.
    reach_m: tuple[tuple[float, float], ...] = ()


_LOS_12 = _Row(2.12, 29.2, 2.11, 5.06, (0.8, 82), (5, 660))
_LOS_13 = _Row(2.07, 31.23, 2.06, 4.91, (0.45, 300), (5, 660), ((82, 500), (159, 250), (255, 155)))
_RESIDENTIAL = _Row(3.01, 18.8, 2.07, 3.07, (0.8, 73), (30, 170))
_BELOW_12 = {
    ("urban_high_rise", "LOS"): _LOS_12,
    ("urban_low_rise", "LOS"): _LOS_12,
    ("urban_high_rise", "NLOS"): _Row(4.00, 10.2, 2.36, 7.60, (0.8, 82), (30, 715)),
    ("urban_low_rise", "NLOS"): _Row(5.06, -4.68, 2.02, 9.33, (10, 73), (30, 250)),
    ("residential", "NLOS"): _RESIDENTIAL,
}
_BELOW_13 = {
    ("urban_high_rise", "LOS"): _LOS_13,
    ("urban_low_rise", "LOS"): _LOS_13,
    ("urban_high_rise", "NLOS"): _Row(3.73, 16.02, 2.26, 7.62, (0.8, 159), (20, 715), ((82, 150),)),
    ("urban_low_rise", "NLOS"): _Row(
        4.52, 6.04, 2.14, 8.02, (0.45, 255), (10, 250), ((73, 150), (159, 80))
    ),
    ("residential", "NLOS"): _RESIDENTIAL,
}
_OVER_LOS = _Row(2.29, 28.6, 1.96, 3.48, (2.2, 73), (55, 1200))
_OVER = {
    ("urban_high_rise", "LOS"): _OVER_LOS,
    ("urban_low_rise", "LOS"): _OVER_LOS,
    ("urban_high_rise", "NLOS"): _Row(4.39, -6.27, 2.30, 6.89, (2.2, 66.5), (260, 1200)),
}


def _row(environment: str, condition: str, edition: int | None = None, **_: Any) -> _Row:
    """Only the model below the roofs has editions that differ."""
    rows = _OVER if edition is None else _BELOW_13 if edition == 13 else _BELOW_12
    if (environment, condition) not in rows:
        raise ValueError(
            f"condition={condition!r} is not allowed with environment={environment!r}: "
            "ITU-R P.1411 has no such law"
        )
    return rows[environment, condition]


def _slant_m(distance_m: Array, tx_height_m: Array, rx_height_m: Array) -> Array:
    return np.sqrt(distance_m**2 + (tx_height_m - rx_height_m) ** 2)


def _median_db(row: _Row, frequency_mhz: Array, slant_m: Array) -> Array:
    return row.beta + 10 * row.gamma * log10(frequency_mhz / 1000) + 10 * row.alpha * log10(slant_m)


def _ranges(options: Options) -> Ranges:
    row = _row(**vars(options))
    ranges: dict[Any, tuple[float, float]] = {
        "frequency_mhz": (1000 * row.frequency_ghz[0], 1000 * row.frequency_ghz[1]),
        Derived("the slant distance", "m", _slant_m): row.distance_m,
    }
    for above_ghz, reach_m in row.reach_m:
        ranges[_slant_above(above_ghz)] = (0, reach_m)
    return ranges


def _slant_above(above_ghz: float) -> Derived:
    def slant_m(
        frequency_mhz: Array, distance_m: Array, tx_height_m: Array, rx_height_m: Array
    ) -> Array:
        return (frequency_mhz > 1000 * above_ghz) * _slant_m(distance_m, tx_height_m, rx_height_m)

    return Derived(f"the slant distance above {above_ghz} GHz", "m", slant_m)


def _is_floored(environment: str, condition: str) -> bool:
    return condition == "NLOS" and environment != "residential"


def _equations(options: Options) -> list[str]:
    row = _row(**vars(options))
    median = (
        rf"M = {10 * row.alpha:g}\log d_{{3D}} {row.beta:+g} + {10 * row.gamma:g}\log F, \quad "
        rf"\sigma = {row.sigma_db:g}"
    )
    drawn = r"M + \sigma\,\Phi^{-1}\left(\frac{p}{100}\right)"
    if "edition" not in vars(options) or not _is_floored(options.environment, options.condition):
        return [median, f"L_p = {drawn}"]
    return [
        median,
        rf"L_p = S + 10\log\left(1 + 10^{{0.1 A}}\right), \quad A = {drawn} - S, \quad "
        r"S = 20\log\frac{4\pi d_{3D}}{\lambda}",
    ]


def _cases(*pairs: tuple[str, str]) -> list[dict[str, str]]:
    return [{"environment": environment, "condition": sight} for environment, sight in pairs]


@model(
    title="ITU-R P.1411 below roofs",
    source=lambda options: f"Recommendation ITU-R P.1411-{options.edition}, §4.1.1",
    evidence=lambda options: (
        Evidence.VERIFIED if _row(**vars(options)) in _BELOW_12.values() else Evidence.DOCUMENTED
    ),
    basis="Editions 11 and 12 match crc-covlib and OFCOM's p1411, through which alone they were "
    "checked. The three laws that edition 13 refitted were read in the Recommendation, and no "
    "program was found that has them.",
    valid=_ranges,
    includes_clutter=True,
    environments={
        "microcell": _cases(*(pair for pair in _BELOW_13 if pair != ("urban_low_rise", "LOS")))
    },
    equations=_equations,
    sigma=lambda **keywords: _row(**keywords).sigma_db,
    percentile="location_percent",
)
def p1411_below_rooftop(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    environment: Literal["urban_high_rise", "urban_low_rise", "residential"] = "urban_high_rise",
    condition: Condition = "NLOS",
    edition: Literal[11, 12, 13] = 13,
    location_percent: Array = None,
) -> Array:
    """Both stations stand below the roofs. Their heights enter only through the slant distance.

    `urban_low_rise` also stands for suburban. The result is the median, or with
    `location_percent` the loss that is not exceeded at that share of locations. The urban NLOS
    percentiles are kept above the free-space loss, so 50 % gives a little more than the median.
    """
    row = _row(environment, condition, edition)
    slant_m = _slant_m(distance_m, tx_height_m, rx_height_m)
    median_db = _median_db(row, frequency_mhz, slant_m)
    if location_percent is None:
        return median_db
    loss_db = median_db + row.sigma_db * normal_quantile(location_percent)
    if not _is_floored(environment, condition):
        return loss_db
    free_space_db = exact_free_space_db(frequency_mhz, slant_m)
    return free_space_db + 10 * log10(1 + 10 ** ((loss_db - free_space_db) / 10))


@model(
    title="ITU-R P.1411 over roofs",
    source="Recommendation ITU-R P.1411-13, §4.2.1",
    evidence=Evidence.VERIFIED,
    basis="Read in the Recommendation. Matches crc-covlib, which has edition 12 and the same laws.",
    valid=_ranges,
    includes_clutter=True,
    environments={
        "urban": _cases(("urban_high_rise", "NLOS"), ("urban_high_rise", "LOS")),
        "suburban": _cases(("urban_low_rise", "LOS")),
    },
    equations=_equations,
    sigma=lambda **keywords: _row(**keywords).sigma_db,
    percentile="location_percent",
)
def p1411_over_rooftop(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    environment: Literal["urban_high_rise", "urban_low_rise"] = "urban_high_rise",
    condition: Condition = "NLOS",
    location_percent: Array = None,
) -> Array:
    """One station stands above the roofs and one below. The heights only set the slant distance.

    `urban_low_rise` also stands for suburban, and has no NLOS law. The result is the median, or
    with `location_percent` the loss that is not exceeded at that share of locations.
    """
    row = _row(environment, condition)
    median_db = _median_db(row, frequency_mhz, _slant_m(distance_m, tx_height_m, rx_height_m))
    if location_percent is None:
        return median_db
    return median_db + row.sigma_db * normal_quantile(location_percent)
