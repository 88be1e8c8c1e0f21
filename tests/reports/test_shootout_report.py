import re

import pandas as pd
import pytest
from notebook_runs import ignored_parameters, run_cells

import pathloss_core as pl

KOREA = "korea_bundang_3400,korea_mokdong_3400"
URBAN, SUBURBAN = "macro_terminal_urban", "macro_terminal_suburban"


def text_of(shown, *kinds):
    return "\n".join(text for kind, text in shown if not kinds or kind in kinds)


@pytest.fixture(scope="module")
def usual():
    return run_cells("shootout")


def test_the_urban_ranking(usual):
    rmse_db = usual[0]["rankings"][URBAN].rmse_db
    # These were computed apart from this notebook, to the digits given.
    expected_db = {"tr38901": 7.95, "p1546": 8.56, "extended_hata": 8.86}
    assert rmse_db[list(expected_db)].to_dict() == pytest.approx(expected_db, abs=0.005)
    assert rmse_db["tr38901_mixed"] == pytest.approx(7.8, abs=0.05)
    assert "sakagami" not in rmse_db
    cases = usual[0]["varied"][URBAN].set_index(["case", "model"]).rmse_db
    assert cases["P.1546 with 15 m of clutter", "p1546"] == pytest.approx(9.0, abs=0.05)
    assert cases["Bundang at 30 m", "extended_hata"] < cases["Bundang at 30 m", "tr38901"]


def test_page_one_has_five_short_findings(usual):
    findings = text_of(usual[1], "findings").split("\n- ")[1:]
    assert len(findings) == 5
    assert len(" ".join(findings).split()) <= 150
    assert "holds up in cities" in findings[0]


def test_each_scenario_has_a_verdict_and_no_unsafe_model_is_advised(usual):
    names = usual[0]
    assert names["strength"].value_counts().to_dict() == {"nothing": 5, "suggest": 5}
    best = names["rankings"][SUBURBAN].iloc[0]
    assert best.unsafe
    assert names["advised"] == {URBAN: "tr38901_mixed", SUBURBAN: "p1546"}
    assert names["claims"].verdict["hata_urban_far"] == "cannot be tested"


def test_a_doubtful_level_ranks_nothing(usual):
    assert not usual[0]["pools"].places.str.contains("South Bend|Cinvestav|Colorado").any()
    assert usual[0]["sites_of"][SUBURBAN] == {"nottingham"}
    with pytest.raises(ValueError, match="nothing to rank on"):
        run_cells("shootout", campaigns="south_bend_bs3,its_colorado_plains_4595")


def test_every_reference_is_cited(usual):
    listed = re.findall(r"^(\d+)\. ", text_of(usual[1], "references"), flags=re.MULTILINE)
    assert set(listed) == set(re.findall(r"#reference-(\d+)", text_of(usual[1])))


def test_renaming_labels_changes_no_verdict(usual):
    edits = {
        "{model: each.label for": "{model: each.label.upper() for",
        ".capitalize()\n    return title": ".title()\n    return title",
        "bundled = pl.campaigns()": "bundled = {name: replace(c, title=c.title.upper(), "
        "place=c.place.upper()) for name, c in pl.campaigns().items()}",
        'proposals["key"] =': 'proposals["title"] += "!"\nproposals["key"] =',
    }
    names, shown = run_cells("shootout", edits)
    assert "Urban Rooftop" in text_of(shown)
    assert names["advised"] == usual[0]["advised"]
    pd.testing.assert_series_equal(names["strength"], usual[0]["strength"])
    pd.testing.assert_series_equal(names["claims"].verdict, usual[0]["claims"].verdict)
    assert text_of(shown, "findings").lower() == text_of(usual[1], "findings").lower()


@pytest.mark.parametrize(
    ("line", "title"), [("    pl.p1546,\n", "1546"), ("pl.tr38901, ", "38.901")]
)
def test_a_removed_model_is_gone_from_the_whole_report(usual, line, title):
    assert title in text_of(usual[1])
    assert title not in text_of(run_cells("shootout", {line: ""})[1])


def test_the_report_runs_without_the_proposed_models():
    edits = {f"    pl.{name},\n": "" for name in ("extended_hata", "winner2", "ieee80211_c")}
    names, shown = run_cells("shootout", edits)
    assert "Extended Hata" not in text_of(shown, "findings", "values")
    assert "the proposal is not scored" in names["conclusion"]["The data"][URBAN]


