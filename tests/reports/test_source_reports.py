"""The five reports on the plug-in note, the SEAMCAT Handbook and the 802.16m contribution.

Expected values are worked out here from the sources' formulas, or from the models' public calls.
"""

import json
import re
from math import log10

import numpy as np
import pytest
from notebook_runs import ignored_parameters, run_cells

import pathloss_core as pl
from pathloss_core.authoring import document_table, report
from pathloss_core.authoring.checks import CheckFailed
from pathloss_core.models.p452_simplified import CLUTTER_CATEGORIES
from pathloss_core.support.bundled import NOTEBOOKS

HEIGHTS = {"tx_height_m": "20", "rx_height_m": "2.5"}
CHANGES = {
    "winner_phase1": {"frequency_mhz": "5500", "rural_tx_height_m": "40", "breakpoint_m": "500"},
    "winner_phase2": {
        "frequency_mhz": "2600",
        "rural_tx_height_m": "40",
        "scenario": "D1",
        "distance_m": "500",
        "draws": "300",
        "seed": "2",
        "phase1_frequency_mhz": "5500",
    },
    "p452_plugin": {
        "frequency_mhz": "2600",
        "clutter_category": "7",
        "time_percents": "[1, 50, 20]",
        "distance_range_m": "[500, 50000]",
    },
    "p452_full": {
        "frequency_mhz": "2600",
        "other_frequencies_mhz": "[700]",
        "time_percent": "5",
        "distance_m": "5000",
        "distance_range_m": "[500, 50000]",
        "time_range_percent": "[0.1, 20]",
        "edition": "14",
    },
    "cost231_erceg_ecc33": {
        "frequency_range_mhz": "[1600, 1900]",
        "distance_range_m": "[2000, 8000]",
        "frequency_mhz": "1800",
        "distance_m": "3000",
        "terrain": "C",
        "shadow_loss_db": "4",
    },
}
# Each released key with one of its curves, and a place on its axis.
KEYS = {
    "winner_phase1": {"c1--LOS": 1, "c2": 1, "d1--NLOS": 1},
    "winner_phase2": {"c1--LOS": 1, "c2--NLOS": 1, "d1--NLOS": 1},
    "p452_plugin": {"scenario1--LOS": 5, "scenario2--With clutter": 5, "scenario3--With both": 40},
    "p452_full": {"distance--Plug-in": 5, "time--P.452-14": 1},
    "cost231_erceg_ecc33": {"low--Erceg": 5, "high--ECC-33": 5, "frequency--COST-231": 1800},
}


@pytest.fixture(autouse=True)
def without_reference_tables(monkeypatch):
    """They are the same at every setting, and nbval runs them."""
    monkeypatch.setattr(report, "verify", lambda **_: [])


def curves(folder, places):
    """Synthetic points of 0 dB, as a `digitised` parameter."""
    files = {key: folder / f"{number}.csv" for number, key in enumerate(places)}
    for key, path in files.items():
        path.write_text(f"{places[key]},0\n")
    return json.dumps({key: str(path) for key, path in files.items()})


def text_of(name, kind=None, edits=None, **typed):
    shown = run_cells(name, edits, **typed)[1]
    return " ".join(text for each, text in shown if kind in (None, each)).replace("\\", "")


@pytest.mark.parametrize("name", CHANGES)
def test_every_parameter_changes_the_result(name, tmp_path):
    changes = {**HEIGHTS, **CHANGES[name], "digitised": "{}", "digitising_tolerance_db": "400"}
    others = {"digitised": curves(tmp_path, KEYS[name]), "digitising_tolerance_db": "500"}
    assert ignored_parameters(name, changes, **others) == []


