"""The numbers that the explorer shows. The comparison report gives the same from its export."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..analysis.charts import Chart, grid, sweep
from ..analysis.variants import Variant
from ..authoring.cautions import model_cautions

if TYPE_CHECKING:  # these load SciPy, which is slow and needed only with measurements
    from ..measurements.campaigns import Campaign
    from ..measurements.scoring import Scores

_SCORE_HEADINGS = {
    "label": "Model",
    "bias_db": "Bias (dB)",
    "deviation_db": "Deviation (dB)",
    "rmse_db": "RMSE (dB)",
    "in_range_percent": "In range (%)",
    "evidence": "Evidence",
}


@dataclass(frozen=True)
class View:
    """Several models on one link, with or without measurements.

    Parameters
    ----------
    link : dict
        `frequency_mhz`, `tx_height_m` and `rx_height_m`.
    distance_range_m : pair of float
        The shortest and the longest path, in m.
    variants : sequence of Variant
        The models, each with a label of its own.
    baseline : Variant
        The model from which differences are taken.
    measured : Campaign, optional
        Measurements to lay over the curves, and to score the models on.
    environment : str, optional
        The environment that the models should be meant for.
    """

    link: dict[str, Any]
    distance_range_m: Sequence[float]
    variants: Sequence[Variant]
    baseline: Variant
    measured: "Campaign | None" = None
    environment: str | None = None

    def _sweep(self, variants: Sequence[Variant]) -> Chart:
        return sweep(variants, "distance_m", self.distance_range_m, log=True, **self.link)

    @cached_property
    def _model_losses(self) -> Chart:
        return self._sweep(self.variants)

    @property
    def losses(self) -> Chart:
        """The loss of each model against distance, and the measurements."""
        overlay = [self.measured.curve()] if self.measured else []
        return self._model_losses.showing([*self._model_losses.curves, *overlay], height_in=2.9)

    @cached_property
    def differences(self) -> Chart:
        """The loss of each model minus that of the baseline."""
        (base,) = self._sweep([self.baseline]).curves
        # The baseline stays in, as the zero line, so that each model keeps its colour and marker.
        gaps = (curve.minus(base) for curve in self._model_losses.curves)
        return self._model_losses.showing(gaps, "Difference in loss (dB)", height_in=2.9)

    @cached_property
    def cautions(self) -> pd.DataFrame:
        """The table of `model_cautions`. It raises ValueError if a model cannot be compared."""
        variants = list(self.variants)
        if str(self.baseline) not in map(str, variants):
            variants.append(self.baseline)
        distances_m, _ = grid(self.distance_range_m[0], self.distance_range_m[1], log=True)
        return model_cautions(variants, self.environment, distance_m=distances_m, **self.link)

    @property
    def departures(self) -> list[str]:
        """A sentence for each model whose options do not follow the environment or the link."""
        rows = self.cautions[self.cautions.kind.isin(["environment", "option"])]
        return list(rows.label + ": " + rows.caution)

    @property
    def files(self) -> list[Path]:
        """The files that the measurements were read from."""
        return [*self.measured.files] if self.measured else []

    @cached_property
    def _ranking(self) -> "Scores":
        from ..measurements.scoring import rank_models

        assert self.measured
        return rank_models(self.measured.rows, self.variants)

    @property
    def scores(self) -> pd.DataFrame:
        """Each model's errors at the measurements' own frequency and heights, the least first."""
        if not self.measured:
            return pd.DataFrame()
        table = self._ranking.table[list(_SCORE_HEADINGS)].rename(columns=_SCORE_HEADINGS)
        if self.measured.gross_bias_only:
            return table.drop(columns=["Deviation (dB)", "RMSE (dB)"])
        return table

    @property
    def notes(self) -> list[str]:
        """Sentences on where the measurements come from, and on how far to trust the scores."""
        if not (measured := self.measured):
            return []
        origin = measured.account or [f"{measured.place} ({measured.credit}). {measured.caution}"]
        return [*origin, *([] if measured.gross_bias_only else self._ranking.notes)]

    @property
    def warnings(self) -> list[str]:
        """Warnings about the measurements, and if their link differs from that of the curves."""
        if not self.measured:
            return []
        found = [*self.measured.warnings, *self._ranking.warnings]
        rows = self.measured.rows
        if not all(np.isclose(rows[k].median(), v, rtol=0.1) for k, v in self.link.items()):
            found.append(
                "the measurements were made at another frequency or other heights than the curves "
                "are drawn for, so judge the models by their scores and not by the figure"
            )
        return [f"Warning: {each.rstrip('.')}." for each in dict.fromkeys(found)]
