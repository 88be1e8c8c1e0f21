"""Cells as numbers, whichever way their decimals and thousands are written."""

import math
import re
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ..framework import Array
from ..support.numerals import both_readings, means_thousands, read_digits, split_unit
from .cells import Rows, cell_at
from .units import read_unit

_MARKS = ("", ".", ",")
_DEPENDS_ON_THE_MARK = re.compile(r",\d|\d,$|\.\d{3}\.")


class AmbiguousNumber(ValueError):
    """A number such as 1,250 may be 1.25 or 1250, and nothing in the table shows which."""

    def __init__(self, digits: str, heading: str) -> None:
        super().__init__(f"{digits} in {heading} could be {both_readings(digits)}")
        self.digits = digits


class NumberColumn:
    """A column of numbers that is read in chunks.

    Whether 1,250 means 1.25 or 1250 is decided at the end, from all the other cells.

    Parameters
    ----------
    heading : str
        What a message calls the column.
    unit : str
        The unit that a cell may repeat after its number, or ''.
    may_be_large : bool
        Whether values may reach a thousand. If not, a lone mark is always the decimal one.

    Attributes
    ----------
    decimal_marks : set of str
        The marks that the cells so far have shown to be decimal ones.
    """

    def __init__(self, heading: str, unit: str, may_be_large: bool) -> None:
        self._heading, self._unit, self._may_be_large = heading, unit, may_be_large
        # These grow in place, so that the column is never in memory twice.
        self._values = bytearray()  # a float for each cell
        self._unsettled = bytearray()  # for each cell, an index into _MARKS
        self._example: dict[str, str] = {}
        self.decimal_marks: set[str] = set()

    def add(self, cells: Sequence[Any]) -> Array:
        """Append cells to the column, and return a mask of those that are not numbers."""
        values, unsettled = self._plain(cells), np.zeros(len(cells), np.int8)
        if values is None:
            known = {cell: self._read(cell) for cell in dict.fromkeys(cells)}
            values, marks = np.array([known[cell] for cell in cells]).reshape(-1, 2).T
            unsettled = marks.astype(np.int8)
        values = np.where(np.isfinite(values), values, np.nan)
        self._values += values.tobytes()
        self._unsettled += unsettled.tobytes()
        return np.isnan(values)

    def _plain(self, cells: Sequence[Any]) -> Array:
        """Convert all cells at once if they are plain numbers with the known decimal mark.

        Returns None if they must be read one by one.
        """
        try:
            joined = "\n".join(cells)
            if "_" in joined or not {mark for mark in ".," if mark in joined} <= self.decimal_marks:
                return None
            if len(self.decimal_marks) > 1:
                return None
            if cells[0] == cells[-1] and cells.count(cells[0]) == len(cells):  # all alike
                return np.full(len(cells), float(cells[0].replace(",", ".")))
            plain = joined.replace(",", ".").split("\n") if "," in joined else cells
            return np.fromiter(map(float, plain), float) if len(plain) == len(cells) else None
        except (TypeError, ValueError):
            return None

    def _read(self, cell: Any) -> tuple[float, int]:
        """Return a cell's value, and the index in `_MARKS` of a mark that may set off thousands."""
        if not isinstance(cell, str):
            return (cell if type(cell) in (int, float) else math.nan), 0
        digits, rest = split_unit(cell)
        if rest and not (self._unit and read_unit(rest) == self._unit):
            return math.nan, 0
        value, mark, doubtful = read_digits(digits, self._may_be_large)
        if doubtful:
            self._example.setdefault(mark, digits)
            return value, _MARKS.index(mark)
        self.decimal_marks.update(mark)
        return value, 0

    def finish(self, given: str | None, elsewhere: Collection[str], point_is_usual: bool) -> Array:
        """Return all the values, with NaN for cells that are not numbers.

        The decimal mark is the one `given` by the user, else the one that this column shows, else
        the one that the file shows `elsewhere`. If none is known, a point counts as decimal where
        `point_is_usual`, and any other doubtful number raises `AmbiguousNumber`.
        """
        values, unsettled = np.frombuffer(self._values), np.frombuffer(self._unsettled, np.int8)
        decimals = {given} if given else self.decimal_marks or set(elsewhere)
        for mark, example in self._example.items():
            is_thousands = means_thousands(mark, decimals, point_is_usual)
            if is_thousands is None:
                raise AmbiguousNumber(example, self._heading)
            if is_thousands:
                values = np.where(unsettled == _MARKS.index(mark), np.rint(1000 * values), values)
        return values


def with_plain_numbers(
    rows: Rows, delimiter: str, large: Collection[int], decimal: str | None = None
) -> Rows:
    """Rewrite the numbers of a small table with a decimal point and no thousands separator.

    Parameters
    ----------
    rows : sequence of rows
        The rows below the header, as text. Cells that are not numbers stay as they are.
    delimiter : str
        The file's delimiter. Between semicolons, 1.250 is as doubtful as 1,250.
    large : collection of int
        The columns, counted from 0, whose values may reach a thousand.
    decimal : str, optional
        The decimal mark, if the user gave it.
    """
    has_doubts = any(_DEPENDS_ON_THE_MARK.search(cell) for _, cells in rows for cell in cells)
    if not rows or not (has_doubts or delimiter == ";" or decimal == ","):
        return rows
    columns = [NumberColumn("", "", i in large) for i in range(max(len(row[1]) for row in rows))]
    for i, column in enumerate(columns):
        column.add([cell_at(cells, i) for _, cells in rows])
    marks = {mark for column in columns for mark in column.decimal_marks}
    values = []
    for i, column in enumerate(columns):
        try:
            values.append(column.finish(decimal, marks, delimiter != ";").tolist())
        except AmbiguousNumber as error:
            line = next(n for n, row in rows if split_unit(cell_at(row, i))[0] == error.digits)
            # A fourth decimal leaves no doubt, whatever the delimiter.
            advice = both_readings(error.digits).replace(" or ", "0 or ")
            raise ValueError(
                f"line {line}: {error.digits!r} is ambiguous: write {advice}"
            ) from None

    def plain(cell: str, value: float) -> str:
        return cell if math.isnan(value) else repr(value).removesuffix(".0")

    return [
        (line, list(map(plain, cells, numbers)))
        for (line, cells), numbers in zip(rows, zip(*values, strict=True), strict=True)
    ]
