"""Profiles and maps from elevation files. The ground here is invented."""

import gzip
import json
import sys
import zipfile

import numpy as np
import pyproj
import pytest
import rasterio
from matplotlib.path import Path as Outline

import pathloss_core as pl
from pathloss_core.terrain import great_circle

PATH = {"tx_lat": -33.9, "tx_lon": -70.8, "rx_lat": -33.2, "rx_lon": -70.1}
LINK = {"frequency_mhz": 3500, "tx_height_m": 30, "rx_height_m": 1.5}
SITE = {"tx_lat": -33.5, "tx_lon": -70.5}


def slope_m(lat, lon):
    """A plane, which bilinear interpolation gives back exactly."""
    return 1200 * (lat + 34) + 2400 * (lon + 71)


def tile_m(west=-71):
    return slope_m(np.linspace(-33, -34, 1201)[:, None], np.linspace(west, west + 1, 1201))


def write_tile(path, height_m):
    np.rint(height_m).astype(">i2").tofile(path)
    return path


def write_geotiff(path, height_m, crs, transform, **more):
    rows, columns = height_m.shape
    shape = {"height": rows, "width": columns, "count": 1, "dtype": height_m.dtype}
    nodata = more.pop("nodata", None)
    with rasterio.open(path, "w", **shape, crs=crs, transform=transform, nodata=nodata) as raster:
        raster.write(height_m, 1)
        for name, value in more.items():
            setattr(raster, name, value)
    return path


def expected_m(profile, tx_lat, tx_lon, rx_lat, rx_lon):
    sphere = pyproj.Geod(a=6_371_000, f=0)
    inner = sphere.npts(tx_lon, tx_lat, rx_lon, rx_lat, profile.distance_m.size - 2)
    lon, lat = np.array([(tx_lon, tx_lat), *inner, (rx_lon, rx_lat)]).T
    assert profile.length_m == pytest.approx(sphere.inv(tx_lon, tx_lat, rx_lon, rx_lat)[2])
    return slope_m(lat, lon)


@pytest.fixture
def tile(tmp_path):
    return write_tile(tmp_path / "S34W071.hgt", tile_m())


def test_the_centre_of_the_irish_sea_path():
    start = 53.18333333, -6.333333333
    _, bearing_deg = great_circle.course(start, (54.16666667, -3.183333333))
    assert great_circle.along(start, bearing_deg, 117_550) == pytest.approx((53.686584, -4.772705))


def test_a_tile_gives_the_ground_along_the_great_circle(tile):
    profile = pl.profile_between(tile, **PATH)
    np.testing.assert_allclose(profile.height_m, expected_m(profile, **PATH), atol=1e-6)
    assert 92 < profile.distance_m[1] < 92.7  # three seconds of arc
    assert profile.settings["latitude_deg"] == pytest.approx(-33.55, abs=0.001)
    assert profile.files == (tile,)


def test_a_folder_of_packed_tiles_is_one_surface(tile, tmp_path):
    (folder := tmp_path / "dem").mkdir()
    with zipfile.ZipFile(folder / "download.zip", "w") as archive:
        archive.write(tile, "I19/S34W071.SRTMGL3.hgt")
    east = write_tile(tmp_path / "east", tile_m(-70)).read_bytes()
    (folder / "s34w070.HGT.gz").write_bytes(gzip.compress(east, 1))
    (folder / "N00E000.hgt").write_bytes(b"never opened")
    path = {**PATH, "rx_lat": -33, "rx_lon": -69}  # the very corner
    profile = pl.profile_between(folder, **path, step_m=500)
    np.testing.assert_allclose(profile.height_m, expected_m(profile, **path), atol=1e-6)
    assert len(profile.files) == 2


def test_a_path_crosses_the_antimeridian(tmp_path):
    write_tile(tmp_path / "S17E179.hgt", np.full((1201, 1201), 7))
    write_tile(tmp_path / "S17W180.hgt", np.full((1201, 1201), 9))
    ends = {"tx_lat": -16.5, "tx_lon": 179.9, "rx_lat": -16.5, "rx_lon": -179.9}
    profile = pl.profile_between(tmp_path, **ends)
    assert (profile.height_m[0], profile.height_m[-1], round(profile.length_m, -3)) == (
        7,
        9,
        21_000,
    )


def test_a_wide_void_is_named_unless_another_file_fills_it(tile, tmp_path):
    holed_m = tile_m()
    holed_m[590:605] = -32768
    holed = write_tile(tmp_path / "S34W071_raw.hgt", holed_m)
    with pytest.raises(ValueError, match=r"S34W071_raw.hgt has a void at 33\.50\d+°S 70\.40\d+°W"):
        pl.profile_between(holed, **PATH, sea_tiles=["S34W071"])
    filled = pl.profile_between([holed, tile], **PATH)
    np.testing.assert_allclose(filled.height_m, expected_m(filled, **PATH), atol=1e-6)


