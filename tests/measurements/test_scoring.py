"""Scoring and calibration, on synthetic data whose parameters are known."""

import csv
import hashlib
import io
import json
import pickle
import shutil

import numpy as np
import pandas as pd
import pytest
from helpers import LINK, ROOT, visible_text
from invented_logs import LOGS
from scipy import stats

import pathloss_core as pl
from pathloss_core.measurements import synthetic
from pathloss_core.measurements.averaging import local_means
from pathloss_core.measurements.campaigns import campaigns
from pathloss_core.measurements.censoring import CensoredFit

GEOMETRY = ["frequency_mhz", "distance_m", "tx_height_m", "rx_height_m"]
HATA = pl.Variant(pl.extended_hata, environment="suburban")


@pytest.fixture
def drive():
    return pl.synthetic_drive()


@pytest.fixture
def drive_file(drive, tmp_path):
    drive.to_csv(tmp_path / "drive.csv", index=False)
    return "drive.csv"


def around(variant, data, error_db):
    return data.assign(loss_db=variant.evaluate(**data[GEOMETRY]).loss_db - error_db)


def test_the_statistics_of_known_errors(drive):
    data = around(HATA, drive.iloc[:4], np.array([-1, 1, 3, 5]))
    (row,) = pl.score(data, [HATA]).itertuples()
    assert (row.bias_db, row.deviation_db, row.rmse_db, row.mae_db) == pytest.approx(
        (2, 5**0.5, 3, 2.5)
    )
    assert (row.in_range_percent, row.evidence) == (0, "verified")


def test_bins_score_like_the_samples_that_they_hold(drive):
    data = drive.assign(distance_m=drive.distance_m.round(-2))
    groups = data.groupby(GEOMETRY).loss_db
    bins = groups.agg(
        loss_db="mean", samples="size", std_db=lambda each: each.std(ddof=0)
    ).reset_index()
    binned, single = pl.score(bins, environment="suburban"), pl.score(data)
    columns = ["label", "bias_db", "deviation_db", "rmse_db", "in_range_percent"]
    pd.testing.assert_frame_equal(binned[columns], single[columns])
    assert "mae_db" not in binned


def test_hill_sites_are_scored_at_their_effective_height():
    assert campaigns()["ntia_slc_citycreek"].rows.tx_height_m.min() == 492.1


def test_a_bare_model_stands_for_its_variants_in_the_environment(drive):
    assert list(pl.score(drive, ["extended_hata"]).options) == ["environment=suburban"]
    assert len(pl.score(drive, [pl.sui])) == 3


def test_a_model_that_is_undefined_for_the_data_is_left_out_with_a_note(drive):
    table = pl.score(drive.assign(rx_height_m=1.0), environment="urban")
    assert "WINNER II C2 NLOS" in set(table.label)
    assert any("WINNER II C2 LOS is left out" in note for note in table.attrs["notes"])


@pytest.mark.parametrize("noise_floor_db", [None, 138])
def test_intervals_cover_the_true_bias_although_samples_are_correlated(noise_floor_db):
    covered = 0
    for seed in range(60):
        data = pl.synthetic_drive(1000, seed)
        median_db = synthetic.LOSS_AT_1_KM_DB + 35 * np.log10(data.distance_m / 1000)
        data = around(HATA, data, median_db - data.loss_db + 2)
        (row,) = pl.score(data, [HATA], noise_floor_db=noise_floor_db).itertuples()
        covered += row.bias_low_db < 2 < row.bias_high_db
    # Intervals that took the samples for independent would cover about 35.
    assert 51 <= covered < 60


def test_leaders_that_differ_by_less_than_chance_are_said_to_tie(drive):
    near = pl.Variant(pl.cost231_hata, environment="suburban")
    midway_db = (
        HATA.evaluate(**drive[GEOMETRY]).loss_db - near.evaluate(**drive[GEOMETRY]).loss_db
    ) / 2
    data = around(HATA, drive, midway_db + np.random.default_rng(0).normal(0, 6, len(drive)))
    table = pl.score(data, [HATA, near, pl.free_space])
    assert list(table.ties_with_best) == [True, True, False]
    assert "cannot be told apart" in table.attrs["notes"][0]
    assert table.equals(pl.score(data, [HATA, near, pl.free_space]))
    assert not table.equals(pl.score(data, [HATA, near, pl.free_space], seed=1))


def test_the_censored_fit_agrees_with_scipys():
    values = np.random.default_rng(1).normal(3, 7, 500)
    censored = values > 5
    fit = CensoredFit(np.ones((500, 1)), np.minimum(values, 5), censored)
    expected = stats.norm.fit(stats.CensoredData.right_censored(np.minimum(values, 5), censored))
    assert (fit.coefficients[0], fit.sigma) == pytest.approx(expected, abs=1e-3)


