import pytest
from helpers import ROOT, visible_text

from pathloss_core.publishing.study import plan_study

RUN = "runs:\n  - notebook: comparison\n"
SWEEP = """
cover: {meeting: NO, date: 2012-09-10, subject: Zürich}
formats: html
combined: true
runs:
  - notebook: comparison
    parameters: {models: [free_space]}
    sweep: {frequency_mhz: [3.4e3, 3800]}
"""


def test_the_example_makes_ten_runs():
    plan = plan_study(ROOT / "examples" / "study.yaml", {})
    assert len(plan.runs) == 10
    assert plan.runs[5].name == "macrocell_3600_rural"
    assert plan.runs[5].swept == {"frequency_mhz": 3600, "environment": "rural"}
    assert [run.sweep for run in plan.runs] == [1] * 9 + [0]
    assert plan.runs[5].changed == {
        "tx_height_m": 25,
        "frequency_mhz": 3600,
        "environment": "rural",
    }


@pytest.mark.parametrize(("city", "encoding"), [("Москва", "cp1251"), ("東京都", "cp932")])
def test_a_code_page_that_would_garble_the_cover_is_refused(tmp_path, city, encoding):
    (tmp_path / "study.yaml").write_text(SWEEP.replace("Zürich", city), encoding)
    with pytest.raises(ValueError, match=r"line 2: .*UTF-8"):
        plan_study(tmp_path / "study.yaml", {})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_text_stays_text_and_numbers_become_numbers(tmp_path, encoding):
    (tmp_path / "study.yaml").write_text(SWEEP, encoding, newline="\r\n")
    plan = plan_study(tmp_path / "study.yaml", {"tx_height_m": "20"})
    assert plan.cover == {"meeting": "NO", "date": "2012-09-10", "subject": "Zürich"}
    assert plan.runs[0].changed == {
        "models": ["free_space"],
        "frequency_mhz": 3400.0,
        "tx_height_m": 20.0,
    }


def test_a_study_gives_a_report_for_each_run_an_index_and_a_combined_document(pathloss, tmp_path):
    (tmp_path / "study.yaml").write_text(SWEEP, "utf-8")
    assert pathloss("report", "--study", "study.yaml", "--out", "out")[0] == 0
    pages = {path.stem: visible_text(path) for path in (tmp_path / "out").glob("*.html")}
    assert set(pages) == {"comparison_3400", "comparison_3800", "combined", "index"}
    assert "Meeting NO" in pages["comparison_3800"]
    assert "frequency 3800 MHz" in pages["index"]
    assert "Loss at 3400 MHz" in pages["combined"]
    assert "Loss at 3800 MHz" in pages["combined"]


