"""What a single cell or row holds. A workbook's cells may be numbers or dates as well as text."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from ..support.numerals import read_digits, split_unit
from ..support.wording import number
from .units import read_unit

# A row's line number in the file, counted from 1, and its cells.
Row: TypeAlias = tuple[int, list[Any]]
Rows: TypeAlias = Sequence[tuple[int, list[str]]]

# Nothing but a ruled line, or the fence of a table that was copied from a Markdown page.
_DECORATION = re.compile(r"[\s\-=_:+|]*|```\w*")


def text_of(cell: Any) -> str:
    """Return a cell as text. Runs of blanks become one, and a whole number keeps all its digits."""
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() and 0 < cell < 1e16 else number(cell)
    return " ".join(str(cell).split())


def cell_at(cells: Sequence[str], column: int) -> str:
    """Return the cell in a column counted from 0, or '' if the row ends before it."""
    return cells[column] if column < len(cells) else ""


def is_blank(cells: Iterable[Any]) -> bool:
    """Return whether a row is empty or holds only decoration, such as a ruled line."""
    return all(isinstance(cell, str) and _DECORATION.fullmatch(cell) for cell in cells)


def is_numeral(cell: Any, with_unit: bool = False) -> bool:
    """Return whether a cell is a number in any notation. `with_unit` also accepts '12 km'."""
    digits, rest = split_unit(text_of(cell))
    if rest and not (with_unit and read_unit(rest)):
        return False
    return not math.isnan(read_digits(digits).value)


def count_numbers(cells: Iterable[Any]) -> int:
    """Count the cells that hold a number, with or without a unit."""
    return sum(is_numeral(cell, with_unit=True) for cell in cells)


def as_text(rows: Iterable[Row]) -> Iterator[tuple[int, list[str]]]:
    """Yield the rows that are not empty, as trimmed text and without empty cells at their end."""
    for line, cells in rows:
        texts = [_exact_text(cell) for cell in cells]
        while texts and not texts[-1]:
            texts.pop()
        if texts and not texts[0].startswith("```"):
            yield line, texts


def _exact_text(cell: Any) -> str:
    """Return a cell as text, keeping the full precision of a workbook's number."""
    if not isinstance(cell, float):
        return str(cell).strip()
    text = repr(cell).removesuffix(".0")
    # A fourth decimal keeps a workbook's 1.234 from being taken for a number with thousands.
    return f"{text}0" if read_digits(text).doubtful else text
