"""Choosing the columns to read, and refusing to guess between two."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ...support.wording import listed, suggestion
from ..options import ALL_OPTIONS, ReadOptions, option, options_named
from .channels import holds_channel_numbers
from .import_log import quoted
from .names import LOSS_SOURCES, ROLES, UNITS, Name, identity_kind, technology_of

COLUMN_OPTIONS = {
    "distance_m": "distance_column",
    "loss_db": "loss_column",
    "gain_db": "gain_column",
    "level_dbm": "level_column",
    "rsrp_dbm": "level_column",
    "field_dbuv_m": "field_column",
    "rx_lat": "lat_column",
    "rx_lon": "lon_column",
    "cell": "cell_column",
    "node": "node_column",
    "site": "site_column",
    "channel": "channel_column",
    "frequency_mhz": "frequency_column",
    "tx_height_m": "tx_height_column",
    "rx_height_m": "rx_height_column",
}
UNIT_OPTIONS = {"distance_m": "distance_unit", "frequency_mhz": "frequency_unit"}
_BUDGET = ("eirp_dbm", "rs_eirp_dbm", "rx_gain_db", "rx_antenna_gain_db")
_SETTINGS = ("tx_height_m", "rx_height_m", "tx_lat", "tx_lon")
_LABELS = ("environment", "site", "cell", "node", "area", "operator", "technology", "channel")
ONLY_FOR_THE_JOIN = ("area", "operator")
_FLAGS = ("censored", "saturated")
_WHOLE_CARRIER = re.compile("(?i)rssi|rscp|rxlev(?!el)")


class Column(NamedTuple):
    """A column's position, counted from 0, and its heading."""

    position: int
    name: Name


def asked_for(options: ReadOptions) -> list[str]:
    """Return the headings and column numbers that the options name."""
    names = dict.fromkeys(COLUMN_OPTIONS.values())
    return [heading for each in names if (heading := getattr(options, each))]


def is_whole_carrier(name: Name) -> bool:
    """Return whether a level's heading, such as 'RSSI', rules out that it is RSRP."""
    return name.role != "rsrp_dbm" and bool(_WHOLE_CARRIER.search(name.text))


