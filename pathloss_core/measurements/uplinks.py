"""Uplinks. A path's loss is the same both ways, but a model takes `tx` for the base station."""

import numpy as np
import pandas as pd

from ..support.wording import counted


def base_station_first(data: pd.DataFrame) -> pd.DataFrame:
    """Make the higher antenna `tx_height_m`, and mark the rows that changed as `uplink`."""
    # The bundled campaigns are downlinks, whose heights are above the ground at the receiver.
    is_bundled = {"campaign", "samples"} <= set(data)
    if is_bundled or not {"tx_height_m", "rx_height_m"} <= set(data):
        return data
    tx_m, rx_m = data["tx_height_m"].to_numpy(), data["rx_height_m"].to_numpy()
    if not (uplink := tx_m < rx_m).any():
        return data
    return data.assign(
        tx_height_m=np.where(uplink, rx_m, tx_m),
        rx_height_m=np.where(uplink, tx_m, rx_m),
        uplink=uplink,
    )


def uplink_warning(data: pd.DataFrame) -> str:
    """Return a warning if `base_station_first` has swapped any heights, or else ''."""
    if "uplink" not in data or not (count := data["uplink"].eq(True).sum()):
        return ""
    return (
        f"the transmitter is the lower antenna in {counted(count, 'row')} (an uplink), so the "
        "higher antenna is given to each model as its base station, tx_height_m"
    )
