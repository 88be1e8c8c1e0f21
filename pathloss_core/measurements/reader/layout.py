"""What a sheet's columns mean, and the settings that stand above them."""

import itertools
import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

from ...tables.cells import Row, count_numbers, text_of
from ...tables.delimiters import DELIMITERS, SPACES
from ...tables.header import find_header
from ...tables.sheets import Sheet
from ...tables.text_rows import TextRows
from ...tables.units import read_unit
from ..options import ReadOptions, option
from . import nmea
from .empty import with_empty_columns_marked
from .names import LOSS_SOURCES, Name, read_headings, read_name
from .technologies import with_technology_found

_ROWS_EXAMINED = 1000
ESSENTIAL = frozenset({"distance_m", "rx_lat", "rx_lon", *LOSS_SOURCES})


class Layout(NamedTuple):
    """The structure of one sheet.

    Attributes
    ----------
    names : list of Name
        Each column's heading and role. Without a header they are 'column 1', 'column 2' and so on.
    preamble : list of (Name, str)
        The `key: value` pairs above the header whose keys were recognised.
    body : iterator of rows
        The rows below the header, which are read from the file as they are consumed.
    has_header : bool
        Whether a header was found.
    first_row : list
        The longest of the first ten rows, which a message shows if there is no header.
    """

    names: list[Name]
    preamble: list[tuple[Name, str]]
    body: Iterator[Row]
    has_header: bool
    first_row: list[Any]

    @property
    def holds_measurements(self) -> bool:
        """Whether any column is a distance, a position, a loss or a level."""
        return any(name.role in ESSENTIAL for name in self.names)


def describe_text(text: TextRows, options: ReadOptions) -> str:
    """Say how a text file was decoded and cut into columns, and whether that was a guess."""
    encoding = text.encoding
    if encoding == "cp1252" and not options.encoding:
        encoding += f" (a guess: if names look garbled, give {option('encoding')})"
    delimiter = next(name for name, mark in DELIMITERS.items() if mark == text.delimiter)
    return f"text in {encoding}, with {delimiter}s between the columns"


def count_essential(
    cells: Iterable[Any], asked_for: Iterable[str] = (), essential: Collection[str] = ESSENTIAL
) -> int:
    """Count the cells of a row that are known headings, to judge whether it is a header.

    A heading counts if its role is among the `essential` ones, or if the user `asked_for` it.
    """
    texts = [text_of(cell) for cell in cells if isinstance(cell, str)]
    roles = {read_name(text).role for text in texts if re.search(r"[^\W\d]", text)}
    asked = {text.casefold() for text in texts} & {each.casefold() for each in asked_for}
    return len(roles.intersection(essential)) + len(asked)


def find_layout(
    sheet: Sheet, asked_for: list[str], essential: Collection[str] = ESSENTIAL
) -> Layout:
    """Find a sheet's header, and read its headings and the settings above it.

    Parameters
    ----------
    sheet : Sheet
        A text file, or one sheet of a workbook.
    asked_for : list of str
        The headings that the user named in options.
    essential : collection of str, optional
        The roles by which the header is recognised. By default they are those of a drive test.
    """

    def count_known(cells: list[Any]) -> int:
        is_mostly_text = count_numbers(cells) < 1 + len(cells) // 4
        return count_essential(cells, asked_for, essential) if is_mostly_text else 0

    header = find_header(sheet.rows(), count_known)
    # The rows are opened twice: `rows` to examine the first ones, and `body` to read them all.
    rows, body = header.body, find_header(sheet.rows(), count_known).body
    first_rows = list(itertools.islice(rows, _ROWS_EXAMINED))
    rows, width = itertools.chain(first_rows, rows), header.width
    if positions := nmea.find_positions(first_rows):
        rows, body = (nmea.in_decimal_degrees(each, positions) for each in (rows, body))
        first_rows = list(nmea.in_decimal_degrees(first_rows, positions))
        width = max(len(cells) for _, cells in first_rows)

    if header.headings:
        names = read_headings([heading.lstrip("#% ") for heading in header.headings])
    else:
        names = [Name(f"column {i + 1}") for i in range(width)]
    if len(positions) == 1 and not {"rx_lat", "tx_lat"} & {name.role for name in names}:
        roles = {positions[0].lat: "rx_lat", positions[0].lon: "rx_lon"}
        names = [name._replace(role=roles.get(i, name.role)) for i, name in enumerate(names)]
    if header.units:
        names = _with_units(names, list(map(read_unit, header.units)), sheet.delimiter)
    names = with_empty_columns_marked(with_technology_found(names, first_rows), rows)
    first_row = max((cells for _, cells in first_rows[:10]), key=len, default=[])
    preamble = _preamble(header.above, sheet.delimiter)
    return Layout(names, preamble, body, bool(header.headings), first_row)


def _with_units(names: list[Name], units: list[str], delimiter: str) -> list[Name]:
    """Add the units from the row below the header to the headings."""
    if delimiter == SPACES and len(units) != len(names):
        raise ValueError(
            "the row of units has gaps, so its units cannot be matched to the columns: "
            "write - in each gap"
        )
    merged = []
    for name, unit in zip(names, [*units, *[""] * len(names)], strict=False):
        if unit and name.unit and unit != name.unit:
            raise ValueError(
                f"column {name.text!r} has two units, {name.unit} and {unit}: keep one"
            )
        if unit and not name.unit and not name.prefixed:
            name = read_name(f"{name.text} ({unit})")._replace(text=name.text)
        merged.append(name._replace(unit=unit or name.unit))
    return merged


def _preamble(rows: Iterable[Row], delimiter: str) -> list[tuple[Name, str]]:
    """Return the recognised settings above the header, from 'key: value' or from two cells."""
    found = []
    for _, cells in rows:
        texts = [text for text in map(text_of, cells) if text]
        key, *value = re.split(r"\s*[:=]\s*", texts[0], maxsplit=1)
        if value and value[0] and delimiter == ",":  # the comma may be part of the value
            value = [",".join([*value, *itertools.takewhile(lambda t: t[0].isdigit(), texts[1:])])]
        elif not (value and value[0]):
            value = texts[1:3] if read_unit("".join(texts[2:3])) else texts[1:2]
        name = read_name(key.lstrip("#%/ "))
        if name.role and not (name.doubtful or name.prefixed) and (text := " ".join(value).strip()):
            found.append((name, text))
    return found
