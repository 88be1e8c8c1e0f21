"""The terrain report, on few radials. Any ground but matplotlib's sample is invented."""

import json

import numpy as np
import pytest
import rasterio
from notebook_runs import ignored_parameters, results, run_cells
from pathloss_core.studies import terrain

import pathloss_core as pl
from pathloss_core.authoring import outputs, report


@pytest.fixture(autouse=True)
def without_reference_tables(monkeypatch):
    """The tests of verification run them, and they would take most of the time here."""
    monkeypatch.setattr(report.Report, "checks", lambda self: None)


@pytest.fixture
def shore(tmp_path):
    """A site on a tile of hills that fall to the sea in the west, where there is no tile."""
    east = np.arange(1201)
    height_m = np.maximum(0, 3 * (east - 30) + 40 * np.sin(east / 4)).clip(max=200)
    np.tile(height_m, (1201, 1)).astype(">i2").tofile(tmp_path / "N50E006.hgt")
    return {"elevation": [str(tmp_path)], "tx_lat": "50.5", "tx_lon": "6.05", "radials": "4"}


@pytest.fixture
def profile(tmp_path):
    rows = [f"{km},{300 * (km == 7)},{10 * (km < 3)},{'B' if km > 9 else 'A1'}" for km in range(21)]
    path = tmp_path / "path.csv"
    path.write_text("\n".join(["distance_km,height_m,clutter_height_m,zone", *rows]))
    return str(path)


def findings(shown):
    return next(text for kind, text in shown if kind == "findings")


def test_every_parameter_takes_effect(shore, profile, tmp_path_factory):
    changes = {
        "frequency_mhz": "700",
        "tx_height_m": "60",
        "rx_height_m": "10",
        "time_percent": "1",
        "required_loss_db": "120",
        "edition": "16",
        "delta_n": "90",
        "n0": "380",
        "profile": profile,
        "tx_lat": "50.51",
        "tx_lon": "6.055",
        "radius_m": "2000",
        "radials": "5",
        "step_m": "200",
    }
    usual = {**shore, "radius_m": "3000"}
    in_pairs_or_below = ["elevation", "rx_lat", "rx_lon", "height_unit", "zero_is_sea", "sea_tiles"]
    assert ignored_parameters("terrain", changes, **usual) == in_pairs_or_below
    assert results("terrain", **usual, rx_lat="50.52", rx_lon="6.1") != results("terrain", **usual)
    with pytest.raises(ValueError, match=r"add N50E005\.hgt"):
        run_cells("terrain", **shore)
    to_the_west = {**shore, "rx_lat": "50.5", "rx_lon": "5.9", "sea_tiles": ["N50E005"]}
    zones = [
        run_cells("terrain", **to_the_west, zero_is_sea=each)[0]["path"].zone
        for each in ("false", "true")
    ]
    assert 0 < (zones[0] == "sea").sum() < (zones[1] == "sea").sum()

    file = tmp_path_factory.mktemp("feet") / "ground.tif"
    grid = {"crs": 4326, "transform": rasterio.Affine(0.5, 0, 5.5, 0, -0.5, 51)}
    with rasterio.open(file, "w", height=2, width=2, count=1, dtype="int16", **grid) as raster:
        raster.write(np.full((1, 2, 2), 1000, "int16"))
    names, _ = run_cells("terrain", **{**usual, "elevation": [str(file)]}, height_unit="ft")
    assert names["path"].height_m[0] == pytest.approx(304.8)


def test_the_sample_ground_lies_as_matplotlib_draws_it():
    from matplotlib import cbook

    with cbook.get_sample_data("jacksboro_fault_dem.npz") as sample:
        northern_row_m = sample["elevation"][0]
    ground, _ = terrain.ground_and_site([], None, None)
    ends = {"tx_lat": 36.7325, "tx_lon": -84.41375 + 1 / 2400, "rx_lat": 36.7, "rx_lon": -84.3}
    assert pl.profile_between(ground, **ends).height_m[0] == northern_row_m[0]


def test_the_zone_and_the_profile_are_published(monkeypatch, tmp_path):
    kept = {}
    monkeypatch.setattr(outputs, "keep_text", kept.__setitem__)
    names, shown = run_cells("terrain", radials="8")
    zone = json.loads(kept["zone.geojson"])["features"][0]["properties"]
    assert f"a zone of {zone['area_km2']:.1f} km²" in findings(shown)
    (tmp_path / "again.csv").write_text(kept["profile.csv"])
    again = pl.read_profile(tmp_path / "again.csv")
    np.testing.assert_allclose(again.height_m, names["path"].height_m, atol=1e-6)


def test_a_profile_alone_gives_a_path_and_no_map(profile):
    names, shown = run_cells("terrain", profile=profile, required_loss_db="150")
    beyond_m = pl.distance_for_loss(names["at_time"][0], loss_db=150, **names["link"])
    assert 7000 < beyond_m < 8000  # behind the hill
    assert f"from {beyond_m / 1000:.3g} km to the end" in findings(shown)
    assert "km²" not in "".join(text for _, text in shown)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"required_loss_db": "200"}, "A smooth Earth gives the whole map"),
        ({"required_loss_db": "20"}, "a zone of 0.0 km²"),
        ({"frequency_mhz": "26000"}, "cannot be compared"),
    ],
)
def test_the_findings_hold_at_the_extremes(typed, said):
    text = findings(run_cells("terrain", radials="4", **typed)[1])
    assert said in text
    assert "nan" not in text
    assert "inf" not in text


def test_a_circle_that_covers_the_map_is_not_said_to_hold_the_zone():
    names, shown = run_cells("terrain", radials="4", required_loss_db="200")
    assert names["varied"]["Zone outside the circle (km²)"].isna().all()
    assert "only a larger map can show" in "".join(text for _, text in shown)


def test_a_case_outside_its_models_range_is_left_out():
    cases = run_cells("terrain", radials="4", frequency_mhz="150", time_percent="0.1")[0]["varied"]
    assert "Transmitter twice as high" in cases.index
    assert not {"Half the frequency", "P.1812 for the zone"} & set(cases.index)


def test_a_hilltop_is_among_the_sites_tried():
    ratios = run_cells("terrain", radials="24")[0]["varied"]["Zone / circle"]
    assert "highest ground" in ratios.idxmax()


def test_ground_that_may_be_sea_is_named_in_the_findings(shore):
    for zero_is_sea in (False, True):
        _, shown = run_cells("terrain", **shore, radius_m="3000", zero_is_sea=str(zero_is_sea))
        assert ("if that is sea" in findings(shown)) != zero_is_sea


def test_what_would_go_unused_is_refused(profile, shore):
    for typed, message in (
        ({"profile": profile, "radius_m": "5000"}, "radius_m is for cutting ground"),
        ({"elevation": shore["elevation"]}, "both tx_lat and tx_lon"),
        ({"rx_lat": "36.6"}, "both rx_lat and rx_lon"),
        ({"zero_is_sea": "true"}, "zero_is_sea is for your own elevation files"),
        ({"tx_lat": "50", "tx_lon": "6"}, "outside the sample ground"),
    ):
        with pytest.raises(ValueError, match=message):
            run_cells("terrain", **typed)
