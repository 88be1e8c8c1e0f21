"""The helpers of the released comparison notebooks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from ...analysis.environments import in_environment
from ...analysis.naming import as_variants
from ...analysis.variants import AnyModel
from ...authoring import fixed, length, number, span
from ...authoring.tables import values_at_marks
from ...explorer import view
from .distances import stands_for_los
from .nominal import held_to_nominal_heights

if TYPE_CHECKING:  # it loads SciPy, which is slow and needed only with measurements
    from ...measurements.campaigns import Campaign

__all__ = ["View", "in_environment", "measured_from"]

_MACROCELL = ("free_space", "winner2", "extended_hata", "p1546")
_USUAL = {
    "urban": (*_MACROCELL, "sui terrain=C"),
    "suburban": (*_MACROCELL, "sui terrain=B"),
    "rural": (*_MACROCELL, "sui terrain=C"),
    "microcell": ("free_space", "winner2", "m2135", "tr38901", "p1411_below_rooftop"),
    "indoor": ("free_space", "winner2", "tr38901", "ieee80211_c"),
}


def measured_from(
    campaign: str | None, measurements: Mapping[str, Any] | None, environment: str | None = None
) -> "Campaign | None":
    """Return the bundled campaign or the user's file, if either is named.

    A file that states no environment takes `environment`.
    """
    if campaign and measurements:
        raise ValueError("give a campaign or measurements, not both")
    if not campaign and not measurements:
        return None
    from ...measurements.campaigns import campaigns, read_campaign

    if not measurements:
        return campaigns()[str(campaign)]
    try:
        return read_campaign(**measurements)
    except ValueError:
        if not environment or "environment" in measurements:
            raise
    return read_campaign(**measurements, environment=environment)


@dataclass(frozen=True)
class View(view.View):
    """The explorer's view, with WINNER II in range only at its nominal heights, and findings."""

    def __post_init__(self) -> None:
        held = map(held_to_nominal_heights, self.variants)
        object.__setattr__(self, "variants", as_variants(held))
        object.__setattr__(self, "baseline", held_to_nominal_heights(self.baseline))
        _ = self.cautions  # refuses a model that cannot be compared

    @classmethod
    def of(
        cls,
        frequency_mhz: float,
        tx_height_m: float,
        rx_height_m: float,
        distance_range_m: Sequence[float],
        environment: str,
        models: Sequence[AnyModel],
        baseline: AnyModel | None,
        campaign: str | None = None,
        measurements: Mapping[str, Any] | None = None,
    ) -> Self:
        """Make the view from the parameters of the comparison report."""
        named = dict.fromkeys(models) or _USUAL[environment]
        variants = [in_environment(each, environment) for each in named]
        heights = {"tx_height_m": tx_height_m, "rx_height_m": rx_height_m}
        link = {"frequency_mhz": frequency_mhz, **heights}
        base = in_environment(baseline or variants[0], environment)
        measured = measured_from(campaign, measurements)
        return cls(link, distance_range_m, variants, base, measured, environment)

    @property
    def loss_table(self) -> pd.DataFrame:
        """The models at a few round distances, and whether each value is in range."""
        header, rows = values_at_marks(self._model_losses).to_csv()
        table = pd.DataFrame(rows, columns=header).drop(columns="Evidence")
        return table.set_index("Curve").rename_axis("Model")

    @property
    def overlay_caption(self) -> str:
        """The end of a caption that gives the link: models' own settings, and the measurements."""
        caption = ""
        if any(each.options.keys() & self.link.keys() for each in self.variants):
            caption += ", unless a model has a setting of its own"
        if self.measured:
            caption += f", with {self.measured.title}, measured at {self.measured.setting}"
        return caption

    @property
    def score_rows(self) -> list[dict[str, Any]]:
        """The rows of `scores`."""
        return self.scores.to_dict("records")  # type: ignore[return-value]

    def findings(self) -> list[str]:
        """Return the spread for each kind of path, the cautions, and the errors on measurements."""
        found = []
        pairs = list(zip(self._model_losses.curves, self.variants, strict=True))
        distances = " and ".join(map(length, self.distance_range_m))
        where = f"At {number(self.link['frequency_mhz'])} MHz and between {distances}"
        for is_los, kind in ((False, "NLOS models"), (True, "LOS models")):
            curves = [curve for curve, each in pairs if stands_for_los(each) == is_los]
            if len(curves) > 1:
                spread_db = np.ptp([curve.y for curve in curves], axis=0)
                found.append(f"{where}, the {len(curves)} {kind} differ by {span(spread_db)}.")
            elif curves:
                found.append(f"{where}, {curves[0].label} gives {span(curves[0].y)}.")
        cautions = " ".join(self.cautions.label + ": " + self.cautions.caution)
        found.append(cautions or "No model is used outside its range of validity.")
        if self.measured:
            found.append(" ".join([self._errors_in_words(self.measured), *self.warnings]))
        return found

    def _errors_in_words(self, measured: "Campaign") -> str:
        table = self._ranking.table
        if measured.gross_bias_only or measured.level == "doubtful":
            bias = span(table.bias_db, sign=True)
            return f"On {measured.title}, the bias is {bias}. These data cannot rank models."
        best = table.iloc[0]
        return (
            f"On {measured.title}, {best.label} ({best.evidence}) errs least, with an RMSE of "
            f"{fixed(best.rmse_db)} dB. One campaign cannot show which model is best elsewhere."
        )
