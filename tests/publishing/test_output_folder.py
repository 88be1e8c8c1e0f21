"""`pathloss report` replaces and removes only what it wrote, and refuses before anything runs."""

import errno
import os
import shutil
import tarfile
import tempfile
from pathlib import Path

import docx
import nbformat
import pypdf
import pytest
from helpers import ROOT
from pypdf.annotations import Text

from pathloss_core.authoring.protocol import FOLDER_VARIABLE
from pathloss_core.publishing.kernels import Execution, Kernels
from pathloss_core.publishing.ownership import OutputFolder
from pathloss_core.publishing.publish import publish
from pathloss_core.publishing.runs import plan_notebooks
from pathloss_core.publishing.unrecorded import EXECUTED_METADATA

STORED = ROOT / "tests" / "stored"


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def put(path, text="mine"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


@pytest.fixture(autouse=True)
def executed(monkeypatch):
    """Stands in for the kernels, and lists the notebooks that were run."""
    paths = []

    def execute(self, path, parameters, environment, **_):
        paths.append(path)
        level_db = parameters.get("level_db", 1.0)
        for number in range(1, int(level_db) + 1):
            put(Path(environment[FOLDER_VARIABLE]) / f"table-{number:02d}.csv", f"{level_db}\n")
        cells = [nbformat.v4.new_markdown_cell(f"# Small\n\nAt {level_db} dB.", id="text")]
        notebook = nbformat.v4.new_notebook(cells=cells, metadata=EXECUTED_METADATA)
        return Execution(notebook, "" if level_db else "in cell 1: ZeroDivisionError")

    monkeypatch.setattr(Kernels, "execute", execute)
    return paths


@pytest.fixture
def report(pathloss, write_notebook):
    notebook = write_notebook("small")
    return lambda *words, forms="html": pathloss("report", notebook, "--format", forms, *words)


@pytest.fixture
def released(tmp_path):
    """A folder as release 0.1.0 wrote it, in one good run and one that failed."""
    with tarfile.open(STORED / "reports_0.1.tar.xz") as archive:
        archive.extractall(tmp_path / "reports", filter="data")
    return tmp_path / "reports"


@pytest.mark.parametrize(
    "name",
    [
        "comparison.pdf",
        "comparison.docx",
        "comparison.ipynb",
        "comparison_data/table-01.csv",
        "comparison_data/figure-02.png",
        "comparison_data/report.json",
        "comparison_data/written.json",
        "combined.html",
        "index.md",
    ],
)
def test_a_users_file_in_the_way_is_named_before_anything_runs(refused, tmp_path, executed, name):
    mine = put(tmp_path / "reports" / name)
    assert str(Path(name)) in refused("report", "comparison", "--combined")
    assert snapshot(tmp_path) == {mine: b"mine"}
    assert not executed


def test_a_users_files_beside_ours_stay_even_with_force(report, tmp_path):
    names = ["small.pdf", "small.failed.html", "small.failed.ipynb", "comparison.pdf"]
    names += ["small_data/table-2024-drive.csv", "small_data/notes.txt"]
    mine = {put(tmp_path / "reports" / name): b"mine" for name in names}
    assert report()[0] == report("-p", "level_db=2", "--force")[0] == 0
    status, _, error = report("-p", "level_db=0")
    assert (status, "what did run is not kept" in error) == (1, True)
    assert mine.items() <= snapshot(tmp_path).items()
    assert "small.pdf" not in (tmp_path / "reports" / "index.html").read_text("utf-8")


def test_a_report_that_the_user_has_edited_takes_force(report, tmp_path):
    report()
    page = tmp_path / "reports" / "small.html"
    page.write_bytes(page.read_bytes() + b"My remarks")
    assert "small.html would be overwritten" in report()[2]
    assert report("--force")[0] == 0
    assert b"My remarks" not in page.read_bytes()


def test_line_ends_that_version_control_changed_are_no_edit(report, tmp_path):
    report()
    for path, content in snapshot(tmp_path / "reports").items():
        path.write_bytes(content.replace(b"\n", b"\r\n"))
    assert report()[0] == 0


@pytest.mark.parametrize("force", [[], ["--force"]])
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("small.ipynb", ["small.ipynb"]),
        ("comparison.docx", ["comparison", "--template", "comparison.docx"]),
        ("comparison.docx", ["--study", "study.yaml"]),
        ("comparison.html", ["--study", "comparison.html"]),
        ("comparison.pdf", ["comparison", "-p", "measurements=comparison.pdf"]),
        (
            "shootout_data/table-01.csv",
            ["shootout", "-p", "measurements=[{file: shootout_data/table-01.csv}]"],
        ),
        (
            "verification_data/table-01.csv",
            ["verification", "-p", "reference_folder=verification_data"],
        ),
    ],
)
def test_an_input_is_never_replaced(refused, write_notebook, tmp_path, name, words, force):
    put(tmp_path / name, "runs: [{notebook: comparison}]")
    put(tmp_path / "study.yaml", "template: comparison.docx\nruns: [{notebook: comparison}]")
    write_notebook("small")
    before = snapshot(tmp_path)
    assert f"{Path(name)} is an input" in refused("report", *words, "--out", ".", *force)
    assert snapshot(tmp_path) == before


