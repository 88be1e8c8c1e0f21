"""Keeping only the rows that the user asked for."""

import re

import numpy as np
import pandas as pd

from ...framework import Array
from ...support.wording import counted, listed, number
from ..options import ReadOptions, band_ends_mhz, option, options_named
from .import_log import ImportLog
from .labels import constant_label, plain_identity


def select(data: pd.DataFrame, options: ReadOptions, log: ImportLog) -> pd.DataFrame:
    """Return the rows that the options ask for, and note how many each option leaves out."""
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
            raise ValueError(
                f"no row is left with {name}={getattr(options, name)}: change it or leave it out"
            )
        log.note(f"{name}={getattr(options, name)} leaves out {counted(left_out, 'row')}")
    data = data[keep] if wanted else data
    if options.environment:
        log.note(f"environment: {options.environment}, as given")
        data = data.assign(environment=constant_label(options.environment, len(data)))
    return data


def _in_rows(row: pd.Series, ranges: str) -> Array:
    """Return where a row's number lies in ranges such as '1-500,800-'."""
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
    """Describe the file's frequencies for a message, as in 'the file has 806 and 1815 MHz'."""
    found = [number(each) for each in np.unique(stated_mhz.dropna())]
    return f"the file has {listed(found) if len(found) < 7 else f'{found[0]} to {found[-1]}'} MHz"


def _labelled(data: pd.DataFrame, label: str, names: str) -> Array:
    """Return where the site or cell is one of `names`, which are separated by commas."""
    if label not in data:
        raise ValueError(
            f"{label}={names} selects nothing: the file has no {label} column. If one holds it, "
            f"give {option(f'{label}_column')}"
        )
    # The table of cells may have been matched by another identity than the one that is asked for.
    columns = [label, "other_identity"] if label == "cell" and "other_identity" in data else [label]
    for column in columns:
        spellings = {each: _spellings(str(each), label) for each in data[column].dropna().unique()}
        known = set().union(*spellings.values())
        asked = [names] if _plain(names) in known else [name.strip() for name in names.split(",")]
        if not (lacking := [name for name in asked if _plain(name) not in known]):
            wanted = set(map(_plain, asked))
            return data[column].isin([each for each, own in spellings.items() if own & wanted])
    present = listed(data[label].dropna().unique()[:20])
    raise ValueError(f"there is no {label} {lacking[0]!r}: there are {present}")


def _plain(name: str) -> str:
    return "/".join(map(plain_identity, name.split("/")))


def _spellings(name: str, label: str) -> set[str]:
    """Return the names that select a site or a cell. The cell '7/1' is also selected by '1'."""
    parts = _plain(name).split("/")
    return {"/".join(parts[i:]) for i in range(len(parts) if label == "cell" else 1)}
