"""Delay and angle spreads of weighted rays. Both reduce the last axis."""

import numpy as np

from ..framework import ANY, NOT_NEGATIVE, Array
from ..framework.inputs import read_number
from ..framework.labels import check_labels
from .geometry import wrapped_deg


def _weighted(name: str, values: Array, powers: Array) -> tuple[Array, Array]:
    check_labels({name: values, "powers": powers})
    numbers = np.atleast_1d(read_number(name, values, ANY)[0])
    numbers, weights = np.broadcast_arrays(numbers, read_number("powers", powers, NOT_NEGATIVE)[0])
    total = weights.sum(axis=-1, keepdims=True)
    if not np.all(total > 0):
        raise ValueError("powers must not all be 0")
    return numbers, weights / total


def delay_spread_s(delays_s: Array, powers: Array) -> Array:
    """Compute the RMS delay spread of rays or taps.

    Parameters
    ----------
    delays_s : array
        Their delays in s, along the last axis.
    powers : array
        Their linear powers, on any scale.

    Returns
    -------
    float or array
        The spread in s.
    """
    delays_s, weights = _weighted("delays_s", delays_s, powers)
    mean_s = (weights * delays_s).sum(axis=-1, keepdims=True)
    return np.sqrt((weights * (delays_s - mean_s) ** 2).sum(axis=-1))


def angle_spread_deg(angles_deg: Array, powers: Array) -> Array:
    """Compute the circular angle spread of rays, as in Annex A of 3GPP TR 25.996.

    It is the least RMS spread over all the places at which the circle can be cut open.

    Parameters
    ----------
    angles_deg : array
        Their angles in degrees, along the last axis.
    powers : array
        Their linear powers, on any scale.

    Returns
    -------
    float or array
        The spread in degrees.
    """
    angles_deg, weights = _weighted("angles_deg", angles_deg, powers)
    angles_deg = wrapped_deg(angles_deg)
    order = np.argsort(angles_deg)
    angles_deg, weights = (np.take_along_axis(each, order, -1) for each in (angles_deg, weights))
    centred_deg = angles_deg - (weights * angles_deg).sum(axis=-1, keepdims=True)
    moments = weights * centred_deg
    # Cutting after a ray moves it, and all before it, on by one turn.
    moved = np.cumsum(weights, axis=-1)
    changes = 720 * np.cumsum(moments, axis=-1) + 360**2 * moved * (1 - moved)
    variance = (moments * centred_deg).sum(axis=-1) + changes[..., :-1].min(axis=-1, initial=0)
    return np.sqrt(np.maximum(variance, 0))
