"""The path-loss formulas of WINNER II D1.1.2, Table 4-4. Lengths are in metres."""

from typing import NamedTuple

import numpy as np

from ...framework import Array, require
from ...framework.elementwise import except_where, log10, maximum, minimum, where
from ..free_space import SPEED_OF_LIGHT_M_S, exact_free_space_db
from ..winner1 import true_breakpoint_m


class Link(NamedTuple):
    """The frequency, distance and antenna heights from which every formula starts."""

    frequency_mhz: Array
    distance_m: Array
    base_m: Array
    mobile_m: Array

    @property
    def log_f(self) -> Array:
        """The frequency term's argument, log(f / 5 GHz)."""
        return log10(self.frequency_mhz / 5000)


class OneSlope(NamedTuple):
    """The formula L = A log d + B + C log(f / 5 GHz), with its shadowing deviation."""

    slope: float  # A
    intercept: float  # B
    frequency_slope: float  # C
    sigma_db: float

    def loss_db(self, link: Link) -> Array:
        at_1_m_db = self.intercept + self.frequency_slope * link.log_f
        return self.slope * log10(link.distance_m) + at_1_m_db


class TwoSlope(NamedTuple):
    """A LOS formula that changes from `near` to `far` at the breakpoint."""

    near: OneSlope
    far: OneSlope
    far_height_slope: float  # the gain for each decade of either effective antenna height
    environment_m: float = 0  # subtracted from the antenna heights to give the effective ones

    def effective_heights_m(self, link: Link) -> tuple[Array, Array]:
        return link.base_m - self.environment_m, link.mobile_m - self.environment_m

    def is_before_breakpoint(self, link: Link) -> Array:
        heights_m = self.effective_heights_m(link)
        return link.distance_m < true_breakpoint_m(link.frequency_mhz, *heights_m)

    def loss_db(self, link: Link) -> Array:
        near, far = self.near, self.far
        base_m, mobile_m = self.effective_heights_m(link)
        log_d, log_f = log10(link.distance_m), link.log_f
        near_db = near.slope * log_d + (near.intercept + near.frequency_slope * log_f)
        height_gain_db = self.far_height_slope * log10(base_m * mobile_m)
        far_db = far.slope * log_d + (far.intercept - height_gain_db + far.frequency_slope * log_f)
        return where(self.is_before_breakpoint(link), near_db, far_db)

    def sigma_db(self, link: Link) -> Array:
        return where(self.is_before_breakpoint(link), self.near.sigma_db, self.far.sigma_db)


ONE_SLOPE = {
    ("A1", "LOS"): OneSlope(slope=18.7, intercept=46.8, frequency_slope=20, sigma_db=3),
    ("B3", "LOS"): OneSlope(slope=13.9, intercept=64.4, frequency_slope=20, sigma_db=3),
    ("B3", "NLOS"): OneSlope(slope=37.8, intercept=36.5, frequency_slope=23, sigma_db=4),
    ("B5a", "LOS"): OneSlope(slope=23.5, intercept=42.5, frequency_slope=20, sigma_db=4),
    ("B5f", "NLOS"): OneSlope(slope=23.5, intercept=57.5, frequency_slope=23, sigma_db=8),
}

B1_LOS = TwoSlope(
    near=OneSlope(slope=22.7, intercept=41.0, frequency_slope=20, sigma_db=3),
    far=OneSlope(slope=40, intercept=9.45, frequency_slope=2.7, sigma_db=3),
    far_height_slope=17.3,
    environment_m=1,
)
C1_LOS = TwoSlope(
    near=OneSlope(slope=23.8, intercept=41.2, frequency_slope=20, sigma_db=4),
    far=OneSlope(slope=40, intercept=11.65, frequency_slope=3.8, sigma_db=6),
    far_height_slope=16.2,
)
C2_LOS = TwoSlope(
    near=OneSlope(slope=26.0, intercept=39.0, frequency_slope=20, sigma_db=4),
    far=OneSlope(slope=40, intercept=13.47, frequency_slope=6.0, sigma_db=6),
    far_height_slope=14.0,
    environment_m=1,
)
D1_LOS = TwoSlope(
    near=OneSlope(slope=21.5, intercept=44.2, frequency_slope=20, sigma_db=4),
    far=OneSlope(slope=40, intercept=10.5, frequency_slope=1.5, sigma_db=6),
    far_height_slope=18.5,
)
TWO_SLOPE = {"B1": B1_LOS, "B5c": B1_LOS, "C1": C1_LOS, "C2": C2_LOS, "D1": D1_LOS, "D2a": D1_LOS}


