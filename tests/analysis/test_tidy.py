"""Results as tidy DataFrames."""

import pandas as pd
import pytest

import pathloss_core as pl

HEIGHTS = {"tx_height_m": 30, "rx_height_m": 1.5}


def test_a_loss_table_has_every_combination_and_marks_extrapolation():
    table = pl.loss_table(
        [pl.okumura_hata, "free_space"], frequency_mhz=[900, 3500], distance_m=[1000], **HEIGHTS
    )
    assert table.model.tolist() == ["okumura_hata"] * 2 + ["free_space"] * 2
    assert table.in_range.tolist() == [True, False, True, True]
    assert table.loss_db[0] == pytest.approx(126.40, abs=0.005)


def test_a_loss_table_shows_the_option_that_a_variant_fixes():
    fixed = pl.Variant(pl.okumura_hata, environment="open")
    link = {"frequency_mhz": 900, "distance_m": 1000, **HEIGHTS}
    table = pl.loss_table(fixed, environment="urban", **link)
    assert table.environment.tolist() == ["open"]
    assert table.loss_db[0] == pytest.approx(97.90, abs=0.005)


@pytest.mark.parametrize(
    "shape", [dict, pd.Series, lambda row: pd.DataFrame([row]).set_index("name")]
)
def test_sensitivity_stacks_rows_of_any_shape(shape):
    table = pl.sensitivity(
        lambda margin_db=0: shape({"name": "a", "loss_db": 100 + margin_db}),
        {"as assumed": {}, "with a margin": {"margin_db": 3}},
    )
    assert table.to_dict("list") == {
        "case": ["as assumed", "with a margin"],
        "name": ["a", "a"],
        "loss_db": [100, 103],
    }


def test_sensitivity_refuses_an_assumption_that_the_calculation_does_not_have():
    with pytest.raises(TypeError, match="height_m"):
        pl.sensitivity(lambda: {"loss_db": 1}, {"higher": {"height_m": 60}})
