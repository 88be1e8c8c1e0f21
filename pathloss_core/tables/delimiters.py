"""Finding what separates the columns of a text file."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from ..support.textfiles import is_number
from ..support.wording import listed
from .cells import count_numbers

SPACES = " "  # as a delimiter, it stands for any run of blanks
DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": SPACES}
_ROWS_COMPARED = 20
_SETTING = re.compile(r"\W*[^\W\d][^:=]*[^\d:=][:=]")  # a line such as 'Operator: A, B and C'


def delimiter_named(name: str) -> str:
    """Return the delimiter that a user gave by its name, such as 'tab', or as the character."""
    delimiter = DELIMITERS.get(name.casefold(), name.replace("\\t", "\t"))
    if delimiter not in DELIMITERS.values():
        raise ValueError(
            f"delimiter={name!r} is not allowed: it must be {listed(DELIMITERS, 'or')}"
        )
    return delimiter


def split_line(line: str, delimiter: str) -> list[str]:
    """Return the trimmed cells of one line, without the empty ones at its end."""
    if delimiter == SPACES:
        line = line.strip().replace("\t", " ")
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise ValueError(f"this is no table ({error})") from None
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def detect_delimiter(lines: Sequence[str]) -> str:
    """Choose the delimiter on which the header and the rows agree.

    A site's name or a list of neighbours may hold another delimiter in every row, but the header
    then lacks it. Without a header, the numbers that each delimiter cuts out decide.

    Parameters
    ----------
    lines : sequence of str
        The first few hundred lines of the file.

    Returns
    -------
    str
        One of the values of `DELIMITERS`.
    """
    rows = [line for line in lines if re.search(r"\d", line) and not _SETTING.match(line)]
    rows = rows[-max(3, len(rows) // 2) :]  # titles come first, so the later lines are the data
    likeliest = _likeliest_in(rows)
    rows = rows[-_ROWS_COMPARED:]
    numbers = {each: _numbers_per_row(rows, each) for each in (likeliest, *"\t;|,")}
    rivals = [
        each
        for each, count in numbers.items()
        if each != likeliest and (count > numbers[likeliest] or count >= 2)
    ]
    cut_rows = [split_line(row, likeliest) for row in rows]
    if not rivals or all(count_numbers(cells) == len(cells) > 1 for cells in cut_rows):
        return likeliest
    candidates = (likeliest, *rivals)
    titles = [
        line
        for line in lines
        if not any(is_number(cell) for each in candidates for cell in split_line(line, each))
    ]
    for delimiter in candidates:
        if _has_matching_header(titles, rows, delimiter):
            return delimiter
    return likeliest if numbers[likeliest] >= 2 else max(candidates, key=numbers.__getitem__)


def _likeliest_in(rows: Sequence[str]) -> str:
    """Return the delimiter that the rows suggest, without regard to the header.

    A comma is tried last, since it may be the decimal mark.
    """
    for delimiter in ";,":  # a tab after each of these only lines the cells up
        padded = (row.count("\t") == row.count(f"{delimiter}\t") > 0 for row in rows)
        if sum(padded) > len(rows) / 2:
            return delimiter
    for delimiter in "\t;|":
        if sum(len(split_line(row, delimiter)) > 1 for row in rows) > len(rows) / 2:
            return delimiter
    votes: Counter[str] = Counter({",": 0})
    for row in rows:
        by_blanks = row.split()
        # '1,5 120,3' is two numbers, but '1, 5' and '2012-09-01 10:00,5' have commas between cells.
        numeric = sum(map(is_number, by_blanks)) if not re.search(r",\s|\s,", row) else 0
        blanks = len(by_blanks) > 1 and ("," not in row or numeric >= max(2, len(by_blanks) / 2))
        votes[SPACES if blanks else ","] += 1
    return votes.most_common(1)[0][0]


def _numbers_per_row(rows: Sequence[str], delimiter: str) -> float:
    return sum(count_numbers(split_line(row, delimiter)) for row in rows) / max(len(rows), 1)


def _has_matching_header(titles: Sequence[str], rows: Sequence[str], delimiter: str) -> bool:
    """Return whether a header agrees with the rows when both are cut at this delimiter.

    `titles` are the lines without numbers. One of them must have as many cells as most rows have.
    """
    headers = [line for line in titles if len(split_line(line, delimiter)) > 1]
    # A row may end in empty cells, and a quoted cell may hold the delimiter, so count both ways.
    for width_of in (lambda line: len(split_line(line, delimiter)), lambda s: s.count(delimiter)):
        ((usual_width, _),) = Counter(map(width_of, rows)).most_common(1)
        if usual_width in map(width_of, headers):
            return True
    return False
