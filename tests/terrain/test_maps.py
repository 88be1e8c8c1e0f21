"""A map's antenna, its drawing and its GeoJSON at 180°, on invented ground."""

import json

import numpy as np
import pyproj
import pytest
from invented_ground import EAST, LINK, write_tile

import pathloss_core as pl

SITE = {"tx_lat": 46.5, "tx_lon": 7.5, "radius_m": 3000, "radials": 12}


@pytest.fixture
def plain(tmp_path):
    return write_tile(tmp_path / "N46E007.hgt", 200)


def test_a_sector_adds_its_pattern_to_the_loss(plain):
    isotropic = pl.loss_map(pl.p1812, plain, **SITE, **LINK)
    sector = pl.loss_map(pl.p1812, plain, **SITE, **LINK, beamwidth_deg=60, azimuth_deg=330)
    by_bearing_db = [3, 12, 25, 25, 25, 25, 25, 25, 25, 12, 3, 0]  # 12 (angle / 60°)², up to 25
    assert (sector.loss_db - isotropic.loss_db)[:, -1] == pytest.approx(by_bearing_db)
    assert sector.reach_m(110).argmax() == 11
    assert sector.area_km2(110) < isotropic.area_km2(110) / 4


def test_the_vertical_pattern_looks_at_the_receiver_or_at_its_horizon(tmp_path):
    wall = write_tile(tmp_path / "N46E007.hgt", np.where(abs(EAST - 0.515) < 0.002, 330, 200))
    found = pl.loss_map(pl.p1812, wall, **SITE, **LINK, vertical_beamwidth_deg=10, tilt_deg=4)
    down_deg = np.degrees(np.arctan2(20, found.distance_m[2:]))
    assert found.pattern_db[0, 2:] == pytest.approx(12 * ((down_deg - 4) / 10) ** 2, abs=0.02)
    top_m = found.distance_m[found.height_m[3] == 330][0]
    up_deg = np.degrees(np.arctan2(100, top_m))
    assert found.pattern_db[3, -1] == pytest.approx(12 * ((up_deg + 4) / 10) ** 2, abs=0.02)


def test_a_pattern_file_is_used_and_named(plain, tmp_path):
    lines = ["HORIZONTAL 4", "0 0", "90 10", "180 30", "270 20"]
    lines += ["VERTICAL 4", "0 0", "90 0", "180 0", "270 0"]
    (file := tmp_path / "sector.msi").write_text("\n".join(lines))
    found = pl.loss_map(pl.p1812, plain, **SITE, **LINK, antenna=file, azimuth_deg=90)
    assert found.pattern_db[::3, -1] == pytest.approx([20, 0, 10, 30])
    assert found.files == (plain, file)
    file.write_text("\n".join(["FREQUENCY 800", *lines]))
    with pytest.warns(pl.ValidityWarning, match="sector.msi is a pattern for 800 MHz"):
        pl.loss_map(pl.p1812, plain, **SITE, **LINK, antenna=file, azimuth_deg=90)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"beamwidth_deg": 65}, "give azimuth_deg"),
        ({"azimuth_deg": 65}, "azimuth_deg needs a pattern"),
        ({"beamwidth_deg": 65, "azimuth_deg": 0, "tilt_deg": 4}, "needs a vertical pattern"),
        ({"antenna": "a.msi", "beamwidth_deg": 65}, "only one of antenna and beamwidth_deg"),
        ({"antenna": "a.msi"}, "a.msi: no such file"),
    ],
)
def test_an_antenna_keyword_is_never_ignored(plain, keywords, message):
    with pytest.raises(ValueError, match=message):
        pl.loss_map(pl.p1812, plain, **SITE, **LINK, **keywords)


@pytest.mark.parametrize("tx_lon", [179.97, 180, -179.97])
def test_the_geojson_is_cut_at_180(tmp_path, tx_lon):
    tiles = [write_tile(tmp_path / name, 20) for name in ("S17E179.hgt", "S17W180.hgt")]
    site = {"tx_lat": -16.5, "tx_lon": tx_lon, "radius_m": 10_000, "radials": 8}
    found = pl.loss_map(pl.p1812, tiles, **site, **LINK)
    zone, _, circle = json.loads(found.to_geojson(120, circle_m=9000))["features"]
    for feature in (zone, circle):
        (east,), (west,) = (map(np.array, each) for each in feature["geometry"]["coordinates"])
        assert 179.8 < east[:, 0].min() < east[:, 0].max() == 180
        assert -180 == west[:, 0].min() < west[:, 0].max() < -179.8
        sphere = pyproj.Geod(a=6371, f=0)
        area_km2 = sum(sphere.polygon_area_perimeter(*ring.T)[0] for ring in (east, west))
        assert area_km2 == pytest.approx(feature["properties"]["area_km2"], rel=0.001)


def test_the_map_shows_the_coast_over_latitude_and_longitude(tmp_path):
    shore = write_tile(tmp_path / "N46E007.hgt", np.where(EAST < 0.48, 0, 20))
    figure = pl.loss_map(pl.p1812, shore, **SITE | {"radials": 180}, **LINK, zero_is_sea=True).plot(
        110
    )
    axes = figure.axes[0]
    assert {"Sea", "Coast"} < {text.get_text() for text in figure.legends[0].get_texts()}
    assert axes.collections[-1].get_paths()[0].vertices[:, 0] == pytest.approx(7.48, abs=0.002)
    assert "7.5° E" in [label.get_text() for label in axes.get_xticklabels()]
    assert "46.5° N" in [label.get_text() for label in axes.get_yticklabels()]
