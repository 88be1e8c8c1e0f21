"""The rows of an XLSX, XLS or ODS workbook."""

import functools
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .cells import Row
from .limits import MOST_CELLS, check_size
from .workbook_marks import Marks, marks_by_sheet

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_DAMAGED = "it is a truncated, damaged or password-protected workbook, or no workbook at all"


def is_workbook(path: Path) -> bool:
    """Return whether a file begins as a workbook does. Many instruments name text '.xls'."""
    with path.open("rb") as file:
        return file.read(4) in (_ZIP, _OLD_EXCEL)


def workbook_sheets(path: Path) -> Iterator[tuple[str, bool, Any, list[int]]]:
    """Yield the fields of a `Sheet` for each sheet of a workbook.

    They are its name, whether it is hidden, a function that returns its rows, and its hidden rows.
    """
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    content = path.read_bytes()
    if content.startswith(_ZIP):
        _check_unpacked(content)
    workbook = _calamine(CalamineWorkbook.from_filelike, io.BytesIO(content))
    sheets = workbook.sheets_metadata
    marks = marks_by_sheet(content, [s.name for s in sheets if s.typ == SheetTypeEnum.WorkSheet])
    load = functools.cache(lambda name: _calamine(workbook.get_sheet_by_name, name))
    for sheet in sheets:
        its_marks = marks.get(sheet.name, Marks())

        def rows(name: str = sheet.name, its_marks: Marks = its_marks) -> Iterator[Row]:
            return _rows(load(name), its_marks)

        yield sheet.name, sheet.visible != SheetVisibleEnum.Visible, rows, its_marks.hidden_lines


def _rows(sheet: Any, marks: Marks) -> Iterator[Row]:
    """Yield the rows from column A on, as a CSV export would, with merged cells filled down."""
    if not sheet.height:
        return
    margin, width = [""] * sheet.start[1], sheet.end[1] + 1
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or marks.merged:
        merged.setdefault(top, []).append((column, bottom))
    running: list[tuple[int, int, Any]] = []  # the column, last row and value of each open merge
    for row, loaded in enumerate(sheet.iter_rows()):
        cells = margin + loaded if len(loaded) < width else loaded
        if running or row in merged:
            running = [each for each in running if each[1] >= row]
            if any(cell != "" for cell in cells):
                for column, _, value in running:
                    cells[column] = value
            running += [(c, last, cells[c]) for c, last in merged.get(row, ()) if c < len(cells)]
        yield row + 1, cells


def _calamine(function: Any, argument: Any) -> Any:
    """Call a function of the workbook library, and turn its failure into a ValueError."""
    from python_calamine import CalamineError

    try:
        return function(argument)
    except BaseException as error:
        # A panic in the Rust reader is no Exception, and its class cannot be imported.
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
            raise ValueError(_DAMAGED) from None
        raise


def _check_unpacked(content: bytes) -> None:
    """Raise a ValueError if a zipped workbook is damaged, or too large when unpacked."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()), "unpacked, ")
            for name in (name for name in archive.namelist() if "worksheets/" in name):
                _check_extent(archive, name)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise ValueError(_DAMAGED) from None


def _check_extent(archive: zipfile.ZipFile, name: str) -> None:
    """Raise a ValueError if a sheet spans too many cells.

    A sheet is loaded as a full rectangle, so one stray cell far away can exhaust the memory.
    """
    last_row, letters = 0, {b"A"}
    with archive.open(name) as sheet:
        while chunk := sheet.read(1 << 22):
            if cells := _FILLED_CELL.findall(chunk):
                last_row = max(last_row, int(cells[-1][1]))
                letters.update(column for column, _ in cells)
    columns, last = max((sum(26**i * (c - 64) for i, c in enumerate(w[::-1])), w) for w in letters)
    if columns * last_row > MOST_CELLS:
        raise ValueError(
            f"a sheet reaches to column {last.decode()} and row {last_row:,}, and the limit is "
            f"{MOST_CELLS:,} cells: remove any stray cells"
        )
