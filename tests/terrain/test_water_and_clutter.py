"""The sea, its coast and the clutter, on invented ground."""

import dataclasses

import numpy as np
import pytest
from invented_ground import EAST, cut, level, loss_db, write_over_tile, write_raster, write_tile

import pathloss_core as pl

STRAIT, OVER_STRAIT = (EAST > 0.1) & (EAST < 0.8), (54.5, 10.05, 54.5, 10.85)
CASPIAN = 44.5, 47.09, 44.5, 47.6


@pytest.mark.parametrize("bed_m", [0, -40, -900, -100 - 3000 * EAST])
@pytest.mark.parametrize("by_mask", [False, True])
def test_the_surface_replaces_the_bed(tmp_path, bed_m, by_mask):
    tile = write_tile(tmp_path / "N54E010.hgt", np.where(STRAIT, bed_m, 5))
    mask = write_over_tile(tmp_path / "sea.tif", STRAIT, west=10, south=54)
    profile = cut(tile, OVER_STRAIT, **({"water": mask} if by_mask else {"zero_is_sea": True}))
    assert profile.height_m.min() == 0 == profile.height_m[profile.zone == "sea"].max()
    assert np.mean(profile.zone == "sea") == pytest.approx(0.875, abs=0.005)
    assert loss_db(profile) == pytest.approx(167.2, abs=0.1)


def test_a_receiver_just_offshore(tmp_path):
    tile = write_tile(tmp_path / "N54E010.hgt", np.where(EAST > 0.349, -60, 5))
    ends = 54.5, 10.05, 54.5, 10.35
    with pytest.warns(pl.GroundWarning, match="2 of the points lie at or below 0 m"):
        cut(tile, ends)
    assert cut(tile, ends, zero_is_sea=True).height_m[-1] == 0


def test_a_deep_bed_that_nobody_declared_is_refused(tmp_path):
    tile = write_tile(tmp_path / "N54E010.hgt", np.where(STRAIT, -900, 5))
    with pytest.raises(ValueError, match="sea bed below -500 m"):
        cut(tile, OVER_STRAIT)


def test_an_inland_sea_keeps_its_level(tmp_path):
    tile = write_tile(tmp_path / "N44E047.hgt", np.where(EAST < 0.1, -10, -29))
    mask = write_over_tile(tmp_path / "sea.tif", EAST >= 0.1, west=47, south=44)
    for keywords in ({"water": mask}, {"zero_is_sea": True, "sea_level_m": -29}):
        profile = cut(tile, CASPIAN, **keywords)
        assert profile.height_m[[0, -1]].tolist() == [-10, -29]
        assert profile.zone[[0, -1]].tolist() == ["coastal", "sea"]
        assert loss_db(profile) == pytest.approx(148.9, abs=0.1)
    with pytest.warns(pl.GroundWarning, match="if this is an inland sea, give its sea_level_m"):
        cut(tile, CASPIAN, zero_is_sea=True)


def test_the_bed_of_an_inland_sea_needs_its_level(tmp_path):
    tile = write_tile(tmp_path / "N44E047.hgt", np.where(EAST < 0.1, -10, -200 * EAST - 29))
    mask = write_over_tile(tmp_path / "sea.tif", EAST >= 0.1, west=47, south=44)
    with pytest.warns(pl.GroundWarning, match="give its sea_level_m"):
        cut(tile, CASPIAN, water=mask)
    assert cut(tile, CASPIAN, water=mask, sea_level_m=-28).height_m.min() == -28


@pytest.mark.parametrize(("land_m", "sea_m"), [(190, 176), (-4, 0)])
def test_a_mask_keeps_a_high_lake_and_a_polder(tmp_path, land_m, sea_m):
    tile = write_tile(tmp_path / "N54E010.hgt", np.where(STRAIT, sea_m, land_m))
    mask = write_over_tile(tmp_path / "sea.tif", STRAIT, west=10, south=54)
    profile = cut(tile, OVER_STRAIT, water=mask)
    assert set(profile.height_m[profile.zone == "sea"]) == {sea_m}
    assert (
        np.percentile(profile.height_m[profile.zone == "coastal"], [5, 95]).tolist() == [land_m] * 2
    )


