"""What the shootout notebook calls."""

from collections.abc import Iterable

from ...analysis.naming import as_variant
from ...analysis.variants import ENVIRONMENTS, AnyModel, Variant, variants_for
from ...measurements.campaigns import Campaign, from_file
from .claims import Trial
from .contest import Contest
from .nominal import held_to_nominal_heights
from .pt1_models import eleven, in_figure, microcell, table4_rows, table5_rows
from .ranking import SITE_KINDS, campaign_rows, is_in_band, ranking_rows, site_kind, site_notes
from .shootout_advice import conclusion_rows, headlines, on_the_data
from .shootout_figures import by_model, overview, panels, site_scores, street_geometry
from .shootout_findings import (
    across_band,
    curve_remark,
    impossible,
    later_finding,
    leaders,
    unconfirmed,
    verdicts,
)
from .todays_models import campaign_rows as score_rows

__all__ = [
    "Contest",
    "Trial",
    "across_band",
    "by_model",
    "campaign_rows",
    "conclusion_rows",
    "curve_remark",
    "from_file",
    "headlines",
    "impossible",
    "in_figure",
    "is_in_band",
    "later_finding",
    "leaders",
    "microcell",
    "on_the_data",
    "options_for",
    "overview",
    "panels",
    "ranking_rows",
    "reading_order",
    "score_rows",
    "site_kind",
    "site_notes",
    "site_scores",
    "street_geometry",
    "table4_rows",
    "table5_rows",
    "unconfirmed",
    "verdicts",
]


def options_for(environment: str, models: Iterable[AnyModel]) -> list[Variant]:
    """Every option that each model declares for the environment.

    One of the document's eleven that declares none takes its nearest. A model that is given with
    options, or declares no environment at all, stands as it is.
    """
    nearest = eleven(environment) if environment in ENVIRONMENTS else []
    found = []
    for given in map(as_variant, models):
        if given.options or not given.model.environments:
            found.append(given)
        else:
            declared = variants_for(environment, [given])
            found += declared or [each for each in nearest if each.model.title == given.model.title]
    return [held_to_nominal_heights(each) for each in found]


def reading_order(campaign: Campaign) -> tuple[bool, int, bool]:
    """A key that puts the band first, and in it rooftops, then low masts, then hills."""
    kind = SITE_KINDS.index(site_kind(campaign))
    return not is_in_band(campaign), kind, campaign.environment != "urban"
