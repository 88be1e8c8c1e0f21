"""Scores on the measured campaigns, combined so that each site counts once."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...analysis.variants import Variant
from ...framework import Evidence
from ...measurements.campaigns import Campaign, campaigns
from ...measurements.errors import Statistics, model_statistics
from .pt1_models import BAND_MHZ

SITE_KINDS = ("rooftop", "low mast", "hill")
FEWEST_BINS = 3
# The 0.1 shootout takes whatever `in_band` gives it, and must keep its numbers.
_RELEASED_SITES = ("martin_acres", "salt_lake", "bundang", "mokdong", "colorado_plains")


class Ranked(NamedTuple):
    """One entry of a ranking."""

    variant: Variant
    statistics: Statistics

    @property
    def confirmed(self) -> bool:
        """Whether a source confirms the model's constants."""
        return self.variant.evidence != Evidence.UNCONFIRMED


def is_in_band(campaign: Campaign) -> bool:
    """Whether the campaign was measured at 3400-3800 MHz."""
    return BAND_MHZ[0] <= campaign.frequency_mhz <= BAND_MHZ[1]


def in_band(environment: str, among: Iterable[Campaign] | None = None) -> list[Campaign]:
    """Return the environment's campaigns at 3400-3800 MHz: by default, those of release 0.1."""
    if among is None:
        among = [each for each in campaigns().values() if each.site in _RELEASED_SITES]
    return [each for each in among if each.environment == environment and is_in_band(each)]


def site_kind(campaign: Campaign) -> str:
    """Return "rooftop", "low mast" or "hill". An indoor site counts as a low mast."""
    return campaign.site_kind if campaign.site_kind in SITE_KINDS else "low mast"


def by_kind(measured: Sequence[Campaign]) -> dict[str, list[Campaign]]:
    """Return the campaigns of each kind of site, rooftops first."""
    found = {kind: [each for each in measured if site_kind(each) == kind] for kind in SITE_KINDS}
    return {kind: own for kind, own in found.items() if own}


def between(measured: Iterable[Campaign], low_m: float, high_m: float) -> list[Campaign]:
    """Cut the campaigns to a range of distances. One with only a bin or two there is left out."""
    cut = (each.varied(between_m=(low_m, high_m)) for each in measured)
    return [each for each in cut if len(each.rows) and len(each.bins) >= FEWEST_BINS]


def site_count(measured: Iterable[Campaign]) -> int:
    """Count the distinct sites."""
    return len({each.site for each in measured})


def pooled(variant: Variant, measured: Sequence[Campaign]) -> Statistics:
    """Score one variant. A site's campaigns weigh the same, and so do the sites."""
    sites = [each.site for each in measured]
    weights = [1 / sites.count(site) for site in sites]
    scores = np.array([model_statistics(variant, each.rows) for each in measured])
    bias_db, _, _, in_range_percent = np.average(scores, axis=0, weights=weights).tolist()
    _, _, square_db2, _ = np.average(scores**2, axis=0, weights=weights).tolist()
    deviation_db = max(square_db2 - bias_db**2, 0) ** 0.5
    return Statistics(bias_db, deviation_db, square_db2**0.5, in_range_percent)


def rank(variants: Iterable[Variant], measured: Sequence[Campaign]) -> list[Ranked]:
    """Rank the variants by their pooled RMSE, lowest first."""
    ranked = (Ranked(variant, pooled(variant, measured)) for variant in variants)
    return sorted(ranked, key=lambda each: round(each.statistics.rmse_db, 8))


def ranking_rows(ranked: Iterable[Ranked], environment: str) -> list[dict[str, Any]]:
    """Return every entry of a ranking, with all of its statistics."""
    rows = []
    for position, (variant, statistics) in enumerate(ranked, start=1):
        row: dict[str, Any] = {"Rank": position, "Model": variant.label, **statistics.as_row()}
        row["Evidence"] = str(variant.evidence)
        meant_for = variant.model.environments
        row[f"Meant for {environment}"] = environment in meant_for if meant_for else None
        rows.append(row)
    return rows


def score_rows(variants: Iterable[Variant], campaign: Campaign) -> list[dict[str, Any]]:
    """Return each variant's errors on one campaign."""
    rows = []
    for variant in variants:
        scores = model_statistics(variant, campaign.rows).as_row()
        if campaign.gross_bias_only:
            del scores["Deviation (dB)"], scores["RMSE (dB)"]
        rows.append({"Model": variant.label, **scores, "Evidence": str(variant.evidence)})
    return rows


def campaign_rows(measured: Iterable[Campaign]) -> list[dict[str, Any]]:
    """Return the site, link and size of each campaign."""
    rows = []
    for each in measured:
        nearest_km, farthest_km = each.bins.distance_m.iloc[[0, -1]] / 1000
        row = {
            "Campaign": each.title,
            "Site": f"{each.environment}, {site_kind(each)}",
            "MHz": _ends(each, "frequency_mhz", 0),
            "Transmitter (m)": _ends(each, "tx_height_m", 1),
            "Receiver (m)": _ends(each, "rx_height_m", 1),
            "Distance (km)": f"{nearest_km:.2f} to {farthest_km:.2f}",
            "Samples": int(each.bins.samples.sum()),
        }
        rows.append(row)
    return rows


def _ends(campaign: Campaign, column: str, decimals: int) -> str:
    ends = campaign.rows[column].agg(["min", "max"])
    return " to ".join(dict.fromkeys(f"{end:.{0 if end >= 100 else decimals}f}" for end in ends))


def site_notes(
    measured: Iterable[Campaign], cite: Callable[[str], str] = lambda credit: f"({credit})"
) -> list[str]:
    """Return each site's credit and caution. `cite` may turn a credit into a reference."""
    notes = []
    for each in measured:
        credit = cite(f"Measurements at {each.place}: {each.credit}")
        notes.append(f"{each.place} {credit}. {each.caution}".strip())
    return list(dict.fromkeys(notes))
