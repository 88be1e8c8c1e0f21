"""The rows of an XLSX, XLS or ODS workbook."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from .limits import MOST_CELLS, check_size

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_DAMAGED = "it is a truncated, damaged or password-protected workbook, or no workbook at all"


def is_workbook(path: Path) -> bool:
    """By its first bytes: many an instrument's '.xls' is plain text."""
    with path.open("rb") as file:
        return file.read(4) in (_ZIP, _OLD_EXCEL)


def workbook_sheets(path: Path) -> Iterator[tuple[str, bool, Any]]:
    """Each sheet's name, whether it is hidden, and a function that gives its numbered rows."""
    content = path.read_bytes()
    if content.startswith(_ZIP):
        _check_unpacked(content)
    workbook = _calamine(CalamineWorkbook.from_filelike, io.BytesIO(content))
    for sheet in workbook.sheets_metadata:

        def rows(name: str = sheet.name) -> Iterator[tuple[int, list[Any]]]:
            cells = _calamine(workbook.get_sheet_by_name, name)
            return enumerate(cells.iter_rows() if cells.height else (), start=1)

        yield sheet.name, sheet.visible != SheetVisibleEnum.Visible, rows


def _calamine(function: Any, argument: Any) -> Any:
    try:
        return function(argument)
    except BaseException as error:
        # A panic in the Rust reader is no Exception, and its class cannot be imported.
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
            raise ValueError(_DAMAGED) from None
        raise


def _check_unpacked(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()), "unpacked, ")
            for name in (name for name in archive.namelist() if "worksheets/" in name):
                _check_extent(archive, name)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise ValueError(_DAMAGED) from None


def _check_extent(archive: zipfile.ZipFile, name: str) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell far away can exhaust the memory."""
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