@pytest.mark.parametrize("name", KEYS)
def test_a_wrong_curve_fails_under_every_released_key(name, tmp_path):
    with pytest.raises(CheckFailed) as failure:
        run_cells(name, digitised=curves(tmp_path, KEYS[name]))
    for key in KEYS[name]:
        assert f"(figure {key.partition('--')[0]})" in str(failure.value)


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("winner_phase2", ["winner2--pathlossgraphs-a1", "winner2--pathlossgraphs-d1"]),
        ("p452_full", ["p452--pycraf-tutorial"]),
        ("cost231_erceg_ecc33", ["cost231_hata--lincoln", "ecc33--pathloss", "sui--cho-program"]),
    ],
)
def test_the_outputs_that_nbval_compares_hold_the_digitised_figures(name, figures):
    stored = (NOTEBOOKS / f"{name}.ipynb").read_text("utf-8")
    assert [each for each in figures if f"reference_data/figures/{each}" not in stored] == []


@pytest.mark.parametrize(
    ("name", "edits"),
    [
        ("winner_phase1", {'"Rural"': '"Quux"', '"Urban"': '"Quuz"', '"Phase I"': '"Corge"'}),
        ("winner_phase2", {'"Urban"': '"Quux"', '"Free space"': '"Quuz"'}),
        ("cost231_erceg_ecc33", {'"Erceg",': '"Quux",', '"Erceg as printed"': '"Quuz"'}),
        ("p452_plugin", {'"LOS",': '"Quux",', '"With both"': '"Quuz"'}),
        ("p452_full", {'"Plug-in"': '"Quux"', 'f"P.452-{each}"': 'f"Quuz-{each}"'}),
    ],
)
def test_renaming_a_label_changes_no_verdict_and_no_number(name, edits):
    def verdicts_and_numbers(text):
        findings = text.partition("## Findings")[2].partition("Figure 1")[0]
        return re.findall(r"\*\*.*?\*\*", findings), re.findall(r"\d+\.\d\b", text)

    renamed = text_of(name, edits=edits)
    assert "Quux" in renamed
    assert verdicts_and_numbers(renamed) == verdicts_and_numbers(text_of(name))


@pytest.mark.parametrize(
    ("name", "line", "gone"),
    [
        ("winner_phase1", '("C1", "Suburban", tx_height_m, 30, 5000),', "Suburban|In suburbs"),
        (
            "winner_phase1",
            '("C2", "Urban", tx_height_m, 50, 5000),',
            r"Urban \(|Phase I |urban one",
        ),
        ("winner_phase1", '("D1", "Rural", rural_tx_height_m, 30, 10_000),', "Rural|overstates"),
        ("winner_phase2", '("C2", "Urban", 10, 5000),', "Urban|its urban|, urban"),
        ("cost231_erceg_ecc33", '"ecc33": pl.Variant(pl.ecc33,', "ECC-33"),
        ("cost231_erceg_ecc33", '"misprint": pl.Variant(pl.sui,', "as printed|A misprint"),
        ("cost231_erceg_ecc33", '"cost231": pl.Variant(pl.cost231_hata_802_16m,', "COST-231"),
        ("p452_plugin", 'pl.Variant(plugin, "With clutter",', "With clutter"),
    ],
)
def test_a_model_removed_in_one_cell_is_gone_from_every_result(name, line, gone):
    def results(edits):
        shown = run_cells(name, edits)[1]
        kept = (text for kind, text in shown if kind in ("findings", "table", "values"))
        return " ".join(text for text in kept if "** Settings" not in text).replace("\\", "")

    assert re.search(gone, results({}))
    assert not re.search(gone, results({line: f"# {line}"}))


def test_the_text_claims_no_result_for_a_removed_erceg():
    lines = ('"erceg": pl.Variant(pl.sui,', '"misprint": pl.Variant(pl.sui,')
    claims = ("added to Erceg", "Erceg's formula matches", "given twice", "leave out the misprint")
    usual = text_of("cost231_erceg_ecc33")
    without = text_of("cost231_erceg_ecc33", edits={line: f"# {line}" for line in lines})
    assert [claim for claim in claims if claim not in usual or claim in without] == []


