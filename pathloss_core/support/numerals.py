"""The one parser of written numbers: in a file's cells, in a study file and on the command line."""

import math
import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

# Without the caret, normalising would turn 10³ into 103.
_PLAIN = str.maketrans({"−": "-", "–": "-", **{c: f"^{c}" for c in "⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉"}})
_NUMBER = re.compile(r"([-+]?[\d.,]*\d[.,]?(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_SPACED = re.compile(r"(?<![\d.,])\d{1,3}([\s'’]\d{3})+(?!\d)|[.,]\d{3}(\s\d{3})+(?!\d)")
_ACCOUNTING_NEGATIVE = re.compile(r"^\(([\d.,]+)\)$|^([\d.,]+)-$")
_ONE_GROUP = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_AS_IN_PYTHON = re.compile(r"-?[0-9]{1,20}(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?")
_GROUPED = {
    ".": re.compile(r"[-+]?\d{1,3}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?\d{1,3}(\.\d{3})+(,\d*)?"),
}


class Numeral(NamedTuple):
    """A written number, read without regard to the other numbers of its file.

    Attributes
    ----------
    value : float
        The number, or NaN if the text is none.
    mark : str
        Its decimal mark, or '' if it has none.
    doubtful : bool
        Whether the mark may set off thousands instead, as in 1,250. `value` then has 1.25.
    """

    value: float
    mark: str = ""
    doubtful: bool = False


def split_unit(text: str) -> tuple[str, str]:
    """Split a text into the digits at its start and the rest: '1 250 m' gives '1250' and 'm'."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_PLAIN))
    plain = text.strip().lstrip("='\"").rstrip('"')
    plain = _SPACED.sub(lambda groups: re.sub(r"[\s'’]", "", groups[0]), plain)
    found = _NUMBER.fullmatch(_ACCOUNTING_NEGATIVE.sub(r"-\1\2", plain))
    return (found[1], found[2].strip()) if found else ("", plain)


def read_digits(digits: str, may_be_large: bool = True) -> Numeral:
    """Read a number without a unit, such as '1.250,5'.

    If the quantity cannot reach a thousand (`may_be_large` is False), a lone point or comma is
    always the decimal mark.
    """
    marks = [c for c in digits if c in ".,"]
    decimal, plain = marks[0] if marks else "", digits
    if len(marks) > 1:
        decimal = next((mark for mark, form in _GROUPED.items() if form.fullmatch(digits)), "?")
        plain = digits.replace("," if decimal == "." else ".", "")
    if not digits or decimal == "?" or not math.isfinite(value := float(plain.replace(",", "."))):
        return Numeral(math.nan)
    return Numeral(value, decimal, may_be_large and _ONE_GROUP.fullmatch(digits) is not None)


def means_thousands(mark: str, decimals: Collection[str], point_is_usual: bool) -> bool | None:
    """Return whether the mark in a number such as 1,250 separates thousands, or None if unknown.

    `decimals` are the decimal marks that other numbers show. Without any, a point is taken as the
    decimal mark where `point_is_usual`.
    """
    if len(decimals) == 1:
        return mark not in decimals
    return False if mark == "." and point_is_usual and "," not in decimals else None


def both_readings(digits: str) -> str:
    """Write a doubtful number's two meanings for a message, as in '1.250 or 1250'."""
    return f"{digits.replace(',', '.')} or {re.sub('[.,]', '', digits)}"


def parse_number(cell: str, may_be_large: bool = True) -> float:
    """Read one finite number, with a decimal point or comma, or raise a ValueError.

    A number such as 1,250 is refused as ambiguous, unless `may_be_large` is False.
    """
    if _AS_IN_PYTHON.fullmatch(cell):  # the quick way, for nearly every cell
        return float(cell)
    digits, rest = split_unit(cell)
    numeral = read_digits(digits, may_be_large)
    if rest or math.isnan(numeral.value):
        raise ValueError(f"{cell!r} is not a number")
    if numeral.doubtful and means_thousands(numeral.mark, (), True) is None:
        raise ValueError(f"{cell!r} is ambiguous: write {both_readings(digits)}")
    return numeral.value
