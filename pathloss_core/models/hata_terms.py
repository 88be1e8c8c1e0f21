"""The terms of Hata's formula that its descendants share."""

from ..framework import Array
from ..framework.elementwise import log10

HATA_GEOMETRY = {"distance_m": (1_000, 20_000), "tx_height_m": (30, 200), "rx_height_m": (1, 10)}

BASE_STATION_EQUATION = r"G = -13.82\log h_b + \left(44.9 - 6.55\log h_b\right)\log D"
MEDIUM_CITY_EQUATION = r"a_M = \left(1.1\log f - 0.7\right)h_m - \left(1.56\log f - 0.8\right)"
SUBURBAN_EQUATION = r"K_s = 2\left(\log\frac{f}{28}\right)^2 + 5.4"
OPEN_AREA_EQUATION = r"K_o = 4.78\left(\log f\right)^2 - 18.33\log f + 40.94"


def base_station_db(tx_height_m: Array, log_distance_km: Array) -> Array:
    """Return G, the terms that depend on the base station height and the distance."""
    log_h = log10(tx_height_m)
    return -13.82 * log_h + (44.9 - 6.55 * log_h) * log_distance_km


def medium_city_gain_db(frequency_mhz: Array, rx_height_m: Array) -> Array:
    """Return a_M, the terminal's height gain in a small or medium city."""
    log_f = log10(frequency_mhz)
    return (1.1 * log_f - 0.7) * rx_height_m - (1.56 * log_f - 0.8)


def large_city_uhf_gain_db(rx_height_m: Array) -> Array:
    """Return the terminal's height gain in a large city, from 400 MHz."""
    return 3.2 * log10(11.75 * rx_height_m) ** 2 - 4.97


def suburban_correction_db(frequency_mhz: Array) -> Array:
    """Return K_s, by which the suburban loss is below the urban one."""
    return 2 * log10(frequency_mhz / 28) ** 2 + 5.4


def open_area_correction_db(frequency_mhz: Array) -> Array:
    """Return K_o, by which the loss in open areas is below the urban one."""
    log_f = log10(frequency_mhz)
    return 4.78 * log_f**2 - 18.33 * log_f + 40.94
