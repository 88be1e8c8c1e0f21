"""The measurements report, run in this process on invented logs and synthetic ground."""

import numpy as np
import pytest
from invented_logs import LOGS
from notebook_runs import results, run_cells
from synthetic_route import EAST, HILLS_M, route_over, write_raster

import pathloss_core as pl
from pathloss_core.authoring import Report
from pathloss_core.measurements.options import ALL_OPTIONS
from pathloss_core.publishing.notebooks import bundled_reports
from pathloss_core.terrain.ground import TERRAIN_KEYWORDS

TWO_SITES = {
    "measurements": str(LOGS / "several_sites/log.csv"),
    "cells": str(LOGS / "several_sites/sites.csv"),
    "rx_height_m": "1.5",
    "environment": "indoor",  # It has the fewest models.
}
LAST_STEP_OF_THE_MODELS = "models = as_variants(models)"


@pytest.fixture(autouse=True)
def without_the_reference_checks(monkeypatch):
    monkeypatch.setattr(Report, "checks", lambda self: None)


def findings_of(shown):
    (text,) = (text for kind, text in shown if kind == "findings")
    return text.replace("\\", "")


def test_every_parameter_goes_to_the_reader_or_the_ground_or_changes_the_results():
    changes = {"average_m": "300", "seed": "1", "extra_models": "sui", "budget_error_db": "10"}
    names, _ = run_cells("measurements", **TWO_SITES)
    assert set(names["reader_parameters"]) >= set(ALL_OPTIONS)
    assert set(names["ground_options"]) == set(TERRAIN_KEYWORDS)
    passed_on = {*names["reader_parameters"], *names["terrain"], "measurements", "elevation"}
    assert bundled_reports()["measurements"].parameters.keys() == {*passed_on, *changes}
    before = results("measurements", **TWO_SITES)
    for name, value in changes.items():
        assert results("measurements", **TWO_SITES, **{name: value}) != before, name
    with pytest.raises(ValueError, match="give elevation"):
        run_cells("measurements", **TWO_SITES, clutter_height_m="10")


def test_warnings_precede_the_first_figure_and_the_sites_have_results():
    names, shown = run_cells("measurements", **TWO_SITES, tx_lat="47", beamwidth_deg="360")
    kinds = [kind for kind, _ in shown]
    first_page = "".join(text for _, text in shown[: kinds.index("figure")]).replace("\\", "")
    assert names["campaign"].warnings
    assert all(warning in first_page for warning in names["campaign"].warnings)
    assert [list(table["rows"]) for table in names["groups"].values()] == [[12, 12]] * 2
    assert names["sensitivity"].case.str.startswith("Without site").sum() == 2


@pytest.mark.parametrize(
    "options",
    [
        {"rows": "1-1"},
        {"rows": "1-3"},
        {"noise_floor_db": "125", "extra_models": "sakagami"},
        {
            "tx_height_m": "1",
            "cells": "none",
            "tx_lat": "47.1",
            "tx_lon": "9.1",
            "rs_eirp_dbm": "29",
        },
    ],
)
def test_thin_censored_and_uplink_data_get_their_findings(options):
    _, shown = run_cells("measurements", **{**TWO_SITES, **options})
    assert findings_of(shown).count("\n- ") >= 3
    assert not any("nan" in text.split() for _, text in shown)


def test_the_report_has_free_space_with_clutter_and_the_commands_rule_for_in_range():
    names, _ = run_cells("measurements", tx_height_m="33", rows="1-400")
    in_report = names["ranking"].set_index("label").in_range_percent
    in_command = pl.score(names["campaign"]).query("evidence != 'unconfirmed'")
    assert in_report[in_command.label].tolist() == in_command.in_range_percent.tolist()
    assert in_report["WINNER II C1 NLOS"] == 100
    assert "Free space + P.2108" in in_report


def test_page_1_names_the_best_model_in_range_and_an_untested_leader():
    names, shown = run_cells("measurements", rows="1-400")
    assert names["best"].in_range_percent < 90
    assert f"best model in range is {names['in_range'].label.iloc[0]}" in findings_of(shown)
    assert "The leader could not be tested" in findings_of(shown)
    only_that = {"for each in models]\nmodels =": "for each in [pl.p1546]]\nmodels ="}
    said = findings_of(run_cells("measurements", only_that, rows="1-400")[1])
    assert "published range" not in said
    assert "could not be tested" not in said


def test_labels_decide_nothing_and_a_removed_model_is_gone():
    names, shown = run_cells("measurements", rows="1-400")
    leader = names["leader"].label
    renamed = "models = [pl.Variant(each, each.label.upper()) for each in models]"
    _, other = run_cells("measurements", {LAST_STEP_OF_THE_MODELS: renamed}, rows="1-400")
    assert findings_of(other).upper() == findings_of(shown).upper()
    removed = f"models = [each for each in models if each.label != {leader!r}]"
    _, other = run_cells("measurements", {LAST_STEP_OF_THE_MODELS: removed}, rows="1-400")
    assert not any(leader in text.replace("\\", "") for _, text in other)


def test_the_finding_on_the_tail_follows_the_data(tmp_path):
    data = pl.synthetic_drive(400)
    model = pl.Variant(pl.winner2, scenario="C1")
    only_that = {LAST_STEP_OF_THE_MODELS: "models = [pl.Variant(pl.winner2, scenario='C1')]"}
    median_db = pl.residuals(data, model).predicted_db
    for bias_db, sigma_db, words in (
        (0, 14, "is unsafe"),
        (0, 6, "No well-fitting model"),
        (9, 14, "The ranking shows"),
    ):
        loss_db = median_db + np.random.default_rng(0).normal(bias_db, sigma_db, len(data))
        data.assign(loss_db=loss_db).to_csv(tmp_path / "drive.csv", index=False)
        _, shown = run_cells("measurements", only_that, measurements=str(tmp_path / "drive.csv"))
        assert words in findings_of(shown)


def test_the_report_over_terrain(tmp_path):
    hills = write_raster(tmp_path / "hills.tif", HILLS_M)
    cover = write_raster(tmp_path / "cover.tif", np.where(EAST > -15, 50, 30).astype("uint8"))
    route = route_over(hills, rows=40).query("distance_m > 1500")
    route.loc[route.index[0], "rx_lat"] = 45.2
    route.drop(columns="distance_m").to_csv(tmp_path / "route.csv", index=False)
    given = {"measurements": str(tmp_path / "route.csv"), "elevation": hills, "step_m": "200"}
    quicker = {"for m in (30, 100)": "for m in (400,)", ", pl.Variant(pl.p452_terrain)": ""}

    names, shown = run_cells("measurements", quicker, **given, land_cover=cover)
    assert "terrain model is worth the trouble" in findings_of(shown)
    assert names["by_clutter"].set_index("clutter_height_m").rmse_db[10] == pytest.approx(
        0, abs=1e-6
    )
    assert {path.name for path in names["ground"].files} == {"hills.tif", "cover.tif"}
    text = " ".join(text for _, text in shown).replace("\\", "")
    for words in ("leaves out 1 of", "Map of the residuals", "by the clutter at the receiver"):
        assert words in text

    _, shown = run_cells("measurements", quicker, **given, clutter_height_m="200")
    assert "terrain brings no clear gain" in findings_of(shown)
    all_tie = {**quicker, "else ranking[:0]": "else ranking[1:]"}
    _, shown = run_cells("measurements", all_tie, **given, land_cover=cover)
    assert "terrain brings no clear gain" in findings_of(shown)
