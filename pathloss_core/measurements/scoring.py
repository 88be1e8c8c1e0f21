"""Ranking models on measurements, with intervals that allow for correlation along the route."""

import contextlib
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd

from ..analysis.naming import as_variant, with_unique_labels
from ..analysis.variants import ALL_ENVIRONMENTS, GEOMETRY, AnyModel, Variant, variants_for
from ..framework import Array, Evidence
from ..framework.inputs import POSITIVE, read_number
from ..models.p452 import p452
from ..models.p452_terrain import p452_terrain
from ..support.wording import counted, listed
from ..terrain.ground import Elevation
from .averaging import local_means
from .censoring import censoring_warning, floors_db
from .errors import NO_PREDICTIONS, Errors, Predictions, Rows, is_binned, require_columns
from .groups import groups_in, names_of, scores_by
from .options import MeasurementWarning, option
from .over_terrain import TERRAIN_MODELS, Terrain, follow_paths, open_terrain, terrain_warnings
from .tail import tail_bias_db, unsafe_models_note
from .uplinks import base_station_first, uplink_warning

BLOCKS = 20
RESAMPLES = 2000
_INTERVAL_PERCENT = (2.5, 97.5)
_PROGRESS_FROM_ROWS = 250_000
_FEW_ROWS_OF_A_SITE = 10


class Scores(NamedTuple):
    """A ranking, best first, with its variants in the same order and the rows that were scored."""

    table: pd.DataFrame
    variants: list[Variant]
    data: pd.DataFrame
    notes: list[str]
    warnings: list[str]
    over_terrain: Predictions = NO_PREDICTIONS
    left_out: Sequence[str] = ()  # those of the notes that say why a model could not be scored


class HasRows(Protocol):
    """A campaign, or anything else that holds measurements in `rows`."""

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
    elevation: "Elevation | None" = None,
    effective_height: bool = False,
    progress: bool | None = None,
    **terrain_keywords: Any,
) -> pd.DataFrame:
    """Rank models by their root-mean-square error (RMSE) on measurements.

    An error is the model's loss minus the measured one, so a positive bias means too much loss and
    too little interference. Each site counts once, however many rows it has.

    Parameters
    ----------
    data : pandas.DataFrame or Campaign
        Measurements from `read_measurements`, in the order of the route, or a campaign.
    models : model, variant or name, or a list of them, optional
        The models to rank. One without options stands for all its variants in the environment.
        The default is the whole catalogue, with P.1812 and P.452 over terrain if there is
        `elevation`.
    environment : str, optional
        "urban", "suburban", "rural", "microcell" or "indoor". The default is that of the data.
    noise_floor_db : float, optional
        Losses from here up, in dB, are taken as lower bounds. The default is that of the data.
    average_m : float, optional
        First average the samples to local means over this length, in m.
    seed : int, default 0
        The seed of the block bootstrap that gives the intervals.
    by : {"site", "cell"}, optional
        Rank the models within each site or cell, without intervals.
    elevation : path, list of paths, or Ground, optional
        Elevation files. Each row then gets its own profile, from `tx_lat` and `tx_lon` to `rx_lat`
        and `rx_lon`. A row that has none is left out for every model, with a warning.
    effective_height : bool, default False
        Give the models that take no profile the base station's height above the ground at each
        receiver, but no less than its height above its own ground. It needs `elevation`.
    progress : bool, optional
        Whether to show a progress bar while profiles are cut. By default a terminal shows one.
    **terrain_keywords
        Those of `Ground`, such as `step_m`, `clutter_height_m`, `land_cover` and `water`.

    Returns
    -------
    pandas.DataFrame
        One row for each variant, best first. `attrs["notes"]` has remarks in words, such as which
        models could not be scored. The columns are:

        - `model`, `options`, `label` and `evidence`, which describe the variant;
        - `bias_db`, `deviation_db`, `rmse_db`, and for single samples `mae_db`;
        - `in_range_percent`, the share of samples for which the model's `valid` is true;
        - for 20 samples or more, the 95 % intervals `bias_low_db`, `bias_high_db`, `rmse_low_db`
          and `rmse_high_db`, and `ties_with_best`;
        - `tail_bias_db`, the model's 10 % loss minus the measured one. It is NaN for a model
          without a shadowing deviation.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> ranking = pl.score(pl.synthetic_drive(), [pl.free_space, pl.extended_hata])
    >>> ranking.label.tolist()
    ['Extended Hata suburban', 'Free space']
    """
    terrain = open_terrain(elevation, effective_height, progress, terrain_keywords)
    rows = prepared(rows_of(data), noise_floor_db, average_m)
    scores = rank_models(rows, models, environment, seed, terrain=terrain)
    issue_warnings(scores.warnings, data)
    if by is None:
        return scores.table
    table = scores_by(scores.data, scores.variants, by, scores.over_terrain)
    table.attrs["notes"] = list(scores.left_out)
    return table


