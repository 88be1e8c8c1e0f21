"""Each row's cell, site, environment, technology and flags, from wherever they are given."""

import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...analysis.variants import ALL_ENVIRONMENTS
from ...framework import Array
from .cells import CellTable
from .labels import constant_label, is_numbered_within, nested, relabelled, where_label
from .settings import Settings

_ENVIRONMENTS = {
    **{name: name for name in ALL_ENVIRONMENTS},
    "denseurban": "urban",
    "open": "rural",
    "urbanmicrocell": "microcell",
}
_YES = ("1", "true", "yes", "y", "x", "wahr", "vrai")


def stated_labels(labels: dict[str, Any], settings: Settings) -> dict[str, Any]:
    """Add to the columns of text what the preamble or an option states for all rows."""
    chosen, options, log = settings.chosen, settings.options, settings.log
    for role in ("environment", "site", "cell", "node", "technology", "channel"):
        if role == "technology" and options.technology:
            log.note(f"technology: {options.technology}, as given")
            labels[role] = constant_label(options.technology, len(labels["line"]))
        elif role in chosen:
            log.note(f"{role}: column {chosen[role].name.text!r}")
        elif stated := settings.stated(role):
            name, text = stated[0]
            log.note(f"{role}: {text}, from {name.text!r} above the table")
            labels[role] = constant_label(text, len(labels["line"]))
    for flag in {"censored", "saturated"} & labels.keys():
        labels[flag] = where_label(labels[flag], lambda text: text.casefold() in _YES)
    return labels


def complete_labels(
    labels: dict[str, Any], cells: CellTable | None, entries: Array, parents: Sequence[str]
) -> None:
    """Give each cell a name of its own, and add the sites and environments of the table of cells.

    A cell whose number repeats under several nodes, areas or channels is named as in '7/1'.
    `entries` and `parents` are the fields of the `Match`, if there is a table.
    """
    mast = "node" if "node" in labels or (cells and "site" not in parents) else "site"
    for parent in (*(each for each in ("channel", "area") if each in parents), mast):
        if {"cell", parent} <= labels.keys() and is_numbered_within(labels["cell"], labels[parent]):
            labels["cell"] = nested(labels["cell"], labels[parent])
    if cells:
        for role in (role for role in ("site", "environment") if role in cells.texts):
            labels[role] = relabelled(entries, cells.texts[role])
        lacks_sites = "site" not in labels or "" in cells.texts.get("site", ())
        if lacks_sites and {"tx_lat", "tx_lon"} <= cells.numbers.keys():
            masts = cells.masts(np.unique(entries))
            named = cells.texts.get("site", [""] * len(cells))
            sites = [name or masts.get(place, "") for place, name in enumerate(named)]
            labels["site"] = relabelled(entries, sites)
    if "site" not in labels and "node" in labels and len(labels["node"].categories) > 1:
        labels["site"] = labels["node"].rename_categories(lambda text: f"Node {text}")
    if (environment := labels.get("environment")) is not None:
        texts = [_environment(text) for text in environment.categories]
        labels["environment"] = relabelled(environment.codes, texts)


def _environment(text: str) -> str:
    letters = filter(str.isalpha, unicodedata.normalize("NFKC", text).casefold())
    return _ENVIRONMENTS.get("".join(letters), text)
