"""Running models over the terrain between each row's base station and its receiver."""

import contextlib
import itertools
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..analysis.variants import Variant, needs_profile
from ..framework import Array, Model
from ..framework.inputs import ANY, read_number
from ..models.catalogue import published_parts
from ..models.p452_terrain import p452_terrain
from ..models.p1812 import p1812
from ..models.profile import Profile, unchecked_profile
from ..support.wording import counted, length, listed, number, suggestion
from ..terrain import great_circle
from ..terrain.ground import (
    TERRAIN_KEYWORDS,
    Elevation,
    Ground,
    GroundWarning,
    describe_gap,
    keywords_of,
    path_profiles,
)
from .errors import LINK_SETTINGS, NO_PREDICTIONS, Predictions, model_p10_db
from .options import option, options_named

TERRAIN_MODELS: tuple[Model[...], ...] = (p1812, p452_terrain)
_POSITIONS = ["tx_lat", "tx_lon", "rx_lat", "rx_lon"]
_PROFILE_COLUMNS = ("distance_m", "height_m", "clutter_height_m", "zone")
_MOST_PATHS_AT_ONCE, _MOST_POINTS_AT_ONCE = 4000, 100_000
_LOW_ANTENNA_M = 10
_LONGEST_PATH_M = 1_000_000  # A longer one comes from a wrong position, such as 0° N, 0° E.
# The terrain keywords that change the loss so much that a calibration holds for one value only.
_CALIBRATED_KEYWORDS = ("step_m", "clutter_height_m", "land_cover", "land_cover_heights_m")


class Terrain(NamedTuple):
    """The elevation data for scoring, with the options of `score` that say how to use them."""

    ground: Ground
    effective_height: bool = False
    progress: bool | None = None


class Paths(NamedTuple):
    """The rows that can be scored, and what the terrain models predict for them."""

    data: pd.DataFrame
    predictions: Predictions = NO_PREDICTIONS
    refusals: Mapping[Variant, str] = {}  # Why a model could not be run.
    warnings: Sequence[str] = ()


def open_terrain(
    elevation: "Elevation | None",
    effective_height: bool,
    progress: bool | None,
    keywords: Mapping[str, Any],
) -> Terrain | None:
    """Open the elevation files. Without any, refuse the options that would need them."""
    for name in (name for name in keywords if name not in TERRAIN_KEYWORDS):
        raise TypeError(f"there is no keyword {name}.{suggestion(name, TERRAIN_KEYWORDS)}")
    if elevation is not None:
        return Terrain(Ground(elevation, **keywords), effective_height, progress)
    given = [name for name, value in keywords.items() if value not in (None, [], {})]
    if effective_height:
        given.append("effective_height")
    if given:
        raise ValueError(f"give {option('elevation')}, or leave out {options_named(given)}")
    return None


def terrain_settings(variant: Variant | None, terrain: Terrain | None) -> dict[str, str]:
    """Return the terrain options on which this model's losses depend, as text. It may be empty."""
    if terrain is None or variant is None:
        return {}
    if not needs_profile(variant):
        return {"effective_height": "True"} if terrain.effective_height else {}
    settings = {"clutter_height_m": "0"}
    for name, value in keywords_of(terrain.ground).items():
        if name == "land_cover":
            settings[name] = "given"  # Another area has other files.
        elif name == "land_cover_heights_m":
            settings[name] = ",".join(sorted(f"{k}:{number(v)}" for k, v in value.items()))
        elif name in _CALIBRATED_KEYWORDS:
            settings[name] = number(float(read_number(name, value, ANY)[0]))
    return settings


def terrain_warnings(variants: Sequence[Variant], terrain: Terrain | None) -> list[str]:
    """Warn if the terrain is not used, or not as it was when one of the models was calibrated."""

    def in_words(settings: Mapping[str, str]) -> str:
        options = [f"{name}={value}" for name, value in settings.items()]
        return listed(options) if options else "no terrain"

    messages = []
    for variant in variants:
        fitted_with = getattr(variant.model, "terrain", None)  # Only a calibrated model has it.
        now = terrain_settings(variant, terrain)
        if fitted_with is not None and fitted_with != now:
            messages.append(
                f"{variant.label} was calibrated with {in_words(fitted_with)}, and is used here "
                f"with {in_words(now)}: its correction may not hold"
            )
    if terrain and terrain.effective_height and all(map(needs_profile, variants)):
        messages.append(
            f"{option('effective_height')} changes nothing, since every model takes a profile"
        )
    if terrain and not any(terrain_settings(each, terrain) for each in variants):
        messages.append(
            "the elevation files change no loss, since no model takes a profile: name p1812 or "
            f"p452_terrain, or give {option('effective_height')}"
        )
    return messages


