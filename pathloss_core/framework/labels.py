"""Arrays with labelled axes. NumPy pairs elements by position, so their labels must agree."""

import itertools
import sys
from collections.abc import Mapping
from typing import Any, NamedTuple


class _Axis(NamedTuple):
    dimension: object  # its name in xarray, or None
    labels: Any  # a pandas index, or None


def check_labels(keywords: Mapping[str, Any]) -> None:
    """Refuse pandas and xarray inputs whose labels disagree, since NumPy pairs them by position."""
    labelled = {name: axes for name, value in keywords.items() if (axes := _axes(value))}
    for (first, first_axes), (second, second_axes) in itertools.combinations(labelled.items(), 2):
        both = f"{first} and {second}"
        for one, other in zip(first_axes[::-1], second_axes[::-1], strict=False):
            if None not in (one.dimension, other.dimension) and one.dimension != other.dimension:
                raise ValueError(
                    f"{both} have different dimensions, {one.dimension!r} and {other.dimension!r}: "
                    "pass them through xarray.broadcast first"
                )
        has_pandas = None in (first_axes[0].dimension, second_axes[0].dimension)
        if has_pandas and len(first_axes) != len(second_axes):
            # NumPy pairs a Series with a table's columns, though it is often meant for rows.
            (*_, last), (*_, rows, columns) = sorted((first_axes, second_axes), key=len)
            fits_rows = rows.labels is not None and _same_labels(last, rows)
            if fits_rows or not _same_labels(last, columns):
                raise ValueError(
                    f"{both} could be paired by row or by column: give the one with fewer axes as "
                    "a plain array, .to_numpy()[:, None] for rows or .to_numpy() for columns"
                )
        if not all(map(_same_labels, first_axes[::-1], second_axes[::-1])):
            raise ValueError(f"{both} have different indexes: align them first")


def series_index(keywords: Mapping[str, Any], shape: tuple[int, ...]) -> Any:
    """Check the labels, and return the index of a given Series if the result has its shape."""
    pandas = sys.modules.get("pandas")  # no labels can exist before pandas is imported
    if pandas is None:
        return None
    check_labels(keywords)
    index = next((v.index for v in keywords.values() if isinstance(v, pandas.Series)), None)
    return index if index is not None and shape == (len(index),) else None


def _same_labels(one: _Axis, other: _Axis) -> bool:
    """Tell whether two axes have the same labels. An axis without labels matches any."""
    return one.labels is None or other.labels is None or one.labels.equals(other.labels)


def _axes(value: Any) -> list[_Axis]:
    """List the labelled axes of a pandas or xarray object; other values have none."""
    pandas, xarray = sys.modules.get("pandas"), sys.modules.get("xarray")
    if pandas and isinstance(value, pandas.Series | pandas.DataFrame):
        return [_Axis(None, labels) for labels in value.axes]
    if xarray and isinstance(value, xarray.DataArray | xarray.Variable):
        labels = value.coords if isinstance(value, xarray.DataArray) else {}
        return [
            _Axis(name, labels[name].variable.to_index() if name in labels else None)
            for name in value.dims
        ]
    return []
