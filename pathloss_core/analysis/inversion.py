"""The distance at which a model reaches a given loss."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from ..framework import ANY, PERCENT, Array, Options
from ..framework.formula import common_shape, like_inputs
from ..framework.inputs import POSITIVE, read_number
from ..models.profile import Profile
from ..support.wording import fixed, length, number
from .naming import as_variant
from .variants import AnyModel

NEAREST_M = 0.01
_GRID_POINTS = 4096  # over the default span, steps of 0.5 %
_LINKS_AT_ONCE, _TARGETS_AT_ONCE = 256, 20_000
# Each refinement searches two steps of the previous grid, in case that grid missed a narrow dip.
_SUBDIVISIONS, _REFINEMENTS = 24, 10

# It takes distances (links × points) and the numbers of those links, and returns the losses.
_Curve = Callable[[Array, Array], Array]


def distance_for_loss(
    model: AnyModel,
    *,
    loss_db: Array,
    location_probability_percent: float | None = None,
    max_distance_m: float = 20_000_000,
    unreached: Literal["raise", "inf"] = "raise",
    **keywords: Any,
) -> Array:
    """Find the distance beyond which a model's loss stays at or above a given loss.

    Where a curve steps or dips, this is its last crossing before `max_distance_m`. A result
    outside the model's range of validity issues a ValidityWarning.

    Parameters
    ----------
    model : model, variant or name
        The path-loss model.
    loss_db : float or array
        The required loss, in dB. It broadcasts with the model's keywords.
    location_probability_percent : float, optional
        The share of locations at which the loss must be reached, in %. The median is then reduced
        by a margin for shadowing. A model with a distribution of its own, such as P.2108 clutter,
        gives its percentile instead. By default the median is used.
    max_distance_m : float, default 20,000,000
        The greatest distance that is searched, in m.
    unreached : {"raise", "inf"}, default "raise"
        Whether a loss that is never reached raises ValueError or gives infinity.
    **keywords
        The model's keywords, except `distance_m`.

    Returns
    -------
    float or array
        The distance in m. If the loss is enough at every distance, it is the shortest distance at
        which the model is defined, which is usually 0.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> link = dict(frequency_mhz=1800, tx_height_m=30, rx_height_m=1.5)
    >>> round(pl.distance_for_loss(pl.cost231_hata, loss_db=140, **link))
    1282
    """
    if "distance_m" in keywords:
        raise TypeError("distance_for_loss finds distance_m, and does not take it")
    if unreached not in ("raise", "inf"):
        raise ValueError(f"unreached={unreached!r} is not allowed: it must be raise or inf")
    variant = as_variant(model)
    model, keywords = variant.model, variant.with_keywords(keywords)
    targets_db, _ = read_number("loss_db", loss_db, ANY)
    farthest_m = float(read_number("max_distance_m", max_distance_m, POSITIVE)[0])
    inputs = model.read_inputs(**keywords, distance_m=farthest_m)
    farthest_m = min(farthest_m, model.declaration.longest_m(Options(**inputs.values)))
    arrays = {k: v for k, v in inputs.values.items() if isinstance(v, np.ndarray)}
    shape = common_shape({"loss_db": targets_db, **arrays})
    links = {k: np.broadcast_to(v, inputs.shape).ravel() for k, v in arrays.items()}
    share = location_probability_percent
    if share is not None:
        share = float(read_number("location_probability_percent", share, PERCENT)[0])

    def settings(distance_m: Array, which: Array) -> dict[str, Any]:
        own = {name: values[which] for name, values in links.items()}
        return {**inputs.values, **own, "distance_m": distance_m}

    def curve(distance_m: Array, which: Array) -> Array:
        given = settings(distance_m, which[:, np.newaxis])
        if share in (None, 50):
            return model.evaluate(**given).loss_db
        return model.quiet_percentile(100 - share, **given)  # type: ignore[operator]

    shortest_m = np.broadcast_to(
        model.declaration.shortest_m(Options(**inputs.values)), inputs.shape
    ).ravel()
    if np.any(shortest_m + NEAREST_M >= farthest_m):
        raise ValueError(
            f"max_distance_m={number(farthest_m)} is not allowed: it leaves nothing to search"
        )
    which = np.broadcast_to(np.arange(shortest_m.size).reshape(inputs.shape), shape).ravel()
    wanted_db = np.broadcast_to(targets_db, shape).ravel()
    # Over terrain the loss may dip at any one point of the profile.
    corners_m = next((v.distance_m for v in inputs.values.values() if isinstance(v, Profile)), ())
    found_m = _last_crossings(curve, wanted_db, which, shortest_m, farthest_m, corners_m)

    if unreached == "raise" and np.isinf(found_m).any():
        first = np.isinf(found_m).argmax()
        there_db = curve(np.array([[farthest_m]]), which[[first]]).item()
        raise ValueError(
            f"loss_db={number(wanted_db[first])} is never reached for good: {model.name} has "
            f"{fixed(there_db)} dB at {length(farthest_m)}, the greatest distance searched"
        )
    reached = np.isfinite(found_m)
    if reached.any():  # call the model, so that it warns if a result is out of range
        defined_m = np.maximum(found_m, shortest_m[which] + NEAREST_M)
        model(**settings(defined_m[reached], which[reached]))
    return like_inputs(found_m.reshape(shape), {"loss_db": loss_db, **keywords})


def _last_crossings(
    curve: _Curve,
    wanted_db: Array,
    which: Array,
    shortest_m: Array,
    farthest_m: float,
    corners_m: Array,
) -> Array:
    """Return, for each wanted loss, the last distance at which the curve rises through it.

    `which` gives the number of each wanted loss's link. Every link is evaluated once on a coarse
    grid, which includes `corners_m`, and each crossing is then refined.
    """
    points = _GRID_POINTS + len(corners_m)
    links_at_once = _LINKS_AT_ONCE * _GRID_POINTS // points
    below_m, step_m = np.empty(wanted_db.size), np.empty(wanted_db.size)
    position = np.empty(wanted_db.size, int)
    order = np.argsort(which, kind="stable")
    members = np.split(order, np.searchsorted(which[order], np.arange(1, shortest_m.size)))
    for start in range(0, shortest_m.size, links_at_once):
        batch = np.arange(start, min(start + links_at_once, shortest_m.size))
        offsets_m = np.geomspace(NEAREST_M, farthest_m - shortest_m[batch], _GRID_POINTS, axis=1)
        grids_m = shortest_m[batch, np.newaxis] + offsets_m
        if len(corners_m):
            within_m = np.clip(corners_m, grids_m[:, :1], farthest_m)
            grids_m = np.sort(np.hstack([grids_m, within_m]))
        least_beyond_db = np.minimum.accumulate(curve(grids_m, batch)[:, ::-1], axis=1)[:, ::-1]
        for link, grid_m, floor_db in zip(batch, grids_m, least_beyond_db, strict=True):
            own = members[link]
            position[own] = np.searchsorted(floor_db, wanted_db[own])
            index = np.clip(position[own] - 1, 0, points - 2)
            below_m[own], step_m[own] = grid_m[index], np.diff(grid_m)[index]

    found_m = np.where(position == 0, shortest_m[which], np.inf)
    crossing = np.flatnonzero((position > 0) & (position < points))
    for start in range(0, crossing.size, _TARGETS_AT_ONCE):
        own = crossing[start : start + _TARGETS_AT_ONCE]
        low_m, width_m = below_m[own], step_m[own]
        for _ in range(_REFINEMENTS):
            width_m = 2 * width_m / _SUBDIVISIONS
            points_m = low_m[:, np.newaxis] + width_m[:, np.newaxis] * np.arange(_SUBDIVISIONS)
            short = curve(np.minimum(points_m, farthest_m), which[own]) < wanted_db[own, np.newaxis]
            last_short = np.where(short, np.arange(_SUBDIVISIONS), 0).max(axis=1)
            low_m = low_m + width_m * last_short
        found_m[own] = np.minimum(low_m + width_m, farthest_m)
    return found_m
