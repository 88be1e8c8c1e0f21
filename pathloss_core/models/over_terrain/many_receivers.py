"""The analysis of `single_path` for many receivers on one profile, but much faster.

Analysing each path alone would visit every point once for each receiver. But only a few points
decide a path's result, such as its horizons. This module finds those points, and hands them to the
formulas of `single_path`.
"""

from collections.abc import Callable

import numpy as np

from ...framework import Array
from ..p452.atmosphere import BETA_RADIUS_KM
from ..smooth_earth import diffraction_parameter, horizon_km, least_clearance_km
from . import single_path
from .single_path import FLAT_EARTH_KM, Analysis, Edges, Ray, above_ray_m

_PAIRS_AT_ONCE = 40_000  # this many (receiver, point) pairs fit in the processor's cache


def analyse(
    x: Array,
    z: Array,
    g: Array,
    ends: Array,
    last_cluttered: Array,
    tx_height_m: float,
    rx_height_m: Array,
    a_e: float,
) -> Analysis:
    """Analyse the paths to receivers at the points `ends`, which are in rising order.

    `x`, `z` and `g` are as in `single_path.analyse`. Each path has the clutter of `g` as far as its
    point in `last_cluttered`, and bare ground from there on.
    """
    ray = Ray(x[ends], z[0] + tx_height_m, z[ends] + rx_height_m)
    radii_km = a_e, BETA_RADIUS_KM

    def edges(points: Array, ground_m: Array, radius_km: float) -> Edges:
        return single_path.edges(x[points], ground_m, ray, radius_km)

    decisive = [_decisive_points(x, z, ends - 1, ray, a) for a in radii_km]
    actual = [edges(points, z[points], a) for points, a in zip(decisive, radii_km, strict=True)]
    bare = actual[0]
    if (g > z).any():
        # Clutter only raises the ground, so the bare ground's points remain candidates.
        for i, a in enumerate(radii_km):
            cluttered = _decisive_points(x, g, np.maximum(1, last_cluttered), ray, a)
            points = np.vstack([decisive[i], cluttered])
            actual[i] = edges(points, np.where(points <= last_cluttered, g[points], z[points]), a)

    v_1, v_2 = (each.cumsum()[ends - 1] for each in single_path.moments(x, z))
    fitted_m = single_path.fitted_ends_m(v_1, v_2, ray.d_km)
    hull = _Hull(x, z)
    highest = hull.best(ends - 1, lambda i: above_ray_m(x[i], z[i], ray, FLAT_EARTH_KM))
    points = np.array([*_horizon_points(x, z, hull, ends - 1, ray, FLAT_EARTH_KM), highest])
    obstacle = edges(points, z[points], FLAT_EARTH_KM)
    smooth_m = single_path.diffraction_surface_m(fitted_m, obstacle, z[0], z[ends])
    duct_m = single_path.ducting_surface_m(fitted_m, z[0], z[ends])

    roughness_m = _roughness_m(x, z, hull, bare, ray.d_km, duct_m)
    smooth = [_smooth_edges(x, ends, single_path.lowered(ray, smooth_m), a) for a in radii_km]
    return single_path.gathered(ray, bare, smooth_m, duct_m, roughness_m, actual, smooth)


class _Hull:
    """The upper convex hull of the profile from point 1 up to each later point."""

    def __init__(self, x: Array, height_m: Array) -> None:
        xs, ys = x.tolist(), height_m.tolist()
        before, slopes = [1] * len(xs), [np.inf] * len(xs)
        for i in range(2, len(xs)):
            j = i - 1
            while (slope := (ys[i] - ys[j]) / (xs[i] - xs[j])) >= slopes[j]:
                j = before[j]
            before[i], slopes[i] = j, slope
        # The vertex 1, 2, 4, ... places back along the hull.
        self._leaps = [np.array(before)]
        while self._leaps[-1].max() > 1:
            self._leaps.append(self._leaps[-1][self._leaps[-1]])

    def best(self, last: Array, score: Callable[[Array], Array]) -> Array:
        """Find each receiver's point of greatest score up to `last`; the last one on a tie.

        The score must have one peak along the hull, as a height above a line or a slope has.
        """
        before = self._leaps[0]

        def climbing(i: Array) -> Array:
            return score(before[i]) > score(i)

        point = last
        for leap in reversed(self._leaps[:-1]):
            point = np.where(climbing(leap[point]), leap[point], point)
        return np.where(climbing(point), before[point], point)


