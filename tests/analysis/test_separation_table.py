import math

import pandas as pd
import pytest

import pathloss_core as pl
from pathloss_core import link_budget, separation_table

RECEIVER = {
    "bandwidth_mhz": 10,
    "victim_bandwidth_mhz": 1,
    "noise_figure_db": 7,
    "i_over_n_db": -10,
}
LINK = {"frequency_mhz": 3600, "tx_height_m": 25, "rx_height_m": 1.5}


def test_the_budget_adds_every_term():
    terms = {"out_of_block_db": 40, "victim_gain_dbi": 15, "discrimination_db": 3}
    budget = link_budget(eirp_dbm=60, entry_loss_db=12, **terms, **RECEIVER)
    # 1 MHz at 290 K holds -113.98 dBm, and a tenth of the interferer's power falls into it.
    expected_db = 60 - 40 - 10 + 15 - 3 - 12 + 113.98 - 7 + 10
    assert budget.required_loss_db.item() == pytest.approx(expected_db, abs=0.01)


def test_a_wider_victim_has_more_noise_and_no_more_interference():
    budget = link_budget(eirp_dbm=60, **{**RECEIVER, "victim_bandwidth_mhz": [10, 100]})
    assert budget.required_loss_db.diff().iloc[1] == pytest.approx(-10)


def test_a_series_keeps_its_index_and_two_must_share_it():
    eirp_dbm = pd.Series({"macrocell": 63, "terminal": 23})
    assert list(link_budget(eirp_dbm=eirp_dbm, **RECEIVER).index) == ["macrocell", "terminal"]
    with pytest.raises(ValueError, match="share one index"):
        link_budget(eirp_dbm=eirp_dbm, victim_gain_dbi=eirp_dbm[::-1], **RECEIVER)


@pytest.mark.parametrize(
    "bad", [{"bandwidth_mhz": 0}, {"out_of_block_db": -45}, {"i_over_n_db": math.nan}]
)
def test_an_impossible_term_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        link_budget(eirp_dbm=60, **{**RECEIVER, **bad})


def test_free_space_agrees_with_the_closed_form_and_the_horizon_with_the_rule_of_thumb():
    row = separation_table("free_space", loss_db=120, **LINK).iloc[0]
    assert row.distance_m == pytest.approx(1e6 * 299.792458 / 3600 / (4 * math.pi), rel=2e-3)
    assert row.horizon_m == pytest.approx(4120 * (25**0.5 + 1.5**0.5), rel=2e-3)
    assert (row.loss_db, row.in_range) == (pytest.approx(120), True)


def test_a_share_of_locations_needs_a_published_spread_unless_there_is_no_clutter():
    models = ["free_space", "extended_hata", "ecc33"]
    median = separation_table(models, loss_db=140, **LINK)
    protected = separation_table(models, loss_db=140, location_probability_percent=95, **LINK)
    same, longer, unknown = protected.distance_m / median.distance_m
    assert same == 1 and longer > 1 and math.isnan(unknown)
    assert not median.in_range[1]


def test_the_share_of_time_reaches_only_the_models_that_leave_it_open():
    models = [pl.free_space, pl.p452, pl.Variant(pl.p452, time_percent=50)]
    usual, rare = (separation_table(models, loss_db=170, time_percent=t, **LINK) for t in (50, 1))
    assert list(rare.distance_m > usual.distance_m) == [False, True, False]


def test_a_loss_that_is_never_reached_gives_infinity_and_several_links_are_refused():
    assert separation_table("free_space", loss_db=300, **LINK).distance_m.item() == math.inf
    with pytest.raises(ValueError, match="loss_db must be one number"):
        separation_table("free_space", loss_db=[100, 110], **LINK)