def test_a_noise_floor_is_noticed_and_allowed_for():
    whole = pl.synthetic_drive(20_000)
    clipped = whole.assign(loss_db=whole.loss_db.clip(upper=130))
    with pytest.warns(pl.MeasurementWarning, match="look censored.*noise_floor_db"):
        assert pl.calibrate(clipped).parameters["exponent"] < 2.5
    assert pl.calibrate(clipped, noise_floor_db=130).parameters["exponent"] == pytest.approx(
        3.5, abs=0.1
    )
    columns = ["bias_db", "rmse_db", "mae_db"]
    recovered = pl.score(clipped, [HATA], noise_floor_db=130)[columns]
    np.testing.assert_allclose(recovered, pl.score(whole, [HATA])[columns], atol=0.3)


def test_local_means_average_power_and_keep_visits_apart():
    data = pd.DataFrame({"distance_m": [101.0, 103, 150, 102], "loss_db": [100.0, 110, 120, 130]})
    means = local_means(data, 10)
    assert list(means.distance_m) == [102, 150, 102]
    assert list(means.loss_db) == pytest.approx([100 - 10 * np.log10(0.55), 120, 130])


def test_local_means_of_a_scanner_whose_cells_take_turns():
    columns = {"distance_m": [101.0, 301, 103, 303, 150], "cell": list("babab")}
    means = local_means(pd.DataFrame({**columns, "loss_db": 120.0}), 10)
    assert list(zip(means.cell, means.distance_m, strict=True)) == [
        ("b", 102),
        ("a", 302),
        ("b", 150),
    ]


def test_the_example_gives_back_its_parameters(drive):
    model = pl.calibrate(drive)
    assert model.parameters["exponent"] == pytest.approx(synthetic.EXPONENT, abs=0.21)
    assert model.parameters["loss_at_1_km_db"] == pytest.approx(synthetic.LOSS_AT_1_KM_DB, abs=0.96)
    assert model.rmse_db == pytest.approx(synthetic.SIGMA_DB, abs=0.5)


def test_each_law_recovers_a_curve_of_its_own_kind(drive):
    decades = np.log10(drive.distance_m)
    at_1_m_db = 20 * np.log10(4 * np.pi * 3.6e9 / 299_792_458)
    close_in = pl.calibrate(drive.assign(loss_db=at_1_m_db + 28 * decades), "close_in")
    assert close_in.parameters == pytest.approx({"exponent": 2.8})
    bent_db = 100 + 20 * (decades - 2.7) + 25 * np.maximum(decades - 2.7, 0)
    dual = pl.calibrate(drive.assign(loss_db=bent_db), "dual_slope").parameters
    assert list(dual.values()) == pytest.approx([100, 2, 4.5, 10**2.7], rel=0.03)
    tilted = pl.calibrate(
        around(HATA, drive, -4 + 7 * (decades - 3)), "offset_slope", model=pl.extended_hata
    )
    assert tilted.parameters == pytest.approx({"offset_at_1_km_db": 4, "slope_db_per_decade": -7})


def test_the_left_out_error_exposes_a_route_whose_stretches_differ(drive):
    offsets_db = np.repeat([-10, 10, -10, 10, 0], len(drive) // 5)
    model = pl.calibrate(around(HATA, drive, offsets_db), "offset", model=HATA)
    # Leaving out one of five stretches moves the fitted offset away from it by a quarter.
    assert (model.rmse_db, model.held_out_rmse_db) == pytest.approx((80**0.5, 1.25 * 80**0.5))


@pytest.mark.parametrize("law", ["log_distance", "close_in", "dual_slope"])
def test_an_exponent_is_refused_on_a_short_span(drive, law):
    with pytest.raises(ValueError, match="span too little"):
        pl.calibrate(drive[drive.distance_m > 1300], law)


@pytest.mark.parametrize(
    ("law", "base"), [("dual_slope", None), ("offset", "p452 edition=17 time_percent=10")]
)
def test_a_calibrated_model_is_a_model_like_any_other(drive, tmp_path, law, base):
    model = pl.calibrate(drive, law, model=base)
    model.save(tmp_path / "fit.json")
    link = {"frequency_mhz": 3600, "distance_m": [200, 2000], "tx_height_m": 25, "rx_height_m": 1.5}
    for copy in (pl.load_model(tmp_path / "fit.json"), pickle.loads(pickle.dumps(model))):
        assert list(copy(**link)) == list(model(**link))
        assert (copy.evidence, copy.sigma(**link)[0]) == (
            "calibrated",
            pytest.approx(model.rmse_db),
        )
    with pytest.warns(pl.ValidityWarning, match="3600 MHz only"):
        model(**LINK)
    assert pl.score(drive, [model]).rmse_db[0] == pytest.approx(model.rmse_db)
    figure = pl.plot_losses([model, pl.free_space], **link)
    assert figure.legends[0].texts[0].get_text().startswith(model.title[:20])


def test_correcting_an_unconfirmed_model_does_not_confirm_it(drive):
    assert pl.calibrate(drive, "offset", model=pl.sakagami).evidence == "unconfirmed"


def test_a_model_saved_in_format_1_still_opens():
    model = pl.load_model(ROOT / "tests" / "stored" / "calibrated_v1.json")
    link = {"frequency_mhz": 3600, "distance_m": 1000, "tx_height_m": 25, "rx_height_m": 1.5}
    assert model(**link) == pytest.approx(HATA.evaluate(**link).loss_db + 2.5)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 4}, "version 4"),
        ({"format": "other"}, "not a pathloss-core calibrated model"),
        ({"parameters": {"offset_db": 1}}, "offset_at_1_km_db and slope_db_per_decade"),
        ({"sigma_db": "wide"}, "sigma_db"),
        ({"base_model": "hatta"}, "no model 'hatta'"),
    ],
)
def test_a_damaged_model_file_is_refused(tmp_path, change, cause):
    content = json.loads((ROOT / "tests" / "stored" / "calibrated_v1.json").read_text())
    (tmp_path / "fit.json").write_text(json.dumps(content | change))
    with pytest.raises(ValueError, match=f"fit.json: .*{cause}"):
        pl.load_model(tmp_path / "fit.json")


