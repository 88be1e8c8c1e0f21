"""One ranking on sites of one kind, and its sensitivity to other assumptions."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...analysis.variants import GEOMETRY, Variant
from ...authoring import fixed, length, listed, number, span
from ...framework import Evidence
from ...measurements.campaigns import Campaign
from ...models.free_space import free_space
from .ranking import Ranked, between, is_in_band, pooled, rank, site_count


def is_users(variant: Variant) -> bool:
    """Whether the user defined or calibrated the model."""
    return bool(variant.files) or variant.evidence in (Evidence.USER_DEFINED, Evidence.CALIBRATED)


def short_name(variant: Variant) -> str:
    """Return a published model's title, or the label of a user's model."""
    return variant.label if is_users(variant) else variant.model.title


def is_below_free_space(variant: Variant, campaign: Campaign) -> bool:
    """Whether the loss falls over 3 dB below free space. A LOS formula may rightly fall by less."""
    link = campaign.bins[list(GEOMETRY)]
    return bool(np.max(free_space.evaluate(**link).loss_db - variant.evaluate(**link).loss_db) > 3)


def ties(order: Sequence[Ranked], tie_db: float) -> list[Ranked]:
    """Return the entries whose RMSE is within `tie_db` of the first."""
    limit_db = order[0].statistics.rmse_db + tie_db
    return [each for each in order if each.statistics.rmse_db <= limit_db]


@dataclass(frozen=True)
class Contest:
    """Models ranked on campaigns that may be pooled. Each site counts once.

    `name` is for display only. `later` are the titles of the models that the document does not
    have. RMSEs within `tie_db` count as equal, and the measurements may be off by `calibration_db`.
    """

    name: str
    campaigns: Sequence[Campaign]
    options: Sequence[Variant]
    later: Collection[str]
    tie_db: float
    calibration_db: float

    @property
    def environment(self) -> str:
        """The environment of the campaigns."""
        return self.campaigns[0].environment

    @property
    def in_band(self) -> bool:
        """Whether every campaign was measured at 3400-3800 MHz."""
        return all(map(is_in_band, self.campaigns))

    @property
    def where(self) -> str:
        """The sites for a sentence, as in "the 2 urban rooftop sites"."""
        count = site_count(self.campaigns)
        kind, _, band = self.name.partition(",")
        return f"the one {kind} site{band}" if count == 1 else f"the {count} {kind} sites{band}"

    @cached_property
    def _refused(self) -> dict[Variant, str]:
        refused = {}
        for variant in self.options:
            try:
                pooled(variant, self.campaigns)
            except ValueError as error:
                refused[variant] = f"{variant.label} is left out on {self.where}: {error}."
        return refused

    @property
    def refusals(self) -> list[str]:
        """Why any option could not be scored."""
        return list(self._refused.values())

    @cached_property
    def ranked(self) -> list[Ranked]:
        """Every option, the unconfirmed too, lowest RMSE first."""
        return rank([each for each in self.options if each not in self._refused], self.campaigns)

    @cached_property
    def order(self) -> list[Ranked]:
        """Each confirmed model once, by its best option."""
        confirmed = [each for each in self.ranked if each.confirmed]
        models = [each.variant.model for each in confirmed]
        return [confirmed[models.index(model)] for model in dict.fromkeys(models)]

    @cached_property
    def without(self) -> dict[str, list[Ranked]]:
        """The order without each site in turn; on a single site, without each campaign."""
        by_site = site_count(self.campaigns) > 1
        names = {c: c.place if by_site else c.title.rpartition(", ")[2] for c in self.campaigns}
        rests = {name: [c for c in self.campaigns if names[c] != name] for name in names.values()}
        return self._orders_on(rests)

    def _orders_on(self, cases: dict[str, list[Campaign]]) -> dict[str, list[Ranked]]:
        """Rank again in each case that has data. Each model keeps its best option."""
        variants = [each.variant for each in self.order]
        return {name: rank(variants, campaigns) for name, campaigns in cases.items() if campaigns}

    @property
    def leaders(self) -> list[Variant]:
        """The models that tie with the best."""
        return [each.variant for each in ties(self.order, self.tie_db)]

    @cached_property
    def near_leaders(self) -> dict[Variant, str]:
        """The models that tie only when a site or campaign is left out, and which one that is."""
        return {
            each.variant: name.partition(",")[0]
            for name, order in self.without.items()
            for each in ties(order, self.tie_db)
            if each.variant not in self.leaders
        }

    def proposed(self, order: Sequence[Ranked] | None = None) -> Ranked | None:
        """Return the entry of Extended Hata, if it is ranked."""
        entries = order or self.order
        return next((each for each in entries if each.variant.model.name == "extended_hata"), None)

    @cached_property
    def table(self) -> pd.DataFrame:
        """The ranking, with each model's place when a site is left out."""
        rows = []
        for place, (variant, scores) in enumerate(self.order, 1):
            row = {"Place": place, "Model, best option": variant.label, **scores.as_row()}
            row["In range (%)"] = round(scores.in_range_percent)
            for name, order in self.without.items():
                places = [each.variant for each in order]
                row[f"Place without {name.partition(',')[0]}"] = 1 + places.index(variant)
            remarks = {
                "leader": variant in self.leaders,
                "later": variant.model.title in self.later,
                str(variant.evidence): is_users(variant),
                "below free space": any(is_below_free_space(variant, c) for c in self.campaigns),
            }
            rows.append({**row, "Remarks": ", ".join(word for word in remarks if remarks[word])})
        return pd.DataFrame(rows).drop(columns="Deviation (dB)")

    @cached_property
    def orders(self) -> dict[str, list[Ranked]]:
        """The order in each sensitivity case."""
        error_db, measured = self.calibration_db, self.campaigns
        shifted = f"Measured loss {number(error_db)} dB"
        cases = {
            f"{shifted} higher": [each.varied(offset_db=error_db) for each in measured],
            f"{shifted} lower": [each.varied(offset_db=-error_db) for each in measured],
            "Equal weight for every distance": [each.varied(equal_bins=True) for each in measured],
            "Only paths of 250 m or more": between(measured, 250, np.inf),
        }
        without = {f"Without {name}": order for name, order in self.without.items()}
        return {"As ranked": self.order, **without, **self._orders_on(cases)}

    @property
    def trials(self) -> pd.DataFrame:
        """The best model, and how far Extended Hata is behind it, in each sensitivity case."""
        rows = []
        for name, order in self.orders.items():
            best_db, hata = order[0].statistics.rmse_db, self.proposed(order)
            gap_db = hata.statistics.rmse_db - best_db if hata else None
            rows.append((name, order[0].variant.label, best_db, gap_db))
        headings = ["Assumption", "Best model", "Its RMSE (dB)", "Extended Hata is behind by (dB)"]
        return pd.DataFrame(rows, columns=headings)

    @property
    def standing(self) -> str:
        """A clause on the best model and on Extended Hata."""
        best, hata = self.order[0], self.proposed()
        text = f"{best.variant.label} has the lowest RMSE, {fixed(best.statistics.rmse_db)} dB"
        if hata and hata is not best:
            text += f", and Extended Hata has {fixed(hata.statistics.rmse_db)} dB"
        return text

    @property
    def proposed_bias(self) -> str:
        """Extended Hata's bias, from campaign to campaign: a pooled one would hide the spread."""
        hata = self.proposed()
        biases_db = [pooled(hata.variant, [each]).bias_db for each in self.campaigns if hata]
        return span(biases_db, sign=True) if hata else ""

    @property
    def summary(self) -> str:
        """The result, and the models that tie with the best."""
        tied = listed(map(short_name, self.leaders[1:])) or "none"
        margin = f"{number(self.tie_db)} dB"
        return f"On {self.where}, {self.standing}. Tied with the best, within {margin}: {tied}."

    @property
    def caution(self) -> str:
        """The length of the paths, and whether anything could be left out to test the order."""
        distances_m = np.concatenate([each.bins.distance_m for each in self.campaigns])
        text = f"The paths run from {length(distances_m.min())} to {length(distances_m.max())}."
        return text if self.without else f"{text} A single campaign leaves the order untested."
