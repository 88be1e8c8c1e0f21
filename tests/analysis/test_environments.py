import pytest

import pathloss_core as pl
from pathloss_core.analysis.environments import in_environment, overrules
from pathloss_core.analysis.variants import ALL_ENVIRONMENTS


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
