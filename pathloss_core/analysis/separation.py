"""From an interference budget to the separation distance that each model requires."""

import math
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..framework import ANY, NOT_NEGATIVE, Evidence, ValidityWarning
from ..framework.formula import common_shape
from ..framework.inputs import POSITIVE, read_number
from ..models.p452_simplified import horizon_distance_m
from .inversion import NEAREST_M, distance_for_loss
from .naming import as_variants
from .variants import AnyModel, Variant

_BOLTZMANN_J_PER_K = 1.380649e-23
_REFERENCE_TEMPERATURE_K = 290
_COLUMNS = ["model", "label", "distance_m", "loss_db", "in_range", "horizon_m", "evidence"]


def link_budget(
    *,
    eirp_dbm: ArrayLike,
    bandwidth_mhz: ArrayLike,
    victim_bandwidth_mhz: ArrayLike,
    noise_figure_db: ArrayLike,
    i_over_n_db: ArrayLike,
    out_of_block_db: ArrayLike = 0,
    victim_gain_dbi: ArrayLike = 0,
    discrimination_db: ArrayLike = 0,
    entry_loss_db: ArrayLike = 0,
) -> pd.DataFrame:
    """Compute the least path loss that protects a victim receiver from one interferer.

    This is the minimum coupling loss method. The interference is the EIRP plus the victim's gain,
    less the out-of-block attenuation, the discrimination, the entry loss and the path loss. It may
    not exceed the victim's noise at 290 K plus I/N. The victim's selectivity is taken as perfect.

    Each parameter is one number, or a list or Series with a number for each link.

    Parameters
    ----------
    eirp_dbm : float or array-like
        The interferer's EIRP in its own block, in dBm.
    bandwidth_mhz, victim_bandwidth_mhz : float or array-like
        The bandwidths of the interferer and the victim, in MHz. A narrower victim receives only
        its share of the power. A wider one receives at most one interferer's bandwidth of it.
    noise_figure_db : float or array-like
        The victim's noise figure, in dB.
    i_over_n_db : float or array-like
        The protection criterion: the greatest allowed ratio of interference to noise, in dB.
    out_of_block_db : float or array-like, default 0
        How far the interferer's power density in the victim's channel lies below that in its own
        block, in dB. Zero means co-channel.
    victim_gain_dbi : float or array-like, default 0
        The peak gain of the victim's antenna, in dBi.
    discrimination_db : float or array-like, default 0
        How far the two antennas together fall below their peak gains towards each other, in dB.
    entry_loss_db : float or array-like, default 0
        The building entry loss of all the walls on the path, in dB.

    Returns
    -------
    pandas.DataFrame
        One row for each link, with the index of any Series given. The columns are the parameters,
        then `bandwidth_share_db` (zero or negative), `noise_dbm` and `required_loss_db`.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> budget = pl.link_budget(
    ...     eirp_dbm=63, out_of_block_db=[45, 0], bandwidth_mhz=20,
    ...     victim_bandwidth_mhz=20, noise_figure_db=9, i_over_n_db=-6,
    ... )
    >>> budget.required_loss_db.round(1).tolist()
    [116.0, 161.0]
    """
    given: dict[str, Any] = {
        "eirp_dbm": (eirp_dbm, ANY),
        "bandwidth_mhz": (bandwidth_mhz, POSITIVE),
        "victim_bandwidth_mhz": (victim_bandwidth_mhz, POSITIVE),
        "noise_figure_db": (noise_figure_db, NOT_NEGATIVE),
        "i_over_n_db": (i_over_n_db, ANY),
        "out_of_block_db": (out_of_block_db, NOT_NEGATIVE),
        "victim_gain_dbi": (victim_gain_dbi, ANY),
        "discrimination_db": (discrimination_db, ANY),
        "entry_loss_db": (entry_loss_db, ANY),
    }
    numbers = {name: read_number(name, *each)[0] for name, each in given.items()}
    shape = common_shape(numbers)
    indexes = [value.index for value, _ in given.values() if isinstance(value, pd.Series)]
    if len(shape) > 1 or not all(index.equals(indexes[0]) for index in indexes):
        raise ValueError("link_budget takes numbers, flat lists, or Series that share one index")
    columns = {name: np.broadcast_to(each, shape or 1) for name, each in numbers.items()}
    links = pd.DataFrame(columns, index=indexes[0] if indexes else None)

    share = np.minimum(1, links.victim_bandwidth_mhz / links.bandwidth_mhz)
    thermal_w = _BOLTZMANN_J_PER_K * _REFERENCE_TEMPERATURE_K * links.victim_bandwidth_mhz * 1e6
    links["bandwidth_share_db"] = 10 * np.log10(share)
    links["noise_dbm"] = 10 * np.log10(thermal_w) + 30 + links.noise_figure_db
    emitted_dbm = links.eirp_dbm - links.out_of_block_db + links.bandwidth_share_db
    coupling_db = links.victim_gain_dbi - links.discrimination_db - links.entry_loss_db
    links["required_loss_db"] = emitted_dbm + coupling_db - (links.noise_dbm + links.i_over_n_db)
    return links


