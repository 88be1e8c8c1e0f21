"""Joining a log to the table of cells, on the most specific identity that both have."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...framework import Array
from ...support.wording import listed, number
from ..options import ReadOptions, band_ends_mhz, option
from .cells import CellTable
from .columns import Column
from .import_log import DOUBT, ImportLog, line_ranges, quoted
from .labels import is_numbered_within, plain_identity, varies_within, where_label
from .names import Name, identity_kind

_UNKNOWN, _ON_ANOTHER_CARRIER = -1, -2
_SAME_CARRIER = 0.05  # a log may give the frequency of a part of the carrier
_MOST_NAMED = 8


class _Key(NamedTuple):
    """A column that both files have: its label in the log, and its values in the table."""

    label: str
    in_table: Array

    @classmethod
    def of(cls, label: str, texts: Array) -> "_Key":
        return cls(label, np.array([plain_identity(text) for text in texts]))


class Match(NamedTuple):
    """The result of the join.

    Attributes
    ----------
    places : array of int
        Each row's index in the table. A row without a cell borrows one, until it is dropped.
    faults, doubts : dict
        For each reason to drop rows, and each doubt, the rows of which it is true.
    parents : list of str
        The labels, such as 'node', that were needed besides the identity.
    """

    places: Array
    faults: dict[str, Array]
    doubts: dict[str, Array]
    parents: list[str]


def match_cells(
    cells: CellTable,
    chosen: Mapping[str, Column],
    labels: dict[str, Any],
    heard_mhz: Array,
    options: ReadOptions,
    log: ImportLog,
) -> Match:
    """Find each row's cell in the table, and make the identity that was used `labels['cell']`.

    Parameters
    ----------
    cells : CellTable
        The operator's table.
    chosen : mapping
        The log's columns by role. Further identities have roles such as 'identity 1'.
    labels : dict
        The log's columns of text, by the same roles.
    heard_mhz : float, array or None
        The frequency that the log gives for each row.
    options : ReadOptions
        A frequency or a band given here chooses among the carriers of one cell.
    log : ImportLog
        It takes the account of the join, and the advice on dropped rows.
    """
    by_site = "cell" not in labels or all(name.role == "site" for name in cells.identities)
    role = "site" if by_site and "site" in labels else "cell"
    if role not in labels:  # the table has one cell, which serves all rows
        return Match(np.zeros(len(labels["line"]), int), {}, {}, [])
    headings = {key: c.name for key, c in chosen.items() if c.name.role == role}
    headings = headings or {role: Name(role, role)}
    (identity, own), *others = _identities(cells, headings, labels, role)
    heading = headings[identity.label]
    parents = _parents(cells, labels, identity, role)
    tie_breakers = [key for key, _ in others]
    if identity_kind(heading) == identity_kind(own) == "global":  # it is unique by itself
        tie_breakers += [key for key in parents if key.label in ("area", "channel")]
        parents = [key for key in parents if key.label not in ("area", "channel")]

    places = _places(cells, labels, [identity, *parents], tie_breakers, heard_mhz, options)
    if places.max() < 0:
        in_log = quoted(labels[identity.label].categories, _MOST_NAMED)
        in_table = quoted(pd.unique(identity.in_table), _MOST_NAMED)
        raise ValueError(
            f"no row is of a cell in {cells.path.name}, by identity, node, area and frequency: "
            f"column {heading.text!r} has {in_log}, and the table {in_table}. If "
            f"another column names the cells, give {option('cell_column')}"
        )
    used = [repr(heading.text), *(f"the {key.label}" for key in parents)]
    log.note(f"cells: matched by {listed(used)}")

    faults = {}
    nested = [key.label for key in parents if key.label != "channel"] or ["node"]
    named_by = [labels[label] for label in (*nested, identity.label) if label in labels]
    if (unknown := places == _UNKNOWN).any():
        faults[reason := f"the cell is not in {cells.path.name}"] = unknown
        log.advice[reason] = f"it lacks {_names(named_by, unknown)}"
        if identity_kind(own) != identity_kind(heading):
            log.advice[reason] += (
                f". If {heading.text!r} and the table's {own.text!r} are different kinds of "
                f"identity, the other rows have wrong cells: give {option('cell_column')}"
            )
        elif others and not where_label(labels[identity.label], plain_identity).all():
            log.advice[reason] += (
                f". {heading.text!r} has gaps: {option('cell_column')} can name another identity"
            )
    if (elsewhere := places == _ON_ANOTHER_CARRIER).any():
        faults[reason := f"{cells.path.name} has the cell only on another frequency"] = elsewhere
        carriers = _carriers(labels, heard_mhz, elsewhere)
        log.advice[reason] = f"to keep them, add {_names(named_by, elsewhere)} on {carriers} to it"

    doubts = _doubts(cells, headings, labels, identity, parents, places)
    if identity.label != role:
        labels["other_identity"], labels[role] = labels[role], labels[identity.label]
    places = np.where(places < 0, places.max(), places)
    return Match(places, faults, doubts, [key.label for key in parents])


def _overlaps(key: _Key, labels: Mapping[str, Any]) -> bool:
    heard = {plain_identity(text) for text in labels[key.label].categories} - {""}
    return not heard.isdisjoint(key.in_table)


def _identities(
    cells: CellTable, headings: Mapping[str, Name], labels: Mapping[str, Any], role: str
) -> list[tuple[_Key, Name]]:
    """Return the identities that both files have, the most specific first, with table headings."""
    if role == "site" and "site" in cells.texts:
        return [(_Key.of(role, cells.texts["site"]), headings[role])]
    pairs = [
        (_Key.of(label, texts), own)
        for label in headings
        for own, texts in cells.identities.items()
    ]

    def is_comparable(key: _Key, own: Name) -> bool:
        kinds = {identity_kind(headings[key.label]), identity_kind(own)}
        return (len(kinds) == 1 or "pci" not in kinds) and _overlaps(key, labels)

    def specificity(pair: tuple[_Key, Name]) -> tuple[int, ...]:
        key, own = pair
        kinds = identity_kind(headings[key.label]), identity_kind(own)
        counts = len(set(key.in_table)), len(labels[key.label].categories)
        return kinds == ("global", "global"), *counts, kinds[0] == kinds[1], "pci" not in kinds

    if shared := [pair for pair in pairs if is_comparable(*pair)]:
        return sorted(shared, key=specificity, reverse=True)
    # The headings may be misleading, so the values are tried even if their kinds seem to differ.
    own_kind = identity_kind(headings[role])
    of_the_role = [pair for pair in pairs if pair[0].label == role]
    return [min(of_the_role, key=lambda pair: identity_kind(pair[1]) != own_kind)]


def _parents(cells: CellTable, labels: Mapping[str, Any], identity: _Key, role: str) -> list[_Key]:
    """Return the node or site, the area code and the channel, as far as both files have them."""

    def shared(in_log: str, in_table: str) -> list[_Key]:
        if in_log not in labels or in_table not in cells.texts:
            return []
        key = _Key.of(in_log, cells.texts[in_table])
        if in_table == "area" and not re.search(r"\d", "".join(key.in_table)):
            return []  # it holds the names of regions, and no codes
        return [key] if in_log == in_table == "node" or _overlaps(key, labels) else []

    masts = shared("node", "node")
    if role == "cell" and not masts:
        # Other pairs count only where a cell's number is used twice, since names vary.
        repeats = any(len(set(texts)) < len(cells) for texts in cells.identities.values())
        for pair in (("site", "site"), ("node", "site"), ("site", "node"), ("node", "area")):
            for key in shared(*pair):
                if repeats or is_numbered_within(labels[identity.label], labels[key.label]):
                    masts.append(key)
    return [*masts[:1], *shared("area", "area"), *shared("channel", "channel")]


def _places(
    cells: CellTable,
    labels: Mapping[str, Any],
    keys: list[_Key],
    tie_breakers: list[_Key],
    heard_mhz: Array,
    options: ReadOptions,
) -> Array:
    """Return each row's index in the table, or a negative code. The first key is the identity."""
    identity, *parents = keys
    by_identity = defaultdict(list)
    for place, text in enumerate(identity.in_table):
        by_identity[text].append(place)
    each_mhz = np.broadcast_to(np.nan if heard_mhz is None else heard_mhz, len(labels["line"]))

    def place_of(row: int) -> int:
        def value(key: _Key) -> str:
            return plain_identity(labels[key.label][row])

        places = by_identity[value(identity)] if value(identity) else []
        for key in parents:
            own, may_be_blank = value(key), key.label in ("area", "channel")
            if places and (own or not may_be_blank):
                allowed = (own, "") if may_be_blank else (own,)
                places = [i for i in places if key.in_table[i] in allowed]
                if not places and key.label == "channel":
                    return _ON_ANOTHER_CARRIER
        if not places:
            return _UNKNOWN
        if not (places := _on_the_carrier(cells, places, each_mhz[row], options)):
            return _ON_ANOTHER_CARRIER
        for key in tie_breakers:
            places = [i for i in places if key.in_table[i] == value(key)] or places
        if cells.differ(places):
            raise ValueError(
                f"{cells.path.name} has the cell {labels[identity.label][row]!r} more than once "
                f"({line_ranges(cells.lines[places])}): keep the one that was measured, or give "
                "both files a column that tells them apart, headed node, area, earfcn or "
                "frequency_mhz, with its values written alike in both"
            )
        return places[0]

    # Number the combinations of keys and frequency, so that each is looked up only once.
    group = 0 if np.ndim(heard_mhz) == 0 else pd.factorize(each_mhz.round())[0] + 1
    for key in (*keys, *tie_breakers):
        label = labels[key.label]
        group, _ = pd.factorize(group * len(label.categories) + label.codes.astype(np.int64))
    examples = np.empty(np.max(group) + 1, int)
    examples[group] = np.arange(each_mhz.size)
    return np.array([place_of(row) for row in examples])[group]


