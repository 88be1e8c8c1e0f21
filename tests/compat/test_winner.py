"""The helpers of the released WINNER notebooks."""

from pathloss_core.studies.winner import held_to_nominal_heights

import pathloss_core as pl


def test_nominal_heights_count_alike_and_change_no_loss():
    link = {"frequency_mhz": 3600, "distance_m": 500, "tx_height_m": [25, 30], "rx_height_m": 1.5}
    for model in (pl.winner2, pl.tr38901):
        loss_db, valid = held_to_nominal_heights(pl.Variant(model)).evaluate(**link)
        assert valid.tolist() == [True, False]
        assert loss_db.tolist() == model.evaluate(**link).loss_db.tolist()
