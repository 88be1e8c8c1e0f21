"""A user's measurement file as a DataFrame, with an account of how it was read."""

import os
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ..support.textfiles import errors_located_in, require_file
from ..support.wording import counted, length
from ..tables import limits
from ..tables.sheets import Sheet, sheets_in
from .options import MeasurementWarning, ReadOptions, option
from .reader.antennas import Antennas
from .reader.cells import CellTable
from .reader.columns import asked_for
from .reader.credibility import check_rows
from .reader.formats import refuse_radio_formats
from .reader.import_log import ImportLog, line_ranges, quoted
from .reader.layout import Layout, describe_text, find_layout
from .reader.needs import Request
from .reader.selection import select
from .reader.sheet import SheetRows, read_sheet
from .reader.unused import warn_of_unused

Progress = Callable[[str], None]

_PROGRESS_ROWS = 250_000


class Reading(NamedTuple):
    """The rows that were read, the account of the reading line by line, and the warnings."""

    data: pd.DataFrame
    notes: list[str]
    warnings: list[str]


def read_measurements(
    path: str | os.PathLike[str], *, quiet: bool = False, **options: Any
) -> pd.DataFrame:
    """Read a drive test from a text file or a workbook.

    The columns are recognised by their headings and their values. Whatever is ambiguous raises one
    ValueError that names the options which settle it. Dropped rows, and data that are not
    credible, get a `MeasurementWarning`. Every option defaults to None. One that is given takes
    precedence over the file, and one that has no effect gets a warning.

    Parameters
    ----------
    path : str or path
        A CSV, TSV or aligned text file, or an XLSX, XLS or ODS workbook.
    quiet : bool, default False
        Whether to leave out the printed account of how the file was understood.
    **options
        Any of the following.

    Other Parameters
    ----------------
    frequency_mhz, tx_height_m, rx_height_m : float
        The frequency, and the antennas' heights above the ground.
    environment : {'urban', 'suburban', 'rural', 'microcell', 'indoor'}
        It chooses the models' variants. Of a file with several, it selects one.
    noise_floor_db : float
        The loss from which rows are only lower bounds. By default it lies 6 dB short of a noise
        level that the file states.
    tx_lat, tx_lon : float
        The transmitter's position in degrees (WGS 84).
    cells : str or path
        The operator's table of cells, which gives each row its mast, power and antenna.
    distance_from : {'column', 'position'}
        What gives the distance, if the file has both.
    eirp_dbm, rs_eirp_dbm : float
        The EIRP of the carrier, for a level; or of one reference-signal element, for RSRP.
    rx_gain_db : float
        The net gain of the receiver's antenna, cables and amplifiers. By default 0, with a warning.
    technology : {'LTE', 'NR'}
        The technology of all rows, with which channel numbers give the frequency.
    antenna : str or path
        The transmitter's pattern, as an MSI (Planet) file.
    beamwidth_deg, vertical_beamwidth_deg, front_to_back_db : float
        A pattern in place of a file. The front-to-back ratio is 25 dB by default.
    azimuth_deg, tilt_deg, electrical_tilt_deg : float
        The antenna's bearing from north, and its downtilts.
    distance_column, loss_column, gain_column, level_column, field_column : str or int
        A column's heading, or its number from 1.
    lat_column, lon_column, cell_column, node_column, site_column, channel_column : str or int
        The same, for the receiver's position and the cell.
    frequency_column, tx_height_column, rx_height_column : str or int
        The same, for the link.
    distance_unit, frequency_unit : str
        m, km, ft or mi; and Hz, kHz, MHz or GHz. They are needed if the heading has no unit.
    decimal, delimiter, encoding, sheet : str
        The decimal mark, the delimiter, the code page, and the one sheet to read.
    site, cell : str or list
        Keep only these sites or cells.
    min_distance_m, max_distance_m, max_off_beam_deg, max_pattern_db : float
        Keep only the rows within these limits.
    band_mhz, rows : str or pair
        Keep only these frequencies, as in '3400-3800', or data rows, as in '1-500,800-'.

    Returns
    -------
    pandas.DataFrame
        The columns are `distance_m`, `loss_db`, each row's `line` in the file, and whichever
        settings, positions and labels are known. `attrs["reading"]` is the account, and
        `attrs["dropped"]` has the lines of all dropped rows by reason.

    Examples
    --------
    >>> from pathlib import Path
    >>> import pathloss_core as pl
    >>> _ = Path("levels.csv").write_text("Distance (km);Level (dBm)\\n0,5;-71,5\\n2;-93\\n")
    >>> data = pl.read_measurements("levels.csv", eirp_dbm=50, rx_gain_db=0, quiet=True)
    >>> data.distance_m.tolist(), data.loss_db.tolist()
    ([500.0, 2000.0], [121.5, 143.0])
    """

    def say(text: str) -> None:
        if not quiet:
            print(text, file=sys.stderr)

    reading = read(Path(path), ReadOptions.of(**options), say)
    say(reading.data.attrs["reading"])
    for message in reading.warnings:
        warnings.warn(message, MeasurementWarning, stacklevel=2)
    return reading.data


def companion_files(options: ReadOptions) -> list[Path]:
    """Return the table of cells and the antenna files that a reading may open."""
    cells = CellTable(options, ImportLog()) if options.cells else None
    return [*([cells.path.absolute()] if cells else []), *Antennas(options, cells).named_files()]


