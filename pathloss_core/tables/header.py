"""Finding the header among a sheet's first rows."""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from .cells import Row, cell_at, count_numbers, is_blank, is_numeral, text_of
from .units import read_unit, split_heading

_ROWS_SEARCHED = 300
# What stands in place of a number: a dash, a word for "none", or a spreadsheet's error code.
NO_VALUE = re.compile(r"(?i)\W*(n/?a|nan|null|none|inf)?\W*|#\S+[!?]")


class Header(NamedTuple):
    """A sheet, divided at its header.

    Attributes
    ----------
    headings : list of str
        The header's cells. The list is empty if the sheet has no header.
    units : list of str
        The cells of a row of units below the header, as written. Empty if there is no such row.
    above : list of rows
        The titles and other rows before the header.
    body : iterator of rows
        All that follows. It is read from the file as it is consumed.
    width : int
        The number of headings, or without a header the number of cells in the first row of data.
    """

    headings: list[str]
    units: list[str]
    above: list[Row]
    body: Iterator[Row]
    width: int

    @property
    def headings_with_units(self) -> list[str]:
        """The headings, each followed by its unit from the row of units unless it states it."""
        headings = []
        for column, heading in enumerate(self.headings):
            unit = cell_at(self.units, column).strip("-")
            is_repeated = read_unit(unit) and read_unit(unit) == split_heading(heading)[1]
            headings.append(heading if is_repeated else f"{heading} {unit}".strip())
        return headings


def _has_two_numbers(cells: Sequence[Any]) -> bool:
    return count_numbers(cells) >= 2


def find_header(
    rows: Iterable[Row],
    count_known: Callable[[list[Any]], int] = lambda cells: 0,
    is_data: Callable[[list[Any]], bool] = _has_two_numbers,
) -> Header:
    """Find the header in the first 300 rows of a sheet.

    It is the row that names two of the columns that the caller knows. Failing that, it is the last
    row above the data that names one, and failing that the row just above the data.

    Parameters
    ----------
    rows : iterable of rows
        Each row's line number and cells.
    count_known : function, optional
        Given a row's cells, it returns how many of them are headings that the caller looks for.
    is_data : function, optional
        Whether a row's cells are data. By default they are if two of them are numbers.

    Returns
    -------
    Header
    """
    rest = iter(rows)
    head = [row for row in itertools.islice(rest, _ROWS_SEARCHED) if not is_blank(row[1])]
    first_data = next((i for i, (_, cells) in enumerate(head) if is_data(cells)), len(head))
    start = _named_header(head, first_data, count_known)
    if start is None:
        width = len(head[first_data][1]) if first_data < len(head) else 0
        while first_data and _is_incomplete_data(head[first_data - 1][1]):
            first_data -= 1
        start = first_data - 1
        if start > 0 and _holds_only_units(head[start][1], head[start - 1][1]):
            start -= 1
        if start < 0 or len(head[start][1]) < 2:
            body = itertools.chain(head[first_data:], rest)
            return Header([], [], head[:first_data], body, width)

    headings, below, units = [text_of(cell) for cell in head[start][1]], head[start + 1 :], []
    while headings and not headings[-1]:
        headings.pop()
    if below and not count_numbers(below[0][1]):
        texts = [text_of(cell) for cell in below[0][1]]
        if any(read_unit(text) or text.strip("([])") == "%" for text in texts):
            units, below = texts, below[1:]
    # A sheet without any data may be a list of settings, of which the caller wants every row.
    has_table = first_data < len(head) or count_known(head[start][1]) >= 2
    above = head[:start] if has_table else head
    return Header(headings, units, above, itertools.chain(below, rest), len(headings))


def _named_header(
    head: Sequence[Row], first_data: int, count_known: Callable[[list[Any]], int]
) -> int | None:
    """Return the index of the row that has headings which the caller knows, or None."""
    upwards, downwards = range(first_data - 1, -1, -1), range(first_data, len(head))
    for indices, least in ((upwards, 2), (downwards, 2), (upwards, 1)):
        for index in indices:
            if count_known(head[index][1]) >= least:
                return index
    return None


def _is_incomplete_data(cells: Sequence[Any]) -> bool:
    """Return whether a row is data with a value missing, unlike a title such as 'Figure, 3'."""
    first, *others = map(text_of, cells)
    if is_numeral(first):
        return all(is_numeral(text) or NO_VALUE.fullmatch(text) for text in others[1:])
    lacks_first = NO_VALUE.fullmatch(first) or re.search(r"\d", first)
    return bool(lacks_first) and len(others) == 1 and is_numeral(others[0])


def _holds_only_units(cells: Sequence[Any], row_above: Sequence[Any]) -> bool:
    texts = [text_of(cell).strip("([-])") for cell in cells]
    return len(row_above) >= len(cells) and all(t in ("", "%") or read_unit(t) for t in texts)
