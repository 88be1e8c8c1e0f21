"""Radio-meteorological quantities of a path."""

import numpy as np

from ...framework import Array
from ...framework.elementwise import minimum, where

EARTH_RADIUS_KM = 6371
BETA_RADIUS_KM = 3 * EARTH_RADIUS_KM  # a_β, exceeded for β₀ % of the time


def median_radius_km(delta_n: Array) -> Array:
    """a_e."""
    return EARTH_RADIUS_KM * 157 / (157 - delta_n)


def inland_factor(length_km: Array) -> Array:
    """τ, from the longest inland stretch d_lm."""
    return 1 - np.exp(-4.12e-4 * length_km**2.41)


def anomalous_percent(length_km: Array, tau: Array, latitude_deg: Array) -> Array:
    """β₀: the share of time in which the lowest 100 m refract by more than 100 N-units/km.

    `length_km` is d_tm, the longest stretch of land.
    """
    mu_1 = (10 ** (-length_km / (16 - 6.6 * tau)) + 10 ** (-5 * (0.496 + 0.354 * tau))) ** 0.2
    mu_1 = minimum(1, mu_1)
    phi = np.abs(latitude_deg)
    factor = where(phi <= 70, 10 ** (1.67 - 0.015 * phi), 4.17)
    return factor * mu_1 ** where(phi <= 70, 0.065 + 0.0176 * phi, 1.3)


def inverse_normal(x: Array) -> Array:
    """I(x), in the Recommendation's approximation, for x up to ½."""
    u = np.sqrt(-2 * np.log(x))
    numerator = 2.515516698 + u * (0.802853 + u * 0.010328)
    return numerator / (1 + u * (1.432788 + u * (0.189269 + u * 0.001308))) - u


def time_interpolation(time_percent: Array, beta0_percent: Array) -> Array:
    """F_i: 0 at 50 % of the time, 1 at β₀ and below."""
    between = inverse_normal(time_percent / 100) / inverse_normal(beta0_percent / 100)
    return where(time_percent == 50, 0, where(time_percent <= beta0_percent, 1, between))
