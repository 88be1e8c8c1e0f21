"""Text files and workbooks as named columns. Every file here is invented."""

import numpy as np
import openpyxl
import pytest

import pathloss_core as pl
from pathloss_core.authoring.digitised import read_digitised
from pathloss_core.tables import read_table


@pytest.fixture
def saved(tmp_path):
    def saved(text, encoding="utf-8"):
        (tmp_path / "table.csv").write_bytes(text.encode(encoding))
        return tmp_path / "table.csv"

    return saved


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "run,width_m,time_percent\nSüd,1500,0.5\nB,2250.5,\n",
        "Trial 3, Monday\n\nRun;Width (km);Time (%)\r\nSüd;1,5;0,5\r\nB;2,2505;\r\n",
        "Run\tWidth\tTime\n-\t[km]\t%\nSüd\t1.5\t0.5\nB\t2.2505\n",
        "Run,Width (km),Time (%)\n-,km,-\nSüd,1.5,0.5\nB,2.2505\n",
        'Run,Width in metres,Time (%)\nSüd,"1,500",0.5\nB,"2,250.5",\n',
        "Run   Width (m)   Time (%)\n----\nSüd        1500        0.5\nB        2250.5\n",
    ],
)
def test_columns_are_named_and_converted_however_the_table_was_saved(saved, text, encoding):
    table = read_table(saved(text, encoding), ["width_m"])
    assert table.names == ["run", "width_m", "time_percent"]
    assert [row["run"] for row in table.rows.values()] == ["Süd", "B"]
    assert table.numbers("width_m").tolist() == [1500, 2250.5]
    np.testing.assert_equal(table.numbers("time_percent"), [0.5, np.nan])


def test_a_workbook_gives_the_sheet_that_has_the_columns(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "runs.xlsx"
    book.active.append(["Notes", "none"])
    for name in ("First", "Second"):
        sheet = book.create_sheet(name)
        for row in (["Width (km)", "Share"], [1.234, "0,5"]):
            sheet.append(row)
        book.save(path)
        if name == "First":
            assert read_table(path, ["width_m"]).rows == {2: {"width_m": "1234", "share": "0.5"}}
    with pytest.raises(ValueError, match="'First' and 'Second' each hold"):
        read_table(path, ["width_m"])
    assert len(read_table(path, ["width_m"], sheet="second").rows) == 1


def test_an_ambiguous_number_is_refused_until_the_mark_is_given(saved):
    path = saved("width_m;count\n80;1\n1,250;2\n")
    with pytest.raises(ValueError, match="line 3: '1,250' is ambiguous"):
        read_table(path)
    assert [read_table(path, decimal=mark).numbers("width_m")[1] for mark in ",."] == [1.25, 1250]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("width,count\n1,2\n", "needs the columns width_m"),
        ("width_m,Count,count\n1,2,3\n", "the same name"),
        ("width_m,count\n1,2,3\n", "line 2 has more cells"),
        ("width_m,count\n", "no rows"),
        ("width_m,count\nwide,2\n", "line 2: 'wide' is not a number"),
    ],
)
def test_a_fault_is_named(saved, text, cause):
    with pytest.raises(ValueError, match=cause):
        read_table(saved(text), ["width_m"]).numbers("width_m")


@pytest.mark.parametrize(
    ("delimiter", "remark"),
    [
        (",", "Mill; east"),
        (",", "4;77;120"),
        (",", "a|b"),
        (",", "7\t8"),
        (";", "a|b"),
        ("|", "a;b"),
    ],
)
def test_every_reader_takes_the_delimiter_on_which_header_and_rows_agree(saved, delimiter, remark):
    def table(*headings, first=1):
        rows = [headings, *((d + first, 91.5 + d, remark) for d in range(4))]
        return saved("Survey 2\n" + "\n".join(delimiter.join(map(str, row)) for row in rows))

    values = [91.5, 92.5, 93.5, 94.5]
    assert list(pl.read_measurements(table("d_km", "loss", "heard")).loss_db) == values
    assert pl.read_profile(table("d_km", "h_m", "note", first=0)).height_m.tolist() == values
    assert read_table(table("a", "b", "c")).numbers("b").tolist() == values


def test_units_and_gaps_in_the_rows_do_not_hide_the_delimiter(saved):
    table = read_table(saved("a,b,c\n1 km,90,x; y\nn/a,95,x; y\n3 km,99,x; y\n"))
    assert table.numbers("b").tolist() == [90, 95, 99]


def test_decimal_commas_are_not_taken_for_delimiters_by_a_title(saved):
    (curve,) = read_digitised(saved("Figure, urban, NLOS\n0,5;120,5\n1,5;130,5\n"))
    assert curve.y.tolist() == [120.5, 130.5]


def test_the_delimiter_can_be_given(saved):
    path = saved("100,95,1;2;3\n200,105,4;5;6\n")
    columns = {"distance_column": 1, "loss_column": 2, "distance_unit": "m"}
    for delimiter in ("comma", ","):
        assert list(pl.read_measurements(path, delimiter=delimiter, **columns).loss_db) == [95, 105]
    with pytest.raises(ValueError, match="must be comma, semicolon, tab, bar or space"):
        pl.read_measurements(path, delimiter="colon")


@pytest.mark.parametrize(("unit", "distance_m"), [("ft", 609.6), ("mi", 3218688)])
def test_the_command_takes_feet_and_miles(pathloss, saved, unit, distance_m):
    path = saved("range,loss\n2000,190\n")
    assert pl.read_measurements(path, distance_unit=unit).distance_m[0] == distance_m
    link = ["--frequency-mhz=900", "--tx-height-m=30", "--rx-height-m=2", "--environment=urban"]
    assert pathloss("score", path, "--distance-unit", unit, *link, "--model", "free_space")[0] == 0


def test_a_missing_column_is_reported_with_the_headings_that_were_found(tmp_path):
    (path := tmp_path / "runs.csv").write_text("d (km),Result\n1,120\n2,130\n")
    with pytest.raises(ValueError, match=r"columns loss_db, and has 'd \(km\)' and 'Result'"):
        read_table(path, ["loss_db"])
