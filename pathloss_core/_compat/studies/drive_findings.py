"""What the measurements report concludes: who leads, where, and under which assumptions."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...analysis import plots
from ...analysis.variants import Variant
from ...authoring.wording import fixed, span
from ...measurements import scoring
from ...measurements.campaigns import Campaign
from ...measurements.groups import groups_in, scores_by
from ...measurements.scoring import Scores
from ...support.wording import counted, length, listed

__all__ = [
    "bias_figure",
    "by_group",
    "groups_in",
    "on_groups",
    "on_the_leader",
    "on_variations",
    "settings",
    "variations",
]

_NAMED = 3
_MOST_SITES_LEFT_OUT, _MOST_GROUPS_DRAWN = 8, 40
_ON_THE_BEAM_DB = 10


def settings(campaign: Campaign, seed: int, average_m: float | None) -> list[tuple[str, str, str]]:
    """The rows of the report's table of settings."""
    data = campaign.rows
    groups = [counted(data[by].nunique(dropna=False), by) for by in groups_in(data)]
    samples = f"local means over {average_m:g} m" if average_m else "samples"
    reach = f"{length(data.distance_m.min())} to {length(data.distance_m.max())}"
    pattern = "None", "Assumed: the losses hold no antenna pattern"
    if "pattern_db" in data:
        pattern = (
            f"{fixed(data.pattern_db.mean())} dB taken off on average, at most "
            f"{fixed(data.pattern_db.max())} dB",
            "Assumed: the signal leaves along the straight line, over flat ground",
        )
    floor = "None", "Assumed: every loss was within the receiver's range"
    if "noise_floor_db" in data:
        count = counted((data.loss_db >= data.noise_floor_db).sum(), "row")
        floor = f"{count} at the noise floor count as lower bounds", "Assumed: Gaussian errors"
    return [
        (
            "Data",
            ", ".join([f"{len(data):,} {samples}", reach, *groups]),
            "Supplied by the author" if campaign.files else "SYNTHETIC: generated, not measured",
        ),
        ("Link", f"{campaign.setting}, {campaign.environment}", "As read or given"),
        ("Antenna pattern", *pattern),
        ("Noise floor", *floor),
        (
            "Intervals",
            f"95 %, from {scoring.RESAMPLES} resamples of {scoring.BLOCKS} blocks, seed {seed}",
            "Assumed: the rows are in the order of the route, and a block is longer than the "
            "shadowing's correlation",
        ),
        ("Other options", "Each model's defaults", "Assumed"),
    ]


def by_group(table: pd.DataFrame, leader: Variant) -> pd.DataFrame:
    """From `pl.score(..., by=...)`: how the leader fares in each group, and who leads there."""
    by = table.columns[0]
    own = table[table.label == leader.label].set_index(by)
    best = table.dropna(subset="rmse_db").drop_duplicates(by).set_index(by).reindex(own.index)
    columns = {
        "Samples": own.rows,
        "Bias (dB)": own.bias_db,
        "Deviation (dB)": own.deviation_db,
        "RMSE (dB)": own.rmse_db,
        "Best there": best.label,
        "Its RMSE (dB)": best.rmse_db,
    }
    return pd.DataFrame(columns).rename_axis(by.capitalize())


def bias_figure(groups: pd.DataFrame) -> Figure:
    """A table from `by_group` as each group's bias ± deviation; of many, those with most rows."""
    shown = groups[groups.index.isin(groups["Samples"].nlargest(_MOST_GROUPS_DRAWN).index)]
    with plots.new_axes(height_in=0.9 + 0.16 * len(shown)) as axes:
        places = np.arange(len(shown))
        bars = axes.errorbar(
            shown["Bias (dB)"], places, xerr=shown["Deviation (dB)"], fmt="o", color="black"
        )
        axes.axvline(0, color="black", linewidth=0.6)
        axes.set_yticks(
            places, [name if len(name) < 31 else f"{name[:29]}…" for name in shown.index]
        )
        axes.set(xlabel="Residual (dB)", ylabel=groups.index.name, ylim=(len(shown) - 0.5, -0.5))
        plots.legend_below(axes, [(bars, "Bias ± deviation")])
        return plots.figure_of(axes)


