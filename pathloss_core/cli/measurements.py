"""What `score` and `calibrate` share: the file, and the options for reading it."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from ..measurements.options import OPTIONS, ReadOptions
from .output import quantity, say

if TYPE_CHECKING:
    import pandas as pd


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="CSV, TSV, text, XLSX, XLS or ODS")
    parser.add_argument(
        "--average-m",
        type=quantity("average_m"),
        metavar="X",
        help="first average to local means over this length",
    )
    group = parser.add_argument_group("reading the file")
    for name, declared in OPTIONS.items():
        flag, numeric = f"--{name.replace('_', '-')}", "allowed" in declared
        metavar = "X" if numeric else "|".join(declared["choices"]) or "TEXT"
        group.add_argument(
            flag, type=quantity(name) if numeric else str, metavar=metavar, help=declared["about"]
        )


def read_file(arguments: argparse.Namespace) -> tuple["pd.DataFrame", list[str], list[str]]:
    """The rows to work on, and the reading's notes and warnings, which `announce` prints."""
    options = ReadOptions(**{name: getattr(arguments, name) for name in OPTIONS})
    from ..measurements.reading import read
    from ..measurements.scoring import prepared

    data, notes, warnings = read(arguments.file, options, say)
    if arguments.average_m is not None:
        data = prepared(data, average_m=arguments.average_m)
        notes = [*notes, f"averaged over {arguments.average_m:g} m to {len(data):,} local means"]
    return data, notes, warnings


def announce(notes: list[str], warnings: list[str]) -> None:
    say("\n  ".join(notes))
    for warning in warnings:
        say(f"warning: {warning}")


def refuse_to_overwrite(target: Path, source: Path) -> None:
    if target.exists() and source.exists() and target.samefile(source):
        raise ValueError(f"{target} is the measurement file, and would be overwritten")