def rows_of(data: pd.DataFrame | HasRows) -> pd.DataFrame:
    """Return the rows of a campaign, or the DataFrame itself."""
    return data if isinstance(data, pd.DataFrame) else data.rows


def issue_warnings(messages: Iterable[str], data: pd.DataFrame | HasRows) -> None:
    """Issue each message as a MeasurementWarning, unless the campaign's own warnings have it."""
    known = () if isinstance(data, pd.DataFrame) else getattr(data, "warnings", ())
    for message in (message for message in messages if message not in known):
        warnings.warn(message, MeasurementWarning, stacklevel=3)


def prepared(
    data: pd.DataFrame, noise_floor_db: float | None = None, average_m: float | None = None
) -> pd.DataFrame:
    """Check the measurements, and apply the noise floor and the averaging.

    In an uplink the two heights are swapped, so that `tx_height_m` is always the base station's.
    """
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
    """Warn of censoring, uplinks and sites with very few rows, in rows from `prepared`."""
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
    """Return the one environment of the measurements. Raise ValueError if there is not just one."""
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
    """Return the variants that a named model stands for in the measurements' environment.

    A model without options stands for all the variants that it declares for the environment. For
    one with options, those that the user did not set come from the environment, unless it allows
    more than one value.
    """
    variant = as_variant(given, over_terrain=True)
    if environment is None:
        with contextlib.suppress(ValueError):
            environment = environment_of(data)
    if not environment:
        return [variant]
    declared, own = variants_for(environment, [Variant(variant.model)]), variant.options
    if not own and not isinstance(given, Variant):
        return variants_for(environment, [variant]) or [variant]
    option_sets = [each.options for each in declared]
    fitting = [s for s in option_sets if all(np.all(own.get(k, v) == v) for k, v in s.items())]
    first = fitting[0] if fitting else {}
    agreed = {k: v for k, v in first.items() if all(each.get(k) == v for each in fitting)}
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
    terrain: Terrain | None = None,
) -> Scores:
    """Rank the models as `score` does, and return the warnings instead of issuing them.

    `data` must come from `prepared`. For a large file, `progress` is called with a line of text
    before each model.
    """
    by_environment = ("environment",) if models is None and environment is None else ()
    require_columns(data, GEOMETRY + by_environment, "scoring")
    if models is None:
        variants = variants_for(environment or environment_of(data))
        if terrain:
            variants += map(Variant, TERRAIN_MODELS)
    else:
        given = models if isinstance(models, Iterable) and not isinstance(models, str) else [models]
        named = (variant for each in given for variant in candidates(each, data, environment))
        variants = with_unique_labels(named)
    paths = follow_paths(base_station_first(data), variants, terrain)
    data, rows = paths.data, Rows(paths.data, paths.predictions)
    with_intervals = not is_binned(data) and len(data) >= BLOCKS
    starts = np.arange(BLOCKS) * len(data) // BLOCKS
    counts = np.random.default_rng(seed).multinomial(BLOCKS, [1 / BLOCKS] * BLOCKS, RESAMPLES)

    entries, refusals = [], dict(paths.refusals)
    for number, variant in enumerate((v for v in variants if v not in refusals), start=1):
        if len(data) >= _PROGRESS_FROM_ROWS:
            progress(f"scoring {number}/{len(variants)}: {variant.label}")
        try:
            errors = Errors.of(variant, rows)
            row = _row(variant, errors, binned=is_binned(data))
        except ValueError as error:
            refusals[variant] = str(error)
            continue
        entries.append((row, variant, errors.resampled(starts, counts) if with_intervals else None))
    left_out = [f"{each.label} is left out: {reason}." for each, reason in refusals.items()]
    if not entries:
        raise ValueError(f"no model can be scored. {' '.join(left_out[:1])}")

    entries.sort(key=lambda entry: round(entry[0]["rmse_db"], 8))
    best = entries[0][2]
    table = pd.DataFrame([{**row, **_intervals(resampled, best)} for row, _, resampled in entries])
    table["tail_bias_db"] = [tail_bias_db(variant, rows) for _, variant, _ in entries]
    notes = _verdicts(table, data) + unsafe_models_note(table) + left_out
    if "site" in groups_in(data):
        notes.append(f"Each of the {data['site'].nunique(dropna=False)} sites counts once.")
    if count := np.count_nonzero(rows.censored):
        notes.append(f"{counted(count, 'row')} at the noise floor count as lower bounds.")
    notes += _not_for_the_environment(variants, data, environment)
    if terrain and terrain.effective_height:
        notes.append("The models that take no profile were given each row's effective height.")
    if {p452.name, p452_terrain.name} <= set(table["model"]):
        notes.append(f"{p452.title} assumes a smooth Earth, unlike {p452_terrain.title}.")
    table.attrs["notes"] = notes
    ranked = [variant for _, variant, _ in entries]
    messages = [*data_warnings(data), *paths.warnings, *terrain_warnings(variants, terrain)]
    return Scores(table, ranked, data, notes, messages, paths.predictions, left_out)


