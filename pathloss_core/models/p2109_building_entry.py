"""The building entry loss of Recommendation ITU-R P.2109: an added loss, not a path loss."""

from typing import Literal, NamedTuple

import numpy as np

from ..framework import Array, Evidence, Interval, Options, model
from ..framework.elementwise import log10, normal_quantile


class _Building(NamedTuple):
    """The coefficients of the two log-normal components A and B, under their published letters."""

    r: float  # r, s and t give the median of A for a horizontal path
    s: float
    t: float
    u: float  # u and v give the deviation of A
    v: float
    w: float  # w and x give the median of B
    x: float
    y: float  # y and z give the deviation of B
    z: float


_COEFFICIENTS = {
    "traditional": _Building(r=12.64, s=3.72, t=0.96, u=9.6, v=2.0, w=9.1, x=-3.0, y=4.5, z=-2.0),
    "thermally_efficient": _Building(
        r=28.19, s=-3.00, t=8.48, u=13.5, v=3.8, w=27.8, x=-2.9, y=9.4, z=-2.1
    ),
}


def _equations(options: Options) -> list[str]:
    r, s, t, u, v, w, x, y, z = _COEFFICIENTS[options.building]
    deviate = r"\Phi^{-1}\left(\frac{p}{100}\right)"
    return [
        r"L_e = 10\log\left(10^{0.1 A} + 10^{0.1 B} + 10^{-0.3}\right)",
        rf"A = {r:g} {s:+g}\log F {t:+g}\left(\log F\right)^2 + 0.212\left|\theta\right|"
        rf" + \left({u:g} {v:+g}\log F\right){deviate}",
        rf"B = {w:g} {x:+g}\log F + \left({y:g} {z:+g}\log F\right){deviate}",
    ]


@model(
    title="ITU-R P.2109 building entry",
    source="Recommendation ITU-R P.2109-2",
    evidence=Evidence.VERIFIED,
    basis="Matches the ITU-R's program for edition 1, which gives the same numbers, and through "
    "which alone the Recommendation was checked.",
    valid={"frequency_mhz": (80, 100_000)},
    includes_clutter=False,
    equations=_equations,
    allowed={"elevation_deg": Interval(-90, 90, low_included=True, high_included=True)},
    percentile="location_percent",
)
def p2109_building_entry(
    *,
    frequency_mhz: Array,
    location_percent: Array = 50.0,
    building: Literal["traditional", "thermally_efficient"] = "traditional",
    elevation_deg: Array = 0.0,
) -> Array:
    """The loss that a building adds for a station inside it.

    It is not exceeded at `location_percent` of the locations. The distribution is not Gaussian, and
    never falls below −3 dB.

    Parameters
    ----------
    building
        The class of building. A thermally efficient one has metallised glass or foil-backed panels.
    elevation_deg
        The elevation angle of the path at the façade.
    """
    r, s, t, u, v, w, x, y, z = _COEFFICIENTS[building]
    log_f, deviate = log10(frequency_mhz / 1000), normal_quantile(location_percent)
    horizontal_db = r + s * log_f + t * log_f**2
    a_db = horizontal_db + 0.212 * np.abs(elevation_deg) + (u + v * log_f) * deviate
    b_db = w + x * log_f + (y + z * log_f) * deviate
    c_db = -3.0
    return 10 * log10(10 ** (0.1 * a_db) + 10 ** (0.1 * b_db) + 10 ** (0.1 * c_db))
