"""The WINNER reports: LOS probability, and the Monte Carlo run against its analytic law."""

import warnings
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from ..analysis.charts import AXES, Axis, Chart, Curve, grid
from ..analysis.sampling import draw_loss
from ..analysis.variants import Variant
from ..authoring.checks import Check, value_check
from ..framework import Array, ValidityWarning
from ..measurements.campaigns import Campaign
from ..measurements.errors import model_statistics
from ..models.winner2 import winner2

# A correct generator fails the distribution check this rarely, whatever the seed.
_FALSE_ALARM = 1e-6


def los_probability_chart(scenarios: Iterable[str], ends_m: Sequence[float]) -> Chart:
    x, marks = grid(ends_m[0], ends_m[1], log=True)
    curves = []
    for scenario in scenarios:
        probability = winner2.los_probability(distance_m=x, scenario=scenario)
        evidence = winner2.describe(scenario=scenario).evidence
        curves.append(Curve(scenario, x, probability, evidence=str(evidence)))
    return Chart(AXES["distance_m"], curves, marks, "Probability of LOS", log_x=True, decimals=3)


class MonteCarlo(NamedTuple):
    chart: Chart
    rows: list[dict[str, Any]]
    check: Check
    los_probability: float
    gap_db: float  # NLOS median minus LOS median
    in_range: bool


def monte_carlo(draws: int, seed: int, **link: Any) -> MonteCarlo:
    """Draw one link many times in SEAMCAT's way, and compare with the mixture of two Gaussians."""
    p_los = winner2.los_probability(distance_m=link["distance_m"], scenario=link["scenario"])
    conditions = [Variant(winner2, condition=condition) for condition in ("LOS", "NLOS")]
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
    shown = np.union1d(np.arange(x[0], x[-1], 2), marks)
    curves = [
        Curve("Analytic", x, analytic(x), bool(valid.all()), str(conditions[0].evidence)),
        Curve("Drawn", shown, np.searchsorted(drawn_db, shown) / draws, style="points"),
    ]

    mean_db = weights @ medians_db
    deviation_db = np.sqrt(weights @ (sigmas_db**2 + (medians_db - mean_db) ** 2))
    rows = [
        {"Quantity": "Mean (dB)", "Analytic": mean_db, "Drawn": drawn_db.mean()},
        {"Quantity": "Deviation (dB)", "Analytic": deviation_db, "Drawn": drawn_db.std()},
    ]
    fine_db = np.linspace(x[0] - 20, x[-1] + 20, 20_001)
    for percent in (1, 10, 50, 90):
        expected_db = np.interp(percent / 100, analytic(fine_db), fine_db)
        name = f"Not exceeded by {percent} % of links (dB)"
        rows.append(
            {"Quantity": name, "Analytic": expected_db, "Drawn": np.percentile(drawn_db, percent)}
        )

    steps = np.arange(draws) / draws
    gaps = analytic(drawn_db) - steps
    check = value_check(
        "Monte Carlo: greatest gap between the distributions",
        max(gaps.max(), (1 / draws - gaps).max()),
        np.sqrt(np.log(2 / _FALSE_ALARM) / (2 * draws)),
        "analytic law; Dvoretzky-Kiefer-Wolfowitz bound",
        draws,
    )
    chart = Chart(
        Axis("Path loss", "dB"), curves, marks, "Share of links with less loss", decimals=3
    )
    return MonteCarlo(chart, rows, check, p_los, medians_db[1] - medians_db[0], bool(valid.all()))


def campaign_rows(variant: Variant, campaigns: Iterable[Campaign]) -> list[dict[str, Any]]:
    return [
        {
            "Campaign": each.name,
            "Setting": each.setting,
            **model_statistics(variant, each.rows).as_row(),
        }
        for each in campaigns
    ]
