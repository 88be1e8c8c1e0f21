"""A model's declaration in words, for the command line and the manual."""

import contextlib
import inspect
import itertools
from typing import Any

from ..framework import Model
from ..framework.validity import describe_range
from ..support.wording import number
from .variants import GEOMETRY

# The choices that a model's ranges or evidence can depend on together.
_CASE_KEYWORDS = (("scenario", "condition"), ("environment", "condition"))


def about(model: Model[...]) -> list[str]:
    """The paragraphs of the model's docstring."""
    return [" ".join(part.split()) for part in (inspect.getdoc(model) or "").split("\n\n") if part]


def grades(model: Model[...]) -> str:
    """The grade with the default options, then any that other options have."""
    others = set()
    for name, keyword in model.keywords.items():
        for choice in keyword.choices:
            with contextlib.suppress(ValueError):  # not every choice goes with the other defaults
                others.add(model.describe(**{name: choice}).evidence)
    others.discard(model.evidence)
    return f"{model.evidence}" + (f" (in part {' or '.join(sorted(others))})" if others else "")


def option_rows(model: Model[...]) -> list[tuple[str, str, str]]:
    """Name, default and allowed values of each keyword beyond frequency, distance and heights."""
    return [
        (
            name,
            number(each.default) if type(each.default) is float else str(each.default),
            ", ".join(map(str, each.choices))
            or str(each.allowed).replace("a finite number", "a number"),
        )
        for name, each in model.keywords.items()
        if name not in GEOMETRY
    ]


def range_rows(model: Model[...]) -> list[tuple[str, str]]:
    """Each set of ranges, with the cases that have it; '' if it is the only one."""
    names = next((pair for pair in _CASE_KEYWORDS if set(pair) <= model.keywords.keys()), ())
    choices = [model.keywords[name].choices for name in names]
    cases: dict[str, list[Any]] = {}
    for values in itertools.product(*choices):
        with contextlib.suppress(ValueError):
            ranges = model.describe(**dict(zip(names, values, strict=True))).ranges
            text = "; ".join(f"{q}: {describe_range(q, limits)}" for q, limits in ranges.items())
            cases.setdefault(text or "none published", []).append(values)
    return [(_case_names(values) if len(cases) > 1 else "", text) for text, values in cases.items()]


def _case_names(cases: list[tuple[str, str]]) -> str:
    scenarios = [scenario for scenario, _ in cases]
    return ", ".join(dict.fromkeys(s if scenarios.count(s) > 1 else f"{s} {c}" for s, c in cases))


def features(model: Model[...]) -> str:
    clutter = model.declaration.includes_clutter
    parts = [
        "Includes clutter if its options ask for it."
        if callable(clutter)
        else "Includes clutter."
        if clutter
        else "Includes no clutter.",
        "Has a shadowing deviation." if model.has_sigma else "Has no shadowing deviation.",
        "Has a LOS probability." * model.has_los_probability,
        "Gives its separate terms." * bool(model.declaration.terms),
    ]
    return " ".join(filter(None, parts))
