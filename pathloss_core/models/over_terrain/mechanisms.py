"""The propagation mechanisms of `p452`, computed from the analysis of a terrain profile."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...framework import Array, Options
from ...framework.elementwise import maximum
from ..p452 import atmosphere, ducting, geometry
from ..p452.combination import Mechanisms, combine
from ..p452.delta_bullington import bullington_edge_db, spherical_earth_db
from ..p452.line_of_sight import edition_free_space_db
from ..p452.procedure import edition_wavelength_m
from ..profile import USUAL_SETTINGS, Profile
from ..smooth_earth import clearance_m
from .single_path import Analysis
from .zones import Zones, zones_up_to

DIFFRACTION_EQUATION = r"L_d = L_{bulla} + \max\left(L_{dsph} - L_{bulls}, 0\right)"


def with_settings(keywords: Mapping[str, Any]) -> tuple[Options, tuple[int, ...]]:
    """Fill in the latitude and refractivity that the caller left out, from the profile.

    Return the keywords, and the shape to which they broadcast.
    """
    settings = {**USUAL_SETTINGS, **keywords["profile"].settings}
    filled = {name: np.float64(v) for name, v in settings.items() if keywords[name] is None}
    shape = np.broadcast_shapes(*(v.shape for v in keywords.values() if isinstance(v, np.ndarray)))
    return Options(**{**keywords, **filled}), shape


def has_clutter(profile: Profile | None) -> bool:
    """Tell whether the profile has clutter at any point."""
    return profile is not None and bool(profile.clutter_height_m.any())


def zones_of(given: Options, distance_m: Array) -> Zones:
    """Return the profile's zones, with the caller's own distances to the coast if there are any."""
    coasts = {"tx_coast_m": given.tx_coast_distance_m, "rx_coast_m": given.rx_coast_distance_m}
    zones = zones_up_to(given.profile, distance_m)
    return zones._replace(**{name: v for name, v in coasts.items() if v is not None})


def horizons_of(path: Analysis, a_e: Array) -> geometry.Horizons:
    """Convert the analysis's slopes to horizon elevation angles, Eqs. (152) to (157)."""
    d = path.d_km
    ray_slope, dip = (path.rx_altitude_m - path.tx_altitude_m) / d, d / (2 * a_e)
    tx_tangent = (maximum(0, path.tx_slope) + ray_slope) / 1000 - dip
    rx_tangent = (maximum(0, path.rx_slope) - ray_slope) / 1000 - dip
    return geometry.horizons_at(
        path.tx_horizon_km, path.rx_horizon_km, tx_tangent, rx_tangent, d, a_e
    )


class Differences(NamedTuple):
    """The inputs in which P.452's editions and P.1812 differ."""

    edition: int  # of P.452, for free space and the wavelength
    gas_db_per_km: Array
    troposcatter_db: Array
    obstruction: Array  # above 0 on a trans-horizon path; it sets the blending factor F_j


def loss_terms(
    given: Options,
    path: Analysis,
    horizons: geometry.Horizons,
    zones: Zones,
    differences: Differences,
) -> tuple[dict[str, Array], Mechanisms]:
    """Return the blended loss with its terms, and the mechanisms that went into it."""
    f_ghz, p, d = given.frequency_mhz / 1000, given.time_percent, path.d_km
    a_e, omega = atmosphere.median_radius_km(given.delta_n), zones.sea_fraction
    tau = atmosphere.inland_factor(zones.longest_inland_m / 1000)
    beta0 = atmosphere.anomalous_percent(zones.longest_land_m / 1000, tau, given.latitude_deg)
    wavelength_m = edition_wavelength_m(differences.edition, f_ghz)

    def diffraction_db(nu: Array, smooth_nu: Array, radius_km: Array) -> tuple[Array, ...]:
        """Return L_d of the delta-Bullington method (§4.2.3), then L_bulla, L_bulls and L_dsph."""
        tx_m = path.tx_altitude_m - path.tx_smooth_ground_m  # Eq. (38a)
        rx_m = path.rx_altitude_m - path.rx_smooth_ground_m  # Eq. (38b)
        smooth = geometry.smooth_path(d, tx_m, rx_m, radius_km)
        clearance = clearance_m(smooth.worst_km, d, tx_m, rx_m, radius_km)
        l_sph = spherical_earth_db(
            smooth, clearance, f_ghz, wavelength_m, given.polarization, omega
        )
        l_actual = bullington_edge_db(nu / np.sqrt(wavelength_m), d)
        l_smooth = bullington_edge_db(smooth_nu / np.sqrt(wavelength_m), d)
        return l_actual + maximum(0, l_sph - l_smooth), l_actual, l_smooth, l_sph  # Eq. (40)

    l_d50, l_actual, l_smooth, l_sph = diffraction_db(path.nu_median, path.smooth_nu_median, a_e)
    l_dbeta, *_ = diffraction_db(path.nu_beta, path.smooth_nu_beta, atmosphere.BETA_RADIUS_KM)

    duct = geometry.smooth_path(d, path.tx_duct_height_m, path.rx_duct_height_m, a_e)
    mu_3 = ducting.roughness_factor(path.roughness_m, d, horizons)
    l_ba = (
        ducting.ducting_db(duct, horizons, f_ghz, p, beta0 * mu_3, tau, differences.gas_db_per_km)
        + ducting.sea_coupling_db(
            omega, zones.tx_coast_m / 1000, horizons.tx_km, path.tx_altitude_m
        )
        + ducting.sea_coupling_db(
            omega, zones.rx_coast_m / 1000, horizons.rx_km, path.rx_altitude_m
        )
    )
    rise_m = path.tx_altitude_m - path.rx_altitude_m
    l_fsg = edition_free_space_db(differences.edition, f_ghz, d, rise_m, differences.gas_db_per_km)

    mechanisms = Mechanisms(l_fsg, l_d50, l_dbeta, differences.troposcatter_db, l_ba)
    terms = {
        **combine(mechanisms, d, horizons, differences.obstruction, p, beta0, omega),
        "bullington_db": l_actual,
        "bullington_smooth_db": l_smooth,
        "spherical_db": l_sph,
        "sea_fraction": omega,
        "longest_land_m": zones.longest_land_m,
        "longest_inland_m": zones.longest_inland_m,
        "tx_horizon_mrad": horizons.tx_mrad,
        "rx_horizon_mrad": horizons.rx_mrad,
        "tx_smooth_ground_m": path.tx_smooth_ground_m,
        "rx_smooth_ground_m": path.rx_smooth_ground_m,
        "tx_duct_height_m": path.tx_duct_height_m,
        "rx_duct_height_m": path.rx_duct_height_m,
        "roughness_m": path.roughness_m,
    }
    return terms, mechanisms
