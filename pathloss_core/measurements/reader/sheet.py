"""One sheet, or one text file, as a table in our units."""

import contextlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...framework import Array
from ...support.wording import number
from ...tables.sheets import Sheet
from ..censoring import floors_db
from ..options import ReadOptions, option, options_named
from . import levels, quantities, technologies
from .body import Body
from .channels import channel_frequencies_mhz, holds_channel_numbers
from .columns import COLUMN_OPTIONS, Choice, is_whole_carrier
from .import_log import DOUBT, REFUSAL, ImportLog, quoted
from .labels import where_label
from .layout import Layout
from .matching import match_cells
from .names import Name, is_of_something_else
from .needs import Request, settled_choice
from .row_labels import complete_labels, stated_labels
from .settings import Settings

_MOST_LISTED = 100
_GREATEST_LOSS_DB = 400  # anything more is a logger's code for "no value"
# Noise raises a reading that is this far above it by 1.3 dB, and a weaker one by more.
_NOISE_MARGIN_DB = 6
_BIAS = "the weakest signals biases the losses and the exponent downwards"
_NOT_RECEIVED = "it is marked as not received, or as a bound"
_NO_NUMBER = "the loss, level or budget is missing or not a number"
_NO_FREQUENCY = "frequency_mhz is missing or not above 0"
_NOT_POSITIVE = "the loss is not above 0 dB, as a path gain would be"
_NO_SERVICE = "the level is a no-service code, outside what a receiver reports"
_BELOW_THE_NOISE = (
    f"more than {_NOISE_MARGIN_DB} dB below the noise level that the file states, which may be for "
    "another bandwidth and then censors good rows: give the greatest loss that the receiver can "
    f"measure as {option('noise_floor_db')}"
)


class SheetRows(NamedTuple):
    """A sheet's usable rows, its number of data rows, and a sample of its unused columns."""

    data: pd.DataFrame
    row_count: int
    sample: pd.DataFrame


def read_sheet(
    sheet: Sheet,
    layout: Layout,
    request: Request,
    log: ImportLog,
    on_rows: Callable[[int], None],
) -> SheetRows:
    """Read the rows of one sheet, and turn them into distances and losses.

    `on_rows` is called with the number of rows each time that some have been read.
    """
    options, choice = request.options, settled_choice(layout, request)
    body = Body(layout, choice.chosen, sheet.delimiter, log)
    body.read(on_rows)
    if sheet.text and sheet.text.ends_abruptly:
        body.check_ending()
    if empty := [name.text for name in layout.names if name.empty]:
        log.note(f"empty, and passed over: {quoted(empty, _MOST_LISTED)}")
    if unused := [name.text for _, name in choice.unused if name.text]:
        log.note(f"not used: {quoted(unused, _MOST_LISTED)}")

    settings = Settings(options, body, choice.chosen, layout.preamble, sheet.delimiter, log)
    labels = stated_labels(body.labels(), choice.chosen, settings, options, log)
    words = labels.pop("words")
    log.use(*(COLUMN_OPTIONS[role] for role in ("cell", "node", "site") if role in choice.chosen))
    _convert_channels(choice, labels, settings, log)
    faults, doubts = _join_cells(request, choice, labels, settings, log)

    distance_m, bearing_deg = quantities.distance_m(choice, settings, options, log)
    faults |= _level_faults(choice, settings, labels, log)
    unheard = _bounds(choice.chosen[choice.source].name, words, settings)
    for power in ("eirp_dbm", "rs_eirp_dbm", "rx_gain_db"):
        log.why_unused[power] = (
            f"column {choice.chosen[choice.source].name.text!r} is read as {choice.source}, and "
            f"{option('level_column')} names another"
        )
    loss_db, budget_db = quantities.loss_db(choice.source, settings, log)
    columns = {"distance_m": distance_m, "loss_db": loss_db}
    for role in ("frequency_mhz", "tx_height_m", "rx_height_m"):
        columns[role] = settings.get(role)
    columns["noise_floor_db"] = _noise_floor_db(settings, budget_db, log)
    columns["rx_lat"], columns["rx_lon"] = quantities.positions(settings)
    if bearing_deg is not None:  # both ends are known, as a terrain profile needs them
        columns["tx_lat"], columns["tx_lon"] = settings.get("tx_lat"), settings.get("tx_lon")
    columns |= labels | request.antennas.columns(settings, distance_m, bearing_deg, log)
    if options.band_mhz or options.frequency_mhz:
        columns["stated_mhz"] = quantities.stated_mhz(settings, options, choice)
    if has_one_position := quantities.has_one_position(choice, settings, columns):
        columns["one_position"] = True
    # The unused columns matter only to a level, or to a single mast.
    examined = choice.unused if has_one_position or budget_db is not None else []
    sample = body.sample([*examined, *filter(None, [choice.chosen.get("channel")])])
    if budget_db is not None and "technology" not in labels:
        _warn_of_a_late_technology(sample, log)
    _say_which_loss(choice, options, log)
    doubts |= _level_doubts(request, choice, layout, labels)
    if budget_db is not None and columns["noise_floor_db"] is None:
        doubts |= _floor_doubt(choice.source, settings, loss_db)
    elif budget_db is not None and options.noise_floor_db is None:
        below_noise_db = loss_db - columns["noise_floor_db"] - _NOISE_MARGIN_DB
        doubts[DOUBT + _BELOW_THE_NOISE] = (below_noise_db > _NOISE_MARGIN_DB) & ~unheard
    if len(sheet.hidden_lines):
        text = f"hidden in the workbook, and read like the others: {option('rows')} selects rows"
        doubts[DOUBT + text] = np.isin(labels["line"], sheet.hidden_lines)

    data = pd.DataFrame({k: v for k, v in (columns | doubts).items() if v is not None}, copy=False)
    faults |= _censor(data, unheard, log)
    located_by = "distance" if choice.distance_from == "column" else "position"
    return SheetRows(_usable(data, faults, located_by, settings, log), body.count, sample)