class ColumnChoice:
    """Chooses the column for each role. It gathers its errors, so that one message names all.

    Parameters
    ----------
    names : sequence of Name
        The sheet's headings.
    options : ReadOptions
        What the user gave.
    elsewhere : collection of str
        The roles that an option, the preamble or a table of cells gives.
    identities : collection of str, optional
        The kinds of identity that the table of cells has.

    Attributes
    ----------
    chosen : dict
        The column for each role.
    errors : dict
        For each role whose column could not be chosen, the message that says why.
    known : set of str
        The roles that a column or any of the sources `elsewhere` gives.
    source : str
        The role from which the loss is derived.
    distance_from : {'column', 'position'}
        What gives the distance.
    """

    def __init__(
        self,
        names: Sequence[Name],
        options: ReadOptions,
        elsewhere: Collection[str],
        identities: Collection[str] = (),
    ) -> None:
        self._columns = [Column(*each) for each in enumerate(names)]
        self._options, self._identities = options, identities
        self.chosen: dict[str, Column] = {}
        self.errors: dict[str, str] = {}
        self.known = {*elsewhere, *(n.role for n in names if not (n.empty or n.doubtful))}
        self.known |= {role for role, each in COLUMN_OPTIONS.items() if getattr(options, each)}

        has_both_ends = {"rx_lat", "rx_lon", "tx_lat", "tx_lon"} <= self.known
        prefers_positions = not self._candidates("distance_m") or (options.cells and has_both_ends)
        by_position = prefers_positions and not options.distance_column
        self.distance_from = options.distance_from or ("position" if by_position else "column")
        self._pick("distance_m", needed=self.distance_from == "column")
        if "distance_m" in self.errors and has_both_ends and not options.distance_from:
            self.errors["distance_m"] += f", or else {option('distance_from')} as position"
        self.source = self._loss_source()
        self._pick(self.source)
        self._pick("frequency_mhz", needed=options.frequency_mhz is None or bool(options.band_mhz))
        for role in (*_SETTINGS, *(() if self.source in ("loss_db", "gain_db") else _BUDGET)):
            if getattr(options, role.replace("rx_antenna_gain", "rx_gain"), None) is None:
                self._pick(role)
        for role in ("rx_lat", "rx_lon"):
            self._pick(role, needed=self.distance_from == "position")
        for role in (*_LABELS, *_FLAGS):
            if role not in ONLY_FOR_THE_JOIN or options.cells:
                self._pick(role)
        if options.cells and "cell" in self.chosen and not options.cell_column:
            # Which identity is the most specific shows only in the values, so all are read.
            others = [c for c in self._free("cell") if c.position != self.chosen["cell"].position]
            self.chosen |= {f"identity {i}": column for i, column in enumerate(others, start=1)}
        if self.source == "level_dbm":
            self._pick("snr", needed=False)
            if options.noise_floor_db is None:
                self._pick("noise_floor", needed=False)

    @property
    def unused(self) -> list[Column]:
        """The columns that hold something and are not read."""
        used = {column.position for column in self.chosen.values()}
        return [c for c in self._columns if c.position not in used and not c.name.empty]

    @property
    def loss_beside_rsrp(self) -> Column | None:
        """The column of path loss in a log that also has RSRP, unless it is headed as measured.

        Such a column is probably the phone's own estimate.
        """
        losses = self._candidates("loss_db")
        if losses and self._free("rsrp_dbm") and not any(c.name.measured for c in losses):
            return losses[0]
        return None

    def _asked(self, role: str) -> str | None:
        """Return the heading or number that an option gives for a role, if any."""
        return getattr(self._options, COLUMN_OPTIONS.get(role, ""), None)

    def _pick(self, role: str, needed: bool = True) -> None:
        """Choose the column for a role. An unclear choice is an error only if it is `needed`."""
        try:
            if column := self._one_for(role):
                name = column.name._replace(role=role)
                if needed or role != "frequency_mhz" or self._options.frequency_unit:
                    name = with_unit(name, self._options)
                self.chosen[role] = column._replace(name=name)
        except ValueError as error:
            if needed or self._asked(role):
                self.errors[role] = str(error)

    def _loss_source(self) -> str:
        """Return the role that gives the loss. With `rs_eirp_dbm`, a plain level counts as RSRP."""
        per_element = "rs_eirp_dbm" in self.known
        for role in (role for role in LOSS_SOURCES if self._asked(role)):
            names = [c.name for c in self._named(self._options.level_column or "")]
            is_rsrp = any(
                "rsrp" in name.text.casefold() or (per_element and not is_whole_carrier(name))
                for name in names
            )
            return "rsrp_dbm" if role == "level_dbm" and is_rsrp else role
        if (estimate := self.loss_beside_rsrp) and (per_element or estimate.name.doubtful):
            return "rsrp_dbm"
        roles = [role for role in LOSS_SOURCES if self._candidates(role)]
        if roles[:1] == ["level_dbm"] and "rsrp_dbm" in roles:
            return "rsrp_dbm" if per_element or "eirp_dbm" not in self.known else "level_dbm"
        return roles[0] if roles else "loss_db"

    def _named(self, asked: str) -> list[Column]:
        """Return the columns with this heading, or else the one with this number (from 1)."""
        folded = " ".join(asked.casefold().split())
        found = [c for c in self._columns if folded and c.name.text.casefold() == folded]
        if not found and asked.isdecimal() and 1 <= int(asked) <= len(self._columns):
            return [self._columns[int(asked) - 1]]
        return found

    def _free(self, role: str) -> list[Column]:
        """Return the columns whose heading has this role, except those that an option names."""
        taken = [c for asked in asked_for(self._options) for c in self._named(asked)]
        if role == "channel":  # even if `site_column` names it, it still gives the frequency
            taken = []
        free = [c for c in self._columns if not c.name.empty and c not in taken]
        found = [c for c in free if c.name.role == role]
        if role == "rsrp_dbm" and not found and "rs_eirp_dbm" in self.known:
            found = [c for c in free if c.name.role == "level_dbm" and not is_whole_carrier(c.name)]
        # In a log of both LTE and NR, the cell and the frequency are those of the level.
        for level in (self.chosen[each] for each in LOSS_SOURCES if each in self.chosen):
            if technology := technology_of(level.name):
                found = [c for c in found if technology_of(c.name) in ("", technology)]
        return found

    def _candidates(self, role: str) -> list[Column]:
        """Return the columns that may serve for a role, preferring those with a plain heading.

        A cell's identity of a kind that the table of cells has is preferred too, and a channel
        number to a band.
        """
        found = self._free(role)
        if role == "cell":
            found = [c for c in found if identity_kind(c.name) in self._identities] or found
        if role == "channel":
            found = [c for c in found if holds_channel_numbers(c.name)] or found
        return [c for c in found if not c.name.prefixed] or found

    def _one_for(self, role: str) -> Column | None:
        """Return the column for a role, or None. Raise a ValueError if the choice is unclear."""
        if asked := self._asked(role):
            if len(found := self._named(asked)) > 1:
                raise ValueError(
                    f"{len(found)} columns are named {asked!r}: give the column's number"
                )
            if not found:
                texts = [c.name.text for c in self._columns if c.name.text]
                hint = suggestion(asked, texts) or f" There are {listed(texts[:20])}."
                raise ValueError(f"there is no column {asked!r}.{hint}")
            return found[0]
        found = self._candidates(role)
        measured = [column for column in found if column.name.measured]
        found = measured if len(measured) == 1 else found
        is_plain_position = role in ("rx_lat", "rx_lon") and found and not found[0].name.prefixed
        if role in (*_LABELS, *_FLAGS) or is_plain_position:
            found = found[:1]  # the account of the reading says which was taken
        if len(found) > 1 or (found and found[0].name.doubtful):
            headings = quoted((column.name.text for column in found), last="or")
            remedies = [each for each in (COLUMN_OPTIONS.get(role), role) if each in ALL_OPTIONS]
            remedy = options_named(remedies or ["rx_gain_db"], "or")
            raise ValueError(f"{role} could be {headings}: give {remedy}")
        return found[0] if found else None


def with_unit(name: Name, options: ReadOptions) -> Name:
    """Return a heading with its unit taken from the options, if it states none.

    Raises a ValueError if the two conflict, if the unit does not suit the role, or if a distance or
    a frequency is left without a unit.
    """
    kind, unit_option = ROLES[name.role][0], UNIT_OPTIONS.get(name.role, "")
    given = (getattr(options, unit_option, None) or "").casefold()
    if given and name.unit and given != name.unit:
        raise ValueError(
            f"{name.text!r} is in {name.unit}, but {unit_option} says {given}: leave it out"
        )
    unit = given or name.unit
    if unit_option and not unit:
        choices = "m, km, ft or mi" if kind == "length" else "MHz, GHz or Hz"
        raise ValueError(f"{name.text!r} has no unit: give {option(unit_option)}, {choices}")
    if unit and kind in UNITS and unit not in UNITS[kind]:
        raise ValueError(
            f"{name.text!r} is in {unit}, which cannot be read as {name.role}: convert it to "
            f"{listed(UNITS[kind], 'or')}, and say so in its heading"
        )
    return name._replace(unit=unit)
