"""SEAMCAT's P.452 plug-in, reconstructed from the note that describes it.

The section and equation numbers are the note's.
"""

from typing import Any, Literal, NamedTuple

import numpy as np

from ..framework import Array, Derived, Evidence, Options, model
from ..framework.elementwise import except_where, maximum
from .erc68_gases import gas_loss_db
from .p452 import P452_ALLOWED, P452_RANGES
from .p452.clutter import height_gain_loss_db
from .p452.line_of_sight import free_space_db, multipath_db
from .smooth_earth import clearance_m, horizon_km, least_clearance_km
from .spherical_diffraction import diffraction_loss_db

ClutterCategory = Literal[None, 1, 2, 3, 4, 5, 6, 7, 8, 9]


class _Clutter(NamedTuple):
    name: str
    height_m: float
    distance_km: float


# The nominal heights and distances of the note's Table 3, by category.
CLUTTER_CATEGORIES = {
    1: _Clutter("crops, parks, sparse trees or houses", height_m=4, distance_km=0.1),
    2: _Clutter("village centre", height_m=5, distance_km=0.07),
    3: _Clutter("deciduous or mixed trees", height_m=15, distance_km=0.05),
    4: _Clutter("coniferous trees", height_m=20, distance_km=0.05),
    5: _Clutter("suburban", height_m=9, distance_km=0.025),
    6: _Clutter("dense suburban", height_m=12, distance_km=0.02),
    7: _Clutter("urban", height_m=20, distance_km=0.02),
    8: _Clutter("dense urban", height_m=25, distance_km=0.02),
    9: _Clutter("industrial zone", height_m=20, distance_km=0.05),
}
_RADIUS_KM = 8500  # the effective radius of the Earth
_ADMITTANCE_K = 1e-5
_WATER_VAPOUR_G_M3 = 3


def horizon_distance_m(tx_height_m: Array, rx_height_m: Array) -> Array:
    """Return the distance to the radio horizon, the longest path that the plug-in covers."""
    return 1000 * (horizon_km(tx_height_m, _RADIUS_KM) + horizon_km(rx_height_m, _RADIUS_KM))


def _clutter_db(height_m: Array, category: ClutterCategory) -> Array:
    """Return the clutter loss at one end (§2.2)."""
    if category is None:
        return 0.0
    # The note sets no condition, so an antenna above the clutter gains up to 0.33 dB.
    clutter = CLUTTER_CATEGORIES[category]
    return height_gain_loss_db(height_m, clutter.height_m, clutter.distance_km)


def _smooth_earth_db(frequency_mhz: Array, d_km: Array, tx_m: Array, rx_m: Array) -> Array:
    """Return the smooth-Earth diffraction loss, with the plug-in's radius and ground."""
    return diffraction_loss_db(frequency_mhz, d_km, tx_m, rx_m, _RADIUS_KM, _ADMITTANCE_K, beta=1)


def _horizon_loss_db(frequency_mhz: Array, tx_m: Array, rx_m: Array) -> Array:
    """Return A_h, the diffraction loss of a path that just reaches the horizon."""
    return _smooth_earth_db(frequency_mhz, horizon_distance_m(tx_m, rx_m) / 1000, tx_m, rx_m)


def _clearance(frequency_mhz: Array, d_km: Array, tx_m: Array, rx_m: Array) -> Array:
    """Return h/R₁, the path's least clearance in radii of the first Fresnel zone."""
    x_km = least_clearance_km(d_km, tx_m, rx_m, _RADIUS_KM)
    wavelength_m = 300 / frequency_mhz
    fresnel_m = np.sqrt(1000 * wavelength_m * x_km * (d_km - x_km) / d_km)
    return clearance_m(x_km, d_km, tx_m, rx_m, _RADIUS_KM) / fresnel_m


def _within_horizon_db(frequency_mhz: Array, d_km: Array, tx_m: Array, rx_m: Array) -> Array:
    """Return the sub-path loss, which rises from 0 at a clearance of 0.6 R₁ to A_h at none."""
    share = maximum(0, 1 - 5 / 3 * _clearance(frequency_mhz, d_km, tx_m, rx_m))
    return share * _horizon_loss_db(frequency_mhz, tx_m, rx_m)


def _subpath_db(frequency_mhz: Array, d_km: Array, tx_m: Array, rx_m: Array) -> Array:
    """Return A: the sub-path diffraction loss, and beyond the horizon the smooth-Earth loss."""
    path = frequency_mhz, d_km, tx_m, rx_m
    beyond = d_km > horizon_distance_m(tx_m, rx_m) / 1000
    # A is 0 once the clearance reaches 0.6 Fresnel radii. A cheap lower bound on h/R₁ (its value
    # over flat ground, less the Earth's greatest bulge) spares most paths the exact calculation.
    wavelength_m = 300 / frequency_mhz
    spare_m = 2 * np.sqrt(tx_m * rx_m) - 250 / _RADIUS_KM * d_km * d_km
    may_be_obstructed = spare_m < 0.6 * np.sqrt(1000 * wavelength_m * d_km)
    within_db = except_where(0.0, may_be_obstructed & ~beyond, _within_horizon_db, *path)
    return except_where(within_db, beyond, _smooth_earth_db, *path)


