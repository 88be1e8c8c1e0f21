"""How much of a path is sea, land and inland. A zone changes midway between two points."""

from typing import NamedTuple

import numpy as np

from ...framework import Array
from ..profile import Profile


class Zones(NamedTuple):
    """How a path divides into the radio-climatic zones of P.452 §3.2.1."""

    sea_fraction: Array  # ω
    longest_land_m: Array  # d_tm
    longest_inland_m: Array  # d_lm
    tx_coast_m: Array  # d_ct: over land to the sea, and infinite if there is none
    rx_coast_m: Array  # d_cr


def zones_up_to(profile: Profile, distance_m: Array) -> Zones:
    """Measure the zones along the path from the transmitter to each of these distances."""
    x, is_sea = profile.distance_m, profile.zone == "sea"
    zero = np.zeros_like(x[:1])
    # Point i stands for the stretch from borders_m[i] to borders_m[i + 1].
    borders_m = np.concatenate([zero, (x[:-1] + x[1:]) / 2, x[-1:]])
    point = point_at(profile, distance_m)

    def latest_end_m(in_zone: Array, if_none_m: float) -> Array:
        """For each point, find where the latest stretch of the zone, up to that point, ends."""
        return np.maximum.accumulate(np.where(in_zone, borders_m[1:], if_none_m))

    def longest_stretch_m(in_zone: Array) -> Array:
        start_m = latest_end_m(~in_zone, 0)
        longest_before_m = np.concatenate([zero, np.maximum.accumulate(borders_m[1:] - start_m)])
        return np.maximum(longest_before_m[point], distance_m - start_m[point])

    sea_stretches_m = np.where(is_sea, np.diff(borders_m, axis=0), 0)
    sea_before_m = np.concatenate([zero, sea_stretches_m.cumsum(axis=0)])
    sea_m = sea_before_m[point] + np.where(is_sea[point], distance_m - borders_m[point], 0)
    first_sea_m = np.where(is_sea, borders_m[:-1], np.inf).min(axis=0)
    return Zones(
        sea_fraction=sea_m / distance_m,  # P.452 Eq. (7)
        longest_land_m=longest_stretch_m(~is_sea),
        longest_inland_m=longest_stretch_m(profile.zone == "inland"),
        tx_coast_m=np.where(sea_m > 0, first_sea_m, np.inf),
        rx_coast_m=np.maximum(0, distance_m - latest_end_m(is_sea, -np.inf)[point]),
    )


def point_at(profile: Profile, distance_m: Array) -> Array:
    """Return the index of the profile point that is nearest to each distance."""
    x = profile.distance_m
    if is_stack(profile):
        return len(x) - 1
    return np.searchsorted((x[:-1] + x[1:]) / 2, distance_m)


def is_stack(profile: Profile) -> bool:
    """Tell whether the profile holds a separate path in each column, with a receiver at its end.

    Scoring a drive test over terrain evaluates thousands of paths at once in this way.
    """
    return profile.distance_m.ndim == 2
