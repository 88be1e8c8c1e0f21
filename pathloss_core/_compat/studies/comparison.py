"""Any models side by side, with or without measurements."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from ...analysis.charts import Chart, sweep
from ...analysis.environments import in_environment
from ...analysis.naming import told_apart
from ...analysis.nominal import held_to_nominal_heights
from ...analysis.variants import GEOMETRY, AnyModel, Variant
from ...authoring.tables import values_at_marks
from ...support.wording import number
from . import comparison_findings

if TYPE_CHECKING:  # these load SciPy, which a report without measurements must not wait for
    from ...measurements.campaigns import Campaign
    from ...measurements.scoring import Scores

__all__ = ["View", "in_environment", "measured_from"]

_MACROCELL = ("free_space", "winner2", "extended_hata", "p1546")
_USUAL = {
    "urban": (*_MACROCELL, "sui terrain=C"),
    "suburban": (*_MACROCELL, "sui terrain=B"),
    "rural": (*_MACROCELL, "sui terrain=C"),
    "microcell": ("free_space", "winner2", "m2135", "tr38901", "p1411_below_rooftop"),
    "indoor": ("free_space", "winner2", "tr38901", "ieee80211_c"),
}
_SCORES = {
    "label": "Model",
    "bias_db": "Bias (dB)",
    "deviation_db": "Deviation (dB)",
    "rmse_db": "RMSE (dB)",
    "in_range_percent": "In range (%)",
    "evidence": "Evidence",
}


def usual_variants(environment: str) -> list[Variant]:
    return [in_environment(each, environment) for each in _USUAL[environment]]


def measured_from(
    campaign: str | None, measurements: Mapping[str, Any] | None, environment: str | None = None
) -> "Campaign | None":
    """The bundled campaign or the user's file, if either is named. The environment serves a file
    that states none."""
    if campaign and measurements:
        raise ValueError("give a campaign or measurements, not both")
    if not campaign and not measurements:
        return None
    from ...measurements.campaigns import campaigns, from_file

    if not measurements:
        return campaigns()[str(campaign)]
    try:
        return from_file(**measurements)
    except ValueError:
        if not environment or "environment" in measurements:
            raise
    return from_file(**measurements, environment=environment)


@dataclass(frozen=True)
class View:
    """Models on one kind of link: their losses, their differences from a baseline, their errors on
    the measurements, and what may be said of these. The explorer shows the same."""

    link: dict[str, Any]
    distance_range_m: Sequence[float]
    variants: Sequence[Variant]
    baseline: Variant
    measured: "Campaign | None" = None
    environment: str | None = None

    def __post_init__(self) -> None:
        held = map(held_to_nominal_heights, self.variants)
        object.__setattr__(self, "variants", told_apart(held))
        object.__setattr__(self, "baseline", held_to_nominal_heights(self.baseline))
        for each in (*self.variants, self.baseline):
            if "distance_m" in each.options:
                raise ValueError(
                    f"{each.label}: the models are compared over distance_range_m, so leave out "
                    "distance_m"
                )
            given = {*GEOMETRY, *each.options}
            for name, keyword in each.model.keywords.items():
                if keyword.required and name not in given:
                    raise ValueError(f"{each.label} needs a value for its option {name}")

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
        """From the parameters of the comparison report."""
        named = [in_environment(each, environment) for each in dict.fromkeys(models)]
        variants = named or usual_variants(environment)
        return cls(
            {
                "frequency_mhz": frequency_mhz,
                "tx_height_m": tx_height_m,
                "rx_height_m": rx_height_m,
            },
            distance_range_m,
            variants,
            in_environment(baseline or variants[0], environment),
            measured_from(campaign, measurements),
            environment,
        )

    def _sweep(self, variants: Sequence[Variant]) -> Chart:
        return sweep(variants, "distance_m", self.distance_range_m, log=True, **self.link)

    @cached_property
    def _models(self) -> Chart:
        return self._sweep(self.variants)

    @property
    def losses(self) -> Chart:
        """The models against distance, and the measurements."""
        overlay = [self.measured.curve()] if self.measured else []
        return self._models.showing([*self._models.curves, *overlay], height_in=2.9)

    @property
    def loss_table(self) -> pd.DataFrame:
        """The models at a few round distances, and whether each value is in range."""
        header, rows = values_at_marks(self._models).to_csv()
        table = pd.DataFrame(rows, columns=header).drop(columns="Evidence")
        return table.set_index("Curve").rename_axis("Model")

    @cached_property
    def differences(self) -> Chart:
        """Each model less the baseline."""
        (base,) = self._sweep([self.baseline]).curves
        # The baseline stays in, as the zero line, so that each model keeps its colour and marker.
        gaps = (curve.minus(base) for curve in self._models.curves)
        return self._models.showing(gaps, "Difference in loss (dB)", height_in=2.9)

    @property
    def overlay_caption(self) -> str:
        """What a caption that gives the link must add: other settings, and the measurements."""
        own = any(each.options.keys() & self.link.keys() for each in self.variants)
        caption = ", unless a model has a setting of its own" * own
        if self.measured:
            caption += f", with {self.measured.title}, measured at {self.measured.setting}"
        return caption

    @property
    def files(self) -> list[Path]:
        """The files that the measurements were read from."""
        return [*self.measured.files] if self.measured else []

    @cached_property
    def _scores(self) -> "Scores":
        from ...measurements.scoring import rank_models

        assert self.measured
        return rank_models(self.measured.rows, self.variants)

    @property
    def scores(self) -> pd.DataFrame:
        """Each model's errors at the measurements' own frequency and heights, the least first."""
        if not self.measured:
            return pd.DataFrame()
        table = self._scores.table[list(_SCORES)].rename(columns=_SCORES)
        if self.measured.gross_bias_only:
            return table.drop(columns=["Deviation (dB)", "RMSE (dB)"])
        return table

    @property
    def score_rows(self) -> list[dict[str, Any]]:
        return self.scores.to_dict("records")  # type: ignore[return-value]

    @property
    def notes(self) -> list[str]:
        """Where the measurements come from or how they were read, and what limits the scores."""
        if not (measured := self.measured):
            return []
        origin = measured.account or [f"{measured.place} ({measured.credit}). {measured.caution}"]
        return [*origin, *([] if measured.gross_bias_only else self._scores.notes)]

    @property
    def warnings(self) -> list[str]:
        """What looked wrong in the measurements, or in laying them over the curves."""
        if not self.measured:
            return []
        found = [*self.measured.warnings, *self._scores.warnings]
        rows = self.measured.rows
        if not all(np.isclose(rows[k].median(), v, rtol=0.1) for k, v in self.link.items()):
            found.append(
                "the measurements were made at another frequency or other heights than the curves "
                "are drawn for, so judge the models by their scores and not by the figure"
            )
        return [f"Warning: {each.rstrip('.')}." for each in dict.fromkeys(found)]

    @property
    def departures(self) -> list[str]:
        """Where a model is not meant for the environment, or does not follow the settings."""
        link = {**self.link, "distance_m": self._models.curves[0].x}
        listed = str(self.baseline) in map(str, self.variants)
        variants = [*self.variants, *[self.baseline] * (not listed)]
        return comparison_findings.departures(variants, self.environment, link)

    def findings(self) -> list[str]:
        """Three to five findings, the spread between the models first."""
        setting = f"At {number(self.link['frequency_mhz'])} MHz"
        setting += f" in the {self.environment} environment" if self.environment else ""
        found = [
            *comparison_findings.spread(self._models, self.variants, setting),
            comparison_findings.validity(self._models, self.variants, self.link),
            " ".join(self.departures),
        ]
        if self.measured:
            errors = comparison_findings.measured_errors(
                self.measured, self._scores, self.variants, self.environment
            )
            found.append(" ".join([errors, *self.warnings]))
        return [each for each in found if each]
