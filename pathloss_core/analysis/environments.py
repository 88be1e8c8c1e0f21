"""Setting a model for an environment, wherever its own options leave that open."""

from collections.abc import Mapping
from typing import Any

from ..framework import Model
from .naming import as_variant
from .variants import AnyModel, Variant


def in_environment(given: AnyModel, environment: str | None) -> Variant:
    """The model, with the options that it declares for the environment wherever its own leave them
    open. Its label names them. Without an environment it stays as it is."""
    variant = as_variant(given)
    chosen = _nearest(variant, environment) if environment else None
    if not chosen or chosen.keys() <= variant.options.keys():
        return variant
    if variant.label == Variant(variant.model, **variant.options).label:
        label = Variant(variant.model, **{**chosen, **variant.options}).label
    else:
        label = None  # the user's own, to which the options are added
    return Variant(variant, label, **{k: v for k, v in chosen.items() if k not in variant.options})


def overrules(variant: Variant, environment: str) -> bool:
    """Whether the model has a setting for the environment, and its own options rule that out."""
    return bool(_offered(variant.model, environment)) and _nearest(variant, environment) is None


def _offered(model: Model[...], environment: str) -> list[Mapping[str, Any]]:
    if environment in model.environments:
        return list(model.environments[environment])
    # A model for other links, such as those between terminals, may still have such a choice.
    choices = model.keywords["environment"].choices if "environment" in model.keywords else ()
    names = (environment, "open") if environment == "rural" else (environment,)
    return [{"environment": name} for name in names if name in choices]


def _value(model: Model[...], options: Mapping[str, Any], name: str) -> Any:
    return options.get(name, model.keywords[name].default)


def _tells_environments_apart(model: Model[...], name: str) -> bool:
    """A scenario does. Line of sight does not, since one value of it serves them all."""
    values = [{_value(model, o, name) for o in each} for each in model.environments.values()]
    return not set.intersection(*values) if values else name == "environment"


def _nearest(variant: Variant, environment: str) -> Mapping[str, Any] | None:
    """Of the settings that the variant's options allow, that which changes it least."""
    model, own = variant.model, variant.options
    deciding = [name for name in own if _tells_environments_apart(model, name)]

    def allowed(options: Mapping[str, Any]) -> bool:
        try:
            model.describe(**{**options, **own})
        except ValueError:  # such as a clutter category, where P.2108 clutter was added
            return False
        return all(own[name] == _value(model, options, name) for name in deciding)

    def changes(options: Mapping[str, Any]) -> tuple[int, int]:
        differing = [name for name in options if options[name] != _value(model, own, name)]
        return sum(name in own for name in differing), len(differing)

    return min(filter(allowed, _offered(model, environment)), key=changes, default=None)
