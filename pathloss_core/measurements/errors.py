"""A model's errors on measurements, which may be single samples or distance bins."""

import contextlib
from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..analysis.variants import GEOMETRY, Variant
from ..framework import Array
from .censoring import CensoredFit, expected_magnitude, observed
from .options import options_named

LINK_SETTINGS = ("frequency_mhz", "tx_height_m", "rx_height_m")
TAIL_PERCENT = 10
_ROWS_OF_A_PART = 5000

# For each model that was run over terrain: `loss_db`, `in_range` and `p10_db` of every row.
Predictions = Mapping[Variant, pd.DataFrame]
NO_PREDICTIONS: Predictions = MappingProxyType({})


class Statistics(NamedTuple):
    """A model's errors. A positive bias means that it predicts more loss than was measured."""

    bias_db: float
    deviation_db: float
    rmse_db: float
    in_range_percent: float

    def as_row(self) -> dict[str, float]:
        """Return the statistics under the headings of a report's table."""
        headings = ("Bias (dB)", "Deviation (dB)", "RMSE (dB)", "In range (%)")
        return dict(zip(headings, self, strict=True))


def is_binned(data: pd.DataFrame) -> bool:
    """Whether each row holds the statistics of a distance bin, and not a single sample."""
    return "samples" in data and "std_db" in data


def require_columns(data: pd.DataFrame, names: tuple[str, ...], purpose: str) -> None:
    """Raise ValueError, naming the options to give, if a column is absent or has gaps."""
    if missing := [name for name in names if name not in data or data[name].isna().any()]:
        raise ValueError(
            f"{purpose} needs what the measurements lack: give {options_named(missing)}"
        )


def link_settings(data: pd.DataFrame) -> dict[str, Array]:
    """Return the rows' frequency, distance and heights. A constant becomes a scalar, for speed."""
    columns = {name: data[name].to_numpy() for name in GEOMETRY if name in data}
    return {
        name: values[0] if name != "distance_m" and values.min() == values.max() else values
        for name, values in columns.items()
    }


def row_weights(data: pd.DataFrame) -> Array:
    """Return each row's weight, with a mean of 1, or None if all rows count alike.

    A bin weighs as much as its samples, and every site has the same total weight.
    """
    weights = data["samples"].to_numpy(float) if is_binned(data) else None
    if "site" in data and (sites := pd.factorize(data["site"], use_na_sentinel=False)[0]).any():
        weights = (1 if weights is None else weights) / np.bincount(sites, weights)[sites]
    return None if weights is None else weights / weights.mean()


class Rows:
    """What scoring needs of the measurements, worked out once for all models."""

    def __init__(self, data: pd.DataFrame, over_terrain: Predictions = NO_PREDICTIONS) -> None:
        self._over_terrain = over_terrain
        self.loss_db, self.censored = observed(data)
        self.link, self.weights = link_settings(data), row_weights(data)
        self.within_db2 = self.mean(data["std_db"].to_numpy() ** 2) if is_binned(data) else 0.0
        # The measured 10 % loss of each bin, NaN where it is unknown. Single samples have none.
        self.p10_db: Array = None
        if is_binned(data):
            self.p10_db = data.reindex(columns=["p10_db"])["p10_db"].to_numpy(float)
        self._parts = _parts_by_setting(data, self.link)

    def mean(self, values: Array) -> float:
        """Return the weighted mean of one value for each row."""
        return float(values.mean() if self.weights is None else values @ self.weights / values.size)

    def predict(self, variant: Variant) -> tuple[Array, Array]:
        """Return the model's loss for each row in dB, and whether the row is within its ranges."""
        if (known := self._over_terrain.get(variant)) is not None:
            return known["loss_db"].to_numpy(), known["in_range"].to_numpy()
        if not self._parts:
            return variant.evaluate(**self.link)
        losses_db, valid = zip(*(variant.evaluate(**link) for _, link in self._parts), strict=True)
        in_range = np.concatenate(valid)
        if in_range.any() and not in_range.all():  # equal values need no sorting
            in_range = in_range[self._row_order]
        return np.concatenate(losses_db)[self._row_order], in_range

    def predict_p10_db(self, variant: Variant) -> Array:
        """Return the model's 10 % loss for each row in dB, or NaN if it has none."""
        if (known := self._over_terrain.get(variant)) is not None:
            return known["p10_db"].to_numpy()
        if not self._parts:
            return model_p10_db(variant, self.link)
        parts_db = [model_p10_db(variant, link) for _, link in self._parts]
        return np.concatenate(parts_db)[self._row_order]

    @cached_property
    def _row_order(self) -> Array:
        """The indices that put the results of the parts back into the order of the rows."""
        back = np.empty(self.loss_db.size, np.intp)
        back[np.concatenate([where for where, _ in self._parts])] = np.arange(back.size)
        return back


