"""A model's declaration in words: the text of `help(model)`, and its parts for other uses.

The docstring of a model's formula holds only what the declaration lacks: a description, and under
"Parameters" the meaning of each keyword that is not in the shared vocabulary.
"""

import contextlib
import inspect
import itertools
import re
import textwrap
from typing import Any

from ..support.wording import number
from .applicability import where_it_applies
from .declaration import Model
from .inputs import ANY, Keyword
from .validity import describe_range
from .vocabulary import MEANINGS

# The pairs of choices on which a model's ranges can depend.
_CASE_KEYWORDS = (("scenario", "condition"), ("environment", "condition"))
_SECTION_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_PARAMETER_ENTRY = re.compile(r"^(\w[\w, ]*).*\n((?:[ \t]+.*\n?)+)", re.MULTILINE)


def docstring(model: Model[...]) -> str:
    """Write a model's help in the NumPy style."""
    description, own = _written_sections(model)
    result = "The loss in dB: a float for single numbers, and else an array of the inputs' shape."
    ranges = [f"- {cases}: {text}" if cases else f"- {text}" for cases, text in range_rows(model)]
    notes = [
        _filled(f"Evidence: {grades(model)}. {model.basis}"),
        _filled(features(model)),
        "Outside these ranges the loss is extrapolated, with a ValidityWarning:",
        "\n".join(textwrap.fill(each, 88, subsequent_indent="  ") for each in ranges),
    ]
    sections = {
        "Parameters": "\n".join(_parameter(model, each) for each in model.keywords.values()),
        "Returns": f"float or numpy.ndarray\n{_filled(result, indent='    ')}",
        "See Also": "pathloss_core.Model : Its methods, such as `evaluate`, `sigma` and `terms`.",
        "Notes": "\n\n".join(notes),
        "References": _filled(f"{model.source}."),
    }
    for heading, text in own.items():
        if heading not in sections:
            sections[heading] = text
        elif heading not in ("Parameters", "Returns"):
            sections[heading] = f"{text}\n\n{sections[heading]}"
    headed = (f"{heading}\n{'-' * len(heading)}\n{text}" for heading, text in sections.items())
    return "\n\n".join([description or f"{model.title}.", *headed])


def about(model: Model[...]) -> list[str]:
    """Return the paragraphs that describe the model, each on one line."""
    description, _ = _written_sections(model)
    return [" ".join(paragraph.split()) for paragraph in description.split("\n\n") if paragraph]


def meaning(model: Model[...], name: str) -> str:
    """Say what one of the model's keywords means, and in which cases it has an effect."""
    _, own = _written_sections(model)
    text = MEANINGS.get(name, "")
    for names, explanation in _PARAMETER_ENTRY.findall(own.get("Parameters", "")):
        if name in names.replace(",", " ").split():
            text = " ".join(explanation.split())
    if cases := model.declaration.used_only_in.get(name):
        text += f" {where_it_applies(name, cases)}"
    return text


def grades(model: Model[...]) -> str:
    """Name the evidence grade of the default options, and any that other choices have."""
    others = set()
    for name, keyword in model.keywords.items():
        for choice in keyword.choices:
            with contextlib.suppress(ValueError):  # not every choice goes with the other defaults
                others.add(model.describe(**{name: choice}).evidence)
    others.discard(model.evidence)
    if not others:
        return str(model.evidence)
    return f"{model.evidence} (in part {' or '.join(sorted(others))})"


def features(model: Model[...]) -> str:
    """Say whether the model includes clutter, and what it gives besides the loss."""
    if callable(model.declaration.includes_clutter):
        sentences = ["Includes clutter if its options ask for it."]
    elif model.declaration.includes_clutter:
        sentences = ["Includes clutter."]
    else:
        sentences = ["Includes no clutter."]
    sentences.append(f"Has {'a' if model.has_sigma else 'no'} shadowing deviation.")
    if model.has_los_probability:
        sentences.append("Has a LOS probability.")
    if model.declaration.terms:
        sentences.append("Gives its separate terms.")
    return " ".join(sentences)


def range_rows(model: Model[...]) -> list[tuple[str, str]]:
    """Return pairs of cases and their ranges, in words. The cases are '' if all share one range."""
    names = next((pair for pair in _CASE_KEYWORDS if set(pair) <= model.keywords.keys()), ())
    choices = [model.keywords[name].choices for name in names]
    cases: dict[str, list[Any]] = {}
    for values in itertools.product(*choices):
        with contextlib.suppress(ValueError):  # not every scenario has both conditions
            ranges = model.describe(**dict(zip(names, values, strict=True))).ranges
            text = "; ".join(f"{q}: {describe_range(q, limits)}" for q, limits in ranges.items())
            cases.setdefault(text or "none published", []).append(values)
    return [(_case_names(values) if len(cases) > 1 else "", text) for text, values in cases.items()]


def _case_names(cases: list[tuple[str, str]]) -> str:
    """List the cases, naming a scenario without its condition where both are among them."""
    scenarios = [scenario for scenario, _ in cases]
    return ", ".join(dict.fromkeys(s if scenarios.count(s) > 1 else f"{s} {c}" for s, c in cases))


def _written_sections(model: Model[...]) -> tuple[str, dict[str, str]]:
    """Split the formula's own docstring into its description and its sections, by heading."""
    written = inspect.cleandoc(model.kernel.__doc__ or "")
    description, *rest = (part.strip("\n") for part in _SECTION_HEADING.split(written))
    return description, dict(zip(rest[::2], rest[1::2], strict=True))


def _parameter(model: Model[...], keyword: Keyword) -> str:
    """Write one entry of the section "Parameters"."""
    text = meaning(model, keyword.name)
    if keyword.choices:
        facts = ["{" + ", ".join(map(repr, keyword.choices)) + "}"]
    elif keyword.kind:
        facts = [keyword.kind.__name__]
    else:
        facts = [f"float or array in {keyword.unit}" if keyword.unit else "float or array"]
        if keyword.allowed != ANY:
            text += f" It must be {str(keyword.allowed).replace('a finite number', 'a number')}."
    if isinstance(keyword.default, float):
        facts.append(f"default {number(keyword.default)}")
    elif not keyword.required:
        facts.append("optional" if keyword.default is None else f"default {keyword.default!r}")
    return f"{keyword.name} : {', '.join(facts)}\n{_filled(text.strip(), indent='    ')}".rstrip()


def _filled(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, 88, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )
