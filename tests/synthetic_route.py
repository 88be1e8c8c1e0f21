"""The synthetic drive test on synthetic hills, for scoring over terrain."""

import numpy as np
import pytest

import pathloss_core as pl

MAST = {"tx_lat": 45.0, "tx_lon": -30.0}
CELL_DEG, CELLS = 0.001, 121
# Each cell's offset from the mast, in cells.
EAST, NORTH = np.meshgrid(np.arange(CELLS) - 60, 60 - np.arange(CELLS))
HILLS_M = 200 + 40 * np.cos(EAST / 5) * np.cos(NORTH / 4) + EAST


def write_raster(path, values):
    """A GeoTIFF whose north-west corner lies 60.5 cells north and west of the mast."""
    rasterio = pytest.importorskip("rasterio")
    corner = MAST["tx_lon"] - 60.5 * CELL_DEG, MAST["tx_lat"] + 60.5 * CELL_DEG
    transform = rasterio.Affine(CELL_DEG, 0, corner[0], 0, -CELL_DEG, corner[1])
    height, width = values.shape
    with rasterio.open(
        path, "w", "GTiff", width, height, 1, "EPSG:4326", transform, values.dtype
    ) as file:
        file.write(values, 1)
    return str(path)


def one_by_one_db(variant, data, elevation, **keywords):
    """Each row's loss from its own call of `profile_between`."""
    ground = pl.Ground(elevation, **keywords)
    return [
        variant.evaluate(
            profile=pl.profile_between(ground, **row[["tx_lat", "tx_lon", "rx_lat", "rx_lon"]]),
            **row[["frequency_mhz", "tx_height_m", "rx_height_m"]],
        ).loss_db
        for _, row in data.iterrows()
    ]


def route_over(elevation, rows=60, offset_db=0):
    """A route whose losses are those of P.1812 with 10 m of clutter, plus the offset."""
    data = pl.synthetic_drive(rows).assign(**MAST)
    terrain = {"step_m": 200, "clutter_height_m": 10}
    loss_db = one_by_one_db(pl.Variant(pl.p1812), data, elevation, **terrain)
    return data.assign(loss_db=np.add(loss_db, offset_db))
