"""Recommendation ITU-R P.452 in clear air, over level inland ground.

The section and equation numbers in this package are those of P.452-17, Annex 1, as Py452 and
crc-covlib cite them. The Recommendation was checked only through other implementations.
"""

from typing import Literal

import numpy as np

from ...framework import NOT_NEGATIVE, Array, Evidence, Interval, Options, model
from .clutter import cut_m
from .procedure import terms

P452_RANGES = {"frequency_mhz": (100, 50_000), "time_percent": (0.001, 50)}
P452_ALLOWED = {
    "frequency_mhz": Interval(0, 54_000, high_included=True),
    "time_percent": Interval(0, 50, high_included=True),
}
PROCEDURE_ALLOWED = {
    **P452_ALLOWED,
    "tx_clutter_height_m": NOT_NEGATIVE,
    "tx_clutter_distance_m": NOT_NEGATIVE,
    "rx_clutter_height_m": NOT_NEGATIVE,
    "rx_clutter_distance_m": NOT_NEGATIVE,
    "delta_n": Interval(high=157),
    "n0": Interval(0),
    "latitude_deg": Interval(-90, 90, low_included=True, high_included=True),
    "pressure_hpa": Interval(0),
    "temperature_c": Interval(-273),
    "gas_7p5_db_per_km": NOT_NEGATIVE,
    "gas_3_db_per_km": NOT_NEGATIVE,
}
EQUATIONS = [
    r"L = -5\log\left(10^{-0.2 L_{bs}} + 10^{-0.2 L_{bam}}\right) + A_{ht} + A_{hr}",
    r"L_{bam} = L_{bda} + F_j\left(L_{minb0p} - L_{bda}\right)",
    r"L_{bda} = \begin{cases} L_{bd} & \text{if } L_{minbap} > L_{bd} \\"
    r" L_{minbap} + F_k\left(L_{bd} - L_{minbap}\right) & \text{otherwise} \end{cases}",
    r"L_{minbap} = 2.5\ln\left(e^{L_{ba}/2.5} + e^{L_{b0p}/2.5}\right)",
    r"L_{bd} = L_{b0p} + L_{d50} + F_i\left(L_{d\beta} - L_{d50}\right)",
    r"\text{b0p: line of sight; bd: diffraction; ba: ducting; bs: troposcatter}",
]


def has_terminal_clutter(options: Options) -> bool:
    """Tell whether a clutter height is given at either end."""
    return bool(np.any(options.tx_clutter_height_m) or np.any(options.rx_clutter_height_m))


def clutter_distances_m(given: Options) -> Array:
    """Return the length that the terminals' clutter takes from the path, at both ends together."""
    tx_m = cut_m(given.tx_height_m, given.tx_clutter_height_m, given.tx_clutter_distance_m)
    rx_m = cut_m(given.rx_height_m, given.rx_clutter_height_m, given.rx_clutter_distance_m)
    return tx_m + rx_m


@model(
    title="ITU-R P.452",
    source=lambda options: f"Recommendation ITU-R P.452-{options.edition}, smooth inland path",
    evidence=Evidence.VERIFIED,
    basis="Edition 14 matches pycraf, 16 the ITU-R reference code and pycraf, and 17 and 18 "
    "Py452. The Recommendation was checked only through these programs. Edition 12 is not "
    "available.",
    valid=P452_RANGES,
    includes_clutter=has_terminal_clutter,
    environments={"urban": [{}], "suburban": [{}], "rural": [{}]},
    allowed=PROCEDURE_ALLOWED,
    used_only_in={
        "polarization": [{"edition": [16, 17, 18]}],
        "tx_clutter_distance_m": [{"edition": [14, 16, 17]}],
        "rx_clutter_distance_m": [{"edition": [14, 16, 17]}],
    },
    shortest_m=clutter_distances_m,
    temporaries=45,
    terms=terms,
    equations=EQUATIONS,
)
def p452(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    edition: Literal[14, 16, 17, 18] = 16,
    time_percent: Array = 50.0,
    polarization: Literal["vertical", "horizontal"] = "vertical",
    tx_clutter_height_m: Array = 0.0,
    tx_clutter_distance_m: Array = 0.0,
    rx_clutter_height_m: Array = 0.0,
    rx_clutter_distance_m: Array = 0.0,
    delta_n: Array = 45.0,
    n0: Array = 325.0,
    latitude_deg: Array = 50.0,
    tx_gain_dbi: Array = 0.0,
    rx_gain_dbi: Array = 0.0,
    pressure_hpa: Array = 1013.0,
    temperature_c: Array = 15.0,
    gases: Literal["by_edition", "line_by_line", "approximate"] = "by_edition",
    gas_7p5_db_per_km: Array = None,
    gas_3_db_per_km: Array = None,
) -> Array:
    """The loss between two stations over level inland ground, by all clear-air mechanisms.

    It combines LOS, diffraction, troposcatter and ducting, and is not exceeded for `time_percent`
    of the time. There is no terrain and no sea: `p452_terrain` has both. Edition 18 takes no
    clutter at the terminals.

    By default (`gases="by_edition"`) editions 16 to 18 sum the gases' spectral lines, and edition
    14 uses the approximate method.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> link = dict(frequency_mhz=3500, tx_height_m=10, rx_height_m=1.5, time_percent=20)
    >>> pl.p452(distance_m=[1000, 10_000, 50_000], **link).round(1).tolist()
    [103.3, 137.4, 185.8]
    """
    return terms(**locals())["loss_db"]
