"""The model's 10 % loss against the measured one, on synthetic data with a known spread."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pathloss_core as pl

GEOMETRY = ["frequency_mhz", "distance_m", "tx_height_m", "rx_height_m"]
C1 = pl.Variant(pl.winner2, scenario="C1", condition="NLOS")  # Its deviation is 8 dB.
Z_90 = stats.norm.ppf(0.9)


def spread_around_the_model(sigma_db, rows=20_000):
    data = pl.synthetic_drive(rows)
    shadowing_db = np.random.default_rng(3).normal(0, sigma_db, rows)
    return data.assign(loss_db=C1.evaluate(**data[GEOMETRY]).loss_db + shadowing_db)


@pytest.mark.parametrize("sigma_db", [4, 8, 14])
@pytest.mark.parametrize("noise_floor_db", [None, 135])
def test_the_tail_shows_a_spread_that_the_model_lacks(sigma_db, noise_floor_db):
    table = pl.score(spread_around_the_model(sigma_db), C1, noise_floor_db=noise_floor_db)
    assert table.tail_bias_db[0] == pytest.approx(Z_90 * (sigma_db - 8), abs=0.4)
    assert any("Unsafe" in note for note in table.attrs["notes"]) == (sigma_db == 14)


def test_the_censored_tail_agrees_with_scipys_kaplan_meier_estimate():
    data = spread_around_the_model(10, rows=700)
    model_p10_db = C1.evaluate(**data[GEOMETRY]).loss_db - 8 * Z_90
    sample = stats.CensoredData.right_censored(
        data.loss_db.clip(upper=130) - model_p10_db, data.loss_db >= 130
    )
    cdf = stats.ecdf(sample).cdf
    expected_db = -cdf.quantiles[cdf.probabilities >= 0.1][0]
    assert pl.score(data, C1, noise_floor_db=130).tail_bias_db[0] == pytest.approx(expected_db)


def test_each_site_counts_once_in_the_tail():
    data = spread_around_the_model(8, rows=1000)
    other = data.assign(site="other", loss_db=data.loss_db - 9)
    once, often = pd.concat([data, other]), pd.concat([data] * 9 + [other])
    assert pl.score(often, C1).tail_bias_db[0] == pytest.approx(pl.score(once, C1).tail_bias_db[0])
    by_site = pl.score(often, C1, by="site").set_index("site").tail_bias_db
    assert by_site["other"] - by_site["synthetic"] == pytest.approx(9)


def test_bins_count_by_their_samples_and_one_at_the_floor_is_left_out():
    bins = pl.synthetic_drive(3).assign(samples=[10, 30, 50], std_db=8.0)
    model_p10_db = C1.evaluate(**bins[GEOMETRY]).loss_db - 8 * Z_90
    table = pl.score(bins.assign(p10_db=model_p10_db - [2, 6, np.nan]), C1)
    assert table.tail_bias_db[0] == pytest.approx(5)
    assert np.isnan(pl.score(bins, C1).tail_bias_db[0])


def test_a_model_without_a_deviation_has_no_tail(pathloss, tmp_path):
    pl.synthetic_drive(100).to_csv(tmp_path / "drive.csv", index=False)
    words = ["score", "drive.csv", "--model", "free_space", "--model", "extended_hata"]
    hata, free_space = json.loads(pathloss(*words, "--json")[1])["scores"]
    assert free_space["tail_bias_db"] is None
    assert f"{abs(hata['tail_bias_db']):.1f}" in pathloss(*words)[1].splitlines()[1]
