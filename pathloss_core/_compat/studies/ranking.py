"""Scores on the measured campaigns, combined so that each site counts once."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...analysis.variants import Variant
from ...framework import Evidence
from ...measurements.campaigns import Campaign, campaigns
from ...measurements.errors import Statistics, model_statistics
from .pt1_models import BAND_MHZ

# The transmitter's height above the ground at the receiver.
HILL_FROM_M, ROOFTOP_FROM_M = 100, 15
SITE_KINDS = (ROOFTOP, _LOW, _HILL) = ("rooftop", "low mast", "hill")
FEWEST_BINS = 3
# The 0.1 shootout takes whatever `in_band` gives it, and must keep its numbers.
_RELEASED_SITES = ("martin_acres", "salt_lake", "bundang", "mokdong", "colorado_plains")


class Ranked(NamedTuple):
    variant: Variant
    statistics: Statistics

    @property
    def confirmed(self) -> bool:
        return self.variant.evidence != Evidence.UNCONFIRMED


def is_in_band(campaign: Campaign) -> bool:
    """Whether it was measured at 3400-3800 MHz."""
    return BAND_MHZ[0] <= campaign.frequency_mhz <= BAND_MHZ[1]


def in_band(environment: str, among: Iterable[Campaign] | None = None) -> list[Campaign]:
    if among is None:
        among = [each for each in campaigns().values() if each.site in _RELEASED_SITES]
    return [each for each in among if each.environment == environment and is_in_band(each)]


def site_kind(campaign: Campaign) -> str:
    """'rooftop' (from 15 m), 'hill' (from 100 m) or 'low mast', by the higher antenna."""
    height_m = campaign.rows[["tx_height_m", "rx_height_m"]].max(axis="columns").median()
    return _HILL if height_m >= HILL_FROM_M else ROOFTOP if height_m >= ROOFTOP_FROM_M else _LOW


def by_kind(measured: Iterable[Campaign]) -> dict[str, list[Campaign]]:
    """The campaigns of each kind of site, rooftops first."""
    found: dict[str, list[Campaign]] = {kind: [] for kind in SITE_KINDS}
    for each in measured:
        found[site_kind(each)].append(each)
    return {kind: own for kind, own in found.items() if own}


def between(measured: Iterable[Campaign], low_m: float, high_m: float) -> list[Campaign]:
    """The campaigns cut to a range of distances. One with a bin or two there does not count."""
    cut = (
        replace(c, rows=c.rows[c.rows.distance_m.between(low_m, high_m, "left")]) for c in measured
    )
    return [each for each in cut if len(each.rows) and len(each.bins) >= FEWEST_BINS]


def site_count(measured: Iterable[Campaign]) -> int:
    return len({each.site for each in measured})


def _pooled(parts: Sequence[Statistics]) -> Statistics:
    """The statistics of an equal mixture."""
    bias_db = float(np.mean([part.bias_db for part in parts]))
    mean_square_db2 = float(np.mean([part.rmse_db**2 for part in parts]))
    in_range = float(np.mean([part.in_range_percent for part in parts]))
    return Statistics(
        bias_db, (mean_square_db2 - bias_db**2) ** 0.5, mean_square_db2**0.5, in_range
    )


def statistics_on(variant: Variant, campaign: Campaign) -> Statistics:
    return model_statistics(variant, campaign.rows)


def rank(
    variants: Iterable[Variant],
    measured: Sequence[Campaign],
    score: Callable[[Variant, Campaign], Statistics] = statistics_on,
) -> list[Ranked]:
    """Lowest RMSE first. A site's campaigns weigh the same, and so do the sites."""
    sites = dict.fromkeys(each.site for each in measured)

    def over_sites(variant: Variant) -> Statistics:
        by_site = ([score(variant, c) for c in measured if c.site == s] for s in sites)
        return _pooled([_pooled(parts) for parts in by_site])

    ranked = (Ranked(variant, over_sites(variant)) for variant in variants)
    return sorted(ranked, key=lambda each: round(each.statistics.rmse_db, 8))


def ranking_rows(ranked: Iterable[Ranked], environment: str) -> list[dict[str, Any]]:
    """Every entry of a ranking, with all of its statistics."""
    rows = []
    for position, (variant, statistics) in enumerate(ranked, start=1):
        row: dict[str, Any] = {"Rank": position, "Model": variant.label, **statistics.as_row()}
        row["Evidence"] = str(variant.evidence)
        meant_for = variant.model.environments
        row[f"Meant for {environment}"] = environment in meant_for if meant_for else None
        rows.append(row)
    return rows


def score_rows(variants: Iterable[Variant], campaign: Campaign) -> list[dict[str, Any]]:
    rows = []
    for variant in variants:
        scores = model_statistics(variant, campaign.rows).as_row()
        if campaign.gross_bias_only:
            del scores["Deviation (dB)"], scores["RMSE (dB)"]
        rows.append({"Model": variant.label, **scores, "Evidence": str(variant.evidence)})
    return rows


def campaign_rows(measured: Iterable[Campaign]) -> list[dict[str, Any]]:
    """What each campaign is."""
    return [
        {
            "Campaign": each.title,
            "Site": f"{each.environment}, {site_kind(each)}",
            "MHz": _ends(each, "frequency_mhz", 0),
            "Transmitter (m)": _ends(each, "tx_height_m", 1),
            "Receiver (m)": _ends(each, "rx_height_m", 1),
            "Distance (km)": " to ".join(
                f"{d / 1000:.2f}" for d in each.bins.distance_m.iloc[[0, -1]]
            ),
            "Samples": int(each.bins.samples.sum()),
        }
        for each in measured
    ]


def _ends(campaign: Campaign, column: str, decimals: int) -> str:
    ends = campaign.rows[column].agg(["min", "max"])
    return " to ".join(dict.fromkeys(f"{end:.{0 if end >= 100 else decimals}f}" for end in ends))


def site_notes(
    measured: Iterable[Campaign], cite: Callable[[str], str] = lambda credit: f"({credit})"
) -> list[str]:
    """Credit and caution, once for each site. `cite` may turn a credit into a reference."""
    notes = (
        f"{c.place} {cite(f'Measurements at {c.place}: {c.credit}')}. {c.caution}".strip()
        for c in measured
    )
    return list(dict.fromkeys(notes))
