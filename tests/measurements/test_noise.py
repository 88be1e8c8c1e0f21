"""A stated noise level, and a transmitter that was off. All data are synthetic."""

import re

import numpy as np
import pytest
from invented_logs import read

import pathloss_core as pl
from pathloss_core.measurements.censoring import observed

LEVELS_DBM = [*range(-60, -100, -3), -113.9, -114, -118, -119.5]


@pytest.mark.parametrize(
    ("preamble", "heading", "cell"),
    [
        ("Receiver noise level: -120 dBm\n", "", ""),
        ("Noise = -120 dBm\n", "", ""),
        ("", ",Noise floor (dBW)", ",-150"),
        ("", ",noise", ",-120"),
    ],
)
def test_levels_within_6_db_of_the_stated_noise_are_censored(tmp_path, preamble, heading, cell):
    rows = "".join(f"{300 + 100 * i},{level}{cell}\n" for i, level in enumerate(LEVELS_DBM))
    (path := tmp_path / "log.csv").write_text(f"{preamble}d_m,level{heading}\n{rows}")
    data, said = read(path, eirp_dbm=40, rx_gain_db=2)
    assert (set(data.noise_floor_db), observed(data).censored.sum(), said) == ({156}, 3, "")
    assert "within 6 dB of the stated noise are censored" in data.attrs["reading"]
    assert set(read(path, eirp_dbm=40, rx_gain_db=2, noise_floor_db=161)[0].noise_floor_db) == {161}


def test_a_noise_level_beside_losses_asks_for_the_floor_as_a_loss(tmp_path):
    (path := tmp_path / "log.csv").write_text("Noise floor (dBm): -120\nd_m,loss\n300,110\n")
    assert "--noise-floor-db" in read(path)[1]
    assert read(path, noise_floor_db=150)[1] == ""


def test_a_column_of_noise_that_holds_no_levels_censors_nothing(tmp_path):
    (path := tmp_path / "log.csv").write_text("d_m,level,noise\n300,-70,7\n900,-90,0\n")
    data, said = read(path, eirp_dbm=40, rx_gain_db=0)
    assert ("noise_floor_db" in data, said) == (False, "")


def test_a_carriers_noise_level_beside_rsrp_gets_a_warning(tmp_path):
    text = "Noise floor: -97 dBm\nd_m,rsrp\n300,-80\n900,-102\n2000,-115\n"
    (path := tmp_path / "log.csv").write_text(text)
    said = read(path, rs_eirp_dbm=30, rx_gain_db=0)[1]
    assert re.match(r"1 row is more than 6 dB below the noise level.*--noise-floor-db", said)
    data, said = read(path, rs_eirp_dbm=30, rx_gain_db=0, noise_floor_db=155)
    assert (observed(data).censored.sum(), said) == (0, "")


def drive(path, off=(), seed=0):
    data = pl.synthetic_drive(600, seed=seed)[["distance_m", "loss_db"]]
    noise_db = data.loss_db.max() + 12 + np.random.default_rng(seed).normal(0, 0.5, len(data))
    data.loss_db = np.where(np.isin(data.index + 1, off), noise_db, data.loss_db)
    data.to_csv(path, index=False)
    return path


@pytest.mark.parametrize(
    ("off", "given"),
    [
        (range(101, 121), {}),
        (range(1, 41), {}),
        ([*range(51, 71), *range(201, 216)], {}),
        (range(101, 121), {"rows": "20-300,400-"}),
    ],
)
def test_the_advice_on_an_outage_leaves_out_just_its_rows(tmp_path, off, given):
    data, said = read(path := drive(tmp_path / "log.csv", off), **given)
    advice = re.search(rf"have been off.* for {len(off)} rows.*\(--rows\) as (\S+)", said)
    assert f"(data rows {off[0]}-" in said
    mended, said = read(path, rows=advice[1])
    assert (set(data.row) - set(off), said) == (set(mended.row), "")


@pytest.mark.parametrize("seed", range(5))
def test_shadowing_is_no_outage(tmp_path, seed):
    assert read(drive(tmp_path / "log.csv", seed=seed))[1] == ""
