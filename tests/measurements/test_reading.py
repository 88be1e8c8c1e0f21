"""The reader, on small synthetic files of the kinds that people send."""

import warnings
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt

import pathloss_core as pl
from pathloss_core.measurements.options import ALL_OPTIONS
from pathloss_core.publishing.notebooks import bundled_reports
from pathloss_core.tables import limits, workbooks

DISTANCES_M, LOSSES_DB = [100, 1250, 12000], [90.5, 120.25, 150.125]
CLEAN = "distance_m,loss_db\n100,90.5\n1250,120.25\n12000,150.125\n"
ROWS = [["Distance (m)", "Path loss (dB)"], *map(list, zip(DISTANCES_M, LOSSES_DB, strict=True))]


@pytest.fixture
def read(tmp_path):
    def read(text, saved_as="utf-8", **options):
        path = tmp_path / "drive.csv"
        path.write_bytes(text if isinstance(text, bytes) else text.encode(saved_as))
        return pl.read_measurements(path, **options)

    return read


def assert_clean(data):
    assert list(data.distance_m) == DISTANCES_M
    assert list(data.loss_db) == pytest.approx(LOSSES_DB, abs=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.upper().replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r").rstrip(),
        CLEAN.replace("\n", ",,\n,,,\n\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", " ").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "# " + CLEAN.replace(",", " "),
        "Survey of distance, and of loss\nOperator: A, B and C\n\n" + CLEAN,
        'd (m),PL (dB)\n100,90.5\n"1,250",120.25\n"12,000",150.125\n',
        "Entfernung [m];Pfadverlust [dB]\n100;90,5\n1.250;120,25\n12.000;150,125\n",
        "d/m;L/dB\n100;90,5\n1\u202f250,0;120,25\n12'000;150,125\n",
        "Distance,Loss\nkm,dB\n0.1,90.5\n1.250,120.25\n12,150.125\n",
        "d__km;pathLoss\n0,1;90,5\n1,250;120,25\n12;150,125\n",
        "range_m,path gain (dB)\n100,−90.5\n1250,−120.25\n12000,-1.50125e2\n",
        "Distance (m) Path loss (dB)\n100 90.5\n1250 120.25\n12000 150.125\n",
        "Place       Distance (m)  Note  Loss (dB)\n----\nHigh Street          100  x          "
        "90.5\n"
        "Park                1250           120.25\nMill Lane          12000          150.125\n",
        "d_m,L_fs__db,L_meas__db,L_excess__db\n100,1,90.5,1\n1250,1,120.25,1\n12000,1,150.125,1\n",
        'note,d_m,loss_db\n"two\nlines",100 m,90.5 dB\n"a, b",1250,120.25\n,12000,150.125\n',
    ],
)
def test_however_it_was_typed(read, text):
    assert_clean(read(text))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_however_it_was_encoded(read, encoding):
    data = read("Site: Zürich\n" + CLEAN, encoding)
    assert_clean(data)
    assert set(data.site) == {"Zürich"}


def test_another_code_page_by_option(read):
    assert set(read("Site: Київ\n" + CLEAN, "cp1251", encoding="cp1251").site) == {"Київ"}


def test_a_decimal_mark_that_shows_only_late_in_a_long_file(read):
    data = read("d_m;loss_db\n" + "1.250;120\n" * 30_000 + "100;90,5\n")
    assert set(data.distance_m) == {1250, 100}


