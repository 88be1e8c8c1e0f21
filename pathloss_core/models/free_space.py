"""Free-space loss."""

import numpy as np

from ..framework import IN_SPACE, Array, Evidence, model
from ..framework.elementwise import log10

SPEED_OF_LIGHT_M_S = 299_792_458.0


def exact_free_space_db(frequency_mhz: Array, distance_m: Array) -> Array:
    """Return 20 log(4πd/λ), for the models that are published in that form."""
    return 20 * log10(distance_m * (4e6 * np.pi * frequency_mhz / SPEED_OF_LIGHT_M_S))


def slant_distance_m(distance_m: Array, tx_height_m: Array, rx_height_m: Array) -> Array:
    """Return the length of the straight line between the antennas."""
    return np.sqrt(distance_m * distance_m + (tx_height_m - rx_height_m) ** 2)


def slant_free_space_db(
    constant_db: float, frequency_mhz: Array, distance_m: Array, height_difference_m: Array
) -> Array:
    """Return the free-space loss over the slant path.

    `constant_db` is the loss at 1 MHz and 1 km, which each publication rounds in its own way.
    """
    at_1_m = constant_db + 20 * log10(frequency_mhz) - 60  # from 1 km to 1 m
    return at_1_m + 10 * log10(distance_m * distance_m + height_difference_m**2)


@model(
    title="Free space",
    source="Free-space basic transmission loss, in the form of SEAMCAT 5",
    evidence=Evidence.VERIFIED,
    basis="Matches SEAMCAT 5. Its constant 32.44 is 0.008 dB below the exact value.",
    valid={},
    bounds=IN_SPACE,
    includes_clutter=False,
    environments={name: [{}] for name in ("urban", "suburban", "rural", "microcell", "indoor")},
    equations=[
        r"L = 32.44 + 20\log f + 10\log\left(D^2 + \left(\frac{h_b - h_m}{1000}\right)^2\right)"
    ],
)
def free_space(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array = None,
    rx_height_m: Array = None,
) -> Array:
    """The free-space loss over the slant path between the antennas.

    Give both heights or neither. Without them the path is level.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> round(pl.free_space(frequency_mhz=1000, distance_m=1000), 2)
    92.44
    """
    if (tx_height_m is None) != (rx_height_m is None):
        raise ValueError("free_space needs both tx_height_m and rx_height_m, or neither")
    height_difference_m = 0.0 if tx_height_m is None else tx_height_m - rx_height_m
    return slant_free_space_db(32.44, frequency_mhz, distance_m, height_difference_m)
