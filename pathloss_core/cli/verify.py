"""Compare the models with reference tables."""

import argparse
from pathlib import Path

from ..support.wording import counted
from .output import complain, print_table, say


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `pathloss verify`."""
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="DIR",
        help="a folder laid out like reference_data, or one of its subfolders (default: the "
        "bundled one)",
    )


def run(arguments: argparse.Namespace) -> int:
    """Print a line for each reference table, and return 1 if any failed."""
    from ..verification import verify

    results = verify(arguments.folder)
    header = ("table", "rows", "worst error", "tolerance", "result", "source")
    lines = [
        (r.name, str(r.errors.size), r.worst_error, r.tolerance, r.verdict, r.source)
        for r in results
    ]
    print_table(header, lines, right=(1, 2, 3))
    failed = [result for result in results if not result.passed]
    rows = sum(result.errors.size for result in results)
    summary = f"{counted(len(results), 'table')}, {counted(rows, 'row')}: {len(failed)} failed"
    print(summary, flush=True)
    for result in results:
        if result.remark:
            say(f"note: {result.remark}")
        if result.failure:
            complain(result.failure)
    return 1 if failed else 0
