"""Text files and workbooks as named columns, however they were saved.

This package finds a file's encoding, delimiter, header row, decimal mark and units. It knows
nothing of what the columns mean. `read_table` does all of it in one call. A reader of very large
files, or of a special layout, uses the steps: `sheets.sheets_in`, `header.find_header` and
`numbers.NumberColumn`.
"""

from .table import Table, read_table

__all__ = ["Table", "read_table"]
