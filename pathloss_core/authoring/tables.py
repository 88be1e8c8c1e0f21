"""Tables of a report: their cells as text, and as numbers for CSV."""

import html
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeAlias

import numpy as np

from ..analysis.charts import Chart, Curve
from ..support import markdown as markdown
from .references import plain
from .wording import fixed, number

if TYPE_CHECKING:
    import pandas as pd

OUT_OF_RANGE = "†"
# None gives decibels one decimal and other numbers two. A column that a mapping omits has none.
Decimals = int | Mapping[str, int] | None
Rows: TypeAlias = "Sequence[Mapping[str, Any]] | pd.DataFrame"


class Marked(NamedTuple):
    """A number for a cell of `Report.table`, which prints † before it if it is out of range.

    Parameters
    ----------
    value : float
        The number, in the unit of its column.
    valid : bool
        Whether the model was within its published range. The CSV file has this in a column beside
        the value's.
    """

    value: float
    valid: bool


@dataclass(frozen=True)
class Table:
    """Rows that map each column's heading to text, a number, a `Marked` number or None."""

    rows: Sequence[Mapping[str, Any]]
    decimals: Decimals = None

    @classmethod
    def of(cls, rows: Rows, decimals: Decimals = None) -> Self:
        """Make a table from rows, or from a DataFrame in which 'X in range' marks the column X."""
        if isinstance(rows, Sequence):
            return cls(rows, decimals)
        table = cls(_frame_rows(rows), decimals)
        return table._of_chart(rows.attrs) if "in_range" in rows.attrs else table

    def _of_chart(self, chart: Mapping[Any, Any]) -> Self:
        """Add the validity and the axis that `Chart.to_frame` has left in its frame's `attrs`."""
        in_range = chart["in_range"]
        quantity, _, unit = chart["axis"].removesuffix(")").rpartition(" (")
        marks = {mark for by_mark in in_range.values() for mark in by_mark}
        headings = {mark: f"{quantity} {mark} {unit}".strip() for mark in marks}

        def marked(row: Mapping[str, Any], heading: str) -> Any:
            for name in (cell for cell in row.values() if isinstance(cell, str)):
                # In a transposed frame the row is named by the mark, and the column by the curve.
                curve, mark = (name, heading) if heading in marks else (heading, name)
                if mark in in_range.get(curve, ()) and isinstance(row[heading], float):
                    return Marked(row[heading], in_range[curve][mark])
            return row[heading]

        rows = [{headings.get(h, h): marked(row, h) for h in row} for row in self.rows]
        decimals = self.decimals
        if isinstance(decimals, Mapping):
            decimals = {headings.get(h, h): places for h, places in decimals.items()}
        elif decimals is None:
            decimals = _usual_decimals(chart["quantity"])
        return replace(self, rows=rows, decimals=decimals)

    def of_panel(self, title: str) -> Self:
        """Return the table with a first column that names a figure's panel."""
        return replace(self, rows=[{"Panel": title, **row} for row in self.rows])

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
        if isinstance(cell, bool | np.bool_):
            return "yes" if cell else "no"
        if not isinstance(cell, numbers.Real):
            return str(cell)
        if isinstance(cell, numbers.Integral):
            return str(cell).replace("-", "−")
        if self.decimals is None:
            return fixed(float(cell), _usual_decimals(heading))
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
        return f"{OUT_OF_RANGE} Outside the model's range of validity." if marked else ""

    def to_csv(self) -> tuple[list[str], list[list[Any]]]:
        """Return the header and the unrounded rows, with "X in range" beside a marked column X."""
        columns: dict[str, list[Any]] = {}
        for heading in self.header:
            given = (row.get(heading) for row in self.rows)
            cells = [plain(cell) if isinstance(cell, str) else cell for cell in given]
            columns[plain(heading)] = [c.value if isinstance(c, Marked) else c for c in cells]
            if self._holds(heading, Marked):
                flags = [bool(c.valid) if isinstance(c, Marked) else None for c in cells]
                columns[f"{heading} in range"] = flags
        return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def _usual_decimals(quantity: str) -> int:
    return 1 if "db" in quantity.casefold() else 2


def _frame_rows(frame: "pd.DataFrame") -> list[dict[str, Any]]:
    """Return a frame's rows. Its index becomes a column, unless it only counts the rows."""
    if frame.ndim == 1:
        frame = frame.to_frame(frame.name or "Value")
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        names = [name or " " * (1 + i) for i, name in enumerate(frame.index.names)]
        frame = frame.rename_axis(names).reset_index(allow_duplicates=True)
    parts = (name if isinstance(name, tuple) else (name,) for name in frame.columns)
    header = [", ".join(filter(None, map(str, each))) for each in parts]
    if len(set(header)) < len(header):
        raise ValueError("two columns of the table have the same name")
    cells = frame.astype(object).where(frame.notna(), None).to_numpy()
    rows = [dict(zip(header, row, strict=True)) for row in cells]
    for heading in (each for each in header if f"{each} in range" in header):
        for row in rows:
            valid = row.pop(f"{heading} in range")
            if isinstance(row[heading], numbers.Real):
                row[heading] = Marked(row[heading], bool(valid))  # type: ignore[arg-type]
    return rows


def values_at_marks(chart: Chart) -> Table:
    """Tabulate a chart at its marks, with a row for each curve and each edge of a band."""
    rows = []
    for curve in (curve for curve in chart.curves if curve.style != "digitised"):
        # Measurements lie in bins of their own, which need not be at the marks.
        between = (
            chart.log_x and curve.style == "points" and not np.isin(chart.marks, curve.x).all()
        )
        series = {f"{curve.label} (interpolated)" if between else curve.label: curve.y}
        for name, edge in zip(curve.band_names, curve.band or (), strict=False):
            # The band of measurements describes the samples, so it is not named after their median.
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
    """Return a curve's value at a mark, interpolated if `between`, or None if it has none there."""
    if between and curve.x[0] <= mark <= curve.x[-1]:
        return Marked(float(replace(curve, y=values).at(mark)), True)
    (found,) = np.nonzero(curve.x == mark)
    if not found.size:
        return None
    return Marked(float(values[found[0]]), np.broadcast_to(curve.valid, curve.x.shape)[found[0]])


def all_points(chart: Chart) -> Table:
    """Tabulate every point that a chart draws."""
    return Table([row for curve in chart.curves for row in _points(chart, curve)])


def _points(chart: Chart, curve: Curve) -> Iterator[dict[str, Any]]:
    valid = np.broadcast_to(curve.valid, curve.x.shape)
    for i, x in enumerate(curve.x / chart.axis.scale):
        row = {"Curve": curve.label, chart.axis.label: x, chart.y_label: curve.y[i]}
        row["In range"] = bool(valid[i]) if curve.evidence else None
        for name, edge in zip(curve.band_names, curve.band or (), strict=False):
            row[f"Band, {name}"] = edge[i]
        yield row
