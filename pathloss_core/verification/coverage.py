"""Which models, with the options chosen, no independent reference reaches."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from ..analysis.variants import Variant
from ..framework.declaration import Evidence
from ..models.catalogue import published_parts
from .results import TableResult
from .tables import titled


def without_independent_check(
    variants: Iterable[Variant], results: Sequence[TableResult]
) -> list[str]:
    """Their titles, with the options at fault if other options of the model do have a check."""
    lacking = (variant for variant in variants if not _is_checked(variant, results))
    return list(dict.fromkeys(map(_name, lacking)))


def _choices(variant: Variant) -> dict[str, Any]:
    keywords = variant.model.keywords.items()
    return {name: variant.options.get(name, k.default) for name, k in keywords if k.choices}


def _is_checked(variant: Variant, results: Sequence[TableResult]) -> bool:
    of_loss = [r for r in results if not r.name.startswith("los_probability/")]
    if variant.evidence == Evidence.VERIFIED:
        # The grade knows which options share a formula, as two editions of one law do.
        reached = {r.model for r in of_loss if any(each.independent for each in r.references)}
        return set(published_parts(variant.model)) <= reached
    # No program has these options, but a figure may show them.
    return any(
        _choices(Variant(variant.model, **row)) == _choices(variant)
        for result in of_loss
        if result.model == variant.model.name and result.name.startswith("figures/")
        if result.independent and variant.model.declaration.parts is None
        for row in result.inputs
    )


def _name(variant: Variant) -> str:
    if variant.evidence in (Evidence.CALIBRATED, Evidence.USER_DEFINED):
        return variant.label
    at_fault = {}
    for name, chosen in _choices(variant).items():
        for other in variant.model.keywords[name].choices:
            with suppress(ValueError):  # not every pair of options exists
                evidence = variant.model.describe(**{**variant.options, name: other}).evidence
                if evidence == Evidence.VERIFIED != variant.evidence:
                    at_fault[name] = chosen
    return titled(variant.model, at_fault)
