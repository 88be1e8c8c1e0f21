import pytest
from notebook_runs import ignored_parameters, run_cells
from pathloss_core.studies.ranking import between, in_band, site_kind

import pathloss_core as pl

KOREA = "korea_bundang_3400,korea_mokdong_3400"


@pytest.fixture(scope="module")
def usual():
    return run_cells("shootout")[0]


def findings(**typed):
    return next(text for kind, text in run_cells("shootout", **typed)[1] if kind == "findings")


def test_rooftops_are_ranked_apart_from_hills(usual):
    assert {name: {each.site for each in pool} for name, pool in usual["pools"].items()} == {
        "urban rooftop": {"bundang", "mokdong"},
        "suburban low mast": {"martin_acres"},
        "urban hill": {"salt_lake"},
        "suburban hill": {"martin_acres"},
        "urban rooftop, at 5300 MHz": {"bundang", "mokdong"},
    }
    rmse_db = usual["rankings"].loc["urban rooftop"].set_index("Model, best option")["RMSE (dB)"]
    expected_db = {
        "3GPP TR 38.901 UMa NLOS": 7.95,
        "ITU-R P.1546 urban": 8.56,
        "Extended Hata urban": 8.86,
        "Free space + P.2108": 8.98,
    }
    assert rmse_db[list(expected_db)].to_dict() == pytest.approx(expected_db, abs=0.005)
    assert "ECC-33 large city" in rmse_db
    assert "Simplified Sakagami" not in rmse_db


def test_a_model_that_ties_on_one_site_is_named_but_is_no_leader(usual):
    contest = usual["contests"]["urban rooftop"]
    without = {each.label: name for each, name in contest.near_leaders.items()}
    assert without["WINNER II C2 NLOS"] == "Bundang"
    assert "WINNER II" not in contest.summary


def test_the_first_page_agrees_with_its_figure_and_with_the_conclusion(usual):
    text = " ".join(usual["shootout"].headlines(usual["contests"]))
    drawn = usual["by_site"].set_index(["Site", "Option"])["Bias (dB)"].to_dict()
    assert f"+{drawn['Salt Lake City', '3GPP TR 38.901 UMa NLOS']:.1f} dB" in text
    advice = usual["conclusion"].set_index("Scenario")["Use today"]["Macrocell to terminal, urban"]
    assert advice[1:] in text
    assert "UMa NLOS (extrapolated in mast height)" in advice


def test_one_bin_does_not_make_a_site_count():
    assert {site_kind(each) for each in between(in_band("urban"), 1000, float("inf"))} == {"hill"}


def test_a_claim_is_listed_once_and_hill_sites_decide_none(usual):
    verdicts = usual["claim_table"].set_index("Claim")["Verdict"]
    assert verdicts.index.is_unique
    assert (
        verdicts["Urban, above 1 km: Extended Hata fits that curve better."] == "cannot be tested"
    )
    assert len(usual["conclusion"]) == 10


def test_the_findings_follow_the_campaigns():
    text = findings(campaigns="ntia_slc_ensign,ntia_slc_browning")
    assert "On the one urban hill site" in text
    assert "rooftop" not in text
    assert "For 10 of the document's 10 scenarios" in text
    with pytest.raises(ValueError, match="nothing to rank on"):
        findings(campaigns="its_colorado_plains_4595")


@pytest.mark.parametrize("environment", ["suburban", "microcell"])
def test_ones_own_data_and_model_alone(tmp_path, monkeypatch, environment):
    monkeypatch.chdir(tmp_path)
    drive = pl.synthetic_drive().assign(environment=environment)
    drive.to_csv("drive.csv", index=False)
    pl.calibrate(drive).save("fit.json")
    text = findings(campaigns="", measurements="drive.csv", extra_models="fit.json")
    assert f"On the one {environment} rooftop site" in text
    assert " fit (6.0 dB)" in text
    assert "run fit" not in text


def test_every_parameter_changes_the_result(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pl.synthetic_drive()[::10].to_csv("drive.csv", index=False)
    for name, loss_db in (("a", 103.3), ("b", 103.5)):
        (tmp_path / f"{name}.csv").write_text(f"1,{loss_db}\n")
    changes = {
        "campaigns": KOREA,
        "measurements": "drive.csv",
        "extra_models": "cost231_hata",
        "tie_db": 0,
        "calibration_db": 6,
        "good_bias_db": 9,
        "good_rmse_db": 5,
        "gross_bias_db": 5,
        "frequency_mhz": 3550,
        "tx_height_m": 40,
        "micro_height_m": 6,
        "rx_height_m": 2,
        "digitised": "figure5--Free space: b.csv",
        "digitising_tolerance_db": 2,
    }
    others = {
        "campaigns": f"{KOREA},its_colorado_plains_4595",
        "digitised": "figure5--Free space: a.csv",
    }
    assert ignored_parameters("shootout", changes, **others) == []
