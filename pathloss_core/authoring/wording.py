"""Numbers as a report prints them, with a true minus sign. The command line keeps the hyphen."""

from collections.abc import Iterable

from ..support import wording


def fixed(value: float, decimals: int = 1, *, sign: bool = False) -> str:
    """A rounded number that is the same on every machine. `sign` also writes a plus."""
    return wording.fixed(value, decimals, sign=sign).replace("-", "−")


def number(value: float) -> str:
    """A setting as a person would type it, without trailing zeros."""
    return wording.number(value).replace("-", "−")


def span(values: Iterable[float], unit: str = "dB", *, sign: bool = False) -> str:
    """The least and the greatest value, as in '2.5 to 7.1 dB'."""
    return wording.span(values, unit, sign=sign).replace("-", "−").rstrip()
