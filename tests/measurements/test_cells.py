"""Tables of cells, antenna patterns, and results by cell and by site. All data are invented."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from invented_logs import LOGS, read
from pyproj import Geod

import pathloss_core as pl
from pathloss_core.authoring.parameters import MeasurementFile
from pathloss_core.measurements import errors
from pathloss_core.measurements.campaigns import from_file
from pathloss_core.measurements.censoring import CensoredFit
from pathloss_core.publishing.typed_values import checked

TABLE = "cell,tx_lat,tx_lon,tx_height_m,rs_eirp_dbm\n1,47.1,9.1,30,30\n2,47.2,9.1,20,20\n"
LOG = "lat,lon,cell,rsrp\n47.11,9.1,1,-90\n47.22,9.1,2,-110\n"
BOTH_TILTS = {"azimuth_deg": 0, "tilt_deg": 3, "electrical_tilt_deg": 4}
HATA = pl.Variant(pl.extended_hata, environment="suburban")


def msi(horizontal, vertical):
    cuts = (("HORIZONTAL", horizontal), ("VERTICAL", vertical))
    lines = [f"{k} 360\n" + "".join(f"{a} {cut(a)}\n" for a in range(360)) for k, cut in cuts]
    return "NAME invented\nGAIN 17 dBi\n" + "".join(lines)


# Lopsided, so that a wrong sense of either angle shows.
LOPSIDED = msi(lambda a: a / 20, lambda a: a / 10 if a < 180 else (360 - a) / 5)


@pytest.fixture
def files(tmp_path):
    def write(**texts):
        for name, text in texts.items():
            path = tmp_path / name.replace("__", "/").replace("_", ".")
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, "utf-8")

    return write


@pytest.fixture
def with_table(tmp_path, files):
    def with_table(log=LOG, table=TABLE, **options):
        files(log_csv=log, cells_csv=table)
        return read(tmp_path / "log.csv", cells=tmp_path / "cells.csv", rx_gain_db=0, **options)

    return with_table


@pytest.fixture
def taken_off_db(tmp_path, files):
    """The pattern's attenuation towards a bearing, and an angle below the horizon."""

    def taken_off_db(bearing_deg, down_deg, **options):
        lon, lat, _ = Geod(ellps="WGS84").fwd(9.1, 47.1, bearing_deg, 100)
        files(log_csv=f"lat,lon,level\n{lat},{lon},-70\n", a_msi=LOPSIDED)
        heights = {"tx_height_m": 200 + 100 * np.tan(np.radians(down_deg)), "rx_height_m": 200}
        mast = {"tx_lat": 47.1, "tx_lon": 9.1, "eirp_dbm": 50, "rx_gain_db": 0}
        if not any("beamwidth" in name for name in options):
            options["antenna"] = tmp_path / "a.msi"
        return 120 - read(tmp_path / "log.csv", **mast, **heights, **options)[0].loss_db[0]

    return taken_off_db


@pytest.mark.parametrize(
    "table",
    [
        TABLE,
        "Our cells\n\nCell ID;Latitude;Longitude;Height (ft);RS EIRP (dBW)\n"
        "01;47,1;9,1;98,4252;0\n02;47,2;9,1;65,6168;-10\n",
        "name\tPCI\tCell ID\tlat\tlon\tAntenna height\trs_eirp\n"
        "a\t2\t1\t47.1\t9.1\t30\t30\nb\t1\t2\t47.2\t9.1\t20\t20\n",
        TABLE + "1,47.1,9.1,30,30\n",
    ],
)
def test_each_row_is_measured_from_its_own_mast(with_table, table):
    data, said = with_table(table=table)
    assert list(data.distance_m.round()) == [1112, 2223]
    assert (list(data.loss_db), list(data.tx_height_m.round(3)), said) == ([120, 130], [30, 20], "")
    assert (list(data.tx_lat), list(data.tx_lon)) == ([47.1, 47.2], [9.1, 9.1])
    assert list(data.site) == ["47.1000 N 9.1000 E", "47.2000 N 9.1000 E"]


def test_a_table_in_a_workbook_with_long_identities(tmp_path, files):
    book = openpyxl.Workbook()
    for row in (["NCI", "lat", "lon", "rs_eirp_dbm"], [68719476731, 47.1, 9.1, 30]):
        book.active.append(row)
    book.save(tmp_path / "cells.xlsx")
    files(log_csv="lat,lon,NCI,rsrp\n47.11,9.1,68719476731,-90\n47.11,9.1,68719476732,-90\n")
    assert list(read(tmp_path / "log.csv", cells=tmp_path / "cells.xlsx")[0].line) == [2]


