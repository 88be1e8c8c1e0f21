"""The unit that a keyword's name carries, and conversion of astropy and pint quantities to it."""

import sys
from typing import Any, NamedTuple


class _Unit(NamedTuple):
    shown: str
    astropy: str
    pint: str


# Longer suffixes come first: "_db_per_km" must not be taken for a length.
_BY_SUFFIX = {
    "_db_per_km": _Unit("dB/km", "dB/km", "dB/km"),
    "_g_m3": _Unit("g/m³", "g/m3", "g/m**3"),
    "_percent": _Unit("%", "%", "percent"),
    "_mhz": _Unit("MHz", "MHz", "MHz"),
    "_hpa": _Unit("hPa", "hPa", "hPa"),
    "_m_s": _Unit("m/s", "m/s", "m/s"),
    "_rad": _Unit("rad", "rad", "radian"),
    "_hz": _Unit("Hz", "Hz", "Hz"),
    "_deg": _Unit("°", "deg", "degree"),
    "_dbi": _Unit("dBi", "dB", "dB"),
    "_dbm": _Unit("dBm", "dB(mW)", "dBm"),
    "_db": _Unit("dB", "dB", "dB"),
    "_km": _Unit("km", "km", "km"),
    "_m": _Unit("m", "m", "m"),
    "_s": _Unit("s", "s", "s"),
    "_c": _Unit("°C", "deg_C", "degC"),
}
_PURE_NUMBER = _Unit("", "", "dimensionless")


def _unit(keyword: str) -> _Unit:
    return next((unit for end, unit in _BY_SUFFIX.items() if keyword.endswith(end)), _PURE_NUMBER)


def unit_of(keyword: str) -> str:
    """The unit in a keyword's name, as shown to people; '' for a pure number."""
    return _unit(keyword).shown


def stem_of(keyword: str) -> str:
    """A keyword without its unit."""
    return keyword.removesuffix(next((end for end in _BY_SUFFIX if keyword.endswith(end)), ""))


def in_words(keyword: str, value: object) -> str:
    """A setting as a phrase: `tx_height_m` and 30 give 'tx height 30 m'."""
    return f"{stem_of(keyword).replace('_', ' ')} {value} {unit_of(keyword)}".rstrip()


def in_keyword_unit(keyword: str, value: Any) -> Any:
    """Convert a quantity, or a list of them, to the keyword's unit. Anything else passes."""
    astropy_units, pint = sys.modules.get("astropy.units"), sys.modules.get("pint")
    if astropy_units is None and pint is None:
        return value
    if isinstance(value, list | tuple):
        return [item if type(item) is float else in_keyword_unit(keyword, item) for item in value]
    # Table columns and pint-typed Series keep their quantity one level down.
    for holder in (value, getattr(value, "array", None)):
        if getattr(holder, "unit", True) is not None and hasattr(holder, "quantity"):
            value = holder.quantity  # type: ignore[union-attr]
    try:
        if astropy_units and isinstance(value, astropy_units.Quantity):
            return value.to_value(_unit(keyword).astropy, astropy_units.temperature())
        if pint and isinstance(value, pint.Quantity):
            return value.m_as(_unit(keyword).pint)
    except (TypeError, ValueError) as error:
        wanted = unit_of(keyword) or "a pure number"
        raise ValueError(f"{keyword}={value} cannot be converted to {wanted}") from error
    return value
