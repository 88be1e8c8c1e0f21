"""Rank the models on a measurement file."""

import argparse
import csv
import io
import json
import sys
from pathlib import Path
from typing import Any

from ..support.stored_files import parse_json, replacing
from ..support.textfiles import write_csv
from ..support.wording import fixed
from .measurements import add_reading_options, announce, read_file, refuse_to_overwrite
from .output import print_table, protect_users_file, say, whole_number
from .terrain_options import add_terrain_options, terrain_files, terrain_notes, terrain_of

_LEGEND = (
    "A positive bias means too much loss. The tail is the model's 10 % loss minus the measured one."
)
_JSON_KEYS = {
    *("version", "rows", "reading", "dropped", "warnings", "notes"),
    *("scores", "by_site", "by_cell"),
}
_CSV_COLUMNS = {
    *("site", "cell", "rows", "model", "options", "label", "evidence", "ties_with_best"),
    *("bias_db", "deviation_db", "rmse_db", "mae_db", "tail_bias_db", "in_range_percent"),
    *("bias_low_db", "bias_high_db", "rmse_low_db", "rmse_high_db"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_reading_options(parser)
    add_terrain_options(parser)
    parser.add_argument(
        "--model",
        action="append",
        metavar="MODEL",
        help="score only this: a name with options, as in 'sui terrain=A', FILE.py:NAME or a "
        "saved .json model",
    )
    parser.add_argument(
        "--seed", type=whole_number(0), default=0, help="of the bootstrap (default: 0)"
    )
    parser.add_argument(
        "--by", choices=("site", "cell"), help="rank the models within each site or cell"
    )
    forms = parser.add_mutually_exclusive_group()
    for form in ("csv", "json"):
        about = f"write {form.upper()} to standard output, or to a file"
        forms.add_argument(f"--{form}", nargs="?", const="-", metavar="OUT", help=about)


def run(arguments: argparse.Namespace) -> int:
    """Score the file, and print or write the ranking. Return the exit status."""
    target = arguments.csv or arguments.json
    if target and target != "-":
        refuse_to_overwrite(
            Path(target), arguments, arguments.model or (), terrain_files(arguments)
        )
    from ..measurements.errors import LINK_SETTINGS
    from ..measurements.groups import groups_in, scores_by
    from ..measurements.scoring import rank_models

    needed = LINK_SETTINGS if arguments.model else (*LINK_SETTINGS, "environment")
    terrain = terrain_of(arguments)
    data, notes, warnings = read_file(arguments, needed, "scoring")
    scores = rank_models(data, arguments.model, seed=arguments.seed, progress=say, terrain=terrain)
    data = scores.data
    notes += terrain_notes(terrain)
    warnings += scores.warnings
    rows = _records(scores.table)
    # Unless more is asked for, the groups show how the overall leader fares in each.
    variants = scores.variants if arguments.by else scores.variants[:1]
    usual_groups = [] if arguments.csv else groups_in(data)
    shown = [arguments.by] if arguments.by else usual_groups
    groups = {by: _records(scores_by(data, variants, by, scores.over_terrain)) for by in shown}
    announce(notes, warnings)
    if not target:
        _print_ranking(rows)
        print(_LEGEND, *scores.notes, sep="\n")
        for by, table in groups.items():
            print()
            _print_groups(by, table)
        return 0

    text = io.StringIO()
    if arguments.csv:
        rows = groups.get(arguments.by, rows)
        write_csv(text, rows[0], (row.values() for row in rows))
        say("\n".join(scores.notes))
    else:
        account = {
            "reading": notes,
            "dropped": data.attrs["dropped"],
            "warnings": warnings,
            "notes": scores.notes,
        }
        results = {"scores": rows, **{f"by_{by}": table for by, table in groups.items()}}
        content = {"version": 1, "rows": len(data), **account, **results}
        print(json.dumps(content, indent=2), file=text)
    if target == "-":
        sys.stdout.write(text.getvalue())
    else:
        protect_users_file(Path(target), _is_earlier_output)
        with replacing(Path(target)) as file:
            file.write(text.getvalue().encode("utf-8-sig" if arguments.csv else "utf-8"))
    return 0


def _is_earlier_output(text: str) -> bool:
    """Whether a file holds this command's scores, with no column or key that a user has added."""
    if text.startswith("{"):
        return {"version", "reading", "scores"} <= parse_json(text).keys() <= _JSON_KEYS
    header, *rows = [*csv.reader(io.StringIO(text))] or [[]]
    is_rectangular = all(len(row) == len(header) for row in rows)
    return is_rectangular and {"model", "options", "rmse_db"} <= set(header) <= _CSV_COLUMNS


def _records(table: Any) -> list[dict[str, Any]]:
    """Return the table's rows with None in place of NaN, which JSON does not have."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _figures(row: dict[str, Any]) -> list[str]:
    """Format a row's bias, deviation, RMSE and share in range."""
    if row["rmse_db"] is None:
        return ["-"] * 4
    errors_db = (fixed(row["bias_db"], sign=True), fixed(row["deviation_db"]))
    return [*errors_db, fixed(row["rmse_db"]), f"{fixed(row['in_range_percent'], 0)} %"]


def _interval(row: dict[str, Any], name: str) -> str:
    """Format the 95 % interval of a row's "bias" or "rmse"."""
    ends = [row.get(f"{name}_{end}_db") for end in ("low", "high")]
    return "-" if None in ends else " to ".join(fixed(end or 0) for end in ends)


def _print_groups(by: str, rows: list[dict[str, Any]]) -> None:
    header = (by, "rows", "model", "bias dB", "dev. dB", "RMSE dB", "in range")
    lines = [(row[by], f"{row['rows']:,}", row["label"], *_figures(row)) for row in rows]
    print_table(header, lines, right=(1, 3, 4, 5, 6))


def _print_ranking(rows: list[dict[str, Any]]) -> None:
    headings = ("bias dB", "95 %", "dev. dB", "RMSE dB", "95 %", "MAE dB", "tail dB", "in range")
    lines = []
    for rank, row in enumerate(rows, start=1):
        bias, deviation, rmse, in_range = _figures(row)
        tail = "-" if row["tail_bias_db"] is None else fixed(row["tail_bias_db"], sign=True)
        errors = (bias, _interval(row, "bias"), deviation, rmse, _interval(row, "rmse"))
        figures = (*errors, fixed(row["mae_db"]), tail, in_range)
        lines.append((str(rank), row["label"], *figures, row["evidence"]))
    print_table(("", "model", *headings, "evidence"), lines, right=(0, *range(2, 10)))
