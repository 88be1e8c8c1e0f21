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


def test_a_location_probability_takes_the_clutters_own_percentile():
    ends = {name: value for name, value in LINK.items() if name != "distance_m"}
    found_m = pl.distance_for_loss(
        pl.with_clutter(pl.free_space), loss_db=125, location_probability_percent=95, **ends
    )
    clutter_db = pl.p2108_clutter(frequency_mhz=3500, distance_m=found_m, location_percent=5)
    assert pl.free_space(distance_m=found_m, **ends) + clutter_db == pytest.approx(125)


def test_a_variant_keeps_its_options_under_clutter():
    variant = pl.with_clutter(pl.Variant(pl.p452, edition=18), ends=2)
    assert str(variant) == "p452 clutter=2 edition=18"
    assert variant(**LINK) == pl.with_clutter(pl.p452, ends=2)(**LINK, edition=18)


def test_clutter_over_terrain_needs_a_distance():
    profile = pl.Profile(distance_m=[0, 500, 1000, 1500, 2000], height_m=[0, 5, 9, 2, 0])
    cluttered = pl.with_clutter(pl.Variant(pl.p452_terrain, profile=profile))
    with pytest.raises(ValueError, match="needs distance_m"):
        cluttered(frequency_mhz=3500, tx_height_m=30, rx_height_m=10)
