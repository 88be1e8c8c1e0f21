"""Keeping only the rows that the user asked for."""

import re

import numpy as np
import pandas as pd

from ...framework import Array
from ...support.wording import counted, listed
from ..options import ReadOptions
from .ledger import Ledger


def select(data: pd.DataFrame, options: ReadOptions, ledger: Ledger) -> pd.DataFrame:
    wanted: dict[str, Array] = {}
    if options.rows:
        wanted["rows"] = _in_rows(data["row"], options.rows)
    for label in ("site", "cell"):
        if names := getattr(options, label):
            wanted[label] = _labelled(data, label, names)
    # Of a file with several environments, the option picks one. Otherwise it overrules the file.
    if options.environment and "environment" in data and data["environment"].nunique() > 1:
        wanted["environment"] = data["environment"] == options.environment
    if options.min_distance_m is not None:
        wanted["min_distance_m"] = data["distance_m"] >= options.min_distance_m
    if options.max_distance_m is not None:
        wanted["max_distance_m"] = data["distance_m"] <= options.max_distance_m

    keep = np.ones(len(data), bool)
    for name, within in wanted.items():
        left_out = np.count_nonzero(keep & ~within)
        keep &= np.asarray(within)
        if not keep.any():
            raise ValueError(f"no row is left with {name}={getattr(options, name)}")
        ledger.note(f"{name}={getattr(options, name)} leaves out {counted(left_out, 'row')}")
    data = data[keep] if wanted else data
    if options.environment:
        ledger.note(f"environment: {options.environment}, as given")
        codes = np.zeros(len(data), np.int8)
        data = data.assign(environment=pd.Categorical.from_codes(codes, [options.environment]))
    return data


def _in_rows(row: pd.Series, ranges: str) -> Array:
    within = np.zeros(len(row), bool)
    for part in ranges.split(","):
        found = re.fullmatch(r"\s*(\d*)\s*([-:]?)\s*(\d*)\s*", part)
        if not found or not (found[1] or found[3]) or (found[3] and not found[2]):
            raise ValueError(f"rows={ranges} is not allowed: it must be like 1-500 or 1-500,800-")
        first = int(found[1] or 1)
        within |= row.between(first, float(found[3] or "inf") if found[2] else first).to_numpy()
    return within


def _labelled(data: pd.DataFrame, label: str, names: str) -> Array:
    if label not in data:
        raise ValueError(f"{label}={names} selects nothing: the file has no {label} column")
    present = {str(each).casefold(): each for each in data[label].dropna().unique()}
    asked = [names] if names.casefold() in present else [name.strip() for name in names.split(",")]
    for name in (name for name in asked if name.casefold() not in present):
        raise ValueError(
            f"there is no {label} {name!r}: there are {listed(list(present.values())[:20])}"
        )
    folded = {name.casefold() for name in asked}
    return data[label].isin(
        [each for each in data[label].unique() if str(each).casefold() in folded]
    )
