"""What is in the HTML, DOCX, PDF and CSV files."""

import csv
import hashlib
import io
import re
import shlex
import zipfile

import docx
import pypdf
import pytest
import yaml
from helpers import ROOT, docx_part, every_variant, visible_text

import pathloss_core as pl
from pathloss_core.cli import main
from pathloss_core.publishing.formats import Document, Writer
from pathloss_core.publishing.notebooks import bundled_reports
from pathloss_core.support.bundled import REFERENCE_DATA
from pathloss_core.support.textfiles import write_csv

FORMATS = ("html", "docx", "pdf")
each_format = pytest.mark.parametrize("form", FORMATS)
HOSTILE = [
    "<script>alert(1)</script>",
    "$x$",
    '#read("f")',
    "![](/etc/passwd)",
    'a | b "c"',
    "=1+1",
    "*a* _b_ `c` \\d @e ~f~ ^g^ &amp; [h](i) {j}",
    "a--b... // c",
    "1. first",
    "σ ≤ 8 dBµV/m",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("first")
    assert main(["report", "winner_phase1", "-p", "breakpoint_m=500", "--out", str(out)]) == 0
    return out


@each_format
def test_a_report_opens_with_findings_and_closes_with_provenance(folder, form):
    text = visible_text(folder / f"winner_phase1.{form}")
    headings = ["Summary of findings", "Question", "Settings", "Results", "Checks", "Provenance"]
    assert sorted(headings, key=text.index) == headings
    assert "Fixing it at 500 m" in text
    assert "Figure 1. WINNER I, scenario C1. Reproduces the plots of §3.1" in text
    assert "Table 3. Values behind Figure 1" in text
    assert "import " not in text

    closing = text[text.index("Provenance") :]
    checksum = hashlib.sha256((REFERENCE_DATA / "measured" / "bins.csv").read_bytes()).hexdigest()
    for expected in (
        pl.__version__,
        "1 check passed",
        checksum,
        *bundled_reports()["winner_phase1"].parameters,
    ):
        assert expected in closing


def test_the_printed_command_gives_the_same_bytes_with_no_path_in_them(folder, pathloss, tmp_path):
    command = re.search(r"pathloss (report .*?) Table", visible_text(folder / "winner_phase1.html"))
    assert pathloss(*shlex.split(command[1]))[0] == 0
    files = [path for path in folder.rglob("*") if path.is_file()]
    assert len(files) > 20
    for path in files:
        assert (
            path.read_bytes() == (tmp_path / "reports" / path.relative_to(folder)).read_bytes()
        ), path
        content = docx_part(path).encode() if path.suffix == ".docx" else path.read_bytes()
        for private in (str(ROOT), str(folder)):
            assert private.encode() not in content


def test_html_needs_no_network(folder):
    page = (folder / "winner_phase1.html").read_text("utf-8")
    assert "<math" in page
    assert "<script" not in page
    assert {link[:5] for link in re.findall(r'(?:src="|href="|url\()([^")]+)', page)} == {"data:"}


def test_docx_is_native_word(folder):
    path = folder / "winner_phase1.docx"
    document = docx.Document(path)
    used = {paragraph.style.name for paragraph in document.paragraphs}
    assert {"Title", "Heading 1", "Heading 2", "Image Caption", "Table Caption"} <= used
    assert document.tables[0].cell(0, 0).text == "Setting"
    assert "<m:oMath" in docx_part(path)
    assert 'w:instr="PAGE"' in document.sections[0].footer._element.xml
    assert len(document.inline_shapes) == 5
    picture = next(part for part in document.part.package.image_parts)
    assert picture.image.px_width / document.inline_shapes[0].width.inches > 280


def test_pdf_is_a4(folder):
    for page in pypdf.PdfReader(folder / "winner_phase1.pdf").pages:
        assert (round(page.mediabox.width), round(page.mediabox.height)) == (595, 842)


def test_every_figure_and_table_has_its_numbers_as_csv(folder):
    captions = re.findall(r"(Figure|Table) (\d+)\. ", visible_text(folder / "winner_phase1.html"))
    expected = {f"{kind.lower()}-{int(number):02d}.csv" for kind, number in captions[:-1]}
    assert {path.name for path in folder.glob("*_data/*.csv")} == expected | {"parameters.csv"}
    with (folder / "winner_phase1_data" / "figure-02.csv").open(encoding="utf-8-sig") as file:
        at_1_km = next(row for row in csv.DictReader(file) if row["Distance (km)"] == "1")
    assert float(at_1_km["Path loss (dB)"]) == pytest.approx(35 * 3 + 38.4)


def test_csv_guards_text_and_never_numbers():
    file = io.StringIO()
    write_csv(file, ["=a"], [["=1+1", "+x", "-x", "@x", " =x", "plain", -3.5, -2, None]])
    assert file.getvalue() == "'=a\n'=1+1,'+x,'-x,'@x,' =x,plain,-3.5,-2,\n"


def test_users_text_stays_text(pathloss, write_notebook, tmp_path):
    notebook = write_notebook(
        "labels",
        "import pathloss_core as pl\n"
        "from pathloss_core.analysis.charts import sweep\n"
        "from pathloss_core.authoring import Report\n"
        "from pathloss_core.analysis.variants import Variant\n"
        "report = Report('labels')\n"
        "variants = [Variant(pl.free_space, label) for label in labels]\n"
        "report.figure(sweep(variants, 'distance_m', (1, 2), frequency_mhz=900), labels[3])\n"
        "report.findings(*labels)",
        parameters="labels: list[str] = []",
    )
    cover = dict(
        zip(("document_number", "meeting", "date", "source", "subject"), HOSTILE, strict=False)
    )
    run = {
        "notebook": notebook.name,
        "title": " ".join(HOSTILE[:4]),
        "parameters": {"labels": HOSTILE},
    }
    study = {"cover": {**cover, "proposal": "\n\n".join(HOSTILE)}, "combined": True, "runs": [run]}
    (tmp_path / "$x$ #1.yaml").write_text(yaml.safe_dump(study), "utf-8")
    assert pathloss("report", "--study", "$x$ #1.yaml")[0] == 0

    for path in (
        tmp_path / "reports" / f"{name}.{form}"
        for name in ("labels", "combined")
        for form in FORMATS
    ):
        text = visible_text(path).replace(" ", "")
        for typed in HOSTILE:  # in the proposal, the findings and the table
            assert text.count(typed.replace(" ", "")) >= 3, (path.name, typed)
        assert "$x$#1.yaml" in text
        assert "root:" not in text
    for name in ("labels", "index"):
        page = (tmp_path / "reports" / f"{name}.html").read_text("utf-8")
        assert "<script" not in page
        assert "<math" not in page
    assert "\n'=1+1," in (tmp_path / "reports" / "labels_data" / "figure-01.csv").read_text("utf-8")


def test_a_template_gives_its_styles_and_header(pathloss, write_notebook, tmp_path):
    template = docx.Document()
    template.styles["Heading 1"].font.name = "Garamond"
    template.sections[0].header.paragraphs[0].text = "Project Team X"
    template.add_paragraph("Text of the template")
    template.save(tmp_path / "group.docx")
    words = ("report", write_notebook("small", "print(1)"), "--format", "docx", "--template")
    assert pathloss(*words, "group.docx")[0] == 0
    document = docx.Document(tmp_path / "reports" / "small.docx")
    heading = next(paragraph for paragraph in document.paragraphs if paragraph.text == "Sums")
    assert heading.style.font.name == "Garamond"
    assert document.sections[0].header.paragraphs[0].text == "Project Team X"
    assert "PAGE" in document.sections[0].footer._element.xml
    assert document.tables[0].style.name == "Table"
    assert "Text of the template" not in visible_text(tmp_path / "reports" / "small.docx")

    zipfile.ZipFile(tmp_path / "other.docx", "w").close()
    assert "not a Word document" in pathloss(*words, "other.docx")[2]


@each_format
def test_every_declared_equation_can_be_typeset(tmp_path, form):
    equations = dict.fromkeys(
        e for variant in every_variant() for e in variant.description.equations
    )
    writer = Writer(tmp_path, [form], None)
    (tmp_path / "scratch").mkdir()
    document = Document("Equations", "\n\n".join(f"$${each}$$" for each in equations))
    (tmp_path / f"all.{form}").write_bytes(writer.convert(document, form, tmp_path / "scratch"))
    assert "44.49" in visible_text(tmp_path / f"all.{form}")


def test_the_committed_reports_are_one_pdf_for_each_notebook():
    index = (ROOT / "reports" / "index.md").read_text("utf-8")
    for name, notebook in bundled_reports().items():
        assert f"({name}.pdf)" in index
        assert pypdf.PdfReader(ROOT / "reports" / f"{name}.pdf").metadata.title == notebook.title
