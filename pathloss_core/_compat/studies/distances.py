"""The separation that each model asks for in one scenario."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ...analysis.inversion import distance_for_loss
from ...analysis.variants import Variant
from ...authoring import length, number
from ...authoring.tables import OUT_OF_RANGE, Marked
from ...framework import Evidence, ValidityWarning
from ...models.p452_simplified import horizon_distance_m
from .pt1_models import Proposal

FARTHEST_M = 1_000_000
BEYOND_HORIZON = "‡"
PATHS = (IN_SIGHT, MIXED, OBSTRUCTED, OWN) = ("line of sight", "mixed", "obstructed", "your own")


def in_words(distance: Marked | None) -> str:
    """A separation to three digits, or that it is under 1 m or beyond the search."""
    if distance is None:
        return "no stated distance"
    if math.isinf(distance.value):
        return f"over {length(FARTHEST_M)}"
    return "under 1 m" if distance.value < 1 else length(distance.value)


@dataclass(frozen=True, eq=False)
class Separation:
    """One model's answer. `losses_db` are the required ones at the median and at `percent`."""

    variant: Variant
    link: dict[str, float]
    losses_db: tuple[float, float]
    percent: float

    def _solved(self, loss_db: float, percent: float | None) -> Marked:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ValidityWarning)  # the tables mark it
            distance_m = distance_for_loss(
                self.variant,
                loss_db=loss_db,
                location_probability_percent=percent,
                max_distance_m=FARTHEST_M,
                unreached="inf",
                **self.link,
            )
        return Marked(distance_m, self._at(distance_m).valid)

    def _at(self, distance_m: float) -> Any:
        return self.variant.evaluate(distance_m=min(max(distance_m, 0.01), FARTHEST_M), **self.link)

    @cached_property
    def median(self) -> Marked:
        return self._solved(self.losses_db[0], None)

    @cached_property
    def with_margin(self) -> Marked | None:
        """None for an obstructed model that publishes no spread. A bound needs none."""
        if self.variant.model.has_percentile:
            return self._solved(self.losses_db[1], self.percent)
        return self._solved(self.losses_db[1], None) if self.path == IN_SIGHT else None

    @property
    def shortfall_db(self) -> float:
        """Of the loss at the median separation, which should be none."""
        if math.isinf(self.median.value):
            return 0
        return max(0, self.losses_db[0] - self._at(self.median.value).loss_db)

    @property
    def path(self) -> str:
        """The kind of path that the model stands for."""
        model = self.variant.model
        if self.variant.evidence in (Evidence.USER_DEFINED, Evidence.CALIBRATED):
            return OWN
        if model.has_los_probability and "condition" not in model.keywords:
            return MIXED
        bare = not self.variant.description.includes_clutter
        return IN_SIGHT if bare or self.variant.options.get("condition") == "LOS" else OBSTRUCTED

    @property
    def horizon_m(self) -> float:
        return float(horizon_distance_m(self.link["tx_height_m"], self.link["rx_height_m"]))

    @property
    def dependable(self) -> bool:
        return self.variant.evidence != Evidence.UNCONFIRMED and self.median.valid

    @property
    def reach_m(self) -> float:
        """The median separation as a ratio takes it: most models know no horizon."""
        return min(self.median.value, self.horizon_m)

    @property
    def in_words(self) -> str:
        return in_words(self.median) + " (beyond the horizon)" * (
            self.median.value > self.horizon_m
        )

    def marked(self, distance: Marked | None) -> str | None:
        """A distance for a table, with its marks for the range and the horizon."""
        if distance is None:
            return None
        marks = OUT_OF_RANGE * (not distance.valid and distance.value >= 1) + BEYOND_HORIZON * (
            distance.value > self.horizon_m
        )
        return in_words(distance) + marks


class Scenario(NamedTuple):
    """A kind of link, and each model's separation on it."""

    proposal: Proposal
    separations: list[Separation]

    @property
    def proposed(self) -> Separation:
        label = self.proposal.variant.label
        return next(each for each in self.separations if each.variant.label == label)

    def on(self, path: str, *, extrapolated: bool = False) -> list[Separation]:
        """The separations on this kind of path, least first: by default the dependable ones."""
        kept = [e for e in self.separations if e.path == path and (extrapolated or e.dependable)]
        return sorted(kept, key=lambda each: round(each.median.value, 3))

    @property
    def bounds(self) -> list[Separation]:
        """Line of sight is reported even where no model of it is in range."""
        return self.on(IN_SIGHT) or self.on(IN_SIGHT, extrapolated=True)

    @property
    def factor(self) -> float:
        """From the least to the greatest obstructed separation, if there are two of 1 m or more."""
        return ratio(self.on(OBSTRUCTED))

    def rows(self, percent: float) -> list[dict[str, Any]]:
        """Every model, those for line of sight first."""
        return [
            {
                "Path": path,
                "Model": each.variant.label + " (proposed)" * (each is self.proposed),
                "Evidence": str(each.variant.evidence),
                "Median": each.marked(each.median),
                f"At {number(percent)} % of locations": each.marked(each.with_margin),
            }
            for path in PATHS
            for each in self.on(path, extrapolated=True)
        ]

    def summary_row(self) -> dict[str, Any]:
        return {
            "Scenario": self.proposal.scenario,
            "Required loss (dB)": self.proposed.losses_db[0],
            "Proposed model": self.proposed.marked(self.proposed.median),
            "Line of sight": extent(self.bounds),
            "Obstructed": extent(self.on(OBSTRUCTED)),
            "Factor": self.factor,
            **{e.variant.label: e.marked(e.median) for e in self.on(OWN, extrapolated=True)},
        }


def ratio(ordered: Sequence[Separation]) -> float:
    if len(ordered) < 2 or min(ordered[0].reach_m, ordered[-1].reach_m) < 1:
        return math.nan
    return ordered[-1].reach_m / ordered[0].reach_m


def extent(ordered: Sequence[Separation], *, marks: bool = True) -> str | None:
    """From the least median separation to the greatest."""
    ends: Iterable[Separation] = (*ordered[:1], *ordered[-1:])
    words = ((each.marked(each.median) or "") if marks else each.in_words for each in ends)
    return " to ".join(dict.fromkeys(words)) or None