def _convert_channels(
    choice: Choice, labels: dict[str, Any], settings: Settings, log: ImportLog
) -> None:
    """Give the settings each row's frequency from its channel number, if that can be done."""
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
    request: Request, choice: Choice, labels: dict[str, Any], settings: Settings, log: ImportLog
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Give each row its own cell's settings and names. Return the faults and the doubts."""
    if not (cells := request.cells):
        complete_labels(labels, None, None, ())
        return {}, {}
    log.use("channel_column")
    heard_mhz = quantities.stated_mhz(settings, request.options, choice)
    match = match_cells(cells, choice.chosen, labels, heard_mhz, request.options, log)
    settings.use_cells(cells.path.name, cells.numbers, match.places)
    complete_labels(labels, cells, match.places, match.parents)
    for role in [role for role in labels if role == "area" or role.startswith("identity ")]:
        del labels[role]
    return match.faults, match.doubts


def _warn_of_a_late_technology(sample: pd.DataFrame, log: ImportLog) -> None:
    """A column that was still blank in the first rows was not recognised by its values."""
    for heading, column in sample.items():
        if not is_of_something_else(str(heading)) and technologies.count_technologies(column):
            log.warn(
                f"column {heading!r} holds radio technologies further down, and is not used: head "
                "it technology, since a level on LTE or NR is usually RSRP"
            )


def _say_which_loss(choice: Choice, options: ReadOptions, log: ImportLog) -> None:
    if options.loss_column or not (estimate := choice.loss_beside_rsrp):
        return
    doubt = (
        f"{estimate.name.text!r} may be the phone's own estimate, which lacks the antenna's gain"
    )
    if choice.source == "loss_db":
        log.warn(
            f"{doubt}: give {option('rs_eirp_dbm')} to read RSRP instead, or "
            f"{option('loss_column')} to confirm it"
        )
    else:
        log.note(f"{doubt}, so it is read only if {option('loss_column')} names it")


