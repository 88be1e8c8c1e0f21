"""The WINNER reports: the breakpoint, LOS probability, and the random choice of LOS or NLOS."""

import warnings
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from ...analysis.charts import AXES, Axis, Chart, Curve, grid, model_curve
from ...analysis.mixture import mixed_by_los_probability
from ...analysis.sampling import draw_loss
from ...analysis.variants import Variant
from ...authoring.checks import Check, value_check
from ...framework import Array, ValidityWarning
from ...measurements.campaigns import Campaign
from ...measurements.errors import Statistics
from ...measurements.scoring import score
from ...models.winner1 import true_breakpoint_m, winner1
from ...models.winner2 import winner2
from .nominal import held_to_nominal_heights

__all__ = [
    "breakpoint_chart",
    "campaign_rows",
    "held_to_nominal_heights",
    "los_probability_chart",
    "monte_carlo",
    "random_mode_percentile_db",
    "true_breakpoint_m",
]

# A correct generator fails the distribution check this rarely, whatever the seed.
_FALSE_ALARM = 1e-6


def breakpoint_chart(
    breakpoint_m: float,
    masts_m: Sequence[float],
    measured_masts_m: Sequence[float],
    terminals_m: Iterable[float],
    **link: Any,
) -> Chart:
    """What a fixed breakpoint adds to phase I's LOS loss, over the span of `masts_m`.

    Each terminal height has a curve. Points mark `measured_masts_m` on the first.
    """
    marks = np.union1d(masts_m, measured_masts_m)
    x = np.union1d(grid(marks[0], marks[-1], log=False)[0], marks)
    own = Variant(winner1, condition="LOS", **link)
    fixed = Variant(own, breakpoint_m=breakpoint_m)
    curves = []
    for terminal_m in terminals_m:
        heights: Any = {"tx_height_m": x, "rx_height_m": terminal_m}
        with_fixed, with_own = (model_curve(each, x, **heights) for each in (fixed, own))
        curves.append(with_fixed.minus(with_own, f"Terminal {terminal_m:g} m"))
    measured_m = np.array(measured_masts_m)
    curves.append(Curve("Measured heights", measured_m, curves[0].at(measured_m), style="points"))
    return Chart(AXES["tx_height_m"], curves, marks, "Added loss (dB)")


def los_probability_chart(scenarios: Iterable[str], ends_m: Sequence[float]) -> Chart:
    """WINNER II's probability of line of sight over distance, in each scenario."""
    x, marks = grid(ends_m[0], ends_m[1], log=True)
    curves = []
    for scenario in scenarios:
        probability = winner2.los_probability(distance_m=x, scenario=scenario)
        evidence = winner2.describe(scenario=scenario).evidence
        curves.append(Curve(scenario, x, probability, evidence=str(evidence)))
    return Chart(AXES["distance_m"], curves, marks, "Probability of LOS", log_x=True, decimals=3)


def random_mode_percentile_db(percent: float, **link: Any) -> Array:
    """The WINNER II loss that `percent` of links do not exceed, if each is drawn LOS or NLOS."""
    return mixed_by_los_probability(Variant(winner2)).model.quiet_percentile(percent, **link)


class MonteCarlo(NamedTuple):
    """The drawn and the analytic distribution of one link's loss, and their comparison."""

    chart: Chart
    rows: list[dict[str, Any]]
    check: Check
    los_probability: float
    gap_db: float  # NLOS median minus LOS median
    in_range: bool


def monte_carlo(draws: int, seed: int, **link: Any) -> MonteCarlo:
    """Draw one link many times in SEAMCAT's way, and compare with the mixture of two Gaussians."""
    p_los = winner2.los_probability(distance_m=link["distance_m"], scenario=link["scenario"])
    conditions = [held_to_nominal_heights(Variant(winner2, condition=c)) for c in ("LOS", "NLOS")]
    weights = np.array([p_los, 1 - p_los])
    medians_db, valid = np.array([each.evaluate(**link) for each in conditions]).T
    sigmas_db = np.array([each.sigma(**link) for each in conditions])

    def analytic(loss_db: Array) -> Array:
        return ndtr((loss_db[:, np.newaxis] - medians_db) / sigmas_db) @ weights

    rng = np.random.default_rng(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)  # the figure and the finding say so
        drawn_db = np.sort(draw_loss(winner2, rng=rng, size=draws, condition="random", **link))
    ends_db = (min(medians_db - 3.5 * sigmas_db), max(medians_db + 3.5 * sigmas_db))
    x, marks = grid(np.floor(ends_db[0] / 10) * 10, np.ceil(ends_db[1] / 10) * 10, log=False)
    shown = np.union1d(np.arange(x[0], x[-1], 5), marks)
    curves = [
        Curve("Analytic", x, analytic(x), bool(valid.all()), str(conditions[0].evidence)),
        Curve("Drawn", shown, np.searchsorted(drawn_db, shown) / draws, style="points"),
    ]

    mean_db = weights @ medians_db
    deviation_db = np.sqrt(weights @ (sigmas_db**2 + (medians_db - mean_db) ** 2))
    values = {"Mean (dB)": (mean_db, drawn_db.mean())}
    values["Deviation (dB)"] = deviation_db, drawn_db.std()
    for percent in (1, 10, 50, 90):
        name = f"Not exceeded by {percent} % of links (dB)"
        values[name] = random_mode_percentile_db(percent, **link), np.percentile(drawn_db, percent)
    rows = [{"Quantity": name, "Analytic": a, "Drawn": b} for name, (a, b) in values.items()]

    steps = np.arange(draws) / draws
    gaps = analytic(drawn_db) - steps
    check = value_check(
        "Monte Carlo: greatest gap between the distributions",
        max(gaps.max(), (1 / draws - gaps).max()),
        np.sqrt(np.log(2 / _FALSE_ALARM) / (2 * draws)),
        "analytic law; Dvoretzky-Kiefer-Wolfowitz bound",
        draws,
    )
    axis = Axis("Path loss", "dB")
    chart = Chart(axis, curves, marks, "Share of links with less loss", decimals=3)
    return MonteCarlo(chart, rows, check, p_los, medians_db[1] - medians_db[0], bool(valid.all()))


def campaign_rows(variant: Variant, campaigns: Iterable[Campaign]) -> list[dict[str, Any]]:
    """Return the model's errors on each campaign. A positive bias is too much loss."""
    rows = []
    for each in campaigns:
        errors = Statistics(*score(each, [variant]).iloc[0][list(Statistics._fields)]).as_row()
        rows.append({"Campaign": each.title, "Setting": each.setting, **errors})
    return rows
