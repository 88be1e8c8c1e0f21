"""The shootout's findings, each worded from its numbers."""

from collections import Counter
from collections.abc import Mapping, Sequence

from ..analysis.charts import Chart
from ..measurements.campaigns import Campaign
from ..support.wording import counted, fixed, listed, span
from .claims import NOT_SUPPORTED, NOT_TESTABLE, SUPPORTED, Claim
from .pt1_models import eleven
from .ranking import Ranked, in_band, rank, site_count


def _with_scores(entry: Ranked) -> str:
    scores = entry.statistics
    return (
        f"{entry.variant.label} (RMSE {fixed(scores.rmse_db)} dB, bias "
        f"{fixed(scores.bias_db, sign=True)} dB, {fixed(100 - scores.in_range_percent, 0)} % "
        "extrapolated)"
    )


def leaders(ranked: Sequence[Ranked], environment: str, measured: Sequence[Campaign]) -> str:
    first, second, *_ = (each for each in ranked if each.confirmed)
    sites = counted(site_count(in_band(environment, measured)), "site")
    return (
        f"{environment.capitalize()}, on {sites}: of the models with a confirmed formula, "
        f"{_with_scores(first)} errs least, then {_with_scores(second)}."
    )


def unconfirmed(rankings: Mapping[str, Sequence[Ranked]], measured: Sequence[Campaign]) -> str:
    """The unconfirmed models that come out well, and why that recommends none of them."""
    places = [
        f"{_with_scores(each)} is number {position} of the {environment} ranking"
        for environment, ranked in rankings.items()
        for position, each in enumerate(ranked[:3], start=1)
        if not each.confirmed
    ]
    rural = rank(eleven("rural"), [each for each in measured if each.environment == "rural"])
    closest = min(rural, key=lambda each: abs(each.statistics.bias_db))
    if not closest.confirmed:
        places.append(
            f"{closest.variant.label} has the least rural bias "
            f"({fixed(closest.statistics.bias_db, sign=True)} dB, "
            f"{fixed(100 - closest.statistics.in_range_percent, 0)} % extrapolated)"
        )
    return (
        f"{listed(places)}. Such formulas are unconfirmed, and were used outside their ranges: no "
        "model is recommended on such a score."
        if places
        else ""
    )


def verdicts(claims: Sequence[Claim]) -> str:
    count = Counter(claim.verdict for claim in claims)
    refuted = " ".join(f"“{claim.claim}”" for claim in claims if claim.verdict == NOT_SUPPORTED)
    return (
        f"Of {len(claims)} claims, {count[SUPPORTED]} are supported, {count[NOT_SUPPORTED]} are "
        "not, "
        f"and {count[NOT_TESTABLE]} are not testable with these data."
        + (f" Not supported: {refuted}" if refuted else "")
    )


def across_band(rise: Chart) -> str:
    at_1_km = span((curve.y[-1] for curve in rise.curves), sign=True)
    return f"From 3400 to 3800 MHz the models' losses at 1 km change by {at_1_km}."
