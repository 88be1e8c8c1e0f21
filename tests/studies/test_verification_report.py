import shutil

import pytest
from notebook_runs import ignored_parameters, run_cells

import pathloss_core as pl
from pathloss_core.authoring.checks import CheckFailed
from pathloss_core.studies import overlaid, residuals
from pathloss_core.support.bundled import REFERENCE_DATA
from pathloss_core.verification import verify


def folder_of(path, *tables):
    for table in tables:
        (path / table).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(REFERENCE_DATA / table, path / table)
    return str(path)


def test_every_parameter_changes_the_result(tmp_path):
    changes = {
        "reference_folder": folder_of(tmp_path / "b", "printed/winner1.csv"),
        "frequency_mhz": 3700,
        "distance_m": 2000,
        "tx_height_m": 50,
        "rx_height_m": 3,
    }
    folder = folder_of(tmp_path / "a", "printed/sui.csv")
    assert ignored_parameters("verification", changes, reference_folder=folder) == []


def test_a_users_folder_gets_no_statement_about_the_bundled_tables(tmp_path):
    folder = folder_of(tmp_path, "loss/ecc33.csv", "figures/ecc33--pathlossgraphs.csv")
    shown = run_cells("verification", reference_folder=folder)[1]
    (findings,) = (text for kind, text in shown if kind == "findings")
    assert "279 reference values" in findings
    assert "16 points" in findings
    assert "These tables give no independent check of" in findings
    assert not any("only approximate the Recommendation" in text for _, text in shown)


def test_a_table_that_cannot_be_read_fails_the_report_with_its_cause(tmp_path):
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures" / "ecc33.csv").write_text("a,b\n1,2\n")
    with pytest.raises(CheckFailed, match="needs the columns"):
        run_cells("verification", reference_folder=str(tmp_path))


def test_every_digitised_point_is_drawn_with_our_curve_through_its_residual():
    results = verify(REFERENCE_DATA / "figures")
    for result, drawn in zip(results, overlaid.digitised_figures(results), strict=True):
        lines = drawn.figure.axes[0].lines
        marks = [y for line in lines if line.get_linestyle() == "None" for y in line.get_ydata()]
        assert sorted(marks) == sorted(result.expected)
        curves = [y for line in lines if line.get_linestyle() != "None" for y in line.get_ydata()]
        assert {round(p["Ours (dB)"], 6) for p in drawn.points} <= {round(y, 6) for y in curves}


def test_figures_are_labelled_in_words_and_drawn_against_quantities():
    results = verify(models={"sui"})
    labels = residuals.residual_figure(results).axes[0].get_yticklabels()
    assert labels[0].get_text().strip() == "SUI (Erceg)"
    shared_title = residuals.residual_figure(verify(models={"winner2"}))
    names = [each.get_text().strip() for each in shared_title.axes[0].get_yticklabels()]
    assert "WINNER II – Swiss OFCOM's program" in names
    assert len(set(names)) == len(names)
    left, _ = residuals.signed_figure(results[:1]).axes
    assert list(left.lines[0].get_xdata()) == [row["frequency_mhz"] for row in results[0].inputs]


def test_what_lacks_a_check_is_listed_by_grade():
    results = verify(models={"winner2", "p452_simplified", "ecc33"})
    rows = residuals.unchecked_rows([pl.winner2, pl.p452_simplified, pl.ecc33], results)
    assert [tuple(row.values()) for row in rows] == [
        ("WINNER II", "A2; B4; B5d; C4", "documented"),
        ("WINNER II", "B5b", "unconfirmed"),
        ("P.452 plug-in", "all", "unconfirmed"),
    ]
