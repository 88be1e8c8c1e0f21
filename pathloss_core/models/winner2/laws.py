"""The path-loss laws of WINNER II D1.1.2, Table 4-4. Lengths are in metres."""

from typing import NamedTuple

import numpy as np

from ...framework import Array, require
from ...framework.elementwise import except_where, log10, maximum, minimum, where
from ..free_space import SPEED_OF_LIGHT_M_S, exact_free_space_db
from ..winner1 import true_breakpoint_m


class Link(NamedTuple):
    """The geometry that every law starts from."""

    frequency_mhz: Array
    distance_m: Array
    base_m: Array
    mobile_m: Array

    @property
    def log_f(self) -> Array:
        """log(f / 5 GHz)."""
        return log10(self.frequency_mhz / 5000)


class OneSlope(NamedTuple):
    """L = A log d + B + C log(f / 5 GHz)."""

    a: float
    b: float
    c: float
    sigma_db: float

    def loss_db(self, link: Link) -> Array:
        return self.a * log10(link.distance_m) + (self.b + self.c * link.log_f)


class TwoSlope(NamedTuple):
    """A LOS law whose slope rises to 40 dB a decade at the breakpoint."""

    environment_m: float
    a: float
    b: float
    far_b: float
    far_g: float
    far_c: float
    near_sigma_db: float
    far_sigma_db: float

    def effective_heights_m(self, link: Link) -> tuple[Array, Array]:
        return link.base_m - self.environment_m, link.mobile_m - self.environment_m

    def is_near(self, link: Link) -> Array:
        heights_m = self.effective_heights_m(link)
        return link.distance_m < true_breakpoint_m(link.frequency_mhz, *heights_m)

    def loss_db(self, link: Link) -> Array:
        base_m, mobile_m = self.effective_heights_m(link)
        log_d, log_f = log10(link.distance_m), link.log_f
        near_db = self.a * log_d + (self.b + 20 * log_f)
        height_gain_db = self.far_g * log10(base_m * mobile_m)
        far_db = 40 * log_d + (self.far_b - height_gain_db + self.far_c * log_f)
        return where(self.is_near(link), near_db, far_db)

    def sigma_db(self, link: Link) -> Array:
        return where(self.is_near(link), self.near_sigma_db, self.far_sigma_db)


ONE_SLOPE = {
    ("A1", "LOS"): OneSlope(18.7, 46.8, 20, 3),
    ("B3", "LOS"): OneSlope(13.9, 64.4, 20, 3),
    ("B3", "NLOS"): OneSlope(37.8, 36.5, 23, 4),
    ("B5a", "LOS"): OneSlope(23.5, 42.5, 20, 4),
    ("B5f", "NLOS"): OneSlope(23.5, 57.5, 23, 8),
}

B1_LOS = TwoSlope(1, 22.7, 41.0, 9.45, 17.3, 2.7, 3, 3)
D1_LOS = TwoSlope(0, 21.5, 44.2, 10.5, 18.5, 1.5, 4, 6)
TWO_SLOPE = {
    "B1": B1_LOS,
    "B5c": B1_LOS,
    "C1": TwoSlope(0, 23.8, 41.2, 11.65, 16.2, 3.8, 4, 6),
    "C2": TwoSlope(1, 26.0, 39.0, 13.47, 14.0, 6.0, 4, 6),
    "D1": D1_LOS,
    "D2a": D1_LOS,
}


class Walls(NamedTuple):
    """A1 without line of sight."""

    law: OneSlope
    per_wall_db: float
    walls_in_law: int  # the corridor-to-room law already holds the first wall


WALLS = {
    "CR_light": Walls(OneSlope(36.8, 43.8, 20, 4), 5, 1),
    "CR_heavy": Walls(OneSlope(36.8, 43.8, 20, 4), 12, 1),
    "RR_light": Walls(OneSlope(20, 46.4, 20, 6), 5, 0),
    "RR_heavy": Walls(OneSlope(20, 46.4, 20, 8), 12, 0),
}

MACRO_NLOS_INTERCEPT_DB = {"C1": 31.46, "C2": 34.46, "C3": 34.46, "B5d": 34.46}
B5B_ENVIRONMENT_M = 1.6


def floor_loss_db(floors: Array) -> Array:
    """A1: the floors between the two ends."""
    return where(floors >= 1, 17 + 4 * (floors - 1), 0)


def macro_nlos_db(link: Link, intercept_db: float) -> Array:
    """C1, C2 and C3 without line of sight."""
    log_h = log10(link.base_m)
    at_1_m_db = intercept_db + 5.83 * log_h + 23 * link.log_f
    return (44.9 - 6.55 * log_h) * log10(link.distance_m) + at_1_m_db


def rural_nlos_db(link: Link) -> Array:
    """D1 without line of sight."""
    log_d = log10(link.distance_m)
    at_1_m_db = 55.4 - 0.9 * (link.mobile_m - 1.5) + 21.3 * link.log_f
    return 25.1 * log_d - 0.13 * (link.base_m - 25) * (log_d - 2) + at_1_m_db


def street_legs_m(distance_m: Array, side_street_m: Array) -> tuple[Array, Array]:
    """d₁ along the base station's street and d₂ along the side street; equal unless d₂ is given."""
    if side_street_m is None:
        leg_m = distance_m / np.sqrt(2)
        return leg_m, leg_m
    require(side_street_m < distance_m, "side_street_m", side_street_m, "less than distance_m")
    return np.sqrt(distance_m**2 - side_street_m**2), side_street_m


def street_grid_db(link: Link, side_street_m: Array, street_width_m: Array) -> Array:
    """B1 without line of sight, and B2: round one corner, whichever way loses less."""

    def round_corner_db(first_m: Array, second_m: Array) -> Array:
        n = maximum(2.8 - 0.0024 * first_m, 1.84)
        along_db = B1_LOS.loss_db(link._replace(distance_m=first_m))
        return along_db + n * (10 * log10(second_m) - 12.5) + (20 + 3 * link.log_f)

    d1_m, d2_m = street_legs_m(link.distance_m, side_street_m)
    loss_db = round_corner_db(d1_m, d2_m)
    if side_street_m is not None:  # with equal legs the two ways are the same
        loss_db = minimum(loss_db, round_corner_db(d2_m, d1_m))
    return except_where(
        loss_db, d2_m < street_width_m / 2, lambda *ends: B1_LOS.loss_db(Link(*ends)), *link
    )


def micro_wall_db(indoor_distance_m: Array, wall_angle_deg: Array) -> Array:
    """A2 and B4: the outer wall and the indoor stretch."""
    return 14 + 15 * (1 - np.cos(np.radians(wall_angle_deg))) ** 2 + 0.5 * indoor_distance_m


def macro_wall_db(link: Link, indoor_distance_m: Array) -> Array:
    """C4: the outer wall, the indoor stretch and the height gain."""
    return 17.4 + 0.5 * indoor_distance_m - 0.8 * link.mobile_m


def b5b_breakpoint_m(link: Link) -> Array:
    wavelength_m = SPEED_OF_LIGHT_M_S / (1e6 * link.frequency_mhz)
    heights_m2 = (link.base_m - B5B_ENVIRONMENT_M) * (link.mobile_m - B5B_ENVIRONMENT_M)
    return 4 * heights_m2 / wavelength_m


def b5b_db(link: Link) -> Array:
    """Free space, then 40 dB a decade. No source was available to confirm the constants."""
    near_m = minimum(link.distance_m, b5b_breakpoint_m(link))
    return exact_free_space_db(link.frequency_mhz, near_m) + 40 * log10(link.distance_m / near_m)
