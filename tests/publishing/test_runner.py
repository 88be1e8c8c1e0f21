"""`pathloss report`: its parameters, and what happens when a run goes wrong."""

import io
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest
from helpers import visible_text

from pathloss_core.authoring.parameters import Located
from pathloss_core.publishing import runner, speedups
from pathloss_core.publishing.kernel_process import KernelProcess
from pathloss_core.publishing.progress import Progress
from pathloss_core.publishing.provenance import shown_value
from pathloss_core.publishing.runs import plan_notebooks
from pathloss_core.publishing.speedups import may_share_kernel
from pathloss_core.publishing.study import plan_study
from pathloss_core.support.bundled import REFERENCE_DATA

COMMAND = [sys.executable, "-m", "pathloss_core", "report", "--format", "html"]
WAIT = "import os, pathlib, time; pathlib.Path('pid').write_text(str(os.getpid())); time.sleep(200)"


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["shootot"], "Did you mean shootout"),
        (["shootout", "-p", "frequncy_mhz=3500"], "Did you mean frequency_mhz"),
        (["-p", "frequncy_mhz=3500"], "Did you mean frequency_mhz"),
        (["shootout", "-p", "frequency_mhz=high"], "not a number"),
        (["shootout", "-p", "frequency_mhz=nan"], "finite"),
        (["shootout", "-p", "frequency_mhz=-1"], "greater than 0"),
        (["shootout", "-p", "frequency_mhz"], "NAME=VALUE"),
        (["p452_full", "-p", "time_percent=60"], "less than or equal to 50"),
        (["p452_full", "-p", "edition=12"], "14, 16, 17 or 18"),
        (["p452_full", "-p", "distance_range_m=[5,1]"], "the lower first"),
        (["p452_full", "-p", "distance_range_m=[5,"], "distance_range_m"),
        (["comparison", "-p", "models=winner2 scenario=Z9"], "scenario='Z9'"),
        (["comparison", "-p", "models=hatta"], "no model 'hatta'"),
        (["shootout", "-p", "digitised={figure5: missing.csv}"], "no such file"),
        (["shootout", "--format", "odt"], "html, docx, pdf and xlsx"),
        (["shootout", "--jobs", "0"], "at least 1"),
        (["shootout", "--template", "missing.docx"], "no such file"),
        (["missing.ipynb"], "no such file"),
    ],
)
def test_a_mistake_gets_one_line_before_anything_runs(refused, tmp_path, words, cause):
    assert cause in refused("report", *words)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("distance_range_m", "[1,2]", [1.0, 2.0]),
        ("distance_range_m", "1e2, 3.5e3", [100.0, 3500.0]),
        ("frequency_mhz", "3.5e3", 3500.0),
        ("environment", "Rural", "rural"),
        ("campaign", "none", None),
        ("models", "sui terrain=a,free_space", ["sui terrain=A", "free_space"]),
    ],
)
def test_typed_values_get_their_types_and_survive_the_printed_command(name, typed, value):
    for text in (typed, shown_value(value)):
        (run,) = plan_notebooks(["comparison"], {name: text}).runs
        assert run.parameters == {name: value}


def test_a_parameter_goes_to_the_reports_that_have_it():
    runs = plan_notebooks(["p452_full", "shootout"], {"edition": "14"}).runs
    assert [run.parameters for run in runs] == [{"edition": 14}, {}]


def test_a_failure_names_its_cell_spares_the_others_and_keeps_the_earlier_report(
    pathloss, write_notebook, tmp_path
):
    fragile = write_notebook("fragile", "print(10 / level_db)")
    sturdy = write_notebook("sturdy", "print('level', level_db)")
    assert pathloss("report", fragile, "--format", "html")[0] == 0
    before = {k: v for k, v in snapshot(tmp_path / "reports").items() if k.stem != "index"}

    status, _, error = pathloss("report", fragile, sturdy, "-p", "level_db=0", "--format", "html")
    assert status == 1
    assert "fragile failed in cell 3 (Sums): ZeroDivisionError" in error.splitlines()[-1]
    assert before.items() <= snapshot(tmp_path / "reports").items()
    assert "level 0.0" in visible_text(tmp_path / "reports" / "sturdy.html")
    assert 'href="fragile.html"' in (tmp_path / "reports" / "index.html").read_text("utf-8")

    pathloss("report", fragile, "--format", "html")
    assert not list((tmp_path / "reports").glob("*.failed.*"))


def test_a_moved_reference_value_fails_the_verification_report(pathloss, tmp_path):
    (tmp_path / "mine" / "loss").mkdir(parents=True)
    table = Path(shutil.copy(REFERENCE_DATA / "loss" / "ecc33.csv", tmp_path / "mine" / "loss"))
    table.write_text(table.read_text().replace("139.195547", "139.295547"))
    status, _, error = pathloss("report", "verification", "-p", "reference_folder=mine")
    assert status == 1
    assert "CheckFailed: loss/ecc33.csv, line 2" in error
    assert "The verification FAILED. See the checks of ECC-33" in visible_text(
        tmp_path / "reports" / "verification.failed.html"
    )
    assert not (tmp_path / "reports" / "verification.html").exists()


