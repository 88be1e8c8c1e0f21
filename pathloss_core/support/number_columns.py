"""The numbers of a small table, where 1,250 means what the numbers around it show."""

import math
import re
from collections.abc import Collection, Sequence

from .numerals import both_readings, means_thousands, read_digits, split_unit

Rows = Sequence[tuple[int, list[str]]]
_NOT_BY_ITSELF = re.compile(r",\d|\d,$|\.\d{3}\.")


def with_plain_numbers(rows: Rows, delimiter: str, large: Collection[int]) -> Rows:
    """The rows below a header, with each number spelt so that `parse_number` reads it right.

    `large` are the columns, from 0, whose values may reach a thousand. As in a file of
    measurements, a column's own decimal marks count first, and then those of the other columns.
    """
    if delimiter != ";" and not any(_NOT_BY_ITSELF.search(c) for _, cells in rows for c in cells):
        return rows
    numerals = {}
    marks: dict[int, set[str]] = {}
    for line, cells in rows:
        for column, cell in enumerate(cells):
            digits, rest = split_unit(cell)
            numeral = read_digits(digits, column in large)
            if not rest and not math.isnan(numeral.value):
                numerals[line, column] = digits, numeral
                marks.setdefault(column, set()).update("" if numeral.doubtful else numeral.mark)
    anywhere = set().union(*marks.values())

    def plain(line: int, column: int, cell: str) -> str:
        if (line, column) not in numerals:
            return cell
        digits, (value, mark, doubtful) = numerals[line, column]
        thousands = doubtful and means_thousands(mark, marks[column] or anywhere, delimiter != ";")
        if thousands is None:
            raise ValueError(f"line {line}: {cell!r} is ambiguous: write {_unmistakably(digits)}")
        return repr(round(1000 * value) if thousands else value).removesuffix(".0")

    return [(line, [plain(line, *each) for each in enumerate(cells)]) for line, cells in rows]


def _unmistakably(digits: str) -> str:
    # Among semicolons 1.250 is as doubtful as 1,250, and 1.2500 is not.
    return both_readings(digits).replace(" or ", "0 or ")