def variations(scores: Scores, budget_error_db: float) -> pd.DataFrame:
    """Who leads with another link budget or height, on parts of the data, and without a site."""
    data, labels = scores.data, scores.table["label"]
    bias_db, deviation_db = (scores.table[f"{name}_db"] for name in ("bias", "deviation"))
    rmse_db = {}
    for word, shift_db in (("higher", budget_error_db), ("lower", -budget_error_db)):
        name = f"All losses {fixed(budget_error_db)} dB {word}"
        rmse_db[name] = np.hypot(bias_db - shift_db, deviation_db).set_axis(labels)

    near = data.distance_m <= (middle_m := data.distance_m.median())
    parts = {
        f"Only up to {length(middle_m)}": data[near],
        f"Only beyond {length(middle_m)}": data[~near],
    }
    parts["Base station twice as high"] = data.assign(tx_height_m=2 * data.tx_height_m)
    if "pattern_db" in data and (data.pattern_db > _ON_THE_BEAM_DB).any():
        name = f"Only within {_ON_THE_BEAM_DB} dB of the antenna's peak"
        parts[name] = data[data.pattern_db <= _ON_THE_BEAM_DB]
    if several_sites := "site" in groups_in(data):
        parts["Each sample counted once, not each site"] = data.drop(columns="site")
    for name, part in ((name, part) for name, part in parts.items() if len(part)):
        table = scores_by(part.assign(cell="all"), scores.variants, "cell")
        rmse_db[name] = table.set_index("label").rmse_db
    if several_sites:
        table = scores_by(data, scores.variants, "site")
        squares = table.pivot_table("rmse_db", "label", "site", sort=False) ** 2
        # Of many sites, those where the leader errs least: leaving one out hurts it most.
        for site in (
            squares.loc[labels[0]].nsmallest(_MOST_SITES_LEFT_OUT).index if len(squares) else ()
        ):
            rmse_db[f"Without site {site}"] = squares.drop(columns=site).mean(axis=1) ** 0.5

    rows = {}
    for name, errors_db in rmse_db.items():
        ordered = errors_db.reindex(labels).round(8)
        if ordered.notna().iloc[0]:
            rows[name] = (ordered.idxmin(), ordered.min(), ordered.iloc[0] - ordered.min())
    headings = ["Leader", "Its RMSE (dB)", "Overall leader behind by (dB)"]
    return pd.DataFrame.from_dict(rows, "index", columns=headings).rename_axis("Variation")


def _some(names: Sequence[str]) -> str:
    rest = len(names) - _NAMED
    return listed(names if rest < 2 else [*names[:_NAMED], f"{rest} others"])


def on_the_leader(scores: Scores) -> str:
    """Who errs least, whether the data can tell, and how far it is extrapolated."""
    table, best = scores.table, scores.table.iloc[0]
    sentences = [
        f"{best.label} errs least of {counted(len(table), 'model variant')}: its RMSE is "
        f"{fixed(best.rmse_db)} dB, and its bias {fixed(best.bias_db, sign=True)} dB."
    ]
    if "ties_with_best" not in table:
        sentences.append("There are too few samples to tell close scores apart.")
    elif ties := list(table.label[table.ties_with_best])[1:]:
        sentences.append(f"The data cannot separate it from {_some(ties)}.")
    elif len(table) > 1:
        lead_db = fixed(table.rmse_db[1] - best.rmse_db)
        sentences.append(
            f"On this route, its lead of {lead_db} dB over {table.label[1]} is beyond chance."
        )
    if (outside := 100 - best.in_range_percent) > 1e-9:
        share = "all" if outside > 100 - 1e-9 else f"{outside:.3g} %"
        sentences.insert(1, f"It is outside its range of validity for {share} of the samples.")
    if best.evidence == "calibrated":
        sentences.append("If the leader was fitted to these same data, its score flatters it.")
    return " ".join(sentences)


def on_variations(table: pd.DataFrame, leader: Variant) -> str:
    """Whether the leader survives the `variations`."""
    others = table[table["Leader"] != leader.label]
    if others.empty:
        return f"The leader stays first in all {len(table)} variations of the assumptions."
    worst = others["Overall leader behind by (dB)"].idxmax()
    return (
        f"Another model leads in {len(others)} of {len(table)} variations of the assumptions. "
        f"The overall leader is then at most {fixed(others.iloc[:, -1].max())} dB behind "
        f"({worst[0].lower()}{worst[1:]}, where {others['Leader'][worst]} leads)."
    )


def on_groups(table: pd.DataFrame, leader: Variant) -> str:
    """How the leader's bias varies over a table from `by_group`."""
    kind, scored = table.index.name.casefold(), table.dropna(subset="Bias (dB)")
    if scored.empty:
        return f"No {kind} has enough samples above the noise floor to be scored alone."
    return (
        f"Over {counted(len(scored), kind)}, the leader's bias is "
        f"{span(scored['Bias (dB)'], sign=True)}, and it errs least in "
        f"{(scored['Best there'] == leader.label).sum() or 'none'} of them."
    )