def test_a_missing_tile_is_named_unless_it_is_declared_sea(tile):
    to_sea = {**PATH, "rx_lon": -71.5}
    with pytest.raises(ValueError, match=r"add S34W072\.hgt"):
        pl.profile_between(tile, **to_sea)
    profile = pl.profile_between(tile, **to_sea, sea_tiles=["S34W072"])
    assert (profile.zone[0], profile.zone[-1], profile.height_m[-1]) == ("inland", "sea", 0)


def test_a_map_outside_the_models_range_warns(tile):
    link = {**LINK, "frequency_mhz": 26_000}
    with pytest.warns(pl.ValidityWarning, match="frequency_mhz = 26000") as caught:
        pl.loss_map(pl.p1812, tile, **SITE, radius_m=1000, radials=4, **link)
    assert len(caught) == 1


def test_zero_is_sea_only_on_request(tmp_path):
    shore = write_tile(tmp_path / "S34W071.hgt", np.maximum(0, tile_m() - 2000))
    with pytest.warns(pl.ValidityWarning, match="55 % of the points lie at or below 0 m"):
        assert set(pl.profile_between(shore, **PATH).zone) == {"inland"}
    assert set(pl.profile_between(shore, **PATH, zero_is_sea=False).zone) == {"inland"}
    profile = pl.profile_between(shore, **PATH, zero_is_sea=True)
    assert (profile.zone[0], profile.zone[-1]) == ("sea", "inland")


def test_a_geotiff_has_its_samples_in_the_middle_of_its_cells(tmp_path):
    half = 1 / 2400
    corner = rasterio.Affine(2 * half, 0, -71 - half, 0, -2 * half, -33 + half)
    packed = np.rint(2 * (tile_m() - 100)).astype("int16")
    file = write_geotiff(tmp_path / "a.tif", packed, 4326, corner, scales=[0.5], offsets=[100])
    profile = pl.profile_between(file, **PATH)
    np.testing.assert_allclose(profile.height_m, expected_m(profile, **PATH), atol=1e-6)


def projected(path, crs, cell, per_m=1.0, **more):
    to_degrees = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    west, north = to_degrees.transform(-71, -33, direction="INVERSE")
    middles = cell * (np.arange(240) + 0.5)
    lon, lat = to_degrees.transform(*np.meshgrid(west + middles, north - middles))
    corner = rasterio.Affine(cell, 0, west, 0, -cell, north)
    return write_geotiff(path, per_m * slope_m(lat, lon), crs, corner, **more)


def test_a_projected_geotiff(tmp_path):
    file = projected(tmp_path / "utm.tiff", "EPSG:32719", 500)
    profile = pl.profile_between(file, **PATH)
    np.testing.assert_allclose(profile.height_m, expected_m(profile, **PATH), atol=0.01)
    with pytest.raises(ValueError, match=r"lies outside utm\.tiff"):
        pl.profile_between(file, **{**PATH, "rx_lat": -32})


def test_a_geotiff_in_feet_must_say_so(tmp_path):
    grid = "+proj=utm +zone=19 +south +datum=WGS84 +units=ft", 1600, 1 / 0.3048
    silent = projected(tmp_path / "silent.tif", *grid)
    with pytest.raises(ValueError, match=r"silent\.tif: the unit of its heights is ambiguous"):
        pl.profile_between(silent, **PATH)
    for profile in (
        pl.profile_between(silent, **PATH, height_unit="ft"),
        pl.profile_between(projected(tmp_path / "says.tif", *grid, units=["foot"]), **PATH),
    ):
        np.testing.assert_allclose(profile.height_m, expected_m(profile, **PATH), atol=0.01)


@pytest.mark.parametrize(("value", "nodata"), [(0, 0), (np.nan, None), (-9999, None)])
def test_every_kind_of_void_in_a_geotiff(tmp_path, value, nodata):
    height_m = np.full((20, 20), 50, "float32")
    height_m[10] = value
    corner = rasterio.Affine(0.05, 0, -71, 0, -0.05, -33)
    file = write_geotiff(tmp_path / "a.tif", height_m, 4326, corner, nodata=nodata)
    with pytest.raises(ValueError, match=r"a\.tif has a void"):
        pl.profile_between(file, **PATH)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("S34W071.hgt", "2,884,802 or 25,934,402 bytes, and this one has 9"),
        ("andes.hgt", "must give its south-west corner"),
        ("S34W071.hgt.zip", "damaged zip"),
        ("S34W071.hgt.gz", "damaged"),
        ("andes.tif", "damaged GeoTIFF"),
        ("andes.vrt", "an elevation file ends in"),
    ],
)
def test_a_bad_file_is_named(tmp_path, name, message):
    (tmp_path / name).write_bytes(b"truncated")
    with pytest.raises(ValueError, match=f"{name}: .*{message}"):
        pl.profile_between(tmp_path / name, **PATH)


