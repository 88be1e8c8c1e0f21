"""Recommendation ITU-R P.452 in clear air, over a terrain profile."""

import math
from typing import Any, Literal

from ..framework import NOT_NEGATIVE, Array, Derived, Evidence, Options, model
from .over_terrain import mechanisms, receivers
from .over_terrain.single_path import Analysis
from .p452 import (
    EQUATIONS,
    P452_RANGES,
    PROCEDURE_ALLOWED,
    clutter_distances_m,
    has_terminal_clutter,
)
from .p452.atmosphere import median_radius_km
from .p452.clutter import cut_m
from .p452.procedure import gas_db_per_km, terminal_of, with_terminal_clutter
from .p452.troposcatter import troposcatter_db
from .profile import FEWEST_POINTS, Profile

_BARE_WITHIN_M = 50  # P.452-18 leaves out the profile's clutter this near to an antenna, Eq. (6e)


def _terms(**keywords: Any) -> dict[str, Array]:
    """Compute the loss and its terms from the keywords of `p452_terrain`."""
    given, shape = mechanisms.with_settings(keywords)
    f_ghz, a_e = given.frequency_mhz / 1000, median_radius_km(given.delta_n)
    tx, rx = terminal_of(given, "tx"), terminal_of(given, "rx")

    def terms_of_path(length_m: Array, path: Analysis) -> dict[str, Array]:
        zones = mechanisms.zones_of(given, length_m)  # before the cuts for clutter
        horizons = mechanisms.horizons_of(path, a_e)
        water_vapour_g_m3 = 7.5 + 2.5 * zones.sea_fraction  # Eq. (9a)
        path_gas_db_per_km = gas_db_per_km(given, water_vapour_g_m3, given.gas_7p5_db_per_km)
        scatter_gas_db_per_km = gas_db_per_km(given, 3, given.gas_3_db_per_km)
        theta, gains_dbi = horizons.angular_distance_mrad, given.tx_gain_dbi + given.rx_gain_dbi
        l_bs = troposcatter_db(
            f_ghz, path.d_km, theta, given.time_percent, given.n0, gains_dbi, scatter_gas_db_per_km
        )
        differences = mechanisms.Differences(
            given.edition, path_gas_db_per_km, l_bs, obstruction=path.tx_slope
        )
        combined, parts = mechanisms.loss_terms(given, path, horizons, zones, differences)
        return with_terminal_clutter(combined, parts, tx, rx)

    link = receivers.Link(
        given.profile,
        receivers.End(tx.height_m, 1000 * tx.shortening_km),
        receivers.End(rx.height_m, 1000 * rx.shortening_km),
        a_e,
        bare_within_m=_BARE_WITHIN_M if given.edition == 18 else math.inf,
    )
    return receivers.at_receivers(link, given.distance_m, shape, terms_of_path)


def _path_points(
    profile: Profile,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    tx_clutter_height_m: Array,
    rx_clutter_height_m: Array,
    tx_clutter_distance_m: Array,
    rx_clutter_distance_m: Array,
) -> Array:
    """Count the profile's points on the path, after the cuts for terminal clutter."""
    tx_cut_m = cut_m(tx_height_m, tx_clutter_height_m, tx_clutter_distance_m)
    rx_cut_m = cut_m(rx_height_m, rx_clutter_height_m, rx_clutter_distance_m)
    return receivers.path_points(profile, distance_m, tx_cut_m, rx_cut_m)


def _has_clutter(options: Options) -> bool:
    """Tell whether there is clutter of the kind that the edition uses."""
    if options.edition == 18:
        return mechanisms.has_clutter(getattr(options, "profile", None))
    return has_terminal_clutter(options)


@model(
    title="ITU-R P.452 over terrain",
    source=lambda options: f"Recommendation ITU-R P.452-{options.edition}",
    evidence=Evidence.VERIFIED,
    basis="Edition 16 matches the ITU-R reference code, and 17 and 18 match Py452, term by term, "
    "over land, coast and sea. The Recommendation was checked only through these programs.",
    valid={
        **P452_RANGES,
        Derived(receivers.POINTS_ON_PATH, "", _path_points): (FEWEST_POINTS, math.inf),
    },
    includes_clutter=_has_clutter,
    allowed={
        **PROCEDURE_ALLOWED,
        "tx_coast_distance_m": NOT_NEGATIVE,
        "rx_coast_distance_m": NOT_NEGATIVE,
    },
    used_only_in={
        "tx_clutter_distance_m": [{"edition": [16, 17]}],
        "rx_clutter_distance_m": [{"edition": [16, 17]}],
    },
    shortest_m=clutter_distances_m,
    longest_m=lambda options: options.profile.length_m,
    temporaries=100,
    terms=_terms,
    equations=[*EQUATIONS[:-1], mechanisms.DIFFRACTION_EQUATION, EQUATIONS[-1]],
)
def p452_terrain(
    *,
    profile: Profile,
    frequency_mhz: Array,
    distance_m: Array = None,
    tx_height_m: Array,
    rx_height_m: Array,
    edition: Literal[16, 17, 18] = 18,
    time_percent: Array = 50.0,
    polarization: Literal["vertical", "horizontal"] = "vertical",
    tx_clutter_height_m: Array = 0.0,
    tx_clutter_distance_m: Array = 0.0,
    rx_clutter_height_m: Array = 0.0,
    rx_clutter_distance_m: Array = 0.0,
    tx_coast_distance_m: Array = None,
    rx_coast_distance_m: Array = None,
    delta_n: Array = None,
    n0: Array = None,
    latitude_deg: Array = None,
    tx_gain_dbi: Array = 0.0,
    rx_gain_dbi: Array = 0.0,
    pressure_hpa: Array = 1013.0,
    temperature_c: Array = 15.0,
    gases: Literal["line_by_line", "approximate"] = "line_by_line",
    gas_7p5_db_per_km: Array = None,
    gas_3_db_per_km: Array = None,
) -> Array:
    """The loss between two stations over a terrain profile, by all clear-air mechanisms.

    It holds over land, coast and sea, and is not exceeded for `time_percent` of the time. The
    receiver is at the profile's end, or at `distance_m` along it. Between two points the loss is
    interpolated. A path of fewer than four points is marked out of range.

    Edition 18 takes its clutter from the profile. Editions 16 and 17 do not use that, and take
    clutter at the terminals, as `p452` does. Unless they are given, `delta_n`, `n0` and
    `latitude_deg` are the profile's if it has them, and else 45, 325 and 50°.
    """
    return _terms(**locals())["loss_db"]
