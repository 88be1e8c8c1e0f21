"""Directions and rotations. x is east, y north and z up; bearings run clockwise from north."""

from typing import Any

import numpy as np

from ..framework import ANY, Array
from ..framework.inputs import read_number


def wrapped_deg(angle_deg: Array) -> Array:
    """Return the same angles between -180° and 180°, excluding the upper end."""
    return angle_deg - 360 * np.floor((angle_deg + 180) / 360)


def bearing_deg(offset_m: Array) -> Array:
    """Return the compass bearing of vectors whose last axis starts with east and north."""
    return wrapped_deg(np.degrees(np.arctan2(offset_m[..., 0], offset_m[..., 1])))


def rotation_matrices(angles_rad: Array) -> Array:
    """R_z R_y R_x for the angles (r_x, r_y, r_z), or for each row of them."""
    angles = np.transpose(angles_rad)
    (cx, cy, cz), (sx, sy, sz) = np.cos(angles), np.sin(angles)
    rows = [
        [cz * cy, cz * sy * sx - sz * cx, cz * sy * cx + sz * sx],
        [sz * cy, sz * sy * sx + cz * cx, sz * sy * cx - cz * sx],
        [-sy, cy * sx, cy * cx],
    ]
    return np.array(rows).T.mT


def phasors(phase_rad: Array) -> Array:
    """exp(j·phase), at about half the cost of a complex exponential."""
    result = np.empty(np.shape(phase_rad), complex)
    np.cos(phase_rad, out=result.real)
    np.sin(phase_rad, out=result.imag)
    return result


def read_triple(keyword: str, value: Any) -> tuple[float, float, float]:
    numbers = read_number(keyword, value, ANY)[0]
    if numbers.shape != (3,):
        raise ValueError(
            f"{keyword}={value!r} is not allowed: it must be three numbers, for x, y and z"
        )
    x, y, z = map(float, numbers)
    return x, y, z
