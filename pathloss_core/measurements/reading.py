"""A user's measurement file as a DataFrame, with an account of how it was read."""

import os
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ..support.textfiles import require_file
from ..support.wording import counted, length, listed
from ..tables import limits
from ..tables.sheets import Sheet, sheets_in
from .options import MeasurementWarning, ReadOptions, option
from .reader.antennas import Antennas
from .reader.cells import CellTable
from .reader.columns import asked_for
from .reader.credibility import checked
from .reader.formats import refuse_radio_formats
from .reader.import_log import ImportLog, line_ranges
from .reader.layout import Layout, describe_text, find_layout
from .reader.needs import Request
from .reader.selection import select
from .reader.sheet import SheetRows, read_sheet
from .reader.unused import warn_of_unused

Progress = Callable[[str], None]

_PROGRESS_ROWS = 250_000


class Reading(NamedTuple):
    data: pd.DataFrame
    notes: list[str]
    warnings: list[str]


def read_measurements(
    path: str | os.PathLike[str], *, quiet: bool = False, **options: Any
) -> pd.DataFrame:
    """Read a drive test from a text file or a workbook.

    The result has `distance_m`, `loss_db`, each row's `line` in the file, and whichever settings
    and labels are known. The options are the fields of `ReadOptions`. The reading that was chosen
    is printed unless `quiet`, and kept in `attrs["reading"]`; `attrs["dropped"]` has the lines of
    all dropped rows by reason. Those, and data that are not credible, get a `MeasurementWarning`.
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
    """The table of cells and every antenna file that a reading with these options may open."""
    cells = CellTable(options, ImportLog()) if options.cells else None
    return [*([cells.path.absolute()] if cells else []), *Antennas(options, cells).named_files()]


def read(
    path: Path,
    options: ReadOptions,
    progress: Progress = lambda text: None,
    needed: Sequence[str] = (),
    purpose: str = "scoring",
) -> Reading:
    """`needed` are the settings that the `purpose` will ask for, so that one error names all."""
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

    try:
        refuse_radio_formats(path)
        sources = sheets_in(path, options.encoding, options.delimiter)
        is_text = len(sources) == 1 and sources[0].text
        data, _, sample = (_read_text if is_text else _read_workbook)(
            sources, request, log, on_rows
        )
        log.place = ""
        if data.empty:
            raise ValueError(f"no row is usable: {'; '.join(log.drop_messages()[:3])}")
        data = select(data, options, log).reset_index(drop=True)
        data = checked(data, sample, options, log)
    except ValueError as error:
        cause = str(error).removeprefix(f"{path.name}: ")
        raise ValueError(f"{path.name}: {log.place}{cause}") from None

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
    sources: list[Sheet], request: Request, log: ImportLog, on_rows: Callable[[int], None]
) -> SheetRows:
    (source,), options = sources, request.options
    assert source.text is not None
    if options.sheet:
        raise ValueError(f"sheet={options.sheet} is not allowed: this is no workbook")
    log.use("encoding", "delimiter")
    log.note(describe_text(source.text, options))
    layout = find_layout(source, asked_for(options))
    if not layout.names:
        raise ValueError("it holds no table of numbers")
    return read_sheet(source, layout, request, log, on_rows)


def _read_workbook(
    sources: list[Sheet], request: Request, log: ImportLog, on_rows: Callable[[int], None]
) -> SheetRows:
    options, names, shared = request.options, [source.name for source in sources], []
    layouts: list[tuple[Sheet, Layout]] = []
    for source, name in zip(sources, names, strict=True):
        picked = (options.sheet or "").casefold() == name.casefold()
        if source.hidden and not picked:
            log.note(f"sheet {name!r} is hidden, and is not read")
            continue
        layout = find_layout(source, asked_for(options))
        named = {each.text.casefold() for each in layout.names} & {
            a.casefold() for a in asked_for(options)
        }
        is_table = layout.holds_measurements or named
        if picked or (is_table and not options.sheet):
            layouts.append((source, layout))
        elif not is_table:
            log.note(f"sheet {name!r} has no column of distance or loss, and is not read")
            shared += layout.preamble  # a sheet of settings
    if not layouts:
        wanted = (
            f"is named {options.sheet!r}" if options.sheet else "has a column of distance or loss"
        )
        raise ValueError(
            f"none of the sheets {listed(map(repr, names))} {wanted}: give {option('sheet')}"
        )

    parts, samples, rows_before = [], [], 0
    for source, layout in layouts:
        log.place = f"sheet {source.name!r}: "
        own = {key.role for key, _ in layout.preamble}
        preamble = layout.preamble + [each for each in shared if each[0].role not in own]
        data, count, sample = read_sheet(
            source, layout._replace(preamble=preamble), request, log, on_rows
        )
        parts.append(data.assign(row=data["row"] + rows_before, sheet=source.name))
        samples.append(sample.set_axis(sample.index + rows_before))
        rows_before += count
    data = pd.concat(parts, ignore_index=True)
    for flag in {"censored", "saturated"} & set(data):
        data[flag] = data[flag].eq(True)
    return SheetRows(data, rows_before, pd.concat(samples).astype(object).fillna(""))