@pytest.mark.parametrize(
    ("code", "cause"),
    [("import os; os._exit(9)", "kernel died"), ("import time; time.sleep(200)", "more than 3 s")],
)
def test_a_dead_or_stuck_kernel_ends_with_one_line(pathloss, write_notebook, tmp_path, code, cause):
    status, _, error = pathloss(
        "report", write_notebook("bad", code), "--timeout", 3, "--format", "html"
    )
    (complaint,) = (line for line in error.splitlines() if line.startswith("pathloss:"))
    assert status == 1
    assert "in cell 3" in complaint
    assert cause in complaint
    assert not list((tmp_path / "reports").glob("bad*"))


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_no_kernel_and_no_report(write_notebook, tmp_path, number):
    notebook, pid_file = write_notebook("slow", WAIT), tmp_path / "pid"
    with subprocess.Popen(
        [*COMMAND, notebook],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(
            signal.SIGINT, signal.SIG_DFL
        ),  # a background job ignores it
    ) as process:
        while process.poll() is None and not (pid_file.exists() and pid_file.read_text()):
            time.sleep(0.1)
        process.send_signal(number)
        error = process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert error.splitlines() == ["running slow", "pathloss: interrupted"]
    assert not list((tmp_path / "reports").iterdir())
    with pytest.raises(ProcessLookupError):
        os.kill(int(pid_file.read_text()), 0)


def test_a_stale_kernelspec_an_odd_folder_and_a_locale_that_is_not_utf8(write_notebook, tmp_path):
    stale = tmp_path / "jupyter" / "kernels" / "python3"
    stale.mkdir(parents=True)
    spec = {"argv": ["/no/such/python"], "display_name": "Stale", "language": "python"}
    (stale / "kernel.json").write_text(json.dumps(spec))
    notebook = write_notebook(
        "plain",
        "import sys; print(sys.executable, 'σ ≤ 8 dBµV/m', label)",
        parameters="label: str = ''",
    )
    ascii_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    out = tmp_path / "rapports d'été {1}"
    subprocess.run(
        [*COMMAND, notebook, "--out", out, "-p", "label=Zürich NO"],
        env={**os.environ, **ascii_locale, "JUPYTER_PATH": str(tmp_path / "jupyter")},
        check=True,
    )
    assert f"{sys.executable} σ ≤ 8 dBµV/m Zürich NO" in visible_text(out / "plain.html")


@pytest.mark.parametrize("ending", ["import sys; sys.exit()", "exit()"])
def test_a_notebook_that_ends_early_is_a_failed_run(pathloss, write_notebook, tmp_path, ending):
    notebook = write_notebook("short", ending, "assert False, 'a check'")
    status, _, error = pathloss("report", notebook, "--format", "html")
    assert status == 1
    assert "short failed in cell 3 (Sums): it called" in error
    assert not (tmp_path / "reports" / "short.html").exists()


def test_a_notebook_imports_a_module_beside_it_over_encrypted_tcp_as_on_windows(
    pathloss, write_notebook, tmp_path, monkeypatch
):
    monkeypatch.setattr("pathloss_core.publishing.kernel_process._LONGEST_SOCKET_PATH", 0)
    (tmp_path / "my_helper.py").write_text("LEVEL_DB = 41")
    transport = "import ipykernel; print(ipykernel.get_connection_info(unpack=True)['transport'])"
    notebook = write_notebook("mine", "import my_helper; print(my_helper.LEVEL_DB + 1)", transport)
    assert pathloss("report", notebook, "--format", "html")[0] == 0
    assert "42 tcp" in visible_text(tmp_path / "reports" / "mine.html")


def test_a_cell_that_is_tagged_to_raise_fails_nothing(pathloss, write_notebook, tmp_path):
    path = write_notebook("mine", "1 / 0", "print('the', 'end')")
    notebook = json.loads(path.read_bytes())
    notebook["cells"][2]["metadata"]["tags"] = ["raises-exception"]
    path.write_text(json.dumps(notebook))
    assert pathloss("report", path, "--format", "html")[0] == 0
    assert "the end" in visible_text(tmp_path / "reports" / "mine.html")


def test_a_models_doubt_is_reported_once_and_kept_without_a_path(
    pathloss, write_notebook, tmp_path
):
    call = "pl.with_clutter(pl.free_space, location_percent=0.95)"
    notebook = write_notebook("mine", "import pathloss_core as pl", call, call)
    assert pathloss("report", notebook, "--format", "html")[2].count("is a percentage") == 1
    assert '"<cell>:1: PercentWarning' in (tmp_path / "reports" / "mine.ipynb").read_text("utf-8")


def test_a_report_of_an_executed_notebook_lists_what_was_run(pathloss, write_notebook, tmp_path):
    keep = "from pathloss_core.authoring.outputs import keep_text; keep_text('a.geojson', '{}')"
    notebook = write_notebook("mine", "print('level', level_db)", keep)
    pathloss("report", notebook, "-p", "level_db=900", "--format", "html")
    assert pathloss("report", "reports/mine.ipynb", "--out", "again", "--format", "html")[0] == 0
    text = visible_text(tmp_path / "again" / "mine.html")
    assert "level 900.0" in text
    assert "level_db 900" in text
    assert (tmp_path / "again" / "mine_data" / "a.geojson").read_text() == "{}"


