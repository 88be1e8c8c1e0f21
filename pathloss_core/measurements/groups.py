"""Results for each cell or site of a drive test."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.variants import GEOMETRY, Variant
from .errors import Errors, Rows, Statistics
from .options import option
from .tail import tail_bias_db
from .uplinks import base_station_first

GROUPS = ("site", "cell")
_SCORED = (*GEOMETRY, "loss_db", "noise_floor_db", "site", "samples", "std_db", "p10_db")


def groups_in(data: pd.DataFrame) -> list[str]:
    """Those of 'site' and 'cell' of which the rows have several."""
    return [by for by in GROUPS if by in data and data[by].nunique(dropna=False) > 1]


def _parts_of(data: pd.DataFrame, by: str) -> Iterator[tuple[str, pd.DataFrame]]:
    if by not in GROUPS:
        raise ValueError(f"by={by!r} is not allowed: it must be site or cell")
    if by not in data:
        raise ValueError(f"the measurements name no {by}: give {option(f'{by}_column')}")
    codes, found = pd.factorize(data[by], use_na_sentinel=False)
    names = ["(none)" if pd.isna(name) or name == "" else str(name) for name in found]
    order = np.argsort(codes.astype(np.min_scalar_type(len(names))), kind="stable")
    ends = np.r_[0, np.bincount(codes).cumsum()]
    grouped = data.filter(_SCORED).take(order)
    for i in sorted(range(len(names)), key=lambda i: _natural(names[i])):
        yield names[i], grouped.iloc[ends[i] : ends[i + 1]]


def _natural(name: str) -> list[str]:
    """So that cell 2 comes before cell 10."""
    return [
        part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", name.casefold())
    ]


def scores_by(data: pd.DataFrame, variants: Sequence[Variant], by: str) -> pd.DataFrame:
    """A row for each group and model, the best first within a group.

    A group with too few rows above the noise floor has no statistics.
    """
    table = []
    for name, part in _parts_of(base_station_first(data), by):
        try:
            rows = Rows(part)
        except ValueError:
            rows = None
        found = [
            {by: name, "rows": len(part), **names_of(each), **_statistics(each, rows)}
            for each in variants
        ]
        table += sorted(found, key=lambda row: round(np.nan_to_num(row["rmse_db"], nan=1e9), 8))
    return pd.DataFrame(table)


def names_of(variant: Variant) -> dict[str, Any]:
    options = str(variant).removeprefix(variant.named_as).strip()
    added = "" if variant.files else variant.named_as.partition(" ")[2]
    return {
        "model": variant.model.name,
        "options": f"{added} {options}".strip(),
        "label": variant.label,
    }


def _statistics(variant: Variant, rows: Rows | None) -> dict[str, float]:
    if rows is not None:
        try:
            statistics = Errors.of(variant, rows).statistics
            return {**statistics._asdict(), "tail_bias_db": tail_bias_db(variant, rows)}
        except ValueError:
            pass  # the censored fit does not converge
    return dict.fromkeys([*Statistics._fields, "tail_bias_db"], np.nan)
