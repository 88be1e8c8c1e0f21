"""A typed number with its unit, such as 3.5GHz."""

import re
import string

from ..support.textfiles import is_number, parse_number
from ..support.wording import listed
from .units import unit_of

_OTHER_UNITS = {"m": {"km": 1e3}, "MHz": {"GHz": 1e3, "kHz": 1e-3, "Hz": 1e-6}}


def parse_quantity(keyword: str, text: str) -> float:
    """A typed number in the keyword's unit. It may carry a unit of its own, as in 3.5GHz or 2km."""
    digits = text.strip().rstrip(string.ascii_letters + "%°")
    unit, own = text.strip()[len(digits) :].casefold(), unit_of(keyword)
    factors = {
        "": 1,
        own.casefold(): 1,
        **{k.casefold(): v for k, v in _OTHER_UNITS.get(own, {}).items()},
    }
    if re.fullmatch(r"[1-9]\d{0,2},\d{3} *", digits):
        raise ValueError(
            f"{text!r} is ambiguous: leave out a thousands mark, or use a decimal point"
        )
    if unit not in factors or not is_number(digits.strip()):
        units = listed(filter(None, [own, *_OTHER_UNITS.get(own, {})]), "or")
        raise ValueError(f"{text!r} is not a number" + (f" in {units}" if own else ""))
    return float(f"{parse_number(digits.strip()) * factors[unit]:.15g}")
