"""Phone, scanner and logger files. The logs are invented, and so their right readings are known."""

import gzip
import shutil
import zipfile

import numpy as np
import pytest
from invented_logs import LOGS, read

import pathloss_core as pl

MAST = {"tx_lat": 47.1, "tx_lon": 9.1, "rx_gain_db": 0}
RSRP = {**MAST, "rs_eirp_dbm": 29}
LINK = {"frequency_mhz": 3600, "tx_height_m": 30, "rx_height_m": 1.5, "environment": "urban"}
# Rows; least, greatest and mean distance; mean loss; least-squares exponent.
ROUTE = (24, 200.2, 2005.7, 797.6, 124.88, 3.49)


def summary(data):
    slope_db = np.polyfit(np.log10(data.distance_m), data.loss_db, 1)[0]
    distances_m = data.distance_m.agg(["min", "max", "mean"]).round(1)
    return len(data), *distances_m, round(data.loss_db.mean(), 2), round(slope_db / 10, 2)


def flags(options):
    return [word for k, v in options.items() for word in (f"--{k.replace('_', '-')}", v)]


@pytest.fixture
def log(tmp_path):
    def log(text, **options):
        (tmp_path / "log.csv").write_text(text, "utf-8")
        return read(tmp_path / "log.csv", **options)

    return log


@pytest.mark.parametrize(
    ("path", "options", "right", "warning"),
    [
        ("rsrp_as_level/log.txt", RSRP, ROUTE, ""),
        ("rsrp_as_level/log.txt", {**RSRP, "level_column": "Level"}, ROUTE, ""),
        ("rssi_over_rsrp/log.csv", RSRP, ROUTE, ""),
        ("rssi_over_rsrp/log.csv", {**RSRP, "eirp_dbm": 59.8}, ROUTE, "(--eirp-dbm) is not used"),
        ("distance_beats_position/log.txt", RSRP, ROUTE, ""),
        ("distance_beats_position/log.txt", {**RSRP, "distance_unit": "m"}, ROUTE, "is not used"),
        ("position_columns/export.txt", RSRP, ROUTE, ""),
        ("position_columns/export.txt", {**RSRP, "level_column": 6}, ROUTE, ""),
        ("position_columns/export.txt", {**RSRP, "lat_column": 4, "lon_column": 5}, ROUTE, ""),
        (
            "no_value_code/log.txt",
            RSRP,
            (22, 200.2, 2005.7, 805.1, 124.91, 3.51),
            "dropped 2 rows: the level is a no-service code",
        ),
        ("cell_column/log.txt", {**RSRP, "cell": 1}, (12, 200.2, 1814.6, 757.7, 123.67, 3.33), ""),
        (
            "cell_column/log.txt",
            RSRP,
            (24, 200.2, 2005.7, 797.6, 129.38, 3.60),
            "2 cells are taken together and measured from one position",
        ),
        ("height_column/log.csv", {}, (24, 200, 2006, 797.5, 124.88, 3.49), ""),
        (
            "several_bands/log.csv",
            {**MAST, "rs_eirp_dbm": 25, "band_mhz": "3400-3800", "frequency_mhz": 3600},
            (20, 324.8, 3007.5, 1237.2, 132.20, 3.33),
            "",
        ),
        (
            "several_bands/log.csv",
            {**MAST, "rs_eirp_dbm": 25, "frequency_mhz": 3600},
            (30, 300, 3007.5, 1190.6, 125.10, 3.57),
            "in 10 rows (the file has 806 and 3600 MHz): to select rows instead, give band_mhz",
        ),
        (
            "several_sites/log.csv",
            {"cells": LOGS / "several_sites/sites.csv", "rx_gain_db": 0},
            (24, 150.2, 2004.3, 620.9, 120.96, 3.57),
            "",
        ),
        (
            "several_sites/log.csv",
            {**RSRP, "cells": LOGS / "several_sites/sites.csv"},
            (24, 150.2, 2004.3, 620.9, 120.96, 3.57),
            "tx_lat (--tx-lat) is not used: sites.csv gives it for every cell",
        ),
    ],
)
def test_the_right_reading(path, options, right, warning):
    data, said = read(path, **options)
    assert summary(data) == pytest.approx(right, abs=0.011)
    assert warning in said if warning else not said


@pytest.mark.parametrize(
    "pattern", [{"antenna": LOGS / "antenna_pattern/sector.msi"}, {"beamwidth_deg": 65}]
)
def test_the_pattern_is_taken_off(pattern):
    data, said = read("antenna_pattern/log.csv", **RSRP, **pattern, azimuth_deg=0)
    assert summary(data)[:4] == (24, 200, 2004.8, 797.4)
    assert summary(data)[4] == pytest.approx(124.75, abs=0.2)
    assert summary(data)[5] == pytest.approx(3.47, abs=0.03)
    assert "dB off the losses on average, and at most 25.0 dB" in data.attrs["reading"]
    assert "--max-off-beam-deg" in said


