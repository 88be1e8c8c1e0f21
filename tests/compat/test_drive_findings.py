"""The helpers that released copies of the measurements notebook use."""

import numpy as np
import pytest
from pathloss_core.studies import drive_findings, drive_test

import pathloss_core as pl


def test_a_variation_is_the_ranking_of_the_varied_data():
    campaign = drive_test.read_campaign(None, None)
    models = drive_test.models_for(campaign)
    data = campaign.rows
    data["site"] = np.repeat(["A", "B", "C"], [300, 700, 1000])
    scores = drive_test.with_variants(pl.score(data, models), models, campaign)
    table = drive_findings.variations(scores, 6)
    for name, varied in (
        ("All losses 6.0 dB higher", data.assign(loss_db=data.loss_db + 6)),
        ("Without site B", data[data.site != "B"]),
    ):
        best = pl.score(varied, models).iloc[0]
        assert list(table.loc[name][:2]) == [best.label, pytest.approx(best.rmse_db)]
