"""The measurements report: its scores, fits and pictures of the residuals."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...analysis import laws, plots
from ...analysis.calibrated import CalibratedModel
from ...analysis.charts import AXES, Axis, Chart, Curve, grid
from ...analysis.naming import told_apart
from ...analysis.variants import Variant, variants_for
from ...authoring.wording import fixed
from ...framework import Evidence
from ...framework.units import stem_of, unit_of
from ...measurements import synthetic
from ...measurements.calibration import fit_with_warnings
from ...measurements.campaigns import Campaign, distance_bins, from_file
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
    """As `pl.read_measurements`, but with the warnings kept. Without a file, synthetic data."""
    return from_file(file, average_m=average_m, **options)


def models_for(campaign: Campaign, extra_models: Iterable[str] = ()) -> list[Variant]:
    """Every variant that the catalogue declares for the campaign's environment, and the user's."""
    own = [variant for text in extra_models for variant in candidates(text, campaign.rows)]
    distinct = {str(each): each for each in (*variants_for(campaign.environment), *own)}
    return told_apart(map(held_to_nominal_heights, distinct.values()))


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
    """Every law that the data can bear, the best on left-out stretches first; and the refusals."""

    models: list[CalibratedModel]
    refusals: list[str]

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "Fit": each.title,
                "Parameters": ", ".join(_in_words(*pair) for pair in each.parameters.items()),
                "RMSE in sample (dB)": each.rmse_db,
                "RMSE left out (dB)": each.held_out_rmse_db,
            }
            for each in self.models
        ]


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
        try:
            models.append(
                fit_with_warnings(data, law, base if law in laws.CORRECTIONS else None)[0]
            )
        except ValueError as error:
            refusals.append(f"Not fitted: {error}.".replace(law, law.replace("_", " ")))
    return Fits(sorted(models, key=lambda each: round(each.held_out_rmse_db, 6)), refusals)


def residual_chart(variant: Variant, campaign: Campaign) -> Chart:
    """The model minus the measurements against distance: the median and the 10-90 % band."""
    errors = Errors.of(variant, campaign.rows)
    bins = distance_bins(campaign.rows.assign(loss_db=errors.error_db))
    x, band = bins.distance_m.to_numpy(), (bins.p10_db.to_numpy(), bins.p90_db.to_numpy())
    curve = Curve(
        "Median residual",
        x,
        bins.median_db.to_numpy(),
        band=band,
        band_names=("10 %", "90 %"),
        style="points",
    )
    return Chart(AXES["distance_m"], [curve], campaign.marks, "Residual (dB)", log_x=True)


def distribution_chart(variant: Variant, data: pd.DataFrame) -> Chart:
    """The residuals' distribution beside a normal law."""
    from scipy.special import ndtr

    errors = Errors.of(variant, data.drop(columns="site", errors="ignore"))  # as the points count
    bias_db, deviation_db, *_ = errors.statistics
    reach_db = 3.5 * max(deviation_db, 1)
    x, marks = grid(
        5 * np.floor((bias_db - reach_db) / 5), 5 * np.ceil((bias_db + reach_db) / 5), log=False
    )
    steps = np.union1d(x[::6], marks)
    shares = np.searchsorted(np.sort(errors.error_db), steps) / len(data)
    curves = [
        Curve(
            "Normal law of the same bias and deviation",
            x,
            ndtr((x - bias_db) / max(deviation_db, 1e-9)),
        ),
        Curve("Residuals", steps, shares, style="points"),
    ]
    return Chart(Axis("Residual", "dB"), curves, marks, "Share of samples below", decimals=3)


class ResidualMap(NamedTuple):
    figure: Figure
    points: Sequence[dict[str, Any]]
    quarters: Sequence[dict[str, Any]]


def residual_map(variant: Variant, data: pd.DataFrame) -> ResidualMap:
    """The residuals along the route, and their means in each quarter of the map."""
    east_m, north_m = east_and_north_m(data)
    columns = {
        "East (km)": east_m / 1000,
        "North (km)": north_m / 1000,
        "Residual (dB)": Errors.of(variant, data).error_db,
    }
    placed = pd.DataFrame(columns).dropna()
    shown = placed.iloc[:: 1 + len(placed) // _MOST_POINTS_DRAWN]
    limit_db = max(1, np.percentile(shown["Residual (dB)"].abs(), 98))
    with plots.new_axes(height_in=3.4) as axes:
        entries = []
        # The marker gives the sign, which the two ends of the colour scale do not in grey.
        for marker, label, sign in (("^", "too much loss", True), ("o", "too little loss", False)):
            east, north, residual_db = shown[(shown["Residual (dB)"] > 0) == sign].to_numpy().T
            drawn = axes.scatter(
                east,
                north,
                c=residual_db,
                s=14,
                marker=marker,
                cmap="PuOr_r",
                vmin=-limit_db,
                vmax=limit_db,
                edgecolors="#666666",
                linewidths=0.2,
                rasterized=True,
            )
            entries.append(
                (axes.plot([], [], marker, color="black", mfc="white")[0], f"Model gives {label}")
            )
        figure = plots.figure_of(axes)
        figure.colorbar(drawn, ax=axes, label="Residual (dB)")
        axes.set(
            xlabel="East of the route's middle (km)", ylabel="North of the route's middle (km)"
        )
        axes.set_aspect("equal", adjustable="datalim")
        plots.legend_below(axes, entries)

    sides = [
        np.where(placed[f"{a.capitalize()} (km)"].round(9) >= 0, a, b)
        for a, b in (("north", "south"), ("east", "west"))
    ]
    quarters = [
        {
            "Quarter": "-".join(names),
            "Samples": len(part),
            "Mean residual (dB)": part.mean(),
            "Deviation (dB)": part.std(ddof=0),
        }
        for names, part in placed["Residual (dB)"].groupby(sides)
    ]
    return ResidualMap(figure, shown.to_dict("records"), quarters)
