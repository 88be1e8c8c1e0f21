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
from .censoring import censoring_warning, floors_db
from .errors import Errors, Rows, is_binned, require_columns
from .groups import groups_in, names_of, scores_by
from .options import MeasurementWarning, option
from .tail import tail_bias_db, unsafe_models_note
from .uplinks import base_station_first, uplink_warning

BLOCKS = 20
RESAMPLES = 2000
_INTERVAL_PERCENT = (2.5, 97.5)
_PROGRESS_FROM_ROWS = 250_000
_FEW_ROWS_OF_A_SITE = 10


class Scores(NamedTuple):
    """The table, best first; its variants in the same order; and the rows that were scored."""

    table: pd.DataFrame
    variants: list[Variant]
    data: pd.DataFrame
    notes: list[str]
    warnings: list[str]


class HasRows(Protocol):
    """A campaign."""

    @property
    def rows(self) -> pd.DataFrame: ...


def score(
    data: pd.DataFrame | HasRows,
    models: AnyModel | Iterable[AnyModel] | None = None,
    *,
    environment: str | None = None,
    noise_floor_db: float | None = None,
    average_m: float | None = None,
    seed: int = 0,
    by: str | None = None,
) -> pd.DataFrame:
    """Rank models on measurements or a campaign by RMSE. A positive bias means too much loss.

    Every variant that applies to the environment is scored, of all models or of `models`. Each
    site counts once, however many rows it has; `by="site"` or `by="cell"` ranks within each. The
    95 % intervals come from a block bootstrap, so the rows must be in the order of the route.
    `ties_with_best` marks the models that cannot be told from the first, as `attrs["notes"]` says.
    """
    rows = data if isinstance(data, pd.DataFrame) else data.rows
    scores = rank_models(prepared(rows, noise_floor_db, average_m), models, environment, seed)
    warn_anew(scores.warnings, data)
    if by is None:
        return scores.table
    table = scores_by(scores.data, scores.variants, by)
    table.attrs["notes"] = [note for note in scores.notes if " is left out: " in note]
    return table


def warn_anew(messages: Iterable[str], data: pd.DataFrame | HasRows) -> None:
    """Warn the caller's caller, unless a campaign's own warnings have said it already."""
    said = () if isinstance(data, pd.DataFrame) else getattr(data, "warnings", ())
    for message in (message for message in messages if message not in said):
        warnings.warn(message, MeasurementWarning, stacklevel=3)


def prepared(
    data: pd.DataFrame, noise_floor_db: float | None = None, average_m: float | None = None
) -> pd.DataFrame:
    if data.empty:
        raise ValueError("the measurements have no rows")
    for name in ("distance_m", "loss_db"):
        if name not in data:
            raise ValueError(f"the measurements have no column {name}")
        values = read_number(name, data[name], POSITIVE)[0]
        data = data if data[name].dtype == float else data.assign(**{name: values})
    if is_binned(data) and (noise_floor_db is not None or average_m is not None):
        raise ValueError("binned measurements can be neither censored nor averaged")
    if noise_floor_db is not None:
        floor_db = read_number("noise_floor_db", noise_floor_db, POSITIVE)[0]
        data = data.assign(noise_floor_db=floors_db(data, floor_db))
    return base_station_first(data if average_m is None else local_means(data, average_m))


