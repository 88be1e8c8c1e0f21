"""Cluster delays, powers and angles, and their rays (D1.1.2 §4.2, steps 5 to 9)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..framework import Array
from . import rays, spreads
from .far_clusters import FAR_LAWS, FarClusters, draw_far_clusters
from .geometry import bearing_deg, wrapped_deg
from .large_scale import LargeScale
from .options import Options
from .scenarios import Condition, Scenario, Statistics, delay_line, statistics

_LONGEST_UNIFORM_DELAY_S = 800e-9
# Number of clusters -> C, which scales the angles to the wanted spread.
_ANGLE_SCALING = {
    4: 0.779,
    5: 0.860,
    8: 1.018,
    10: 1.090,
    11: 1.123,
    12: 1.146,
    14: 1.190,
    15: 1.211,
    16: 1.226,
    20: 1.289,
}


class Kind(NamedTuple):
    """A scenario with its condition. Links that share these are drawn together."""

    scenario: Scenario
    condition: Condition
    b5b_range: int | None = None


@dataclass(frozen=True)
class Clusters:
    """The clusters of several links. Arrays are shaped [link, ...], and angles [end, link, ...]."""

    delays_s: Array
    powers: Array
    k_factor: Array
    split_clusters: Array
    los_deg: Array
    ray_angles_deg: Array
    xpr_db: Array

    def spreads(self) -> Array:
        """The delay spread (s) and both angle spreads (°) of each link, shaped [3, link]."""
        split = rays.is_split(self.split_clusters, self.powers.shape[1])
        weights = rays.ray_powers(self.powers, self.k_factor)
        delays_s = rays.with_direct_ray(rays.ray_delays_s(self.delays_s, split), 0)
        angles_deg = rays.with_direct_ray(self.ray_angles_deg, self.los_deg)
        return np.vstack(
            [
                spreads.delay_spread_s(delays_s, weights),
                spreads.angle_spread_deg(angles_deg, weights),
            ]
        )


def draw_clusters(
    kind: Kind,
    large: LargeScale,
    sites: Array,
    offset_m: Array,
    options: Options,
    rng: np.random.Generator,
) -> Clusters:
    """Draw the clusters and rays. `offset_m` is each mobile's position relative to its site."""
    count, is_los = len(sites), kind.condition == Condition.LOS
    line = delay_line(*kind)
    fixed_pdp = options.fixed_pdp or kind.scenario.is_tabulated
    fixed_angles = options.fixed_angles or kind.scenario.is_tabulated
    far = (
        draw_far_clusters(kind.scenario, sites, offset_m, rng)
        if kind.scenario in FAR_LAWS
        else None
    )
    los_deg = np.array([bearing_deg(offset_m), bearing_deg(-offset_m)])

    if fixed_pdp:
        delays_s, powers, split = (
            np.tile(each, (count, 1)) for each in (line.delays_s, line.powers, line.split)
        )
        k_factor = np.full(count, line.k_factor)
    else:
        k_factor = 10 ** (large.k_db / 10) if is_los else np.zeros(count)
        delays_s, powers = _delays_and_powers(statistics(*kind[:2]), large.spreads[:, :1], far, rng)
        if is_los:
            k_db = large.k_db[:, np.newaxis]
            delays_s = delays_s / (0.7705 - 0.0433 * k_db + 0.0002 * k_db**2 + 0.000017 * k_db**3)
        split = rays.strongest_two(powers)
    if options.delay_step_s:
        delays_s = options.delay_step_s * np.floor(delays_s / options.delay_step_s + 0.5)
    split = split if options.sub_clusters else split[:, :0]

    shape = (*powers.shape, rays.RAYS)
    if fixed_angles:
        centres_deg = line.angles_deg[:, np.newaxis] + los_deg[..., np.newaxis]
        widths_deg, xpr_db = line.spreads_deg[:, np.newaxis], np.full(shape, line.xpr_db)
    else:
        table = statistics(*kind[:2])
        centres_deg = (
            _angles_deg(powers, k_factor, large.spreads[:, 1:].T, is_los, rng)
            + los_deg[..., np.newaxis]
        )
        widths_deg = np.tile(np.reshape(table.cluster_spreads_deg, (2, 1, 1)), powers.shape[1])
        if far is not None:
            centres_deg[..., -2:], widths_deg[..., -2:] = far.bearings_deg, far.spread_deg
        xpr_db = rng.normal(table.xpr_mean_db, table.xpr_sigma_db, shape)

    offsets = np.stack(
        [np.broadcast_to(rays.RAY_OFFSETS, shape), _coupled_offsets(split, shape, rng)]
    )
    ray_angles_deg = wrapped_deg(
        centres_deg[..., np.newaxis] + widths_deg[..., np.newaxis] * offsets
    )
    return Clusters(delays_s, powers, k_factor, split, los_deg, ray_angles_deg, xpr_db)


def _delays_and_powers(
    table: Statistics, spread_s: Array, far: FarClusters | None, rng: np.random.Generator
) -> tuple[Array, Array]:
    shape, r_tau = (len(spread_s), table.clusters), table.delay_scaling
    if r_tau is None:
        delays_s, decay_s = rng.uniform(0, _LONGEST_UNIFORM_DELAY_S, shape), spread_s
    else:
        delays_s, decay_s = (
            r_tau * spread_s * rng.standard_exponential(shape),
            spread_s * r_tau / (r_tau - 1),
        )
    delays_s = np.sort(delays_s) - delays_s.min(axis=1, keepdims=True)
    powers = np.exp(-delays_s / decay_s)
    if far is not None:  # they replace the two latest
        delays_s[:, -2:], powers[:, -2:] = far.delays_s, far.powers
    powers *= 10 ** (-rng.normal(0, table.cluster_shadowing_db, shape) / 10)
    return delays_s, powers / powers.sum(axis=1, keepdims=True)


def _angles_deg(
    powers: Array, k_factor: Array, spreads_deg: Array, is_los: bool, rng: np.random.Generator
) -> Array:
    """Draw the clusters' angles from the direct ray, shaped [end, link, cluster]."""
    scaling: Array = _ANGLE_SCALING[powers.shape[1]]
    with_direct = powers.copy()
    if is_los:
        with_direct[:, 0] += k_factor
        k_db = 10 * np.log10(k_factor)[:, np.newaxis]
        scaling = scaling * (1.1035 - 0.028 * k_db - 0.002 * k_db**2 + 0.0001 * k_db**3)
    spread_deg, shape = spreads_deg[..., np.newaxis], (2, *powers.shape)
    weakness = np.sqrt(-np.log(with_direct / with_direct.max(axis=1, keepdims=True)))
    magnitudes_deg = 2 * (spread_deg / 1.4) * weakness / scaling
    angles_deg = (
        rng.choice([-1, 1], shape) * magnitudes_deg + rng.standard_normal(shape) * spread_deg / 7
    )
    return angles_deg - angles_deg[..., :1] if is_los else angles_deg


def _coupled_offsets(
    split_clusters: Array, shape: tuple[int, ...], rng: np.random.Generator
) -> Array:
    """The arrival offsets, shuffled within each cluster, or within each of its sub-clusters."""
    offsets = rng.permuted(np.broadcast_to(rays.RAY_OFFSETS, shape), axis=-1)
    split = rays.is_split(split_clusters, shape[1])
    shuffled = np.tile(rays.RAY_OFFSETS, (int(split.sum()), 1))
    for part in range(3):
        members = part == rays.SUB_CLUSTER_OF_RAY
        shuffled[:, members] = rng.permuted(shuffled[:, members], axis=-1)
    offsets[split] = shuffled
    return offsets