def model_p10_db(variant: Variant, link: Mapping[str, Any]) -> Array:
    """Return the loss that is not exceeded at 10 % of locations, or NaN if the model has none."""
    if variant.model.has_percentile:
        # A model may publish no deviation for these options, or they may fix the percentage.
        with contextlib.suppress(ValueError):
            return variant.model.quiet_percentile(TAIL_PERCENT, **{**link, **variant.options})
    return np.full(np.shape(link["distance_m"]), np.nan)


def _parts_by_setting(data: pd.DataFrame, link: dict[str, Array]) -> list[tuple[Array, Any]]:
    """Group the rows by frequency and heights, since a model is faster with single numbers.

    Return each group's row numbers and link, or [] if the groups are too small to gain anything.
    """
    varying = [name for name, values in link.items() if name != "distance_m" and np.ndim(values)]
    if not varying or len(data) < _ROWS_OF_A_PART:
        return []
    groups = data.groupby(varying, dropna=False, sort=False)
    if groups.ngroups > len(data) / _ROWS_OF_A_PART:
        return []
    geometry = data[list(link)]
    return [(where, link_settings(geometry.iloc[where])) for where in groups.indices.values()]


class Errors:
    """Prediction minus measurement for each row. At the noise floor that is an upper bound."""

    def __init__(self, predicted_db: Array, data: pd.DataFrame | Rows, valid: Array = True) -> None:
        self._rows = rows = data if isinstance(data, Rows) else Rows(data)
        self.error_db, self.censored = predicted_db - rows.loss_db, rows.censored
        self._valid = np.broadcast_to(valid, rows.loss_db.shape)

    @classmethod
    def of(cls, variant: Variant, data: pd.DataFrame | Rows) -> "Errors":
        """Evaluate the model on the rows, and return its errors."""
        rows = data if isinstance(data, Rows) else Rows(data)
        loss_db, valid = rows.predict(variant)
        return cls(loss_db, rows, valid)

    @cached_property
    def _fit(self) -> CensoredFit:
        design = np.ones((self.error_db.size, 1))
        return CensoredFit(design, -self.error_db, self.censored, self._rows.weights)

    @cached_property
    def statistics(self) -> Statistics:
        """The weighted statistics. For bins, the deviation includes the spread within them."""
        mean = self._rows.mean
        if self.censored.any():
            bias_db, variance_db2 = -self._fit.coefficients[0], self._fit.sigma**2
        else:
            bias_db = mean(self.error_db)
            variance_db2 = mean((self.error_db - bias_db) ** 2) + self._rows.within_db2
        return Statistics(
            float(bias_db),
            float(np.sqrt(variance_db2)),
            float(np.sqrt(variance_db2 + bias_db**2)),
            100.0 if self._valid.all() else 100 * mean(self._valid),
        )

    def mean_absolute_db(self) -> float:
        """Return the mean absolute error in dB. A censored row counts with its expected value."""
        sizes_db = np.abs(self.error_db)
        if self.censored.any():
            bias_db, deviation_db, *_ = self.statistics
            bounds_db = self.error_db[self.censored]
            sizes_db[self.censored] = expected_magnitude(bounds_db, bias_db, deviation_db)
        return self._rows.mean(sizes_db)

    def resampled(self, block_starts: Array, counts: Array) -> tuple[Array, Array]:
        """Return the bias and the RMSE of each resample of a block bootstrap.

        A row of `counts` says how often each block of rows is drawn in one resample.
        """
        if self.censored.any():  # to first order: a full fit for each resample would take minutes
            shifts = (counts - 1) @ self._fit.influence(block_starts)
            bias_db = self.statistics.bias_db - shifts[:, 0]
            return bias_db, np.hypot(bias_db, self.statistics.deviation_db + shifts[:, 1])
        if (weights := self._rows.weights) is None:
            weighted_db, sizes = self.error_db, np.diff(block_starts, append=self.error_db.size)
        else:
            weighted_db, sizes = self.error_db * weights, np.add.reduceat(weights, block_starts)
        sums, squares = (
            counts @ np.add.reduceat(each, block_starts) / (counts @ sizes)
            for each in (weighted_db, weighted_db * self.error_db)
        )
        return sums, np.sqrt(squares)


def model_statistics(variant: Variant, data: pd.DataFrame) -> Statistics:
    """Return one model's bias, deviation, RMSE and share in range on the measurements."""
    return Errors.of(variant, data).statistics
