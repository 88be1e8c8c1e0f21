"""Asking in one error for everything that a reading lacks, before any row is read."""

from collections.abc import Sequence
from typing import NamedTuple

from ...tables.cells import text_of
from ..options import ReadOptions, option, options_named
from .antennas import Antennas
from .cells import CellTable
from .channels import holds_channel_numbers, names_lte_or_nr
from .columns import ColumnChoice, asked_for, is_whole_carrier
from .import_log import quoted
from .layout import ESSENTIAL, Layout
from .names import identity_kind

_POWER_NEEDED = {
    "level_dbm": ("eirp_dbm", "a loss from a received level needs the EIRP"),
    "field_dbuv_m": ("eirp_dbm", "a loss from field strength needs the EIRP"),
    "rsrp_dbm": (
        "rs_eirp_dbm",
        "RSRP is the power of one resource element, so it needs the reference-signal power, as an "
        "EIRP, and not the carrier's",
    ),
}


class Request(NamedTuple):
    """What a reading is asked to do.

    Attributes
    ----------
    options, cells, antennas
        The user's options, and the table of cells and the patterns that they name.
    purpose : str
        What the rows are for, such as 'scoring'. An error quotes it.
    needed : sequence of str
        The settings that this purpose needs, such as 'frequency_mhz'.
    """

    options: ReadOptions
    cells: CellTable | None
    antennas: Antennas
    purpose: str
    needed: Sequence[str]


def choose_columns(layout: Layout, request: Request) -> ColumnChoice:
    """Return the columns to read, or raise one error that names everything that is missing."""
    options, cells = request.options, request.cells
    in_preamble = {name.role for name, _ in layout.preamble} - {"distance_m", "rx_lat", "rx_lon"}
    elsewhere = {*options.given(), *in_preamble, *(cells.roles if cells else ())}
    identities = [identity_kind(name) for name in cells.identities] if cells else []
    choice = ColumnChoice(layout.names, options, elsewhere, identities)
    channel = choice.chosen.get("channel")
    if channel and not holds_channel_numbers(channel.name):
        channel = None  # a band gives no frequency
    has_technology = "technology" in choice.known or choice.source == "rsrp_dbm"
    if channel and (has_technology or names_lte_or_nr(channel.name)):
        choice.known.add("frequency_mhz")
    if layout.has_header or asked_for(options):
        errors = [*choice.errors.values(), *_lacking_columns(layout, choice)]
        errors += _lacking_settings(layout, choice, request)
    else:
        errors = [_advice_without_a_header(layout)]
    if channel and "frequency_mhz" in {*request.needed} - choice.known:
        errors.append(
            f"{channel.name.text!r} gives the frequency only if the technology is known: give "
            f"{option('technology')} for LTE or NR, or else {option('frequency_mhz')}"
        )
    # If only these settings are missing, read on: a fault in the rows should be reported first.
    can_wait = not errors and not request.antennas.may_need_heights
    if not can_wait and (lacking := [name for name in request.needed if name not in choice.known]):
        errors.append(
            f"{request.purpose} needs what the measurements lack: give {options_named(lacking)}"
        )
    if errors:
        raise ValueError("; ".join(dict.fromkeys(errors)))
    return choice


def _advice_without_a_header(layout: Layout) -> str:
    cells = [f"{i}: {text_of(cell)}" for i, cell in enumerate(layout.first_row[:20], start=1)]
    wanted = options_named(["loss_column", "level_column"], "or")
    if not layout.holds_measurements:  # a position in NMEA's notation is found without a heading
        by_distance = options_named(["distance_column", "distance_unit"])
        wanted += f"; and either {by_distance}, or {options_named(['lat_column', 'lon_column'])}"
    return f"it has no header, so give its columns ({', '.join(cells)}) by number: {wanted}"


def _lacking_columns(layout: Layout, choice: ColumnChoice) -> list[str]:
    """Return the error messages for a loss or a distance that no column gives."""
    found, lacking = {*choice.chosen, *choice.errors}, {}
    if choice.source not in found:
        lacking["a path loss, path gain, received level or field strength"] = (
            f"{option('loss_column')}, or gain_column, level_column or field_column"
        )
    if choice.distance_from == "column" and "distance_m" not in found:
        lacking["a distance"] = option("distance_column")
    elif choice.distance_from == "position" and not {"rx_lat", "rx_lon"} <= found:
        remedy = options_named(["lat_column", "lon_column"])
        if "distance_m" in choice.known:
            lacking["the receiver's position"] = remedy
        else:
            lacking["a distance or the receiver's position"] = (
                f"{option('distance_column')}, or {remedy}"
            )
    if not lacking:
        return []
    headings = quoted(name.text for name in layout.names if name.text)
    empty = [name.text for name in layout.names if name.empty and name.role in ESSENTIAL]
    aside = f" (there is nothing but blanks and no-value codes in {quoted(empty)})" if empty else ""
    kinds, remedies = ", nor ".join(lacking), "; and ".join(lacking.values())
    return [f"none of the columns {headings} is {kinds}{aside}: give {remedies}"]


def _lacking_settings(layout: Layout, choice: ColumnChoice, request: Request) -> list[str]:
    """Return a message for each position, power or direction that the chosen columns need."""
    errors, known = [], choice.known

    def need(why: str, *roles: str, otherwise: str = "") -> None:
        if lacking := [role for role in roles if role not in known]:
            errors.append(f"{why}: give {options_named(lacking)}{otherwise}")

    has_positions = {"rx_lat", "rx_lon"} <= known
    if choice.distance_from == "position" and has_positions:
        why = "a distance from coordinates needs the transmitter's"
        table = "" if request.cells else f", or a table of {option('cells')}"
        need(why, "tx_lat", "tx_lon", otherwise=table)
    if choice.source in _POWER_NEEDED:
        power, why = _POWER_NEEDED[choice.source]
        level, otherwise = choice.chosen.get("level_dbm"), ""
        if level and not is_whole_carrier(level.name):
            otherwise = f", or {option('rs_eirp_dbm')} if {level.name.text!r} is RSRP"
        elif level and "rs_eirp_dbm" in known:
            why = f"{level.name.text!r} is no RSRP, so it needs the whole carrier's EIRP"
        need(why, power, otherwise=otherwise)
    if choice.source == "field_dbuv_m":
        need("a loss from field strength needs the frequency", "frequency_mhz")
    terms = [name.text for name, _ in layout.preamble if name.role == "rx_chain_db"]
    if terms and choice.source in ("level_dbm", "rsrp_dbm"):
        need(f"the file lists {quoted(terms)}, but not the receiver's net gain", "rx_gain_db")
    if request.cells and len(request.cells) > 1 and not {"cell", "site"} & known:
        errors.append(f"no column says which cell a row is of: give {option('cell_column')}")
    if request.antennas.default and request.antennas.default.is_directional:
        need("the antenna's pattern needs its direction", "azimuth_deg")
        if choice.distance_from == "column":
            need("the antenna's pattern needs the transmitter's position", "tx_lat", "tx_lon")
    return errors
