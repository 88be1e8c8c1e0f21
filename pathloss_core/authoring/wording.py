"""Numbers as a report prints them, with a true minus sign. The command line keeps the hyphen."""

from collections.abc import Iterable

from ..support import wording


def fixed(value: float, decimals: int = 1, *, sign: bool = False) -> str:
    """Write a number with a fixed count of decimals and a true minus sign.

    Ties are rounded alike on every machine, and "−0.0" is never written.

    Parameters
    ----------
    value : float
        The number.
    decimals : int, default 1
        The count of decimals.
    sign : bool, default False
        Whether a positive number gets a plus sign.

    Returns
    -------
    str
        The number, such as "−3.3".
    """
    return wording.fixed(value, decimals, sign=sign).replace("-", "−")


def number(value: float) -> str:
    """Write a setting as a person would type it, with a true minus sign.

    Parameters
    ----------
    value : float
        The number.

    Returns
    -------
    str
        Up to ten significant digits, without trailing zeros: "3500" or "1.5".
    """
    return wording.number(value).replace("-", "−")


def span(values: Iterable[float], unit: str = "dB", *, sign: bool = False) -> str:
    """Write the range of some values, with one decimal and a true minus sign.

    Parameters
    ----------
    values : list of float
        At least one value.
    unit : str, default "dB"
        The unit to write after the range.
    sign : bool, default False
        Whether a positive end gets a plus sign.

    Returns
    -------
    str
        Such as "2.5 to 7.1 dB", or one number if both ends round to it.
    """
    return wording.span(values, unit, sign=sign).replace("-", "−").rstrip()
