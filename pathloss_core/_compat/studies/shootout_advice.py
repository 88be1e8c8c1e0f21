"""The shootout's first page and its conclusion: what the rankings mean for a study."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...authoring import counted, fixed, length, listed
from ...measurements.campaigns import Campaign
from .contest import Contest, is_users, ties
from .pt1_models import Proposal, covers_band, table5
from .ranking import Ranked, pooled, site_count, site_kind


def _with_range(entry: Ranked) -> str:
    words, percent = {100: "in range", 0: "extrapolated"}, round(entry.statistics.in_range_percent)
    return f"{entry.variant.label} ({words.get(percent, 'partly extrapolated')})"


def _advice(contest: Contest) -> str:
    """Say what a study of sites like these should use. Only published models are advised."""
    close = ties([each for each in contest.order if not is_users(each.variant)], contest.tie_db)
    first, *others = [each for each in close if covers_band(each.variant)] or close
    advised = [first]
    if others:
        advised.append(max(others, key=lambda each: round(each.statistics.in_range_percent)))
    text = f"Run {listed(map(_with_range, advised))}."
    if any(each.variant.model.has_los_probability for each in advised):
        text += " In a simulation, mix LOS and NLOS by their probability."
    hata = contest.proposed()
    if hata and hata in close and hata not in advised:
        text += f" {_with_range(hata)} remains defensible."
    return text


def on_the_data(contests: Mapping[str, Contest]) -> str:
    """Say which sites the rankings rest on."""
    used = [campaign for each in contests.values() for campaign in each.campaigns]
    places = "; ".join(dict.fromkeys(each.place for each in used))
    caution = "A ranking follows the measurements' calibration, which this report cannot check."
    return f"The rankings rest on {counted(site_count(used), 'site')} only: {places}. {caution}"


def headlines(contests: Mapping[str, Contest]) -> list[str]:
    """Return the findings of the first page, which lead with the first ranking."""
    main = next(iter(contests.values()))
    best, *varied = (order[0].variant for order in main.orders.values())
    cases = f"{varied.count(best)} of {len(varied)} sensitivity cases"
    findings = [main.summary, f"{best.label} stays first in {cases}."]
    with_hata = [each for each in contests.values() if each.in_band and each.proposed()]
    if biases := [f"{each.proposed_bias} on {each.where}" for each in with_hata]:
        findings.append(f"Extended Hata's bias is {listed(biases)}.")
    for proposal in table5():
        if contest := _deciding(proposal, contests):
            reach = length(max(each.bins.distance_m.max() for each in contest.campaigns))
            findings.append(f"{proposal.scenario}, up to {reach}. {_advice(contest)}")
    return [*findings, "Where no data decide, the conclusion advises by published range alone."]


def _bearing_on(proposal: Proposal, contests: Mapping[str, Contest]) -> list[Contest]:
    """Return the rankings in the band that are about the proposal's kind of link."""
    station, other_end = proposal.ends
    served = {"macrocell": proposal.environment, "microcell": "microcell", "femtocell": "indoor"}
    environment = served.get(station) if other_end == "terminal" else None
    return [each for each in contests.values() if each.environment == environment and each.in_band]


def _deciding(proposal: Proposal, contests: Mapping[str, Contest]) -> Contest | None:
    """Return the ranking that decides. For a macrocell, only rooftop sites do."""
    own = _bearing_on(proposal, contests)
    if proposal.ends[0] == "macrocell":
        own = [each for each in own if set(map(site_kind, each.campaigns)) == {"rooftop"}]
    return own[0] if own else None


def conclusion_rows(
    contests: Mapping[str, Contest], measured: Sequence[Campaign], by_range: Mapping[str, str]
) -> list[dict[str, Any]]:
    """Return for each scenario the proposal, what the data say, and what to use.

    `by_range` has the advice for a scenario on which no data decide.
    """
    rows = []
    for proposal in table5():
        if deciding := _deciding(proposal, contests):
            data, use = _of_proposal(proposal, deciding), _advice(deciding)
        else:
            hints = [_of_proposal(proposal, each) for each in _bearing_on(proposal, contests)]
            for campaign in measured:
                if campaign.gross_bias_only and proposal.environment == "rural":
                    bias_db = fixed(pooled(proposal.variant, [campaign]).bias_db, sign=True)
                    hints.append(f"On {campaign.title}, out of band, its bias is {bias_db} dB.")
            data = " ".join(["Cannot be tested.", *hints])
            use = f"By range: {by_range[proposal.scenario]}."
        row = {"Scenario": proposal.scenario, "Proposal": proposal.variant.label}
        rows.append({**row, "These data": data, "Use today": use})
    return rows


def _of_proposal(proposal: Proposal, contest: Contest) -> str:
    rmse_db = pooled(proposal.variant, contest.campaigns).rmse_db
    behind_db = rmse_db - contest.order[0].statistics.rmse_db
    place = f"{fixed(behind_db)} dB behind the best" if behind_db > 0 else "the lowest"
    return f"On {contest.where} its RMSE is {fixed(rmse_db)} dB, {place}."
