import contextlib
import html
import shlex
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from helpers import loss

import pathloss_core as pl
from pathloss_core.analysis.naming import as_variant
from pathloss_core.analysis.variants import GEOMETRY
from pathloss_core.explorer.app import Explorer
from pathloss_core.explorer.canvas import Canvas
from pathloss_core.explorer.measurements import split_reading_options
from pathloss_core.explorer.options import options_that_apply

OWN = """
import numpy as np
import pathloss_core as pl
from explorer_constants import SLOPE_DB

@pl.define_model(title="Plane Earth", source="Our note")
def plane_earth(*, distance_m, tx_height_m, rx_height_m, margin_db=0):
    return SLOPE_DB * np.log10(distance_m) - 20 * np.log10(tx_height_m * rx_height_m) + margin_db
"""
# Synthetic: a route due east of a mast whose antenna faces north.
LOG = "lat,lon,pci,rsrp\n" + "".join(f"47,{9 + n / 2000},7,{-70 - n}\n" for n in range(5, 45))
CELLS = (
    "pci,tx_lat,tx_lon,tx_height_m,rs_eirp_dbm,frequency_mhz,azimuth_deg,antenna\n"
    "7,47,9,25,30,3600,0,patterns/panel.msi\n"
)
PANEL = "".join(
    f"{plane} 360\n" + "".join(f"{a} {min(a, 360 - a) * slope:.2f}\n" for a in range(360))
    for plane, slope in (("HORIZONTAL", 0.1), ("VERTICAL", 0.1))
)


@pytest.fixture
def explorer(tmp_path, monkeypatch, request):
    if "picture" not in request.node.name:  # drawing takes most of the time
        monkeypatch.setattr(Canvas, "draw", lambda *_: b"")
    return Explorer(tmp_path)


def shown(model, **changes):
    return f"{loss(model, **{'rx_height_m': 1.5, **changes}):.2f}"


def test_a_control_changes_the_values_and_the_picture(explorer):
    before = explorer.picture.value
    explorer.numbers["frequency_mhz"].box.value = 2600
    hata = next(row for row in explorer.rows if row.model is pl.extended_hata)
    hata.controls["environment"].value = 2
    assert (
        f"<td>{shown(pl.extended_hata, frequency_mhz=2600, environment='open')}<"
        in explorer.tables.value
    )
    assert explorer.picture.value != before


def test_every_model_gets_its_controls_from_its_declaration(explorer):
    for model in pl.MODELS.values():
        for row in explorer.rows:
            explorer.remove(row)
        explorer.add(pl.Variant(model))
        assert set(explorer.rows[-1].controls) == model.keywords.keys() - set(GEOMETRY)
        assert shown(model) in explorer.tables.value


def test_bad_input_shows_a_message_in_place_of_the_results(explorer):
    explorer.numbers["rx_height_m"].box.value = -3
    assert "rx_height_m=-3" in explorer.message.value
    assert explorer.picture.layout.display == explorer.widget.children[-1].layout.display == "none"
    explorer.numbers["rx_height_m"].box.value = 2
    assert not explorer.message.value
    explorer.rows[1].controls["walls"].value = "<b>"
    assert "&lt;b&gt;" in explorer.message.value


def test_a_campaign_brings_its_own_settings_and_scores(explorer):
    explorer.overlay.value = "korea_bundang_3400"
    assert explorer.numbers["tx_height_m"].box.value == 19
    assert "RMSE (dB)" in explorer.tables.value


def labels(explorer):
    return [row.label for row in explorer.rows]


def in_view(row):
    return {name for name, control in row.controls.items() if control.layout.display is None}


def choose(row, name, choice):
    row.controls[name].value = row.model.keywords[name].choices.index(choice)


def synthetic_file():
    return pl.synthetic_drive(200).drop(columns="environment").to_csv(index=False).encode()


