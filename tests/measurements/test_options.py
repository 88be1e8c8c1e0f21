"""No option of the reader is accepted and then ignored; and the oddities of workbooks."""

import zipfile

import openpyxl
import pytest
import xlwt
from invented_logs import LOGS, read

from pathloss_core.measurements.campaigns import from_file
from pathloss_core.measurements.options import ALL_OPTIONS

VALUES = {
    **dict.fromkeys((name for name in ALL_OPTIONS if name.endswith("_column")), "spare"),
    "frequency_mhz": 900,
    "tx_height_m": 50,
    "rx_height_m": 3,
    "environment": "rural",
    "noise_floor_db": 150,
    "tx_lat": 47,
    "tx_lon": 9,
    "eirp_dbm": 40,
    "rs_eirp_dbm": 20,
    "rx_gain_db": 3,
    "distance_unit": "km",
    "frequency_unit": "GHz",
    "decimal": ",",
    "encoding": "cp1251",
    "sheet": "X",
    "site": "A",
    "cell": "1",
    "rows": "1",
    "min_distance_m": 1500,
    "max_distance_m": 1500,
    "band_mhz": "3400-3800",
    "distance_from": "position",
    "cells": LOGS / "several_sites/sites.csv",
    "antenna": LOGS / "antenna_pattern/sector.msi",
    "azimuth_deg": 90,
    "tilt_deg": 5,
    "technology": "LTE",
    "electrical_tilt_deg": 4,
    "beamwidth_deg": 65,
    "vertical_beamwidth_deg": 10,
    "front_to_back_db": 20,
    "max_off_beam_deg": 30,
    "max_pattern_db": 3,
    "delimiter": "semicolon",
}
FILES = {
    "losses": ("d_m,loss,site,spare\n1000,120.5,é,50\n2000,130,B,60\n", {}),
    "levels": (
        "lat,lon,pci,rsrp,site,spare\n47.11,9.1,10,-90,é,50\n47.12,9.1,10,-99,é,60\n",
        {"tx_lat": 47.1, "tx_lon": 9.1, "rs_eirp_dbm": 30, "rx_gain_db": 0, "tx_height_m": 30},
    ),
}


@pytest.mark.parametrize("kind", FILES)
def test_each_option_changes_the_rows_or_the_user_is_told(tmp_path, kind):
    text, given = FILES[kind]
    (path := tmp_path / "log.csv").write_text(text, "utf-8")
    before = read(path, **given)[0]
    for name in ALL_OPTIONS:
        try:
            data, said = read(path, **{**given, name: VALUES[name]})
        except ValueError:
            continue
        confirms = (kind, name) == ("levels", "distance_from")
        assert confirms or not data.equals(before) or f"{name} (--" in said, name


def test_the_synthetic_example_says_which_options_it_cannot_take():
    (warning,) = from_file(None, eirp_dbm=50, tx_height_m=40).warnings
    assert warning == "eirp_dbm (--eirp-dbm) is not used: no file of measurements is given"


ROWS = [["Site", "Distance (m)", "Measured", "Model"]]
ROWS += [["A", 100, 90, 1], ["", 200, 95, 2], ["", 300, 99, 3], ["B", 400, 105, 4]]


def xlsx(path):
    book = openpyxl.Workbook()
    for i, row in enumerate([*ROWS, ["Mean", 250, 97, 2]], start=3):
        for j, value in enumerate(row, start=2):
            book.active.cell(i, j, value or None)
    book.active.merge_cells("B4:B6")
    book.active.row_dimensions[5].hidden = True
    book.save(path)


def xls(path):
    book = xlwt.Workbook()
    book.add_sheet("Notes").write(0, 0, "nothing")
    sheet = book.add_sheet("Sheet", cell_overwrite_ok=True)
    for i, row in enumerate([*ROWS, ["Mean", 250, 97, 2]], start=2):
        for j, value in enumerate(row, start=1):
            sheet.write(i, j, value)
    sheet.write_merge(3, 5, 1, 1, "A")
    sheet.row(4).hidden = True
    book.save(str(path))


def ods(path):
    def cell(value):
        if not value:
            return "<table:covered-table-cell/>"
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        span = ' table:number-rows-spanned="3"' * (value == "A")
        text = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}{span}>{text}</table:table-cell>"

    rows = ['<table:table-row table:number-rows-repeated="2"><table:table-cell/>']
    for row in [*ROWS, ["Mean", 250, 97, 2]]:
        hidden = ' table:visibility="filter"' * (row[1] == 200)
        rows.append(f"<table:table-row{hidden}><table:table-cell/>{''.join(map(cell, row))}")
    table = "".join(f"{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<o><table:table table:name="S">{table}</table:table></o>')


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_table_from_b3_with_merged_cells_and_a_hidden_row(tmp_path, write):
    write(path := tmp_path / f"log.{write.__name__}")
    data, said = read(path, loss_column=4, site="A")
    assert (list(data.loss_db), list(data.line)) == ([90, 95, 99], [4, 5, 6])
    assert "1 row is hidden in the workbook" in said
    assert "a summary of other rows (line 8)" in said
