"""Adding the clutter loss of ITU-R P.2108 to a model that has none of its own."""

import inspect
import math
from dataclasses import replace
from typing import Any, Literal, overload

from ..framework import PERCENT, Array, Model, Options, Ranges
from ..framework.inputs import read_number
from ..models.catalogue import published_parts
from ..models.p2108_clutter import p2108_clutter
from ..support.wording import number
from .variants import Variant

# The Recommendation's shortest path, for clutter at one end and at both.
_SHORTEST_M = {1: 250, 2: 1000}


def add_clutter(variant: Variant, ends: int, location_percent: float) -> Variant:
    """The variant with the same options, plus clutter. `with_clutter` is the public form."""
    model = variant.model
    if "tx_height_m" not in model.keywords:
        raise ValueError(f"{model.name} is an added loss, and cannot stand for a path loss")
    if ends not in _SHORTEST_M:
        raise ValueError(f"ends={ends!r} is not allowed: it must be 1 or 2")
    percent, _ = read_number("location_percent", location_percent, PERCENT)
    added = p2108_clutter.describe()

    def described(options: Options) -> Any:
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
        return model.kernel(**keywords) + ends * p2108_clutter.kernel(
            **link, location_percent=share
        )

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
        for name, (low, high) in {
            **added.ranges,
            "distance_m": (_SHORTEST_M[ends], math.inf),
        }.items():
            own_low, own_high = both.get(name, (low, high))
            both[name] = max(low, own_low), min(high, own_high)
        return both

    cluttered.__name__ = f"{model.name}_with_clutter"
    cluttered.__doc__ = model.__doc__
    cluttered.__signature__ = inspect.signature(model)  # type: ignore[attr-defined]
    where = "one end" if ends == 1 else "both ends"
    unusual = [where] * (ends == 2) + [f"{number(percent)} %"] * bool(percent != 50)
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


@overload
def with_clutter(
    model: Model[...], *, ends: Literal[1, 2] = 1, location_percent: float = 50
) -> Model[...]: ...
@overload
def with_clutter(
    model: Variant, *, ends: Literal[1, 2] = 1, location_percent: float = 50
) -> Variant: ...
def with_clutter(
    model: Model[...] | Variant, *, ends: Literal[1, 2] = 1, location_percent: float = 50
) -> Any:
    """A model with the same keywords, plus P.2108 terrestrial clutter at one end or both.

    A `Variant` gives a `Variant`. A model that includes clutter, by its declaration or its
    options, is refused: that would count the clutter twice. The SEAMCAT Handbook says so of
    WINNER II.
    """
    cluttered = add_clutter(Variant(model), ends, location_percent)
    return cluttered.model if isinstance(model, Model) else cluttered
