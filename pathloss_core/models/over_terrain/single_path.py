"""The path-profile analysis of one path: P.452 Attachment 2, and P.1812 Attachment 1.

Distances are in km and heights in m. Points run along the first axis of an array. A second axis,
where there is one, holds separate paths.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...framework import Array
from ...framework.elementwise import maximum, minimum, where
from ..p452.atmosphere import BETA_RADIUS_KM
from ..smooth_earth import clearance_m, diffraction_parameter

FLAT_EARTH_KM = np.inf


class Ray(NamedTuple):
    """The straight line between the antennas, which stand at these altitudes."""

    d_km: Array
    tx_m: Array
    rx_m: Array


class Edges(NamedTuple):
    """The points of the terrain that obstruct the ray most."""

    tx_slope: Array  # S_tim - S_tr in m/km: above 0 if the ray is obstructed
    rx_slope: Array  # S_rim + S_tr
    highest_m: Array  # h_obs, the most by which the ground rises above the ray
    nu: Array  # of the Bullington point, for a wavelength of 1 m
    tx_horizon_km: Array  # both horizons are measured from the transmitter
    rx_horizon_km: Array


class Analysis(NamedTuple):
    """All that the mechanisms need to know of the terrain. It does not depend on the frequency."""

    d_km: Array
    tx_altitude_m: Array  # h_ts
    rx_altitude_m: Array  # h_rs
    tx_slope: Array  # as in Edges, of the bare ground and the median Earth radius
    rx_slope: Array
    tx_horizon_km: Array  # d_lt
    rx_horizon_km: Array  # d_lr
    tx_smooth_ground_m: Array  # h_std
    rx_smooth_ground_m: Array  # h_srd
    tx_duct_height_m: Array  # h_te
    rx_duct_height_m: Array  # h_re
    roughness_m: Array  # h_m
    # ν for a wavelength of 1 m: of the actual profile, then of the smooth one, for a_e and a_β.
    nu_median: Array
    nu_beta: Array
    smooth_nu_median: Array
    smooth_nu_beta: Array


def analyse(
    x: Array, z: Array, g: Array, tx_height_m: Array, rx_height_m: Array, a_e: Array
) -> Analysis:
    """Analyse a path for the median Earth radius `a_e`.

    `z` is the height of the bare ground at the distances `x`, and `g` that with its clutter.
    """
    ray = Ray(x[-1], z[0] + tx_height_m, z[-1] + rx_height_m)
    inner, radii_km = slice(1, -1), (a_e, BETA_RADIUS_KM)

    # The horizons, on the bare ground (§4 and §5).
    bare = edges(x[inner], z[inner], ray, a_e)

    # The smooth surfaces for diffraction and for ducting (§5.1.6).
    v_1, v_2 = (each.sum(axis=0) for each in moments(x, z))
    fitted_m = fitted_ends_m(v_1, v_2, ray.d_km)
    obstacle = edges(x[inner], z[inner], ray, FLAT_EARTH_KM)
    smooth_m = diffraction_surface_m(fitted_m, obstacle, z[0], z[-1])
    duct_m = ducting_surface_m(fitted_m, z[0], z[-1])

    # The roughness between the horizons (§5.1.6.4).
    first_km, last_km = between_horizons_km(bare)
    above_m = above_surface_m(x, z, ray.d_km, *duct_m)
    roughness_m = np.where((x >= first_km) & (x <= last_km), above_m, -np.inf).max(axis=0)

    # The Bullington points of the ground with its clutter, and of the smooth surface.
    actual = [edges(x[inner], g[inner], ray, a) for a in radii_km]
    smooth = [edges(x[inner], 0, lowered(ray, smooth_m), a) for a in radii_km]
    return gathered(ray, bare, smooth_m, duct_m, roughness_m, actual, smooth)


def above_ray_m(x: Array, ground_m: Array, ray: Ray, radius_km: Array) -> Array:
    """Return the height of the ground above the ray, with the Earth's curvature included."""
    return ground_m - clearance_m(x, ray.d_km, ray.tx_m, ray.rx_m, radius_km)


