"""Joining a log to its table of cells. The masts' powers differ, so the loss shows the match."""

import pytest
from invented_logs import read


@pytest.fixture
def join(tmp_path):
    def join(log, table, saved_as="utf-8", **options):
        """Every row of the log has -100 dBm, and the table's cells have 20, 21, ... dBm."""
        log_rows = [f"{log[0]},d_m,rsrp", *(f"{row},500,-100" for row in log[1:])]
        cells = [f"{table[0]},rs_eirp", *(f"{row},{20 + i}" for i, row in enumerate(table[1:]))]
        (tmp_path / "log.csv").write_text("\n".join(log_rows), "utf-8")
        (tmp_path / "cells.csv").write_text("\n".join(cells), saved_as)
        return read(tmp_path / "log.csv", cells=tmp_path / "cells.csv", rx_gain_db=0, **options)

    return join


def swapped(rows):
    return [",".join(reversed(row.split(","))) for row in rows]


@pytest.mark.parametrize("heading", ["NCI", "CI", "Cell name"])
@pytest.mark.parametrize("log_order", [list, swapped])
@pytest.mark.parametrize("table_order", [list, swapped])
def test_a_unique_identity_comes_before_the_pci(join, heading, log_order, table_order):
    log = log_order([f"PSC,{heading}", "301,90001", "301,90777", "12,90002"])
    table = table_order([f"PCI,{heading}", "301,90001", "13,90002"])
    data, said = join(log, table)
    assert (list(data.cell), list(data.loss_db)) == (["90001", "90002"], [120, 121])
    assert said.endswith("(line 3); it lacks '90777'")


def test_a_cell_can_still_be_selected_by_its_pci(join):
    log, table = ["PCI,ECI", "5,901", "6,902"], ["PCI,ECI", "5,901", "6,902"]
    assert [join(log, table, cell=name)[0].loss_db[0] for name in (6, 902)] == [121, 121]


def test_the_pci_comes_before_a_sectors_number(join):
    data, _ = join(["sector,PCI", "1,70", "1,80"], ["sector,PCI", "1,70", "2,71", "1,80"])
    assert list(data.loss_db) == [120, 122]


def test_a_pci_that_several_cells_use_gets_a_warning_until_the_table_tells_them_apart(join):
    log = ["PCI,ECI", "5,901", "5,902"]
    assert "wrong mast: give cells.csv a column for 'ECI'" in join(log, ["PCI", "5"])[1]
    assert join(log, ["PCI,ECI", "5,901", "5,902"])[1] == ""


@pytest.mark.parametrize(
    ("heading", "first", "second"), [("NRARFCN", 636666, 640000), ("Band", 7, 38)]
)
def test_a_pci_is_matched_together_with_its_channel(join, heading, first, second):
    log = [f"pci,{heading}", f"402,{second}", f"402.0,{first}.0"]
    data, said = join(log, [f"{heading},pci", f"{first},402", f"{second},402"])
    assert (list(data.loss_db), data.cell.nunique(), said) == ([121, 120], 2, "")
    data, said = join(log, [f"{heading},pci", f"{first},402"])
    assert list(data.loss_db) == [120]
    assert "has the cell only on another frequency (line 2); to keep them, add '402' on" in said


def test_a_channel_in_one_file_is_matched_with_a_frequency_in_the_other(join):
    channels, frequencies = ["pci,earfcn", "8,3100", "8,6200"], ["pci,f_mhz", "8,796", "8,2655"]
    for log, table in ((channels, frequencies), (frequencies, channels)):
        assert list(join(log, table)[0].loss_db) == [121, 120]
    _, said = join(frequencies, frequencies[:2])
    assert "add '8' on 2655 MHz" in said


@pytest.mark.parametrize(
    ("in_log", "in_table", "options"),
    [
        ("TAC", "Tracking area code", {}),
        ("LAC", "tac", {"node_column": "LAC"}),
        ("Gebiet", "GEBIET", {"node_column": "Gebiet"}),
    ],
)
def test_a_cell_is_matched_together_with_its_area_code(join, in_log, in_table, options):
    log = [f"{in_log},cid", "31,200", "30,200", "32,200"]
    data, said = join(log, [f"cid,{in_table}", "200,30", "200,31"], **options)
    assert (list(data.cell), list(data.loss_db)) == (["31/200", "30/200"], [121, 120])
    assert "it lacks '32/200'" in said


def test_the_name_of_a_region_is_no_area_code(join):
    data, said = join(["area,cid", "town,1", "fields,1"], ["area,cid", "town,1"])
    assert (len(data), said) == (2, "")


def test_a_global_identity_needs_no_area_code(join):
    data, said = join(["tac,eci", "30,901", "44,902"], ["tac,eci", "30,901", "31,902"])
    assert (list(data.loss_db), said) == ([120, 121], "")


def test_a_heading_that_an_option_names_holds_for_the_table_too(join):
    data, _ = join(["mac", "b2", "a1"], ["MAC,height", "A1,20", "B2,30"], cell_column="mac")
    assert list(data.loss_db) == [121, 120]


def test_a_guessed_code_page_of_the_table_is_stated_and_can_be_corrected(join):
    files = ["pci", "3"], ["pci,site", "3,Πάτρα"], "cp1253"
    account = join(*files)[0].attrs["reading"]
    assert "cells.csv is text in cp1252 (a guess: if names look garbled, give encoding" in account
    assert join(*files, encoding="cp1253")[0].site[0] == "Πάτρα"


def test_an_identity_under_an_unknown_heading_can_be_named(join):
    log, table = ["passerelle", "south"], ["passerelle", "north", "south"]
    with pytest.raises(ValueError, match="--cell-column"):
        join(log, table)
    assert list(join(log, table, cell_column="passerelle")[0].loss_db) == [121]


def test_tilts_under_unknown_headings_are_not_silently_zero(join):
    beam = {"vertical_beamwidth_deg": 10, "tx_height_m": 1.5, "rx_height_m": 1.5}
    assert "no tilt is known" in join(["pci", "5"], ["pci,kallistus", "5,5"], **beam)[1]
    for heading in ("tilt_deg", "EDT"):
        data, said = join(["pci", "5"], [f"pci,{heading}", "5,5"], **beam)
        assert (data.pattern_db[0], said) == (pytest.approx(3), "")


@pytest.mark.parametrize("heading", ["MNC", "PLMN", "Operator"])
def test_one_identity_under_two_operators_gets_a_warning(join, heading):
    log, table = [f"pci,{heading}", "5,1", "6,1", "5,3"], ["pci", "5", "6"]
    assert "2 rows are of an identity that is logged for several operators" in join(log, table)[1]
    data, said = join(log[:-1], table)
    assert ("operator" in data, said) == (False, "")
