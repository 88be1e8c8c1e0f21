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

# The first are Okabe and Ito's colours for colour-blind readers, without their pale yellow.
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


class PlotStyles:
    """Gives each label a colour and a marker on first use, and the same ones from then on."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def __getitem__(self, name: str) -> dict[str, Any]:
        """Return the label's colour and marker, as keywords for matplotlib's `plot`."""
        position = self._numbers.setdefault(name, len(self._numbers))
        colour, marker = COLOURS[position % len(COLOURS)], MARKERS[position % len(MARKERS)]
        return {"color": colour, "marker": marker}


Looks = PlotStyles  # its name in release 0.1.0


class _JupyterFigure(Figure):
    """A figure that Jupyter can show although pyplot was never imported."""

    def __repr__(self) -> str:
        return super().__repr__().replace("_JupyterFigure", "Figure")

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        with house_style():
            self.savefig(buffer, format="png", dpi=110)
        return buffer.getvalue()


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    """Draw in the reports' style within a `with` block, whatever the user's matplotlibrc says."""
    defaults: Any = {k: v for k, v in mpl.rcParamsDefault.items() if not k.startswith("backend")}
    with mpl.rc_context({**defaults, **_STYLE}), warnings.catch_warnings():
        # The report writer names the glyph, once.
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        yield


@contextlib.contextmanager
def new_axes(height_in: float = 3.3) -> Iterator[Axes]:
    """Start a figure with one pair of axes, in the reports' style and width.

    Use it in a `with` block, since the style applies only to what is drawn inside that block.

    Parameters
    ----------
    height_in : float, default 3.3
        The figure's height in inches. Its width is 6.5 inches.

    Yields
    ------
    matplotlib.axes.Axes
        The axes, which `Report.figure` accepts.

    Examples
    --------
    >>> from pathloss_core.authoring import legend_below, log_x_axis, new_axes
    >>> with new_axes() as axes:
    ...     (line,) = axes.plot([0.1, 1, 10], [80, 100, 120])
    ...     log_x_axis(axes)
    ...     legend_below(axes, [(line, "20 dB for each decade")])
    >>> [label.get_text() for label in axes.get_xticklabels()]
    ['0.1', '0.2', '0.5', '1', '2', '5', '10']
    """
    with new_figure(height_in) as figure:
        yield figure.add_subplot()


@contextlib.contextmanager
def new_figure(height_in: float) -> Iterator[Figure]:
    """Start an empty figure in the reports' style and width, for several panels.

    Use it in a `with` block, since the style applies only to what is drawn inside that block.

    Parameters
    ----------
    height_in : float
        The figure's height in inches. Its width is 6.5 inches.

    Yields
    ------
    matplotlib.figure.Figure
        The figure, which `Report.figure` accepts. Add its axes with ``figure.subplots``.
    """
    with house_style():
        yield _JupyterFigure(figsize=(WIDTH_IN, height_in), layout="constrained")


def figure_of(axes: Axes) -> Figure:
    """Return the whole figure that these axes belong to."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    return figure


def render(figure: Figure, form: str, dpi: int = 300) -> bytes:
    """Return the figure as "png" or "svg", with no date or version in it and no label cut off."""
    return render_formats(figure, [form], dpi)[form]


def render_formats(figure: Figure, forms: Sequence[str], dpi: int = 300) -> dict[str, bytes]:
    """Render the figure in several formats, and work out its layout only once."""
    pictures = {}
    with house_style():
        if engine := figure.get_layout_engine():
            engine.execute(figure)
            figure.set_layout_engine(None)
        # The picture grows where labels reach beyond the figure's edge.
        page = figure.bbox_inches
        area = Bbox.union([page, figure.get_tightbbox()])
        overflows = max(area.width - page.width, area.height - page.height) > 0.01
        for form in forms:
            figure.savefig(
                buffer := io.BytesIO(),
                format=form,
                dpi=dpi,
                bbox_inches=area.padded(0.05) if overflows else None,
                metadata={"Software": None} if form == "png" else {"Date": None, "Creator": None},
            )
            pictures[form] = buffer.getvalue()
    return pictures


