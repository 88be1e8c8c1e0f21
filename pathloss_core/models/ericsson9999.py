"""The Ericsson 9999 model."""

from typing import Literal, NamedTuple

from ..framework import Array, Evidence, Options, model
from ..framework.elementwise import log10
from .hata_terms import HATA_GEOMETRY


class _Coefficients(NamedTuple):
    a0: float  # the intercept
    a1: float  # of log D
    a2: float  # of log h_b
    a3: float  # of log h_b · log D


# ECC PT1(12)064, Table 3
_COEFFICIENTS = {
    "urban": _Coefficients(a0=36.2, a1=30.2, a2=-12.0, a3=0.1),
    "suburban": _Coefficients(a0=43.2, a1=68.93, a2=-12.0, a3=0.1),
    "rural": _Coefficients(a0=45.95, a1=100.6, a2=-12.0, a3=0.1),
}


def _equations(options: Options) -> list[str]:
    a0, a1, a2, a3 = _COEFFICIENTS[options.environment]
    return [
        rf"L = {a0:g} + {a1:g}\log D {a2:+g}\log h_b + {a3:g}\log h_b \log D + g"
        rf" \text{{, if {options.environment}}}",
        r"g = 44.49\log f - 4.78\left(\log f\right)^2"
        r" - 3.2\left(\log\left(11.75 h_m\right)\right)^2",
    ]


@model(
    title="Ericsson 9999",
    source="Ericsson's planning model, as printed in ECC PT1(12)064 (2012), §2.1",
    evidence=Evidence.VERIFIED,
    basis="Matches Signal-Server. No primary publication was found.",
    valid={"frequency_mhz": (150, 1500), **HATA_GEOMETRY},
    includes_clutter=True,
    environments={name: [{"environment": name}] for name in _COEFFICIENTS},
    equations=_equations,
)
def ericsson9999(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    environment: Literal["urban", "suburban", "rural"] = "urban",
) -> Array:
    """The median loss by a planning tool's variant of Hata's formula.

    Its environment names mislead. `urban` lies near Hata's open area, `rural` loses the most
    beyond 1 km, and below 1 km `suburban` and `rural` can fall far below free space.
    """
    a0, a1, a2, a3 = _COEFFICIENTS[environment]
    log_f, log_h = log10(frequency_mhz), log10(tx_height_m)
    log_d = log10(distance_m) - 3  # km
    g = 44.49 * log_f - 4.78 * log_f**2 - 3.2 * log10(11.75 * rx_height_m) ** 2
    return a0 + a2 * log_h + g + (a1 + a3 * log_h) * log_d
