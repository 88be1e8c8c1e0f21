"""Word documents: their fields, their schema, and templates. Word itself was not tried."""

import io
import re
import zipfile

import docx
import pytest
from docx.enum.section import WD_SECTION
from docx.enum.style import WD_STYLE_TYPE
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Twips
from exports import FILLER, Exporter, whole_report
from helpers import docx_part, visible_text
from PIL import Image

COVER = {"document_number": "PT1(26)007", "subject": "A & <B>", "summary": "One.\nTwo."}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return Exporter(tmp_path_factory.mktemp("word"))(*whole_report(6), form="docx")


def fields(path):
    """Each simple field's instruction and value."""
    pattern = r"<w:instrText[^>]*> ([^<]*) </w:instrText>.*?<w:t[ >][^<]*?>?([^<>]*)</w:t>"
    return re.findall(pattern, docx_part(path))


def bookmarked(path, name):
    start = f'w:name="{name}"/>'
    return re.sub(
        "<w:instrText.*?</w:instrText>|<[^>]+>",
        "",
        docx_part(path).split(start)[1].split("<w:bookmarkEnd")[0],
    )


def test_it_is_native_word(path):
    document = docx.Document(path)
    used = {paragraph.style.name for paragraph in document.paragraphs}
    assert {"Title", "Heading 1", "Heading 2", "Image Caption", "Table Caption"} <= used
    assert document.tables[0].cell(0, 0).text == "Site"
    assert "<m:oMath" in docx_part(path)
    assert 'w:instr="PAGE"' in document.sections[0].footer._element.xml
    (shape,), (picture,) = document.inline_shapes, document.part.package.image_parts
    assert shape.width.inches == pytest.approx(6.5, abs=0.01)
    assert picture.image.px_width / shape.width.inches > 280


def test_the_sentence_before_a_table_stays_with_it(path):
    paragraphs = docx.Document(path).paragraphs
    captions = [i for i, each in enumerate(paragraphs) if each.style.name == "Table Caption"]
    assert paragraphs[captions[0] - 1].paragraph_format.keep_with_next


def test_captions_and_references_are_fields_with_their_values(path):
    numbers = [(code.split()[1], value) for code, value in fields(path) if code.startswith("SEQ")]
    assert numbers == [
        ("Figure", "1"),
        ("Table", "1"),
        ("Reference", "1"),
        ("Table", "2"),
        ("Table", "3"),
    ]
    cited = [(code.split()[1], value) for code, value in fields(path) if code.startswith("REF")]
    assert [value for _, value in cited] == ["[1]", "[1]", "Figure 1", "Table 1", "Table 2"]
    for name, value in cited:
        assert bookmarked(path, name) == value


def test_a_long_report_has_a_filled_table_of_contents(path, export):
    assert any(code.startswith('TOC \\o "1-2"') for code, _ in fields(path))
    entries = [(c.split()[1], int(page)) for c, page in fields(path) if c.startswith("PAGEREF")]
    pages = {bookmarked(path, name): page for name, page in entries}
    assert list(pages) == [
        *("Question", "Findings", "Method", "Data", "Results", "References"),
        *("Annex A. Models", "Annex B. Provenance"),
    ]
    assert pages["Question"] == 1
    listing = [p for p in docx.Document(path).paragraphs if p.style.name.lower().startswith("toc")]
    assert {p.paragraph_format.keep_with_next for p in listing} == {True}
    assert 5 < pages["References"] < pages["Annex A. Models"]
    assert "These page numbers are estimates" in visible_text(path)
    xml = docx_part(path)
    assert xml.count('fldCharType="begin"') == xml.count('fldCharType="end"')
    assert "TOC" not in docx_part(export(*whole_report(), form="docx"))


def test_contents_that_do_not_fit_below_the_findings_start_a_new_page(export):
    def starts_a_page(*cells):
        paragraphs = docx.Document(export(*cells, form="docx")).paragraphs
        heading = next(each for each in paragraphs if each.text == "Contents")
        return bool(heading.paragraph_format.page_break_before)

    sections = [f"## Part {number}\n\n" + f"{FILLER}\n\n" * 3 for number in range(30)]
    assert not starts_a_page("## Question\n\nWhy?", *sections)
    assert starts_a_page("## Question\n\n" + f"{FILLER}\n\n" * 5, *sections)


