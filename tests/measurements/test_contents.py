"""Logs that are recognised by their values, and messages whose advice works. All are invented."""

import re

import numpy as np
import pandas as pd
import pytest
from invented_logs import read
from pyproj import Geod

from pathloss_core.measurements.campaigns import from_file

MAST = {"tx_lat": -33.4, "tx_lon": -70.6, "rx_gain_db": 0}
RSRP = {**MAST, "rs_eirp_dbm": 25}
LINK = {"tx_height_m": 25, "rx_height_m": 2, "environment": "urban"}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "log.csv"


@pytest.fixture
def log(path):
    def log(content, **options):
        path.write_text(
            content if isinstance(content, str) else content.to_csv(index=False), "utf-8"
        )
        return read(path, **options)

    return log


def around(lat, lon, count, seed):
    """Rows from 150 m to 2 km around a mast, with an exponent of 3.4 and 6 dB of shadowing."""
    rng = np.random.default_rng(seed)
    distance_m, bearing_deg = 150 * 13 ** rng.random(count), rng.uniform(0, 360, count)
    east, north, _ = Geod(ellps="WGS84").fwd([lon] * count, [lat] * count, bearing_deg, distance_m)
    loss_db = 25 + 34 * np.log10(distance_m) + rng.normal(0, 6, count)
    return pd.DataFrame({"lat": north, "lon": east, "rsrp": np.rint(25 - loss_db)})


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("réseau", ["4G", "4G+"]),
        ("Тип", ["NR_SA", "5G NSA"]),
        ("bearer", ["FDD-LTE", "LTE-A"]),
        ("制式", ["4G网络", "eUTRAN"]),
    ],
)
def test_a_column_of_technologies_is_found_under_any_heading(log, heading, values):
    text = f"d_m,level,{heading}\n200,-80,{values[0]}\n300,-90,{values[1]}\n400,-20,HSPA+\n"
    with pytest.raises(ValueError, match=r"2 rows are on LTE or NR.*--rs-eirp-dbm"):
        log(text, eirp_dbm=56, rx_gain_db=0)
    data, said = log(text, rs_eirp_dbm=25, rx_gain_db=0)
    assert list(data.loss_db) == [105, 115]
    assert said == "dropped 1 row: the technology is 2G or 3G, which has no RSRP (line 4)"


def test_a_level_on_an_unknown_technology_is_not_silently_rsrp(log):
    text = "d_m,level,tech\n200,-80,4G\n300,-90,H+\n400,-95,\n500,-99,13\n"
    data, said = log(text, rs_eirp_dbm=25, rx_gain_db=0)
    assert list(data.loss_db) == [105, 120, 124]
    assert "1 row is on a technology that is not recognised" in said
    assert log(text, rs_eirp_dbm=25, rx_gain_db=0, technology="LTE")[1] == ""


def test_levels_in_steps_are_not_called_weak_signals(log):
    said = log("d_m,RxLev\n200,52\n900,25\n", eirp_dbm=60, rx_gain_db=0)[1]
    assert "(line 2); if the column holds steps such as RxLev or ASU, convert it to dBm" in said


@pytest.mark.parametrize(
    ("heading", "value"),
    [("place", "edge"), ("place", "Alte Gasse"), ("note", "no LTE here"), ("neighbour", "LTE")],
)
def test_other_words_are_no_technology(log, heading, value):
    data, said = log(f"d_m,level,{heading}\n200,-80,{value}\n", eirp_dbm=40, rx_gain_db=0)
    assert (data.loss_db[0], said) == (120, "")
    assert f"not used: '{heading}'" in data.attrs["reading"]


def test_a_technology_that_shows_only_late_in_the_file_gets_a_warning(log):
    text = "d_m,level,bearer\n" + "".join(
        f"{200 + i},-{80 + i % 9},{'LTE' if i > 1200 else ''}\n" for i in range(2400)
    )
    assert "'bearer' holds radio technologies" in log(text, eirp_dbm=56, rx_gain_db=0)[1]
    with pytest.raises(ValueError, match="usually RSRP"):
        log(text.replace("bearer", "technology"), eirp_dbm=56, rx_gain_db=0)


@pytest.mark.parametrize("count", [40, 6000])
@pytest.mark.parametrize(
    ("heading", "values", "more"),
    [("passerelle", ("eui-a84041", "eui-7276ff"), {}), ("基站", (5120, 77), {"sector": 2})],
)
def test_a_column_that_separates_masts_is_named(log, heading, values, more, count):
    own = around(-33.4, -70.6, count, 1).assign(**{heading: values[0]})
    other = around(-33.42, -70.58, count, 2).assign(**{heading: values[1]})
    rows = pd.concat([own, other]).sort_index(kind="stable").assign(**more)
    _, said = log(rows, **RSRP)
    advice = dict(re.findall(r"(\w+) \(--[\w-]+\) as '(.+?)'", said))
    assert heading in advice.values()
    data, said = log(rows, **RSRP, **advice)
    assert list(data.loss_db) == list(25 - own.rsrp)
    assert "seems to name" not in said