def follow_paths(data: pd.DataFrame, variants: Iterable[Variant], terrain: Terrain | None) -> Paths:
    """Cut each row's profile once, and run on it every model that needs one.

    Rows that have no profile are dropped, so that all models are scored on the same rows. The rest
    gain the columns `path_length_m` and `rx_clutter_height_m`. With `terrain.effective_height`,
    their `tx_height_m` becomes the effective height, after the terrain models have been run.
    """
    terrain_variants = [each for each in variants if needs_profile(each)]
    if terrain is None:
        if terrain_variants:
            raise ValueError(
                f"{terrain_variants[0].label} needs the terrain: give {option('elevation')}"
            )
        return Paths(data)

    ends = _path_ends(data)
    length_m, _ = great_circle.course((ends[0], ends[1]), (ends[2], ends[3]))
    link = {name: data[name].to_numpy(float) for name in LINK_SETTINGS} | {"distance_m": length_m}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", GroundWarning)  # They are returned with the others.
        drop_m, clutter_m, results, refusals = _run_models(terrain_variants, link, ends, terrain)

    kept = ~np.isnan(drop_m)
    messages = _dropped_rows(ends, length_m, kept, terrain.ground)
    if not kept.any():
        raise ValueError(f"no row has a terrain profile: {'; '.join(messages)}")
    messages += map(str, terrain.ground.cautions)
    has_low_antenna = (link["rx_height_m"] < _LOW_ANTENNA_M).any()
    is_bare = keywords_of(terrain.ground).keys().isdisjoint({"clutter_height_m", "land_cover"})
    if results and is_bare and has_low_antenna:
        messages.append(
            f"the ground is taken as bare, which understates the loss to an antenna below "
            f"{_LOW_ANTENNA_M} m in built-up or wooded areas: give "
            f"{options_named(['clutter_height_m', 'land_cover'], 'or')}"
        )
    data = data.assign(path_length_m=length_m, rx_clutter_height_m=clutter_m)
    if terrain.effective_height:
        # Higher ground at the receiver could make the height negative, so it is never lowered.
        data["tx_height_m"] = link["tx_height_m"] + np.maximum(drop_m, 0)
    predictions = {
        variant: pd.DataFrame({"loss_db": loss_db, "in_range": valid == 1, "p10_db": p10_db})[kept]
        for variant, (loss_db, valid, p10_db) in results.items()
    }
    return Paths(data[kept], predictions, refusals, messages)


def _run_models(
    variants: Sequence[Variant], link: Mapping[str, Array], ends: Array, terrain: Terrain
) -> tuple[Array, Array, dict[Variant, Array], dict[Variant, str]]:
    """Run the models on every row's profile, in batches so that few are in memory at once.

    Return four things. The first two are arrays in m, with NaN where a row has no profile: how far
    the ground at the base station lies above that at the receiver, and the clutter height at the
    receiver. The third has each model's results from `_predict`. The fourth gives the reason for
    each model that could not be run.
    """
    count = ends.shape[1]
    drop_m, clutter_m = np.full((2, count), np.nan)
    results = {each: np.full((3, count), np.nan) for each in variants}
    refusals, has_tail = {}, dict.fromkeys(variants, True)
    for rows, profiles in _batches(terrain, ends, link["distance_m"]):
        stack = _stacked(profiles)
        drop_m[rows] = stack.height_m[0] - stack.height_m[-1]
        clutter_m[rows] = stack.clutter_height_m[-1]
        own_link = {name: values[rows] for name, values in link.items()}
        for variant in list(results):
            try:
                found = _predict(variant, stack, profiles, own_link, has_tail[variant])
            except ValueError as error:
                refusals[variant] = str(error)
                del results[variant]
            else:
                results[variant][:, rows] = found
                has_tail[variant] = not np.isnan(found[2]).any()
    return drop_m, clutter_m, results, refusals