def _losses(given: Options) -> dict[str, Array]:
    """Compute the loss and the terms that add up to it."""
    f_ghz, d_km = given.frequency_mhz / 1000, given.distance_m / 1000
    tx_m, rx_m = given.tx_height_m, given.rx_height_m
    gas_db = gas_loss_db(f_ghz, d_km, _WATER_VAPOUR_G_M3)
    focusing_db = multipath_db(d_km, given.time_percent)
    los_db = free_space_db(92.5, f_ghz, d_km) + focusing_db + gas_db  # §2.1
    tx_db = _clutter_db(tx_m, given.clutter_category)
    rx_db = _clutter_db(rx_m, given.clutter_category)
    subpath_db = _subpath_db(given.frequency_mhz, d_km, tx_m, rx_m) if given.subpath else 0.0
    return {
        "loss_db": los_db + subpath_db + (tx_db + rx_db),  # Eq. (8b)
        "gas_loss_db": gas_db,
        "multipath_db": focusing_db,
        "los_loss_db": los_db,
        "tx_clutter_db": tx_db,
        "rx_clutter_db": rx_db,
        "subpath_loss_db": subpath_db,
    }


def _terms(**keywords: Any) -> dict[str, Array]:
    """Add the clearance and the horizon, which the loss alone does not always need."""
    given = Options(**keywords)
    heights_m = given.tx_height_m, given.rx_height_m
    return {
        **_losses(given),
        "clearance_over_r1": _clearance(given.frequency_mhz, given.distance_m / 1000, *heights_m),
        "horizon_loss_db": _horizon_loss_db(given.frequency_mhz, *heights_m),
        "horizon_m": horizon_distance_m(*heights_m),
    }


def _evidence(options: Options) -> Evidence:
    return Evidence.UNCONFIRMED if options.subpath else Evidence.DOCUMENTED


_IN_HORIZONS = Derived(
    "distance_m over the horizon distance",
    "",
    lambda distance_m, tx_height_m, rx_height_m: (
        distance_m / horizon_distance_m(tx_height_m, rx_height_m)
    ),
)


@model(
    title="P.452 plug-in",
    source="Note on SEAMCAT's WINNER and ITU-R P.452 plug-ins, §2 (after P.452-12, equation 8b)",
    evidence=_evidence,
    basis="The plug-in itself was not found. Gases, multipath, clutter, clearance and the loss at "
    "the horizon each match another program, and the note prints their sum (documented). For the "
    "step from clearance to sub-path loss, no source was available to confirm the constants "
    "(unconfirmed). No check of the total is fully independent.",
    valid={**P452_RANGES, _IN_HORIZONS: (0, 1)},
    includes_clutter=lambda options: options.clutter_category is not None,
    environments={
        "urban": [{"clutter_category": 7}],
        "suburban": [{"clutter_category": 5}],
        "rural": [{"clutter_category": 1}],
    },
    allowed=P452_ALLOWED,
    temporaries=20,
    terms=_terms,
    equations=[
        r"L = L_{b0} + A + A_c\left(h_b\right) + A_c\left(h_m\right)",
        r"L_{b0} = 92.5 + 20\log F + 20\log D + 2.6\left(1 - e^{-D/10}\right)\log\frac{p}{50}"
        r" + \left(\gamma_o + \gamma_w\right)D",
        r"A_c\left(h\right) = 10.25 e^{-d_k}"
        r"\left(1 - \tanh\left(6\left(\frac{h}{h_a} - 0.625\right)\right)\right) - 0.33",
        r"A = \begin{cases} \max\left(1 - \frac{5h}{3R_1}, 0\right)L_d\left(D_{los}\right)"
        r" & \text{if } D \le D_{los} \\ L_d\left(D\right) & \text{if } D > D_{los} \end{cases}",
        r"D_{los} = \sqrt{17 h_b} + \sqrt{17 h_m}",
    ],
)
def p452_simplified(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    time_percent: Array = 50.0,
    clutter_category: ClutterCategory = None,
    subpath: bool = True,
) -> Array:
    """The LOS loss with gases and multipath, plus clutter and sub-path diffraction.

    What the plug-in did beyond the horizon is unknown: there the loss is continued by
    smooth-Earth diffraction, and marked out of range.

    Parameters
    ----------
    clutter_category
        The clutter at both ends: 1 crops, parks, sparse trees or houses; 2 village centre; 3
        deciduous or mixed trees; 4 coniferous trees; 5 suburban; 6 dense suburban; 7 urban; 8 dense
        urban; 9 industrial zone. By default there is none.
    subpath
        Whether to add the sub-path diffraction loss.
    """
    return _losses(Options(**locals()))["loss_db"]
