"""Many independent links of one kind, without their coefficients: for statistics."""

from typing import NamedTuple

import numpy as np

from ..framework import Array
from .clusters import Kind, draw_clusters
from .large_scale import draw_large_scale
from .options import Options

_LINKS_AT_ONCE = 250


class Ensemble(NamedTuple):
    spreads: Array  # [delay (ns), departure (°) or arrival (°), link]
    k_factor: Array
    xpr_db: Array  # of one ray of each link


def draw_ensemble(
    kind: Kind, count: int, distance_m: float, options: Options, rng: np.random.Generator
) -> Ensemble:
    """Draw independent links of one kind. Each has a base station of its own."""
    parts = []
    for start in range(0, count, _LINKS_AT_ONCE):
        own = np.arange(min(_LINKS_AT_ONCE, count - start))
        offset_m = np.tile([0, distance_m, 0], (own.size, 1))
        large = draw_large_scale(kind.scenario, kind.condition, own, own, offset_m, rng)
        clusters = draw_clusters(kind, large, own, offset_m, options, rng)
        parts.append(
            (clusters.spreads() * [[1e9], [1], [1]], clusters.k_factor, clusters.xpr_db[:, 0, 0])
        )
    return Ensemble(*(np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)))
