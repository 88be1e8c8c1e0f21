"""Helpers for the columns of text, such as each row's cell or site, which are Categoricals."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ...framework import Array


def where_label(label: pd.Categorical, test: Callable[[str], Any]) -> Array:
    """Return a mask of the rows whose text passes a test, running it once for each text."""
    return np.array([bool(test(text)) for text in label.categories])[label.codes]


def relabelled(codes: Array, texts: Any) -> pd.Categorical:
    """Return the Categorical in which row i has the text `texts[codes[i]]`. Texts may repeat."""
    merged, distinct = pd.factorize(np.array(texts, object))
    merged = merged.astype(np.min_scalar_type(-len(distinct) - 1))  # to save memory
    return pd.Categorical.from_codes(merged[codes], distinct)


def constant_label(text: str, row_count: int) -> pd.Categorical:
    """Return a column in which every row has the same text."""
    return pd.Categorical.from_codes(np.zeros(row_count, np.int8), [text])


def plain_identity(identity: str) -> str:
    """Spell an identity for comparison, so that '007', '7' and '7.0' are one cell."""
    if found := re.fullmatch(r"0*(\d+)(?:[.,]0{1,2})?", identity):
        return found[1]
    if re.fullmatch(r"[1-9]\d{0,2}([., ']\d{3})+", identity):  # with thousands separators
        return re.sub(r"\D", "", identity)
    return unicodedata.normalize("NFC", identity).casefold() if identity.strip("-") else ""


def is_numbered_within(cell: pd.Categorical, parent: pd.Categorical) -> bool:
    """Return whether some cell's identity occurs under several parents, such as nodes or sites."""
    count, named = len(cell.categories), where_label(parent, plain_identity)
    pairs = pd.unique((parent.codes.astype(np.int64) * count + cell.codes)[named])
    cells = cell.categories[pairs % count]
    return bool(cells[cells != ""].has_duplicates)


def nested(cell: pd.Categorical, parent: pd.Categorical) -> pd.Categorical:
    """Put the parent's name before each cell's, so that cell 1 of node 7 becomes '7/1'."""
    count = len(cell.categories)
    codes, pairs = pd.factorize(parent.codes.astype(np.int64) * count + cell.codes)
    texts = [f"{parent.categories[i // count]}/{cell.categories[i % count]}" for i in pairs]
    return relabelled(codes, texts)


def varies_within(groups: Array, label: pd.Categorical) -> Array:
    """Return a mask of the rows whose group has more than one value of the label.

    `groups` has each row's group as an integer. Blank values do not count.
    """
    codes = pd.Series(label.codes).where(where_label(label, plain_identity))
    return codes.groupby(groups).transform("nunique").to_numpy() > 1
