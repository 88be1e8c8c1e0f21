import pytest

from pathloss_core.studies.separation import Budget


def test_the_budget():
    # 1 MHz at 290 K holds -113.98 dBm, and a tenth of the interferer's power falls into it.
    budget = Budget(60, 10, 40, 1, 15, 7, -10, 3, 12)
    assert budget.coupling_loss_db == pytest.approx(
        60 - 40 - 10 + 15 - 3 - 12 + 113.98 - 7 + 10, abs=0.01
    )
