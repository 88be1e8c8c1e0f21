"""Faster forms of the NumPy functions that the formulas use most, with the same results.

On a scalar, np.where and np.maximum take longer than all of a formula's arithmetic.
"""

import math
from collections.abc import Callable

import numpy as np

from .inputs import Array

_DECADES_PER_NEPER = 1 / math.log(10)
_SCALARS = (float, int)


def log10(x: Array) -> Array:
    """Return the logarithm to base 10, as np.log10 does."""
    if type(x) is not np.ndarray or not x.ndim:
        return np.log10(x)
    # NumPy's natural logarithm is vectorised on more processors than its log10.
    result = np.log(x)
    result *= _DECADES_PER_NEPER
    return result


def where(condition: Array, if_true: Array, if_false: Array) -> Array:
    """Choose between two values by a condition, as np.where does."""
    if type(condition) is np.ndarray:
        return np.where(condition, if_true, if_false)
    return _as_numpy(if_true if condition else if_false)


def maximum(a: Array, b: Array) -> Array:
    """Return the greater of two values, as np.maximum does. A NaN in either gives NaN."""
    if isinstance(a, _SCALARS) and isinstance(b, _SCALARS):
        return _as_numpy(a if a >= b or a != a else b)
    return np.maximum(a, b)


def minimum(a: Array, b: Array) -> Array:
    """Return the lesser of two values, as np.minimum does. A NaN in either gives NaN."""
    if isinstance(a, _SCALARS) and isinstance(b, _SCALARS):
        return _as_numpy(a if a <= b or a != a else b)
    return np.minimum(a, b)


def normal_quantile(percent: Array) -> Array:
    """Return the value that a standard normal variable stays below in this percentage of cases."""
    from statistics import NormalDist  # slow to import, and most models do without

    return np.vectorize(NormalDist().inv_cdf, otypes=[float])(percent / 100)[()]


def except_where(
    usual: Array, condition: Array, function: Callable[..., Array], *arguments: Array
) -> Array:
    """Return `usual`, replaced by `function(*arguments)` where the condition holds.

    Unlike `where`, this computes the exception only for the elements that need it.
    """
    if type(condition) is not np.ndarray:
        return function(*arguments) if condition else usual
    if not condition.any():
        return usual
    arrays = [each for each in (usual, condition, *arguments) if type(each) is np.ndarray]
    result = np.empty(np.broadcast(*arrays).shape)
    result[...] = usual

    def flat(array: Array) -> Array:
        return (
            array if array.shape == result.shape else np.broadcast_to(array, result.shape)
        ).ravel()

    places = np.flatnonzero(flat(condition))
    result.ravel()[places] = function(
        *(flat(a)[places] if type(a) is np.ndarray else a for a in arguments)
    )
    return result


def _as_numpy(value: Array) -> Array:
    """Convert a Python number to NumPy's, which gives infinity and no error on division by zero."""
    return np.float64(value) if type(value) in (int, float) else value
