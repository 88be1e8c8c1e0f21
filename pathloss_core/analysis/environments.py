"""Setting a model's options for an environment, such as urban or indoor."""

from collections.abc import Mapping
from typing import Any

from ..framework import Model
from ..support.wording import listed
from .naming import as_variant
from .variants import ALL_ENVIRONMENTS, AnyModel, Variant


def in_environment(given: AnyModel, environment: str | None) -> Variant:
    """Set a model for an environment, without changing the options that it already has.

    Parameters
    ----------
    given : model, variant or name
        The model, with any options of its own.
    environment : str or None
        Urban, suburban, rural, microcell or indoor. With None the model stays as it is.

    Returns
    -------
    Variant
        The model with the options that it declares for the environment, which its label names. If
        it declares several sets, the one nearest to its own options and defaults is taken. If it
        declares none, or its own options rule them all out, it is returned unchanged.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> pl.in_environment("winner2 condition=LOS", "rural").label
    'WINNER II D1 LOS'
    """
    variant, environment = as_variant(given), check_environment(environment)
    chosen = _nearest(variant, environment) if environment else None
    if not chosen or chosen.keys() <= variant.options.keys():
        return variant
    if variant.label == Variant(variant.model, **variant.options).label:
        label = Variant(variant.model, **{**chosen, **variant.options}).label
    else:
        label = None  # the user's own, to which the options are added
    return Variant(variant, label, **{k: v for k, v in chosen.items() if k not in variant.options})


def check_environment(environment: str | None) -> str | None:
    """Return the environment in lower case, or raise ValueError if there is no such one."""
    if not environment:
        return None
    if environment.casefold() not in ALL_ENVIRONMENTS:
        allowed = listed(ALL_ENVIRONMENTS, "or")
        raise ValueError(f"environment={environment!r} is not allowed: it must be {allowed}")
    return environment.casefold()


def overrules(variant: Variant, environment: str) -> bool:
    """Tell whether the variant's own options contradict its model's for the environment.

    For example, WINNER II with `scenario=D1` overrules the urban environment.
    """
    has_setting = bool(_declared_options(variant.model, environment))
    return has_setting and _nearest(variant, environment) is None


def _declared_options(model: Model[...], environment: str) -> list[Mapping[str, Any]]:
    """Return the sets of options that the model has for the environment."""
    if environment in model.environments:
        return list(model.environments[environment])
    # A model for other links, such as those between terminals, may still have such a choice.
    choices = model.keywords["environment"].choices if "environment" in model.keywords else ()
    names = (environment, "open") if environment == "rural" else (environment,)
    return [{"environment": name} for name in names if name in choices]


def _value(model: Model[...], options: Mapping[str, Any], name: str) -> Any:
    return options.get(name, model.keywords[name].default)


def _selects_environment(model: Model[...], name: str) -> bool:
    """Whether an option selects the environment, as `scenario` does.

    `condition` does not, because one value of it, such as NLOS, occurs in every environment.
    """
    values = [{_value(model, o, name) for o in each} for each in model.environments.values()]
    return not set.intersection(*values) if values else name == "environment"


def _nearest(variant: Variant, environment: str) -> Mapping[str, Any] | None:
    """Choose among the sets of options that the model declares for the environment.

    Return the set that changes the variant least, or None if its own options contradict them all.
    """
    model, own = variant.model, variant.options
    deciding = [name for name in own if _selects_environment(model, name)]

    def allowed(options: Mapping[str, Any]) -> bool:
        try:
            model.describe(**{**options, **own})
        except ValueError:  # such as a clutter category, where P.2108 clutter was added
            return False
        return all(own[name] == _value(model, options, name) for name in deciding)

    def changes(options: Mapping[str, Any]) -> tuple[int, int]:
        differing = [name for name in options if options[name] != _value(model, own, name)]
        return sum(name in own for name in differing), len(differing)

    return min(filter(allowed, _declared_options(model, environment)), key=changes, default=None)
