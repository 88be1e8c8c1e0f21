import importlib.util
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
from pathloss_core.explorer.lab import copy_notebooks

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]


def shown(model, **changes):
    return f"{loss(model, **{'rx_height_m': 1.5, **changes}):.2f}"


def test_without_jupyterlab_the_command_says_so_and_copies_nothing(refused, monkeypatch, tmp_path):
    find = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda name: None if name == "jupyterlab" else find(name)
    )
    assert "pip install jupyterlab" in refused("lab")
    assert not (tmp_path / "pathloss-notebooks").exists()


def test_copying_the_notebooks_overwrites_nothing(tmp_path):
    (tmp_path / "explorer.ipynb").write_text("mine")
    assert {"shootout.ipynb", "starter.ipynb"} <= set(copy_notebooks(tmp_path))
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
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=browser_path, args=QUIET)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(address)
        expect(page.get_by_text("| Idle")).to_be_visible()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
        values = page.locator("table.pathloss").first
        expect(values).to_contain_text(shown(pl.extended_hata))

        page.screenshot(path=tmp_path / "start.png")
        plot = page.locator("img.widget-image")
        labels = ("Frequency (MHz)", "Add a model", "Difference from")
        for part in (plot, *map(page.get_by_label, labels)):
            expect(part).to_be_in_viewport(ratio=1)
        assert plot.bounding_box()["width"] > 500
        expect(page.get_by_text("Jupyter news")).to_have_count(0)

        # Opening options lengthens the controls, and must leave the plot where it is.
        for number in (0, 1, 2):
            page.get_by_role("button", name="Options").nth(number).click()
        expect(page.get_by_label("Scenario").first).to_be_visible()
        expect(page.get_by_label("Kind of wall")).to_be_hidden()
        page.get_by_label("Or type its name").fill("free_space clutter=1")
        page.keyboard.press("Enter")
        expect(values).to_contain_text("Free space + P.2108")
        expect(plot).to_be_in_viewport(ratio=1)
        page.screenshot(path=tmp_path / "options.png")

        page.set_viewport_size({"width": 1440, "height": 900})
        for number in (0, 1, 2):
            page.get_by_role("button", name="Options").nth(number).click()
        sixth_model = page.get_by_role("button", name="Remove").nth(5)
        for part in (page.get_by_label("Or type its name"), sixth_model, plot):
            expect(part).to_be_in_viewport(ratio=1)
        page.screenshot(path=tmp_path / "six_models.png")

        page.get_by_label("Frequency (MHz)").fill("2600")
        page.keyboard.press("Enter")
        expect(values).to_contain_text(shown(pl.extended_hata, frequency_mhz=2600))
        expect(values).not_to_contain_text(shown(pl.extended_hata))

        page.get_by_label("Receiver (m)").fill("0")
        page.keyboard.press("Enter")
        expect(page.get_by_text("rx_height_m=0")).to_be_in_viewport()
        expect(values).to_be_hidden()

        pl.synthetic_drive().to_csv(tmp_path / "$drive$.csv", index=False)
        page.get_by_role("tab", name="Measurements").click()
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Upload a file").click()
        chooser.value.set_files(tmp_path / "$drive$.csv")
        expect(page.get_by_text("$drive$.csv: 2,000 rows")).to_be_visible()
        page.get_by_role("button", name="Export this view").click()
        expect(page.get_by_text("Written to explorer-view-1")).to_be_in_viewport()
        expect(plot).to_be_in_viewport(ratio=1)
        page.screenshot(path=tmp_path / "measured.png")
        browser.close()
    assert (tmp_path / "pathloss-notebooks" / "explorer-view-1" / "study.yaml").is_file()