def _level_faults(
    choice: Choice, settings: Settings, labels: dict[str, Any], log: ImportLog
) -> dict[str, Array]:
    """Return the reasons to drop rows for their level. A row is counted under the first."""
    faults = {}
    if choice.source == "rsrp_dbm" and "technology" in labels:
        older = technologies.is_2g_or_3g(labels["technology"])
        faults["the technology is 2G or 3G, which has no RSRP"] = older
    values = settings.get(choice.source)
    faults[_NO_SERVICE] = levels.no_service(values, choice.source)
    for reason in (_NO_SERVICE, _NO_NUMBER):
        log.advice[reason] = f"if the signal was too weak there, leaving out {_BIAS}"
    if choice.source == "level_dbm" and not (values < 0).any():
        log.advice[_NO_SERVICE] = (
            "if the column holds steps such as RxLev or ASU, convert it to dBm"
        )
    return faults


def _level_doubts(
    request: Request, choice: Choice, layout: Layout, labels: dict[str, Any]
) -> dict[str, Array]:
    """Mark the rows whose level may not be of the kind that the link budget assumes."""
    name = choice.chosen[choice.source].name
    if choice.source == "rsrp_dbm" and "technology" in labels and "rsrp" not in name.text.lower():
        text = (
            f"on a technology that is not recognised as LTE or NR, yet {name.text!r} is read as "
            f"RSRP there: remove such rows, or give {option('technology')} if all are LTE or NR"
        )
        return {DOUBT + text: technologies.is_unrecognised(labels["technology"])}
    if choice.source != "level_dbm":
        return {}
    has_rsrp = any(each.role == "rsrp_dbm" and not each.empty for each in layout.names)
    modern = technologies.is_lte_or_nr(labels["technology"]) if "technology" in labels else has_rsrp
    remedy = f"give {option('rs_eirp_dbm')}, the EIRP of one reference-signal element"
    if is_whole_carrier(name):
        if not has_rsrp:
            remedy = f"export it from the logger, and {remedy}"
        text = f"holds other cells' power and varies with the traffic: to read RSRP, {remedy}"
        doubts: dict[str, Array] = {f"{DOUBT}on LTE or NR, where {name.text!r} {text}": modern}
        if "snr" in labels:
            text = (
                f"below the noise (a negative SNR), where {name.text!r} is mostly noise and the "
                f"loss comes out too low: add a column with the sum of the two, and name it as "
                f"{option('level_column')}"
            )
            doubts[DOUBT + text] = np.where(
                modern, False, where_label(labels["snr"], levels.NEGATIVE.match)
            )
        return doubts
    text = (
        f"on LTE or NR, where {name.text!r} is usually RSRP, and the carrier's EIRP makes the loss "
        f"some 30 dB too high: {remedy}"
    )
    if request.options.level_column:
        return {DOUBT + text: modern}
    return {f"{REFUSAL}{text}; or {option('level_column')} if it is the carrier's level": modern}


def _floor_doubt(role: str, settings: Settings, loss_db: Array) -> dict[str, Array]:
    """Look for the receiver's floor in the levels, since patterns and powers blur it in losses."""
    floored = levels.on_a_floor(settings.get(role), role) & ~np.isnan(loss_db)
    if not floored.any():
        return {}
    floor_db = np.floor(10 * loss_db[floored].min() - 0.5) / 10  # just below, so that all reach it
    text = (
        f"at the lowest level, {number(settings.get(role)[floored][0])} dBm, which looks like the "
        f"receiver's floor: give {option('noise_floor_db')} as "
        f"{number(floor_db)} to score them as lower bounds"
    )
    return {DOUBT + text: floored}


def _bounds(name: Name, words: pd.Categorical, settings: Settings) -> Array:
    """Return where a row is marked as not received or as a bound, and fill in each bound."""
    values = settings.get(name.role)
    unheard = where_label(words, lambda text: levels.is_not_received(text, name.role))
    for code, text in enumerate(words.categories):
        if bound := levels.bound_in(text, name.role):
            with contextlib.suppress(ValueError):
                values[words.codes == code] = settings.stated_number(name, bound)
                unheard |= words.codes == code
    return unheard


