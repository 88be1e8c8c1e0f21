"""A model's LOS and NLOS laws, mixed by its probability of line of sight."""

import inspect
from dataclasses import replace
from typing import Any

import numpy as np

from ..framework import Array, Model, Options
from ..models.catalogue import published_parts
from .variants import Variant

MIXED = "mixed"
_HALVINGS = 40
_WIDEST_DEVIATES = 9


def mixed_by_los_probability(model: Model[...] | Variant) -> Variant:
    """The distribution that `draw_loss(condition="random")` draws from, as a model.

    Its loss is the median of that distribution, and not a weighted mean of the two laws.
    """
    from scipy.special import ndtr  # slow to import

    variant = Variant(model)
    model = variant.model
    if not model.has_los_probability or "condition" in variant.options:
        raise ValueError(f"{variant.label} has no LOS probability, or has its condition fixed")
    in_sight = model.los_probability

    def percentile(percent: Array, /, **keywords: Any) -> Array:
        # The checked call, since not every scenario of a model has a LOS probability.
        share = in_sight(**{k: keywords[k] for k in in_sight.keywords if k in keywords})
        los_db, los_sigma_db, nlos_db, nlos_sigma_db = (
            law(**keywords, condition=condition)
            for condition in ("LOS", "NLOS")
            for law in (model.kernel, model.quiet_sigma)
        )
        reach_db = _WIDEST_DEVIATES * np.maximum(los_sigma_db, nlos_sigma_db)
        low_db = np.minimum(los_db, nlos_db) - reach_db
        step_db = np.abs(los_db - nlos_db) + 2 * reach_db
        for _ in range(_HALVINGS):
            step_db = step_db / 2
            tried_db = low_db + step_db
            below = share * ndtr((tried_db - los_db) / los_sigma_db)
            below = below + (1 - share) * ndtr((tried_db - nlos_db) / nlos_sigma_db)
            low_db = np.where(100 * below < percent, tried_db, low_db)
        return low_db[()]

    def mixed(**keywords: Any) -> Array:
        return percentile(50, **keywords)

    def obstructed(options: Options) -> Options:
        return Options(**vars(options), condition="NLOS")

    def described(options: Options) -> Any:
        return model.declaration.describe(obstructed(options))

    signature = inspect.signature(model)
    others = [each for each in signature.parameters.values() if each.name != "condition"]
    mixed.__signature__ = signature.replace(parameters=others)  # type: ignore[attr-defined]
    mixed.__name__, mixed.__doc__ = f"{model.name}_mixed", model.__doc__
    declaration = replace(
        model.declaration,
        source=lambda options: described(options).source,
        evidence=lambda options: described(options).evidence,
        valid=lambda options: described(options).ranges,
        equations=[],
        shortest_m=lambda options: model.declaration.shortest_m(obstructed(options)),
        sigma=None,
        percentile=percentile,
        parts=published_parts(model),
        label=f"{model.title} mixed",
        named_as=f"{variant.named_as} condition={MIXED}",
        environments={
            name: [
                {k: v for k, v in each.items() if k != "condition"}
                for each in options
                if each["condition"] == "NLOS"
            ]
            for name, options in model.environments.items()
        },
    )
    return Variant(Model(mixed, declaration), f"{variant.label} mixed", **variant.options)
