"""The shape of a report, and what is in its HTML, PDF, XLSX and data files."""

import csv
import io
import itertools
import re
import shlex

import nbformat
import openpyxl
import pypdf
import pytest
from exports import FILLER, FORMATS, Exporter, chart, whole_report
from helpers import ROOT, docx_part, every_variant, visible_text
from matplotlib.figure import Figure

import pathloss_core as pl
from pathloss_core.authoring.references import Reference
from pathloss_core.publishing.finished import Finished
from pathloss_core.publishing.notebooks import bundled_reports
from pathloss_core.publishing.outline import as_markdown
from pathloss_core.publishing.runs import Plan, Run
from pathloss_core.support.markdown import table
from pathloss_core.support.textfiles import write_csv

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
    "<r>a</r>",
]


def written(folder, pages_of_filler=0):
    export = Exporter(folder)
    out = export.write(export.run(*whole_report(pages_of_filler)), formats=(*FORMATS, "xlsx"))
    assert export.warnings == []
    return out


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return written(tmp_path_factory.mktemp("first"))


def pages(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


def assert_in_order(text, *phrases):
    assert re.search(".*".join(map(re.escape, phrases)), text), text


@each_format
def test_a_report_runs_from_its_question_to_its_provenance(folder, form):
    text = visible_text(folder / f"small.{form}")
    assert_in_order(
        text,
        *("Question", "Which model?", "Findings", "Free space loses least [1]."),
        *("Figure 1 shows", "Figure 1. The overview", "Method", "Table 1. The sites"),
        *("[1] A source document", "Annex A. Models", "Annex B. Provenance", pl.__version__),
        *("Table 3. The parameters", "level_db"),
    )
    for left_out in ("hidden()", "A private step", "Calculation", "Values behind"):
        assert left_out not in text
    if form != "docx":  # where Word numbers them
        assert_in_order(text, "1 Question", "2 Findings", "3 Method", "3.1 Data", "4 Results")


def test_findings_that_come_last_go_to_page_1_with_their_item(export):
    def closing(report):
        report.findings("The finding.")
        report.table([{"A": 1}], "The carrier")
        report.table([{"A": 2}], "Another")

    text = visible_text(export("## Question\n\nWhy?", "## Method\n\nThus.", closing))
    assert_in_order(text, "Why?", "The finding.", "The carrier", "Thus.", "Another")


def test_the_values_behind_a_figure_are_shown_on_request(export):
    path = export(lambda report: report.figure(chart(), "Losses"), figure_values=True)
    assert_in_order(visible_text(path), "Figure 1. Losses", "Values behind Figure 1", "91.5")


def test_typed_section_numbers_are_not_doubled(export):
    text = visible_text(export("## 1. Aim\n\na", "## 2. Means\n\nb"))
    assert "1. Aim a 2. Means b" in text


def test_only_a_long_pdf_has_contents_and_they_name_the_right_pages(folder, export):
    assert "Contents" not in visible_text(folder / "small.pdf")
    texts = pages(export(*whole_report(6), form="pdf"))
    assert_in_order(texts[0], "Question", "Findings", "Figure 1. The overview")
    contents = " ".join(texts[:2]).partition("Contents")[2]
    for title in ("4 Results", "Annex A. Models"):
        page = int(re.search(rf"{title}[ .]+(\d+)", contents)[1])
        assert page > 5
        assert title in texts[page - 1]


def test_the_annexes_begin_a_page(folder):
    assert any(text.startswith("Annex A. Models") for text in pages(folder / "small.pdf"))


def test_links_lead_to_their_targets(folder):
    page = (folder / "small.html").read_text("utf-8")
    links = set(re.findall(r'href="#([^"]+)"', page))
    assert {"figure-01", "table-01", "reference-1", "annex-a", "annex-b"} <= links
    assert links <= set(re.findall(r' id="([^"]+)"', page))
    assert "Annex B. Provenance" in page[page.index("<nav") : page.index("</nav>")]
    assert len(pypdf.PdfReader(folder / "small.pdf").pages[0]["/Annots"]) >= 3


@each_format
def test_a_link_without_a_target_is_plain_text(export, form):
    path = export("See [Figure 9](#figure-09) and [this](#nowhere).", form=form)
    assert "See Figure 9 and this." in visible_text(path)


@pytest.mark.parametrize("name", bundled_reports())
def test_every_link_of_a_bundled_report_has_a_target(name, tmp_path):
    notebook = bundled_reports()[name]
    run = Run(notebook, name, {}, notebook.title)
    done = Finished(run, nbformat.read(notebook.path, 4), tmp_path)
    parts = [*itertools.chain(*done.first_page_and_rest(Plan([run])))]
    text = as_markdown(parts)
    entries = sum(len(part.text.split("\n")) for part in parts if part.kind == "references")
    targets = {*re.findall(r"\{#([\w-]+)", text), *(f"reference-{n + 1}" for n in range(entries))}
    links = set(re.findall(r"\]\(#([^)]+)\)", text))
    assert links
    assert links - targets == set()


@pytest.mark.parametrize(("title", "page"), [("Further", 0), ("Annex B. Further", 1)])
def test_text_fills_the_room_that_a_figure_leaves_but_no_later_annex(export, title, page):
    def tall_figure(report):
        figure = Figure(figsize=(6.5, 7))
        figure.add_subplot()
        report.figure(figure, "A tall one")

    first = "Annex A. More" if page else "More"
    before, after = f"{FILLER}\n\n" * 4, f"## {title}\n\nAfterwards.\n\n{FILLER}"
    texts = pages(
        export("## Aim\n\nWhy?", f"## {first}\n\n{before}", tall_figure, after, form="pdf")
    )
    assert "Afterwards." in texts[page]
    assert "A tall one" in texts[1]


def test_a_short_table_stays_whole_and_a_long_one_repeats_its_header(export):
    def tables(report):
        for count in (*[10] * 6, 90):
            rows = [{f"Head{count}": f"row{number}."} for number in range(count)]
            report.table(rows, f"Of {count} rows")

    texts = pages(export("## Aim", tables, form="pdf"))
    for text in texts:
        assert text.count("Of 10 rows") == text.count("Head10") <= text.count("row9.")
    assert sum("Head90" in text for text in texts) >= 2


def test_the_same_inputs_give_the_same_bytes_with_no_path_in_them(folder, tmp_path):
    again = written(tmp_path / "second")
    files = [path for path in folder.rglob("*") if path.is_file()]
    assert {path.suffix for path in files} >= {".pdf", ".docx", ".html", ".xlsx", ".png", ".svg"}
    for path in files:
        assert path.read_bytes() == (again / path.relative_to(folder)).read_bytes(), path
        content = docx_part(path).encode() if path.suffix == ".docx" else path.read_bytes()
        for private in (str(ROOT), str(folder.parent)):
            assert private.encode() not in content


def test_the_printed_command_gives_the_same_bytes(pathloss, write_notebook, tmp_path):
    plot = "pl.plot_losses([pl.free_space], distance_m=[10, 100], frequency_mhz=level_db)"
    notebook = write_notebook("small", f"import pathloss_core as pl\n{plot}")
    assert pathloss("report", notebook, "-p", "level_db=900", "--out", "first")[0] == 0
    page = tmp_path / "first" / "small.html"
    assert '<img src="data:image/png' in page.read_text("utf-8").replace(' role="img"', "")
    command = re.search(r"pathloss (report .*?) Table", visible_text(page))
    assert pathloss(*shlex.split(command[1]))[0] == 0
    for path in (each for each in page.parent.rglob("*") if each.is_file()):
        again = tmp_path / "reports" / path.relative_to(page.parent)
        assert path.read_bytes() == again.read_bytes(), path


def test_html_needs_no_network(folder):
    page = (folder / "small.html").read_text("utf-8")
    assert "<math" in page
    assert "font/woff2" in page
    assert "<script" not in page
    assert {link[:5] for link in re.findall(r'(?:src="|href="|url\()([^#")]+)', page)} == {"data:"}


def test_pdf_is_a4(folder):
    for page in pypdf.PdfReader(folder / "small.pdf").pages:
        assert (round(page.mediabox.width), round(page.mediabox.height)) == (595, 842)


def test_the_data_folder_has_each_figure_and_all_numbers(folder):
    assert {path.name for path in (folder / "small_data").iterdir()} == {
        *("figure-01.csv", "figure-01.png", "figure-01.svg", "table-01.csv", "table-02.csv"),
        *("parameters.csv", "report.json"),
    }
    with (folder / "small_data" / "figure-01.csv").open(encoding="utf-8-sig") as file:
        at_1_km = next(row for row in csv.DictReader(file) if row["Distance (km)"] == "1")
    assert float(at_1_km["Path loss (dB)"]) == pytest.approx(32.45 + 59.08, abs=0.01)


def test_csv_guards_text_and_never_numbers():
    file = io.StringIO()
    write_csv(file, ["=a"], [["=1+1", "+x", "-x", "@x", " =x", "plain", -3.5, -2, None]])
    assert file.getvalue() == "'=a\n'=1+1,'+x,'-x,'@x,' =x,plain,-3.5,-2,\n"


def test_the_workbook_has_numbers_as_numbers_and_text_as_text(folder):
    book = openpyxl.load_workbook(folder / "small.xlsx")
    assert book.sheetnames == ["Contents", "Figure 1", "Table 1", "Table 2", "Parameters"]
    caption, _, *rows = book["Table 1"].values
    assert caption[0] == "Table 1. The sites."
    assert rows == [("Site", "Loss (dB)", "Bins"), ("007", 101.2345, 4), ("=1+1", None, 5)]
    assert book["Table 1"]["A5"].data_type == "s"
    assert ("level_db", 1.5, "a level, dB") in book["Parameters"].values


def test_users_text_stays_text(export):
    def labels(report):
        report.findings(*HOSTILE)
        report.table([{"Label": text} for text in HOSTILE], " ".join(HOSTILE))

    fields = ("document_number", "meeting", "date", "source", "subject")
    cover = {**dict(zip(fields, HOSTILE, strict=False)), "proposal": "\n\n".join(HOSTILE)}
    run = export.run(labels, title=" ".join(HOSTILE[:4]))
    for combined in (False, True):
        out = export.write(run, formats=(*FORMATS, "xlsx"), cover=cover, combined=combined)
        name = "combined" if combined else "small"
        for form in FORMATS:
            text = visible_text(out / f"{name}.{form}").replace(" ", "")
            for typed in HOSTILE:  # in the proposal, the findings, the caption and the table
                assert text.count(typed.replace(" ", "")) >= 4, (name, form, typed)
            assert "root:" not in text
        assert not re.search("<script|<math", (out / f"{name}.html").read_text("utf-8"))
        caption, _, _, *rows = openpyxl.load_workbook(out / f"{name}.xlsx")["Table 1"].values
        assert " ".join(HOSTILE) in caption[0]
        assert [row[0].strip() for row in rows] == HOSTILE


def test_a_character_that_no_font_has_gets_one_warning(export):
    title = "Drive test 📡 \U0001fbfa"  # the last is in no font, whatever the system has
    out = export.write(export.run("Text", title=title))
    for form in ("html", "docx"):
        assert title in visible_text(out / f"small.{form}")
    assert pypdf.PdfReader(out / "small.pdf").metadata.title == title
    (warning,) = export.warnings
    assert re.fullmatch(r"warning: no font has .*U\+1FBFA.*", warning)


@each_format
def test_every_declared_equation_can_be_typeset(export, form):
    equations = dict.fromkeys(e for each in every_variant() for e in each.description.equations)
    path = export("\n\n".join(f"$${each}$$" for each in equations), form=form)
    assert "44.49" in visible_text(path)
    assert export.warnings == []


def test_a_reference_takes_the_width_of_its_text_in_a_table():
    def rule(source):
        return table(["Source", "Place"], [[source, "Somewhere"]]).split("\n")[1]

    assert rule(Reference("reference-1", "[1]")) == rule("[1]")
