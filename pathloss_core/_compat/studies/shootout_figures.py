"""The shootout's figures that are no plain curves."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...analysis import plots
from ...analysis.charts import Chart
from ...analysis.variants import Variant
from ...authoring import fixed
from ...measurements.campaigns import Campaign
from ...models.free_space import free_space
from .contest import Contest, short_name
from .ranking import pooled

# Each panel's column, colour map, and the ends of its scale in dB.
_PANELS = (("Bias (dB)", "RdBu_r", -30, 30), ("RMSE (dB)", "YlOrBr", 4, 34))


def site_scores(contests: Iterable[Contest]) -> pd.DataFrame:
    """Score each model on each site, with its best option of the environment's first ranking."""
    rows, firsts = [], dict[str, Contest]()
    for contest in contests:
        first = firsts.setdefault(contest.environment, contest)
        scorable = {each.variant.label for each in contest.ranked}
        variants = [each.variant for each in first.order if each.variant.label in scorable]
        for site in dict.fromkeys(each.site for each in contest.campaigns):
            own = [each for each in contest.campaigns if each.site == site]
            place = own[0].place.partition(",")[0]
            for variant in variants:
                later = " (later)" if variant.model.title in contest.later else ""
                names = contest.name, place, short_name(variant) + later, variant.label
                scores = pooled(variant, own)
                rows.append((*names, scores.bias_db, scores.rmse_db))
    return pd.DataFrame(rows, columns=["Kind", "Site", "Model", "Option", "Bias (dB)", "RMSE (dB)"])


def overview(scores: pd.DataFrame) -> Figure:
    """Draw the table of `site_scores` in colour: models against sites, for bias and RMSE."""
    y, models = pd.factorize(scores["Model"])
    x, sites = pd.factorize(scores["Site"].str.wrap(9) + "\n" + scores["Kind"].str.wrap(9))
    rows, columns = (1, 2) if len(sites) <= 5 else (2, 1)
    with plots.new_figure(rows * (1 + 0.17 * len(models))) as figure:
        grid = figure.subplots(rows, columns, sharey=True)
        for axes, (column, colours, low, high) in zip(grid, _PANELS, strict=True):
            grid_db = np.full((len(models), len(sites)), np.nan)
            grid_db[y, x] = scores[column]
            axes.imshow(grid_db, colours, vmin=low, vmax=high, aspect="auto", interpolation="none")
            for *place, value_db, label in zip(x, y, scores[column], scores["Option"], strict=True):
                ink = "white" if abs(value_db) > 0.7 * high else "black"
                text = fixed(value_db, sign=low < 0) + ("*" if label.endswith(" LOS") else "")
                axes.text(*place, text, ha="center", va="center", fontsize=6.5, color=ink)
            axes.set_xticks(range(len(sites)), sites, fontsize=6)
            axes.set_yticks(range(len(models)), models, fontsize=7)
            axes.set_title(column, fontsize=8.5)
            axes.grid(False)
        return figure


def by_model(chart: Chart, variants: Sequence[Variant]) -> Chart:
    """Give each curve the colour and marker of its model, and shade what lies below free space."""
    titles = {each.label: short_name(each) for each in variants}
    alone = {label: t for label, t in titles.items() if list(titles.values()).count(t) == 1}
    curves = [replace(each, look=alone.get(each.label, "")) for each in chart.curves]
    return chart.showing(curves, floor=free_space.title if free_space.title in titles else "")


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
    """Draw the two legs of WINNER II B1 round a corner."""
    with plots.new_axes(height_in=1.5) as axes:
        for bottom, depth in ((-1.4, 1), (0.4, 1.9)):
            axes.bar([0.9, 3.3, 5.7, 8.1], depth, width=1.8, bottom=bottom, color="#DDDDDD")
        axes.plot([0.5, 6.9, 6.9], [0, 0, 1.9], color="black")
        axes.plot([0.5, 6.9], [0, 1.9], "o:", color="black", linewidth=0.8)
        places = [(-0.9, 0), (8.1, 1.9), (3.7, -0.7), (7.5, 0.9), (3.5, 1.3)]
        for name, place in zip(("Base station", "Terminal", "d₁", "d₂", "d"), places, strict=True):
            axes.text(*place, name, ha="center", va="center")
        axes.set(xlim=(-2, 11), ylim=(-1.4, 2.3), aspect="equal")
        axes.set_axis_off()
        return plots.figure_of(axes)
