"""The reports on the plug-in note, the SEAMCAT Handbook and the 802.16m contribution.

Expected values are worked out here from the sources' formulas, or from the models' public calls.
"""

import json
from math import log10

import numpy as np
import pytest
from notebook_runs import ignored_parameters, run_cells

import pathloss_core as pl
from pathloss_core.authoring import report
from pathloss_core.authoring.checks import CheckFailed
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


def text_of(name, kind=None, **typed):
    shown = run_cells(name, **typed)[1]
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


def test_the_breakpoint_is_judged_at_the_notes_own_heights():
    def added_db(slope_db, mast_m):
        return (40 - slope_db) * log10(4 * mast_m * 1.5 / 0.06 / 1000)

    expected = (
        f"{added_db(23.8, 11.7):+.1f} dB in C1 and "
        f"{added_db(21.5, 19):+.1f} to {added_db(21.5, 25):+.1f} dB in D1"
    )
    findings = text_of("winner_phase1", "findings", tx_height_m="50", rural_tx_height_m="50")
    assert expected in findings
    assert "in C1 it may go either way" in findings
    assert f"Beyond {10 ** ((38.4 - 27.7) / (40.2 - 35)):.0f} m the suburban" in findings
    assert "either way" not in text_of("winner_phase1", "findings", breakpoint_m="300")


def test_winner2_says_when_it_leaves_its_nominal_heights_or_its_band():
    assert "nominal" not in text_of("winner_phase2", "findings")
    findings = text_of("winner_phase2", "findings", tx_height_m="200", frequency_mhz="900")
    assert "heights are not WINNER II's nominal ones" in findings
    assert "frequency is outside the published range" in findings


@pytest.mark.parametrize(
    ("case", "scenario", "mast_m", "distance_m", "percent", "chance_db"),
    [("As set, 1 km", "D1", 32, 1000, 1, 0.2), ("0.1 % of links, 5 km", "C2", 25, 5000, 0.1, 0.8)],
)
def test_the_tail_of_random_mode_is_what_draws_give(
    case, scenario, mast_m, distance_m, percent, chance_db
):
    link = {"frequency_mhz": 3500, "tx_height_m": mast_m, "rx_height_m": 1.5}
    link |= {"distance_m": distance_m, "scenario": scenario}
    rng = np.random.default_rng(0)
    nlos_db, random_db = (
        np.percentile(
            pl.draw_loss(pl.winner2, rng=rng, size=400_000, condition=each, **link), percent
        )
        for each in ("NLOS", "random")
    )
    found_db = run_cells("winner_phase2")[0]["effects"].loc[case, ("Tail", scenario)]
    assert found_db == pytest.approx(nlos_db - random_db, abs=chance_db)


def test_the_plugin_is_drawn_to_its_horizon_and_set_against_the_notes_axis():
    names, _ = run_cells("p452_plugin", distance_range_m="[30000, 60000]", time_percents="[5]")
    assert names["inside"].marks[-1] == pytest.approx(1000 * (170**0.5 + 25.5**0.5))
    assert all(curve.valid.all() for curve in names["inside"].curves)
    assert "does not continue as ours does" in text_of("p452_plugin")
    assert "our continuation" not in text_of("p452_plugin", distance_range_m="[100, 10000]")


def test_the_plugins_excess_is_given_at_each_frequency():
    link = {"tx_height_m": 10, "rx_height_m": 1.5, "time_percent": 20}
    link["distance_m"] = np.linspace(1000, 18_088, 2000)
    findings = text_of("p452_full", "findings", other_frequencies_mhz="[700, 7000]")
    for edition in (14, 16):
        for mhz in (700, 3500, 7000):
            full_db = pl.p452(frequency_mhz=mhz, edition=edition, **link)
            excess_db = pl.p452_simplified(frequency_mhz=mhz, **link) - full_db
            assert f"{excess_db.max():.1f} dB at {mhz} MHz" in findings
    assert "can understate interference" in findings


def test_the_spread_of_the_editions_says_where_edition_14_is_unchecked():
    assert "edition 14 is checked only" in text_of("p452_full", "findings")
    for changes in ({"time_percent": "50"}, {"distance_range_m": "[100, 5000]"}):
        assert "edition 14 is checked only" not in text_of("p452_full", "findings", **changes)


def test_the_plugin_is_not_said_to_give_more_loss_where_it_gives_less():
    findings = text_of("p452_full", "findings", tx_height_m="30", rx_height_m="30")
    assert "less loss than P.452" in findings
    assert "can understate interference" not in findings


def test_ercegs_place_is_that_of_the_median_which_is_drawn():
    names, _ = run_cells("cost231_erceg_ecc33")
    link = {"frequency_mhz": 2000, "distance_m": 5000, "tx_height_m": 50, "rx_height_m": 2}
    assert names["medians"]["distance_m"]["Erceg"].at(5000) == pytest.approx(pl.sui(**link))
    assert names["example"]["At 2000 MHz"]["Erceg"].at(5000) == pytest.approx(pl.sui(**link) + 9)
    assert "median is the lowest curve;" in text_of("cost231_erceg_ecc33", "findings")
    findings = text_of("cost231_erceg_ecc33", "findings", terrain="C")
    assert f"adds {20 * log10(1000):.1f} dB in terrain C" in findings
    assert "median is the lowest" not in text_of(
        "cost231_erceg_ecc33", "findings", rx_height_m="10"
    )