def test_an_input_is_known_under_another_name(report, tmp_path):
    (tmp_path / "reports").mkdir()
    os.link(tmp_path / "small.ipynb", tmp_path / "reports" / "small.ipynb")
    assert "is an input" in report("--force")[2]


def test_our_own_earlier_file_stays_while_it_is_an_input(report, tmp_path):
    report(forms="docx")
    document = tmp_path / "reports" / "small.docx"
    before = document.read_bytes()
    assert "is an input" in report("--template", document, forms="docx")[2]
    assert report("--template", document, "-p", "level_db=2")[0] == 0
    assert document.read_bytes() == before


def test_other_formats_stay_until_they_are_stale(report, tmp_path):
    out = tmp_path / "reports"
    report("-p", "level_db=2", forms="pdf")
    report("-p", "level_db=2")
    assert (out / "small.pdf").exists()
    assert f"removed {Path('reports/small.pdf')}" in report()[2]
    assert not (out / "small.pdf").exists()
    assert not (out / "small_data" / "table-02.csv").exists()
    assert all("small.pdf" not in path.read_text("utf-8") for path in out.glob("index.*"))


def test_a_folder_of_release_0_1_is_written_again_with_no_flag(report, released):
    mine = put(released / "small_data" / "table-2024-drive.csv")
    assert report(forms="html,docx,pdf")[0] == 0
    assert mine.exists()
    assert not list(released.glob("*.failed.*"))


def test_the_stale_formats_of_release_0_1_go(report, released):
    assert report()[0] == 0
    assert {path.name for path in released.glob("small.*")} == {"small.html", "small.ipynb"}


@pytest.mark.parametrize(
    "name", ["small.html", "small.docx", "small.pdf", "small.ipynb", "small_data/table-01.csv"]
)
def test_a_users_file_in_a_folder_of_release_0_1_is_told_from_ours(report, released, name):
    put(released / name)
    assert report(forms="html,docx,pdf")[2].startswith(f"pathloss: {Path('reports', name)} ")


def test_documents_of_release_0_1_that_were_saved_again_are_the_users(report, released):
    document = docx.Document(released / "small.docx")
    document.add_paragraph("My remarks")
    document.save(released / "small.docx")
    assert "small.docx would be overwritten" in report(forms="docx")[2]
    with (released / "small.pdf").open("ab") as file:
        file.write(b"\n% an annotation is appended\n%%EOF\n")
    assert "small.pdf would be overwritten" in report(forms="pdf")[2]


def test_a_combined_document_that_a_later_run_outdates_gets_a_warning(report):
    warning = f"warning: {Path('reports', 'combined.html')} is from an earlier run"
    assert warning not in report("--combined")[2]
    assert warning not in report()[2]
    assert warning in report("-p", "level_db=2")[2]
    assert warning not in report("-p", "level_db=3", "--combined")[2]


def test_a_pdf_that_a_viewer_annotated_and_saved_whole_is_the_users(report, tmp_path):
    report(forms="pdf")
    pdf = tmp_path / "reports" / "small.pdf"
    viewer = pypdf.PdfWriter(clone_from=pdf)
    viewer.add_annotation(0, Text(rect=(50, 50, 90, 90), text="My remark"))
    viewer.write(pdf)
    annotated = pdf.read_bytes()
    assert "small.pdf would be overwritten" in report(forms="pdf")[2]
    assert report("-p", "level_db=2")[0] == 0
    assert pdf.read_bytes() == annotated


def test_the_reports_of_a_fresh_clone_can_be_written_again(tmp_path):
    for path in (ROOT / "reports" / "index.md", *ROOT.glob("reports/*.pdf")):
        if path.name == "index.md" or f"({path.name})" in (tmp_path / "index.md").read_text(
            "utf-8"
        ):
            shutil.copy(path, tmp_path)
    plan = plan_notebooks([], {})
    OutputFolder(tmp_path, plan.inputs).check(plan)
    shutil.copy(tmp_path / "shootout.pdf", tmp_path / "comparison.pdf")
    with pytest.raises(ValueError, match=r"comparison\.pdf would be overwritten"):
        OutputFolder(tmp_path, plan.inputs).check(plan)


def test_a_record_in_format_1_still_opens(tmp_path):
    put(tmp_path / "small.xlsx", "as written")
    (tmp_path / "small_data").mkdir()
    shutil.copy(STORED / "written_v1.json", tmp_path / "small_data" / "written.json")
    OutputFolder(tmp_path, []).write_report("small", {"small.xlsx": b"new"}, "another edition")
    assert (tmp_path / "small.xlsx").read_bytes() == b"new"


def test_a_file_that_appears_during_the_run_is_not_replaced(tmp_path):
    mine = put(tmp_path / "small_data" / "map.geojson")
    with pytest.raises(ValueError, match=r"map\.geojson would be overwritten"):
        OutputFolder(tmp_path, []).write_report("small", {"small_data/map.geojson": b""}, "")
    assert snapshot(tmp_path) == {mine: b"mine"}


