import shutil

import pytest

import pathloss_core as pl
from pathloss_core.models import sui
from pathloss_core.support.bundled import REFERENCE_DATA
from pathloss_core.verification import verify

HEADER = "frequency_mhz,distance_m,loss_db,tolerance_db,source\n"
# 32.44 + 20 log 1000, at 1 km.
GOOD_ROW = "1000,1000,92.44,0.001,formula\n"


def folder_with(tmp_path, text, name="free_space.csv", encoding="utf-8"):
    (tmp_path / "loss").mkdir(exist_ok=True)
    (tmp_path / "loss" / name).write_text(text, encoding)
    return tmp_path


def test_every_bundled_table_passes_with_every_row_and_column():
    results = verify()
    assert [result.failure for result in results] == [""] * len(results)
    for result in (each for each in results if not each.name.startswith("wim")):
        assert not result.remark
        assert result.errors.size == len(result.path.read_bytes().splitlines()) - 1


def test_a_verified_model_has_a_table():
    with_table = {result.model for result in verify() if result.name.startswith("loss/")}
    assert {name for name, model in pl.MODELS.items() if model.evidence == "verified"} <= with_table


def test_the_command_prints_rows_error_tolerance_and_source(pathloss):
    status, output, _ = pathloss("verify")
    assert status == 0
    line = next(line for line in output.splitlines() if "extended_hata.csv" in line)
    assert line.split()[1:] == ["520", "5e-07", "1e-05", "passed", "SEAMCAT-3"]
    assert "formula (not independent)" in output


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("48.803759", "48.903759", "line 2: loss_db"),
        ("48.803759,7.75", "48.803759,7.85", "line 2: sigma_db"),
    ],
)
def test_one_value_moved_by_a_tenth_of_a_db_fails(pathloss, tmp_path, old, new, named):
    text = (REFERENCE_DATA / "loss" / "extended_hata.csv").read_text().replace(old, new, 1)
    status, output, error = pathloss("verify", folder_with(tmp_path, text, "extended_hata.csv"))
    assert status == 1
    assert "FAILED" in output
    assert named in error


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("free_spice.csv", HEADER + GOOD_ROW, "Did you mean free_space"),
        ("free_space.csv", HEADER, "no rows"),
        ("free_space.csv", "", "empty"),
        ("free_space.csv", "a,b\n1,2\n", "needs the columns loss_db and tolerance_db"),
        ("free_space.csv", HEADER + "1000,1000,,0.1,x\n", "line 2, loss_db"),
        ("free_space.csv", HEADER + "1000,1000,nan,0.1,x\n", "line 2, loss_db"),
        ("free_space.csv", HEADER + "1000,1000,92.44,inf,x\n", "line 2, tolerance_db"),
        ("free_space.csv", HEADER + "1000,-5,92.44,0.1,x\n", "distance_m=-5"),
        ("free_space.csv", "colour," + HEADER + "1," + GOOD_ROW, "no keyword colour"),
        ("free_space.xlsx", "PK\x03\x04", "truncated, damaged"),
    ],
)
def test_a_table_that_cannot_be_evaluated_fails(pathloss, tmp_path, name, text, cause):
    folder_with(tmp_path, HEADER + GOOD_ROW, "free_space--good.csv")
    status, output, error = pathloss("verify", folder_with(tmp_path, text, name))
    assert status == 1
    assert "passed" in output
    assert cause in error


def test_a_folder_without_tables_is_refused(refused, tmp_path):
    assert "no reference tables" in refused("verify", tmp_path)
    assert "no such folder" in refused("verify", tmp_path / "missing")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_table_saved_by_a_european_spreadsheet_is_read(tmp_path, encoding):
    text = (HEADER.upper() + GOOD_ROW + ",,,,\n").replace(",", ";").replace(".", ",")
    (result,) = verify(folder_with(tmp_path, text, encoding=encoding))
    assert result.passed
    assert result.errors.size == 1


def test_printed_constants_catch_a_wrong_digit(monkeypatch, tmp_path):
    shutil.copytree(REFERENCE_DATA / "printed", tmp_path / "printed")
    monkeypatch.setitem(sui.TERRAINS, "B", sui.TERRAINS["B"]._replace(c_m=17.7))
    assert [result.name for result in verify(tmp_path) if not result.passed] == ["printed/sui.csv"]


@pytest.mark.parametrize(("kind", "name"), [("terrain", "any name"), ("figures", "figures")])
def test_a_subfolder_can_be_given_by_itself(tmp_path, kind, name):
    shutil.copytree(REFERENCE_DATA / kind, tmp_path / name)
    model = {"terrain": "p1812", "figures": "free_space"}[kind]
    (result,) = verify(tmp_path / name, models={model})
    assert result.passed
    assert result.folder == kind


def test_a_terrain_table_fails_if_its_profile_is_changed_or_missing(tmp_path):
    shutil.copytree(REFERENCE_DATA / "terrain", tmp_path / "terrain")
    profiles = tmp_path / "terrain" / "profiles"
    other = next(path for path in profiles.iterdir() if path.name != "street_300m.csv")
    shutil.copy(other, profiles / "street_300m.csv")
    assert "line 2: loss_db" in verify(tmp_path, {"p1812"})[0].failure
    (profiles / "street_300m.csv").unlink()
    assert "no profile street_300m.csv" in verify(tmp_path, {"p1812"})[0].failure


def test_the_columns_may_stand_in_another_order(tmp_path):
    text = "source,tolerance_db,loss_db,distance_m,frequency_mhz\nmine,0.001,92.44,1000,1000\n"
    (result,) = verify(folder_with(tmp_path, text))
    assert result.passed
    assert result.sources == ("mine",)


def test_a_table_that_is_edited_between_two_runs_is_read_again(tmp_path):
    assert verify(folder_with(tmp_path, HEADER + GOOD_ROW))[0].passed
    assert not verify(folder_with(tmp_path, HEADER + GOOD_ROW.replace("92", "93")))[0].passed


def test_headings_and_numbers_are_read_as_in_a_measurement_file(tmp_path):
    text = "Frequency (GHz);Distance [km];Path loss (dB);tolerance_db\n1;1,0;92,44;0,001\n"
    (result,) = verify(folder_with(tmp_path, text))
    assert result.passed
