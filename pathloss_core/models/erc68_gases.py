"""Gaseous attenuation by ERC Report 68, in dB/km, below 350 GHz."""

from ..framework import Array
from ..framework.elementwise import except_where, where


def water_vapour_db_per_km(f_ghz: Array, water_vapour_g_m3: Array) -> Array:
    """Return γ_w, the specific attenuation of water vapour."""
    lines = (
        3.6 / ((f_ghz - 22.2) ** 2 + 8.5)
        + 10.6 / ((f_ghz - 183.3) ** 2 + 9)
        + 8.9 / ((f_ghz - 325.4) ** 2 + 26.3)
    )
    return (0.05 + 0.0021 * water_vapour_g_m3 + lines) * f_ghz**2 * water_vapour_g_m3 * 1e-4


def dry_air_db_per_km(f_ghz: Array) -> Array:
    """Return γ_o, the specific attenuation of dry air."""
    f = f_ghz
    to_57_ghz = (7.19e-3 + 6.09 / (f**2 + 0.227) + 4.81 / ((f - 57) ** 2 + 1.5)) * f**2 * 1e-3
    return except_where(to_57_ghz, f > 57, _above_57_ghz, f)


def _above_57_ghz(f: Array) -> Array:
    """Return γ_o within and above the oxygen band, for f in GHz."""
    lines = 3.79e-7 * f + 0.265 / ((f - 63) ** 2 + 1.59) + 0.028 / ((f - 118) ** 2 + 1.47)
    in_the_band = where(f <= 60, 10.5 + 1.5 * (f - 57), 15 - 1.2 * (f - 60))
    return where(f <= 63, in_the_band, lines * (f + 198) ** 2 * 1e-3)


def gas_loss_db(f_ghz: Array, d_km: Array, water_vapour_g_m3: Array) -> Array:
    """Return A_g, the attenuation by dry air and water vapour along the whole path, in dB."""
    return (dry_air_db_per_km(f_ghz) + water_vapour_db_per_km(f_ghz, water_vapour_g_m3)) * d_km