def test_paths_are_relative_to_the_file(tmp_path, monkeypatch):
    (tmp_path / "study" / "tables").mkdir(parents=True)
    text = "runs: [{notebook: verification, parameters: {reference_folder: tables}}]"
    (tmp_path / "study" / "study.yaml").write_text(text)
    monkeypatch.chdir(tmp_path)
    (run,) = plan_study(tmp_path / "study" / "study.yaml", {}).runs
    assert run.parameters == {"reference_folder": str(tmp_path / "study" / "tables")}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("just words", "keys with values"),
        ("runs: [", "line"),
        ("cover: {}", "runs: it is missing"),
        ("version: 2\n" + RUN, "version: 2 needs a later release"),
        ("cover: {meting: x}\n" + RUN, "cover.meting: there is no such key. Did you mean meeting"),
        ("cover: {date: [1]}\n" + RUN, "cover.date: it must be text"),
        ("combined: perhaps\n" + RUN, "combined: it must be true or false"),
        ("formats: [odt]\n" + RUN, "formats: there is no format 'odt'"),
        ("template: gone.docx\n" + RUN, "template: there is no file gone.docx"),
        (RUN + RUN, "line 3: runs is given twice"),
        (RUN + "  - notebok: shootout", "runs[2].notebok"),
        (RUN + "  - notebook: shotout", "runs[2].notebook: there is no report shotout"),
        (RUN + "    name: ../up", "runs[1].name"),
        (RUN + "    name: index", "named index"),
        (RUN + "    name: CON", "Windows reserves 'CON'"),
        (RUN + "    name: aux.v2", "Windows reserves 'aux.v2'"),
        (RUN + "    name: " + "東" * 100, "cannot be a file name"),
        (RUN + "    name: é\n  - {notebook: shootout, name: E\u0301}", "already the name"),
        ('template: "C:\\Users\\me\\group.docx"\n' + RUN, "line 1: expected escape"),
        ('template: "C:\\temp\\new.docx"\n' + RUN, "line 1: between double quotes a backslash"),
        ('template: "styles\\new.docx"\n' + RUN, "put a Windows path in single quotes"),
        ('template: "styles\\group.docx"\n' + RUN, "put a Windows path in single quotes"),
        ("template: form #2.docx\n" + RUN, "'#2.docx' is read as a comment"),
        ("defaults: &unused {tx_height_m: 3}\n" + RUN, "defaults: there is no such key"),
        (RUN + "    parameters: {<<: 3}", "line 3: << takes keys with values"),
        (RUN + "    title: Part 1: urban", "needs quotes"),
        (RUN + "\xa0 \xa0 title: Urban", "line 3 has a no-break space"),
        (RUN + "---\n" + RUN, "line 3: a second document"),
        (RUN + "    parameters: {tx_height: 3}", "runs[1].parameters.tx_height: comparison has no"),
        (RUN + "    sweep: {frequency_mhz: [3400, x]}", "runs[1].sweep.frequency_mhz"),
        (
            RUN + "    sweep: {frequency_mhz: 3400}",
            "runs[1].sweep.frequency_mhz: it must be a list",
        ),
        (RUN + "    sweep: {frequency_mhz: []}", "runs[1].sweep.frequency_mhz"),
        (
            RUN + f"    sweep: {{a: &many {list(range(40))}, b: *many}}",
            "1,600 runs, and the limit is 1,000",
        ),
    ],
)
def test_a_mistake_is_reported_with_its_key_before_anything_runs(refused, tmp_path, text, cause):
    (tmp_path / "study.yaml").write_text(text, "utf-8")
    assert cause in refused("report", "--study", "study.yaml")
    assert not (tmp_path / "reports").exists()


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("title: ECC PT1 #83, Copenhagen", "line 3: '#83, Copenhagen' is read as a comment"),
        ("title: Réunion 📡 # 83", "line 3: '# 83' is read as a comment"),
        ("title: #83", "line 3: '#83' is read as a comment"),
        ("title: !Urgent results", "line 3: !Urgent is a YAML tag"),
        ("sweep: {tx_height_m: [1,5, 2,5]}", "line 3: every comma in [1,5, 2,5]"),
        ("sweep: {frequency_mhz: [3,5GHz]}", "line 3: every comma in [3,5GHz]"),
        ("title: 'ECC PT1 #83'", None),
        ("title: Urban  # a remark", None),
        ("sweep: {frequency_mhz: [3400,3800]}", None),
    ],
)
def test_text_that_yaml_would_lose_gets_a_warning(pathloss, tmp_path, line, warning):
    (tmp_path / "study.yaml").write_text(f"{RUN}    {line}\n", "utf-8")
    status, _, error = pathloss("report", "--study", "study.yaml", "--list")
    assert status == 0
    assert error.startswith(f"warning: study.yaml, {warning}") if warning else not error


def test_runs_can_share_defaults(tmp_path):
    (tmp_path / "study.yaml").write_text(
        "defaults: &defaults {tx_height_m: 20, frequency_mhz: 0.9GHz}\n"
        f"figure_values: true\n{RUN}    parameters: {{tx_height_m: 40, <<: *defaults}}"
    )
    plan = plan_study(tmp_path / "study.yaml", {})
    assert plan.runs[0].parameters == {"tx_height_m": 40, "frequency_mhz": 900}
    assert plan.figure_values


def test_a_study_saved_in_format_1_still_opens():
    plan = plan_study(ROOT / "tests" / "stored" / "study_v1.yaml", {})
    assert "".join(plan.cover.values()) == "ABCDEFG"
    assert (plan.formats, plan.combined) == (("pdf",), True)
    assert [(run.name, run.title) for run in plan.runs] == [
        (f"kept_{f}", "A stored study") for f in (3400, 3800)
    ]
