"""The terrain report, on few radials. Any ground but matplotlib's sample is invented."""

import json
import re

import numpy as np
import pytest
from invented_ground import EAST, level, write_over_tile, write_raster, write_tile
from notebook_runs import ignored_parameters, run_cells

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
    folder = tmp_path_factory.mktemp("layers")
    cover = str(write_over_tile(folder / "cover.tif", 50, west=6, south=50))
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
        "water": [str(write_over_tile(folder / "sea.tif", EAST < 0.04, west=6, south=50))],
        "zero_is_sea": "false",
        "clutter_height_m": "5",
        "land_cover": [cover],
        "azimuth_deg": "200",
        "tilt_deg": "8",
        "beamwidth_deg": "30",
        "vertical_beamwidth_deg": "5",
        "front_to_back_db": "5",
    }
    sector = {"azimuth_deg": "90", "beamwidth_deg": "90", "vertical_beamwidth_deg": "20"}
    usual = {**shore, **sector, "radius_m": "3000", "required_loss_db": "115"}
    tested_below = {"elevation", "rx_lat", "rx_lon", "height_unit", "sea_tiles", "sea_level_m"}
    tested_below |= {"land_cover_heights_m", "antenna"}
    assert set(ignored_parameters("terrain", changes, **usual)) == tested_below


def test_the_parameters_that_need_another(shore, tmp_path_factory):
    folder, usual = tmp_path_factory.mktemp("layers"), {**shore, "radius_m": "3000"}
    cover = str(write_over_tile(folder / "cover.tif", 50, west=6, south=50))
    lines = "HORIZONTAL 4\n0 0\n90 9\n180 9\n270 9\nVERTICAL 4\n0 0\n90 0\n180 0\n270 0"
    (msi := folder / "a.msi").write_text(lines)
    typed = {"rx_lat": "50.5", "rx_lon": "5.9", "sea_tiles": ["N50E005"], "sea_level_m": "-2"}
    typed |= {"land_cover": [cover], "land_cover_heights_m": {"50": "20"}}
    names, _ = run_cells("terrain", **usual, **typed, antenna=str(msi), azimuth_deg="0")
    path = names["path"]
    assert (path.zone[-1], path.height_m[-1], path.clutter_height_m[0]) == ("sea", -2, 20)
    assert names["around"].pattern_db[:, 0] == pytest.approx([0, 9, 9, 9])
    assert {each.name for each in names["report"]._data} == {"N50E006.hgt", "cover.tif", "a.msi"}

    feet = write_raster(folder / "feet.tif", level(1000), west=5.95, north=50.6)
    names, _ = run_cells("terrain", **{**usual, "elevation": [str(feet)]}, height_unit="ft")
    assert names["path"].height_m[0] == pytest.approx(304.8)


def test_the_sample_ground_lies_as_matplotlib_draws_it():
    from matplotlib import cbook

    with cbook.get_sample_data("jacksboro_fault_dem.npz") as sample:
        northern_row_m = sample["elevation"][0]
    ends = {"tx_lat": 36.7325, "tx_lon": -84.41375 + 1 / 2400, "rx_lat": 36.7, "rx_lon": -84.3}
    assert pl.profile_between(pl.Ground.sample(), **ends).height_m[0] == northern_row_m[0]


def test_the_zone_and_the_profile_are_published(monkeypatch, tmp_path):
    kept = {}
    monkeypatch.setattr(outputs, "keep_text", kept.__setitem__)
    names, shown = run_cells("terrain", radials="8")
    zone = json.loads(kept["zone.geojson"])["features"][0]["properties"]
    assert f"{zone['area_km2']:.1f} km² of the ground" in findings(shown)
    (tmp_path / "again.csv").write_text(kept["profile.csv"])
    again = pl.read_profile(tmp_path / "again.csv")
    np.testing.assert_allclose(again.height_m, names["path"].height_m, atol=1e-6)


def test_the_example_has_clutter_and_states_its_findings():
    names, shown = run_cells("terrain", radials="24")
    assert names["path"].clutter_height_m.min() == 15
    for said in ("far less ground", "understates the sep", "more than halve", "except on clutter"):
        assert said in findings(shown)
    assert names["at_time"][0](**names["link"]) < 130  # The path ends in the zone.
    # P.1812 counts the trees next to a receiver, which shields those in line of sight.
    zone_km2 = names["varied"].set_index("case").zone_km2
    assert zone_km2["P.1812 with a point every 30 m"] < zone_km2["P.1812 for the zone"] / 2
    assert "summit" in names["varied"].case[names["varied"].index[-1]]


