"""A table whose columns are the models' keywords, headed as in a file of measurements."""

from pathlib import Path

from ...tables import read_table
from .names import read_name

LINK_KEYWORDS = ("distance_m", "frequency_mhz", "tx_height_m", "rx_height_m", "loss_db")


def keyword_for(heading: str) -> str:
    """Return the keyword that a heading such as 'PL (dB)' or 'hb (m)' stands for, or ''."""
    name = read_name(heading)
    return "" if name.doubtful else name.role


def read_keyword_table(path: Path, *needed: str) -> tuple[list[str], dict[int, dict[str, str]]]:
    """Read a table with `tables.read_table`, accepting the usual headings of a radio link.

    Parameters
    ----------
    path : Path
        A text file or a workbook.
    *needed : str
        The keywords that must have a column.

    Returns
    -------
    names : list of str
        The columns' names. A heading such as `d (km)` has become `distance_m`.
    rows : dict
        For each line number, the row's cells by name, converted to the names' units.
    """
    table = read_table(path, needed, optional=LINK_KEYWORDS, synonym=keyword_for)
    return table.names, table.rows
