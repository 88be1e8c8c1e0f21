"""Recommendation ITU-R P.1546 for land paths without terrain data."""

import math
from typing import Any, Literal

import numpy as np

from ...framework import ANY, NOT_NEGATIVE, Array, Evidence, model
from ...framework.elementwise import log10, maximum, minimum, where
from .interpolation import edge_db, field_at_clutter_height, normal_deviate

Environment = Literal["rural", "suburban", "urban", "dense_urban"]

_CLUTTER_HEIGHT_M = {"rural": 10, "suburban": 10, "urban": 20, "dense_urban": 30}
_LOCATION_SIGMA_DB = {"rural": 12, "suburban": 10, "urban": 8, "dense_urban": 8}


def _sigma_db(*, environment: Environment, **_: Any) -> Array:
    return _LOCATION_SIGMA_DB[environment]


def _clutter_nu(frequency_mhz: Array, depth_m: Array) -> Array:
    """Return ν of clutter that stands `depth_m` above the antenna. It is negative if lower."""
    angle_deg = np.degrees(np.arctan(depth_m / 27))
    return np.sign(depth_m) * 0.0108 * np.sqrt(frequency_mhz * depth_m * angle_deg)


def _receiver_height_db(
    frequency_mhz: Array,
    d_km: Array,
    h1_m: Array,
    h2_m: Array,
    environment: Environment,
    clutter_m: Array,
) -> Array:
    """Return the gain in field strength from the clutter's height to the receiver's own, h₂."""
    k_h = 3.2 + 6.2 * log10(frequency_mhz)
    if environment == "rural":
        return k_h * log10(h2_m / 10)
    representative_m = maximum(1, (1000 * d_km * clutter_m - 15 * h1_m) / (1000 * d_km - 15))  # R′
    below_db = 6.03 - edge_db(_clutter_nu(frequency_mhz, representative_m - h2_m))
    gain_db = where(h2_m < representative_m, below_db, k_h * log10(h2_m / representative_m))
    return gain_db - k_h * log10(maximum(10 / representative_m, 1))


@model(
    title="ITU-R P.1546",
    source="Recommendation ITU-R P.1546-6, with the land curves of P.1546-1 Annex 8",
    evidence=Evidence.VERIFIED,
    basis="Matches the ITU-R reference code when that is given the same curves. The Annex 8 "
    "equations only approximate the tables of edition 6, with which they are compared too. The "
    "Recommendation was checked only through other implementations.",
    valid={
        "frequency_mhz": (30, 4000),
        "distance_m": (0, 1_000_000),
        "tx_height_m": (0, 3000),
        "rx_height_m": (1, math.inf),
        "time_percent": (1, 50),
        "location_percent": (1, 99),
    },
    includes_clutter=True,
    environments={
        "urban": [{"environment": "urban"}, {"environment": "dense_urban"}],
        "suburban": [{"environment": "suburban"}],
        "rural": [{"environment": "rural"}],
    },
    allowed={
        "tx_effective_height_m": ANY,
        "rx_clutter_height_m": NOT_NEGATIVE,
        "tx_clutter_height_m": NOT_NEGATIVE,
    },
    used_only_in={"rx_clutter_height_m": [{"environment": ["suburban", "urban", "dense_urban"]}]},
    temporaries=20,
    sigma=_sigma_db,
    equations=[
        r"L = 139.3 - E + 20\log f",
        r"E = \min\left(E_{\text{curves}}\left(f, D, h_b, p\right) + C_{\text{receiver}}"
        r" + C_{\text{transmitter}} + C_{\text{slope}} + \sigma Q_i\left(q/100\right),"
        r" E_{\text{max}}\right)",
    ],
)
def p1546(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    tx_effective_height_m: Array = None,
    environment: Environment = "urban",
    rx_clutter_height_m: Array = None,
    tx_clutter_height_m: Array = None,
    time_percent: Array = 50.0,
    location_percent: Array = 50.0,
) -> Array:
    """The point-to-area loss over land without terrain data, for a share of time and locations.

    The terrain-clearance correction and the troposcatter floor need terrain, and are left out.

    The default clutter heights are those of edition 5, and ECC PT1(12)064 also takes 20 m for
    urban. The ITU-R code of edition 6 has 15 m (urban) and 20 m (dense urban), which
    `rx_clutter_height_m` selects. For a 1.5 m terminal 5 km from a 30 m base station they give
    2.5 dB and 3.2 dB less loss.

    Parameters
    ----------
    tx_effective_height_m
        The transmitting antenna's height above the mean level of the terrain from 3 to 15 km
        towards the receiver. By default it is `tx_height_m`.
    rx_clutter_height_m
        The height of the clutter around the receiver. By default it is 10 m (suburban), 20 m
        (urban) or 30 m (dense urban). The rural correction always starts from 10 m.
    tx_clutter_height_m
        The height of the clutter around the transmitter, which by default is clear of any.
    """
    d_km = distance_m / 1000
    curve_km = maximum(d_km, 1)  # the curves start at 1 km
    # h₁ passes from the height above ground, up to 3 km, to the effective height from 15 km.
    h1_m = tx_height_m
    if tx_effective_height_m is not None:
        h1_m = h1_m + (tx_effective_height_m - h1_m) * np.clip((d_km - 3) / (15 - 3), 0, 1)
    h1_m = minimum(h1_m, 3000)
    if rx_clutter_height_m is None:
        rx_clutter_height_m = _CLUTTER_HEIGHT_M[environment]

    def free_space_field(ground_km: Array) -> Array:
        """Return the free-space field strength in dB(µV/m) for 1 kW e.r.p., over the slant path."""
        return 106.9 - 10 * log10(ground_km**2 + 1e-6 * (tx_height_m - rx_height_m) ** 2)

    max_field = free_space_field(d_km)  # E_max
    field = field_at_clutter_height(frequency_mhz, curve_km, h1_m, time_percent, max_field)
    field = field + _receiver_height_db(
        frequency_mhz, curve_km, h1_m, rx_height_m, environment, rx_clutter_height_m
    )
    if tx_clutter_height_m is not None:
        field = field - edge_db(_clutter_nu(frequency_mhz, tx_clutter_height_m - tx_height_m))
    slope_db = free_space_field(curve_km) - (106.9 - 20 * log10(curve_km))
    field = field + slope_db

    # Below 1 km, interpolate in the logarithm of the slant distance to free space at 40 m.
    at_40_m = free_space_field(0.04)
    share = (at_40_m - max_field) / (at_40_m - free_space_field(1))
    short_path_field = where(d_km <= 0.04, max_field, at_40_m + (field - at_40_m) * share)
    field = where(d_km < 1, short_path_field, field)

    location_db = _LOCATION_SIGMA_DB[environment] * normal_deviate(location_percent)
    field = field + where(location_percent == 50, 0, location_db)
    return 139.3 + 20 * log10(frequency_mhz) - minimum(field, max_field)
