"""Scoring and calibrating over synthetic hills, against models called one path at a time."""

import json
import pickle

import numpy as np
import pytest
from helpers import ROOT
from synthetic_route import EAST, HILLS_M, MAST, one_by_one_db, route_over, write_raster

import pathloss_core as pl

TERRAIN = {"step_m": 200, "clutter_height_m": 10}
FLAGS = ["--step-m", "200", "--clutter-height-m", "10"]


@pytest.fixture(scope="module")
def hills(tmp_path_factory):
    return write_raster(tmp_path_factory.mktemp("ground") / "hills.tif", HILLS_M)


@pytest.fixture(scope="module")
def route(hills):
    return route_over(hills, offset_db=4)


@pytest.mark.parametrize(
    "variant",
    [
        pl.Variant(pl.p1812, time_percent=10),
        pl.Variant(pl.p452_terrain),
        pl.Variant(pl.p452_terrain, edition=16, rx_clutter_height_m=9, rx_clutter_distance_m=25),
    ],
    ids=str,
)
def test_each_row_gets_its_own_profile_from_its_own_mast(hills, route, variant):
    data = route[route.distance_m > 900].copy()
    data.loc[data.index[::2], ["tx_lat", "tx_height_m", "frequency_mhz"]] = 45.04, 40, 1800
    found = pl.residuals(data, variant, elevation=hills, **TERRAIN)
    np.testing.assert_allclose(found.predicted_db, one_by_one_db(variant, data, hills, **TERRAIN))


def test_the_terrain_models_are_ranked_beside_the_others(hills, route):
    table = pl.score(route, elevation=hills, **TERRAIN).set_index("model")
    assert table.loc["p1812", ["bias_db", "rmse_high_db"]].tolist() == pytest.approx([-4, 4])
    assert "p452_terrain" in table.index
    assert any("P.452 assumes a smooth Earth" in note for note in table.attrs["notes"])
    others = table.drop(["p1812", "p452_terrain"])
    assert others.rmse_db.tolist() == pl.score(route).rmse_db.tolist()


def test_cells_the_noise_floor_and_the_tail_work_over_terrain(hills):
    data = route_over(hills, rows=600).assign(cell=["a", "b"] * 300)
    data["loss_db"] += np.random.default_rng(0).normal(0, 8, 600) + np.tile([0, 6], 300)
    floor_db = data.loss_db.quantile(0.7)
    keywords = {"by": "cell", "noise_floor_db": floor_db, "elevation": hills, **TERRAIN}
    table = pl.score(data, "p1812 location_sigma_db=2", **keywords)
    assert table.bias_db.tolist() == pytest.approx([0, -6], abs=1.2)
    assert table.tail_bias_db.tolist() == pytest.approx([7.7, 1.7], abs=1.5)


def test_the_effective_height_goes_to_the_models_without_a_profile(hills, route):
    ground = pl.Ground(hills, **TERRAIN)
    drop_m = ground.heights_m(45, -30) - ground.heights_m(route.rx_lat, route.rx_lon)
    raised = route.assign(tx_height_m=25 + drop_m.clip(0))
    assert drop_m.min() < 0 < drop_m.max()
    models = ["p1812", "extended_hata"]
    table = pl.score(route, models, elevation=ground, effective_height=True)
    assert table.bias_db.tolist() == pytest.approx([-4, pl.score(raised, models[1]).bias_db[0]])


def test_the_antennas_of_an_uplink_stay_in_their_places(hills, route):
    ends = {"tx": "rx", "rx": "tx"}
    uplink = route.rename(columns=lambda name: ends.get(name[:2], name[:2]) + name[2:])
    with pytest.warns(pl.MeasurementWarning, match="uplink"):
        assert pl.score(uplink, "p1812", elevation=hills, **TERRAIN).rmse_db[0] == pytest.approx(4)


def test_land_cover_gives_each_receiver_its_clutter(hills, route, tmp_path):
    cover = write_raster(tmp_path / "cover.tif", np.where(EAST > 0, 50, 30).astype("uint8"))
    found = pl.residuals(route, "p1812", elevation=hills, land_cover=cover)
    assert set(found[found.rx_lon > -29.999].rx_clutter_height_m) == {10}
    assert set(found[found.rx_lon < -30.001].rx_clutter_height_m) == {0}


def test_rows_without_a_profile_are_left_out_for_every_model(hills, route):
    data = route.copy()
    data.loc[:2, "rx_lat"] = np.nan, 46, 46
    data.loc[3:4, ["rx_lat", "rx_lon"]] = [[45, -30], [0, 0]]
    with pytest.warns(pl.MeasurementWarning) as caught:
        table = pl.score(data, ["p1812", "free_space"], elevation=hills, **TERRAIN)
    missing, at_mast, far, outside = (str(each.message) for each in caught)
    assert "1 of 60 rows" in missing and "position is missing" in missing
    assert "transmitter's position" in at_mast
    assert "km apart" in far
    assert "2 of 60 rows" in outside and "hills.tif" in outside
    assert table.rmse_db.tolist() == pytest.approx([4, pl.score(data[5:], "free_space").rmse_db[0]])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda data: data.drop(columns="tx_lat"), "transmitter's position.*--tx-lat"),
        (lambda data: data.drop(columns=["rx_lat", "rx_lon"]), "each receiver's position"),
        (lambda data: data.assign(tx_lat=46), "no row has a terrain profile.*hills.tif"),
    ],
)
def test_measurements_that_cannot_be_placed_are_refused(hills, route, change, cause):
    with pytest.raises(ValueError, match=cause):
        pl.score(change(route), elevation=hills)


