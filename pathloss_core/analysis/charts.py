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
    """The horizontal axis of a `Chart`.

    Parameters
    ----------
    quantity : str
        What it shows, such as "Distance".
    unit : str
        The unit in which it is labelled, such as "km".
    scale : float, default 1
        The curves' x values are divided by this to give that unit: 1000 for metres shown as km.
    """

    quantity: str
    unit: str
    scale: float = 1

    @property
    def label(self) -> str:
        """The quantity with its unit, such as "Distance (km)"."""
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
    """One line of a `Chart`, or one series of points.

    Parameters
    ----------
    label : str
        Its name in the legend and in tables.
    x : numpy.ndarray
        Rising positions on the axis, before they are divided by the axis's `scale`.
    y : numpy.ndarray
        The value at each position, usually a loss in dB.
    valid : bool or numpy.ndarray, default True
        Whether each value is within the model's range. The rest is dashed, and has † in tables.
    evidence : str, default ""
        The model's grade, such as "verified". It is empty for a curve that is no model.
    band : pair of numpy.ndarray, optional
        The lower and the upper edge of a shaded band, in the unit of `y`.
    band_names : pair of str, default ("−σ", "+σ")
        The names of those edges.
    style : {"line", "points", "digitised"}, default "line"
        Whether it is drawn as a model, as measurements, or as points read from a published figure.
    look : str, default ""
        The label whose colour and marker it shares in a report. By default that is its own.
    """

    label: str
    x: Array
    y: Array
    valid: Array = True
    evidence: str = ""
    band: tuple[Array, Array] | None = None
    band_names: tuple[str, str] = ("−σ", "+σ")
    style: Literal["line", "points", "digitised"] = "line"
    look: str = ""

    def at(self, x: Array) -> Array:
        """Interpolate the curve, linearly in the logarithm of x.

        Parameters
        ----------
        x : float or numpy.ndarray
            Positive positions, in the unit of the curve's own `x`.

        Returns
        -------
        float or numpy.ndarray
            The values there. Beyond an end of the curve, it is the value at that end.
        """
        return np.interp(np.log(x), np.log(self.x), self.y)

    def shifted(self, offset: Array, label: str | None = None) -> "Curve":
        """Add an offset to the curve.

        Parameters
        ----------
        offset : float or numpy.ndarray
            One number, or one for each point, in the unit of `y`.
        label : str, optional
            The new curve's label. By default it keeps this one's.

        Returns
        -------
        Curve
            A new curve, without a band.
        """
        return replace(self, y=self.y + offset, band=None, label=label or self.label)

    def minus(self, other: "Curve", label: str | None = None) -> "Curve":
        """Subtract another curve from this one.

        Parameters
        ----------
        other : Curve
            A curve with the same `x`.
        label : str, optional
            The new curve's label. By default it keeps this one's.

        Returns
        -------
        Curve
            The difference. It is in range where both curves are, and has the weaker evidence.
        """
        grades = ["", "verified", "documented", "calibrated", "user-defined", "unconfirmed"]
        weaker = max(self.evidence, other.evidence, key=grades.index)
        return replace(
            self.shifted(-other.y, label), valid=self.valid & other.valid, evidence=weaker
        )


@dataclass(frozen=True)
class Chart:
    """Curves over one axis, which `Report.figure` draws and tabulates.

    `sweep` makes one from models. ``chart[label]`` gives one of its curves.

    Parameters
    ----------
    axis : Axis
        The horizontal axis.
    curves : list of Curve
        The curves, in the order of the legend.
    marks : numpy.ndarray
        The positions at which tables give the values, in the unit of the curves' `x`.
    y_label : str, default "Path loss (dB)"
        The quantity and unit of the vertical axis.
    log_x : bool, default False
        Whether the horizontal axis is logarithmic.
    y_limits : pair of float, optional
        The ends of the vertical axis. By default they fit the curves.
    decimals : int, default 2
        The decimals in the table of values that follows the figure.
    height_in : float, default 3.3
        The figure's height without its legend, in inches.
    floor : str, default ""
        The label of a curve, such as free space, below which the figure is shaded.
    """

    axis: Axis
    curves: Sequence[Curve]
    marks: Array
    y_label: str = LOSS
    log_x: bool = False
    y_limits: tuple[float, float] | None = None
    decimals: int = 2
    height_in: float = 3.3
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
        """Make a chart of other curves on the same axis.

        Parameters
        ----------
        curves : list of Curve
            The curves to show in place of these.
        y_label : str, optional
            The quantity and unit of the vertical axis, if they differ.
        **changes
            Other parameters of `Chart` to change, such as `y_limits`.

        Returns
        -------
        Chart
            A new chart. This one is not changed.
        """
        return replace(self, curves=list(curves), y_label=y_label or self.y_label, **changes)


def grid(low: float, high: float, log: bool) -> tuple[Array, Array]:
    """Return closely spaced points from `low` to `high`, and a few round ones among them."""
    marks = _round_marks(low, high, log)
    dense = np.geomspace(low, high, _POINTS) if log else np.linspace(low, high, _POINTS)
    apart = ~np.isclose(dense[:, np.newaxis], marks, rtol=1e-9, atol=0).any(axis=1)
    return np.union1d(dense[apart], marks), marks


def _round_marks(low: float, high: float, log: bool) -> Array:
    """Return both ends and the round values between them, at most seven numbers in all."""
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
    """Evaluate a model at these keywords, and return it as a curve over `x`."""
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
    """Evaluate models while one input runs between two values.

    No ValidityWarning is issued, because each curve records where it is in range.

    Parameters
    ----------
    variants : list of models, variants or names
        The models, each of which gives one curve.
    keyword : {"distance_m", "frequency_mhz", "tx_height_m", "rx_height_m", "time_percent"}
        The input to vary.
    ends : pair of float
        Its lowest and its highest value, in the unit that ends its name.
    log : bool, default False
        Whether the points and the axis are spaced logarithmically.
    band : bool, default False
        Whether to add a band of one standard deviation of the shadowing on each side.
    **settings
        The models' other inputs, such as `frequency_mhz`.

    Returns
    -------
    Chart
        The losses in dB at about 240 points, with up to seven round values as its marks.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> from pathloss_core.authoring import sweep
    >>> link = dict(frequency_mhz=3600, tx_height_m=25, rx_height_m=1.5)
    >>> chart = sweep([pl.free_space], "distance_m", (100, 5000), log=True, **link)
    >>> print(chart.to_frame().loc["Free space", "1"].round(1))
    103.6
    """
    x, marks = grid(ends[0], ends[1], log)
    link = {**settings, keyword: x}
    curves = [model_curve(each, x, band=band, **link) for each in as_variants(variants)]
    return Chart(AXES[keyword], curves, marks, log_x=log)
