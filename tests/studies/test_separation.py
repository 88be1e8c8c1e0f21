import pytest
from notebook_runs import ignored_parameters, run_cells
from pathloss_core.studies.separation import Budget

import pathloss_core as pl

RELEASED_BUDGET = {
    "eirp_dbm": 63,
    "out_of_block_db": 45,
    "victim_gain_dbi": 17,
    "noise_figure_db": 5,
    "discrimination_db": 12,
    "entry_loss_db": 0,
}


@pytest.fixture(scope="module")
def usual():
    return run_cells("separation")[0]


@pytest.fixture(scope="module")
def one_budget():
    return run_cells("separation", **RELEASED_BUDGET)[0]


def separation_of(names, scenario, label):
    return next(e for e in names["by_name"][scenario].separations if e.variant.label == label)


def test_the_budget():
    # 1 MHz at 290 K holds -113.98 dBm, and a tenth of the interferer's power falls into it.
    budget = Budget(60, 10, 40, 1, 15, 7, -10, 3, 12)
    assert budget.coupling_loss_db == pytest.approx(
        60 - 40 - 10 + 15 - 3 - 12 + 113.98 - 7 + 10, abs=0.01
    )


def test_each_class_has_its_own_budget_and_a_femtocell_its_wall(usual):
    required_db = usual["budget_table"]["Required loss (dB)"]
    noise_dbm, wall_db = -100.96, pl.p2109_building_entry(frequency_mhz=3600)
    for scenario, expected_db in {
        "Macrocell to microcell": 63 - 45 + 6 - 9 - noise_dbm - 8 + 6,
        "Femtocell to femtocell": 20 - 45 - 2 * wall_db - noise_dbm - 13 + 6,
        "Femtocell to terminal": 20 - 45 - wall_db - noise_dbm - 9 + 6,
        "Terminal to terminal": 23 - 30 - noise_dbm - 9 + 6,
    }.items():
        assert required_db[scenario] == pytest.approx(expected_db, abs=0.01)


def test_the_released_parameters_apply_to_every_scenario(one_budget):
    assert set(one_budget["budget_table"]["Required loss (dB)"].round(1)) == {125.0}


def test_b1_clutter_and_the_horizon_under_one_budget(one_budget):
    def median_m(condition):
        label = f"WINNER II B1 {condition}"
        return separation_of(one_budget, "Microcell to terminal", label).median.value

    assert (median_m("NLOS"), median_m("LOS")) == pytest.approx((163, 1514), abs=0.5)
    assert median_m("NLOS") < median_m("mixed") < median_m("LOS")
    cluttered = separation_of(one_budget, "Macrocell to terminal, urban", "Free space + P.2108")
    assert int(cluttered.with_margin.value) == 875
    free = separation_of(one_budget, "Femtocell to femtocell", "Free space")
    assert (free.marked(free.median), free.in_words) == ("11.7 km‡", "11.7 km (beyond the horizon)")


def test_line_of_sight_never_enters_the_factor(usual):
    scenario = usual["by_name"]["Macrocell to terminal, urban"]
    labels = [each.variant.label for each in scenario.on("obstructed", extrapolated=True)]
    assert not [each for each in labels if each.endswith(" LOS") or "P.452" in each]
    assert "Free space" not in labels
    assert scenario.factor < scenario.bounds[0].median.value / scenario.proposed.median.value


@pytest.mark.parametrize("eirp_dbm", [-100, 250])
def test_a_budget_that_needs_nothing_or_cannot_be_met_still_gives_a_report(eirp_dbm):
    (findings,) = (
        text for kind, text in run_cells("separation", eirp_dbm=eirp_dbm)[1] if kind == "findings"
    )
    assert ("under 1 m" if eirp_dbm < 0 else "over 1000 km") in findings
    assert " nan" not in findings


def test_every_parameter_changes_the_result(usual):
    numbers = {
        name: usual[name] for name in usual if name.endswith(("_db", "_dbm", "_dbi", "_mhz"))
    }
    changes = {name: value + 3 for name, value in numbers.items() if type(value) is int}
    changes |= dict.fromkeys(RELEASED_BUDGET, 33) | {
        "time_percent": 1,
        "location_probability_percent": 90,
        "tx_height_m": 30,
        "micro_height_m": 8,
        "rx_height_m": 2,
        "building": "thermally_efficient",
        "extra_models": "sui",
    }
    assert ignored_parameters("separation", changes) == []


def test_ones_own_model_stands_apart_from_the_published_ranges(usual, tmp_path):
    pl.calibrate(pl.synthetic_drive()).save(tmp_path / "fit.json")
    summary = run_cells("separation", extra_models=str(tmp_path / "fit.json"))[0]["summary"]
    assert summary["fit"].notna().all()
    assert summary.drop(columns="fit").equals(usual["summary"])
