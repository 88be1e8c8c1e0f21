"""A small table whose columns are keywords, with headings and numbers as in measurement files."""

import re
from pathlib import Path

from ...framework.quantities import may_be_large, unit_factor
from ...support.number_columns import with_plain_numbers
from ...support.numerals import parse_number
from ...support.textfiles import read_delimited
from ...support.wording import listed
from .names import read_name

_ROLES = ("distance_m", "frequency_mhz", "tx_height_m", "rx_height_m", "loss_db")


def read_keyword_table(path: Path, *needed: str) -> tuple[list[str], dict[int, dict[str, str]]]:
    """The header, which must have the needed columns, and each row by its line number.

    A heading such as `Distance (km)` becomes `distance_m`, and its cells are converted. Every
    number can be given to `parse_number`.
    """
    delimiter, lines = read_delimited(path)
    headers = ((i, _keywords(cells)) for i, (_, cells) in enumerate(lines))
    start, columns = next(((i, c) for i, c in headers if set(needed) <= dict(c).keys()), (0, []))
    if not columns:
        raise ValueError(f"it needs the columns {listed(needed)}")
    header = [name for name, _ in columns]
    if len(set(header)) < len(header):
        raise ValueError("two columns have the same name")
    large = [i for i, name in enumerate(header) if may_be_large(name)]
    rows = {}
    for line, cells in with_plain_numbers(lines[start + 1 :], delimiter, large):
        if len(cells) > len(header):
            raise ValueError(f"line {line} has more cells than the header")
        rows[line] = {
            name: cell if factor == 1 else _scaled(cell, factor, line)
            for (name, factor), cell in zip(columns, cells + [""] * len(header), strict=False)
        }
    if not rows:
        raise ValueError("it has no rows")
    return header, rows


def _scaled(cell: str, factor: float, line: int) -> str:
    try:
        return cell and f"{parse_number(cell) * factor:.15g}"
    except ValueError as error:
        raise ValueError(f"line {line}: {error}") from None


def _keywords(headings: list[str]) -> list[tuple[str, float]]:
    """Each column's keyword, and the factor to the keyword's unit."""
    # Tolerance (dB) is tolerance_db, and Time (%) is time_percent.
    own = ["_".join(re.findall(r"\w+", h.casefold().replace("%", " percent"))) for h in headings]
    found = []
    for heading, name in zip(own, map(read_name, headings), strict=True):
        is_other_name = name.role in _ROLES and name.role not in own and not name.doubtful
        factor = unit_factor(name.role, name.unit) if is_other_name and name.unit else None
        found.append((name.role, factor) if factor else (heading, 1))
    return found
