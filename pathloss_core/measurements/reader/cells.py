"""The operator's table of cells, and which of them each row of a log is of."""

import contextlib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...framework import Array
from ...support.textfiles import detect_encoding, require_file
from ...support.wording import counted, listed
from ...tables.sheets import Sheet, sheets_in
from ..options import ALL_OPTIONS, ReadOptions, band_ends_mhz, option
from .body import Body
from .columns import Column, with_unit
from .import_log import ImportLog, line_ranges
from .layout import Layout, find_layout
from .names import LOSS_SOURCES, Name, identity_kind
from .settings import Settings

_NUMBERS = (
    *("tx_lat", "tx_lon", "tx_height_m", "eirp_dbm", "rs_eirp_dbm", "frequency_mhz"),
    *("azimuth_deg", "tilt_deg", "electrical_tilt_deg"),
    *("beamwidth_deg", "vertical_beamwidth_deg", "front_to_back_db"),
)
_TEXTS = ("node", "site", "environment", "antenna")
# In this table every position and height is a mast's.
_OF_THE_MAST = {"rx_lat": "tx_lat", "rx_lon": "tx_lon", "height_m": "tx_height_m"}
_OF_AN_ANTENNA = re.compile("(?i)tilt|azimut|pattern|bearing|direction|orientation|neigung")
_SAME_CARRIER = 0.05  # a log may give the frequency of a part of the carrier
_SAME_MAST_DEG = 0.0005  # some 50 m


