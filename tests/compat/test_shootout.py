"""The helpers of the released shootout notebooks."""

import pytest
from pathloss_core.studies import shootout
from pathloss_core.studies.ranking import between, in_band, rank, site_kind

import pathloss_core as pl


def korean_rooftops(name="urban rooftop"):
    korea = [pl.campaigns()[f"korea_{site}_3400"] for site in ("bundang", "mokdong")]
    options = shootout.options_for("urban", [pl.winner2, pl.extended_hata, pl.tr38901])
    return shootout.Contest(name, korea, options, [], tie_db=1, calibration_db=3)


def test_a_model_that_ties_on_one_site_is_named_but_is_no_leader():
    contest = korean_rooftops()
    without = {each.label: name for each, name in contest.near_leaders.items()}
    assert without["WINNER II C2 NLOS"] == "Bundang"
    assert "WINNER II" not in contest.summary


@pytest.mark.parametrize("name", ["urban rooftop", "Urban Rooftop", "Korea"])
def test_the_advice_does_not_depend_on_the_name_of_a_ranking(name):
    findings = shootout.headlines({name: korean_rooftops(name)})
    assert any("Run 3GPP TR 38.901 UMa NLOS" in each for each in findings)


def test_a_site_counts_once_however_many_campaigns_it_has():
    hata, urban = pl.Variant(pl.extended_hata, environment="suburban"), in_band("urban")
    salt_lake = [each for each in urban if each.site == "salt_lake"]
    (once,), (twice,) = rank([hata], urban), rank([hata], urban + salt_lake)
    assert once.statistics == pytest.approx(twice.statistics)


def test_one_bin_does_not_make_a_site_count():
    assert {site_kind(each) for each in between(in_band("urban"), 1000, float("inf"))} == {"hill"}


def test_the_first_release_keeps_its_own_sites():
    assert {each.site for each in in_band("suburban")} == {"martin_acres"}
