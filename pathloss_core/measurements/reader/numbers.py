"""Cells as numbers, whichever way their decimals and thousands are written."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ...framework import Array
from ...support.numerals import both_readings, means_thousands, read_digits
from ...support.numerals import split_unit as split_unit
from ..options import option
from .names import read_unit

_MARKS = ("", ".", ",")


class NumberColumn:
    """Gathers a column chunk by chunk. What `1,250` means is settled when all have been seen."""

    def __init__(self, heading: str, unit: str, may_be_large: bool) -> None:
        self._heading, self._unit, self._may_be_large = heading, unit, may_be_large
        self._values: list[Array] = []
        self._unsettled: list[Array] = []  # for each cell, an index into _MARKS
        self._example: dict[str, str] = {}
        self.decimal_marks: set[str] = set()

    def add(self, cells: Sequence[Any]) -> Array:
        """Take more cells, and return where they are no numbers."""
        values, unsettled = self._plain(cells), np.zeros(len(cells), np.int8)
        if values is None:
            known = {cell: self._read(cell) for cell in dict.fromkeys(cells)}
            values, marks = np.array([known[cell] for cell in cells]).reshape(-1, 2).T
            unsettled = marks.astype(np.int8)
        self._values.append(np.where(np.isfinite(values), values, np.nan))
        self._unsettled.append(unsettled)
        return np.isnan(self._values[-1])

    def _plain(self, cells: Sequence[Any]) -> Array:
        """The fast way, for a chunk that holds nothing but numbers with the known decimal mark."""
        try:
            joined = "\n".join(cells)
            if "_" in joined or not {mark for mark in ".," if mark in joined} <= self.decimal_marks:
                return None
            if len(self.decimal_marks) > 1:
                return None
            if cells[0] == cells[-1] and cells.count(cells[0]) == len(cells):  # a setting
                return np.full(len(cells), float(cells[0].replace(",", ".")))
            plain = joined.replace(",", ".").split("\n") if "," in joined else cells
            return np.fromiter(map(float, plain), float) if len(plain) == len(cells) else None
        except (TypeError, ValueError):
            return None

    def _read(self, cell: Any) -> tuple[float, int]:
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
        """`elsewhere` are the decimal marks that the file's other numbers show."""
        values, unsettled = np.concatenate(self._values), np.concatenate(self._unsettled)
        decimals = {given} if given else self.decimal_marks or set(elsewhere)
        for mark, example in self._example.items():
            is_thousands = means_thousands(mark, decimals, point_is_usual)
            if is_thousands is None:
                raise ValueError(
                    f"{example} in {self._heading} could be {both_readings(example)}: "
                    f"give {option('decimal')}, a point or a comma"
                )
            if is_thousands:
                thousands = unsettled == _MARKS.index(mark)
                values[thousands] = np.rint(1000 * values[thousands])
        return values
