"""Filling the voids of an elevation file from the samples round them."""

import math

import numpy as np

from ..framework import Array

# A hole is filled if no circle wider than this fits into it. A wider one can hide a whole hill.
WIDEST_HOLE_M = 1000
WIDEST_HOLE_CELLS = 200  # the limit on very fine grids, where the work would grow too large


def margin_cells(cell_m: float) -> int:
    """Return how many samples `fill_voids` must see on each side of those that are wanted."""
    return math.ceil(1.5 * min(WIDEST_HOLE_M / cell_m, WIDEST_HOLE_CELLS)) + 1


def fill_voids(height_m: Array, spacing_m: tuple[float, float]) -> Array:
    """Return the heights with their small holes filled. Large holes stay NaN.

    A void gets the mean of the nearest samples to its north, south, east and west, weighted by the
    inverse of their distances. That is exact on a plane. `spacing_m` is the distance between
    rows, and between columns.
    """
    from scipy.ndimage import distance_transform_edt

    void = np.isnan(height_m)
    if void.all() or not void.any():
        return height_m
    widest_m = min(WIDEST_HOLE_M, WIDEST_HOLE_CELLS * min(spacing_m))
    too_deep = distance_transform_edt(void, spacing_m) > widest_m / 2
    if too_deep.any():  # The rim of a large hole is not filled either.
        void &= distance_transform_edt(~too_deep, spacing_m) > widest_m

    # The nearest samples to the north, east, south and west, and the weight of each.
    known_m, weights = np.zeros((2, 4, *height_m.shape))
    for turns in range(4):
        turned_m = np.rot90(height_m, turns)
        rows = np.arange(len(turned_m))[:, np.newaxis]
        last_known = np.maximum.accumulate(np.where(np.isnan(turned_m), 0, rows))
        found_m = np.take_along_axis(turned_m, last_known, axis=0)
        away_m = (rows - last_known) * spacing_m[turns % 2]
        usable = np.isfinite(found_m) & (away_m > 0) & (away_m <= 1.5 * widest_m)
        known_m[turns] = np.rot90(np.nan_to_num(found_m), -turns)
        weights[turns] = np.rot90(1 / np.where(usable, away_m, np.inf), -turns)
    # A sample with none opposite to it would bias a slope, so it is used only as a last resort.
    paired = (weights > 0) & (np.roll(weights, 2, axis=0) > 0)
    weights[~paired & paired.any(axis=0)] = 0
    total = weights.sum(axis=0)
    weighted_m = (weights * known_m).sum(axis=0)
    return np.divide(weighted_m, total, out=height_m.copy(), where=void & (total > 0))
