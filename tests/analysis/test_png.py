import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from pathloss_core.analysis.png import as_png


@pytest.mark.parametrize(("background", "mode"), [("white", "RGB"), ("none", "RGBA")])
def test_pillow_reads_the_pixels_of_matplotlibs_own_png(background, mode):
    figure = Figure(figsize=(2.33, 1.17), facecolor=background)
    figure.add_subplot().plot([1, 3, 2], color="#D55E00")
    reference = io.BytesIO()
    figure.savefig(reference, format="png", dpi=150)
    ours, theirs = Image.open(io.BytesIO(as_png(figure, 150))), Image.open(reference)
    assert (ours.mode, ours.info["dpi"]) == (mode, theirs.info["dpi"])
    np.testing.assert_array_equal(ours.convert("RGBA"), theirs)
