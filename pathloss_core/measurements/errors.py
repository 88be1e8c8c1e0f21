"""A model's errors on measurements. Single samples and distance bins take the same path."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .._wording import listed
from ..model import Array
from ..variants import GEOMETRY, Variant


class Errors(NamedTuple):
    """Model minus measurement for each row, and whether the model is in range there."""

    error_db: Array
    valid: Array


class Statistics(NamedTuple):
    """A positive bias means that the model predicts more loss than was measured."""

    bias_db: float
    deviation_db: float
    rmse_db: float
    in_range_percent: float

    def as_row(self) -> dict[str, float]:
        headings = ("Bias (dB)", "Deviation (dB)", "RMSE (dB)", "In range (%)")
        return dict(zip(headings, self, strict=True))


def link_settings(data: pd.DataFrame) -> dict[str, Array]:
    """The geometry of each row. A constant column becomes a scalar, which evaluates faster."""
    if missing := [name for name in GEOMETRY if name not in data]:
        raise ValueError(f"scoring needs {listed(missing)}, which the measurements do not give")
    columns = {name: data[name].to_numpy() for name in GEOMETRY}
    return {
        name: values[0] if name != "distance_m" and values.min() == values.max() else values
        for name, values in columns.items()
    }


def model_errors(variant: Variant, data: pd.DataFrame) -> Errors:
    loss_db, valid = variant.evaluate(**link_settings(data))
    return Errors(loss_db - data["loss_db"].to_numpy(), valid)


def statistics(errors: Errors, data: pd.DataFrame) -> Statistics:
    """Rows that are bins count by their `samples`, and add the spread within them (`std_db`)."""
    binned = "samples" in data and "std_db" in data
    weights = data["samples"].to_numpy() if binned else None
    within_db2 = np.average(data["std_db"] ** 2, weights=weights) if binned else 0
    bias_db = np.average(errors.error_db, weights=weights)
    variance_db2 = np.average((errors.error_db - bias_db) ** 2, weights=weights) + within_db2
    return Statistics(
        float(bias_db),
        float(np.sqrt(variance_db2)),
        float(np.sqrt(variance_db2 + bias_db**2)),
        100 * float(np.average(errors.valid, weights=weights)),
    )


def model_statistics(variant: Variant, data: pd.DataFrame) -> Statistics:
    return statistics(model_errors(variant, data), data)
