"""The clear-air procedure: every mechanism, and their combination."""

from typing import Any

import numpy as np

from ...framework import Array, Options, require
from ...framework.elementwise import where
from . import atmosphere, clutter, gases, geometry
from .delta_bullington import delta_bullington_db
from .ducting import ducting_db
from .line_of_sight import free_space_db, multipath_db
from .three_edges import three_edges_db
from .troposcatter import troposcatter_db


def terms(**keywords: Any) -> dict[str, Array]:
    """The loss and its terms, from the keywords of `p452`."""
    given = Options(**keywords)
    f_ghz, length_km, p = given.frequency_mhz / 1000, given.distance_m / 1000, given.time_percent
    tx, rx = _terminal(given, "tx"), _terminal(given, "rx")
    d_km = length_km - tx.shortening_km - rx.shortening_km
    require(d_km > 0, "distance_m", given.distance_m, "more than the distances to the clutter")

    tau = atmosphere.inland_factor(length_km)
    beta0 = atmosphere.anomalous_percent(length_km, tau, given.latitude_deg)
    a_e = atmosphere.median_radius_km(given.delta_n)
    path = geometry.smooth_path(d_km, tx.height_m, rx.height_m, a_e)
    horizons = geometry.horizons(path)
    theta = horizons.angular_distance_mrad
    humid_db_per_km = _gas_db_per_km(given, 7.5, given.gas_7p5_db_per_km)
    dry_db_per_km = _gas_db_per_km(given, 3, given.gas_3_db_per_km)

    if given.edition >= 17:
        constant_db, ray_km = 92.4, np.hypot(d_km, (tx.height_m - rx.height_m) / 1000)
    else:
        constant_db, ray_km = 92.5, d_km
    l_fsg = free_space_db(constant_db, f_ghz, ray_km) + humid_db_per_km * ray_km
    l_0p = l_fsg + multipath_db(horizons.tx_km + horizons.rx_km, p)
    l_0beta = l_fsg + multipath_db(horizons.tx_km + horizons.rx_km, beta0)

    f_i = atmosphere.time_interpolation(p, beta0)
    l_d50, l_dbeta = _diffraction_db(given, path)
    l_dp = l_d50 + f_i * (l_dbeta - l_d50)
    l_bd50, l_bd = l_fsg + l_d50, l_0p + l_dp

    gains_dbi = given.tx_gain_dbi + given.rx_gain_dbi
    l_bs = troposcatter_db(f_ghz, d_km, theta, p, given.n0, gains_dbi, dry_db_per_km)
    l_ba = ducting_db(path, horizons, f_ghz, p, beta0, tau, humid_db_per_km)

    grazing = theta - 0.3 if given.edition == 14 else path.ground_slope(path.tx_m) - path.ray_slope
    f_j = 0.5 * (1 - np.tanh(8 * grazing))
    f_k = 0.5 * (1 - np.tanh(0.075 * (d_km - 20)))
    l_minb0p = where(p < beta0, l_bd, l_bd50 + f_i * (l_0beta + l_dp - l_bd50))
    l_minbap = 2.5 * np.logaddexp(l_ba / 2.5, l_0p / 2.5)
    l_bda = where(l_minbap > l_bd, l_bd, l_minbap + f_k * (l_bd - l_minbap))
    l_bam = l_bda + f_j * (l_minb0p - l_bda)
    # -5 log(10^(-0.2 L_bs) + 10^(-0.2 L_bam)), in a form that cannot underflow.
    per_db = -0.2 * np.log(10)
    l_b = np.logaddexp(per_db * l_bs, per_db * l_bam) / per_db

    return {
        "loss_db": l_b + tx.clutter_db + rx.clutter_db,
        "free_space_gas_db": l_fsg,
        "los_db": l_0p,
        "diffraction_median_db": l_d50,
        "diffraction_db": l_dp,
        "troposcatter_db": l_bs,
        "ducting_db": l_ba,
        "tx_clutter_db": tx.clutter_db,
        "rx_clutter_db": rx.clutter_db,
        "beta0_percent": beta0,
        "tx_horizon_m": 1000 * horizons.tx_km,
        "rx_horizon_m": 1000 * horizons.rx_km,
        "angular_distance_mrad": theta,
    }


def _terminal(given: Options, end: str) -> clutter.Terminal:
    height_m, clutter_height_m, clutter_m = (
        getattr(given, f"{end}_{name}")
        for name in ("height_m", "clutter_height_m", "clutter_distance_m")
    )
    if given.edition == 18:
        allowed = "0 in edition 18, which has no height-gain clutter"
        require(clutter_height_m == 0, f"{end}_clutter_height_m", clutter_height_m, allowed)
    return clutter.terminal(given.frequency_mhz / 1000, height_m, clutter_height_m, clutter_m)


def _gas_db_per_km(given: Options, water_vapour_g_m3: float, supplied: Array) -> Array:
    if supplied is not None:
        return supplied
    return gases.attenuation_db_per_km(
        given.frequency_mhz / 1000, water_vapour_g_m3, given.pressure_hpa, given.temperature_c
    )


def _diffraction_db(given: Options, path: geometry.Path) -> tuple[Array, Array]:
    """L_d for the median Earth radius, and for the one exceeded during β₀."""
    f_ghz = given.frequency_mhz / 1000
    wavelength_m = (0.2998 if given.edition >= 17 else 0.3) / f_ghz
    if given.edition == 14:
        return (
            three_edges_db(path, path.radius_km, wavelength_m),
            three_edges_db(path, atmosphere.BETA_RADIUS_KM, wavelength_m),
        )
    flatter = geometry.smooth_path(path.d_km, path.tx_m, path.rx_m, atmosphere.BETA_RADIUS_KM)
    return (
        delta_bullington_db(path, f_ghz, wavelength_m, given.polarization),
        delta_bullington_db(flatter, f_ghz, wavelength_m, given.polarization),
    )
