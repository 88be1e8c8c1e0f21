"""One model's prediction and residual for each row of a drive test."""

from typing import Any

import pandas as pd

from ..analysis.variants import GEOMETRY, AnyModel
from ..terrain.ground import Elevation
from .errors import Rows, require_columns
from .geodesy import east_and_north_m, has_positions
from .over_terrain import follow_paths, open_terrain, terrain_warnings
from .scoring import HasRows, candidates, data_warnings, issue_warnings, prepared, rows_of


def residuals(
    data: pd.DataFrame | HasRows,
    model: AnyModel,
    *,
    noise_floor_db: float | None = None,
    average_m: float | None = None,
    elevation: "Elevation | None" = None,
    effective_height: bool = False,
    progress: bool | None = None,
    **terrain_keywords: Any,
) -> pd.DataFrame:
    """Compare one model with each row of the measurements, to see where it errs.

    Parameters
    ----------
    data : pandas.DataFrame or Campaign
        Measurements from `read_measurements`, or a campaign.
    model : model, variant or name
        One without options stands for its first variant in the environment of the data.
    noise_floor_db, average_m, elevation, effective_height, progress, **terrain_keywords
        As in `score`.

    Returns
    -------
    pandas.DataFrame
        The rows that `score` would use, with the heights that the model was given, and with:

        - `predicted_db`, and `residual_db`, which is that minus the measured loss;
        - `in_range`, from the model's `valid`;
        - `at_floor`, true where the loss is only a lower bound, and the residual an upper one;
        - `east_m` and `north_m` from the middle of the route, if the rows have positions;
        - `path_length_m` and `rx_clutter_height_m`, if there is `elevation`.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> rows = pl.residuals(pl.synthetic_drive(), pl.free_space)
    >>> bool((rows.residual_db < 0).all())
    True
    """
    terrain = open_terrain(elevation, effective_height, progress, terrain_keywords)
    table = prepared(rows_of(data), noise_floor_db, average_m)
    require_columns(table, GEOMETRY, "scoring")
    variant = candidates(model, table)[0]
    paths = follow_paths(table, [variant], terrain)
    for reason in paths.refusals.values():
        raise ValueError(reason)
    rows = Rows(paths.data, paths.predictions)
    predicted_db, in_range = rows.predict(variant)
    table = paths.data.assign(
        predicted_db=predicted_db,
        residual_db=predicted_db - rows.loss_db,
        in_range=in_range,
        at_floor=rows.censored,
    )
    if has_positions(table):
        table["east_m"], table["north_m"] = east_and_north_m(table)
    messages = [*data_warnings(table), *paths.warnings, *terrain_warnings([variant], terrain)]
    issue_warnings(messages, data)
    return table
