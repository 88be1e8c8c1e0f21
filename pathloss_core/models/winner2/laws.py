"""The released path of `formulas`."""

from .formulas import *  # noqa: F403
