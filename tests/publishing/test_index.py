"""The index of an output folder."""

import re
import shutil

import pypdf
import pytest
from exports import Exporter
from helpers import ROOT

from pathloss_core.authoring import Finding
from pathloss_core.publishing.index import index_files
from pathloss_core.publishing.notebooks import bundled_reports

IN_ORDER = ["shootout", "separation", "channel", "terrain", "crosscheck", "a_9", "a_10"]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    export = Exporter(tmp_path_factory.mktemp("index"))
    runs = [
        export.run(
            f"## Question\n\nSome background.\n\nIs *{name[0]}* right [[1]](#reference-1)?",
            lambda report, name=name: report.findings(f"<b>{name}</b> wins by 3 dB.", "Second."),
            name=name,
            title=f"On {name} & more",
        )
        for name in sorted(IN_ORDER)
    ]
    return export.write(*runs, formats=["pdf"])


@pytest.fixture
def folder(written, tmp_path):
    return shutil.copytree(written, tmp_path / "reports")


def test_the_main_reports_lead_each_with_its_question_and_first_finding(folder):
    page, text = (content.decode() for content in index_files(folder).values())
    assert re.findall(r'<h3><a href="(\w+)\.pdf"', page) == IN_ORDER
    assert re.findall(r"\((\w+)\.pdf\)", text) == IN_ORDER
    assert "<p>Is t right?</p>" in page
    assert "&lt;b&gt;terrain&lt;/b&gt; wins by 3 dB." in page
    assert "Is t right?\n\n**First finding.** \\<b\\>terrain" in text
    assert "Second." not in page + text


def test_a_fresh_clone_gives_the_same_index(folder):
    committed = index_files(folder)["index.md"]
    (folder / "index.md").write_bytes(committed)
    for path in folder.iterdir():
        if path.suffix not in (".pdf", ".md"):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    assert index_files(folder)["index.md"] == committed
    (folder / "index.md").unlink()
    assert b"shootout&lt;/b&gt; wins" in index_files(folder)["index.html"]


def test_the_pdfs_of_an_index_without_records_stay_listed(tmp_path):
    names = ("one", "two words")
    for name in names:
        (tmp_path / f"{name}.pdf").write_bytes(b"%PDF-1.7")
    old = "- [One](one.pdf)\n- [Two](two%20words.pdf)\n\nWritten by pathloss-core.\n"
    (tmp_path / "index.md").write_text(old)
    for _ in range(2):
        (tmp_path / "index.md").write_bytes(text := index_files(tmp_path)["index.md"])
        assert re.findall(r"\[(\w+)\]", text.decode()) == ["One", "Two"]


def test_neither_a_stale_format_nor_a_users_own_pdf_is_offered(folder):
    (folder / "shootout.html").write_text("of an earlier run")
    (folder / "verification.pdf").write_bytes(b"%PDF-1.7 mine")
    listed = b"".join(index_files(folder).values())
    assert b"shootout.html" not in listed
    assert b"verification" not in listed


def test_a_format_that_is_kept_from_the_same_run_is_offered(folder):
    (folder / "shootout.docx").write_text("of this run")
    (folder / "shootout_data" / "written.json").write_text('{"files": {".docx": "", ".pdf": ""}}')
    page = index_files(folder)["index.html"]
    assert b"shootout.docx" in page
    assert b".json" not in page


def test_the_committed_reports_are_one_pdf_for_each_notebook():
    index = (ROOT / "reports" / "index.md").read_text("utf-8")
    for name, notebook in bundled_reports().items():
        assert f"({name}.pdf)" in index
        assert pypdf.PdfReader(ROOT / "reports" / f"{name}.pdf").metadata.title == notebook.title


@pytest.mark.parametrize("evidence", ["", "By 2 dB."])
def test_a_findings_message_is_bold_and_no_citation_is_left(export, evidence):
    def findings(report):
        source = report.cite("A note")
        report.findings(Finding(f"Figure 2 of {source} is *wrong* {source}.", evidence))

    folder = export.write(export.run(findings), formats=["pdf"])
    page, text = (content.decode() for content in index_files(folder).values())
    assert f"<strong>Figure 2 of the source is *wrong*.</strong> {evidence}</p>" in page
    assert f"**Figure 2 of the source is \\*wrong\\*.** {evidence}".strip() + "\n" in text
