"""The verification report: what each model's evidence rests on, and its residuals."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter

from ...analysis import plots
from ...analysis.model_cards import grades
from ...framework import Array, Model
from ...support.wording import number
from ...verification import TableResult
from ...verification.coverage import every_choice, unchecked_options
from ...verification.sources import Kind

__all__ = [
    "every_choice",
    "evidence_rows",
    "largest",
    "overview",
    "residual_figure",
    "residual_points",
    "residual_rows",
    "share_rows",
    "signed_figure",
    "unchecked_rows",
]

Rows = list[dict[str, Any]]

_SMALLEST_SHOWN = 1e-4
_OF_LOSSES = ("loss", "terrain")
_WEIGHTS = {
    Kind.PROGRAM: "Another program",
    Kind.FIGURE: "Digitised figure",
    Kind.WEAK_FIGURE: "Weak digitised figure",
}
_MARKS: dict[str, dict[str, Any]] = {
    "Another program": {"marker": "o", "color": plots.COLOURS[0]},
    "Digitised figure": {"marker": "s", "color": plots.COLOURS[2]},
    "Weak digitised figure": {"marker": "s", "color": plots.COLOURS[4], "mfc": "white"},
    "Not fully independent": {"marker": "x", "color": plots.COLOURS[1], "markersize": 6.5},
}


def _label(result: TableResult) -> str:
    return f"{result.title} – {result.reference}" if result.title else result.name


def evidence_rows(models: Iterable[Model[...]], results: Sequence[TableResult]) -> Rows:
    """Each model's grade, what it rests on, and how many values it was compared with."""
    return [
        {
            "Model": model.title,
            "Evidence": grades(model),
            "Values compared": sum(r.errors.size for r in results if r.model == model.name),
            "Basis": model.basis,
        }
        for model in models
    ]


def unchecked_rows(models: Iterable[Model[...]], results: Sequence[TableResult]) -> Rows:
    """The models, or the options of a model, that no independent reference reaches, by grade."""
    return [
        {"Model": row.title, "Options": row.options or "all", "Evidence": row.evidence}
        for row in unchecked_options(models, results).itertuples()
    ]


def _worst_db(results: Iterable[TableResult]) -> dict[str, float]:
    worst: dict[str, float] = {}
    for result in (each for each in results if each.folder in (*_OF_LOSSES, "figures")):
        for source, error in zip(result.row_sources, result.errors, strict=True):
            weight = _WEIGHTS.get(source.kind, "Not fully independent")
            worst[weight] = max(worst.get(weight, 0), abs(error))
    return worst


def overview(models: Sequence[Model[...]], results: Sequence[TableResult]) -> tuple[Figure, Rows]:
    """Each model's greatest difference in dB from each kind of reference, and those numbers."""
    worst_db = [_worst_db(r for r in results if r.model == model.name) for model in models]
    with plots.new_axes(height_in=0.55 + 0.125 * len(models)) as axes:
        for position, worst in enumerate(worst_db):
            for weight, error_db in worst.items():
                axes.plot(max(error_db, _SMALLEST_SHOWN), position, **_MARKS[weight])
            if not worst:
                axes.text(_SMALLEST_SHOWN, position, "no reference losses", va="center", size=7)
        _name_rows(axes, [model.title for model in models], 7.5)
        axes.set(xlabel="Greatest difference from the reference (dB)", xscale="log")
        axes.set_xlim(_SMALLEST_SHOWN / 1.3, max(1.3, axes.get_xlim()[1]))
        _label_from_smallest(axes)
        figure = plots.figure_of(axes)
        handles = [Line2D([], [], linestyle="none", **mark) for mark in _MARKS.values()]
        figure.legend(handles, _MARKS, loc="outside lower center", ncols=4, handletextpad=0.1)
    rows = [
        {"Model": model.title, **{f"{weight} (dB)": worst.get(weight) for weight in _MARKS}}
        for model, worst in zip(models, worst_db, strict=True)
    ]
    return figure, rows


