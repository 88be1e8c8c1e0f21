"""Ranking models on measurements, with intervals that allow for correlation along the route."""

import contextlib
import warnings
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd

from ..analysis.naming import as_variant, told_apart
from ..analysis.variants import ALL_ENVIRONMENTS, GEOMETRY, AnyModel, Variant, variants_for
from ..framework import Array, Evidence
from ..framework.inputs import POSITIVE, read_number
from ..support.wording import counted, listed
from .averaging import local_means
from .censoring import censoring_warning, observed
from .errors import Errors, is_binned, require_columns
from .options import MeasurementWarning, option

BLOCKS = 20
RESAMPLES = 2000
_INTERVAL_PERCENT = (2.5, 97.5)
_PROGRESS_FROM_ROWS = 250_000


class Scores(NamedTuple):
    """The table, best first; its variants in the same order; and the rows that were scored."""

    table: pd.DataFrame
    variants: list[Variant]
    data: pd.DataFrame
    notes: list[str]
    warnings: list[str]


class _HasRows(Protocol):
    """A campaign."""

    @property
    def rows(self) -> pd.DataFrame: ...


def score(
    data: pd.DataFrame | _HasRows,
    models: AnyModel | Iterable[AnyModel] | None = None,
    *,
    environment: str | None = None,
    noise_floor_db: float | None = None,
    average_m: float | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """Rank models on measurements or a campaign by RMSE. A positive bias means too much loss.

    Every variant that applies to the environment is scored, of all models or of `models`. The
    95 % intervals come from a block bootstrap, so
    the rows must be in the order of the route. `ties_with_best`
    marks the models that cannot be told apart from the first, as `attrs["notes"]` says.
    """
    rows = data if isinstance(data, pd.DataFrame) else data.rows
    data = prepared(rows, noise_floor_db, average_m)
    scores = rank_models(data, models, environment, seed)
    for message in scores.warnings:
        warnings.warn(message, MeasurementWarning, stacklevel=2)
    return scores.table


def prepared(
    data: pd.DataFrame, noise_floor_db: float | None = None, average_m: float | None = None
) -> pd.DataFrame:
    if data.empty:
        raise ValueError("the measurements have no rows")
    for name in ("distance_m", "loss_db"):
        if name not in data:
            raise ValueError(f"the measurements have no column {name}")
        read_number(name, data[name], POSITIVE)
    if is_binned(data) and (noise_floor_db is not None or average_m is not None):
        raise ValueError("binned measurements can be neither censored nor averaged")
    if noise_floor_db is not None:
        data = data.assign(
            noise_floor_db=read_number("noise_floor_db", noise_floor_db, POSITIVE)[0]
        )
    return data if average_m is None else local_means(data, average_m)


def environment_of(data: pd.DataFrame) -> str:
    found = list(data["environment"].unique()) if "environment" in data else []
    if len(found) == 1 and found[0] in ALL_ENVIRONMENTS:
        return found[0]
    stated = f" (the file has {listed(map(repr, found[:5]))})" if found else ""
    raise ValueError(
        f"scoring needs one environment{stated}: give {option('environment')}, "
        f"{listed(ALL_ENVIRONMENTS, 'or')}"
    )


def candidates(
    given: AnyModel, data: pd.DataFrame, environment: str | None = None
) -> list[Variant]:
    """A model without options stands for its variants in the environment, if that is known."""
    variant = as_variant(given)
    if variant.options or isinstance(given, Variant):
        return [variant]
    if environment is None:
        with contextlib.suppress(ValueError):
            environment = environment_of(data)
    return (variants_for(environment, [variant]) if environment else []) or [variant]


def rank_models(
    data: pd.DataFrame,
    models: AnyModel | Iterable[AnyModel] | None = None,
    environment: str | None = None,
    seed: int = 0,
    progress: Callable[[str], None] = lambda text: None,
) -> Scores:
    by_environment = ("environment",) if models is None and environment is None else ()
    require_columns(data, GEOMETRY + by_environment, "scoring")
    if models is None:
        variants = variants_for(environment or environment_of(data))
    else:
        given = models if isinstance(models, Iterable) and not isinstance(models, str) else [models]
        variants = told_apart(v for each in given for v in candidates(each, data, environment))
    censored = observed(data).censored
    with_intervals = not is_binned(data) and len(data) >= BLOCKS
    starts = np.arange(BLOCKS) * len(data) // BLOCKS
    counts = np.random.default_rng(seed).multinomial(BLOCKS, [1 / BLOCKS] * BLOCKS, RESAMPLES)

    entries, notes = [], []
    for number, variant in enumerate(variants, start=1):
        if len(data) >= _PROGRESS_FROM_ROWS:
            progress(f"scoring {number}/{len(variants)}: {variant.label}")
        try:
            errors = Errors.of(variant, data)
            row = _row(variant, errors, binned=is_binned(data))
        except ValueError as error:
            notes.append(f"{variant.label} is left out: {error}.")
            continue
        entries.append((row, variant, errors.resampled(starts, counts) if with_intervals else None))
    if not entries:
        raise ValueError(f"no model can be scored. {' '.join(notes[:1])}")

    entries.sort(key=lambda entry: round(entry[0]["rmse_db"], 8))
    best = entries[0][2]
    table = pd.DataFrame([{**row, **_intervals(resampled, best)} for row, _, resampled in entries])
    notes = _verdicts(table, data) + notes
    if censored.any():
        notes.append(
            f"{counted(int(censored.sum()), 'row')} at the noise floor count as lower bounds."
        )
    table.attrs["notes"] = notes
    return Scores(
        table,
        [variant for _, variant, _ in entries],
        data,
        notes,
        list(filter(None, [censoring_warning(data)])),
    )


def _row(variant: Variant, errors: Errors, binned: bool) -> dict[str, Any]:
    bias_db, deviation_db, rmse_db, in_range_percent = errors.statistics
    return {
        "model": variant.model.name,
        "options": str(variant).partition(" ")[2],
        "label": variant.label,
        "bias_db": bias_db,
        "deviation_db": deviation_db,
        "rmse_db": rmse_db,
        **({} if binned else {"mae_db": errors.mean_absolute_db()}),
        "in_range_percent": in_range_percent,
        "evidence": str(variant.evidence),
    }


def _intervals(resampled: tuple[Array, Array] | None, best: Array) -> dict[str, Any]:
    if resampled is None:
        return {}
    columns: dict[str, Any] = {}
    for name, values_db in zip(("bias", "rmse"), resampled, strict=True):
        columns[f"{name}_low_db"], columns[f"{name}_high_db"] = np.percentile(
            values_db, _INTERVAL_PERCENT
        )
    # Both models meet the same resamples, so their difference is better known than either score.
    columns["ties_with_best"] = bool(
        np.percentile(resampled[1] - best[1], _INTERVAL_PERCENT[0]) <= 1e-9
    )
    return columns


def _verdicts(table: pd.DataFrame, data: pd.DataFrame) -> list[str]:
    best = table.iloc[0]
    if "ties_with_best" not in table:
        count = counted(len(data), "bin" if is_binned(data) else "row")
        notes = [f"With {count} there are no intervals, so close scores cannot be told apart."]
    elif (leaders := table[table["ties_with_best"]]["label"]).size > 1:
        notes = [f"These leaders cannot be told apart at 95 %: {listed(leaders)}."]
    else:
        notes = [f"{best['label']} errs less than every other model scored, at 95 %."] * (
            len(table) > 1
        )
    if best["evidence"] == Evidence.UNCONFIRMED:
        notes.append(
            f"The formula of {best['label']} is unconfirmed: its score does not recommend it."
        )
    if best["in_range_percent"] < 100:
        notes.append(
            f"{best['label']} is extrapolated for {100 - best['in_range_percent']:.3g} % of the "
            "samples."
        )
    return notes
