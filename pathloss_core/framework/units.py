"""The unit that a keyword's name carries, and conversion of other units to it."""

import re
import sys
from typing import Any, NamedTuple


class _Unit(NamedTuple):
    """How a unit is written for people, for astropy and for pint."""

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

LENGTHS_M = {"m": 1, "km": 1000, "ft": 0.3048, "mi": 1609.344}
FREQUENCIES_MHZ = {"MHz": 1, "GHz": 1000, "kHz": 1e-3, "Hz": 1e-6}
SPELLINGS = {
    "met(er|re)s?": "m",
    "kilomet(er|re)s?": "km",
    "feet|foot": "ft",
    "miles?": "mi",
    "degrees?": "deg",
}
# As in NetCDF files, and as pint writes them.
_LONG_NAMES = {
    "megahertz": "mhz",
    "hertz": "hz",
    "decibels?": "db",
    "seconds?": "s",
    "hectopascals?|mbar|millibars?": "hpa",
    "(degrees?_)?celsius|degrees?_c": "degc",
    "degrees?_(north|east)": "deg",
}


def _unit(keyword: str) -> _Unit:
    return next((unit for end, unit in _BY_SUFFIX.items() if keyword.endswith(end)), _PURE_NUMBER)


def unit_of(keyword: str) -> str:
    """Return the unit in a keyword's name as it is shown to people, or '' for a pure number."""
    return _unit(keyword).shown


def stem_of(keyword: str) -> str:
    """Return a keyword without its unit: `tx_height_m` gives `tx_height`."""
    return keyword.removesuffix(next((end for end in _BY_SUFFIX if keyword.endswith(end)), ""))


def in_words(keyword: str, value: object) -> str:
    """Write a setting as a phrase: `tx_height_m` and 30 give 'tx height 30 m'."""
    return f"{stem_of(keyword).replace('_', ' ')} {value} {unit_of(keyword)}".rstrip()


def factors_to(keyword: str) -> dict[str, float]:
    """Map each unit in which a keyword may be typed to the factor that converts it to its own."""
    own = unit_of(keyword)
    kind = next((kind for kind in (LENGTHS_M, FREQUENCIES_MHZ) if own in kind), {own: 1})
    return {own: 1} | {unit: factor / kind[own] for unit, factor in kind.items()}


def unit_factor(keyword: str, unit: str) -> float | None:
    """Return the factor from a written unit to the keyword's, or None if they do not convert."""
    word = unit.strip().casefold().replace("^", "")
    spellings = (SPELLINGS | _LONG_NAMES).items()
    word = next((short for long, short in spellings if re.fullmatch(long, word)), word)
    known = dict.fromkeys(("", *_unit(keyword)), 1.0) | factors_to(keyword)
    return {name.casefold(): factor for name, factor in known.items()}.get(word)


def in_keyword_unit(keyword: str, value: Any) -> Any:
    """Convert an astropy or pint quantity to the keyword's unit. Plain numbers pass."""
    astropy_units, pint = sys.modules.get("astropy.units"), sys.modules.get("pint")
    xarray, pandas = sys.modules.get("xarray"), sys.modules.get("pandas")
    given = value
    # xarray, pint-typed Series and table columns keep their quantity one level down.
    if xarray and isinstance(value, xarray.DataArray | xarray.Variable):
        value = value.data
    elif pandas and isinstance(value, pandas.Series | pandas.DataFrame):
        value = getattr(value.values, "quantity", value.values)
    elif getattr(value, "unit", True) is not None:
        value = getattr(value, "quantity", value)
    try:
        if astropy_units and isinstance(value, astropy_units.Quantity):
            return value.to_value(_unit(keyword).astropy, astropy_units.temperature())
        if pint and isinstance(value, pint.Quantity):
            return value.m_as(_unit(keyword).pint)
    except (TypeError, ValueError) as error:
        wanted = unit_of(keyword) or "a pure number"
        raise ValueError(f"{keyword}={value} cannot be converted to {wanted}") from error
    # A unit that is only a text label may be out of date, so it is checked but never converted.
    attributes = getattr(given, "attrs", {})
    labels = [getattr(value, name, None) for name in ("units", "unit")]
    for label in (*labels, attributes.get("units"), attributes.get("unit")):
        if label is not None and unit_of(keyword) and unit_factor(keyword, str(label)) != 1:
            raise ValueError(
                f"{keyword} is labelled as being in {label}: give plain numbers in "
                f"{unit_of(keyword)}, or an astropy or pint quantity"
            )
    return value
