"""Treating nominal antenna heights alike in a report.

TR 38.901 and M.2135 publish one base-station height for a scenario, and their range is that height.
WINNER II publishes "default" heights and no range, so the model itself warns of none. Side by side,
the one would be marked at 30 m and the other not at 500 m.
"""

from dataclasses import replace

from ...analysis.variants import Variant
from ...framework import HIGHER_ANTENNA, LOWER_ANTENNA, Model, Options, Ranges
from ...models.winner2 import winner2

# Scenario -> base station and terminal, as ECC PT1(12)064 quotes them from D1.1.2.
_WINNER2_HEIGHTS_M = {"B1": (10, 1.5), "C1": (25, 1.5), "C2": (25, 1.5), "D1": (32, 1.5)}


def _ranges(options: Options) -> Ranges:
    published = winner2.declaration.describe(options).ranges
    if options.scenario not in _WINNER2_HEIGHTS_M:
        return published
    base_m, terminal_m = _WINNER2_HEIGHTS_M[options.scenario]
    return {**published, HIGHER_ANTENNA: (base_m, base_m), LOWER_ANTENNA: (terminal_m, terminal_m)}


_WINNER2 = Model(winner2.kernel, replace(winner2.declaration, valid=_ranges))


def held_to_nominal_heights(variant: Variant) -> Variant:
    """The same losses, but WINNER II counts as in range only at its default heights."""
    if variant.model is not winner2:
        return variant
    held = Variant(_WINNER2, variant.label, **variant.options)
    held.named_as, held.files = variant.named_as, variant.files
    return held
