"""Extended Hata, as in SEAMCAT."""

from typing import Any, Literal

import numpy as np

from ..framework import HIGHER_ANTENNA, LOWER_ANTENNA, Array, Evidence, model
from ..framework.elementwise import except_where, log10, maximum, minimum, where
from . import hata_terms as hata
from .free_space import slant_free_space_db

Environment = Literal["urban", "suburban", "open"]
Roof = Literal["above", "below"]

HATA_ENVIRONMENTS = {
    "urban": [{"environment": "urban"}],
    "suburban": [{"environment": "suburban"}],
    "rural": [{"environment": "open"}],
}

TERMINAL_GAIN_EQUATION = (
    r"a\left(H\right) = \left(1.1\log f - 0.7\right)\min\left(10, H\right) - 1.56\log f + 0.8"
    r" + \max\left(20\log\frac{H}{10}, 0\right)"
)


def terminal_gain_db(frequency_mhz: Array, height_m: Array) -> Array:
    """Return a(H), the height gain of a terminal."""
    above_10_m_db = maximum(0, 20 * log10(height_m / 10))
    return hata.medium_city_gain_db(frequency_mhz, minimum(10, height_m)) + above_10_m_db


def _frequency_db(f: Array) -> Array:
    """Return A(f), the frequency term, in its four bands. f is in MHz."""
    up_to_1500 = 69.6 + 26.2 * log10(maximum(f, 150)) - 20 * log10(maximum(150 / f, 1))
    above = 46.3 + 33.9 * log10(minimum(f, 2000)) + 10 * log10(maximum(f / 2000, 1))
    return where(f <= 1500, up_to_1500, above)


def _environment_db(frequency_mhz: Array, environment: Environment) -> Array:
    """Return the environment's correction to the urban loss, which is 0 or negative."""
    if environment == "urban":
        return 0
    limited_mhz = minimum(maximum(150, frequency_mhz), 2000)
    if environment == "suburban":
        return -hata.suburban_correction_db(limited_mhz)
    return -hata.open_area_correction_db(limited_mhz)


def _raised_beyond_20_km(log_d: Array, frequency_mhz: Array, base_m: Array) -> Array:
    """Return (log d)^α, where the exponent α rises above 1 beyond 20 km."""
    growth = 0.14 + 1.87e-4 * frequency_mhz + 1.07e-3 * base_m
    return log_d ** (1 + growth * maximum(0, log_d - log10(20)) ** 0.8)


def _below_100_m_db(
    distance_m: Array, frequency_mhz: Array, height_difference_m: Array, at_100_m_db: Array
) -> Array:
    """Return free space up to 40 m, and from there a straight line in log d to the 100 m loss."""
    near_db = slant_free_space_db(32.4, frequency_mhz, minimum(distance_m, 40), height_difference_m)
    share = maximum(0, log10(distance_m / 40)) / log10(2.5)
    return near_db + share * (at_100_m_db - near_db)


def unfloored_db(
    frequency_mhz: Array,
    distance_m: Array,
    base_m: Array,
    mobile_m: Array,
    base_gain_db: Array,
    environment: Environment,
) -> Array:
    """Return L₀, the loss before free space is applied as its lower limit."""
    fixed_db = (
        _frequency_db(frequency_mhz)
        - terminal_gain_db(frequency_mhz, mobile_m)
        - base_gain_db
        + _environment_db(frequency_mhz, environment)
    )
    effective_m = maximum(30, base_m)
    log_d = log10(distance_m) - 3  # km
    raised = except_where(
        log_d, distance_m > 20_000, _raised_beyond_20_km, log_d, frequency_mhz, base_m
    )
    far_db = fixed_db + hata.base_station_db(effective_m, raised)
    at_100_m_db = fixed_db + hata.base_station_db(effective_m, -1)
    return except_where(
        far_db,
        distance_m < 100,
        _below_100_m_db,
        distance_m,
        frequency_mhz,
        base_m - mobile_m,
        at_100_m_db,
    )


def extended_hata_sigma_db(*, distance_m: Array, roof: Roof, **_: Any) -> Array:
    """Return the shadowing deviation, which is linear in distance between four fixed points."""
    peak_db = 12 if roof == "above" else 17
    return np.interp(distance_m, xp=[40, 100, 200, 600], fp=[3.5, peak_db, peak_db, 9])