def test_word_numbers_the_sections_but_not_the_annexes(path):
    headings = {p.text: p for p in docx.Document(path).paragraphs if p.style.name == "Heading 1"}
    assert headings["Method"].style.element.pPr.numPr.numId.val > 0
    assert headings["Annex A. Models"]._p.pPr.numPr.numId.val == 0
    assert headings["Annex A. Models"].paragraph_format.page_break_before


def assert_sound(path):
    """What the schema and the package format require, of the things that we touch."""
    archive, document = zipfile.ZipFile(path), docx.Document(path)
    assert len(set(archive.namelist())) == len(archive.namelist())
    defined = {style.style_id for style in document.styles}
    for name in archive.namelist():
        if re.fullmatch(r"word/(document|header\d*|footer\d*)\.xml", name):
            xml = archive.read(name).decode()
            assert set(re.findall(r'<w:(?:p|r|tbl)Style w:val="([^"]+)', xml)) <= defined
            assert not re.search("<contents|<new-page", xml)
    assert set(document.element.xpath("//@r:id | //@r:embed")) <= set(document.part.rels)
    for margins in document.element.xpath("//w:pgMar"):
        assert len(margins.attrib) == 7
    for identifiers in ("//w:bookmarkStart/@w:id", "//wp:docPr/@id"):
        assert len(set(found := document.element.xpath(identifiers))) == len(found)
    lists = document.part.numbering_part.element
    assert len(set(numbers := lists.xpath("w:num/@w:numId"))) == len(numbers)
    assert set(document.element.xpath("//w:numId/@w:val")) <= {"0", *numbers}
    assert not lists.xpath("w:num/following-sibling::w:abstractNum")
    mode = "w:compat/w:compatSetting[@w:name='compatibilityMode']/@w:val"
    assert document.settings.element.xpath(mode) == ["15"]


def test_the_document_keeps_to_the_schema(path, export):
    assert_sound(path)
    assert not any("header" in name for name in zipfile.ZipFile(path).namelist())
    formula = r"$$\begin{cases} 1 & \text{if } \textbf{a} \\ 2 & \text{else} \end{cases}$$"
    root = docx.Document(export(formula, form="docx")).element
    assert root.xpath("//m:nor") and not root.xpath("//m:rPr[m:nor and m:sty]")
    assert root.xpath("//m:count") and not root.xpath("//m:mcJc/following-sibling::m:count")


@pytest.fixture
def template():
    return docx.Document()


@pytest.fixture
def filled(export, template):
    """Exports into the template as it stands by then, and opens the result."""

    def fill(*cells, cover=COVER):
        template.save(export.folder / "group.docx")
        cells = cells or ["## Sums\n\n- An item, [linked](https://example.org)"]
        path = export(*cells, form="docx", template=export.folder / "group.docx", cover=cover)
        assert_sound(path)
        return path, docx.Document(path)

    return fill


def logo():
    Image.new("RGB", (9, 9), "red").save(file := io.BytesIO(), "png")
    return file


def test_a_template_gives_its_styles_and_header_and_nothing_of_its_body(template, filled):
    template.styles["Heading 1"].font.name = "Garamond"
    template.styles["Heading 1"].style_id = "berschrift1"  # as in a German Word
    template.sections[0].header.paragraphs[0].text = "Project Team X"
    template.add_comment(template.add_paragraph("Old text").runs, "An old remark")
    template.add_picture(logo())
    path, document = filled()
    heading = next(paragraph for paragraph in document.paragraphs if paragraph.text == "1\tSums")
    assert heading.style.font.name == "Garamond"
    assert document.sections[0].header.paragraphs[0].text == "Project Team X"
    assert "PT1(26)007  ·  Page" in document.sections[0].footer.paragraphs[-1].text
    assert document.tables[0].style.name == "Table"
    archive = zipfile.ZipFile(path)
    assert [name for name in archive.namelist() if re.search("media|thumbnail", name)] == []
    assert not any(re.search(b"Old text|old remark", archive.read(n)) for n in archive.namelist())


