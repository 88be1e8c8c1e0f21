"""Putting a report into a user's Word template, which gives the styles, headers and cover sheet."""

import copy
import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.exceptions import OpcError
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml.ns import qn

from ...support.textfiles import require_file
from ...support.wording import listed, suggestion
from ..cover import COVER_FIELDS
from .cleaning import keep_only_the_look
from .elements import elements, headers_and_footers, holds, remove, style_ids, text_of

_PLACEHOLDER = re.compile(r"\{\{\s*([^{}]+?)\s*\}\}")
_FIELDS = (*COVER_FIELDS, "title", "subtitle")
_DOTX = b"application/vnd.openxmlformats-officedocument.wordprocessingml.template.main+xml"
_STYLE_USES = ("w:pStyle", "w:rStyle", "w:tblStyle", "w:basedOn", "w:next", "w:link")


class Template:
    """A Word file that has been reduced to its look and its cover sheet."""

    def __init__(self, path: Path, warn: Callable[[str], None]) -> None:
        require_file(path)
        self._name, self._warn = path.name, warn
        try:
            document = docx.Document(io.BytesIO(_as_document(path.read_bytes())))
        except (OpcError, zipfile.BadZipFile, KeyError, ValueError, SyntaxError, AttributeError):
            raise ValueError(f"{path.name} is not a Word document: save it as .docx") from None
        _cut_to_cover(document)
        keep_only_the_look(document)
        document.save(cleaned := io.BytesIO())
        self._content = cleaned.getvalue()
        # The fields that the template's own cover sheet shows.
        self.on_cover = _names_in(document.element.body) & set(_FIELDS)
        everywhere = (document.element.body, *headers_and_footers(document))
        for name in sorted(set().union(*map(_names_in, everywhere)) - set(_FIELDS)):
            hint = suggestion(name, _FIELDS) or f" The placeholders are {listed(_FIELDS)}."
            warn(f"{path.name}: {{{{{name}}}}} is no placeholder, and is left as typed.{hint}")

    def around(self, draft: Any, fields: Mapping[str, str]) -> tuple[Any, list[Any]]:
        """Return a copy of the template with the draft in it, and the draft's own blocks."""
        document = docx.Document(io.BytesIO(self._content))
        cover = list(document.element.body)[:-1]
        for root in (document.element.body, *headers_and_footers(document)):
            for paragraph in root.iter(qn("w:p")):
                _fill(paragraph, lambda name: self._value(name, fields))
        report = list(draft.element.body)[:-1]
        _take_styles(draft, document)
        _take_lists(draft, document)
        _take_pictures_and_links(draft, document)
        for each in report:
            document.element.body.sectPr.addprevious(each)
        if cover and not _ends_section(cover[-1]):
            report[0].get_or_add_pPr().pageBreakBefore_val = True
        return document, report

    def _value(self, name: str, fields: Mapping[str, str]) -> str:
        if name not in fields and name != "subject":
            self._warn(
                f"{self._name}: {{{{{name}}}}} is left blank, as no study file's cover gives it"
            )
        return fields.get(name, fields["title"] if name == "subject" else "")


def _as_document(content: bytes) -> bytes:
    """Turn a .dotx file into a .docx file, from which it differs only in one content type."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            if name == "[Content_Types].xml":
                part = part.replace(_DOTX, CONTENT_TYPE.WML_DOCUMENT_MAIN.encode())
            target.writestr(name, part)
    return result.getvalue()


def _own_texts(paragraph: Any) -> list[Any]:
    """Return a paragraph's text elements, without those of a text box that is anchored in it."""
    return [t for t in paragraph.iter(qn("w:t")) if next(t.iterancestors(qn("w:p"))) is paragraph]


def _placeholders(paragraph: Any) -> Iterator[tuple[str, int, int]]:
    for found in _PLACEHOLDER.finditer("".join(t.text or "" for t in _own_texts(paragraph))):
        name = "_".join(found[1].casefold().split())
        yield name if name in _FIELDS else found[1], *found.span()


def _names_in(root: Any) -> set[str]:
    return {name for each in root.iter(qn("w:p")) for name, _, _ in _placeholders(each)}


def _fill(paragraph: Any, value_of: Callable[[str], str]) -> None:
    """Replace the placeholders. One that is split over several runs keeps the first's format."""
    for name, start, end in reversed([p for p in _placeholders(paragraph) if p[0] in _FIELDS]):
        value = re.sub("[\0-\b\v-\x1f\ud800-\udfff\ufffe\uffff]", " ", value_of(name)).strip()
        offset = 0
        for piece in _own_texts(paragraph):
            old = piece.text or ""
            first, last, offset = start - offset, end - offset, offset + len(old)
            if first >= len(old) or last <= 0:
                continue
            new = old[: max(first, 0)] + (value if first >= 0 else "") + old[last:]
            piece.text, *lines = new.split("\n")
            piece.set(qn("xml:space"), "preserve")
            for line in reversed(lines):
                line_break, text = elements('<w:br/><w:t xml:space="preserve"/>')
                text.text = line
                piece.addnext(text)
                piece.addnext(line_break)


