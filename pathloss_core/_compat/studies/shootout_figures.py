"""The shootout's figures that are no plain curves."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ...analysis import plots
from ...analysis.charts import Chart
from ...analysis.variants import Variant
from ...authoring import fixed
from ...measurements.campaigns import Campaign
from ...models.free_space import free_space
from .contest import Contest, short_name
from .ranking import rank

_MOST_COLUMNS_SIDE_BY_SIDE = 5


def site_scores(contests: Iterable[Contest]) -> pd.DataFrame:
    """Each model on each site. It keeps its best option of the environment's first contest."""
    rows, firsts = [], dict[str, Contest]()
    for contest in contests:
        first = firsts.setdefault(contest.environment, contest)
        scorable = {each.variant.label for each in contest.ranked}
        variants = [each.variant for each in first.order if each.variant.label in scorable]
        for site in dict.fromkeys(each.site for each in contest.campaigns):
            own = [each for each in contest.campaigns if each.site == site]
            rows += [
                {
                    "Kind": contest.name,
                    "Site": own[0].place.partition(",")[0],
                    "Model": short_name(variant)
                    + " (later)" * (variant.model.title in contest.later),
                    "Option": variant.label,
                    "Bias (dB)": scores.bias_db,
                    "RMSE (dB)": scores.rmse_db,
                }
                for each in variants
                for variant, scores in rank([each], own)
            ]
    return pd.DataFrame(rows)


def overview(scores: pd.DataFrame) -> Figure:
    """The table of `site_scores` in colour: models against sites, bias beside RMSE."""
    models = list(dict.fromkeys(scores["Model"]))
    sites = list(dict.fromkeys(zip(scores["Kind"], scores["Site"], strict=True)))
    stacked = len(sites) > _MOST_COLUMNS_SIDE_BY_SIDE
    panels = {"Bias (dB)": ("RdBu_r", -30, 30), "RMSE (dB)": ("YlOrBr", 4, 34)}
    with plots.new_figure((1 + 0.17 * len(models)) * (1 + stacked)) as figure:
        grid = figure.subplots(1 + stacked, 2 - stacked, sharey=True)
        for axes, (column, (colours, low, high)) in zip(grid, panels.items(), strict=True):
            values_db = np.full((len(models), len(sites)), np.nan)
            for row in scores.to_dict("records"):
                y, x = models.index(row["Model"]), sites.index((row["Kind"], row["Site"]))
                values_db[y, x] = value_db = row[column]
                ink = "white" if abs(value_db) > 0.7 * high else "black"
                text = fixed(value_db, sign=low < 0) + "*" * row["Option"].endswith(" LOS")
                axes.text(x, y, text, ha="center", va="center", fontsize=6.5, color=ink)
            edges = np.arange(len(sites) + 1) - 0.5, np.arange(len(models) + 1) - 0.5
            axes.pcolormesh(*edges, values_db, cmap=colours, vmin=low, vmax=high)
            for x in (x for x in range(1, len(sites)) if sites[x][0] != sites[x - 1][0]):
                axes.axvline(x - 0.5, color="white", linewidth=3)
            labels = [f"{_wrapped(site)}\n{_wrapped(kind, 9)}" for kind, site in sites]
            axes.set_xticks(range(len(sites)), labels, fontsize=6)
            axes.set_yticks(range(len(models)), models, fontsize=7)
            axes.set_title(column, fontsize=8.5)
            axes.set(ylim=(len(models) - 0.5, -0.5))
            axes.grid(False)
            axes.tick_params(length=0)
            axes.spines[:].set_visible(False)
        return figure


def _wrapped(text: str, width: int = 9) -> str:
    """Two lines at least, so that the kinds of site line up below their names."""
    lines = textwrap.wrap(text, width)
    return "\n".join([*lines, ""][: max(2, len(lines))])


def by_model(chart: Chart, variants: Sequence[Variant]) -> Chart:
    """Give each curve the look of its model, and shade what lies below free space."""
    titles = {each.label: short_name(each) for each in variants}
    alone = {label: t for label, t in titles.items() if list(titles.values()).count(t) == 1}
    curves = [replace(each, look=alone.get(each.label, "")) for each in chart.curves]
    return chart.showing(curves, floor=free_space.title * (free_space.title in titles))


def panels(
    measured: Iterable[Campaign], drawn: Mapping[str, Sequence[Variant]]
) -> dict[str, Chart]:
    """Each campaign under the models drawn for its environment, for small multiples."""
    found = {}
    for campaign in measured:
        named = [Variant(each, short_name(each)) for each in drawn[campaign.environment]]
        chart = by_model(campaign.chart(named), named)
        losses_db = np.concatenate([campaign.bins.p90_db, *(each.y for each in chart.curves)])
        found[campaign.title] = replace(chart, y_limits=(losses_db.min() - 4, losses_db.max() + 2))
    return found


def street_geometry() -> Figure:
    """The two legs of WINNER II B1 round a corner."""
    with plots.new_axes(height_in=1.5) as axes:
        for x, y in ((x, y) for x in (0, 2.4, 4.8, 7.2) for y in (-1.4, 0.4)):
            axes.add_patch(Rectangle((x, y), 1.8, 1 + 0.9 * (y > 0), color="#DDDDDD"))
        station, corner, terminal = (0.5, 0), (6.9, 0), (6.9, 1.9)
        arrow: Any = {"arrowstyle": "<->", "shrinkA": 4, "shrinkB": 4}
        axes.annotate("", station, corner, arrowprops=arrow)
        axes.annotate("", corner, terminal, arrowprops=arrow)
        axes.plot(*zip(station, terminal, strict=True), "o:", color="black", linewidth=0.8)
        for x, y, text, side in (
            (0.3, 0, "Base station", "right"),
            (7.3, 1.9, "Terminal", "left"),
            (3.9, -0.7, "d₁", "right"),
            (7.3, 0.9, "d₂", "left"),
            (3.6, 1.3, "d", "right"),
        ):
            axes.text(x, y, text, ha=side, va="center")
        axes.set(xlim=(-2, 11), ylim=(-1.4, 2.3), aspect="equal")
        axes.set_axis_off()
        return plots.figure_of(axes)
