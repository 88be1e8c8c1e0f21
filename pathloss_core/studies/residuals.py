"""The verification report: evidence grades, and residuals against the reference tables."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..analysis import plots
from ..analysis.model_cards import grades
from ..framework import Model
from ..verification import TableResult

_SMALLEST_SHOWN = 1e-4


def evidence_rows(
    models: Iterable[Model[...]], results: Sequence[TableResult]
) -> list[dict[str, Any]]:
    return [
        {
            "Model": model.title,
            "Evidence": grades(model),
            "Values compared": sum(r.errors.size for r in results if r.model == model.name),
            "Basis": model.basis,
        }
        for model in models
    ]


def residual_points(results: Iterable[TableResult]) -> list[dict[str, Any]]:
    return [
        {"Table": result.name, "Row": row, "Residual": round(error, 9), "Tolerance": tolerance}
        for result in results
        for row, (error, tolerance) in enumerate(
            zip(result.errors, result.tolerances, strict=True), 1
        )
    ]


def _shares(result: TableResult) -> Any:
    return np.abs(result.errors) / np.maximum(result.tolerances, 1e-300)


def residual_figure(results: Sequence[TableResult]) -> Figure:
    """Every row's residual as a share of its tolerance, one line for each table."""
    with plots.new_axes(height_in=0.8 + 0.17 * len(results)) as axes:
        for position, result in enumerate(results):
            # Marks that would print on top of each other are drawn once.
            shown = np.unique(np.log10(np.clip(_shares(result), _SMALLEST_SHOWN, 1e3)).round(2))
            colour = plots.COLOURS[0 if result.passed else 1]
            axes.plot(10**shown, np.full(shown.size, position), "|", color=colour, markersize=6)
        axes.axvline(1, color="black", linewidth=1)
        axes.set_yticks(range(len(results)), [result.name for result in results], fontsize=7.5)
        axes.set(xlabel="Residual over tolerance (above 1 fails)", ylim=(len(results) - 0.4, -0.6))
        axes.set_xlim(_SMALLEST_SHOWN / 1.3, max(2, axes.get_xlim()[1]))
        plots.log_x_axis(axes)
        return plots.figure_of(axes)


def share_rows(results: Iterable[TableResult]) -> list[dict[str, Any]]:
    return [
        {"Table": r.name, "Median": np.median(_shares(r)), "Greatest": _shares(r).max()}
        for r in results
        if r.errors.size
    ]


def largest(results: Iterable[TableResult], count: int) -> list[TableResult]:
    """The loss tables with the greatest residuals."""
    losses = [r for r in results if r.name.startswith("loss/") and r.errors.size]
    return sorted(losses, key=lambda result: -round(np.abs(result.errors).max(), 6))[:count]


def signed_figure(results: Sequence[TableResult]) -> Figure:
    with plots.house_style():
        figure = Figure(figsize=(plots.WIDTH_IN, 0.4 + 1.3 * len(results)), layout="constrained")
        for axes, result in zip(
            figure.subplots(len(results), squeeze=False).flat, results, strict=True
        ):
            axes.plot(
                np.arange(1, result.errors.size + 1),
                result.errors,
                ".",
                color=plots.COLOURS[0],
                markersize=2.5,
            )
            axes.set_title(result.name, loc="left", fontsize=8.5)
            axes.set_ylabel("Residual (dB)")
        axes.set_xlabel("Row of the table")
        return figure


def residual_rows(results: Iterable[TableResult]) -> list[dict[str, Any]]:
    return [
        {
            "Table": result.name,
            "Mean (dB)": result.errors.mean(),
            "RMS (dB)": np.sqrt(np.mean(result.errors**2)),
            "Least (dB)": result.errors.min(),
            "Greatest (dB)": result.errors.max(),
        }
        for result in results
    ]
