"""Results for each cell or site of a drive test."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.variants import GEOMETRY, Variant
from ..framework import Array
from .errors import NO_PREDICTIONS, Errors, Predictions, Rows, Statistics
from .options import option
from .tail import tail_bias_db
from .uplinks import base_station_first

GROUPS = ("site", "cell")
_SCORED = (*GEOMETRY, "loss_db", "noise_floor_db", "site", "samples", "std_db", "p10_db")


def groups_in(data: pd.DataFrame) -> list[str]:
    """Return 'site' if the rows have several sites, and 'cell' if they have several cells."""
    return [by for by in GROUPS if by in data and data[by].nunique(dropna=False) > 1]


def _groups_of(data: pd.DataFrame, by: str) -> Iterator[tuple[str, Array]]:
    """Yield the name of each site or cell, with the positions of its rows."""
    if by not in GROUPS:
        raise ValueError(f"by={by!r} is not allowed: it must be site or cell")
    if by not in data:
        raise ValueError(f"the measurements name no {by}: give {option(f'{by}_column')}")
    codes, found = pd.factorize(data[by], use_na_sentinel=False)
    names = ["(none)" if pd.isna(name) or name == "" else str(name) for name in found]
    order = np.argsort(codes.astype(np.min_scalar_type(len(names))), kind="stable")
    ends = np.r_[0, np.bincount(codes).cumsum()]
    for i in sorted(range(len(names)), key=lambda i: _natural(names[i])):
        yield names[i], order[ends[i] : ends[i + 1]]


def _natural(name: str) -> list[str]:
    """Return a sort key that puts cell 2 before cell 10."""
    return [
        part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", name.casefold())
    ]


def scores_by(
    data: pd.DataFrame,
    variants: Sequence[Variant],
    by: str,
    over_terrain: Predictions = NO_PREDICTIONS,
) -> pd.DataFrame:
    """Return a row for each site or cell and each model, with the best first within a group.

    A group with too few rows above the noise floor has no statistics.
    """
    table = []
    scored = base_station_first(data).filter(_SCORED)
    for name, positions in _groups_of(data, by):
        part = scored.take(positions)
        try:
            rows = Rows(part, {each: known.take(positions) for each, known in over_terrain.items()})
        except ValueError:
            rows = None
        found = [
            {by: name, "rows": len(part), **names_of(each), **_statistics(each, rows)}
            for each in variants
        ]
        table += sorted(found, key=lambda row: round(np.nan_to_num(row["rmse_db"], nan=1e9), 8))
    return pd.DataFrame(table)


def names_of(variant: Variant) -> dict[str, Any]:
    """Return the columns `model`, `options` and `label` that name a variant in a ranking."""
    options = str(variant).removeprefix(variant.named_as).strip()
    added = "" if variant.files else variant.named_as.partition(" ")[2]
    return {
        "model": variant.model.name,
        "options": f"{added} {options}".strip(),
        "label": variant.label,
    }


def _statistics(variant: Variant, rows: Rows | None) -> dict[str, float]:
    if rows is not None:
        with contextlib.suppress(ValueError):  # the censored fit may not converge
            statistics = Errors.of(variant, rows).statistics
            return {**statistics._asdict(), "tail_bias_db": tail_bias_db(variant, rows)}
    return dict.fromkeys([*Statistics._fields, "tail_bias_db"], np.nan)
