"""The cross-check report, on its example and on a user's table."""

import pytest
from notebook_runs import ignored_parameters, run_cells

import pathloss_core as pl


def findings(**parameters):
    (text,) = (
        text for kind, text in run_cells("crosscheck", **parameters)[1] if kind == "findings"
    )
    return text


def table_of(path, model, offset_db):
    cases = pl.vectors_for(model).iloc[::8]
    cases.assign(loss_db=cases.reference_db + offset_db).to_csv(path, index=False)
    return str(path)


def test_the_example_names_the_wrong_digit_only_while_it_is_found():
    assert "wrong digit" in findings()
    assert "ns-3 3.37 agrees" in findings(tolerance_db=1)
    assert "wrong digit" not in findings(tolerance_db=1)


def test_a_users_table_gets_its_own_verdict_and_our_grade(tmp_path):
    text = findings(table=table_of(tmp_path / "a.csv", "epm73", 2), model="epm73", program="Mine")
    assert "Mine does not agree with our EPM-73" in text
    assert "adds a constant +2.00 dB" in text
    assert "unconfirmed" in text
    assert "ns-3" not in text


def test_a_table_with_one_varying_input_has_its_span_stated_and_no_figure_twice(tmp_path):
    (tmp_path / "a.csv").write_text("distance_m,loss_db\n1000,103.32\n2000,109.34\n")
    model = "free_space frequency_mhz=3500"
    shown = run_cells("crosscheck", table=str(tmp_path / "a.csv"), model=model)[1]
    text = " ".join(text for _, text in shown)
    assert "distances of 1000 to 2000 m" in text
    assert "against each input" not in text


def test_every_parameter_changes_the_result(tmp_path):
    usual = {"table": table_of(tmp_path / "a.csv", "free_space", 0.3), "model": "free_space"}
    changes = {
        "table": table_of(tmp_path / "b.csv", "free_space", 1),
        "model": "ieee80211_c",
        "program": "Mine",
        "tolerance_db": 0.5,
    }
    assert ignored_parameters("crosscheck", changes, **usual) == ["sheet"]
    with pytest.raises(ValueError, match="sheet"):
        run_cells("crosscheck", sheet="Second", **usual)


def test_a_model_without_a_table_is_refused():
    with pytest.raises(ValueError, match="give table too"):
        run_cells("crosscheck", model="sui")
