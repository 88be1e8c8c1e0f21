"""Fitting a formula to measurements, and testing it on stretches that were left out of the fit."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..analysis import laws
from ..analysis.calibrated import CalibratedModel, Record, base_fields
from ..analysis.variants import AnyModel, Variant
from ..framework import Array
from ..support.wording import length, listed
from ..terrain.ground import Elevation
from .censoring import CensoredFit, observed
from .errors import LINK_SETTINGS, Errors, is_binned, link_settings, require_columns, row_weights
from .options import option
from .over_terrain import (
    Paths,
    Terrain,
    follow_paths,
    open_terrain,
    terrain_settings,
    terrain_warnings,
)
from .scoring import HasRows, candidates, data_warnings, issue_warnings, prepared, rows_of
from .uplinks import base_station_first

STRETCHES = 5
# The middle 90 % of the distances must span this ratio, or shadowing decides the exponent.
LEAST_SPAN = 3
_LEAST_SPAN_OF_A_SLOPE = 2  # on each side of a breakpoint
_FEWEST_ROWS = 20
_BREAKPOINTS_TRIED, _BREAKPOINT_SEARCH_ROWS = 40, 10_000


def calibrate(
    data: pd.DataFrame | HasRows,
    law: laws.Law = "log_distance",
    *,
    model: AnyModel | None = None,
    noise_floor_db: float | None = None,
    average_m: float | None = None,
    elevation: "Elevation | None" = None,
    effective_height: bool = False,
    progress: bool | None = None,
    **terrain_keywords: Any,
) -> CalibratedModel:
    """Fit a formula to measurements, or correct a model with them.

    The fit is by least squares, or by maximum likelihood if there is a noise floor. Each site
    counts once, however many rows it has.

    Parameters
    ----------
    data : pandas.DataFrame or Campaign
        At least 20 single samples, in the order of the route.
    law : str, default "log_distance"
        The formula to fit. "log_distance", "close_in" and "dual_slope" stand alone. "offset" and
        "offset_slope" correct `model`.
    model : model, variant or name, optional
        The model to correct. If it takes a terrain profile, as `p1812` does, so does the result.
    noise_floor_db, average_m : float, optional
        As in `score`.
    elevation, effective_height, progress, **terrain_keywords
        As in `score`. The result remembers them, and `score` warns if it is given others.

    Returns
    -------
    CalibratedModel
        A model like any other. Its `held_out_rmse_db`, from leaving out each fifth of the route in
        turn, is the error to expect on another route in the same area.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> fit = pl.calibrate(pl.synthetic_drive(), "log_distance")
    >>> round(fit.parameters["exponent"], 1)
    3.5
    """
    terrain = open_terrain(elevation, effective_height, progress, terrain_keywords)
    rows = prepared(rows_of(data), noise_floor_db, average_m)
    base = None if model is None else candidates(model, rows)[0]
    fitted, messages = fit_with_warnings(rows, law, base, terrain)
    issue_warnings(messages, data)
    return fitted


class _Fit(NamedTuple):
    coefficients: Array
    breakpoint_m: float | None
    sigma_db: float
    cost: float


@dataclass(frozen=True)
class _Problem:
    """The measured losses minus the formula's fixed part, to which its coefficients are fitted."""

    law: str
    distance_m: Array
    target_db: Array
    censored: Array
    weights: Array

    def part(self, rows: Array) -> "_Problem":
        columns = (self.distance_m, self.target_db, self.censored, self.weights)
        return _Problem(self.law, *(column[rows] for column in columns))

    def design(self, breakpoint_m: float | None) -> Array:
        return np.column_stack(laws.terms(self.law, self.distance_m, breakpoint_m))

    def span_m(self) -> Array:
        """Return the ends of the middle 90 % of the uncensored distances."""
        return np.percentile(self.distance_m[~self.censored], [5, 95])

    def fit(self, breakpoints_m: Array) -> _Fit:
        """Fit the coefficients. A dual slope takes the best of these breakpoints."""
        if self.law != "dual_slope":
            return self._fit_at(None)
        some = self.part(slice(None, None, 1 + self.distance_m.size // _BREAKPOINT_SEARCH_ROWS))
        return self._fit_at(min(breakpoints_m, key=lambda each: round(some._fit_at(each).cost, 9)))

    def _fit_at(self, breakpoint_m: float | None) -> _Fit:
        design = self.design(breakpoint_m)
        if self.censored.any():
            found = CensoredFit(design, self.target_db, self.censored, self.weights)
            return _Fit(found.coefficients, breakpoint_m, found.sigma, found.cost)
        scale = np.sqrt(self.weights)
        coefficients = np.linalg.lstsq(design * scale[:, np.newaxis], self.target_db * scale)[0]
        squares_db2 = (self.target_db - design @ coefficients) ** 2
        sigma_db = float(np.sqrt(np.average(squares_db2, weights=self.weights)))
        return _Fit(coefficients, breakpoint_m, sigma_db, sigma_db)

    def predict(self, fit: _Fit) -> Array:
        return self.design(fit.breakpoint_m) @ fit.coefficients


def fit_with_warnings(
    data: pd.DataFrame, law: laws.Law, base: Variant | None, terrain: Terrain | None = None
) -> tuple[CalibratedModel, list[str]]:
    """Fit as `calibrate` does, and return the warnings instead of issuing them.

    `data` must come from `prepared`.
    """
    _check_request(data, law, base)
    if terrain and base is None:
        raise ValueError(
            f"the law {law} does not use the terrain: leave out {option('elevation')}, or correct "
            f"a model such as p1812 with the law {listed(laws.CORRECTIONS, 'or')}"
        )
    bases = [base] if base else []
    paths = follow_paths(base_station_first(data), bases, terrain)
    for reason in paths.refusals.values():
        raise ValueError(reason)
    _check_request(paths.data, law, base)  # Too few rows may have a profile.
    fitted = _fit_law(paths, law, base, terrain_settings(base, terrain))
    return fitted, [*data_warnings(paths.data), *paths.warnings, *terrain_warnings(bases, terrain)]


def _fit_law(
    paths: Paths, law: laws.Law, base: Variant | None, settings: dict[str, str]
) -> CalibratedModel:
    """Fit the formula to all rows, and again without each fifth of them for the held-out error."""
    data = paths.data
    link = link_settings(data.dropna(axis="columns"))
    reference_mhz = None
    if law in ("log_distance", "dual_slope") and "frequency_mhz" in link:
        reference_mhz = float(np.median(link["frequency_mhz"]))
    if base is not None and base in paths.predictions:
        fixed_db = paths.predictions[base]["loss_db"].to_numpy()
        link["distance_m"] = data["path_length_m"].to_numpy()  # A profile's length is the distance.
    else:
        fixed_db = laws.fixed_part_db(law, base, reference_mhz, link)
    loss_db, censored = observed(data)
    weights = np.ones(len(data)) if (by_site := row_weights(data)) is None else by_site
    problem = _Problem(law, link["distance_m"], loss_db - fixed_db, censored, weights)
    breakpoints_m = _check_span(problem)
    fit = problem.fit(breakpoints_m)

    stretch = np.arange(len(data)) * STRETCHES // len(data)
    held_out_db = [
        problem.part(stretch == each).predict(problem.part(stretch != each).fit(breakpoints_m))
        for each in range(STRETCHES)
    ]
    parameters = dict(zip(laws.LAWS[law][1], fit.coefficients, strict=True))
    link["distance_m"] = link["distance_m"][~censored]  # Censored rows do not extend the range.
    record = Record(
        law=law,
        parameters=parameters | ({"breakpoint_m": fit.breakpoint_m} if fit.breakpoint_m else {}),
        **(base_fields(base, link, settings) if base else {}),
        reference_mhz=reference_mhz,
        ranges={name: (np.min(values), np.max(values)) for name, values in link.items()},
        sigma_db=fit.sigma_db,
        rmse_db=Errors(fixed_db + problem.predict(fit), data).statistics.rmse_db,
        held_out_rmse_db=Errors(fixed_db + np.concatenate(held_out_db), data).statistics.rmse_db,
        rows=len(data),
        data_name=data.attrs.get("name", "unnamed measurements"),
    )
    return CalibratedModel(record, base if record.base_losses_db else None)


def _check_request(data: pd.DataFrame, law: str, base: Variant | None) -> None:
    """Raise ValueError if this formula cannot be fitted to these rows with this base model."""
    if law not in laws.LAWS:
        raise ValueError(f"law={law!r} is not allowed: it must be {listed(laws.LAWS, 'or')}")
    if (law in laws.CORRECTIONS) != (base is not None):
        raise ValueError(
            f"the laws {listed(laws.CORRECTIONS)} need a model to correct, and the others take none"
        )
    if is_binned(data) or len(data) < _FEWEST_ROWS:
        raise ValueError(f"calibration needs at least {_FEWEST_ROWS} single samples")
    require_columns(data, settings_needed(law), f"the law {law}")


def settings_needed(law: str) -> tuple[str, ...]:
    """Return the columns that a formula needs besides the distance and the loss."""
    if law in laws.CORRECTIONS:
        return LINK_SETTINGS
    return ("frequency_mhz",) if law == "close_in" else ()


def _check_span(problem: _Problem) -> Array:
    """Raise if the distances span too little to fit a slope. Return the breakpoints to try."""
    near_m, far_m = problem.span_m()
    needed = {"offset": 1, "dual_slope": _LEAST_SPAN_OF_A_SLOPE**2}.get(problem.law, LEAST_SPAN)
    if far_m < needed * near_m:
        raise ValueError(
            f"the distances span too little for the law {problem.law}: 90 % of them lie between "
            f"{length(near_m)} and {length(far_m)}, and it needs a ratio of {needed}; the law "
            "offset does not"
        )
    return np.geomspace(
        near_m * _LEAST_SPAN_OF_A_SLOPE, far_m / _LEAST_SPAN_OF_A_SLOPE, _BREAKPOINTS_TRIED
    )
