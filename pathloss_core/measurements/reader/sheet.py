"""One sheet, or one text file, as a table in our units."""

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ...framework import Array
from ...support.wording import listed, number
from ...tables.sheets import Sheet
from ..censoring import floors_db
from ..options import option, options_named
from . import levels, quantities
from .body import Body
from .columns import COLUMN_OPTIONS, Choice, is_whole_carrier
from .import_log import DOUBT, REFUSAL, ImportLog
from .labels import complete_labels, stated_labels, where_label
from .layout import Layout
from .names import Name, identity_kind
from .needs import Request, settled_choice
from .settings import Settings

_GREATEST_LOSS_DB = 400  # anything more is a logger's code for "no value"
# Noise raises a reading that is this far above it by 1.3 dB, and a weaker one by more.
_NOISE_MARGIN_DB = 6
_BIAS = "the weakest signals biases the losses and the exponent downwards"
_NOT_RECEIVED = "it is marked as not received, or as a bound"
_NO_NUMBER = "the loss, level or budget is missing or not a number"
_NO_SERVICE = "the level is a no-service code, outside what a receiver reports"


def read_sheet(
    source: Sheet,
    layout: Layout,
    request: Request,
    log: ImportLog,
    on_rows: Callable[[int], None],
) -> tuple[pd.DataFrame, int]:
    """The usable rows, and how many data rows the sheet has in all."""
    options, choice = request.options, settled_choice(layout, request)
    body = Body(layout, choice.chosen, source.delimiter, log)
    body.read(on_rows)
    if source.text and source.text.ends_abruptly:
        body.check_ending()
    if empty := [repr(name.text) for name in layout.names if name.empty]:
        log.note(f"empty, and passed over: {listed(empty)}")

    settings = Settings(options, body, choice.chosen, layout.preamble, source.delimiter, log)
    labels = stated_labels(body.labels(), choice.chosen, settings, log)
    words = labels.pop("words")
    faults: dict[str, Array] = {}
    log.use(*(COLUMN_OPTIONS.get(r, "") for r in choice.chosen if r not in body.numbers))
    doubts = _match_cells(request, choice, labels, settings, faults, log)
    complete_labels(labels, request.cells, settings.places)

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
    columns["one_position"] = quantities.has_one_position(choice, settings, columns)
    doubts |= _level_doubts(request, choice, layout, labels)
    if budget_db is not None and columns["noise_floor_db"] is None:
        doubts |= _floor_doubt(choice.source, settings, loss_db)
    if len(source.hidden_lines):
        text = f"hidden in the workbook, and read like the others: {option('rows')} selects rows"
        doubts[DOUBT + text] = np.isin(labels["line"], source.hidden_lines)

    data = pd.DataFrame({k: v for k, v in (columns | doubts).items() if v is not None}, copy=False)
    faults |= _censor(data, unheard, log)
    located_by = "distance" if choice.distance_from == "column" else "position"
    return _usable(data, faults, located_by, settings, log), body.count


def _match_cells(
    request: Request,
    choice: Choice,
    labels: dict[str, Any],
    settings: Settings,
    faults: dict[str, Array],
    log: ImportLog,
) -> dict[str, Array]:
    """Give each row its own cell's settings."""
    if not (cells := request.cells):
        return {}
    places = np.zeros(len(labels["line"]), int)
    by_site = "cell" not in labels or all(name.role == "site" for name in cells.identities)
    role = "site" if by_site and "site" in labels else "cell"
    parent = cells.parent_of(labels, role)
    if role in labels:
        heading = choice.chosen[role].name if role in choice.chosen else Name(role, role)
        heard_mhz = quantities.stated_mhz(settings, request.options, choice)
        places = cells.match(heading, labels, parent, heard_mhz)
        if (unknown := places < 0).any():
            faults[reason := f"the cell is not in {cells.path.name}"] = unknown
            keys = [key for key in (parent[0] if parent else "node", role) if key in labels]
            lacking = pd.DataFrame({key: labels[key][unknown] for key in keys}).drop_duplicates()
            names = [repr("/".join(each).lstrip("/")) for each in lacking.head(9).to_numpy()]
            log.advice[reason] = f"it lacks {listed(names[:8])}{' and more' * (len(names) > 8)}"
            if identity_kind(own := cells.heading_for(heading)) != identity_kind(heading):
                log.advice[reason] += (
                    f". If {heading.text!r} and the table's {own.text!r} are different kinds of "
                    f"identity, the other rows have wrong cells: give {option('cell_column')}"
                )
    # The rows of unknown cells are dropped in the end, and borrow a known one's settings till then.
    settings.use_cells(cells.path.name, cells.numbers, np.where(places < 0, places.max(), places))

    doubts = {}
    if "node" in labels and not parent:
        text = "whose identity several nodes use, which may be measured from the wrong mast"
        remedy = "give the table of cells a column of nodes"
        doubts[f"{DOUBT}of a cell {text}: {remedy}"] = _varies_within(places, labels["node"])
    if "channel" in labels and not settings.has_column("frequency_mhz"):
        text = "that is logged on several channels or bands, which all get one frequency and power"
        remedy = "give the log a column of frequency, or keep the rows of one channel"
        doubts[f"{DOUBT}of a cell {text}: {remedy}"] = _varies_within(places, labels["channel"])
    return doubts