def _horizon_points(
    x: Array, ground_m: Array, hull: _Hull, last: Array, ray: Ray, radius_km: float
) -> tuple[Array, Array]:
    """Return the points of steepest slope from the transmitter, and from the receiver."""
    # The order of the slopes from the transmitter does not depend on where the receiver is.
    elevation = (_above_tangent_plane_m(x, ground_m, radius_km)[1:] - ray.tx_m) / x[1:]
    records = np.maximum.accumulate(elevation)
    from_tx = 1 + np.searchsorted(records, records[last - 1])
    from_rx = hull.best(
        last, lambda i: above_ray_m(x[i], ground_m[i], ray, radius_km) / (ray.d_km - x[i])
    )
    return from_tx, from_rx


def _above_tangent_plane_m(x: Array, ground_m: Array, radius_km: float) -> Array:
    """Return the heights above the plane that is tangent to sea level at the transmitter."""
    return ground_m - 500 * x**2 / radius_km


def _decisive_points(x: Array, ground_m: Array, last: Array, ray: Ray, radius_km: float) -> Array:
    """Return the points of both horizons and, for a LOS path, the point of greatest ν."""
    hull = _Hull(x, _above_tangent_plane_m(x, ground_m, radius_km))
    from_tx, from_rx = _horizon_points(x, ground_m, hull, last, ray, radius_km)
    # Rounding may put a grazing ray on either side, so it is scanned like a LOS path.
    los_receivers = np.flatnonzero(
        above_ray_m(x[from_tx], ground_m[from_tx], ray, radius_km) < 1e-6
    )

    def nu(receivers: Array, points: slice) -> Array:
        own = Ray(ray.d_km[receivers], ray.tx_m, ray.rx_m[receivers])
        above_m = above_ray_m(x[points], ground_m[points], own, radius_km)
        return diffraction_parameter(above_m, x[points], own.d_km, 1)

    worst = from_tx.copy()
    worst[los_receivers] = _scan(nu, los_receivers, np.ones_like(last), last)
    return np.array([from_tx, from_rx, worst])


def _roughness_m(
    x: Array, z: Array, hull: _Hull, bare: Edges, d: Array, duct_m: tuple[Array, Array]
) -> Array:
    """Return h_m, the greatest height of the ground above the duct's surface between horizons."""

    def above_m(receivers: Array, points: Array) -> Array:
        surface_m = (end_m[receivers] for end_m in duct_m)
        return single_path.above_surface_m(x[points], z[points], d[receivers], *surface_m)

    first, last = np.searchsorted(x, single_path.between_horizons_km(bare))
    highest = hull.best(last, lambda i: above_m(slice(None), i))
    # The hull's highest point may lie before the transmitter's horizon. Only then is a scan needed.
    too_early = np.flatnonzero(highest < first)
    highest[too_early] = _scan(above_m, too_early, first, last)
    return above_m(slice(None), highest)


def _scan(
    score: Callable[[Array, slice], Array], receivers: Array, first: Array, last: Array
) -> Array:
    """Find each receiver's point of greatest score by trying all from `first` to `last`."""
    best = np.empty(receivers.size, int)
    rows = max(1, _PAIRS_AT_ONCE // last[receivers].max(initial=1))
    for start in range(0, receivers.size, rows):
        own = receivers[start : start + rows, np.newaxis]
        low, high = first[own].min(), last[own].max()
        points = np.arange(low, high + 1)
        scores = score(own, slice(low, high + 1))
        scores[(points < first[own]) | (points > last[own])] = -np.inf
        best[start : start + rows] = high - scores[:, ::-1].argmax(axis=1)  # the last on a tie
    return best


def _smooth_edges(x: Array, ends: Array, ray: Ray, radius_km: float) -> Edges:
    """Find the edges of smooth ground.

    Their distances have a closed form, so only the profile point on either side of each is tried.
    """
    places_km = (
        horizon_km(ray.tx_m, radius_km),
        ray.d_km - horizon_km(ray.rx_m, radius_km),
        least_clearance_km(ray.d_km, ray.tx_m, ray.rx_m, radius_km),
    )
    after = np.searchsorted(x, places_km)
    points = np.clip(np.vstack([after - 1, after]), 1, ends - 1)
    return single_path.edges(x[points], 0, ray, radius_km)
