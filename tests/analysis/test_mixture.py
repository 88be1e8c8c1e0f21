import numpy as np
import pytest

import pathloss_core as pl
from pathloss_core.analysis.mixture import mixed_by_los_probability

B1 = pl.Variant(pl.winner2, scenario="B1")


@pytest.mark.parametrize("distance_m", [30, 100, 500])
def test_the_mixture_is_what_the_random_mode_draws(distance_m):
    link = {"frequency_mhz": 3600, "distance_m": distance_m, "tx_height_m": 10, "rx_height_m": 1.5}
    rng, mixed = np.random.default_rng(0), mixed_by_los_probability(B1)
    drawn_db = pl.draw_loss(B1, rng=rng, size=200_000, condition="random", **link)
    assert np.mean(drawn_db < mixed(**link)) == pytest.approx(0.5, abs=0.004)
    low_db = mixed.model.percentile(5, **link, **mixed.options)
    assert np.mean(drawn_db < low_db) == pytest.approx(0.05, abs=0.002)


def test_the_mixture_can_be_named(pathloss, refused):
    named = pl.as_variant("winner2 scenario=B1 condition=Mixed")
    assert pl.as_variant(str(named)).label == named.label == "WINNER II B1 mixed"
    link = ["3.6GHz", "100m", "tx_height_m=10", "rx_height_m=1.5", "condition=mixed"]
    assert pathloss("loss", "winner2", "scenario=B1", *link)[0] == 0
    assert "no LOS probability" in refused("loss", "winner1", *link)
    assert pl.score(pl.synthetic_drive(), "winner2 condition=mixed").label[0].endswith("mixed C1")


def test_a_scenario_without_a_los_probability_has_no_mixture():
    link = {"frequency_mhz": 3600, "distance_m": 60, "tx_height_m": 3, "rx_height_m": 1.5}
    with pytest.raises(ValueError, match="InH_mixed or InH_open"):
        pl.as_variant("tr38901 scenario=InH condition=mixed")(**link)


@pytest.mark.parametrize("model", [pl.winner2, pl.m2135, pl.tr38901])
def test_a_mixture_can_be_computed_in_every_environment_of_its_model(model):
    link = {"frequency_mhz": 3600, "distance_m": 60, "tx_height_m": 10, "rx_height_m": 1.5}
    mixed = mixed_by_los_probability(model)
    assert mixed.model.environments.keys() == model.environments.keys()
    for declared in mixed.model.environments.values():
        for options in declared:
            los_db, nlos_db = (
                model.evaluate(**link, **options, condition=each).loss_db
                for each in ("LOS", "NLOS")
            )
            assert los_db <= mixed.evaluate(**link, **options).loss_db <= nlos_db
