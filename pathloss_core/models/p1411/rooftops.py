"""ITU-R P.1411, §4.1.1 and §4.2.1: one formula, fitted for paths below and over the roofs."""

from typing import Any, Literal, NamedTuple

from ...framework import Array, Derived, Evidence, Options, Ranges, model
from ...framework.elementwise import log10, normal_quantile, where
from ..free_space import exact_free_space_db, slant_distance_m

Condition = Literal["LOS", "NLOS"]


class _Row(NamedTuple):
    """The coefficients and ranges of L = 10·α·log d + β + 10·γ·log F, for d in m and F in GHz."""

    alpha: float
    beta: float
    gamma: float
    sigma_db: float
    frequency_ghz: tuple[float, float]
    distance_m: tuple[float, float]
    # Pairs of a frequency in GHz and the shorter greatest distance, in m, that holds above it.
    reach_m: tuple[tuple[float, float], ...] = ()


# fmt: off
_LOS_12 = _Row(alpha=2.12, beta=29.2, gamma=2.11, sigma_db=5.06,
               frequency_ghz=(0.8, 82), distance_m=(5, 660))
_LOS_13 = _Row(alpha=2.07, beta=31.23, gamma=2.06, sigma_db=4.91,
               frequency_ghz=(0.45, 300), distance_m=(5, 660),
               reach_m=((82, 500), (159, 250), (255, 155)))
_RESIDENTIAL = _Row(alpha=3.01, beta=18.8, gamma=2.07, sigma_db=3.07,
                    frequency_ghz=(0.8, 73), distance_m=(30, 170))
_OVER_LOS = _Row(alpha=2.29, beta=28.6, gamma=1.96, sigma_db=3.48,
                 frequency_ghz=(2.2, 73), distance_m=(55, 1200))

# §4.1.1 of editions 11 and 12
_BELOW_12 = {
    ("urban_high_rise", "LOS"): _LOS_12,
    ("urban_low_rise", "LOS"): _LOS_12,
    ("urban_high_rise", "NLOS"): _Row(alpha=4.00, beta=10.2, gamma=2.36, sigma_db=7.60,
                                      frequency_ghz=(0.8, 82), distance_m=(30, 715)),
    ("urban_low_rise", "NLOS"): _Row(alpha=5.06, beta=-4.68, gamma=2.02, sigma_db=9.33,
                                     frequency_ghz=(10, 73), distance_m=(30, 250)),
    ("residential", "NLOS"): _RESIDENTIAL,
}
# §4.1.1 of edition 13, Table 4
_BELOW_13 = {
    ("urban_high_rise", "LOS"): _LOS_13,
    ("urban_low_rise", "LOS"): _LOS_13,
    ("urban_high_rise", "NLOS"): _Row(alpha=3.73, beta=16.02, gamma=2.26, sigma_db=7.62,
                                      frequency_ghz=(0.8, 159), distance_m=(20, 715),
                                      reach_m=((82, 150),)),
    ("urban_low_rise", "NLOS"): _Row(alpha=4.52, beta=6.04, gamma=2.14, sigma_db=8.02,
                                     frequency_ghz=(0.45, 255), distance_m=(10, 250),
                                     reach_m=((73, 150), (159, 80))),
    ("residential", "NLOS"): _RESIDENTIAL,
}
# §4.2.1
_OVER = {
    ("urban_high_rise", "LOS"): _OVER_LOS,
    ("urban_low_rise", "LOS"): _OVER_LOS,
    ("urban_high_rise", "NLOS"): _Row(alpha=4.39, beta=-6.27, gamma=2.30, sigma_db=6.89,
                                      frequency_ghz=(2.2, 66.5), distance_m=(260, 1200)),
}
# fmt: on


