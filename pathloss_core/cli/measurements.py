"""What `score` and `calibrate` share: the file, and the options for reading it."""

import argparse
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..analysis.naming import parse_model
from ..measurements.options import ALL_OPTIONS, ReadOptions
from ..support.stored_files import check_output
from .output import quantity, say

if TYPE_CHECKING:
    import pandas as pd


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add the file, `--average-m` and a flag for each of the reader's options."""
    parser.add_argument("file", type=Path, metavar="FILE", help="CSV, TSV, text, XLSX, XLS or ODS")
    parser.add_argument(
        "--average-m",
        type=quantity("average_m"),
        metavar="X",
        help="first average to local means over this length",
    )
    group = parser.add_argument_group("reading the file")
    for name, declared in ALL_OPTIONS.items():
        flag, numeric = f"--{name.replace('_', '-')}", "allowed" in declared
        metavar = "X" if numeric else "|".join(declared["choices"]) or "TEXT"
        metavar = "FILE" if "file" in declared else metavar
        group.add_argument(
            flag, type=quantity(name) if numeric else str, metavar=metavar, help=declared["about"]
        )


def _options(arguments: argparse.Namespace) -> ReadOptions:
    return ReadOptions(**{name: getattr(arguments, name) for name in ALL_OPTIONS})


def read_file(
    arguments: argparse.Namespace, needed: Sequence[str], purpose: str
) -> tuple["pd.DataFrame", list[str], list[str]]:
    """Read the command's file, and return its rows, the notes and the warnings.

    The rows are averaged if `--average-m` is given. An error names any of the `needed` settings
    that are missing, and says that they are needed for the `purpose`.
    """
    options = _options(arguments)
    from ..measurements.reading import read
    from ..measurements.scoring import prepared

    data, notes, warnings = read(arguments.file, options, say, needed, purpose)
    data = prepared(data, average_m=arguments.average_m)
    if arguments.average_m is not None:
        notes = [*notes, f"averaged over {arguments.average_m:g} m to {len(data):,} local means"]
    return data, notes, warnings


def announce(notes: list[str], warnings: list[str]) -> None:
    """Print the account of a reading and its warnings to standard error."""
    say("\n  ".join(notes))
    for warning in warnings:
        say(f"warning: {warning}")


def refuse_to_overwrite(
    target: Path,
    arguments: argparse.Namespace,
    models: Iterable[str],
    other_inputs: Iterable[Path] = (),
) -> None:
    """Raise if `target` is the drive test, a file that goes with it, or a model's file."""
    from ..measurements.reading import companion_files

    model_files = [file for text in models for file in parse_model(text).files]
    inputs = [arguments.file, *companion_files(_options(arguments)), *model_files, *other_inputs]
    check_output(target, inputs)
