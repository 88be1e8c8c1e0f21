"""Local means: successive samples from one small area, averaged as power."""

import numpy as np
import pandas as pd

from ..framework.inputs import POSITIVE, read_number
from .geodesy import east_and_north_m, has_positions

_KEPT_APART = ("frequency_mhz", "tx_height_m", "rx_height_m", "site", "cell", "sheet")
_METRES_PER_DEGREE = 111_000


def local_means(data: pd.DataFrame, average_m: float) -> pd.DataFrame:
    """Average the power of successive rows that stay within one square of side `average_m`.

    Without coordinates, the rows must stay within one ring of that width around the base station.
    Each cell is averaged separately, since a scanner logs its cells in turn.
    """
    average_m = float(read_number("average_m", average_m, POSITIVE)[0])
    kinds = [pd.factorize(data[name])[0] for name in _KEPT_APART if name in data]
    for name in (name for name in ("tx_lat", "tx_lon") if name in data):
        # Two base stations are kept apart even where the rows name no site or cell.
        kinds.append(pd.factorize(np.floor(data[name] * _METRES_PER_DEGREE / average_m))[0])
    order = np.lexsort(kinds) if kinds else np.arange(len(data))
    places = [data["distance_m"].to_numpy()]
    if has_positions(data):
        places = list(east_and_north_m(data))
    keys = [np.floor(place / average_m) for place in places]
    keys = [key[order] for key in (*keys, *kinds)]
    starts = np.flatnonzero(np.r_[True, np.any([key[1:] != key[:-1] for key in keys], axis=0)])
    sizes = np.diff(starts, append=len(data))

    means = data.iloc[order[starts]].reset_index(drop=True)
    means["distance_m"] = np.add.reduceat(data["distance_m"].to_numpy()[order], starts) / sizes
    # A floor is averaged like the losses, so that a run that lies wholly on it stays on it.
    for name in (name for name in ("loss_db", "noise_floor_db") if name in data):
        power = np.add.reduceat(10 ** (-data[name].to_numpy()[order] / 10), starts) / sizes
        means[name] = np.round(-10 * np.log10(power), 9)
    return means.iloc[np.argsort(order[starts])].reset_index(drop=True)
