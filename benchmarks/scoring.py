"""Scoring over terrain: one profile from a GeoTIFF for each row of a synthetic drive test."""

import tempfile
from pathlib import Path

import numpy as np
import rasterio

import pathloss_core as pl
from pathloss_core.measurements.geodesy import wgs84

from .measurements import score_command
from .timing import heading, row, whole_process

MAST_LAT, MAST_LON = 45.0, 3.0
CELL_M, CELLS = 25, 1000


def write_hills(path):
    """25 km of synthetic hills round the mast, on a UTM grid as national files are."""
    east_km, north_km = np.meshgrid(*[np.arange(CELLS) * CELL_M / 1000] * 2)
    height_m = 200 + 40 * np.sin(1.3 * east_km) * np.cos(0.9 * north_km) + 3 * east_km
    transform = rasterio.Affine(CELL_M, 0, 487_500, 0, -CELL_M, 4_995_500)
    with rasterio.open(
        path, "w", "GTiff", CELLS, CELLS, 1, "EPSG:32631", transform, "float32", compress="deflate"
    ) as file:
        file.write(height_m.astype("float32"), 1)


def write_route(path, rows):
    """Receivers from 0.5 to 10 km all round the mast, no two of them in the same place."""
    rng = np.random.default_rng(0)
    mast = np.full(rows, MAST_LON), np.full(rows, MAST_LAT)
    lon, lat, _ = wgs84().fwd(*mast, rng.uniform(0, 360, rows), rng.uniform(500, 10_000, rows))
    route = pl.synthetic_drive(rows).drop(columns="distance_m")
    route["loss_db"] += 25
    route.assign(rx_lat=lat, rx_lon=lon, tx_lat=MAST_LAT, tx_lon=MAST_LON).to_csv(path, index=False)


def score_over_terrain(rows):
    with tempfile.TemporaryDirectory() as name:
        hills, route = Path(name) / "hills.tif", Path(name) / "route.csv"
        write_hills(hills)
        write_route(route, rows)
        terrain = ("--elevation", hills, "--step-m", "50", "--clutter-height-m", "10")
        return whole_process(*score_command(route, "--model", "p1812", *terrain))


def main():
    heading("`pathloss score` with P.1812 over a GeoTIFF: paths of 0.5 to 10 km in steps of 50 m")
    seconds, peak = score_over_terrain(100_000)
    measured = f"{seconds:.1f} s, {peak / 1e9:.2f} GB"
    row("100,000 rows", measured, "60 s, 1 GB", seconds < 60 and peak < 1e9)
    longer_s, peak = score_over_terrain(300_000)
    measured = f"{longer_s:.0f} s, {longer_s / seconds:.1f} × as long; {peak / 1e9:.2f} GB"
    row("300,000 rows", measured, "about 3 ×", longer_s < 3.6 * seconds)
