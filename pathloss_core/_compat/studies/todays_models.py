"""The models that working groups have turned to since the source documents were written."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ...analysis.clutter import with_clutter
from ...analysis.variants import Variant
from ...authoring import fixed, listed
from ...measurements.campaigns import Campaign
from ...models.catalogue import MODELS
from .ranking import Ranked, by_kind, in_band, rank, score_rows

_SCENARIOS = {
    "urban": {"m2135": "UMa", "tr38901": "UMa"},
    "suburban": {"m2135": "SMa"},
    "rural": {"m2135": "RMa", "tr38901": "RMa"},
}
_FREE_SPACE_IN_CLUTTER = Variant(with_clutter(MODELS["free_space"]))


def macrocell(environment: str) -> list[Variant]:
    """Return the NLOS macrocell models. P.2108 covers urban and suburban clutter only."""
    scenarios = _SCENARIOS.get(environment, {}).items()
    found = [Variant(MODELS[name], scenario=each, condition="NLOS") for name, each in scenarios]
    return [*found, _FREE_SPACE_IN_CLUTTER] if environment in ("urban", "suburban") else found


def campaign_rows(
    measured: Sequence[Campaign], models: Mapping[str, Sequence[Variant]] | None = None
) -> list[dict[str, Any]]:
    """Return each campaign's errors: of the later models, or of those given for its environment."""
    rows = []
    for each in measured:
        variants = macrocell(each.environment) if models is None else models[each.environment]
        rows += [{"Campaign": each.title, **row} for row in score_rows(variants, each)]
    return rows


def ranking_rows(
    measured: Sequence[Campaign],
    rankings: Mapping[str, Sequence[Ranked]],
    later: Mapping[str, Sequence[Variant]] | None = None,
) -> list[dict[str, Any]]:
    """Set each later model beside the best of the document's, on each kind of site.

    `rankings` has the document's models for each environment.
    """
    rows = []
    for environment, ranked in rankings.items():
        variants = macrocell(environment) if later is None else later[environment]
        for kind, own in by_kind(in_band(environment, measured)).items():
            _, earlier = rank([each.variant for each in ranked if each.confirmed], own)[0]
            for variant, scores in rank(variants, own):
                row = {"Sites": f"{environment} {kind}", "Model": variant.label, **scores.as_row()}
                rows.append({**row, "Gain on the eleven (dB)": earlier.rmse_db - scores.rmse_db})
    return rows


def finding(rows: Sequence[dict[str, Any]]) -> str:
    """Say what the best later model gains on the best of the document's, from `ranking_rows`."""
    if not rows:
        return ""
    gains_db = pd.DataFrame(rows).groupby("Sites", sort=False)["Gain on the eleven (dB)"].max()
    parts = listed(f"{fixed(-db, sign=True)} dB on {sites} sites" for sites, db in gains_db.items())
    return f"The best later model's RMSE minus that of the document's best is {parts}."