def test_impossible_requests(tile, tmp_path, monkeypatch):
    (tmp_path / "empty").mkdir()
    (tmp_path / "a.tif").touch()
    monkeypatch.setitem(sys.modules, "rasterio", None)
    for elevation, changes, message in (
        (tile.as_uri(), {}, "must be local"),
        (tmp_path / "absent.hgt", {}, "no such file"),
        (tmp_path / "empty", {}, "no SRTM tile or GeoTIFF"),
        (tmp_path / "a.tif", {}, r"need rasterio: .*\[geotiff\]"),
        (tile, {"step_m": 0.5}, "100,000 points"),
        (tile, {"height_unit": "ft"}, "SRTM tiles hold metres"),
        (tile, {"tx_lat": 95}, "tx_lat=95"),
        (tile, {"rx_lat": -33.9, "rx_lon": -70.8}, "the same place"),
    ):
        with pytest.raises(ValueError, match=message):
            pl.profile_between(elevation, **{**PATH, **changes})


def test_on_level_ground_the_zone_is_the_smooth_earth_circle(tmp_path):
    level = write_tile(tmp_path / "S34W071.hgt", np.zeros((1201, 1201)))
    on_land = {**SITE, "zero_is_sea": False}
    found = pl.loss_map(pl.p452_terrain, level, **on_land, radius_m=20_000, radials=8, **LINK)
    circle_m = pl.distance_for_loss(pl.p452, loss_db=135, edition=18, **LINK)
    np.testing.assert_allclose(found.reach_m(135), circle_m, atol=93)
    assert found.area_km2(135) == pytest.approx(np.pi * (circle_m / 1000) ** 2, rel=0.01)
    assert found.area_km2(999) == pytest.approx(400 * np.pi, rel=1e-5)
    assert json.loads(found.to_geojson(1))["features"][0]["geometry"]["coordinates"] == []


def test_the_geojson_outlines_the_receivers_that_fall_short(tmp_path, capsys):
    height_m = np.zeros((1201, 1201))
    height_m[570:580, 604:616] = 120  # a ridge to the north-east, and a mountain behind it
    height_m[480:550, 560:700] = np.linspace(1800, 0, 70)[:, None]
    hills = write_tile(tmp_path / "S34W071.hgt", height_m)
    site = {**SITE, "zero_is_sea": False}
    found = pl.loss_map(pl.p1812, hills, **site, radius_m=12_000, radials=36, progress=True, **LINK)
    assert "Radials" in capsys.readouterr().err
    radial = pl.profile_between(hills, **site, rx_lat=-33.5 + np.degrees(12 / 6371), rx_lon=-70.5)
    assert found.loss_db[0, -1] == pytest.approx(pl.p1812(profile=radial, **LINK))

    zone, site, circle = json.loads(found.to_geojson(130, circle_m=9000))["features"]
    assert site["geometry"]["coordinates"] == [-70.5, -33.5]
    polygons = zone["geometry"]["coordinates"]
    assert max(map(len, polygons)) > 1  # the ridge's shadow is a hole
    rings = [np.array(ring) for polygon in polygons for ring in polygon]
    assert all((ring[0] == ring[-1]).all() for ring in rings)

    def area_km2(ring):  # above 0 if it runs anticlockwise, as an outer ring must
        return pyproj.Geod(a=6371, f=0).polygon_area_perimeter(*np.transpose(ring))[0]

    assert sum(map(area_km2, rings)) == pytest.approx(zone["properties"]["area_km2"], rel=0.002)
    assert area_km2(*circle["geometry"]["coordinates"]) == pytest.approx(81 * np.pi, rel=0.001)
    lat, lon = great_circle.along(found.site, found.bearing_deg[:, None], found.distance_m[2:-1])
    places = np.column_stack([lon.ravel(), lat.ravel()])
    inside = sum(Outline(ring).contains_points(places) for ring in rings) % 2
    assert np.array_equal(inside, found.loss_db[:, 2:-1].ravel() < 130)


@pytest.mark.parametrize(
    ("model", "changes", "message"),
    [
        (pl.p452, {}, "takes no profile"),
        (pl.p1812, {"radius_m": 70_000}, r"add S35W071\.hgt, S34W072\.hgt, S34W070\.hgt and S33W"),
        (pl.p1812, {"step_m": 0.1}, "4,000,000"),
        (pl.p1812, {"time_percent": [1, 10]}, "one number"),
    ],
)
def test_impossible_maps(tile, model, changes, message):
    with pytest.raises(ValueError, match=message):
        pl.loss_map(model, tile, **{**SITE, "radius_m": 5000, **LINK, **changes})