def test_rows_of_unknown_cells_and_of_gaps_in_the_table_are_counted(with_table):
    data, said = with_table(LOG + "47.3,9.1,3,-90\n47.3,9.1,,-90\n", TABLE.replace("20,20", "20,"))
    assert list(data.line) == [2]
    assert "dropped 2 rows: the cell is not in cells.csv (lines 4-5); it lacks '3'" in said
    assert "dropped 1 row: cells.csv has no rs_eirp_dbm for the cell (line 3)" in said
    data, said = with_table(table=TABLE.replace("20,20", "20,"), rs_eirp_dbm=25)
    assert (list(data.loss_db), said) == ([120, 135], "")


def test_a_cell_is_known_by_its_node_or_its_frequency(with_table):
    log = "lat,lon,node,cell,rsrp\n47.11,9.1,7,1,-90\n47.22,9.1,8,1,-110\n"
    table = "node,cell,lat,lon,rs_eirp_dbm\n7,1,47.1,9.1,30\n8,1,47.2,9.1,20\n"
    data, _ = with_table(log, table)
    assert (list(data.cell), list(data.loss_db)) == (["7/1", "8/1"], [120, 130])
    assert [len(with_table(log, table, cell=name)[0]) for name in ("8/1", 1)] == [1, 2]
    assert "wrong mast" in with_table(log, TABLE)[1]
    with pytest.raises(ValueError, match=r"has the cell '1' more than once \(lines 2-3\)"):
        with_table(LOG, table)
    log, table = (e.replace("node", "f_mhz").replace("7,1", "806,1") for e in (log, table))
    log, table = log.replace(",8,", ",3590,"), table.replace("\n8,", "\n3600,")
    assert list(with_table(log, table)[0].loss_db) == [120, 130]
    assert list(with_table(LOG, table, band_mhz=(3400, 3800))[0].loss_db) == [110]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("lat,lon\n47,9\n", "cells.csv: a table of cells needs a column that names them"),
        (TABLE.replace("\n1", "\n8").replace("\n2", "\n9"), "has '1' and '2', and the table '8'"),
        ("cell,tx_height_m\n1,30\n", "--tx-lat.*--rs-eirp-dbm"),
        ("cell,lat,lon,rs_eirp,antenna\n1,47,9,30,a.msi\n", "line 2: there is no antenna file"),
    ],
)
def test_a_table_that_does_not_serve_says_why(with_table, table, cause):
    with pytest.raises(ValueError, match=cause):
        with_table(table=table)


@pytest.mark.parametrize(
    ("bearing_deg", "down_deg", "options", "right_db"),
    [
        (130, 0, {"azimuth_deg": 100}, 30 / 20),
        (70, 0, {"azimuth_deg": 100}, 330 / 20),
        (100, 10, {"azimuth_deg": 100}, 10 / 10),
        (100, -10, {"azimuth_deg": 100}, 10 / 5),
        (100, 10, {"azimuth_deg": 100, "tilt_deg": 6}, 4 / 10),
        # A mechanical downtilt leaves the sides level, and lifts the back.
        (190, 0, {"azimuth_deg": 100, "tilt_deg": 6}, 90 / 20),
        (280, 0, {"azimuth_deg": 100, "tilt_deg": 6}, 180 / 20 + 6 / 10),
        (20, 0, {"azimuth_deg": 350, "beamwidth_deg": 60}, 3),
        (180, 0, {"azimuth_deg": 0, "beamwidth_deg": 60, "front_to_back_db": 18}, 18),
        (77, 11, {"vertical_beamwidth_deg": 10, "tilt_deg": 6}, 3),
        # Ahead the two tilts add up. To the side only the electrical one is left.
        (0, 12, {**BOTH_TILTS, "vertical_beamwidth_deg": 10}, 3),
        (90, 0, {**BOTH_TILTS, "vertical_beamwidth_deg": 8}, 3),
        (0, 17, BOTH_TILTS, 10 / 10),
    ],
)
def test_the_patterns_angles(taken_off_db, bearing_deg, down_deg, options, right_db):
    assert taken_off_db(bearing_deg, down_deg, **options) == pytest.approx(right_db, abs=0.01)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("angle,gain\n0,1\n", "no MSI"),
        (LOPSIDED[:-200], "truncated|not an angle"),
        (msi(lambda a: a - 17, lambda a: 0), "both signs"),
    ],
)
def test_a_broken_pattern_is_refused(with_table, files, tmp_path, text, cause):
    files(a_msi=text)
    with pytest.raises(ValueError, match=f"a.msi: .*({cause})"):
        with_table(antenna=tmp_path / "a.msi", azimuth_deg=0)


