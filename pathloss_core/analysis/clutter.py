"""Adding the clutter loss of ITU-R P.2108 to a model that has none of its own."""

import inspect
import math
from dataclasses import replace
from typing import Any, Literal

from ..framework import PERCENT, Array, Model, Options, Ranges
from ..framework.inputs import read_number
from ..models.p2108_clutter import p2108_clutter
from ..support.wording import number

# The Recommendation's shortest path, for clutter at one end and at both.
_SHORTEST_M = {1: 250, 2: 1000}


def with_clutter(
    model: Model[...], *, ends: Literal[1, 2] = 1, location_percent: float = 50
) -> Model[...]:
    """A model with the same keywords, plus P.2108 terrestrial clutter at one end or both.

    A model that includes clutter, by its declaration or its options, is refused: that would
    count the clutter twice. The SEAMCAT Handbook says so of WINNER II.
    """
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

    def cluttered(**keywords: Any) -> Array:
        described(Options(**keywords))
        link = {name: keywords[name] for name in ("frequency_mhz", "distance_m")}
        return model.kernel(**keywords) + ends * p2108_clutter.kernel(
            **link, location_percent=percent
        )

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
        parts=(model.name, p2108_clutter.name),
    )
    return Model(cluttered, declaration)
