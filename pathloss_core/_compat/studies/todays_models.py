"""The models that working groups have turned to since the source documents were written."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...analysis.clutter import with_clutter
from ...analysis.variants import Variant
from ...authoring import fixed, listed
from ...measurements.campaigns import Campaign
from ...models.catalogue import MODELS
from .ranking import Ranked, by_kind, in_band, rank, score_rows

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
        for name, each in _MACROCELLS.get(environment, ())
    ]
    return [*found, _FREE_SPACE_IN_CLUTTER] if environment in ("urban", "suburban") else found


def campaign_rows(
    measured: Sequence[Campaign], models: Mapping[str, Sequence[Variant]] | None = None
) -> list[dict[str, Any]]:
    """The errors on each campaign of the later models, or of those given for its environment."""
    return [
        {"Campaign": campaign.title, **row}
        for campaign in measured
        for row in score_rows(
            macrocell(campaign.environment) if models is None else models[campaign.environment],
            campaign,
        )
    ]


def ranking_rows(
    measured: Sequence[Campaign],
    rankings: Mapping[str, Sequence[Ranked]],
    later: Mapping[str, Sequence[Variant]] | None = None,
) -> list[dict[str, Any]]:
    """Each later model beside the best of the document's, on each kind of site apart.

    `rankings` has the document's models for each environment.
    """
    rows = []
    for environment, ranked in rankings.items():
        for kind, own in by_kind(in_band(environment, measured)).items():
            earlier = rank([each.variant for each in ranked if each.confirmed], own)[0]
            rows += [
                {
                    "Sites": f"{environment} {kind}",
                    "Model": variant.label,
                    **scores.as_row(),
                    "Gain on the eleven (dB)": earlier.statistics.rmse_db - scores.rmse_db,
                }
                for variant, scores in rank(
                    macrocell(environment) if later is None else later[environment], own
                )
            ]
    return rows


def finding(rows: Sequence[dict[str, Any]]) -> str:
    """What the best later model gains on the best of the document's."""
    best = {row["Sites"]: row["Gain on the eleven (dB)"] for row in reversed(rows)}
    parts = [
        f"{fixed(abs(gain_db))} dB {'lower' if gain_db >= 0 else 'higher'} on {sites} sites"
        for sites, gain_db in reversed(best.items())
    ]
    return (
        "Beside the best of the document's models, the RMSE of the best later one is "
        f"{listed(parts)}."
    ) * bool(parts)
