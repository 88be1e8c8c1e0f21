"""Sentences for the shootout's results, each worded from its numbers."""

from collections.abc import Collection, Mapping, Sequence

from ...analysis.charts import Chart
from ...analysis.variants import Variant
from ...authoring import counted, fixed, length, listed, span
from ...measurements.campaigns import Campaign
from . import todays_models
from .claims import IN_PART, NOT_SUPPORTED, SUPPORTED, Claim
from .contest import below_free_space_db, best_options
from .pt1_models import eleven
from .ranking import Ranked, by_kind, in_band, rank, site_count


def leaders(ranked: Sequence[Ranked], environment: str, measured: Sequence[Campaign]) -> str:
    """Who leads on each kind of site, and what pooling the kinds would hide."""
    variants, own = [each.variant for each in ranked], in_band(environment, measured)
    kinds = by_kind(own)
    orders = {kind: best_options(rank(variants, some)) for kind, some in kinds.items()}
    parts = [
        f"{order[0].variant.label} on {counted(site_count(kinds[kind]), f'{kind} site')} "
        f"({fixed(order[0].statistics.rmse_db)} dB)"
        for kind, order in orders.items()
    ]
    text = f"The lowest {environment} RMSE is that of {', and of '.join(parts)}."
    first, *others = best_options(rank(variants, own))
    if len(kinds) < 2 or not others:
        return text
    places = (
        f"{1 + [each.variant.model for each in order].index(first.variant.model)} on {kind} sites"
        for kind, order in orders.items()
    )
    lead_db = others[0].statistics.rmse_db - first.statistics.rmse_db
    return (
        f"{text} Pooling the kinds would put {first.variant.label} first, by {fixed(lead_db)} dB, "
        f"although its place is {listed(places)}."
    )


def unconfirmed(rankings: Mapping[str, Sequence[Ranked]], measured: Sequence[Campaign]) -> str:
    """The unconfirmed models that come out well, and why that recommends none of them."""
    places = [
        f"{variant.label} would be number {place} on {environment} {kind} sites (RMSE "
        f"{fixed(scores.rmse_db)} dB, {fixed(scores.in_range_percent, 0)} % in range)"
        for environment, ranked in rankings.items()
        for kind, own in by_kind(in_band(environment, measured)).items()
        for place, (variant, scores) in enumerate(rank([e.variant for e in ranked], own)[:3], 1)
        if not Ranked(variant, scores).confirmed
    ]
    return (
        f"{listed(places)}. No source was available to confirm the constants, so such a score "
        "recommends no model."
    ) * bool(places)


def verdicts(claims: Sequence[Claim]) -> str:
    """The claims that these data speak to."""
    parts = [
        f"{listed(own)} {several if len(own) > 1 else verdict}."
        for verdict, several in (
            (SUPPORTED, "carry over"),
            (IN_PART, "depend on the site"),
            (NOT_SUPPORTED, "do not carry over"),
        )
        if (own := [each.in_short for each in claims if each.verdict == verdict])
    ]
    return " ".join(
        [*parts, "The other claims about measurements cannot be tested with these data."]
    )


def across_band(rise: Chart) -> str:
    """How much the frequency matters within the band."""
    at_1_km = span((curve.y[-1] for curve in rise.curves), sign=True)
    return f"From 3400 to 3800 MHz the models' losses at 1 km change by {at_1_km}."


def impossible(measured: Sequence[Campaign], drawn: Mapping[str, Sequence[Variant]]) -> str:
    """The drawn models that fall well below free space."""
    found: dict[str, list[str]] = {}
    for campaign in measured:
        for variant in drawn[campaign.environment]:
            if worst_db := below_free_space_db(variant, campaign):
                curve = campaign.chart([variant]).curves[1]
                falling = ", where its loss falls with distance" * bool(curve.y[-1] < curve.y[0])
                where = f"{fixed(worst_db)} dB at {campaign.title}{falling}"
                found.setdefault(variant.label, []).append(where)
    return " ".join(
        f"{label} lies below free space by up to {'; '.join(places)}. There the formula is no "
        "longer physical."
        for label, places in found.items()
    )


def later_finding(
    rankings: Mapping[str, Sequence[Ranked]], later: Collection[str], measured: Sequence[Campaign]
) -> str:
    """What the models with these titles gain on the document's."""
    earlier, newer = {}, {}
    for environment, ranked in rankings.items():
        earlier[environment] = [e for e in ranked if e.variant.model.title in _eleven_titles()]
        newer[environment] = [e.variant for e in ranked if e.variant.model.title in later]
    comparable = {name: own for name, own in earlier.items() if own}
    return todays_models.finding(todays_models.ranking_rows(measured, comparable, newer))


def _eleven_titles() -> set[str]:
    return {each.model.title for each in eleven("urban")}


def curve_remark(chart: Chart) -> str:
    """The spread of a figure's models at 1 km, and which of them begins far below free space."""
    floor, *others = (each for each in chart.curves if each.style == "line")
    at_1_km = span(each.at(1000) for each in others)
    low = [
        f" {each.label} gives {fixed(each.y[0])} dB at {length(each.x[0])}, where free space has "
        f"{fixed(floor.y[0])} dB."
        for each in others
        if each.y[0] < floor.y[0] - 3
    ]
    return f"At 1 km they give {at_1_km}.{''.join(low)}"