def edges(x: Array, ground_m: Array, ray: Ray, radius_km: Array) -> Edges:
    """Find the horizons and the Bullington point among the points between the antennas."""
    d = ray.d_km
    above_m = above_ray_m(x, ground_m, ray, radius_km)
    from_tx, from_rx, nu = above_m / x, above_m / (d - x), diffraction_parameter(above_m, x, d, 1)
    tx_slope, rx_slope, greatest_nu = from_tx.max(axis=0), from_rx.max(axis=0), nu.max(axis=0)
    # ν where the two horizon rays cross, Eqs. (19) and (20). This form has no 0/0 at grazing.
    crossing_nu = np.sqrt(0.002 * d * maximum(0, tx_slope * rx_slope))

    beyond = tx_slope > 0  # a trans-horizon path, Eq. (150)
    at_tx_horizon = np.where(from_tx == tx_slope, x, np.inf).min(axis=0)  # the first on a tie
    at_rx_horizon = np.where(from_rx == rx_slope, x, 0).max(axis=0)  # the last
    at_greatest_nu = np.where(nu == greatest_nu, x, 0).max(axis=0)
    return Edges(
        tx_slope=tx_slope,
        rx_slope=rx_slope,
        highest_m=above_m.max(axis=0),
        nu=where(tx_slope < 0, greatest_nu, crossing_nu),
        tx_horizon_km=where(beyond, at_tx_horizon, at_greatest_nu),
        rx_horizon_km=where(beyond, at_rx_horizon, at_greatest_nu),
    )


def moments(x: Array, z: Array) -> tuple[Array, Array]:
    """Return what each step of the profile adds to the sums v₁ and v₂ of Eqs. (161) and (162)."""
    step = x[1:] - x[:-1]
    weighted = z[1:] * (2 * x[1:] + x[:-1]) + z[:-1] * (x[1:] + 2 * x[:-1])
    return step * (z[1:] + z[:-1]), step * weighted


def fitted_ends_m(v_1: Array, v_2: Array, d: Array) -> tuple[Array, Array]:
    """Return h_st and h_sr, the ends of the least-squares line through the ground."""
    return (2 * v_1 * d - v_2) / d**2, (v_2 - v_1 * d) / d**2  # Eqs. (163), (164)


def diffraction_surface_m(
    fitted_m: tuple[Array, Array], obstacle: Edges, tx_ground_m: Array, rx_ground_m: Array
) -> tuple[Array, Array]:
    """Return h_std and h_srd: the fitted line, lowered by the highest obstacle (§5.1.6.3)."""
    slopes = obstacle.tx_slope + obstacle.rx_slope
    per_slope = where(obstacle.highest_m > 0, obstacle.highest_m / slopes, 0)  # Eq. (166)
    return (  # Eq. (167)
        minimum(tx_ground_m, fitted_m[0] - per_slope * obstacle.tx_slope),
        minimum(rx_ground_m, fitted_m[1] - per_slope * obstacle.rx_slope),
    )


def ducting_surface_m(
    fitted_m: tuple[Array, Array], tx_ground_m: Array, rx_ground_m: Array
) -> tuple[Array, Array]:
    """Return the ends of the fitted line, limited to the ground's height there (§5.1.6.4)."""
    return minimum(tx_ground_m, fitted_m[0]), minimum(rx_ground_m, fitted_m[1])  # Eq. (168)


def above_surface_m(x: Array, z: Array, d: Array, tx_end_m: Array, rx_end_m: Array) -> Array:
    """Return the height of the ground above a straight surface with these ends."""
    return z - x * ((rx_end_m - tx_end_m) / d) - tx_end_m


def between_horizons_km(bare: Edges) -> tuple[Array, Array]:
    """Return the two horizons in order of distance, since rounding can swap two that tie."""
    ends = bare.tx_horizon_km, bare.rx_horizon_km
    return minimum(*ends), maximum(*ends)


def lowered(ray: Ray, surface_m: tuple[Array, Array]) -> Ray:
    """Return the ray with its heights counted from a smooth surface."""
    return Ray(ray.d_km, ray.tx_m - surface_m[0], ray.rx_m - surface_m[1])


def gathered(
    ray: Ray,
    bare: Edges,
    smooth_m: tuple[Array, Array],
    duct_m: tuple[Array, Array],
    roughness_m: Array,
    actual: Sequence[Edges],
    smooth: Sequence[Edges],
) -> Analysis:
    """Collect the parts into an `Analysis`.

    `actual` and `smooth` each hold the edges for the Earth radius a_e, and then for a_β.
    """
    above_duct = lowered(ray, duct_m)  # Eq. (170)
    return Analysis(
        d_km=ray.d_km,
        tx_altitude_m=ray.tx_m,
        rx_altitude_m=ray.rx_m,
        tx_slope=bare.tx_slope,
        rx_slope=bare.rx_slope,
        tx_horizon_km=bare.tx_horizon_km,
        rx_horizon_km=ray.d_km - bare.rx_horizon_km,
        tx_smooth_ground_m=smooth_m[0],
        rx_smooth_ground_m=smooth_m[1],
        tx_duct_height_m=above_duct.tx_m,
        rx_duct_height_m=above_duct.rx_m,
        roughness_m=roughness_m,
        nu_median=actual[0].nu,
        nu_beta=actual[1].nu,
        smooth_nu_median=smooth[0].nu,
        smooth_nu_beta=smooth[1].nu,
    )
