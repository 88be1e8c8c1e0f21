"""The package as others install it: in a new environment, and used far from the checkout."""

import os
import shutil
import subprocess
import sys
import venv

import pytest
from helpers import ROOT, visible_text

from pathloss_core.publishing.notebooks import bundled_reports

pytestmark = pytest.mark.install


def run(*command, **keywords):
    result = subprocess.run(command, capture_output=True, errors="replace", check=False, **keywords)
    assert result.returncode == 0, result.stderr[-3000:]
    return result.stdout


def files_under(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_reports_and_verification_work_after_installing(tmp_path, source):
    if source == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
        requirement, names = next(tmp_path.glob("*.whl")), []
    else:
        requirement, names = f"git+{ROOT.as_uri()}", ["p452_plugin"]
    venv.create(tmp_path / "env", with_pip=True)
    programs = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    run(programs / "python", "-m", "pip", "install", "--quiet", requirement)
    (package,) = (tmp_path / "env").glob("**/site-packages/pathloss_core")
    before = files_under(package)

    folder = tmp_path / "Études de propagation"
    folder.mkdir()
    not_utf8 = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert "0 failed" in run(programs / "pathloss", "verify", cwd=folder, env=not_utf8)
    run(programs / "pathloss", "report", *names, "--out", "résultats 1", cwd=folder, env=not_utf8)
    run(programs / "python", "-c", "import jupyterlab, ipywidgets")  # for pathloss lab
    for name in names or bundled_reports():
        for form in ("html", "docx", "pdf"):
            assert "and 0 failed" in visible_text(folder / "résultats 1" / f"{name}.{form}")
    assert files_under(package) == before


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_reports_works_in_a_fresh_clone_without_the_lab_or_the_test_tools(tmp_path):
    run("git", "clone", "--quiet", ROOT, tmp_path)
    plain = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    run("make", "reports", f"PYTHON={sys.executable}", cwd=tmp_path, env=plain)
    installed = {path.name for path in tmp_path.glob(".venv/lib/*/site-packages/*")}
    assert "papermill" in installed
    assert not installed & {"jupyterlab", "ipywidgets", "pytest", "mypy"}
    for name in bundled_reports():
        assert "and 0 failed" in visible_text(tmp_path / "reports" / f"{name}.html")
