"""Placing receivers on a profile: on its points, between them, or too near for a full path."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...framework import Array, Derived, require
from ...support.wording import number
from ..profile import FEWEST_POINTS, SLACK_M, Profile
from . import many_receivers, single_path
from .single_path import Analysis
from .zones import is_stack

_FEW_RECEIVERS = 8  # up to this number, it is quicker to analyse the paths one by one


class End(NamedTuple):
    """An antenna, and how much of the path its clutter takes away in P.452-16 and -17."""

    height_m: Array
    cut_m: Array = 0.0


class Link(NamedTuple):
    """Everything on which the analysis of a profile depends, except the receiver's distance."""

    profile: Profile
    tx: End
    rx: End
    radius_km: Array
    bare_within_m: float  # the profile's clutter is left out this near to either antenna


def receiver_distance_m(profile: Profile, distance_m: Array) -> Array:
    """Return the receiver's distance, which by default is the profile's length."""
    return np.float64(profile.length_m) if distance_m is None else distance_m


def path_points(profile: Profile, distance_m: Array, tx_cut_m: Array, rx_cut_m: Array) -> Array:
    """Count the profile's points on a path, after the cuts for terminal clutter."""
    x = profile.distance_m
    if is_stack(profile):
        return len(x)
    last_m = x[_point_up_to(x, receiver_distance_m(profile, distance_m))]
    first, last = _cut_ends(x, last_m, tx_cut_m, rx_cut_m)
    return np.maximum(0.0, last - first + 1)


POINTS_ON_PATH = "the number of profile points on the path"
PATH_LENGTH = Derived("distance_m", "m", receiver_distance_m)


def at_receivers(
    link: Link,
    distance_m: Array,
    shape: tuple[int, ...],
    terms: Callable[[Array, Analysis], dict[str, Array]],
) -> dict[str, Array]:
    """Compute the terms at each receiver, by the function `terms` of a path's length and analysis.

    Between two points, each term is interpolated in the logarithm of the distance. `shape` is
    that of all the model's keywords together.
    """
    profile, x = link.profile, link.profile.distance_m
    if is_stack(profile):
        return terms(x[-1], _analyse_stack(link, distance_m))
    points = path_points(profile, distance_m, link.tx.cut_m, link.rx.cut_m)
    if distance_m is None and np.any(points < FEWEST_POINTS):
        raise ValueError(
            f"the distances to the clutter leave {np.min(points):.0f} of the profile's points, "
            f"and a path needs {FEWEST_POINTS}"
        )
    distance_m = receiver_distance_m(profile, distance_m)
    within = f"at most {number(profile.length_m)}, the length of the profile"
    require(distance_m <= profile.length_m + SLACK_M, "distance_m", distance_m, within)
    cuts_m = link.tx.cut_m + link.rx.cut_m
    require(distance_m > cuts_m, "distance_m", distance_m, "more than the distances to the clutter")

    before = _point_up_to(x, distance_m)
    too_near = points < FEWEST_POINTS
    near_m = np.where(too_near, distance_m, x[before])
    between = distance_m > near_m + SLACK_M
    if not between.any():
        return terms(near_m, _analyse(link, near_m, too_near))

    far_m = np.where(between, x[np.minimum(before + 1, x.size - 1)], near_m)
    weight = np.where(between, np.log(distance_m / near_m) / np.log(far_m / near_m), 0)
    both_m = np.array([near_m, far_m]).reshape(2, *[1] * (len(shape) - near_m.ndim), *near_m.shape)
    results = {}
    for name, term in terms(both_m, _analyse(link, both_m, too_near)).items():
        near, far = np.broadcast_to(term, (2, *shape))
        results[name] = near + weight * (far - near)
    return results


def _point_up_to(x: Array, distance_m: Array) -> Array:
    """Return the index of the last point that is no farther than each distance."""
    return np.searchsorted(x, distance_m + SLACK_M, "right") - 1


def _cut_ends(x: Array, distance_m: Array, tx_cut_m: Array, rx_cut_m: Array) -> tuple[Array, Array]:
    """Return the indexes of a path's end points, once terminal clutter has shortened it."""
    return np.searchsorted(x, tx_cut_m - SLACK_M), _point_up_to(x, distance_m - rx_cut_m)


