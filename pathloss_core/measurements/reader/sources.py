"""The sheets of a file, be it text or a workbook."""

from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from . import limits
from .empty import without_empty_columns
from .formats import refuse_other_formats
from .layout import ESSENTIAL, Layout, find_layout
from .text_rows import Row, TextRows
from .workbooks import is_workbook, sheets_with_hidden_lines


class Source(NamedTuple):
    """A sheet, or a text file, which has no `name`. Each call of `rows` starts at the top."""

    name: str
    hidden: bool
    rows: Callable[[], Iterable[Row]]
    hidden_lines: Sequence[int] = ()
    text: TextRows | None = None

    @property
    def delimiter(self) -> str:
        return self.text.delimiter if self.text else ""

    def layout(self, asked_for: list[str], essential: Collection[str] = ESSENTIAL) -> Layout:
        scanned, layout = (
            find_layout(self.rows(), self.delimiter, asked_for, essential) for _ in range(2)
        )
        return layout._replace(names=without_empty_columns(scanned))


def sources_in(path: Path, encoding: str | None) -> list[Source]:
    limits.check_size(path.stat().st_size)
    refuse_other_formats(path)
    if is_workbook(path):
        return [Source(*sheet) for sheet in sheets_with_hidden_lines(path)]
    text = TextRows(path, encoding)
    return [Source("", False, lambda: text, text=text)]
