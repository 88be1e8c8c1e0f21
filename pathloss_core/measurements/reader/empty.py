"""Finding the columns that hold nothing, so that they are never chosen over one with values."""

import functools
import re
from collections.abc import Iterable
from typing import Any

from ...support.numerals import split_unit
from ...tables.cells import Row, is_blank, text_of
from .levels import REPORTING_RANGES, is_reported
from .names import ROLES, Name

_NOTHING = re.compile(r"(?i)[\W_]*(n/?a|nan|null|none)?")
# An empty column of flags says that no row is flagged.
_NEVER_EMPTY = ("", "censored", "saturated")


def with_empty_columns_marked(names: list[Name], rows: Iterable[Row]) -> list[Name]:
    """Return the names with `empty` set. Rows are read only until each column has shown a value."""
    unseen = [i for i, name in enumerate(names) if name.role not in _NEVER_EMPTY]
    has_rows = False
    for _, cells in rows:
        has_rows = has_rows or not is_blank(cells)
        unseen = [i for i in unseen if i >= len(cells) or not _is_value(cells[i], names[i])]
        if not unseen:
            break
    return [name._replace(empty=has_rows and i in unseen) for i, name in enumerate(names)]


@functools.lru_cache(maxsize=256)
def _is_value(cell: Any, name: Name) -> bool:
    """Return whether a cell holds a value, and not a blank or a logger's code for none."""
    text = text_of(cell)
    if ROLES[name.role][0] == "text":
        return text != name.text and not _NOTHING.fullmatch(text)
    # Thousands may be misread here, but only a distance or a frequency has them, and its size does
    # not matter.
    digits = split_unit(text.lstrip("<>≤≥"))[0].replace(",", ".")
    if not digits:
        return False
    value = float(digits.replace(".", "", digits.count(".") - 1))
    if name.role in REPORTING_RANGES:
        return name.unit == "dbw" or bool(is_reported(value, name.role))
    # Loggers fill a distance that they do not know with -1 or 0, and a position with zeros.
    if name.role == "distance_m":
        return value > 0
    return value != 0 or name.role not in ("rx_lat", "rx_lon")
