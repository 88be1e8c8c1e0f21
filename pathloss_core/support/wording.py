"""Phrases that many messages share."""

from collections.abc import Iterable
from typing import SupportsInt


def suggestion(typed: object, known: Iterable[object]) -> str:
    """Return ' Did you mean ...?' for the nearest known name, or '' if none is near."""
    import difflib  # only a mistake pays for the import

    by_folded = {str(name).casefold(): name for name in known}
    nearest = difflib.get_close_matches(str(typed).casefold(), by_folded, n=1)
    return f" Did you mean {by_folded[nearest[0]]}?" if nearest else ""


def listed(names: Iterable[object], last: str = "and") -> str:
    """Join names as in 'a, b and c'."""
    *leading, final = [str(name) for name in names] or ["none"]
    return f"{', '.join(leading)} {last} {final}" if leading else final


def number(value: float) -> str:
    """A number as a person would type it: no trailing zeros, no exponent up to 10⁹."""
    return f"{value:.10g}"


def fixed(value: float, decimals: int = 1, *, sign: bool = False) -> str:
    """A rounded number that is the same on every machine: no tie left to chance, and no '-0.0'."""
    rounded = round(round(float(value), 8), decimals) + 0.0
    return f"{rounded:{'+' if sign and rounded else ''}.{decimals}f}"


def span(values: Iterable[float], unit: str = "dB", *, sign: bool = False) -> str:
    """The least and the greatest value, as in '2.5 to 7.1 dB'; one number if they round alike."""
    ordered = sorted(values)
    ends = dict.fromkeys(fixed(end, sign=sign) for end in (ordered[0], ordered[-1]))
    return f"{' to '.join(ends)} {unit}"


def length(distance_m: float) -> str:
    """A distance to three digits, in m or km."""
    rounded_m = float(f"{round(float(distance_m), 6):.3g}")
    return f"{number(rounded_m)} m" if rounded_m < 1000 else f"{number(rounded_m / 1000)} km"


def counted(count: SupportsInt, noun: str) -> str:
    """A count with its noun, as in '3 sites'."""
    return f"{int(count):,} {noun}{'' if count == 1 else 's'}"


def describe_error(error: BaseException) -> str:
    """An exception as one line for a user."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    text = " ".join(str(error).split())
    return text if isinstance(error, ValueError) else f"{type(error).__name__}: {text}"


def as_utf8(text: str) -> str:
    """Recover the characters of a command line that Python could not decode in this locale."""
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
