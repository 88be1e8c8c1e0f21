"""A model's errors on measurements. Single samples and distance bins take the same path."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..analysis.variants import GEOMETRY, Variant
from ..framework import Array
from ..support.wording import listed
from .censoring import CensoredFit, expected_magnitude, observed
from .options import option


class Statistics(NamedTuple):
    """A positive bias means that the model predicts more loss than was measured."""

    bias_db: float
    deviation_db: float
    rmse_db: float
    in_range_percent: float

    def as_row(self) -> dict[str, float]:
        headings = ("Bias (dB)", "Deviation (dB)", "RMSE (dB)", "In range (%)")
        return dict(zip(headings, self, strict=True))


def is_binned(data: pd.DataFrame) -> bool:
    return "samples" in data and "std_db" in data


def require_columns(data: pd.DataFrame, names: tuple[str, ...], purpose: str) -> None:
    if missing := [name for name in names if name not in data or data[name].isna().any()]:
        raise ValueError(
            f"{purpose} needs what the measurements lack: give {listed(map(option, missing))}"
        )


def link_settings(data: pd.DataFrame) -> dict[str, Array]:
    """The geometry of each row. A constant column becomes a scalar, which evaluates faster."""
    columns = {name: data[name].to_numpy() for name in GEOMETRY if name in data}
    return {
        name: values[0] if name != "distance_m" and values.min() == values.max() else values
        for name, values in columns.items()
    }


class Errors:
    """Prediction minus measurement for each row. At the noise floor that is an upper bound."""

    def __init__(self, predicted_db: Array, data: pd.DataFrame, valid: Array = True) -> None:
        loss_db, self.censored = observed(data)
        self.error_db, self._data = predicted_db - loss_db, data
        self._valid = np.broadcast_to(valid, loss_db.shape)

    @classmethod
    def of(cls, variant: Variant, data: pd.DataFrame) -> "Errors":
        loss_db, valid = variant.evaluate(**link_settings(data))
        return cls(loss_db, data, valid)

    @cached_property
    def _fit(self) -> CensoredFit:
        return CensoredFit(np.ones((self.error_db.size, 1)), -self.error_db, self.censored)

    @cached_property
    def statistics(self) -> Statistics:
        """Bins count by their `samples`, and add the spread within them (`std_db`)."""
        binned = is_binned(self._data)
        weights = self._data["samples"].to_numpy() if binned else None
        if self.censored.any():
            bias_db, variance_db2 = -self._fit.coefficients[0], self._fit.sigma**2
        else:
            bias_db = np.average(self.error_db, weights=weights)
            within_db2 = self._data["std_db"].to_numpy() ** 2 if binned else 0
            variance_db2 = np.average((self.error_db - bias_db) ** 2 + within_db2, weights=weights)
        return Statistics(
            float(bias_db),
            float(np.sqrt(variance_db2)),
            float(np.sqrt(variance_db2 + bias_db**2)),
            100 * float(np.average(self._valid, weights=weights)),
        )

    def mean_absolute_db(self) -> float:
        """A censored row counts with the error that is to be expected of it."""
        total_db = np.abs(self.error_db).sum(where=~self.censored)
        if self.censored.any():
            bias_db, deviation_db, *_ = self.statistics
            total_db += expected_magnitude(
                self.error_db[self.censored], bias_db, deviation_db
            ).sum()
        return float(total_db / self.error_db.size)

    def resampled(self, block_starts: Array, counts: Array) -> tuple[Array, Array]:
        """Bias and RMSE when each block is counted as often as each row of `counts` says."""
        if self.censored.any():  # to first order: a full fit for each resample would take minutes
            shifts = (counts - 1) @ self._fit.influence(block_starts)
            bias_db = self.statistics.bias_db - shifts[:, 0]
            return bias_db, np.hypot(bias_db, self.statistics.deviation_db + shifts[:, 1])
        sizes = counts @ np.diff(block_starts, append=self.error_db.size)
        sums, squares = (
            counts @ np.add.reduceat(e, block_starts) for e in (self.error_db, self.error_db**2)
        )
        return sums / sizes, np.sqrt(squares / sizes)


def model_statistics(variant: Variant, data: pd.DataFrame) -> Statistics:
    return Errors.of(variant, data).statistics
