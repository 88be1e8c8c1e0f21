import numpy as np
import pandas as pd
import pytest
from helpers import LINK

import pathloss_core as pl


@pytest.mark.parametrize("condition", ["NLOS", "random"])
def test_a_series_keeps_its_index_unless_more_draws_are_asked_for(condition):
    link = {**LINK, "distance_m": pd.Series([100, 200], ["a", "b"]), "condition": condition}
    rng = np.random.default_rng(0)
    assert list(pl.draw_loss(pl.winner2, rng=rng, **link).index) == ["a", "b"]
    assert pl.draw_loss(pl.winner2, rng=rng, size=(3, 2), **link).shape == (3, 2)
