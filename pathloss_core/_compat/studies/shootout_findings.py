"""Sentences on the shootout's results. Each is empty if there is nothing to say."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from ...analysis.charts import Chart
from ...analysis.variants import Variant
from ...authoring import counted, fixed, listed, span
from ...measurements.campaigns import Campaign
from . import todays_models
from .claims import VERDICTS, Claim
from .contest import is_below_free_space
from .pt1_models import ELEVEN
from .ranking import Ranked, by_kind, in_band, rank, site_count


def leaders(ranked: Sequence[Ranked], environment: str, measured: Sequence[Campaign]) -> str:
    """Say which confirmed model leads on each kind of site."""
    parts = []
    for kind, own in by_kind(in_band(environment, measured)).items():
        best, scores = rank([each.variant for each in ranked if each.confirmed], own)[0]
        sites = counted(site_count(own), f"{kind} site")
        parts.append(f"{best.label} on {sites} ({fixed(scores.rmse_db)} dB)")
    return f"The lowest {environment} RMSE is that of {', and of '.join(parts)}."


def unconfirmed(rankings: Mapping[str, Sequence[Ranked]], measured: Sequence[Campaign]) -> str:
    """Name the unconfirmed models that are among the best three on some kind of site."""
    best: list[Ranked] = []
    for environment, ranked in rankings.items():
        for own in by_kind(in_band(environment, measured)).values():
            best += rank([each.variant for each in ranked], own)[:3]
    names = listed(dict.fromkeys(each.variant.label for each in best if not each.confirmed))
    caution = "Unconfirmed constants rule out recommending"
    return f"{caution} {names}, despite a place in the best three on some sites." if names else ""


def verdicts(claims: Sequence[Claim]) -> str:
    """Count the claims that have each verdict on measurements."""
    counts = Counter(each.verdict for each in claims)
    tally = (f"“{each}” for {counts[each] or 'none'}" for each in VERDICTS)
    return f"Apart from the claims about formulas alone, the verdict is {listed(tally)}."


def across_band(rise: Chart) -> str:
    """Say how much the frequency matters within the band."""
    at_1_km = span((curve.y[-1] for curve in rise.curves), sign=True)
    return f"From 3400 to 3800 MHz the models' losses at 1 km change by {at_1_km}."


def impossible(measured: Sequence[Campaign], drawn: Mapping[str, Sequence[Variant]]) -> str:
    """Name the drawn models that fall well below free space."""
    low = [v.label for c in measured for v in drawn[c.environment] if is_below_free_space(v, c)]
    names = listed(dict.fromkeys(low))
    return f"An unphysical loss, over 3 dB below free space, comes from {names}." if low else ""


def later_finding(
    rankings: Mapping[str, Sequence[Ranked]], later: Collection[str], measured: Sequence[Campaign]
) -> str:
    """Say what the models with these titles gain on the document's."""
    earlier, newer = {}, {}
    for environment, ranked in rankings.items():
        newer[environment] = [each.variant for each in ranked if each.variant.model.title in later]
        if own := [each for each in ranked if each.variant.model.name in ELEVEN]:
            earlier[environment] = own
    return todays_models.finding(todays_models.ranking_rows(measured, earlier, newer))


def curve_remark(chart: Chart) -> str:
    """Give the spread at 1 km of a figure's models, apart from the first, which is free space."""
    _, *others = (each for each in chart.curves if each.style == "line")
    return f"At 1 km they give {span(each.at(1000) for each in others)}."