def test_placeholders_make_the_body_a_cover_sheet(template, filled, export):
    paragraph = template.add_paragraph()
    for piece in ("About {", "{ Sub", "ject }} and {{title}}", "."):
        paragraph.add_run(piece).bold = True
    template.add_picture(logo())
    template.add_table(1, 1).cell(0, 0).text = "{{summary}} {{meeting}} {{sumary}}"
    box = (
        f'<w:r {nsdecls("w")} xmlns:v="urn:schemas-microsoft-com:vml"><w:pict><v:shape><v:textbox>'
        "<w:txbxContent><w:p><w:r><w:t>Box {{document_</w:t></w:r><w:r><w:t>number}}</w:t></w:r>"
        "</w:p></w:txbxContent></v:textbox></v:shape></w:pict></w:r>"
    )
    template.add_paragraph("Beside ")._p.append(parse_xml(box))
    template.sections[0].header.paragraphs[0].text = "Doc. {{document_number}}"
    path, document = filled(*whole_report(), cover={**COVER, "source": "Not in the template"})

    assert document.paragraphs[0].text == "About A & <B> and A small report."
    assert all(run.bold for run in document.paragraphs[0].runs)
    assert document.tables[0].cell(0, 0).text == "One.\nTwo.  {{sumary}}"
    assert document.sections[0].header.paragraphs[0].text == "Doc. PT1(26)007"
    text = visible_text(path)
    assert "Beside Box PT1(26)007" in text
    assert text.count("A & <B>") == text.count("Not in the template") == 1
    assert len(set(document.element.xpath("//a:blip/@r:embed"))) == 2
    title = next(each for each in document.paragraphs if each.style.name == "Title")
    assert title.paragraph_format.page_break_before
    unknown, blank = export.warnings
    assert re.search(r"group.docx: \{\{sumary\}\} is no placeholder.*summary", unknown)
    assert "{{meeting}} is left blank" in blank


@pytest.mark.parametrize("cover_text", ["{{subject}}", "A cover without placeholders"])
def test_the_header_of_a_cover_section_stays_on_the_cover(template, filled, cover_text):
    template.add_paragraph(cover_text)
    template.sections[0].header.paragraphs[0].text = "Cover header"
    second = template.add_section(WD_SECTION.NEW_PAGE)
    second.header.is_linked_to_previous = False
    second.header.paragraphs[0].text = "Running header"
    template.add_paragraph("Type your text here")
    path, document = filled()
    headers = [section.header.paragraphs[0].text for section in document.sections]
    assert headers == ["Cover header"] * ("{{" in cover_text) + ["Running header"]
    assert "Type your text here" not in visible_text(path)


def test_a_header_that_the_last_section_inherits_is_kept(template, filled):
    template.sections[0].header.paragraphs[0].text = "On every page"
    template.add_section(WD_SECTION.NEW_PAGE)
    assert filled()[1].sections[0].header.paragraphs[0].text == "On every page"


def test_an_object_in_the_header_is_kept(template, filled):
    header = template.sections[0].header
    name = PackURI("/word/embeddings/oleObject1.bin")
    content_type = "application/vnd.openxmlformats-officedocument.oleObject"
    key = header.part.relate_to(Part(name, content_type, b"logo"), RELATIONSHIP_TYPE.OLE_OBJECT)
    xml = (
        f'<w:r {nsdecls("w", "r")} xmlns:o="urn:schemas-microsoft-com:office:office">'
        f'<w:object><o:OLEObject r:id="{key}"/></w:object></w:r>'
    )
    header.paragraphs[0]._p.append(parse_xml(xml))
    assert filled()[1].sections[0].header.part.related_parts[key].blob == b"logo"


