"""Scores on the measured campaigns, combined so that each site counts once."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..analysis.variants import Variant
from ..framework import Evidence
from ..measurements.campaigns import Campaign, campaigns
from ..measurements.errors import Statistics, model_statistics
from .pt1_models import BAND_MHZ


class Ranked(NamedTuple):
    variant: Variant
    statistics: Statistics

    @property
    def confirmed(self) -> bool:
        return self.variant.evidence != Evidence.UNCONFIRMED


def in_band(environment: str, among: Iterable[Campaign] | None = None) -> list[Campaign]:
    return [
        each
        for each in (campaigns().values() if among is None else among)
        if each.environment == environment and BAND_MHZ[0] <= each.frequency_mhz <= BAND_MHZ[1]
    ]


def between(measured: Iterable[Campaign], low_m: float, high_m: float) -> list[Campaign]:
    """The campaigns cut to the bins from one distance to below another."""
    cut = (
        replace(c, rows=c.rows[c.rows.distance_m.between(low_m, high_m, "left")]) for c in measured
    )
    return [each for each in cut if len(each.rows)]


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


def rank(variants: Iterable[Variant], measured: Sequence[Campaign]) -> list[Ranked]:
    """Lowest RMSE first. A site's campaigns weigh the same, and so do the sites."""
    sites = dict.fromkeys(each.site for each in measured)

    def over_sites(variant: Variant) -> Statistics:
        by_site = (
            [model_statistics(variant, c.rows) for c in measured if c.site == s] for s in sites
        )
        return _pooled([_pooled(parts) for parts in by_site])

    ranked = (Ranked(variant, over_sites(variant)) for variant in variants)
    return sorted(ranked, key=lambda each: round(each.statistics.rmse_db, 8))


def ranking_rows(ranked: Iterable[Ranked], environment: str) -> list[dict[str, Any]]:
    rows = []
    for position, (variant, statistics) in enumerate(ranked, start=1):
        row: dict[str, Any] = {"Rank": position, "Model": variant.label, **statistics.as_row()}
        row["Extrapolated (%)"] = 100 - row.pop("In range (%)")
        row["Evidence"] = str(variant.evidence)
        row[f"Applies to {environment}"] = (
            "yes" if environment in variant.model.environments else "no"
        )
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
    return [
        {
            "Campaign": each.name,
            "Site": f"{each.place} ({each.environment})",
            "Setting": each.setting,
            "Distance (km)": " to ".join(
                f"{d / 1000:.2f}" for d in each.bins.distance_m.iloc[[0, -1]]
            ),
            "Samples": int(each.bins.samples.sum()),
        }
        for each in measured
    ]


def site_notes(measured: Iterable[Campaign]) -> list[str]:
    """Credit and caution, once for each site."""
    return list(dict.fromkeys(f"{c.place} ({c.credit}). {c.caution}".strip() for c in measured))
