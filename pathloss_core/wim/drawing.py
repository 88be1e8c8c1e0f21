"""Drawing the parameters of every link in a layout."""

from collections import defaultdict

import numpy as np

from .clusters import Kind, draw_clusters
from .large_scale import draw_large_scale
from .layout import Layout
from .options import Options
from .parameters import LinkParameters
from .propagation import Propagation
from .scenarios import Scenario, delay_line

_TABLES_MHZ = 5250  # the frequency of the B5 tables' Doppler shifts


def link_kinds(layout: Layout, options: Options, found: Propagation) -> list[Kind]:
    return [
        Kind(
            link.scenario,
            found.conditions[n],
            (options.b5b_range or found.b5b_range(n)) if link.scenario == Scenario.B5B else None,
        )
        for n, link in enumerate(layout.links)
    ]


def draw_parameters(
    layout: Layout, options: Options, found: Propagation, rng: np.random.Generator
) -> list[LinkParameters]:
    members = defaultdict(list)
    for number, kind in enumerate(link_kinds(layout, options, found)):
        members[kind].append(number)
    base_m, mobile_m = layout.positions_m()
    sites, mobiles = np.array([(link.base_station, link.mobile) for link in layout.links]).T

    drawn = {}
    for kind, own in members.items():
        large = draw_large_scale(
            kind.scenario, kind.condition, sites[own], mobiles[own], mobile_m[own], rng
        )
        clusters = draw_clusters(kind, large, sites[own], mobile_m[own] - base_m[own], options, rng)
        doppler_hz = delay_line(*kind).doppler_hz
        for i, number in enumerate(own):
            drawn[number] = LinkParameters(
                scenario=kind.scenario,
                condition=kind.condition,
                distance_m=float(found.distance_m[number]),
                path_loss_db=float(found.loss_db[number]),
                path_loss_in_range=bool(found.in_range[number]),
                shadowing_db=float(found.sigma_db[number] * large.shadowing_deviate[i]),
                drawn_spreads=large.spreads[i],
                k_factor=float(clusters.k_factor[i]),
                cluster_delays_s=clusters.delays_s[i],
                cluster_powers=clusters.powers[i],
                split_clusters=clusters.split_clusters[i],
                aod_deg=clusters.ray_angles_deg[0, i],
                aoa_deg=clusters.ray_angles_deg[1, i],
                xpr_db=clusters.xpr_db[i],
                phases_deg=rng.uniform(-180, 180, (4, *clusters.xpr_db.shape[1:])),
                los_aod_deg=float(clusters.los_deg[0, i]),
                los_aoa_deg=float(clusters.los_deg[1, i]),
                los_phases_deg=rng.uniform(-180, 180, 2),
                scatterer_doppler_hz=None
                if doppler_hz is None
                else doppler_hz * options.frequency_mhz / _TABLES_MHZ,
            )
    return [drawn[number] for number in range(len(layout.links))]
