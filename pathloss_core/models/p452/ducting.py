"""Ducting and layer reflection: P.452 §4.4, and P.1812 §4.5, with the same equation numbers."""

import numpy as np

from ...framework import Array
from ...framework.elementwise import log10, maximum, minimum, where
from .geometry import Horizons, Path


def ducting_db(
    path: Path,
    horizons: Horizons,
    f_ghz: Array,
    time_percent: Array,
    beta0_percent: Array,
    tau: Array,
    gas_db_per_km: Array,
) -> Array:
    """Return L_ba, without the coupling to the sea. Over rough ground, pass β₀·μ₃ as β₀."""
    d, a_e = path.d_km, path.radius_km
    low_frequency_db = where(f_ghz < 0.5, 45.375 - 137 * f_ghz + 92.5 * f_ghz**2, 0)  # Eq. (47a)
    coupling_db = (  # A_f, Eq. (47)
        102.45
        + low_frequency_db
        + 20 * log10(f_ghz * (horizons.tx_km + horizons.rx_km))
        + _site_shielding_db(f_ghz, horizons.tx_mrad, horizons.tx_km)
        + _site_shielding_db(f_ghz, horizons.rx_mrad, horizons.rx_km)
    )
    theta = (  # θ′, the corrected angular distance
        1000 * d / a_e
        + minimum(horizons.tx_mrad, 0.1 * horizons.tx_km)
        + minimum(horizons.rx_mrad, 0.1 * horizons.rx_km)
    )
    angular_db = 5e-5 * a_e * np.cbrt(f_ghz) * theta  # Eqs. (50), (51)
    time_db = _time_variability_db(path, time_percent, beta0_percent, tau)
    return coupling_db + angular_db + time_db + gas_db_per_km * d


def roughness_factor(roughness_m: Array, d_km: Array, horizons: Horizons) -> Array:
    """Return μ₃, by which rough ground between the horizons makes ducts rarer."""
    between_km = minimum(40, d_km - horizons.tx_km - horizons.rx_km)  # Eq. (56a)
    return np.exp(-4.6e-5 * maximum(0, roughness_m - 10) * (43 + 6 * between_km))  # Eq. (56)


def sea_coupling_db(
    sea_fraction: Array, coast_km: Array, horizon_km: Array, altitude_m: Array
) -> Array:
    """Return A_ct or A_cr, the gain from coupling into ducts over sea, as a negative loss."""
    coupled = (sea_fraction >= 0.75) & (coast_km <= horizon_km) & (coast_km <= 5)
    coupling_db = -3 * np.exp(-0.25 * coast_km**2) * (1 + np.tanh(0.07 * (50 - altitude_m)))
    return where(coupled, coupling_db, 0)  # Eq. (49)


def _site_shielding_db(f_ghz: Array, elevation_mrad: Array, horizon_km: Array) -> Array:
    """Return A_st or A_sr, the loss by which an elevated horizon shields a site.

    It is needed on level ground too, where the lower antenna of a short path looks upward.
    """
    excess = maximum(0, elevation_mrad - 0.1 * horizon_km)  # Eq. (48a)
    edge_db = 20 * log10(1 + 0.361 * excess * np.sqrt(f_ghz * horizon_km))
    return edge_db + 0.264 * excess * np.cbrt(f_ghz)  # Eq. (48)


def _time_variability_db(
    path: Path, time_percent: Array, beta0_percent: Array, tau: Array
) -> Array:
    """Return A(p), the part of the ducting loss that depends on the percentage of time."""
    d = path.d_km
    alpha = maximum(-3.4, -0.6 - 3.5e-9 * d**3.1 * tau)  # Eq. (55a)
    heights_m = (np.sqrt(path.tx_m) + np.sqrt(path.rx_m)) ** 2
    mu_2 = minimum(1, (500 / (path.radius_km * heights_m) * d**2) ** alpha)  # Eq. (55)
    beta = beta0_percent * mu_2  # Eq. (54)
    log_beta = log10(beta)
    decay = np.exp(-1e-6 * d**1.13 * (9.51 - 4.8 * log_beta + 0.198 * log_beta**2))
    gamma = 1.076 * (2.0058 - log_beta) ** -1.012 * decay
    ratio = time_percent / beta
    return -12 + (1.2 + 0.0037 * d) * log10(ratio) + 12 * ratio**gamma  # Eq. (53)
