"""What a notebook calls to show the parts of a report. The names in `__all__` are public.

The types for a parameters cell are in `parameters`, which loads none of this.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ..support.bundled import REFERENCE_DATA
from ..support.wording import counted, length, listed
from . import sources
from .findings import Finding
from .wording import fixed, number, span

if TYPE_CHECKING:
    from ..analysis.charts import Axis, Chart, Curve, sweep
    from ..analysis.naming import as_variants
    from ..analysis.plots import legend_below, log_x_axis, new_axes, new_figure
    from ..measurements.options import band_ends_mhz
    from ..verification import verify
    from ..verification.coverage import every_choice, unchecked_options
    from ..verification.errata import errata
    from ..verification.residuals import residual_table
    from .cautions import model_cautions
    from .checks import value_check
    from .documents import document_table
    from .report import Report
    from .tables import Marked
else:
    # The command reads this package's protocol and parameter types, and must not wait for these.
    _LAZY = {
        "Axis": "..analysis.charts",
        "Chart": "..analysis.charts",
        "Curve": "..analysis.charts",
        "Marked": ".tables",
        "Report": ".report",
        "as_variants": "..analysis.naming",
        "band_ends_mhz": "..measurements.options",
        "document_table": ".documents",
        "errata": "..verification.errata",
        "every_choice": "..verification.coverage",
        "legend_below": "..analysis.plots",
        "log_x_axis": "..analysis.plots",
        "model_cautions": ".cautions",
        "new_axes": "..analysis.plots",
        "new_figure": "..analysis.plots",
        "residual_table": "..verification.residuals",
        "sweep": "..analysis.charts",
        "unchecked_options": "..verification.coverage",
        "value_check": ".checks",
        "verify": "..verification",
    }

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_LAZY[name], __name__), name)


__all__ = [
    "REFERENCE_DATA",
    "Axis",
    "Chart",
    "Curve",
    "Finding",
    "Marked",
    "Report",
    "as_variants",
    "band_ends_mhz",
    "counted",
    "document_table",
    "errata",
    "every_choice",
    "fixed",
    "legend_below",
    "length",
    "listed",
    "log_x_axis",
    "model_cautions",
    "new_axes",
    "new_figure",
    "number",
    "residual_table",
    "sources",
    "span",
    "sweep",
    "unchecked_options",
    "value_check",
    "verify",
]
