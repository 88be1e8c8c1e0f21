"""All runs of a study in one document."""

import csv
import hashlib
import math
import re

import docx
import openpyxl
import pytest
from exports import FORMATS, Exporter, chart
from helpers import visible_text

import pathloss_core as pl
from pathloss_core.authoring import Finding

FREQUENCIES_MHZ = (900, 1800, 3600)


def run_at(export, frequency_mhz):
    models = [pl.free_space, pl.extended_hata] + [pl.ecc33] * (frequency_mhz > 3000)

    def first_page(report):
        source = report.cite(f"The band plan for {frequency_mhz} MHz")
        report.findings(f"The finding at {frequency_mhz} MHz {source}.")
        report.figure(chart(frequency_mhz, models), "Losses", says="shows the losses.")

    def results(report):
        report.table([{"Fixed": 1.0}], "In every run", says="never changes.")
        report.table([{"MHz": frequency_mhz}], "Own", says=f"changes. See {report.annex('A')}.")

    return export.run(
        "## Question\n\nWhich band?",
        first_page,
        "## Results",
        results,
        "## References",
        lambda report: report.sources("A common source"),
        "## Annex A. Models",
        lambda report: report.models(models),
        name=f"at_{frequency_mhz}",
        subtitle=f"frequency {frequency_mhz} MHz",
        swept={"frequency_mhz": frequency_mhz},
        sweep=1,
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    export = Exporter(tmp_path_factory.mktemp("sweep"))
    runs = [run_at(export, each) for each in FREQUENCIES_MHZ]
    return export.write(*runs, formats=(*FORMATS, "xlsx"), combined=True)


def summary(folder):
    with (folder / "combined_data" / "table-01.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_a_sweep_opens_with_its_findings_one_figure_and_one_table(folder):
    text = visible_text(folder / "combined.pdf").partition("Annex 1. ")[0]
    assert re.search(
        r"finding at 3600.*Figure 1\. Path loss \(dB\) at distance 1 km,.*Table 1\. Path", text
    )
    free_space, _, ecc33 = summary(folder)
    for frequency_mhz in FREQUENCIES_MHZ:
        expected_db = 32.45 + 20 * math.log10(frequency_mhz)
        found_db = float(free_space[f"Frequency {frequency_mhz} MHz"])
        assert found_db == pytest.approx(expected_db, abs=0.01)
    assert ecc33["Frequency 900 MHz"] == ""
    assert ecc33["Frequency 3600 MHz in range"].casefold() == "false"
    assert (folder / "combined_data" / "figure-01.svg").is_file()
    assert openpyxl.load_workbook(folder / "combined.xlsx").sheetnames[1:3] == [
        "Figure 1",
        "Table 1",
    ]


@pytest.mark.parametrize("form", FORMATS)
def test_what_the_runs_share_is_given_once(folder, form):
    text = visible_text(folder / f"combined.{form}")
    for shared in (
        *("Which band?", "In every run", "never changes", "A common source"),
        *("Logarithms are to base 10", "Models, with their ranges", "ECC-33. "),
    ):
        assert text.count(shared) == 1, shared
    assert text.count(". Own.") == text.count(". Losses.") == 3


def test_numbers_run_right_through_and_every_link_follows(folder):
    page = (folder / "combined.html").read_text("utf-8")
    labels = dict(re.findall(r'<div id="([\w-]+)".*?class="label">([^<]+)', page, re.DOTALL))
    for kind, count in (("Figure", 4), ("Table", 6)):
        expected = [f"{kind} {number + 1}" for number in range(count)]
        assert [label for label in labels.values() if label.startswith(kind)] == expected
    links = re.findall(r'href="#([\w-]+)">((?:Figure|Table) \d+|\[\d\])<', page)
    assert len(set(targets := re.findall(r' id="([^"]+)"', page))) == len(targets)
    assert len(links) > 15
    assert [(target, labels[target]) for target, _ in links] == links
    text = visible_text(folder / "combined.html")
    number = re.search(r"The finding at 3600 MHz (\[\d\])", text)[1]
    assert f"{number} The band plan for 3600 MHz" in text
    assert text.count("See Annex 4.") == 3
    assert "Annex 4. Models and equations" in text


def test_a_sweep_of_any_notebook_is_summarised_from_a_table_that_varies(export):
    def run(area, height_m):
        def tables(report):
            report.table([{"Site": "A", "Bins": 5}], "The same")
            row = {
                "Rank": 1,
                "Model": f"Hata {area}",
                "Mast": height_m,
                "RMSE": height_m + len(area),
            }
            report.table([row], "Errors")

        swept = {"area": area, "tx_height_m": height_m}
        return export.run(tables, name=f"{area}{height_m}", swept=swept, sweep=1)

    runs = [run(area, height_m) for area in ("urban", "open") for height_m in (10, 20, 30)]
    rows = summary(export.write(*runs, formats=["html"], combined=True))
    assert [(row["Case"], row["Series"], row["Tx height 20 m"]) for row in rows] == [
        ("Area urban", "Hata", "25"),
        ("Area open", "Hata", "24"),
    ]


def test_models_that_every_run_has_keep_their_names_and_their_own_values(export):
    def run(area):
        rows = [
            {"Model": name, "Loss (dB)": 10.0 * len(name) + len(area)}
            for name in ("Hata urban", "Hata open", "C2 urban" if area == "urban" else "D1")
        ]
        return export.run(
            lambda r: r.table(rows, "Losses"), name=area, swept={"area": area}, sweep=1
        )

    rows = summary(export.write(run("urban"), run("open"), formats=["html"], combined=True))
    assert [row["Series"] for row in rows] == ["Hata urban", "Hata open", "C2 urban", "D1"]
    assert [(float(row["Area urban"]), float(row["Area open"])) for row in rows[:2]] == [
        (105, 104),
        (95, 94),
    ]


def test_no_two_sections_have_the_same_number(folder):
    text = visible_text(folder / "combined.pdf")
    assert re.search(r"(?<!A)1\s*A small report", text)
    assert re.search(r"A1\.1\s*Question", text)


def test_the_data_of_every_run_have_their_checksums(export):
    runs = [export.run(f"Text {n}", name=f"n{n}", swept={"n": n}, sweep=1) for n in (1, 2)]
    text = visible_text(export.write(*runs, formats=["html"], combined=True) / "combined.html")
    for each in runs:
        assert text.count(hashlib.sha256(each.run.notebook.path.read_bytes()).hexdigest()) == 1


def test_runs_without_numbers_are_still_combined(export):
    runs = [export.run(f"Text {n}", name=f"n{n}", swept={"n": n}, sweep=1) for n in (1, 2)]
    text = visible_text(export.write(*runs, formats=["html"], combined=True) / "combined.html")
    assert re.search("Text 1.*Text 2.*Provenance", text)


def test_a_long_sweep_has_a_row_for_each_run(export):
    def run(number):
        rows = [{"Model": name, "Loss (dB)": 100.0 + number + len(name)} for name in ("A", "BB")]
        swept = {"site": f"No{number}"}
        return export.run(
            lambda r: r.table(rows, "Losses"), name=f"n{number}", swept=swept, sweep=1
        )

    rows = summary(export.write(*map(run, range(11)), formats=["xlsx"], combined=True))
    assert len(rows) == 11
    assert (rows[3]["Run"], float(rows[3]["A"]), float(rows[3]["BB"])) == ("Site No3", 104, 105)


def test_a_message_that_runs_share_is_bold_once_and_each_keeps_its_evidence(export):
    def run(n):
        finding = Finding("Hata leads." if n < 3 else "No model leads.", f"By {n} dB.")
        details = {"name": f"n{n}", "subtitle": f"site {n}", "swept": {"n": n}, "sweep": 1}
        return export.run(lambda report: report.findings(finding), **details)

    folder = export.write(*map(run, (1, 2, 3)), formats=["html", "docx"], combined=True)
    assert (
        "Hata leads. Site 1 (Annex 1). By 1 dB. Site 2 (Annex 2). By 2 dB. "
        "No model leads. Site 3 (Annex 3). By 3 dB."
    ) in visible_text(folder / "combined.docx")
    paragraphs = docx.Document(folder / "combined.docx").paragraphs
    bold = [run.text for each in paragraphs for run in each.runs if run.bold]
    assert bold[:2] == ["Hata leads.", "No model leads."]
    assert "<strong>No model leads.</strong>" in (folder / "combined.html").read_text("utf-8")


def test_the_table_of_models_has_room_for_the_words_of_every_run(export):
    runs = [
        export.run(lambda report, model=model: report.models([model]), name=model.name)
        for model in (pl.free_space, pl.epm73)
    ]
    folder = export.write(*runs, formats=["docx"], combined=True)
    evidence = docx.Document(folder / "combined.docx").tables[0].columns[3]
    assert evidence.cells[2].text == "unconfirmed"
    assert evidence.width.pt > 55  # the word takes 44 pt in Arial, and the margins 7 pt


def test_where_every_run_has_its_own_message_the_runs_name_comes_first(export):
    def run(n):
        finding = Finding(f"Hata leads by {n} dB.", "See below.")
        return export.run(lambda r: r.findings(finding), name=f"site{n}", swept={"n": n}, sweep=1)

    page = export.write(run(1), run(2), formats=["html"], combined=True) / "combined.html"
    assert "Site2 (Annex 2). Hata leads by 2 dB. See below." in visible_text(page)
