"""Arrays with labelled axes. NumPy pairs elements by position, so their labels must agree."""

import itertools
import sys
from collections.abc import Mapping
from typing import Any, NamedTuple


class _Axis(NamedTuple):
    dimension: object  # its name in xarray, or None
    labels: Any  # a pandas index, or None


def check_labels(keywords: Mapping[str, Any]) -> None:
    """Refuse pandas and xarray inputs that would be paired otherwise by label than by position."""
    labelled = {name: axes for name, value in keywords.items() if (axes := _axes(value))}
    for (first, its), (second, theirs) in itertools.combinations(labelled.items(), 2):
        both = f"{first} and {second}"
        for one, other in zip(its[::-1], theirs[::-1], strict=False):
            if None not in (one.dimension, other.dimension) and one.dimension != other.dimension:
                raise ValueError(
                    f"{both} have different dimensions, {one.dimension!r} and {other.dimension!r}: "
                    "pass them through xarray.broadcast first"
                )
        if len(its) != len(theirs) and None in (its[0].dimension, theirs[0].dimension):
            # A Series meets the columns, though it is more often meant for the rows.
            (*_, last), (*_, rows, columns) = sorted((its, theirs), key=len)
            if not _alike(last, columns) or (rows.labels is not None and _alike(last, rows)):
                raise ValueError(
                    f"{both} could be paired by row or by column: give the one with fewer axes as "
                    "a plain array, .to_numpy()[:, None] for rows or .to_numpy() for columns"
                )
        if not all(map(_alike, its[::-1], theirs[::-1])):
            raise ValueError(f"{both} have different indexes: align them first")


def series_index(keywords: Mapping[str, Any], shape: tuple[int, ...]) -> Any:
    """After `check_labels`, the index for a result of this shape if a Series was given, or None."""
    pandas = sys.modules.get("pandas")  # no labels can exist before pandas is imported
    if pandas is None:
        return None
    check_labels(keywords)
    index = next((v.index for v in keywords.values() if isinstance(v, pandas.Series)), None)
    return index if index is not None and shape == (len(index),) else None


def _alike(one: _Axis, other: _Axis) -> bool:
    return one.labels is None or other.labels is None or one.labels.equals(other.labels)


def _axes(value: Any) -> list[_Axis]:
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
