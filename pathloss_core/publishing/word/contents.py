"""The table of contents, as a TOC field. Only Word knows its pages, so they are estimated here."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from docx.oxml.ns import qn

from .elements import (
    EMU_PER_POINT,
    FIELD_END,
    TWIPS_PER_POINT,
    elements,
    field,
    field_start,
    holds,
    run,
    style_ids,
    text_area_pt,
    text_of,
)
from .styles import inherited

_LONGEST_WITHOUT_CONTENTS = 6  # pages
_MOST_ENTRIES = 44  # beyond which subsections are left out
# The mean width of a character and the height of a line in Arial, as shares of the font size.
_CHARACTER_WIDTH, _LINE_HEIGHT = 0.475, 1.15
_KEEP_WITH_NEXT = "<w:keepNext/>"  # so that no page break divides the contents
_ESTIMATED = (
    "These page numbers are estimates. Right-click here and choose Update Field for Word's own."
)


class Entry(NamedTuple):
    """A heading that the table of contents may list."""

    paragraph: Any
    level: int
    text: str


def add_contents(document: Any, place: Any, headings: Sequence[Entry]) -> None:
    """In a long document, put the contents at `place`, which is removed in any case."""
    estimator = _PageEstimator(document)
    depth = 2 if len(headings) <= _MOST_ENTRIES else 1
    entries = [each for each in headings if each.level <= depth]
    if entries and max(estimator.pages().values()) > _LONGEST_WITHOUT_CONTENTS:
        for number, entry in enumerate(entries):
            start, end = elements(
                f'<w:bookmarkStart w:id="{200_000 + number}" w:name="{_bookmark(number)}"/>'
                f'<w:bookmarkEnd w:id="{200_000 + number}"/>'
            )
            entry.paragraph.pPr.addnext(start)
            entry.paragraph.append(end)
        block = _contents(document, entries, depth)
        for paragraph in block:
            place.addprevious(paragraph)
        pages = estimator.pages()
        # LibreOffice does not keep the heading with the field, so start its page by a break.
        first_on_its_page = next(each for each in pages if pages[each] == pages[block[0]])
        if first_on_its_page is block[0]:
            block[0].pPr.pageBreakBefore_val = True
        for paragraph, entry in zip(block[1:], entries, strict=False):
            [*paragraph.iter(qn("w:t"))][-1].text = str(pages[entry.paragraph])
    place.getparent().remove(place)


def _bookmark(number: int) -> str:
    return f"_Toc9{number:08d}"


def _contents(document: Any, entries: Sequence[Entry], depth: int) -> list[Any]:
    """Return the paragraphs of the table of contents, with 0 for every page number."""
    styles, edge = style_ids(document), round(text_area_pt(document)[0] * TWIPS_PER_POINT)
    # A template's own tab stops or right indent would displace the page numbers, or hide them.
    path = "w:style[starts-with(w:name/@w:val, 'toc ')]//w:tab/@w:pos"
    stops = set(map(_number, document.styles.element.xpath(path))) - {edge}
    cleared = "".join(f'<w:tab w:val="clear" w:pos="{stop:.0f}"/>' for stop in sorted(stops))
    tab = (
        f'<w:tabs>{cleared}<w:tab w:val="right" w:leader="dot" w:pos="{edge}"/></w:tabs>'
        '<w:ind w:right="0"/>'
    )

    def paragraph(style: str, content: str, properties: str = "") -> str:
        return f'<w:p><w:pPr><w:pStyle w:val="{styles[style]}"/>{properties}</w:pPr>{content}</w:p>'

    lines = [paragraph("toc heading", run("Contents"), _KEEP_WITH_NEXT)]
    for number, entry in enumerate(entries):
        page = field(f"PAGEREF {_bookmark(number)} \\h", 0)
        text = f"{run(entry.text)}<w:r><w:tab/></w:r>{page}"
        link = f'<w:hyperlink w:anchor="{_bookmark(number)}">{text}</w:hyperlink>'
        start = "" if number else field_start(f'TOC \\o "1-{depth}" \\h \\z')
        lines.append(paragraph(f"toc {entry.level}", start + link, _KEEP_WITH_NEXT + tab))
    # The note is part of the field's value, so it goes when the field is updated.
    return elements("".join([*lines, paragraph("table note", run(_ESTIMATED) + FIELD_END)]))


class _PageEstimator:
    """Estimates where Word will break the pages, from the sizes of the type and the pictures."""

    def __init__(self, document: Any) -> None:
        self._body = document.element.body
        self._width_pt, self._height_pt = text_area_pt(document)
        self._half_points = inherited(document, "w:rPr/w:sz/@w:val")
        self._before = inherited(document, "w:pPr/w:spacing/@w:before")
        self._after = inherited(document, "w:pPr/w:spacing/@w:after")
        self._kept = inherited(document, "w:pPr/w:keepNext")
        self._measured: dict[Any, list[tuple[Any, float, bool]]] = {}

    def pages(self) -> dict[Any, int]:
        """Return the estimated page of each paragraph and each row of a table."""
        pages, page, used_pt = dict[Any, int](), 1, 0.0
        group, group_pt = list[Any](), 0.0
        for block, height_pt, with_next in self._blocks():
            if block.xpath("w:pPr/w:pageBreakBefore") and used_pt:
                page, used_pt = page + 1, 0.0
            group, group_pt = [*group, block], group_pt + height_pt
            if with_next:
                continue
            used_pt += group_pt
            if used_pt > self._height_pt:
                can_split = len(group) == 1 and block.tag == qn("w:p")
                page, used_pt = page + 1, used_pt - self._height_pt if can_split else group_pt
            pages |= dict.fromkeys(group, page)
            group, group_pt = [], 0.0
            if block.xpath("w:pPr/w:sectPr | w:r/w:br[@w:type='page']"):
                page, used_pt = page + 1, 0.0
        return pages | dict.fromkeys(group, page)

    def _blocks(self) -> Iterator[tuple[Any, float, bool]]:
        for block in self._body:
            if block not in self._measured:
                self._measured[block] = list(self._measure(block))
            yield from self._measured[block]

    def _measure(self, block: Any) -> Iterator[tuple[Any, float, bool]]:
        """Yield a paragraph or each row of a table, with its height in points.

        The third value says whether it must stay on the same page as what follows.
        """
        if block.tag == qn("w:p"):
            with_next = block.style in self._kept or holds(block, "w:keepNext")
            yield block, self._paragraph_pt(block, block.style, self._width_pt), with_next
        elif block.tag == qn("w:tbl"):
            grid = list(map(_number, block.xpath("w:tblGrid/w:gridCol/@w:w")))
            widths_pt = [max(10, self._width_pt * each / (sum(grid) or 1) - 7) for each in grid]
            style = next((each.style for each in block.iter(qn("w:p"))), "")
            for row in block.tr_lst:
                cells = zip(row.tc_lst, widths_pt, strict=False)
                heights = (sum(self._paragraph_pt(p, style, w) for p in c.p_lst) for c, w in cells)
                yield row, max(heights, default=0) + 0.5, holds(row, "w:keepNext")

    def _paragraph_pt(self, paragraph: Any, style: str, width_pt: float) -> float:
        size_pt = _number(self._half_points.get(style, "20")) / 2
        twips = _number(self._before.get(style, "0")) + _number(self._after.get(style, "0"))
        length_pt = len(text_of(paragraph)) * size_pt * _CHARACTER_WIDTH
        lines: float = max(math.ceil(length_pt / width_pt), 1)
        if holds(paragraph, "wp:inline", "m:oMathPara", "w:br"):
            if pictures := paragraph.xpath(".//wp:inline/wp:extent/@cy"):
                return max(map(int, pictures)) / EMU_PER_POINT + twips / TWIPS_PER_POINT
            if holds(paragraph, "m:oMathPara"):
                lines = 1.2 + len(paragraph.xpath("(.//m:f)[1] | .//m:mr[position() > 1]")) * 1.2
            lines = max(lines, 1 + len(paragraph.xpath("w:r/w:br")))
        return lines * size_pt * _LINE_HEIGHT + twips / TWIPS_PER_POINT


def _number(text: str) -> float:
    return float(text) if text.isdecimal() else 0
