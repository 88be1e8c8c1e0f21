"""The low tail of the losses, from which interference comes: a model's 10 % loss against data."""

import numpy as np
import pandas as pd

from ..analysis.variants import Variant
from ..framework import Array
from ..support.wording import listed
from .errors import TAIL_PERCENT, Rows

_FEWEST_SAMPLES = 20
# An error within this margin counts as right, at the median and in the tail.
_MARGIN_DB = 3


def tail_bias_db(variant: Variant, rows: Rows) -> float:
    """Return the model's 10 % loss minus the measured one, in dB.

    For single samples it is the amount by which the model's 10 % loss must be lowered for 10 % of
    the samples to lie below it. For bins it is the mean difference from `p10_db`, over the bins
    that have one. It is NaN if the model has no shadowing deviation or the data show no tail.
    """
    predicted_db = rows.predict_p10_db(variant)
    if np.isnan(predicted_db).any():
        return np.nan
    weights = np.ones(rows.loss_db.size) if rows.weights is None else rows.weights
    if rows.p10_db is not None:
        known = ~np.isnan(rows.p10_db)
        if not known.any():
            return np.nan
        return float(np.average((predicted_db - rows.p10_db)[known], weights=weights[known]))
    if rows.loss_db.size < _FEWEST_SAMPLES:
        return np.nan
    return -_low_quantile(rows.loss_db - predicted_db, rows.censored, weights, TAIL_PERCENT / 100)


def _low_quantile(values: Array, censored: Array, weights: Array, share: float) -> float:
    """Return the value below which `share` of the weight lies, by the Kaplan-Meier estimate.

    A censored value is a lower bound, so its weight passes to the values above it. The result is
    NaN if too much is censored for the share to be reached.
    """
    # Sorting is the slow step, and the lowest values nearly always hold the answer.
    for limit in (np.quantile(values[:: 1 + values.size // 10_000], 2 * share), np.inf):
        lowest = np.flatnonzero(values <= limit)
        order = lowest[np.argsort(values[lowest])]
        weight = weights[order]
        weight_from_here = weights.sum() - weight.cumsum() + weight
        share_above = np.cumprod(np.where(censored[order], 1, 1 - weight / weight_from_here))
        reached = np.flatnonzero(share_above <= 1 - share + 1e-9)
        if reached.size:
            return float(values[order[reached[0]]])
    return np.nan


def unsafe_models_note(table: pd.DataFrame) -> list[str]:
    """Name the models of a ranking that are right at the median and too high in the tail."""
    unsafe = table[(table["bias_db"].abs() <= _MARGIN_DB) & (table["tail_bias_db"] > _MARGIN_DB)]
    if unsafe.empty:
        return []
    return [
        f"Unsafe for a sharing study, since the bias is within {_MARGIN_DB} dB but the "
        f"{TAIL_PERCENT} % loss is more than {_MARGIN_DB} dB too high: {listed(unsafe['label'])}."
    ]
