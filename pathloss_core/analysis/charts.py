"""The numbers behind a figure: curves over a common axis, and how to sweep models into them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from ..framework import Array
from .naming import as_variants
from .variants import AnyModel, Variant

if TYPE_CHECKING:
    import pandas as pd

_POINTS = 241
_MOST_MARKS = 7


class Axis(NamedTuple):
    """A horizontal axis. Values are held in the keyword's unit, and divided by `scale` to show."""

    quantity: str
    unit: str
    scale: float = 1

    @property
    def label(self) -> str:
        return f"{self.quantity} ({self.unit})"


AXES = {
    "distance_m": Axis("Distance", "km", 1000),
    "frequency_mhz": Axis("Frequency", "MHz"),
    "tx_height_m": Axis("Base-station height", "m"),
    "rx_height_m": Axis("Terminal height", "m"),
    "time_percent": Axis("Share of time", "%"),
}
LOSS = "Path loss (dB)"


@dataclass(frozen=True)
class Curve:
    """A model's line, or with `style='points'` a series of observations."""

    label: str
    x: Array
    y: Array
    valid: Array = True
    evidence: str = ""
    band: tuple[Array, Array] | None = None
    band_names: tuple[str, str] = ("−σ", "+σ")
    style: Literal["line", "points", "digitised"] = "line"
    # The name whose colour and marker it takes in a report, if not its label.
    look: str = ""

    def at(self, x: Array) -> Array:
        """The value at x, straight in log x between the curve's own points."""
        return np.interp(np.log(x), np.log(self.x), self.y)

    def shifted(self, offset: Array, label: str | None = None) -> "Curve":
        return replace(self, y=self.y + offset, band=None, label=label or self.label)

    def minus(self, other: "Curve", label: str | None = None) -> "Curve":
        """The difference, which is in range, and as well evidenced, only as far as both are."""
        grades = ["", "verified", "documented", "calibrated", "user-defined", "unconfirmed"]
        weaker = max(self.evidence, other.evidence, key=grades.index)
        return replace(
            self.shifted(-other.y, label), valid=self.valid & other.valid, evidence=weaker
        )


@dataclass(frozen=True)
class Chart:
    """Curves to draw, and the places on the axis (`marks`) at which a table gives their values."""

    axis: Axis
    curves: Sequence[Curve]
    marks: Array
    y_label: str = LOSS
    log_x: bool = False
    y_limits: tuple[float, float] | None = None
    decimals: int = 2
    height_in: float = 3.3
    # The label of a curve, such as free space, below which the figure is shaded.
    floor: str = ""

    def __getitem__(self, label: str) -> Curve:
        return {curve.label: curve for curve in self.curves}[label]

    def to_frame(self) -> "pd.DataFrame":
        """Return the values of the lines at the marks, as a table.

        Returns
        -------
        pandas.DataFrame
            One row for each line, indexed by its label, and one column for each mark. A column's
            name is the mark as text, in the unit of the axis, such as "0.5" or "1" for km.

        Notes
        -----
        `Report.table` prints this frame with the quantity and unit of the axis, and with † on
        each value outside its model's range. It finds those values in ``frame.attrs``, by row
        label and column name. So the frame may be rounded, sorted, sliced or transposed, but a
        renamed row or a concatenated frame loses its †. Take differences with `Curve.minus`.
        """
        import pandas as pd

        lines = [curve for curve in self.curves if curve.style == "line"]
        marks = [f"{mark / self.axis.scale:.4g}" for mark in self.marks]
        frame = pd.DataFrame(
            [np.interp(self.marks, curve.x, curve.y, np.nan, np.nan) for curve in lines],
            pd.Index([curve.label for curve in lines], name=self.y_label),
            pd.Index(marks, name=self.axis.label),
        )
        in_range = {}
        for curve in lines:
            # A mark between two points is in range only if both are.
            valid = np.interp(self.marks, curve.x, np.broadcast_to(curve.valid, curve.x.shape)) == 1
            in_range[curve.label] = dict(zip(marks, valid.tolist(), strict=True))
        frame.attrs = {"axis": self.axis.label, "quantity": self.y_label, "in_range": in_range}
        return frame

    def showing(
        self, curves: Iterable[Curve], y_label: str | None = None, **changes: Any
    ) -> "Chart":
        """The same axis with other curves."""
        return replace(self, curves=list(curves), y_label=y_label or self.y_label, **changes)


def grid(low: float, high: float, log: bool) -> tuple[Array, Array]:
    """Closely spaced points from low to high, and a few round ones among them."""
    marks = _round_marks(low, high, log)
    dense = np.geomspace(low, high, _POINTS) if log else np.linspace(low, high, _POINTS)
    apart = ~np.isclose(dense[:, np.newaxis], marks, rtol=1e-9, atol=0).any(axis=1)
    return np.union1d(dense[apart], marks), marks


def _round_marks(low: float, high: float, log: bool) -> Array:
    if log and high >= 10 * low:
        decades = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
        choices = [
            np.array([float(f"{digit}e{decade}") for decade in decades[::step] for digit in digits])
            for digits, step in (((1, 2, 5), 1), ((1, 3), 1), ((1,), 1), ((1,), 3))
        ]
    else:
        unit = 10.0 ** np.floor(np.log10((high - low) / 10))
        choices = [
            np.round(step * np.arange(np.ceil(low / step), np.floor(high / step) + 1), 9)
            for step in unit * np.array([1, 2, 5, 10, 20])
        ]
    for choice in choices:
        marks = np.union1d([low, high], choice[(choice > low) & (choice < high)])
        if len(marks) <= _MOST_MARKS:
            return marks
    return np.array([low, high])


def model_curve(variant: Variant, x: Array, *, band: bool = False, **keywords: Any) -> Curve:
    loss_db, valid = variant.evaluate(**keywords)
    curve = Curve(variant.label, x, np.asarray(loss_db), np.asarray(valid), str(variant.evidence))
    if not band:
        return curve
    sigma_db = np.asarray(variant.sigma(**keywords))
    return replace(curve, band=(curve.y - sigma_db, curve.y + sigma_db))


def sweep(
    variants: Iterable[AnyModel],
    keyword: str,
    ends: Sequence[float],
    *,
    log: bool = False,
    band: bool = False,
    **settings: Any,
) -> Chart:
    """Evaluate each model as one keyword runs between two ends. `band` adds ±σ."""
    x, marks = grid(ends[0], ends[1], log)
    link = {**settings, keyword: x}
    curves = [model_curve(each, x, band=band, **link) for each in as_variants(variants)]
    return Chart(AXES[keyword], curves, marks, log_x=log)
