import pytest
from notebook_runs import run_cells

import pathloss_core as pl
from pathloss_core.publishing.notebooks import find_notebook

ONE_BUDGET = {
    "eirp_dbm": 63,
    "out_of_block_db": 45,
    "victim_gain_dbi": 17,
    "noise_figure_db": 5,
    "discrimination_db": 12,
    "entry_loss_db": 0,
}
# The sensitivity cases and the closing checks take most of a run's time.
QUICK = {"if changed.equals(stations):": "if True:", "report.checks()": ""}


def run(edits=None, **typed):
    names, outputs = run_cells("separation", {**QUICK, **(edits or {})}, **typed)
    names["findings"] = next(text for kind, text in outputs if kind == "findings")
    return names, "\n".join(text for _, text in outputs)


@pytest.fixture(scope="module")
def usual():
    return run_cells("separation")[0]


def row_of(table, scenario, label):
    return table[(table.scenario == scenario) & (table.label == label)].iloc[0]


def test_each_class_has_its_own_budget_and_a_femtocell_its_wall(usual):
    noise_dbm, wall_db = -100.96, pl.p2109_building_entry(frequency_mhz=3600)
    for scenario, expected_db in {
        "macro_micro": 63 - 45 + 6 - 9 - noise_dbm - 8 + 6,
        "femto_femto": 20 - 45 - 2 * wall_db - noise_dbm - 13 + 6,
        "femto_terminal": 20 - 45 - wall_db - noise_dbm - 9 + 6,
        "femto_terminal_indoor": 20 - 45 - noise_dbm - 9 + 6,
        "terminal_terminal": 23 - 30 - noise_dbm - 9 + 6,
    }.items():
        assert usual["budget"].required_loss_db[scenario] == pytest.approx(expected_db, abs=0.01)


def test_every_scenario_has_its_proposed_model_once(usual):
    assert (usual["medians"].groupby("scenario").proposed.sum() == 1).all()


def test_b1_clutter_and_the_horizon_under_one_budget():
    names, text = run(**ONE_BUDGET)
    assert set(names["budget"].required_loss_db.round(1)) == {125.0}
    nlos_m, mixed_m, los_m = (
        row_of(names["medians"], "micro_terminal", f"WINNER II B1 {each}").distance_m
        for each in ("NLOS", "mixed", "LOS")
    )
    assert (nlos_m, los_m) == pytest.approx((163, 1514), abs=0.5) and nlos_m < mixed_m < los_m
    cluttered = row_of(names["protected"], "macro_terminal_urban", "Free space + P.2108")
    assert int(cluttered.distance_m) == 875
    assert "11.7 km‡" in text


def test_like_is_compared_with_like(usual):
    medians = usual["medians"]
    assert row_of(medians, "macro_terminal_rural", "Extended Hata open").path == "either"
    to_microcell = row_of(medians, "macro_micro", "WINNER II C2 NLOS")
    assert to_microcell.in_range and not to_microcell.counted
    assert row_of(medians, "macro_terminal_urban", "WINNER II C2 NLOS").counted


def test_the_findings_say_that_co_channel_is_different(usual):
    assert "Co-channel operation is the only exception" in usual["on_los"].evidence


def test_page_1_gives_the_spread_of_the_los_models_too(usual):
    factor = (
        row_of(usual["medians"], "macro_terminal_urban", "ITU-R P.452-16, no clutter").distance_m
        / row_of(usual["medians"], "macro_terminal_urban", "WINNER II C2 LOS").distance_m
    )
    assert f"up to {factor:.1f} in LOS" in usual["on_spread"].evidence
    assert f"largest to {usual['varied'].los_spread.max():.1f}" in usual["on_spread"].evidence


def test_the_first_figure_has_the_scenarios_with_one_kind_of_path(usual):
    assert "macro_macro" in usual["drawn"].index


def test_a_distance_that_is_capped_at_the_horizon_says_so():
    assert "(the radio horizon) from a terminal in LOS" in run(out_of_block_db=20)[0]["findings"]


@pytest.mark.parametrize(
    "typed", [{"eirp_dbm": -100}, {"eirp_dbm": 250}, {"out_of_block_db": 0}], ids=str
)
def test_the_headline_gives_way_when_its_condition_fails(typed):
    findings = run(**typed)[0]["findings"]
    assert "depends on the kind of path" in findings and "matters more" not in findings
    assert " nan" not in findings and "None" not in findings


def test_the_median_is_not_set_against_itself():
    assert "Protecting most" not in run(location_probability_percent=50)[0]["findings"]


def test_a_label_changes_no_result(usual):
    edits = {"ITU-R P.452-16, no clutter": "NLOS", '", one building"': '", Macrocell"'}
    names, _ = run(edits)
    assert names["comparison"].equals(usual["comparison"])
    assert (names["on_hata"], names["on_terminals"]) == (usual["on_hata"], usual["on_terminals"])


def test_a_removed_model_is_gone_from_every_result():
    line = "proposed_names = "
    removed = "p1546|extended_hata|tr38901|ieee80211_c|winner2"
    removal = f"candidates = candidates[~candidates.name.str.contains({removed!r})]\n"
    _, text = run({line: removal + line})
    for words in ("ITU-R P.1546", "Hata", "38.901", "802.11", "WINNER II's", "WINNER II C"):
        assert words not in text


def test_an_added_model_enters_no_ratio(usual, tmp_path):
    pl.calibrate(pl.synthetic_drive()).save(tmp_path / "fit.json")
    names, text = run(extra_models=str(tmp_path / "fit.json"))
    assert "Separations by the added models" in text
    assert names["comparison"].equals(usual["comparison"])


def test_every_parameter_changes_the_result(usual, tmp_path):
    parameters = find_notebook("separation", tmp_path).parameters
    changes = {name: usual[name] + 3 for name in parameters if type(usual[name]) in (int, float)}
    changes |= dict.fromkeys(ONE_BUDGET, 33) | {"building": "thermally_efficient"}
    changes |= {"extra_models": "sui"}
    assert changes.keys() == parameters.keys()
    # A few models are enough to see a change, and keep the runs short.
    line = "proposed_names = "
    kept = "ieee|sui|free_space$|p1546.*=urban"
    few = {line: f"candidates = candidates[candidates.name.str.match({kept!r})]\n{line}"}

    def distances_m(**typed):
        names = run(few, **typed)[0]
        return [*names["medians"].distance_m, *names["protected"].distance_m]

    before = distances_m()
    assert [name for name, value in changes.items() if distances_m(**{name: value}) == before] == []