class CellTable:
    """`numbers` and `texts` have a value for each cell, NaN or '' where the table has a gap."""

    def __init__(self, options: ReadOptions, log: ImportLog) -> None:
        self.path, self._options = Path(options.cells or "").expanduser(), options
        self.numbers: dict[str, Array] = {}
        self.texts: dict[str, Array] = {}
        self.identities: dict[Name, Array] = {}
        require_file(self.path)
        own = ImportLog(f"{self.path.name}: ")
        try:
            self._read(own, log)
        except ValueError as error:
            cause = str(error).removeprefix(own.place)
            raise ValueError(f"{own.place}{cause}") from None
        log.warnings += own.drop_messages() + own.warnings

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def roles(self) -> set[str]:
        return {*self.numbers, *self.texts} - {"site", "node"}

    def _sheet(self, log: ImportLog) -> tuple[Sheet, Layout]:
        encoding = None  # the log's code page is the table's too, unless that is in Unicode
        with contextlib.suppress(ValueError):
            if self._options.encoding and detect_encoding(self.path) == "cp1252":
                encoding = self._options.encoding
        found = []
        for source in (each for each in sheets_in(self.path, encoding) if not each.hidden):
            layout = find_layout(source, [], {"cell", "site", *_OF_THE_MAST, *_NUMBERS})
            names = [n._replace(role=_OF_THE_MAST.get(n.role, n.role)) for n in layout.names]
            roles = {name.role for name in names if not name.empty}
            is_log = source.name and not roles.isdisjoint(LOSS_SOURCES)  # in the same workbook
            if roles & {"cell", "site"} and roles & {*_NUMBERS, "antenna"} and not is_log:
                found.append((source, layout._replace(names=names)))
        if not found:
            raise ValueError(
                "a table of cells needs a column that names them, such as cell or pci, beside "
                "tx_lat, tx_lon, tx_height_m, and eirp_dbm or rs_eirp_dbm"
            )
        for source, _ in found[1:]:
            log.warn(f"only sheet {found[0][0].name!r} is read, and not {source.name!r}")
        return found[0]

    def _read(self, own: ImportLog, log: ImportLog) -> None:
        source, layout = self._sheet(own)
        given = ReadOptions(decimal=self._options.decimal)
        columns = [Column(*each) for each in enumerate(layout.names) if not each[1].empty]
        chosen = {}
        for role in (*_NUMBERS, *_TEXTS):
            found = [column for column in columns if column.name.role == role]
            found = [column for column in found if not column.name.prefixed] or found
            if len(found) > 1 and role in _NUMBERS:
                headings = listed((repr(column.name.text) for column in found), "or")
                raise ValueError(f"{role} could be {headings}: keep one of them")
            for position, name in found[:1]:
                name = name if name.unit else with_unit(name, self._options)
                log.use(*["frequency_unit"] * (role == "frequency_mhz"))
                chosen[role] = Column(position, with_unit(name, given))
        named_by = [c for c in columns if c.name.role == "cell"] or [chosen["site"]]
        chosen |= {f"identity {i}": column for i, column in enumerate(named_by)}

        body = Body(layout, chosen, source.delimiter, own)
        body.read(lambda count: None)
        settings = Settings(given, body, chosen, layout.preamble, source.delimiter, own)
        labels = {role: np.asarray(each) for role, each in body.labels().items()}
        self.lines: Array = labels["line"]
        self.identities = {c.name: labels[f"identity {i}"] for i, c in enumerate(named_by)}
        self.texts = {role: labels[role] for role in _TEXTS if role in labels}
        for role in _NUMBERS:
            if (values := settings.in_file(role, fill_gaps=False)) is not None:
                self.numbers[role] = self._possible(role, np.broadcast_to(values, len(self)), own)
        read = [repr(c.name.text) for c in sorted(set(chosen.values()))]
        log.note(f"cells: {counted(len(self), 'cell')} in {self.path.name}, with {listed(read)}")
        unread = [c.name.text for c in columns if not c.name.role]
        if unread := [text for text in unread if text]:
            log.note(f"cells: passed over in {self.path.name}: {listed(map(repr, unread[:20]))}")
        for text in filter(_OF_AN_ANTENNA.search, unread):
            headings = "azimuth_deg, tilt_deg, electrical_tilt_deg or antenna"
            own.warn(f"column {text!r} is not used: if it is one of them, head it {headings}")

    def _possible(self, role: str, values: Array, log: ImportLog) -> Array:
        """An impossible value is a gap, since its cell may never be heard."""
        allowed = ALL_OPTIONS[role]["allowed"]
        wrong = (values < allowed.low) | (values > allowed.high)
        wrong |= (values == allowed.low) & (not allowed.low_included)
        if wrong.any():
            log.warn(f"{role} is impossible, and not used, in {line_ranges(self.lines[wrong])}")
        return np.where(wrong, np.nan, values)

    def heading_for(self, heading: Name) -> Name:
        """The table's column of identities that is of the same kind as the log's, or its first."""
        return min(self.identities, key=lambda own: identity_kind(own) != identity_kind(heading))

    def parent_of(self, labels: Mapping[str, Any], role: str) -> tuple[str, str] | None:
        """The log's column and the table's that name the node or site of a cell's number.

        Sites count only if the table knows them by the log's names, and a number is used twice.
        """
        if "node" in labels and "node" in self.texts:
            return "node", "node"
        if role != "cell" or role not in labels:
            return None
        for in_log, in_table in (("site", "site"), ("node", "site"), ("site", "node")):
            if in_log in labels and in_table in self.texts:
                heard = {*map(_plain, labels[in_log].categories)} - {""}
                repeats = any(len(set(each)) < len(self) for each in self.identities.values())
                if not heard.isdisjoint(map(_plain, self.texts[in_table])) and (
                    repeats or is_numbered_within(labels["cell"], labels[in_log])
                ):
                    return in_log, in_table
        return None

    def match(
        self,
        heading: Name,
        labels: Mapping[str, Any],
        parent: tuple[str, str] | None,
        frequency_mhz: Array,
    ) -> Array:
        """For each row of a log its place in the table, or -1. `parent` is from `parent_of`."""
        keys = {"cell": labels[heading.role]}
        known = {"cell": self.identities[self.heading_for(heading)]}
        if heading.role == "site" and "site" in self.texts:
            known = {"cell": self.texts["site"]}
        if parent:
            keys["node"], known["node"] = labels[parent[0]], self.texts[parent[1]]
        places = defaultdict(list)
        for place, key in enumerate(zip(*known.values(), strict=True)):
            places[tuple(map(_plain, key))].append(place)

        # One number for each combination of cell, node and frequency, so that each is sought once.
        heard_mhz = np.broadcast_to(
            np.nan if frequency_mhz is None else frequency_mhz, len(keys["cell"])
        )
        combined = 0 if np.ndim(frequency_mhz) == 0 else pd.factorize(heard_mhz.round())[0] + 1
        for label in keys.values():
            combined = combined * len(label.categories) + label.codes.astype(np.int64)
        group, distinct = pd.factorize(combined)
        examples = np.empty(len(distinct), int)
        examples[group] = np.arange(len(group))
        found = []
        for row in examples:
            key = tuple(label[row] for label in keys.values())
            alike = places[tuple(map(_plain, key))] if key[0] else []
            found.append(self._one_of(alike, key[0], heard_mhz[row]))
        if max(found) < 0:
            in_log, in_table = (
                listed(map(repr, pd.unique(np.asarray(each["cell"]))[:8])) for each in (keys, known)
            )
            raise ValueError(
                f"no row is of a cell in {self.path.name}, by identity, node and frequency: "
                f"column {heading.text!r} has {in_log}, and the table {in_table}. If another "
                f"column names the cells, give {option('cell_column')}"
            )
        return np.array(found)[group]

    def _one_of(self, places: list[int], cell: str, heard_mhz: float) -> int:
        """An identity may be used again on another carrier."""
        if (own_mhz := self.numbers.get("frequency_mhz")) is not None:
            if np.isnan(heard_mhz) and len(places) > 1:
                heard_mhz = self._options.frequency_mhz or np.nan
                if band := self._options.band_mhz:
                    low_mhz, high_mhz = band_ends_mhz(band)
                    places = [i for i in places if low_mhz <= own_mhz[i] <= high_mhz] or places[:1]
            if heard_mhz > 0:
                gaps = np.nan_to_num(np.abs(own_mhz[places] / heard_mhz - 1))
                places = np.compress(gaps <= gaps.min(initial=_SAME_CARRIER), places).tolist()
        columns = [*self.numbers.values(), *self.texts.values()]
        if len({tuple(str(column[i]) for column in columns) for i in places}) > 1:
            raise ValueError(
                f"{self.path.name} has the cell {cell!r} more than once "
                f"({line_ranges(self.lines[places])}): keep the one that was measured, or give "
                f"both files its node ({option('node_column')}) or its frequency"
            )
        return places[0] if places else -1

    def masts(self, places: Array) -> dict[int, str]:
        """A name for the mast of each of these cells, from the position of its first cell."""
        lat, lon = self.numbers["tx_lat"], self.numbers["tx_lon"]
        names = {}
        for place in places[~np.isnan(lat[places] + lon[places])]:
            apart_deg = np.hypot(lat - lat[place], (lon - lon[place]) * np.cos(np.radians(lat)))
            first = np.argmax(apart_deg <= _SAME_MAST_DEG)
            north, east = lat[first], (lon[first] + 180) % 360 - 180
            names[place] = (
                f"{abs(north):.4f} {'NS'[int(north < 0)]} {abs(east):.4f} {'EW'[int(east < 0)]}"
            )
        return names


def is_numbered_within(cell: pd.Categorical, parent: pd.Categorical) -> bool:
    """Whether some cell's identity occurs under several nodes or sites that have a name."""
    count, named = len(cell.categories), (parent.categories != "")[parent.codes]
    pairs = pd.unique((parent.codes.astype(np.int64) * count + cell.codes)[named])
    cells = cell.categories[pairs % count]
    return bool(cells[cells != ""].has_duplicates)


def _plain(identity: str) -> str:
    """'007', '7' and '7.0' are one cell."""
    found = re.fullmatch(r"0*(\d+)(?:[.,]0{1,2})?", identity)
    return found[1] if found else unicodedata.normalize("NFC", identity).casefold()
