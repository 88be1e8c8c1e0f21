"""Distance and loss, from whatever the file holds."""

import contextlib

import numpy as np

from ...framework import Array
from ...models.free_space import exact_free_space_db
from ...support.wording import fixed, listed
from ..geodesy import distance_and_bearing
from ..options import option
from .ledger import Ledger
from .settings import Settings

# 1 mW EIRP gives √(0.03) V/m at 1 m in free space.
_FIELD_AT_1_M_DBUV_M = 120 + 10 * np.log10(0.03)
_ROWS_COMPARED = 1000


def positions(settings: Settings) -> tuple[Array, Array]:
    """The receiver's latitude and longitude. A GPS without a fix writes zeros, which become NaN."""
    lat, lon = settings.get("rx_lat"), settings.get("rx_lon")
    if lat is None or lon is None:
        return None, None
    real = (np.abs(lat) <= 90) & (np.abs(lon) <= 360) & ((lat != 0) | (lon != 0))
    return np.where(real, lat, np.nan), np.where(real, lon, np.nan)


def distance_m(settings: Settings, ledger: Ledger) -> Array:
    stated_m, receiver = settings.get("distance_m"), positions(settings)
    if stated_m is None:
        why = "a distance from coordinates needs the transmitter's"
        if settings.get("tx_lat") is None:
            raise ValueError(f"{why}: give {option('tx_lat')} and {option('tx_lon')}")
        transmitter = settings.get("tx_lat"), settings.need("tx_lon", why)
        ledger.note("distance_m: the WGS 84 geodesic between the coordinates")
        return distance_and_bearing(*transmitter, *receiver)[0]

    if receiver[0] is not None and all(settings.get(k) is not None for k in ("tx_lat", "tx_lon")):
        columns = np.broadcast_arrays(
            stated_m, settings.get("tx_lat"), settings.get("tx_lon"), *receiver
        )
        some_m, *ends = (column[:: 1 + len(stated_m) // _ROWS_COMPARED] for column in columns)
        ratios = distance_and_bearing(*ends)[0][some_m > 0] / some_m[some_m > 0]
        if np.isfinite(ratios).any() and abs((ratio := np.nanmedian(ratios)) - 1) > 0.1:
            ledger.warn(f"the coordinates give {ratio:.3g} times the distances of the column")
    return stated_m


def loss_db(source: str, settings: Settings, ledger: Ledger) -> tuple[Array, Array]:
    """The loss; and for a received level, the budget that it was subtracted from."""
    values = settings.get(source)
    if source == "loss_db":
        return values, None
    if source == "gain_db":
        ledger.note("loss_db: minus the path gain")
        return -values, None
    if source == "field_dbuv_m":
        eirp_dbm = settings.need("eirp_dbm", "a loss from field strength needs the EIRP")
        frequency_mhz = settings.need(
            "frequency_mhz", "a loss from field strength needs the frequency"
        )
        ledger.note("loss_db: from the EIRP and the field strength; no receiver gain enters")
        with np.errstate(all="ignore"):  # a row without a frequency is dropped later
            return exact_free_space_db(
                frequency_mhz, 1
            ) + _FIELD_AT_1_M_DBUV_M + eirp_dbm - values, None

    if source == "rsrp_dbm":
        power = "rs_eirp_dbm"
        why = (
            "RSRP is the power of one resource element, so it needs the reference-signal power, as "
            "an EIRP, and not the carrier's"
        )
    else:
        power, why = "eirp_dbm", "a loss from a received level needs the EIRP"
    budget_db = settings.need(power, why) + _rx_gain_db(settings, ledger)
    ledger.note(f"loss_db: {power} + rx_gain_db - {source}")
    _compare_transmit_terms(settings, ledger, power)
    return budget_db - values, budget_db


def _rx_gain_db(settings: Settings, ledger: Ledger) -> Array:
    if settings.get("rx_gain_db") is not None:
        return settings.get("rx_gain_db")
    if others := [repr(name.text) for name, _ in settings.stated("rx_chain_db")]:
        raise ValueError(
            f"the file lists {listed(others)}, but not the receiver's net gain: give "
            f"{option('rx_gain_db')}"
        )
    if settings.get("rx_antenna_gain_db") is not None:
        return settings.get("rx_antenna_gain_db")
    ledger.warn(f"the receiver's gain is taken as 0 dB: if it is not, give {option('rx_gain_db')}")
    return 0.0


def _compare_transmit_terms(settings: Settings, ledger: Ledger, power: str) -> None:
    signs = {"tx_power_dbm": 1, "tx_loss_db": -1, "tx_gain_db": 1}
    if power != "eirp_dbm" or not all(map(settings.stated, signs)) or np.ndim(settings.get(power)):
        return
    with contextlib.suppress(ValueError):  # these terms are not used, so they need not be readable
        total_dbm = sum(
            sign * settings.stated_number(*settings.stated(role)[0]) for role, sign in signs.items()
        )
        if abs(gap_db := total_dbm - settings.get(power)) > 0.5:
            ledger.warn(
                f"the file's transmit terms add up to {fixed(total_dbm)} dBm, which is "
                f"{fixed(abs(gap_db))} dB {'less' if gap_db < 0 else 'more'} than the EIRP that is "
                "used"
            )