def _row(environment: str, condition: str, edition: int | None = None, **_: Any) -> _Row:
    """Look up the coefficients. The model over the roofs has no edition, and passes None."""
    rows = _OVER if edition is None else _BELOW_13 if edition == 13 else _BELOW_12
    if (environment, condition) not in rows:
        raise ValueError(
            f"condition={condition!r} is not allowed with environment={environment!r}: "
            "ITU-R P.1411 has no such formula"
        )
    return rows[environment, condition]


def _median_db(row: _Row, frequency_mhz: Array, slant_m: Array) -> Array:
    return row.beta + 10 * row.gamma * log10(frequency_mhz / 1000) + 10 * row.alpha * log10(slant_m)


def _ranges(options: Options) -> Ranges:
    row = _row(**vars(options))
    ranges: dict[Any, tuple[float, float]] = {
        "frequency_mhz": (1000 * row.frequency_ghz[0], 1000 * row.frequency_ghz[1]),
        Derived("the slant distance", "m", slant_distance_m): row.distance_m,
    }
    for above_ghz, reach_m in row.reach_m:
        ranges[_slant_above(above_ghz)] = (0, reach_m)
    return ranges


def _slant_above(above_ghz: float) -> Derived:
    """Make a quantity that is the slant distance above this frequency, and 0 below it."""

    def slant_m(
        frequency_mhz: Array, distance_m: Array, tx_height_m: Array, rx_height_m: Array
    ) -> Array:
        is_above = frequency_mhz > 1000 * above_ghz
        return where(is_above, slant_distance_m(distance_m, tx_height_m, rx_height_m), 0)

    return Derived(f"the slant distance above {above_ghz} GHz", "m", slant_m)


def _is_floored(environment: str, condition: str) -> bool:
    """Tell whether the percentiles below the roofs are kept above the free-space loss."""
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


@model(
    title="ITU-R P.1411 below roofs",
    source=lambda options: f"Recommendation ITU-R P.1411-{options.edition}, §4.1.1",
    evidence=lambda options: (
        Evidence.VERIFIED if _row(**vars(options)) in _BELOW_12.values() else Evidence.DOCUMENTED
    ),
    basis="Editions 11 and 12 match crc-covlib and OFCOM's p1411, through which alone they were "
    "checked. The three formulas that edition 13 refitted were read in the Recommendation, and no "
    "program was found that has them.",
    valid=_ranges,
    includes_clutter=True,
    environments={
        "microcell": [
            {"environment": environment, "condition": condition}
            for environment, condition in _BELOW_13
            if (environment, condition) != ("urban_low_rise", "LOS")  # the same as high-rise LOS
        ]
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
    """The site-general loss of a short path on which both stations are below the roofs.

    The heights enter only through the slant distance. The urban NLOS percentiles are kept above the
    free-space loss, so 50 % gives a little more than the median.

    Parameters
    ----------
    environment
        The kind of area. `urban_low_rise` also stands for suburban. `residential` has only NLOS.
    location_percent
        The percentage of locations at which the loss is not exceeded. By default the result is the
        median.
    """
    row = _row(environment, condition, edition)
    slant_m = slant_distance_m(distance_m, tx_height_m, rx_height_m)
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
    basis="Read in the Recommendation. Matches crc-covlib, which has edition 12 and the same "
    "formulas.",
    valid=_ranges,
    includes_clutter=True,
    environments={
        "urban": [{"environment": "urban_high_rise", "condition": c} for c in ("NLOS", "LOS")],
        "suburban": [{"environment": "urban_low_rise", "condition": "LOS"}],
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
    """The site-general loss of a short path with one station above the roofs and one below.

    The heights enter only through the slant distance.

    Parameters
    ----------
    environment
        The kind of area. `urban_low_rise` also stands for suburban, and has only LOS.
    location_percent
        The percentage of locations at which the loss is not exceeded. By default the result is the
        median.
    """
    row = _row(environment, condition)
    median_db = _median_db(
        row, frequency_mhz, slant_distance_m(distance_m, tx_height_m, rx_height_m)
    )
    if location_percent is None:
        return median_db
    return median_db + row.sigma_db * normal_quantile(location_percent)
