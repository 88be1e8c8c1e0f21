"""Calling a user's function on arrays, even if it was written for single numbers."""

import inspect
import traceback
from collections.abc import Callable
from typing import Any

import numpy as np

from ..framework import Array
from ..framework.units import in_keyword_unit
from ..support.wording import describe_error

Function = Callable[..., Array]
_SAME_DB = 1e-6


def guarded(function: Function) -> Function:
    """Wrap a user's function so that it can serve as a model's formula.

    The wrapper passes only the keywords that the function names, and copies of the arrays. Any
    failure becomes a ValueError that gives the line of the user's file.
    """
    parameters = inspect.signature(function).parameters
    takes_all = any(each.kind == each.VAR_KEYWORD for each in parameters.values())
    whole = {name for name, each in parameters.items() if each.annotation in (int, "int")}

    def called(**keywords: Any) -> Array:
        # Copies, so that `distance_m /= 1000` does not change the caller's array.
        own = {k: v.copy() if isinstance(v, np.ndarray) else v for k, v in keywords.items()}
        own |= {k: np.asarray(own[k], int)[()] for k in whole & own.keys() if own[k] is not None}
        result = in_keyword_unit("loss_db", function(**own))
        return np.ma.filled(result, np.nan) if np.ma.isMaskedArray(result) else np.asarray(result)

    def formula(**keywords: Any) -> Array:
        own = {k: v for k, v in keywords.items() if takes_all or k in parameters}
        arrays = {k: v for k, v in own.items() if isinstance(v, np.ndarray)}
        try:
            result = _on_arrays(called, own, arrays) if arrays else called(**own)
        except Exception as error:
            where = cause(error, function.__code__.co_filename)
            raise ValueError(f"{function.__name__} failed{where}") from error
        if result.dtype.kind not in "fiu" or result.shape != _shape(arrays):
            raise ValueError(f"{function.__name__} must return a number of dB for each link")
        return result.astype(np.float64)[()]

    return formula


def _shape(arrays: dict[str, Array]) -> tuple[int, ...]:
    return np.broadcast_shapes(*(array.shape for array in arrays.values()))


def _on_arrays(function: Function, keywords: dict[str, Any], arrays: dict[str, Array]) -> Array:
    """Evaluate all links in one call if three single calls agree with it, or else one by one.

    A function written for single numbers may fail on arrays, as with `math` or `if`. With
    `np.max([a, b])` it is silently wrong.
    """
    shape = _shape(arrays)
    spread = {name: np.broadcast_to(array, shape) for name, array in arrays.items()}

    def single(position: int) -> Array:
        return function(**keywords | {name: each.flat[position] for name, each in spread.items()})

    count = int(np.prod(shape))
    tried = [0, count // 2, count - 1] if count else []
    try:
        result = np.broadcast_to(function(**keywords), shape)
        alone = [single(position) for position in tried]
        if np.allclose(result.flat[tried], alone, rtol=0, atol=_SAME_DB, equal_nan=True):
            return result
    except (TypeError, ValueError, IndexError):
        pass  # if the function itself is at fault, the single calls below raise again
    results = np.array([single(position) for position in range(count)])
    return results.reshape(shape + results.shape[1:])


def cause(error: BaseException, file: str) -> str:
    """Return the end of a message: the line of the user's file that failed, and the error."""
    if isinstance(error, SyntaxError) and error.lineno:
        return f", line {error.lineno}: {type(error).__name__}: {error.msg}"
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
    return (f", line {lines[-1]}" if lines else "") + f": {describe_error(error)}"
