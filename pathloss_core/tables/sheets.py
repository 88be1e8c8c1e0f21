"""The sheets of a file. A text file counts as one sheet without a name."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ..support.textfiles import require_file
from ..support.wording import listed
from . import limits
from .cells import Row
from .formats import refuse_other_formats
from .text_rows import TextRows
from .workbooks import is_workbook, workbook_sheets


class Sheet(NamedTuple):
    """One sheet of a workbook, or a text file.

    Attributes
    ----------
    name : str
        The sheet's name, or '' for a text file.
    hidden : bool
        Whether the workbook hides the sheet.
    rows : function
        Each call returns the numbered rows afresh, from the top.
    hidden_lines : sequence of int
        The rows that the workbook hides.
    text : TextRows or None
        For a text file, its encoding and delimiter.
    """

    name: str
    hidden: bool
    rows: Callable[[], Iterable[Row]]
    hidden_lines: Sequence[int] = ()
    text: TextRows | None = None

    @property
    def delimiter(self) -> str:
        """The text file's delimiter, or '' for a workbook."""
        return self.text.delimiter if self.text else ""


def sheets_in(
    path: Path, encoding: str | None = None, delimiter: str | None = None, only: str | None = None
) -> list[Sheet]:
    """Open a text file or a workbook, and refuse any other format by name.

    Parameters
    ----------
    path : Path
        The file. Its content, and not its suffix, tells text from a workbook.
    encoding, delimiter : str, optional
        For a text file. By default both are found from the file.
    only : str, optional
        The name of the one sheet to return. It then counts as visible.

    Returns
    -------
    list of Sheet
    """
    require_file(path)
    limits.check_size(path.stat().st_size)
    refuse_other_formats(path)
    if not is_workbook(path):
        if only is not None:
            raise ValueError("it is no workbook, and has no sheets")
        text = TextRows(path, encoding, delimiter)
        return [Sheet("", False, lambda: text, text=text)]
    sheets = [Sheet(*sheet) for sheet in workbook_sheets(path)]
    if only is None:
        return sheets
    if not (chosen := [sheet for sheet in sheets if sheet.name.casefold() == only.casefold()]):
        raise ValueError(f"it has no sheet {only!r}, only {listed(s.name for s in sheets)}")
    return [chosen[0]._replace(hidden=False)]
