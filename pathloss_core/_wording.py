"""Phrases that many messages share."""

from collections.abc import Iterable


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
