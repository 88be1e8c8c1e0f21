"""The page of a Word document: its size, its number, and the version of Word that lays it out."""

import re
from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import qn
from docx.shared import Mm

from .elements import element, style_ids

_A4_MM = {
    "page_width": 210,
    "page_height": 297,
    **dict.fromkeys(("top_margin", "right_margin", "bottom_margin", "left_margin"), 20),
    "header_distance": 10,
    "footer_distance": 10,
    "gutter": 0,
}
# The settings that follow w:compat in the schema.
_AFTER_COMPAT = (
    *("docVars", "rsids", "mathPr", "attachedSchema", "themeFontLang", "clrSchemeMapping"),
    *("doNotIncludeSubdocsInStats", "doNotAutoCompressPictures", "forceUpgrade", "captions"),
    *("readModeInkLockDown", "smartTagType", "schemaLibrary", "shapeDefaults"),
    *("doNotEmbedSmartTags", "decimalSymbol", "listSeparator", "docId", "chartTrackingRefBased"),
)
_WORD_2013 = (
    '<w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word"'
    ' w:val="15"/>'
)


def complete_pages(document: Any) -> None:
    """Fill in each page size and margin that a section lacks, from A4. Word needs them all."""
    for section in document.sections:
        for name, millimetres in _A4_MM.items():
            if getattr(section, name) is None:
                setattr(section, name, Mm(millimetres))


def leave_compatibility_mode(document: Any) -> None:
    """Mark the document as Word 2013 or later, so that it opens without that mode."""
    settings = document.settings.element
    if (compat := settings.find(qn("w:compat"))) is None:
        later = (i for i, each in enumerate(settings) if each.tag.split("}")[-1] in _AFTER_COMPAT)
        settings.insert(next(later, len(settings)), compat := element("<w:compat/>"))
    for old in settings.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        compat.remove(old)
    compat.append(element(_WORD_2013))


def number_pages(document: Any, text: str) -> None:
    """Add a footer with `text` and the page number, unless the template numbers the pages.

    A template may have other footers on the first page and on even pages, so each is checked.
    """
    section = document.sections[-1]
    kinds = [""]
    if section.different_first_page_header_footer:
        kinds.append("first_page_")
    if document.settings.odd_and_even_pages_header_footer:
        kinds.append("even_page_")
    for kind in kinds:
        if any(_has_page_field(document, kind + place) for place in ("header", "footer")):
            continue
        footer = getattr(section, f"{kind}footer")
        is_new = _shown(document, f"{kind}footer") is None
        if is_new:
            footer.is_linked_to_previous = False
            section.footer_distance = section.footer_distance or Mm(_A4_MM["footer_distance"])
        paragraph = footer.paragraphs[0] if is_new else footer.add_paragraph()
        paragraph._p.style = style_ids(document)["footer"]
        paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        shown = " ".join("".join(c if c.isprintable() else " " for c in text).split())
        paragraph.add_run(f"{shown}  ·  Page " if shown else "Page ")
        field = '<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
        paragraph._p.append(element(field))


def _shown(document: Any, name: str) -> Any:
    """Return the XML of the header or footer that the last section shows, or None.

    It may be inherited from an earlier section. Asking python-docx for a missing one would add it.
    """
    own = (getattr(section, name) for section in reversed(list(document.sections)))
    return next((each._element for each in own if not each.is_linked_to_previous), None)


def _has_page_field(document: Any, name: str) -> bool:
    if (part := _shown(document, name)) is None:
        return False
    # An instruction may be cut into several runs, between two marks of its field.
    pieces = (e.text or "|" for e in part.iter(qn("w:instrText"), qn("w:fldChar")))
    codes = [*"".join(pieces).split("|"), *part.xpath(".//w:fldSimple/@w:instr")]
    return any(re.match(r"\s*PAGE\b", code, re.IGNORECASE) for code in codes)
