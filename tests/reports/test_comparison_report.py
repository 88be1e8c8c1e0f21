import pytest
from notebook_runs import ignored_parameters, run_cells

import pathloss_core as pl
from pathloss_core.analysis.variants import ALL_ENVIRONMENTS
from pathloss_core.explorer.app import _USUAL_MODELS

LINK = {"frequency_mhz": 3500, "tx_height_m": 30, "rx_height_m": 1.5}
OWN = """
import numpy as np
import pathloss_core as pl

@pl.define_model(title="Steep", source="Our note")
def steep(*, distance_m):
    return 40 + 40 * np.log10(distance_m)
"""


def shown(kinds, edits=None, **typed):
    outputs = run_cells("comparison", edits, **typed)[1]
    text = "\n".join(text for kind, text in outputs if kinds is None or kind in kinds)
    return text.replace("\\", "")


def findings(edits=None, **typed):
    return shown(["findings"], edits, **typed)


def loss_db(model, **changes):
    return model.evaluate(**{**LINK, "distance_m": 1000, **changes}).loss_db


@pytest.fixture
def drive(tmp_path):
    """A synthetic file that states no environment."""
    path = tmp_path / "drive.csv"
    pl.synthetic_drive(200).drop(columns="environment").to_csv(path, index=False)
    return path


def test_a_given_environment_sets_the_named_models_and_the_baseline():
    typed = {"models": "extended_hata,winner2", "baseline": "p1546", "environment": "rural"}
    names, _ = run_cells("comparison", **typed)
    assert list(names["by_distance"].index) == ["Extended Hata open", "WINNER II D1 NLOS"]
    assert names["base"].label == "ITU-R P.1546 rural"


@pytest.mark.parametrize("environment", ALL_ENVIRONMENTS)
def test_the_usual_models_suit_their_environment_and_are_the_explorers(environment):
    names, _ = run_cells("comparison", environment=environment)
    assert tuple(each.model.name for each in names["variants"]) == _USUAL_MODELS[environment]
    assert "environment" not in set(names["cautions"].kind)


def test_the_spread_leaves_out_los_models():
    text = findings(models="free_space,winner2 condition=LOS,winner2 scenario=B5a,winner2,p1546")
    spread_db = abs(loss_db(pl.winner2) - loss_db(pl.p1546))
    assert f"The 2 NLOS models differ by {spread_db:.1f} dB at 1 km" in text


def test_the_gap_to_los_names_the_los_model_that_it_rests_on():
    text = findings(models="free_space,winner2 condition=LOS,winner2,p1546", environment="urban")
    nlos_db = pl.p1546(distance_m=1000, environment="urban", **LINK)
    gap_db = nlos_db - loss_db(pl.winner2, condition="LOS")
    assert f"WINNER II C2 LOS lies {gap_db:.1f} dB below" in text


def test_an_open_area_formula_is_not_set_against_nlos_formulas():
    text = findings(environment="rural")
    assert "The 2 NLOS models differ" in text and "left out: Extended Hata open and" in text


def test_a_users_model_counts_in_the_nlos_spread(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    text = findings(models=f"winner2,extended_hata,{tmp_path / 'own.py'}:steep")
    assert f"The 3 NLOS models differ by {160 - loss_db(pl.extended_hata):.1f} dB" in text
    assert "other cautions on Steep" in text


def test_each_message_gives_way_when_its_condition_fails():
    assert "line of sight matters more" in findings()
    assert "line of sight" not in findings(models="free_space,sui terrain=C,ecc33,winner1,epm73")
    assert "**The loss is 103.3 to " in findings(models="free_space,sui")
    assert "Every model is within its range" in findings(models="free_space,winner2")
    assert "matters less" not in findings(band_mhz="700-4200")


def test_a_band_is_drawn_at_its_middle_and_checked_at_its_edges():
    names, _ = run_cells("comparison", band_mhz="3.8-4.2GHz")
    assert names["carrier_mhz"] == 4000
    row = names["by_frequency"].loc["ITU-R P.1546 urban"]
    assert row["4200 MHz"] == pytest.approx(loss_db(pl.p1546, frequency_mhz=4200))
    assert (row["4000 MHz in range"], row["4200 MHz in range"]) == (True, False)
    assert "P.1546" in names["on_validity"].evidence
    assert "matters less than the choice of model" in names["on_band"].message
    # Free space goes with the square of the frequency: 20 log(4200/3800).
    assert names["band_change_db"]["Free space"] == pytest.approx(0.869, abs=0.001)


def test_a_label_changes_no_verdict_and_a_removed_model_is_gone():
    renamed = {"pl.winner2, pl.extended_hata": 'pl.Variant(pl.winner2, "LOS"), pl.extended_hata'}
    assert findings(renamed).replace("LOS C2", "WINNER II C2") == findings()
    assert "P.1546" not in shown(None, {"pl.p1546, ": ""}, band_mhz="3400-3800")


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"models": "free_space distance_m=100"}, "leave out distance_m"),
        ({"models": "free_space frequency_mhz=900", "band_mhz": "3400-3800"}, "with band_mhz"),
        ({"band_mhz": "3800-3800"}, "two different frequencies"),
    ],
)
def test_what_cannot_be_compared_is_refused(typed, cause):
    with pytest.raises(ValueError, match=cause):
        run_cells("comparison", **typed)


def test_a_campaign_brings_its_environment_and_its_cautions():
    text = shown(None, campaign="ntia_martin_acres_low")
    for words in ("WINNER II C1 NLOS", "One campaign cannot show", "other heights than the curves"):
        assert words in text
    assert pl.campaigns()["ntia_martin_acres_low"].caution in text
    assert "are suburban, but the models are rural" in shown(
        None, campaign="ntia_martin_acres_low", environment="rural"
    )
    assert "errs least" not in findings(campaign="its_colorado_plains_4595")


def test_every_warning_of_the_reading_is_printed_and_page_1_points_to_them(drive):
    with drive.open("a") as file:
        file.write("no,number\n" * 30)
    typed = {"measurements": {"file": str(drive)}, "environment": "suburban"}
    warnings = run_cells("comparison", **typed)[0]["measured"].warnings
    text = shown(None, **typed)
    assert warnings and all(each.rstrip(".") in text for each in warnings)
    assert "beside the scores" in findings(**typed)


def test_a_model_that_cannot_be_scored_is_named(drive):
    measurements = {"file": str(drive), "rx_height_m": "1"}
    text = shown(None, models="sui,winner2", environment="microcell", measurements=measurements)
    assert "WINNER II B1 NLOS is left out" in text


def test_no_parameter_is_ignored(drive):
    changes = {
        "frequency_mhz": 2600,
        "band_mhz": "3400-3600",
        "tx_height_m": 20,
        "rx_height_m": 3,
        "distance_range_m": "200,2000",
        "environment": "rural",
        "models": "ecc33",
        "baseline": "p1546",
        "campaign": "korea_bundang_3400",
        "measurements": {"file": str(drive), "environment": "urban"},
    }
    assert ignored_parameters("comparison", changes, models="extended_hata,winner2") == []
