"""Elevation files as they are downloaded: folders, formats, units and voids."""

import zipfile

import numpy as np
import pytest
import rasterio.shutil
from invented_ground import LINK, cut, level, loss_db, write_over_tile, write_raster, write_tile

import pathloss_core as pl
from pathloss_core.terrain.ground import describe_gap, path_profiles

STEM = "Copernicus_DSM_COG_10_N46_00_E007_00"
RIDGE_M = np.tile(300 + 400 * np.exp(-(((np.arange(200) - 100) / 12) ** 2)), (200, 1))
ASCII = "ncols 2\nnrows 2\nxllcorner 7\nyllcorner 46.8\ncellsize 0.1\n90 90\n90 90\n"


def zipped(path, folder):
    files = [each for each in folder.rglob("*") if each.is_file()]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, file.relative_to(folder))
    return path


@pytest.mark.parametrize("dem_folder", [".", "DEM"])
def test_a_copernicus_folder_gives_its_heights_and_its_water(tmp_path, dem_folder):
    folder, water = tmp_path / "download", level(0, "uint8")
    water[:, 178:] = 1
    dem = write_raster(folder / dem_folder / f"{STEM}_DEM.tif", RIDGE_M.astype("float32"))
    write_raster(folder / "AUXFILES" / f"{STEM}_EDM.tif", level(1, "uint8"))
    write_raster(folder / "AUXFILES" / f"{STEM}_HEM.tif", level(0.7))
    write_raster(folder / "A preview.tif", level(9, "uint8"), count=3)
    mask = write_raster(folder / "AUXFILES" / f"{STEM}_WBM.tif", water)
    for elevation in (folder, dem, sorted(folder.rglob("*.tif"))):
        assert cut(elevation).files == (dem, mask)
    for elevation in (folder, zipped(tmp_path / "download.zip", folder)):
        profile = cut(elevation)
        assert (round(profile.height_m.max()), profile.zone[-1]) == (699, "sea")
    dry = cut(folder, water="none")
    assert (dry.files, set(dry.zone)) == ((dem,), {"inland"})
    assert loss_db(dry) == pytest.approx(178.7, abs=0.05)
    with pytest.raises(ValueError, match=r"_WBM\.tif: this is a mask"):
        cut(mask)


def test_files_that_disagree_are_named(tmp_path):
    files = [write_raster(tmp_path / f"{each}.tif", level(each)) for each in (100, 105, 328)]
    assert cut(files[:2]).files == (files[0],)
    with pytest.warns(pl.GroundWarning, match=r"100\.tif and 328\.tif overlap.*100\.tif is used"):
        cut(files[::2])


def test_a_mask_of_an_unknown_name_does_not_win_over_the_heights(tmp_path):
    write_raster(tmp_path / "a.tif", level(1, "uint8"))
    write_raster(tmp_path / "b.tif", level(500))
    with pytest.warns(pl.GroundWarning, match=r"b\.tif is used"):
        assert set(cut(tmp_path).height_m) == {500}


@pytest.mark.parametrize("dtype", ["uint8", "int16"])
def test_classes_in_place_of_heights_bring_a_warning(tmp_path, dtype):
    classes = np.tile(np.repeat([10, 50, 30, 80], 50), (200, 1)).astype(dtype)
    with pytest.warns(pl.GroundWarning, match=r"a\.tif looks like a mask or land-cover classes"):
        cut(write_raster(tmp_path / "a.tif", classes))
    cut(write_raster(tmp_path / "lowland.tif", (RIDGE_M / 4).astype(dtype)))


@pytest.mark.parametrize(
    ("stated", "height_m"),
    [
        ({"tags": {"units": "ft"}}, 304.8),
        ({"unit": "US Survey Feet"}, 304.8006),
        ({"unit": "cm"}, 10),
        ({"crs": "EPSG:4326+6360"}, 304.8006),
        ({"crs": "EPSG:4326+3855"}, 1000),
    ],
)
def test_the_unit_that_a_file_states_is_honoured(tmp_path, stated, height_m):
    file = write_raster(tmp_path / "a.tif", level(1000), **stated)
    assert cut(file).height_m == pytest.approx(height_m, abs=1e-4)


def test_height_unit_may_not_contradict_the_file(tmp_path):
    file = write_raster(tmp_path / "a.tif", level(1000), unit="cm")
    assert cut(file, height_unit="cm").height_m == pytest.approx(10)
    with pytest.raises(ValueError, match=r"a\.tif: its heights are in cm"):
        cut(file, height_unit="m")


def test_ellipsoidal_heights_bring_a_warning(tmp_path):
    with pytest.warns(pl.GroundWarning, match=r"a\.tif gives heights above the ellipsoid"):
        cut(write_raster(tmp_path / "a.tif", level(1000), crs="EPSG:4979"))


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_an_ascii_grid_in_degrees(tmp_path, encoding):
    (tmp_path / "checksums.asc").write_text("A signature, and no grid")
    (tmp_path / "dem.asc").write_text(ASCII, encoding, newline="\r\n")
    assert set(cut(tmp_path).height_m) == {90}


@pytest.mark.parametrize(("end", "message"), [("", "damaged"), ("90 n/a", "text among its")])
def test_a_broken_ascii_grid_is_refused(tmp_path, end, message):
    (tmp_path / "dem.asc").write_text(ASCII.removesuffix("90 90\n") + end)
    with pytest.raises(ValueError, match=rf"dem\.asc: .*{message}"):
        cut(tmp_path)