@pytest.fixture
def sectors(files):
    """A folder with a log, and a table whose second cell has a pattern that is 4.5 dB down."""
    table = (
        "cell,lat,lon,height,rs_eirp,f_mhz,azimuth,antenna\n1,47.1,9.1,1.5,30,3600,0,\n"
        "2,47.2,9.1,1.5,20,3600,270,patterns\\a\n3,47,9,9,9,3600,0,missing.msi\n"
    )
    files(op__cells_csv=table, op__patterns__a_msi=LOPSIDED, log_csv=LOG)
    return {"cells": "op/cells.csv", "rx_height_m": "1.5", "environment": "urban"}


def test_a_tables_antennas_and_all_files_are_located(sectors, tmp_path):
    typed = checked(
        {"file": "log.csv", **sectors, "noise_floor_db": "140"}, MeasurementFile, tmp_path
    )
    companions = [tmp_path / "op/cells.csv", tmp_path / "op/patterns/a.msi"]
    assert list(typed["cells"].files) == companions
    campaign = from_file(**typed)
    assert list(campaign.files) == [tmp_path / "log.csv", *companions]
    assert list(campaign.rows.loss_db) == pytest.approx([120, 125.5])
    assert list(campaign.rows.noise_floor_db) == pytest.approx([140, 135.5])
    assert any("no antenna pattern is known for 1 of the 2" in each for each in campaign.warnings)


@pytest.mark.parametrize("flag", ["--csv", "--json", "--save"])
@pytest.mark.parametrize("target", ["log.csv", "op/cells.csv", "op/patterns/a.msi", "fit.json"])
def test_no_output_replaces_an_input(refused, sectors, tmp_path, flag, target):
    pl.calibrate(pl.synthetic_drive(100)).save(tmp_path / "fit.json")
    before = (tmp_path / target).read_bytes()
    words = ["log.csv", "--cells", sectors["cells"], "--model", "fit.json", flag, target]
    assert "would be overwritten" in refused("calibrate" if flag == "--save" else "score", *words)
    assert (tmp_path / target).read_bytes() == before


@pytest.fixture
def two_sites():
    """The model is 2 dB too high on 90 rows of one site, and 6 dB too low on 10 of another."""
    data = pl.synthetic_drive(100).assign(site=["A"] * 90 + ["B"] * 10, cell=[1, 2] * 45 + [3] * 10)
    predicted_db = HATA.evaluate(**errors.link_settings(data)).loss_db
    return data.assign(loss_db=predicted_db - np.where(data.site == "A", 2, -6))


def test_each_site_counts_once(two_sites):
    (row,) = pl.score(two_sites, HATA).itertuples()
    assert (row.bias_db, row.rmse_db, row.mae_db) == pytest.approx((-2, 20**0.5, 4))
    fit = pl.calibrate(two_sites, "offset", model=HATA)
    assert (fit.parameters["offset_db"], fit.rmse_db) == pytest.approx((2, 4))
    by_site, by_cell = (pl.score(two_sites, HATA, by=by).round(6) for by in ("site", "cell"))
    assert by_site[["site", "rows", "bias_db"]].values.tolist() == [["A", 90, 2], ["B", 10, -6]]
    assert list(by_cell.rows) == [45, 45, 10]


def test_a_weight_in_a_censored_fit_is_a_repetition():
    values, times = np.random.default_rng(1).normal(3, 7, 200), np.repeat([1, 3], 100)
    columns = np.ones((200, 1)), np.minimum(values, 5), values > 5
    repeated = CensoredFit(*(np.repeat(each, times, axis=0) for each in columns))
    assert CensoredFit(*columns, times / 2).theta == pytest.approx(repeated.theta, abs=1e-5)


def test_scoring_mast_by_mast_gives_the_same(two_sites, monkeypatch):
    data = two_sites.assign(tx_height_m=np.where(two_sites.cell == 2, 40.0, 25.0))
    whole = pl.score(data)
    monkeypatch.setattr(errors, "_ROWS_OF_A_PART", 10)
    pd.testing.assert_frame_equal(pl.score(data), whole)


def test_the_command_gives_results_by_site_and_by_cell(pathloss, two_sites, tmp_path):
    two_sites.to_csv(tmp_path / "log.csv", index=False)
    words = ["score", "log.csv", "--model", "extended_hata", "--model", "free_space"]
    lines = [line.split() for line in pathloss(*words)[1].splitlines()]
    assert ["B", "10", "Extended", "Hata", "suburban", "-6.0", "0.0", "6.0", "0", "%"] in lines
    assert len(json.loads(pathloss(*words, "--json")[1])["by_cell"]) == 3
    assert len(pathloss(*words, "--by", "site", "--csv")[1].splitlines()) == 1 + 2 * 2