def test_the_pooling_rule_can_be_changed():
    edits = {'alike = ["environment", "site_kind"]': 'alike = ["environment"]'}
    names, shown = run_cells("shootout", edits, campaigns=f"{KOREA},ntia_slc_ensign")
    assert names["sites_of"][URBAN] == {"bundang", "mokdong", "salt_lake"}
    assert names["advised"][URBAN] == "extended_hata"
    assert "Figure 1 gives the best model" in text_of(shown, "findings")


def test_the_advice_rule_can_be_changed_and_the_conclusion_quotes_it(usual):
    edits = {'advise_by = "behind_db"': 'advise_by = "rmse_db"'}
    names, shown = run_cells("shootout", edits, campaigns="korea_mokdong_3400,ofcom_nottingham")
    for scenario, advised in names["advised"].items():
        worst_db = names["varied"][scenario].groupby("model").rmse_db.max()
        assert (
            worst_db[advised] == worst_db[names["eligible_in"](names["rankings"][scenario])].min()
        )
    assert "smallest RMSE in its worst case" in text_of(shown)
    assert "smallest RMSE in its worst case" not in text_of(usual[1])


@pytest.mark.parametrize(("sites", "strength"), [(2, "decide"), (3, "suggest")])
def test_enough_sites_decide_a_verdict_that_survives_every_case(sites, strength):
    # Bundang alone has a bias of 5.8 dB, so the usual limit of 5 dB leaves the verdict open.
    edits = {"sites_to_decide = 2": f"sites_to_decide = {sites}"}
    names, _ = run_cells("shootout", edits, campaigns=KOREA, good_bias_db=6)
    assert names["strength"][URBAN] == strength


def test_no_formula_is_scored_on_paths_that_it_is_not_meant_for(usual):
    scored = usual[0]["scores"].groupby("model").environment.agg(set)
    assert scored["p1411_over_rooftop"] == {"urban"}
    assert scored["free_space_with_clutter"] == {"urban", "suburban"}


def test_a_renamed_model_has_its_new_name_in_the_findings():
    edits = {"    pl.extended_hata,\n": '    pl.Variant(pl.extended_hata, "SE21"),\n'}
    findings = text_of(run_cells("shootout", edits)[1], "findings")
    assert "SE21 holds up" in findings
    assert "Hata" not in findings


def test_a_finding_whose_condition_fails_gives_way_to_a_neutral_one():
    findings = text_of(run_cells("shootout", campaigns=KOREA, good_rmse_db=8)[1], "findings")
    assert "holds up" not in findings
    assert "Nottingham" not in findings
    assert "Figure 1 gives the best model" in findings


@pytest.mark.parametrize(
    ("environment", "scenario"),
    [("suburban", SUBURBAN), ("microcell", "micro_terminal"), ("indoor", "femto_terminal")],
)
def test_ones_own_model_is_ranked_but_not_advised(tmp_path, monkeypatch, environment, scenario):
    monkeypatch.chdir(tmp_path)
    drive = pl.synthetic_drive()[::10].assign(environment=environment)
    drive.to_csv("drive.csv", index=False)
    pl.calibrate(drive).save("fit.json")
    own = {"campaigns": "", "measurements": "drive.csv", "extra_models": "fit.json"}
    names, _ = run_cells("shootout", **own)
    assert names["rankings"][scenario].index[0] == "extra_1"
    assert names["advised"][scenario] != "extra_1"
    assert names["strength"][scenario] == "suggest"


def test_every_parameter_changes_the_result(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pl.synthetic_drive()[::10].to_csv("drive.csv", index=False)
    for name, loss_db in (("a", 103.3), ("b", 103.5)):
        (tmp_path / f"{name}.csv").write_text(f"1,{loss_db}\n")
    changes = {
        "campaigns": "korea_mokdong_3400",
        "measurements": "drive.csv",
        "extra_models": "cost231_hata",
        "tie_db": 0,
        "calibration_db": 6,
        "good_bias_db": 1,
        "good_rmse_db": 5,
        "gross_bias_db": 5,
        "tail_margin_db": 1,
        "frequency_mhz": 3550,
        "tx_height_m": 40,
        "micro_height_m": 6,
        "rx_height_m": 2,
        "digitised": "figure5--Free space: b.csv",
        "digitising_tolerance_db": 2,
    }
    others = {
        "campaigns": "korea_mokdong_3400,its_colorado_plains_4595",
        "digitised": "figure5--Free space: a.csv",
    }
    assert ignored_parameters("shootout", changes, **others) == []
