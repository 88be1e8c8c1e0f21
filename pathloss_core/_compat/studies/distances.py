"""The separation that each model asks for in one scenario."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from ...analysis.separation import separation_table
from ...analysis.variants import Variant
from ...authoring import length, number
from ...authoring.tables import OUT_OF_RANGE, Marked
from ...framework import Evidence

if TYPE_CHECKING:  # it loads SciPy
    from .pt1_models import Proposal

FARTHEST_M = 1_000_000
BEYOND_HORIZON = "‡"
PATHS = (IN_SIGHT, MIXED, OBSTRUCTED, OWN) = ("line of sight", "mixed", "obstructed", "your own")
_USERS = (Evidence.USER_DEFINED, Evidence.CALIBRATED)


def stands_for_los(variant: Variant) -> bool:
    """Whether this is a LOS formula, or a published model without clutter."""
    is_bare = variant.evidence not in _USERS and not variant.description.includes_clutter
    return is_bare or variant.options.get("condition") == "LOS"


def in_words(distance: Marked | None) -> str:
    """A separation to three digits, or that it is under 1 m or beyond the search."""
    if distance is None:
        return "no stated distance"
    if math.isinf(distance.value):
        return f"over {length(FARTHEST_M)}"
    return "under 1 m" if distance.value < 1 else length(distance.value)


@dataclass(frozen=True, eq=False)
class Separation:
    """One model's separation. `losses_db` are the required losses at the median and `percent`."""

    variant: Variant
    link: dict[str, float]
    losses_db: tuple[float, float]
    percent: float

    def _solved(self, loss_db: float, percent: float | None) -> Any:
        return separation_table(
            self.variant, loss_db=loss_db, location_probability_percent=percent, **self.link
        ).iloc[0]

    @cached_property
    def _at_median(self) -> Any:
        return self._solved(self.losses_db[0], None)

    @cached_property
    def median(self) -> Marked:
        """The separation at the median location."""
        return Marked(float(self._at_median.distance_m), bool(self._at_median.in_range))

    @cached_property
    def with_margin(self) -> Marked | None:
        """The separation for `percent` of locations, or None if the model publishes no spread."""
        row = self._solved(self.losses_db[1], self.percent)
        distance_m = float(row.distance_m)
        return None if math.isnan(distance_m) else Marked(distance_m, bool(row.in_range))

    @property
    def shortfall_db(self) -> float:
        """The required loss minus the model's loss at the median separation. It should be zero."""
        reached = math.isfinite(self.median.value)
        return max(0, self.losses_db[0] - self._at_median.loss_db) if reached else 0

    @property
    def path(self) -> str:
        """The kind of path that the model stands for."""
        model = self.variant.model
        if self.variant.evidence in _USERS:
            return OWN
        if model.has_los_probability and "condition" not in model.keywords:
            return MIXED
        return IN_SIGHT if stands_for_los(self.variant) else OBSTRUCTED

    @property
    def horizon_m(self) -> float:
        """The radio horizon over a smooth Earth."""
        return float(self._at_median.horizon_m)

    @property
    def dependable(self) -> bool:
        """Whether the model is confirmed, and in range at the median separation."""
        return self.variant.evidence != Evidence.UNCONFIRMED and self.median.valid

    @property
    def in_words(self) -> str:
        """The median separation for a sentence."""
        beyond = " (beyond the horizon)" if self.median.value > self.horizon_m else ""
        return in_words(self.median) + beyond

    def marked(self, distance: Marked | None) -> str | None:
        """Return a distance for a table, with its marks for the range and the horizon."""
        if distance is None:
            return None
        range_mark = OUT_OF_RANGE if not distance.valid and distance.value >= 1 else ""
        horizon_mark = BEYOND_HORIZON if distance.value > self.horizon_m else ""
        return in_words(distance) + range_mark + horizon_mark


class Scenario(NamedTuple):
    """A kind of link, and each model's separation on it."""

    proposal: "Proposal"
    separations: list[Separation]

    @property
    def proposed(self) -> Separation:
        """The separation by the model that the document proposes."""
        label = self.proposal.variant.label
        return next(each for each in self.separations if each.variant.label == label)

    def on(self, path: str, *, extrapolated: bool = False) -> list[Separation]:
        """The separations on this kind of path, least first: by default only those in range."""
        kept = [e for e in self.separations if e.path == path and (extrapolated or e.dependable)]
        return sorted(kept, key=lambda each: round(each.median.value, 3))

    @property
    def bounds(self) -> list[Separation]:
        """The LOS separations: those in range, or all of them if none is."""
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
                "Model": each.variant.label + (" (proposed)" if each is self.proposed else ""),
                "Evidence": str(each.variant.evidence),
                "Median": each.marked(each.median),
                f"At {number(percent)} % of locations": each.marked(each.with_margin),
            }
            for path in PATHS
            for each in self.on(path, extrapolated=True)
        ]

    def summary_row(self) -> dict[str, Any]:
        """Return the scenario's row in the table of median separations."""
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
    """Return the last separation over the first, each capped at the horizon. Under 1 m, NaN."""
    capped_m = [min(each.median.value, each.horizon_m) for each in ordered]
    if len(capped_m) < 2 or min(capped_m[0], capped_m[-1]) < 1:
        return math.nan
    return capped_m[-1] / capped_m[0]


def extent(ordered: Sequence[Separation], *, marks: bool = True) -> str | None:
    """From the least median separation to the greatest."""
    ends = (*ordered[:1], *ordered[-1:])
    words = ((each.marked(each.median) or "") if marks else each.in_words for each in ends)
    return " to ".join(dict.fromkeys(words)) or None