def _ends_section(block: Any) -> bool:
    return holds(block, "w:sectPr")


def _cut_to_cover(document: Any) -> None:
    """Keep the body up to the end of the last section that has a placeholder."""
    body = document.element.body
    last_section = body.get_or_add_sectPr()
    blocks = [block for block in body if block is not last_section]
    end = max((i + 1 for i, block in enumerate(blocks) if _names_in(block)), default=0)
    while 0 < end < len(blocks) and not _ends_section(blocks[end - 1]):
        end += 1
    while end and _is_blank(blocks[end - 1]):
        end -= 1

    # A section without a header of its own shows that of the section before it.
    for section in reversed([s for block in blocks[end:] for s in block.iter(qn("w:sectPr"))]):
        for link in section.xpath("w:headerReference | w:footerReference"):
            if not any(e.tag == link.tag and e.type_ == link.type_ for e in last_section):
                last_section.insert(0, link)
    for block in blocks[end:]:
        body.remove(block)


def _is_blank(block: Any) -> bool:
    shown = ("w:drawing", "w:pict", "w:object", "w:sectPr", "w:pBdr", "w:fldChar")
    return block.tag == qn("w:p") and not text_of(block).strip() and not holds(block, *shown)


def _take_styles(draft: Any, document: Any) -> None:
    """Give the draft the template's styles of the same name and type, and add the others."""
    our_types = {style.name_val.casefold(): style.type for style in draft.styles.element.style_lst}
    for style in document.styles.element.style_lst:
        # A style that names no type is a paragraph style. Word allows each name only once.
        kind = style.type or WD_STYLE_TYPE.PARAGRAPH
        if our_types.get((style.name_val or "").casefold(), kind) != kind:
            style.name_val += " (template)"
    theirs, taken = style_ids(document), {s.styleId for s in document.styles.element.style_lst}
    renamed, added = {}, []
    for style in draft.styles.element.style_lst:
        old = style.styleId
        if (name := style.name_val.casefold()) not in theirs:
            added.append(copy.deepcopy(style))
            added[-1].styleId = theirs[name] = f"{old}Report" if old in taken else old
            added[-1].attrib.pop(qn("w:default"), None)
            remove(added[-1], "w:link")
            if old != "VerbatimChar":  # all but code takes the template's font
                remove(added[-1], "w:rFonts")
        renamed[old] = theirs[name]
    for root in (draft.element.body, *added):
        for use in root.iter(*map(qn, _STYLE_USES)):
            use.set(qn("w:val"), renamed.get(use.get(qn("w:val")), use.get(qn("w:val"))))
    document.styles.element.extend(added)


def _take_lists(draft: Any, document: Any) -> None:
    """Copy the draft's list definitions into the template, under numbers that are free there."""
    ours = draft.part.numbering_part
    if not any(each.reltype == RELATIONSHIP_TYPE.NUMBERING for each in document.part.rels.values()):
        document.part.relate_to(ours, RELATIONSHIP_TYPE.NUMBERING)
        return
    theirs = document.part.numbering_part.element
    shift = max(map(int, theirs.xpath("*/@w:abstractNumId | */@w:numId")), default=0)
    uses = [*draft.element.iter(qn("w:numId")), *ours.element.iter(qn("w:abstractNumId"))]
    for each in (*uses, *ours.element):
        each.attrib.update({key: str(int(value) + shift) for key, value in each.attrib.items()})
    remove(ours.element, "w:nsid")  # Word merges lists that share one
    # The schema has all definitions before all their instances.
    place = len(theirs.xpath("w:numPicBullet | w:abstractNum"))
    theirs[place:place] = list(ours.element)


def _take_pictures_and_links(draft: Any, document: Any) -> None:
    """Register the draft's pictures and links in the template's document."""
    for use in draft.element.xpath("//@r:embed | //w:hyperlink/@r:id"):
        link = draft.part.rels[str(use)]
        if link.is_external:
            new = document.part.relate_to(link.target_ref, link.reltype, is_external=True)
        else:
            picture: Part = link.target_part
            name = f"/word/media/report-{use}.{picture.partname.ext}"
            taken = {
                part.partname for part in document.part.package.iter_parts() if part is not picture
            }
            while name in taken:
                name = name.replace("/report-", "/report-0")
            picture.partname = PackURI(name)
            new = document.part.relate_to(picture, link.reltype)
        use.getparent().set(use.attrname, new)