def _analyse(link: Link, distance_m: Array, too_near: Array) -> Analysis:
    """Analyse the path to each receiver, which is on a point or else `too_near` for a full path.

    Receivers that share a transmitter are analysed together, and equal links only once.
    """
    columns = np.broadcast_arrays(distance_m, too_near, *link.tx, *link.rx, link.radius_km)
    distance_m, too_near, tx_m, tx_cut_m, rx_m, rx_cut_m, a_e = (each.ravel() for each in columns)
    results = np.empty((len(Analysis._fields), distance_m.size))

    if too_near.any():
        stretch_m = tx_cut_m[too_near], (distance_m - rx_cut_m)[too_near]
        results[:, too_near] = _short_paths(
            link.profile, *stretch_m, tx_m[too_near], rx_m[too_near], a_e[too_near]
        )
    first, last = _cut_ends(link.profile.distance_m, distance_m, tx_cut_m, rx_cut_m)
    for own in _groups(np.flatnonzero(~too_near), first, tx_m, a_e):
        # Packing each (point, height) pair in a complex number lets np.unique find equal pairs.
        receivers, which = np.unique(last[own] + 1j * rx_m[own], return_inverse=True)
        ends, i = receivers.real.astype(int), own[0]
        found = _from_one_transmitter(link, first[i], ends, tx_m[i], receivers.imag, a_e[i])
        results[:, own] = found[:, which]
    return Analysis._make(results.reshape(len(results), *columns[0].shape))


def _analyse_stack(link: Link, distance_m: Array) -> Analysis:
    """Analyse separate paths, one in each column of the profile's arrays."""
    x_m, z = link.profile.distance_m, link.profile.height_m
    if not np.array_equal(distance_m, x_m[-1]) or np.any(link.tx.cut_m + link.rx.cut_m):
        raise ValueError(
            "a stack of profiles needs distance_m equal to its lengths, at most 4,096 paths, and "
            "no antenna below its terminal clutter"
        )
    keeps_clutter = np.minimum(x_m, x_m[-1] - x_m) >= link.bare_within_m - SLACK_M
    g = z + np.where(keeps_clutter, link.profile.clutter_height_m, 0)
    return single_path.analyse(x_m / 1000, z, g, link.tx.height_m, link.rx.height_m, link.radius_km)


def _groups(members: Array, *keys: Array) -> list[Array]:
    """Split the indexes `members` into groups that agree in every key."""
    members = members[np.lexsort([key[members] for key in keys])]
    changes = np.any([np.diff(key[members]) for key in keys], axis=0)
    return np.split(members, np.flatnonzero(changes) + 1) if members.size else []


def _from_one_transmitter(
    link: Link, first: int, ends: Array, tx_height_m: float, rx_height_m: Array, a_e: float
) -> Array:
    """Analyse the paths from the point `first` to the points `ends`, one in each column."""
    profile, kept = link.profile, slice(first, ends[-1] + 1)
    x_m, ends = profile.distance_m[kept] - profile.distance_m[first], ends - first
    x, z = x_m / 1000, profile.height_m[kept]
    g = z + np.where(x_m >= link.bare_within_m - SLACK_M, profile.clutter_height_m[kept], 0)
    last_cluttered = np.minimum(ends - 1, _point_up_to(x_m, x_m[ends] - link.bare_within_m))
    if ends.size > _FEW_RECEIVERS:
        found = many_receivers.analyse(x, z, g, ends, last_cluttered, tx_height_m, rx_height_m, a_e)
        return np.array(np.broadcast_arrays(*found))
    paths = []
    for end, cluttered, height_m in zip(ends, last_cluttered, rx_height_m, strict=True):
        own_g = np.append(g[: cluttered + 1], z[cluttered + 1 : end + 1])
        paths.append(
            single_path.analyse(x[: end + 1], z[: end + 1], own_g, tx_height_m, height_m, a_e)
        )
    return np.transpose(paths)


def _short_paths(
    profile: Profile, from_m: Array, to_m: Array, tx_m: Array, rx_m: Array, a_e: Array
) -> Analysis:
    """Analyse paths that have too few points, by resampling their bare ground evenly."""
    x_m = np.linspace(0, to_m - from_m, FEWEST_POINTS)
    z = np.interp(from_m + x_m, profile.distance_m, profile.height_m)
    return single_path.analyse(x_m / 1000, z, z, tx_m, rx_m, a_e)
