"""What the reference tables of P.1411 and P.2109 leave open."""

import numpy as np
import pytest
from helpers import LINK, loss

import pathloss_core as pl

STREET = {"frequency_mhz": 1000, "tx_height_m": 2, "rx_height_m": 2}


@pytest.mark.parametrize(
    ("percent", "in_sight_db", "out_of_sight_db", "corner_m"),
    [(1, -11.3, -16.3, 976), (10, -7.9, -9.0, 276), (90, 10.6, 9.0, 16), (99, 20.3, 16.3, 10)],
)
def test_table_9_of_p1411(percent, in_sight_db, out_of_sight_db, corner_m):
    def excess_db(distance_m, **options):
        link = {**STREET, "distance_m": distance_m}
        at_percent_db = pl.p1411_street_level(**link, location_percent=percent)
        return at_percent_db - pl.p1411_street_level(**link, **options)

    assert excess_db(5) == pytest.approx(in_sight_db, abs=0.05)
    assert excess_db(2000) == pytest.approx(out_of_sight_db, abs=0.05)
    assert excess_db(corner_m - 0.5, corner_m=3000) == pytest.approx(in_sight_db, abs=0.05)
    assert excess_db(corner_m + 1, corner_m=3000) > in_sight_db + 0.3


def test_edition_13_is_the_default_and_no_program_confirms_it():
    describe = pl.p1411_below_rooftop.describe
    assert (describe().evidence, describe(edition=12).evidence) == ("documented", "verified")
    assert "P.1411-13" in describe().source
    assert loss(pl.p1411_below_rooftop, edition=11) == loss(pl.p1411_below_rooftop, edition=12)


def test_the_reach_shortens_at_the_top_of_the_band():
    link = {**STREET, "frequency_mhz": [82_000, 83_000, 160_000], "condition": "LOS"}
    assert pl.p1411_below_rooftop.valid(**link, distance_m=600).tolist() == [True, False, False]
    assert pl.p1411_below_rooftop.valid(**link, distance_m=400).tolist() == [True, True, False]


def test_a_combination_without_a_formula_is_refused():
    with pytest.raises(ValueError, match="no such formula"):
        pl.p1411_over_rooftop(**LINK, environment="urban_low_rise")
    with pytest.raises(ValueError, match="already includes clutter"):
        pl.with_clutter(pl.p1411_street_level)


def test_draws_keep_above_free_space_and_a_share_is_never_applied_twice():
    link, rng = {**STREET, "distance_m": 25}, np.random.default_rng(0)
    drawn_db = pl.draw_loss(pl.p1411_below_rooftop, rng=rng, size=2000, **link)
    assert drawn_db.min() > pl.free_space(**link)
    with pytest.raises(ValueError, match="leave it out"):
        pl.draw_loss(pl.p1411_below_rooftop, rng=rng, location_percent=10, **link)


def test_building_entry_is_an_added_loss(pathloss, refused):
    assert "p2109_building_entry" not in pl.MODELS
    assert "15.7" in pathloss("loss", "p2109_building_entry", "3.6GHz")[1]
    assert "added loss" in refused("report", "comparison", "-p", "models=p2109_building_entry")