def test_sea_stored_as_no_data(tmp_path):
    height_m = level(15, "int16")
    height_m[:, 60:140] = -32768
    file = write_raster(tmp_path / "coast.tif", height_m, nodata=-32768)
    with pytest.raises(ValueError, match=r'coast\.tif has a void.*water="nodata"'):
        cut(file)
    profile = cut(file, water="nodata")
    assert np.mean(profile.zone == "sea") == pytest.approx(0.5, abs=0.01)
    assert set(profile.height_m[profile.zone == "sea"]) == {0}


def test_low_land_beside_the_sea_is_coastal_though_the_path_never_meets_the_sea(tmp_path):
    tile = write_tile(tmp_path / "N54E010.hgt", np.where(EAST < 0.1, 0, 3))
    profile = cut(tile, (54.05, 10.13, 54.95, 10.13), zero_is_sea=True)
    assert set(profile.zone) == {"coastal"}
    assert loss_db(profile, 10) == pytest.approx(185.0, abs=0.05)
    assert loss_db(dataclasses.replace(profile, zone="inland"), 10) == pytest.approx(
        190.9, abs=0.05
    )


def test_coastal_land_ends_after_50_km_or_at_high_ground(tmp_path):
    ends = 54.5, 10.1, 54.5, 10.99
    plain = cut(write_tile(tmp_path / "N54E010.hgt", 3 * (EAST >= 0.1)), ends, zero_is_sea=True)
    assert plain.distance_m[plain.zone == "coastal"].max() == pytest.approx(50_000, abs=600)
    ridge_m = np.select([EAST < 0.1, EAST < 0.2, EAST < 0.3], [0, 99, 101], 3)
    behind = cut(write_tile(tmp_path / "N54E010.hgt", ridge_m), ends, zero_is_sea=True)
    assert behind.distance_m[behind.zone == "coastal"].max() == pytest.approx(6460, abs=100)


def test_clutter_stands_on_land_and_not_on_water(tmp_path):
    ground = write_raster(tmp_path / "a.tif", level(20))
    water = np.tile(np.repeat([0, 1, 2, 3], 50), (200, 1)).astype("uint8")
    profile = cut(ground, water=write_raster(tmp_path / "b.tif", water), clutter_height_m=12)
    quarters = (np.array([0.1, 0.4, 0.6, 0.9]) * profile.zone.size).astype(int)
    assert profile.clutter_height_m[quarters].tolist() == [12, 0, 0, 0]
    assert (profile.zone[quarters] == "sea").tolist() == [False, True, False, False]


def test_land_cover_gives_each_point_its_clutter(tmp_path):
    ground = write_raster(tmp_path / "a.tif", level(20))
    classes = np.tile(np.repeat([10, 50, 40, 0], 50), (200, 1)).astype("uint8")
    cover = write_raster(tmp_path / "cover.tif", classes)

    def clutter_m(**keywords):
        found_m = cut(ground, land_cover=cover, **keywords).clutter_height_m
        return found_m[(np.array([0.1, 0.4, 0.6, 0.9]) * found_m.size).astype(int)].tolist()

    with pytest.warns(pl.GroundWarning, match="19 % of the points have no class"):
        assert clutter_m() == [15, 10, 0, 0]
    assert clutter_m(clutter_height_m=5, land_cover_heights_m={50: 20, "40": 2}) == [15, 20, 2, 5]
    write_raster(cover, level(112, "uint8"))
    with pytest.raises(ValueError, match=r"cover\.tif: its class 112 .* land_cover_heights_m"):
        clutter_m()


@pytest.mark.parametrize(("value", "west"), [(1, 9), (255, 7)])
def test_a_mask_that_says_nothing_of_the_path_brings_a_warning(tmp_path, value, west):
    mask = write_raster(tmp_path / "b.tif", level(value, "uint8"), west=west)
    with pytest.warns(pl.GroundWarning, match="100 % of the points lie outside the water mask"):
        cut(write_raster(tmp_path / "a.tif", level(20)), water=mask)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"clutter_height_m": -1}, "clutter_height_m=-1"),
        ({"sea_level_m": -29}, "sea_level_m needs a sea"),
        ({"land_cover_heights_m": {10: 5}}, "give land_cover as well"),
        ({"water": "absent.tif"}, "absent.tif: no such file"),
        ({"water": True}, "water must name a file"),
        ({"zero_is_sea": "no"}, "must be True or False"),
        ({"height_unit": "yd"}, "height_unit='yd'"),
    ],
)
def test_impossible_keywords(tmp_path, keywords, message):
    with pytest.raises(ValueError, match=message):
        cut(write_raster(tmp_path / "a.tif", level(20)), **keywords)
