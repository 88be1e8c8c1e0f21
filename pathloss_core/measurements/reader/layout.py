"""Finding the header among a sheet's first rows, and the settings above it."""

import itertools
import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

from ...support.textfiles import is_number
from ...support.wording import number
from .names import LOSS_SOURCES, Name, read_headings, read_name, read_unit
from .text_rows import Row

_ROWS_SEARCHED = 300
ESSENTIAL = frozenset({"distance_m", "rx_lat", "rx_lon", *LOSS_SOURCES})
_RULE = re.compile(r"[\s\-=_:+|]*")


class Layout(NamedTuple):
    """`preamble` pairs each key above the header with its value. `body` is what follows it."""

    names: list[Name]
    preamble: list[tuple[Name, str]]
    body: Iterator[Row]
    has_header: bool = True

    @property
    def holds_measurements(self) -> bool:
        return any(name.role in ESSENTIAL for name in self.names)


def text_of(cell: Any) -> str:
    if isinstance(cell, float):  # a cell's identity may have more digits than `number` shows
        return f"{cell:.0f}" if cell.is_integer() and 0 < cell < 1e16 else number(cell)
    return " ".join(str(cell).split())


def is_blank(cells: Iterable[Any]) -> bool:
    return all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in cells)


def _numbers_in(cells: Iterable[Any]) -> int:
    return sum(is_number(text_of(cell)) for cell in cells)


def header_strength(
    cells: Iterable[Any], asked_for: Iterable[str] = (), essential: Collection[str] = ESSENTIAL
) -> int:
    """How many of the columns that matter a row names."""
    texts = [text_of(cell) for cell in cells if isinstance(cell, str)]
    roles = {read_name(text).role for text in texts if re.search(r"[^\W\d]", text)}
    asked = {text.casefold() for text in texts} & {each.casefold() for each in asked_for}
    return len(roles.intersection(essential)) + len(asked)


def find_layout(
    rows: Iterable[Row],
    delimiter: str,
    asked_for: list[str],
    essential: Collection[str] = ESSENTIAL,
) -> Layout:
    rest = iter(rows)
    head = [row for row in itertools.islice(rest, _ROWS_SEARCHED) if not is_blank(row[1])]
    data_from = next((i for i, row in enumerate(head) if _numbers_in(row[1]) >= 2), len(head))
    strengths = [
        header_strength(cells, asked_for, essential)
        if _numbers_in(cells) < 1 + len(cells) // 4
        else 0
        for _, cells in head
    ]
    # The first row that names two such columns; else the last, before the data, that names one.
    strong = [i for i, strength in enumerate(strengths) if strength >= 2]
    weak = [i for i in range(data_from) if strengths[i]]
    above_data = [i for i in strong if i < data_from]
    start = (above_data[-1:] or strong[:1] or weak[-1:] or [data_from - 1])[0]
    if start < 0 or (start == data_from - 1 and not strengths[start] and len(head[start][1]) < 2):
        width = len(head[data_from][1]) if data_from < len(head) else 0
        names = [Name(f"column {i + 1}") for i in range(width)]
        body = itertools.chain(head[data_from:], rest)
        return Layout(names, _preamble(head[:data_from], delimiter), body, has_header=False)

    headings = [text_of(cell).lstrip("#% ") for cell in head[start][1]]
    while headings and not headings[-1]:
        headings.pop()
    names, body_rows = read_headings(headings), head[start + 1 :]
    if body_rows and not _numbers_in(body_rows[0][1]):
        units = [read_unit(text_of(cell)) for cell in body_rows[0][1]]
        if any(units):
            names, body_rows = _with_units(names, units, delimiter), body_rows[1:]
    above = head[: start if data_from < len(head) or strengths[start] >= 2 else len(head)]
    return Layout(names, _preamble(above, delimiter), itertools.chain(body_rows, rest))


def _with_units(names: list[Name], units: list[str], delimiter: str) -> list[Name]:
    if delimiter == " " and len(units) != len(names):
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
