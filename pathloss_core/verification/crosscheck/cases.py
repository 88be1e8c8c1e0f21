"""Computing a model over a table of cases, whose columns are its keywords."""

import os
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...analysis.naming import parse_model
from ...analysis.variants import AnyModel, Variant
from ...framework import Array, Model

Keywords = dict[str, Any]
# A program under test, as far as we can imitate it: from the keywords of one call to its losses.
Program = Callable[[Keywords], Array]


class Call(NamedTuple):
    """The rows of a table that have the same choices, so that one call computes them all."""

    rows: Array
    keywords: Keywords


def without_terrain(model: AnyModel) -> Variant:
    """Return the model as a variant. One that needs a terrain profile is refused."""
    is_text = isinstance(model, str | os.PathLike)
    variant = parse_model(os.fspath(model)) if is_text else Variant(model)  # type: ignore[arg-type]
    if any(keyword.kind and keyword.required for keyword in variant.model.keywords.values()):
        raise ValueError(
            f"{variant.model.name} needs a terrain profile, which a table of cases cannot hold: "
            "pathloss verify checks such a model against tables that name their profiles"
        )
    return variant


def calls_for(model: Model[...], cases: pd.DataFrame) -> list[Call]:
    """Group the cases into calls. An empty cell leaves its keyword at the default."""
    names = [name for name in cases if name in model.keywords]
    is_choice = {name: bool(model.keywords[name].choices) for name in names}
    groups: dict[tuple[Any, ...], list[int]] = {}
    for row, cells in enumerate(cases[names].itertuples(index=False)):
        given = ((name, cell) for name, cell in zip(names, cells, strict=True) if pd.notna(cell))
        key = tuple((name, cell if is_choice[name] else None) for name, cell in given)
        groups.setdefault(key, []).append(row)
    return [
        Call(
            np.array(rows),
            {n: cell if is_choice[n] else cases[n].to_numpy(float)[rows] for n, cell in key},
        )
        for key, rows in groups.items()
    ]


def evaluate(model: Model[...], keywords: Keywords) -> tuple[Array, Array]:
    """Return the loss and where it is in range. Odd inputs are tried on purpose, so none warns."""
    with warnings.catch_warnings(action="ignore"):
        return model.evaluate(**keywords)


def where_defined(model: Model[...], keywords: Keywords) -> tuple[Array, Array]:
    """As `evaluate`, but a row for which the formula is undefined is NaN and out of range."""
    count = max(np.size(value) for value in keywords.values())
    try:
        loss_db, in_range = evaluate(model, keywords)
        return np.broadcast_to(loss_db, count), np.broadcast_to(in_range, count)
    except ValueError:
        if count == 1:
            return np.array([np.nan]), np.array([False])
    halves = [
        where_defined(model, {k: v[half] if np.ndim(v) else v for k, v in keywords.items()})
        for half in (slice(count // 2), slice(count // 2, None))
    ]
    loss_db, in_range = map(np.concatenate, zip(*halves, strict=True))
    return loss_db, in_range
