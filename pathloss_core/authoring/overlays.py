"""Laying digitised curves over a report's figures, and checking them."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ..analysis.charts import Chart
from . import digitised
from .checks import Check, value_check
from .protocol import CHANGED_VARIABLE


class Overlays:
    """The curves kept for a notebook and those supplied to it, with their files and checks."""

    def __init__(self, notebook: str, supplied: Mapping[str, str], tolerance_db: float) -> None:
        self._bundled, self._supplied = digitised.bundled_curves(notebook), dict(supplied)
        self._tolerance_db = tolerance_db
        self.files: list[Path] = []
        self.checks: list[Check] = []

    def on(self, chart: Chart, key: str) -> Chart:
        # The curves kept with the reference data were drawn at the default settings.
        at_defaults = not os.environ.get(CHANGED_VARIABLE)
        curves = []
        for files, judged in ((self._bundled, at_defaults), (self._supplied, True)):
            for curve_name, path in digitised.files_for(key, files):
                self.files.append(path)
                data_sets = digitised.read_digitised(path)
                for data in data_sets:
                    if curve_name and len(data_sets) == 1:
                        data = data._replace(name=curve_name)
                    found = digitised.overlay(chart, data, path.name)
                    curves.append(found.curve)
                    self.checks.append(self._check(found, key, path, judged))
        return chart.showing([*chart.curves, *curves])

    def _check(self, found: digitised.Overlay, key: str, path: Path, judged: bool) -> Check:
        name, reference = f"{found.curve.label} (figure {key})", f"{path.name}: {found.remark}"
        if found.worst_db is None:
            return Check(name, found.curve.x.size, "-", "-", reference, judged=False)
        check = value_check(
            name, found.worst_db, self._tolerance_db, reference, found.compared, independent=True
        )
        if judged:
            return check
        return replace(check, failure="", judged=False, reference=f"{path.name}: other settings")
