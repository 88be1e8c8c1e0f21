"""Fitting when some losses are known only to be at least the receiver's noise floor."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..framework import Array
from ..support.wording import fixed
from .options import option

_FEWEST_ABOVE_FLOOR = 10
_WARM_START_ROWS = 20_000


class Observed(NamedTuple):
    """The measured losses, limited to the noise floor, and which of them reached that floor."""

    loss_db: Array
    censored: Array


def floors_db(data: pd.DataFrame, floor_db: Array) -> Array:
    """Return the greatest loss that each row could have measured, in dB.

    `floor_db` holds on the antenna's beam. Off the beam, the floor is lower by the pattern's
    attenuation. A row that the file marks as censored has its floor no higher than its own loss.
    """
    own_db = floor_db - np.nan_to_num(np.asarray(data.get("pattern_db", 0.0)))
    if "censored" not in data:
        return own_db
    return np.where(data["censored"].eq(True), np.fmin(own_db, data["loss_db"].to_numpy()), own_db)


def observed(data: pd.DataFrame) -> Observed:
    """Return the losses as scoring takes them. Raise if nearly all are at the noise floor."""
    loss_db = data["loss_db"].to_numpy()
    if "noise_floor_db" not in data:
        return Observed(loss_db, np.zeros(len(data), bool))
    floor_db = data["noise_floor_db"].to_numpy()
    censored = loss_db >= floor_db
    if censored.any() and np.count_nonzero(~censored) < _FEWEST_ABOVE_FLOOR:
        raise ValueError(
            f"fewer than {_FEWEST_ABOVE_FLOOR} rows have less loss than noise_floor_db"
        )
    return Observed(np.where(censored, floor_db, loss_db), censored)


def censoring_warning(data: pd.DataFrame) -> str:
    """Return a warning if the losses look censored although no floor is known, or else ''."""
    if "noise_floor_db" in data or "samples" in data:
        return ""
    loss_db = data["loss_db"].to_numpy()
    advice = f"give {option('noise_floor_db')}, or losses and exponents will come out too low"
    if "censored" in data and data["censored"].any():
        flagged_db = loss_db[data["censored"].to_numpy(bool)]
        return (
            f"the data look censored: {flagged_db.size:,} rows are marked so, from "
            f"{fixed(flagged_db.min())} dB; {advice}"
        )
    # Without a floor the greatest losses are rare. With one they pile up, from all distances.
    top_db = np.percentile(loss_db, 99)
    distances_m = data["distance_m"].to_numpy()[loss_db > top_db - 3]
    at_top = distances_m.size
    just_below = np.count_nonzero(loss_db > top_db - 6) - at_top
    piled_up = at_top >= max(10, 0.05 * loss_db.size, 1.5 * just_below + 3 * at_top**0.5)
    near_m, far_m = np.percentile(distances_m, [10, 90])
    if piled_up and far_m > 1.3 * near_m:
        share = fixed(100 * at_top / loss_db.size, 0)
        return (
            f"the data look censored: {share} % of the losses pile up near {fixed(top_db, 0)} dB; "
            f"{advice}"
        )
    return ""


def _mills(z: Array) -> tuple[Array, Array]:
    """Return log Φ(z) and the inverse Mills ratio φ(z)/Φ(z) of the standard normal distribution."""
    from scipy.special import log_ndtr  # slow to import, and most data have no floor

    log_cdf = log_ndtr(z)
    return log_cdf, np.exp(-0.5 * z * z - 0.5 * np.log(2 * np.pi) - log_cdf)


class CensoredFit:
    """The maximum-likelihood fit of y = design · coefficients + Gaussian noise (a Tobit model).

    Where `censored`, the true y is at least the one given. In Olsen's parameters,
    θ = (coefficients, 1)/σ, the likelihood has a single maximum.
    """

    def __init__(self, design: Array, y: Array, censored: Array, weights: Array = None) -> None:
        """Fit at once. `weights` say how much each row counts, and their mean is 1."""
        from scipy.optimize import minimize

        self._rows, self._censored = np.column_stack([design, -y]), censored
        self._weights = np.ones(len(y)) if weights is None else weights
        seen, seen_weights = np.compress(~censored, self._rows, axis=0), self._weights[~censored]
        self._seen_count, self._seen_moments = seen_weights.sum(), (seen.T * seen_weights) @ seen
        self._bounds = np.compress(censored, self._rows, axis=0)
        self._bound_weights = self._weights[censored]
        self._latest: tuple[bytes, float, Array, Array] = (b"", 0, None, None)

        if (step := len(y) // _WARM_START_ROWS) > 2 and (~censored[::step]).sum() > 100:
            start = CensoredFit(*(e[::step] for e in (design, y, censored, self._weights))).theta
        else:
            coefficients = np.linalg.lstsq(design, y)[0]
            start = np.append(coefficients, 1) / max(np.std(y - design @ coefficients), 1e-3)
        result = minimize(
            lambda theta: self._cost(theta)[0],
            start,
            jac=lambda theta: self._cost(theta)[1],
            hess=lambda theta: self._cost(theta)[2],
            method="trust-exact",
            options={"gtol": 1e-6},
        )
        self.theta: Array = result.x
        self.cost, gradient, self._curvature = self._cost(result.x)
        if not np.abs(gradient).max() < 1e-3:
            raise ValueError("the censored fit does not converge: too few rows are above the floor")
        self.sigma = float(1 / self.theta[-1])
        self.coefficients = self.theta[:-1] * self.sigma

    def _cost(self, theta: Array) -> tuple[float, Array, Array]:
        """Return the negative log-likelihood per row, with its gradient and its Hessian."""
        if self._latest[0] != theta.tobytes():
            precision, z = theta[-1], self._bounds @ theta
            log_cdf, ratio = _mills(z)
            value = 0.5 * theta @ self._seen_moments @ theta - log_cdf @ self._bound_weights
            value -= self._seen_count * np.log(precision) if precision > 0 else -np.inf
            pull = ratio * self._bound_weights
            gradient = self._seen_moments @ theta - pull @ self._bounds
            gradient[-1] -= self._seen_count / precision
            curvature = self._seen_moments + (self._bounds.T * (pull * (z + ratio))) @ self._bounds
            curvature[-1, -1] += self._seen_count / precision**2
            count = len(self._rows)
            self._latest = (theta.tobytes(), value / count, gradient / count, curvature / count)
        return self._latest[1:]

    def influence(self, block_starts: Array) -> Array:
        """Return how far the coefficients and σ would move if a block of rows counted twice.

        The result has one row for each block, and is exact to first order.
        """
        z = self._rows @ self.theta
        pull = -z
        pull[self._censored] = _mills(z[self._censored])[1]
        scores = np.add.reduceat(self._rows * (pull * self._weights)[:, np.newaxis], block_starts)
        scores[:, -1] += np.add.reduceat(self._weights * ~self._censored, block_starts) * self.sigma
        steps = np.linalg.solve(self._curvature, scores.T).T / len(z)
        return self.sigma * np.column_stack(
            [steps[:, :-1] - steps[:, -1:] * self.coefficients, -steps[:, -1] * self.sigma]
        )


def expected_magnitude(upper: Array, mean: float, sigma: float) -> Array:
    """Return the expected size of a Gaussian error that is known only to be at most `upper`."""
    log_all, ratio_all = _mills((upper - mean) / sigma)
    log_negative, ratio_negative = _mills((np.minimum(upper, 0) - mean) / sigma)
    negative_part = (mean - sigma * ratio_negative) * np.exp(log_negative - log_all)
    return mean - sigma * ratio_all - 2 * negative_part