def log_x_axis(axes: Axes, fewest: int = 4) -> None:
    """Make the horizontal axis logarithmic, and label it with plain numbers such as 0.5 and 20.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        Axes on which the curves have been drawn, since the ticks are chosen for their limits.
    fewest : int, default 4
        The fewest ticks wanted. Steps finer than a decade are used until there are that many.
    """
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
    """Put a legend under the figure, where it hides no curve, and make the figure taller for it.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        Any axes of a figure from `new_axes` or `new_figure`.
    entries : list of pairs
        For each entry, the line or patch that matplotlib returned, and its label.
    """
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
    """Plot the path loss of models against distance, with the extrapolated parts dashed.

    Parameters
    ----------
    models : list of models, variants or names
        The models to draw.
    distance_m : list of float
        Distances in m. The logarithmic axis runs from the shortest to the longest.
    ax : matplotlib.axes.Axes, optional
        Axes to draw on. By default a new figure is made, in the reports' style.
    **link
        The models' other inputs: `frequency_mhz`, `tx_height_m`, `rx_height_m` and any options.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. Jupyter shows it, and its `savefig` writes it to a file.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> link = dict(frequency_mhz=3500, tx_height_m=30, rx_height_m=1.5)
    >>> figure = pl.plot_losses([pl.free_space, pl.winner2], distance_m=(100, 5000), **link)
    >>> figure.axes[0].get_xlabel()
    'Distance (km)'
    """
    variants = as_variants(models)
    _, (shortest_m, longest_m) = read_number("distance_m", distance_m, POSITIVE)
    if not variants or not shortest_m < longest_m:
        raise ValueError("plot_losses needs at least one model and two different distances")
    chart = sweep(variants, "distance_m", (shortest_m, longest_m), log=True, **link)
    if ax is None:
        return draw(chart)
    with mpl.rc_context({"text.parse_math": False}):
        # Empty lines carry the labels, so that a later `ax.legend()` still lists these curves.
        for handle, label in draw_curves(ax, chart):
            handle.set_label(label)
            ax.add_line(handle)
        ax.legend()
    return figure_of(ax)


def draw(chart: Chart, styles: PlotStyles | None = None) -> Figure:
    """Draw a chart as a new figure, with its legend below."""
    with new_axes(chart.height_in) as axes:
        legend_below(axes, draw_curves(axes, chart, styles))
        return figure_of(axes)


def draw_panels(charts: Mapping[str, Chart], styles: PlotStyles | None = None) -> Figure:
    """Draw each chart in a panel under its title. Panels of one quantity share their scale."""
    styles, columns = styles or PlotStyles(), 2 if len(charts) in (2, 4) else min(3, len(charts))
    rows = -(-len(charts) // columns)
    alike = len({each.y_label for each in charts.values()}) == 1
    one_scale = alike and len({each.y_limits for each in charts.values()}) == 1
    with new_figure(rows * (2.4 if columns < 3 else 2.1)) as figure:
        grid = figure.subplots(rows, columns, sharey=one_scale, squeeze=False).ravel()
        entries: dict[str, Any] = {}
        for position, (axes, (title, chart)) in enumerate(zip(grid, charts.items(), strict=False)):
            entries |= {label: mark for mark, label in draw_curves(axes, chart, styles, marks=3)}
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
    axes: Axes, chart: Chart, styles: PlotStyles | None = None, marks: int = 6
) -> list[tuple[Any, str]]:
    """Draw the chart on these axes, and return the entries for a legend."""
    styles = styles or PlotStyles()
    entries: list[tuple[Any, str]] = []
    lines = [curve for curve in chart.curves if curve.style == "line"]
    point_marks: dict[str, Iterator[tuple[str, float, str]]] = {
        "points": itertools.cycle([("o", 3.5, "black"), ("s", 6.5, "none"), ("D", 5, "none")]),
        "digitised": itertools.cycle((marker, 5, "none") for marker in "x+1234"),
    }
    for curve in chart.curves:
        x, colour = curve.x / chart.axis.scale, "black"
        if curve.style == "line":
            position = next(i for i, line in enumerate(lines) if line is curve)
            style = styles[curve.look or curve.label]
            # Each curve's markers are staggered, so that curves which coincide both stay visible.
            shares = (np.arange(marks) + (position + 0.5) / len(lines)) / marks
            colour, handle = style["color"], _draw_line(axes, curve, x, style, shares, chart.log_x)
        else:
            marker, size, fill = next(point_marks[curve.style])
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
        single_bin = places[0] / chart.axis.scale
        axes.set_xlim(0.5 * single_bin, 2 * single_bin)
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
    """Return the corners of the area under a curve, down to well below any axis."""
    return [*zip(x, y, strict=True), (x[-1], -1000), (x[0], -1000)]


def _draw_line(
    axes: Axes, curve: Curve, x: Any, style: dict[str, Any], shares: Any, log_x: bool
) -> Line2D:
    colour, valid = style["color"], np.broadcast_to(curve.valid, x.shape)
    # The dashes reach one point into the valid part, so that the curve has no gap.
    dashed = np.convolve(~valid, [1, 1, 1])[1:-1] > 0
    axes.plot(x, np.where(valid, curve.y, np.nan), color=colour)
    axes.plot(x, np.where(dashed, curve.y, np.nan), color=colour, linestyle="--")

    along = np.log(x) if log_x else x
    places = along[0] + np.ptp(along) * shares
    marker: Any = {**style, "mfc": "white"}
    marked_y = np.interp(places, along, curve.y)
    axes.plot(np.exp(places) if log_x else places, marked_y, linestyle="none", zorder=3, **marker)
    return Line2D([], [], **marker)