@pytest.mark.parametrize(
    ("environment", "label"), [("microcell", "WINNER II B1 LOS"), ("indoor", "WINNER II A1 LOS")]
)
def test_small_cells_have_their_own_models(environment, label):
    campaign = from_file(LOGS / "height_column/log.csv", environment=environment)
    labels = set(pl.score(campaign).label)
    assert label in labels
    assert not any("Hata" in each for each in labels)


def test_the_environment_fills_the_options_that_a_model_leaves_open(two_sites):
    table = pl.score(two_sites, ["winner2 condition=LOS", HATA], environment="rural")
    assert set(table.options) == {"condition=LOS scenario=D1", "environment=suburban"}
    assert "not meant for the rural environment: Extended Hata" in table.attrs["notes"][-1]


SECTORS = "site id,sector,tx_lat,tx_lon,tx_height_m,rs_eirp_dbm\n7,1,47.1,9.1,30,30\n"


@pytest.mark.parametrize("parent", ["site", "node"])
def test_sectors_are_numbered_within_their_site(with_table, parent):
    log = f"lat,lon,{parent},sector,rsrp\n47.11,9.1,7,1,-90\n47.22,9.1,8,1,-110\n"
    data, said = with_table(log, SECTORS + "8,1,47.2,9.1,20,20\n")
    assert (list(data.cell), list(data.loss_db), said) == (["7/1", "8/1"], [120, 130], "")
    data, said = with_table(log, SECTORS)
    assert list(data.loss_db) == [120]
    assert "it lacks '8/1'" in said


def test_sectors_of_two_sites_are_two_cells_without_a_table(tmp_path, files):
    files(log_csv="distance_m,loss_db,site,sector\n100,100,A,1\n200,110,B,1\n300,120,B,2\n")
    assert list(read(tmp_path / "log.csv")[0].cell) == ["A/1", "B/1", "B/2"]
    assert list(read(tmp_path / "log.csv", cell="1")[0].loss_db) == [100, 110]


def test_a_phones_psc_is_matched_with_the_tables_pci(with_table):
    log = "lat,lon,CellID,PSC,rsrp\n47.11,9.1,2,1,-90\n47.22,9.1,1,2,-110\n"
    assert list(with_table(log, TABLE.replace("cell", "pci"))[0].loss_db) == [120, 130]


def test_identities_of_two_kinds_are_suspected_where_some_do_not_match(with_table):
    _, said = with_table(LOG.replace("cell", "pci") + "47.2,9.1,301,-90\n")
    assert "'pci' and the table's 'cell' are different kinds" in said


@pytest.mark.parametrize(("second", "warns"), [("6300", True), ("1575", False), ("-", False)])
def test_one_cell_on_two_channels_gets_a_warning(with_table, second, warns):
    log = f"lat,lon,cell,earfcn,rsrp\n47.11,9.1,1,1575,-90\n47.12,9.1,1,{second},-80\n"
    assert ("on several channels" in with_table(log)[1]) == warns


def test_a_floor_in_the_levels_is_found_behind_different_powers(with_table):
    levels = [*range(-139, -100), *[-140] * 20]
    log = "lat,lon,cell,rsrp\n" + "".join(
        f"47.15,9.1,{1 + i % 2},{level}\n" for i, level in enumerate(levels)
    )
    assert "20 rows are at the lowest level, -140 dBm" in (said := with_table(log)[1])
    assert "as 159.9 to score" in said
    assert with_table(log, noise_floor_db=159.9)[1] == ""
    assert with_table(log.replace("-140", "-90"))[1] == ""


@pytest.mark.parametrize(
    ("tilt_deg", "options", "warning"),
    [
        (4, {"beamwidth_deg": 360}, "tilts are not used"),
        (-4, {"vertical_beamwidth_deg": 20, "rx_height_m": 1.5}, "a downtilt is positive"),
        (4, {"vertical_beamwidth_deg": 20, "rx_height_m": 40}, "applied to the lower antenna"),
        (4, {"vertical_beamwidth_deg": 20, "rx_height_m": 1.5}, ""),
    ],
)
def test_a_vertical_pattern_that_is_probably_not_meant(with_table, tilt_deg, options, warning):
    table = f"cell,tx_lat,tx_lon,tx_height_m,rs_eirp_dbm,tilt\n1,47.1,9.1,30,30,{tilt_deg}\n"
    _, said = with_table("lat,lon,cell,rsrp\n47.11,9.1,1,-90\n", table, **options)
    assert warning in said if warning else not said


