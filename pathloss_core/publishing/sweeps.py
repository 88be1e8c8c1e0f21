"""Summarising a sweep in one table and one figure, from the numbers behind its reports."""

import math
import statistics
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..analysis import plots
from ..authoring.tables import Marked, Table
from ..framework.units import in_words
from ..support.wording import number
from .finished import Finished
from .flatten import Part
from .provenance import shown_value

_MOST_COLUMNS, _MOST_PANELS, _MOST_CURVES = 9, 12, 36
_WIDEST_LINEAR_RATIO = 50
# In one run, the value of each series by its group, if it has one, and its name.
_Values = dict[tuple[str, str], Marked]
# Across the runs, the values of each series by its panel and name, then by the place on the axis.
_Rows = dict[tuple[str, str], dict[str, Marked]]


class Summary(NamedTuple):
    """A sweep's table and figure. They compare `quantity`, from the first run's item `source`."""

    quantity: str
    source: Part
    table: Table
    figure: Figure
    left_out: str


def summarise(runs: Sequence[Finished]) -> Summary | None:
    """Summarise a sweep from the first figure or table whose numbers differ between its runs."""
    for item in runs[0].items:
        alike = [[p for p in done.items if p.target == item.target] for done in runs]
        tables = [done.numbers(item) if own else [] for done, own in zip(runs, alike, strict=True)]
        if all(tables) and (found := _compared(tables, runs)):
            quantity, axis_label, values = found
            return _Sweep(runs, values).summary(quantity, axis_label, item)
    return None


def _is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell)


def _compared(
    tables: Sequence[list[list[Any]]], runs: Sequence[Finished]
) -> tuple[str, str, list[_Values]] | None:
    """Choose the column to compare across a sweep, from one table of each run.

    The leading columns name the rows. The first column of numbers that differs between the runs is
    compared, unless it only repeats a swept parameter. If a row's name includes a number, such as
    the distance in a chart, only the rows at one round value of it are used.

    Return the quantity in words, the label of its axis, and each run's values. Return None if no
    column differs.
    """
    header = [h for h in tables[0][0] if all(h in table[0] for table in tables) and h != "Rank"]
    data = [[dict(zip(table[0], row, strict=True)) for row in table[1:]] for table in tables]
    numeric = [h for h in header if any(_is_number(row[h]) for rows in data for row in rows)]
    keys = _naming_columns(header, numeric, data)
    at = ""
    if (along := keys[-1] if keys and keys[-1] in numeric else None) is not None:
        place = _roundest([row[along] for rows in data for row in rows if _is_number(row[along])])
        data = [[row for row in rows if row[along] == place] for rows in data]
        name, _, unit = along.removesuffix(")").partition(" (")
        at = f" at {name[:1].lower()}{name[1:]} {number(place)} {unit}".rstrip()
    for column in (each for each in numeric if each not in keys):
        values = [
            {
                _series([row[k] for k in keys if k != along] or [column]): _marked(row, column)
                for row in rows
                if _is_number(row[column])
            }
            for rows in data
        ]
        only_numbers = [[each.value for each in run.values()] for run in values]
        is_swept = any(
            only_numbers
            == [[done.run.swept[name]] * len(v) for done, v in zip(runs, values, strict=True)]
            for name in runs[0].run.swept
        )
        if all(values) and any(each != only_numbers[0] for each in only_numbers) and not is_swept:
            return column + at, column, _joined(values, runs)
    return None


def _naming_columns(header: list[str], numeric: list[str], data: Sequence[Any]) -> list[str]:
    """Return the fewest leading columns that give every row a name of its own."""
    leading_texts = next((i for i, each in enumerate(header) if each in numeric), len(header))
    if header[leading_texts - 1 : leading_texts] == ["Curve"]:
        return header[: leading_texts + 1]
    for count in range(min(leading_texts, 1), len(header)):
        names = ([str([row[h] for h in header[:count]]) for row in rows] for rows in data)
        if all(len(set(each)) == len(each) for each in names):
            return header[:count]
    return header


def _roundest(places: Sequence[float]) -> float:
    """Of the numbers that occur most often, return the one with the fewest significant digits."""
    common, middle = statistics.multimode(places), statistics.median(places)

    def oddness(place: float) -> tuple[int, bool, float]:
        digits = f"{abs(place):.9e}".partition("e")[0].rstrip("0")
        return len(digits), digits != "1.", abs(place - middle)

    return min(common, key=oddness)


def _marked(row: dict[str, Any], column: str) -> Marked:
    return Marked(row[column], row.get(f"{column} in range", row.get("In range")) is not False)


def _series(names: Sequence[Any]) -> tuple[str, str]:
    """Turn the cells that name a row into its group, which may be empty, and its series' name."""
    texts = [number(name) if _is_number(name) else str(name or "") for name in names]
    return texts[0] if texts[1:] else "", ", ".join(filter(None, texts[1:] or texts))


def _joined(values: Sequence[_Values], runs: Sequence[Finished]) -> list[_Values]:
    """Match the series of different runs whose names differ only by the swept value.

    For example, 'Hata urban' in the urban run and 'Hata rural' in the rural one both become 'Hata'.
    A name stays as it is if every run has it, or if it matches no other.
    """
    whole_names = defaultdict(set)
    for own, done in zip(values, runs, strict=True):
        swept = list(done.run.swept.values())
        for group, label in (name for name in own if not all(name in each for each in values)):
            short = " ".join(word for word in label.split() if word not in swept)
            whole_names[group, short].add((group, label))
    renamed = {
        name: short
        for short, names in whole_names.items()
        if short[1] and len(names) > 1
        if all(len((names | {short}) & own.keys()) <= 1 for own in values)
        for name in names
    }
    return [{renamed.get(name, name): value for name, value in own.items()} for own in values]