@model(
    title="Extended Hata",
    source="Report ITU-R SM.2028 (CEPT SE21), in the form of SEAMCAT 3",
    evidence=Evidence.VERIFIED,
    basis="Matches SEAMCAT 3, which also extrapolates above 3000 MHz; SEAMCAT 5 refuses to. "
    "The Report was checked only through SEAMCAT.",
    valid={
        "frequency_mhz": (30, 3000),
        "distance_m": (0, 100_000),
        HIGHER_ANTENNA: (30, 200),
        LOWER_ANTENNA: (1, 10),
    },
    includes_clutter=True,
    environments=HATA_ENVIRONMENTS,
    sigma=extended_hata_sigma_db,
    equations=[
        r"L = \max\left(L_0, N\left(D\right)\right)",
        r"L_0 = \begin{cases} N\left(D\right) & \text{if } D \le 0.04 \\"
        r" N\left(0.04\right) + \frac{\log\left(D/0.04\right)}{\log 2.5}"
        r"\left(U\left(0.1\right) - N\left(0.04\right)\right) & \text{if } 0.04 < D < 0.1 \\"
        r" U\left(D\right) & \text{if } D \ge 0.1 \end{cases}",
        r"N\left(D\right) = 32.4 + 20\log f"
        r" + 10\log\left(D^2 + \left(\frac{h_b - h_m}{1000}\right)^2\right)",
        r"U\left(D\right) = A - 13.82\log H_e + \left(44.9 - 6.55\log H_e\right)"
        r"\left(\log D\right)^\alpha - a\left(h_m\right) - b - K",
        r"A = \begin{cases} 69.6 + 26.2\log 150 - 20\log\left(150/f\right) & \text{if } f \le 150"
        r" \\ 69.6 + 26.2\log f & \text{if } 150 < f \le 1500"
        r" \\ 46.3 + 33.9\log f & \text{if } 1500 < f \le 2000"
        r" \\ 46.3 + 33.9\log 2000 + 10\log\left(f/2000\right) & \text{if } f > 2000 \end{cases}",
        TERMINAL_GAIN_EQUATION,
        r"b = \min\left(20\log\frac{h_b}{30}, 0\right), \quad H_e = \max\left(30, h_b\right)",
        r"\alpha = 1 + \left(0.14 + 0.000187 f + 0.00107 h_b\right)"
        r"\left(\max\left(0, \log\frac{D}{20}\right)\right)^{0.8}",
        r"K = \begin{cases} 0 & \text{if urban} \\"
        r" 2\left(\log\left(f_c/28\right)\right)^2 + 5.4 & \text{if suburban} \\"
        r" 4.78\left(\log f_c\right)^2 - 18.33\log f_c + 40.94 & \text{if open} \end{cases}",
        r"f_c = \min\left(\max\left(150, f\right), 2000\right)",
    ],
)
def extended_hata(
    *,
    frequency_mhz: Array,
    distance_m: Array,
    tx_height_m: Array,
    rx_height_m: Array,
    environment: Environment = "urban",
    roof: Roof = "above",
) -> Array:
    """The median loss by Hata's formula, extended to 30-3000 MHz and to short and long paths.

    The loss is never below free space. The higher antenna is the base station. The loss steps up by
    1.16 dB at 1500 MHz, as published.

    Parameters
    ----------
    environment
        The kind of area. SEAMCAT calls `open` rural.
    roof
        Whether the path runs above or below the roofs. It changes only the shadowing deviation.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> link = dict(frequency_mhz=900, distance_m=1000, tx_height_m=30, rx_height_m=1.5)
    >>> round(pl.extended_hata(**link), 1), pl.extended_hata.sigma(**link)
    (126.6, 9.0)
    """
    base_m, mobile_m = maximum(tx_height_m, rx_height_m), minimum(tx_height_m, rx_height_m)
    base_gain_db = minimum(0, 20 * log10(base_m / 30))
    loss_db = unfloored_db(frequency_mhz, distance_m, base_m, mobile_m, base_gain_db, environment)
    floor_db = slant_free_space_db(32.4, frequency_mhz, distance_m, base_m - mobile_m)
    return maximum(loss_db, floor_db)
