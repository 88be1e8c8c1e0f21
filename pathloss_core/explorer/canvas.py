"""The explorer's plot."""

import io
import textwrap

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from ..analysis import plots
from ..analysis.charts import Chart

_DPI = 96
_TIGHT = {"borderaxespad": 0, "columnspacing": 0.7, "handlelength": 1.6, "handletextpad": 0.4}


class Canvas:
    """Two panels whose axes and layout are reused, so that a redraw is quick."""

    def __init__(self) -> None:
        with plots.house_style():
            self._figure = Figure(figsize=(5.4, 4.2), dpi=_DPI)
            self._canvas = FigureCanvasAgg(self._figure)
            margins = {"left": 0.11, "right": 0.98, "top": 0.99, "hspace": 0.17}
            self._panels = self._figure.subplots(2, 1, height_ratios=(2, 1), gridspec_kw=margins)

    def draw(self, losses: Chart, differences: Chart, baseline: str) -> bytes:
        """Draw both charts on one scale of distance, and return them as PNG."""
        with plots.house_style():
            for axes in self._panels:
                for artist in (*axes.lines, *axes.collections):
                    artist.remove()
                axes.relim()
                axes.autoscale()
            self._figure.legends.clear()
            entries = plots.draw_curves(self._panels[0], losses)
            plots.draw_curves(self._panels[1], differences)
            above, below = self._panels
            below.set_xlim(above.get_xlim())
            plots.log_x_axis(below)
            below.set_title(f"Difference from {baseline}", y=1, pad=3, fontsize=8.5)
            below.set_ylabel("Difference (dB)")
            above.set_xlabel("")
            above.tick_params(labelbottom=False)
            for axes in self._panels:
                axes.xaxis.set_minor_locator(NullLocator())
            handles, labels = zip(*entries, strict=True)
            labels = tuple(textwrap.shorten(each, 42, placeholder="…") for each in labels)
            columns = 3 if max(map(len, labels)) <= 25 else 2
            self._figure.legend(handles, labels, loc="lower center", ncols=columns, **_TIGHT)
            self._figure.subplots_adjust(bottom=0.115 + 0.04 * -(-len(labels) // columns))
            picture = io.BytesIO()
            self._canvas.print_png(picture, pil_kwargs={"compress_level": 1})
        return picture.getvalue()
