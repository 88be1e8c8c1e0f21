"""A report's numbers as one Excel workbook, since a European Excel does not split our CSV."""

import datetime
import io
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from .pandoc import source_date

_HEADER_ROW = 2  # under the caption and an empty row
_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384


class Sheet(NamedTuple):
    """One sheet of a workbook, with a caption above its rows. The first row is the header."""

    name: str
    caption: str
    rows: Sequence[Sequence[Any]]


def workbook(title: str, sheets: Sequence[Sheet]) -> bytes:
    """Return an Excel file with these sheets, after a first one that lists them."""
    import xlsxwriter

    file = io.BytesIO()
    book = xlsxwriter.Workbook(file, {"in_memory": True})
    date = datetime.datetime.fromtimestamp(source_date(), datetime.UTC)
    book.set_properties({"title": title, "created": date})
    bold = book.add_format({"bold": True})
    header = book.add_format(
        {"bold": True, "bg_color": "#E9EDF3", "bottom": 1, "text_wrap": True, "valign": "top"}
    )
    contents = Sheet("Contents", title, [("Sheet", "Caption"), *(each[:2] for each in sheets)])
    for name, caption, rows in (contents, *sheets):
        if _HEADER_ROW + len(rows) > _MOST_ROWS or len(rows[0]) > _MOST_COLUMNS:
            raise ValueError(f"{name} has more rows or columns than a sheet of Excel can hold")
        sheet = book.add_worksheet(name)
        sheet.write_string(0, 0, caption, bold)
        for number, row in enumerate(rows, _HEADER_ROW):
            for column, cell in enumerate(row):
                _write(sheet, number, column, cell, header if number == _HEADER_ROW else None)
        for column, cells in enumerate(zip(*rows, strict=True)):
            longest = max((len(cell) for cell in cells[1:] if isinstance(cell, str)), default=0)
            sheet.set_column(column, column, min(max(longest + 2, 14), 90))
        sheet.freeze_panes(_HEADER_ROW + 1, 0)
    for number, each in enumerate(sheets, _HEADER_ROW + 1):
        book.worksheets()[0].write_url(number, 0, f"internal:'{each.name}'!A1", string=each.name)
    book.close()
    return file.getvalue()


def _write(sheet: Any, row: int, column: int, cell: Any, style: Any) -> None:
    """Write one cell by its type, so that Excel never takes text for a formula, link or number."""
    if isinstance(cell, bool):
        sheet.write_boolean(row, column, cell, style)
    elif isinstance(cell, int | float) and math.isfinite(cell):
        sheet.write_number(row, column, cell, style)
    elif cell is not None and cell == cell:
        text = str(cell).encode(errors="replace").decode()
        # The library would take text of this form for its own markup.
        is_like_markup = text.startswith("<r>") and text.endswith("</r>")
        sheet.write_string(row, column, f"{text} " if is_like_markup else text, style)
