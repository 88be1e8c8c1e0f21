"""What the commands print, and the arguments that several of them take."""

import argparse
import contextlib
import sys
import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path

from ..framework import PercentWarning
from ..framework.quantities import parse_quantity, parse_whole
from ..support.stored_files import keep_users_file


def say(message: str) -> None:
    """Print progress or a remark on standard error, so that a pipe gets only the results."""
    sys.stderr.write(f"{message}\n")
    sys.stderr.flush()


def complain(message: str) -> None:
    """Print an error as one line on standard error."""
    say(f"pathloss: {message}")


def protect_users_file(path: Path, is_earlier_output: Callable[[str], bool]) -> None:
    """Before a command replaces a file that it did not write, keep a copy and say so."""
    if kept := keep_users_file(path, is_earlier_output):
        say(f"{path} held something else, which is kept as {kept}")


@contextlib.contextmanager
def warnings_said() -> Iterator[None]:
    """Print each different warning once, as a line without Python's file and source text."""
    said = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in said:
            said.add(str(message))
            say(f"warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", PercentWarning)
        warnings.showwarning = show
        yield


def print_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], right: Collection[int] = ()
) -> None:
    """Print aligned columns. Those whose numbers are in `right` are aligned to the right."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    for row in (header, *rows):
        cells = (
            cell.rjust(width) if i in right else cell.ljust(width)
            for i, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        print("  ".join(cells).rstrip())


def whole_number(least: int) -> Callable[[str], int]:
    """Return an argparse type for a whole number of at least `least`."""

    def read(text: str) -> int:
        try:
            value = parse_whole(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        if value < least:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least {least}")
        return value

    return read


def quantity(keyword: str) -> Callable[[str], float]:
    """Return an argparse type for a number in the keyword's unit, or with a unit such as 2km."""

    def read(text: str) -> float:
        try:
            return parse_quantity(keyword, text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return read
