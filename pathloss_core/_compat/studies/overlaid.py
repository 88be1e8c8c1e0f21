"""The verification report: the points of each digitised figure, laid over our curves."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...analysis import plots
from ...analysis.charts import AXES, Chart, model_curve
from ...analysis.variants import Variant
from ...authoring.wording import number
from ...framework import Model
from ...framework.units import in_words
from ...models.catalogue import find_model
from ...verification import TableResult
from ...verification.sources import Kind
from ...verification.tables import choices_in_words
from .nominal import held_to_nominal_heights

__all__ = ["digitised_figures"]

_DISTANCE = AXES["distance_m"]


class DigitisedFigure(NamedTuple):
    """A published figure's points over our curves, and how far the two differ."""

    figure: Figure
    points: list[dict[Any, Any]]
    title: str
    reference: str
    settings: str
    weak: bool
    worst_db: float
    mean_db: float
    tolerance_db: float


def digitised_figures(results: Iterable[TableResult]) -> list[DigitisedFigure]:
    """Draw each table of points that were digitised against distance."""
    digitised = [each for each in results if each.folder == "figures" and each.inputs]
    return [_overlaid(each) for each in digitised if all("distance_m" in r for r in each.inputs)]


def _in_words(model: Model[...], name: str, value: Any) -> str:
    if model.keywords[name].choices:
        return choices_in_words(model, {name: value}) or f"not {name.replace('_', ' ')}"
    return in_words(name, number(value))


def _overlaid(result: TableResult) -> DigitisedFigure:
    model, rows_of = find_model(result.model), defaultdict(list)
    for row, inputs in enumerate(result.inputs):
        rows_of[tuple((k, v) for k, v in inputs.items() if k != "distance_m")].append(row)
    shared = [pair for pair in next(iter(rows_of)) if all(pair in each for each in rows_of)]
    distances_m = np.array([inputs["distance_m"] for inputs in result.inputs])

    curves, points, styles = [], [], plots.PlotStyles()
    with plots.new_axes(2.4) as axes:
        for keywords, rows in rows_of.items():
            own = [_in_words(model, *pair) for pair in keywords if pair not in shared]
            label, x, y = ", ".join(own) or result.title, distances_m[rows], result.expected[rows]
            dense_m = np.union1d(np.geomspace(x.min(), x.max(), 120), x)
            variant = held_to_nominal_heights(Variant(model, label, **dict(keywords)))
            curves.append(replace(model_curve(variant, dense_m, distance_m=dense_m), evidence=""))
            axes.plot(x / _DISTANCE.scale, y, ls="none", mfc="none", ms=3.5, **styles[label])
            values = {"Distance (m)": x, "Digitised (dB)": y, "Ours (dB)": y + result.errors[rows]}
            points += pd.DataFrame({"Curve": label, **values}).to_dict("records")
        chart = Chart(_DISTANCE, curves, distances_m, log_x=True)
        plots.legend_below(axes, plots.draw_curves(axes, chart, styles, marks=0))
    settings = [_in_words(model, k, v) for k, v in shared if not model.keywords[k].choices]
    weak = any(each.kind == Kind.WEAK_FIGURE for each in result.references)
    about = result.title, result.reference, ", ".join(settings), weak
    errors_db = np.abs(result.errors).max(), result.errors.mean(), result.tolerances.max()
    return DigitisedFigure(plots.figure_of(axes), points, *about, *errors_db)
