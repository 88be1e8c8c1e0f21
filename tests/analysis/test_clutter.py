import pytest
from helpers import LINK

import pathloss_core as pl


def test_clutter_is_added_at_one_end_or_both():
    added_db = pl.p2108_clutter(frequency_mhz=3500, distance_m=1000, location_percent=10)
    for ends in (1, 2):
        model = pl.with_clutter(pl.p452, ends=ends, location_percent=10)
        assert model(**LINK, edition=18) == pytest.approx(
            pl.p452(**LINK, edition=18) + ends * added_db
        )
        assert model.valid(**{**LINK, "distance_m": 500}) is (ends == 1)


def test_clutter_is_never_counted_twice():
    for model in (pl.winner2, pl.extended_hata, pl.with_clutter(pl.free_space)):
        with pytest.raises(ValueError, match="already includes clutter"):
            pl.with_clutter(model)
    for model, option in (
        (pl.p452, {"tx_clutter_height_m": 40}),
        (pl.p452_simplified, {"clutter_category": 2}),
    ):
        with pytest.raises(ValueError, match="already includes clutter"):
            pl.with_clutter(model)(**LINK, **option)
