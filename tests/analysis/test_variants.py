import pytest
from helpers import LINK

from pathloss_core.analysis.variants import ALL_ENVIRONMENTS, variants_for


@pytest.mark.parametrize("environment", ALL_ENVIRONMENTS)
def test_every_environment_has_models_that_can_be_evaluated(environment):
    losses_db = [each.evaluate(**LINK).loss_db for each in variants_for(environment)]
    assert len(losses_db) >= 8
    assert min(losses_db) > 90
