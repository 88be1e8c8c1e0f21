import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

import pathloss_core as pl

from .timing import heading, row, side_by_side, whole_process

LINK = {"frequency_mhz": 3500, "tx_height_m": 30, "rx_height_m": 1.5, "time_percent": 10}
MAP = """
import sys, pathloss_core as pl
found = pl.loss_map(pl.p452_terrain, sys.argv[1], tx_lat=50.5, tx_lon=6.5, radius_m=30_000,
                    step_m=60, progress=True, **{link}, **{layers})
assert found.loss_db.shape == (360, 500)
found.to_geojson(140)
"""


def hills_m(*coordinates_km):
    """Synthetic ground: waves from 30 km down to 300 m long, some 300 m from trough to crest."""
    random, height_m = np.random.default_rng(1), 400
    for wavelength_km in np.geomspace(30, 0.3, 16):
        phase = sum(random.normal() * each for each in coordinates_km) / wavelength_km
        height_m = height_m + 6 * wavelength_km**0.7 * np.sin(2 * np.pi * (phase + random.random()))
    return height_m


def against_pycraf(points, step_m, times_as_fast):
    from astropy import units as u
    from astropy.utils import data

    data.conf.allow_internet = False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from pycraf import pathprof

    # A generic profile is inland, and needs no terrain files. We give it our own heights.
    length = (points - 1) * step_m * u.m
    theirs = pathprof.height_path_data_generic(length, step_m * u.m, 6 * u.deg, 50 * u.deg)
    distance_m = 1000 * theirs["distances"]
    theirs["heights"] = hills_m(theirs["distances"])
    link = (3.5 * u.GHz, 288.15 * u.K, 1013 * u.hPa, 30 * u.m, 1.5 * u.m, 10 * u.percent)
    place = {"delta_n": theirs["delta_N"][-1], "n0": theirs["N0"][-1], "latitude_deg": 50}

    def ours_db():
        profile = pl.Profile(distance_m=distance_m, height_m=theirs["heights"])
        return pl.p452_terrain(
            profile=profile, distance_m=distance_m[1:], edition=16, **place, **LINK
        )

    def theirs_db():
        return pathprof.atten_path_fast(*link, theirs, polarization=1, version=16)["L_b"].value[1:]

    ours_s, theirs_s = side_by_side(ours_db, theirs_db, rounds=15 if points < 5000 else 3)
    apart_db = np.abs(ours_db() - theirs_db())[10:]  # pycraf leaves out the nearest receivers
    measured = (
        f"{1e3 * ours_s:.0f} ms; `atten_path_fast` {1e3 * theirs_s:.0f} ms, "
        f"{theirs_s / ours_s:.1f} × as long; the losses differ by up to {apart_db.max():.2f} dB"
    )
    target = f"{times_as_fast} × as fast" if times_as_fast > 1 else "as fast"
    work = f"Every receiver along {distance_m.size:,} hilly points"
    row(work, measured, target, theirs_s >= times_as_fast * ours_s)


def write_layers(folder, height_m):
    """A water mask on the tile's own grid, and land cover in cells of 1″. Both are synthetic."""
    import rasterio

    random = np.random.default_rng(1)
    classes = random.choice([10, 30, 40, 50], (360, 360)).repeat(10, 0).repeat(10, 1)
    files = {}
    for name, values in {"water": height_m <= 0, "land_cover": classes}.items():
        files[name], cells = str(Path(folder, f"{name}.tif")), len(values)
        grid = {"crs": 4326, "transform": rasterio.Affine(1 / cells, 0, 6, 0, -1 / cells, 51)}
        layout = {"height": cells, "width": cells, "count": 1, "tiled": True, "compress": "deflate"}
        with rasterio.open(files[name], "w", dtype="uint8", **grid, **layout) as raster:
            raster.write(values.astype("uint8"), 1)
    return files


def whole_map():
    with tempfile.TemporaryDirectory() as folder:
        tile, across_km = Path(folder, "N50E006.hgt"), np.linspace(0, 100, 1201)
        height_m = hills_m(across_km, across_km[:, np.newaxis])
        height_m.astype(">i2").tofile(tile)
        code = MAP.format(link=LINK, layers={})
        seconds, peak = whole_process(sys.executable, "-c", code, tile)
        # The same hills sink into a sea in the west.
        coast_m = np.maximum(0, height_m - np.interp(across_km, [25, 45], [700, 0]))
        coast_m.astype(">i2").tofile(tile)
        code = MAP.format(link=LINK, layers=write_layers(folder, coast_m))
        layered_seconds, layered_peak = whole_process(sys.executable, "-c", code, tile)
    row(
        "A map of 360 radials of 500 points, from an SRTM tile to GeoJSON",
        f"{seconds:.1f} s, {peak / 1e6:.0f} MB",
        "15 s, 1 GB",
        seconds < 15 and peak < 1e9,
    )
    row(
        "The same with a water mask and land cover",
        f"{layered_seconds:.1f} s, {layered_peak / 1e6:.0f} MB",
        "1.5 × as long",
        layered_seconds < 1.5 * seconds and layered_peak < 1e9,
    )


def main():
    warnings.simplefilter("ignore", pl.ValidityWarning)
    heading("P.452 over terrain")
    against_pycraf(1000, 100, times_as_fast=1)
    against_pycraf(10_000, 30, times_as_fast=5)
    whole_map()
