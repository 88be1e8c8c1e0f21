"""Reading a user's table of inputs and losses into the keywords of a model."""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ...analysis.variants import Variant
from ...framework.inputs import Keyword
from ...measurements.reader.keyword_tables import keyword_for
from ...support.numerals import parse_number
from ...support.textfiles import is_number
from ...support.wording import listed
from ...tables import Table, read_table

# What `vectors_for` adds, and what is computed anew.
_OUR_COLUMNS = ("in_range", "reference_db")


def read_cases(
    source: pd.DataFrame | str | os.PathLike[str], variant: Variant, reading: Mapping[str, Any]
) -> tuple[pd.DataFrame, list[str]]:
    """Return the model's keywords and `loss_db` for each line, and the names of unused columns."""
    keywords = variant.model.keywords
    table = _as_table(source, list(keywords), reading)
    cases = pd.DataFrame(index=pd.Index(table.rows, name="line"))
    for name in (name for name in keywords if name in table.names):
        if keywords[name].choices:
            cells = [_choice(keywords[name], row[name], line) for line, row in table.rows.items()]
            cases[name] = pd.Series(cells, cases.index, dtype=object)
        else:
            cases[name] = table.numbers(name)

    for name, value in variant.options.items():
        if name in cases and len(others := cases[name].dropna().loc[lambda cell: cell != value]):  # noqa: B023
            raise ValueError(
                f"line {others.index[0]} has {name}={others.iloc[0]}, but {name}={value} was "
                "given for all rows: leave out the option, or those rows"
            )
        cases[name] = value
    unused = [name for name in table.names if name not in (*keywords, "loss_db", *_OUR_COLUMNS)]
    if missing := [name for name, each in keywords.items() if each.required and name not in cases]:
        found = f" Its other columns are {listed(unused)}." if unused else ""
        raise ValueError(
            f"it has no {listed(missing)}: head a column with the name and its unit, or give a "
            f"constant, as in {missing[0]}=VALUE (--{missing[0].replace('_', '-')} VALUE).{found}"
        )
    return cases.assign(loss_db=table.numbers("loss_db")), unused


def _as_table(
    source: pd.DataFrame | str | os.PathLike[str], names: list[str], reading: Mapping[str, Any]
) -> Table:
    if not isinstance(source, pd.DataFrame):
        return read_table(source, ["loss_db"], optional=names, synonym=keyword_for, **reading)
    if reading:
        raise ValueError(f"{listed(reading)} applies only to a file")
    # As a file, a DataFrame gets the same headings and units understood.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        source.to_csv(path, index=any(source.index.names), encoding="utf-8")
        return _as_table(path, names, {"delimiter": ",", "decimal": ".", "encoding": "utf-8"})


def _choice(keyword: Keyword, cell: str, line: int) -> Any:
    if not cell:
        return None
    if keyword.choices == (False, True) and cell in ("0", "1"):
        return cell == "1"
    try:
        return keyword.read_choice(
            parse_number(cell) if is_number(cell) else cell.replace(" ", "_")
        )
    except ValueError as error:
        raise ValueError(f"line {line}: {error}") from None
