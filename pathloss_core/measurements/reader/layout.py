"""What a sheet's columns mean, and the settings that stand above them."""

import itertools
import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

from ...tables.cells import Row, count_numbers, text_of
from ...tables.delimiters import SPACES
from ...tables.header import find_header
from ...tables.sheets import Sheet
from ...tables.units import read_unit
from .empty import with_empty_columns_marked
from .names import LOSS_SOURCES, Name, read_headings, read_name

ESSENTIAL = frozenset({"distance_m", "rx_lat", "rx_lon", *LOSS_SOURCES})


class Layout(NamedTuple):
    """A sheet's columns, the `key: value` pairs above its header, and the rows below it."""

    names: list[Name]
    preamble: list[tuple[Name, str]]
    body: Iterator[Row]
    has_header: bool = True

    @property
    def holds_measurements(self) -> bool:
        """Whether any column is a distance, a position, a loss or a level."""
        return any(name.role in ESSENTIAL for name in self.names)


def count_essential(
    cells: Iterable[Any], asked_for: Iterable[str] = (), essential: Collection[str] = ESSENTIAL
) -> int:
    """Count the `essential` roles that a row names, and the headings that the user `asked_for`."""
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
    if header.headings:
        names = read_headings([heading.lstrip("#% ") for heading in header.headings])
    else:
        names = [Name(f"column {i + 1}") for i in range(header.width)]
    if header.units:
        names = _with_units(names, list(map(read_unit, header.units)), sheet.delimiter)
    names = with_empty_columns_marked(names, header.body)
    body = find_header(sheet.rows(), count_known).body  # afresh, since rows have been consumed
    return Layout(names, _preamble(header.above, sheet.delimiter), body, bool(header.headings))


def _with_units(names: list[Name], units: list[str], delimiter: str) -> list[Name]:
    if delimiter == SPACES and len(units) != len(names):
        raise ValueError("the row of units has gaps, so its units cannot be matched to the columns")
    merged = []
    for name, unit in zip(names, [*units, *[""] * len(names)], strict=False):
        if unit and name.unit and unit != name.unit:
            raise ValueError(f"column {name.text!r} has two units: {name.unit} and {unit}")
        if unit and not name.unit and not name.prefixed:
            name = read_name(f"{name.text} ({unit})")._replace(text=name.text)
        merged.append(name._replace(unit=unit or name.unit))
    return merged


def _preamble(rows: Iterable[Row], delimiter: str) -> list[tuple[Name, str]]:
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