class Walls(NamedTuple):
    """A1 NLOS: a formula, and the loss of each wall that it does not already include."""

    formula: OneSlope
    per_wall_db: float
    walls_included: int


_CORRIDOR_TO_ROOM = OneSlope(slope=36.8, intercept=43.8, frequency_slope=20, sigma_db=4)
_ROOM_TO_ROOM = OneSlope(slope=20, intercept=46.4, frequency_slope=20, sigma_db=6)
WALLS = {
    "CR_light": Walls(_CORRIDOR_TO_ROOM, per_wall_db=5, walls_included=1),
    "CR_heavy": Walls(_CORRIDOR_TO_ROOM, per_wall_db=12, walls_included=1),
    "RR_light": Walls(_ROOM_TO_ROOM, per_wall_db=5, walls_included=0),
    "RR_heavy": Walls(_ROOM_TO_ROOM._replace(sigma_db=8), per_wall_db=12, walls_included=0),
}

# D1.1.2 §2.3.7 treats B5d as C2 NLOS.
MACRO_NLOS_INTERCEPT_DB = {"C1": 31.46, "C2": 34.46, "C3": 34.46, "B5d": 34.46}
B5B_ENVIRONMENT_M = 1.6


def floor_loss_db(floors: Array) -> Array:
    """Return the loss of the floors between the two ends, in A1."""
    return where(floors >= 1, 17 + 4 * (floors - 1), 0)


def macro_nlos_db(link: Link, intercept_db: float) -> Array:
    """Return the NLOS loss of C1, C2, C3 and B5d, which differ only in their intercept."""
    log_h = log10(link.base_m)
    at_1_m_db = intercept_db + 5.83 * log_h + 23 * link.log_f
    return (44.9 - 6.55 * log_h) * log10(link.distance_m) + at_1_m_db


def rural_nlos_db(link: Link) -> Array:
    """Return the NLOS loss of D1."""
    log_d = log10(link.distance_m)
    at_1_m_db = 55.4 - 0.9 * (link.mobile_m - 1.5) + 21.3 * link.log_f
    return 25.1 * log_d - 0.13 * (link.base_m - 25) * (log_d - log10(100)) + at_1_m_db


def street_legs_m(distance_m: Array, side_street_m: Array) -> tuple[Array, Array]:
    """Return d₁ along the base station's street and d₂ along the side street, by default equal."""
    if side_street_m is None:
        leg_m = distance_m / np.sqrt(2)
        return leg_m, leg_m
    require(side_street_m < distance_m, "side_street_m", side_street_m, "less than distance_m")
    return np.sqrt(distance_m**2 - side_street_m**2), side_street_m


def street_grid_db(link: Link, side_street_m: Array, street_width_m: Array) -> Array:
    """Return the loss of B1 NLOS and B2: around one corner, by whichever way has less loss.

    The LOS formula holds until the terminal is half a street's width into the side street.
    """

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
    """Return the loss of the outer wall and the indoor stretch, in A2 and B4."""
    return 14 + 15 * (1 - np.cos(np.radians(wall_angle_deg))) ** 2 + 0.5 * indoor_distance_m


def macro_wall_db(link: Link, indoor_distance_m: Array) -> Array:
    """Return the loss of the outer wall and the indoor stretch, less the height gain, in C4."""
    return 17.4 + 0.5 * indoor_distance_m - 0.8 * link.mobile_m


def b5b_breakpoint_m(link: Link) -> Array:
    """Return the breakpoint distance of B5b, as the consortium's WIM2 program has it."""
    wavelength_m = SPEED_OF_LIGHT_M_S / (1e6 * link.frequency_mhz)
    heights_m2 = (link.base_m - B5B_ENVIRONMENT_M) * (link.mobile_m - B5B_ENVIRONMENT_M)
    return 4 * heights_m2 / wavelength_m


def b5b_db(link: Link) -> Array:
    """Return the loss of B5b: free space, then 40 dB a decade. No source confirms the constants."""
    near_m = minimum(link.distance_m, b5b_breakpoint_m(link))
    return exact_free_space_db(link.frequency_mhz, near_m) + 40 * log10(link.distance_m / near_m)
