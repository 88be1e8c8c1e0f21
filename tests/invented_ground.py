"""Writing small elevation files for the tests. Every value in them is invented."""

import numpy as np
import rasterio

import pathloss_core as pl

EAST = np.linspace(0, 1, 1201)  # the share of a tile's width at each of its columns
LINK = {"frequency_mhz": 3500, "tx_height_m": 30, "rx_height_m": 10}
ACROSS = 46.9, 7.02, 46.9, 7.18  # a path over a raster of 200 by 200 default cells


def write_tile(path, height_m):
    np.broadcast_to(height_m, (1201, 1201)).astype(">i2").tofile(path)
    return path


def write_raster(path, values, west=7, north=47, cell=0.001, unit=None, tags=None, **profile):
    path.parent.mkdir(parents=True, exist_ok=True)
    profile = {"driver": "GTiff", "crs": "EPSG:4326", "count": 1, "dtype": values.dtype, **profile}
    profile.setdefault("transform", rasterio.Affine(cell, 0, west, 0, -cell, north))
    with rasterio.open(path, "w", height=len(values), width=values.shape[1], **profile) as raster:
        raster.write(values, 1)
        if unit:
            raster.units = [unit]
        if tags:
            raster.update_tags(1, **tags)
    return path


def level(value, dtype="float32"):
    return np.full((200, 200), value, dtype)


def write_over_tile(path, row, west, south):
    """A raster of bytes with the samples of an SRTM tile, and the same in every row."""
    values = np.broadcast_to(row, (1201, 1201)).astype("uint8")
    return write_raster(path, values, west - 1 / 2400, south + 1 + 1 / 2400, 1 / 1200)


def cut(elevation, ends=ACROSS, **keywords):
    ends = dict(zip(("tx_lat", "tx_lon", "rx_lat", "rx_lon"), ends, strict=True))
    return pl.profile_between(elevation, **ends, **keywords)


def loss_db(profile, time_percent=50):
    """With the approximate gases, which is how the expected losses were stated."""
    link = {**LINK, "time_percent": time_percent, "gases": "approximate"}
    return pl.p452_terrain(profile=profile, **link)
