"""Any models side by side, with or without measurements."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from ..analysis.charts import Chart, sweep
from ..analysis.naming import as_variant, as_variants
from ..analysis.variants import Variant
from ..measurements.campaigns import Campaign, campaigns, from_file
from ..support.wording import fixed, length, listed
from .pt1_models import eleven
from .ranking import rank, score_rows, site_notes

_USUAL = ("free_space", "winner2", "extended_hata", "p1546", "sui")


def usual_variants(environment: str) -> list[Variant]:
    return [each for each in eleven(environment) if each.model.name in _USUAL]


@dataclass(frozen=True)
class View:
    """What the comparison report and the explorer both show."""

    link: dict[str, Any]
    distance_range_m: Sequence[float]
    variants: Sequence[Variant]
    baseline: Variant
    measured: Campaign | None = None

    @classmethod
    def of(
        cls,
        frequency_mhz: float,
        tx_height_m: float,
        rx_height_m: float,
        distance_range_m: Sequence[float],
        environment: str,
        models: Sequence[str],
        baseline: str | None,
        campaign: str | None,
        measurements: Mapping[str, Any] | None,
    ) -> Self:
        if campaign and measurements:
            raise ValueError("give a campaign or measurements, not both")
        measured = (
            campaigns()[campaign]
            if campaign
            else from_file(**measurements)
            if measurements
            else None
        )
        variants = as_variants(dict.fromkeys(models)) or usual_variants(environment)
        return cls(
            {
                "frequency_mhz": frequency_mhz,
                "tx_height_m": tx_height_m,
                "rx_height_m": rx_height_m,
            },
            distance_range_m,
            variants,
            as_variant(baseline) if baseline else variants[0],
            measured,
        )

    def _sweep(self, variants: Sequence[Variant]) -> Chart:
        return sweep(variants, "distance_m", self.distance_range_m, log=True, **self.link)

    @cached_property
    def _models(self) -> Chart:
        return self._sweep(self.variants)

    @property
    def losses(self) -> Chart:
        overlay = [self.measured.curve()] if self.measured else []
        return self._models.showing([*self._models.curves, *overlay])

    @cached_property
    def differences(self) -> Chart:
        (base,) = self._sweep([self.baseline]).curves
        # The baseline stays in, as the zero line, so that each model keeps its colour and marker.
        gaps = (curve.minus(base) for curve in self._models.curves)
        return self._models.showing(gaps, "Difference in loss (dB)")

    @property
    def overlay_caption(self) -> str:
        if not self.measured:
            return ""
        return f", with {self.measured.name}, measured at {self.measured.setting}"

    @property
    def files(self) -> list[Path]:
        return [self.measured.path] if self.measured else []

    @property
    def notes(self) -> list[str]:
        return [*(self.measured.account or site_notes([self.measured]))] if self.measured else []

    @property
    def score_rows(self) -> list[dict[str, Any]]:
        return score_rows(self.variants, self.measured) if self.measured else []

    def findings(self) -> list[str]:
        curves, found = self._models.curves, []
        for index in (0, -1):
            low, high = (pick(curves, key=lambda c: round(c.y[index], 8)) for pick in (min, max))
            at = f"At {length(low.x[index])} the loss"
            found.append(
                f"{at} is {fixed(low.y[index])} dB."
                if low is high
                else f"{at} runs from {fixed(low.y[index])} dB ({low.label}) to "
                f"{fixed(high.y[index])} dB ({high.label})."
            )
        if outside := [curve.label for curve in curves if not np.all(curve.valid)]:
            found.append(f"Outside the published range, in part or throughout: {listed(outside)}.")
        if doubtful := [curve.label for curve in curves if curve.evidence == "unconfirmed"]:
            found.append(f"Unconfirmed formulas, not to be relied on: {listed(doubtful)}.")
        if self.measured and self.measured.gross_bias_only:
            found.append(f"{self.measured.name} can show a gross bias, and cannot rank models.")
        elif self.measured:
            best, scores = rank(self.variants, [self.measured])[0]
            found.append(
                f"On {self.measured.name}, {best.label} ({best.evidence}) errs least: RMSE "
                f"{fixed(scores.rmse_db)} dB, with {fixed(scores.in_range_percent, 0)} % of the "
                "samples in its range."
            )
        return found
