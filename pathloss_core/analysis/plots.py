"""The house style. Colour and marker both identify a curve; dashes always mean extrapolation."""

import contextlib
import io
import itertools
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator, FuncFormatter, NullFormatter
from matplotlib.transforms import Bbox

from ..framework.inputs import POSITIVE, read_number
from ..support.wording import number
from .charts import Chart, Curve, sweep
from .naming import as_variants
from .variants import AnyModel

# For colour-blind readers: Okabe and Ito's, less the yellow that white paper swallows, and more.
COLOURS = (
    "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555",
    "#882255", "#999933", "#332288", "#8C510A", "#00CCCC", "#AA00FF", "#000000",
    "#E7298A", "#66C000", "#003300", "#FF9999", "#7F7FFF",
)  # fmt: skip
MARKERS = "os^DvP*X<>d"
WIDTH_IN = 6.5

_STYLE: Any = {
    "font.family": "DejaVu Sans",
    "font.size": 8.5,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "grid.color": "#DDDDDD",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "text.parse_math": False,  # labels may be the user's text
    "svg.hashsalt": "pathloss",  # the same figure gives the same bytes
}


class Looks:
    """Gives each name a colour and a marker when it is first met, and the same ones ever after."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def __getitem__(self, name: str) -> dict[str, Any]:
        """Keywords for matplotlib's `plot`."""
        position = self._numbers.setdefault(name, len(self._numbers))
        colour, marker = COLOURS[position % len(COLOURS)], MARKERS[position % len(MARKERS)]
        return {"color": colour, "marker": marker}


class _Shown(Figure):
    """A figure that Jupyter can show although pyplot was never imported."""

    def __repr__(self) -> str:
        return super().__repr__().replace("_Shown", "Figure")

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        with house_style():
            self.savefig(buffer, format="png", dpi=110)
        return buffer.getvalue()


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    """Matplotlib's defaults plus ours, whatever the user's own matplotlibrc says."""
    defaults: Any = {k: v for k, v in mpl.rcParamsDefault.items() if not k.startswith("backend")}
    with mpl.rc_context({**defaults, **_STYLE}), warnings.catch_warnings():
        # The report writer names the glyph, once.
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        yield


@contextlib.contextmanager
def new_axes(height_in: float = 3.3) -> Iterator[Axes]:
    """Give axes in the reports' style and width, for a `with` block that draws on them."""
    with new_figure(height_in) as figure:
        yield figure.add_subplot()


@contextlib.contextmanager
def new_figure(height_in: float) -> Iterator[Figure]:
    """Give an empty figure in the reports' style and width, for a `with` block."""
    with house_style():
        yield _Shown(figsize=(WIDTH_IN, height_in), layout="constrained")


def figure_of(axes: Axes) -> Figure:
    figure = axes.get_figure(root=True)
    assert figure is not None
    return figure


def render(figure: Figure, form: str, dpi: int = 300) -> bytes:
    """Return the figure as "png" or "svg", with no date or version in it and no label cut off."""
    with house_style():
        if engine := figure.get_layout_engine():  # once, or each format would draw twice
            engine.execute(figure)
            figure.set_layout_engine(None)
        # The picture grows where labels reach beyond the figure's edge.
        area = Bbox.union([figure.bbox_inches, figure.get_tightbbox()])
        overflows = max(area.size - figure.bbox_inches.size) > 0.01
        buffer = io.BytesIO()
        figure.savefig(
            buffer,
            format=form,
            dpi=dpi,
            bbox_inches=area.padded(0.05) if overflows else None,
            metadata={"Software": None} if form == "png" else {"Date": None, "Creator": None},
        )
    return buffer.getvalue()


def log_x_axis(axes: Axes, fewest: int = 4) -> None:
    """A logarithmic axis labelled with plain numbers."""
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    decades = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
    for digits in ((1,), (1, 2, 5), (1, 1.5, 2, 3, 5, 7), range(1, 10), np.arange(1, 10, 0.5)):
        ticks = [t for d in decades for digit in digits if low <= (t := digit * 10.0**d) <= high]
        if len(ticks) >= fewest:
            break
    axes.xaxis.set_major_locator(FixedLocator(ticks or [low, high]))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    axes.xaxis.set_minor_formatter(NullFormatter())