def test_the_command_prints_the_reading_and_the_ranking(pathloss, drive_file, drive):
    best = pl.score(drive).iloc[0]
    status, output, error = pathloss("score", drive_file)
    assert status == 0
    assert best.label in output.splitlines()[1]
    assert "loss_db: column 'loss_db', in dB" in error
    from_csv = next(csv.DictReader(io.StringIO(pathloss("score", drive_file, "--csv")[1])))
    from_json = json.loads(pathloss("score", drive_file, "--json")[1])["scores"][0]
    assert float(from_csv["rmse_db"]) == pytest.approx(from_json["rmse_db"]) == best.rmse_db


def test_the_command_asks_for_what_scoring_lacks(refused, drive, drive_file, tmp_path):
    drive[["distance_m", "loss_db"]].to_csv(tmp_path / "bare.csv")
    complaint = refused("score", "bare.csv", "--frequency-mhz", "3.6GHz")
    assert "--tx-height-m" in complaint
    assert "--environment" in complaint
    assert "--frequency-mhz" not in complaint
    assert "would be overwritten" in refused("score", drive_file, "--csv", drive_file)


def test_a_fit_from_the_command_line_can_be_scored_and_reported(pathloss, drive_file, tmp_path):
    assert "exponent = 3." in pathloss("calibrate", drive_file, "--save", "fit.json")[1]
    assert "calibrated" in pathloss("score", drive_file, "--model", "fit.json")[1]
    settings = ["-p", "models=fit.json,sui", "-p", "measurements={file: drive.csv, rows: 1-1000}"]
    assert pathloss("report", "comparison", *settings, "--format", "html")[0] == 0
    assert "On drive.csv, fit (calibrated) errs least" in visible_text(
        tmp_path / "reports" / "comparison.html"
    )


def test_the_reports_take_a_users_files(pathloss, drive, tmp_path):
    drive.assign(site="<b>$x$", cell=1).to_csv(tmp_path / "=1+1 $x$.csv", index=False)
    (tmp_path / "cells.csv").write_text("cell,lat,lon,azimuth,antenna\n1,45,-30,0,sector.msi\n")
    shutil.copy(LOGS / "antenna_pattern" / "sector.msi", tmp_path)
    runs = {
        "measurements": ["measurements==1+1 $x$.csv", "cells=cells.csv", "noise_floor_db=145"],
        "shootout": ["measurements={file: '=1+1 $x$.csv', cells: cells.csv}"],
    }
    for name, settings in runs.items():
        words = [word for setting in settings for word in ("-p", setting)]
        assert pathloss("report", name, *words, "--format", "html")[0] == 0
        text = visible_text(tmp_path / "reports" / f"{name}.html")
        assert "=1+1 $x$.csv" in text
        assert "<b>$x$" in text or name == "measurements"
        assert "where reflections make it unreliable" in text.partition("Figure 1.")[0]
        for file in ("cells.csv", "sector.msi"):
            assert hashlib.sha256((tmp_path / file).read_bytes()).hexdigest() in text
        assert str(tmp_path) not in text
    report = visible_text(tmp_path / "reports" / "measurements.html")
    assert "Map of the residuals" in report
    assert "at the noise floor count as lower bounds" in report


def test_a_bundled_campaign_can_be_scored_and_cannot_be_spoilt():
    campaign = pl.campaigns()["ntia_martin_acres_low"]
    scores = pl.score(campaign, [pl.extended_hata]).iloc[0]
    assert (scores.bias_db, scores.rmse_db) == pytest.approx((1.7, 4.0), abs=0.1)
    campaign.rows["loss_db"] += 10
    assert pl.campaigns()[campaign.name] != campaign
