from pathloss_core.studies import shootout
from pathloss_core.studies.ranking import between, in_band, site_kind

import pathloss_core as pl


def test_a_model_that_ties_on_one_site_is_named_but_is_no_leader():
    korea = [pl.campaigns()[f"korea_{site}_3400"] for site in ("bundang", "mokdong")]
    options = shootout.options_for("urban", [pl.winner2, pl.extended_hata, pl.tr38901])
    contest = shootout.Contest("urban rooftop", korea, options, [], tie_db=1, calibration_db=3)
    without = {each.label: name for each, name in contest.near_leaders.items()}
    assert without["WINNER II C2 NLOS"] == "Bundang"
    assert "WINNER II" not in contest.summary


def test_one_bin_does_not_make_a_site_count():
    assert {site_kind(each) for each in between(in_band("urban"), 1000, float("inf"))} == {"hill"}


def test_the_first_release_keeps_its_own_sites():
    assert {each.site for each in in_band("suburban")} == {"martin_acres"}
