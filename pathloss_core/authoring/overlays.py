"""Laying digitised curves over a report's figures, and checking them."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ..analysis.charts import Chart
from ..support.wording import counted, listed, number
from . import digitised
from .checks import Check, value_check
from .protocol import CHANGED_VARIABLE

_USUAL_TOLERANCE_DB = 1.0


class Overlays:
    """The digitised curves of one report: those that are bundled, and those that the user gave.

    Parameters
    ----------
    notebook : str
        The report's name, under which its bundled curves are kept.
    supplied : mapping
        The user's files, by keys of the form FIGURE or FIGURE--CURVE.
    tolerance_db : float
        How far a point may lie from the computed curve.
    """

    def __init__(self, notebook: str, supplied: Mapping[str, str], tolerance_db: float) -> None:
        self._bundled, self._supplied = digitised.bundled_curves(notebook), dict(supplied)
        self._tolerance_db = tolerance_db
        self.files: list[Path] = []
        self._checks: list[Check] = []
        self._drawn: list[str] = []
        # The curves kept with the reference data were drawn at the default settings.
        self._at_defaults = not os.environ.get(CHANGED_VARIABLE)

    @property
    def checks(self) -> list[Check]:
        """The check of each curve, and an entry for each file or tolerance that was not used."""
        found = list(self._checks)
        drawn = listed(dict.fromkeys(self._drawn))
        for files, judged in ((self._bundled, self._at_defaults), (self._supplied, True)):
            for key, file in files.items():
                if not any(digitised.files_for(figure, {key: file}) for figure in self._drawn):
                    why = f"{Path(file).name}: this run has no figure {key}; it has {drawn}"
                    failure = why if judged else ""
                    found.append(Check("Digitised curve", 0, "-", "-", why, failure, judged=judged))
        if self._tolerance_db != _USUAL_TOLERANCE_DB and not any(each.judged for each in found):
            why = "no curve was compared, so it has no effect"
            tolerance = number(self._tolerance_db)
            found.append(Check("Digitising tolerance", 0, "-", tolerance, why, judged=False))
        return found

    def on(self, chart: Chart, key: str) -> Chart:
        """Return the chart with the digitised curves of the figure `key` added, and check them."""
        curves = []
        self._drawn += filter(None, [key])
        for files, judged in ((self._bundled, self._at_defaults), (self._supplied, True)):
            for curve_name, path in digitised.files_for(key, files) if key else ():
                self.files.append(path)
                data_sets = digitised.read_digitised(path, keep_faulty=bool(curve_name))
                left_out = ""
                if curve_name:
                    if others := len(data_sets) - 1:
                        left_out = f"; the key leaves out {counted(others, 'other data set')}"
                    data_sets = [digitised.named_by_key(chart, data_sets, curve_name, path.name)]
                for data in data_sets:
                    found = digitised.overlay(chart, data, path.name)
                    found = found._replace(remark=found.remark + left_out)
                    curves.append(found.curve)
                    self._checks.append(self._check(found, key, path, judged))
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