def test_every_kind_of_page_gets_a_number(template, filled):
    template.sections[0].different_first_page_header_footer = True
    template.settings.odd_and_even_pages_header_footer = True
    template.sections[0].header.paragraphs[0].text = "FRONT PAGE"
    section = filled()[1].sections[0]
    for footer in (section.footer, section.first_page_footer, section.even_page_footer):
        assert 'w:instr="PAGE"' in footer._element.xml


def test_a_template_that_numbers_its_pages_gets_no_second_number(template, filled):
    for piece in (
        '<w:fldChar w:fldCharType="begin"/>',
        *(f"<w:instrText>{t}</w:instrText>" for t in (" PA", "GE ")),
    ):
        template.sections[0].header.paragraphs[0]._p.append(
            parse_xml(f"<w:r {nsdecls('w')}>{piece}</w:r>")
        )
    assert filled()[1].sections[0].footer.is_linked_to_previous


def test_a_template_that_numbers_its_headings_gets_no_second_number(template, filled):
    template.styles["Heading 1"].element.pPr.get_or_add_numPr().get_or_add_numId().val = 1
    headings = {p.text: p._p for p in filled()[1].paragraphs if p.style.name == "Heading 1"}
    assert list(headings) == ["Sums", "Annex A. Provenance"]
    assert headings["Annex A. Provenance"].pPr.numPr.numId.get(qn("w:val")) == "0"


