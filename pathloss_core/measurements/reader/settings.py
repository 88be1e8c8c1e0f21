"""Looking up each quantity in the table of cells, the options, the columns and the preamble."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...framework import Array
from ...framework.units import FREQUENCIES_MHZ
from ...support.numerals import split_unit
from ...support.wording import number
from ...tables.numbers import AmbiguousNumber, NumberColumn
from ...tables.units import read_unit
from ..options import ALL_OPTIONS, ReadOptions, option
from .body import RowReader
from .columns import COLUMN_OPTIONS, UNIT_OPTIONS, Column, with_unit
from .import_log import ImportLog
from .names import ROLES, UNITS, Name

_OPTIONAL_FOR_A_CELL = ("azimuth_deg", "tilt_deg", "electrical_tilt_deg")
_SPELT = {unit.casefold(): unit for unit in (*FREQUENCIES_MHZ, "dB", "dBi", "dBm", "dBW")}
_SPELT["dbuvm"] = "dBµV/m"


def _usual_unit(role: str) -> str:
    return next(iter(UNITS[ROLES[role][0]]))


def _converted(values: Array, name: Name) -> Array:
    """Convert from the heading's unit to metres, MHz, dBm, dB or degrees."""
    kind = ROLES[name.role][0]
    step = UNITS[kind][name.unit or _usual_unit(name.role)]
    if kind in ("power", "ratio", "field"):
        return values + step
    # Rounding makes 1.2935 km the very same number as 1293.5 m.
    return values if step == 1 else np.round(values * step, 9)


def _unit_phrase(name: Name) -> str:
    unit = name.unit or _usual_unit(name.role)
    return _SPELT.get(unit, unit) + ("" if name.unit or unit == "deg" else " (no unit stated)")


