"""What a notebook calls to show the parts of a report."""

from ..support.wording import counted, fixed, length, listed, span
from . import sources
from .checks import value_check
from .report import Report
from .tables import Marked

__all__ = [
    "Marked",
    "Report",
    "counted",
    "fixed",
    "length",
    "listed",
    "sources",
    "span",
    "value_check",
]