def test_no_terrain_option_is_ignored(hills, route):
    for keywords in ({"clutter_height_m": 0}, {"effective_height": True}, {"models": "p1812"}):
        with pytest.raises(ValueError, match=r"give elevation \(--elevation\)"):
            pl.score(route, **keywords)
    with pytest.raises(TypeError, match="clutter_height_m"):
        pl.score(route, elevation=hills, clutter_height=10)
    with pytest.raises(ValueError, match="does not use the terrain"):
        pl.calibrate(route, elevation=hills)
    with pytest.warns(pl.MeasurementWarning, match="change no loss"):
        pl.score(route, "free_space", elevation=hills)
    with pytest.warns(pl.MeasurementWarning, match="taken as bare"):
        pl.score(route, "p1812", elevation=hills)


def test_a_model_calibrated_over_terrain_is_saved_and_scored_again(hills, route, tmp_path):
    fit = pl.calibrate(route, "offset_slope", model="p1812", elevation=hills, **TERRAIN)
    assert list(fit.parameters.values()) == pytest.approx([4, 0], abs=1e-9)
    fit.save(tmp_path / "fit.json")
    assert json.loads((tmp_path / "fit.json").read_text())["version"] == 3
    for copy in (pl.load_model(tmp_path / "fit.json"), pickle.loads(pickle.dumps(fit))):
        (row,) = pl.score(route, copy, elevation=hills, **TERRAIN).itertuples()
        assert (row.rmse_db, row.in_range_percent) == pytest.approx((0, 100), abs=1e-9)
    alone_db = one_by_one_db(pl.Variant(fit), route[:5], hills, **TERRAIN)
    assert alone_db == pytest.approx(route.loss_db[:5].tolist())
    link = {"frequency_mhz": 3600, "tx_height_m": 25, "rx_height_m": 1.5, "radials": 4}
    maps = [
        pl.loss_map(m, hills, radius_m=2000, **MAST, **link, **TERRAIN) for m in (fit, pl.p1812)
    ]
    np.testing.assert_allclose(maps[0].loss_db - maps[1].loss_db, 4)
    with pytest.warns(pl.MeasurementWarning, match="calibrated with clutter_height_m=10"):
        pl.score(route, fit, elevation=hills, step_m=200, clutter_height_m=5)

    again = pl.calibrate(route, "offset", model=fit, elevation=hills, **TERRAIN)
    again.save(tmp_path / "again.json")
    assert pl.load_model(tmp_path / "again.json", base=fit).parameters == again.parameters
    with pytest.raises(ValueError, match="does not give the losses"):
        pl.load_model(tmp_path / "again.json", base=pl.p1812)


def test_a_fit_at_effective_heights_asks_for_them_again(hills, route):
    fit = pl.calibrate(route, "offset", model="sui", elevation=hills, effective_height=True)
    table = pl.score(route, fit, elevation=hills, effective_height=True)
    assert table.bias_db[0] == pytest.approx(0, abs=1e-9)
    with pytest.warns(pl.MeasurementWarning, match="with effective_height.* with no terrain"):
        pl.score(route, fit)


def test_a_fit_without_terrain_is_saved_as_earlier_releases_read_it(route, tmp_path):
    pl.calibrate(route, "offset", model="sui").save(tmp_path / "fit.json")
    content = json.loads((tmp_path / "fit.json").read_text())
    assert content["version"] == 1
    assert "terrain" not in content


def test_the_commands_work_over_terrain(pathloss, refused, hills, route, tmp_path):
    route.drop(columns=list(MAST)).to_csv(tmp_path / "route.csv", index=False)
    words = ["route.csv", "--tx-lat", "45", "--tx-lon=-30", "--elevation", hills, *FLAGS]
    assert pathloss("calibrate", *words, "--model", "p1812", "--save", "fit.json")[0] == 0
    models = ["--model", "p1812", "--model", "fit.json"]
    status, output, said = pathloss("score", *words, *models, "--json")
    assert status == 0
    assert "terrain: hills.tif" in said
    biases_db = [each["bias_db"] for each in json.loads(output)["scores"]]
    assert biases_db == pytest.approx([0, -4], abs=1e-6)
    assert "would be overwritten" in refused("score", *words, "--csv", hills)
    assert "--elevation" in refused("score", "route.csv", "--model", "fit.json")


def test_a_model_saved_in_format_3_opens(hills, route):
    fit = pl.load_model(ROOT / "tests" / "stored" / "calibrated_v3.json")
    assert pl.score(route, fit, elevation=hills, **TERRAIN).rmse_db[0] == pytest.approx(0, abs=1e-6)


def test_the_progress_bar_counts_the_rows(hills, route, capsys):
    pl.score(route, "p1812", elevation=hills, progress=True, **TERRAIN)
    assert "/60 " in capsys.readouterr().err
