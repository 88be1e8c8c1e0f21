import subprocess
import sys

import pytest
from notebook_runs import ignored_parameters, run_cells
from pathloss_core.studies.comparison import View, in_environment, usual_variants
from pathloss_core.studies.environments import overrules

import pathloss_core as pl
from pathloss_core.analysis.variants import ALL_ENVIRONMENTS

LINK = {"frequency_mhz": 3800, "tx_height_m": 10, "rx_height_m": 1.5}


def findings(**typed):
    (text,) = (text for kind, text in run_cells("comparison", **typed)[1] if kind == "findings")
    assert 3 <= text.count("\n- ") <= 5
    return text.replace("\\", "")


@pytest.fixture
def drive(tmp_path):
    """A synthetic file that states no environment."""
    path = tmp_path / "drive.csv"
    pl.synthetic_drive(200).drop(columns="environment").to_csv(path, index=False)
    return path


def test_a_given_environment_sets_the_named_models_and_the_baseline():
    typed = {"models": "extended_hata,winner2", "baseline": "p1546", "environment": "rural"}
    names, _ = run_cells("comparison", **typed, **LINK)
    assert list(names["losses"].index) == ["Extended Hata open", "WINNER II D1 NLOS"]
    assert round(names["losses"].loc["Extended Hata open", "1 km"], 1) == 117.5
    assert names["view"].baseline.label == "ITU-R P.1546 rural"


def test_the_released_notebook_gets_the_same_correction():
    view = View.of(3800, 10, 1.5, [100, 5000], "rural", ["extended_hata"], None, None, None)
    assert round(view.losses["Extended Hata open"].at(1000), 1) == 117.5


@pytest.mark.parametrize(
    ("text", "environment", "label", "overruled"),
    [
        ("winner2 condition=LOS", "suburban", "WINNER II C1 LOS", False),
        ("winner2 scenario=B1", "urban", "WINNER II B1 NLOS", False),
        ("winner2 scenario=B1", "rural", "WINNER II B1", True),
        ("winner2", "indoor", "WINNER II A1 NLOS", False),
        ("tr38901", "microcell", "3GPP TR 38.901 UMi NLOS", False),
        ("sui", "rural", "SUI (Erceg) terrain B", False),
        ("okumura_hata city_size=large", "rural", "Okumura-Hata open large city", False),
        ("okumura_hata environment=open", "urban", "Okumura-Hata open", True),
        ("extended_hata_srd", "rural", "Extended Hata SRD open", False),
        ("p452_simplified clutter=1", "urban", "P.452 plug-in + P.2108", True),
        ("ecc33", "rural", "ECC-33", False),
    ],
)
def test_own_options_come_before_the_environment(text, environment, label, overruled):
    variant = in_environment(text, environment)
    assert (variant.label, overrules(variant, environment)) == (label, overruled)


@pytest.mark.parametrize("environment", ALL_ENVIRONMENTS)
def test_every_model_takes_a_setting_that_it_declares(environment):
    for model in (each for each in pl.MODELS.values() if environment in each.environments):
        assert in_environment(model, environment).options in model.environments[environment]


@pytest.mark.parametrize("environment", ALL_ENVIRONMENTS)
def test_the_notebook_and_the_explorer_have_the_same_usual_models(environment):
    view = run_cells("comparison", environment=environment)[0]["view"]
    assert [*map(str, view.variants)] == [*map(str, usual_variants(environment))]
    assert view.departures == []


def test_the_findings_say_where_a_model_departs_from_the_settings():
    models = "ecc33,winner2 scenario=B1 walls=3,free_space frequency_mhz=900,ericsson9999"
    text = findings(models=models, environment="rural")
    assert "Not meant for rural macrocell links: ECC-33." in text
    assert "overrule the rural environment: WINNER II B1 walls 3." in text
    assert "walls 3 changes nothing" in text
    assert "keeps its own setting throughout: frequency 900 MHz" in text
    assert "Below free space: Ericsson 9999 rural" in text


def test_a_distance_among_a_models_options_is_refused():
    with pytest.raises(ValueError, match="leave out distance_m"):
        run_cells("comparison", models="free_space distance_m=100")


def test_the_spread_is_also_given_without_the_model_that_is_always_lowest():
    link = {"frequency_mhz": 3500, "tx_height_m": 30, "rx_height_m": 1.5, "distance_m": 1000}
    hata_db, winner_db = (m.evaluate(**link).loss_db for m in (pl.extended_hata, pl.winner2))
    # The two have the same slope, so one distance gives their gap.
    text = findings(models="winner2,extended_hata,sui", distance_range_m="[1000, 5000]")
    assert f"The other 2 differ by {winner_db - hata_db:.1f} dB" in text


def test_the_findings_compare_like_with_like():
    link = {**LINK, "distance_m": 1000}
    hata_db, sui_db = (pl.Variant(m).evaluate(**link).loss_db for m in (pl.extended_hata, pl.sui))
    text = findings(models="free_space,extended_hata,sui", **LINK)
    low_db, high_db = sorted([hata_db, sui_db])
    assert "the 2 models of obstructed paths" in text
    assert f"runs from {low_db:.1f} dB" in text and f"to {high_db:.1f} dB" in text
    assert "Extended Hata (frequency, height of the higher antenna)" in text
    assert "an obstructed path against a clear one" in findings(models="free_space,sui")
    assert "No model is used outside" in findings(models="free_space")


def test_a_campaign_brings_its_environment_and_crowns_no_winner():
    text = findings(campaign="ntia_martin_acres_low")
    assert "in the suburban environment" in text
    assert "On Martin Acres, low mast," in text and "one campaign at one site" in text
    assert "Single-family homes" in text
    assert "other heights than the curves" in text
    assert "are suburban, but the models are rural" in findings(
        campaign="ntia_martin_acres_low", environment="rural"
    )
    assert "errs least" not in findings(campaign="its_colorado_plains_4595")


def test_every_warning_of_the_reading_is_among_the_findings(drive):
    with drive.open("a") as file:
        file.write("no,number\n" * 30)
    typed = {"measurements": {"file": str(drive)}, "environment": "suburban"}
    warnings = run_cells("comparison", **typed)[0]["measured"].warnings
    text = findings(**typed)
    assert warnings and all(each.rstrip(".") in text for each in warnings)


def test_a_model_that_cannot_be_scored_is_named(drive):
    measurements = {"file": str(drive), "rx_height_m": "1"}
    text = findings(models="sui,winner2", environment="microcell", measurements=measurements)
    assert "not scored: WINNER II B1 NLOS." in text


def test_no_parameter_is_ignored(drive):
    changes = {
        "frequency_mhz": 2600,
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


def test_without_measurements_scipy_is_not_loaded():
    code = "import sys, pathloss_core.studies.comparison; assert 'scipy' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
