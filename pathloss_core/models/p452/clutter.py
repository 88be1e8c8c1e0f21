"""The height-gain loss in the clutter around a terminal: P.452-17 §4.5."""

from typing import NamedTuple

import numpy as np

from ...framework import Array
from ...framework.elementwise import maximum, where


class Terminal(NamedTuple):
    """One end of the path, once its clutter is accounted for."""

    height_m: Array
    shortening_km: Array  # of the path, at this end
    clutter_db: Array


def height_gain_loss_db(
    height_m: Array, clutter_height_m: Array, clutter_km: Array, frequency_factor: Array = 1
) -> Array:
    """Return A_h, the extra loss of an antenna in clutter of this height and distance."""
    depth = 1 - np.tanh(6 * (height_m / clutter_height_m - 0.625))
    return 10.25 * frequency_factor * np.exp(-clutter_km) * depth - 0.33  # Eq. (57)


def cut_m(height_m: Array, clutter_height_m: Array, clutter_m: Array) -> Array:
    """Return how much shorter the path becomes at one end: 0 for an antenna above its clutter."""
    return where(clutter_height_m > height_m, clutter_m, 0)


def terminal(f_ghz: Array, height_m: Array, clutter_height_m: Array, clutter_m: Array) -> Terminal:
    """Move an antenna in clutter to the clutter's top, where the path then starts."""
    in_clutter = clutter_height_m > height_m
    frequency_factor = 0.25 + 0.375 * (1 + np.tanh(7.5 * (f_ghz - 0.5)))  # Eq. (57a)
    loss_db = height_gain_loss_db(height_m, clutter_height_m, clutter_m / 1000, frequency_factor)
    return Terminal(
        height_m=maximum(height_m, clutter_height_m),
        shortening_km=cut_m(height_m, clutter_height_m, clutter_m) / 1000,
        clutter_db=where(in_clutter, loss_db, 0),
    )