def test_the_mobile_stations_height_is_recognised():
    assert set(read("height_column/log.csv")[0].rx_height_m) == {1.5}


def test_a_carriers_eirp_does_not_go_with_an_lte_level():
    with pytest.raises(ValueError, match=r"24 rows are on LTE or NR.*usually RSRP.*--rs-eirp-dbm"):
        read("rsrp_as_level/log.txt", **MAST, eirp_dbm=59.8)
    _, said = read("rsrp_as_level/log.txt", **MAST, eirp_dbm=59.8, level_column="Level")
    assert "usually RSRP" in said
    assert "'RSSI' holds other cells'" in read("rssi_over_rsrp/log.csv", **MAST, eirp_dbm=59.8)[1]


def test_which_level_is_rsrp(log):
    budget = {"rs_eirp_dbm": 30, "rx_gain_db": 0}
    assert list(log("d_m,RSSI,dbm\n200,-60,-90\n", **budget)[0].loss_db) == [120]
    assert list(log("d_m,RSRP,Level\n200,-,-90\n", **budget)[0].loss_db) == [120]
    data, said = log("d_m,Level,Tech\n200,-90,4G\n300,-70,2G\n", **budget)
    assert len(data) == 1
    assert "2G or 3G" in said
    with pytest.raises(ValueError, match=r"'RSSI' is no RSRP.*--eirp-dbm"):
        log("d_m,RSSI\n200,-60\n", **budget)


@pytest.mark.parametrize("heading", ["RSRP", "RSSI"])
@pytest.mark.parametrize("code", [-200, -164, 2147483647, -32768, 99, 0])
def test_a_no_service_code_is_no_measurement(log, heading, code):
    power = {"rs_eirp_dbm" if heading == "RSRP" else "eirp_dbm": 30}
    text = f"d_m,{heading}\n200,-90\n300,{code}\n400,-140\n"
    data, said = log(text, **power, rx_gain_db=0, noise_floor_db=175)
    assert list(data.line) == [2, 4]
    assert "dropped 1 row: the level is a no-service code" in said


def test_rows_that_were_not_received_are_censored_or_said_to_bias():
    budget = {"eirp_dbm": 30, "rx_gain_db": 0}
    data, said = read("not_received/log.csv", **budget, noise_floor_db=140)
    assert (len(data), data.censored.sum(), said) == (30, 10, "")
    assert set(data.loss_db[data.censored]) == {140}
    dropped, said = read("not_received/log.csv", **budget)
    assert summary(dropped) == pytest.approx((20, 300, 1795, 807, 127.4, 3.41))
    assert "dropped 10 rows" in said
    assert "biases" in said


def test_a_bound_is_censored_at_its_own_value(log):
    text = "d_m,level\n200,-90\n300,< -105\n400,≤-120 dBm\n500,no signal\n600,n/a\n700,>-40\n"
    data, said = log(text, eirp_dbm=30, rx_gain_db=0, noise_floor_db=140)
    assert list(data.loss_db) == [120, 135, 150, 140]
    assert list(data.noise_floor_db) == [140, 135, 140, 140]
    assert "lines 6-7" in said
    assert list(log("d_m,loss\n200,120\n300,>130\n", noise_floor_db=140)[0].censored) == [0, 1]


@pytest.mark.parametrize(
    "header",
    [
        "location.latitude,location.longitude,lte_primary_pci,lte_primary_rsrp,lte_neighbor_rsrp",
        "All-Latitude,All-Longitude,All-Serving Cell Identity,All-SS RSRP (dBm)[1],All-RSRP[2]",
        "Acme:Lat,Acme:Long,Acme:Sector,Acme:Level,Battery level",
        "gps_lat,gps_lng,PCI,nr_first_ssRsrp,N1_RSRP",
    ],
)
def test_headings_with_a_tools_prefix(log, header):
    data, said = log(f"{header}\n47.11,9.1,7,-90,-100\n", **RSRP)
    assert (data.loss_db[0], data.cell[0], round(data.distance_m[0]), said) == (119, "7", 1112, "")


def test_the_cell_and_the_frequency_are_those_of_the_levels_technology(log):
    text = (
        "d_m,lte_pci,lte_freq_mhz,lte_rsrp,nr_pci,nr_freq_mhz,nr_rsrp\n200,1,806,-70,2,3600,-90\n"
    )
    data, _ = log(text, rs_eirp_dbm=30, level_column="nr_rsrp")
    assert list(data.loc[0, ["cell", "frequency_mhz", "loss_db"]]) == ["2", 3600, 120]


@pytest.mark.parametrize("level", ["(90)", "90-", "−90", "-9e1", '"-90,0"'])
def test_a_column_of_levels_is_not_taken_for_empty(log, level):
    assert list(log(f"d_m,rsrp\n200,{level}\n", rs_eirp_dbm=30)[0].loss_db) == [120]


