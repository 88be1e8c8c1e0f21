"""Everything that was drawn for one link."""

from dataclasses import dataclass

import numpy as np

from ..framework import Array
from . import rays, spreads
from .scenarios import Condition, Scenario


def array_shapes(clusters: int, split: int) -> dict[str, tuple[int, ...]]:
    """Return the shape of each array field, for a link with so many clusters and split ones."""
    over_rays = (clusters, rays.RAYS)
    return {
        "drawn_spreads": (3,),
        "cluster_delays_s": (clusters,),
        "cluster_powers": (clusters,),
        "split_clusters": (split,),
        "aod_deg": over_rays,
        "aoa_deg": over_rays,
        "xpr_db": over_rays,
        "phases_deg": (4, *over_rays),
        "los_phases_deg": (2,),
        "scatterer_doppler_hz": over_rays,
    }


@dataclass(frozen=True, eq=False, kw_only=True)
class LinkParameters:
    """Everything that was drawn for one link. Give these to `generate` to continue a channel.

    Angles are compass bearings that point away from their station, in degrees. Arrays over rays
    are shaped [cluster, ray].

    Attributes
    ----------
    scenario, condition : Scenario and Condition
        The link's case.
    distance_m, path_loss_db : float
        The ground distance and the median loss.
    path_loss_in_range : bool
        Whether the link is within the range of its path-loss formula.
    shadowing_db : float
        The shadowing. A positive value means more received power.
    drawn_spreads : three floats
        The large-scale delay spread (s), departure spread and arrival spread. They are 0 in B5.
    k_factor : float
        The direct ray's power over that of all other rays. It is 0 in NLOS.
    cluster_delays_s, cluster_powers : array
        Each cluster's delay and power. The powers sum to 1 without the direct ray.
    split_clusters : array of int
        The clusters that are spread over three taps.
    aod_deg, aoa_deg, xpr_db : array
        Each ray's angle of departure, angle of arrival and cross-polarisation ratio.
    phases_deg : array shaped [VV VH HV HH, cluster, ray]
        Each ray's phases. The first letter is the base station's polarisation.
    los_aod_deg, los_aoa_deg, los_phases_deg : float, float and two floats
        The direct ray's angles, and its phases in VV and HH.
    scatterer_doppler_hz : array or None
        The Doppler shifts of the B5 tables, which come from moving scatterers.
    time_step_s, next_time_s : float
        The interval between samples, and the time to which the phases belong. In a result that is
        the time of the sample after the last.
    """

    scenario: Scenario
    condition: Condition
    distance_m: float = 0.0
    path_loss_db: float = 0.0
    path_loss_in_range: bool = True
    shadowing_db: float = 0.0
    drawn_spreads: Array = (0.0, 0.0, 0.0)
    k_factor: float
    cluster_delays_s: Array
    cluster_powers: Array
    split_clusters: Array
    aod_deg: Array
    aoa_deg: Array
    xpr_db: Array
    phases_deg: Array
    los_aod_deg: float
    los_aoa_deg: float
    los_phases_deg: Array
    scatterer_doppler_hz: Array = None
    time_step_s: float = 0.0
    next_time_s: float = 0.0

    def __post_init__(self) -> None:
        for name in array_shapes(0, 0):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(
                    self, name, np.asarray(value, int if name == "split_clusters" else float)
                )

    @property
    def _split(self) -> Array:
        return rays.is_split(self.split_clusters, len(self.cluster_powers))

    @property
    def tap_delays_s(self) -> Array:
        """Each tap's delay, in s. They need not rise: a cluster can lie within a split one."""
        first_rays = np.unique(rays.ray_taps(self._split), return_index=True)[1]
        return rays.ray_delays_s(self.cluster_delays_s, self._split).ravel()[first_rays]

    @property
    def tap_powers(self) -> Array:
        """Each tap's power before the antennas, summing to 1. The first has the direct ray."""
        return np.bincount(rays.with_direct_ray(rays.ray_taps(self._split), 0), self._ray_powers)

    @property
    def _ray_powers(self) -> Array:
        return rays.ray_powers(self.cluster_powers, self.k_factor)

    @property
    def delay_spread_s(self) -> float:
        """The RMS delay spread of the link's taps, in s."""
        return float(spreads.delay_spread_s(self.tap_delays_s, self.tap_powers))

    @property
    def departure_spread_deg(self) -> float:
        """The angle spread of the link's rays at the base station, in degrees."""
        return float(
            spreads.angle_spread_deg(
                rays.with_direct_ray(self.aod_deg, self.los_aod_deg), self._ray_powers
            )
        )

    @property
    def arrival_spread_deg(self) -> float:
        """The angle spread of the link's rays at the mobile, in degrees."""
        return float(
            spreads.angle_spread_deg(
                rays.with_direct_ray(self.aoa_deg, self.los_aoa_deg), self._ray_powers
            )
        )


def fault_in(link: LinkParameters) -> str:
    """Say what is wrong with parameters that were made or changed by hand, or return ''."""
    clusters, split = link.cluster_powers.size, link.split_clusters.tolist()
    for name, shape in array_shapes(clusters, len(split)).items():
        if (value := getattr(link, name)) is not None and value.shape != shape:
            return f"{name} has the shape {value.shape}, and must have {shape}"
    for name, value in vars(link).items():
        if value is not None and not isinstance(value, str) and not np.isfinite(value).all():
            return f"{name} must be finite"
    if link.k_factor < 0 or (link.cluster_powers < 0).any():
        return "k_factor and cluster_powers must not be negative"
    return (
        ""
        if len(set(split) & set(range(clusters))) == len(split)
        else "split_clusters must number different clusters"
    )
