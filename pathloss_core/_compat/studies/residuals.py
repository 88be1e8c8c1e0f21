"""The verification report: what each model's evidence rests on, and its residuals."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...analysis import plots
from ...analysis.model_cards import grades
from ...framework import Array, Model
from ...verification import TableResult
from ...verification.coverage import every_choice, unchecked_options
from ...verification.residuals import residual_table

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
# The heading and the marker of each kind of reference. "other" is any that is not independent.
_KINDS = {
    "program": ("Another program", "o"),
    "figure": ("Digitised figure", "s"),
    "weak_figure": ("Weak digitised figure", "D"),
    "other": ("Not fully independent", "x"),
}


def _label(result: TableResult) -> str:
    return f"{result.title} – {result.reference}" if result.title else result.name


def evidence_rows(models: Iterable[Model[...]], results: Sequence[TableResult]) -> Rows:
    """Return each model's grade, how many values it was compared with, and the grade's basis."""
    rows = []
    for model in models:
        count = sum(each.errors.size for each in results if each.model == model.name)
        row = {"Model": model.title, "Evidence": grades(model), "Values compared": count}
        rows.append({**row, "Basis": model.basis})
    return rows


def unchecked_rows(models: Iterable[Model[...]], results: Sequence[TableResult]) -> Rows:
    """Return the models, or a model's options, that no independent reference reaches, by grade."""
    rows = unchecked_options(models, results).itertuples()
    return [{"Model": r.title, "Options": r.options or "all", "Evidence": r.evidence} for r in rows]


def overview(models: Sequence[Model[...]], results: Sequence[TableResult]) -> tuple[Figure, Rows]:
    """Draw each model's greatest difference from each kind of reference, and list them too."""
    table = residual_table(each for each in results if each.folder in (*_OF_LOSSES, "figures"))
    kinds = table["kind"].where(table["independent"], "other")
    worst = pd.DataFrame({"Model": [model.title for model in models]})
    with plots.new_axes(height_in=0.55 + 0.125 * len(models)) as axes:
        for kind, (heading, marker) in _KINDS.items():
            by_model_db = table["residual"][kinds == kind].abs().groupby(table["model"]).max()
            worst_db = by_model_db.reindex([model.name for model in models]).to_numpy()
            worst[f"{heading} (dB)"] = worst_db
            axes.plot(np.maximum(worst_db, _SMALLEST_SHOWN), worst.index, marker, label=heading)
        compared = set(table["model"])
        names = [m.title if m.name in compared else f"{m.title} (no reference)" for m in models]
        _label_axes(axes, names, "Greatest difference from the reference (dB)")
        axes.figure.legend(loc="outside lower center", ncols=4, handletextpad=0.1)
    return plots.figure_of(axes), worst.to_dict("records")  # type: ignore[return-value]


def _label_axes(axes: Axes, names: Sequence[str], quantity: str) -> None:
    # Small type is wider in a vector file than the layout reckons, so spaces lead each name.
    axes.set_yticks(range(len(names)), [" " * (len(n) // 6) + n for n in names], fontsize=7)
    axes.set(xlabel=f"{quantity}, drawn from {_SMALLEST_SHOWN} up", ylim=(len(names) - 0.4, -0.6))
    axes.set_xlim(_SMALLEST_SHOWN / 1.3, max(2, axes.get_xlim()[1]))
    plots.log_x_axis(axes)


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
    """Draw every residual as a share of its tolerance, with one line for each table."""
    with plots.new_axes(height_in=0.7 + 0.125 * len(results)) as axes:
        for position, result in enumerate(results):
            # Marks that would print on top of each other are drawn once.
            shown = np.unique(np.log10(np.clip(_shares(result), _SMALLEST_SHOWN, 1e3)).round(2))
            colour = plots.COLOURS[0 if result.passed else 1]
            axes.plot(10**shown, np.full(shown.size, position), "|", color=colour, markersize=5)
        axes.axvline(1, color="black", linewidth=1)
        titles = [each.title for each in results]
        labels = [r.title if r.title and titles.count(r.title) == 1 else _label(r) for r in results]
        _label_axes(axes, labels, "Residual over tolerance")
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
    """Draw each table's residuals against frequency."""
    with plots.new_figure(0.35 + 1.1 * len(results)) as figure:
        grid = figure.subplots(len(results), sharex=True, squeeze=False)
        for (axes,), result in zip(grid, results, strict=True):
            frequency_mhz = [row.get("frequency_mhz", np.nan) for row in result.inputs]
            axes.plot(frequency_mhz, result.errors, ".", markersize=2.5)
            axes.set_title(_label(result), loc="left", fontsize=8)
            axes.set(xlabel="Frequency (MHz)", ylabel="Residual (dB)", xscale="log")
            axes.label_outer()
        plots.log_x_axis(axes)
        return figure


def residual_rows(results: Iterable[TableResult]) -> Rows:
    """Return the mean, RMS and extremes of each table's residuals."""
    rows = []
    for result in results:
        errors_db = result.errors
        means = {"Mean (dB)": errors_db.mean(), "RMS (dB)": np.sqrt(np.mean(errors_db**2))}
        extremes = {"Least (dB)": errors_db.min(), "Greatest (dB)": errors_db.max()}
        rows.append({"Check": _label(result), **means, **extremes})
    return rows
