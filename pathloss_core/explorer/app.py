"""The explorer: controls on top, and the comparison that they describe below."""

import html
import tempfile
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from ..analysis.naming import as_variant
from ..analysis.variants import Variant
from ..authoring.parameters import MeasurementFile
from ..authoring.tables import Table, values_at_marks
from ..measurements.campaigns import Campaign, campaigns, from_file
from ..publishing.notebooks import find_notebook
from ..publishing.typed_values import checked, load_yaml
from ..studies.comparison import View, usual_variants
from ..support.wording import describe_error
from .canvas import Canvas
from .controls import WHOLE_LABEL, WRAPPING, ModelRow, NumberControl, model_picker
from .export import export_view

_UPLOADED = "uploaded file"
_TABLE_STYLE = (
    "<style>.pathloss td, .pathloss th {padding: 0 8px; text-align: right; line-height: "
    "1.5}</style>"
)


class Explorer:
    """Show it as a cell's last line."""

    def __init__(self, export_to: Path = Path()) -> None:
        self._export_to, self._canvas = export_to, Canvas()
        self._report = find_notebook("comparison", Path())
        self._uploads = tempfile.TemporaryDirectory(prefix="pathloss-")
        self._uploaded: Path | None = None
        self._file: tuple[dict[str, Any], Campaign] | None = None
        self._shown: tuple[View, dict[str, Any]] | None = None
        self._holding = False

        self.numbers = {
            "frequency_mhz": NumberControl("Frequency (MHz)", 3500, (100, 30_000), self.redraw),
            "tx_height_m": NumberControl("Transmitter (m)", 30, (1, 300), self.redraw),
            "rx_height_m": NumberControl("Receiver (m)", 1.5, (1, 30), self.redraw),
            "shortest_m": NumberControl("Shortest path (m)", 100, (1, 10_000), self.redraw),
            "longest_m": NumberControl("Longest path (m)", 5000, (100, 300_000), self.redraw),
        }
        self.rows: list[ModelRow] = []
        self._row_box = widgets.VBox()
        self.baseline = widgets.Dropdown(
            description="Difference from", style=WHOLE_LABEL, layout={"width": "380px"}
        )
        self.overlay = widgets.Dropdown(
            options=["none", *campaigns(), _UPLOADED], description="Measurements", style=WHOLE_LABEL
        )
        self.upload = widgets.FileUpload(description="Upload a file", layout={"width": "170px"})
        self.reading = widgets.Text(
            description="Reading options",
            placeholder="frequency_mhz: 3500, environment: urban",
            continuous_update=False,
            style=WHOLE_LABEL,
            layout={"width": "440px"},
        )
        export = widgets.Button(description="Export this view", layout={"width": "150px"})
        self.message, self.picture, self.tables = (
            widgets.HTML(),
            widgets.Image(format="png"),
            widgets.HTML(),
        )
        for shown in (self.message, self.tables):  # a $ in a file's name is no equation
            shown.add_class("mathjax_ignore")
        self.picture.layout = {"max_width": "960px"}
        self._results = widgets.VBox([self.picture, self.tables])
        self.widget = widgets.VBox(
            [
                widgets.HBox([each.widget for each in self.numbers.values()], layout=WRAPPING),
                self._row_box,
                widgets.HBox([model_picker(self.add), self.baseline, export], layout=WRAPPING),
                widgets.HBox([self.overlay, self.upload, self.reading], layout=WRAPPING),
                self.message,
                self._results,
            ]
        )
        self.baseline.observe(lambda _: self.redraw(), "value")
        self.overlay.observe(lambda _: self._overlay_changed(), "value")
        self.reading.observe(lambda _: self._overlay_changed(), "value")
        self.upload.observe(self._upload_arrived, "value")
        export.on_click(lambda _: self.export())
        self._set_rows(
            [ModelRow(each, self.redraw, self.remove) for each in usual_variants("urban")]
        )

    def _repr_mimebundle_(self, **keywords: Any) -> dict[str, Any]:
        return {
            **self.widget._repr_mimebundle_(**keywords),
            "text/plain": "Run this cell to start the explorer.",
        }

    def add(self, variant: Variant) -> None:
        self._set_rows([*self.rows, ModelRow(variant, self.redraw, self.remove)])

    def remove(self, row: ModelRow) -> None:
        self._set_rows([each for each in self.rows if each is not row])

    def receive(self, name: str, content: bytes) -> None:
        """Take an uploaded file and show it."""
        self._uploaded, self._file = Path(self._uploads.name) / Path(name).name, None
        self._uploaded.write_bytes(content)
        self._holding, self.overlay.value, self._holding = True, _UPLOADED, False
        self._overlay_changed()

    def _upload_arrived(self, change: Any) -> None:
        for file in change.new:
            self.receive(file.name, file.content)

    def _set_rows(self, rows: list[ModelRow]) -> None:
        chosen, self._holding = self.baseline.value, True
        self.rows, self._row_box.children = rows, [row.widget for row in rows]
        self.baseline.options = [(f"{n}: {row.model.title}", row) for n, row in enumerate(rows, 1)]
        self.baseline.value = chosen if chosen in rows else next(iter(rows), None)
        self._holding = False
        self.redraw()

    def _measured(self) -> tuple[dict[str, Any], Campaign | None]:
        """The report's parameters for the overlay, and the overlay itself."""
        if self.overlay.value != _UPLOADED:
            campaign = campaigns().get(self.overlay.value)
            return {"campaign": campaign and campaign.name}, campaign
        if self._uploaded is None:
            raise ValueError("upload a file first")
        options = load_yaml("{" + self.reading.value.replace("=", ": ") + "}")
        file = checked({**options, "file": str(self._uploaded)}, MeasurementFile, Path())
        if self._file is None or self._file[0] != file:
            self._file = file, from_file(**file)
        return {"measurements": file}, self._file[1]

    def _overlay_changed(self) -> None:
        """Move frequency and heights to the measurements', so that the curves are comparable."""
        if self._holding:
            return
        self._holding = True
        try:
            if campaign := self._measured()[1]:
                for name in ("frequency_mhz", "tx_height_m", "rx_height_m"):
                    self.numbers[name].box.value = float(campaign.rows[name].median())
        except (ValueError, OSError):
            pass  # the redraw meets the same error, and shows it
        self._holding = False
        self.redraw()

    def _view(self) -> tuple[View, dict[str, Any]]:
        if not self.rows:
            raise ValueError("add a model")
        link = {name: control.box.value for name, control in self.numbers.items()}
        typed = {
            "distance_range_m": [link.pop("shortest_m"), link.pop("longest_m")],
            "models": list(dict.fromkeys(row.text for row in self.rows)),
            "baseline": self.baseline.value.text,
        }
        # Checked as the report will check them, so that an exported study is sure to run.
        given = {
            name: self._report.value(name, value, Path())
            for name, value in {**link, **typed}.items()
        }
        overlay, measured = self._measured()
        variants = [as_variant(text) for text in given["models"]]
        view = View(
            link, given["distance_range_m"], variants, as_variant(given["baseline"]), measured
        )
        return view, {**given, **overlay}

    def redraw(self) -> None:
        if self._holding:
            return
        try:
            view, parameters = self._view()
            picture = self._canvas.draw(view.losses, view.differences, view.baseline.label)
            parts = [_TABLE_STYLE, "<b>Path loss (dB)</b>", values_at_marks(view.losses).to_html()]
            if view.measured:
                parts += ["<b>Errors, at the measurements' own frequency and heights</b>"]
                parts += [
                    Table(view.score_rows, 1).to_html(),
                    "<br>".join(map(html.escape, view.notes)),
                ]
        except (ValueError, OSError) as error:
            # The earlier curves would pass for those of the new settings.
            self._shown, self._results.layout.display = None, "none"
            self._say(describe_error(error), "#b00020")
            return
        self._shown, self._results.layout.display = (view, parameters), None
        self.picture.value, self.tables.value, self.message.value = picture, "".join(parts), ""

    def export(self) -> None:
        if self._shown is None:
            return
        try:
            folder = export_view(*self._shown, self._export_to)
        except OSError as error:
            self._say(describe_error(error), "#b00020")
        else:
            self._say(
                f"Written to {folder.name}. For the report: pathloss report --study "
                f"{folder.name}/study.yaml",
                "inherit",
            )

    def _say(self, text: str, colour: str) -> None:
        self.message.value = f'<p style="color: {colour}">{html.escape(text)}</p>'
