"""The measurements report, run in this process on invented logs."""

import numpy as np
import pytest
from invented_logs import LOGS
from notebook_runs import results, run_cells
from pathloss_core.studies import drive_findings, drive_test

import pathloss_core as pl
from pathloss_core.authoring import Report
from pathloss_core.measurements.options import ALL_OPTIONS
from pathloss_core.publishing.notebooks import bundled_reports

TWO_SITES = {
    "measurements": str(LOGS / "several_sites/log.csv"),
    "cells": str(LOGS / "several_sites/sites.csv"),
    "rx_height_m": "1.5",
    "environment": "indoor",  # which has the fewest models
}


@pytest.fixture(autouse=True)
def without_the_reference_checks(monkeypatch):
    monkeypatch.setattr(Report, "checks", lambda self: None)


def test_every_parameter_goes_to_the_reader_or_changes_the_results():
    changes = {"average_m": "300", "seed": "1", "extra_models": "sui", "budget_error_db": "10"}
    parameters = bundled_reports()["measurements"].parameters
    assert parameters.keys() == {"measurements", *ALL_OPTIONS, *changes}
    assert drive_test.reader_options(dict.fromkeys(parameters, 0)) == dict.fromkeys(ALL_OPTIONS, 0)
    before = results("measurements", **TWO_SITES)
    for name, value in changes.items():
        assert results("measurements", **TWO_SITES, **{name: value}) != before, name


def test_warnings_precede_the_first_figure_and_the_sites_have_results():
    names, shown = run_cells("measurements", **TWO_SITES, tx_lat="47", beamwidth_deg="360")
    kinds = [kind for kind, _ in shown]
    first_page = "".join(text for _, text in shown[: kinds.index("figure")]).replace("\\", "")
    assert len(names["campaign"].warnings) == 2
    assert all(warning in first_page for warning in names["campaign"].warnings)
    assert "Over 2 sites" in first_page
    assert [list(table["Samples"]) for table in names["groups"].values()] == [[12, 12]] * 2
    assert [path.name for path in names["campaign"].files] == ["log.csv", "sites.csv"]


@pytest.mark.parametrize(
    "options",
    [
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
    (findings,) = (text for kind, text in shown if kind == "findings")
    assert findings.count("\n- ") >= 3
    assert not any("nan" in text.split() for _, text in shown)


def test_a_variation_is_the_ranking_of_the_varied_data():
    campaign = drive_test.read_campaign(None, None)
    models = drive_test.models_for(campaign)
    data = campaign.rows
    data["site"] = np.repeat(["A", "B", "C"], [300, 700, 1000])
    scores = drive_test.with_variants(pl.score(data, models), models, campaign)
    table = drive_findings.variations(scores, 6)
    for name, varied in (
        ("All losses 6.0 dB higher", data.assign(loss_db=data.loss_db + 6)),
        ("Without site B", data[data.site != "B"]),
    ):
        best = pl.score(varied, models).iloc[0]
        assert list(table.loc[name][:2]) == [best.label, pytest.approx(best.rmse_db)]