def _varies_within(places: Array, label: pd.Categorical) -> Array:
    """For each row, whether the rows of its cell have several values of the label."""
    codes = pd.Series(label.codes).where(where_label(label, lambda text: text.strip("-")))
    return codes.groupby(places).transform("nunique").to_numpy() > 1


def _level_faults(
    choice: Choice, settings: Settings, labels: dict[str, Any], log: ImportLog
) -> dict[str, Array]:
    faults = {_NO_SERVICE: levels.no_service(settings.get(choice.source), choice.source)}
    for reason in (_NO_SERVICE, _NO_NUMBER):
        log.advice[reason] = f"if the signal was too weak there, leaving out {_BIAS}"
    if choice.source == "rsrp_dbm" and "technology" in labels:
        faults["the technology is 2G or 3G, which has no RSRP"] = where_label(
            labels["technology"],
            lambda text: levels.OLDER_TECHNOLOGY.search(text) and not levels.LTE_OR_NR.search(text),
        )
    return faults


def _level_doubts(
    request: Request, choice: Choice, layout: Layout, labels: dict[str, Any]
) -> dict[str, Array]:
    """A level on LTE or NR, with the whole carrier's EIRP; and an RSSI that is mostly noise."""
    if choice.source != "level_dbm":
        return {}
    name = choice.chosen["level_dbm"].name
    modern = any(each.role == "rsrp_dbm" and not each.empty for each in layout.names)
    if "technology" in labels:
        modern = where_label(labels["technology"], levels.LTE_OR_NR.search)
    remedy = f"give {option('rs_eirp_dbm')}, the EIRP of one reference-signal element"
    if is_whole_carrier(name):
        text = f"holds other cells' power and varies with the traffic: to read RSRP, {remedy}"
        doubts: dict[str, Array] = {f"{DOUBT}on LTE or NR, where {name.text!r} {text}": modern}
        if "snr" in labels:
            text = (
                f"below the noise (a negative SNR), where {name.text!r} is mostly noise and the "
                f"loss comes out too low: give the sum of the two as {option('level_column')}"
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
    """Patterns and the cells' powers spread a floor over many losses, so look at the levels."""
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
    """Which rows are marked as not received or as a bound. A bound's number becomes its value."""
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
    if noise_dbm is None or not levels.is_reported(noise_dbm, "level_dbm").any():
        for name, _ in settings.stated("noise_floor"):
            log.warn(
                f"{name.text!r} is not used: give it as a loss, with {option('noise_floor_db')}"
            )
        return None
    is_level = levels.is_reported(noise_dbm, "level_dbm")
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
    faults = faults | settings.gaps_in_cells
    faults[f"the {located_by} is missing or not a number"] = data.distance_m.isna()
    faults["the distance is not above 0"] = data.distance_m <= 0
    if located_by == "distance" and "rx_lat" in data and settings.get("tx_lat") is not None:
        for reason in list(faults)[-2:]:
            log.advice[reason] = f"{options_named(['distance_from'])} can take the positions"
    faults |= {
        _NO_NUMBER: data.loss_db.isna(),
        "the loss is not above 0 dB, as a path gain would be": data.loss_db <= 0,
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
