"""Height-gain loss in the clutter round a terminal."""

from typing import NamedTuple

import numpy as np

from ...framework import Array
from ...framework.elementwise import maximum, where


class Terminal(NamedTuple):
    """One end of the path, once its clutter is accounted for."""

    height_m: Array
    shortening_km: Array
    clutter_db: Array


def height_gain_loss_db(
    height_m: Array, clutter_height_m: Array, clutter_km: Array, frequency_factor: Array = 1
) -> Array:
    """A_h."""
    depth = 1 - np.tanh(6 * (height_m / clutter_height_m - 0.625))
    return 10.25 * frequency_factor * np.exp(-clutter_km) * depth - 0.33


def terminal(f_ghz: Array, height_m: Array, clutter_height_m: Array, clutter_m: Array) -> Terminal:
    """An antenna below its clutter is moved to the clutter's top, and the path starts there."""
    in_clutter = clutter_height_m > height_m
    frequency_factor = 0.25 + 0.375 * (1 + np.tanh(7.5 * (f_ghz - 0.5)))
    loss_db = height_gain_loss_db(height_m, clutter_height_m, clutter_m / 1000, frequency_factor)
    return Terminal(
        height_m=maximum(height_m, clutter_height_m),
        shortening_km=where(in_clutter, clutter_m / 1000, 0),
        clutter_db=where(in_clutter, loss_db, 0),
    )