def test_rssi_below_the_noise_gets_a_warning(tmp_path, files):
    files(log_csv="distance_m,rssi,snr\n500,-100,7.5\n900,-115,-0.0\n3000,-119,-12.25\n")
    data, said = read(tmp_path / "log.csv", eirp_dbm=14, rx_gain_db=0)
    assert said.startswith("1 row is below the noise")
    assert "snr" not in data


def test_a_height_that_a_pattern_needs_is_asked_for_with_all_the_rest(tmp_path, files):
    table = "cell,tx_lat,tx_lon,tx_height_m,rs_eirp_dbm,vbw\n1,47.1,9.1,30,30,8\n"
    files(log_csv=LOG, cells_csv=table)
    with pytest.raises(ValueError, match=r"frequency_mhz.*rx_height_m"):
        from_file(tmp_path / "log.csv", cells=tmp_path / "cells.csv")


def test_a_name_matches_however_its_accents_are_stored(with_table):
    data, _ = with_table(LOG.replace(",1,", ",S\u00fcd,"), TABLE.replace("\n1,", "\nSu\u0308d,"))
    assert list(data.loss_db) == [120, 130]


AHEAD = "lat,lon,cell,rsrp\n47.102,9.1,1,-70\n"  # 222 m north of the mast, and 7.3° below it
ONE_SECTOR = "cell,lat,lon,height,rs_eirp,azimuth,{}\n1,47.1,9.1,30,30,0,{}\n"


@pytest.mark.parametrize("headings", ["M-Tilt,E-Tilt", "Downtilt (mech),RET", "tilt,elec_downtilt"])
def test_a_tables_two_tilts_are_both_used(with_table, headings):
    table = ONE_SECTOR.format(headings, "3,4.3")
    data, said = with_table(AHEAD, table, vertical_beamwidth_deg=5, rx_height_m=1.5)
    assert (data.pattern_db[0], said) == (pytest.approx(0, abs=0.01), "")


@pytest.mark.parametrize(("electrical_deg", "right_db"), [(4, 3.3), (7, 0.3)])
def test_a_files_own_electrical_tilt_is_not_counted_twice(
    with_table, files, electrical_deg, right_db
):
    files(a_msi=msi(lambda a: 0, lambda a: min(abs(a - 4), 20)))
    table = ONE_SECTOR.format("antenna,e_tilt", f"a,{electrical_deg}")
    data, said = with_table(AHEAD, table, rx_height_m=1.5)
    assert data.pattern_db[0] == pytest.approx(right_db, abs=0.01)
    assert ("has an electrical tilt of 4°" in said) == (electrical_deg != 4)


def test_a_product_name_in_place_of_a_file_falls_back_on_the_beamwidth(with_table):
    table = ONE_SECTOR.format("Antenna type", "Panel 90/16 V2").replace(",0,", ",45,")
    with pytest.raises(ValueError, match=r"no antenna file 'Panel 90/16 V2'.*--beamwidth-deg"):
        with_table(AHEAD, table)
    with_own = table.replace("type", "type,hbw").replace("V2", "V2,90")
    for data, said in (with_table(AHEAD, table, beamwidth_deg=90), with_table(AHEAD, with_own)):
        assert data.pattern_db[0] == pytest.approx(3, abs=0.01)
        assert "no antenna file for 'Panel 90/16 V2', so the beamwidth is used" in said


@pytest.mark.parametrize(
    ("stated", "warns"),
    [("2140", True), ("2.6 GHz", True), ("790-960", False), ("0,8", False), ("0", False)],
)
def test_a_pattern_of_another_band_gets_a_warning(with_table, files, stated, warns):
    files(a_msi=f"FREQUENCY {stated}\n{LOPSIDED}")
    _, said = with_table(AHEAD, ONE_SECTOR.format("antenna", "a"), rx_height_m=2, frequency_mhz=773)
    assert ("but is used at 773 MHz" in said) == warns


def test_one_pattern_for_all_rows_is_checked_against_the_band_too(tmp_path, files):
    files(a_msi=f"FREQUENCY 2140\n{LOPSIDED}", log_csv=AHEAD)
    options = {"tx_lat": 47.1, "tx_lon": 9.1, "tx_height_m": 30, "rx_height_m": 2, "azimuth_deg": 0}
    options |= {"rs_eirp_dbm": 30, "frequency_mhz": 773, "antenna": tmp_path / "a.msi"}
    assert "a.msi is a pattern for 2140 MHz" in read(tmp_path / "log.csv", **options)[1]
