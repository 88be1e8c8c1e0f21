"""One ranking on like sites, and whether its order survives other assumptions."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.variants import GEOMETRY, Variant
from ...authoring import counted, fixed, length, listed, number, span
from ...framework import Evidence
from ...measurements.campaigns import Campaign
from ...measurements.errors import Statistics, is_binned
from ...models.free_space import free_space
from .ranking import Ranked, between, is_in_band, rank, site_count, statistics_on

PROPOSED = "extended_hata"
GAP = "Extended Hata is behind by (dB)"
# A law for line of sight may lie a little below free space, and that is no fault.
_BELOW_FREE_SPACE_DB = 3


def is_users(variant: Variant) -> bool:
    return bool(variant.files) or variant.evidence in (Evidence.USER_DEFINED, Evidence.CALIBRATED)


def short_name(variant: Variant) -> str:
    """A published model by its title, and a user's by the label that tells it from others."""
    return variant.label if is_users(variant) else variant.model.title


def best_options(ranked: Iterable[Ranked]) -> list[Ranked]:
    """Each confirmed model once, by its best option."""
    best: dict[Any, Ranked] = {}
    for each in ranked:
        if each.confirmed:
            best.setdefault(each.variant.model, each)
    return list(best.values())


def below_free_space_db(variant: Variant, campaign: Campaign) -> float:
    """How far the model falls below free space at worst; 0 if that is too little to matter."""
    link = campaign.bins[list(GEOMETRY)]
    worst_db = np.max(free_space.evaluate(**link).loss_db - variant.evaluate(**link).loss_db)
    return float(worst_db) if worst_db > _BELOW_FREE_SPACE_DB else 0


