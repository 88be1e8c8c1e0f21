"""The models that working groups have turned to since the source documents were written."""

from collections.abc import Sequence
from typing import Any

from ..analysis.clutter import with_clutter
from ..analysis.variants import Variant
from ..measurements.campaigns import Campaign
from ..models.catalogue import MODELS
from ..support.wording import fixed
from .ranking import Ranked, in_band, rank, score_rows

_MACROCELLS = {
    "urban": (("m2135", "UMa"), ("tr38901", "UMa")),
    "suburban": (("m2135", "SMa"),),
    "rural": (("m2135", "RMa"), ("tr38901", "RMa")),
}
_FREE_SPACE_IN_CLUTTER = Variant(with_clutter(MODELS["free_space"]))


def macrocell(environment: str) -> list[Variant]:
    """Without line of sight. P.2108 covers urban and suburban clutter only."""
    found = [
        Variant(MODELS[name], scenario=each, condition="NLOS")
        for name, each in _MACROCELLS[environment]
    ]
    return found if environment == "rural" else [*found, _FREE_SPACE_IN_CLUTTER]


def campaign_rows(measured: Sequence[Campaign]) -> list[dict[str, Any]]:
    return [
        {"Campaign": campaign.name, **row}
        for campaign in measured
        for row in score_rows(macrocell(campaign.environment), campaign)
    ]


def ranking_rows(
    measured: Sequence[Campaign], rankings: dict[str, list[Ranked]]
) -> list[dict[str, Any]]:
    """Pooled like the eleven, and with the place that each would take among them."""
    return [
        {
            "Environment": environment,
            "Model": variant.label,
            **scores.as_row(),
            "Evidence": str(variant.evidence),
            "Place among the eleven": 1
            + sum(other.statistics.rmse_db < scores.rmse_db for other in eleven),
        }
        for environment, eleven in rankings.items()
        for variant, scores in rank(macrocell(environment), in_band(environment, measured))
    ]


def finding(rows: Sequence[dict[str, Any]]) -> str:
    best = {row["Environment"]: row for row in reversed(rows)}
    parts = (
        f"{row['Model']} would be number {row['Place among the eleven']} of the {environment} "
        f"ranking (RMSE {fixed(row['RMSE (dB)'])} dB, {fixed(100 - row['In range (%)'], 0)} % "
        "extrapolated)"
        for environment, row in reversed(best.items())
    )
    return f"Of the later models, which the document does not consider, {' and '.join(parts)}."
