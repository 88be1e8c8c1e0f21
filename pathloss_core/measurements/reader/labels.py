"""The columns of text: each row's cell, site, environment and flags."""

import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.variants import ALL_ENVIRONMENTS
from ...framework import Array
from .cells import CellTable, is_numbered_within
from .columns import Column
from .import_log import ImportLog
from .settings import Settings

_ENVIRONMENTS = {
    **{name: name for name in ALL_ENVIRONMENTS},
    "denseurban": "urban",
    "open": "rural",
    "urbanmicrocell": "microcell",
}
_YES = ("1", "true", "yes", "y", "x", "1.0", "wahr", "vrai")


def stated_labels(
    labels: dict[str, Any], chosen: Mapping[str, Column], settings: Settings, log: ImportLog
) -> dict[str, Any]:
    """The body's labels, with those that the preamble gives for all rows."""
    for role in ("environment", "site", "cell", "node", "technology"):
        if role in chosen:
            log.note(f"{role}: column {chosen[role].name.text!r}")
        elif stated := settings.stated(role):
            name, text = stated[0]
            log.note(f"{role}: {text}, from {name.text!r} above the table")
            labels[role] = pd.Categorical.from_codes(np.zeros(len(labels["line"]), np.int8), [text])
    for flag in {"censored", "saturated"} & labels.keys():
        labels[flag] = where_label(labels[flag], lambda text: text.casefold() in _YES)
    return labels


def where_label(label: pd.Categorical, test: Any) -> Array:
    return np.array([bool(test(text)) for text in label.categories])[label.codes]


def relabelled(codes: Array, texts: Any) -> pd.Categorical:
    """`texts[codes]`, without a text for each row."""
    merged, distinct = pd.factorize(np.array(texts, object))
    return pd.Categorical.from_codes(merged[codes], distinct)


def complete_labels(labels: dict[str, Any], cells: CellTable | None, places: Array) -> None:
    """Add what the table of cells and the nodes tell, and give each cell a name of its own."""
    within = (
        "node" if "node" in labels or (cells and not cells.parent_of(labels, "cell")) else "site"
    )
    if {"cell", within} <= labels.keys() and is_numbered_within(labels["cell"], labels[within]):
        labels["cell"] = _within(labels["cell"], labels[within])
    if cells:
        for role in (role for role in ("site", "environment") if role in cells.texts):
            labels[role] = relabelled(places, cells.texts[role])
        if ("site" not in labels or "" in cells.texts.get("site", ())) and (
            {"tx_lat", "tx_lon"} <= cells.numbers.keys()
        ):
            masts = cells.masts(np.unique(places))
            named = cells.texts.get("site", [""] * len(cells))
            labels["site"] = relabelled(
                places, [n or masts.get(i, "") for i, n in enumerate(named)]
            )
    if "site" not in labels and "node" in labels and len(labels["node"].categories) > 1:
        labels["site"] = labels["node"].rename_categories(lambda text: f"Node {text}")
    if (environment := labels.get("environment")) is not None:
        texts = [_environment(text) for text in environment.categories]
        labels["environment"] = relabelled(environment.codes, texts)


def _within(cell: pd.Categorical, parent: pd.Categorical) -> pd.Categorical:
    count = len(cell.categories)
    codes, pairs = pd.factorize(parent.codes.astype(np.int64) * count + cell.codes)
    texts = [f"{parent.categories[i // count]}/{cell.categories[i % count]}" for i in pairs]
    return relabelled(codes, texts)


def _environment(text: str) -> str:
    letters = filter(str.isalpha, unicodedata.normalize("NFKC", text).casefold())
    return _ENVIRONMENTS.get("".join(letters), text)
