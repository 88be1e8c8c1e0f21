"""The verification report: the points of each digitised figure, laid over our curves."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ...analysis import plots
from ...analysis.charts import AXES, Chart, model_curve
from ...analysis.variants import Variant
from ...authoring.wording import number
from ...framework.units import in_words
from ...models.catalogue import find_model
from ...verification import TableResult
from ...verification.sources import Kind
from ...verification.tables import choices_in_words
from .nominal import held_to_nominal_heights

__all__ = ["digitised_figures"]

_DISTANCE = AXES["distance_m"]
_PHRASES = {
    "frequency_mhz": "{} MHz",
    "tx_height_m": "transmitter {} m",
    "rx_height_m": "receiver {} m",
    "tx_clutter_height_m": "clutter {} m high",
    "tx_clutter_distance_m": "{} m away",
    "time_percent": "{} % of time",
    "location_percent": "{} % of locations",
}


class DigitisedFigure(NamedTuple):
    figure: Figure
    points: list[dict[str, Any]]
    title: str
    reference: str
    settings: str
    weak: bool
    worst_db: float
    mean_db: float
    tolerance_db: float


def digitised_figures(results: Iterable[TableResult]) -> list[DigitisedFigure]:
    """Each table of digitised points as a `figure`, with its `points`, `title`, `reference`,
    `settings`, `worst_db`, `mean_db`, `tolerance_db`, and whether its source is `weak`."""
    return [
        _overlaid(result)
        for result in results
        if result.folder == "figures" and result.inputs
        if all("distance_m" in row for row in result.inputs)
    ]


def _in_words(result: TableResult, keywords: Mapping[str, Any]) -> str:
    model = find_model(result.model)
    return ", ".join(
        choices_in_words(model, {name: value}) or f"not {name.replace('_', ' ')}"
        if model.keywords[name].choices
        else _PHRASES[name].format(number(value))
        if name in _PHRASES
        else in_words(name, number(value))
        for name, value in keywords.items()
    )


def _overlaid(result: TableResult) -> DigitisedFigure:
    rows_of = defaultdict(list)
    for row, inputs in enumerate(result.inputs):
        rows_of[tuple((k, v) for k, v in inputs.items() if k != "distance_m")].append(row)
    shared = [pair for pair in next(iter(rows_of)) if all(pair in each for each in rows_of)]
    distances_m = np.array([inputs["distance_m"] for inputs in result.inputs])

    curves, points, looks = [], [], plots.Looks()
    with plots.new_figure(2.2) as figure:
        losses, differences = figure.subplots(1, 2, width_ratios=(3, 2))
        for keywords, rows in rows_of.items():
            own = {name: value for name, value in keywords if (name, value) not in shared}
            label, x = _in_words(result, own) or result.title, distances_m[rows]
            dense_m = np.union1d(np.geomspace(x.min(), x.max(), 120), x)
            variant = held_to_nominal_heights(
                Variant(find_model(result.model), label, **dict(keywords))
            )
            curves.append(replace(model_curve(variant, dense_m, distance_m=dense_m), evidence=""))
            marks = {**looks[label], "linestyle": "none", "mfc": "none", "ms": 3.5, "mew": 0.7}
            losses.plot(x / _DISTANCE.scale, result.expected[rows], zorder=4, **marks)
            differences.plot(x / _DISTANCE.scale, result.errors[rows], **marks)
            points += [
                {"Curve": label, "Distance (m)": d, "Digitised (dB)": y, "Ours (dB)": y + error}
                for d, y, error in zip(x, result.expected[rows], result.errors[rows], strict=True)
            ]
        chart = Chart(_DISTANCE, curves, distances_m, log_x=True)
        entries = plots.draw_curves(losses, chart, looks, marks=0)
        tolerance_db = result.tolerances.max()
        band = differences.axhspan(-tolerance_db, tolerance_db, color="#E8E8E8", zorder=0)
        differences.set(xlabel=_DISTANCE.label, ylabel="Ours − digitised (dB)")
        differences.set(xlim=losses.get_xlim())
        differences.use_sticky_edges = False
        plots.log_x_axis(differences, fewest=3)
        plots.legend_below(losses, [*entries, (band, "tolerance")])
    return DigitisedFigure(
        figure,
        points,
        result.title,
        result.reference,
        _in_words(result, {name: value for name, value in shared if name in _PHRASES}),
        any(each.kind == Kind.WEAK_FIGURE for each in result.references),
        np.abs(result.errors).max(),
        result.errors.mean(),
        tolerance_db,
    )