def test_a_projected_ascii_grid_needs_its_prj(tmp_path):
    slope_m = np.tile(np.arange(200, dtype="float32"), (200, 1))
    tif = write_raster(tmp_path / "a.tif", slope_m, 345_000, 5_205_000, 100, crs="EPSG:32632")
    (folder := tmp_path / "ascii").mkdir()
    rasterio.shutil.copy(tif, folder / "a.asc", driver="AAIGrid")
    assert folder / "a.prj" in cut(folder).files
    for elevation in (folder, zipped(tmp_path / "a.zip", folder)):
        assert cut(elevation).height_m == pytest.approx(cut(tif).height_m)
    for side_car in {*folder.iterdir()} - {folder / "a.asc"}:
        side_car.unlink()
    with pytest.raises(ValueError, match=r"a\.asc: .*Put its \.prj file beside it"):
        cut(folder)


def test_dted(tmp_path):
    slope_m = np.tile(10 * np.arange(121, dtype="int16"), (121, 1))
    tif = write_raster(tmp_path / "a.tif", slope_m, 7 - 1 / 240, 47 + 1 / 240, 1 / 120)
    rasterio.shutil.copy(tif, tmp_path / "n46.dt0", driver="DTED")
    assert cut(tmp_path / "n46.dt0").height_m[[0, -1]] == pytest.approx([24, 216])


def test_a_tiff_placed_by_its_side_car_files(tmp_path):
    file = write_raster(tmp_path / "a.tif", RIDGE_M, PROFILE="BASELINE", TFW="YES")
    ordinary = write_raster(tmp_path / "b.tif", RIDGE_M)
    assert cut(file).height_m == pytest.approx(cut(ordinary).height_m)
    assert tmp_path / "a.tif.aux.xml" in cut(file).files


@pytest.mark.parametrize("inside", [True, False])
def test_a_tiffs_own_mask_marks_voids(tmp_path, inside):
    height_m = level(50)
    height_m[:, 100] = 0
    file = write_raster(tmp_path / "a.tif", height_m)
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=inside), rasterio.open(file, "r+") as raster:
        raster.write_mask(height_m > 0)
    with pytest.warns(pl.GroundWarning, match="void sample"):
        assert cut(file, step_m=30).height_m == pytest.approx(50)


def test_another_format_is_told_how_to_convert(tmp_path):
    (tmp_path / "a.img").touch()
    with pytest.raises(ValueError, match=r"a\.img: .*gdal_translate"):
        cut(tmp_path / "a.img")


def test_one_void_does_not_stop_a_map(tmp_path):
    height_m = np.full((1201, 1201), 200)
    height_m[560, 630] = -32768
    tile = write_tile(tmp_path / "N46E007.hgt", height_m)
    with pytest.warns(pl.GroundWarning, match=r"fill 1 void sample in N46E007\.hgt") as caught:
        found = pl.loss_map(pl.p1812, tile, tx_lat=46.5, tx_lon=7.5, radius_m=4500, **LINK)
    assert [each.message.kind for each in caught] == ["voids"]
    assert found.height_m == pytest.approx(200)


def test_a_hole_is_filled_up_to_the_stated_width(tmp_path):
    plane_m = np.add.outer(np.arange(1201), 2 * np.arange(1201))
    ends = 46.574, 7.3, 46.572, 7.6  # along the border between two blocks of samples

    def with_hole(rows):
        holed_m = plane_m.copy()
        holed_m[507 : 507 + rows, 480:540] = -32768
        return cut(write_tile(tmp_path / "N46E007.hgt", holed_m), ends)

    whole = with_hole(0)
    with pytest.warns(pl.GroundWarning):
        assert with_hole(10).height_m == pytest.approx(whole.height_m)  # 930 m
    with pytest.raises(pl.NoGround, match=r"N46E007\.hgt has a void .* wider than the 1 km"):
        with_hole(12)


def test_many_paths_equal_single_ones_and_warn_once(tmp_path, monkeypatch):
    monkeypatch.setattr("pathloss_core.terrain.ground._BATCH_POINTS", 150)
    ground = pl.Ground(write_raster(tmp_path / "a.tif", RIDGE_M - 400), clutter_height_m=10)
    tx_lat, rx_lon = [46.9, 46.85, 46.9, np.nan, 46.95, 46.82], [7.18, 7.1, 7.5, 7.1, 7.02, 7.15]
    with pytest.warns(pl.GroundWarning, match="at or below 0 m") as caught:
        profiles = list(path_profiles(ground, np.broadcast_arrays(tx_lat, 7.02, 46.95, rx_lon)))
    assert len(caught) == len(ground.cautions) == 1
    assert [each is None for each in profiles] == [False, False, True, True, True, False]
    assert "lies outside a.tif" in describe_gap(ground, (46.9, 7.02), 40_000, 80)
    single = cut(ground, (46.82, 7.02, 46.95, 7.15), zero_is_sea=False)
    checked = pl.Profile(**vars(single))
    for name in ("distance_m", "height_m", "clutter_height_m", "zone"):
        np.testing.assert_array_equal(getattr(profiles[-1], name), getattr(checked, name))
    np.testing.assert_allclose(ground.heights_m([46.9, 48], 7.02), [-100, np.nan], atol=1e-6)


def test_a_mask_or_land_cover_in_the_folder_is_not_taken_for_heights(tmp_path):
    tile = write_tile(tmp_path / "N46E007.hgt", 500)
    cover = write_over_tile(tmp_path / "Cover.tif", 50, west=7, south=46)
    assert cut(tmp_path, land_cover=cover).files == (tile, cover)