def data_warnings(data: pd.DataFrame) -> list[str]:
    """What the user must know of rows from `prepared`, whatever is done with them."""
    found = [censoring_warning(data), uplink_warning(data)]
    if "site" in groups_in(data) and not is_binned(data):
        sizes = data["site"].value_counts(dropna=False)
        sizes = sizes[sizes > 0]
        few = sizes[(sizes < _FEW_ROWS_OF_A_SITE) & (sizes < sizes.max() / _FEW_ROWS_OF_A_SITE)]
        if len(few):
            found.append(
                f"each site counts once, even with fewer than {_FEW_ROWS_OF_A_SITE} rows, as at "
                f"{listed(map(repr, few.index[:5]))}: {option('site')} selects the others"
            )
    return list(filter(None, found))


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
    """A model without options stands for its variants in the environment, if that is known.

    One with options takes from the environment those that it leaves open and that are not in doubt.
    """
    variant = as_variant(given)
    if environment is None:
        with contextlib.suppress(ValueError):
            environment = environment_of(data)
    if not environment:
        return [variant]
    declared, own = variants_for(environment, [Variant(variant.model)]), variant.options
    if not own and not isinstance(given, Variant):
        return variants_for(environment, [variant]) or [variant]
    ways = [each.options for each in declared]
    fitting = [way for way in ways if all(np.all(own.get(k, v) == v) for k, v in way.items())]
    first = fitting[0] if fitting else {}
    agreed = {k: v for k, v in first.items() if all(way.get(k) == v for way in fitting)}
    changed = {
        k: v for k, v in agreed.items() if k not in own and v != variant.model.keywords[k].default
    }
    return [Variant(variant, **changed) if changed else variant]


def rank_models(
    data: pd.DataFrame,
    models: AnyModel | Iterable[AnyModel] | None = None,
    environment: str | None = None,
    seed: int = 0,
    progress: Callable[[str], None] = lambda text: None,
) -> Scores:
    by_environment = ("environment",) if models is None and environment is None else ()
    require_columns(data, GEOMETRY + by_environment, "scoring")
    data = base_station_first(data)
    if models is None:
        variants = variants_for(environment or environment_of(data))
    else:
        given = models if isinstance(models, Iterable) and not isinstance(models, str) else [models]
        variants = told_apart(v for each in given for v in candidates(each, data, environment))
    rows = Rows(data)
    with_intervals = not is_binned(data) and len(data) >= BLOCKS
    starts = np.arange(BLOCKS) * len(data) // BLOCKS
    counts = np.random.default_rng(seed).multinomial(BLOCKS, [1 / BLOCKS] * BLOCKS, RESAMPLES)

    entries, notes = [], []
    for number, variant in enumerate(variants, start=1):
        if len(data) >= _PROGRESS_FROM_ROWS:
            progress(f"scoring {number}/{len(variants)}: {variant.label}")
        try:
            errors = Errors.of(variant, rows)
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
    table["tail_bias_db"] = [tail_bias_db(variant, rows) for _, variant, _ in entries]
    notes = _verdicts(table, data) + unsafe_models_note(table) + notes
    if "site" in groups_in(data):
        notes.append(f"Each of the {data['site'].nunique(dropna=False)} sites counts once.")
    if count := np.count_nonzero(rows.censored):
        notes.append(f"{counted(count, 'row')} at the noise floor count as lower bounds.")
    notes += _not_for_the_environment(variants, data, environment)
    table.attrs["notes"] = notes
    return Scores(
        table,
        [variant for _, variant, _ in entries],
        data,
        notes,
        data_warnings(data),
    )


def _not_for_the_environment(
    variants: list[Variant], data: pd.DataFrame, environment: str | None
) -> list[str]:
    """A note on the models whose own options, or whose defaults, are for other surroundings."""
    try:
        environment = (environment or environment_of(data)).casefold()
    except ValueError:
        return []

    def is_for_it(variant: Variant) -> bool:
        own = {name: each.default for name, each in variant.model.keywords.items()}
        own |= variant.options
        ways = variant.model.environments.get(environment, ())
        return any(all(np.all(own[k] == v) for k, v in way.items()) for way in ways)

    others = [each.label for each in variants if each.model.environments and not is_for_it(each)]
    note = f"Scored as named, though not meant for the {environment} environment: {listed(others)}."
    return [note] if others else []


def _row(variant: Variant, errors: Errors, binned: bool) -> dict[str, Any]:
    bias_db, deviation_db, rmse_db, in_range_percent = errors.statistics
    return {
        **names_of(variant),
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
