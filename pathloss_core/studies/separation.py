"""From an interference budget to the separation that each model asks for."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from scipy.constants import Boltzmann

from ..analysis import plots
from ..analysis.inversion import distance_for_loss
from ..analysis.naming import as_variant
from ..analysis.variants import Variant
from ..authoring.checks import Check, value_check
from ..authoring.tables import Marked
from ..framework import Evidence, ValidityWarning
from ..models.catalogue import MODELS
from ..support.wording import fixed, length
from . import todays_models
from .pt1_models import Proposal, eleven, table5

_REFERENCE_TEMPERATURE_K = 290
FARTHEST_M = 1_000_000

_STREET = (
    "free_space",
    "winner2 scenario=B1 condition=LOS",
    "winner2 scenario=B1 condition=NLOS",
    "m2135 scenario=UMi condition=NLOS",
    "tr38901 scenario=UMi condition=NLOS",
    "ieee80211_c",
    "extended_hata environment=urban",
)
_INDOOR = (
    "free_space",
    "ieee80211_c",
    "winner2 scenario=A1 condition=LOS",
    "winner2 scenario=A1 condition=NLOS",
    "tr38901 scenario=InH condition=NLOS",
)


@dataclass(frozen=True)
class Budget:
    eirp_dbm: float
    bandwidth_mhz: float
    out_of_block_db: float
    victim_bandwidth_mhz: float
    victim_gain_dbi: float
    noise_figure_db: float
    i_over_n_db: float
    discrimination_db: float
    entry_loss_db: float

    def _terms_db(self) -> dict[str, float]:
        thermal_w = Boltzmann * _REFERENCE_TEMPERATURE_K * 1e6 * self.victim_bandwidth_mhz
        noise_dbm = 10 * math.log10(thermal_w) + 30 + self.noise_figure_db
        return {
            "Interferer's EIRP (dBm)": self.eirp_dbm,
            "Out-of-block attenuation": -self.out_of_block_db,
            "Share of it in the victim's bandwidth": 10
            * math.log10(min(1, self.victim_bandwidth_mhz / self.bandwidth_mhz)),
            "Victim's antenna gain (dBi)": self.victim_gain_dbi,
            "Antenna discrimination": -self.discrimination_db,
            "Building entry loss": -self.entry_loss_db,
            "Less the victim's noise at 290 K (dBm)": -noise_dbm,
            "Less the protection criterion I/N": -self.i_over_n_db,
        }

    @property
    def coupling_loss_db(self) -> float:
        """The least path loss that protects the victim."""
        return sum(self._terms_db().values())

    def rows(self) -> list[dict[str, Any]]:
        terms_db = {
            **self._terms_db(),
            "Minimum coupling loss, as a path loss": self.coupling_loss_db,
        }
        return [{"Term": name, "dB": float(value)} for name, value in terms_db.items()]


def candidates(proposal: Proposal) -> list[Variant]:
    """The models that someone might choose for this kind of link."""
    if proposal.ends[0] != "macrocell":
        return [
            as_variant(text) for text in (_STREET if proposal.ends[0] == "microcell" else _INDOOR)
        ]
    environment = proposal.environment
    meant_for_it = [each for each in eleven(environment) if environment in each.model.environments]
    return [
        *meant_for_it,
        Variant(MODELS["p452"], "ITU-R P.452-16"),
        *todays_models.macrocell(environment),
    ]


class Separation(NamedTuple):
    variant: Variant
    median: Marked
    with_margin: Marked | None  # None where the model has no shadowing deviation
    shortfall_db: float  # of the loss at the median separation, which should be none

    @property
    def dependable(self) -> bool:
        return self.median.valid and self.variant.evidence != Evidence.UNCONFIRMED


class Scenario(NamedTuple):
    proposal: Proposal
    separations: list[Separation]

    @property
    def proposed(self) -> Separation:
        return next(
            each for each in self.separations if str(each.variant) == str(self.proposal.variant)
        )

    def extremes(self) -> tuple[Separation, Separation]:
        """The least and the greatest, among the proposed model and the dependable ones."""
        kept = [each for each in self.separations if each.dependable or each is self.proposed]
        kept.sort(key=lambda each: round(each.median.value, 3))
        return kept[0], kept[-1]

    @property
    def factor(self) -> float:
        least, greatest = (each.median.value for each in self.extremes())
        return greatest / least if 0 < least <= greatest < math.inf else math.nan

    def rows(self, percent: float) -> list[dict[str, Any]]:
        return [
            {
                "Model": each.variant.label + (" (proposed)" if each is self.proposed else ""),
                "Evidence": str(each.variant.evidence),
                "Median (m)": _cell(each.median),
                f"At {percent:g} % of locations (m)": _cell(each.with_margin),
            }
            for each in self.separations
        ]

    def summary_row(self) -> dict[str, Any]:
        least, greatest = self.extremes()
        return {
            "Scenario": self.proposal.scenario,
            "Proposed model (m)": _cell(self.proposed.median),
            "Least (m)": _cell(least.median),
            "Least by": least.variant.label,
            "Greatest (m)": _cell(greatest.median),
            "Greatest by": greatest.variant.label,
            "Factor": self.factor,
        }


def _cell(distance: Marked | None) -> Any:
    return f"over {length(FARTHEST_M)}" if distance and math.isinf(distance.value) else distance


def in_words(distance: Marked) -> str:
    return f"over {length(FARTHEST_M)}" if math.isinf(distance.value) else length(distance.value)


def _separation(
    variant: Variant, loss_db: float, percent: float, time_percent: float, link: dict[str, Any]
) -> Separation:
    keywords = {**link, **variant.options}
    if "time_percent" in variant.model.keywords:
        keywords["time_percent"] = time_percent

    def solved(probability: float | None) -> tuple[Marked, float]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ValidityWarning)  # the tables mark it
            distance_m = distance_for_loss(
                variant.model,
                loss_db=loss_db,
                location_probability_percent=probability,
                max_distance_m=FARTHEST_M,
                unreached="inf",
                **keywords,
            )
        there = variant.evaluate(distance_m=min(max(distance_m, 0.01), FARTHEST_M), **keywords)
        shortfall_db = max(0, loss_db - there.loss_db) if math.isfinite(distance_m) else 0
        return Marked(distance_m, there.valid), shortfall_db

    median, shortfall_db = solved(None)
    return Separation(
        variant, median, solved(percent)[0] if variant.model.has_sigma else None, shortfall_db
    )


def scenarios(
    loss_db: float,
    frequency_mhz: float,
    heights_m: dict[str, float],
    percent: float,
    time_percent: float,
) -> list[Scenario]:
    found = []
    for proposal in table5():
        link = {"frequency_mhz": frequency_mhz, **proposal.heights(heights_m)}
        found.append(
            Scenario(
                proposal,
                [
                    _separation(each, loss_db, percent, time_percent, link)
                    for each in candidates(proposal)
                ],
            )
        )
    return found


def inversion_check(found: Sequence[Scenario]) -> Check:
    shortfalls_db = [each.shortfall_db for scenario in found for each in scenario.separations]
    name = "Loss at each median separation, short of the coupling loss"
    return value_check(name, max(shortfalls_db), 0.001, "the model itself", len(shortfalls_db))


def points(found: Sequence[Scenario]) -> list[dict[str, Any]]:
    return [
        {
            "Scenario": scenario.proposal.scenario,
            "Model": each.variant.label,
            "Median (m)": _cell(each.median),
        }
        for scenario in found
        for each in scenario.separations
    ]


def overview(found: Sequence[Scenario]) -> Figure:
    styles: dict[str, dict[str, Any]] = {
        "Proposed in Table 5": {
            "marker": "D",
            "color": plots.COLOURS[1],
            "markersize": 7,
            "zorder": 4,
        },
        "Another model, in range": {"marker": "o", "color": plots.COLOURS[0], "zorder": 3},
        "Out of range or unconfirmed": {"marker": "x", "color": plots.COLOURS[6]},
    }
    with plots.new_axes() as axes:
        for position, scenario in enumerate(found):
            for each in scenario.separations:
                style = list(styles.values())[
                    0 if each is scenario.proposed else 1 if each.dependable else 2
                ]
                axes.plot(np.clip(each.median.value, 1, FARTHEST_M) / 1000, position, **style)
        axes.set_yticks(range(len(found)), [scenario.proposal.scenario for scenario in found])
        axes.set(xlabel="Median separation (km)", xscale="log", ylim=(len(found) - 0.5, -0.5))
        plots.log_x_axis(axes)
        plots.legend_below(
            axes, [(axes.plot([], [], ls="none", **s)[0], label) for label, s in styles.items()]
        )
        return plots.figure_of(axes)


def clutter_finding(scenario: Scenario) -> str:
    """Line-of-sight models set the far end of every spread, so this leaves them out."""
    kept = [
        e for e in scenario.separations if e.dependable and e.variant.description.includes_clutter
    ]
    ordered = sorted([scenario.proposed, *kept], key=lambda each: round(each.median.value, 3))
    least, greatest = ordered[0], ordered[-1]
    return (
        f"Among the proposed model and the confirmed ones in range that include clutter, "
        f"{scenario.proposal.scenario.lower()} needs {in_words(least.median)} "
        f"({least.variant.label}) to "
        f"{in_words(greatest.median)} ({greatest.variant.label})."
    )


def spread_finding(found: Sequence[Scenario]) -> str:
    with_factor = [scenario for scenario in found if scenario.factor > 0]
    if not with_factor:
        return "In no scenario do all the models give a separation above 0 and within reach."
    widest = max(with_factor, key=lambda scenario: round(scenario.factor, 6))
    least, greatest = widest.extremes()
    return (
        f"The choice of model changes the median separation by a factor of "
        f"{fixed(min(each.factor for each in with_factor))} to {fixed(widest.factor)}, counting "
        "only "
        f"the proposed model and those that are confirmed and in range. The widest case is "
        f"{widest.proposal.scenario.lower()}: {in_words(least.median)} by {least.variant.label}, "
        f"{in_words(greatest.median)} by {greatest.variant.label}."
    )
