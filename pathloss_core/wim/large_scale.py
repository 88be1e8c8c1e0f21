"""The large-scale parameters: correlated with each other, and between mobiles (D1.1.2 §3.3)."""

from typing import NamedTuple

import numpy as np

from ..framework import Array
from .scenarios import LARGE_SCALE, Condition, Scenario, statistics

WAVES = 512
_MOBILES_AT_ONCE = 64


class LargeScale(NamedTuple):
    """The large-scale parameters of several links, with one row for each."""

    spreads: Array  # delay (s), departure (°) and arrival (°)
    shadowing_deviate: Array
    k_db: Array


def gaussian_field(positions_m: Array, decorrelation_m: float, rng: np.random.Generator) -> Array:
    """Unit Gaussians at places on the ground, with the correlation exp(-separation/Δ).

    The field is a sum of plane waves with Rayleigh amplitudes, whose wave vectors are drawn from
    the spectrum of that correlation (a bivariate Cauchy law). Each value is then exactly Gaussian
    and each correlation exact, at a cost that grows only as the number of places.
    """
    wave_vectors = rng.standard_normal((2, WAVES)) / (
        decorrelation_m * np.abs(rng.standard_normal(WAVES))
    )
    amplitudes, phases = rng.rayleigh(size=WAVES) / np.sqrt(WAVES), rng.uniform(0, 2 * np.pi, WAVES)
    parts = np.split(
        positions_m - positions_m[0], range(_MOBILES_AT_ONCE, len(positions_m), _MOBILES_AT_ONCE)
    )
    return np.concatenate([np.cos(part @ wave_vectors + phases) @ amplitudes for part in parts])


def draw_large_scale(
    scenario: Scenario,
    condition: Condition,
    sites: Array,
    mobiles: Array,
    mobile_m: Array,
    rng: np.random.Generator,
) -> LargeScale:
    """Draw the large-scale parameters of links that share a scenario and condition."""
    pairs, first_links, pair_of_link = np.unique(
        np.column_stack([sites, mobiles]), axis=0, return_index=True, return_inverse=True
    )
    deviates = rng.standard_normal((len(pairs), len(LARGE_SCALE)))
    if scenario.is_tabulated:  # there are no random spreads, and no distances to correlate over
        return LargeScale(
            np.zeros((len(sites), 3)), deviates[pair_of_link.ravel(), 3], np.zeros(len(sites))
        )

    table = statistics(scenario, condition)
    _, starts, counts = np.unique(pairs[:, 0], return_index=True, return_counts=True)
    for start, count in zip(starts[counts > 1], counts[counts > 1], strict=True):
        places_m = mobile_m[first_links[start : start + count], :2]
        for column, decorrelation_m in enumerate(table.decorrelation_m):
            deviates[start : start + count, column] = gaussian_field(places_m, decorrelation_m, rng)

    z = (deviates @ table.correlation_root)[pair_of_link.ravel()]
    spreads = 10 ** (table.log_spread_means + table.log_spread_sigmas * z[:, :3])
    return LargeScale(spreads, z[:, 3], table.k_mean_db + table.k_sigma_db * z[:, 4])
