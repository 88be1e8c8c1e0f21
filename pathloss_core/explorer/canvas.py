"""The explorer's picture. It keeps its axes and its layout, which is what makes a redraw quick."""

import io

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from ..analysis import plots
from ..analysis.charts import Chart

_DPI = 96


class Canvas:
    def __init__(self) -> None:
        with plots.house_style():
            self._figure = Figure(figsize=(10, 4.4), dpi=_DPI)
            self._canvas = FigureCanvasAgg(self._figure)
            margins = {"left": 0.06, "right": 0.98, "top": 0.93, "bottom": 0.33, "wspace": 0.18}
            self._panels = self._figure.subplots(1, 2, gridspec_kw=margins)

    def draw(self, losses: Chart, differences: Chart, baseline: str) -> bytes:
        """Both charts side by side, as PNG."""
        with plots.house_style():
            for axes in self._panels:
                for artist in (*axes.lines, *axes.collections):
                    artist.remove()
                axes.relim()
                axes.autoscale()
            self._figure.legends.clear()
            entries = plots.draw_curves(self._panels[0], losses)
            plots.draw_curves(self._panels[1], differences)
            for axes, title in zip(
                self._panels, ("Path loss", f"Difference from {baseline}"), strict=True
            ):
                axes.set_title(title, y=1, fontsize=9)
                axes.xaxis.set_minor_locator(NullLocator())
            handles, labels = zip(*entries, strict=True)
            self._figure.legend(
                handles, labels, loc="upper center", bbox_to_anchor=(0.5, 0.22), ncols=3
            )
            picture = io.BytesIO()
            self._canvas.print_png(picture, pil_kwargs={"compress_level": 1})
        return picture.getvalue()