def separation_table(
    models: AnyModel | Iterable[AnyModel],
    *,
    loss_db: float,
    frequency_mhz: float,
    tx_height_m: float,
    rx_height_m: float,
    location_probability_percent: float | None = None,
    time_percent: float | None = None,
    max_distance_m: float = 1_000_000,
) -> pd.DataFrame:
    """Compute the separation distance that each model requires on one link.

    The separation is the distance beyond which the model's loss stays at or above `loss_db`, as
    `distance_for_loss` finds it. No ValidityWarning is issued: see the column `in_range`.

    Parameters
    ----------
    models : model, variant or name, or a list of them
        The models to compare. A variant's own options take precedence over the parameters below.
    loss_db : float
        The required path loss in dB, such as `required_loss_db` from `link_budget`.
    frequency_mhz : float
        The frequency, in MHz.
    tx_height_m, rx_height_m : float
        The antenna heights above ground, in m.
    location_probability_percent : float, optional
        The share of locations that must be protected, in %. By default the median loss is used.
        A published model without clutter, such as free space, is the same at all locations.
    time_percent : float, optional
        The share of time for which the loss may be lower, in %. It applies to the models that
        depend on time, such as P.452. By default each keeps its own default.
    max_distance_m : float, default 1,000,000
        The greatest distance that is searched, in m.

    Returns
    -------
    pandas.DataFrame
        One row for each model, with these columns:

        - `model`, `label`, `evidence`: as in `loss_table`.
        - `distance_m`: the separation. It is infinite if the loss is never reached, and NaN if a
          share of locations is asked of a model that publishes no spread over locations.
        - `loss_db`, `in_range`: the model's median loss at the separation, and whether the model
          is within its range of validity there.
        - `horizon_m`: the radio horizon over a smooth Earth of 4/3 radius. Most models ignore it.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> link = dict(frequency_mhz=3600, tx_height_m=25, rx_height_m=1.5)
    >>> table = pl.separation_table(["free_space", "winner2"], loss_db=110, **link)
    >>> table.distance_m.round().tolist()
    [2097.0, 95.0]
    """
    link = {"frequency_mhz": frequency_mhz, "tx_height_m": tx_height_m, "rx_height_m": rx_height_m}
    for name, value in {**link, "loss_db": loss_db, "time_percent": time_percent}.items():
        if value is not None and np.ndim(value):
            raise ValueError(f"{name} must be one number: separation_table takes one link")
    rows = []
    for variant in as_variants(models):
        settings = dict(link)
        if time_percent is not None and "time_percent" in variant.model.keywords:
            settings["time_percent"] = time_percent
        settings |= variant.options
        row = {"model": variant.model.name, "label": variant.label}
        row |= _separation(variant, settings, loss_db, location_probability_percent, max_distance_m)
        heights_m = (
            read_number(k, settings[k], POSITIVE)[0] for k in ("tx_height_m", "rx_height_m")
        )
        horizon_m = float(horizon_distance_m(*heights_m))
        rows.append({**row, "horizon_m": horizon_m, "evidence": str(variant.evidence)})
    return pd.DataFrame(rows, columns=_COLUMNS)


def _separation(
    variant: Variant,
    settings: dict[str, Any],
    loss_db: float,
    percent: float | None,
    max_distance_m: float,
) -> dict[str, Any]:
    """Return one model's separation, with its median loss and its validity at that distance."""
    if percent not in (None, 50) and not variant.model.has_percentile:
        is_users = variant.evidence in (Evidence.USER_DEFINED, Evidence.CALIBRATED)
        if is_users or variant.description.includes_clutter:
            return {"distance_m": math.nan, "loss_db": math.nan, "in_range": False}
        percent = 50
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        distance_m = distance_for_loss(
            variant,
            loss_db=loss_db,
            location_probability_percent=percent,
            max_distance_m=max_distance_m,
            unreached="inf",
            **settings,
        )
    searched_m = min(max(distance_m, NEAREST_M), max_distance_m)
    median_db, in_range = variant.evaluate(distance_m=searched_m, **settings)
    return {"distance_m": distance_m, "loss_db": median_db, "in_range": in_range}
