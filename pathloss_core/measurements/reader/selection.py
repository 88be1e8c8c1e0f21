"""Keeping only the rows that the user asked for."""

import re

import numpy as np
import pandas as pd

from ...framework import Array
from ...support.wording import counted, listed, number
from ..options import ReadOptions, band_ends_mhz, option, options_named
from .import_log import ImportLog


def select(data: pd.DataFrame, options: ReadOptions, log: ImportLog) -> pd.DataFrame:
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
    if options.band_mhz:
        wanted["band_mhz"] = _in_band(data, options.band_mhz)
    for name, column in (("max_off_beam_deg", "off_beam_deg"), ("max_pattern_db", "pattern_db")):
        if (most := getattr(options, name)) is not None:
            if column not in data:
                remedy = options_named(["antenna", "beamwidth_deg"], "or")
                raise ValueError(f"{name} selects nothing without a pattern: give {remedy}")
            wanted[name] = ~(data[column] > most)

    log.use("environment", *wanted)
    keep = np.ones(len(data), bool)
    for name, within in wanted.items():
        left_out = np.count_nonzero(keep & ~within)
        keep &= np.asarray(within)
        if not keep.any():
            raise ValueError(f"no row is left with {name}={getattr(options, name)}")
        log.note(f"{name}={getattr(options, name)} leaves out {counted(left_out, 'row')}")
    data = data[keep] if wanted else data
    if options.environment:
        log.note(f"environment: {options.environment}, as given")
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


def _in_band(data: pd.DataFrame, band: str) -> Array:
    if "stated_mhz" not in data:
        raise ValueError(
            f"band_mhz={band} selects nothing: the file states no frequency. If a column holds it, "
            f"give {option('frequency_column')}"
        )
    within = data["stated_mhz"].between(*band_ends_mhz(band))
    if not within.any():
        raise ValueError(f"no row is in band_mhz={band}: {frequencies_in(data['stated_mhz'])}")
    return within


def frequencies_in(stated_mhz: pd.Series) -> str:
    found = [number(each) for each in np.unique(stated_mhz.dropna())]
    return f"the file has {listed(found) if len(found) < 7 else f'{found[0]} to {found[-1]}'} MHz"


def _labelled(data: pd.DataFrame, label: str, names: str) -> Array:
    if label not in data:
        raise ValueError(f"{label}={names} selects nothing: the file has no {label} column")
    present = {str(each).casefold(): each for each in data[label].dropna().unique()}
    # A cell whose number several nodes or sites use is named as '7/1', and '1' names them all.
    is_nested = "node" in data or (label == "cell" and "site" in data)
    short = {name: name.rpartition("/")[2] if is_nested else name for name in present}
    asked = [names] if names.casefold() in present else [name.strip() for name in names.split(",")]
    for name in (name for name in asked if name.casefold() not in {*present, *short.values()}):
        raise ValueError(
            f"there is no {label} {name!r}: there are {listed(list(present.values())[:20])}"
        )
    folded = {name.casefold() for name in asked}
    kept = {name for name in present if {name, short[name]} & folded}
    return data[label].isin([each for each in data[label].unique() if str(each).casefold() in kept])
