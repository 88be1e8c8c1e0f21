"""Each quantity's value in our units, from an option, a column or the preamble, in that order."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...framework import Array
from ...support.wording import number
from ..options import OPTIONS, ReadOptions, option
from .body import Body
from .columns import Column, with_unit
from .ledger import Ledger
from .names import ROLES, UNITS, Name, read_unit
from .numbers import NumberColumn, split_unit

_SPELT = {
    "mhz": "MHz",
    "ghz": "GHz",
    "khz": "kHz",
    "hz": "Hz",
    "db": "dB",
    "dbi": "dBi",
    "dbm": "dBm",
    "dbw": "dBW",
    "dbuvm": "dBµV/m",
}


def _usual_unit(role: str) -> str:
    return next(iter(UNITS[ROLES[role][0]]))


def _converted(values: Array, name: Name) -> Array:
    kind = ROLES[name.role][0]
    step = UNITS[kind][name.unit or _usual_unit(name.role)]
    # Rounding makes 1.2935 km the very same number as 1293.5 m.
    return (
        values + step
        if kind in ("power", "ratio", "field")
        else values
        if step == 1
        else np.round(values * step, 9)
    )


def _unit_phrase(name: Name) -> str:
    unit = name.unit or _usual_unit(name.role)
    return _SPELT.get(unit, unit) + ("" if name.unit or unit == "deg" else " (no unit stated)")


class Settings:
    """Looks quantities up, and writes in the ledger where each one came from."""

    def __init__(
        self,
        options: ReadOptions,
        body: Body,
        chosen: Mapping[str, Column],
        preamble: Sequence[tuple[Name, str]],
        delimiter: str,
        ledger: Ledger,
    ) -> None:
        self._options, self._body, self._chosen = options, body, chosen
        self._preamble, self._ledger = preamble, ledger
        marks = {mark for column in body.numbers.values() for mark in column.decimal_marks}
        self._marks: Any = (options.decimal, marks, delimiter != ";")
        self._found: dict[str, Array] = {}

    def get(self, role: str) -> Array:
        """A number, an array with one for each row, or None if nothing gives the quantity."""
        if role not in self._found:
            value = getattr(self._options, role, None)
            if value is not None:
                self._ledger.note(f"{role}: {number(value)}, as given")
            for look in (self._from_column, self._from_preamble):
                value = look(role) if value is None else value
            self._found[role] = value
        return self._found[role]

    def need(self, role: str, why: str) -> Array:
        if self.get(role) is None:
            raise ValueError(f"{why}: give {option(role)}")
        return self.get(role)

    def stated(self, role: str) -> list[tuple[Name, str]]:
        return [(name, text) for name, text in self._preamble if name.role == role]

    def _from_column(self, role: str) -> Array:
        if role not in self._body.numbers:
            return None
        name = self._chosen[role].name
        values = _converted(self._body.numbers[role].finish(*self._marks), name)
        present = values[~np.isnan(values)]
        is_setting = role in OPTIONS
        if is_setting and not present.size:
            return None
        self._ledger.note(f"{role}: column {name.text!r}, in {_unit_phrase(name)}")
        if is_setting and present.size < values.size and present.min() == present.max():
            self._ledger.note(f"{role}: its only value, {number(present[0])}, also fills its gaps")
            return present[0]
        return values

    def _from_preamble(self, role: str) -> float | None:
        if role in ("distance_m", "rx_lat", "rx_lon"):
            return None  # such a line describes the survey, not its rows
        stated = self.stated(role)
        values = {self.stated_number(*each) for each in stated}
        if len(values) > 1:
            raise ValueError(f"the preamble has several values for {role}{_settled_by(role)}")
        if not values:
            return None
        self._ledger.note(f"{role}: {number(*values)}, from {stated[0][0].text!r} above the table")
        return values.pop()

    def stated_number(self, name: Name, text: str) -> float:
        digits, rest = split_unit(text)
        sign = 1
        if name.role in ("tx_lat", "tx_lon") and (side := re.fullmatch(r"°?\s*([NSEW])", rest)):
            sign, rest = -1 if side[1] in "SW" else 1, ""
        unit = read_unit(rest)
        column = NumberColumn(f"{name.text!r}", "", name.role == "frequency_mhz")
        if column.add([digits])[0] or (rest and not unit) or (unit and name.unit not in ("", unit)):
            raise ValueError(f"{text!r} cannot be read as {name.text!r}{_settled_by(name.role)}")
        name = with_unit(name._replace(unit=unit or name.unit), self._options)
        return sign * float(_converted(column.finish(*self._marks), name)[0])


def _settled_by(role: str) -> str:
    role = {"noise_floor": "noise_floor_db", "rx_antenna_gain_db": "rx_gain_db"}.get(role, role)
    return f": give {option(role)}" if role in OPTIONS else ""
