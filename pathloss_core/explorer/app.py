"""The explorer: controls on the left, and beside them the comparison that they describe."""

import contextlib
import html
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from ..analysis.environments import in_environment
from ..analysis.naming import as_variant, as_variants
from ..analysis.variants import ALL_ENVIRONMENTS, AnyModel, Variant
from ..authoring.tables import Table, values_at_marks
from ..publishing.notebooks import find_notebook
from ..publishing.shell_words import command_line
from ..support.wording import describe_error
from .canvas import Canvas
from .controls import ModelPicker, ModelRow, NumberControl, field, show, text_widget
from .export import export_view
from .measurements import MeasurementControls
from .view import View

_LINK = ("frequency_mhz", "tx_height_m", "rx_height_m")
_MOST_MODELS = 12  # as in the report
# The comparison report starts from the same models, and a test keeps the two lists equal.
_MACROCELL_MODELS = ("free_space", "winner2", "extended_hata", "p1546", "m2135")
_USUAL_MODELS = {
    "urban": _MACROCELL_MODELS,
    "suburban": _MACROCELL_MODELS,
    "rural": _MACROCELL_MODELS,
    "microcell": ("free_space", "winner2", "m2135", "tr38901", "p1411_below_rooftop"),
    "indoor": ("free_space", "winner2", "tr38901", "ieee80211_c"),
}
# The window's height, less JupyterLab's bars and the notebook's cells above the explorer.
_HEIGHT = "max(460px, 100vh - 308px)"
_STYLE = """<style>
.pathloss td, .pathloss th {padding: 0 8px; text-align: right; line-height: 1.5}
.pathloss-text .widget-html-content {line-height: 1.4; align-self: center}
.pathloss-text p {margin: 2px 0}
.pathloss-panel > * {flex-shrink: 0}
.pathloss-panel .widget-tab-contents {padding: 4px !important}
</style>"""
_RED, _AMBER = "var(--jp-error-color1, #b00020)", "var(--jp-warn-color0, #8a5300)"


def _paragraphs(texts: Iterable[str], colour: str = "inherit") -> str:
    return "".join(f'<p style="color: {colour}">{html.escape(text)}</p>' for text in texts)


