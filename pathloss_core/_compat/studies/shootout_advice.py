"""The shootout's first page and its conclusion: what the contests mean for a study."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ...analysis.variants import GEOMETRY, Variant
from ...authoring import counted, fixed, length, listed, span
from ...framework.validity import inside
from ...measurements.campaigns import Campaign
from .contest import GAP, Contest, by_environment, is_users
from .pt1_models import Proposal, covers_band, table5
from .ranking import ROOFTOP, rank, site_count, statistics_on

_QUANTITIES = {
    "frequency": "frequency",
    "higher": "mast height",
    "lower": "terminal height",
    "tx_height": "mast height",
    "rx_height": "terminal height",
}


def _with_range(variant: Variant, contest: Contest) -> str:
    """The label, and in what the model is extrapolated on a quarter of the bins or more."""
    bins = pd.concat([each.bins for each in contest.campaigns])
    link = {name: bins[name].to_numpy() for name in GEOMETRY}
    values = variant.model.read_inputs(**{**link, **variant.options}).values
    outside = dict.fromkeys(
        next((words for key, words in _QUANTITIES.items() if key in str(quantity)), "distance")
        for quantity, limits in variant.description.ranges.items()
        if inside({quantity: limits}, values).mean() <= 0.75
    )
    return f"{variant.label} ({f'extrapolated in {listed(outside)}' if outside else 'in range'})"


def _advice(contest: Contest) -> str:
    """What a study of sites like these should use. A user's own model is not ours to advise."""
    published = [each for each in contest.order if not is_users(each.variant)]
    close = [
        each
        for each in published
        if each.statistics.rmse_db <= published[0].statistics.rmse_db + contest.tie_db
    ]
    first, *others = [each for each in close if covers_band(each.variant)] or close
    advised = [first]
    if others:
        advised.append(max(others, key=lambda each: round(each.statistics.in_range_percent)))
    text = "Run " + listed(_with_range(each.variant, contest) for each in advised) + "."
    if any(each.variant.model.has_los_probability for each in advised):
        text += " In a simulation, mix the LOS and NLOS laws by their probability."
    own = contest.proposed()
    if own and own in close and own not in advised:
        text += f" {_with_range(own.variant, contest)} remains defensible."
    return text


def on_the_data(contests: Mapping[str, Contest]) -> str:
    """What the first page rests on."""
    used = [campaign for each in contests.values() for campaign in each.campaigns]
    places = dict.fromkeys(each.place for each in used)
    return (
        f"The rankings rest on {counted(site_count(used), 'site')} only: {'; '.join(places)}. "
        "A ranking follows the measurements' calibration, which this report cannot check."
    )


def _robustness(contest: Contest) -> str:
    best = contest.order[0].variant
    upsets = [
        name[0].lower() + name[1:]
        for name, order in contest.orders.items()
        if order[0].variant is not best
    ]
    tried = counted(len(contest.orders) - 1, "other assumption")
    text = (
        f"Of {tried} tried, these change the winner: {'; '.join(upsets)}."
        if upsets
        else f"The same model leads under the {tried} tried."
    )
    gaps_db = contest.trials[GAP].dropna()
    return f"{text} Extended Hata stays {span(gaps_db)} behind the best." if len(gaps_db) else text


def headlines(contests: Mapping[str, Contest]) -> list[str]:
    """The findings of the first page, which lead with the first contest."""
    main, *rest = contests.values()
    others, best = [each for each in rest if each.in_band], main.order[0].variant
    elsewhere = [f"{e.proposed_bias} on {e.where}" for e in others if e.proposed()]
    contrast = "".join(
        f" On {each.where}, that of {best.label} is {fixed(scores.bias_db, sign=True)} dB."
        for each in others
        if each.environment == main.environment
        for variant, scores in each.ranked
        if variant.label == best.label and variant.model.name != "extended_hata"
    )
    decided = {each.scenario: found for each in table5() if (found := _deciding(each, contests))}
    advice = [
        f"{name}, up to {length(max(c.bins.distance_m.max() for c in contest.campaigns))}: "
        + _advice(contest).replace("Run", "run", 1)
        for name, contest in decided.items()
    ]
    return [
        main.summary,
        _robustness(main),
        f"Other kinds of site are ranked apart. Extended Hata's bias is {listed(elsewhere)}."
        f"{contrast}" * bool(elsewhere),
        " ".join(advice),
        f"For {len(table5()) - len(decided)} of the document's {len(table5())} scenarios the data "
        "have no site of the right kind in the band. There, the conclusion advises by published "
        "range alone.",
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
            data, use = _of_proposal(proposal, deciding), _advice(deciding)
        else:
            hints = [_of_proposal(proposal, each) for each in _bearing_on(proposal, contests)]
            hints += [
                f"On {each.title}, out of band, its bias is "
                f"{fixed(statistics_on(proposal.variant, each).bias_db, sign=True)} dB."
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
