"""Finding stretches of a drive test during which the transmitter seems to have been off."""

import functools
import itertools

import numpy as np
import pandas as pd

from ...framework import Array
from ...support.wording import counted, fixed
from ..options import option
from .import_log import ImportLog, ranges

# At a step, each of the next five rows differs by 10 dB or more from each of the five before.
_ROWS_BESIDE_A_STEP, _STEP_DB = 5, 10
_SAME_PLACE = 1.25  # the ratio of two distances within which the receiver has not jumped
_FEWEST_ROWS = 10
_EXCESS_DB = 20  # the least by which an outage lies above the trend of the other rows
_NEAR_THE_TOP_DB = 6
_ROWS_FOR_THE_TREND = 20_000


def warn_of_outages(data: pd.DataFrame, log: ImportLog) -> None:
    """Warn of runs of rows where the signal drops at once to the weakest in the file.

    Deep shadow gives high losses too. So a run counts only if it begins or ends with a sudden
    step at one place, and lies at least 20 dB and three deviations above the other rows' trend.
    """
    loss_db, distance_m = data["loss_db"].to_numpy(), data["distance_m"].to_numpy()
    runs = _raised_runs(loss_db, distance_m)
    if not runs:
        return
    others = np.flatnonzero(~_within(runs, len(data)))
    others = others[:: 1 + others.size // _ROWS_FOR_THE_TREND]
    if others.size < _FEWEST_ROWS:
        return
    terms = np.column_stack([np.ones(others.size), np.log10(distance_m[others])])
    (at_1_m_db, slope_db), *_ = np.linalg.lstsq(terms, loss_db[others])
    sigma_db = np.std(loss_db[others] - terms @ (at_1_m_db, slope_db))
    top_db = np.percentile(loss_db[others], 99)

    def excess_db(rows: slice | Array) -> Array:
        return loss_db[rows] - at_1_m_db - slope_db * np.log10(distance_m[rows])

    outages = [
        run
        for run in runs
        if np.median(excess_db(run)) >= max(_EXCESS_DB, 3 * sigma_db)
        and np.percentile(excess_db(run), 10) >= _EXCESS_DB / 2
        and np.median(loss_db[run]) >= top_db - _NEAR_THE_TOP_DB
    ]
    if outages:
        off, row = _within(outages, len(data)), data["row"].to_numpy()
        log.warn(
            f"the transmitter seems to have been off, or the antenna covered, for "
            f"{counted(off.sum(), 'row')} (data rows {ranges(row[off])}): the loss "
            f"steps at once to {fixed(np.median(excess_db(off)), 0)} dB above that of other rows "
            f"at such distances. To leave them out, give {option('rows')} as "
            f"{_rows_without(outages, row, 'rows' in log.used)}"
        )


def _raised_runs(loss_db: Array, distance_m: Array) -> list[slice]:
    """Return the runs of rows that begin with a step up in loss.

    The first run of the file counts too if it ends with a step down.
    """
    size = _ROWS_BESIDE_A_STEP
    if loss_db.size < 2 * _FEWEST_ROWS:
        return []
    shifted = [loss_db[i : loss_db.size - size + 1 + i] for i in range(size)]
    least_db, most_db = functools.reduce(np.minimum, shifted), functools.reduce(np.maximum, shifted)
    ups = set((size + np.flatnonzero(least_db[size:] >= most_db[:-size] + _STEP_DB)).tolist())
    downs = set((size + np.flatnonzero(least_db[:-size] >= most_db[size:] + _STEP_DB)).tolist())

    def is_sudden(step: int) -> bool:
        if not 0 < step < loss_db.size:
            return False
        at_one_place = 1 / _SAME_PLACE < distance_m[step] / distance_m[step - 1] < _SAME_PLACE
        return bool(at_one_place and abs(loss_db[step] - loss_db[step - 1]) >= _EXCESS_DB)

    return [
        slice(start, stop)
        for start, stop in itertools.pairwise(sorted({0, *ups, *downs, loss_db.size}))
        if (start in ups or (start == 0 and stop in downs))
        and stop - start >= _FEWEST_ROWS
        and (is_sudden(start) or is_sudden(stop))
    ]


def _within(runs: list[slice], count: int) -> Array:
    mask = np.zeros(count, bool)
    for run in runs:
        mask[run] = True
    return mask


def _rows_without(runs: list[slice], row: Array, has_selection: bool) -> str:
    """Return a value for the option `rows`, such as '1-100,121-600', that leaves out these runs.

    If the user `has_selection` by rows already, only the rows that are now kept are listed.
    """
    if has_selection:
        return ranges(row[~_within(runs, row.size)], None).replace(" ", "")
    firsts = [1, *(row[run.stop - 1] + 1 for run in runs)]
    lasts = [*(row[run.start] - 1 for run in runs), row[-1]]
    kept = [f"{first}-{last}" for first, last in zip(firsts, lasts, strict=True) if first <= last]
    return ",".join(kept)
