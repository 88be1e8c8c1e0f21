"""Which models, with the options chosen, no independent reference reaches."""

import itertools
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ..analysis.variants import Variant
from ..framework import Evidence, Model
from ..framework.declaration import unused_options
from ..models.catalogue import published_parts
from .results import TableResult
from .tables import choices_in_words

if TYPE_CHECKING:
    import pandas as pd


def every_choice(model: Model[...]) -> list[Variant]:
    """List a model with each combination of its choices, such as scenario and condition.

    Parameters
    ----------
    model : Model
        Any model, such as `pl.winner2`.

    Returns
    -------
    list of Variant
        One for each combination that the model has a formula for.
    """
    choices = {name: k.choices for name, k in model.keywords.items() if k.choices}
    variants = []
    for values in itertools.product(*choices.values()):
        with suppress(ValueError):  # not every combination exists
            variants.append(Variant(model, **dict(zip(choices, values, strict=True))))
    return variants


def unchecked_options(
    models: Iterable[Model[...]], results: Sequence[TableResult]
) -> "pd.DataFrame":
    """Find the models, and the options of models, that no independent reference reaches.

    Parameters
    ----------
    models : list of Model
        The models to look at.
    results : list
        What `verify` returned.

    Returns
    -------
    pandas.DataFrame
        One row for each such model and evidence grade: the model's `title`, its unchecked
        `options` in words (empty if the whole model is unchecked) and the `evidence`.
    """
    import pandas as pd  # every report imports this module, and few need pandas for it

    rows = []
    for model in models:
        variants = every_choice(model)
        if without_independent_check(variants, results) == {model.title: []}:
            rows.append((model.title, "", str(model.evidence)))
            continue
        for grade in dict.fromkeys(each.evidence for each in variants):
            of_grade = [each for each in variants if each.evidence == grade]
            for title, options in without_independent_check(of_grade, results).items():
                rows.append((title, "; ".join(options), str(grade)))
    return pd.DataFrame(rows, columns=["title", "options", "evidence"])


def without_independent_check(
    variants: Iterable[Variant], results: Sequence[TableResult]
) -> dict[str, list[str]]:
    """Map the title of each unchecked model to its unchecked options, in words.

    The list is empty if no option of the model is checked.
    """
    lacking: dict[str, list[str]] = {}
    deciding: dict[Model[...], list[str]] = {}
    for variant in (each for each in variants if not _is_checked(each, results)):
        model = variant.model
        if variant.evidence in (Evidence.CALIBRATED, Evidence.USER_DEFINED):
            lacking[variant.label] = []
            continue
        at_fault = lacking.setdefault(model.title, [])
        if model not in deciding:
            deciding[model] = _deciding_choices(model) if _is_reached(model, results) else []
        words = choices_in_words(model, {k: _choices(variant)[k] for k in deciding[model]})
        if words and words not in at_fault:
            at_fault.append(words)
    return lacking


def _choices(variant: Variant) -> dict[str, Any]:
    keywords = variant.model.keywords.items()
    return {name: variant.options.get(name, k.default) for name, k in keywords if k.choices}


def _is_reached(model: Model[...], results: Sequence[TableResult]) -> bool:
    of_loss = (r for r in results if r.folder != "los_probability")
    reached = {r.model for r in of_loss if any(each.independent for each in r.references)}
    return set(published_parts(model)) <= reached


def _is_checked(variant: Variant, results: Sequence[TableResult]) -> bool:
    model = variant.model
    if variant.evidence == Evidence.VERIFIED:
        # The grade knows which options share a formula, as two editions of one formula do.
        return _is_reached(model, results)
    # No program has these options, but a figure may show them.
    chosen = _choices(variant).items()
    return model.declaration.parts is None and any(
        all(row.get(name, model.keywords[name].default) == value for name, value in chosen)
        for result in results
        if result.model == model.name and result.folder == "figures" and result.independent
        for row in result.inputs
    )


def _sets_an_unused_option(variant: Variant) -> bool:
    unused = unused_options(variant.model, variant.options, variant.options)
    return any(variant.options[name] != variant.model.keywords[name].default for name in unused)


def _deciding_choices(model: Model[...]) -> list[str]:
    """Return the keywords whose value decides whether the model is graded 'verified'."""
    graded = [
        (variant.options, variant.evidence == Evidence.VERIFIED)
        for variant in every_choice(model)
        if not _sets_an_unused_option(variant)
    ]

    def decides(name: str) -> bool:
        grades = {(*(v for k, v in options.items() if k != name), ok) for options, ok in graded}
        return len(grades) > len({grade[:-1] for grade in grades})

    return [name for name, keyword in model.keywords.items() if keyword.choices and decides(name)]
