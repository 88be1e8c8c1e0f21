"""Comparing a model with a table whose left-hand columns are its keywords."""

import functools
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..framework import Array, Model
from ..measurements.reader.keyword_tables import read_keyword_table
from ..models.catalogue import find_model
from ..support.numerals import parse_number
from ..support.textfiles import is_number
from ..support.wording import listed
from .printed import recover_constant
from .results import TableResult
from .sources import source_of
from .terrain import named_profile

# Over a smooth earth the reference programs find the horizons on a finite profile, and we do not.
# That moves the ducting term most.
_EXTRA_TOLERANCE = {("p452", "ducting_db"): 0.01}

# pycraf computes the gases by the approximate method. Tables from before the `gases` keyword
# cannot say so, and their `source` stands in for it.
_IMPLIED_KEYWORDS = {("p452", "pycraf"): {"gases": "approximate"}}

# Columns that hold a name, though not one of a model's choices.
_NAMES = {"quantity", "profile"}

Row = dict[str, str]
read_table = read_keyword_table
_parsed = functools.lru_cache(maxsize=32_768)(parse_number)  # cells repeat, and so do runs


class Layout(NamedTuple):
    """A kind of reference table: the names of its result columns, and how to compute them."""

    expected: str
    tolerance: str
    compute: Callable[[Model[...], dict[str, Any]], dict[str, Array]]
    subject: str = ""  # what is compared, if not the loss


def _losses(model: Model[...], keywords: dict[str, Any]) -> dict[str, Array]:
    """Compute the loss, its terms and any shadowing deviation, without warnings."""
    # Some rows lie out of range on purpose, to test the arithmetic.
    results = {**model.quiet_terms(**keywords), "loss_db": model.evaluate(**keywords).loss_db}
    if model.has_sigma:
        results["sigma_db"] = model.quiet_sigma(**keywords)
    return results


def _probabilities(model: Model[...], keywords: dict[str, Any]) -> dict[str, Array]:
    if not model.has_los_probability:
        raise ValueError(f"{model.name} has no LOS probability")
    return {"probability": model.los_probability(**keywords)}


LAYOUTS = {
    "loss": Layout("loss_db", "tolerance_db", _losses),
    "terrain": Layout("loss_db", "tolerance_db", _losses),
    "figures": Layout("loss_db", "tolerance_db", _losses),
    "los_probability": Layout("probability", "tolerance", _probabilities, "LOS probability"),
    "printed": Layout(
        "value", "tolerance", lambda m, k: {"value": recover_constant(m, **k)}, "constants"
    ),
}


def model_name(path: Path) -> str:
    """Return the model's name from that of a table, MODEL.csv or MODEL--TAG.csv."""
    return path.stem.split("--")[0].casefold()


def check_table(path: Path, kind: str = "") -> TableResult:
    """Compare every row. A table that cannot be evaluated is a failed result, not an exception.

    `kind` is one of the layouts, if the table's folder is not named after it.
    """
    kind = kind or path.parent.name
    name = f"{kind}/{path.name}"
    try:
        return _compare(name, path, LAYOUTS[kind])
    except (ValueError, TypeError, OSError) as error:
        return TableResult(name, path, model_name(path), problem=str(error))


class _Row(NamedTuple):
    keywords: dict[str, Any]
    expected: dict[str, str]
    tolerance: float
    source: str


@functools.lru_cache(maxsize=128)
def _read(path: Path, content: bytes, model: Model[...], layout: Layout) -> dict[int, _Row]:
    """Read a table's rows, by line number.

    The result is cached, as a study reads the same tables for each run. `content` is an argument
    only so that an edited file is read again.
    """
    header, rows = read_table(path, layout.expected, layout.tolerance)
    columns = [c for c in header if c not in (layout.tolerance, "source")]
    left = columns[: columns.index(layout.expected)]
    inputs = [c for c in columns if c in left or c in model.keywords or c in _NAMES]
    outputs = [c for c in columns if c not in inputs]
    read = {}
    for line, row in rows.items():
        if (tolerance := _number(row, layout.tolerance, line)) < 0:
            raise ValueError(f"line {line}: the tolerance is negative")
        expected = {c: row[c] for c in outputs if row[c] or c == layout.expected}
        source = " ".join(row.get("source", "").split()) or "not stated"
        implied = _IMPLIED_KEYWORDS.get((model.name, source), {})
        keywords = implied | _keywords(model, inputs, row, line)
        read[line] = _Row(keywords, expected, tolerance, source)
    return read


def _compare(name: str, path: Path, layout: Layout) -> TableResult:
    """Compute every row of a table, and compare each result column with it."""
    model = find_model(model_name(path))
    rows = _read(path, path.read_bytes(), model, layout)
    given = {line: dict(row.keywords) for line, row in rows.items()}
    computed = _compute(model, layout, given, path)

    misses, skipped = [], set()
    for line, row in rows.items():
        for column, cell in row.expected.items():
            if column not in computed[line]:
                skipped.add(column)
                continue
            allowed = row.tolerance + _EXTRA_TOLERANCE.get((model.name, column), 0)
            if not abs(computed[line][column] - _number(row.expected, column, line)) <= allowed:
                misses.append(
                    f"line {line}: {column} is {computed[line][column]:.6f}, "
                    f"expected {cell} within {allowed:g}"
                )
    expected = np.array([_number(row.expected, layout.expected, n) for n, row in rows.items()])
    sources = [row.source for row in rows.values()]
    return TableResult(
        name,
        path,
        model.name,
        sources=tuple(dict.fromkeys(sources)),
        errors=np.array([computed[line][layout.expected] for line in rows]) - expected,
        tolerances=np.array([row.tolerance for row in rows.values()]),
        misses=tuple(misses),
        remark=f"{name}: {model.name} has no term {listed(sorted(skipped))}" if skipped else "",
        title=_title(model, layout, list(given.values())),
        inputs=tuple(given.values()),
        expected=expected,
        row_sources=tuple(map(source_of, sources)),
    )


def _title(model: Model[...], layout: Layout, rows: list[dict[str, Any]]) -> str:
    """Name the model, with the choices that all rows share."""
    shared = {
        name: value
        for name, value in rows[0].items()
        if name in _choices(model) and all(row.get(name) == value for row in rows)
    }
    words = choices_in_words(model, shared)
    return ", ".join(filter(None, [model.title, words, layout.subject]))


def choices_in_words(model: Model[...], choices: dict[str, Any]) -> str:
    """Write choices as a phrase, such as 'urban high rise, NLOS, edition 13'."""
    words = []
    for name, value in choices.items():
        # A name says what it is. A letter, a number or a switch needs its keyword.
        if name == "gases":
            words.append(f"{value} gases")
        elif isinstance(value, str) and len(value) > 1:
            words.append(value)
        elif value is True:
            words.append(name)
        elif value is not False and value is not None:
            words.append(f"{name} {value}")
    return ", ".join(words).replace("_", " ").replace("nlos", "NLOS")


def _number(row: Row, column: str, line: int) -> float:
    try:
        return _parsed(row[column])
    except ValueError as error:
        raise ValueError(f"line {line}, {column}: {error}") from None


def _choices(model: Model[...]) -> set[str]:
    return {name for name, keyword in model.keywords.items() if keyword.choices}


def _keywords(model: Model[...], inputs: list[str], row: Row, line: int) -> dict[str, Any]:
    """Convert a row's input cells to keywords. An empty cell leaves its keyword out."""
    keywords: dict[str, Any] = {}
    choices = _choices(model)
    for column in (c for c in inputs if row[c]):
        cell = row[column]
        if column in choices:
            choice = parse_number(cell) if is_number(cell) else cell
            keywords[column] = model.keywords[column].read_choice(choice)
        else:
            keywords[column] = cell if column in _NAMES else _number(row, column, line)
    return keywords


def _compute(
    model: Model[...], layout: Layout, rows: dict[int, dict[str, Any]], path: Path
) -> dict[int, dict[str, float]]:
    """Compute each row's results. Rows with the same choices and empty cells share one call."""
    choices = _choices(model) | _NAMES
    groups = defaultdict(list)
    for line, row in rows.items():
        groups[tuple((c, row[c] if c in choices else None) for c in row)].append(line)

    computed = {}
    for group, lines in groups.items():
        keywords: dict[str, Any] = {
            c: v if c in choices else [rows[line][c] for line in lines] for c, v in group
        }
        if "profile" in keywords:
            keywords["profile"] = named_profile(path, keywords["profile"])
        results = layout.compute(model, keywords)
        columns = {name: np.broadcast_to(values, len(lines)) for name, values in results.items()}
        for i, line in enumerate(lines):
            computed[line] = {name: values[i] for name, values in columns.items()}
    return computed
