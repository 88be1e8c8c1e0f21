"""What every model shares: its declaration, input checks, validity and blocked evaluation."""

from .applicability import UnusedOptionWarning
from .declaration import Evidence, Model, Options, model
from .formula import Formula
from .inputs import ANY, NOT_NEGATIVE, PERCENT, Array, Interval, require
from .plausibility import IN_SPACE, PercentWarning
from .validity import HIGHER_ANTENNA, LOWER_ANTENNA, Derived, Ranges, ValidityWarning

__all__ = [
    "ANY",
    "HIGHER_ANTENNA",
    "IN_SPACE",
    "LOWER_ANTENNA",
    "NOT_NEGATIVE",
    "PERCENT",
    "Array",
    "Derived",
    "Evidence",
    "Formula",
    "Interval",
    "Model",
    "Options",
    "PercentWarning",
    "Ranges",
    "UnusedOptionWarning",
    "ValidityWarning",
    "model",
    "require",
]
