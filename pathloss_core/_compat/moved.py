"""Module paths of earlier releases. Each still imports, and is the very module that replaced it."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# Old path -> new path. A package's modules follow it, unless they are listed before it.
MOVED = {
    "_markdown": "support.markdown",
    "_protocol": "authoring.protocol",
    "_wording": "support.wording",
    "bundled": "support.bundled",
    "catalogue": "models.catalogue",
    "charts": "analysis.charts",
    "clutter": "analysis.clutter",
    "document": "authoring",
    "inversion": "analysis.inversion",
    "measurements.calibrated": "analysis.calibrated",
    "measurements.laws": "analysis.laws",
    "measurements.patterns": "analysis.antenna_patterns",
    "measurements.reader.ledger": "measurements.reader.import_log",
    "measurements.reader.limits": "tables.limits",
    "measurements.reader.numbers": "tables.numbers",
    "measurements.reader.sources": "tables.sheets",
    "measurements.reader.text_rows": "tables.text_rows",
    "measurements.reader.workbook_marks": "tables.workbook_marks",
    "measurements.reader.workbooks": "tables.workbooks",
    "model": "framework",
    "model_cards": "analysis.model_cards",
    "models.winner2.laws": "models.winner2.formulas",
    "parameters": "authoring.parameters",
    "plots": "analysis.plots",
    "reporting": "publishing",
    "sampling": "analysis.sampling",
    "stored_files": "support.stored_files",
    "studies.environments": "analysis.environments",
    "studies": "_compat.studies",
    "support.number_columns": "tables.numbers",
    "textfiles": "support.textfiles",
    "variants": "analysis.variants",
}
# Old path -> the names that have left that module, and where each is now.
_MOVED_NAMES = {
    "measurements.reader.ledger": {"Ledger": "measurements.reader.import_log:ImportLog"},
    "variants": {"parse_variant": "analysis.naming:as_variant"},
    "measurements.calibrated": {"as_variant": "analysis.naming:as_variant"},
}
_PREFIX = "pathloss_core."


def current_path(name: str) -> str:
    """Where the module of this full name is now."""
    for old, new in MOVED.items():
        if f"{name}.".startswith(f"{_PREFIX}{old}."):
            return _PREFIX + new + name.removeprefix(_PREFIX + old)
    return name


class _Forwarder:
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        moved = name.startswith(_PREFIX) and current_path(name) != name
        return ModuleSpec(name, self) if moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        current = sys.modules[module.__name__] = import_module(current_path(module.__name__))
        for name, place in _MOVED_NAMES.get(module.__name__.removeprefix(_PREFIX), {}).items():
            home, _, attribute = place.partition(":")
            setattr(current, name, getattr(import_module(_PREFIX + home), attribute))


# First, or Python would load a moved package's modules a second time under their old names.
sys.meta_path.insert(0, _Forwarder())
