"""A terrain file cannot make us open another file or a network address.

Each file here points at a loopback server that the test runs, or at another file of the test.
"""

import http.server
import subprocess
import sys
import threading
import zipfile

import pyproj
import pytest
import rasterio
from invented_ground import cut, level, write_raster

from pathloss_core.terrain import rasters

VRT = """<VRTDataset rasterXSize="200" rasterYSize="200"><SRS>EPSG:4326</SRS>
<GeoTransform>7, 0.001, 0, 47, 0, -0.001</GeoTransform>
<Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata>
<VRTRasterBand dataType="Byte" band="1"><SimpleSource><SourceFilename>{}</SourceFilename>
<SourceBand>1</SourceBand></SimpleSource></VRTRasterBand></VRTDataset>"""


@pytest.fixture
def server(monkeypatch):
    """A loopback server. `asked` lists the requests that it got, and `vrt` points at it."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            running.asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked = []
        running.address = f"/vsicurl/http://127.0.0.1:{running.server_port}/a.tif"
        running.vrt = VRT.format(running.address)
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        yield running
        running.shutdown()


def test_gdal_by_itself_does_follow_a_side_car(tmp_path, server):
    """Without this, the other tests could pass because the bait does not work."""
    file = write_raster(tmp_path / "a.tif", level(20))
    (tmp_path / "a.tif.msk").write_text(server.vrt)
    code = "import sys, rasterio; rasterio.open(sys.argv[1]).read(1, masked=True)"
    subprocess.run(
        [sys.executable, "-c", code, file], capture_output=True, timeout=120, check=False
    )
    assert server.asked


@pytest.fixture(autouse=True)
def short_wait(monkeypatch):
    """GDAL holds the interpreter's lock while it waits, so the server could not answer it."""
    monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "3")


@pytest.mark.parametrize("name", ["a.tif", "a.asc", "a.dt1", "a.vrt", "a.zip"])
def test_a_virtual_raster_is_refused_under_any_name(tmp_path, server, name):
    other = write_raster(tmp_path / "other.tif", level(20))
    for text in (server.vrt, VRT.format(other)):
        (tmp_path / name).write_text(text)
        if name == "a.zip":
            with zipfile.ZipFile(tmp_path / name, "w") as archive:
                archive.writestr("a.tif", text)
        for elevation, keywords in ((tmp_path / name, {}), (other, {"water": tmp_path / name})):
            with pytest.raises(ValueError, match=r"^a\.\w+: "):
                cut(elevation, **keywords)
    assert server.asked == []


def test_side_cars_that_could_point_elsewhere_are_not_followed(tmp_path, server):
    file = write_raster(tmp_path / "a.tif", level(20))
    for name in ("a.tif.ovr", "a.aux", "a.tif.aux"):
        (tmp_path / name).write_text(server.vrt)
    assert set(cut(file).height_m) == {20}
    (tmp_path / "a.tif.msk").write_text(server.vrt)
    with pytest.raises(ValueError, match=r"a\.tif\.msk: it is a damaged GeoTIFF"):
        cut(file)
    assert server.asked == []


def test_a_file_that_names_its_overviews_is_not_followed(tmp_path, server):
    file = write_raster(tmp_path / "a.tif", level(20))
    (tmp_path / "a.tif.aux.xml").write_text(
        '<PAMDataset><Metadata domain="OVERVIEWS">'
        f'<MDI key="OVERVIEW_FILE">{server.address}</MDI></Metadata></PAMDataset>'
    )
    inside = write_raster(tmp_path / "b.tif", level(20))
    with rasterio.open(inside, "r+") as raster:
        raster.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=server.address)
    assert set(cut(file).height_m) == {20}
    with pytest.raises(ValueError, match=r"b\.tif: it refers to another file"):
        cut(inside)
    assert server.asked == []


def test_a_coordinate_system_that_names_a_file_is_refused(tmp_path):
    file = write_raster(tmp_path / "a.tif", level(20))
    crs = f"+proj=longlat +ellps=WGS84 +nadgrids={tmp_path / 'shifts.gsb'}"
    (tmp_path / "a.tif.aux.xml").write_text(f"<PAMDataset><SRS>{crs}</SRS></PAMDataset>")
    with pytest.raises(ValueError, match=r"a\.tif: its coordinate system refers to"):
        cut(file)


def test_proj_may_not_download_its_grids(tmp_path, monkeypatch):
    settings, transformer = [True], rasters._transformer
    monkeypatch.setattr(pyproj.network, "is_network_enabled", lambda: settings[-1])
    monkeypatch.setattr(pyproj.network, "set_network_enabled", settings.append)
    while_converting = set()

    def watched(crs):
        while_converting.add(settings[-1])
        return transformer(crs)

    monkeypatch.setattr(rasters, "_transformer", watched)
    cut(write_raster(tmp_path / "a.tif", level(20)))
    assert (while_converting, settings[-1]) == ({False}, True)