def test_an_unusable_output_folder_is_refused(refused, tmp_path):
    put(tmp_path / "file")
    assert "file is a file" in refused("report", "shootout", "--out", "file/sub")
    put(tmp_path / "shootout_data")
    assert "shootout_data: it is a file" in refused("report", "shootout", "--out", ".", "--force")


def test_a_file_that_cannot_be_replaced_leaves_the_whole_earlier_report(tmp_path, monkeypatch):
    publish(tmp_path, {"a.html": b"old", "a.docx": b"old"})
    replace = Path.replace

    def locked(source, target):
        if source.name == "a.docx":
            raise PermissionError("open in Word")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(PermissionError):
        publish(tmp_path, {"a.html": b"new", "a.docx": b"new"})
    assert snapshot(tmp_path) == {tmp_path / "a.html": b"old", tmp_path / "a.docx": b"old"}


def test_as_on_windows_files_come_from_no_private_folder(report, tmp_path, monkeypatch):
    """There a folder made with mode 0o700 is its owner's alone, and so is all that was in it."""
    private, sources = [], []
    mkdir, replace = os.mkdir, os.replace

    def noting_mkdir(path, mode=0o777, **keywords):
        private.extend([Path(path).absolute()] * (mode == 0o700))
        mkdir(path, mode, **keywords)

    def noting_replace(source, target):
        sources.append(Path(source).absolute())
        replace(source, target)

    monkeypatch.setattr(os, "mkdir", noting_mkdir)
    monkeypatch.setattr(os, "replace", noting_replace)
    assert report()[0] == 0
    assert sources
    assert not [path for path in sources if any(map(path.is_relative_to, private))]


def test_as_on_windows_a_forbidden_folder_is_tried_once(report, tmp_path, monkeypatch):
    """There os.access says yes, so that tempfile takes a refusal for a clash of names."""
    (tmp_path / "reports").mkdir()
    attempts = []

    def forbidding(function):
        def call(path, *arguments, **keywords):
            if "reports" in Path(path).parts[-2:] and not Path(path).exists():
                attempts.append(path)
                raise PermissionError(errno.EACCES, "Access is denied")
            return function(path, *arguments, **keywords)

        return call

    class WindowsOs:
        name = "nt"

        def __getattr__(self, name):
            return getattr(os, name)

    monkeypatch.setattr(os, "mkdir", forbidding(os.mkdir))
    monkeypatch.setattr(os, "open", forbidding(os.open))
    monkeypatch.setattr(tempfile, "_os", WindowsOs())
    assert "cannot write to the folder reports: Access is denied" in report()[2]
    assert len(attempts) == 1


def test_as_on_windows_a_document_open_in_word_is_noticed_first(report, executed, monkeypatch):
    assert report("--combined", forms="docx")[0] == 0
    executed.clear()
    original = Path.open

    def sharing_violation(path, mode="r", *arguments, **keywords):
        if path.name == "combined.docx" and mode not in ("r", "rb"):
            raise PermissionError(errno.EACCES, "Permission denied")
        return original(path, mode, *arguments, **keywords)

    monkeypatch.setattr(Path, "open", sharing_violation)
    assert "combined.docx: close it" in report("--combined", "--force", forms="docx")[2]
    assert not executed


def test_as_on_windows_a_locked_scratch_file_fails_nothing(report, tmp_path, monkeypatch):
    unlink = os.unlink

    def held_by_a_virus_scanner(path, **keywords):
        if Path(path).name == "table-01.csv":
            raise PermissionError(errno.EACCES, "Permission denied")
        unlink(path, **keywords)

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(os, "unlink", held_by_a_virus_scanner)
    assert report()[0] == 0
    assert list(tmp_path.glob("pathloss-*/run-1/table-01.csv"))
    assert (tmp_path / "reports" / "index.html").exists()


def test_a_users_numbered_file_that_the_report_does_not_write_stops_nothing(pathloss, tmp_path):
    mine = put(tmp_path / "reports" / "comparison_data" / "figure-29.csv")
    assert pathloss("report", "comparison", "--format", "html")[0] == 0
    assert mine.read_text() == "mine"


def test_a_numbered_file_that_turns_out_to_be_in_the_way_is_not_replaced(report, tmp_path):
    mine = put(tmp_path / "reports" / "small_data" / "table-03.csv")
    assert report("-p", "level_db=2")[0] == 0
    status, _, error = report("-p", "level_db=3")
    assert (status, mine.read_text()) == (1, "mine")
    assert "table-03.csv would be overwritten" in error


def test_a_run_in_another_format_leaves_the_pdf_of_a_fresh_clone(report, tmp_path):
    out = tmp_path / "reports"
    report(forms="pdf")
    shutil.rmtree(out / "small_data")
    (out / "small.ipynb").unlink()
    committed = {path: path.read_bytes() for path in (out / "small.pdf", out / "index.md")}
    for level_db in (1, 2):
        assert report("-p", f"level_db={level_db}")[0] == 0
        assert committed.items() <= snapshot(out).items()
        assert '"small.pdf">PDF of an earlier run' in (out / "index.html").read_text("utf-8")