class _Sweep:
    """Lays out a sweep's values as a table and a figure.

    One swept parameter gives the table's columns and the horizontal axis. Each combination of the
    others gets a panel.
    """

    def __init__(self, runs: Sequence[Finished], values: Sequence[_Values]) -> None:
        self._runs = [(done.run.swept, each) for done, each in zip(runs, values, strict=True)]
        self._along = min(self._runs[0][0], key=lambda name: len(self._rows(name)))
        self._places = {
            shown_value(swept[self._along]): swept[self._along] for swept, _ in self._runs
        }

    def _rows(self, along: str) -> _Rows:
        """Group the values by panel and series, with the parameter `along` on the axis."""
        rows: _Rows = {}
        for swept, values in self._runs:
            case = [in_words(k, shown_value(v)) for k, v in swept.items() if k != along]
            for (group, series), value in values.items():
                panel = ", ".join(filter(None, [*case, group]))
                rows.setdefault((panel, series), {})[shown_value(swept[along])] = value
        return rows

    def summary(self, quantity: str, axis_label: str, source: Part) -> Summary:
        rows = self._rows(self._along)
        panels, series = (list(dict.fromkeys(names)) for names in zip(*rows, strict=True))
        rows = dict(sorted(rows.items(), key=lambda row: panels.index(row[0][0])))
        limits = {"cases": (panels, _MOST_PANELS), "series": (series, _MOST_CURVES)}
        cut = [f"{most} {name}" for name, (all_, most) in limits.items() if len(all_) > most]
        left_out = f" Only the first {' and '.join(cut)} are drawn." if cut else ""
        figure = self._figure(rows, panels[:_MOST_PANELS], series[:_MOST_CURVES], axis_label)
        typical = statistics.median(
            abs(each.value) for row in rows.values() for each in row.values()
        )
        decimals = 1 if "db" in quantity.casefold() or typical >= 10 else 2
        table = Table(self._table(rows, len(series)), decimals)
        return Summary(quantity, source, table, figure, left_out)

    def _table(self, rows: _Rows, series_count: int) -> list[dict[str, Any]]:
        """Return the table's rows. Its columns are the swept values or the series, if they fit."""
        table: dict[tuple[str, ...], dict[str, Any]] = {}
        for (panel, series), values in rows.items():
            for place in self._places:
                words = _capital(in_words(self._along, place))
                if len(self._places) <= _MOST_COLUMNS:
                    names, heading = {"Case": _capital(panel), "Series": series}, words
                elif series_count <= _MOST_COLUMNS:
                    names, heading = {"Case": _capital(panel), "Run": words}, series
                else:
                    names = {"Case": _capital(panel), "Run": words, "Series": series}
                    heading = "Value"
                row = table.setdefault(tuple(names.values()), {k: v for k, v in names.items() if v})
                row[heading] = values.get(place)
        return list(table.values())

    def _figure(self, rows: _Rows, panels: list[str], series: list[str], label: str) -> Figure:
        is_scale = all(map(_is_number, self._places.values()))
        x = self._places if is_scale else {place: i for i, place in enumerate(self._places)}
        columns = min(len(panels), 2 if len(panels) == 4 else 3)
        lines, styles = -(-len(panels) // columns), plots.PlotStyles()
        with plots.new_figure(2.3 if lines == 1 else 1.5 * lines) as figure:
            grid = figure.subplots(lines, columns, sharey=True, squeeze=False).ravel()
            for axes, panel in zip(grid, panels, strict=False):
                for name in (name for name in series if (panel, name) in rows):
                    points = sorted((x[place], each) for place, each in rows[panel, name].items())
                    style = styles[name]
                    if is_scale:
                        xs, ys = [p for p, _ in points], [each.value for _, each in points]
                        axes.plot(xs, ys, color=style["color"], linewidth=0.8)
                    for place, (value, valid) in points:
                        axes.plot(place, value, mfc=style["color"] if valid else "white", **style)
                if not is_scale or len(x) <= 12 // columns:
                    axes.set_xticks(list(x.values()), [textwrap.fill(place, 14) for place in x])
                axes.margins(x=0.1)
                axes.set_title(textwrap.fill(_capital(panel), 100 // columns), fontsize=8)
                axes.set_xlabel(_axis_label(self._along))
            drawn = [each.value for values in rows.values() for each in values.values()]
            if "db" not in label.casefold() and 0 < _WIDEST_LINEAR_RATIO * min(drawn) < max(drawn):
                grid[0].set_yscale("log")
                grid[0].yaxis.set_major_formatter(lambda value, _: number(value))
            for axes in grid[::columns]:
                axes.set_ylabel(textwrap.fill(label, 30))
            for axes in grid[len(panels) :]:
                axes.remove()
            entries = [(Line2D([], [], **styles[name]), name) for name in series]
            if not all(each.valid for values in rows.values() for each in values.values()):
                hollow = Line2D([], [], color="black", marker="o", mfc="white", linestyle="none")
                entries.append((hollow, "hollow: out of range"))
            plots.legend_below(grid[0], entries)
            return figure


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _axis_label(parameter: str) -> str:
    name, _, unit = in_words(parameter, "\0").partition("\0")
    return _capital(name.strip()) + (f" ({unit.strip()})" if unit.strip() else "")