def _path_ends(data: pd.DataFrame) -> Array:
    """Return the latitude and longitude of the base station, then of the terminal, in four rows."""
    positions = data.reindex(columns=_POSITIONS).to_numpy(float).T
    if np.isnan(positions[2] + positions[3]).all():
        raise ValueError(
            "scoring over terrain needs each receiver's position, rx_lat and rx_lon, and the "
            "measurements have none. If the file has them under other headings, read it with "
            f"{options_named(['lat_column', 'lon_column'])}"
        )
    if np.isnan(positions[0] + positions[1]).all():
        raise ValueError(
            "scoring over terrain needs the transmitter's position: read the measurements with "
            f"{options_named(['tx_lat', 'tx_lon'])}, or with {option('cells')}"
        )
    if "uplink" not in data:
        return positions
    # The heights of an uplink have been swapped, and each antenna must stay in its own place.
    return np.where(data["uplink"].eq(True), positions[[2, 3, 0, 1]], positions)


def _batches(
    terrain: Terrain, ends: Array, length_m: Array
) -> Iterator[tuple[Array, Sequence[Profile]]]:
    """Yield batches of row numbers with their profiles. All in a batch have equally many points."""
    from tqdm import tqdm

    possible = np.flatnonzero(length_m <= _LONGEST_PATH_M)
    order = possible[np.argsort(length_m[possible])]
    hidden = None if terrain.progress is None else not terrain.progress
    profiles = path_profiles(terrain.ground, ends[:, order])
    with_bar = tqdm(profiles, "Profiles", order.size, leave=False, disable=hidden, unit=" rows")
    found = (pair for pair in zip(order, with_bar, strict=True) if pair[1] is not None)
    for points, alike in itertools.groupby(found, lambda pair: pair[1].distance_m.size):
        size = min(_MOST_PATHS_AT_ONCE, _MOST_POINTS_AT_ONCE // points + 1)
        while batch := list(itertools.islice(alike, size)):
            rows, own_profiles = zip(*batch, strict=True)
            yield np.array(rows), own_profiles


def _stacked(profiles: Sequence[Profile]) -> Profile:
    """Join profiles into one with a path in each column, which P.1812 and P.452 take at once."""
    columns = {
        name: np.column_stack([getattr(each, name) for each in profiles])
        for name in _PROFILE_COLUMNS
    }
    latitudes_deg = np.array([each.settings["latitude_deg"] for each in profiles])
    return unchecked_profile(**columns, settings={"latitude_deg": latitudes_deg}, files=())


def _predict(
    variant: Variant,
    stack: Profile,
    profiles: Sequence[Profile],
    link: Mapping[str, Array],
    with_tail: bool,
) -> Array:
    """Return three rows: each path's loss, whether it is in range, and its 10 % loss."""

    def over(profile: Profile, paths: int | slice) -> tuple[Array, ...]:
        keywords = {name: values[paths] for name, values in link.items()} | {"profile": profile}
        loss_db, valid = variant.evaluate(**keywords)
        p10_db = model_p10_db(variant, keywords) if with_tail else np.full_like(loss_db, np.nan)
        return loss_db, valid, p10_db

    if any(model.name in published_parts(variant.model) for model in TERRAIN_MODELS):
        # P.452 refuses a stack where clutter at a terminal shortens the paths.
        with contextlib.suppress(ValueError):
            return np.array(over(stack, slice(None)))
    return np.transpose([over(profile, path) for path, profile in enumerate(profiles)])


def _dropped_rows(ends: Array, length_m: Array, kept: Array, ground: Ground) -> list[str]:
    """Return one message for each reason why rows have no profile."""
    reasons = {
        "a position is missing": np.isnan(ends).any(axis=0),
        "the receiver is at the transmitter's position": length_m < 1,
        f"the two positions are over {length(_LONGEST_PATH_M)} apart": length_m > _LONGEST_PATH_M,
    }
    off_the_files = ~kept & ~np.any(list(reasons.values()), axis=0)
    if off_the_files.any():
        tx_lat, tx_lon, rx_lat, rx_lon = ends[:, off_the_files.argmax()]
        course = great_circle.course((tx_lat, tx_lon), (rx_lat, rx_lon))
        gap = describe_gap(ground, (tx_lat, tx_lon), *course)
        reasons[f"the path leaves the elevation data: {gap}"] = off_the_files
    messages, unexplained = [], ~kept
    for reason, applies in reasons.items():
        if count := np.count_nonzero(applies & unexplained):
            rows = f"{count:,} of {counted(kept.size, 'row')}"
            messages.append(f"scoring leaves out {rows}, because {reason}")
        unexplained &= ~applies
    return messages