@pytest.mark.parametrize(
    ("values", "warns"),
    [
        (("B827EBFFFE61", "0016C001FF10"), True),
        (("b8:27:eb:10:22:01", "00:16:c0:01:ff:10"), True),
        (("20240105", "20240106"), False),
        (("05-01-2024", "06-01-2024"), False),
        (("car", "on foot"), False),
    ],
)
def test_an_offset_is_enough_where_the_values_are_addresses(log, values, warns):
    rows = around(-33.4, -70.6, 200, 3).assign(x=np.repeat(values, 100))
    rows.loc[100:, "rsrp"] -= 16
    assert ("column 'x' seems to name" in log(rows, **RSRP)[1]) == warns


@pytest.mark.parametrize("seed", range(4))
def test_other_groups_around_one_mast_get_no_warning(log, seed):
    rows = around(-33.4, -70.6, 400, seed)
    rows["indoors"] = np.arange(len(rows)) % 2
    rows["district"] = 2 * (rows.lat > -33.4) + (rows.lon > -70.6)
    rows["rsrp"] -= 14 * rows.indoors + 4 * rows.district
    rows["bars"] = (rows.rsrp + 160) // 12
    assert "seems to name" not in log(rows, **RSRP)[1]


def test_a_heading_may_end_in_a_tools_qualifier(log):
    header = "Lat,Lon,Phys cell ID [NR serving],SS-RSRP [NR serving] (dBm),RSRP (neighbour 1)"
    data, said = log(f"{header}\n-33.41,-70.6,88,-95,-70\n", **RSRP)
    assert (data.cell[0], data.loss_db[0], said) == ("88", 120, "")


@pytest.mark.parametrize("asked", [512, "512.0", "0512"])
def test_a_whole_number_is_one_cell_however_it_is_written(log, asked):
    text = "d_m,loss,sector\n100,90,512.0\n200,99,512\n300,105,6.0\n"
    assert list(log(text, cell=asked)[0].cell) == ["512", "512"]


@pytest.mark.parametrize("heading", ["Path loss", "PL (serving cell)"])
def test_rsrp_is_preferred_to_the_phones_path_loss(log, heading):
    text = f"d_m,{heading},RSRP\n200,103,-95\n"
    data, said = log(text, rs_eirp_dbm=25, rx_gain_db=0)
    assert (data.loss_db[0], said) == (120, "")
    assert "phone's own estimate" in data.attrs["reading"]
    data, said = log(text, loss_column=heading)
    assert (data.loss_db[0], said) == (103, "")


def test_without_the_power_a_loss_beside_rsrp_is_read_with_a_warning(log):
    data, said = log("d_m,Path loss,RSRP\n200,103,-95\n")
    assert (data.loss_db[0], "--rs-eirp-dbm" in said) == (103, True)


@pytest.mark.parametrize(
    ("headings", "cells", "frequency_mhz"),
    [
        # From the formulas of 3GPP TS 36.101, 5.7.3, and TS 38.104, 5.4.2.1.
        ("EARFCN", "3100", 2620 + 0.1 * (3100 - 2750)),
        ("NR-ARFCN", "650000.0", 3000 + 0.015 * (650000 - 600000)),
        ("Band,ARFCN,mode", "n28,154570,NR", 0.005 * 154570),
        ("EARFCN", '"3,100"', 2655),
        ("ARFCN,mode", "3100,5G NSA", 2655),
    ],
)
def test_a_channel_number_gives_the_frequency(log, headings, cells, frequency_mhz):
    data, said = log(f"d_m,loss,{headings}\n200,120,{cells}\n")
    assert (data.frequency_mhz[0], said) == (pytest.approx(frequency_mhz), "")


def test_a_channel_of_unknown_technology_is_asked_about(log, path):
    assert "frequency_mhz" not in log("d_m,loss,ARFCN,mode\n200,120,62,GSM\n")[0]
    assert "frequency_mhz" not in log("d_m,loss,ARFCN\n200,120,300\n")[0]
    with pytest.raises(ValueError, match=r"'ARFCN' gives the frequency only if.*--technology"):
        from_file(path, **LINK)
    assert from_file(path, **LINK, technology="lte").frequency_mhz == 2140
    data, _ = log("d_m,loss,Kanal\n200,120,300\n", channel_column="Kanal", technology="LTE")
    assert data.frequency_mhz[0] == 2140


