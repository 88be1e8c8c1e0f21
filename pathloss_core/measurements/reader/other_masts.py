"""Finding a column that divides a log among several masts, from the measurements alone."""

import itertools
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...framework import Array
from ..geodesy import east_and_north_m
from ..options import option
from .import_log import ImportLog

_FEWEST_ROWS, _MOST_ROWS, _MOST_GROUPS = 6, 150, 12  # rows of one group, and groups of one column
_SLOPES_DB = (20, 45)  # per decade of distance
_POWERS_DIFFER_DB = 10  # how much stronger or weaker another mast may be
_NEAREST_M = 30
# Another mast must explain this RMS error, with less than this probability of chance.
_LEAST_GAIN_DB, _CHANCE = 5, 0.002
_NO_IDENTITY = r"-\d+|-?\d*[.,]\d+"  # negative and fractional numbers are measurements
# A hardware address or a long number, unless it is a date or a time of day.
_ADDRESS = re.compile(r"(?i)(eui-|0x)?(?=.*\d)([0-9a-f]{2}[:-]?){3,}[0-9a-f]?")
_DATE_OR_TIME = re.compile(r"(19|20)\d\d-?[01]\d-?[0-3]\d.*|\d\d[:-]\d\d[:-]\d{2,4}")


class _Trend(NamedTuple):
    at_1_m_db: float
    slope_db: float
    rms_error_db: float


def warn_of_other_masts(
    data: pd.DataFrame, sample: pd.DataFrame, label: str, log: ImportLog
) -> None:
    """Warn if a column that was not used has a value whose rows fit a mast somewhere else.

    Each column's values divide the rows into groups, and the group that fits the given mast best
    sets the trend of loss with distance. An offset from that trend proves nothing, since one street
    may have it too. So another group must follow the trend as measured from some other point. Only
    where the values look like hardware addresses is an offset of 10 dB enough.

    Parameters
    ----------
    data : DataFrame
        The selected rows, all measured from one position.
    sample : DataFrame
        The text of the other columns for some of the rows, indexed by `row`.
    label : {'cell', 'site'}
        The role that the warning advises for the column.
    log : ImportLog
        It takes the warning.
    """
    rows = data.loc[data["row"].isin(sample.index), ["row", "distance_m", "loss_db"]]
    rows = rows.join(data.loc[rows.index, ["rx_lat", "rx_lon"]]).dropna()
    if len(rows) < 2 * _FEWEST_ROWS:
        return
    rows["east_m"], rows["north_m"] = east_and_north_m(rows)
    for heading, column in sample.loc[rows["row"]].items():
        groups = _groups(rows, column.to_numpy())
        if len(groups) < 2:
            continue
        trends = {value: _trend(group) for value, group in groups.items()}
        best = min(trends, key=lambda value: trends[value].rms_error_db)
        test = _does_not_fit if _holds_addresses(column) else _fits_another_mast
        for value, group in groups.items():
            if value != best and test(group, trends[best]):
                log.warn(
                    f"column {heading!r} seems to name several masts or cells, which are taken "
                    f"together and measured from one position: the rows of {value!r} do not fit "
                    f"this mast, and those of {best!r} fit it best. To keep one, give "
                    f"{option(f'{label}_column')} as {heading!r} and {option(label)} as {best!r}"
                )
                return


def _groups(rows: pd.DataFrame, values: Array) -> dict[str, pd.DataFrame]:
    """Return the rows of a column's commonest values, thinned to keep the search quick."""
    counts = pd.Series(values).value_counts()
    counts = counts[(counts >= _FEWEST_ROWS) & (counts.index != "")].head(_MOST_GROUPS)
    if len(counts) < 2 or counts.index.str.fullmatch(_NO_IDENTITY).sum() > 1:
        return {}
    return {value: rows[values == value][:: 1 + n // _MOST_ROWS] for value, n in counts.items()}


def _holds_addresses(column: pd.Series) -> bool:
    """Return whether most rows hold one of a few hardware addresses or long numbers.

    Time stamps are long numbers too, but no dozen of them covers half the rows.
    """
    shares = column[column != ""].astype(str).value_counts(normalize=True).head(_MOST_GROUPS)
    is_address = [_ADDRESS.fullmatch(t) and not _DATE_OR_TIME.fullmatch(t) for t in shares.index]
    return bool(sum(itertools.compress(shares, is_address)) > 0.5)


def _does_not_fit(group: pd.DataFrame, trend: _Trend) -> bool:
    """Return whether a group lies more than 10 dB off the trend, or fits another mast."""
    offset_db = _trend(group, (trend.slope_db, trend.slope_db)).at_1_m_db - trend.at_1_m_db
    return abs(offset_db) > _POWERS_DIFFER_DB or _fits_another_mast(group, trend)


def _trend(group: pd.DataFrame, slopes_db: tuple[float, float] = _SLOPES_DB) -> _Trend:
    """Fit the loss to the distance from the given mast, with a slope between these limits."""
    log_d, loss_db = np.log10(group["distance_m"].to_numpy()), group["loss_db"].to_numpy()
    free_slope_db = np.cov(log_d, loss_db, bias=True)[0, 1] / max(log_d.var(), 1e-12)
    slope_db = np.clip(free_slope_db, *slopes_db)
    at_1_m_db = loss_db - slope_db * log_d
    return _Trend(at_1_m_db.mean(), slope_db, at_1_m_db.std())


def _fits_another_mast(group: pd.DataFrame, trend: _Trend) -> bool:
    """Return whether a group follows the trend much better from some other position."""
    east_m, north_m, loss_db = group[["east_m", "north_m", "loss_db"]].to_numpy().T

    def mean_square_error(distance_m: Array, most_offset_db: float) -> Array:
        errors_db = loss_db - trend.at_1_m_db - trend.slope_db * np.log10(distance_m)
        offset_db = errors_db.mean(axis=-1, keepdims=True).clip(-most_offset_db, most_offset_db)
        return ((errors_db - offset_db) ** 2).mean(axis=-1)

    # Try masts on rings around the strongest rows, as complex numbers east + j north.
    places = east_m + 1j * north_m
    centre = places[loss_db <= np.percentile(loss_db, 20)].mean()
    radii_m = np.abs(places - centre).max() * np.r_[0, np.geomspace(0.03, 4, 20)]
    masts = centre + np.outer(radii_m, np.exp(2j * np.pi * np.arange(24) / 24)).reshape(-1, 1)
    elsewhere = mean_square_error(np.hypot(np.abs(places - masts), _NEAREST_M), _POWERS_DIFFER_DB)

    best, as_given = elsewhere.min(), mean_square_error(group["distance_m"].to_numpy(), 0)
    with_own_trend = _trend(group, (0, np.inf)).rms_error_db ** 2
    if best > with_own_trend / 2 or with_own_trend - best < _LEAST_GAIN_DB**2:
        return False
    # The likelihood ratio, allowing for the three values that were fitted.
    return bool((best / as_given) ** ((len(group) - 3) / 2) < _CHANCE)
