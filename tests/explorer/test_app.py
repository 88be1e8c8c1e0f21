import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request

import pytest
from helpers import loss

import pathloss_core as pl
from pathloss_core.analysis.variants import GEOMETRY
from pathloss_core.explorer.app import Explorer
from pathloss_core.explorer.lab import copy_notebooks


@pytest.fixture
def explorer(tmp_path):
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


@pytest.mark.parametrize("model", pl.MODELS.values(), ids=list(pl.MODELS))
def test_every_model_gets_its_controls_from_its_declaration(explorer, model):
    explorer.add(pl.Variant(model))
    assert set(explorer.rows[-1].controls) == model.keywords.keys() - set(GEOMETRY)
    assert shown(model) in explorer.tables.value


def test_bad_input_shows_a_message_in_place_of_the_results(explorer):
    explorer.numbers["rx_height_m"].box.value = -3
    assert "rx_height_m=-3" in explorer.message.value
    assert explorer.widget.children[-1].layout.display == "none"
    explorer.numbers["rx_height_m"].box.value = 2
    assert not explorer.message.value
    explorer.rows[1].controls["walls"].value = "<b>"
    assert "&lt;b&gt;" in explorer.message.value


def test_a_campaign_brings_its_own_settings_and_scores(explorer):
    explorer.overlay.value = "korea_bundang_3400"
    assert explorer.numbers["tx_height_m"].box.value == 19
    assert "RMSE (dB)" in explorer.tables.value


def test_an_exported_study_reproduces_the_view(explorer, pathloss, tmp_path):
    drive = pl.synthetic_drive(200).drop(columns="environment")
    explorer.receive("<my drive>.csv", drive.to_csv(index=False).encode())
    assert "give environment" in explorer.message.value
    explorer.reading.value = "environment=suburban"
    explorer.baseline.value = explorer.rows[2]
    assert "&lt;my drive&gt;.csv" in explorer.tables.value
    explorer.export()
    explorer.export()
    folder = tmp_path / "explorer-view-2"
    assert (folder / "losses.png").read_bytes().startswith(b"\x89PNG")
    assert pathloss("report", "--study", folder / "study.yaml", "--format", "html")[0] == 0
    for exported, reported in (
        ("losses", "figure-01"),
        ("differences", "figure-02"),
        ("scores", "table-05"),
    ):
        in_report = tmp_path / "reports" / "comparison_data" / f"{reported}.csv"
        assert (folder / f"{exported}.csv").read_bytes() == in_report.read_bytes()


def test_copying_the_notebooks_overwrites_nothing(tmp_path):
    (tmp_path / "explorer.ipynb").write_text("mine")
    assert "shootout.ipynb" in copy_notebooks(tmp_path)
    assert (tmp_path / "explorer.ipynb").read_text() == "mine"
    assert copy_notebooks(tmp_path) == []


@pytest.fixture
def lab(tmp_path):
    """JupyterLab as a user starts it, with settings of their own that would open it to all."""
    (tmp_path / "config").mkdir()
    careless = "c.ServerApp.ip = '0.0.0.0'\nc.IdentityProvider.token = ''\n"
    (tmp_path / "config" / "jupyter_server_config.py").write_text(careless)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    homes = {
        f"JUPYTER_{name.upper()}_DIR": str(tmp_path / name)
        for name in ("config", "data", "runtime")
    }
    log = tmp_path / "log"
    with log.open("w") as file:
        process = subprocess.Popen(
            [sys.executable, "-m", "pathloss_core", "lab", "--no-browser", "--port", str(port)],
            cwd=tmp_path,
            env={**os.environ, **homes},
            stdin=subprocess.DEVNULL,
            stderr=file,
        )
    deadline = time.monotonic() + 120
    try:
        while not (
            found := re.search(r"http://127\.0\.0\.1:(\d+)/\S*token=\w+\s", log.read_text())
        ):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield found[0].strip(), int(found[1]), log
    finally:
        process.terminate()
        process.wait(60)


@pytest.mark.browser
def test_the_explorer_in_jupyterlab(lab, tmp_path):
    from playwright.sync_api import expect, sync_playwright

    address, port, log = lab
    assert "0.0.0.0" not in log.read_text()
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(f"http://127.0.0.1:{port}/api/contents")

    browser_path = shutil.which("chromium") or shutil.which("chromium-browser")
    assert browser_path, "this test needs Chromium on the PATH"
    expect.set_options(timeout=90_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=browser_path)
        page = browser.new_page(viewport={"width": 1400, "height": 1500})
        page.goto(address)
        expect(page.get_by_text("| Idle")).to_be_visible()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
        values = page.locator("table.pathloss").first
        expect(values).to_contain_text(shown(pl.extended_hata))

        page.get_by_label("Frequency (MHz)").fill("2600")
        page.keyboard.press("Enter")
        expect(values).to_contain_text(shown(pl.extended_hata, frequency_mhz=2600))
        expect(values).not_to_contain_text(shown(pl.extended_hata))

        page.get_by_label("Receiver (m)").fill("0")
        page.keyboard.press("Enter")
        expect(page.get_by_text("rx_height_m=0")).to_be_visible()
        expect(values).to_be_hidden()

        pl.synthetic_drive().to_csv(tmp_path / "$drive$.csv", index=False)
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Upload a file").click()
        chooser.value.set_files(tmp_path / "$drive$.csv")
        expect(page.get_by_text("$drive$.csv: 2,000 rows")).to_be_visible()
        page.get_by_role("button", name="Export this view").click()
        expect(page.get_by_text("Written to explorer-view-1")).to_be_visible()
        page.screenshot(path=tmp_path / "explorer.png")
        browser.close()
    assert (tmp_path / "pathloss-notebooks" / "explorer-view-1" / "study.yaml").is_file()
