"""A model's options as a user types them, such as `scenario=C1 side_street_m=0.2km`."""

from collections.abc import Mapping
from typing import Any

from ..framework import Model
from ..framework.declaration import warn_of_unused_options
from ..framework.quantities import parse_quantity
from ..framework.units import stem_of
from ..support.wording import listed, suggestion
from .clutter import add_clutter
from .mixture import MIXED, mixed_by_los_probability
from .variants import Variant

CLUTTER_OPTIONS = ("clutter", "clutter_percent")


def split_options(text: str) -> dict[str, str]:
    """Split text such as `scenario=C1 walls=2` into the typed value of each option."""
    typed: dict[str, str] = {}
    for name, equals, value in (setting.partition("=") for setting in text.split()):
        if not equals:
            raise ValueError(f"{name!r} must have the form option=value")
        if typed.setdefault(name, value) != value:
            raise ValueError(f"{name} is given twice")
    return typed


def read_options(model: Model[...], typed: Mapping[str, str]) -> dict[str, Any]:
    """Convert the typed values of numeric options, with any units, and keep choices as text."""
    options: dict[str, Any] = dict(typed)
    for name, text in typed.items():
        if name in model.keywords and model.keywords[name].kind:
            raise ValueError(
                f"{name} cannot be typed here: make a pl.Variant with it in a Python file, and "
                "name that as FILE.py:NAME"
            )
        if name in model.keywords and not model.keywords[name].choices:
            try:
                options[name] = parse_quantity(name, text)
            except ValueError as error:
                raise ValueError(f"{name}: {error}") from None
    return options


def with_typed_options(variant: Variant, typed: Mapping[str, str]) -> Variant:
    """Apply options as a user typed them. `clutter` and `clutter_percent` add P.2108 clutter."""
    keywords = (*variant.model.keywords, *CLUTTER_OPTIONS)
    names = {name: keyword for keyword in keywords for name in (stem_of(keyword), keyword)}
    names |= {keyword: keyword for keyword in keywords}
    options: dict[str, str] = {}
    for name, text in typed.items():
        if (keyword := names.get(name.casefold())) is None:
            hint = suggestion(name, keywords) or f" It takes {listed(keywords)}."
            raise ValueError(f"{variant.model.name} has no keyword {name}.{hint}")
        if options.setdefault(keyword, text) != text:
            raise ValueError(f"{keyword} is given twice")
    ends, percent = (
        None if name in variant.model.keywords else options.pop(name, None)
        for name in CLUTTER_OPTIONS
    )
    mixed = options.get("condition", "").casefold() == MIXED
    if mixed:
        del options["condition"]
    variant = Variant(variant, **read_options(variant.model, options))
    if mixed:
        variant = mixed_by_los_probability(variant)
    # Choices that were not typed stay open here, since an environment may yet set them.
    warn_of_unused_options(variant.model, options, variant.options)
    if ends is None and percent is None:
        return variant
    if ends not in ("1", "2"):
        raise ValueError("give clutter=1 or 2, the number of ends that stand in clutter")
    return add_clutter(
        variant, int(ends), parse_quantity("clutter_percent", "50" if percent is None else percent)
    )
