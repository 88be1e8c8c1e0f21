"""What a reader must know before relying on a model's losses on given links."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.environments import check_environment, overrules
from ..analysis.naming import as_variants
from ..analysis.variants import GEOMETRY, AnyModel, Variant
from ..framework import Evidence
from ..framework.declaration import unused_options
from ..framework.units import in_words, stem_of, unit_of
from ..framework.validity import describe_range, inside
from ..models.free_space import free_space
from ..support.wording import listed
from .declarations import quantity_in_words
from .wording import fixed, number

# Less than this below free space is a rounded constant, or the gain of a ground reflection.
_BELOW_FREE_SPACE_DB = 3
_EVIDENCE_CAUTIONS = {
    Evidence.UNCONFIRMED: "No source was available to confirm the constants.",
    Evidence.USER_DEFINED: "The author's own formula, which is not checked here.",
}


def model_cautions(
    models: AnyModel | Iterable[AnyModel], environment: str | None = None, **link: Any
) -> pd.DataFrame:
    """List what a reader must know before relying on these models on these links.

    Parameters
    ----------
    models : model, variant or name, or a list of them
        The models, with the options that the report uses.
    environment : str, optional
        Urban, suburban, rural, microcell or indoor. If it is given, each model should be meant
        for it.
    **link
        `frequency_mhz`, `distance_m`, `tx_height_m` and `rx_height_m`, as numbers or as arrays
        that broadcast together.

    Returns
    -------
    pandas.DataFrame
        One row for each caution, with the columns `model`, `label`, `kind` and `caution` (a
        sentence). The kinds are:

        - `range`: some links are outside the model's range of validity.
        - `below_free_space`: the loss is more than 3 dB below that of free space.
        - `evidence`: the formula is unconfirmed, or the user's own.
        - `environment`: the model is not meant for the environment, or its options overrule it.
        - `option`: an option replaces a setting of the link, or changes nothing.

    Raises
    ------
    ValueError
        If a model lacks a required option, or fixes the distance by an option of its own.

    Examples
    --------
    >>> from pathloss_core.authoring import model_cautions
    >>> link = dict(frequency_mhz=4200, distance_m=1000, tx_height_m=30, rx_height_m=1.5)
    >>> model_cautions(["free_space", "p1546"], **link)[["model", "kind"]]
       model   kind
    0  p1546  range
    """
    environment = check_environment(environment)
    rows = []
    for variant in as_variants(models):
        _require_comparable(variant, link)
        found = [*_on_losses(variant, link), *_on_options(variant, link)]
        if environment:
            found += _on_environment(variant, environment)
        rows += [(variant.model.name, variant.label, *each) for each in found]
    return pd.DataFrame(rows, columns=["model", "label", "kind", "caution"])


def _require_comparable(variant: Variant, link: Mapping[str, Any]) -> None:
    """Raise ValueError if the model fixes its own distance, or lacks a required option."""
    if "distance_m" in variant.options:
        raise ValueError(
            f"{variant.label}: the models are compared over distance, so leave out distance_m"
        )
    for name, keyword in variant.model.keywords.items():
        if keyword.required and name not in {*link, *variant.options}:
            raise ValueError(f"{variant.label} needs a value for its option {name}")


def _on_losses(variant: Variant, link: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield the kind and text of each caution about range, free space and evidence."""
    settings = {**link, **variant.options}
    loss_db, in_range = variant.model.evaluate(**settings)
    if not np.all(in_range):
        values = variant.model.read_inputs(**settings).values
        unused = unused_options(variant.model, settings, values)
        broken = [
            f"{quantity_in_words(quantity)} {describe_range(quantity, limits)}"
            for quantity, limits in variant.description.ranges.items()
            if quantity not in unused and not np.all(inside({quantity: limits}, values))
        ]
        extent = "Partly outside" if np.any(in_range) else "Outside"
        yield "range", f"{extent} its range of validity ({'; '.join(broken)})."
    free_space_db = free_space.evaluate(**{name: settings[name] for name in GEOMETRY}).loss_db
    if (gain_db := np.max(free_space_db - loss_db)) > _BELOW_FREE_SPACE_DB:
        yield "below_free_space", f"Up to {fixed(gain_db)} dB below free space."
    if variant.evidence in _EVIDENCE_CAUTIONS:
        yield "evidence", _EVIDENCE_CAUTIONS[variant.evidence]


def _on_environment(variant: Variant, environment: str) -> Iterator[tuple[str, str]]:
    """Yield the kind and text of each caution about the model's fit to the environment."""
    is_users = variant.evidence in (Evidence.CALIBRATED, Evidence.USER_DEFINED)
    if is_users and not variant.model.environments:
        yield "environment", "Declared for no environment."
    elif environment not in variant.model.environments:
        cell = environment if environment in ("microcell", "indoor") else f"{environment} macrocell"
        yield "environment", f"Not meant for {cell} links."
    if overrules(variant, environment):
        yield "environment", f"Its own options overrule the {environment} environment."


def _on_options(variant: Variant, link: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield the kind and text of each caution about an option that the user set."""
    for name in (name for name in link if name in variant.options):
        setting = f"{quantity_in_words(name)} {number(variant.options[name])} {unit_of(name)}"
        yield "option", f"Keeps its own setting throughout: {setting}."
    if idle := list(_options_without_effect(variant, link)):
        yield "option", f"Setting {listed(idle)} changes nothing on these links."


def _options_without_effect(variant: Variant, link: Mapping[str, Any]) -> Iterator[str]:
    """Yield, in words, each unusual option whose removal leaves every loss as it is."""
    loss_db = variant.model.evaluate(**{**link, **variant.options}).loss_db
    declared = [options for each in variant.model.environments.values() for options in each]
    for name, value in variant.options.items():
        keyword = variant.model.keywords[name]
        usual = [keyword.default, *(options[name] for options in declared if name in options)]
        if keyword.required or keyword.kind or any(np.array_equal(value, each) for each in usual):
            continue
        others = {key: each for key, each in variant.options.items() if key != name}
        try:
            without_db = variant.model.evaluate(**{**link, **others}).loss_db
        except ValueError:
            continue
        if np.array_equal(without_db, loss_db):
            shown = number(value) if isinstance(value, float) else value
            yield stem_of(name) if isinstance(value, bool) else in_words(name, shown)
