"""Typed numbers with their units, such as 3.5GHz, and lists of them."""

import itertools
import math
import re

from ..support.numerals import both_readings, parse_number, read_digits, split_unit
from ..support.wording import listed
from .units import LENGTHS_M as LENGTHS_M
from .units import factors_to, unit_of
from .units import unit_factor as unit_factor

_NEVER_THOUSANDS = ("dB", "dBi", "dBm", "dB/km", "%", "°", "°C", "rad")
# Text such as 100,200 or 100,200,500 is more likely a list than one number with commas in it.
_LIKE_A_LIST = re.compile(r"[1-9]\d*,[1-9]\d+0|\d+(,[1-9]\d\d){2,}")


def may_be_large(keyword: str) -> bool:
    """Tell whether values in the keyword's unit reach thousands, so that 1,250 is ambiguous."""
    return unit_of(keyword) not in _NEVER_THOUSANDS


def _split(text: str) -> tuple[str, str]:
    """Split typed text into its digits and its unit."""
    return split_unit(re.sub(r"(?<=\d)_(?=\d)", "", text))  # 1_000, as in Python


def parse_quantity(keyword: str, text: str) -> float:
    """Read a typed number such as 3.5GHz or 2km, and convert it to the keyword's unit."""
    digits, unit = _split(text)
    factor = unit_factor(keyword, unit)
    numeral = read_digits(digits, may_be_large(keyword))
    if factor is None or not math.isfinite(numeral.value * factor):
        units = listed(factors_to(keyword), "or")
        raise ValueError(f"{text!r} is not a number" + (f" in {units}" if units else ""))
    if may_be_large(keyword) and not numeral.doubtful and _LIKE_A_LIST.fullmatch(digits):
        raise ValueError(f"{text!r} is ambiguous: give one number, with a point for its decimals")
    value = parse_number(digits, may_be_large(keyword))
    # Rounding makes 1.2935 km the very same number as 1293.5 m.
    return value if factor == 1 else float(f"{value * factor:.15g}")


def parse_whole(text: str) -> int:
    """Read a typed whole number, such as a count or a seed, without losing any digit."""
    digits, rest = _split(text)
    numeral = read_digits(digits)
    if rest or not (numeral.value.is_integer() or numeral.doubtful):
        raise ValueError(f"{text!r} is not a whole number")
    if numeral.doubtful:
        raise ValueError(f"{text!r} is ambiguous: write {both_readings(digits)}")
    return int(digits) if digits.lstrip("+-").isdecimal() else int(parse_quantity("", text))


def split_list(keyword: str, text: str, *, several: bool = False) -> list[str]:
    """Split a typed list of numbers, such as 100,200,500, into items for `parse_quantity`.

    Where there is a semicolon, only semicolons separate. Otherwise a comma that may as well be part
    of a number, as in 1,5km, is refused. `several` says that one number alone would not do.
    """
    items = [item.strip() for item in text.split(";" if ";" in text else ",") if item.strip()]
    runs = [] if ";" in text else [run.split(",") for run in re.split(r"\s+,|,\s+", text.strip())]
    is_a_pair = several and len(items) == 2
    if re.search(r"\d\s+[1-9]", text) or any(_commas_are_ambiguous(run, is_a_pair) for run in runs):
        raise ValueError(
            f"{text!r} is ambiguous: write decimals with a point and thousands with no mark, "
            "and in a list put a comma and a blank between the numbers"
        )
    # The unit at the end of 1,2,5km may be meant for all.
    bare = [item for item in items if not _split(item)[1]]
    if bare and unit_factor(keyword, _split(items[-1].partition(":")[0])[1]) not in (1, None):
        raise ValueError(f"{text!r} is ambiguous: give {bare[0]} its unit too")
    return items


def _commas_are_ambiguous(items: list[str], is_a_pair: bool) -> bool:
    """Tell whether the commas between these items could be decimal or thousands marks."""
    if any(a[-1:].isdecimal() and re.match(r"0\d", b) for a, b in itertools.pairwise(items)):
        return True
    if is_a_pair or len(items) % 2:
        return False
    if len(items) > 2 and all(map(str.isdecimal, items)):
        values = list(map(float, items))
        if sorted(values) in (values, values[::-1]):
            return False
    return all(map(_could_be_one_number, items[::2], items[1::2]))


def _could_be_one_number(first: str, second: str) -> bool:
    """Tell whether two items with a comma between them could be a single number."""
    tail, unit = _split(second.partition(":")[0])
    if not (re.fullmatch(r"[-+]?\d+", first) and tail[:1].isdecimal()):
        return False
    if math.isnan(read_digits(f"{first},{tail}").value):
        return False
    # 1,5 and 1,500 are usual ways to write one number; 10,20 and 100,200 are not.
    round_tail = re.fullmatch(r"[1-9]\d*0", tail) is not None
    similar_in_size = len(tail) != 3 or float(tail) <= 10 * abs(float(first))
    return not (round_tail and similar_in_size) or unit.casefold() not in ("", "m", "mhz", "%")