@pytest.mark.parametrize(
    ("text", "cause", "option", "distance_m"),
    [
        (
            "dist,loss_db\n2,120\n",
            "'dist' has no unit.*--distance-unit",
            {"distance_unit": "km"},
            2000,
        ),
        ("d_m;loss_db\n1,250;120\n", "1,250.*--decimal", {"decimal": ","}, 1.25),
        ("d_m;loss_db\n1.250;120\n", "1.250.*--decimal", {"decimal": ","}, 1250),
        (
            "d_m,PLreal,PLhata\n200,120,99\n",
            "'PLreal' or 'PLhata'.*--loss-column",
            {"loss_column": "plreal"},
            200,
        ),
        (
            "d_m,range_km,loss_db\n200,3,120\n",
            "--distance-column",
            {"distance_column": "range_km"},
            3000,
        ),
        ("d_m,freq,loss_db\n200,3.5,120\n", "--frequency-unit", {"frequency_unit": "GHz"}, 200),
        ("d_m,value\n200,120\n", "--loss-column", {"loss_column": "value"}, 200),
        (
            "200,120\n",
            "no header",
            {"distance_column": 1, "loss_column": 2, "distance_unit": "m"},
            200,
        ),
        ("d_m,RSSI (dBm)\n200,-70\n", "--eirp-dbm", {"eirp_dbm": 50, "rx_gain_db": 0}, 200),
        (
            "EIRP: 60 dBm\nd_m,SS-RSRP\n200,-90\n",
            "reference-signal power",
            {"rs_eirp_dbm": 30, "rx_gain_db": 0},
            200,
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*above free space")
def test_what_is_ambiguous_names_the_option_that_settles_it(read, text, cause, option, distance_m):
    with pytest.raises(ValueError, match=cause):
        read(text)
    assert list(read(text, **option).loc[0, ["distance_m", "loss_db"]]) == [distance_m, 120]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (bytes(range(256)) * 9, "binary"),
        (b"PK\x03\x04" + bytes(200), "truncated"),
        (CLEAN + "1300", "truncated: it ends in the middle of line 5"),
        (CLEAN.replace("1250", '"1250'), "line 3 opens a quotation mark"),
        (CLEAN.replace(".", ","), "more cells than the header"),
        (CLEAN + "loss_db,distance_m\n100,200\n", "line 5 starts a second table"),
        ("distance_m,loss_db\n", "no rows"),
        ("Dear colleague,\nhere is the file.\n", "drive.csv: "),
        ("d_m,loss_db\n100,-90\n", "as a path gain would be"),
        ("d_m,level (dBuV)\n100,30\n", "dbuv, which cannot be read"),
    ],
)
def test_a_broken_file_gets_one_line(refused, tmp_path, content, cause):
    (tmp_path / "drive.csv").write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    assert cause in refused("score", "drive.csv")


def test_no_row_vanishes_unseen(read):
    text = "d_m,loss_db\n100,90\n\n200,n/a\n0,95\n300,9999\n,100\n# stop\n400,\n500,100\n"
    with pytest.warns(pl.MeasurementWarning) as caught:
        data = read(text)
    assert list(data.line) == [2, 10]
    assert sorted(data.attrs["dropped"].values()) == [
        "line 5",
        "line 6",
        "line 7",
        "line 8",
        "lines 4, 9",
    ]
    assert any("dropped 2 rows: the loss" in str(warning.message) for warning in caught)


def test_a_summary_row_is_no_measurement(read):
    with pytest.warns(pl.MeasurementWarning, match="a summary of other rows"):
        assert len(read("id,d_m,loss_db\n1,100,90\nMean,100,90\n")) == 1


def test_coordinates_and_a_link_budget_from_the_preamble(read, capsys):
    preamble = (
        "Site latitude: 50\nSite longitude: 5° E\nFrequency: 3.6 GHz\nTx antenna height (m),17\n"
        "Tx power (dBm): 40\nTx cable loss (dB): 2\nTx antenna gain (dBi): 6\nTx eirp (dBm): 50\n"
        "Rx antenna gain (dBi): -2\nRx LNA gain (dB): 12\nSystem gain (dB): 10\nNoise floor (dBm): "
        "-110\n"
    )
    table = "Time,Rx Latitude,Rx Longitude,Level (dBm)\n10:00,50.01,5,-70\n10:01,0,0,-71\n"
    with pytest.warns(pl.MeasurementWarning) as caught:
        (row,) = read(preamble + table, rx_height_m=1.5).itertuples()
    # A degree of latitude at 50° is 111.229 km on WGS 84.
    assert row.distance_m == pytest.approx(1112.29, abs=0.01)
    assert (row.loss_db, row.noise_floor_db, row.frequency_mhz, row.tx_height_m) == (
        130,
        164,
        3600,
        17,
    )
    assert "6.0 dB less than the EIRP" in str(caught[-1].message)
    assert "rx_gain_db: 10, from 'System gain (dB)'" in capsys.readouterr().err
    with pytest.raises(ValueError, match=r"net gain.*--rx-gain-db"):
        read(preamble.replace("System gain", "Remark") + table)


def test_field_strength(read):
    # In free space, 1 kW ERP (62.15 dBm EIRP) gives 106.9 dBµV/m at 1 km.
    data = read("d_km,E (dBµV/m)\n1,106.9\n", "cp1252", eirp_dbm=62.15, frequency_mhz=1000)
    assert data.loss_db[0] == pytest.approx(92.45, abs=0.03)


def test_an_option_overrules_a_column_and_a_column_the_preamble(read):
    text = "Frequency (MHz): 900\nd_m,loss_db,f (Hz)\n100,90,3.5e9\n200,99,\n"
    assert list(read(text).frequency_mhz) == [3500, 3500]
    with pytest.warns(pl.MeasurementWarning, match="overrides another frequency.*3500 MHz"):
        assert list(read(text, frequency_mhz=1800).frequency_mhz) == [1800, 1800]


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({"site": "north"}, [100, 200]),
        ({"cell": [1, 3]}, [100, 300, 400]),
        ({"min_distance_m": 200, "max_distance_m": 300}, [200, 300]),
        ({"rows": "1,3-"}, [100, 300, 400]),
        ({"rows": (2, 3)}, [200, 300]),
        ({"environment": "rural"}, [400]),
    ],
)
def test_selection(read, options, kept):
    text = (
        "Site,Cell "
        "ID,d_m,loss_db,Environment\nNorth,1,100,99,Urban\nNorth,2,200,99,urban\nSouth,3,300,99,urban\nSouth,3,400,99,open\n"
    )
    assert list(read(text, **options).distance_m) == kept
    with pytest.raises(ValueError, match="there are North and South"):
        read(text, site="East")