class Explorer:
    """Interactive controls that compare models on one link, in a Jupyter notebook.

    Show it as the last line of a cell, or start it with `pathloss lab`. It plots the losses and
    their differences, lays measurements over them, and exports the view as a study file.

    Parameters
    ----------
    export_to : path, default the working folder
        The folder in which each export makes a new folder `explorer-view-N`.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> explorer = pl.Explorer()
    >>> explorer.add("tr38901 condition=LOS")
    >>> explorer.rows[-1].label
    '3GPP TR 38.901 UMa LOS'
    """

    def __init__(self, export_to: Path = Path()) -> None:
        self._export_to, self._canvas = Path(export_to), Canvas()
        self._report = find_notebook("comparison", Path())
        self._shown: tuple[View, dict[str, Any]] | None = None
        self._redraw_paused = False
        self.rows: list[ModelRow] = []
        self._offered: list[ModelRow] = []

        self.numbers = {
            "frequency_mhz": NumberControl("Frequency (MHz)", 3500, (100, 30_000), self.redraw),
            "tx_height_m": NumberControl("Transmitter (m)", 30, (1, 300), self.redraw),
            "rx_height_m": NumberControl("Receiver (m)", 1.5, (1, 30), self.redraw),
            "shortest_m": NumberControl("Shortest path (m)", 100, (1, 10_000), self.redraw),
            "longest_m": NumberControl("Longest path (m)", 5000, (10, 300_000), self.redraw),
        }
        self.environment = field(widgets.Dropdown, "Environment", options=ALL_ENVIRONMENTS)
        self.baseline = field(widgets.Dropdown, "Difference from")
        self.typed_model = field(
            widgets.Text,
            "Or type its name",
            placeholder="mine.py:NAME, fit.json, p452 clutter=1",
            continuous_update=False,
        )
        self._picker, self._row_box = ModelPicker(self._added), widgets.VBox()
        self._measurements = measured = MeasurementControls(self._measurements_changed)
        self.overlay, self.upload = measured.overlay, measured.upload
        self.reading = measured.reading
        self.message, self.remarks, self.tables = text_widget(), text_widget(), text_widget()
        self.picture = widgets.Image(format="png")
        self.widget = self._laid_out()

        self.environment.observe(lambda _: self._offer_models(), "value")
        self.baseline.observe(lambda _: self.redraw(), "value")
        self.typed_model.observe(lambda change: self._add_typed(change.new), "value")
        self._offer_models()

    def _laid_out(self) -> Any:
        export = widgets.Button(description="Export this view", layout={"width": "auto"})
        self.baseline.layout.flex = "1"
        export.on_click(lambda _: self.export())
        # The list comes last, so that a long one cannot push the other controls out of view.
        models = [self._picker.widget, self.typed_model, self._row_box]
        tabs = widgets.Tab(
            [widgets.VBox(models), self._measurements.widget], titles=["Models", "Measurements"]
        )
        controls = widgets.VBox(
            [*(each.widget for each in self.numbers.values()), self.environment, tabs],
            layout={"flex": "0 0 400px", "max_height": _HEIGHT, "overflow": "hidden auto"},
        )
        self.picture.layout = {
            "max_width": "100%",
            "margin": "0",
            "max_height": "425px",
            "align_self": "flex-start",
        }
        plot = widgets.VBox(
            [self.message, self.picture, widgets.HBox([self.baseline, export])],
            layout={"flex": "1 1 0", "padding": "0 0 0 8px"},
        )
        for panel in (controls, plot):
            panel.add_class("pathloss-panel")
        self._results = widgets.VBox([self.remarks, self.tables])
        style = widgets.HTML(_STYLE, layout={"display": "none"})
        return widgets.VBox([style, widgets.HBox([controls, plot]), self._results])

    def _repr_mimebundle_(self, **keywords: Any) -> dict[str, Any]:
        return {
            **self.widget._repr_mimebundle_(**keywords),
            "text/plain": "Run this cell to start the explorer.",
        }

    def add(self, variant: AnyModel) -> None:
        """Add a model to the comparison, and redraw.

        Parameters
        ----------
        variant : model, variant or name
            For a model or a name, the options that are not given come from the chosen
            environment. A `Variant` is taken as it is.
        """
        if len(self.rows) >= _MOST_MODELS:
            raise ValueError(f"at most {_MOST_MODELS} models can be compared: remove one first")
        added = as_variant(variant)
        if isinstance(variant, Variant):
            filled = in_environment(added, self.environment.value).options
            defaults = {
                name: added.model.keywords[name].default for name in filled - added.options.keys()
            }
            added = Variant(added, **{k: v for k, v in defaults.items() if v != filled[k]})
        self._set_rows([*self.rows, ModelRow(added, self.redraw, self.remove)])

    def remove(self, row: ModelRow) -> None:
        """Remove the model in `row`, which is one of `rows`, and redraw."""
        self._set_rows([each for each in self.rows if each is not row])

    def receive(self, name: str, content: bytes, kind: str = "log") -> None:
        """Take a file as if it had been uploaded, and redraw.

        Parameters
        ----------
        name : str
            The file's name.
        content : bytes
            The file's content.
        kind : {"log", "cells", "antenna"}, default "log"
            Whether it holds the measurements, the table of cells or an antenna pattern.
        """
        self._measurements.receive(name, content, kind)

    @contextlib.contextmanager
    def _one_redraw(self) -> Iterator[None]:
        """Redraw once at the end of the block, however many controls change within it."""
        earlier, self._redraw_paused = self._redraw_paused, True
        try:
            yield
        finally:
            self._redraw_paused = earlier
        self.redraw()

    def _add_typed(self, text: str) -> None:
        if text.strip() and self._added(text):  # else it stays in its box, to be corrected
            self.typed_model.value = ""

    def _added(self, model: AnyModel) -> bool:
        """Add a model, or show why that is impossible. Return whether it was added."""
        try:
            self.add(model)
        except (ValueError, OSError) as error:
            self._complain(error)
            return False
        return True

    def _set_rows(self, rows: list[ModelRow]) -> None:
        with self._one_redraw():
            self.rows, self._row_box.children = rows, [row.widget for row in rows]
            self._list_baselines()

    def _list_baselines(self) -> None:
        """Update the choices of "Difference from" to the present rows, without a redraw."""
        options = tuple((f"{n}: {row.label}", row) for n, row in enumerate(self.rows, 1))
        if options == self.baseline.options:
            return
        chosen, earlier, self._redraw_paused = self.baseline.value, self._redraw_paused, True
        self.baseline.options = options
        self.baseline.value = chosen if chosen in self.rows else next(iter(self.rows), None)
        self._redraw_paused = earlier

    def _offer_models(self) -> None:
        """Show the usual models of a new environment. Models that the user added or edited stay."""
        kept = [row for row in self.rows if row.edited or row not in self._offered]
        names = _USUAL_MODELS[self.environment.value][: _MOST_MODELS - len(kept)]
        usual = [in_environment(name, self.environment.value) for name in names]
        self._offered = [ModelRow(each, self.redraw, self.remove) for each in usual]
        self._picker.offer(self.environment.value)
        self._set_rows([*self._offered, *kept])

    def _measurements_changed(self) -> None:
        """Set the frequency, heights, distances and environment to those of the measurements."""
        # The redraw meets the same error, and shows it.
        with self._one_redraw(), contextlib.suppress(ValueError, OSError):
            if campaign := self._measurements.chosen()[1]:
                distances_m = campaign.bins.distance_m
                settings = {name: f"{campaign.rows[name].median():.5g}" for name in _LINK}
                settings["shortest_m"] = f"{0.9 * distances_m.min():.2g}"
                settings["longest_m"] = f"{1.1 * distances_m.max():.2g}"
                for name, value in settings.items():
                    self.numbers[name].box.value = float(value)
                self.environment.value = campaign.environment

    def _view(self) -> tuple[View, dict[str, Any]]:
        """Return what the controls describe, and the report's parameters that give the same."""
        if not self.rows:
            raise ValueError("add a model")
        typed = {name: self.numbers[name].box.value for name in _LINK}
        typed["distance_range_m"] = [self.numbers[n].box.value for n in ("shortest_m", "longest_m")]
        typed["environment"] = self.environment.value
        # Checked as the report will check them, so that an exported study is sure to run.
        given = {name: self._report.value(name, value, Path()) for name, value in typed.items()}
        variants = {row: row.variant(self.environment.value) for row in self.rows}
        self._list_baselines()
        overlay, measured = self._measurements.chosen()
        view = View(
            link={name: given[name] for name in _LINK},
            distance_range_m=given["distance_range_m"],
            variants=as_variants(variants.values()),
            baseline=variants[self.baseline.value],
            measured=measured,
            environment=given["environment"],
        )
        return view, {**given, **overlay}

    def redraw(self) -> None:
        """Compute and show the view again. An error is shown as a message, and not raised."""
        if self._redraw_paused:
            return
        try:
            view, parameters = self._view()
            departures = view.departures  # first, as it names a model that lacks an option
            picture = self._canvas.draw(view.losses, view.differences, view.baseline.label)
            reworded = map(self._measurements.reworded, view.warnings)
            warnings = [*reworded, *self._measurements.remarks()]
            remarks = [*warnings, *departures]
            parts = ["<b>Path loss (dB)</b>", values_at_marks(view.losses).to_html()]
            if view.measured:
                parts += ["<b>Errors, at the measurements' own frequency and heights</b>"]
                parts += [Table.of(view.scores, 1).to_html(), _paragraphs(view.notes)]
        except (ValueError, OSError) as error:
            self._shown = None
            self._complain(error)
        else:
            self._shown = view, parameters
            self.picture.value, self.tables.value = picture, "".join(parts)
            self.remarks.value = _paragraphs(remarks, _AMBER)
            # Warnings may be long, and must not push the plot off the screen.
            notice = ["The measurements have warnings: see below the plot."] if warnings else []
            self.message.value = _paragraphs(notice, _AMBER)
        # After an error, the earlier curves would pass for those of the new settings.
        for part in (self.picture, self._results):
            show(part, self._shown is not None)

    def export(self) -> None:
        """Write the figures, their numbers and a study file into a new folder, and say where."""
        if self._shown is None:
            return
        try:
            folder, remarks = export_view(*self._shown, self._export_to)
        except OSError as error:
            self._complain(error)
        else:
            done = f"Written to {folder.name}."
            # The full path, because the user's terminal need not be in the notebook's folder.
            if (study := folder.absolute() / "study.yaml").exists():
                command = command_line(["pathloss", "report", "--study", study.as_posix()])
                done += f" For the report: {command}"
            self.message.value = _paragraphs([done]) + _paragraphs(remarks, _AMBER)

    def _complain(self, error: Exception) -> None:
        text = self._measurements.reworded(describe_error(error))
        self.message.value = _paragraphs([text], _RED)
