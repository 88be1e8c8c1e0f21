"""What the measurements report concludes: who leads, where, and under which assumptions."""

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
from ...support.wording import counted, length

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

_MOST_SITES_LEFT_OUT, _MOST_GROUPS_DRAWN = 8, 40
_ON_THE_BEAM_DB = 10


def settings(campaign: Campaign, seed: int, average_m: float | None) -> list[tuple[str, str, str]]:
    """Return the rows of the report's table of settings."""
    data = campaign.rows
    groups = [counted(data[by].nunique(dropna=False), by) for by in groups_in(data)]
    samples = f"local means over {average_m:g} m" if average_m else "samples"
    reach = f"{length(data.distance_m.min())} to {length(data.distance_m.max())}"
    origin = "Supplied by the author" if campaign.files else "SYNTHETIC: generated, not measured"
    pattern = "None", "Assumed: the losses hold no antenna pattern"
    if "pattern_db" in data:
        mean, most = fixed(data.pattern_db.mean()), fixed(data.pattern_db.max())
        pattern = f"{mean} dB taken off on average, at most {most} dB", "Assumed: flat ground"
    floor = "None", "Assumed: every loss was within the receiver's range"
    if "noise_floor_db" in data:
        count = counted((data.loss_db >= data.noise_floor_db).sum(), "row")
        floor = f"{count} at the noise floor count as lower bounds", "Assumed: Gaussian errors"
    intervals = f"95 %, from {scoring.RESAMPLES} resamples of {scoring.BLOCKS} blocks, seed {seed}"
    return [
        ("Data", ", ".join([f"{len(data):,} {samples}", reach, *groups]), origin),
        ("Link", f"{campaign.setting}, {campaign.environment}", "As read or given"),
        ("Antenna pattern", *pattern),
        ("Noise floor", *floor),
        ("Intervals", intervals, "Assumed: rows follow the route, and blocks are uncorrelated"),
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
    """Draw the bias and deviation in a table from `by_group`: of many groups, the largest."""
    shown = groups[groups.index.isin(groups["Samples"].nlargest(_MOST_GROUPS_DRAWN).index)]
    with plots.new_axes(height_in=0.9 + 0.16 * len(shown)) as axes:
        axes.errorbar(shown["Bias (dB)"], range(len(shown)), xerr=shown["Deviation (dB)"], fmt="ko")
        axes.axvline(0, color="black", linewidth=0.6)
        names = [name if len(name) < 31 else f"{name[:29]}…" for name in shown.index]
        axes.set_yticks(range(len(shown)), names)
        axes.set(xlabel="Bias ± deviation (dB)", ylabel=groups.index.name)
        axes.invert_yaxis()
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
        for site in squares.reindex(labels).iloc[0].nsmallest(_MOST_SITES_LEFT_OUT).index:
            rmse_db[f"Without site {site}"] = squares.drop(columns=site).mean(axis=1) ** 0.5

    rows = {}
    for name, errors_db in rmse_db.items():
        ordered = errors_db.reindex(labels).round(8)
        if ordered.notna().iloc[0]:
            rows[name] = (ordered.idxmin(), ordered.min(), ordered.iloc[0] - ordered.min())
    headings = ["Leader", "Its RMSE (dB)", "Overall leader behind by (dB)"]
    return pd.DataFrame.from_dict(rows, "index", columns=headings).rename_axis("Variation")


def on_the_leader(scores: Scores) -> str:
    """Say which model errs least, how far it is in range, and whether others tie with it."""
    table, best = scores.table, scores.table.iloc[0]
    text = (
        f"{best.label} errs least of {counted(len(table), 'model variant')}: its RMSE is "
        f"{fixed(best.rmse_db)} dB, and its bias {fixed(best.bias_db, sign=True)} dB. It is within "
        f"its range of validity for {best.in_range_percent:.4g} % of the samples."
    )
    if best.evidence == "calibrated":
        text += " If it was fitted to these same data, its score flatters it."
    if "ties_with_best" not in table:
        return f"{text} There are too few samples to tell close scores apart."
    return f"{text} It ties with {table.ties_with_best.iloc[1:].sum() or 'none'} of the others."


def on_variations(table: pd.DataFrame, leader: Variant) -> str:
    """Say how often the leader stays first in the table from `variations`."""
    first = (table["Leader"] == leader.label).sum()
    text = f"The leader stays first in {first} of {len(table)} variations of the assumptions."
    behind_db = fixed(table["Overall leader behind by (dB)"].max())
    return text if first == len(table) else f"{text} It is at most {behind_db} dB behind."


def on_groups(table: pd.DataFrame, leader: Variant) -> str:
    """Say how the leader's bias varies over a table from `by_group`."""
    kind, scored = table.index.name.casefold(), table.dropna(subset="Bias (dB)")
    if scored.empty:
        return f"No {kind} has enough samples above the noise floor to be scored alone."
    groups, bias = counted(len(scored), kind), span(scored["Bias (dB)"], sign=True)
    wins = (scored["Best there"] == leader.label).sum() or "none"
    return f"Over {groups}, the leader's bias is {bias}, and it errs least in {wins} of them."
