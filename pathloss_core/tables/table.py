"""Reading a whole table by the names of its columns."""

import math
import os
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..framework import Array
from ..framework.quantities import may_be_large
from ..framework.units import stem_of, unit_factor
from ..support.numerals import parse_number
from ..support.wording import listed
from .cells import as_text, cell_at, text_of
from .header import Header, find_header
from .numbers import with_plain_numbers
from .sheets import sheets_in
from .units import split_heading


@dataclass(frozen=True)
class Table:
    """A table with named columns, as `read_table` returns it.

    Attributes
    ----------
    names : list of str
        The columns' names, in the file's order.
    rows : dict
        For each row's line number in the file, its cells by name. Every cell is text, and '' if it
        is empty. A number has a decimal point and is in the unit that its column's name states.
    """

    names: list[str]
    rows: dict[int, dict[str, str]]

    def numbers(self, name: str) -> Array:
        """Return a column as floats, with NaN for an empty cell. Other text raises a ValueError."""
        return np.array([_number(row[name], line) for line, row in self.rows.items()])


def read_table(
    path: str | os.PathLike[str],
    needed: Sequence[str] = (),
    *,
    optional: Collection[str] = (),
    synonym: Callable[[str], str] = lambda heading: "",
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read a text file or a workbook as named columns, holding all of it in memory.

    A column's name is its heading in lower case with underscores, so `Time (%)` becomes
    `time_percent`. A column that is one of `needed` or `optional` in another unit is converted:
    `Distance (km)` becomes `distance_m`. Titles above the header and a row of units below it are
    understood.

    Parameters
    ----------
    path : str or path
        A CSV, TSV or aligned text file, or an XLSX, XLS or ODS workbook.
    needed : sequence of str, optional
        The names that the table must have, each ending in its unit. They identify the header.
    optional : collection of str, optional
        Further names, to whose units a column is converted if the table has it.
    synonym : function, optional
        Given a heading, it returns the name that the heading stands for, or ''.
    sheet : str, optional
        The workbook's sheet. By default it is the only visible one that has the needed columns.
    encoding, delimiter, decimal : str, optional
        The code page, the delimiter, and the decimal mark ('.' or ','). By default each is found
        from the file.

    Returns
    -------
    Table

    Raises
    ------
    ValueError
        If a needed column is missing, or a number such as 1,250 is ambiguous. The message names
        the line, and leaves it to the caller to name the file.

    Examples
    --------
    >>> from pathlib import Path
    >>> from pathloss_core.tables import read_table
    >>> _ = Path("runs.csv").write_text("Run;Distance (km);Time (%)\\nA;1,5;50\\nB;2,25;0,1\\n")
    >>> table = read_table("runs.csv", ["distance_m"])
    >>> table.rows[3]
    {'run': 'B', 'distance_m': '2250', 'time_percent': '0.1'}
    >>> table.numbers("distance_m").tolist()
    [1500.0, 2250.0]
    """

    def columns_of(headings: Sequence[str]) -> list[tuple[str, float]]:
        return _names_and_factors(headings, [*needed, *optional], synonym)

    def has_needed(headings: Sequence[str]) -> bool:
        return set(needed) <= dict(columns_of(headings)).keys()

    def count_known(cells: list[str]) -> int:
        has_words = any(re.search(r"[^\W\d_]", text_of(cell)) for cell in cells)
        return 2 if needed and has_words and has_needed(cells) else 0

    sheets = sheets_in(Path(path), encoding, delimiter, only=sheet)
    headers = [(s, find_header(as_text(s.rows()), count_known)) for s in sheets if not s.hidden]
    headers = [(source, header) for source, header in headers if header.headings]
    found = [(s, header) for s, header in headers if has_needed(header.headings_with_units)]
    if not found and not needed:
        raise ValueError("it has no header")
    if not found:
        headings = [repr(text) for _, header in headers for text in header.headings if text]
        has = listed(headings) if headings else "no header"
        raise ValueError(f"it needs the columns {listed(needed)}, and has {has}")
    if len(found) > 1:
        names = listed(repr(each.name) for each, _ in found)
        raise ValueError(f"the sheets {names} each hold such a table: keep or choose one")
    source, header = found[0]
    return _table(header, columns_of(header.headings_with_units), source.delimiter, decimal)


def _table(
    header: Header, columns: list[tuple[str, float]], delimiter: str, decimal: str | None
) -> Table:
    names = [name for name, _ in columns]
    if len(set(names)) < len(names):
        raise ValueError("two columns have the same name")
    large = [column for column, name in enumerate(names) if may_be_large(name)]
    rows = {}
    for line, cells in with_plain_numbers(list(header.body), delimiter, large, decimal):
        if len(cells) > len(names):
            raise ValueError(f"line {line} has more cells than the header")
        rows[line] = {
            name: _scaled(cell_at(cells, column), factor, line)
            for column, (name, factor) in enumerate(columns)
        }
    if not rows:
        raise ValueError("it has no rows")
    return Table(names, rows)


def _number(cell: str, line: int) -> float:
    try:
        return parse_number(cell) if cell else math.nan
    except ValueError as error:
        raise ValueError(f"line {line}: {error}") from None


def _scaled(cell: str, factor: float, line: int) -> str:
    return cell if factor == 1 or not cell else f"{_number(cell, line) * factor:.15g}"


def _names_and_factors(
    headings: Sequence[str], wanted: Sequence[str], synonym: Callable[[str], str]
) -> list[tuple[str, float]]:
    """Return each column's name, and the factor that takes its numbers to that name's unit."""
    own = ["_".join(re.findall(r"\w+", h.casefold().replace("%", " percent"))) for h in headings]
    by_stem = {stem_of(name): name for name in wanted}
    columns = []
    for heading, own_name in zip(headings, own, strict=True):
        words, unit = split_heading(heading)
        name = (by_stem.get("_".join(words)) or synonym(heading)) if unit else ""
        factor = unit_factor(name, unit) if name in wanted and name not in own else None
        columns.append((name, factor) if factor else (own_name, 1.0))
    return columns
