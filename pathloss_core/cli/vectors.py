"""Print test cases for checking your own implementation of a model."""

import argparse
import sys
from pathlib import Path

from ..support.textfiles import save_csv, write_csv
from ..support.wording import number
from .output import say


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Compute the cases with your program, add its results as a column loss_db, and run "
        "pathloss crosscheck. Example: pathloss vectors winner2 scenario=C2 --out cases.csv"
    )
    parser.add_argument(
        "model",
        nargs="+",
        metavar="MODEL",
        help="a name from `pathloss models`, FILE.py:NAME or a saved .json, then any OPTION=VALUE",
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="write a new CSV file")


def run(arguments: argparse.Namespace) -> int:
    from ..verification.crosscheck.vectors import vectors_for

    cases = vectors_for(" ".join(arguments.model))
    cells = cases.map(lambda cell: number(cell) if isinstance(cell, float) else cell, "ignore")
    rows = cells.fillna("").to_numpy()
    if arguments.out is None:
        write_csv(sys.stdout, cases.columns, rows)
    elif arguments.out.suffix.casefold() != ".csv":
        raise ValueError(f"{arguments.out}: the cases are written as CSV, so end the name in .csv")
    elif arguments.out.exists():
        raise ValueError(f"{arguments.out} exists, and may hold your losses: choose another name")
    else:
        save_csv(arguments.out, cases.columns, rows)
        say(f"{arguments.out} has {len(cases)} cases. Add your program's losses as loss_db.")
    return 0
