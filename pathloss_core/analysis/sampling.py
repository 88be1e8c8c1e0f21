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
    """Draw whether each link is LOS, from the model's LOS probability.

    Parameters
    ----------
    model : model, variant or name
        A model that has a LOS probability, such as `winner2`.
    rng : numpy.random.Generator
        The source of random numbers, such as `numpy.random.default_rng(1)`.
    size : int or tuple of int, optional
        The shape of the result, as in NumPy. By default it is the shape of the inputs.
    **keywords
        The keywords of the model's `los_probability`, such as `distance_m` and `scenario`.

    Returns
    -------
    bool or array of bool
        True for each link that is LOS.

    Examples
    --------
    >>> import numpy as np
    >>> import pathloss_core as pl
    >>> rng = np.random.default_rng(1)
    >>> is_los = pl.draw_los(pl.winner2, rng=rng, size=100_000, distance_m=200, scenario="C1")
    >>> print(f"{is_los.mean():.2f}")
    0.37
    """
    variant = as_variant(model)
    if not variant.model.has_los_probability:
        raise ValueError(f"{variant.model.name} has no LOS probability")
    los_probability = variant.model.los_probability
    fixed = {
        name: value for name, value in variant.options.items() if name in los_probability.keywords
    }
    probability = los_probability(**Variant(variant.model, **fixed).with_keywords(keywords))
    return rng.random(_shape(probability, size) or None) < _for_size(probability, size)


def draw_loss(
    model: AnyModel,
    *,
    rng: "np.random.Generator",
    size: Size = None,
    shadowing: bool = True,
    **keywords: Any,
) -> Array:
    """Draw random losses: the model's median plus its variation over locations.

    The variation is Gaussian shadowing, unless the model has a distribution of its own, as one
    with P.2108 clutter does.

    Parameters
    ----------
    model : model, variant or name
        The model to draw from.
    rng : numpy.random.Generator
        The source of random numbers, such as `numpy.random.default_rng(1)`.
    size : int or tuple of int, optional
        The shape of the result, as in NumPy. By default it is the shape of the inputs.
    shadowing : bool, default True
        If False, each link gets its median loss.
    **keywords
        The model's keywords. With `condition="random"`, each link is first drawn as LOS or NLOS
        from the model's LOS probability, and then takes that condition's median and deviation.

    Returns
    -------
    float or array
        The losses in dB. A pandas Series among the inputs gives its index to draws of its shape.

    References
    ----------
    SEAMCAT Handbook, A17.19.1, for the random choice of LOS or NLOS.

    Examples
    --------
    >>> import numpy as np
    >>> import pathloss_core as pl
    >>> link = dict(frequency_mhz=3500, distance_m=1000, tx_height_m=25, rx_height_m=1.5)
    >>> loss_db = pl.draw_loss(pl.winner2, rng=np.random.default_rng(1), size=100_000, **link)
    >>> print(f"{loss_db.mean():.0f} dB, with a deviation of {loss_db.std():.0f} dB")
    146 dB, with a deviation of 8 dB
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
    is_los = np.asarray(draw_los(model, rng=rng, size=shape, **shared))

    def of_drawn_condition(if_los: Array, if_nlos: Array) -> Array:
        # np.where would lose the index of a Series, so the two are weighted by 1 and 0.
        return _for_size(if_los, shape) * is_los + _for_size(if_nlos, shape) * ~is_los

    valid: Array = np.where(is_los, los.valid, nlos.valid)
    if not valid.all():
        # Calling the model issues the ValidityWarning that names the range.
        model(**cases[0 if np.any(is_los & ~valid) else 1])
    sigma_db = of_drawn_condition(*(_quiet_sigma_db(model, shadowing, case) for case in cases))
    loss_db = of_drawn_condition(los.loss_db, nlos.loss_db) + sigma_db * rng.standard_normal(shape)
    return loss_db if shape else float(loss_db)


def _draw_from_percentiles(
    model: Model[...], rng: "np.random.Generator", size: Size, keywords: dict[str, Any]
) -> Array:
    """Draw from a distribution that is not Gaussian, by taking a random percentile of it."""
    percent = 100 * rng.random(_shape(model(**keywords), size) or None)
    return model.quiet_percentile(np.maximum(percent, 1e-12), **keywords)


def _shape(like: Array, size: Size) -> tuple[int, ...]:
    return np.shape(like) if size is None else np.broadcast_shapes(np.shape(like), size)


def _for_size(values: Array, size: Size) -> Array:
    """Return the values, as a plain array if the draws do not have the shape of a Series."""
    return values if _shape(values, size) == np.shape(values) else np.asarray(values)


def _quiet_sigma_db(model: Model[...], shadowing: bool, keywords: dict[str, Any]) -> Array:
    return model.quiet_sigma(**keywords) if shadowing else 0.0
