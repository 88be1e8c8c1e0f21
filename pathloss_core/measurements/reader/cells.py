"""Reading the operator's table of cells."""

import contextlib
import re
from pathlib import Path

import numpy as np

from ...framework import Array
from ...support.textfiles import detect_encoding, errors_located_in, require_file
from ...support.wording import counted
from ...tables.sheets import Sheet, sheets_in
from ..options import ALL_OPTIONS, ReadOptions, option
from .body import RowReader
from .channels import channel_frequencies_mhz, holds_channel_numbers
from .columns import Column, with_unit
from .import_log import ImportLog, line_ranges, quoted
from .layout import Layout, describe_text, find_layout
from .names import LOSS_SOURCES, Name
from .settings import Settings

_NUMBERS = (
    *("tx_lat", "tx_lon", "tx_height_m", "eirp_dbm", "rs_eirp_dbm", "frequency_mhz"),
    *("azimuth_deg", "tilt_deg", "electrical_tilt_deg"),
    *("beamwidth_deg", "vertical_beamwidth_deg", "front_to_back_db"),
)
_ONLY_FOR_MATCHING = ("area", "channel", "technology")
_TEXTS = ("node", "site", "environment", "antenna", *_ONLY_FOR_MATCHING)
# In this table every position and height is a mast's.
_OF_THE_MAST = {"rx_lat": "tx_lat", "rx_lon": "tx_lon", "height_m": "tx_height_m"}
_OF_AN_ANTENNA = re.compile("(?i)tilt|azimut|pattern|bearing|direction|orientation|neigung")
_SAME_MAST_DEG = 0.0005  # some 50 m