def test_a_profile_alone_gives_a_path_and_no_map(profile):
    names, shown = run_cells("terrain", profile=profile, required_loss_db="150")
    assert 7000 < names["reach_m"] < 8000  # behind the hill
    assert "Over this path of 20 km" in findings(shown)
    assert "km²" not in "".join(text for _, text in shown)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"required_loss_db": "250"}, "Interference is possible on"),
        ({"required_loss_db": "20"}, "Interference reaches no receiver"),
        ({"required_loss_db": "250"}, "reaches the edge of the map"),
        ({"frequency_mhz": "26000"}, "cannot be compared"),
        ({"clutter_height_m": "0.5"}, "**On bare ground the area would be"),
        ({"clutter_height_m": "0"}, "Bare ground understates the loss"),
        ({"edition": "17"}, "Bare ground understates the loss"),
    ],
)
def test_a_message_gives_way_when_its_condition_fails(typed, said):
    _, shown = run_cells("terrain", radials="4", **typed)
    assert said in findings(shown)
    assert not re.search(r"\b(nan|inf)\b", "".join(text for _, text in shown))


def test_a_sector_is_not_compared_with_a_circle(monkeypatch):
    kept = {}
    monkeypatch.setattr(outputs, "keep_text", kept.__setitem__)
    _, shown = run_cells("terrain", radials="4", beamwidth_deg="65", azimuth_deg="270")
    assert "in the main beam" in findings(shown)
    assert "circle" not in kept["zone.geojson"]
    assert not any("Share of the circle" in text for _, text in shown)


def test_a_circle_beyond_the_map_is_not_said_to_hold():
    _, shown = run_cells("terrain", radials="4", radius_m="2km")
    assert not any("contains the zone" in text for _, text in shown)


def test_bare_ground_is_no_concern_for_high_antennas():
    _, shown = run_cells("terrain", radials="4", clutter_height_m="0", rx_height_m="10")
    assert "Bare ground" not in findings(shown)


def test_a_case_outside_its_models_range_is_left_out():
    varied = run_cells("terrain", radials="4", frequency_mhz="150", time_percent="0.1")[0]["varied"]
    assert "Transmitter twice as high" in set(varied.case)
    assert not {"Half the frequency", "P.1812 for the zone"} & set(varied.case)


def test_labels_decide_nothing_and_a_removed_model_is_gone():
    edits = {
        '"Bare ground"]': '"No trees"]',
        '"P.1812 over terrain"': '"The other one"',
        "    pl.Variant(pl.free_space),\n": "",
    }
    _, shown = run_cells("terrain", edits, radials="8")
    assert findings(shown) == findings(run_cells("terrain", radials="8")[1])
    assert "free space" not in "".join(text for _, text in shown).casefold()


def test_possible_sea_is_on_page_1_for_the_path_too(tmp_path):
    tile = write_tile(tmp_path / "N54E010.hgt", np.where((EAST > 0.1) & (EAST < 0.9), 0, 5))
    typed = {"elevation": [str(tile)], "tx_lat": "54.5", "tx_lon": "10.05", "radials": "4"}
    typed |= {"rx_lat": "54.5", "rx_lon": "10.95", "radius_m": "2km"}
    assert "There may be sea on the path." in findings(run_cells("terrain", **typed)[1])
    assert "sea" not in findings(run_cells("terrain", **typed, zero_is_sea="true")[1])


def test_possible_sea_on_the_map_and_filled_voids_are_reported(shore, tmp_path):
    height_m = np.fromfile(tmp_path / "N50E006.hgt", ">i2").reshape(1201, 1201)
    height_m[590, 60] = -32768
    write_tile(tmp_path / "N50E006.hgt", height_m)
    _, shown = run_cells("terrain", **shore, radius_m="3000")
    assert "There may be sea on the map" in findings(shown)
    assert "fill 1 void sample in N50E006.hgt" in "".join(text for _, text in shown)


def test_what_would_go_unused_is_refused(profile, shore):
    for typed, message in (
        ({"profile": profile, "radius_m": "5000"}, "radius_m is for cutting ground"),
        ({"elevation": shore["elevation"]}, "both tx_lat and tx_lon"),
        ({"rx_lat": "36.6"}, "both rx_lat and rx_lon"),
        ({"profile": profile, "clutter_height_m": "0"}, "clutter_height_m is for cutting ground"),
        ({"height_unit": "ft"}, "height_unit is for your own elevation files"),
        ({"tx_lat": "50", "tx_lon": "6"}, "outside the sample ground"),
    ):
        with pytest.raises(ValueError, match=message):
            run_cells("terrain", **typed)