def read(
    path: Path,
    options: ReadOptions,
    progress: Progress = lambda text: None,
    needed: Sequence[str] = (),
    purpose: str = "scoring",
) -> Reading:
    """Read a drive test as `read_measurements` does, but return the account and the warnings.

    Parameters
    ----------
    path : Path
        The file.
    options : ReadOptions
        What the user gave.
    progress : function, optional
        It is given a line of text after every 250,000 rows.
    needed : sequence of str, optional
        The settings that the caller will ask for, so that one error can name all that are missing.
    purpose : str, default 'scoring'
        What that error says they are needed for.

    Returns
    -------
    Reading
    """
    require_file(path)
    log, seen = ImportLog(), 0
    cells = CellTable(options, log) if options.cells else None
    request = Request(options, cells, Antennas(options, cells), purpose, needed)
    log.use("cells", "sheet")

    def on_rows(count: int) -> None:
        nonlocal seen
        if (seen + count) // _PROGRESS_ROWS > seen // _PROGRESS_ROWS:
            progress(f"read {seen + count:,} rows")
        seen += count
        limits.check_rows(seen)

    with errors_located_in(path.name):
        refuse_radio_formats(path)
        sheets = sheets_in(path, options.encoding, options.delimiter)
        read_rows = _read_text if sheets and sheets[0].text else _read_workbook
        data, _, sample = read_rows(sheets, request, log, on_rows)
        if data.empty:
            raise ValueError(f"no row is usable: {'; '.join(log.drop_messages()[:3])}")
        data = select(data, options, log).reset_index(drop=True)
        data = check_rows(data, sample, options, log)

    warn_of_unused(options, log)
    files = [path, *([cells.path] if cells else []), *request.antennas.files]
    reach = f"{length(data.distance_m.min())} to {length(data.distance_m.max())}"
    notes = [f"{path.name}: {counted(len(data), 'row')}, {reach}", *log.notes]
    data.attrs = {
        "name": path.name,
        "files": [str(each.absolute()) for each in files],
        "reading": "\n  ".join(notes),
        "dropped": {reason: line_ranges(lines, None) for reason, lines in log.dropped.items()},
    }
    return Reading(data, notes, log.drop_messages() + log.warnings)


def _read_text(
    sheets: list[Sheet], request: Request, log: ImportLog, on_rows: Callable[[int], None]
) -> SheetRows:
    """Read a text file, which is the only one of `sheets`."""
    (sheet,), options = sheets, request.options
    assert sheet.text is not None
    if options.sheet:
        raise ValueError(
            f"sheet={options.sheet} is not allowed, since this is no workbook: leave it out"
        )
    log.use("encoding", "delimiter")
    log.note(describe_text(sheet.text, options))
    layout = find_layout(sheet, asked_for(options))
    if not layout.names:
        raise ValueError("it holds no table of numbers")
    return read_sheet(sheet, layout, request, log, on_rows)


def _read_workbook(
    sheets: list[Sheet], request: Request, log: ImportLog, on_rows: Callable[[int], None]
) -> SheetRows:
    """Read every sheet that holds measurements, and join their rows."""
    options = request.options
    asked_headings = {heading.casefold() for heading in asked_for(options)}
    layouts: list[tuple[Sheet, Layout]] = []
    shared = []  # what the sheets without measurements state, such as a sheet of settings
    for sheet in sheets:
        picked = (options.sheet or "").casefold() == sheet.name.casefold()
        if sheet.hidden and not picked:
            log.note(f"sheet {sheet.name!r} is hidden, and is not read")
            continue
        layout = find_layout(sheet, asked_for(options))
        headings = {name.text.casefold() for name in layout.names}
        is_table = layout.holds_measurements or headings & asked_headings
        if picked or (is_table and not options.sheet):
            layouts.append((sheet, layout))
        elif not is_table:
            log.note(f"sheet {sheet.name!r} has no column of distance or loss, and is not read")
            shared += layout.preamble
    if not layouts:
        wanted = (
            f"is named {options.sheet!r}" if options.sheet else "has a column of distance or loss"
        )
        names = quoted(sheet.name for sheet in sheets)
        raise ValueError(f"none of the sheets {names} {wanted}: give {option('sheet')}")

    parts, samples, rows_before = [], [], 0
    for sheet, layout in layouts:
        log.place = f"sheet {sheet.name!r}: "
        own = {key.role for key, _ in layout.preamble}
        preamble = layout.preamble + [each for each in shared if each[0].role not in own]
        layout = layout._replace(preamble=preamble)
        with errors_located_in(f"sheet {sheet.name!r}"):
            part = read_sheet(sheet, layout, request, log, on_rows)
        parts.append(part.data.assign(row=part.data["row"] + rows_before, sheet=sheet.name))
        samples.append(part.sample.set_axis(part.sample.index + rows_before))
        rows_before += part.row_count
    log.place = ""
    data = pd.concat(parts, ignore_index=True)
    for flag in {"censored", "saturated"} & set(data):
        data[flag] = data[flag].eq(True)
    return SheetRows(data, rows_before, pd.concat(samples).astype(object).fillna(""))
