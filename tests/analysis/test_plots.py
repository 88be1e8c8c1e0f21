import io

import matplotlib.figure
import numpy as np
from IPython.core.formatters import DisplayFormatter
from PIL import Image

import pathloss_core as pl
from pathloss_core.analysis import plots
from pathloss_core.analysis.charts import sweep

ENDS = {"frequency_mhz": 3500, "tx_height_m": 30, "rx_height_m": 1.5}


def test_a_plot_shows_its_picture_without_pyplot():
    figure = pl.plot_losses([pl.free_space], distance_m=(100, 1000), **ENDS)
    assert DisplayFormatter().format(figure)[0]["image/png"]


def test_a_plot_on_the_users_axes_shares_their_legend():
    figure = matplotlib.figure.Figure()
    left, right = figure.subplots(1, 2)
    assert pl.plot_losses([pl.free_space], distance_m=(100, 1000), ax=right, **ENDS) is figure
    right.plot([0.5], [100], label="mine")
    assert [text.get_text() for text in right.legend().texts] == ["Free space", "mine"]
    assert not left.lines


def test_a_model_keeps_its_look_from_figure_to_figure():
    looks = plots.PlotStyles()
    first, second = (
        plots.draw(sweep(models, "distance_m", (100, 1000), **ENDS), looks).legends[0]
        for models in ([pl.free_space, pl.winner2], [pl.winner2, pl.p452])
    )
    marks = [(each.get_color(), each.get_marker()) for each in second.legend_handles]
    assert marks[0] == (first.legend_handles[1].get_color(), first.legend_handles[1].get_marker())
    assert marks[1][0] not in [each.get_color() for each in first.legend_handles[:2]]


def test_long_labels_of_a_users_figure_are_not_cut_off():
    def picture(label):
        figure = matplotlib.figure.Figure(figsize=(4, 3))
        figure.add_subplot().barh([label, "B"], [1, 2])
        return np.asarray(Image.open(io.BytesIO(plots.render(figure, "png", 100))).convert("L"))

    assert picture("A").shape == (300, 400)
    wide = picture("WINNER II urban macrocell, NLOS, 25 m")
    assert wide.shape[1] > 550
    assert (wide[:, :2] == 255).all()