def test_every_column_can_be_named(log):
    names = ["lat", "lon", "cell", "node", "site", "frequency", "tx_height", "rx_height", "level"]
    options = {f"{name}_column": heading for name, heading in zip(names, "ABC4EGIJK", strict=True)}
    text = "A,B,C,N,E,G,I,J,K\n47.11,9.1,c,n,s,3.6,30,2,-90\n"
    data, said = log(text, **RSRP, **options, frequency_unit="GHz")
    columns = ["cell", "node", "site", "frequency_mhz", "tx_height_m", "rx_height_m", "loss_db"]
    assert (list(data.loc[0, columns]), said) == (["c", "n", "s", 3600, 30, 2, 119], "")


def test_a_column_and_positions_that_disagree_name_the_option(log):
    text = "d_m,lat,lon,rsrp\n500,47.11,9.1,-90\n"
    data, said = log(text, **RSRP)
    assert data.distance_m[0] == 500
    assert "2.22 times" in said
    assert "--distance-from" in said
    for source, distance_m in (("column", 500), ("position", 1112)):
        data, said = log(text, **RSRP, distance_from=source)
        assert (round(data.distance_m[0]), said) == (distance_m, "")


def test_one_message_names_all_that_is_missing(refused, tmp_path):
    complaint = refused("score", LOGS / "rsrp_as_level/log.txt")
    for name in ("tx_lat", "tx_lon", "rs_eirp_dbm", "tx_height_m", "rx_height_m", "environment"):
        assert name in complaint
    (tmp_path / "odd.csv").write_text("a,b,freq\n1,2,3\n")
    complaint = refused("calibrate", "odd.csv", "--model", "sui")
    for name in ("loss_column", "distance_column", "lat_column", "frequency_unit", "tx_height_m"):
        assert name in complaint


def test_rows_on_several_channels_do_not_share_a_frequency_in_silence(log):
    assert "2 channels" in log("d_m,loss,band\n200,120,20\n300,125,3\n", **LINK)[1]
    assert "806 and 1815" in log("d_m,loss,EARFCN\n200,120,6300\n300,125,1300\n", **LINK)[1]
    assert "806 and 3600" in log("d_m,loss,freq\n200,120,0.806\n300,125,3.6\n", **LINK)[1]


def test_a_format_that_is_not_read_is_named(refused, tmp_path):
    (tmp_path / "a.txt").write_text('[{"rsrp": -90, "lat": 47}]', "utf-16")
    (tmp_path / "a.nmf").write_text('#PRODUCT,,,"Outdoor"\nGPS,10:00:00,,9.1,47.1\n')
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"d_m,loss\n1,2\n"))
    shutil.copy(LOGS / "other_formats/data.mat", tmp_path / "a.dat")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("log.csv", "d_m,loss\n1,2\n")
    for path, kind, advice in (
        ("a.dat", "MATLAB", "writetable"),
        (LOGS / "other_formats_kml/log.kml", "KML", "export the log as CSV"),
        ("a.txt", "JSON", "CSV"),
        ("a.nmf", "Nemo", "CSV"),
        ("a.zip", "zip", "unpack"),
        ("a.gz", "compressed", "unpack"),
    ):
        complaint = refused("score", path)
        assert kind in complaint
        assert advice in complaint


def test_an_uplink_gives_the_higher_antenna_to_the_model_as_its_base_station(pathloss):
    path, hata = LOGS / "uplink_heights/log.csv", "okumura_hata environment=urban city_size=medium"
    data = read(path)[0]
    with pytest.warns(pl.MeasurementWarning, match="20 rows .an uplink.*base station"):
        assert pl.score(data, hata).rmse_db[0] < 0.01
    with pytest.warns(pl.MeasurementWarning, match="uplink"):
        assert abs(pl.calibrate(data, "offset", model=hata).parameters["offset_db"]) < 0.01
    assert set(data.tx_height_m) == {1.5}
    for command in ("score", "calibrate"):
        status, output, error = pathloss(command, path, "--environment", "urban", "--model", hata)
        assert (status, "uplink" in error, "50." in output) == (0, True, False)


def test_the_command_reads_a_log_as_python_does(pathloss):
    options = {**LINK, **RSRP, "antenna": LOGS / "antenna_pattern/sector.msi", "azimuth_deg": 0}
    options["max_off_beam_deg"] = 60
    data = read("antenna_pattern/log.csv", **options)[0]
    words = ["score", LOGS / "antenna_pattern/log.csv", *flags(options), "--model", "free_space"]
    bias_db = float(pathloss(*words, "--csv")[1].splitlines()[1].split(",")[3])
    assert len(data) == 12
    assert bias_db == pytest.approx(pl.score(data, pl.free_space).bias_db[0])
