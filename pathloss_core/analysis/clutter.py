"""Adding the clutter loss of ITU-R P.2108 to a model that has none of its own."""

import inspect
import math
from dataclasses import replace
from typing import Any, Literal, TypeVar

from ..framework import PERCENT, Array, Model, Options, Ranges
from ..framework.inputs import read_number
from ..models.catalogue import published_parts
from ..models.p2108_clutter import p2108_clutter
from ..support.wording import number
from .variants import Variant

M = TypeVar("M", Model[...], Variant)
# The Recommendation's shortest path, for clutter at one end and at both.
_SHORTEST_M = {1: 250, 2: 1000}


def add_clutter(variant: Variant, ends: int, location_percent: float) -> Variant:
    """Return the variant with P.2108 clutter added. `with_clutter` is the public form."""
    model = variant.model
    if "tx_height_m" not in model.keywords:
        raise ValueError(f"{model.name} is an added loss, and cannot stand for a path loss")
    if ends not in _SHORTEST_M:
        raise ValueError(f"ends={ends!r} is not allowed: it must be 1 or 2")
    percent, _ = read_number("location_percent", location_percent, PERCENT)
    added = p2108_clutter.describe()

    def described(options: Options) -> Any:
        """Describe the model without the clutter. Raise if it has clutter of its own."""
        own = model.declaration.describe(options)
        if own.includes_clutter:
            raise ValueError(
                f"{model.name} already includes clutter, so P.2108 clutter cannot be added"
            )
        return own

    def at_percent(share: Array, /, **keywords: Any) -> Array:
        described(Options(**keywords))
        if keywords["distance_m"] is None:
            raise ValueError("P.2108 clutter needs distance_m: give the profile's length_m")
        link = {name: keywords[name] for name in ("frequency_mhz", "distance_m")}
        one_end_db = p2108_clutter.kernel(**link, location_percent=share)
        return model.kernel(**keywords) + ends * one_end_db

    def cluttered(**keywords: Any) -> Array:
        return at_percent(percent, **keywords)

    def percentile(share: Array, /, **keywords: Any) -> Array:
        if percent != 50:
            raise ValueError(
                f"the clutter is already that of {number(percent)} % of locations, so no other "
                "share of locations can be asked for"
            )
        # Both ends and the model's own shadowing take the same share, as if fully correlated.
        margin_db = 0
        if model.has_percentile:
            margin_db = model.quiet_percentile(share, **keywords) - model.kernel(**keywords)
        return at_percent(share, **keywords) + margin_db

    def ranges(options: Options) -> Ranges:
        both = dict(described(options).ranges)
        clutter_ranges = {**added.ranges, "distance_m": (_SHORTEST_M[ends], math.inf)}
        for name, (low, high) in clutter_ranges.items():
            own_low, own_high = both.get(name, (low, high))
            both[name] = max(low, own_low), min(high, own_high)
        return both

    cluttered.__name__ = f"{model.name}_with_clutter"
    cluttered.__doc__ = model.kernel.__doc__
    cluttered.__signature__ = inspect.signature(model)  # type: ignore[attr-defined]
    where = "one end" if ends == 1 else "both ends"
    unusual = [where] if ends == 2 else []
    if percent != 50:
        unusual.append(f"{number(percent)} %")
    added_title = " + P.2108" + (f" ({', '.join(unusual)})" if unusual else "")
    text = f" clutter={ends}" + (f" clutter_percent={number(percent)}" if percent != 50 else "")
    declaration = replace(
        model.declaration,
        title=f"{model.title} + P.2108",
        source=lambda options: (
            f"{described(options).source}; clutter at {where}, {number(percent)} % of locations, "
            f"by {added.source}"
        ),
        basis=f"{model.basis} The clutter: {p2108_clutter.basis}",
        valid=ranges,
        equations=lambda options: [*described(options).equations, *added.equations],
        includes_clutter=True,
        sigma=None,
        terms=None,
        percentile=percentile,
        parts=(*published_parts(model), p2108_clutter.name),
        label=model.title + added_title,
        named_as=variant.named_as + text,
        files=variant.files,
    )
    own_label = variant.label != Variant(model, **variant.options).label
    label = variant.label + added_title if own_label else None
    return Variant(Model(cluttered, declaration), label, **variant.options)


def with_clutter(model: M, *, ends: Literal[1, 2] = 1, location_percent: float = 50) -> M:
    """Add the terrestrial clutter loss of ITU-R P.2108 §3.2 to a model.

    Parameters
    ----------
    model : Model or Variant
        A path-loss model without clutter of its own, such as `free_space`.
    ends : {1, 2}, default 1
        The number of ends of the path that are in clutter. The Recommendation applies from 250 m
        with one, and from 1 km with two.
    location_percent : float, default 50
        The share of locations at which the clutter loss is not exceeded, in %.

    Returns
    -------
    Model or Variant
        The same kind of object as `model`, with the same keywords.

    Raises
    ------
    ValueError
        If the model already includes clutter, by its declaration or its options, because the
        clutter would count twice. The SEAMCAT Handbook says so of WINNER II.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> link = dict(frequency_mhz=3500, distance_m=1000, tx_height_m=30, rx_height_m=1.5)
    >>> round(pl.with_clutter(pl.free_space)(**link) - pl.free_space(**link), 1)
    30.1
    """
    cluttered = add_clutter(Variant(model), ends, location_percent)
    return cluttered.model if isinstance(model, Model) else cluttered  # type: ignore[return-value]
