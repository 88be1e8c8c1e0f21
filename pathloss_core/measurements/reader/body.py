"""Reading the rows below the header into columns of numbers and of text."""

import contextlib
import gc
import itertools
import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...framework import Array
from ...support.textfiles import is_number
from ...tables.cells import Row, is_blank, text_of
from ...tables.delimiters import SPACES
from ...tables.numbers import NumberColumn
from ..options import option
from .columns import Column
from .import_log import ImportLog
from .labels import relabelled
from .layout import Layout, count_essential
from .names import LOSS_SOURCES, ROLES

_CHUNK_ROWS = 400  # few enough to stay in the cache
_SAMPLE_CELLS, _SAMPLE_ROWS = 100_000, 4000
_WHOLE_NUMBER = re.compile(r"(\d+)[.,]0{1,2}")  # as pandas writes a column that has gaps
_SUMMARY = re.compile(r"(?i)(total|sum|summe|mean|average|avg|median|min|max|std|stdev|count)\b:?")
_STARTS_WITHOUT_A_NUMBER = re.compile(r"\n(?!-?\d)")
_TOO_WIDE = "more cells than the header has"


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector, which finds nothing here and takes a quarter of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _label_text(cell: Any) -> str:
    """Return a cell as text, with a whole number such as '41.0' written as '41'."""
    text = text_of(cell)
    return whole[1] if (whole := _WHOLE_NUMBER.fullmatch(text)) else text


def _start_with_numbers(cells: Sequence[Any]) -> bool:
    """Return whether every cell is text that begins with a digit, or with a minus and a digit."""
    try:
        return not _STARTS_WITHOUT_A_NUMBER.search("\n" + "\n".join(cells))
    except TypeError:  # a workbook's cells are not text
        return False


