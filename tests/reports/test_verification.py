import shutil

import pytest
from notebook_runs import ignored_parameters, run_cells

import pathloss_core as pl
from pathloss_core.authoring import residual_table, unchecked_options
from pathloss_core.authoring.checks import CheckFailed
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
    assert "the models that these tables do not check" in findings
    assert "known faults" not in findings
    assert not any("only approximate the Recommendation" in text for _, text in shown)


def test_a_table_that_cannot_be_read_fails_the_report_with_its_cause(tmp_path):
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures" / "ecc33.csv").write_text("a,b\n1,2\n")
    with pytest.raises(CheckFailed, match="needs the columns"):
        run_cells("verification", reference_folder=str(tmp_path))


def test_a_model_removed_in_one_cell_is_gone_from_every_result(tmp_path):
    folder = folder_of(tmp_path, "loss/p1411_street_level.csv", "loss/p2109_building_entry.csv")
    for edits, present in (({}, True), ({"pl.p2109_building_entry": ""}, False)):
        shown = run_cells("verification", edits, reference_folder=folder)[1]
        assert any("P.2109" in text for _, text in shown) == present


def test_a_moved_value_fails_the_first_finding(tmp_path):
    (tmp_path / "loss").mkdir()
    rows = "frequency_mhz,distance_m,loss_db,tolerance_db\n3500,1000,103.5,0.1\n"
    (tmp_path / "loss" / "free_space.csv").write_text(rows)
    shown = run_cells(
        "verification", {"report.checks(results)": ""}, reference_folder=str(tmp_path)
    )
    (findings,) = (text for kind, text in shown[1] if kind == "findings")
    assert "FAILED" in findings
    assert "agree" not in findings


def test_the_residual_table_has_every_value_with_its_kind_of_source():
    results = verify(models={"cost231_hata_802_16m"})
    table = residual_table(results)
    assert table.residual.tolist() == list(results[0].errors)
    assert set(zip(table.kind, table.independent, strict=True)) == {
        ("program", True),
        ("partly_derived", False),
    }


def test_only_the_option_at_fault_is_named():
    table = unchecked_options([pl.tr38901], verify(models={"tr38901"}))
    assert table.options.tolist() == ["optional NLOS"]


def test_what_lacks_a_check_is_listed_by_grade():
    results = verify(models={"winner2", "p452_simplified", "ecc33"})
    table = unchecked_options([pl.winner2, pl.p452_simplified, pl.ecc33], results)
    assert table.to_numpy().tolist() == [
        ["WINNER II", "A2; B4; B5d; C4", "documented"],
        ["WINNER II", "B5b", "unconfirmed"],
        ["P.452 plug-in", "", "unconfirmed"],
    ]
