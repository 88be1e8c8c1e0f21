"""The shootout's findings and conclusions, each worded from its numbers."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ..analysis.charts import Chart
from ..analysis.variants import Variant
from ..authoring import counted, fixed, length, listed, span
from ..measurements.campaigns import Campaign
from ..measurements.errors import model_statistics
from . import todays_models
from .claims import IN_PART, NOT_SUPPORTED, SUPPORTED, Claim
from .contest import Contest, below_free_space_db, best_options, by_environment
from .pt1_models import Proposal, covers_band, eleven, table5
from .ranking import ROOFTOP, Ranked, by_kind, in_band, rank, site_count

_GAP = "Extended Hata is behind by (dB)"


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


def _reach(contest: Contest) -> str:
    return length(max(each.bins.distance_m.max() for each in contest.campaigns))


def _advice(contest: Contest) -> str:
    """What a study of sites like these should use."""
    covering = [each for each in contest.leaders if covers_band(each.variant)]
    if not covering:
        return (
            f"{contest.order[0].variant.label}, as an extrapolation: no leader is published for "
            "the band"
        )
    first, *others = covering
    text = f"{first.variant.label}, the best of the leaders that are published for the band"
    if others:
        second = max(others, key=lambda each: round(each.statistics.in_range_percent))
        text += f", with {second.variant.label} as a second opinion"
    if contest.proposed() in contest.leaders:
        return f"{text}. Extended Hata remains defensible, as an extrapolation beyond 3 GHz"
    return text


def headlines(contests: Mapping[str, Contest]) -> list[str]:
    """The findings of the first page, which lead with the first contest."""
    main, *others = contests.values()
    others = [each for each in others if each.in_band]
    gaps_db = main.trials[_GAP].dropna()
    winners = {order[0].variant.model for order in main.orders.values()}
    robustness = (
        f"Leaving out a site, weighting the distances otherwise or a calibration error of "
        f"{main.calibration_db:g} dB gives {counted(len(winners), 'different winner')}"
        if len(winners) > 1
        else "The same model leads under every other assumption tried"
    )
    if len(gaps_db):
        robustness += f", and leaves Extended Hata {span(gaps_db)} behind the best"
    elsewhere = [f"{e.proposed_bias} on {e.where}" for e in others if e.proposed()]
    hills = [
        each for each in others if "hill" in each.name and each.environment == main.environment
    ]
    contrast = "".join(
        f" The best law on {main.name} sites has a bias of {fixed(scores.bias_db, sign=True)} dB "
        f"on {each.where}."
        for each in hills
        for variant, scores in each.ranked
        if variant.label == main.order[0].variant.label
    )
    tested = {each.scenario for each in table5() if _deciding(each, contests)}
    return [
        main.summary,
        f"{robustness}.",
        f"Other kinds of site are ranked apart, as they give other orders. Extended Hata's bias is "
        f"{listed(elsewhere)}.{contrast}" * bool(elsewhere),
        f"For {main.name} sites and paths up to {_reach(main)}, we advise {_advice(main)}.",
        f"For {len(table5()) - len(tested)} of the document's {len(table5())} scenarios the data "
        "have no site of the right kind. There, the conclusion advises by published range alone.",
    ]


def _bearing_on(proposal: Proposal, contests: Mapping[str, Contest]) -> list[Contest]:
    environment = {
        ("macrocell", "terminal"): proposal.environment,
        ("microcell", "terminal"): "microcell",
        ("femtocell", "terminal"): "indoor",
    }.get(proposal.ends, "")
    return by_environment(contests, environment)


def _deciding(proposal: Proposal, contests: Mapping[str, Contest]) -> Contest | None:
    """A macrocell stands above the roofs, so only rooftop sites decide for it."""
    own = _bearing_on(proposal, contests)
    return next((c for c in own if ROOFTOP in c.name or proposal.ends[0] != "macrocell"), None)


def conclusion_rows(
    contests: Mapping[str, Contest], measured: Sequence[Campaign], by_range: Mapping[str, str]
) -> list[dict[str, Any]]:
    """For each scenario: the proposal, what the data say, and what to use.

    `by_range` has the advice for a scenario on which no data decide.
    """
    rows = []
    for proposal in table5():
        if deciding := _deciding(proposal, contests):
            data, use = _of_proposal(proposal, deciding), f"{_advice(deciding)}."
        else:
            hints = [_of_proposal(proposal, each) for each in _bearing_on(proposal, contests)]
            hints += [
                f"On {each.title}, out of band, its bias is "
                f"{fixed(model_statistics(proposal.variant, each.rows).bias_db, sign=True)} dB."
                for each in measured
                if each.gross_bias_only and proposal.environment == "rural"
            ]
            data = " ".join(["Cannot be tested.", *hints])
            use = f"By range: {by_range[proposal.scenario]}."
        proposed = proposal.variant.label.replace(" mixed", ", LOS and NLOS mixed")
        rows.append(
            {
                "Scenario": proposal.scenario,
                "Proposal": proposed,
                "These data": data,
                "Use today": use,
            }
        )
    return rows


def _of_proposal(proposal: Proposal, contest: Contest) -> str:
    ((_, scores),) = rank([proposal.variant], contest.campaigns)
    behind_db = scores.rmse_db - contest.order[0].statistics.rmse_db
    place = f"{fixed(behind_db)} dB behind the best" if behind_db > 0 else "the lowest"
    return f"On {contest.where} its RMSE is {fixed(scores.rmse_db)} dB, {place}."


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