class RowReader:
    """Reads the chosen columns in chunks, so that a large file's text is never all in memory.

    Attributes
    ----------
    numbers : dict
        The `NumberColumn` of each role that is numeric.
    count : int
        The rows of data so far, those that were dropped included.
    """

    def __init__(
        self, layout: Layout, chosen: Mapping[str, Column], delimiter: str, log: ImportLog
    ) -> None:
        self._layout, self._chosen, self._log = layout, chosen, log
        self._aligned = delimiter == SPACES
        # A table may start some columns to the right, or with a column that has no heading.
        self._first = next((i for i, name in enumerate(layout.names) if name.text), 0)
        self.numbers = {
            role: NumberColumn(
                f"column {c.name.text!r}", c.name.unit, role in ("distance_m", "frequency_mhz")
            )
            for role, c in chosen.items()
            if ROLES[c.name.role][0] != "text"
        }
        # A column of text is stored as integers, with a new code for each new text.
        self._codes: dict[str, dict[Any, int]] = {
            role: defaultdict(itertools.count().__next__)
            for role in (*chosen, "words")
            if role not in self.numbers
        }
        # 'words' is the text in place of a measurement. This gives code 0 to rows with a number.
        self._codes["words"][""]
        self._integers: dict[str, array[int]] = defaultdict(lambda: array("i"))  # by column
        self._sample: list[list[tuple[int, list[Any]]]] = []  # the first rows of each chunk
        self._sampled_per_chunk = _CHUNK_ROWS
        self._last_rows: list[Row] = []
        self.count = 0

    @_collector_paused()
    def read(self, on_rows: Callable[[int], None]) -> None:
        """Read all the rows. After each chunk, `on_rows` is called with its number of rows."""
        wide = 0
        while chunk := list(itertools.islice(self._layout.body, _CHUNK_ROWS)):
            self._last_rows = [*self._last_rows, *chunk[-30:]][-30:]
            wide += self._add(chunk)
            on_rows(len(chunk))
            chunk.clear()  # so that the next chunk reuses memory that is still in the cache
        if wide > max(1, self.count / 20):
            line = self._log.dropped[self._log.place + _TOO_WIDE][0]
            raise ValueError(
                f"{wide:,} rows have {_TOO_WIDE}, from line {line} on: if the columns were cut "
                f"wrongly, give {option('delimiter')}. If the delimiter also occurs inside values, "
                "save the file with semicolons or tabs"
            )
        if not self._integers:
            raise ValueError("there are no rows below the header")

    def _add(self, chunk: Sequence[Row]) -> int:
        """Store a chunk's rows of data, and record the others as dropped.

        Returns the number of rows that had more cells than the header.
        """
        width, dropped, kept = len(self._layout.names), defaultdict(list), []
        lines, rows = zip(*chunk, strict=True)
        columns = list(zip(*rows, strict=True)) if set(map(len, rows)) == {width} else []
        if columns and _start_with_numbers(columns[0]):  # the usual case: every row is data
            self._store(lines, range(self.count + 1, self.count + 1 + len(rows)), rows, columns)
            self.count += len(rows)
            return 0
        for line, cells in chunk:
            first = cells[0] or cells[self._first] if len(cells) == width else ""
            if not (type(first) is float or str(first)[:1].isdigit()):
                if is_blank(cells):
                    continue
                if reason := self._why_not_data(cells, width):
                    dropped[reason].append(line)
                    if reason != "a comment":
                        self.count += 1
                    continue
                cells = [*cells, *[""] * width][:width]
            self.count += 1
            kept.append((line, self.count, cells))
        for reason, where in dropped.items():
            self._log.drop(reason, where)
        if kept:
            lines, row_numbers, rows = zip(*kept, strict=True)
            self._store(lines, row_numbers, rows, list(zip(*rows, strict=True)))
        return len(dropped[_TOO_WIDE])

    def _why_not_data(self, cells: Sequence[Any], width: int) -> str:
        """Return the reason for dropping a row, such as 'a comment', or '' if it holds data."""
        first = str(next(filter(None, cells[: self._first + 1]), "")).strip()
        if re.match(r"#(?![A-Z/0]+[!?]?$|\d+$)|//|%", first):  # but not a spreadsheet's #N/A
            return "a comment"
        if len(first) < 9 and _SUMMARY.fullmatch(first):
            return "a summary of other rows"
        if len(cells) > width and not is_blank(cells[width:]):
            return _TOO_WIDE
        return "fewer cells than the header has" if self._aligned and len(cells) < width else ""

    def _store(
        self,
        lines: Sequence[int],
        row_numbers: Sequence[int],
        rows: Sequence[list[Any]],
        columns: Sequence[Sequence[Any]],
    ) -> None:
        """Append rows of data to the columns, and raise if one is the header of another table.

        `rows` and `columns` hold the same cells. `lines` count the lines of the file, and
        `row_numbers` only its rows of data.
        """
        self._add_to_sample(row_numbers, rows)
        self._integers["line"].extend(lines)
        self._integers["row"].extend(row_numbers)
        no_numbers = np.ones(len(rows), bool)
        for role, (position, _) in self._chosen.items():
            cells = columns[position]
            if role in self.numbers:
                no_numbers &= (unread := self.numbers[role].add(cells))
                if role in LOSS_SOURCES:
                    words = np.zeros(len(cells), np.int32)
                    words[unread] = [
                        self._codes["words"][cell] for cell in itertools.compress(cells, unread)
                    ]
                    self._integers["words"].frombytes(words.tobytes())
            else:
                self._integers[role].fromlist(list(map(self._codes[role].__getitem__, cells)))
        headings = [name.text.casefold() for name in self._layout.names]
        for i in np.flatnonzero(no_numbers).tolist():
            repeats_header = [text_of(cell).casefold() for cell in rows[i]] == headings
            if not repeats_header and count_essential(rows[i]) >= 2:
                raise ValueError(
                    f"line {lines[i]} starts a second table: give each its own file or sheet"
                )

    def _add_to_sample(self, row_numbers: Sequence[int], rows: Sequence[list[Any]]) -> None:
        """Keep a few thousand whole rows, spread evenly over the file however long it is."""
        most = min(_SAMPLE_ROWS, _SAMPLE_CELLS // len(rows[0]))
        self._sample.append(list(zip(row_numbers[: self._sampled_per_chunk], rows, strict=False)))
        if self._sampled_per_chunk > 1 and len(self._sample) * self._sampled_per_chunk > most:
            self._sampled_per_chunk //= 2
            self._sample = [part[: self._sampled_per_chunk] for part in self._sample]

    def sample(self, columns: Iterable[Column]) -> pd.DataFrame:
        """Return the text of these columns in a few thousand rows, indexed by their row numbers."""
        rows = dict(itertools.chain.from_iterable(self._sample))
        texts = {}
        for position, name in columns:
            codes, cells = pd.factorize(np.array([row[position] for row in rows.values()], object))
            # An option takes a column's number too, which serves where its heading would not.
            is_named = self._layout.has_header and name.text and name.text not in texts
            heading = name.text if is_named else str(position + 1)
            texts[heading] = relabelled(codes, [_label_text(cell) for cell in cells])
        return pd.DataFrame(texts, index=list(rows))

    def labels(self) -> dict[str, Array]:
        """Return each column of text as a Categorical, and the rows' `line` and `row` numbers.

        The column `words` has the text that stands in place of a measurement, such as 'no signal'.
        """
        columns = {name: np.frombuffer(each, np.int32) for name, each in self._integers.items()}
        for role in self._codes.keys() & columns.keys():
            columns[role] = relabelled(columns[role], list(map(_label_text, self._codes[role])))
        return columns

    def check_ending(self) -> None:
        """Raise or warn if the last line of a text file seems to have been cut short."""
        rows = [row for row in self._last_rows if row[1]]
        if len(rows) < 2:
            return
        (_, previous), (line, last) = rows[-2:]
        like_data = len(last) > 1 or is_number(last[0]) or previous[0].startswith(last[0])
        uniform = len({len(cells) for _, cells in rows[:-1]}) == 1
        if len(last) < len(previous) and like_data and uniform and not last[0].startswith("#"):
            raise ValueError(
                f"the file is truncated: it ends in the middle of line {line}. Remove that line"
            )
        ends_in_number = any(self._chosen[role].position == len(last) - 1 for role in self.numbers)
        usual_length = min(len(cells[-1]) for _, cells in rows[:-1])
        if ends_in_number and len(rows) > 10 and len(last[-1]) < usual_length:
            self._log.warn(f"the file may be truncated: line {line} ends with {last[-1]!r}")