def test_a_removed_edition_is_gone_from_the_whole_report():
    text = text_of("p452_full", edits={"{14, 16, 17, 18, edition}": "{16, 17, 18, edition}"})
    assert not re.search("452-14|dition 14 (differs|finds)", text)


@pytest.mark.parametrize(
    ("name", "typed", "message", "fallback"),
    [
        ("winner_phase1", {"breakpoint_m": "3000"}, "overstates", "Figure 1 shows"),
        ("winner_phase1", {"breakpoint_m": "300"}, "either way", "results give the error"),
        ("winner_phase1", {"frequency_mhz": "26000"}, "overstates", "outside the model's range"),
        ("winner_phase2", {"frequency_mhz": "26000"}, "heavily", "outside WINNER II's range"),
        ("winner_phase2", {"phase1_frequency_mhz": "2000"}, "stand in", "results compare phase I"),
        ("cost231_erceg_ecc33", {"rx_height_m": "10"}, "least loss", "results give the order"),
        ("p452_plugin", {"rx_height_m": "10"}, "two large terms", "Figure 1 shows"),
        ("p452_plugin", {"clutter_category": "8"}, "hinges", "results give the clutter"),
        ("p452_plugin", {"time_percents": "[0.01, 50]"}, "hardly differ", "results show"),
        ("p452_plugin", {"time_percents": "[20]"}, "hardly differ", "results show"),
        (
            "p452_full",
            {"tx_height_m": "30", "rx_height_m": "30", "edition": "14"},
            "understates interference",
            "Figure 1 compares",
        ),
    ],
)
def test_a_finding_falls_back_when_its_condition_fails(name, typed, message, fallback):
    usual, changed = text_of(name, "findings"), text_of(name, "findings", **typed)
    assert message in usual
    assert fallback not in usual
    assert message not in changed
    assert fallback in changed


def test_the_breakpoint_is_judged_at_the_notes_own_heights():
    def added_db(base_station_m):
        return (40 - 21.5) * log10(4 * base_station_m * 1.5 / 0.06 / 1000)

    findings = text_of("winner_phase1", "findings", rural_tx_height_m="50")
    assert f"adds {added_db(19):.1f} to {added_db(25):.1f} dB" in findings
    assert f"beyond {10 ** ((38.4 - 27.7) / (40.2 - 35)):.0f} m" in findings


def test_winner2_is_in_range_by_its_own_rule_at_the_korean_heights():
    scores = run_cells("winner_phase1")[0]["scores"]
    assert scores.query("model == 'winner2'").in_range_percent.min() > 99


@pytest.mark.parametrize(
    ("scenario", "base_station_m", "distance_m", "percent", "chance_db"),
    [("D1", 32, 1000, 1, 0.2), ("C2", 25, 5000, 0.1, 0.8)],
)
def test_the_drop_in_random_mode_is_what_draws_give(
    scenario, base_station_m, distance_m, percent, chance_db
):
    link = {"frequency_mhz": 3500, "tx_height_m": base_station_m, "rx_height_m": 1.5}
    link |= {"distance_m": distance_m, "scenario": scenario}
    rng = np.random.default_rng(0)
    nlos_db, random_db = (
        np.percentile(
            pl.draw_loss(pl.winner2, rng=rng, size=400_000, condition=each, **link), percent
        )
        for each in ("NLOS", "random")
    )
    effects = run_cells("winner_phase2")[0]["effect_of_setting"](percent, distance_m=distance_m)
    assert effects.drop_db[scenario] == pytest.approx(nlos_db - random_db, abs=chance_db)


def test_the_monte_carlo_check_fails_on_wrong_draws():
    with pytest.raises(CheckFailed, match="Monte Carlo"):
        run_cells("winner_phase2", {'condition="random"': 'condition="NLOS"'})


