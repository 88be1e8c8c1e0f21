"""The SUI (Erceg) model."""

from typing import Any, Literal, NamedTuple

from ..framework import Array, Evidence, Options, model
from ..framework.elementwise import log10
from .free_space import exact_free_space_db

Terrain = Literal["A", "B", "C"]


class TerrainConstants(NamedTuple):
    """One terrain type. Its path-loss exponent is γ = a − b·h_b + c/h_b."""

    a: float
    b_per_m: float
    c_m: float
    height_slope_db: float  # the gain for each decade of the terminal's height
    sigma_db: float


# As in §3 of the IEEE 802.16m contribution, which gives only the span of the deviations.
TERRAINS = {
    "A": TerrainConstants(a=4.6, b_per_m=0.0075, c_m=12.6, height_slope_db=10.8, sigma_db=10.6),
    "B": TerrainConstants(a=4.0, b_per_m=0.0065, c_m=17.1, height_slope_db=10.8, sigma_db=9.6),
    "C": TerrainConstants(a=3.6, b_per_m=0.005, c_m=20.0, height_slope_db=20.0, sigma_db=8.2),
}
SUI_RANGES = {
    "frequency_mhz": (1900, 3000),
    "distance_m": (100, 8_000),
    "tx_height_m": (10, 80),
    "rx_height_m": (2, 10),
}
# The terrains are kinds of suburb, not environments, so each is tried in all three.
SUI_ENVIRONMENTS = {
    environment: [{"terrain": terrain} for terrain in TERRAINS]
    for environment in ("urban", "suburban", "rural")
}


def distance_exponent(terrain: Terrain, tx_height_m: Array) -> Array:
    """Return γ, the path-loss exponent, which falls as the base station height rises."""
    constants = TERRAINS[terrain]
    return constants.a - constants.b_per_m * tx_height_m + constants.c_m / tx_height_m


def exponent_equation(terrain: Terrain) -> str:
    """Write the terrain's path-loss exponent in LaTeX."""
    a, b, c, *_ = TERRAINS[terrain]
    return rf"\gamma = {a:g} - {b:g} h_b + \frac{{{c:g}}}{{h_b}} \text{{, in terrain {terrain}}}"


def sui_sigma_db(*, terrain: Terrain, **_: Any) -> Array:
    """Return the terrain's shadowing deviation."""
    return TERRAINS[terrain].sigma_db


def _equations(options: Options) -> list[str]:
    return [
        r"L = 20\log\frac{400\pi}{\lambda} + 10\gamma\log\frac{d}{100} + 6\log\frac{f}{2000}"
        rf" - {TERRAINS[options.terrain].height_slope_db:g}"
        rf"\log\frac{{h_m}}{{{2000 if options.as_printed else 2}}}",
        exponent_equation(options.terrain),
    ]


@model(
    title="SUI (Erceg)",
    source="V. Erceg et al., IEEE JSAC 17(7), 1999; IEEE 802.16.3c-01/29",
    evidence=lambda options: Evidence.DOCUMENTED if options.as_printed else Evidence.VERIFIED,
    basis="Matches LLAMAComm. The paper was checked only through other implementations and two "
    "source documents. The option that reproduces their misprint is graded documented.",
    valid=SUI_RANGES,
    includes_clutter=True,
    environments=SUI_ENVIRONMENTS,
    sigma=sui_sigma_db,
    equations=_equations,
)
def sui(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    terrain: Terrain = "B",
    as_printed: bool = False,
) -> Array:
    """The median loss for suburban fixed wireless access, fitted at 1900 MHz.

    Parameters
    ----------
    as_printed
        Whether to reproduce the misprint h/2000, for h/2, in the terminal's height term of
        ECC PT1(12)064 and the IEEE 802.16m contribution.
    """
    reference_height_m = 2000 if as_printed else 2
    x_f = 6 * log10(frequency_mhz / 2000)  # the frequency correction
    x_h = -TERRAINS[terrain].height_slope_db * log10(rx_height_m / reference_height_m)
    gamma = distance_exponent(terrain, tx_height_m)
    at_100_m_db = exact_free_space_db(frequency_mhz, 100) + x_f + x_h
    return at_100_m_db + 10 * gamma * log10(distance_m / 100)
