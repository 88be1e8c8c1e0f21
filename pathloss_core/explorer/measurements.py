"""The explorer's controls for measurements: a bundled campaign, or uploaded files."""

import html
import re
import tempfile
from pathlib import Path, PureWindowsPath
from typing import Any

import ipywidgets as widgets

from ..authoring.parameters import MeasurementFile
from ..measurements.campaigns import Campaign, campaigns, read_campaign
from ..measurements.options import ALL_OPTIONS
from ..publishing.typed_values import checked
from ..support.wording import listed
from .controls import Callback, field, text_widget

_NONE, _UPLOADED = "none", "uploaded file"
# A value may hold commas and blanks, so it ends only where the next option begins.
_OPTION = re.compile(r"(?:^|,?\s+|,)([A-Za-z]\w+)\s*[:=]\s*")


def split_reading_options(text: str) -> dict[str, str]:
    """Split text into options. Each is `name: value` or `name=value`, after a comma or blank."""
    before, *parts = _OPTION.split(text.strip())
    if before:
        raise ValueError(f"reading options: {before!r} must have the form option: value")
    names, values = parts[::2], parts[1::2]
    for name in (name for name in names if names.count(name) > 1):
        raise ValueError(f"reading options: {name} is given twice")
    return {name: value.strip("'\"") for name, value in zip(names, values, strict=True)}


class MeasurementControls:
    """The Measurements tab. It calls `changed` whenever the chosen measurements change."""

    def __init__(self, changed: Callback) -> None:
        self._changed, self._updating = changed, False
        self._uploads = tempfile.TemporaryDirectory(prefix="pathloss-")
        self._log: Path | None = None
        self._cells: Path | None = None
        self._antennas: dict[str, Path] = {}
        self._read: tuple[dict[str, Any], Campaign] | None = None

        bundled = [(f"{c.title} ({c.environment})", name) for name, c in campaigns().items()]
        options = [(_NONE, _NONE), *bundled, (_UPLOADED, _UPLOADED)]
        self.overlay = field(widgets.Dropdown, "Show", options=options)
        self.reading = field(
            widgets.Text,
            "Reading options",
            placeholder="environment: urban, eirp_dbm: 60",
            continuous_update=False,
        )
        self.upload = self._uploader("Upload a file", "log")
        buttons = [
            self.upload,
            self._uploader("Cells table", "cells"),
            self._uploader("Antennas", "antenna", multiple=True),
        ]
        self._names = text_widget()
        known = "".join(
            f"<br><b>{name}</b>: {html.escape(each['about'])}" for name, each in ALL_OPTIONS.items()
        )
        listing = text_widget(f"<details><summary>All reading options</summary>{known}</details>")
        self.widget = widgets.VBox(
            [self.overlay, widgets.HBox(buttons), self._names, self.reading, listing]
        )
        for control in (self.overlay, self.reading):
            control.observe(lambda _: None if self._updating else changed(), "value")

    def _uploader(self, label: str, kind: str, multiple: bool = False) -> Any:
        button = widgets.FileUpload(
            description=label, icon="", multiple=multiple, layout={"width": "33%", "padding": "0"}
        )

        def arrived(change: Any) -> None:
            for file in change.new:
                self._keep(file.name, file.content, kind)
            self._changed()

        button.observe(arrived, "value")
        return button

    def receive(self, name: str, content: bytes, kind: str) -> None:
        """Store an uploaded file and show it. `kind` is log, cells or antenna."""
        self._keep(name, content, kind)
        self._changed()

    def _keep(self, name: str, content: bytes, kind: str) -> None:
        if kind not in ("log", "cells", "antenna"):
            raise ValueError(f"kind={kind!r} is not allowed: it must be log, cells or antenna")
        self._updating, self._read = True, None
        if kind == "log" and self._log:  # the earlier file's options do not suit a new one
            self.reading.value, self._cells, self._antennas = "", None, {}
            self._uploads.cleanup()
            self._uploads = tempfile.TemporaryDirectory(prefix="pathloss-")
        # Antenna files must lie beside the cells table. The log could have one of their names.
        folder = Path(self._uploads.name) / ("log" if kind == "log" else "site")
        folder.mkdir(exist_ok=True)
        path = folder / PureWindowsPath(name).name
        path.write_bytes(content)
        if kind == "log":
            self._log = path
        elif kind == "cells":
            self._cells = path
        else:
            self._antennas[path.name] = path
        self._names.value = html.escape(f"Uploaded: {listed(p.name for p in self._uploaded)}")
        self.overlay.value, self._updating = _UPLOADED, False

    @property
    def _uploaded(self) -> list[Path]:
        return list(filter(None, [self._log, self._cells, *self._antennas.values()]))

    def chosen(self) -> tuple[dict[str, Any], Campaign | None]:
        """Return the comparison report's parameters for the measurements, and the campaign."""
        if self.overlay.value != _UPLOADED:
            campaign = campaigns().get(self.overlay.value)
            return {"campaign": campaign and campaign.name}, campaign
        if self._log is None:
            raise ValueError("upload a file of measurements first")
        options = {"cells": str(self._cells)} if self._cells else {}
        if len(self._antennas) == 1 and not self._cells:
            options["antenna"] = next(iter(self._antennas))
        options |= split_reading_options(self.reading.value)
        if options.get("antenna") in self._antennas:
            options["antenna"] = str(self._antennas[options["antenna"]])
        file = checked({**options, "file": str(self._log)}, MeasurementFile, Path())
        if self._read is None or self._read[0] != file:
            self._read = file, read_campaign(**file)
        return {"measurements": file}, self._read[1]

    def remarks(self) -> list[str]:
        """Return a warning for reading options or uploaded files that have no effect."""
        if self.overlay.value != _UPLOADED:
            if self.reading.value.strip() and not self._log:
                return ["Reading options apply to an uploaded file only."]
            return []
        used = self._read[1].files if self._read else ()
        unused = [path.name for path in self._uploaded if path not in used]
        return [f"Uploaded, but named by no cell or option: {listed(unused)}."] if unused else []

    def reworded(self, text: str) -> str:
        """Remove temporary folders and command-line flags from a message of the reader."""
        text = re.sub(re.escape(self._uploads.name) + r"[\\/](log|site)[\\/]", "", text)
        text, flags = re.subn(r" \(--[a-z-]+\)", "", text)
        return f"{text.rstrip('.')}. Use the box “Reading options”." if flags else text
