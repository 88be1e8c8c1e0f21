"""One sheet, or one text file, as a table of distances and losses."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...framework import Array
from ...tables.sheets import Sheet
from ..options import option, options_named
from . import level_checks, levels, noise, quantities, technologies
from .body import RowReader
from .cells import CellTable
from .channels import channel_frequencies_mhz, holds_channel_numbers
from .columns import COLUMN_OPTIONS, ONLY_FOR_THE_JOIN, ColumnChoice
from .import_log import DOUBT, ImportLog, quoted
from .layout import Layout
from .matching import match_cells
from .needs import Request, choose_columns
from .row_labels import complete_labels, stated_labels
from .settings import Settings

_MOST_LISTED = 100
_GREATEST_LOSS_DB = 400  # anything more is a logger's code for "no value"
_NO_NUMBER = "the loss, level or budget is missing or not a number"
_NO_DISTANCE = "the distance is not above 0"
_NO_DIRECTION = "the position or the azimuth that the pattern needs is missing"
_NO_FREQUENCY = "frequency_mhz is missing or not above 0"
_NOT_POSITIVE = "the loss is not above 0 dB, as a path gain would be"
_NO_SERVICE = "the level is a no-service code, outside what a receiver reports"


class SheetRows(NamedTuple):
    """A sheet's usable rows, its number of data rows, and a sample of its unused columns."""

    data: pd.DataFrame
    row_count: int
    sample: pd.DataFrame


def read_sheet(
    sheet: Sheet, layout: Layout, request: Request, log: ImportLog, on_rows: Callable[[int], None]
) -> SheetRows:
    """Read the rows of one sheet, and turn them into distances and losses.

    `on_rows` is called with the number of rows each time that some have been read.
    """
    options, choice = request.options, choose_columns(layout, request)
    body = RowReader(layout, choice.chosen, sheet.delimiter, log)
    body.read(on_rows)
    if sheet.text and sheet.text.ends_abruptly:
        body.check_ending()
    if empty := [name.text for name in layout.names if name.empty]:
        log.note(f"empty, and passed over: {quoted(empty, _MOST_LISTED)}")
    if unused := [name.text for _, name in choice.unused if name.text]:
        log.note(f"not used: {quoted(unused, _MOST_LISTED)}")

    settings = Settings(options, body, choice.chosen, layout.preamble, sheet.delimiter, log)
    labels = stated_labels(body.labels(), settings)
    words = labels.pop("words")
    log.use(*(COLUMN_OPTIONS[role] for role in ("cell", "node", "site") if role in choice.chosen))
    _convert_channels(choice, labels, settings)
    drops, doubts = _join_cells(request.cells, labels, settings)

    distance_m, bearing_deg = quantities.distance_m(choice, settings)
    source_name = choice.chosen[choice.source].name
    drops |= _unusable_levels(choice.source, labels, settings)
    not_received = noise.read_marks_and_bounds(source_name, words, settings)
    for power in ("eirp_dbm", "rs_eirp_dbm", "rx_gain_db"):
        log.why_unused[power] = (
            f"column {source_name.text!r} is read as {choice.source}, and "
            f"{option('level_column')} names another"
        )
    loss_db, budget_db = quantities.loss_db(choice.source, settings)
    is_level = budget_db is not None

    columns = {"distance_m": distance_m, "loss_db": loss_db}
    for role in ("frequency_mhz", "tx_height_m", "rx_height_m"):
        columns[role] = settings.get(role)
    columns["noise_floor_db"] = floor_db = noise.noise_floor_db(settings, budget_db)
    columns["rx_lat"], columns["rx_lon"] = quantities.positions(settings)
    if bearing_deg is not None:  # both ends are known, as a terrain profile needs them
        columns["tx_lat"], columns["tx_lon"] = settings.get("tx_lat"), settings.get("tx_lon")
    columns |= labels | request.antennas.columns(settings, distance_m, bearing_deg)
    if options.band_mhz or options.frequency_mhz:
        columns["stated_mhz"] = quantities.stated_mhz(settings)
    if has_one_position := quantities.has_one_position(choice, settings, columns):
        columns["one_position"] = True

    # An unused column may hold the technology of a level, or show that there are several masts.
    examined = choice.unused if is_level or has_one_position else []
    sample = body.sample([*examined, *filter(None, [choice.chosen.get("channel")])])
    if is_level and "technology" not in labels:
        level_checks.warn_of_unused_technologies(sample, log)
    level_checks.report_phone_estimate(choice, settings)
    doubts |= level_checks.level_doubts(source_name, layout, labels, options)
    if is_level and floor_db is None:
        doubts |= noise.unstated_floor_doubt(choice.source, settings, loss_db)
    elif is_level and options.noise_floor_db is None:
        doubts |= noise.stated_noise_doubt(loss_db, floor_db, not_received)
    if len(sheet.hidden_lines):
        text = f"hidden in the workbook, and read like the others: {option('rows')} selects rows"
        doubts[DOUBT + text] = np.isin(labels["line"], sheet.hidden_lines)

    data = pd.DataFrame({k: v for k, v in (columns | doubts).items() if v is not None}, copy=False)
    drops |= noise.censor(data, not_received, log)
    located_by = "distance" if choice.distance_from == "column" else "position"
    return SheetRows(_usable(data, drops, located_by, settings), body.count, sample)