def legend_below(axes: Axes, entries: Sequence[tuple[Any, str]]) -> None:
    """Put the legend under the axes, where it can hide no curve, and make room for it."""
    labels = [textwrap.fill(label, 52) for _, label in entries]
    columns = 3 if max(map(len, labels)) <= 29 else 2
    figure = figure_of(axes)
    figure.legend(
        [handle for handle, _ in entries], labels, loc="outside lower center", ncols=columns
    )
    lines = sum(label.count("\n") + 1 for label in labels)
    figure.set_figheight(figure.get_figheight() + 0.17 * -(-lines // columns))


def plot_losses(
    models: Iterable[AnyModel], *, distance_m: Sequence[float], ax: Axes | None = None, **link: Any
) -> Figure:
    """Draw models over the span of `distance_m`, with the extrapolated parts dashed.

    With `ax` it draws on those axes, and returns their figure.
    """
    variants = as_variants(models)
    _, (shortest_m, longest_m) = read_number("distance_m", distance_m, POSITIVE)
    if not variants or not shortest_m < longest_m:
        raise ValueError("plot_losses needs at least one model and two different distances")
    chart = sweep(variants, "distance_m", (shortest_m, longest_m), log=True, **link)
    if ax is None:
        return draw(chart)
    with mpl.rc_context({"text.parse_math": False}):
        # Labelled stand-ins, so that a later `ax.legend()` has the curves beside the user's own.
        for handle, label in draw_curves(ax, chart):
            handle.set_label(label)
            ax.add_line(handle)
        ax.legend()
    return figure_of(ax)


def draw(chart: Chart, looks: Looks | None = None) -> Figure:
    with new_axes(chart.height_in) as axes:
        legend_below(axes, draw_curves(axes, chart, looks))
        return figure_of(axes)


def draw_panels(charts: Mapping[str, Chart], looks: Looks | None = None) -> Figure:
    """Small multiples under their titles, with one legend. Like charts share their scale."""
    looks, columns = looks or Looks(), 2 if len(charts) in (2, 4) else min(3, len(charts))
    rows = -(-len(charts) // columns)
    alike = len({each.y_label for each in charts.values()}) == 1
    one_scale = alike and len({each.y_limits for each in charts.values()}) == 1
    with new_figure(rows * (2.4 if columns < 3 else 2.1)) as figure:
        grid = figure.subplots(rows, columns, sharey=one_scale, squeeze=False).ravel()
        entries: dict[str, Any] = {}
        for position, (axes, (title, chart)) in enumerate(zip(grid, charts.items(), strict=False)):
            entries |= {label: mark for mark, label in draw_curves(axes, chart, looks, marks=3)}
            axes.set_title(textwrap.fill(title, 100 // columns), fontsize=8)
            if chart.log_x:
                log_x_axis(axes, fewest=5 - columns)
            if alike and position % columns:
                axes.set_ylabel("")
        for axes in grid[len(charts) :]:
            axes.remove()
        legend_below(grid[0], [(mark, label) for label, mark in entries.items()])
        return figure


def draw_curves(
    axes: Axes, chart: Chart, looks: Looks | None = None, marks: int = 6
) -> list[tuple[Any, str]]:
    """Draw the chart on these axes, and return the entries for a legend."""
    looks = looks or Looks()
    entries: list[tuple[Any, str]] = []
    lines = [curve for curve in chart.curves if curve.style == "line"]
    point_styles: dict[str, Iterator[tuple[str, float, str]]] = {
        "points": itertools.cycle([("o", 3.5, "black"), ("s", 6.5, "none"), ("D", 5, "none")]),
        "digitised": itertools.cycle((marker, 5, "none") for marker in "x+1234"),
    }
    for curve in chart.curves:
        x, colour = curve.x / chart.axis.scale, "black"
        if curve.style == "line":
            position = next(i for i, line in enumerate(lines) if line is curve)
            look = looks[curve.look or curve.label]
            # Each curve's markers are staggered, so that curves which coincide both stay visible.
            shares = (np.arange(marks) + (position + 0.5) / len(lines)) / marks
            colour, handle = look["color"], _draw_line(axes, curve, x, look, shares, chart.log_x)
        else:
            marker, size, fill = next(point_styles[curve.style])
            (handle,) = axes.plot(x, curve.y, marker, color=colour, ms=size, mfc=fill, zorder=4)
        doubt = " (unconfirmed)" if curve.evidence == "unconfirmed" else ""
        entries.append((handle, curve.label + doubt))
        if curve.band is not None:
            axes.fill_between(x, *curve.band, color=colour, alpha=0.13, linewidth=0)

    for low, high in dict.fromkeys(c.band_names for c in chart.curves if c.band is not None):
        entries.append((Patch(color="black", alpha=0.13, linewidth=0), f"{low} to {high}"))
    if not all(np.all(curve.valid) for curve in lines):
        entries.append((Line2D([], [], color="black", linestyle="--"), "outside range of validity"))
    axes.set(xlabel=chart.axis.label, ylabel=chart.y_label)
    if chart.y_limits:
        axes.set_ylim(chart.y_limits)
    axes.margins(x=0.01)
    if len(places := np.unique(np.concatenate([curve.x for curve in chart.curves]))) == 1:
        axes.set_xlim(
            0.5 * places[0] / chart.axis.scale, 2 * places[0] / chart.axis.scale
        )  # a single bin
    if chart.log_x:
        log_x_axis(axes)
    if chart.floor:
        floor = chart[chart.floor]
        shade: Any = {"color": "#F3DCD6", "linewidth": 0}
        shaded = PolyCollection(
            [_down_from(floor.x / chart.axis.scale, floor.y)], zorder=0, **shade
        )
        axes.add_collection(shaded, autolim=False)
        entries.append((Patch(**shade), f"below {floor.label.lower()}"))
    return entries


def _down_from(x: Any, y: Any) -> Any:
    return [*zip(x, y, strict=True), (x[-1], -1000), (x[0], -1000)]


def _draw_line(
    axes: Axes, curve: Curve, x: Any, look: dict[str, Any], shares: Any, log_x: bool
) -> Line2D:
    colour, valid = look["color"], np.broadcast_to(curve.valid, x.shape)
    # The dashes reach one point into the valid part, so that the curve has no gap.
    dashed = np.convolve(~valid, [1, 1, 1])[1:-1] > 0
    axes.plot(x, np.where(valid, curve.y, np.nan), color=colour)
    axes.plot(x, np.where(dashed, curve.y, np.nan), color=colour, linestyle="--")

    along = np.log(x) if log_x else x
    places = along[0] + np.ptp(along) * shares
    marker: Any = {**look, "mfc": "white"}
    marked_y = np.interp(places, along, curve.y)
    axes.plot(np.exp(places) if log_x else places, marked_y, linestyle="none", zorder=3, **marker)
    return Line2D([], [], **marker)
