"""The measurements report: its scores, fits and pictures of the residuals."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure
from scipy.special import ndtr

from ...analysis import laws, plots
from ...analysis.calibrated import CalibratedModel
from ...analysis.charts import AXES, Axis, Chart, Curve, grid
from ...analysis.naming import with_unique_labels
from ...analysis.variants import Variant, variants_for
from ...authoring.wording import fixed
from ...framework import Evidence
from ...framework.units import stem_of, unit_of
from ...measurements import synthetic
from ...measurements.calibration import fit_with_warnings
from ...measurements.campaigns import Campaign, from_file
from ...measurements.errors import Errors
from ...measurements.geodesy import east_and_north_m, has_positions
from ...measurements.options import ALL_OPTIONS
from ...measurements.scoring import Scores, candidates
from .nominal import held_to_nominal_heights

__all__ = [
    "SYNTHETIC_PARAMETERS",
    "best_confirmed",
    "distribution_chart",
    "fit_all",
    "has_positions",
    "models_for",
    "read_campaign",
    "reader_options",
    "residual_chart",
    "residual_map",
    "score_rows",
    "with_variants",
]

SYNTHETIC_PARAMETERS = {
    "loss_at_1_km_db": synthetic.LOSS_AT_1_KM_DB,
    "exponent": synthetic.EXPONENT,
}
_MOST_POINTS_DRAWN = 3000


def reader_options(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a notebook's parameters that are options of the reader, and have a value."""
    return {name: parameters[name] for name in ALL_OPTIONS if parameters.get(name) is not None}


def read_campaign(file: str | None, average_m: float | None, **options: Any) -> Campaign:
    """As `pl.read_campaign`, which takes `average_m` only as a keyword."""
    return from_file(file, average_m=average_m, **options)


def models_for(campaign: Campaign, extra_models: Iterable[str] = ()) -> list[Variant]:
    """Every variant that the catalogue declares for the campaign's environment, and the user's."""
    own = [variant for text in extra_models for variant in candidates(text, campaign.rows)]
    distinct = {str(each): each for each in (*variants_for(campaign.environment), *own)}
    return with_unique_labels(map(held_to_nominal_heights, distinct.values()))


def with_variants(table: pd.DataFrame, variants: Iterable[Variant], campaign: Campaign) -> Scores:
    """A ranking from `pl.score`, with its variants in the same order and the rows it rests on."""
    by_label = {each.label: each for each in variants}
    ranked = [by_label[label] for label in table["label"]]
    return Scores(table, ranked, campaign.rows, table.attrs["notes"], list(campaign.warnings))


def score_rows(scores: Scores) -> list[dict[str, Any]]:
    """The whole ranking, with its intervals, for a report's table."""
    rows = []
    for each in scores.table.to_dict("records"):
        row = {"Model": each["label"], "Bias (dB)": each["bias_db"]}
        row |= _interval(each, "bias", "Bias, 95 %")
        row |= {"Deviation (dB)": each["deviation_db"], "RMSE (dB)": each["rmse_db"]}
        row |= _interval(each, "rmse", "RMSE, 95 %")
        row |= {"MAE (dB)": each["mae_db"], "In range (%)": each["in_range_percent"]}
        rows.append({**row, "Evidence": each["evidence"]})
    return rows


def _interval(row: dict[str, Any], name: str, heading: str) -> dict[str, str]:
    if f"{name}_low_db" not in row:
        return {}
    ends = (fixed(row[f"{name}_{end}_db"]) for end in ("low", "high"))
    return {heading: "\N{NO-BREAK SPACE}to\N{NO-BREAK SPACE}".join(ends)}


def best_confirmed(scores: Scores) -> Variant:
    """The leader among the models whose formula is confirmed."""
    return next(each for each in scores.variants if each.evidence != Evidence.UNCONFIRMED)


class Fits(NamedTuple):
    """The fitted models, the best on left-out stretches first, and why others were not fitted."""

    models: list[CalibratedModel]
    refusals: list[str]

    def rows(self) -> list[dict[str, Any]]:
        """Return each fit's parameters and errors."""
        rows = []
        for fit in self.models:
            words = ", ".join(_in_words(*pair) for pair in fit.parameters.items())
            row = {"Fit": fit.title, "Parameters": words, "RMSE in sample (dB)": fit.rmse_db}
            rows.append({**row, "RMSE left out (dB)": fit.held_out_rmse_db})
        return rows