@pytest.fixture
def started(monkeypatch):
    """Lists the kernels that start, with whether each is one for the bundled notebooks."""
    kernels, start = [], KernelProcess.__init__

    def noting(self, cwd, environment):
        kernels.append(not environment)  # a shared one gets its environment for each run
        start(self, cwd, environment)

    monkeypatch.setattr(KernelProcess, "__init__", noting)
    return kernels


def test_a_kernel_that_served_other_runs_gives_the_bytes_of_a_fresh_one(
    pathloss, tmp_path, started, monkeypatch
):
    (tmp_path / "study.yaml").write_text(
        "formats: html\nruns:\n"
        "- {notebook: p452_plugin, sweep: {frequency_mhz: [900, 3500]}}\n"
        "- {notebook: comparison, parameters: {models: [free_space]}}"
    )
    assert pathloss("report", "--study", "study.yaml", "--jobs", 1, "--out", "out")[0] == 0
    assert started == [True]
    shared = snapshot(tmp_path / "out")
    shutil.rmtree(tmp_path / "out")
    monkeypatch.setattr(runner, "may_share_kernel", lambda run: False)
    assert pathloss("report", "--study", "study.yaml", "--out", "out")[0] == 0
    assert started == [True, False, False, False]
    fresh = snapshot(tmp_path / "out")
    assert [path.name for path in shared | fresh if shared.get(path) != fresh.get(path)] == []


def test_a_users_own_notebook_always_gets_a_fresh_kernel(pathloss, write_notebook, started):
    code = (
        "import sys; assert not hasattr(sys, 'used') and 'numpy' not in sys.modules; sys.used = 1"
    )
    notebooks = [write_notebook(name, code) for name in ("first", "second")]
    assert pathloss("report", *notebooks, "--jobs", 1, "--format", "html")[0] == 0
    assert started == [False, False]


def test_only_a_run_with_none_of_the_users_code_may_share_a_kernel(tmp_path):
    (run,) = plan_notebooks(["comparison"], {}).runs
    assert may_share_kernel(run)
    own_model = Located("mine.py:law", [tmp_path / "mine.py"])
    assert not may_share_kernel(replace(run, parameters={"models": [own_model]}))
    beside_ours = replace(run.notebook, path=run.notebook.path.with_stem("mine"))
    assert not may_share_kernel(replace(run, notebook=beside_ours))


def test_a_run_whose_shortcuts_fail_is_only_slower(pathloss, started, monkeypatch):
    script = speedups.LAUNCH_SCRIPT.replace("ipykernel.kernelapp", "a_module_that_has_gone")
    monkeypatch.setattr(speedups, "LAUNCH_SCRIPT", script)
    monkeypatch.setattr(speedups, "RESET_CODE", "get_ipython().a_method_that_has_gone()")
    assert pathloss("report", "comparison", "-p", "models=free_space", "--format", "html")[0] == 0
    assert started == [True, False]


@pytest.mark.parametrize("terminal", [True, False])
def test_a_bar_with_the_time_left_shows_on_a_terminal_only(monkeypatch, terminal):
    screen, lines = io.StringIO(), []
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    progress = Progress({"first": 3, "second": 1}, lines.append)
    progress.advance("first")
    progress.advance("first", finished=True)
    progress.say("first written")
    progress.close()
    assert lines == ["first written"]
    if terminal:
        assert re.search(r"75 % .* \d\d:\d\d left", screen.getvalue())
    else:
        assert screen.getvalue() == ""


@pytest.mark.parametrize(
    ("assignment", "values"),
    [
        ("frequency_mhz=3800-4200", [3800, 4200]),
        ("frequency_mhz=3.4 to 3.8 GHz", [3400, 3800]),
        ("tx_height_m=[10, 20, 30]", [10, 20, 30]),
        ("environment=urban,rural", ["urban", "rural"]),
    ],
)
def test_several_values_for_one_parameter_get_a_sweep_that_works(
    refused, tmp_path, assignment, values
):
    line = re.search("`(runs: .*?)`", refused("report", "comparison", "-p", assignment))[1]
    (tmp_path / "study.yaml").write_text(line)
    runs = plan_study(tmp_path / "study.yaml", {}).runs
    assert [value for run in runs for value in run.swept.values()] == values


def test_a_notebook_that_is_nested_too_deeply_gets_one_line(refused, write_notebook, tmp_path):
    (tmp_path / "deep.ipynb").write_text('{"cells": ' + "[" * 100_000 + "]" * 100_000 + "}")
    assert "deep.ipynb is not a Jupyter notebook" in refused("report", "deep.ipynb")
    in_code = write_notebook("sum", parameters="level_db = 1" + " + 1" * 100_000)
    assert "parameters cell cannot be read" in refused("report", in_code)
