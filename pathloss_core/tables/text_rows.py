"""The rows of a text file, each with its line number."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from ..support.textfiles import detect_encoding, is_number
from .cells import Row
from .delimiters import SPACES, delimiter_named, detect_delimiter, split_line

_SAMPLE_LINES = 400
_LONGEST_LINE, _CHARACTERS_AT_ONCE = 1_000_000, 65_536
_WIDE_GAP = re.compile(r"\S+(?: \S+)*")  # a cell of an aligned table may hold single blanks
_TWO_WORDS = re.compile(r"[^\W\d] \w")
_UNIT_OR_WORD = re.compile(r"\S+(?: (?i:loss|gain|height|level|strength)\b)*(?: [(\[]\S+[)\]])?")


class TextRows:
    """The numbered rows of a delimited or aligned text file, read anew on each iteration.

    Parameters
    ----------
    path : Path
        The file.
    encoding, delimiter : str, optional
        By default both are found from the file. They are kept as attributes.

    Attributes
    ----------
    ends_abruptly : bool
        Whether the last line lacks a line end. It is known once all rows have been read.
    """

    def __init__(
        self, path: Path, encoding: str | None = None, delimiter: str | None = None
    ) -> None:
        self._path = path
        self.encoding = encoding or detect_encoding(path)
        with self._open() as file:
            sample = list(itertools.islice(self._lines(file), _SAMPLE_LINES))
        self.delimiter = delimiter_named(delimiter) if delimiter else detect_delimiter(sample)
        self.ends_abruptly = False

    def _open(self) -> TextIO:
        try:
            return self._path.open(encoding=self.encoding, errors="replace")
        except LookupError:
            raise ValueError(f"there is no encoding {self.encoding}") from None

    def _lines(self, file: TextIO) -> Iterator[str]:
        return itertools.chain.from_iterable(map(io.StringIO, self._blocks(file)))

    def _blocks(self, file: TextIO) -> Iterator[str]:
        """Yield the text in blocks of whole lines, which is faster than line by line."""
        while text := file.read(_CHARACTERS_AT_ONCE):
            rest = file.readline(_LONGEST_LINE)
            if len(rest) == _LONGEST_LINE:
                raise ValueError("this is no table: a line has over a million characters")
            # Joined files have byte-order marks inside, and old ones end with a control character.
            text = (text + rest).replace("\ufeff", "").rstrip("\x1a\x00")
            self.ends_abruptly = not text.endswith("\n")
            yield text

    def __iter__(self) -> Iterator[Row]:
        with self._open() as file:
            lines = self._lines(file)
            yield from _aligned(lines) if self.delimiter == SPACES else self._delimited(lines)

    def _delimited(self, lines: Iterator[str]) -> Iterator[Row]:
        """Split the lines at the delimiter, and raise if a stray quote swallows rows of data."""
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
        line, width = 1, 1
        try:
            for cells in reader:
                if reader.line_num > line:  # a quoted cell with line breaks, or a stray quote
                    swallowed = [part for cell in cells for part in cell.split("\n")[1:]]
                    if any(
                        re.search(r"\d", p) and p.count(self.delimiter) >= max(1, width - 1)
                        for p in swallowed
                    ):
                        raise csv.Error
                yield line, cells
                line, width = reader.line_num + 1, len(cells)
        except csv.Error:
            raise ValueError(f"line {line} opens a quotation mark that it does not close") from None


def _aligned(lines: Iterator[str]) -> Iterator[Row]:
    """Split the lines of a table whose columns are separated by blanks.

    If a row has more or fewer words than there are headings, its cells are placed by the headings
    above them.
    """
    headings: list[re.Match[str]] = []
    in_data = False
    for number, line in enumerate(lines, start=1):
        line = line.rstrip().expandtabs()
        cells = split_line(line, SPACES) if '"' in line else line.split()
        if in_data or (sum(map(is_number, cells)) >= 2 and not re.search("[:=] ", line)):
            in_data = True
            plain = len(cells) == len(headings) and not _TWO_WORDS.search(line)
            yield number, cells if plain else _cells_under(headings, line) or cells
            continue
        text = re.sub(r"^\s*[#%]", lambda mark: " " * len(mark[0]), line)
        found = list((_WIDE_GAP if "  " in text.strip() else _UNIT_OR_WORD).finditer(text))
        if '"' in text:
            found = list(re.finditer(r'"[^"]*"|\S+', text))
        if len(found) >= max(2, len(headings)) or re.search("(?i)dist|loss|lat", text):
            headings = found
        yield (
            number,
            [text.strip()] if re.search("[:=]", text) else [m[0].strip('"') for m in found],
        )


def _cells_under(headings: list[re.Match[str]], line: str) -> list[str]:
    """Put each cell under the heading that it overlaps. Return [] if that is not clear-cut."""
    cells = [""] * len(headings)
    for cell in _WIDE_GAP.finditer(line):
        above = [
            i for i, h in enumerate(headings) if h.start() < cell.end() and cell.start() < h.end()
        ]
        if len(above) != 1 or cells[above[0]]:
            return []
        cells[above[0]] = cell[0]
    return cells