@dataclass(frozen=True)
class Contest:
    """Models ranked on campaigns that may be pooled. Each site counts once.

    `later` are the titles of the models that the document does not have. RMSEs within `tie_db`
    count as equal, and the measurements may be off by `calibration_db`.
    """

    name: str
    campaigns: Sequence[Campaign]
    options: Sequence[Variant]
    later: Collection[str]
    tie_db: float
    calibration_db: float

    @property
    def environment(self) -> str:
        return self.campaigns[0].environment

    @property
    def in_band(self) -> bool:
        return all(map(is_in_band, self.campaigns))

    @property
    def where(self) -> str:
        """As in 'the 2 urban rooftop sites'."""
        count = site_count(self.campaigns)
        kind, _, band = self.name.partition(",")
        return f"the {'one' if count == 1 else count} {kind} site{'s' * (count > 1)}{band}"

    @cached_property
    def _score(self) -> Callable[[Variant, Campaign], Statistics]:
        return cache(statistics_on)

    @cached_property
    def _scorable(self) -> tuple[list[Variant], list[str]]:
        kept, refusals = [], []
        for variant in self.options:
            try:
                for campaign in self.campaigns:
                    self._score(variant, campaign)
            except ValueError as error:
                refusals.append(f"{variant.label} is left out on {self.where}: {error}.")
            else:
                kept.append(variant)
        return kept, refusals

    @property
    def refusals(self) -> list[str]:
        """Why any option could not be scored."""
        return self._scorable[1]

    @cached_property
    def ranked(self) -> list[Ranked]:
        """Every option, the unconfirmed too, lowest RMSE first."""
        return rank(self._scorable[0], self.campaigns, self._score)

    @cached_property
    def order(self) -> list[Ranked]:
        """Each confirmed model by its best option."""
        return best_options(self.ranked)

    @cached_property
    def without(self) -> dict[str, list[Ranked]]:
        """The order without each site in turn; on a single site, without each campaign."""
        by_site = site_count(self.campaigns) > 1
        names = [c.place if by_site else c.title.rpartition(", ")[2] for c in self.campaigns]
        rests = {
            left_out: [c for c, name in zip(self.campaigns, names, strict=True) if name != left_out]
            for left_out in names
        }
        return {name: self._order_on(rest) for name, rest in rests.items() if rest}

    def _order_on(self, campaigns: Sequence[Campaign]) -> list[Ranked]:
        """Each model keeps the option with which it is ranked."""
        return rank([each.variant for each in self.order], campaigns, self._score)

    def _ties(self, order: Sequence[Ranked]) -> list[Variant]:
        limit_db = order[0].statistics.rmse_db + self.tie_db
        return [each.variant for each in order if each.statistics.rmse_db <= limit_db]

    @property
    def leaders(self) -> list[Variant]:
        """The models that tie with the best."""
        return self._ties(self.order)

    @cached_property
    def near_leaders(self) -> dict[Variant, str]:
        """Those that tie only when a site or campaign is left out, and which one that is."""
        return {
            variant: name.partition(",")[0]
            for name, order in self.without.items()
            for variant in self._ties(order)
            if variant not in self.leaders
        }

    def proposed(self, order: Sequence[Ranked] | None = None) -> Ranked | None:
        """The entry of Extended Hata."""
        return next((e for e in order or self.order if e.variant.model.name == PROPOSED), None)

    def _gap_db(self, order: Sequence[Ranked]) -> float | None:
        own = self.proposed(order)
        return own.statistics.rmse_db - order[0].statistics.rmse_db if own else None

    @cached_property
    def table(self) -> pd.DataFrame:
        """The ranking, with each model's place when a site is left out."""
        rows = []
        for place, (variant, scores) in enumerate(self.order, 1):
            worst_db = max(below_free_space_db(variant, each) for each in self.campaigns)
            remarks = [
                "leader" * (variant in self.leaders),
                "later" * (variant.model.title in self.later),
                str(variant.evidence) * (variant.evidence in ("user-defined", "calibrated")),
                "below free space" * bool(worst_db),
            ]
            row = {
                "Place": place,
                "Model, best option": variant.label,
                "Bias (dB)": scores.bias_db,
                "RMSE (dB)": scores.rmse_db,
                "In range (%)": round(scores.in_range_percent),
            }
            for name, order in self.without.items():
                places = [each.variant.model for each in order]
                row[f"Place without {name.partition(',')[0]}"] = 1 + places.index(variant.model)
            rows.append({**row, "Remarks": ", ".join(filter(None, remarks))})
        return pd.DataFrame(rows)

    @cached_property
    def orders(self) -> dict[str, list[Ranked]]:
        """The order under each assumption that is tried."""
        shift = f"{number(self.calibration_db)} dB"
        changed = {
            f"Measured loss {shift} higher": [
                _shifted(c, self.calibration_db) for c in self.campaigns
            ],
            f"Measured loss {shift} lower": [
                _shifted(c, -self.calibration_db) for c in self.campaigns
            ],
            "Equal weight for every distance": [_evenly_weighted(c) for c in self.campaigns],
            "Only paths of 250 m or more": between(self.campaigns, 250, np.inf),
        }
        return {
            "As ranked": self.order,
            **{f"Without {name}": order for name, order in self.without.items()},
            **{name: self._order_on(own) for name, own in changed.items() if own},
        }

    @property
    def trials(self) -> pd.DataFrame:
        """The best model, and how far Extended Hata is behind it, under each assumption."""
        return pd.DataFrame(
            {
                "Assumption": name,
                "Best model": order[0].variant.label,
                "Its RMSE (dB)": order[0].statistics.rmse_db,
                GAP: self._gap_db(order),
            }
            for name, order in self.orders.items()
        )

    @property
    def standing(self) -> str:
        """Where Extended Hata stands, in a clause."""
        best, own = self.order[0], self.proposed()
        leader = f"{best.variant.label} ({fixed(best.statistics.rmse_db)} dB)"
        if own is None:
            return f"the lowest RMSE is that of {leader}"
        scores = f"Extended Hata has an RMSE of {fixed(own.statistics.rmse_db)} dB"
        if own is best:
            return f"{scores}, the lowest of any model"
        return f"{scores}, {fixed(self._gap_db(self.order) or 0)} dB behind {leader}"

    @property
    def proposed_bias(self) -> str:
        """Extended Hata's bias, from campaign to campaign: a pooled one would hide the spread."""
        own = self.proposed()
        biases_db = [self._score(own.variant, c).bias_db for c in self.campaigns if own]
        return span(biases_db, sign=True) if own else ""

    @property
    def summary(self) -> str:
        """The result, and which leaders the data cannot separate."""
        titles = [short_name(each) for each in self.leaders]
        tie = (
            f"The data cannot separate {counted(len(titles), 'leader')}: {listed(titles)}."
            if len(titles) > 1
            else f"No other model comes within {number(self.tie_db)} dB of the best."
        )
        bias = f" Extended Hata's bias is {self.proposed_bias}." * bool(self.proposed())
        return f"On {self.where}, {self.standing}.{bias} {tie}"

    @property
    def caution(self) -> str:
        """What a reader of the table should know."""
        distances_m = np.concatenate([each.bins.distance_m for each in self.campaigns])
        text = f"The paths run from {length(distances_m.min())} to {length(distances_m.max())}."
        if not self.without:
            return (
                f"{text} With a single campaign nothing can be left out, so the order is untested."
            )
        firsts = dict.fromkeys(
            short_name(order[0].variant) for order in (self.order, *self.without.values())
        )
        part = "site" if site_count(self.campaigns) > 1 else "campaign"
        near = self.near_leaders
        joining = "".join(
            f" Without {name}, the tie takes in {listed(v.label for v in near if near[v] == name)}."
            for name in dict.fromkeys(near.values())
        )
        if len(firsts) == 1:
            return f"{text} The same model leads whichever {part} is left out.{joining}"
        return (
            f"{text} With one {part} left out, the lead passes between {listed(firsts)}.{joining}"
        )


def _shifted(campaign: Campaign, by_db: float) -> Campaign:
    columns = [name for name in ("loss_db", "noise_floor_db") if name in campaign.rows]
    return replace(campaign, rows=campaign.rows.assign(**campaign.rows[columns] + by_db))


def _evenly_weighted(campaign: Campaign) -> Campaign:
    """Each distance bin counts once, however long the vehicle stayed in it."""
    rows = campaign.rows
    if not is_binned(rows):
        bins = rows.groupby(np.floor(20 * np.log10(rows["distance_m"])))["loss_db"]
        rows = rows.assign(samples=1 / bins.transform("size"), std_db=0.0)
        return replace(campaign, rows=rows)
    return replace(campaign, rows=rows.assign(samples=1))


def by_environment(contests: Mapping[str, Contest], environment: str) -> list[Contest]:
    """Those in the band, rooftops first."""
    own = [c for c in contests.values() if c.environment == environment and c.in_band]
    return sorted(own, key=lambda each: "rooftop" not in each.name)
