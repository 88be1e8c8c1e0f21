"""The claims of ECC PT1(12)064, §2.2 and §3, each put to the data that there are."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..analysis.charts import Chart
from ..analysis.variants import Variant
from ..measurements.campaigns import Campaign, campaigns
from ..measurements.errors import model_statistics
from ..support.wording import counted, fixed, length, listed, number, span
from .pt1_models import covers_band, eleven, in_figure
from .ranking import between, in_band, rank, site_count

SUPPORTED, NOT_SUPPORTED, NOT_TESTABLE = "supported", "not supported", "not testable"


class Claim(NamedTuple):
    section: str
    claim: str
    verdict: str
    reason: str

    def as_row(self) -> dict[str, str]:
        return dict(zip(("Section", "Claim", "Verdict", "Reason"), self, strict=True))


def _verdict(holds: bool) -> str:
    return SUPPORTED if holds else NOT_SUPPORTED


def _model(name: str, environment: str) -> Variant:
    return next(each for each in eleven(environment) if each.model.name == name)


@dataclass(frozen=True)
class Trial:
    """The data, and the criteria that a claim has to meet."""

    measured: Sequence[Campaign]
    microcell: Chart
    tie_db: float
    good_bias_db: float
    good_rmse_db: float
    gross_bias_db: float

    def fits_best(self, name: str, low_m: float, high_m: float) -> tuple[str, str]:
        """Whether a model ties with the best confirmed one of Figure 2, between two distances."""
        measured = between(in_band("urban", self.measured), low_m, high_m)
        ranked = [each for each in rank(in_figure("urban"), measured) if each.confirmed]
        own = next(each for each in ranked if each.variant.model.name == name)
        rival = next(each for each in ranked if each is not own)
        return _verdict(own.statistics.rmse_db <= rival.statistics.rmse_db + self.tie_db), (
            f"RMSE {fixed(own.statistics.rmse_db)} dB on {counted(site_count(measured), 'site')}; "
            f"the best of the others is {rival.variant.label}, with "
            f"{fixed(rival.statistics.rmse_db)} dB."
        )

    def hata_fits_well(self, environment: str) -> tuple[str, str]:
        hata = _model("extended_hata", environment)
        measured = in_band(environment, self.measured)
        if not measured:
            return self.rural(["extended_hata"], 0, math.inf)
        ((_, pooled),) = rank([hata], measured)
        biases_db = [model_statistics(hata, each.rows).bias_db for each in measured]
        distances_m = np.concatenate([each.bins.distance_m for each in measured])
        holds = abs(pooled.bias_db) <= self.good_bias_db and pooled.rmse_db <= self.good_rmse_db
        return _verdict(holds), (
            f"Bias {fixed(pooled.bias_db, sign=True)} dB and RMSE {fixed(pooled.rmse_db)} dB on "
            f"{counted(site_count(measured), 'site')}, from {length(distances_m.min())} to "
            f"{length(distances_m.max())} only. Single campaigns are biased by "
            f"{span(biases_db, sign=True)}."
        )

    def rural(self, names: Sequence[str], low_m: float, high_m: float) -> tuple[str, str]:
        """The bundled rural set can refute a good fit by a gross bias, and can do no more."""
        measured = between(
            (c for c in campaigns().values() if c.environment == "rural"), low_m, high_m
        )
        paths = sum(int(each.bins.samples.sum()) for each in measured)
        ranked = rank([_model(name, "rural") for name in names], measured)
        biases = (f"{fixed(s.bias_db, sign=True)} dB for {variant.label}" for variant, s in ranked)
        gross = any(abs(each.statistics.bias_db) > self.gross_bias_db for each in ranked)
        return NOT_SUPPORTED if gross else NOT_TESTABLE, (
            f"On {counted(paths, 'bundled path')}, which can show only a gross bias, the bias is "
            f"{listed(biases)}."
        )

    def wlan_is_optimistic(self, condition: str) -> tuple[str, str]:
        gap = self.microcell["IEEE 802.11 C"].minus(self.microcell[f"WINNER II B1 {condition}"])
        lower = gap.y < 0
        where = f" It is the lower from {length(gap.x[lower][0])}." if lower.any() else ""
        return _verdict(bool(lower.mean() > 0.5)), (
            f"Models only: 802.11 C minus B1 {condition} is {span(gap.y, sign=True)} from "
            f"{length(gap.x[0])} to {length(gap.x[-1])}.{where}"
        )

    def claims(self) -> list[Claim]:
        hata = _model("extended_hata", "urban")
        top_mhz = hata.description.ranges["frequency_mhz"][1]
        return [
            Claim(
                "2.2.1",
                "Urban, below 1 km: SUI (rural) fits the IEEE article's curve best.",
                *self.fits_best("sui", 0, 1000),
            ),
            Claim(
                "2.2.1",
                "Urban, above 1 km: Extended Hata fits best.",
                *self.fits_best("extended_hata", 1000, math.inf),
            ),
            Claim(
                "2.2.1",
                "Orange's urban data show more loss than the IEEE article's.",
                NOT_TESTABLE,
                "Neither set is available.",
            ),
            Claim(
                "2.2.1",
                "Urban, below 1 km: WINNER II C2 fits Orange's data best.",
                *self.fits_best("winner2", 0, 1000),
            ),
            Claim(
                "2.2.2, 3",
                "Suburban, 100 m to 10 km: Extended Hata fits well.",
                *self.hata_fits_well("suburban"),
            ),
            Claim(
                "2.2.3",
                "Rural, 1 to 10 km: Ericsson 9999 fits better than most.",
                *self.rural(["ericsson9999"], 1000, 10_000),
            ),
            Claim(
                "2.2.3",
                "Rural, 1 to 10 km: Extended Hata fits better than most.",
                *self.rural(["extended_hata"], 1000, 10_000),
            ),
            Claim(
                "2.2.3",
                "Rural, below 1 km: Extended Hata gives too little loss, WINNER II D1 too much.",
                NOT_TESTABLE,
                self.rural(["extended_hata", "winner2"], 0, 1000)[1],
            ),
            Claim(
                "2.2.4",
                "IEEE 802.11 C gives less loss than WINNER II B1 (read as NLOS).",
                *self.wlan_is_optimistic("NLOS"),
            ),
            Claim(
                "2.2.4",
                "IEEE 802.11 C gives less loss than WINNER II B1 (read as LOS).",
                *self.wlan_is_optimistic("LOS"),
            ),
            Claim(
                "2.2.4",
                "Femtocell and terminal links are mostly LOS; microcells are mixed.",
                NOT_TESTABLE,
                "No campaign has such links.",
            ),
            Claim(
                "3",
                "WINNER's LOS and NLOS cannot easily be told apart in SEAMCAT.",
                NOT_TESTABLE,
                "This is about the tool. Its Handbook, A17.19, describes a random draw between "
                "them.",
            ),
            Claim(
                "3",
                "Extended Hata is valid only up to 3 GHz.",
                _verdict(not covers_band(hata)),
                f"Its declared range ends at {number(top_mhz)} MHz.",
            ),
            Claim(
                "3", "Urban: Extended Hata fits well nonetheless.", *self.hata_fits_well("urban")
            ),
            Claim(
                "3", "Rural: Extended Hata fits well nonetheless.", *self.hata_fits_well("rural")
            ),
            Claim(
                "3",
                "Macrocell base stations above the roofs mostly see each other.",
                NOT_TESTABLE,
                "No campaign has such links.",
            ),
        ]