def _in_words(name: str, value: float) -> str:
    stem, unit = stem_of(name), unit_of(name)
    if name == "slope_db_per_decade":
        stem, unit = "slope", "dB per decade"
    decimals = 0 if unit == "m" else 1 if unit else 2
    return f"{stem.replace('_', ' ')} {fixed(value, decimals)} {unit}".rstrip()


def fit_all(data: pd.DataFrame, base: Variant, names: Iterable[str] = tuple(laws.LAWS)) -> Fits:
    """`pl.calibrate` with each of these laws. Those that correct a model correct `base`."""
    models, refusals = [], []
    law: Any
    for law in names:
        corrected = base if law in laws.CORRECTIONS else None
        try:
            models.append(fit_with_warnings(data, law, corrected)[0])
        except ValueError as error:
            refusals.append(f"Not fitted: {error}.".replace(law, law.replace("_", " ")))
    return Fits(sorted(models, key=lambda each: round(each.held_out_rmse_db, 6)), refusals)


def residual_chart(variant: Variant, campaign: Campaign) -> Chart:
    """Chart the residuals against distance: their median and their 10-90 % band."""
    residuals = campaign.rows.assign(loss_db=Errors.of(variant, campaign.rows).error_db)
    curve = replace(campaign, rows=residuals).curve()
    curves = [replace(curve, label="Median residual")]
    return Chart(AXES["distance_m"], curves, campaign.marks, "Residual (dB)", log_x=True)


def distribution_chart(variant: Variant, data: pd.DataFrame) -> Chart:
    """Chart the residuals' distribution beside a normal one. Each sample counts once."""
    errors = Errors.of(variant, data.drop(columns="site", errors="ignore"))
    bias_db, deviation_db, *_ = errors.statistics
    reach_db = 3.5 * max(deviation_db, 1)
    low_db, high_db = 5 * np.floor((bias_db - reach_db) / 5), 5 * np.ceil((bias_db + reach_db) / 5)
    x, marks = grid(low_db, high_db, log=False)
    steps = np.union1d(x[::6], marks)
    shares = np.searchsorted(np.sort(errors.error_db), steps) / len(data)
    normal = ndtr((x - bias_db) / max(deviation_db, 1e-9))
    curves = [
        Curve("Normal law of the same bias and deviation", x, normal),
        Curve("Residuals", steps, shares, style="points"),
    ]
    return Chart(Axis("Residual", "dB"), curves, marks, "Share of samples below", decimals=3)


class ResidualMap(NamedTuple):
    """The map, the points on it, and the residuals in each of its quarters."""

    figure: Figure
    points: Sequence[dict[Any, Any]]
    quarters: Sequence[dict[str, Any]]


def residual_map(variant: Variant, data: pd.DataFrame) -> ResidualMap:
    """Draw the residuals along the route, and summarise them in each quarter of the map."""
    east_m, north_m = east_and_north_m(data)
    placed = pd.DataFrame({"East (km)": east_m / 1000, "North (km)": north_m / 1000})
    placed = placed.assign(**{"Residual (dB)": Errors.of(variant, data).error_db}).dropna()
    shown = placed.iloc[:: 1 + len(placed) // _MOST_POINTS_DRAWN]
    east_km, north_km, residual_db = shown.to_numpy().T
    scale = CenteredNorm(halfrange=max(1, np.percentile(np.abs(residual_db), 98)))
    with plots.new_axes(height_in=3.4) as axes:
        dots = axes.scatter(east_km, north_km, 14, residual_db, cmap="coolwarm", norm=scale)
        dots.set_rasterized(True)
        figure = plots.figure_of(axes)
        figure.colorbar(dots, ax=axes, label="Model minus measurement (dB)")
        axes.set(xlabel="East of the route's middle (km)", ylabel="North of it (km)")
        axes.set_aspect("equal", adjustable="datalim")

    north = np.where(placed["North (km)"].round(9) >= 0, "north", "south")
    east = np.where(placed["East (km)"].round(9) >= 0, "east", "west")
    quarters = []
    for sides, part in placed["Residual (dB)"].groupby([north, east]):
        row = {"Quarter": "-".join(sides), "Samples": len(part), "Mean residual (dB)": part.mean()}
        quarters.append({**row, "Deviation (dB)": part.std(ddof=0)})
    return ResidualMap(figure, shown.to_dict("records"), quarters)
