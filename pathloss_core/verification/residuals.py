"""The results of `verify` as one tidy table."""

from collections.abc import Iterable

import pandas as pd

from .results import TableResult

_COLUMNS = ["table", "folder", "model", "title", "source", "kind", "independent", "inputs"]
_NUMBERS = ["reference", "residual", "tolerance"]


def residual_table(results: Iterable[TableResult]) -> pd.DataFrame:
    """Give every compared value of `verify` a row of its own.

    Parameters
    ----------
    results : list
        What `verify` returned.

    Returns
    -------
    pandas.DataFrame
        `table` and `folder` say where the value stands. `model` is the model's name, and `title`
        describes the check. `source` is the reference in words, and `kind` is one of "program",
        "figure", "weak_figure", "partly_derived", "assembled", "own", "printed" and "unknown".
        `independent` is true for the first three kinds. `inputs` holds the model's keywords.
        `residual` is our value minus the `reference`, and must lie within the `tolerance`. For a
        loss all three are in dB. The channel generator's rows have no inputs and no reference.
    """
    rows = []
    for result in results:
        for row, residual in enumerate(result.errors):
            source = result.row_sources[row] if result.row_sources else result.references[0]
            rows.append(
                {
                    "table": result.name,
                    "folder": result.folder,
                    "model": result.model,
                    "title": result.title,
                    "source": source.title,
                    "kind": source.kind.name.lower(),
                    "independent": source.independent,
                    "inputs": result.inputs[row] if result.inputs else {},
                    "reference": result.expected[row] if result.inputs else None,
                    "residual": residual,
                    "tolerance": result.tolerances[row],
                }
            )
    return pd.DataFrame(rows, columns=_COLUMNS + _NUMBERS).astype(dict.fromkeys(_NUMBERS, float))
