"""The helpers of the released separation notebooks."""

import pytest
from pathloss_core.studies import separation

HEIGHTS_M = {"macrocell": 25, "microcell": 10, "femtocell": 1.5, "terminal": 1.5}


def test_the_budget_behind_median_and_weaker_walls():
    # 1 MHz at 290 K holds -113.98 dBm, and a tenth of the interferer's power falls into it.
    budget = separation.Budget(60, 10, 40, 1, 15, 7, -10, 3, 12, 4)
    expected_db = 60 - 40 - 10 + 15 - 3 - 12 + 113.98 - 7 + 10
    assert budget.coupling_loss_db == pytest.approx(expected_db, abs=0.01)
    assert budget.protecting_loss_db == pytest.approx(expected_db + 8, abs=0.01)


def test_a_distance_beyond_the_horizon_is_marked_in_tables_and_sentences():
    found = separation.scenarios(124.96, 3600, HEIGHTS_M, 95, 20)
    femtocells = next(each for each in found if each.proposal.ends == ("femtocell", "femtocell"))
    free_space = femtocells.separations[0]
    assert free_space.marked(free_space.median) == "11.7 km‡"
    assert "11.7 km (beyond the horizon)" in separation.clutter_finding(femtocells)
