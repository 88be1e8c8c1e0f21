"""Recognising radio technologies by the values in a column, whatever its heading."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from ...framework import Array
from ...tables.cells import Row, text_of
from .labels import where_label
from .names import Name, is_of_something_else

_LTE_OR_NR = "lte|[45]g|(?<![a-z])nr|e-?utran?|nb-?iot|en-?dc"
_OLDER = (
    "[23]g|gsm|gprs|edge|umts|cdma|hs[du]?pa|(?<![a-z])h\\+|1xrtt|evdo|geran|(?<!e)(?<!e-)utran"
)
_QUALIFIER = r"[ampw]|ca|n?sa|[ft]dd|td|s|dc|pro|plus|advanced|cat|band|[bn]?\d+(?!\d)|network|type"
# A value made of nothing but such words. Text in another script may stand beside them.
_TECHNOLOGY = re.compile(rf"(?i)(?:{_LTE_OR_NR}|{_OLDER}|{_QUALIFIER}|[^a-z\d]){{1,12}}")
_NO_TECHNOLOGY = re.compile(r"(?i)[\W_]*(n/?a|nan|null|none|unknown|no service|wi-?fi|i?wlan)?")
_LEAST_SHARE = 0.8
_LONGEST = 24


def is_lte_or_nr(technology: pd.Categorical) -> Array:
    """Return where a row's technology is LTE or NR."""
    return where_label(technology, re.compile(f"(?i){_LTE_OR_NR}").search)


def is_2g_or_3g(technology: pd.Categorical) -> Array:
    """Return where a row's technology is one that has no RSRP."""
    return where_label(technology, re.compile(f"(?i){_OLDER}").search) & ~is_lte_or_nr(technology)


def is_unrecognised(technology: pd.Categorical) -> Array:
    """Return where a row names a technology that is none of 2G, 3G, LTE and NR."""
    is_named = ~where_label(technology, re.compile(r"\W*").fullmatch)
    return is_named & ~is_lte_or_nr(technology) & ~is_2g_or_3g(technology)


def count_technologies(cells: Iterable[Any]) -> int:
    """Count the different technologies in a column, or return 0 if it mostly holds other text."""
    counts = {
        text: count
        for cell, count in Counter(cells).items()
        if not _NO_TECHNOLOGY.fullmatch(text := text_of(cell))
    }
    found = {
        text: count
        for text, count in counts.items()
        if len(text) <= _LONGEST
        and re.search(f"(?i){_LTE_OR_NR}|{_OLDER}", text)
        and _TECHNOLOGY.fullmatch(text)
    }
    is_cell_edge = {text.casefold() for text in found} == {"edge"}
    if is_cell_edge or sum(found.values()) < _LEAST_SHARE * sum(counts.values()):
        return 0
    return len(found)


def with_technology_found(names: list[Name], rows: Sequence[Row]) -> list[Name]:
    """Return the headings, with the role 'technology' given to a column that holds such values.

    If several do, one that is headed as the technology comes first. Failing that the most varied
    one is taken, since a constant one may be the phone's preferred mode.
    """
    counts = {
        column: count_technologies(cells[column] for _, cells in rows if column < len(cells))
        for column, name in enumerate(names)
        if name.role in ("", "technology") and not is_of_something_else(name.text)
    }
    found = [column for column, count in counts.items() if count]
    if not found:
        return names
    best = max(found, key=lambda column: (names[column].role == "technology", counts[column]))
    return [
        name._replace(role="technology" if column == best else "") if column in counts else name
        for column, name in enumerate(names)
    ]
