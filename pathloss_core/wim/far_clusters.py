"""The two far clusters of the bad-urban scenarios B2 and C3."""

from typing import NamedTuple

import numpy as np

from ..framework import Array
from ..models.free_space import SPEED_OF_LIGHT_M_S
from .geometry import bearing_deg
from .scenarios import Scenario

_SCATTERERS = 5


class FarLaw(NamedTuple):
    radii_m: tuple[float, float]
    attenuation_db_per_us: float
    spread_deg: float


FAR_LAWS = {Scenario.B2: FarLaw((150, 500), 4, 3), Scenario.C3: FarLaw((300, 1500), 2, 2)}


class FarClusters(NamedTuple):
    delays_s: Array  # [link, cluster]
    powers: Array  # before shadowing and normalisation
    bearings_deg: Array  # [departure or arrival, link, cluster]
    spread_deg: float


def draw_far_clusters(
    scenario: Scenario, sites: Array, offset_m: Array, rng: np.random.Generator
) -> FarClusters:
    """Each site gets five scatterers, and each mobile uses the two nearest to it.

    `offset_m` is each link's mobile as seen from its site. D1.1.2 gives only the scatterers'
    least and greatest distance; here they lie evenly over the area of that ring round the site.
    """
    law = FAR_LAWS[scenario]
    distinct, site_of_link = np.unique(sites, return_inverse=True)
    inner_m, outer_m = law.radii_m
    radius_m = np.sqrt(rng.uniform(inner_m**2, outer_m**2, (distinct.size, _SCATTERERS, 1)))
    angle = rng.uniform(0, 2 * np.pi, (distinct.size, _SCATTERERS))
    from_site_m = (radius_m * np.stack([np.sin(angle), np.cos(angle)], axis=-1))[site_of_link]
    from_mobile_m = from_site_m - offset_m[:, np.newaxis, :2]

    nearest = np.argsort(np.linalg.norm(from_mobile_m, axis=-1))[:, :2, np.newaxis]
    legs_m = np.array(
        [np.take_along_axis(each, nearest, axis=1) for each in (from_site_m, from_mobile_m)]
    )
    excess_m = np.linalg.norm(legs_m, axis=-1).sum(axis=0) - np.linalg.norm(
        offset_m[:, np.newaxis, :2], axis=-1
    )
    delays_s = np.maximum(excess_m, 0) / SPEED_OF_LIGHT_M_S
    powers = 10 ** (-law.attenuation_db_per_us * 1e6 * delays_s / 10)
    return FarClusters(delays_s, powers, bearing_deg(legs_m), law.spread_deg)
