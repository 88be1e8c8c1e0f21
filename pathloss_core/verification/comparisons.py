"""Gathering single comparisons into one result."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..framework import Array
from .results import TableResult


class Comparison(NamedTuple):
    name: str
    computed: Array
    expected: Array
    tolerance: float


def gathered(
    name: str,
    path: Path,
    source: str,
    comparisons: Iterable[Comparison],
    remark: str = "",
    title: str = "",
) -> TableResult:
    errors, tolerances, misses = [], [], []
    for label, computed, expected, tolerance in comparisons:
        if np.shape(computed) != np.shape(expected):
            raise ValueError(
                f"{label} has the shape {np.shape(computed)}, where {np.shape(expected)} is "
                "expected"
            )
        gaps = np.ravel(np.subtract(computed, expected))
        errors.append(np.abs(gaps) if np.iscomplexobj(gaps) else gaps)
        tolerances.append(np.full(gaps.size, tolerance))
        if not np.all(np.abs(gaps) <= tolerance):
            misses.append(f"{label} is off by {np.abs(gaps).max():.3g}, more than {tolerance:.3g}")
    if not errors:
        raise ValueError("it has nothing to compare")
    return TableResult(
        name,
        path,
        "wim",
        (source,),
        np.concatenate(errors),
        np.concatenate(tolerances),
        tuple(misses),
        remark=remark,
        title=f"Channel generator, {title}",
    )
