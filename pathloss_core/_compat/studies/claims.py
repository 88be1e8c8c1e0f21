"""The claims of ECC PT1(12)064, §2.2 and §3, each put to the data that there are.

A result on other data does not refute a statement about the document's own. So a claim carries
over to these data, does not, or cannot be tested.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...analysis.charts import Chart
from ...analysis.variants import Variant
from ...authoring import fixed, length, listed, number, span
from ...measurements.campaigns import Campaign
from .pt1_models import covers_band, eleven, in_figure
from .ranking import FEWEST_BINS, ROOFTOP, between, by_kind, in_band, rank

SUPPORTED, NOT_SUPPORTED, NOT_TESTABLE = "carries over", "does not carry over", "cannot be tested"
IN_PART = "depends on the site"

# Whether a claim holds on some campaigns, and the figures that say so.
_Test = Callable[[Sequence[Campaign]], tuple[bool, str]]


class Claim(NamedTuple):
    section: str
    claim: str
    verdict: str
    reason: str
    in_short: str = ""

    def as_row(self) -> dict[str, str]:
        return dict(zip(("Section", "Claim", "Verdict", "Reason"), self, strict=False))


def _model(name: str, environment: str) -> Variant:
    return next(each for each in eleven(environment) if each.model.name == name)


def _site_by_site(measured: Sequence[Campaign], test: _Test) -> tuple[str, str]:
    """The rooftop sites decide, each on its own. Other kinds of site are only reported."""
    kinds = by_kind(measured)
    rooftops = kinds.pop(ROOFTOP, [])
    sites = {c.place.partition(",")[0]: [o for o in rooftops if o.site == c.site] for c in rooftops}
    results = {name: test(own) for name, own in sites.items()}
    reasons = [f"{name}: {text}." for name, (_, text) in results.items()]
    if not results:
        others = [f"{kind.capitalize()}: {test(own)[1]}." for kind, own in kinds.items()]
        return NOT_TESTABLE, " ".join([f"No rooftop site has {FEWEST_BINS} bins there.", *others])
    held = {holds for holds, _ in results.values()}
    verdict = IN_PART if len(held) > 1 else SUPPORTED if held == {True} else NOT_SUPPORTED
    return verdict, " ".join(reasons)


@dataclass(frozen=True)
class Trial:
    """The data, the microcell curves, and the criteria that a claim has to meet."""

    measured: Sequence[Campaign]
    microcell: Chart
    tie_db: float
    good_bias_db: float
    good_rmse_db: float
    gross_bias_db: float

    def fits_best(
        self, name: str, low_m: float, high_m: float, environment: str = "urban"
    ) -> tuple[str, str]:
        """Whether a model ties with the best confirmed one of its figure, between two distances."""

        def test(measured: Sequence[Campaign]) -> tuple[bool, str]:
            ranked = [each for each in rank(in_figure(environment), measured) if each.confirmed]
            own = next(each for each in ranked if each.variant.model.name == name)
            rival = next(each for each in ranked if each is not own)
            own_db, rival_db = own.statistics.rmse_db, rival.statistics.rmse_db
            reason = f"RMSE {fixed(own_db)} dB, against {fixed(rival_db)}"
            tie = ", a tie" * (abs(own_db - rival_db) <= self.tie_db)
            return (
                own_db <= rival_db + self.tie_db,
                f"{reason} for {rival.variant.model.title}{tie}",
            )

        return _site_by_site(between(in_band(environment, self.measured), low_m, high_m), test)

    def hata_fits_well(self, environment: str) -> tuple[str, str]:
        """The verdict on Extended Hata in an environment, and its reason."""

        def test(measured: Sequence[Campaign]) -> tuple[bool, str]:
            ((_, scores),) = rank([_model("extended_hata", environment)], measured)
            holds = abs(scores.bias_db) <= self.good_bias_db and scores.rmse_db <= self.good_rmse_db
            return (
                holds,
                f"bias {fixed(scores.bias_db, sign=True)}, RMSE {fixed(scores.rmse_db)} dB",
            )

        measured = in_band(environment, self.measured)
        if environment == "rural" and not measured:
            return self.rural(["extended_hata"], 0, math.inf)
        return _site_by_site(between(measured, 0, math.inf), test)

    def rural(self, names: Sequence[str], low_m: float, high_m: float) -> tuple[str, str]:
        """Rural data can refute a good fit by a gross bias. The bundled set can do no more."""
        own = [each for each in self.measured if each.environment == "rural"]
        if not own:
            return NOT_TESTABLE, "No rural campaign is selected."
        within = between(own, low_m, high_m)
        paths = sum(int(each.bins.samples.sum()) for each in within or own)
        ranked = rank([_model(name, "rural") for name in names], within or own)
        biases = listed(f"{fixed(s.bias_db, sign=True)} dB for {v.model.title}" for v, s in ranked)
        if not within:
            return NOT_TESTABLE, f"Too few bins there. On all {paths:,} paths the bias is {biases}."
        gross = any(abs(each.statistics.bias_db) > self.gross_bias_db for each in ranked)
        verdict = NOT_SUPPORTED if gross else NOT_TESTABLE
        return verdict, f"Judged on a gross bias alone: {biases}, on {paths:,} paths."

    def _rural_lead(self, name: str) -> tuple[str, str]:
        if in_band("rural", self.measured):
            return self.fits_best(name, 1000, 10_000, "rural")
        return self.rural([name], 1000, 10_000)

    def _rural_bracket(self) -> tuple[str, str]:
        def test(measured: Sequence[Campaign]) -> tuple[bool, str]:
            hata_db, winner_db = (
                rank([_model(name, "rural")], measured)[0].statistics.bias_db
                for name in ("extended_hata", "winner2")
            )
            biases = f"{fixed(hata_db, sign=True)} and {fixed(winner_db, sign=True)}"
            return hata_db < 0 < winner_db, f"biases of {biases} dB"

        if measured := in_band("rural", self.measured):
            return _site_by_site(between(measured, 0, 1000), test)
        return NOT_TESTABLE, self.rural(["extended_hata", "winner2"], 0, 1000)[1]

    def wlan_is_optimistic(self) -> tuple[str, str]:
        """One sentence of the document, which does not say which law of B1 it means."""
        wlan = self.microcell["IEEE 802.11 C"]
        gaps_db = {
            law: wlan.minus(self.microcell[f"WINNER II B1 {law}"]).y for law in ("LOS", "NLOS")
        }
        lower = [
            law + (f" beyond {length(wlan.x[gap_db >= 0][-1])}" if gap_db.max() >= 0 else "")
            for law, gap_db in gaps_db.items()
            if gap_db[-1] < 0
        ]
        reasons = (f"{span(gap_db, sign=True)} for {law}" for law, gap_db in gaps_db.items())
        return f"true of B1 {listed(lower)}" if lower else "true of neither law", (
            f"Models only. From {length(wlan.x[0])} to {length(wlan.x[-1])} the difference is "
            f"{listed(reasons)}."
        )

    def claims(self) -> list[Claim]:
        """Each claim once, with its verdict."""
        hata = _model("extended_hata", "urban")
        top_mhz = hata.description.ranges["frequency_mhz"][1]
        return [
            Claim(
                "2.2.1",
                "Urban, below 1 km: rural SUI fits the IEEE article's curve better.",
                *self.fits_best("sui", 0, 1000),
                "SUI's place among the best urban models below 1 km",
            ),
            Claim(
                "2.2.1",
                "Urban, above 1 km: Extended Hata fits that curve better.",
                *self.fits_best("extended_hata", 1000, math.inf),
                "Extended Hata's place among the best urban models above 1 km",
            ),
            Claim(
                "2.2.1",
                "Urban, below 1 km: WINNER II C2 fits Orange's data better than the others.",
                *self.fits_best("winner2", 0, 1000),
                "WINNER II's place among the best urban models below 1 km",
            ),
            Claim(
                "2.2.1",
                "Orange's urban data show more loss than the IEEE article's.",
                NOT_TESTABLE,
                "Neither set is available.",
            ),
            Claim(
                "2.2.2, 3",
                "Suburban, 100 m to 10 km: Extended Hata fits quite well.",
                *self.hata_fits_well("suburban"),
                "Extended Hata's good suburban fit",
            ),
            Claim(
                "2.2.3",
                "Rural, 1 to 10 km: Ericsson 9999 fits better.",
                *self._rural_lead("ericsson9999"),
                "Ericsson 9999's place among the best rural models",
            ),
            Claim(
                "2.2.3",
                "Rural, 1 to 10 km: Extended Hata fits better.",
                *self._rural_lead("extended_hata"),
                "Extended Hata's place among the best rural models",
            ),
            Claim(
                "2.2.3",
                "Rural, below 1 km: Extended Hata gives too little loss, WINNER II D1 too much.",
                *self._rural_bracket(),
                "The rural bracket below 1 km",
            ),
            Claim(
                "2.2.4",
                "IEEE 802.11 C gives less loss than WINNER II B1.",
                *self.wlan_is_optimistic(),
            ),
            Claim(
                "2.2.4, 3",
                "Femtocell, terminal and rooftop-to-rooftop links are mostly LOS; microcells are "
                "mixed.",
                NOT_TESTABLE,
                "No bundled campaign has such links.",
            ),
            Claim(
                "3",
                "WINNER's LOS and NLOS cannot easily be told apart in SEAMCAT.",
                NOT_TESTABLE,
                "This is about the tool, whose Handbook describes a random draw between them.",
            ),
            Claim(
                "3",
                "Extended Hata is valid up to 3 GHz.",
                "not so" if covers_band(hata) else "true",
                f"Its published range ends at {number(top_mhz)} MHz.",
            ),
            Claim(
                "3",
                "Urban: Extended Hata fits quite well.",
                *self.hata_fits_well("urban"),
                "Extended Hata's good urban fit",
            ),
            Claim(
                "3",
                "Rural: Extended Hata fits quite well.",
                *self.hata_fits_well("rural"),
                "Extended Hata's good rural fit",
            ),
        ]
