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
from ...authoring import document_table, fixed, length, listed, number, span
from ...measurements.campaigns import Campaign
from .pt1_models import covers_band, eleven, in_figure
from .ranking import FEWEST_BINS, between, by_kind, in_band, pooled, rank

VERDICTS = ("carries over", "depends on the site", "does not carry over", "cannot be tested")
SUPPORTED, IN_PART, NOT_SUPPORTED, NOT_TESTABLE = VERDICTS

# Whether a claim holds on some campaigns, and the figures that say so.
_Test = Callable[[Sequence[Campaign]], tuple[bool, str]]


class Claim(NamedTuple):
    """A claim of the document, and the verdict of these data on it."""

    section: str
    claim: str
    verdict: str
    reason: str

    def as_row(self) -> dict[str, str]:
        """Return the claim as a row of a table."""
        return dict(zip(("Section", "Claim", "Verdict", "Reason"), self, strict=True))


def _model(name: str, environment: str) -> Variant:
    return next(each for each in eleven(environment) if each.model.name == name)


def _site_by_site(measured: Sequence[Campaign], test: _Test) -> tuple[str, str]:
    """The rooftop sites decide, each on its own. Other kinds of site are only reported."""
    kinds = by_kind(measured)
    if not (rooftops := kinds.get("rooftop")):
        others = [f"{kind.capitalize()}: {test(own)[1]}." for kind, own in kinds.items()]
        return NOT_TESTABLE, " ".join([f"No rooftop site has {FEWEST_BINS} bins there.", *others])
    names = {each.site: each.place.partition(",")[0] for each in rooftops}
    results = {site: test([each for each in rooftops if each.site == site]) for site in names}
    held = {holds for holds, _ in results.values()}
    verdict = IN_PART if len(held) > 1 else SUPPORTED if held == {True} else NOT_SUPPORTED
    return verdict, " ".join(f"{names[site]}: {text}." for site, (_, text) in results.items())


@dataclass(frozen=True)
class Trial:
    """The data, the microcell curves, and the criteria that a claim has to meet.

    Each test returns a verdict and its reason.
    """

    measured: Sequence[Campaign]
    microcell: Chart
    tie_db: float
    good_bias_db: float
    good_rmse_db: float
    gross_bias_db: float

    def fits_best(
        self, name: str, low_m: float, high_m: float, environment: str = "urban"
    ) -> tuple[str, str]:
        """Test whether a model ties with the best one of its figure, between two distances."""

        def test(measured: Sequence[Campaign]) -> tuple[bool, str]:
            ranked = [each for each in rank(in_figure(environment), measured) if each.confirmed]
            own = next(each for each in ranked if each.variant.model.name == name)
            rival = next(each for each in ranked if each is not own)
            own_db, rival_db = own.statistics.rmse_db, rival.statistics.rmse_db
            reason = f"RMSE {fixed(own_db)} dB, against {fixed(rival_db)}"
            reason += f" for {rival.variant.model.title}"
            if abs(own_db - rival_db) <= self.tie_db:
                return True, f"{reason}, a tie"
            return own_db < rival_db, reason

        return _site_by_site(between(in_band(environment, self.measured), low_m, high_m), test)

    def hata_fits_well(self, environment: str) -> tuple[str, str]:
        """Test whether Extended Hata's bias and RMSE are those of a good fit."""

        def test(measured: Sequence[Campaign]) -> tuple[bool, str]:
            bias_db, _, rmse_db, _ = pooled(_model("extended_hata", environment), measured)
            holds = abs(bias_db) <= self.good_bias_db and rmse_db <= self.good_rmse_db
            return holds, f"bias {fixed(bias_db, sign=True)}, RMSE {fixed(rmse_db)} dB"

        measured = in_band(environment, self.measured)
        if environment == "rural" and not measured:
            return self.rural(["extended_hata"], 0, math.inf)
        return _site_by_site(between(measured, 0, math.inf), test)

    def rural(self, names: Sequence[str], low_m: float, high_m: float) -> tuple[str, str]:
        """Test for a gross bias on rural data, which is all that the bundled set can show."""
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
            hata_db = pooled(_model("extended_hata", "rural"), measured).bias_db
            winner_db = pooled(_model("winner2", "rural"), measured).bias_db
            biases = f"{fixed(hata_db, sign=True)} and {fixed(winner_db, sign=True)}"
            return hata_db < 0 < winner_db, f"biases of {biases} dB"

        if measured := in_band("rural", self.measured):
            return _site_by_site(between(measured, 0, 1000), test)
        return NOT_TESTABLE, self.rural(["extended_hata", "winner2"], 0, 1000)[1]

    def wlan_is_optimistic(self) -> tuple[str, str]:
        """Test IEEE 802.11 C against both formulas of B1, since the document names neither."""
        wlan, lower, gaps = self.microcell["IEEE 802.11 C"], [], []
        for condition in ("LOS", "NLOS"):
            gap_db = wlan.minus(self.microcell[f"WINNER II B1 {condition}"]).y
            gaps.append(f"{span(gap_db, sign=True)} for {condition}")
            if gap_db.max() < 0:
                lower.append(condition)
            elif gap_db[-1] < 0:
                lower.append(f"{condition} beyond {length(wlan.x[gap_db >= 0][-1])}")
        verdict = f"true of B1 {listed(lower)}" if lower else "true of neither formula"
        ends = f"From {length(wlan.x[0])} to {length(wlan.x[-1])}"
        return verdict, f"Models only. {ends} the difference is {listed(gaps)}."

    def claims(self) -> list[Claim]:
        """Return each claim once, with its verdict."""
        hata = _model("extended_hata", "urban")
        top_mhz = number(hata.description.ranges["frequency_mhz"][1])
        hata_range = f"Its published range ends at {top_mhz} MHz."
        outcomes = {
            "sui_urban_near": self.fits_best("sui", 0, 1000),
            "hata_urban_far": self.fits_best("extended_hata", 1000, math.inf),
            "winner_urban_near": self.fits_best("winner2", 0, 1000),
            "orange_higher": (NOT_TESTABLE, "Neither set is available."),
            "hata_suburban": self.hata_fits_well("suburban"),
            "ericsson_rural_far": self._rural_lead("ericsson9999"),
            "hata_rural_far": self._rural_lead("extended_hata"),
            "hata_rural_near": self._rural_bracket(),
            "wlan_below_b1": self.wlan_is_optimistic(),
            "mostly_los": (NOT_TESTABLE, "No campaign here is known to have such links."),
            "seamcat_los": (NOT_TESTABLE, "This is about the tool, and not about measurements."),
            "hata_to_3_ghz": ("not so" if covers_band(hata) else "true", hata_range),
            "hata_urban": self.hata_fits_well("urban"),
            "hata_rural": self.hata_fits_well("rural"),
        }
        table = document_table("ecc_pt1_claims").set_index("claim")
        sections, statements = table.section.to_dict(), table.statement.to_dict()
        # The released tables have the two rural claims below 1 km in one row.
        statements["hata_rural_near"] += " WINNER II D1 gives too much."
        return [Claim(sections[key], statements[key], *each) for key, each in outcomes.items()]
