from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import pathloss_core as pl
from pathloss_core.measurements.campaigns import read_campaign
from pathloss_core.measurements.pooling import campaign_table, pool_scores, score_campaigns

NOTTINGHAM = pl.campaigns()["ofcom_nottingham"]
URBAN = ["ntia_slc_browning", "ntia_slc_ensign", "korea_bundang_3400"]


@pytest.fixture
def own(tmp_path):
    pl.synthetic_drive()[::10].to_csv(tmp_path / "drive.csv", index=False)
    return read_campaign(tmp_path / "drive.csv")


def test_every_bundled_campaign_states_its_facts():
    table = campaign_table().set_index("campaign")
    assert len(table) == 16
    assert table.drop(columns="level_doubt_db").notna().all(axis=None)
    assert set(table.site_kind) == {"rooftop", "low mast", "hill", "indoor"}
    assert set(table.level) == {"supported", "undocumented", "doubtful"}
    assert set(table.place[table.level == "doubtful"]) == {"South Bend, Indiana", "Cinvestav"}
    assert list(table.index[table.gross_bias_only]) == ["its_colorado_plains_4595"]


# The expected values come from a separate calculation on the same bins.
@pytest.mark.parametrize(
    ("campaign", "model", "expected_db"),
    [
        (NOTTINGHAM, "extended_hata", [-15.9, 21.2]),
        (NOTTINGHAM.varied(tx_height_m=NOTTINGHAM.mast_height_m), "extended_hata", [-4.8, 15.1]),
        ("south_bend_bs3", "extended_hata", [-9.6, 12.0]),
        ("south_bend_bs4", "extended_hata", [-7.7, 12.7]),
        ("cinvestav_comms", "ieee80211_c", [-22.0]),
        ("cinvestav_library", "ieee80211_c", [-7.6]),
        ("cinvestav_sse", "ieee80211_c", [-18.2]),
    ],
)
def test_bias_and_rmse_on_the_bundled_campaigns(campaign, model, expected_db):
    (found_db,) = score_campaigns(campaign, model)[["bias_db", "rmse_db"]].to_numpy()
    assert found_db[: len(expected_db)] == pytest.approx(expected_db, abs=0.051)


def test_the_scores_are_those_of_score(own):
    columns = ["label", "bias_db", "rmse_db", "tail_bias_db", "in_range_percent"]
    for campaign in (own, NOTTINGHAM):
        found = pool_scores(score_campaigns(campaign, [pl.winner2, pl.sui]))
        expected = pl.score(campaign, [pl.winner2, pl.sui])
        pd.testing.assert_frame_equal(found[columns], expected[columns])


def test_a_dictionary_names_the_models():
    scores = score_campaigns(URBAN[0], {"low": "p1546 rx_clutter_height_m=15", "usual": pl.sui})
    assert scores.model.unique().tolist() == ["low", "usual"]


@pytest.mark.parametrize("equal_weight", ["site", "campaign", "sample"])
def test_what_counts_equally(equal_weight):
    scores = score_campaigns(URBAN, [pl.extended_hata])
    weights = {"site": [1, 1, 2], "campaign": [1, 1, 1], "sample": scores.samples}[equal_weight]
    pooled = pool_scores(scores, equal_weight=equal_weight).iloc[0]
    assert pooled.sites == 2
    assert pooled.bias_db == pytest.approx(np.average(scores.bias_db, weights=weights))
    assert pooled.rmse_db**2 == pytest.approx(np.average(scores.rmse_db**2, weights=weights))


def test_a_model_gains_nothing_by_missing_a_campaign():
    low = pl.campaigns()["korea_mokdong_3400"].varied(tx_height_m=0.5)
    scores = score_campaigns([URBAN[2], low], ["tr38901 scenario=UMa", pl.free_space])
    assert scores.refusal.notna().tolist() == [False, False, True, False]
    pooled = pool_scores(scores)
    assert pooled.model.tolist() == ["free_space", "tr38901"]
    assert np.isnan(pooled.rmse_db[1])


def test_the_rural_set_gives_a_bias_and_no_rmse():
    row = score_campaigns("its_colorado_plains_4595", [pl.free_space]).iloc[0]
    assert row.bias_db < 0
    assert np.isnan(row.rmse_db)


def test_an_offset_moves_the_bias_and_the_tail_alike(own):
    columns = ["bias_db", "tail_bias_db", "deviation_db"]
    for campaign in (own, NOTTINGHAM):
        before, after = (
            score_campaigns(campaign.varied(offset_db=each), [pl.extended_hata])[columns].iloc[0]
            for each in (0, 3)
        )
        assert (after - before).tolist() == pytest.approx([-3, -3, 0])


def test_distances_can_be_selected_and_weighted_equally(own):
    assert NOTTINGHAM.varied(between_m=(901.9, 1441.9)).rows.distance_m.tolist() == [901.9, 1115.8]
    assert score_campaigns(NOTTINGHAM.varied(between_m=(0, 500)), [pl.free_space]).empty
    assert own.varied(equal_bins=True).rows.samples.sum() == pytest.approx(len(own.bins))
    assert set(NOTTINGHAM.varied(equal_bins=True).rows.samples) == {1}


@pytest.mark.parametrize(
    ("options", "kind"),
    [
        ({"tx_height_m": 14}, "low mast"),
        ({"tx_height_m": 15}, "rooftop"),
        ({"tx_height_m": 100}, "hill"),
        ({"tx_height_m": 3, "environment": "indoor"}, "indoor"),
    ],
)
def test_a_users_site_takes_its_kind_from_its_height(tmp_path, options, kind):
    (tmp_path / "a.csv").write_text("distance_m,loss_db\n100,100\n200,110\n400,121\n")
    link = {"frequency_mhz": 3500, "rx_height_m": 1.5, "environment": "urban", **options}
    assert read_campaign(tmp_path / "a.csv", **link).site_kind == kind


def test_bad_input_names_its_cause():
    scores = score_campaigns(URBAN, [pl.sui])
    for call, cause in [
        (lambda: campaign_table("ofcom_notingham"), "Did you mean ofcom_nottingham"),
        (lambda: campaign_table([NOTTINGHAM, NOTTINGHAM]), "two campaigns are named"),
        (lambda: pool_scores(scores, "modle"), "no column 'modle'"),
        (lambda: pool_scores(scores, "model"), "several scores of one campaign"),
        (lambda: pool_scores(scores, equal_weight="cell"), "site, campaign or sample"),
        (lambda: NOTTINGHAM.varied(between_m=(5, 1)), "the shorter first"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()


def test_a_campaign_in_another_environment_is_another_campaign():
    nottingham = pl.campaigns()["ofcom_nottingham"]
    assert nottingham == nottingham.varied()
    assert nottingham != replace(nottingham, environment="urban")
