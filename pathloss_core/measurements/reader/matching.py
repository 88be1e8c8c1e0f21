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
from .import_log import DOUBT, line_ranges, quoted
from .labels import is_numbered_within, plain_identity, varies_within, where_label
from .names import Name, identity_kind
from .settings import Settings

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
    entries : array of int
        Each row's index in the table. A row without a cell has any valid index, and is in `drops`.
    drops, doubts : dict
        For each reason to drop rows, and for each doubt, a mask of the rows that it concerns.
    parents : list of str
        The labels, such as 'node', that were needed besides the identity.
    """

    entries: Array
    drops: dict[str, Array]
    doubts: dict[str, Array]
    parents: list[str]


def match_cells(
    cells: CellTable, labels: dict[str, Any], logged_mhz: Array, settings: Settings
) -> Match:
    """Find each row's cell in the table, and make the identity that was used `labels['cell']`.

    Parameters
    ----------
    cells : CellTable
        The operator's table.
    labels : dict
        The log's columns of text, by role. Further identities have roles such as 'identity 1'.
    logged_mhz : float, array or None
        The frequency that the log gives for each row.
    settings : Settings
        The log's settings. A frequency or a band among the options chooses between the carriers
        of one cell.
    """
    chosen, options, log = settings.chosen, settings.options, settings.log
    by_site = "cell" not in labels or all(name.role == "site" for name in cells.identities)
    role = "site" if by_site and "site" in labels else "cell"
    if role not in labels:  # the table has one cell, which serves all rows
        return Match(np.zeros(len(labels["line"]), int), {}, {}, [])
    headings = {key: c.name for key, c in chosen.items() if c.name.role == role}
    headings = headings or {role: Name(role, role)}
    (identity, table_heading), *others = _identities(cells, headings, labels, role)
    heading = headings[identity.label]
    parents = _parents(cells, labels, identity, role)
    tie_breakers = [key for key, _ in others]
    if identity_kind(heading) == identity_kind(table_heading) == "global":  # unique by itself
        tie_breakers += [key for key in parents if key.label in ("area", "channel")]
        parents = [key for key in parents if key.label not in ("area", "channel")]

    entries = _entries(cells, labels, [identity, *parents], tie_breakers, logged_mhz, options)
    if entries.max() < 0:
        in_log = quoted(labels[identity.label].categories, _MOST_NAMED)
        in_table = quoted(pd.unique(identity.in_table), _MOST_NAMED)
        raise ValueError(
            f"no row is of a cell in {cells.path.name}, by identity, node, area and frequency: "
            f"column {heading.text!r} has {in_log}, and the table {in_table}. If "
            f"another column names the cells, give {option('cell_column')}"
        )
    used = [repr(heading.text), *(f"the {key.label}" for key in parents)]
    log.note(f"cells: matched by {listed(used)}")

    drops = {}
    nested = [key.label for key in parents if key.label != "channel"] or ["node"]
    named_by = [labels[label] for label in (*nested, identity.label) if label in labels]
    if (unknown := entries == _UNKNOWN).any():
        drops[reason := f"the cell is not in {cells.path.name}"] = unknown
        log.advice[reason] = f"it lacks {_cell_names(named_by, unknown)}"
        if identity_kind(table_heading) != identity_kind(heading):
            log.advice[reason] += (
                f". If {heading.text!r} and the table's {table_heading.text!r} are different "
                f"kinds of identity, the other rows have wrong cells: give {option('cell_column')}"
            )
        elif others and not where_label(labels[identity.label], plain_identity).all():
            log.advice[reason] += (
                f". {heading.text!r} has gaps: {option('cell_column')} can name another identity"
            )
    if (elsewhere := entries == _ON_ANOTHER_CARRIER).any():
        drops[reason := f"{cells.path.name} has the cell only on another frequency"] = elsewhere
        carriers = _carriers(labels, logged_mhz, elsewhere)
        log.advice[reason] = (
            f"to keep them, add {_cell_names(named_by, elsewhere)} on {carriers} to it"
        )

    doubts = _doubts(cells, headings, labels, identity, parents, entries)
    if identity.label != role:
        labels["other_identity"], labels[role] = labels[role], labels[identity.label]
    entries = np.where(entries < 0, entries.max(), entries)
    return Match(entries, drops, doubts, [key.label for key in parents])


def _overlaps(key: _Key, labels: Mapping[str, Any]) -> bool:
    """Return whether any value of a key occurs in both the log and the table."""
    logged = {plain_identity(text) for text in labels[key.label].categories} - {""}
    return not logged.isdisjoint(key.in_table)


def _identities(
    cells: CellTable, headings: Mapping[str, Name], labels: Mapping[str, Any], role: str
) -> list[tuple[_Key, Name]]:
    """Return the identities that both files have, each with its heading in the table.

    The most specific comes first: a global one, or else the one that tells most cells apart.
    """
    if role == "site" and "site" in cells.texts:
        return [(_Key.of(role, cells.texts["site"]), headings[role])]
    pairs = [
        (_Key.of(label, texts), in_table)
        for label in headings
        for in_table, texts in cells.identities.items()
    ]

    def is_comparable(key: _Key, in_table: Name) -> bool:
        kinds = {identity_kind(headings[key.label]), identity_kind(in_table)}
        return (len(kinds) == 1 or "pci" not in kinds) and _overlaps(key, labels)

    def specificity(pair: tuple[_Key, Name]) -> tuple[int, ...]:
        key, in_table = pair
        kinds = identity_kind(headings[key.label]), identity_kind(in_table)
        counts = len(set(key.in_table)), len(labels[key.label].categories)
        return kinds == ("global", "global"), *counts, kinds[0] == kinds[1], "pci" not in kinds

    if shared := [pair for pair in pairs if is_comparable(*pair)]:
        return sorted(shared, key=specificity, reverse=True)
    # The headings may be misleading, so the values are tried even if their kinds seem to differ.
    logged_kind = identity_kind(headings[role])
    of_the_role = [pair for pair in pairs if pair[0].label == role]
    return [min(of_the_role, key=lambda pair: identity_kind(pair[1]) != logged_kind)]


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
        # The files may spell a site differently, so it counts only if a cell's number repeats.
        repeats = any(len(set(texts)) < len(cells) for texts in cells.identities.values())
        for pair in (("site", "site"), ("node", "site"), ("site", "node"), ("node", "area")):
            for key in shared(*pair):
                if repeats or is_numbered_within(labels[identity.label], labels[key.label]):
                    masts.append(key)
    return [*masts[:1], *shared("area", "area"), *shared("channel", "channel")]


def _entries(
    cells: CellTable,
    labels: Mapping[str, Any],
    keys: list[_Key],
    tie_breakers: list[_Key],
    logged_mhz: Array,
    options: ReadOptions,
) -> Array:
    """Return each row's index in the table, or `_UNKNOWN` or `_ON_ANOTHER_CARRIER`.

    An entry must agree with the row in all `keys`, of which the first is the identity, and in its
    frequency. The `tie_breakers` only choose among several entries that do.
    """
    identity, *parents = keys
    by_identity = defaultdict(list)
    for entry, text in enumerate(identity.in_table):
        by_identity[text].append(entry)
    each_mhz = np.broadcast_to(np.nan if logged_mhz is None else logged_mhz, len(labels["line"]))

    def entry_of(row: int) -> int:
        def value(key: _Key) -> str:
            return plain_identity(labels[key.label][row])

        entries = by_identity[value(identity)] if value(identity) else []
        for key in parents:
            wanted, may_be_blank = value(key), key.label in ("area", "channel")
            if entries and (wanted or not may_be_blank):
                allowed = (wanted, "") if may_be_blank else (wanted,)
                entries = [i for i in entries if key.in_table[i] in allowed]
                if not entries and key.label == "channel":
                    return _ON_ANOTHER_CARRIER
        if not entries:
            return _UNKNOWN
        if not (entries := _on_the_carrier(cells, entries, each_mhz[row], options)):
            return _ON_ANOTHER_CARRIER
        for key in tie_breakers:
            entries = [i for i in entries if key.in_table[i] == value(key)] or entries
        if cells.differ(entries):
            raise ValueError(
                f"{cells.path.name} has the cell {labels[identity.label][row]!r} more than once "
                f"({line_ranges(cells.lines[entries])}): keep the one that was measured, or give "
                "both files a column that tells them apart, headed node, area, earfcn or "
                "frequency_mhz, with its values written alike in both"
            )
        return entries[0]

    # Number the combinations of keys and frequency, so that each is looked up only once.
    group = 0 if np.ndim(logged_mhz) == 0 else pd.factorize(each_mhz.round())[0] + 1
    for key in (*keys, *tie_breakers):
        label = labels[key.label]
        group, _ = pd.factorize(group * len(label.categories) + label.codes.astype(np.int64))
    examples = np.empty(np.max(group) + 1, int)
    examples[group] = np.arange(each_mhz.size)
    return np.array([entry_of(row) for row in examples])[group]


def _on_the_carrier(
    cells: CellTable, entries: list[int], logged_mhz: float, options: ReadOptions
) -> list[int]:
    """Keep those of a cell's entries whose frequency is nearest to the row's, if near enough."""
    if (table_mhz := cells.numbers.get("frequency_mhz")) is None:
        return entries
    if np.isnan(logged_mhz) and len(entries) > 1:
        logged_mhz = options.frequency_mhz or np.nan
        if options.band_mhz:
            low_mhz, high_mhz = band_ends_mhz(options.band_mhz)
            entries = [i for i in entries if low_mhz <= table_mhz[i] <= high_mhz] or entries[:1]
    if not logged_mhz > 0:
        return entries
    gaps = np.nan_to_num(np.abs(table_mhz[entries] / logged_mhz - 1))
    least = gaps.min(initial=_SAME_CARRIER)
    return [entry for entry, gap in zip(entries, gaps, strict=True) if gap <= least]


def _doubts(
    cells: CellTable,
    headings: Mapping[str, Name],
    labels: Mapping[str, Any],
    identity: _Key,
    parents: list[_Key],
    entries: Array,
) -> dict[str, Array]:
    """Mark the rows that share an entry of the table, though the log shows them to differ."""
    finer = {}
    if identity_kind(headings[identity.label]) == "pci":
        finer = {key: repr(name.text) for key, name in headings.items() if key != identity.label}
    if "node" in labels and not any(key.label in ("node", "site") for key in parents):
        finer["node"] = "the node"
    doubts = {
        f"{DOUBT}of an identity that several cells use, and may be measured from the wrong mast: "
        f"give {cells.path.name} a column for {what}": varies_within(entries, labels[label])
        for label, what in finer.items()
    }
    if "channel" in labels:
        doubts[
            f"{DOUBT}of a cell that is logged on several channels or bands, which all get one "
            f"mast and power: give {cells.path.name} a row for each, and a column of the channel"
        ] = varies_within(entries, labels["channel"])
    if "operator" in labels:
        doubts[
            f"{DOUBT}of an identity that is logged for several operators, which all get one mast: "
            "unless they share the cell, remove the other operators' rows from the log"
        ] = varies_within(entries, labels["operator"])
    return doubts


def _cell_names(labels: list[pd.Categorical], rows: Array) -> str:
    """Name the cells of these rows, as in '7/1' and '8/1'."""
    distinct = pd.DataFrame(dict(enumerate(label[rows] for label in labels))).drop_duplicates()
    return quoted(("/".join(each).lstrip("/") for each in distinct.to_numpy()), _MOST_NAMED)


def _carriers(labels: Mapping[str, Any], logged_mhz: Array, rows: Array) -> str:
    """Name the frequencies of these rows for a message, or else their channels."""
    if logged_mhz is not None:
        found_mhz = np.unique(np.broadcast_to(logged_mhz, rows.shape)[rows])
        if not np.isnan(found_mhz).any():
            return f"{listed(map(number, found_mhz[:_MOST_NAMED]))} MHz"
    if "channel" in labels:
        return f"channel {quoted(labels['channel'][rows].unique(), _MOST_NAMED)}"
    return "the frequency that was given"
