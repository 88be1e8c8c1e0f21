"""The parts of a report, as a notebook's cells call for them."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ..analysis import plots
from ..analysis.charts import Chart, Curve
from ..analysis.variants import Variant
from ..models.catalogue import ALL_MODELS, published_parts
from ..support.bundled import REFERENCE_DATA
from ..support.markdown import bullets, escape
from ..support.wording import counted
from ..verification import TableResult, verify
from . import declarations, digitised, outputs
from .checks import Check, CheckFailed, table_check, value_check
from .protocol import CHANGED_VARIABLE, sha256
from .tables import Decimals, Table, all_points, values_at_marks


class Report:
    """Numbers a notebook's figures and tables, and gathers its checks and the data that it used.

    Every text is shown as typed, so a user's labels need no care.
    """

    def __init__(
        self,
        name: str,
        digitised_files: Mapping[str, str] | None = None,
        digitising_tolerance_db: float = 1.0,
        *,
        reproduces: bool = True,
    ) -> None:
        """If the report `reproduces` a source document, a caption without an origin says so."""
        self._no_origin = "Not in the source documents" if reproduces else ""
        self._supplied = dict(digitised_files or {})
        self._bundled = digitised.bundled_curves(name)
        self._tolerance_db = digitising_tolerance_db
        self._counts = {"Figure": 0, "Table": 0}
        self._variants: list[Variant] = []
        self._checks: list[Check] = []
        self._data: list[Path] = []

    def text(self, *paragraphs: str) -> None:
        outputs.show("\n\n".join(escape(each) for each in paragraphs if each))

    def heading(self, text: str, level: int = 3) -> None:
        outputs.show(f"{'#' * level} {escape(text)}")

    def items(self, items: Sequence[str]) -> None:
        outputs.show(bullets(items))

    def settings(self, *rows: tuple[str, str, str]) -> None:
        """Each row is a setting, its value, and what the source says or that it is assumed."""
        header = ("Setting", "Value", "Basis")
        self._table(Table([dict(zip(header, row, strict=True)) for row in rows]), "Settings.")

    def models(self, variants: Iterable[Variant], *, equations: bool = True) -> None:
        """The models' sources, ranges, evidence and equations. They are checked at the end."""
        variants = list(variants)
        first_time = not self._variants
        self._variants += variants
        self._table(
            Table(declarations.model_rows(variants)), "Models, as the package declares them."
        )
        if first_time:
            self.text(declarations.GRADES)
        if not equations:
            return
        parts = [declarations.NOTATION] if first_time else []
        for model in dict.fromkeys(variant.model for variant in variants):
            parts.append(f"**{escape(model.title)}.** {escape(model.basis)}")
            written = (e for v in variants if v.model is model for e in v.description.equations)
            # Typst sets a case's condition hard against its value.
            spaced = (e.replace(r"& \text", r"& \quad \text") for e in dict.fromkeys(written))
            parts += [f"$${equation}$$" for equation in spaced]
        outputs.show("\n\n".join(parts))

    def table(
        self,
        rows: Sequence[Mapping[str, Any]],
        caption: str,
        origin: str = "",
        *,
        decimals: Decimals = 2,
    ) -> None:
        """`origin` names the table or section of the source document that this one stands for."""
        self._table(Table(rows, decimals), self._caption(caption, origin))

    def figure(self, chart: Chart, caption: str, origin: str = "", *, key: str = "") -> None:
        """A figure and the table of its values. `key` is its name for digitised curves."""
        chart = chart.showing([*chart.curves, *self._overlays(chart, key)])
        number = self.picture(plots.draw(chart), all_points(chart).rows, caption, origin)
        quantity = chart.y_label[0].lower() + chart.y_label[1:]
        self._table(values_at_marks(chart), f"Values behind Figure {number}: {quantity}.", number)

    def picture(
        self,
        figure: Figure,
        points: Sequence[Mapping[str, Any]],
        caption: str,
        origin: str = "",
    ) -> int:
        """Any figure, with its points for CSV. Follow it with a table, which nbval can compare."""
        number, stem = self._next("Figure")
        outputs.show_figure(figure, stem)
        outputs.keep_numbers(Table(points), stem)
        caption = escape(self._caption(caption, origin))
        outputs.show(f"**Figure {number}.** {caption}", "figure", stem=stem)
        return number

    def findings(self, *findings: str) -> None:
        """The exported report opens with these."""
        outputs.show(f"## Findings\n\n{bullets([f for f in findings if f])}", "findings")

    def uses(self, *files: Path | str) -> None:
        """Record data files, whose checksums close the exported report."""
        self._data += map(Path, files)

    def relies_on(self, variants: Iterable[Variant]) -> None:
        """Have these models checked and cited too, without describing them."""
        self._variants += variants

    def expect(self, *checks: Check) -> None:
        self._checks += checks

    def checks(self, results: Sequence[TableResult] | None = None) -> None:
        """Compare the report's models with their reference tables, list every check, and raise
        if one has failed."""
        models = [variant.model for variant in self._variants]
        names = {name for model in models for name in published_parts(model)}
        self.uses(*(file for variant in self._variants for file in variant.files))
        results = verify(models=names) if results is None else results
        self.uses(*(result.path for result in results if result.path.is_file()))
        checks = [*map(table_check, results), *self._checks]
        caption = "Checks against reference values. The error of a loss is in dB."
        if checks:
            self._table(Table([check.as_row() for check in checks]), caption)
        unchecked = sorted((names & ALL_MODELS.keys()) - {result.model for result in results})
        failed = [check for check in checks if check.failure]
        passed = sum(check.result == "passed" for check in checks)
        verdict = f"{counted(passed, 'check')} passed and {len(failed)} failed."
        if unchecked:
            verdict += f" No reference values exist for {', '.join(unchecked)}."
        verdict += "".join(f" Note on {result.remark}." for result in results if result.remark)
        data = [[_data_name(path), sha256(path)] for path in dict.fromkeys(self._data)]
        outputs.show(escape(verdict), "checks", data=data)
        if failed:
            raise CheckFailed("; ".join(check.failure for check in failed))

    def sources(self, *documents: str) -> None:
        """The documents that the report draws on, then those of its models."""
        if documents:
            self.items(documents)
            self.text("The models' own sources:")
        self.items(list(dict.fromkeys(f"{each.description.source}." for each in self._variants)))

    def _caption(self, caption: str, origin: str) -> str:
        return " ".join(f"{part}." for part in (caption, origin or self._no_origin) if part)

    def _next(self, kind: str) -> tuple[int, str]:
        self._counts[kind] += 1
        return self._counts[kind], f"{kind.lower()}-{self._counts[kind]:02d}"

    def _table(self, table: Table, caption: str, of_figure: int = 0) -> None:
        number, stem = self._next("Table")
        outputs.keep_numbers(table, stem)
        text = f"**Table {number}.** {escape(caption)}\n\n{table.to_markdown()}"
        outputs.show(text, "table", of_figure=of_figure)

    def _overlays(self, chart: Chart, key: str) -> list[Curve]:
        # The curves kept with the reference data were drawn at the default settings.
        at_defaults = not os.environ.get(CHANGED_VARIABLE)
        curves = []
        for files, judged in ((self._bundled, at_defaults), (self._supplied, True)):
            for curve_name, path in digitised.files_for(key, files):
                self.uses(path)
                data_sets = digitised.read_digitised(path)
                for data in data_sets:
                    if curve_name and len(data_sets) == 1:
                        data = data._replace(name=curve_name)
                    found = digitised.overlay(chart, data, path.name)
                    curves.append(found.curve)
                    self.expect(self._overlay_check(found, key, path, judged))
        return curves

    def _overlay_check(self, found: digitised.Overlay, key: str, path: Path, judged: bool) -> Check:
        name, reference = f"{found.curve.label} (figure {key})", f"{path.name}: {found.remark}"
        if found.worst_db is None:
            return Check(name, found.curve.x.size, "-", "-", reference, judged=False)
        check = value_check(name, found.worst_db, self._tolerance_db, reference, found.compared)
        if judged:
            return check
        return replace(check, failure="", judged=False, reference=f"{path.name}: other settings")


def _data_name(path: Path) -> str:
    """A name that says nothing about the author's machine."""
    if path.is_relative_to(REFERENCE_DATA):
        return path.relative_to(REFERENCE_DATA.parent).as_posix()
    return path.name
