"""A user's measurement file as a DataFrame, with an account of how it was read."""

import os
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ..support.textfiles import require_file
from ..support.wording import counted, length, listed
from .options import MeasurementWarning, ReadOptions, option
from .reader import limits
from .reader.columns import asked_for
from .reader.credibility import check_credibility
from .reader.layout import Layout, find_layout
from .reader.ledger import Ledger, line_ranges
from .reader.selection import select
from .reader.sheet import read_sheet
from .reader.text_rows import TextRows
from .reader.workbooks import is_workbook, workbook_sheets

Progress = Callable[[str], None]

_PROGRESS_ROWS = 250_000
_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "blanks"}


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


def read(path: Path, options: ReadOptions, progress: Progress = lambda text: None) -> Reading:
    require_file(path)
    ledger, seen = Ledger(), 0

    def on_rows(count: int) -> None:
        nonlocal seen
        if (seen + count) // _PROGRESS_ROWS > seen // _PROGRESS_ROWS:
            progress(f"read {seen + count:,} rows")
        seen += count
        limits.check_rows(seen)

    try:
        limits.check_size(path.stat().st_size)
        data = (_read_workbook if is_workbook(path) else _read_text)(path, options, ledger, on_rows)
        ledger.place = ""
        if data.empty:
            raise ValueError(f"no row is usable: {'; '.join(ledger.drop_messages()[:3])}")
        data = select(data, options, ledger).reset_index(drop=True)
    except ValueError as error:
        cause = str(error).removeprefix(f"{path.name}: ")
        raise ValueError(f"{path.name}: {ledger.place}{cause}") from None

    check_credibility(data, ledger)
    reach = f"{length(data.distance_m.min())} to {length(data.distance_m.max())}"
    notes = [f"{path.name}: {counted(len(data), 'row')}, {reach}", *ledger.notes]
    data.attrs = {
        "name": path.name,
        "reading": "\n  ".join(notes),
        "dropped": {reason: line_ranges(lines, None) for reason, lines in ledger.dropped.items()},
    }
    return Reading(data, notes, ledger.drop_messages() + ledger.warnings)


def _read_text(
    path: Path, options: ReadOptions, ledger: Ledger, on_rows: Callable[[int], None]
) -> pd.DataFrame:
    if options.sheet:
        raise ValueError(f"sheet={options.sheet} is not allowed: this is no workbook")
    rows = TextRows(path, options.encoding)
    ledger.note(f"text in {rows.encoding}, with {_DELIMITERS[rows.delimiter]} between the columns")
    layout = find_layout(rows, rows.delimiter, asked_for(options))
    if not layout.names:
        raise ValueError("it holds no table of numbers")
    if not layout.has_header and not asked_for(options):
        raise ValueError(
            f"it has no header: give {option('distance_column')} and {option('loss_column')} as "
            f"numbers, and {option('distance_unit')}"
        )
    return read_sheet(layout, options, ledger, on_rows, rows)[0]


def _read_workbook(
    path: Path, options: ReadOptions, ledger: Ledger, on_rows: Callable[[int], None]
) -> pd.DataFrame:
    layouts: dict[str, Layout] = {}
    names, shared = [], []
    for name, hidden, rows in workbook_sheets(path):
        names.append(name)
        picked = (options.sheet or "").casefold() == name.casefold()
        if hidden and not picked:
            ledger.note(f"sheet {name!r} is hidden, and is not read")
            continue
        layout = find_layout(rows(), "", asked_for(options))
        named = {each.text.casefold() for each in layout.names} & {
            a.casefold() for a in asked_for(options)
        }
        is_table = layout.holds_measurements or named
        if picked or (is_table and not options.sheet):
            layouts[name] = layout
        elif not is_table:
            ledger.note(f"sheet {name!r} has no column of distance or loss, and is not read")
            shared += layout.preamble  # a sheet of settings
    if not layouts:
        wanted = (
            f"is named {options.sheet!r}" if options.sheet else "has a column of distance or loss"
        )
        raise ValueError(
            f"none of the sheets {listed(map(repr, names))} {wanted}: give {option('sheet')}"
        )

    parts, rows_before = [], 0
    for name, layout in layouts.items():
        ledger.place = f"sheet {name!r}: "
        own = {key.role for key, _ in layout.preamble}
        preamble = layout.preamble + [each for each in shared if each[0].role not in own]
        data, count = read_sheet(layout._replace(preamble=preamble), options, ledger, on_rows)
        parts.append(data.assign(row=data["row"] + rows_before, sheet=name))
        rows_before += count
    data = pd.concat(parts, ignore_index=True)
    for flag in {"censored", "saturated"} & set(data):
        data[flag] = data[flag].eq(True)
    return data