@pytest.mark.parametrize(
    ("row", "cause"),
    [("5000,70,3500", "below free space"), ("1,135,1800", "above free space within")],
)
def test_what_is_not_credible_is_kept_with_a_warning(read, row, cause):
    with pytest.warns(pl.MeasurementWarning, match=f"{cause}.*line 2"):
        assert len(read(f"d_m,loss_db,f_mhz\n{row}\n")) == 1


def write_xlsx(path, sheets):
    workbook = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)


def write_xls(path, sheets):
    workbook = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(i, j, cell)
    workbook.save(str(path))


def write_ods(path, sheets):
    def tag(name, inner, attributes=""):
        return f"<{name}{attributes}>{''.join(inner)}</{name}>"

    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return tag("table:table-cell", tag("text:p", str(value)), f" office:value-type={kind}")

    tables = (
        tag(
            "table:table",
            (tag("table:table-row", map(cell, row or [""])) for row in rows),
            f' table:name="{name}"',
        )
        for name, rows in sheets.items()
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", tag("office:document-content", tables))


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_workbooks_with_several_sheets(tmp_path, write):
    path = tmp_path / f"drive.{write.__name__.removeprefix('write_')}"
    sheets = {
        "Notes": [["Frequency (MHz)", 1800]],
        "X": [[], [], *ROWS[:3]],
        "Y": [["PATH LOSS (DB)", "distance (km)"], ["150,125", 12]],
    }
    write(path, sheets)
    data = pl.read_measurements(path)
    assert_clean(data)
    assert list(zip(data.sheet, data.line, strict=True)) == [("X", 4), ("X", 5), ("Y", 2)]
    assert set(data.frequency_mhz) == {1800}
    assert len(pl.read_measurements(path, sheet="y")) == 1


def test_the_limits(read, tmp_path, monkeypatch):
    write_xlsx(tmp_path / "big.xlsx", {"X": ROWS * 200})
    for module, name, value, cause in (
        (workbooks, "MOST_CELLS", 100, "stray cells"),
        (limits, "MOST_BYTES", (tmp_path / "big.xlsx").stat().st_size, "unpacked"),
    ):
        monkeypatch.setattr(module, name, value)
        with pytest.raises(ValueError, match=cause):
            pl.read_measurements(tmp_path / "big.xlsx")
    monkeypatch.setattr(limits, "MOST_ROWS", 2)
    with pytest.raises(ValueError, match="limit of 2 rows"):
        read(CLEAN)


def test_a_damaged_file_never_gives_anything_but_a_reading_or_a_value_error(read):
    rng = np.random.default_rng(1)
    original = (
        "Frequency: 3.5 GHz\nsite;d_km;loss_db;lat;lon\n" + "A;1,5;120,5;50,1;5,2\n" * 5
    ).encode()
    outcomes = set()
    for _ in range(400):
        damaged = bytearray(original[: rng.integers(20, len(original) + 20)])
        for place in rng.integers(len(damaged), size=4):
            damaged[place] = rng.choice(list(b';,. \t\n"#:-0e\xff'))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pl.MeasurementWarning)
            try:
                outcomes.add(np.isfinite(read(bytes(damaged), quiet=True).loss_db).all())
            except ValueError as error:
                outcomes.add(str(error).startswith("drive.csv: "))
    assert outcomes == {True}


def test_the_report_takes_every_option_of_the_reader():
    assert ALL_OPTIONS.keys() <= bundled_reports()["measurements"].parameters.keys()
