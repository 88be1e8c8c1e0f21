"""Everything that was drawn for one link."""

from dataclasses import dataclass

import numpy as np

from ..framework import Array
from . import rays, spreads
from .scenarios import Condition, Scenario


def array_shapes(clusters: int, split: int) -> dict[str, tuple[int, ...]]:
    """Of the fields that are arrays."""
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
    """Angles are compass bearings that point away from their station. Arrays over rays are
    shaped [cluster, ray].

    In a result the phases are those of the sample after the last, ready for a continuation.
    """

    scenario: Scenario
    condition: Condition
    distance_m: float = 0.0
    path_loss_db: float = 0.0
    path_loss_in_range: bool = True
    shadowing_db: float = 0.0
    """Positive means more received power."""
    drawn_spreads: Array = (0.0, 0.0, 0.0)
    """The large-scale delay spread (s) and departure and arrival spreads (°); 0 in B5 tables."""
    k_factor: float
    """The direct ray's power over that of all others; 0 without line of sight."""
    cluster_delays_s: Array
    cluster_powers: Array
    """They sum to 1 without the direct ray."""
    split_clusters: Array
    aod_deg: Array
    aoa_deg: Array
    xpr_db: Array
    phases_deg: Array
    """Shaped [VV VH HV HH, cluster, ray]; the first letter is the base station's."""
    los_aod_deg: float
    los_aoa_deg: float
    los_phases_deg: Array
    """VV and HH."""
    scatterer_doppler_hz: Array = None
    """Of the B5 tables, whose Doppler shifts come from moving scatterers."""
    time_step_s: float = 0.0
    next_time_s: float = 0.0
    """The time to which the phases belong."""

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
        """Not always in rising order: a cluster can lie between another's sub-clusters."""
        first_rays = np.unique(rays.ray_taps(self._split), return_index=True)[1]
        return rays.ray_delays_s(self.cluster_delays_s, self._split).ravel()[first_rays]

    @property
    def tap_powers(self) -> Array:
        """With the direct ray in the first tap, and without antennas. They sum to 1."""
        return np.bincount(rays.with_direct_ray(rays.ray_taps(self._split), 0), self._ray_powers)

    @property
    def _ray_powers(self) -> Array:
        return rays.ray_powers(self.cluster_powers, self.k_factor)

    @property
    def delay_spread_s(self) -> float:
        return float(spreads.delay_spread_s(self.tap_delays_s, self.tap_powers))

    @property
    def departure_spread_deg(self) -> float:
        return float(
            spreads.angle_spread_deg(
                rays.with_direct_ray(self.aod_deg, self.los_aod_deg), self._ray_powers
            )
        )

    @property
    def arrival_spread_deg(self) -> float:
        return float(
            spreads.angle_spread_deg(
                rays.with_direct_ray(self.aoa_deg, self.los_aoa_deg), self._ray_powers
            )
        )


def fault_in(link: LinkParameters) -> str:
    """What is wrong with parameters that were made or changed by hand; '' if nothing is."""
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
