"""The clear-air procedure: every mechanism over smooth land."""

from typing import Any

from ...framework import Array, Options, require
from . import atmosphere, clutter, gases, geometry, line_by_line
from .combination import THETA_MRAD, Mechanisms, combine
from .delta_bullington import delta_bullington_db
from .ducting import ducting_db
from .line_of_sight import edition_free_space_db
from .three_edges import three_edges_db
from .troposcatter import troposcatter_db


def terms(**keywords: Any) -> dict[str, Array]:
    """Compute the loss and its terms from the keywords of `p452`."""
    given = Options(**keywords)
    f_ghz, length_km, p = given.frequency_mhz / 1000, given.distance_m / 1000, given.time_percent
    tx, rx = terminal_of(given, "tx"), terminal_of(given, "rx")
    d_km = length_km - tx.shortening_km - rx.shortening_km
    require(d_km > 0, "distance_m", given.distance_m, "more than the distances to the clutter")

    tau = atmosphere.inland_factor(length_km)
    beta0 = atmosphere.anomalous_percent(length_km, tau, given.latitude_deg)
    a_e = atmosphere.median_radius_km(given.delta_n)
    path = geometry.smooth_path(d_km, tx.height_m, rx.height_m, a_e)
    horizons = geometry.horizons(path)
    theta = horizons.angular_distance_mrad
    path_gas_db_per_km = gas_db_per_km(given, 7.5, given.gas_7p5_db_per_km)  # Eq. (9a), over land
    scatter_gas_db_per_km = gas_db_per_km(given, 3, given.gas_3_db_per_km)

    rise_m = tx.height_m - rx.height_m
    gains_dbi = given.tx_gain_dbi + given.rx_gain_dbi
    l_d50, l_dbeta = _diffraction_db(given, path)
    mechanisms = Mechanisms(
        l_fsg=edition_free_space_db(given.edition, f_ghz, d_km, rise_m, path_gas_db_per_km),
        l_d50=l_d50,
        l_dbeta=l_dbeta,
        l_bs=troposcatter_db(f_ghz, d_km, theta, p, given.n0, gains_dbi, scatter_gas_db_per_km),
        l_ba=ducting_db(path, horizons, f_ghz, p, beta0, tau, path_gas_db_per_km),
    )
    if given.edition == 14:
        obstruction = theta - THETA_MRAD
    else:
        obstruction = path.ground_slope(path.tx_m) - path.ray_slope
    combined = combine(mechanisms, d_km, horizons, obstruction, p, beta0)
    return with_terminal_clutter(combined, mechanisms, tx, rx)


def with_terminal_clutter(
    combined: dict[str, Array], mechanisms: Mechanisms, tx: clutter.Terminal, rx: clutter.Terminal
) -> dict[str, Array]:
    """Add the terminals' clutter losses to the blended loss, Eq. (64), and list them as terms."""
    return {
        "loss_db": combined.pop("loss_db") + tx.clutter_db + rx.clutter_db,
        "free_space_gas_db": mechanisms.l_fsg,
        **{name: term for name, term in combined.items() if name.endswith("_db")},
        "tx_clutter_db": tx.clutter_db,
        "rx_clutter_db": rx.clutter_db,
        **combined,
    }


def terminal_of(given: Options, end: str) -> clutter.Terminal:
    """Return the end "tx" or "rx" of the path, with its clutter accounted for."""
    height_m, clutter_height_m, clutter_m = (
        getattr(given, f"{end}_{name}")
        for name in ("height_m", "clutter_height_m", "clutter_distance_m")
    )
    if given.edition == 18:
        allowed = "0 in edition 18, which has no height-gain clutter"
        require(clutter_height_m == 0, f"{end}_clutter_height_m", clutter_height_m, allowed)
    return clutter.terminal(given.frequency_mhz / 1000, height_m, clutter_height_m, clutter_m)


def gas_db_per_km(given: Options, water_vapour_g_m3: Array, supplied: Array) -> Array:
    """Return the specific attenuation that the caller supplied, or else that of ITU-R P.676."""
    if supplied is not None:
        return supplied
    by_edition = given.gases == "by_edition"
    is_approximate = given.edition == 14 if by_edition else given.gases == "approximate"
    method = gases if is_approximate else line_by_line
    return method.attenuation_db_per_km(
        given.frequency_mhz / 1000, water_vapour_g_m3, given.pressure_hpa, given.temperature_c
    )


def edition_wavelength_m(edition: int, f_ghz: Array) -> Array:
    """Return the wavelength, with the speed of light as that edition's reference code rounds it."""
    return (0.2998 if edition >= 17 else 0.3) / f_ghz


def _diffraction_db(given: Options, path: geometry.Path) -> tuple[Array, Array]:
    """Return L_d for the median Earth radius, and for that exceeded for β₀ % of the time."""
    f_ghz = given.frequency_mhz / 1000
    wavelength_m = edition_wavelength_m(given.edition, f_ghz)
    if given.edition == 14:
        return (
            three_edges_db(path, path.radius_km, wavelength_m),
            three_edges_db(path, atmosphere.BETA_RADIUS_KM, wavelength_m),
        )
    beta_path = geometry.smooth_path(path.d_km, path.tx_m, path.rx_m, atmosphere.BETA_RADIUS_KM)
    return (
        delta_bullington_db(path, f_ghz, wavelength_m, given.polarization),
        delta_bullington_db(beta_path, f_ghz, wavelength_m, given.polarization),
    )
