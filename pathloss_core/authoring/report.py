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
    """The numbered figures, tables, references and checks of one notebook.

    Make one near the top of a notebook, and call its methods in the order in which the report
    should read. Each shows its part in Jupyter, and `pathloss report` turns the same outputs into
    HTML, Word and PDF. Every text is printed as it was typed, and never read as Markdown.

    Parameters
    ----------
    name : str
        The notebook's name. Digitised curves that are bundled under this name are laid over its
        figures.
    digitised_files : mapping, optional
        Further files of digitised curves, by the `key` of the figure that they belong to.
    digitising_tolerance_db : float, default 1.0
        How far a digitised curve may lie from the computed one before its check fails, in dB.
    reproduces : bool, default True
        Whether the report reproduces a source document. If so, a caption without an `origin` ends
        in "Not in the source documents". Set it to False in a report of your own.

    Attributes
    ----------
    looks : PlotStyles
        The plot styles. ``report.looks[label]`` gives the colour and marker that this label has
        throughout the report, as keywords for matplotlib's `plot`.

    Examples
    --------
    >>> from pathloss_core.authoring import Report
    >>> report = Report("mine", reproduces=False)
    >>> report.looks["Free space"]
    {'color': '#0072B2', 'marker': 'o'}
    """

    def __init__(
        self,
        name: str,
        digitised_files: Mapping[str, str] | None = None,
        digitising_tolerance_db: float = 1.0,
        *,
        reproduces: bool = True,
    ) -> None:
        self.looks = plots.PlotStyles()
        self._no_origin = "Not in the source documents" if reproduces else ""
        self._overlays = Overlays(name, digitised_files or {}, digitising_tolerance_db)
        self._counts = {"Figure": 0, "Table": 0}
        self._variants: list[Variant] = []
        self._checks: list[Check] = []
        self._data: list[Path] = []
        self._cited: dict[str, int] = {}
        self._has_listed_sources = self._has_explained_grades = self._has_explained_notation = False

    def text(self, *paragraphs: str) -> None:
        """Show paragraphs of text that depend on the results.

        Parameters
        ----------
        *paragraphs : str
            Plain text, which may hold references to figures, tables and sources. Empty paragraphs
            are left out.
        """
        outputs.show("\n\n".join(escape(each) for each in paragraphs if each))

    def heading(self, text: str, level: int = 3) -> None:
        """Show a heading that depends on the results. Others belong in Markdown cells.

        Parameters
        ----------
        text : str
            The heading, without a number.
        level : int, default 3
            Its level in Markdown: 2 for a section, and 3 for a subsection.
        """
        outputs.show(f"{'#' * level} {escape(text)}")

    def items(self, items: Sequence[str]) -> None:
        """Show a list with bullets.

        Parameters
        ----------
        items : list of str
            The text of each bullet.
        """
        outputs.show(bullets(items))

    def cite(self, source: str | Variant) -> str:
        """Cite a document or a model's source, and add it to the report's references.

        Parameters
        ----------
        source : str or Variant
            The document's full citation, such as one from `authoring.sources`, or a model.

        Returns
        -------
        str
            A reference such as "[2]", which becomes a link when it is put into a text. A source
            that is first cited after `sources` has listed them is spelt out in brackets instead.
        """
        text = (source if isinstance(source, str) else source.description.source).rstrip(".")
        if self._has_listed_sources and text not in self._cited:
            return f"({text})"
        number = self._cited.setdefault(text, len(self._cited) + 1)
        return Reference(f"reference-{number}", f"[{number}]")

    def annex(self, letter: str) -> Reference:
        """Refer to an annex, which is a section with a heading such as "## Annex B. Checks".

        Parameters
        ----------
        letter : str
            The annex's letter.

        Returns
        -------
        str
            A reference such as "Annex B", which becomes a link when it is put into a text.
        """
        return Reference(f"annex-{letter.casefold()}", f"Annex {letter.upper()}")

    def settings(self, *rows: tuple[str, str, str], says: str = "") -> Reference:
        """Show a numbered table of the report's settings and of what each one rests on.

        Parameters
        ----------
        *rows : tuple of three str
            The setting, its value with the unit, and its basis: a source, or that it is assumed.
        says : str, default "lists the settings and their basis."
            The rest of the sentence before the table, which begins with the table's number.

        Returns
        -------
        str
            A reference such as "Table 2", which becomes a link when it is put into a later text.
        """
        header = ("Setting", "Value", "Basis")
        table = Table([dict(zip(header, row, strict=True)) for row in rows])
        return self._table(table, "Settings.", says or "lists the settings and their basis.")

    def models(
        self, variants: Iterable[Model[...] | Variant], *, equations: bool = True
    ) -> Reference:
        """Show a table of the models' sources, ranges and evidence, followed by their equations.

        The models are also cited by `sources` and checked by `checks`, as with `relies_on`.

        Parameters
        ----------
        variants : list of models or variants
            The models to describe. Those with the same source, range and evidence share a row.
        equations : bool, default True
            Whether to show the equations.

        Returns
        -------
        str
            A reference such as "Table 2", which becomes a link when it is put into a later text.
        """
        described = [Variant(each) for each in variants]
        self._variants += described
        rows = declarations.model_rows(described)
        for row in (each for each in rows if each["Source"].rstrip(".") in self._cited):
            row["Source"] += f" {self.cite(row['Source'])}"
        says = "gives each model's source and range. "
        if not self._has_explained_grades:
            says += declarations.GRADES
        reference = self._table(Table(rows), "Models, with their ranges and evidence.", says)
        self._has_explained_grades = True
        if equations:
            notation = [] if self._has_explained_notation else [declarations.NOTATION]
            outputs.show("\n\n".join(notation + declarations.equations(described)), "equations")
            self._has_explained_notation = True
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
        """Show a numbered table. `pathloss report` also writes it, unrounded, to a CSV file.

        Parameters
        ----------
        rows : pandas.DataFrame, pandas.Series or list of mappings
            The table. A frame's index is its first column, unless it only counts the rows. A value
            gets † if it is `Marked` as out of range, if it is in a column "X" and a column
            "X in range" is False beside it, or if it is extrapolated in a `Chart.to_frame`.
        caption : str
            The caption, without its number or a final full stop.
        origin : str, default ""
            What it reproduces in a source document. It ends the caption.
        decimals : int or mapping, optional
            The decimals of all columns, or of each by its name; a column that the mapping omits
            has none. By default a column with "dB" in its name has one, and the others have two.
        says : str, default ""
            The rest of a sentence that starts with the table's number, as in "lists the sites.".
            It is printed before the table.

        Returns
        -------
        str
            A reference such as "Table 2", which becomes a link when it is put into a later text.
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
        """Show a numbered figure, and a table of its values.

        The values stand in the notebook, where nbval compares them, and go to a CSV file. The
        exported report prints them only with `--figure-values`.

        Parameters
        ----------
        chart : Chart, mapping of Charts, or matplotlib Figure or Axes
            What to draw. A mapping gives one panel for each chart, with its key as the title.
        caption : str
            The caption, without its number or a final full stop.
        origin : str, default ""
            What it reproduces in a source document. It ends the caption.
        key : str or list of str, optional
            The name under which digitised curves are laid over the chart, or one for each panel.
        says : str, default ""
            The rest of a sentence that starts with the figure's number, as in "shows the losses.".
            It is printed before the figure.
        values : pandas.DataFrame or list of mappings, optional
            The numbers behind the figure. A chart gives its own; a matplotlib figure has none.

        Returns
        -------
        str
            A reference such as "Figure 2", which becomes a link when it is put into a later text.
        """
        if isinstance(chart, Chart):
            chart = self._overlays.on(chart, str(key))
            figure = plots.draw(chart, self.looks)
            points, shown = all_points(chart), [values_at_marks(chart)]
        elif isinstance(chart, Mapping):
            if key and (isinstance(key, str) or len(key) != len(chart)):
                raise ValueError("small multiples need one key for each chart")
            keyed = zip(chart.items(), key or [""] * len(chart), strict=True)
            chart = {title: self._overlays.on(each, name) for (title, each), name in keyed}
            figure = plots.draw_panels(chart, self.looks)
            panels = (all_points(each).of_panel(title) for title, each in chart.items())
            points = Table([row for panel in panels for row in panel.rows])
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
        """Show a numbered figure whose values are too many to print, such as a map.

        Parameters
        ----------
        figure : matplotlib.figure.Figure
            The figure.
        points : pandas.DataFrame or list of mappings
            The numbers behind it. They go only to its CSV file.
        caption : str
            The caption, without its number or a final full stop.
        origin : str, default ""
            What it reproduces in a source document. It ends the caption.
        says : str, default ""
            The rest of a sentence that starts with the figure's number, as in "shows the losses.".
            It is printed before the figure.

        Returns
        -------
        int
            The figure's number.
        """
        self._picture(figure, Table.of(points), caption, origin, says)
        return self._counts["Figure"]

    def attach(self, name: str, text: str) -> None:
        """Have `pathloss report` write a text file into the report's data folder.

        In Jupyter, nothing is written.

        Parameters
        ----------
        name : str
            A file name without a folder, such as "zone.geojson".
        text : str
            The file's content, which is saved as UTF-8.
        """
        outputs.keep_text(name, text)

    def findings(self, *findings: Finding | str) -> None:
        """Show the findings. The exported report has them on its first page.

        Parameters
        ----------
        *findings : Finding or str
            Three to five findings. The first should make sense alone, because the index and a
            combined document quote it. Empty texts are left out.
        """
        outputs.show(f"## Findings\n\n{as_bullets(findings)}", "findings")

    def uses(self, *files: Path | str) -> None:
        """Record data files, so that the report's provenance lists their checksums.

        Parameters
        ----------
        *files : path
            The files. Record them before calling `checks`, which computes the checksums.
        """
        self._data += map(Path, files)

    def relies_on(self, variants: Iterable[Model[...] | Variant]) -> None:
        """Have models cited by `sources` and checked by `checks`, without describing them.

        Parameters
        ----------
        variants : list of models or variants
            The models that the results depend on.
        """
        self._variants += map(Variant, variants)

    def expect(self, *checks: Check) -> None:
        """Add checks of the report's own to those that `checks` lists and judges.

        Parameters
        ----------
        *checks
            Results of `value_check`.
        """
        self._checks += checks

    def checks(self, results: Sequence[TableResult] | None = None) -> None:
        """Compare the report's models with their reference tables, and show a table of all checks.

        Call it last, since it also records the checksums of the data that the report has used.

        Parameters
        ----------
        results : list, optional
            Results of `verify` to list. By default the models that were given to `models` or
            `relies_on` are verified now.

        Raises
        ------
        AssertionError
            If a check has failed. `pathloss report` then writes no report.
        """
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
        """Show the numbered references: those cited so far, these documents, then the models'.

        Parameters
        ----------
        *documents : str
            The full citations of documents to list although no text has cited them.
        """
        self._has_listed_sources = False
        for source in (*documents, *self._variants):
            self.cite(source)  # type: ignore[arg-type]
        self._has_listed_sources = True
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
    """Return a data file's name without the folders of the author's machine."""
    if path.is_relative_to(REFERENCE_DATA):
        return path.relative_to(REFERENCE_DATA.parent).as_posix()
    return path.name