def _on_the_carrier(
    cells: CellTable, places: list[int], heard_mhz: float, options: ReadOptions
) -> list[int]:
    """Keep those of a cell's entries whose frequency is nearest to the row's, if near enough."""
    if (own_mhz := cells.numbers.get("frequency_mhz")) is None:
        return places
    if np.isnan(heard_mhz) and len(places) > 1:
        heard_mhz = options.frequency_mhz or np.nan
        if options.band_mhz:
            low_mhz, high_mhz = band_ends_mhz(options.band_mhz)
            places = [i for i in places if low_mhz <= own_mhz[i] <= high_mhz] or places[:1]
    if not heard_mhz > 0:
        return places
    gaps = np.nan_to_num(np.abs(own_mhz[places] / heard_mhz - 1))
    least = gaps.min(initial=_SAME_CARRIER)
    return [place for place, gap in zip(places, gaps, strict=True) if gap <= least]


def _doubts(
    cells: CellTable,
    headings: Mapping[str, Name],
    labels: Mapping[str, Any],
    identity: _Key,
    parents: list[_Key],
    places: Array,
) -> dict[str, Array]:
    """Mark the rows of entries that the log shows to be several cells."""
    finer = {}
    if identity_kind(headings[identity.label]) == "pci":
        finer = {key: repr(name.text) for key, name in headings.items() if key != identity.label}
    if "node" in labels and not any(key.label in ("node", "site") for key in parents):
        finer["node"] = "the node"
    doubts = {
        f"{DOUBT}of an identity that several cells use, and may be measured from the wrong mast: "
        f"give {cells.path.name} a column for {what}": varies_within(places, labels[label])
        for label, what in finer.items()
    }
    if "channel" in labels:
        doubts[
            f"{DOUBT}of a cell that is logged on several channels or bands, which all get one "
            f"mast and power: give {cells.path.name} a row for each, and a column of the channel"
        ] = varies_within(places, labels["channel"])
    return doubts


def _names(labels: list[pd.Categorical], rows: Array) -> str:
    """Name the cells of these rows, as in '7/1' and '8/1'."""
    distinct = pd.DataFrame(dict(enumerate(label[rows] for label in labels))).drop_duplicates()
    return quoted(("/".join(each).lstrip("/") for each in distinct.to_numpy()), _MOST_NAMED)


def _carriers(labels: Mapping[str, Any], heard_mhz: Array, rows: Array) -> str:
    if heard_mhz is not None:
        found_mhz = np.unique(np.broadcast_to(heard_mhz, rows.shape)[rows])
        if not np.isnan(found_mhz).any():
            return f"{listed(map(number, found_mhz[:_MOST_NAMED]))} MHz"
    if "channel" in labels:
        return f"channel {quoted(labels['channel'][rows].unique(), _MOST_NAMED)}"
    return "the frequency that was given"
