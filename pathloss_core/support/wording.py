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
    """Join names as in a sentence.

    Parameters
    ----------
    names : iterable
        The names.
    last : str, default "and"
        The word before the last name.

    Returns
    -------
    str
        Such as "a, b and c", or "none" if there are no names.
    """
    *leading, final = [str(name) for name in names] or ["none"]
    return f"{', '.join(leading)} {last} {final}" if leading else final


def number(value: float) -> str:
    """Write a number as a person would type it, without trailing zeros or a needless exponent."""
    return f"{value:.10g}"


def fixed(value: float, decimals: int = 1, *, sign: bool = False) -> str:
    """Write a rounded number. Ties round alike on every machine, and '-0.0' is never written."""
    rounded = round(round(float(value), 8), decimals) + 0.0
    return f"{rounded:{'+' if sign and rounded else ''}.{decimals}f}"


def span(values: Iterable[float], unit: str = "dB", *, sign: bool = False) -> str:
    """Write the values' range, as in '2.5 to 7.1 dB', or one number if both ends round to it."""
    ordered = sorted(values)
    ends = dict.fromkeys(fixed(end, sign=sign) for end in (ordered[0], ordered[-1]))
    return f"{' to '.join(ends)} {unit}"


def length(distance_m: float) -> str:
    """Write a distance to three significant digits, in m or km.

    Parameters
    ----------
    distance_m : float
        The distance in m.

    Returns
    -------
    str
        Such as "648 m" or "2.13 km".
    """
    rounded_m = float(f"{round(float(distance_m), 6):.3g}")
    return f"{number(rounded_m)} m" if rounded_m < 1000 else f"{number(rounded_m / 1000)} km"


def counted(count: SupportsInt, noun: str) -> str:
    """Write a count with its noun.

    Parameters
    ----------
    count : int
        The count.
    noun : str
        The singular of a noun whose plural adds an s.

    Returns
    -------
    str
        Such as "1 site" or "1,200 samples".
    """
    return f"{int(count):,} {noun}{'' if count == 1 else 's'}"


def describe_error(error: BaseException) -> str:
    """Describe an exception in one line for a user."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    text = " ".join(str(error).split())
    return text if isinstance(error, ValueError) else f"{type(error).__name__}: {text}"


def as_utf8(text: str) -> str:
    """Recover the characters of a command line that Python could not decode in this locale."""
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