def _name_rows(axes: Axes, names: Sequence[str], size: float) -> None:
    # Small type is wider in a vector file than the layout reckons, so spaces lead each name.
    axes.set_yticks(range(len(names)), [" " * (len(n) // 6) + n for n in names], fontsize=size)
    axes.set_ylim(len(names) - 0.4, -0.6)


def _label_from_smallest(axes: Axes) -> None:
    plots.log_x_axis(axes)
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda x, _: "≤ " * bool(x < 1.01 * _SMALLEST_SHOWN) + number(x))
    )


def residual_points(results: Iterable[TableResult]) -> Rows:
    """Every residual with its tolerance, and with the link's length where the table has one."""
    return [
        {
            "Check": _label(result),
            "Distance (m)": result.inputs[row].get("distance_m") if result.inputs else None,
            "Reference": result.expected[row] if result.inputs else None,
            "Residual": round(error, 9),
            "Tolerance": result.tolerances[row],
        }
        for result in results
        for row, error in enumerate(result.errors)
    ]


def _shares(result: TableResult) -> Array:
    return np.abs(result.errors) / np.maximum(result.tolerances, 1e-300)


def residual_figure(results: Sequence[TableResult]) -> Figure:
    """Every row's residual as a share of its tolerance, one line for each table."""
    with plots.new_axes(height_in=0.7 + 0.125 * len(results)) as axes:
        for position, result in enumerate(results):
            # Marks that would print on top of each other are drawn once.
            shown = np.unique(np.log10(np.clip(_shares(result), _SMALLEST_SHOWN, 1e3)).round(2))
            colour = plots.COLOURS[0 if result.passed else 1]
            axes.plot(10**shown, np.full(shown.size, position), "|", color=colour, markersize=5)
        axes.axvline(1, color="black", linewidth=1)
        titles = [each.title for each in results]
        labels = [r.title if r.title and titles.count(r.title) == 1 else _label(r) for r in results]
        _name_rows(axes, labels, 6.5)
        axes.set(xlabel="Residual over tolerance")
        axes.set_xlim(_SMALLEST_SHOWN / 1.3, max(2, axes.get_xlim()[1]))
        _label_from_smallest(axes)
        axes.set_xticks(axes.get_xticks()[::2])
        return plots.figure_of(axes)


def share_rows(results: Iterable[TableResult]) -> Rows:
    """The median and the greatest residual of each table, as shares of their tolerances."""
    return [
        {"Check": _label(r), "Median": np.median(_shares(r)), "Greatest": _shares(r).max()}
        for r in results
        if r.errors.size
    ]


def largest(results: Iterable[TableResult], count: int) -> list[TableResult]:
    """The tables of computed losses that have the greatest residuals."""
    losses = [r for r in results if r.folder in _OF_LOSSES and r.errors.size]
    return sorted(losses, key=lambda result: -round(np.abs(result.errors).max(), 6))[:count]


def signed_figure(results: Sequence[TableResult]) -> Figure:
    """Each table's residuals against frequency and against the reference's loss."""
    with plots.new_figure(0.35 + 1.1 * len(results)) as figure:
        grid = figure.subplots(len(results), 2, sharex="col", sharey="row", squeeze=False)
        dots: dict[str, Any] = {"color": plots.COLOURS[0], "markersize": 2.5}
        for (left, right), result in zip(grid, results, strict=True):
            frequency_mhz = [row.get("frequency_mhz", np.nan) for row in result.inputs]
            left.semilogx(frequency_mhz, result.errors, ".", **dots)
            right.plot(result.expected, result.errors, ".", **dots)
            left.set_title(_label(result), loc="left", fontsize=8).set_in_layout(False)
            right.set_title(" ", fontsize=8)  # keeps the room for a title wider than its panel
            left.set_ylabel("Residual (dB)")
        left.set_xlabel("Frequency (MHz)")
        right.set_xlabel("Loss of the reference (dB)")
        plots.log_x_axis(left, fewest=3)
        return figure


def residual_rows(results: Iterable[TableResult]) -> Rows:
    """The mean, RMS and extremes of each table's residuals."""
    return [
        {
            "Check": _label(result),
            "Mean (dB)": result.errors.mean(),
            "RMS (dB)": np.sqrt(np.mean(result.errors**2)),
            "Least (dB)": result.errors.min(),
            "Greatest (dB)": result.errors.max(),
        }
        for result in results
    ]
