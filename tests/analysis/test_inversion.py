import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from helpers import LINK, every_variant, loss

import pathloss_core as pl

ENDS = {name: value for name, value in LINK.items() if name != "distance_m"}
extrapolating = pytest.mark.filterwarnings("ignore::pathloss_core.ValidityWarning")


def test_free_space_has_a_closed_form():
    loss_db = np.array([[60.0, 100], [140, 170]])
    expected_m = 1000 * 10 ** ((loss_db - 32.44 - 20 * np.log10(3500)) / 20)
    np.testing.assert_allclose(
        pl.distance_for_loss(pl.free_space, loss_db=loss_db, frequency_mhz=3500),
        expected_m,
        rtol=1e-9,
    )


@extrapolating
@pytest.mark.parametrize("variant", list(every_variant()), ids=str)
def test_the_loss_holds_from_that_distance_on_and_not_from_nearer(variant):
    keywords = {**ENDS, **variant.options}
    targets_db = loss(variant.model, **{**keywords, "distance_m": [700, 30_000]})
    found_m = pl.distance_for_loss(
        variant.model, loss_db=targets_db, max_distance_m=200_000, **keywords
    )
    for target_db, distance_m in zip(targets_db, found_m, strict=True):
        beyond_m = np.geomspace(distance_m, 200_000, 3000)
        assert loss(variant.model, distance_m=beyond_m, **keywords).min() >= target_db - 1e-6
        assert loss(variant.model, distance_m=distance_m * (1 - 1e-6), **keywords) < target_db


@extrapolating
def test_a_dip_gives_the_last_crossing():
    link = {"frequency_mhz": 3500, "tx_height_m": 10, "rx_height_m": 1.5, "time_percent": 0.01}
    distance_m = np.geomspace(1000, 300_000, 5000)
    curve_db = pl.p452(distance_m=distance_m, **link)
    peak = np.flatnonzero(np.diff(curve_db) < 0)[0]
    target_db = (curve_db[peak] + curve_db[peak:].min()) / 2
    found_m = pl.distance_for_loss(pl.p452, loss_db=target_db, **link)
    assert found_m == pytest.approx(distance_m[curve_db < target_db][-1], rel=0.002)
    assert found_m > distance_m[peak]


def test_a_loss_inside_a_step_gives_the_steps_distance():
    link = {**ENDS, "scenario": "D1", "condition": "LOS"}
    breakpoint_m = 4 * 30 * 2 * 3500 / 300
    inside_db = pl.winner2(distance_m=[breakpoint_m - 1e-6, breakpoint_m], **link).mean()
    assert pl.distance_for_loss(pl.winner2, loss_db=inside_db, **link) == pytest.approx(
        breakpoint_m
    )


def test_never_reached_and_always_exceeded():
    with pytest.raises(ValueError, match=r"loss_db=400 is never reached.*20000 km"):
        pl.distance_for_loss(pl.free_space, loss_db=[100, 400], **ENDS)
    assert list(
        pl.distance_for_loss(pl.free_space, loss_db=[10, 400], unreached="inf", **ENDS)
    ) == [0, np.inf]
    with pytest.raises(ValueError, match="loss_db=nan"):
        pl.distance_for_loss(pl.free_space, loss_db=np.nan, **ENDS)


def test_other_keywords_broadcast_and_keep_their_units_and_index():
    heights_m, link = np.array([[20.0], [40]]), {"frequency_mhz": 3.5 * u.GHz, "rx_height_m": 2}
    found_m = pl.distance_for_loss(
        pl.winner2, loss_db=[130, 140, 150], tx_height_m=heights_m, **link
    )
    np.testing.assert_allclose(
        pl.winner2(distance_m=found_m, tx_height_m=heights_m, **link), [[130, 140, 150]] * 2
    )
    assert list(
        pl.distance_for_loss(pl.winner2, loss_db=pd.Series([130], index=["a"]), **ENDS).index
    ) == ["a"]


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (pl.winner2, {"scenario": "B1", "side_street_m": 100}),
        (pl.winner2, {"scenario": "C4", "indoor_distance_m": 10}),
        (pl.p452, {"rx_clutter_height_m": 20, "rx_clutter_distance_m": 20}),
    ],
)
def test_models_that_are_undefined_on_very_short_paths(model, options):
    target_db = model(**LINK, **options)
    assert pl.distance_for_loss(model, loss_db=target_db, **ENDS, **options) == pytest.approx(1000)


def test_a_result_out_of_range_warns_once():
    with pytest.warns(pl.ValidityWarning, match="distance_m") as caught:
        pl.distance_for_loss(pl.winner2, loss_db=[190, 200], **ENDS)
    assert len(caught) == 1


def test_a_location_probability_adds_the_shadowing_margin():
    with_margin_m = pl.distance_for_loss(
        pl.winner2, loss_db=130, location_probability_percent=95, **ENDS
    )
    assert loss(pl.winner2, distance_m=with_margin_m) == pytest.approx(130 + 1.644854 * 8)
