"""Diffraction round a smooth Earth, as in SEAMCAT."""

import math
from typing import Any

from ..framework import NOT_NEGATIVE, Array, Derived, Evidence, Interval, Options, model, require
from ..framework.elementwise import except_where, log10, minimum, where
from .erc68_gases import gas_loss_db
from .smooth_earth import far_distance_term_db, height_gain_db, horizon_km

_EARTH_RADIUS_KM = 6375  # as SEAMCAT 3 has it


def _effective_radius_km(
    time_percent: Array, delta_n: Array, layer_probability_percent: Array
) -> Array:
    """Return a_e, the effective Earth radius that is exceeded for this percentage of time."""
    k_50 = 157 / (157 - delta_n)
    weight = (1.7 - log10(time_percent)) / (1.7 - log10(layer_probability_percent))
    k = where(time_percent < 50, k_50 + (5 - k_50) * weight, k_50)
    require(k > 0, "delta_n", delta_n, "small enough for a positive Earth radius")
    return _EARTH_RADIUS_KM * k


def _near_ground_gain_db(y: Array, k: Array) -> Array:
    """Return G(Y) for an antenna so low that the ground's admittance K sets its gain."""
    log_ratio = log10(y / k)
    return 2 + 20 * log10(k) + where(y > k / 10, 9 * log_ratio * (log_ratio + 1), 0)


def _ground_limited_gain_db(y: Array, k: Array) -> Array:
    """Return G(Y), the height gain, for any normalised height Y."""
    return except_where(height_gain_db(y), y <= minimum(10 * k, 2), _near_ground_gain_db, y, k)


def diffraction_loss_db(
    frequency_mhz: Array,
    d_km: Array,
    tx_m: Array,
    rx_m: Array,
    radius_km: Array,
    admittance_k: Array,
    beta: Array,
) -> Array:
    """Return L_d, the diffraction loss by the first term of the residue series."""
    x = 2.2 * beta * frequency_mhz ** (1 / 3) * radius_km ** (-2 / 3) * d_km
    y_per_m = 9.6e-3 * beta * frequency_mhz ** (2 / 3) * radius_km ** (-1 / 3)
    tx_db = _ground_limited_gain_db(y_per_m * tx_m, admittance_k)
    rx_db = _ground_limited_gain_db(y_per_m * rx_m, admittance_k)
    return -tx_db - rx_db - far_distance_term_db(x)


def _terms(**keywords: Any) -> dict[str, Array]:
    """Compute the loss and its terms from the keywords of `spherical_diffraction`."""
    given = Options(**keywords)
    f_ghz, d_km, k = given.frequency_mhz / 1000, given.distance_m / 1000, given.admittance_k
    a_e = _effective_radius_km(given.time_percent, given.delta_n, given.layer_probability_percent)
    beta_below_20_mhz = (1 + 1.6 * k**2 + 0.75 * k**4) / (1 + 4.5 * k**2 + 1.35 * k**4)
    beta = where(given.frequency_mhz >= 20, 1, beta_below_20_mhz)
    gas_db = gas_loss_db(f_ghz, d_km, given.water_vapour_g_m3)
    diffraction_db = diffraction_loss_db(
        given.frequency_mhz, d_km, given.tx_height_m, given.rx_height_m, a_e, k, beta
    )
    return {
        "loss_db": 92.5 + 20 * log10(f_ghz * d_km) + gas_db + diffraction_db,
        "gas_loss_db": gas_db,
        "diffraction_loss_db": diffraction_db,
    }


def _in_horizon_distances(
    distance_m: Array, tx_height_m: Array, rx_height_m: Array, delta_n: Array
) -> Array:
    """Return the path's length divided by the median distance to the radio horizon."""
    radius_km = _EARTH_RADIUS_KM * 157 / (157 - delta_n)
    horizons_km = horizon_km(tx_height_m, radius_km) + horizon_km(rx_height_m, radius_km)
    return distance_m / (1000 * horizons_km)


@model(
    title="Spherical diffraction",
    source="ERC Report 68, after Recommendation ITU-R P.526-2, in the form of SEAMCAT 3",
    evidence=Evidence.VERIFIED,
    basis="Matches SEAMCAT 3, through which alone both texts were checked. SEAMCAT 5 gives "
    "several dB more, having log X where 10 log X belongs.",
    valid={
        "frequency_mhz": (0, 350_000),
        Derived("distance_m over the horizon distance", "", _in_horizon_distances): (1, math.inf),
    },
    includes_clutter=False,
    allowed={
        "water_vapour_g_m3": NOT_NEGATIVE,
        "admittance_k": Interval(0),
        "delta_n": Interval(high=157),
        "layer_probability_percent": Interval(0, 50),
    },
    terms=_terms,
    equations=[
        r"L = 92.5 + 20\log F + 20\log D + A_g + L_d",
        r"L_d = -\left(11 + 10\log X - 17.6 X + G\left(Y_b\right) + G\left(Y_m\right)\right)",
        r"X = 2.2\beta f^{1/3} a_e^{-2/3} D, \quad Y_i = 0.0096\beta f^{2/3} a_e^{-1/3} h_i",
        r"G\left(Y\right) = \begin{cases}"
        r" 17.6\sqrt{Y - 1.1} - 5\log\left(Y - 1.1\right) - 8 & \text{if } Y > 2 \\"
        r" 20\log\left(Y + 0.1 Y^3\right) & \text{if } 10K < Y \le 2 \\"
        r" 2 + 20\log K + 9\log\left(Y/K\right)\left(\log\left(Y/K\right) + 1\right)"
        r" & \text{if } K/10 < Y \le 10K \\ 2 + 20\log K & \text{if } Y \le K/10 \end{cases}",
    ],
)
def spherical_diffraction(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    time_percent: Array = 50.0,
    water_vapour_g_m3: Array = 3.0,
    admittance_k: Array = 1e-5,
    delta_n: Array = 40.0,
    layer_probability_percent: Array = 1.0,
) -> Array:
    """The loss of a trans-horizon path over a smooth Earth: free space, gases and diffraction.

    The diffraction loss is the first term of the residue series. Inside the horizon that term has
    no physical meaning and is not limited, so such paths are marked out of range.

    Parameters
    ----------
    admittance_k
        K, the normalised admittance of the Earth's surface.
    layer_probability_percent
        The percentage of time in which refractive layers occur. It has an effect only where
        `time_percent` is below 50.
    """
    return _terms(**locals())["loss_db"]