def test_a_dotx_file_is_a_template_and_other_files_are_refused(template, export):
    template.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(export.folder / "a.dotx", "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b".document.main", b".template.main"))
    assert_sound(export("Text", form="docx", template=export.folder / "a.dotx"))
    zipfile.ZipFile(export.folder / "other.docx", "w").close()
    with pytest.raises(ValueError, match=r"other\.docx is not a Word document"):
        export("Text", form="docx", template=export.folder / "other.docx")


VML = 'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office"'


def append(parent, xml):
    parent.extend(parse_xml(f"<w:body {nsdecls('w', 'r', 'wp')} {VML}>{xml}</w:body>"))


def text_run(text):
    return f"<w:r><w:t>{text}</w:t></w:r>"


def complex_field(code, value):
    begin, separate, end = (
        f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end")
    )
    return f"{begin}<w:r><w:instrText>{code}</w:instrText></w:r>{separate}{text_run(value)}{end}"


def leaks(path):
    """The parts of the whole archive whose name or content has the word "secret"."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: name.encode() + archive.read(name) for name in archive.namelist()}
    return [name for name, content in parts.items() if b"secret" in content.lower()]


def test_no_property_setting_or_unknown_part_of_a_template_travels(template, filled):
    for name in ("author", "title", "subject", "keywords", "comments", "category", "identifier"):
        setattr(template.core_properties, name, "Secret")
    owners = (template.part.package, template.part, template.sections[0].header.part)
    for number, kind in enumerate(("custom-properties", "people", "not-yet-invented")):
        part = Part(PackURI(f"/extra/{number}.xml"), "application/xml", b"<a>Secret</a>")
        owners[number].relate_to(part, f"http://example.org/{kind}")
    key = template.part._settings_part.relate_to(
        "file:///D:/secret/a.dotx", "http://example.org/attachedTemplate", is_external=True
    )
    variables = '<w:docVars><w:docVar w:name="a" w:val="Secret"/></w:docVars>'
    append(template.settings.element, f'<w:attachedTemplate r:id="{key}"/>{variables}')
    path, document = filled()
    assert leaks(path) == []
    assert document.core_properties.title == "A small report"
    assert not document.settings.element.xpath("//@r:id")


@pytest.mark.parametrize("place", ["cover", "header"])
def test_nothing_that_is_hidden_in_a_cover_or_header_travels(template, filled, place):
    owner = template if place == "cover" else template.sections[0].header
    paragraph = owner.add_paragraph("{{subject}}: ")
    if place == "cover":
        template.add_comment(paragraph.runs, "Secret", author="Secret")
    link = owner.part.relate_to("file:///secret", RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
    embedded = Part(PackURI("/word/embeddings/a.bin"), "application/octet-stream", b"Secret")
    embedded_key = owner.part.relate_to(embedded, RELATIONSHIP_TYPE.OLE_OBJECT)
    Image.new("RGB", (9, 9)).save(photo := io.BytesIO(), "jpeg", comment="Secret")
    paragraph.add_run().add_picture(photo)._inline.docPr.set("descr", "D:/secret/logo.jpg")
    binding = '<w:dataBinding w:xpath="/ns0:Properties[1]/ns0:Company[1]"/>'
    pieces = [
        f'<w:ins w:id="1" w:author="Secret">{text_run("new,")}</w:ins>',
        '<w:del w:id="2" w:author="Secret"><w:r><w:delText>Secret</w:delText></w:r></w:del>',
        '<w:r><w:rPr><w:rPrChange w:id="3" w:author="Secret"/></w:rPr><w:t>changed,</w:t></w:r>',
        "<w:r><w:rPr><w:vanish/></w:rPr><w:t>Secret</w:t></w:r>",
        '<w:permStart w:id="4" w:ed="secret@example.org"/>',
        f'<w:hyperlink r:id="{link}">{text_run("linked,")}</w:hyperlink>',
        complex_field(r"FILENAME \p", "D:/secret.docx"),
        complex_field('INCLUDETEXT "D:/secret.docx"', "included,"),
        f'<w:fldSimple w:instr="TITLE">{text_run("Secret")}</w:fldSimple>',
        f"<w:sdt><w:sdtPr>{binding}</w:sdtPr><w:sdtContent>{text_run('Secret')}</w:sdtContent></w:sdt>",
        '<w:r><w:drawing><wp:anchor><wp:docPr id="9" name="MSIPCM1f"/>'
        f"<w:p>{text_run('Secret label')}</w:p></wp:anchor></w:drawing></w:r>",
        '<w:r><w:object><v:shape><v:imagedata o:title="Secret"/></v:shape>'
        f'<o:OLEObject r:id="{embedded_key}"/></w:object></w:r>',
    ]
    append(paragraph._p, "".join(pieces))
    path, document = filled()
    assert leaks(path) == []
    owner = document if place == "cover" else document.sections[0].header
    (kept,) = (each for each in owner.paragraphs if each.text.startswith("A & <B>: "))
    assert kept.text == "A & <B>: new,changed,linked,included,A small report"
    (picture,) = kept._p.xpath(".//a:blip/@r:embed")
    assert Image.open(io.BytesIO(owner.part.related_parts[picture].blob)).size == (9, 9)


def test_a_templates_style_of_another_type_is_not_taken_for_ours(template, filled):
    template.styles.add_style("Table", WD_STYLE_TYPE.PARAGRAPH)
    template.styles.add_style("Table Text", WD_STYLE_TYPE.CHARACTER)
    _, document = filled(*whole_report())
    table = document.tables[1]
    assert table.style.element.xpath("w:tblPr/w:tblBorders")
    assert table.cell(0, 0).paragraphs[0].style.name == "Table Text"
    assert len({style.name for style in document.styles}) == len(document.styles)


def test_a_templates_indent_and_tabs_leave_the_page_numbers_of_the_contents(template, filled):
    look = template.styles.add_style("toc 1", WD_STYLE_TYPE.PARAGRAPH, True).paragraph_format
    look.right_indent = Twips(700)
    look.tab_stops.add_tab_stop(Twips(2000))
    entry = next(p for p in filled(*whole_report(6))[1].paragraphs if p.style.name == "toc 1")
    assert entry.paragraph_format.right_indent == 0
    assert entry._p.xpath("w:pPr/w:tabs/w:tab/@w:val") == ["clear", "right"]


def test_a_number_stays_whole_in_a_templates_wide_font(template, filled):
    row = {"Remark": "Some words that may wrap. " * 9, **{f"A{n}": -112.5 for n in range(8)}}
    table = filled(lambda report: report.table([row], "Wide", decimals=1), cover={})[1].tables[0]
    assert table.cell(1, 1).text == "−112.5"
    # In Verdana of 8 pt this takes 30 pt, and the cell's margins take 7 pt.
    assert min(column.width.pt for column in table.columns) > 37