def test_the_plugin_is_drawn_to_its_horizon_and_set_against_the_notes_axis():
    names, _ = run_cells("p452_plugin", distance_range_m="[30000, 60000]", time_percents="[5]")
    assert names["inside"].marks[-1] == pytest.approx(1000 * (170**0.5 + 25.5**0.5))
    assert all(curve.valid.all() for curve in names["inside"].curves)
    assert "does not continue as ours does" in text_of("p452_plugin")
    assert "we continue" not in text_of("p452_plugin", distance_range_m="[100, 10000]")


def test_the_scenarios_differ_by_the_notes_multipath_term():
    first = run_cells("p452_plugin")[0]["scenario_changes"].curves[0]
    assert first.y == pytest.approx(2.6 * (1 - np.exp(-first.x / 10_000)) * log10(10 / 50))


def test_the_table_of_clutter_categories_is_the_one_that_the_model_uses():
    rows = document_table("plugin_note_clutter").itertuples()
    printed = {row.category: (row.height_m, row.distance_m / 1000) for row in rows}
    assert printed == {key: tuple(each[1:]) for key, each in CLUTTER_CATEGORIES.items()}


def p452_losses_db(frequency_mhz, model=pl.p452, **options):
    link = {"tx_height_m": 10, "rx_height_m": 1.5, "time_percent": 20}
    distances_m = np.linspace(1000, 18_088, 2000)
    return model(frequency_mhz=frequency_mhz, distance_m=distances_m, **link, **options)


def test_page_1_gives_the_excess_at_the_chosen_frequency_and_the_largest_one():
    findings = text_of("p452_full", "findings", other_frequencies_mhz="[700, 7000]")
    for mhz in (700, 3500):
        excess_db = p452_losses_db(mhz, pl.p452_simplified) - p452_losses_db(mhz)
        assert f"{excess_db.max():.1f} dB at {mhz} MHz" in findings


def test_page_1_gives_the_excess_at_the_horizon():
    excess_db = [
        (p452_losses_db(mhz, pl.p452_simplified) - p452_losses_db(mhz))[-1]
        for mhz in (900, 1800, 3500, 5800)
    ]
    expected = f"Figure 1 shows {min(excess_db):+.1f} to {max(excess_db):+.1f} dB"
    assert expected in text_of("p452_full", "findings")


def test_the_spread_of_the_editions_is_the_greatest_at_any_frequency():
    losses_db = [p452_losses_db(900, edition=each) for each in (14, 16, 17, 18)]
    expected = f"{np.ptp(losses_db, axis=0).max():.1f} dB inside the horizon, at 900 MHz"
    assert expected in text_of("p452_full", "findings")


def test_page_1_has_the_largest_excess_of_its_tables_at_26_ghz():
    names, shown = run_cells("p452_full", frequency_mhz="26000", other_frequencies_mhz="[5800]")
    tables = (names["by_case"].select_dtypes("float"), names["excess_db"])
    largest_db = max(table.max(axis=None) for table in tables)
    assert f"reaches {largest_db:.1f} dB" in dict(shown)["findings"].replace("\\", "")


def test_only_the_example_adds_the_shadow_loss_and_only_to_erceg():
    names, _ = run_cells("cost231_erceg_ecc33")
    link = {"frequency_mhz": 2000, "distance_m": 5000, "tx_height_m": 50, "rx_height_m": 2}
    medians, example = names["over_distance"], names["example"]["At 2000 MHz"]
    assert medians["Erceg"].at(5000) == pytest.approx(pl.sui(**link))
    assert example["Erceg"].at(5000) == pytest.approx(pl.sui(**link) + 9)
    assert example["ECC-33"].y == pytest.approx(medians["ECC-33"].y)


def test_the_misprint_is_described_for_the_chosen_terrain():
    expected = f"adds {20 * log10(1000):.1f} dB to Erceg's model in terrain C"
    assert expected in text_of("cost231_erceg_ecc33", terrain="C")
    assert "lowest curve to the highest" in text_of("cost231_erceg_ecc33")
    assert "lowest curve" not in text_of("cost231_erceg_ecc33", terrain="A")