def test_a_band_is_selected_by_channel_numbers(log):
    text = "d_m,rsrp,ARFCN\n200,-80,6200\n300,-90,650000\n400,-95,65535\n"
    data, said = log(text, rs_eirp_dbm=25, rx_gain_db=0, band_mhz="3400-3800")
    assert list(data.frequency_mhz) == [3750]
    assert "dropped 1 row: frequency_mhz is missing" in said


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "$GNRMC,081500,A,3324.600,S,07036.300,W,12.5,90.0,010220,,,A*6B;-95\n"
            "$GNRMC,081501,V,3324.600,S,07036.300,W,12.5,90.0,010220,,,N*6B;-96\n",
            {"level_column": 13},
        ),
        (
            "$GPGGA,081500,3324.600,S,07036.300,W,1,07,1.1,520.0,M,30.0,M,,*41,-95\n"
            "$GPGSA,A,3,04,05,09,12,24,25,29,,,,,,2.5,1.3,2.1*39\n"
            "$GPGGA,081501,3324.600,S,07036.300,W,0,00,1.1,520.0,M,30.0,M,,*41,-96\n",
            {"level_column": 16},
        ),
        ("Breite;NS;Länge;OW;RSRP\n3324,600;S;7036,300;W;-95\n;;;;-96\n", {}),
        ("lat,lon,rsrp\n3324.600S,07036.300W,-95\n,,-96\n", {}),
        ("lat,ns,lon,ew,rsrp\n33.41,S,70.605,W,-95\n,,,,-96\n", {}),
    ],
)
def test_positions_as_a_gps_receiver_writes_them(log, text, options):
    data, said = log(text, **RSRP, **options)
    (row,) = data.itertuples()
    assert (row.rx_lat, row.rx_lon, row.loss_db) == pytest.approx((-33.41, -70.605, 120))
    assert "the position is missing" in said


@pytest.mark.parametrize(
    ("text", "given", "advice", "followed"),
    [
        (
            "7,-95,-33.41,-70.6\n",
            RSRP,
            r"2: -95, 3: -33.41.*--level-column.*--lat-column.*--lon-column",
            {"level_column": 2, "lat_column": 3, "lon_column": 4},
        ),
        ("d_m,loss\n200,-120\n", {}, "--gain-column", {"gain_column": "loss"}),
        ("d_m,loss,Mast\n200,120,A\n", {"site": "A"}, "--site-column", {"site_column": "Mast"}),
        (
            "d_m,level,rx ant gain,ue antenna gain\n200,-80,2,3\n",
            {"eirp_dbm": 38},
            "--rx-gain-db",
            {"rx_gain_db": 2},
        ),
    ],
)
def test_following_the_advice_gives_the_right_loss(log, text, given, advice, followed):
    with pytest.raises(ValueError, match=advice):
        log(text, **given)
    assert list(log(text, **given, **followed)[0].loss_db) == [120]


def test_the_masts_position_may_have_its_letters_too(log):
    text = "tx_lat,a,tx_lon,b,lat,c,lon,d,loss\n33.4,S,70.6,W,33.41,S,70.6,W,120\n"
    assert log(text)[0].distance_m[0] == pytest.approx(1109, abs=1)


def test_degrees_and_minutes_without_their_letters_are_named(log):
    with pytest.raises(ValueError, match="NMEA's degrees and minutes, it is enough to add"):
        log("lat,lon,rsrp\n3324.6,7036.3,-95\n", **RSRP)
    assert log("lat,lon,rsrp\n3324.6 S,7036.3 W,-95\n", **RSRP)[0].rx_lat[0] == pytest.approx(
        -33.41
    )


def test_one_of_several_bands_is_kept_as_advised(log):
    text = "d_m,loss,band\n200,120,20\n300,125,3\n"
    assert "--site-column" in log(text, frequency_mhz=800)[1]
    data, said = log(text, frequency_mhz=800, site_column="band", site=20)
    assert (list(data.loss_db), said) == ([120], "")


def test_a_data_bank_file_is_named_and_can_be_used_as_advised(refused, pathloss, path):
    points = "".join(f"{km},{40 + km},2,0,4\n" for km in range(8))
    path.write_text(f"Hill\n{{Begin of Profile}}\n{points}{{End of Profile}}\n")
    assert "Study Group 3 data bank" in refused("score", path)
    link = ["-f", 900, "--tx-height", 30, "--rx-height", 10]
    assert pathloss("loss", "p1812", "--profile", path, *link)[0] == 0