def _convert_channels(choice: ColumnChoice, labels: dict[str, Any], settings: Settings) -> None:
    """Set `settings.channel_mhz` to each row's frequency, if its channel can be converted."""
    log = settings.log
    if choice.source == "level_dbm" or "technology" in choice.chosen:
        log.use("technology")
    if "channel" not in labels:
        return
    column = choice.chosen.get("channel")
    name = column.name if column else settings.stated("channel")[0][0]
    settings.channel_mhz = channel_frequencies_mhz(
        name, labels["channel"], labels.get("technology"), choice.source == "rsrp_dbm"
    )
    if settings.channel_mhz is not None:
        log.use("technology", "channel_column")
        log.advice[_NO_FREQUENCY] = (
            f"only channels of LTE and NR are converted, and {option('frequency_mhz')} gives one "
            "frequency to all rows"
        )
    elif holds_channel_numbers(name) and not {"technology", "frequency_mhz"} & choice.known:
        log.note(f"channel: for the frequency of an LTE or NR channel, give {option('technology')}")


def _join_cells(
    cells: CellTable | None, labels: dict[str, Any], settings: Settings
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Give each row the settings and the names of its cell in the table, if there is one.

    Returns two dicts of masks: the rows to drop by reason, and the doubtful rows by message.
    """
    if not cells:
        complete_labels(labels, None, None, ())
        return {}, {}
    settings.log.use("channel_column")
    match = match_cells(cells, labels, quantities.stated_mhz(settings), settings)
    settings.use_cells(cells.path.name, cells.numbers, match.entries)
    complete_labels(labels, cells, match.entries, match.parents)
    for role in [
        role for role in labels if role in ONLY_FOR_THE_JOIN or role.startswith("identity ")
    ]:
        del labels[role]
    return match.drops, match.doubts


def _unusable_levels(source: str, labels: dict[str, Any], settings: Settings) -> dict[str, Array]:
    """Return the rows to drop for their level, as a mask for each reason.

    They have a no-service code, or are on 2G or 3G while the level is read as RSRP.
    """
    drops, advice, values = {}, settings.log.advice, settings.get(source)
    if source == "rsrp_dbm" and "technology" in labels:
        older = technologies.is_2g_or_3g(labels["technology"])
        drops["the technology is 2G or 3G, which has no RSRP"] = older
    drops[_NO_SERVICE] = levels.no_service(values, source)
    for reason in (_NO_SERVICE, _NO_NUMBER):
        advice[reason] = f"if the signal was too weak there, leaving out {noise.BIAS}"
    if source == "level_dbm" and not (values < 0).any():
        advice[_NO_SERVICE] = "if the column holds steps such as RxLev or ASU, convert it to dBm"
    return drops


def _usable(
    data: pd.DataFrame, drops: dict[str, Array], located_by: str, settings: Settings
) -> pd.DataFrame:
    """Return the rows that can be used, and record the others in the import log.

    `drops` has a mask of rows for each reason found so far, and impossible values are added here. A
    row to which several reasons apply is counted under the first. `located_by` is 'distance' or
    'position', whichever the file gives.
    """
    log = settings.log
    drops = drops | settings.gaps_in_cells
    not_located = f"the {located_by} is missing or not a number"
    drops[not_located] = data.distance_m.isna()
    drops[_NO_DISTANCE] = data.distance_m <= 0
    if located_by == "distance" and "rx_lat" in data and settings.get("tx_lat") is not None:
        for reason in (not_located, _NO_DISTANCE):
            log.advice[reason] = f"{option('distance_from')} can take the positions"
    if located_by == "position" and (np.abs(settings.get("rx_lat")) > 90).any():
        log.advice[not_located] = (
            "convert the positions to decimal degrees (WGS 84). If they are NMEA's degrees and "
            "minutes, it is enough to add their N, S, E or W"
        )
    if (data.loss_db < 0).mean() > 0.5:
        remedy = options_named(["gain_column", "level_column"], "or")
        log.advice[_NOT_POSITIVE] = f"if the column is a gain or a level, name it as {remedy}"
    drops |= {
        _NO_NUMBER: data.loss_db.isna(),
        _NOT_POSITIVE: data.loss_db <= 0,
        f"the loss is above {_GREATEST_LOSS_DB} dB": data.loss_db > _GREATEST_LOSS_DB,
    }
    for role in ("frequency_mhz", "tx_height_m", "rx_height_m"):
        if role in data:
            drops[f"{role} is missing or not above 0"] = ~(data[role] > 0)
    if "pattern_db" in data:
        drops[_NO_DIRECTION] = data.pattern_db.isna()
    keep = np.ones(len(data), bool)
    for reason, applies in drops.items():
        log.drop(reason, data.line.to_numpy()[applies & keep])
        keep &= ~np.asarray(applies)
    return data if keep.all() else data[keep]