def _not_for_the_environment(
    variants: list[Variant], data: pd.DataFrame, environment: str | None
) -> list[str]:
    """Return a note that names the models whose options are meant for another environment."""
    try:
        environment = (environment or environment_of(data)).casefold()
    except ValueError:
        return []

    def is_for_it(variant: Variant) -> bool:
        own = {name: each.default for name, each in variant.model.keywords.items()}
        own |= variant.options
        option_sets = variant.model.environments.get(environment, ())
        return any(all(np.all(own[k] == v) for k, v in each.items()) for each in option_sets)

    others = [each.label for each in variants if each.model.environments and not is_for_it(each)]
    note = f"Scored as named, though not meant for the {environment} environment: {listed(others)}."
    return [note] if others else []


def _row(variant: Variant, errors: Errors, binned: bool) -> dict[str, Any]:
    """Return one model's row of the ranking, without its intervals."""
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
    """Return a model's 95 % intervals, and whether it ties with the best model.

    `resampled` and `best` each hold the bias and the RMSE of every bootstrap resample.
    """
    if resampled is None:
        return {}
    columns: dict[str, Any] = {}
    for name, values_db in zip(("bias", "rmse"), resampled, strict=True):
        low_db, high_db = np.percentile(values_db, _INTERVAL_PERCENT)
        columns |= {f"{name}_low_db": low_db, f"{name}_high_db": high_db}
    # Both models meet the same resamples, so their difference is better known than either score.
    least_gap_db = np.percentile(resampled[1] - best[1], _INTERVAL_PERCENT[0])
    return {**columns, "ties_with_best": bool(least_gap_db <= 1e-9)}


def _verdicts(table: pd.DataFrame, data: pd.DataFrame) -> list[str]:
    """Return notes on whether the leader's lead is significant, and on how far to trust it."""
    best, notes = table.iloc[0], []
    if "ties_with_best" not in table:
        count = counted(len(data), "bin" if is_binned(data) else "row")
        notes = [f"With {count} there are no intervals, so close scores cannot be told apart."]
    elif (leaders := table[table["ties_with_best"]]["label"]).size > 1:
        notes = [f"These leaders cannot be told apart at 95 %: {listed(leaders)}."]
    elif len(table) > 1:
        notes = [f"{best['label']} errs less than every other model scored, at 95 %."]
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
