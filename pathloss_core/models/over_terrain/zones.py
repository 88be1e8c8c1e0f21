"""How much of a path is sea, land and inland. A zone changes midway between two points."""

from typing import NamedTuple

import numpy as np

from ...framework import Array
from ..profile import Profile


class Zones(NamedTuple):
    sea_fraction: Array  # ω
    longest_land_m: Array  # d_tm
    longest_inland_m: Array  # d_lm
    tx_coast_m: Array  # d_ct: over land to the sea, and infinite if there is none
    rx_coast_m: Array  # d_cr


def zones_up_to(profile: Profile, distance_m: Array) -> Zones:
    """Of the path from the transmitter to each of these distances."""
    x, is_sea = profile.distance_m, profile.zone == "sea"
    borders_m = np.concatenate([[0], (x[:-1] + x[1:]) / 2, x[-1:]])
    point = point_at(profile, distance_m)

    def last_left_m(inside: Array, never_m: float) -> Array:
        """For each point, where the last stretch of such points up to it ends."""
        return np.maximum.accumulate(np.where(inside, borders_m[1:], never_m))

    def longest_m(inside: Array) -> Array:
        begun_m = last_left_m(~inside, 0)
        finished_m = np.append(0, np.maximum.accumulate(borders_m[1:] - begun_m))
        return np.maximum(finished_m[point], distance_m - begun_m[point])

    sea_before_m = np.append(0, np.cumsum(np.diff(borders_m) * is_sea))
    sea_m = sea_before_m[point] + is_sea[point] * (distance_m - borders_m[point])
    return Zones(
        sea_fraction=sea_m / distance_m,
        longest_land_m=longest_m(~is_sea),
        longest_inland_m=longest_m(profile.zone == "inland"),
        tx_coast_m=np.where(sea_m > 0, borders_m[is_sea.argmax()], np.inf),
        rx_coast_m=np.maximum(0, distance_m - last_left_m(is_sea, -np.inf)[point]),
    )


def point_at(profile: Profile, distance_m: Array) -> Array:
    """The number of the nearest point."""
    x = profile.distance_m
    return np.searchsorted((x[:-1] + x[1:]) / 2, distance_m)
