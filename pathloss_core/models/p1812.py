"""Recommendation ITU-R P.1812: point-to-area prediction over a terrain profile.

The equation numbers are those of P.1812-6, as Py1812 cites them.
"""

import math
from typing import Any, Literal

import numpy as np

from ..framework import NOT_NEGATIVE, Array, Derived, Evidence, Options, model, require
from ..framework.elementwise import log10, maximum, minimum, where
from .over_terrain import mechanisms, receivers
from .over_terrain.single_path import Analysis
from .over_terrain.zones import point_at
from .p452 import EQUATIONS, P452_ALLOWED
from .p452.atmosphere import inverse_normal, median_radius_km
from .p452.combination import THETA_MRAD
from .p452.troposcatter import scatter_db
from .profile import FEWEST_POINTS, SETTINGS_ALLOWED, Profile


def _terms(**keywords: Any) -> dict[str, Array]:
    """Compute the loss and its terms from the keywords of `p1812`."""
    given, shape = mechanisms.with_settings(keywords)
    profile, f_ghz = given.profile, given.frequency_mhz / 1000
    a_e = median_radius_km(given.delta_n)

    def terms_of_path(length_m: Array, path: Analysis) -> dict[str, Array]:
        rx_point = point_at(profile, length_m)
        rx_at_sea = profile.zone[rx_point] == "sea"
        zones = mechanisms.zones_of(given, length_m)
        zones = zones._replace(
            tx_coast_m=where(profile.zone[0] == "sea", 0, zones.tx_coast_m),
            rx_coast_m=where(rx_at_sea, 0, zones.rx_coast_m),
        )
        horizons = mechanisms.horizons_of(path, a_e)
        theta = horizons.angular_distance_mrad
        # Eq. (44)
        l_bs = scatter_db(
            f_ghz,
            path.d_km,
            theta,
            given.time_percent,
            given.n0,
            constant_db=190.1,
            time_factor_db=10.125,
        )
        # Free space is as in P.452-18, without gases. The blend takes the angle θ, Eq. (57).
        differences = mechanisms.Differences(
            edition=18, gas_db_per_km=0, troposcatter_db=l_bs, obstruction=theta - THETA_MRAD
        )
        combined, parts = mechanisms.loss_terms(given, path, horizons, zones, differences)

        sigma_db = where(rx_at_sea, 0, _sigma_db(given, profile.clutter_height_m[rx_point]))
        l_bc = combined.pop("loss_db")  # Eq. (63)
        l_loc = sigma_db * _normal_quantile(given.location_percent / 100)
        l_b = maximum(combined["los_db"], l_bc + l_loc)  # Eq. (69)
        return {
            "loss_db": l_b,
            "field_dbuv_m": 199.36 + 20 * log10(f_ghz) - l_b,  # for 1 kW e.r.p., Eq. (70)
            "median_location_db": l_bc,
            "location_db": l_loc,
            "free_space_db": parts.l_fsg,
            **combined,
        }

    ends = receivers.End(given.tx_height_m), receivers.End(given.rx_height_m)
    link = receivers.Link(profile, *ends, a_e, bare_within_m=0)
    return receivers.at_receivers(link, given.distance_m, shape, terms_of_path)


def _sigma_db(given: Options, rx_clutter_m: Array) -> Array:
    """Return σ_loc, the standard deviation of the loss over outdoor locations."""
    if given.resolution_m is None:
        if given.location_sigma_db is None:
            allowed = "50, unless location_sigma_db or resolution_m gives the spread"
            percent = given.location_percent
            require(percent == 50, "location_percent", percent, allowed)
        return 0 if given.location_sigma_db is None else given.location_sigma_db
    if given.location_sigma_db is not None:
        raise ValueError("location_sigma_db and resolution_m both set the spread: give only one")
    height_factor = np.clip(1 - (given.rx_height_m - rx_clutter_m) / 10, 0, 1)
    return (0.52 + 0.024 * given.frequency_mhz / 1000) * given.resolution_m**0.28 * height_factor


def _normal_quantile(share: Array) -> Array:
    """Return the approximate normal quantile, which rises with the share of locations."""
    return np.sign(0.5 - share) * inverse_normal(minimum(share, 1 - share)) + 0.0  # never -0.0


def _latitude_deg(profile: Profile, latitude_deg: Array) -> Array:
    return profile.settings.get("latitude_deg", 0) if latitude_deg is None else latitude_deg


def _path_points(profile: Profile, distance_m: Array) -> Array:
    return receivers.path_points(profile, distance_m, 0, 0)


@model(
    title="ITU-R P.1812",
    source="Recommendation ITU-R P.1812-8, whose arithmetic is that of P.1812-6",
    evidence=Evidence.VERIFIED,
    basis="Matches Py1812, term by term, over land, coast and sea. The Recommendation was checked "
    "only through that program. It is not edition 7, which printed another troposcatter model.",
    valid={
        "frequency_mhz": (30, 6000),
        receivers.PATH_LENGTH: (250, 3_000_000),
        "tx_height_m": (1, 3000),
        "rx_height_m": (1, 3000),
        "time_percent": (1, 50),
        "location_percent": (1, 99),
        Derived("the latitude", "°", _latitude_deg): (-80, 80),
        Derived(receivers.POINTS_ON_PATH, "", _path_points): (FEWEST_POINTS, math.inf),
    },
    includes_clutter=lambda options: mechanisms.has_clutter(getattr(options, "profile", None)),
    allowed={
        **SETTINGS_ALLOWED,
        "time_percent": P452_ALLOWED["time_percent"],
        "location_sigma_db": NOT_NEGATIVE,
        "tx_coast_distance_m": NOT_NEGATIVE,
        "rx_coast_distance_m": NOT_NEGATIVE,
    },
    longest_m=lambda options: options.profile.length_m,
    temporaries=100,
    terms=_terms,
    percentile="location_percent",
    equations=[
        r"L = \max\left(L_{b0p}, L_{bc} + L_{loc}\right)",
        r"L_{bc} = -5\log\left(10^{-0.2 L_{bs}} + 10^{-0.2 L_{bam}}\right)",
        *EQUATIONS[1:-1],
        mechanisms.DIFFRACTION_EQUATION,
        EQUATIONS[-1],
    ],
)
def p1812(
    *,
    profile: Profile,
    frequency_mhz: Array,
    distance_m: Array = None,
    tx_height_m: Array,
    rx_height_m: Array,
    time_percent: Array = 50.0,
    polarization: Literal["vertical", "horizontal"] = "vertical",
    location_percent: Array = 50.0,
    location_sigma_db: Array = None,
    resolution_m: Array = None,
    tx_coast_distance_m: Array = None,
    rx_coast_distance_m: Array = None,
    delta_n: Array = None,
    n0: Array = None,
    latitude_deg: Array = None,
) -> Array:
    """The point-to-area loss over a terrain profile, for a percentage of time and of locations.

    The profile, the receivers, the coast and the atmosphere are as in `p452_terrain`, but the
    profile's clutter counts at every point between the antennas. There are no gases, and no
    building entry loss. A share of locations other than 50 % needs their spread, from either
    `location_sigma_db` or `resolution_m`.

    Parameters
    ----------
    location_sigma_db
        The standard deviation of the loss over locations. 5.5 dB is usual for digital television.
    resolution_m
        The side of the square that a prediction stands for, from which that deviation follows.
    """
    return _terms(**locals())["loss_db"]
