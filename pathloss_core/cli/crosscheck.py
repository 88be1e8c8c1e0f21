"""Compare your own implementation of a model with ours, and say why it differs."""

import argparse
import textwrap
from pathlib import Path

from ..analysis.variants import GEOMETRY
from ..support.wording import fixed, number
from .output import print_table, quantity

_ROWS_SHOWN = 5
_READING_OPTIONS = {
    "sheet": "the workbook's sheet",
    "encoding": "the file's code page, such as cp1250",
    "delimiter": "what separates the columns",
    "decimal": "the decimal mark, . or ,",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The exit status is 0 if every row agrees, 1 if not, and 2 for bad input."
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a table of inputs, with your losses as loss_db"
    )
    parser.add_argument(
        "--model",
        required=True,
        nargs="+",
        help="the model that your program computes, then any OPTION=VALUE that holds for all rows",
    )
    parser.add_argument(
        "--tolerance-db",
        type=quantity("tolerance_db"),
        default=0.1,
        metavar="DB",
        help="the greatest difference that counts as agreeing (default: 0.1)",
    )
    for name in GEOMETRY:
        flag = f"--{name.replace('_', '-')}"
        parser.add_argument(flag, type=quantity(name), metavar="VALUE", help="if it has no column")
    for name, about in _READING_OPTIONS.items():
        parser.add_argument(f"--{name}", help=f"{about}; by default found from the file")


def run(arguments: argparse.Namespace) -> int:
    from ..verification.crosscheck.comparison import crosscheck

    given = {name: getattr(arguments, name) for name in (*GEOMETRY, *_READING_OPTIONS)}
    options = {name: value for name, value in given.items() if value is not None}
    model = " ".join(arguments.model)
    result = crosscheck(arguments.file, model, arguments.tolerance_db, **options)
    print("passed" if result.passed else f"FAILED: {result.cause}")
    print(textwrap.fill(result.explanation, 100))
    if not result.passed:
        differing = result.rows[~result.rows["agrees"]]
        worst = differing.loc[differing["difference_db"].abs().nlargest(_ROWS_SHOWN).index]
        losses = ["loss_db", "reference_db", "difference_db"]
        inputs = result.rows.loc[:, :"loss_db"].drop(columns="loss_db")
        varying = [name for name in inputs if inputs[name].nunique(dropna=False) > 1]
        cells = worst[varying].map(lambda cell: number(cell) if isinstance(cell, float) else cell)
        cells[losses] = worst[losses].map(fixed, decimals=2)
        print("\nThe greatest differences:")
        print_table(list(cells), cells.map(str).to_numpy().tolist(), right=range(cells.shape[1]))
    return 0 if result.passed else 1
