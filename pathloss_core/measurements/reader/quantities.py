"""Distance and loss, from whatever the file holds."""

import contextlib
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from ...framework import Array
from ...models.free_space import exact_free_space_db
from ...support.wording import fixed
from ..geodesy import distance_and_bearing
from ..options import option
from .columns import ColumnChoice
from .settings import Settings

# 1 mW EIRP gives √(0.03) V/m at 1 m in free space.
_FIELD_AT_1_M_DBUV_M = 120 + 10 * np.log10(0.03)
# Two distances disagree if they differ by this share, and by more than a GPS fix or a mast does.
_DISAGREEING_SHARE, _DISAGREEING_M = 0.1, 50


def positions(settings: Settings) -> tuple[Array, Array]:
    """Return the receiver's latitude and longitude, with NaN where the GPS had no fix."""
    if not {"rx_lat", "rx_lon"} <= settings.chosen.keys():
        return None, None
    lat, lon = settings.get("rx_lat"), settings.get("rx_lon")
    real = (np.abs(lat) <= 90) & (np.abs(lon) <= 360) & ((lat != 0) | (lon != 0))
    if real.all():
        return lat, lon
    return np.where(real, lat, np.nan), np.where(real, lon, np.nan)


def distance_m(choice: ColumnChoice, settings: Settings) -> tuple[Array, Array]:
    """Return each row's distance, and its bearing from the transmitter if that is known."""
    options, log = settings.options, settings.log
    stated_m = settings.get("distance_m") if choice.distance_from == "column" else None
    receiver, by_position_m, bearing_deg = positions(settings), None, None
    if receiver[0] is not None and {"tx_lat", "tx_lon"} <= choice.known:
        transmitter = settings.need("tx_lat"), settings.need("tx_lon")
        by_position_m, bearing_deg = distance_and_bearing(*transmitter, *receiver)
    log.use("distance_from")
    if stated_m is None:
        log.note("distance_m: the WGS 84 geodesic between the coordinates")
        if "distance_m" in choice.chosen and not options.distance_from:
            with contextlib.suppress(ValueError):  # it is not used, so it need not be readable
                _compare_distances(settings.get("distance_m"), by_position_m, choice, log.warn)
        return by_position_m, bearing_deg
    if by_position_m is not None:
        say = log.note if options.distance_from else log.warn
        _compare_distances(stated_m, by_position_m, choice, say)
    return stated_m, bearing_deg


def _compare_distances(
    stated_m: Array, by_position_m: Array, choice: ColumnChoice, say: Callable[[str], None]
) -> None:
    """Report through `say` if the column of distances disagrees with the positions."""
    both = (stated_m > 0) & (by_position_m > 0)
    if not both.any():
        return
    ratios, gaps_m = by_position_m[both] / stated_m[both], np.abs(by_position_m - stated_m)[both]
    apart = np.mean((np.abs(ratios - 1) > _DISAGREEING_SHARE) & (gaps_m > _DISAGREEING_M))
    if abs((ratio := np.median(ratios)) - 1) > _DISAGREEING_SHARE:
        finding = f"the coordinates give {ratio:.3g} times the distances of the column"
    elif apart > 0.05:
        finding = f"the coordinates contradict {fixed(100 * apart, 0)} % of the column's distances"
    else:
        return
    say(f"{finding}: the {choice.distance_from} is used, and {option('distance_from')} chooses")


def has_one_position(
    choice: ColumnChoice, settings: Settings, columns: Mapping[str, Array]
) -> bool:
    """Return whether all distances or directions are measured from a single position."""
    uses_position = choice.distance_from == "position" or "off_beam_deg" in columns
    if not uses_position or settings.is_by_cell("tx_lat"):
        return False
    ends = (pd.Series(np.atleast_1d(settings.get(role))) for role in ("tx_lat", "tx_lon"))
    return all(each.nunique() == 1 for each in ends)


def stated_mhz(settings: Settings) -> Array:
    """Return the frequencies that the files give, even if an option overrules them."""
    options = settings.options
    try:
        values = settings.in_file("frequency_mhz")
    except ValueError:
        if options.frequency_mhz is None or options.band_mhz:
            raise
        values = None
    column = settings.chosen.get("frequency_mhz")
    if values is not None and column and not column.name.unit and np.any(values > 0):
        # It has no unit, and is only compared with the option: take the unit that fits best.
        typical = np.median(np.extract(values > 0, values))
        values = values * 1000 ** np.round(np.log10(options.frequency_mhz / typical) / 3)
    if values is not None:
        return values
    by_cell_mhz, by_channel_mhz = settings.of_cells("frequency_mhz"), settings.channel_mhz
    if by_cell_mhz is None or by_channel_mhz is None:
        return by_channel_mhz if by_cell_mhz is None else by_cell_mhz
    return np.where(np.isnan(by_cell_mhz), by_channel_mhz, by_cell_mhz)


def loss_db(source: str, settings: Settings) -> tuple[Array, Array]:
    """Compute each row's loss from the quantity `source`, before the antenna's pattern.

    The second result is the EIRP plus the receiver's gain, or None if the source is no level.
    """
    values, log = settings.get(source), settings.log
    if source == "loss_db":
        return values, None
    if source == "gain_db":
        log.note("loss_db: minus the path gain")
        return -values, None
    if source == "field_dbuv_m":
        eirp_dbm, frequency_mhz = settings.need("eirp_dbm"), settings.need("frequency_mhz")
        log.note("loss_db: from the EIRP and the field strength; no receiver gain enters")
        with np.errstate(all="ignore"):  # a row without a frequency is dropped later
            loss_at_1_m_db = exact_free_space_db(frequency_mhz, 1)
        return loss_at_1_m_db + _FIELD_AT_1_M_DBUV_M + eirp_dbm - values, None

    power = "rs_eirp_dbm" if source == "rsrp_dbm" else "eirp_dbm"
    budget_db = settings.need(power) + _rx_gain_db(settings)
    log.note(f"loss_db: {power} + rx_gain_db - {source}")
    if power == "eirp_dbm":
        _compare_transmit_terms(settings)
    return budget_db - values, budget_db


def _rx_gain_db(settings: Settings) -> Array:
    for role in ("rx_gain_db", "rx_antenna_gain_db"):
        if (gain_db := settings.get(role)) is not None:
            return gain_db
    settings.log.warn(
        f"the receiver's gain is taken as 0 dB: if it is not, give {option('rx_gain_db')}"
    )
    return 0.0


def _compare_transmit_terms(settings: Settings) -> None:
    """Warn if the power, cable loss and gain above the table do not add up to the EIRP."""
    signs = {"tx_power_dbm": 1, "tx_loss_db": -1, "tx_gain_db": 1}
    if not all(map(settings.stated, signs)) or np.ndim(settings.get("eirp_dbm")):
        return
    with contextlib.suppress(ValueError):  # these terms are not used, so they need not be readable
        total_dbm = sum(
            sign * settings.stated_number(*settings.stated(role)[0]) for role, sign in signs.items()
        )
        if abs(gap_db := total_dbm - settings.get("eirp_dbm")) > 0.5:
            settings.log.warn(
                f"the file's transmit terms add up to {fixed(total_dbm)} dBm, which is "
                f"{fixed(abs(gap_db))} dB {'less' if gap_db < 0 else 'more'} than the EIRP that is "
                "used"
            )
