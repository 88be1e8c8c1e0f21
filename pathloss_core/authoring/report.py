"""The parts of a report, as a notebook's cells call for them."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..analysis import plots
from ..analysis.charts import Chart
from ..analysis.variants import Variant
from ..framework import Model
from ..models.catalogue import published_parts
from ..support.bundled import REFERENCE_DATA
from ..support.markdown import bullets, escape
from ..verification import TableResult, verify
from . import declarations, outputs
from .checks import Check, CheckFailed, summarise
from .findings import Finding, as_bullets
from .overlays import Overlays
from .protocol import sha256
from .references import Reference, plain
from .tables import Decimals, Rows, Table, all_points, values_at_marks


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
        self.looks = plots.Looks()
        self._no_origin = "Not in the source documents" if reproduces else ""
        self._overlays = Overlays(name, digitised_files or {}, digitising_tolerance_db)
        self._counts = {"Figure": 0, "Table": 0}
        self._variants: list[Variant] = []
        self._checks: list[Check] = []
        self._data: list[Path] = []
        self._cited: dict[str, int] = {}
        self._listed = self._graded = self._notated = False

    def text(self, *paragraphs: str) -> None:
        """Paragraphs. Empty ones are left out."""
        outputs.show("\n\n".join(escape(each) for each in paragraphs if each))

    def heading(self, text: str, level: int = 3) -> None:
        """A heading that depends on the results. Others belong in Markdown cells."""
        outputs.show(f"{'#' * level} {escape(text)}")

    def items(self, items: Sequence[str]) -> None:
        """A list with bullets."""
        outputs.show(bullets(items))

    def cite(self, source: str | Variant) -> str:
        """The number of a document, or of a model's source, in the references: '[2]'."""
        text = (source if isinstance(source, str) else source.description.source).rstrip(".")
        if self._listed and text not in self._cited:
            return f"({text})"
        number = self._cited.setdefault(text, len(self._cited) + 1)
        return Reference(f"reference-{number}", f"[{number}]")

    def annex(self, letter: str) -> Reference:
        """A reference to the section headed 'Annex B. ...'."""
        return Reference(f"annex-{letter.casefold()}", f"Annex {letter.upper()}")

    def settings(self, *rows: tuple[str, str, str], says: str = "") -> Reference:
        """Each row is a setting, its value, and what the source says or that it is assumed."""
        header = ("Setting", "Value", "Basis")
        table = Table([dict(zip(header, row, strict=True)) for row in rows])
        return self._table(table, "Settings.", says or "lists the settings and their basis.")

    def models(
        self, variants: Iterable[Model[...] | Variant], *, equations: bool = True
    ) -> Reference:
        """The models' sources, ranges, evidence and equations. They are checked at the end."""
        described = [Variant(each) for each in variants]
        self._variants += described
        rows = declarations.model_rows(described)
        for row in (each for each in rows if each["Source"].rstrip(".") in self._cited):
            row["Source"] += f" {self.cite(row['Source'])}"
        reference = self._table(
            Table(rows),
            "Models, with their ranges and evidence.",
            "gives each model's source and range. " + declarations.GRADES * (not self._graded),
        )
        self._graded = True
        if equations:
            notation = [declarations.NOTATION] * (not self._notated)
            outputs.show("\n\n".join(notation + declarations.equations(described)), "equations")
            self._notated = True
        return reference

    def table(
        self,
        rows: Rows,
        caption: str,
        origin: str = "",
        *,
        decimals: Decimals = None,
        says: str = "",
    ) -> Reference:
        """A DataFrame, or rows that map each heading to a cell.

        `origin` names what it stands for in the source document. `says` goes on from 'Table 2',
        and is printed before the table.
        """
        return self._table(Table.of(rows, decimals), self._caption(caption, origin), says)

    def figure(
        self,
        chart: Chart | Mapping[str, Chart] | Figure | Axes,
        caption: str,
        origin: str = "",
        *,
        key: str | Sequence[str] = "",
        says: str = "",
        values: "Rows | None" = None,
    ) -> Reference:
        """A chart, charts by title as small multiples, or any matplotlib figure with its `values`.

        The values follow in the notebook, where nbval compares them, and go to a CSV file. `key`
        is each chart's name for digitised curves. `origin` and `says` are as in `table`.
        """
        if isinstance(chart, Chart):
            chart = self._overlays.on(chart, str(key))
            figure, points, shown = (
                plots.draw(chart, self.looks),
                all_points(chart),
                [values_at_marks(chart)],
            )
        elif isinstance(chart, Mapping):
            if key and (isinstance(key, str) or len(key) != len(chart)):
                raise ValueError("small multiples need one key for each chart")
            keyed = zip(chart.items(), key or [""] * len(chart), strict=True)
            chart = {title: self._overlays.on(each, name) for (title, each), name in keyed}
            figure = plots.draw_panels(chart, self.looks)
            points = Table(
                [r for name, c in chart.items() for r in all_points(c).of_panel(name).rows]
            )
            shown = [values_at_marks(each).of_panel(title) for title, each in chart.items()]
        elif key:
            raise ValueError("digitised curves can be laid over charts only")
        else:
            figure = chart if isinstance(chart, Figure) else plots.figure_of(chart)
            points, shown = Table([]), []
        if values is not None:
            points = Table.of(values, 2)
            shown = [points]
        reference = self._picture(figure, points, caption, origin, says)
        for table in shown:
            text = f"*Values behind {reference}.*\n\n{table.to_markdown()}"
            outputs.show(text, "values", of_figure=self._counts["Figure"])
        return reference

    def picture(
        self, figure: Figure, points: Rows, caption: str, origin: str = "", *, says: str = ""
    ) -> int:
        """A figure whose points are too many to show: they go to CSV only. Returns its number."""
        self._picture(figure, Table.of(points), caption, origin, says)
        return self._counts["Figure"]

    def attach(self, name: str, text: str) -> None:
        """Publish a .csv or .geojson file beside the report."""
        outputs.keep_text(name, text)

    def findings(self, *findings: Finding | str) -> None:
        """Show up to five findings, which the exported report has on its first page."""
        outputs.show(f"## Findings\n\n{as_bullets(findings)}", "findings")

    def uses(self, *files: Path | str) -> None:
        """Record data files, whose checksums close the exported report."""
        self._data += map(Path, files)

    def relies_on(self, variants: Iterable[Model[...] | Variant]) -> None:
        """Have these models checked and cited, without describing them yet."""
        self._variants += map(Variant, variants)

    def expect(self, *checks: Check) -> None:
        """Add checks of the report's own, from `value_check`."""
        self._checks += checks

    def checks(self, results: Sequence[TableResult] | None = None) -> None:
        """Compare the report's models with their reference tables, list every check, and raise
        if one has failed."""
        names = {name for each in self._variants for name in published_parts(each.model)}
        results = verify(models=names) if results is None else results
        own = [*self._overlays.checks, *self._checks]
        summary = summarise(results, own, self._variants)
        if summary.rows:
            caption = "Checks against reference values. The error of a loss is in dB."
            self._table(Table(summary.rows), caption, "lists the checks that this run made.")
        files = [
            *self._data,
            *self._overlays.files,
            *(file for variant in self._variants for file in variant.files),
            *(result.path for result in results if result.path.is_file()),
        ]
        data = [[_data_name(path), sha256(path)] for path in dict.fromkeys(files)]
        outputs.show(escape(summary.verdict), "checks", data=data)
        if summary.failures:
            raise CheckFailed("; ".join(summary.failures))

    def sources(self, *documents: str) -> None:
        """The numbered references: those cited so far, these documents, and the models' sources."""
        self._listed = False
        for source in (*documents, *self._variants):
            self.cite(source)  # type: ignore[arg-type]
        self._listed = True
        entries = (f"{number}. {escape(text)}." for text, number in self._cited.items())
        outputs.show("\n".join(entries), "references")

    def _caption(self, caption: str, origin: str) -> str:
        return " ".join(f"{part}." for part in (caption, origin or self._no_origin) if part)

    def _next(self, kind: str, says: str) -> tuple[Reference, str]:
        self._counts[kind] += 1
        stem = f"{kind.lower()}-{self._counts[kind]:02d}"
        reference = Reference(stem, f"{kind} {self._counts[kind]}")
        if says:
            self.text(f"{reference} {says}")
        return reference, stem

    def _table(self, table: Table, caption: str, says: str = "") -> Reference:
        reference, stem = self._next("Table", says)
        outputs.keep_numbers(table, stem)
        text = f"**{plain(reference)}.** {escape(caption)}\n\n{table.to_markdown()}"
        outputs.show(text, "table", stem=stem)
        return reference

    def _picture(
        self, figure: Figure, points: Table, caption: str, origin: str, says: str
    ) -> Reference:
        reference, stem = self._next("Figure", says)
        outputs.show_figure(figure, stem)
        outputs.keep_numbers(points, stem)
        caption = escape(self._caption(caption, origin))
        outputs.show(f"**{plain(reference)}.** {caption}", "figure", stem=stem)
        return reference


def _data_name(path: Path) -> str:
    """A name that says nothing about the author's machine."""
    if path.is_relative_to(REFERENCE_DATA):
        return path.relative_to(REFERENCE_DATA.parent).as_posix()
    return path.name
