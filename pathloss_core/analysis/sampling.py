"""Random draws from a model, as a Monte Carlo tool such as SEAMCAT makes them."""

from typing import Any

import numpy as np

from ..framework import Array, Model
from .naming import as_variant
from .variants import AnyModel, Variant

Size = int | tuple[int, ...] | None


def draw_los(
    model: AnyModel, *, rng: "np.random.Generator", size: Size = None, **keywords: Any
) -> Array:
    """Draw whether each link has line of sight. The keywords are those of `los_probability`."""
    variant = as_variant(model)
    if not variant.model.has_los_probability:
        raise ValueError(f"{variant.model.name} has no LOS probability")
    law = variant.model.los_probability
    fixed = {name: value for name, value in variant.options.items() if name in law.keywords}
    probability = law(**Variant(variant.model, **fixed).with_keywords(keywords))
    return rng.random(_shape(probability, size) or None) < _for_size(probability, size)


def draw_loss(
    model: AnyModel,
    *,
    rng: "np.random.Generator",
    size: Size = None,
    shadowing: bool = True,
    **keywords: Any,
) -> Array:
    """Draw losses in dB: the median plus Gaussian shadowing. The keywords are the model's.

    With `condition="random"` each link is first drawn as LOS or NLOS from the model's LOS
    probability, and then takes that condition's median and deviation. `size` is the shape of the
    result, as in NumPy; by default it is that of the inputs.
    """
    variant = Variant(model) if isinstance(model, Model) else as_variant(model)
    model, keywords = variant.model, variant.with_keywords(keywords)
    if shadowing and model.declaration.percentile:
        return _draw_from_percentiles(model, rng, size, keywords)
    if str(keywords.get("condition")).casefold() != "random":
        median_db = model(**keywords)
        sigma_db = _quiet_sigma_db(model, shadowing, keywords)
        median_db, sigma_db = _for_size(median_db, size), _for_size(sigma_db, size)
        return median_db + sigma_db * rng.standard_normal(_shape(median_db, size) or None)

    if not model.has_los_probability:
        raise ValueError(f"condition='random' is not allowed: {model.name} has no LOS probability")
    cases = [{**keywords, "condition": condition} for condition in ("LOS", "NLOS")]
    los, nlos = (model.evaluate(**case) for case in cases)
    shape = _shape(los.loss_db, size)
    shared = {name: keywords[name] for name in model.los_probability.keywords if name in keywords}
    in_sight = np.asarray(draw_los(model, rng=rng, size=shape, **shared))

    def of_drawn_condition(if_los: Array, if_nlos: Array) -> Array:
        # Unlike np.where, this keeps a Series.
        return _for_size(if_los, shape) * in_sight + _for_size(if_nlos, shape) * ~in_sight

    valid: Array = np.where(in_sight, los.valid, nlos.valid)
    if not valid.all():
        model(
            **cases[0 if np.any(in_sight & ~valid) else 1]
        )  # for the warning that names the range
    sigma_db = of_drawn_condition(*(_quiet_sigma_db(model, shadowing, case) for case in cases))
    loss_db = of_drawn_condition(los.loss_db, nlos.loss_db) + sigma_db * rng.standard_normal(shape)
    return loss_db if shape else float(loss_db)


def _draw_from_percentiles(
    model: Model[...], rng: "np.random.Generator", size: Size, keywords: dict[str, Any]
) -> Array:
    """For a model whose spread is not Gaussian, such as one with P.2108 clutter."""
    percent = 100 * rng.random(_shape(model(**keywords), size) or None)
    return model.quiet_percentile(np.maximum(percent, 1e-12), **keywords)


def _shape(like: Array, size: Size) -> tuple[int, ...]:
    return np.shape(like) if size is None else np.broadcast_shapes(np.shape(like), size)


def _for_size(values: Array, size: Size) -> Array:
    """A Series keeps its index only if the draws have its shape."""
    return values if _shape(values, size) == np.shape(values) else np.asarray(values)


def _quiet_sigma_db(model: Model[...], shadowing: bool, keywords: dict[str, Any]) -> Array:
    return model.quiet_sigma(**keywords) if shadowing else 0.0
