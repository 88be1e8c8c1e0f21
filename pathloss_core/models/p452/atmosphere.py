"""The radio-meteorological quantities of a path: P.452 §3.2.1, and P.1812 §3.6 and §3.7."""

import numpy as np

from ...framework import Array
from ...framework.elementwise import minimum, where

EARTH_RADIUS_KM = 6371
BETA_RADIUS_KM = 3 * EARTH_RADIUS_KM  # a_β, exceeded for β₀ % of the time, Eq. (6b)


def median_radius_km(delta_n: Array) -> Array:
    """Return a_e, the median effective radius of the Earth."""
    return EARTH_RADIUS_KM * 157 / (157 - delta_n)  # Eqs. (5), (6a)


def inland_factor(longest_inland_km: Array) -> Array:
    """Return τ, which rises from 0 to 1 with d_lm, the longest inland stretch of the path."""
    return 1 - np.exp(-4.12e-4 * longest_inland_km**2.41)  # Eq. (3a)


def anomalous_percent(longest_land_km: Array, tau: Array, latitude_deg: Array) -> Array:
    """Return β₀, the percentage of time with a lapse rate above 100 N-units/km near the ground."""
    mu_1 = (10 ** (-longest_land_km / (16 - 6.6 * tau)) + 10 ** (-5 * (0.496 + 0.354 * tau))) ** 0.2
    mu_1 = minimum(1, mu_1)  # Eq. (3)
    phi = np.abs(latitude_deg)
    mu_4 = mu_1 ** where(phi <= 70, -0.935 + 0.0176 * phi, 0.3)  # Eq. (4)
    return where(phi <= 70, 10 ** (-0.015 * phi + 1.67), 4.17) * mu_1 * mu_4  # Eq. (2)


def inverse_normal(x: Array) -> Array:
    """Return I(x), the approximate normal quantile of Attachment 3, for x up to ½."""
    t = np.sqrt(-2 * np.log(x))
    numerator = 2.515516698 + t * (0.802853 + t * 0.010328)
    return numerator / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308))) - t  # Eq. (172)


def time_interpolation(time_percent: Array, beta0_percent: Array) -> Array:
    """Return F_i of §4.2.4, which is 0 at 50 % of the time and 1 at β₀ and below."""
    between = inverse_normal(time_percent / 100) / inverse_normal(beta0_percent / 100)  # Eq. (41a)
    return where(time_percent == 50, 0, where(time_percent <= beta0_percent, 1, between))