def test_only_the_options_that_apply_are_shown_and_used(explorer):
    winner = explorer.rows[1]
    assert in_view(winner) == {"scenario", "condition"}
    assert winner.controls["scenario"].label == "C2: urban macrocell"
    choose(winner, "scenario", "A1")
    assert in_view(winner) == {"scenario", "condition", "wall_option", "walls", "floors"}
    winner.controls["walls"].value = "3"
    assert shown(pl.winner2, scenario="A1", walls=3) in explorer.tables.value
    choose(winner, "scenario", "B2")
    assert "condition" not in in_view(winner)
    assert winner.label == "WINNER II B2"


@pytest.mark.parametrize("model", pl.MODELS.values(), ids=list(pl.MODELS))
def test_every_option_can_be_reached(model):
    names = model.keywords.keys() - set(GEOMETRY)
    settings = [{}, *({k: c} for k in names for c in model.keywords[k].choices)]
    # The height of P.452's clutter opens the way to its distance.
    settings += [{k: 20} for k in names if k.endswith("clutter_height_m")]
    settings += [way for ways in model.environments.values() for way in ways]
    settings += [{"time_percent": 1}] * ("time_percent" in names)
    for options in settings:
        with contextlib.suppress(ValueError):  # some choices do not go together
            names -= options_that_apply(pl.Variant(model, **options), names)
    assert names <= {"roof"}  # it changes only the shadowing, which is not drawn


def test_measurements_offer_the_models_of_their_environment_and_keep_the_users(explorer):
    explorer.add("ericsson9999")
    explorer.add("winner2 scenario=B1")
    explorer.overlay.value = "ntia_martin_acres_low"
    assert explorer.environment.value == "suburban"
    assert labels(explorer)[1] == "WINNER II C1 NLOS"
    assert labels(explorer)[-2:] == ["Ericsson 9999 suburban", "WINNER II B1"]
    assert (
        "WINNER II B1: Its own options overrule the suburban environment" in explorer.remarks.value
    )


def test_reading_options_and_site_files_do_not_reach_the_next_upload(explorer):
    explorer.reading.value = "environment: rural, max_distance_m: 1km"
    explorer.receive("first.csv", synthetic_file())
    assert explorer.environment.value == "rural"
    explorer.receive("panel.msi", PANEL.encode(), "antenna")
    explorer.receive("second.csv", synthetic_file())
    assert explorer.reading.value == ""
    assert "give environment. Use the box “Reading options”." in explorer.message.value
    explorer.reading.value = "environment=urban"
    assert "second.csv: 200 rows" in explorer.tables.value


def test_an_upload_stays_in_its_own_folder_and_its_warnings_are_shown(explorer, tmp_path):
    explorer.reading.value = "environment=urban"
    explorer.receive(str(tmp_path / "a&b.csv"), synthetic_file() + b"no,number\n" * 30)
    assert not list(tmp_path.iterdir())
    assert "a&amp;b.csv" in explorer.tables.value
    assert "have warnings" in explorer.message.value
    assert "Warning: " in explorer.remarks.value and "30" in explorer.remarks.value


def test_reading_options_may_hold_commas():
    typed = "site: A,B, decimal: ,, rows=1-5,9- band_mhz=3400-3800"
    expected = {"site": "A,B", "decimal": ",", "rows": "1-5,9-", "band_mhz": "3400-3800"}
    assert split_reading_options(typed) == expected
    with pytest.raises(ValueError, match="form option: value"):
        split_reading_options("urban")


def test_a_name_that_cannot_be_read_stays_in_its_box(explorer):
    explorer.typed_model.value = "hatta"
    assert "no model" in explorer.message.value
    assert (explorer.typed_model.value, len(explorer.rows)) == ("hatta", 5)
    explorer.typed_model.value = "free_space clutter=1"
    assert (explorer.typed_model.value, labels(explorer)[-1]) == ("", "Free space + P.2108")


