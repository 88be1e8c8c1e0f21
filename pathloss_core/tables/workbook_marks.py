"""Finding hidden rows, and the merged cells of an ODS file, which calamine does not report."""

import io
import posixpath
import re
import struct
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from .limits import MOST_ROWS

_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
# In an XLS file: the record that begins a worksheet or a chart, and the one that describes a row.
_XLS_SHEET = re.compile(rb"\x09\x08\x10\x00\x00\x06\x10\x00")
_XLS_ROW = re.compile(rb"\x08\x02\x10\x00(..).{6}\x00\x00\x00\x00(.)\x01", re.DOTALL)
_XLS_HIDDEN = 0x20


@dataclass
class Marks:
    """A sheet's hidden rows and merged cells.

    Lines count from 1. A merged range is its first and last (row, column), counted from 0.
    """

    hidden_lines: list[int] = field(default_factory=list)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)


def marks_by_sheet(content: bytes, worksheets: list[str]) -> dict[str, Marks]:
    """Return each sheet's hidden rows and merged cells, by the sheet's name.

    `content` is the workbook's file, and `worksheets` has the names of its worksheets in order.
    """
    if not content.startswith(b"PK"):
        return dict(zip(worksheets, map(_of_xls, _XLS_SHEET.split(content)[1:]), strict=False))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        try:
            is_ods = "content.xml" in archive.namelist()
            return _of_ods(archive.read("content.xml")) if is_ods else _of_xlsx(archive)
        except (KeyError, ValueError, ElementTree.ParseError, expat.ExpatError):
            return {}  # XLSB, or a layout of parts that only the library understands


def _of_xls(records: bytes) -> Marks:
    rows = _XLS_ROW.findall(records)
    return Marks([1 + struct.unpack("<H", row)[0] for row, flags in rows if flags[0] & _XLS_HIDDEN])


def _of_xlsx(archive: zipfile.ZipFile) -> dict[str, Marks]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {each.get("Id"): posixpath.join("/xl", each.attrib["Target"]) for each in relations}
    found = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        (key,) = (value for name, value in sheet.items() if name.endswith("}id"))
        marks = found[sheet.attrib["name"]] = Marks()
        with archive.open(parts[key].lstrip("/")) as part:
            rest = b""
            while chunk := part.read(1 << 22):
                whole, _, rest = (rest + chunk).rpartition(b">")
                if b"hidden=" in whole:
                    marks.hidden_lines += map(int, _HIDDEN_ROW.findall(whole))
    return found


def _of_ods(content: bytes) -> dict[str, Marks]:
    found: dict[str, Marks] = {}
    marks, row, next_row, column = Marks(), 0, 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal marks, row, next_row, column
        if tag == "table:table":
            marks, next_row = found.setdefault(attributes["table:name"], Marks()), 0
        elif tag == "table:table-row":
            row, column = next_row, 0
            next_row += int(attributes.get("table:number-rows-repeated", 1))
            if attributes.get("table:visibility", "visible") != "visible":
                marks.hidden_lines += range(row + 1, min(next_row, MOST_ROWS) + 1)
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            if (spanned := int(attributes.get("table:number-rows-spanned", 1))) > 1:
                marks.merged.append(((row, column), (row + spanned - 1, column)))
            column += int(attributes.get("table:number-columns-repeated", 1))

    if b"table:visibility=" in content or b"number-rows-spanned=" in content:
        parser = expat.ParserCreate()
        parser.StartElementHandler = start
        parser.Parse(content, True)
    return found