def _noise_floor_db(settings: Settings, budget_db: Array, log: ImportLog) -> Array:
    """Return the loss from which rows are censored: the user's, or from the file's noise level."""
    if settings.get("noise_floor_db") is not None:
        return settings.get("noise_floor_db")
    noise_dbm = None
    with contextlib.suppress(ValueError):  # the warning below names the way forward
        noise_dbm = None if budget_db is None else settings.in_file("noise_floor")
    if noise_dbm is None or not (is_level := levels.may_be_noise(noise_dbm)).any():
        for name, _ in settings.stated("noise_floor"):
            log.warn(
                f"{name.text!r} is not used: give it as a loss, with {option('noise_floor_db')}"
            )
        return None
    noise_dbm = np.where(is_level, noise_dbm, np.median(np.extract(is_level, noise_dbm)))
    floor_db = budget_db - noise_dbm - _NOISE_MARGIN_DB
    log.note(
        f"noise_floor_db: {number(np.nanmin(floor_db))}, since levels within {_NOISE_MARGIN_DB} dB "
        "of the stated noise are censored: their losses are only lower bounds"
    )
    return floor_db


def _censor(data: pd.DataFrame, unheard: Array, log: ImportLog) -> dict[str, Array]:
    """Make lower bounds of the rows that were not received, and take the pattern off the losses."""
    if "censored" in data:
        unheard = unheard | (data["censored"] & data["loss_db"].isna()).to_numpy()
    has_floor = "noise_floor_db" in data
    if has_floor and unheard.any():
        data["loss_db"] = data["loss_db"].mask(
            unheard & data["loss_db"].isna(), data.noise_floor_db
        )
        data["censored"] = unheard | data.get("censored", False)
    if "pattern_db" in data:
        data["loss_db"] -= data["pattern_db"].fillna(0)
    if has_floor:
        data["noise_floor_db"] = floors_db(data, data["noise_floor_db"].to_numpy())
        return {}
    remedy = f"give {option('noise_floor_db')} to keep them as lower bounds"
    log.advice[_NOT_RECEIVED] = f"dropping {_BIAS}: {remedy}"
    return {_NOT_RECEIVED: unheard}


def _usable(
    data: pd.DataFrame,
    faults: dict[str, Array],
    located_by: str,
    settings: Settings,
    log: ImportLog,
) -> pd.DataFrame:
    """Return the rows without a fault, and record the others under their first fault."""
    faults = faults | settings.gaps_in_cells
    faults[f"the {located_by} is missing or not a number"] = data.distance_m.isna()
    faults["the distance is not above 0"] = data.distance_m <= 0
    if located_by == "distance" and "rx_lat" in data and settings.get("tx_lat") is not None:
        for reason in list(faults)[-2:]:
            log.advice[reason] = f"{options_named(['distance_from'])} can take the positions"
    if located_by == "position" and (np.abs(settings.get("rx_lat")) > 90).any():
        log.advice["the position is missing or not a number"] = (
            "convert the positions to decimal degrees (WGS 84). If they are NMEA's degrees and "
            "minutes, it is enough to add their N, S, E or W"
        )
    if (data.loss_db < 0).mean() > 0.5:
        remedy = options_named(["gain_column", "level_column"], "or")
        log.advice[_NOT_POSITIVE] = f"if the column is a gain or a level, name it as {remedy}"
    faults |= {
        _NO_NUMBER: data.loss_db.isna(),
        _NOT_POSITIVE: data.loss_db <= 0,
        f"the loss is above {_GREATEST_LOSS_DB} dB": data.loss_db > _GREATEST_LOSS_DB,
    }
    for role in ("frequency_mhz", "tx_height_m", "rx_height_m"):
        if role in data:
            faults[f"{role} is missing or not above 0"] = ~(data[role] > 0)
    if "pattern_db" in data:
        faults["the position or the azimuth that the pattern needs is missing"] = (
            data.pattern_db.isna()
        )
    keep = np.ones(len(data), bool)
    for reason, faulty in faults.items():
        log.drop(reason, data.line.to_numpy()[faulty & keep])
        keep &= ~np.asarray(faulty)
    return data if keep.all() else data[keep]
