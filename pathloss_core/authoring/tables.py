"""Tables of a report: their cells as text, and as numbers for CSV."""

import html
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..analysis.charts import Chart, Curve
from ..support import markdown as markdown
from ..support.wording import fixed, number

OUT_OF_RANGE = "†"
Decimals = int | Mapping[str, int]  # a column that the mapping leaves out has none


class Marked(NamedTuple):
    """A model's value, which a table marks if it is an extrapolation."""

    value: float
    valid: bool


@dataclass(frozen=True)
class Table:
    """Rows that map each column's heading to text, a number, a `Marked` number or None."""

    rows: Sequence[Mapping[str, Any]]
    decimals: Decimals = 2

    @property
    def header(self) -> list[str]:
        return list(dict.fromkeys(heading for row in self.rows for heading in row))

    def _holds(self, heading: str, kind: Any) -> bool:
        return any(isinstance(row.get(heading), kind) for row in self.rows)

    def _text(self, heading: str, cell: Any) -> str:
        if isinstance(cell, Marked):
            return ("" if cell.valid else OUT_OF_RANGE) + self._text(heading, cell.value)
        if cell is None or cell != cell:
            return "–"
        if isinstance(cell, numbers.Integral) or not isinstance(cell, numbers.Real):
            return str(cell)
        places = self.decimals if isinstance(self.decimals, int) else self.decimals.get(heading, 0)
        return fixed(float(cell), places)

    def to_markdown(self) -> str:
        header = self.header
        cells = [[self._text(h, row.get(h)) for h in header] for row in self.rows]
        text = markdown.table(
            header, cells, [self._holds(h, numbers.Real | Marked) for h in header]
        )
        return f"{text}\n\n{self._footnote}".rstrip()

    def to_html(self) -> str:
        def line(tag: str, cells: Iterable[str]) -> str:
            return (
                "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"
            )

        header = self.header
        body = (line("td", (self._text(h, row.get(h)) for h in header)) for row in self.rows)
        rows = "".join([line("th", header), *body])
        return f'<table class="pathloss">{rows}</table><p>{self._footnote}</p>'

    @property
    def _footnote(self) -> str:
        marked = any(
            isinstance(c, Marked) and not c.valid for row in self.rows for c in row.values()
        )
        return f"{OUT_OF_RANGE} Outside the model's published range." if marked else ""

    def to_csv(self) -> tuple[list[str], list[list[Any]]]:
        """Unrounded, and with a column beside each marked one that says if it is in range."""
        columns: dict[str, list[Any]] = {}
        for heading in self.header:
            cells = [row.get(heading) for row in self.rows]
            columns[heading] = [c.value if isinstance(c, Marked) else c for c in cells]
            if self._holds(heading, Marked):
                flags = [bool(c.valid) if isinstance(c, Marked) else None for c in cells]
                columns[f"{heading} in range"] = flags
        return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def values_at_marks(chart: Chart) -> Table:
    """One row for each curve, and for each edge of its band."""
    rows = []
    for curve in (curve for curve in chart.curves if curve.style != "digitised"):
        # Measurements lie in bins of their own, which need not be at the marks.
        between = (
            chart.log_x and curve.style == "points" and not np.isin(chart.marks, curve.x).all()
        )
        series = {curve.label + " (interpolated)" * between: curve.y}
        for name, edge in zip(curve.band_names, curve.band or (), strict=False):
            # A percentile of the samples is not one of their median.
            series[f"{'Band' if curve.style == 'points' else curve.label}, {name}"] = edge
        for label, values in series.items():
            row: dict[str, Any] = {"Curve": label}
            if any(each.evidence for each in chart.curves):
                row["Evidence"] = curve.evidence or None
            for mark in chart.marks:
                heading = f"{number(float(f'{mark / chart.axis.scale:.4g}'))} {chart.axis.unit}"
                row[heading] = _at_mark(curve, values, mark, between)
            rows.append(row)
    return Table(rows, chart.decimals)


def _at_mark(curve: Curve, values: Any, mark: float, between: bool) -> Marked | None:
    if between and curve.x[0] <= mark <= curve.x[-1]:
        return Marked(float(replace(curve, y=values).at(mark)), True)
    (found,) = np.nonzero(curve.x == mark)
    if not found.size:
        return None
    return Marked(float(values[found[0]]), np.broadcast_to(curve.valid, curve.x.shape)[found[0]])


def all_points(chart: Chart) -> Table:
    """Every point that the figure draws."""
    return Table([row for curve in chart.curves for row in _points(chart, curve)])


def _points(chart: Chart, curve: Curve) -> Iterator[dict[str, Any]]:
    valid = np.broadcast_to(curve.valid, curve.x.shape)
    for i, x in enumerate(curve.x / chart.axis.scale):
        row = {"Curve": curve.label, chart.axis.label: x, chart.y_label: curve.y[i]}
        row["In range"] = bool(valid[i]) if curve.evidence else None
        for name, edge in zip(curve.band_names, curve.band or (), strict=False):
            row[f"Band, {name}"] = edge[i]
        yield row
