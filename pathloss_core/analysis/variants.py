"""A model with its options fixed: the thing that a comparison loops over."""

import re
import string
from collections.abc import Iterable, Mapping
from typing import Any

from ..framework import Model
from ..framework.declaration import Description, Evaluation, Evidence
from ..framework.units import in_words, unit_of
from ..models.catalogue import MODELS, find_model
from ..support.textfiles import is_number, parse_number
from ..support.wording import listed, number

GEOMETRY = ("frequency_mhz", "distance_m", "tx_height_m", "rx_height_m")
ENVIRONMENTS = ("urban", "suburban", "rural")
_OTHER_UNITS = {"m": {"km": 1e3}, "MHz": {"GHz": 1e3, "kHz": 1e-3, "Hz": 1e-6}}


class Variant:
    """A model, its options and a label. It issues no ValidityWarning: its callers use the mask."""

    def __init__(self, model: Model[...], label: str | None = None, /, **options: Any) -> None:
        self.model = model
        self.description: Description = model.describe(**options)
        self.options = {
            name: model.keywords[name].read_choice(value) if model.keywords[name].choices else value
            for name, value in options.items()
        }
        words = (_in_words(name, value) for name, value in self.options.items())
        self.label = label or " ".join([model.title, *words])

    def __repr__(self) -> str:
        return f"<variant {self}>"

    def __str__(self) -> str:
        """The text that `parse_variant` reads back."""
        return " ".join([self.model.name, *(f"{k}={v}" for k, v in self.options.items())])

    @property
    def evidence(self) -> Evidence:
        return self.description.evidence

    def evaluate(self, **keywords: Any) -> Evaluation:
        """The loss and its validity mask. The variant's own options take precedence."""
        return self.model.evaluate(**{**keywords, **self.options})

    def sigma(self, **keywords: Any) -> Any:
        return self.model.quiet_sigma(**{**keywords, **self.options})

    def terms(self, **keywords: Any) -> dict[str, Any]:
        return self.model.quiet_terms(**{**keywords, **self.options})


def _in_words(name: str, value: Any) -> str:
    if name in ("environment", "scenario", "condition"):
        return str(value).replace("_", " ")
    if isinstance(value, bool):
        return ("" if value else "without ") + name.replace("_", " ")
    if name == "city_size":
        return f"{value} city"
    return in_words(name, number(value) if isinstance(value, float) else value)


def variants_for(environment: str, models: Iterable[Model[...]] | None = None) -> list[Variant]:
    """Every variant that the models declare for an urban, suburban or rural environment."""
    if environment.casefold() not in ENVIRONMENTS:
        raise ValueError(
            f"environment={environment!r} is not allowed: it must be urban, suburban or rural"
        )
    return [
        Variant(model, **options)
        for model in (MODELS.values() if models is None else models)
        for options in model.environments.get(environment.casefold(), ())
    ]


def parse_quantity(keyword: str, text: str) -> float:
    """A typed number in the keyword's unit. It may carry a unit of its own, as in 3.5GHz or 2km."""
    digits = text.strip().rstrip(string.ascii_letters + "%°")
    unit, own = text.strip()[len(digits) :].casefold(), unit_of(keyword)
    factors = {
        "": 1,
        own.casefold(): 1,
        **{k.casefold(): v for k, v in _OTHER_UNITS.get(own, {}).items()},
    }
    if re.fullmatch(r"[1-9]\d{0,2},\d{3} *", digits):
        raise ValueError(
            f"{text!r} is ambiguous: leave out a thousands mark, or use a decimal point"
        )
    if unit not in factors or not is_number(digits.strip()):
        units = listed(filter(None, [own, *_OTHER_UNITS.get(own, {})]), "or")
        raise ValueError(f"{text!r} is not a number" + (f" in {units}" if own else ""))
    return float(f"{parse_number(digits.strip()) * factors[unit]:.15g}")


def read_options(model: Model[...], typed: Mapping[str, str]) -> dict[str, Any]:
    """Turn typed keyword values into numbers, where the keyword is a number."""
    options: dict[str, Any] = dict(typed)
    for name, text in typed.items():
        if name in model.keywords and not model.keywords[name].choices:
            try:
                options[name] = parse_quantity(name, text)
            except ValueError as error:
                raise ValueError(f"{name}: {error}") from None
    return options


def parse_variant(text: str) -> Variant:
    """Read a variant such as 'winner2 scenario=C1 condition=LOS'."""
    name, *settings = text.split() or [""]
    model = find_model(name)
    if model.name not in MODELS:
        raise ValueError(f"{model.name} is an added loss, and cannot stand for a path loss")
    if loose := [setting for setting in settings if "=" not in setting]:
        raise ValueError(f"{loose[0]!r} in {text!r} must have the form option=value")
    typed = dict(setting.split("=", 1) for setting in settings)
    try:
        return Variant(model, **read_options(model, typed))
    except TypeError as error:
        raise ValueError(str(error)) from None