class Settings:
    """Looks up each quantity of one sheet, and notes in the import log where it came from.

    Attributes
    ----------
    options, chosen, log
        What the user gave, the sheet's columns by role, and the import log.
    entries : array of int, or None
        Each row's index in the table of cells, if there is one.
    channel_mhz : array or None
        Each row's frequency from its channel number, if that could be converted.
    gaps_in_cells : dict
        For each value that the table of cells lacks, the reason for dropping rows and their mask.
    """

    def __init__(
        self,
        options: ReadOptions,
        body: RowReader,
        chosen: Mapping[str, Column],
        preamble: Sequence[tuple[Name, str]],
        delimiter: str,
        log: ImportLog,
    ) -> None:
        self.options, self._body, self.chosen = options, body, chosen
        self._preamble, self.log = preamble, log
        marks = {mark for column in body.numbers.values() for mark in column.decimal_marks}
        self._marks: Any = (options.decimal, marks, delimiter != ";")
        self._found: dict[str, Array] = {}
        self._in_file: dict[str, Array] = {}
        self._table, self._of_cells = "", dict[str, Array]()
        self.entries: Array = None
        self.channel_mhz: Array = None
        self.gaps_in_cells: dict[str, Array] = {}
        if options.decimal and marks == {".", ","} - {options.decimal}:
            log.why_unused["decimal"] = f"the file's numbers show that it is {''.join(marks)!r}"
        else:
            log.use("decimal")

    def use_cells(self, table: str, values: Mapping[str, Array], entries: Array) -> None:
        """Use the table of cells named `table`: its `values` by role, and each row's index."""
        self._table, self._of_cells, self.entries = table, dict(values), entries

    def is_by_cell(self, role: str) -> bool:
        """Return whether the table of cells gives the quantity."""
        return role in self._of_cells

    def get(self, role: str) -> Array:
        """Return a quantity as one number or as one for each row, or None if nothing gives it.

        The first source that has it counts. Where a table of cells is among the sources, the later
        ones also fill the gaps of the earlier ones.
        """
        if role not in self._found:
            sources: list[Any] = [self.of_cells, self._from_option, self.in_file]
            if role == "frequency_mhz":  # a log knows its frequency better than the table does
                sources = [self._from_option, self.in_file, self.of_cells, self._from_channel]
            value: Any = None
            for source in sources:
                if value is None:
                    value = source(role)
                elif self.is_by_cell(role) and np.isnan(value).any():
                    filling = source(role)
                    value = value if filling is None else np.where(np.isnan(value), filling, value)
            if self.is_by_cell(role):
                self.log.why_unused[role] = f"{self._table} gives it for every cell"
                if role not in _OPTIONAL_FOR_A_CELL:
                    gaps = np.broadcast_to(np.isnan(value), len(self.entries))
                    self.gaps_in_cells[f"{self._table} has no {role} for the cell"] = gaps
            self._found[role] = value
        return self._found[role]

    def _from_option(self, role: str) -> float | None:
        if (value := getattr(self.options, role, None)) is not None:
            self.log.note(f"{role}: {number(value)}, as given")
            self.log.use(role)
        return value

    def _from_channel(self, role: str) -> Array:
        if self.channel_mhz is None:
            return None
        self.log.note(f"{role}: from the channel number, as an EARFCN or an NR-ARFCN")
        return self._with_gaps_filled(role, self.channel_mhz)

    def _with_gaps_filled(self, role: str, values: Array) -> Array:
        """Return a column's only value for all rows if it has just one, else the column itself."""
        present = values[~np.isnan(values)]
        if present.size == values.size or np.ptp(present):
            return values
        self.log.note(f"{role}: its only value, {number(present[0])}, also fills its gaps")
        return present[0]

    def of_cells(self, role: str) -> Array:
        """Return each row's value from the table of cells, or None if it has no such column."""
        if not self.is_by_cell(role):
            return None
        self.log.note(f"{role}: each cell's own, from {self._table}")
        return self._of_cells[role][self.entries]

    def in_file(self, role: str, fill_gaps: bool = True) -> Array:
        """Return the quantity from a column, else from the preamble, else None."""
        if role not in self._in_file:
            value = self._from_column(role, fill_gaps)
            self._in_file[role] = self._from_preamble(role) if value is None else value
            if self._in_file[role] is not None:
                self.log.use(COLUMN_OPTIONS.get(role, ""), UNIT_OPTIONS.get(role, ""))
        return self._in_file[role]

    def need(self, role: str, why: str = "") -> Array:
        """Return a quantity, or raise an error that asks for its option and says `why`."""
        if self.get(role) is None:
            raise ValueError(f"{why or f'{role} cannot be read'}: give {option(role)}")
        return self.get(role)

    def stated(self, role: str) -> list[tuple[Name, str]]:
        """Return each key above the header that has this role, with its value as text."""
        return [(name, text) for name, text in self._preamble if name.role == role]

    def _values(self, column: NumberColumn) -> Array:
        try:
            return column.finish(*self._marks)
        except AmbiguousNumber as error:
            raise ValueError(f"{error}: give {option('decimal')}, a point or a comma") from None

    def _from_column(self, role: str, fill_gaps: bool) -> Array:
        if role not in self._body.numbers:
            return None
        name = self.chosen[role].name
        values = _converted(self._values(self._body.numbers[role]), name)
        is_setting = role in ALL_OPTIONS
        if is_setting and np.isnan(values).all():
            return None
        self.log.note(f"{role}: column {name.text!r}, in {_unit_phrase(name)}")
        return self._with_gaps_filled(role, values) if is_setting and fill_gaps else values

    def _from_preamble(self, role: str) -> float | None:
        if role in ("distance_m", "rx_lat", "rx_lon"):
            return None  # such a line describes the survey, not its rows
        stated = self.stated(role)
        values = {self.stated_number(*each) for each in stated}
        if len(values) > 1:
            raise ValueError(f"the preamble has several values for {role}{_advice_for(role)}")
        if not values:
            return None
        self.log.note(f"{role}: {number(*values)}, from {stated[0][0].text!r} above the table")
        return values.pop()

    def stated_number(self, name: Name, text: str) -> float:
        """Convert the value of a key above the header to a number in the role's own unit."""
        digits, rest = split_unit(text)
        sign = 1
        if name.role in ("tx_lat", "tx_lon") and (side := re.fullmatch(r"°?\s*([NSEW])", rest)):
            sign, rest = -1 if side[1] in "SW" else 1, ""
        unit = read_unit(rest)
        column = NumberColumn(f"{name.text!r}", "", name.role == "frequency_mhz")
        if column.add([digits])[0] or (rest and not unit) or (unit and name.unit not in ("", unit)):
            raise ValueError(f"{text!r} cannot be read as {name.text!r}{_advice_for(name.role)}")
        name = with_unit(name._replace(unit=unit or name.unit), self.options)
        return sign * float(_converted(self._values(column), name)[0])


def _advice_for(role: str) -> str:
    """Return the end of a message, which names the option that gives a quantity, if one does."""
    role = {"noise_floor": "noise_floor_db", "rx_antenna_gain_db": "rx_gain_db"}.get(role, role)
    return f": give {option(role)}" if role in ALL_OPTIONS else ""
