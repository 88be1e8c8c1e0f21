"""A model's LOS and NLOS formulas, mixed by its LOS probability."""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..framework import Array, Model, Options
from ..models.catalogue import published_parts
from .variants import Variant

MIXED = "mixed"
# A percentile is found by bisection. The search starts this many standard deviations outside the
# two medians, and ends within a nanodecibel.
_SEARCH_DEVIATIONS = 9
_BISECTIONS = 40


def mixed_by_los_probability(model: Model[...] | Variant) -> Variant:
    """Make a model whose links are LOS or NLOS at random, as in SEAMCAT's random mode.

    Each link is LOS with the model's LOS probability, and has that condition's median and Gaussian
    shadowing. This is the distribution that `draw_loss(condition="random")` draws from.

    Parameters
    ----------
    model : Model or Variant
        A model that has a LOS probability. A variant must not fix `condition`.

    Returns
    -------
    Variant
        It takes the model's keywords except `condition`. Its loss is the median of the mixed
        distribution, not a weighted mean of the two medians, and `.model.percentile` gives other
        percentiles. It has no standard deviation. Its ranges and evidence are those of NLOS. It
        declares only the scenarios that have a LOS probability.

    References
    ----------
    SEAMCAT Handbook, A17.19.1.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> mixed = pl.mixed_by_los_probability(pl.Variant(pl.winner2, scenario="C1"))
    >>> link = dict(frequency_mhz=3500, distance_m=200, tx_height_m=25, rx_height_m=1.5)
    >>> round(mixed(**link), 1)
    111.8
    """
    from scipy.special import ndtr  # slow to import

    variant = Variant(model)
    model = variant.model
    if not model.has_los_probability or "condition" in variant.options:
        raise ValueError(f"{variant.label} has no LOS probability, or has its condition fixed")
    los_probability = model.los_probability

    def percentile(percent: Array, /, **keywords: Any) -> Array:
        # This call checks its inputs, and so refuses a scenario that has no LOS probability.
        los_share = los_probability(
            **{k: keywords[k] for k in los_probability.keywords if k in keywords}
        )
        los_db, los_sigma_db, nlos_db, nlos_sigma_db = (
            formula(**keywords, condition=condition)
            for condition in ("LOS", "NLOS")
            for formula in (model.kernel, model.quiet_sigma)
        )
        margin_db = _SEARCH_DEVIATIONS * np.maximum(los_sigma_db, nlos_sigma_db)
        low_db = np.minimum(los_db, nlos_db) - margin_db
        step_db = np.abs(los_db - nlos_db) + 2 * margin_db
        for _ in range(_BISECTIONS):
            step_db = step_db / 2
            tried_db = low_db + step_db
            below = los_share * ndtr((tried_db - los_db) / los_sigma_db)
            below = below + (1 - los_share) * ndtr((tried_db - nlos_db) / nlos_sigma_db)
            low_db = np.where(100 * below < percent, tried_db, low_db)
        return low_db[()]

    def mixed(**keywords: Any) -> Array:
        return percentile(50, **keywords)

    def as_nlos(options: Options) -> Options:
        return Options(**vars(options), condition="NLOS")

    def described(options: Options) -> Any:
        return model.declaration.describe(as_nlos(options))

    signature = inspect.signature(model)
    others = [each for each in signature.parameters.values() if each.name != "condition"]
    mixed.__signature__ = signature.replace(parameters=others)  # type: ignore[attr-defined]
    mixed.__name__, mixed.__doc__ = f"{model.name}_mixed", model.kernel.__doc__
    declaration = replace(
        model.declaration,
        source=lambda options: described(options).source,
        evidence=lambda options: described(options).evidence,
        valid=lambda options: described(options).ranges,
        equations=[],
        shortest_m=lambda options: model.declaration.shortest_m(as_nlos(options)),
        sigma=None,
        percentile=percentile,
        parts=published_parts(model),
        label=f"{model.title} mixed",
        named_as=f"{variant.named_as} condition={MIXED}",
        environments={
            name: mixable
            for name, declared in model.environments.items()
            if (mixable := _mixable_options(model, declared))
        },
    )
    return Variant(Model(mixed, declaration), f"{variant.label} mixed", **variant.options)


def _mixable_options(
    model: Model[...], declared: Iterable[Mapping[str, Any]]
) -> list[dict[str, Any]]:
    """Return the sets of options, without `condition`, for which there is a LOS probability."""
    scenario = model.los_probability.keywords.get("scenario")
    mixable = []
    for each in declared:
        if each["condition"] != "NLOS":
            continue
        options = {name: value for name, value in each.items() if name != "condition"}
        if scenario is None or "scenario" not in options:
            mixable.append(options)
            continue
        # The probability may divide a scenario: InH has one for InH_mixed and one for InH_open.
        mixable += [
            options | {"scenario": choice}
            for choice in scenario.choices
            if options["scenario"] in (choice, choice.partition("_")[0])
        ]
    return mixable