def test_a_model_that_lacks_an_option_asks_for_it(explorer):
    def sloped(*, distance_m, slope_db):
        return slope_db * np.log10(distance_m)

    explorer.add(pl.define_model(title="Sloped", source="Our note")(sloped))
    assert "Sloped needs a value for its option slope_db" in explorer.message.value
    explorer.rows[-1].controls["slope_db"].value = "41"
    assert "<td>123.00<" in explorer.tables.value


def test_an_exported_study_reproduces_the_view_without_the_originals(explorer, pathloss, tmp_path):
    mine = tmp_path / "my models"
    mine.mkdir()
    (mine / "own.py").write_text(OWN)
    (mine / "explorer_constants.py").write_text("SLOPE_DB = 40\n")
    own = f"{mine / 'own.py'}:plane_earth"
    pl.calibrate(pl.synthetic_drive(200), "offset", model=own).save(mine / "fit.json")
    for text in (f"{own} margin_db=3 clutter=1", f"{mine / 'fit.json'} base={own}"):
        explorer.typed_model.value = text
    explorer.receive("log.csv", LOG.encode())
    explorer.receive("cells.csv", CELLS.encode(), "cells")
    explorer.receive("panel.msi", PANEL.encode(), "antenna")
    explorer.reading.value = "environment=suburban, rx_height_m=1.5"
    explorer.baseline.value = explorer.rows[2]
    assert len(explorer.rows) == 7 and "panel.msi" in explorer.tables.value
    explorer.export()
    folder = (tmp_path / "explorer-view-1").rename(tmp_path / "moved")
    shutil.rmtree(mine)
    assert str(tmp_path) not in (folder / "study.yaml").read_text()
    assert (folder / "losses.png").read_bytes().startswith(b"\x89PNG")
    assert pathloss("report", "--study", folder / "study.yaml", "--format", "html")[0] == 0
    for exported, reported in (
        ("losses", "figure-01"),
        ("differences", "figure-02"),
        ("scores", "table-03"),
    ):
        in_report = tmp_path / "reports" / "comparison_data" / f"{reported}.csv"
        assert (folder / f"{exported}.csv").read_bytes() == in_report.read_bytes()


def test_models_that_have_no_file_are_saved_or_said_to_be_missing(explorer, tmp_path, monkeypatch):
    def flat(*, distance_m):
        return 100 + 0 * distance_m

    monkeypatch.delattr(sys.modules[__name__], "__file__")  # as in a notebook's cell
    fit = pl.calibrate(pl.synthetic_drive(200))
    explorer.add(fit)
    explorer.add(pl.define_model(title="In a cell", source="Our note")(flat))
    assert "<td>100.00<" in explorer.tables.value
    explorer.export()
    assert "cannot name In a cell" in explorer.message.value
    folder = tmp_path / "explorer-view-1"
    (run,) = yaml.safe_load((folder / "study.yaml").read_text())["runs"]
    saved = as_variant(run["parameters"]["models"][-1], folder)
    assert np.isclose(loss(saved.model), loss(fit))


def test_the_exported_command_names_a_file_that_exists_from_any_folder(tmp_path, monkeypatch):
    (tmp_path / "my notebooks").mkdir()
    monkeypatch.chdir(tmp_path / "my notebooks")
    explorer = Explorer()
    explorer.export()
    monkeypatch.chdir(tmp_path)
    command = html.unescape(explorer.message.value).partition("report: ")[2].removesuffix("</p>")
    assert Path(shlex.split(command)[-1]).is_file()


def test_winner_2_is_in_range_at_any_height_as_the_model_itself_says(explorer):
    assert f"<td>{shown(pl.winner2)}<" in explorer.tables.value


@pytest.mark.skipif(sys.platform == "win32", reason="making a link needs a privilege")
def test_the_export_replaces_nothing(explorer, tmp_path):
    (tmp_path / "explorer-view-1").write_text("mine")
    (tmp_path / "explorer-view-2").symlink_to(Path("nowhere"))
    explorer.export()
    assert "Written to explorer-view-3" in explorer.message.value
    assert (tmp_path / "explorer-view-1").read_text() == "mine"