class CellTable:
    """The table that the option `cells` names, with one entry for each of its rows.

    Attributes
    ----------
    numbers, texts : dict
        For each role, such as `tx_lat` or `site`, an array with NaN or '' where there is a gap.
    identities : dict
        For each column that names the cells, its heading and its values.
    lines : array of int
        Each entry's line in the file.
    unread : list of str
        The headings that were not recognised.
    """

    def __init__(self, options: ReadOptions, log: ImportLog) -> None:
        self.path, self._options = Path(options.cells or "").expanduser(), options
        self.numbers: dict[str, Array] = {}
        self.texts: dict[str, Array] = {}
        self.identities: dict[Name, Array] = {}
        require_file(self.path)
        table_log = ImportLog(f"{self.path.name}: ")
        with errors_located_in(self.path.name):
            self._read(table_log, log)
        log.warnings += table_log.drop_messages() + table_log.warnings

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def roles(self) -> set[str]:
        """The settings that the table gives, and that therefore need no option."""
        return {*self.numbers, *self.texts} - {"site", "node", *_ONLY_FOR_MATCHING}

    def _role_of(self, name: Name) -> str:
        """Return a column's role in this table, where any position or height is the mast's.

        An unknown heading gets the role that an option such as `cell_column` gives it in the log.
        """
        for role in ("cell", "node", "site", "channel"):
            asked = getattr(self._options, f"{role}_column") or ""
            if asked and not name.role and name.text.casefold() == asked.casefold():
                return role
        return "" if name.role == "operator" else _OF_THE_MAST.get(name.role, name.role)

    def _sheet(self, log: ImportLog) -> tuple[Sheet, Layout]:
        """Return the first sheet that is a table of cells, with its layout."""
        encoding = None  # the option `encoding` holds for the table too, unless it is in Unicode
        with contextlib.suppress(ValueError):
            if self._options.encoding and detect_encoding(self.path) == "cp1252":
                encoding = self._options.encoding
        found = []
        for source in (each for each in sheets_in(self.path, encoding) if not each.hidden):
            layout = find_layout(source, [], {"cell", "site", *_OF_THE_MAST, *_NUMBERS})
            names = [name._replace(role=self._role_of(name)) for name in layout.names]
            roles = {name.role for name in names if not name.empty}
            is_log = source.name and not roles.isdisjoint(LOSS_SOURCES)  # in the same workbook
            if roles & {"cell", "site"} and roles & {*_NUMBERS, "antenna"} and not is_log:
                found.append((source, layout._replace(names=names)))
        if not found:
            raise ValueError(
                "a table of cells needs a column that names them, such as cell or pci, beside "
                "tx_lat, tx_lon, tx_height_m, and eirp_dbm or rs_eirp_dbm. If both files head that "
                f"column in another way, give {option('cell_column')}"
            )
        for source, _ in found[1:]:
            log.warn(f"only sheet {found[0][0].name!r} is read, and not {source.name!r}")
        return found[0]

    def _read(self, table_log: ImportLog, log: ImportLog) -> None:
        """Fill the attributes, adding warnings to `table_log` and notes to `log`."""
        source, layout = self._sheet(table_log)
        given = ReadOptions(decimal=self._options.decimal)
        columns = [Column(*each) for each in enumerate(layout.names) if not each[1].empty]
        chosen = {}
        for role in (*_NUMBERS, *_TEXTS):
            found = [column for column in columns if column.name.role == role]
            found = [column for column in found if not column.name.prefixed] or found
            if role == "channel":
                found = [column for column in found if holds_channel_numbers(column.name)] or found
            if len(found) > 1 and role in _NUMBERS:
                headings = quoted((column.name.text for column in found), last="or")
                raise ValueError(f"{role} could be {headings}: keep one of them")
            for position, name in found[:1]:
                name = name if name.unit else with_unit(name, self._options)
                if role == "frequency_mhz":
                    log.use("frequency_unit")
                chosen[role] = Column(position, with_unit(name, given))
        named_by = [c for c in columns if c.name.role == "cell"] or [chosen["site"]]
        chosen |= {f"identity {i}": column for i, column in enumerate(named_by)}

        body = RowReader(layout, chosen, source.delimiter, table_log)
        body.read(lambda count: None)
        settings = Settings(given, body, chosen, layout.preamble, source.delimiter, table_log)
        categories = body.labels()
        labels = {role: np.asarray(each) for role, each in categories.items()}
        self.lines: Array = labels["line"]
        self.identities = {c.name: labels[f"identity {i}"] for i, c in enumerate(named_by)}
        self.texts = {role: labels[role] for role in _TEXTS if role in labels}
        for role in _NUMBERS:
            if (values := settings.in_file(role, fill_gaps=False)) is not None:
                self.numbers[role] = self._without_impossible(
                    role, np.broadcast_to(values, len(self)), table_log
                )
        if "channel" in chosen and "frequency_mhz" not in self.numbers:
            channel, technology = categories["channel"], categories.get("technology")
            frequencies_mhz = channel_frequencies_mhz(chosen["channel"].name, channel, technology)
            if frequencies_mhz is not None:
                self.numbers["frequency_mhz"] = frequencies_mhz
        read = quoted(column.name.text for column in sorted(set(chosen.values())))
        log.note(f"cells: {counted(len(self), 'cell')} in {self.path.name}, with {read}")
        if source.text:
            log.note(f"cells: {self.path.name} is {describe_text(source.text, self._options)}")
        self.unread = unread = [c.name.text for c in columns if c.name.text and not c.name.role]
        if unread:
            log.note(f"cells: passed over in {self.path.name}: {quoted(unread)}")
        for text in filter(_OF_AN_ANTENNA.search, unread):
            headings = "azimuth_deg, tilt_deg, electrical_tilt_deg or antenna"
            table_log.warn(f"column {text!r} is not used: if it is one of them, head it {headings}")

    def _without_impossible(self, role: str, values: Array, log: ImportLog) -> Array:
        """Replace values outside their allowed range with NaN, and warn of them.

        They are no error, since the log may have no row of those cells.
        """
        allowed = ALL_OPTIONS[role]["allowed"]
        wrong = (values < allowed.low) | (values > allowed.high)
        wrong |= (values == allowed.low) & (not allowed.low_included)
        if wrong.any():
            log.warn(f"{role} is impossible, and not used, in {line_ranges(self.lines[wrong])}")
        return np.where(wrong, np.nan, values)

    def differ(self, entries: list[int]) -> bool:
        """Return whether these entries differ in any setting, such as the position or the power."""
        texts = (column for role, column in self.texts.items() if role not in _ONLY_FOR_MATCHING)
        columns = [*self.numbers.values(), *texts]
        return len({tuple(str(column[i]) for column in columns) for i in entries}) > 1

    def masts(self, entries: Array) -> dict[int, str]:
        """Return a site name such as '47.1000 N 9.1000 E' for each of these entries.

        Entries within about 50 m share the position of the first of them, and so its name.
        """
        lat, lon = self.numbers["tx_lat"], self.numbers["tx_lon"]
        names = {}
        for entry in entries[~np.isnan(lat[entries] + lon[entries])]:
            apart_deg = np.hypot(lat - lat[entry], (lon - lon[entry]) * np.cos(np.radians(lat)))
            first = np.argmax(apart_deg <= _SAME_MAST_DEG)
            north, east = lat[first], (lon[first] + 180) % 360 - 180
            names[entry] = (
                f"{abs(north):.4f} {'NS'[int(north < 0)]} {abs(east):.4f} {'EW'[int(east < 0)]}"
            )
        return names
