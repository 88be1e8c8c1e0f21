"""Results as tidy DataFrames: one row for each result, and one column for each fact about it."""

import itertools
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .naming import as_variants
from .variants import AnyModel


def loss_table(models: AnyModel | Iterable[AnyModel], **inputs: Any) -> pd.DataFrame:
    """Compute the loss of several models for every combination of the inputs.

    No ValidityWarning is issued, because the column `in_range` marks each extrapolated loss.

    Parameters
    ----------
    models : model, variant or name, or a list of them
        The models to compare. A variant's own options take precedence over `inputs`.
    **inputs
        The models' keywords, such as `frequency_mhz` and `distance_m`. Each is one value, or a
        list of the values to combine.

    Returns
    -------
    pandas.DataFrame
        One row for each model and combination. The columns are `model` (its name in the
        catalogue), `label` (for display), the inputs, `loss_db`, `in_range` and `evidence`.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> link = dict(frequency_mhz=3500, tx_height_m=30, rx_height_m=1.5)
    >>> table = pl.loss_table([pl.free_space], distance_m=[100, 1000], **link)
    >>> table.loss_db.round(1).tolist()
    [83.7, 103.3]
    """
    values = [each if np.ndim(each) else [each] for each in inputs.values()]
    cases = [dict(zip(inputs, case, strict=True)) for case in itertools.product(*values)]
    rows = []
    for variant, case in itertools.product(as_variants(models), cases):
        loss_db, in_range = variant.evaluate(**case)
        used = {name: variant.options.get(name, value) for name, value in case.items()}
        result = {"loss_db": loss_db, "in_range": in_range, "evidence": str(variant.evidence)}
        rows.append({"model": variant.model.name, "label": variant.label, **used, **result})
    return pd.DataFrame(
        rows, columns=["model", "label", *inputs, "loss_db", "in_range", "evidence"]
    )


def sensitivity(
    calculate: Callable[..., pd.DataFrame | pd.Series | Mapping[str, Any]],
    cases: Mapping[str, Mapping[str, Any]],
) -> pd.DataFrame:
    """Repeat a calculation under changed assumptions, and stack the results.

    Parameters
    ----------
    calculate : function
        It takes the assumptions as keywords, with the report's own values as their defaults. It
        returns a DataFrame, or one row as a Series or a dictionary.
    cases : mapping
        For each case, its name and the keywords that it changes. A case that changes nothing
        gives the unchanged result.

    Returns
    -------
    pandas.DataFrame
        The rows of every case in the given order, with the case's name in the first column,
        `case`. A named index of a result becomes a column.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> def urban_loss(tx_height_m=30):
    ...     link = dict(frequency_mhz=1800, distance_m=1000, rx_height_m=1.5)
    ...     return {"loss_db": round(pl.cost231_hata(tx_height_m=tx_height_m, **link), 1)}
    >>> pl.sensitivity(urban_loss, {"as assumed": {}, "higher": {"tx_height_m": 60}})
             case  loss_db
    0  as assumed    136.2
    1      higher    132.0
    """
    if not cases:
        raise ValueError("sensitivity needs at least one case")
    tables = []
    for name, changes in cases.items():
        result = calculate(**changes)
        table = result if isinstance(result, pd.DataFrame) else pd.DataFrame([dict(result)])
        table = table.reset_index(drop=not any(table.index.names))
        if "case" in table:
            raise ValueError("the calculation must not return a column named case")
        table.insert(0, "case", name)
        tables.append(table)
    return pd.concat(tables, ignore_index=True)
