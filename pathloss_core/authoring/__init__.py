"""What a notebook calls to show the parts of a report. The names in `__all__` are public.

The types for a parameters cell are in `parameters`, which loads none of this.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ..support.wording import counted, length, listed
from . import sources
from .wording import fixed, number, span

if TYPE_CHECKING:
    from ..analysis.charts import sweep
    from ..analysis.naming import as_variants
    from ..verification import verify
    from .checks import value_check
    from .report import Report
    from .tables import Marked
else:
    # The command reads this package's protocol and parameter types, and must not wait for these.
    _LAZY = {
        "Marked": ".tables",
        "Report": ".report",
        "as_variants": "..analysis.naming",
        "sweep": "..analysis.charts",
        "value_check": ".checks",
        "verify": "..verification",
    }

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_LAZY[name], __name__), name)


__all__ = [
    "Marked",
    "Report",
    "as_variants",
    "counted",
    "fixed",
    "length",
    "listed",
    "number",
    "sources",
    "span",
    "sweep",
    "value_check",
    "verify",
]
