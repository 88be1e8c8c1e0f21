"""Where two programs differ: under which choices, and on which side of which value."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...framework import Array, Model
from ...support.wording import length, listed, number
from .causes import QUANTITIES

# A limit describes the differences if at least this share of the rows beyond it differ,
# or if the differing rows would so rarely all fall beyond it by chance.
_MOSTLY, _RARELY = 0.75, 1e-4


class Region(NamedTuple):
    """Some of a table's rows, and a phrase for them such as "beyond 320 m"."""

    rows: Array
    words: str


def regions_of(model: Model[...], cases: pd.DataFrame, differs: Array) -> list[Region]:
    """Return the whole table, and then ever smaller regions that hold all the differing rows."""
    regions = [Region(np.ones(len(cases), bool), "")]
    choices = [name for name in cases if name in model.keywords and model.keywords[name].choices]
    if choices and not (by_choice := _by_choices(cases[choices], differs)).rows.all():
        regions.append(by_choice)
    limited = [
        Region(outer.rows & limit.rows, ", ".join(filter(None, [outer.words, limit.words])))
        for outer in regions
        for limit in _limits(cases, outer.rows, differs)
        if differs[outer.rows & limit.rows].mean() >= _MOSTLY
        or limit.rows[regions[-1].rows].mean() ** differs.sum() < _RARELY
    ]
    return regions + sorted(limited, key=lambda region: region.rows.sum())[:1]


def _by_choices(choices: pd.DataFrame, differs: Array) -> Region:
    combinations = pd.Series(list(map(tuple, choices.astype(str).to_numpy())))
    rows = combinations.isin(set(combinations[differs])).to_numpy()
    if rows.all():
        return Region(rows, "")
    # Name only the choices of which some value is free of differences.
    values = {name: column[differs].unique() for name, column in choices.items()}
    telling = {name: each for name, each in values.items() if not choices[name].isin(each).all()}
    phrases = [f"the {name} is {listed(each, 'or')}" for name, each in telling.items()]
    if telling and (choices[list(telling)].isin(telling).all(axis=1) == rows).all():
        return Region(rows, f"where {listed(phrases)}".replace("_", " "))
    varying = choices.loc[:, choices.nunique(dropna=False) > 1]
    names = (" ".join(map(str, each)) for each in varying[differs].drop_duplicates().to_numpy())
    return Region(rows, f"for {listed(names)}".replace("_", " "))


def _limits(cases: pd.DataFrame, among: Array, differs: Array) -> Iterator[Region]:
    """Yield each limit on one input that leaves out some rows, but no differing one."""
    outside = ~cases["in_range"].to_numpy()
    if outside[differs].all() and not outside[among].all():
        yield Region(outside, "outside the published ranges")
    for name in (name for name in QUANTITIES if name in cases):
        values = cases[name].to_numpy(float)
        lower = values[among & (values < values[differs].min())]
        higher = values[among & (values > values[differs].max())]
        if lower.size:
            yield Region(values > lower.max(), _in_words(name, "above", lower.max()))
        if higher.size:
            yield Region(values < higher.min(), _in_words(name, "below", higher.min()))


def _in_words(name: str, side: str, value: float) -> str:
    if name == "distance_m":
        return f"{'beyond' if side == 'above' else 'within'} {length(value)}"
    if name == "frequency_mhz":
        in_ghz = value >= 1000
        return f"{side} {number(value / 1000)} GHz" if in_ghz else f"{side} {number(value)} MHz"
    return f"with a {QUANTITIES[name]} {side} {number(value)} m"
